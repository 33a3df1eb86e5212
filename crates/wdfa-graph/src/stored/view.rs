//! The graph as it is read in one direction.

use std::ops::Range;

use wdfa_automaton::packed::{WORD_LETTERS, word_at};

use super::exits::{Exits, Port, Successors, TextPort};
use super::text::Text;
use crate::base::Base;
use crate::position::{DirectedPosition, TextPosition};
use crate::strand::Direction;

/// Positions that can be read one after the other with no choice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    /// The first position beyond them.
    pub(crate) end: DirectedPosition,
    /// Whether they are all N. Otherwise none is.
    pub(crate) is_unknown: bool,
}

/// A text and its exits, by [`DirectedPosition`].
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    text: &'a Text,
    /// The text's, at hand for the innermost loop.
    words: &'a [u64],
    /// Whether the text has any N.
    has_unknown: bool,
    exits: &'a Exits,
    direction: Direction,
}

/// The 32 bases of a word in the opposite order.
#[inline(always)]
fn reverse_bases(word: u64) -> u64 {
    const LOW_NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    const LOW_PAIRS: u64 = 0x3333_3333_3333_3333;
    let word = word.swap_bytes();
    let word = (word >> 4 & LOW_NIBBLES) | (word & LOW_NIBBLES) << 4;
    (word >> 2 & LOW_PAIRS) | (word & LOW_PAIRS) << 2
}

impl DirectedPosition {
    /// The same base as the text numbers it, if this position counts in `direction`.
    #[inline(always)]
    pub(crate) fn in_text(self, direction: Direction, text: &Text) -> TextPosition {
        TextPosition::new(mirror_if_backward(self.get(), direction, text))
    }
}

#[inline(always)]
fn mirror_if_backward(number: u32, direction: Direction, text: &Text) -> u32 {
    match direction {
        Direction::Forward => number,
        Direction::Backward => text.len() - 1 - number,
    }
}

impl<'a> View<'a> {
    /// `exits` must be those for `direction`.
    pub(crate) fn new(text: &'a Text, exits: &'a Exits, direction: Direction) -> Self {
        Self { text, words: text.words(), has_unknown: text.has_unknown(), exits, direction }
    }

    pub(crate) fn direction(&self) -> Direction {
        self.direction
    }

    /// A base of the text, as this view numbers it.
    #[inline(always)]
    pub(crate) fn directed(&self, position: TextPosition) -> DirectedPosition {
        DirectedPosition::new(mirror_if_backward(position.get(), self.direction, self.text))
    }

    /// A base of this view, as the text numbers it.
    #[inline(always)]
    pub(crate) fn in_text(&self, position: DirectedPosition) -> TextPosition {
        position.in_text(self.direction, self.text)
    }

    /// The bases of this view from `first` to `last`, as the text numbers them.
    pub(crate) fn range_in_text(
        &self,
        first: DirectedPosition,
        last: DirectedPosition,
    ) -> Range<TextPosition> {
        let (first, last) = (self.in_text(first), self.in_text(last));
        first.min(last)..first.max(last) + 1
    }

    /// A port of the text, as this view numbers it.
    pub(crate) fn port(&self, port: TextPort) -> Port {
        port.directed(self.direction, self.text.len())
    }

    #[inline(always)]
    pub(crate) fn exits(&self) -> &'a Exits {
        self.exits
    }

    /// The bases of the 32 positions from `position` on, without their SNPs. N reads as T.
    #[inline(always)]
    pub(crate) fn word_at(&self, position: DirectedPosition) -> u64 {
        let number = self.in_text(position).get();
        if self.direction == Direction::Forward {
            return word_at(self.words, number as usize);
        }
        let ending_here = match number.checked_sub(WORD_LETTERS as u32 - 1) {
            Some(first) => word_at(self.words, first as usize),
            None => self.words[0] >> (62 - 2 * number),
        };
        reverse_bases(ending_here)
    }

    /// The base of a position of `stretch`, without its SNPs.
    #[inline(always)]
    pub(crate) fn base(&self, position: DirectedPosition, stretch: Stretch) -> Base {
        if stretch.is_unknown { Base::N } else { self.text.known_base(self.in_text(position)) }
    }

    /// The other bases that a position may have.
    #[inline(always)]
    pub(crate) fn snps(&self, position: DirectedPosition) -> impl Iterator<Item = Base> {
        self.text.snps(self.in_text(position))
    }

    /// All the bases that a position may have.
    pub(crate) fn bases(&self, position: DirectedPosition) -> impl Iterator<Item = Base> {
        let in_text = self.in_text(position);
        self.text.bases(in_text..in_text + 1).chain(self.snps(position))
    }

    /// The stretch that starts with `position`.
    #[inline]
    pub(crate) fn stretch_at(&self, position: DirectedPosition) -> Stretch {
        let next_exit = self.exits.next_exit(position);
        if !self.has_unknown {
            return Stretch { end: next_exit, is_unknown: false };
        }
        let in_text = self.in_text(position);
        let (earlier_runs, later_runs) = self.text.unknown_around(in_text);
        let run_here = later_runs.first().filter(|run| run.start <= in_text);
        // How many positions this direction passes before N starts, or stops.
        let len = self.text.len();
        let next_change = match (self.direction, run_here) {
            (Direction::Forward, Some(run)) => run.end.get(),
            (Direction::Forward, None) => later_runs.first().map_or(len, |run| run.start.get()),
            (Direction::Backward, Some(run)) => len - run.start.get(),
            (Direction::Backward, None) => len - earlier_runs.last().map_or(0, |run| run.end.get()),
        };
        let end = next_exit.min(DirectedPosition::new(next_change));
        Stretch { end, is_unknown: run_here.is_some() }
    }

    /// The positions that can be read after `position`, those behind the fewest jumps first.
    pub(crate) fn positions_after<'b>(
        &self,
        position: DirectedPosition,
        found: &'b mut Successors,
    ) -> &'b [DirectedPosition] {
        self.exits.positions_from(Port::after(position), found)
    }
}

//! The graph as it is read in one direction.
//!
//! Read backwards, letters are numbered from the text's end. So either way a letter leads to the
//! next larger one, and a walk needs no code of its own for each direction.

use std::ops::Range;

use wdfa_automaton::packed::{WORD_LETTERS, word_at};
use wdfa_automaton::storage::prefetch;

use super::table::Directory;
use super::text::Text;
use crate::bases::Base;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// One side of a letter: twice its number before it, and one more after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Port(u64);

#[derive(Clone, Copy, Debug)]
pub(super) struct Jump {
    pub(super) from: Port,
    pub(super) to: Port,
}

/// A jump here marks the end of a piece, whose last letter does not lead to the next.
const NOWHERE: Port = Port(u64::MAX);

/// Every port where a walk cannot simply go on.
#[derive(Debug)]
pub(super) struct Exits {
    /// By origin.
    jumps: Vec<Jump>,
    directory: Directory<10>,
}

/// Letters that can be read one after the other with no choice.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) end: u32,
    /// Whether they are all N. Otherwise none is.
    pub(super) is_unknown: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    text: &'a Text,
    words: &'a [u64],
    exits: &'a Exits,
    direction: Direction,
}

/// Scratch space for finding where a walk can go on.
#[derive(Default)]
pub(super) struct Onward {
    ports: Vec<Port>,
    /// Filled only once there are too many ports to look through.
    seen: hashbrown::HashSet<Port>,
    letters: Vec<u32>,
}

impl Direction {
    /// The direction in which an automaton reads.
    pub(crate) fn of(is_reversed: bool) -> Self {
        if is_reversed { Self::Backward } else { Self::Forward }
    }

    pub(crate) fn opposite(self) -> Self {
        Self::of(self == Self::Forward)
    }
}

impl Port {
    pub(super) fn before(letter: u32) -> Self {
        Self(2 * u64::from(letter))
    }

    pub(super) fn after(letter: u32) -> Self {
        Self(2 * u64::from(letter) + 1)
    }

    fn is_before(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The first letter that lies beyond it.
    fn next_letter(self) -> u32 {
        self.0.div_ceil(2) as u32
    }
}

impl Exits {
    /// `pieces` and `jumps` are given forwards, in a text of this many `letters`.
    pub(super) fn new(
        letters: u32,
        pieces: Vec<Range<u32>>,
        mut jumps: Vec<Jump>,
        direction: Direction,
    ) -> Self {
        if direction == Direction::Backward {
            let mirror = |port: Port| Port(2 * u64::from(letters) - 1 - port.0);
            jumps.reverse();
            jumps
                .iter_mut()
                .for_each(|jump| *jump = Jump { from: mirror(jump.to), to: mirror(jump.from) });
        }
        let last_letter = |piece: Range<u32>| match direction {
            Direction::Forward => piece.end - 1,
            Direction::Backward => letters - 1 - piece.start,
        };
        let last_letters = pieces.into_iter().filter(|piece| !piece.is_empty()).map(last_letter);
        jumps.extend(last_letters.map(|letter| Jump { from: Port::after(letter), to: NOWHERE }));
        jumps.sort_by_key(|jump| jump.from);
        let directory = Directory::new(jumps.iter().map(|jump| jump.from.0));
        Self { jumps, directory }
    }

    /// The jumps from `port` and all later ones.
    #[inline(always)]
    fn at_or_after(&self, port: Port) -> &[Jump] {
        let block = self.directory.block(port.0);
        let earlier = self.jumps[block.clone()].partition_point(|jump| jump.from < port);
        &self.jumps[block.start + earlier..]
    }
}

impl Onward {
    fn add(&mut self, port: Port) {
        const FEW_PORTS: usize = 16;
        let is_new = if self.ports.len() < FEW_PORTS {
            !self.ports.contains(&port)
        } else {
            !self.ports[..FEW_PORTS].contains(&port) && self.seen.insert(port)
        };
        if is_new {
            self.ports.push(port);
        }
    }
}

#[inline(always)]
fn reverse_letters(word: u64) -> u64 {
    const LOW_NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    const LOW_PAIRS: u64 = 0x3333_3333_3333_3333;
    let word = word.swap_bytes();
    let word = (word >> 4 & LOW_NIBBLES) | (word & LOW_NIBBLES) << 4;
    (word >> 2 & LOW_PAIRS) | (word & LOW_PAIRS) << 2
}

impl<'a> View<'a> {
    pub(super) fn new(text: &'a Text, exits: &'a Exits, direction: Direction) -> Self {
        Self { text, words: text.words(), exits, direction }
    }

    /// The number that a letter has in the opposite direction.
    #[inline(always)]
    pub(crate) fn mirror(&self, letter: u32) -> u32 {
        self.text.len() - 1 - letter
    }

    /// The number that a letter has in the text.
    #[inline(always)]
    pub(crate) fn in_text(&self, letter: u32) -> u32 {
        match self.direction {
            Direction::Forward => letter,
            Direction::Backward => self.mirror(letter),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, letter: u32) {
        self.exits.directory.prefetch(Port::after(letter).0);
    }

    #[inline(always)]
    pub(super) fn prefetch_more(&self, letter: u32) {
        prefetch(&self.exits.jumps, self.exits.directory.block(Port::after(letter).0).start);
    }

    /// The own bases of the 32 letters from `letter` on. N reads as T.
    #[inline(always)]
    pub(super) fn word_at(&self, letter: u32) -> u64 {
        if self.direction == Direction::Forward {
            return word_at(self.words, letter as usize);
        }
        let last = self.mirror(letter);
        let word = match last.checked_sub(WORD_LETTERS as u32 - 1) {
            Some(first) => word_at(self.words, first as usize),
            None => self.words[0] >> (62 - 2 * last),
        };
        reverse_letters(word)
    }

    /// The other bases that a letter may have.
    #[inline(always)]
    pub(super) fn snps(&self, letter: u32) -> impl Iterator<Item = Base> {
        self.text.snps(self.in_text(letter))
    }

    /// All the bases that a letter may have.
    pub(super) fn bases(&self, letter: u32) -> impl Iterator<Item = Base> {
        std::iter::once(self.text.base(self.in_text(letter))).chain(self.snps(letter))
    }

    /// The stretch that starts with `letter`.
    #[inline]
    pub(super) fn stretch_at(&self, letter: u32) -> Stretch {
        // Every letter is in a piece, and so has an exit after it.
        let next_exit = self.exits.at_or_after(Port::after(letter))[0].from;
        let own = self.in_text(letter);
        let (earlier, later) = self.text.unknown_around(own);
        let run = later.first().filter(|run| run.start <= own);
        let len = self.text.len();
        let next_change = match (self.direction, run) {
            (Direction::Forward, Some(run)) => run.end,
            (Direction::Forward, None) => later.first().map_or(len, |run| run.start),
            (Direction::Backward, Some(run)) => len - run.start,
            (Direction::Backward, None) => len - earlier.last().map_or(0, |run| run.end),
        };
        Stretch { end: next_exit.next_letter().min(next_change), is_unknown: run.is_some() }
    }

    /// The letters that can be read next from `port`, those behind the fewest jumps first.
    pub(super) fn letters_from<'b>(&self, port: Port, scratch: &'b mut Onward) -> &'b [u32] {
        scratch.ports.clear();
        scratch.seen.clear();
        scratch.letters.clear();
        scratch.add(port);
        let mut done = 0;
        while let Some(&port) = scratch.ports.get(done) {
            done += 1;
            let later = self.exits.at_or_after(port);
            let jumps = &later[..later.iter().take_while(|jump| jump.from == port).count()];
            if port.is_before() {
                scratch.letters.push(port.next_letter());
            } else if jumps.last().is_none_or(|jump| jump.to != NOWHERE) {
                scratch.add(Port::before(port.next_letter()));
            }
            jumps.iter().filter(|jump| jump.to != NOWHERE).for_each(|jump| scratch.add(jump.to));
        }
        &scratch.letters
    }
}

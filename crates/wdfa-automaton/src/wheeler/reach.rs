//! Following a pattern exactly, also where it meets open states.

use multiversion::multiversion;

use super::{Span, WheelerDfa};
use crate::Letter;

/// The states that a pattern reaches. Their classes are exactly those that it reaches in the minimum
/// DFA, for a pattern of any length.
///
/// Without [open states](WheelerDfa::depth) they are one range. Otherwise each open state that the
/// range loses goes on from its stand-in, as a *stray*: a single state outside the range.
///
/// ```
/// use wdfa_automaton::{Reach, WheelerDfa, formats};
///
/// let automaton = WheelerDfa::try_from(&formats::words([&b"abc"[..]]))?;
/// let mut reach = Reach::from_anywhere(&automaton);
/// reach.follow(&automaton, 1);
/// assert!(!reach.is_empty());
/// reach.follow(&automaton, 0);
/// assert!(reach.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reach {
    range: Span,
    strays: Vec<Span>,
    /// For so many more letters, a class that the range loses with an open state stays in it by
    /// another state.
    safe_letters: u64,
}

impl Reach {
    /// No state.
    pub const EMPTY: Self = Self { range: Span::EMPTY, strays: Vec::new(), safe_letters: u64::MAX };

    /// All the states, where the search for a substring of a word starts.
    #[inline]
    pub fn from_anywhere(automaton: &WheelerDfa) -> Self {
        let safe_letters = automaton.depth().map_or(u64::MAX, |depth| depth.get().into());
        Self { range: automaton.everything(), strays: Vec::new(), safe_letters }
    }

    /// The reach of a pattern that has led [from anywhere](Reach::from_anywhere) to `range` with so many
    /// `letters`. There is none if those are more than the depth, since the range may then lack strays.
    #[inline(always)]
    pub fn resumed(automaton: &WheelerDfa, range: Span, letters: u32) -> Option<Self> {
        let safe_letters = automaton.depth().map_or(u64::MAX, |depth| depth.get().into());
        let safe_letters = safe_letters.checked_sub(letters.into())?;
        Some(Self { range, strays: Vec::new(), safe_letters })
    }

    /// The source alone, where the search for a prefix of a word starts.
    pub fn from_source(automaton: &WheelerDfa) -> Self {
        let safe_letters = if automaton.depth().is_some() { 0 } else { u64::MAX };
        Self { range: automaton.span(0), strays: Vec::new(), safe_letters }
    }

    /// Moves on by `letter`. `automaton` must be the one that the reach was made for.
    #[inline(always)]
    pub fn follow(&mut self, automaton: &WheelerDfa, letter: Letter) {
        let next_range = automaton.follow(self.range, letter);
        if self.safe_letters > 0 {
            self.safe_letters -= 1;
        } else {
            // A state that has an edge is not open. Most long patterns are in just one such state.
            let has_no_open_state = self.range.width() == 1 && !next_range.is_empty();
            if !has_no_open_state || !self.strays.is_empty() {
                follow_strays(self, automaton, letter);
            }
        }
        self.range = next_range;
    }

    /// Whether no state is left.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.range.is_empty() && self.strays.is_empty()
    }

    /// An upper bound on the number of states, as [`Span::width`] is.
    #[inline(always)]
    pub fn width(&self) -> u64 {
        self.range.width() + self.strays.len() as u64
    }

    /// The range, which may be empty while strays are left.
    #[inline(always)]
    pub fn range(&self) -> Span {
        self.range
    }

    /// The range unless it is empty, and then each stray. A state can be in more than one of them.
    #[inline]
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        let range = Some(self.range).filter(|range| !range.is_empty());
        range.into_iter().chain(self.strays.iter().copied())
    }
}

/// Makes a stray of each open state of the range, and moves all the strays on by `letter`.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn follow_strays(reach: &mut Reach, automaton: &WheelerDfa, letter: Letter) {
    for stand_in in automaton.stand_ins(reach.range) {
        reach.strays.push(stand_in);
    }
    for stray in &mut reach.strays {
        let mut next = automaton.follow(*stray, letter);
        if next.is_empty() {
            next = automaton.follow(automaton.or_stand_in(*stray), letter);
        }
        automaton.prefetch(next);
        *stray = next;
    }
    reach.strays.retain(|stray| !stray.is_empty());
}

//! How a state's outgoing letters are written as the marks of its slot.
//!
//! For up to 32 letters the marks are a bit for each. Beyond, that would make slots huge, so they
//! are [`LetterSets`](super::letter_sets::LetterSets).

use wdfa_automaton::{Edges, Letter, MinDfa, State};
use wdfa_seq::{Bits, Counter, Word};

pub(super) trait Marking: Counter {
    /// The marks of a state with this one letter.
    fn of_one(letter: u8) -> Self::Marks;

    /// The marks of a state of `class`, which has `edges`.
    fn of_class(&self, dfa: &MinDfa, class: State, edges: Edges<'_>) -> Self::Marks;

    /// The marks of a state with these sorted `letters`. Clones that were made before may not know
    /// them.
    fn of_letters(&mut self, letters: &[u8]) -> Self::Marks;

    /// A mark that stands for no letter of an alphabet with so many, if there is room for one. It is a single
    /// bit, and comes after all the letters.
    fn spare_mark(_letters: usize) -> Option<Self::Marks> {
        None
    }

    /// Starts loading what `of_class` will read for this junction.
    fn anticipate(&self, _dfa: &MinDfa, _junction: State) {}

    /// The letters that marks stand for, in order.
    fn letters(&self, marks: Self::Marks) -> impl Iterator<Item = Letter>;

    #[inline(always)]
    fn has(&self, marks: Self::Marks, letter: Letter) -> bool {
        self.letters(marks).any(|marked| marked == letter)
    }
}

impl<M: Word> Marking for Bits<M> {
    #[inline(always)]
    fn of_one(letter: u8) -> M {
        M::narrow(1 << letter)
    }

    #[inline(always)]
    fn of_class(&self, _: &MinDfa, _: State, edges: Edges<'_>) -> M {
        M::narrow(edges.fold(0, |mask, edge| mask | 1 << edge.letter))
    }

    fn spare_mark(letters: usize) -> Option<M> {
        (letters < 8 * size_of::<M>()).then(|| M::narrow(1 << letters))
    }

    fn of_letters(&mut self, letters: &[u8]) -> M {
        M::narrow(letters.iter().fold(0, |mask, letter| mask | 1 << letter))
    }

    #[inline(always)]
    fn letters(&self, marks: M) -> impl Iterator<Item = Letter> {
        Self::indexes(marks).map(|bit| bit as Letter)
    }

    #[inline(always)]
    fn has(&self, marks: M, letter: Letter) -> bool {
        marks.widen() >> letter & 1 == 1
    }
}

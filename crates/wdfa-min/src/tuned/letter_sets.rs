//! Marks for up to 256 letters, in 32 bits.
//!
//! Up to three letters stand in the marks themselves: the low bytes hold them, and the high byte
//! their number. A larger set is in a table, and the marks hold its place there and a top bit.

use std::sync::Arc;

use hashbrown::HashMap;
use wdfa_automaton::storage::{huge_vec, prefetch};
use wdfa_automaton::{Edges, Letter, MinDfa, State};
use wdfa_seq::Counter;

use super::marking::Marking;

const MAX_INLINE_LETTERS: usize = 3;
const COUNT_SHIFT: u32 = 24;
const IN_TABLE: u32 = 1 << 31;

/// `N` is at least the number of letters. Each leaf and node of the sequence has that many counts.
#[derive(Clone, Debug)]
pub(super) struct LetterSets<const N: usize>(Arc<Table>);

#[derive(Clone, Debug)]
struct Table {
    /// Each distinct large set, as its size less one and then its letters.
    sets: Vec<u8>,
    /// The marks of each junction that has a large set, by block.
    marks_by_block: Vec<u32>,
}

impl Table {
    /// Lists a large set, and returns its marks.
    fn push(&mut self, letters: &[u8]) -> u32 {
        let place = self.sets.len() as u32;
        self.sets.push((letters.len() - 1) as u8);
        self.sets.extend(letters);
        IN_TABLE | place
    }
}

/// The marks of up to [`MAX_INLINE_LETTERS`] letters.
#[inline(always)]
fn inline_marks(letters: impl ExactSizeIterator<Item = Letter>) -> u32 {
    let count = (letters.len() as u32) << COUNT_SHIFT;
    (0..).zip(letters).fold(count, |marks, (index, letter)| marks | letter << (8 * index))
}

impl<const N: usize> LetterSets<N> {
    /// Nothing, if the table could have 2^31 bytes. Besides the sets of the classes it must have room
    /// for those of a spanning tree, which has one letter for each class.
    pub(super) fn new(dfa: &MinDfa) -> Option<Self> {
        let mut table = Table { sets: Vec::new(), marks_by_block: huge_vec(0, dfa.block_count()) };
        let mut marks_of_set: HashMap<Vec<u8>, u32> = HashMap::new();
        let mut letters = Vec::new();
        for block in 0..dfa.block_count() {
            let edges = dfa.block_edges(block);
            if edges.len() <= MAX_INLINE_LETTERS {
                continue;
            }
            letters.clear();
            letters.extend(edges.iter().map(|edge| edge.letter as u8));
            let marks =
                marks_of_set.entry_ref(&letters[..]).or_insert_with(|| table.push(&letters));
            table.marks_by_block[block] = *marks;
        }
        let most_bytes = table.sets.len() as u64 + 2 * dfa.state_count();
        (most_bytes < IN_TABLE.into()).then(|| Self(Arc::new(table)))
    }

    /// The letters of marks that are in the table.
    #[inline(always)]
    fn listed(&self, marks: u32) -> &[u8] {
        let set = &self.0.sets[(marks & !IN_TABLE) as usize..];
        &set[1..usize::from(set[0]) + 2]
    }
}

impl<const N: usize> Counter for LetterSets<N> {
    type Marks = u32;
    type Counts = [u64; N];
    /// The slots whose marks, all of them, have been counted.
    type Cursor = usize;

    const NO_COUNTS: [u64; N] = [0; N];

    #[inline(always)]
    fn count_one(&self, marks: u32, counts: &mut [u64; N]) {
        if marks & IN_TABLE != 0 {
            self.listed(marks).iter().for_each(|&letter| counts[usize::from(letter) % N] += 1);
            return;
        }
        // Adding zero for the letters that are not there needs no branch.
        let [letters @ .., count] = marks.to_le_bytes();
        for (index, letter) in (0..).zip(letters) {
            counts[usize::from(letter) % N] += u64::from(index < count);
        }
    }

    #[inline]
    fn count(&self, slots: &[u32], counts: &mut [u64; N]) {
        for &marks in slots.iter().filter(|&&marks| marks != 0) {
            self.count_one(marks, counts);
        }
    }

    #[inline(always)]
    fn rank(
        &self,
        slots: &[u32],
        end: usize,
        mark: usize,
        ranks: &mut [u64; N],
        counted: &mut usize,
    ) -> u64 {
        if *counted < end {
            self.count(&slots[*counted..end], ranks);
            *counted = end;
        }
        ranks[mark % N]
    }
}

impl<const N: usize> Marking for LetterSets<N> {
    #[inline(always)]
    fn of_one(letter: u8) -> u32 {
        1 << COUNT_SHIFT | u32::from(letter)
    }

    #[inline(always)]
    fn of_class(&self, dfa: &MinDfa, class: State, edges: Edges<'_>) -> u32 {
        if edges.len() > MAX_INLINE_LETTERS {
            return self.0.marks_by_block[dfa.block_of(class)];
        }
        inline_marks(edges.map(|edge| edge.letter))
    }

    fn of_letters(&mut self, letters: &[u8]) -> u32 {
        if letters.len() > MAX_INLINE_LETTERS {
            return Arc::make_mut(&mut self.0).push(letters);
        }
        inline_marks(letters.iter().map(|&letter| letter.into()))
    }

    #[inline(always)]
    fn anticipate(&self, dfa: &MinDfa, junction: State) {
        prefetch(&self.0.marks_by_block, dfa.block_of(junction));
    }

    #[inline(always)]
    fn letters(&self, marks: u32) -> impl Iterator<Item = Letter> {
        let [letters @ .., count] = marks.to_le_bytes();
        let (inline_count, listed) = match marks & IN_TABLE {
            0 => (usize::from(count), &[][..]),
            _ => (0, self.listed(marks)),
        };
        letters.into_iter().take(inline_count).chain(listed.iter().copied()).map(Letter::from)
    }
}

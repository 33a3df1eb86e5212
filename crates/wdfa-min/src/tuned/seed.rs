//! The seed's paths as one text, whose sorted suffixes are its states in Wheeler order.

use hashbrown::HashSet;
use libsais::{IsValidOutputFor, OutputElement, SuffixArrayConstruction};
use wdfa_automaton::storage::prefer_huge_pages;
use wdfa_automaton::{Edge, Letter, MinDfa, State};

use super::paths::Stretch;

/// The bits of a text byte that hold a letter plus one. Zero separates paths.
pub(super) const LETTER: u8 = 0x3f;
/// The next position is a state that an earlier path already has.
pub(super) const DUPLICATE: u8 = 0x40;
/// The next position is a state with other edges than the one that its path goes on by.
pub(super) const IRREGULAR: u8 = 0x80;

const SPARE_SUFFIXES: usize = 6144;

/// An edge that leaves a path.
#[derive(Clone, Copy)]
pub(super) struct Branching {
    pub(super) state: State,
    pub(super) edge: Edge,
    /// The letters from the source to `state`.
    pub(super) depth: usize,
    /// Where the reversed letters of `state`'s path end.
    pub(super) text_end: usize,
}

/// Each path is spelled backwards, all the way to the source. A position stands for the state that
/// its suffix leads to, and the byte before it is the letter that the path goes on by.
pub(super) struct Seed {
    pub(super) text: Vec<u8>,
    /// Where runs of positions start, and their first class. Classes fall as positions rise.
    pub(super) runs: Vec<(usize, State)>,
    /// The edges by which branches leave.
    pub(super) forks: HashSet<(State, Letter)>,
    pub(super) source_position: usize,
    /// Flags to set once the text is sorted.
    flags: Vec<(std::ops::Range<usize>, u8)>,
}

pub(super) enum Suffixes {
    Short(Vec<i32>),
    Long(Vec<i64>),
}

pub(super) struct SortedSeed {
    pub(super) seed: Seed,
    pub(super) suffixes: Suffixes,
}

impl Seed {
    pub(super) fn new(dfa: &MinDfa) -> Self {
        // Branches repeat some letters; what is not used is never touched.
        let mut text = Vec::with_capacity(dfa.state_count() as usize * 9 / 8 + 2);
        prefer_huge_pages(&text);
        text.push(0);
        Self {
            text,
            forks: HashSet::new(),
            runs: Vec::new(),
            source_position: 0,
            flags: Vec::new(),
        }
    }

    /// Adds the path from the source, or a branch. Returns where its letters end.
    pub(super) fn add_path(
        &mut self,
        dfa: &MinDfa,
        path: &[Stretch],
        origin: Option<Branching>,
    ) -> usize {
        for (index, stretch) in path.iter().enumerate().rev() {
            let (position, last) = (self.text.len(), stretch.first + stretch.len - 1);
            let continues = |&(start, class): &(usize, State)| {
                class as usize == last as usize + (position - start)
            };
            if !self.runs.last().is_some_and(continues) {
                self.runs.push((position, last));
            }
            self.flags.push((position - 1..position, IRREGULAR));
            let chain = &dfa.chain(stretch.first)[..stretch.len as usize - 1];
            self.text.extend(chain.iter().rev().map(|letter| letter + 1));
            if index > 0 || origin.is_some() {
                self.text.push(stretch.letter as u8 + 1);
            }
        }
        if let Some(Branching { state, edge, depth, text_end }) = origin {
            self.forks.insert((state, edge.letter));
            self.flags.push((self.text.len() - 1..self.text.len() - 1 + depth, DUPLICATE));
            self.text.extend_from_within(text_end - depth..text_end);
        } else {
            self.source_position = self.text.len();
        }
        self.text.push(0);
        self.text.len() - 1
    }

    pub(super) fn sorting_bytes(&self) -> u64 {
        self.text.len() as u64 * if self.is_short() { 5 } else { 9 }
    }

    pub(super) fn sort(mut self) -> SortedSeed {
        let suffixes = if self.is_short() {
            Suffixes::Short(sort_suffixes(&self.text))
        } else {
            Suffixes::Long(sort_suffixes(&self.text))
        };
        // With the flags in the text, loading a state costs one cache miss.
        for (positions, flag) in std::mem::take(&mut self.flags) {
            self.text[positions].iter_mut().for_each(|byte| *byte |= flag);
        }
        SortedSeed { seed: self, suffixes }
    }

    fn is_short(&self) -> bool {
        self.text.len() < i32::MAX as usize - (1 << 16)
    }
}

fn sort_suffixes<P: Default + OutputElement + IsValidOutputFor<u8>>(text: &[u8]) -> Vec<P> {
    // libsais is a little faster with some room to spare.
    let mut suffixes = vec![P::default(); text.len() + SPARE_SUFFIXES];
    prefer_huge_pages(&suffixes);
    let construction = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut suffixes);
    #[cfg(feature = "openmp")]
    let construction = {
        // Starting threads costs more than sorting a short text.
        let threads = rayon::current_num_threads().min(1 + (text.len() >> 18)).min(64);
        construction.multi_threaded(libsais::ThreadCount::fixed(threads as u16))
    };
    #[cfg(not(feature = "openmp"))]
    let construction = construction.single_threaded();
    construction.run().expect("libsais fails only when it cannot allocate");
    suffixes.truncate(text.len());
    suffixes
}

//! The seed's paths as one text, whose sorted suffixes are its states in Wheeler order.

use hashbrown::HashSet;
use libsais::{IsValidOutputFor, OutputElement, SuffixArrayConstruction};
use wdfa_automaton::storage::prefer_huge_pages;
use wdfa_automaton::{Edge, Letter, LimitError, Limits, MinDfa, State};

/// The bits of a text byte that hold a letter plus one. Zero separates paths.
pub(super) const LETTER: u8 = 0x3f;
/// The next position is a state that an earlier path already has.
pub(super) const DUPLICATE: u8 = 0x40;
/// The next position is a state with other edges than the one that its path goes on by.
pub(super) const IRREGULAR: u8 = 0x80;

/// libsais is a little faster with some room to spare.
const SPARE_SUFFIXES: usize = 6144;

/// The part of a path that lies in one block.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    /// The letter that leads to its first state.
    pub(super) letter: Letter,
    pub(super) first: State,
    pub(super) len: u32,
}

/// From this position of the text up to the next anchor, classes fall as positions rise.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) position: usize,
    pub(super) class: State,
}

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
    /// By position. They give each position's class.
    pub(super) anchors: Vec<Anchor>,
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
            anchors: Vec::new(),
            source_position: 0,
            flags: Vec::new(),
        }
    }

    /// Adds the path from the source, or a branch. Returns where its letters end.
    pub(super) fn add_path(
        &mut self,
        dfa: &MinDfa,
        path: &[Leg],
        origin: Option<Branching>,
    ) -> usize {
        for (index, leg) in path.iter().enumerate().rev() {
            let position = self.text.len();
            let last = leg.first + leg.len - 1;
            let reaches_here = |anchor: &Anchor| {
                anchor.class as usize == last as usize + (position - anchor.position)
            };
            if !self.anchors.last().is_some_and(reaches_here) {
                self.anchors.push(Anchor { position, class: last });
            }
            self.flags.push((position - 1..position, IRREGULAR));
            let chain = &dfa.chain(leg.first)[..leg.len as usize - 1];
            self.text.extend(chain.iter().rev().map(|letter| letter + 1));
            if index > 0 || origin.is_some() {
                self.text.push(leg.letter as u8 + 1);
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

    /// The text and its suffixes.
    pub(super) fn sorting_bytes(&self) -> u64 {
        let suffix_bytes = if self.is_short() { size_of::<i32>() } else { size_of::<i64>() };
        (self.text.len() * (1 + suffix_bytes)) as u64
    }

    pub(super) fn sort(self, limits: &Limits) -> Result<SortedSeed, LimitError> {
        let suffixes = if self.is_short() {
            Suffixes::Short(sort_suffixes(&self.text, limits)?)
        } else {
            Suffixes::Long(sort_suffixes(&self.text, limits)?)
        };
        Ok(self.with_suffixes(suffixes))
    }

    fn with_suffixes(mut self, suffixes: Suffixes) -> SortedSeed {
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

fn sort_suffixes<P: Default + OutputElement + IsValidOutputFor<u8>>(
    text: &[u8],
    limits: &Limits,
) -> Result<Vec<P>, LimitError> {
    let max_memory = limits.max_memory().unwrap_or(u64::MAX);
    let mut suffixes = vec![P::default(); text.len() + SPARE_SUFFIXES];
    prefer_huge_pages(&suffixes);
    let construction = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut suffixes);
    #[cfg(feature = "openmp")]
    let construction = {
        // Starting threads costs more than sorting a short text. Each also takes address space for
        // its stack, and OpenMP ends the process if there is none.
        let worthwhile = (text.len() >> 18).min((max_memory >> 26) as usize);
        let threads = rayon::current_num_threads().min(1 + worthwhile).min(64);
        construction.multi_threaded(libsais::ThreadCount::fixed(threads as u16))
    };
    #[cfg(not(feature = "openmp"))]
    let construction = construction.single_threaded();
    // libsais fails only when it cannot allocate.
    construction.run().map_err(|_| LimitError::Memory(max_memory))?;
    suffixes.truncate(text.len());
    Ok(suffixes)
}

#[cfg(test)]
mod tests {
    use wdfa_automaton::formats;
    use wdfa_seq::Shape;

    use super::super::{encode, grow, load, paths};
    use super::*;
    use crate::{MinWheeler, Phase};

    /// Only a text of 2^31 letters takes this way by itself.
    #[test]
    fn suffixes_of_64_bits_give_the_same_automaton() {
        let limits = Limits::new();
        let nfa = formats::regex("(GATTACA){30}[CT]A|C(ACG){40}G?T|TT(AG){50}").unwrap();
        let dfa = nfa.determinize(&limits).unwrap().minimize();
        let seed = paths::choose(&dfa);
        assert!(!seed.forks.is_empty());
        let suffixes = Suffixes::Long(sort_suffixes(&seed.text, &limits).unwrap());

        let mut job = MinWheeler::new(&dfa);
        let sorted = seed.with_suffixes(suffixes);
        let mut partial = load::load::<u32, u8>(&dfa, sorted, Shape::default());
        grow(&mut job, &mut partial).unwrap();
        let collector = job.collector(partial.progress(Phase::Encode));
        let wide = encode::encode(partial, collector).into_automaton();
        let general = MinWheeler::new(&dfa).engine(crate::Engine::General).run().unwrap();
        assert_eq!(wide.to_nfa(), general.automaton().to_nfa());
    }
}

//! From the states of the minimum DFA back to the reference.

use wdfa_automaton::{ClassSet, Letter, MinDfa, Positions, State};
use wdfa_graph::Base;

use crate::{Pangenome, Portion};

struct Walk<'a> {
    dfa: &'a MinDfa,
    placed: ClassSet,
    runs: Vec<(State, u32)>,
    /// Placed states that may have edges to others.
    open: Vec<(State, u32)>,
}

impl Walk<'_> {
    /// Places what `may_follow` lets the open states reach, one position further with each edge.
    fn spread(&mut self, may_follow: impl Fn(u32, Letter) -> bool) {
        let mut next = 0;
        while let Some(&(state, position)) = self.open.get(next) {
            for edge in self.dfa.edges(state) {
                let is_new = !self.placed.contains(edge.target);
                if is_new && may_follow(position, edge.letter) {
                    self.placed.insert(edge.target);
                    self.runs.push((edge.target, position + 1));
                    self.open.push((edge.target, position + 1));
                }
            }
            next += 1;
        }
    }
}

impl Pangenome {
    /// For each state of this language's minimum DFA, the reference bases that have been read, from
    /// the region's start or, if the DFA is reversed, from its end.
    ///
    /// It is exact along the reference and across substitutions. A state that only an indel leads to
    /// counts on from the state before it.
    ///
    /// # Panics
    /// If `dfa` is of another language.
    pub fn positions(&self, dfa: &MinDfa) -> Positions {
        self.whole().positions(dfa)
    }

    /// The base, from 0 along the contig, that a state at `position` has just read.
    pub fn base_at(&self, position: u32, reversed: bool) -> u64 {
        let last = (self.bases.len() as u64).saturating_sub(1);
        let read = u64::from(position).saturating_sub(1).min(last);
        self.region().start + if reversed { last - read } else { read }
    }
}

impl Portion<'_> {
    /// As [`Pangenome::positions`], counted from the portion's own start or end.
    ///
    /// # Panics
    /// If `dfa` is of another language.
    pub fn positions(&self, dfa: &MinDfa) -> Positions {
        let len = self.len();
        let index = |read: u32| if dfa.is_reversed() { len - 1 - read } else { read };
        // The DFA may have its letters in another order.
        let letters = Base::ALL.map(|base| dfa.alphabet().letter(base.character().into()));
        let letter_of = |base: Base| letters[usize::from(base.code())].unwrap_or(Letter::MAX);
        let reference = |read: u32| letter_of(self.base(index(read)));
        let mut walk =
            Walk { dfa, placed: ClassSet::new(dfa.state_count()), runs: vec![], open: vec![] };

        let (mut state, mut read) = (dfa.source(), 0);
        loop {
            let chain = dfa.chain(state).len() as u32;
            walk.runs.push((state, read));
            walk.placed.insert_range(state..state + chain + 1);
            (state, read) = (state + chain, read + chain);
            walk.open.push((state, read));
            if read == len {
                break;
            }
            state = dfa.next(state, reference(read)).expect("the reference is in the language");
            read += 1;
        }

        let mut substitutions = Vec::new();
        for variant in self.variants() {
            let replacement = self.pangenome.replacement(variant);
            if replacement.len() == (variant.end - variant.start) as usize {
                substitutions.extend(
                    (variant.start - self.bases.start..)
                        .zip(self.pangenome.replacement_bases(variant).map(letter_of)),
                );
            }
        }
        substitutions.sort_unstable();
        walk.spread(|read, letter| {
            read < len
                && (letter == reference(read)
                    || substitutions.binary_search(&(index(read), letter)).is_ok())
        });
        walk.spread(|_, _| true);
        Positions::from_runs(walk.runs, dfa.state_count())
    }
}

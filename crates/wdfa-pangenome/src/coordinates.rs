//! Maps the states of the minimum DFA back to positions on the reference.

use wdfa_automaton::{ClassSet, Letter, MinDfa, Positions, State};
use wdfa_graph::Base;

use crate::{Pangenome, Portion};

/// Gives each state of a DFA a position: the number of reference bases read on the way to it.
struct Placer<'a> {
    dfa: &'a MinDfa,
    placed: ClassSet,
    /// The first state and position of each run, as [`Positions::from_runs`] takes them.
    runs: Vec<(State, u32)>,
    /// The placed states that may have edges to unplaced ones, with their positions.
    frontier: Vec<(State, u32)>,
}

impl<'a> Placer<'a> {
    fn new(dfa: &'a MinDfa) -> Self {
        let placed = ClassSet::new(dfa.state_count());
        Self { dfa, placed, runs: Vec::new(), frontier: Vec::new() }
    }

    /// Places the states on the path of a reference with `len` bases, a whole chain at a time.
    /// `next_letter` gives the reference's letter after a position.
    fn place_reference(&mut self, len: u32, next_letter: impl Fn(u32) -> Letter) {
        let mut state = self.dfa.source();
        let mut position = 0;
        loop {
            let chain_len = self.dfa.chain(state).len() as u32;
            self.runs.push((state, position));
            self.placed.insert_range(state..state + chain_len + 1);
            state += chain_len;
            position += chain_len;
            self.frontier.push((state, position));
            if position == len {
                return;
            }
            let next = self.dfa.next(state, next_letter(position));
            state = next.expect("the reference is in the language");
            position += 1;
        }
    }

    /// Places the states that the frontier reaches, breadth first and one position further with
    /// each edge. An edge is taken only if `may_follow` accepts its origin's position and its
    /// letter.
    fn spread(&mut self, may_follow: impl Fn(u32, Letter) -> bool) {
        let mut next = 0;
        while let Some(&(state, position)) = self.frontier.get(next) {
            for edge in self.dfa.edges(state) {
                let is_new = !self.placed.contains(edge.target);
                if is_new && may_follow(position, edge.letter) {
                    self.placed.insert(edge.target);
                    self.runs.push((edge.target, position + 1));
                    self.frontier.push((edge.target, position + 1));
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
    /// A position is exact along the reference and across substitutions. A state that only an indel
    /// leads to counts on from the state before it.
    ///
    /// # Panics
    /// If `dfa` is of another language.
    pub fn positions(&self, dfa: &MinDfa) -> Positions {
        self.whole().positions(dfa)
    }

    /// The base, from 0 along the contig, that a state at `position` has just read.
    pub fn base_at(&self, position: u32, reversed: bool) -> u64 {
        let last_offset = (self.bases.len() as u64).saturating_sub(1);
        let offset_as_read = u64::from(position).saturating_sub(1).min(last_offset);
        let offset = if reversed { last_offset - offset_as_read } else { offset_as_read };
        self.region().start + offset
    }
}

impl Portion<'_> {
    /// As [`Pangenome::positions`], counted from the portion's own start or end.
    ///
    /// # Panics
    /// If `dfa` is of another language.
    pub fn positions(&self, dfa: &MinDfa) -> Positions {
        let len = self.len();
        // The DFA may have its letters in another order than `Base::alphabet`.
        let letters_by_code = Base::ALL.map(|base| {
            let letter = dfa.alphabet().letter(base.character().into());
            letter.unwrap_or(Letter::MAX)
        });
        let letter_of = |base: Base| letters_by_code[usize::from(base.code())];
        let next_offset =
            |position: u32| if dfa.is_reversed() { len - 1 - position } else { position };
        let next_letter = |position: u32| letter_of(self.base(next_offset(position)));

        let mut placer = Placer::new(dfa);
        placer.place_reference(len, next_letter);

        // Substitutions keep in step with the reference, so their states are placed before an
        // indel can lead to them.
        let substitutions = self.substitutions(letter_of);
        let is_substitution = |position: u32, letter: Letter| {
            substitutions.binary_search(&(next_offset(position), letter)).is_ok()
        };
        placer.spread(|position, letter| {
            position < len && (letter == next_letter(position) || is_substitution(position, letter))
        });
        placer.spread(|_, _| true);
        Positions::from_runs(placer.runs, dfa.state_count())
    }

    /// The offset in the portion and the letter of each base that an edit puts in without changing
    /// the length. They are sorted.
    fn substitutions(&self, letter_of: impl Fn(Base) -> Letter) -> Vec<(u32, Letter)> {
        let mut substitutions = Vec::new();
        for variant in self.variants() {
            if variant.replacement_len == variant.end - variant.start {
                let offsets = variant.start - self.bases.start..;
                let letters = self.pangenome.replacement_bases(variant).map(&letter_of);
                substitutions.extend(offsets.zip(letters));
            }
        }
        substitutions.sort_unstable();
        substitutions
    }
}

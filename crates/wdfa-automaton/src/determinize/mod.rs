//! The subset construction, run only where the automaton offers a choice.
//!
//! A DFA state stands for a *kernel*: the NFA states just after a letter, before any empty move. A
//! kernel of one state keeps that state's number, so chains stay in the text untouched, and only
//! larger kernels are hashed and numbered after the old states.

mod closure;
mod reached;
mod simplify;

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use self::closure::Closure;
use self::reached::Reached;
use crate::{Dfa, EPSILON, Edge, LimitError, Limits, MAX_STATES, Nfa, State};

/// What a kernel takes besides its members: its end, its place in the table, and its share of the
/// automaton that is built from it.
const BYTES_PER_KERNEL: u64 = 48;
/// An edge is copied once more when the automaton is built, trimmed and minimised.
const BYTES_PER_EDGE: u64 = 32;

/// The NFA is simplified, and the work begun again, once that has followed this many of its edges for
/// each edge of it and of the result so far, and a million in any case.
const WORK_PER_EDGE: u64 = 16;
const FREE_WORK: u64 = 1 << 20;
/// Simplifying takes some 70 bytes a state, which a chromosome cannot spare.
const MAX_SIMPLIFIED_STATES: u64 = 1 << 25;
const SETS_PER_REPORT: usize = 1 << 12;

/// A subset construction that met a limit, with the states of the input around which it grew.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overgrowth {
    /// The limit that was met.
    pub reason: LimitError,
    /// The states that sets are charged to, in increasing order. Each set is charged to one of its
    /// members.
    pub crowds: Vec<Crowd>,
}

/// A state of the input to a subset construction, with the number of sets that are charged to it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Crowd {
    /// The state, as the input numbers it.
    pub state: State,
    /// The number of sets.
    pub sets: u64,
}

impl Nfa {
    /// A trimmed DFA for the same language.
    ///
    /// # Errors
    /// If a limit is reached. The limit on states counts the sets of several states.
    pub fn determinize(self, limits: &Limits) -> Result<Dfa, LimitError> {
        self.determinize_and_report(limits, |_| {}).map_err(|overgrowth| overgrowth.reason)
    }

    /// As [`Nfa::determinize`], but the error also tells where the sets grew, and `report` gets the
    /// number of sets so far now and then. That number falls if the construction starts again on a
    /// simplified automaton.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn determinize_and_report(
        self,
        limits: &Limits,
        mut report: impl FnMut(u64),
    ) -> Result<Dfa, Overgrowth> {
        let useful = self.useful_states();
        let mut nfa = self.keep_only(&useful);
        if nfa.is_deterministic() {
            return Ok(Dfa(nfa));
        }
        let mut may_simplify = nfa.state_count() <= MAX_SIMPLIFIED_STATES;
        let mut subsets = Subsets::new(&nfa);
        let mut source = subsets.state_for(&nfa.sources);
        let mut next_report = SETS_PER_REPORT;
        let mut scratch = Scratch::default();
        while let Some(piece) = subsets.stack.pop() {
            subsets.expand(piece, &mut scratch);
            if let Err(reason) = subsets.check(limits) {
                return Err(Overgrowth { reason, crowds: subsets.into_crowds(&useful) });
            }
            if subsets.table.len() >= next_report {
                report(subsets.table.len() as u64);
                next_report = subsets.table.len() + SETS_PER_REPORT;
            }
            if may_simplify && subsets.is_wasteful() {
                may_simplify = false;
                drop(subsets);
                nfa = simplify::simplify(&nfa);
                subsets = Subsets::new(&nfa);
                source = subsets.state_for(&nfa.sources);
                next_report = SETS_PER_REPORT;
            }
        }
        let Subsets { reached, members, kernel_ends, table, .. } = subsets;
        drop((members, kernel_ends, table));
        // Every state of the NFA leads to acceptance, so the reached states need no trimming.
        Ok(Dfa(reached.into_automaton(source)))
    }
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    members: Vec<State>,
    kernel_ends: Vec<usize>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    /// The pieces of `reached` that are still to be expanded. They go last in, first out, so the
    /// kernels along a path get consecutive numbers and form a chain.
    stack: Vec<usize>,
    reached: Reached<'a>,
    /// The edges of the NFA that have been followed.
    work: u64,
}

/// The memory that one expansion leaves to the next.
#[derive(Default)]
struct Scratch {
    moves: Vec<Edge>,
    states: Vec<State>,
    closure: Closure,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            members: Vec::new(),
            kernel_ends: vec![0],
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            stack: Vec::new(),
            reached: Reached::new(nfa),
            work: 0,
        }
    }

    fn is_wasteful(&self) -> bool {
        self.work > FREE_WORK + WORK_PER_EDGE * (self.nfa.edge_count() + self.reached.edge_count())
    }

    fn check(&self, limits: &Limits) -> Result<(), LimitError> {
        let kernels = self.table.len() as u64;
        // Half of the numbers would not fit in any memory, and one expansion cannot use the rest.
        let room = (MAX_STATES - self.nfa.state_count()) / 2;
        if kernels > room {
            return Err(LimitError::States(self.nfa.state_count() + room));
        }
        let bytes = size_of_val(&self.members[..]) as u64
            + kernels * BYTES_PER_KERNEL
            + self.reached.edge_count() * BYTES_PER_EDGE;
        limits.check(kernels, self.nfa.heap_bytes() + bytes)
    }

    /// The sets so far, by the states that were `useful` in the input before it was trimmed.
    fn into_crowds(self, useful: &[Range<State>]) -> Vec<Crowd> {
        drop((self.table, self.reached));
        // Taking turns among the members spreads the sets over all the states that make them.
        let mut charged = Vec::with_capacity(self.kernel_ends.len());
        for (turn, ends) in self.kernel_ends.windows(2).enumerate() {
            let kernel = &self.members[ends[0]..ends[1]];
            charged.push(kernel[turn % kernel.len()]);
        }
        charged.sort_unstable();

        // Trimming numbered the useful states in order, so one pass gives their old numbers back.
        let mut old_numbers = useful.iter().cloned().flatten();
        let mut passed = 0;
        let mut crowds = Vec::new();
        for same in charged.chunk_by(|a, b| a == b) {
            let old_number = old_numbers.nth((same[0] - passed) as usize);
            passed = same[0] + 1;
            crowds.extend(old_number.map(|state| Crowd { state, sets: same.len() as u64 }));
        }
        crowds
    }

    #[inline]
    fn state_for(&mut self, kernel: &[State]) -> State {
        let &[state] = kernel else { return self.state_for_several(kernel) };
        self.stack.extend(self.reached.add_state(state));
        state
    }

    fn state_for_several(&mut self, kernel: &[State]) -> State {
        let first_new = self.nfa.state_count() as State;
        let (members, ends) = (&self.members, &self.kernel_ends);
        let stored = |index: u32| &members[ends[index as usize]..ends[index as usize + 1]];
        let hash = self.hasher.hash_one(kernel);
        if let Some(index) = self.table.find(hash, |&index| stored(index) == kernel) {
            return first_new + index;
        }
        let index = self.table.len() as u32;
        self.table.insert_unique(hash, index, |&index| self.hasher.hash_one(stored(index)));
        self.members.extend(kernel);
        self.kernel_ends.push(self.members.len());
        self.stack.push(self.reached.add_kernel());
        first_new + index
    }

    /// Finds the edges of the last state of `piece`, and whether it accepts.
    fn expand(&mut self, piece: usize, Scratch { moves, states, closure }: &mut Scratch) {
        moves.clear();
        states.clear();
        closure.clear();
        match piece.checked_sub(self.nfa.block_count()) {
            Some(at) => {
                states.extend(&self.members[self.kernel_ends[at]..self.kernel_ends[at + 1]])
            }
            None => states.push(self.nfa.junction(piece)),
        }
        let mut accepts = false;
        while let Some(member) = states.pop() {
            if let Some(letter) = self.nfa.chain_letter(member) {
                moves.push(Edge { letter, target: member + 1 });
                continue;
            }
            let block = self.nfa.block_of(member);
            accepts |= self.nfa.accepting[block];
            for &edge in self.nfa.block_edges(block) {
                if edge.letter != EPSILON {
                    moves.push(edge);
                } else if closure.insert(edge.target) {
                    states.push(edge.target);
                }
            }
        }
        self.work += (moves.len() + closure.len()) as u64;
        moves.sort_unstable();
        moves.dedup();
        for same_letter in moves.chunk_by(|a, b| a.letter == b.letter) {
            states.clear();
            states.extend(same_letter.iter().map(|edge| edge.target));
            let target = self.state_for(states);
            self.reached.add_edge(Edge { letter: same_letter[0].letter, target });
        }
        self.reached.end_expansion(piece, accepts);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Alphabet, NfaBuilder};

    fn accepts(nfa: &Nfa, word: &[u32]) -> bool {
        let dfa = nfa.clone().determinize(&Limits::new()).unwrap();
        dfa.run(dfa.source(), word).is_some_and(|state| dfa.is_accepting(state))
    }

    /// These are too small to be simplified on the way, so the plain construction is the judge.
    #[test]
    fn simplifying_keeps_the_language() {
        let mut seed: u64 = 1;
        let mut below = |bound: u32| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as u32 % bound
        };
        let mut changed = 0;
        for _ in 0..3000 {
            let states = 1 + below(9);
            let mut builder = NfaBuilder::new();
            builder.add_states(states as usize);
            builder.add_source(0);
            builder.add_source(below(2) * below(states));
            builder.add_accepting(below(states));
            let letter = |choice: u32| if choice > 1 { EPSILON } else { choice };
            // A tree, so that many states have just one entrance, and a few other edges.
            (1..states).for_each(|state| builder.add_edge(below(state), letter(below(3)), state));
            (0..below(7))
                .for_each(|_| builder.add_edge(below(states), letter(below(4)), below(states)));
            let nfa = builder.finish(Alphabet::of_bytes(*b"ab"));
            let simple = simplify::simplify(&nfa);
            changed += u32::from(simple != nfa);
            for _ in 0..12 {
                let word: Vec<u32> = (0..below(5)).map(|_| below(2)).collect();
                assert_eq!(accepts(&simple, &word), accepts(&nfa, &word), "{nfa:?} {word:?}");
            }
        }
        assert!(changed > 2000, "{changed}");
    }
}

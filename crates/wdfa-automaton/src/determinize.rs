//! The subset construction, run only where the automaton offers a choice.
//!
//! A DFA state stands for a *kernel*: the NFA states just after a letter, before any empty move. A
//! kernel of one state keeps that state's number, so chains stay in the text untouched, and only
//! larger kernels are hashed and numbered after the old states.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};

use crate::{Dfa, EPSILON, Edge, LimitError, Limits, MAX_STATES, Nfa, NfaBuilder, State};

/// What a kernel takes besides its members: its end, its place in the table, and its share of the
/// automaton that is built from it.
const BYTES_PER_KERNEL: u64 = 48;
/// An edge is copied once more when the automaton is built, trimmed and minimised.
const BYTES_PER_EDGE: u64 = 32;

/// A subset construction that met a limit, and where its sets had gone.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Overgrowth {
    pub reason: LimitError,
    /// By state. Each set is charged to one of its members.
    pub crowds: Vec<Crowd>,
}

/// A state of the input, and the sets that are charged to it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Crowd {
    pub state: State,
    pub sets: u64,
}

impl Nfa {
    /// A trimmed DFA for the same language.
    ///
    /// # Errors
    /// If a limit is reached. The limit on states counts the sets of several states.
    pub fn determinize(self, limits: &Limits) -> Result<Dfa, LimitError> {
        self.determinize_or_explain(limits).map_err(|overgrowth| overgrowth.reason)
    }

    #[doc(hidden)]
    pub fn determinize_or_explain(self, limits: &Limits) -> Result<Dfa, Overgrowth> {
        let useful = self.useful_states();
        let nfa = self.keep_only(&useful);
        if nfa.is_deterministic() {
            return Ok(Dfa(nfa));
        }
        let mut subsets = Subsets::new(&nfa);
        let source = subsets.state_for(&nfa.sources);
        while let Some(state) = subsets.stack.pop() {
            subsets.expand(state);
            if let Err(reason) = subsets.check(limits) {
                return Err(Overgrowth { reason, crowds: subsets.into_crowds(&useful) });
            }
        }
        let Subsets { listed, accepting, kernel_ends, .. } = subsets;
        let Nfa { text, reversed, alphabet, .. } = nfa;
        let mut builder = NfaBuilder { text, listed, accepting, sources: vec![source], reversed };
        builder.add_states(kernel_ends.len() - 1);
        Ok(Dfa(builder.assemble(alphabet).trim()))
    }
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    members: Vec<State>,
    kernel_ends: Vec<usize>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    block_seen: Vec<bool>,
    /// Last in, first out: the kernels along a path get consecutive numbers and form a chain.
    stack: Vec<State>,
    listed: Vec<(State, Edge)>,
    accepting: Vec<State>,
    moves: Vec<Edge>,
    scratch: Vec<State>,
    closed: HashSet<State>,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            members: Vec::new(),
            kernel_ends: vec![0],
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            block_seen: vec![false; nfa.block_count()],
            stack: Vec::new(),
            listed: Vec::new(),
            accepting: Vec::new(),
            moves: Vec::new(),
            scratch: Vec::new(),
            closed: HashSet::new(),
        }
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
            + self.listed.len() as u64 * BYTES_PER_EDGE;
        limits.check(kernels, self.nfa.heap_bytes() + bytes)
    }

    /// The sets so far, by the states that were `useful` in the input before it was trimmed.
    fn into_crowds(self, useful: &[Range<State>]) -> Vec<Crowd> {
        drop((self.table, self.listed));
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

    fn state_for(&mut self, kernel: &[State]) -> State {
        if let &[state] = kernel {
            let block = self.nfa.block_of(state);
            if !std::mem::replace(&mut self.block_seen[block], true) {
                self.stack.push(self.nfa.junction(block));
            }
            return state;
        }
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
        self.stack.push(first_new + index);
        first_new + index
    }

    fn expand(&mut self, state: State) {
        let (mut moves, mut states) =
            (std::mem::take(&mut self.moves), std::mem::take(&mut self.scratch));
        moves.clear();
        states.clear();
        match (state as usize).checked_sub(self.nfa.text.len()) {
            Some(at) => {
                states.extend(&self.members[self.kernel_ends[at]..self.kernel_ends[at + 1]])
            }
            None => states.push(state),
        }
        let mut accepts = false;
        while let Some(member) = states.pop() {
            accepts |= self.nfa.is_accepting(member);
            for edge in self.nfa.edges(member) {
                if edge.letter != EPSILON {
                    moves.push(edge);
                } else if self.closed.insert(edge.target) {
                    states.push(edge.target);
                }
            }
        }
        // Clearing costs the capacity, which one large closure would leave behind for good.
        if !self.closed.is_empty() {
            self.closed.shrink_to_fit();
            self.closed.clear();
        }
        if accepts {
            self.accepting.push(state);
        }
        moves.sort_unstable();
        moves.dedup();
        for same_letter in moves.chunk_by(|a, b| a.letter == b.letter) {
            states.clear();
            states.extend(same_letter.iter().map(|edge| edge.target));
            let target = self.state_for(&states);
            self.listed.push((state, Edge { letter: same_letter[0].letter, target }));
        }
        (self.moves, self.scratch) = (moves, states);
    }
}

//! The subset construction, run only where the automaton offers a choice.
//!
//! A DFA state stands for a *kernel*: the NFA states just after a letter, before any empty move. A
//! kernel of one state keeps that state's number, so chains stay in the text untouched, and only
//! larger kernels are hashed and numbered after the old states.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};

use crate::{Dfa, EPSILON, Edge, LimitError, Limits, MAX_STATES, Nfa, NfaBuilder, State};

impl Nfa {
    /// A trimmed DFA for the same language. The limit on states counts the sets of several states.
    pub fn determinize(self, limits: &Limits) -> Result<Dfa, LimitError> {
        let nfa = self.trim();
        if nfa.is_deterministic() {
            return Ok(Dfa(nfa));
        }
        let mut subsets = Subsets::new(&nfa);
        let source = subsets.state_for(&nfa.sources);
        while let Some(state) = subsets.stack.pop() {
            subsets.expand(state);
            subsets.check(limits)?;
        }
        let Subsets { listed, accepting, kernel_ends, .. } = subsets;
        let Nfa { text, reversed, alphabet, .. } = nfa;
        let mut builder = NfaBuilder { text, listed, accepting, sources: vec![source], reversed };
        builder.add_states(kernel_ends.len() - 1);
        Ok(Dfa(builder.finish(alphabet).trim()))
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
        // Edges are copied once more when the automaton is built, trimmed and minimised.
        let bytes = self.members.len() as u64 * 4 + kernels * 48 + self.listed.len() as u64 * 32;
        limits.check(kernels, self.nfa.heap_bytes() + bytes)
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

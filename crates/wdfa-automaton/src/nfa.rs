use crate::Alphabet;
use crate::storage::prefetch;

/// A state of an [`Nfa`].
pub type State = u32;

/// An index into an [`Alphabet`].
pub type Letter = u32;

/// The letter of an empty move.
pub const EPSILON: Letter = Letter::MAX;

/// The most states that an [`Nfa`] can have. A [`WheelerDfa`](crate::WheelerDfa) has no such bound.
pub const MAX_STATES: u64 = u32::MAX as u64 - 1;

/// In the text, a state that is not part of a chain.
pub(crate) const JUNCTION: u8 = u8::MAX;

/// An edge as its origin sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// What the edge reads, perhaps [`EPSILON`].
    pub letter: Letter,
    /// Where it leads.
    pub target: State,
}

/// A finite automaton with any number of sources, and perhaps empty moves.
///
/// A rejecting state whose only edge leads to the next state is stored as one byte of text, the
/// edge's letter. Every other state is a *junction*, with a sorted list of edges. A *block* is a
/// junction with the chain of states that runs up to it. A state takes 1.2 bytes, a junction 13
/// more, and a junction's edge 8. Every accessor takes constant time, and panics on a state or
/// block that does not exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nfa {
    pub(crate) alphabet: Alphabet,
    pub(crate) sources: Vec<State>,
    pub(crate) reversed: bool,
    pub(crate) text: Vec<u8>,
    pub(crate) junction_bits: Vec<u64>,
    /// For each word of `junction_bits`, the junctions before it.
    pub(crate) junction_ranks: Vec<u32>,
    pub(crate) junctions: Vec<State>,
    pub(crate) accepting: Vec<bool>,
    pub(crate) offsets: Vec<usize>,
    pub(crate) edges: Vec<Edge>,
}

/// The edges out of one state, sorted by letter and then by target.
#[derive(Clone, Debug)]
pub struct Edges<'a> {
    chain: Option<Edge>,
    listed: std::slice::Iter<'a, Edge>,
}

impl Iterator for Edges<'_> {
    type Item = Edge;

    #[inline(always)]
    fn next(&mut self) -> Option<Edge> {
        self.chain.take().or_else(|| self.listed.next().copied())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = usize::from(self.chain.is_some()) + self.listed.len();
        (len, Some(len))
    }
}

impl ExactSizeIterator for Edges<'_> {}

impl Nfa {
    /// The labels of the letters.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The initial states, in increasing order.
    pub fn sources(&self) -> &[State] {
        &self.sources
    }

    /// Whether the language is the reverse of the one that was read.
    pub fn is_reversed(&self) -> bool {
        self.reversed
    }

    /// The number of states.
    pub fn state_count(&self) -> u64 {
        self.text.len() as u64
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        (self.text.len() - self.junctions.len() + self.edges.len()) as u64
    }

    /// Whether `state` accepts.
    #[inline]
    pub fn is_accepting(&self, state: State) -> bool {
        self.chain_letter(state).is_none() && self.accepting[self.block_of(state)]
    }

    /// The accepting states, in increasing order.
    pub fn accepting_states(&self) -> impl Iterator<Item = State> {
        let junctions = self.junctions.iter().zip(&self.accepting);
        junctions.filter_map(|(&state, &accepts)| accepts.then_some(state))
    }

    /// The edges out of `state`.
    #[inline(always)]
    pub fn edges(&self, state: State) -> Edges<'_> {
        match self.chain_letter(state) {
            Some(letter) => {
                Edges { chain: Some(Edge { letter, target: state + 1 }), listed: [].iter() }
            }
            None => Edges { chain: None, listed: self.block_edges(self.block_of(state)).iter() },
        }
    }

    /// Whether there is one source, no empty move, and no choice of edges for a letter.
    pub fn is_deterministic(&self) -> bool {
        let unambiguous = |block| self.block_edges(block).is_sorted_by(|a, b| a.letter < b.letter);
        self.sources.len() == 1
            && !self.has_empty_moves()
            && (0..self.block_count()).all(unambiguous)
    }

    /// Whether some edge reads [`EPSILON`].
    pub fn has_empty_moves(&self) -> bool {
        self.edges.iter().any(|edge| edge.letter == EPSILON)
    }

    /// The memory in use.
    pub fn heap_bytes(&self) -> u64 {
        (self.text.len() * 19 / 16 + self.junctions.len() * 13 + self.edges.len() * 8) as u64
    }
}

/// The block structure, for the algorithms of the other `wdfa` crates. It is hidden because it is
/// the layout in memory, which may change.
#[doc(hidden)]
impl Nfa {
    /// The letter of the only edge of `state`, unless the state is a junction.
    #[inline]
    pub fn chain_letter(&self, state: State) -> Option<Letter> {
        let byte = self.text[state as usize];
        (byte != JUNCTION).then_some(byte.into())
    }

    /// The letters from `state` up to its block's junction.
    #[inline]
    pub fn chain(&self, state: State) -> &[u8] {
        &self.text[state as usize..self.junctions[self.block_of(state)] as usize]
    }

    /// The letters of `states`, which must all be in chains.
    #[inline]
    pub fn chain_letters(&self, states: std::ops::Range<State>) -> &[u8] {
        &self.text[states.start as usize..states.end as usize]
    }

    /// Starts loading the letter of `state`.
    #[inline]
    pub fn prefetch(&self, state: State) {
        prefetch(&self.text, state as usize);
    }

    /// The first of three steps that load a junction's edges: starts loading the number of its
    /// block. Each step reads what the one before has loaded.
    #[inline(always)]
    pub fn prefetch_block_of(&self, state: State) {
        prefetch(&self.junction_bits, state as usize / 64);
        prefetch(&self.junction_ranks, state as usize / 64);
    }

    /// The second step: starts loading the offset of the block's edges.
    #[inline(always)]
    pub fn prefetch_edge_offset(&self, state: State) {
        prefetch(&self.offsets, self.block_of(state));
    }

    /// The third step: starts loading the edges.
    #[inline(always)]
    pub fn prefetch_edge_list(&self, state: State) {
        prefetch(&self.edges, self.offsets[self.block_of(state)]);
    }

    /// Loads the edges of a few dozen states, so that their cache misses overlap.
    pub fn prefetch_edges(&self, states: &[State]) {
        for &state in states {
            self.prefetch(state);
            self.prefetch_block_of(state);
        }
        states.iter().for_each(|&state| self.prefetch_edge_offset(state));
        states.iter().for_each(|&state| self.prefetch_edge_list(state));
    }

    /// The number of blocks, which is that of the junctions.
    pub fn block_count(&self) -> usize {
        self.junctions.len()
    }

    /// The block that `state` is in.
    #[inline]
    pub fn block_of(&self, state: State) -> usize {
        let word = state as usize / 64;
        let earlier = self.junction_bits[word] & ((1 << (state % 64)) - 1);
        (self.junction_ranks[word] + earlier.count_ones()) as usize
    }

    /// The first state of `block`.
    #[inline]
    pub(crate) fn block_start(&self, block: usize) -> State {
        block.checked_sub(1).map_or(0, |previous| self.junctions[previous] + 1)
    }

    /// The last state of `block`.
    #[inline]
    pub fn junction(&self, block: usize) -> State {
        self.junctions[block]
    }

    /// The numbers of the edges out of the junction of `block`, among those of all junctions.
    #[inline]
    pub fn edge_indexes(&self, block: usize) -> std::ops::Range<usize> {
        self.offsets[block]..self.offsets[block + 1]
    }

    /// The edges out of the junction of `block`.
    #[inline]
    pub fn block_edges(&self, block: usize) -> &[Edge] {
        &self.edges[self.edge_indexes(block)]
    }

    /// The blocks reachable from the sources, each after those that it first reached, and whether
    /// there is no cycle among them.
    pub fn blocks_in_postorder(&self) -> (Vec<u32>, bool) {
        self.walk_in_postorder(false)
    }

    pub(crate) fn postorder_if_acyclic(&self) -> Option<Vec<u32>> {
        let (order, acyclic) = self.walk_in_postorder(true);
        acyclic.then_some(order)
    }

    fn walk_in_postorder(&self, stops_at_cycle: bool) -> (Vec<u32>, bool) {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Closed,
        }
        let mut visits = vec![Visit::New; self.block_count()];
        let (mut order, mut acyclic) = (Vec::with_capacity(visits.len()), true);
        let mut stack: Vec<(u32, u32)> = Vec::new();
        let mut sources = self.sources.iter().copied();
        loop {
            let state = if let Some((block, followed)) = stack.last_mut() {
                let Some(edge) = self.block_edges(*block as usize).get(*followed as usize) else {
                    visits[*block as usize] = Visit::Closed;
                    order.push(*block);
                    stack.pop();
                    continue;
                };
                *followed += 1;
                edge.target
            } else if let Some(source) = sources.next() {
                source
            } else {
                return (order, acyclic);
            };
            let block = self.block_of(state);
            acyclic &= visits[block] != Visit::Open;
            if stops_at_cycle && !acyclic {
                return (order, acyclic);
            }
            if visits[block] == Visit::New {
                visits[block] = Visit::Open;
                stack.push((block as u32, 0));
            }
        }
    }
}

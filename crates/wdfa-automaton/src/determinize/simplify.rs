//! An NFA for the same language whose subsets are cheaper to follow. Each state keeps its number.
//!
//! Two shapes make the subset construction quadratic though its result is small. Thousands of words that
//! start at one state are in every subset, and a long chain of empty moves is walked from each of its
//! states. The first becomes a trie here, and the second is walked once.

use crate::{EPSILON, Edge, Nfa, NfaBuilder, State};

/// A state takes over the edges behind its empty moves only if it then has no more than the letters and
/// this many.
const SPARE_EDGES: usize = 32;
/// Optional words up to this long are compared.
const MAX_COMPARED_STEPS: usize = 32;

struct Table {
    edges: Vec<Vec<Edge>>,
    accepts: Vec<bool>,
}

/// A depth-first search along the empty moves.
struct Forest {
    /// When each state was entered. Those that it leads to in the forest follow, up to its `ends`.
    entries: Vec<u32>,
    ends: Vec<u32>,
    postorder: Vec<State>,
}

pub(super) fn simplify(nfa: &Nfa) -> Nfa {
    let states = 0..nfa.state_count() as State;
    let mut table = Table {
        edges: states.clone().map(|state| nfa.edges(state).collect()).collect(),
        accepts: states.clone().map(|state| nfa.is_accepting(state)).collect(),
    };
    table.merge_twins(nfa.sources());
    table.shorten_empty_moves(nfa.alphabet().len() + SPARE_EDGES);

    let mut builder =
        NfaBuilder { sources: nfa.sources.clone(), reversed: nfa.reversed, ..NfaBuilder::new() };
    builder.add_states(states.len());
    for (state, edges) in states.zip(table.edges) {
        edges.into_iter().for_each(|edge| builder.add_edge(state, edge.letter, edge.target));
        if table.accepts[state as usize] {
            builder.add_accepting(state);
        }
    }
    builder.assemble(nfa.alphabet().clone())
}

impl Table {
    /// Merges states that exactly the same words reach. A state is *private* if just one edge leads to it.
    /// It is merged with that edge's origin if the edge is empty, and otherwise with the other private
    /// states that the origin reaches by the same letter.
    fn merge_twins(&mut self, sources: &[State]) {
        let mut entrances = vec![0u32; self.edges.len()];
        self.edges.iter().flatten().for_each(|edge| entrances[edge.target as usize] += 1);
        // The empty word reaches a source too, so that is never private.
        sources.iter().for_each(|&source| entrances[source as usize] += 2);
        let is_private = |edge: &Edge| entrances[edge.target as usize] == 1;

        let mut is_done = vec![false; self.edges.len()];
        let mut stack = sources.to_vec();
        while let Some(state) = stack.pop() {
            if std::mem::replace(&mut is_done[state as usize], true) {
                continue;
            }
            let mut gathered = Vec::new();
            while let Some(edge) = self.edges[state as usize].pop() {
                if edge.letter == EPSILON && is_private(&edge) {
                    self.absorb(state, edge.target);
                } else {
                    gathered.push(edge);
                }
            }
            gathered.sort_unstable_by_key(|edge| (edge.letter, !is_private(edge), edge.target));
            gathered.dedup_by(|later, kept| {
                let are_twins =
                    later.letter == kept.letter && is_private(later) && is_private(kept);
                if are_twins {
                    self.absorb(kept.target, later.target);
                }
                are_twins || later == kept
            });
            stack.extend(gathered.iter().map(|edge| edge.target));
            self.edges[state as usize] = gathered;
        }
    }

    fn absorb(&mut self, keeper: State, other: State) {
        let edges = std::mem::take(&mut self.edges[other as usize]);
        self.edges[keeper as usize].extend(edges);
        self.accepts[keeper as usize] |= std::mem::take(&mut self.accepts[other as usize]);
    }

    /// Gives each state the edges of those behind its empty moves, where that leaves it with few.
    fn shorten_empty_moves(&mut self, most_edges: usize) {
        let forest = Forest::of(&self.edges);
        let mut is_done = vec![false; self.edges.len()];
        for &state in &forest.postorder {
            let mut edges = Vec::new();
            let mut accepts = self.accepts[state as usize];
            for &edge in &self.edges[state as usize] {
                let behind = &self.edges[edge.target as usize];
                if edge.letter == EPSILON
                    && is_done[edge.target as usize]
                    && behind.len() <= most_edges
                {
                    edges.extend(behind);
                    accepts |= self.accepts[edge.target as usize];
                } else {
                    edges.push(edge);
                }
            }
            // Of two targets of a letter, one whose words the other has too adds nothing.
            edges.sort_unstable_by_key(|edge| (edge.letter, forest.entries[edge.target as usize]));
            edges.dedup_by(|later, kept| {
                if later.letter != kept.letter || later.letter == EPSILON {
                    return later == kept;
                }
                if self.covers(later.target, kept.target, &forest) {
                    *kept = *later;
                }
                self.covers(kept.target, later.target, &forest)
            });
            if edges.len() <= most_edges.max(self.edges[state as usize].len()) {
                self.edges[state as usize] = edges;
                self.accepts[state as usize] = accepts;
            }
            is_done[state as usize] = true;
        }
    }

    /// Whether `wider` is seen to have all the words of `other`: both read the same few letters with no
    /// choice, and then empty moves lead from the one to the other.
    fn covers(&self, mut wider: State, mut other: State, forest: &Forest) -> bool {
        for _ in 0..MAX_COMPARED_STEPS {
            if forest.leads(wider, other) {
                return true;
            }
            let ([own], [theirs]) =
                (&self.edges[wider as usize][..], &self.edges[other as usize][..])
            else {
                return false;
            };
            if own.letter != theirs.letter || self.accepts[other as usize] {
                return false;
            }
            wider = own.target;
            other = theirs.target;
        }
        false
    }
}

impl Forest {
    fn of(edges: &[Vec<Edge>]) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let empty_moves = |state: State| {
            edges[state as usize]
                .iter()
                .filter(|edge| edge.letter == EPSILON)
                .map(|edge| edge.target)
        };
        let states = 0..edges.len() as State;
        let mut is_entered = vec![false; edges.len()];
        states.clone().flat_map(empty_moves).for_each(|target| is_entered[target as usize] = true);
        // The heads of chains go first, so that a chain is one tree.
        let roots = states.clone().filter(|&state| !is_entered[state as usize]).chain(states);

        let mut forest = Self {
            entries: vec![UNSEEN; edges.len()],
            ends: vec![0; edges.len()],
            postorder: Vec::new(),
        };
        let mut clock = 0;
        let mut stack = Vec::new();
        for root in roots {
            let mut next = Some(root);
            loop {
                if let Some(state) = next.filter(|&state| forest.entries[state as usize] == UNSEEN)
                {
                    forest.entries[state as usize] = clock;
                    clock += 1;
                    stack.push((state, empty_moves(state)));
                }
                let Some((state, targets)) = stack.last_mut() else { break };
                next = targets.next();
                if next.is_none() {
                    forest.ends[*state as usize] = clock;
                    forest.postorder.push(*state);
                    stack.pop();
                }
            }
        }
        forest
    }

    fn leads(&self, from: State, to: State) -> bool {
        (self.entries[from as usize]..self.ends[from as usize]).contains(&self.entries[to as usize])
    }
}

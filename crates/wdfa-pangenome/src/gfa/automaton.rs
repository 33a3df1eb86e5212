//! The automaton of a graph's walks, in either direction.

use wdfa_automaton::{EPSILON, Edge, Lists, Nfa, NfaBuilder, Outline, State};
use wdfa_graph::{Base, Direction};

use super::Link;
use super::graph::GfaGraph;
use super::walks::{Node, Walks};

impl Walks {
    /// An automaton with a path of states for each node, in the order of the nodes, and an empty
    /// move for each link. Backwards, it is what [`Nfa::reverse`] makes of that.
    pub(super) fn to_nfa(&self, graph: &GfaGraph, direction: Direction) -> Nfa {
        let is_reversed = direction == Direction::Backward;
        let Some(last_node) = (self.sides.len() as Node).checked_sub(1) else {
            return empty_language(is_reversed);
        };
        // Each node is one piece of the automaton. The same mirror also turns a piece into its node.
        let mirror = |number: Node| if is_reversed { last_node - number } else { number };
        let first_nodes = self.first_nodes(direction);
        let last_nodes = self.first_nodes(direction.opposite());

        let state_counts = (0..last_node + 1).map(|piece| self.len_of(graph, mirror(piece)) + 1);
        let as_read = |&Link { from, to }: &Link<Node>| match is_reversed {
            false => (from, to),
            true => (to, from),
        };
        let (starts, next_nodes) = rayon::join(
            || Outline::starts_of(state_counts),
            || Lists::new(self.sides.len(), self.links.iter().map(as_read)),
        );

        let first_state = |&node: &Node| -> State { starts[mirror(node) as usize] };
        let outline = Outline {
            starts: &starts,
            sources: first_nodes.iter().map(first_state).collect(),
            alphabet: Base::alphabet(),
            is_reversed,
            expected_edges: self.links.len(),
        };
        outline.fill(|piece, chain, edges| {
            let node = mirror(piece as Node);
            let side = self.sides[node as usize];
            let bases = side.without_first(self.skip(node), graph.segments.bases(side.segment()));
            let letter_of = |base: &Base| match side.is_forward() {
                true => base.letter(),
                false => base.complement().letter(),
            };
            let letters = bases.iter().map(letter_of);
            // A reverse side and a backward reading each turn the segment round.
            match side.is_forward() != is_reversed {
                true => chain.iter_mut().zip(letters).for_each(|(slot, letter)| *slot = letter),
                false => {
                    chain.iter_mut().zip(letters.rev()).for_each(|(slot, letter)| *slot = letter)
                }
            }
            let targets = next_nodes.of(node).iter().map(first_state);
            edges.extend(targets.map(|target| Edge { letter: EPSILON, target }));
            last_nodes.binary_search(&node).is_ok()
        })
    }
}

fn empty_language(is_reversed: bool) -> Nfa {
    let mut builder = NfaBuilder::new();
    let only = builder.add_states(1);
    builder.add_source(only);
    if is_reversed {
        builder.reverse();
    }
    builder.finish(Base::alphabet())
}

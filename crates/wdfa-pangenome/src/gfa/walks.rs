//! The walks of a graph that are in its language, as a plain directed graph.

use std::collections::VecDeque;

use hashbrown::HashSet;
use wdfa_automaton::{EPSILON, MAX_STATES, Nfa, NfaBuilder, State};
use wdfa_graph::{Base, Side};
use wdfa_io::Cause;

use super::Link;
use super::graph::GfaGraph;
use super::terminals::Terminals;

/// The number of a node, which is one copy of a side.
pub(super) type Node = u32;

/// The distance of a node that no walk reaches.
const UNREACHED: u32 = u32::MAX;

/// A directed graph of nodes. Its language is what the walks from a start to an end spell.
#[derive(Clone, Debug, Default)]
pub(super) struct Walks {
    /// The side that each node is a copy of.
    pub(super) sides: Vec<Side>,
    /// The links. [`Walks::trim`] sorts them, as it does the starts and the ends.
    pub(super) links: Vec<Link<Node>>,
    pub(super) starts: Vec<Node>,
    pub(super) ends: Vec<Node>,
    /// The nodes of each path of the graph.
    pub(super) paths: Vec<Vec<Node>>,
}

impl Walks {
    /// All the walks between the `terminals`, with one node for each side that they pass.
    pub(super) fn all(graph: &GfaGraph, terminals: &Terminals) -> Self {
        let mut walks = Self::default();
        let mut nodes: Vec<Option<Node>> = vec![None; graph.side_count()];
        // Nodes are numbered depth first, so that most links lead to the very next node.
        let mut stack = terminals.starts.clone();
        while let Some(side) = stack.pop() {
            if nodes[side.index()].is_none() {
                nodes[side.index()] = Some(walks.add_chain(&[side]));
                stack.extend(graph.successors(side));
            }
        }
        let node = |&side: &Side| nodes[side.index()];
        let between_nodes =
            |link: &Link<Side>| Some(Link { from: node(&link.from)?, to: node(&link.to)? });
        let all_of = |sides: &[Side]| -> Vec<Node> { sides.iter().filter_map(node).collect() };
        walks.links = graph.links.iter().filter_map(between_nodes).collect();
        walks.starts = all_of(&terminals.starts);
        walks.ends = all_of(&terminals.ends);
        walks.paths = graph.paths.iter().map(|path| all_of(&path.steps)).collect();
        walks.trim()
    }

    /// Only the walks of the paths. Each path gets a chain of nodes, which equal paths share.
    pub(super) fn of_paths(graph: &GfaGraph) -> Self {
        let mut walks = Self::default();
        let mut firsts = hashbrown::HashMap::new();
        for path in &graph.paths {
            let first = *firsts.entry(&path.steps).or_insert_with(|| walks.add_chain(&path.steps));
            let last = first + path.steps.len() as Node - 1;
            walks.starts.push(first);
            walks.ends.push(last);
            walks.paths.push((first..=last).collect());
        }
        walks.trim()
    }

    /// Adds a node for each of `sides`, with a link from each to the next, and returns the first.
    pub(super) fn add_chain(&mut self, sides: &[Side]) -> Node {
        let first = self.sides.len() as Node;
        self.sides.extend(sides);
        let later = first + 1..self.sides.len() as Node;
        self.links.extend(later.map(|to| Link { from: to - 1, to }));
        first
    }

    /// Sorts the lists, and drops the nodes that are on no walk from a start to an end.
    pub(super) fn trim(mut self) -> Self {
        for nodes in [&mut self.starts, &mut self.ends] {
            nodes.sort_unstable();
            nodes.dedup();
        }
        self.links.sort_unstable();
        self.links.dedup();
        let from_start = self.distances(&self.starts, &self.links);
        let to_end = self.distances_to_end();

        let mut sides = Vec::new();
        let mut new_numbers = Vec::with_capacity(self.sides.len());
        for (node, &side) in self.sides.iter().enumerate() {
            let is_useful = from_start[node] != UNREACHED && to_end[node] != UNREACHED;
            new_numbers.push(is_useful.then_some(sides.len() as Node));
            sides.extend(is_useful.then_some(side));
        }
        let kept = |&node: &Node| new_numbers[node as usize];
        let all_kept = |nodes: &[Node]| -> Vec<Node> { nodes.iter().filter_map(kept).collect() };
        let kept_link =
            |link: &Link<Node>| Some(Link { from: kept(&link.from)?, to: kept(&link.to)? });
        Self {
            sides,
            links: self.links.iter().filter_map(kept_link).collect(),
            starts: all_kept(&self.starts),
            ends: all_kept(&self.ends),
            paths: self.paths.iter().map(|path| all_kept(path)).collect(),
        }
    }

    /// The nodes that a link leads to from `node`, in increasing order.
    pub(super) fn successors(&self, node: Node) -> impl Iterator<Item = Node> {
        Link::targets(&self.links, node)
    }

    /// For each node, the fewest links from it to an end.
    pub(super) fn distances_to_end(&self) -> Vec<u32> {
        let mut backwards: Vec<Link<Node>> =
            self.links.iter().map(|link| Link { from: link.to, to: link.from }).collect();
        backwards.sort_unstable();
        self.distances(&self.ends, &backwards)
    }

    /// For each node, the fewest of the sorted `links` that lead to it from one of `origins`.
    fn distances(&self, origins: &[Node], links: &[Link<Node>]) -> Vec<u32> {
        let mut distances = vec![UNREACHED; self.sides.len()];
        origins.iter().for_each(|&node| distances[node as usize] = 0);
        let mut queue: VecDeque<Node> = origins.iter().copied().collect();
        while let Some(node) = queue.pop_front() {
            for next in Link::targets(links, node) {
                if distances[next as usize] == UNREACHED {
                    distances[next as usize] = distances[node as usize] + 1;
                    queue.push_back(next);
                }
            }
        }
        distances
    }

    /// The members of `nodes` that lie on or between cycles made of `nodes` alone.
    ///
    /// These are what is left after peeling off the members with no predecessor, and then those
    /// with no successor.
    pub(super) fn on_cycles(&self, nodes: &[Node]) -> Vec<Node> {
        let mut members: HashSet<Node> = nodes.iter().copied().collect();
        let within =
            |link: &&Link<Node>| members.contains(&link.from) && members.contains(&link.to);
        let mut links: Vec<Link<Node>> = self.links.iter().filter(within).copied().collect();
        for _direction in ["forwards", "backwards"] {
            remove_without_predecessor(&mut members, &links);
            links.retain(|link| members.contains(&link.from));
            links.iter_mut().for_each(|link| *link = Link { from: link.to, to: link.from });
            links.sort_unstable();
        }
        nodes.iter().copied().filter(|node| members.contains(node)).collect()
    }

    /// The states of [`Walks::to_nfa`]: one for each base, and one more for each node.
    pub(super) fn state_count(&self, graph: &GfaGraph) -> u64 {
        self.sides.iter().map(|&side| graph.bases(side).len() as u64 + 1).sum()
    }

    /// An automaton with a path of states for each node, in the order of the nodes, and an empty
    /// move for each link.
    pub(super) fn to_nfa(&self, graph: &GfaGraph) -> Nfa {
        let mut builder = NfaBuilder::new();
        let letters_of = |side: Side| graph.bases(side).map(Base::letter);
        let mut firsts: Vec<State> =
            self.sides.iter().map(|&side| builder.add_path(letters_of(side))).collect();
        firsts.push(builder.state_count() as State);
        let first = |node: Node| firsts[node as usize];
        let last = |node: Node| firsts[node as usize + 1] - 1;
        for link in &self.links {
            builder.add_edge(last(link.from), EPSILON, first(link.to));
        }
        self.starts.iter().for_each(|&node| builder.add_source(first(node)));
        self.ends.iter().for_each(|&node| builder.add_accepting(last(node)));
        if self.sides.is_empty() {
            let only = builder.add_states(1);
            builder.add_source(only);
        }
        builder.finish(Base::alphabet())
    }
}

/// Refuses a number of states that an automaton cannot have.
pub(super) fn check_size(states: u64) -> Result<(), Cause> {
    let too_large = || Cause::TooLarge(format!("it spells more than {MAX_STATES} bases"));
    if states < MAX_STATES { Ok(()) } else { Err(too_large()) }
}

/// Removes the members that no member leads to, again and again until there is none. `links` must
/// be sorted, and start at members.
fn remove_without_predecessor(members: &mut HashSet<Node>, links: &[Link<Node>]) {
    let mut in_degrees: hashbrown::HashMap<Node, u32> =
        members.iter().map(|&node| (node, 0)).collect();
    links.iter().for_each(|link| *in_degrees.entry(link.to).or_default() += 1);
    let mut removable: Vec<Node> =
        members.iter().copied().filter(|node| in_degrees[node] == 0).collect();
    while let Some(node) = removable.pop() {
        members.remove(&node);
        for next in Link::targets(links, node) {
            let count = in_degrees.entry(next).or_default();
            *count -= 1;
            if *count == 0 {
                removable.push(next);
            }
        }
    }
}

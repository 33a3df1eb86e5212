//! The walks of a graph that are in its language, as a plain directed graph.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::HashSet;
use wdfa_automaton::storage::{huge_capacity, huge_vec};
use wdfa_automaton::{Lists, MAX_STATES};
use wdfa_graph::{Direction, Side};
use wdfa_io::Cause;

use super::Link;
use super::graph::GfaGraph;
use super::terminals::Terminals;

/// The number of a node, which is one copy of a side.
pub(super) type Node = u32;

/// The node of a side that has none.
const NO_NODE: Node = Node::MAX;
/// The distance of a node that no walk reaches.
const UNREACHED: u32 = u32::MAX;

/// A directed graph of nodes. Its language is what the walks from a start to an end spell.
#[derive(Clone, Debug, Default)]
pub(super) struct Walks {
    /// The side that each node is a copy of.
    pub(super) sides: Vec<Side>,
    /// The first bases of its side that each node lacks, since it [overlaps](Walks::with_skips) the node before.
    /// The list is empty while none lacks any.
    pub(super) skips: Vec<u32>,
    /// The links. [`Walks::trim`] sorts them, as it does the starts and the ends.
    pub(super) links: Vec<Link<Node>>,
    pub(super) starts: Vec<Node>,
    pub(super) ends: Vec<Node>,
    /// The nodes of each path of the graph, where a side may have several. Otherwise this is empty,
    /// and [`Walks::path_nodes`] finds them.
    pub(super) paths: Vec<Vec<Node>>,
}

impl Walks {
    /// All the walks between the `terminals`, with one node for each side that they pass.
    pub(super) fn all(graph: &GfaGraph, terminals: &Terminals) -> Self {
        // A side leads to an end just if that end leads to the side on the other strand.
        let flipped_ends: Vec<Side> = terminals.ends.iter().map(|end| end.flipped()).collect();
        let mut sides = huge_capacity(graph.segments.len());
        // Nodes are numbered depth first, so that most links lead to the very next node.
        let no_sides = || huge_vec(false, graph.side_count());
        let mut is_behind_end = no_sides();
        rayon::join(
            || {
                graph
                    .search_depth_first(&terminals.starts, &mut no_sides(), |side| sides.push(side))
            },
            || graph.search_depth_first(&flipped_ends, &mut is_behind_end, |_| {}),
        );
        sides.retain(|side| is_behind_end[side.flipped().index()]);

        let nodes = NodesBySide::new(graph, &sides);
        let mut links = huge_capacity(2 * sides.len());
        for (from, &side) in (0..).zip(&sides) {
            let first_link = links.len();
            let targets = graph.successors(side).filter_map(|next| nodes.get(next));
            links.extend(targets.map(|to| Link { from, to }));
            links[first_link..].sort_unstable();
        }
        links.shrink_to_fit();
        let [starts, ends] = [&terminals.starts, &terminals.ends].map(|sides| {
            let mut terminal_nodes = nodes.of_all(sides);
            terminal_nodes.sort_unstable();
            terminal_nodes.dedup();
            terminal_nodes
        });
        Self { sides, links, starts, ends, ..Self::default() }
    }

    /// The nodes of each path of `graph`. Paths are most of many graphs, and only pruning needs
    /// their nodes.
    pub(super) fn path_nodes(&self, graph: &GfaGraph) -> Cow<'_, [Vec<Node>]> {
        if !self.paths.is_empty() {
            return Cow::Borrowed(&self.paths);
        }
        let nodes = NodesBySide::new(graph, &self.sides);
        graph.paths.iter().map(|path| nodes.of_all(&path.steps)).collect()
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

    /// Sorts the lists, and drops the nodes that are on no walk from a start to an end. None may skip bases.
    pub(super) fn trim(mut self) -> Self {
        for nodes in [&mut self.starts, &mut self.ends] {
            nodes.sort_unstable();
            nodes.dedup();
        }
        self.links.sort_unstable();
        self.links.dedup();
        let from_start = self.distances(&self.starts, |link| (link.from, link.to));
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
            skips: Vec::new(),
            links: self.links.iter().filter_map(kept_link).collect(),
            starts: all_kept(&self.starts),
            ends: all_kept(&self.ends),
            paths: self.paths.iter().map(|path| all_kept(path)).collect(),
        }
    }

    /// The nodes with which walks begin when they are read in `direction`, sorted.
    pub(super) fn first_nodes(&self, direction: Direction) -> &[Node] {
        match direction {
            Direction::Forward => &self.starts,
            Direction::Backward => &self.ends,
        }
    }

    /// The nodes that a link leads to from `node`, in increasing order.
    pub(super) fn successors(&self, node: Node) -> impl Iterator<Item = Node> {
        Link::targets(&self.links, node)
    }

    /// For each node, the fewest links from it to an end.
    pub(super) fn distances_to_end(&self) -> Vec<u32> {
        self.distances(&self.ends, |link| (link.to, link.from))
    }

    /// For each node, the fewest links that lead to it from one of `origins`. `orient` gives the
    /// node that a link is taken from, and the one that it then leads to.
    fn distances(&self, origins: &[Node], orient: fn(&Link<Node>) -> (Node, Node)) -> Vec<u32> {
        let next_nodes = Lists::new(self.sides.len(), self.links.iter().map(orient));
        let mut distances = vec![UNREACHED; self.sides.len()];
        origins.iter().for_each(|&node| distances[node as usize] = 0);
        let mut queue: VecDeque<Node> = origins.iter().copied().collect();
        while let Some(node) = queue.pop_front() {
            for &next in next_nodes.of(node) {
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

    /// The first bases of its side that `node` lacks.
    #[inline]
    pub(super) fn skip(&self, node: Node) -> usize {
        self.skips.get(node as usize).map_or(0, |&skip| skip as usize)
    }

    /// The number of the bases of `node`.
    #[inline]
    pub(super) fn len_of(&self, graph: &GfaGraph, node: Node) -> usize {
        graph.bases(self.sides[node as usize]).len() - self.skip(node)
    }

    /// The states of [`Walks::to_nfa`]: one for each base, and one more for each node.
    pub(super) fn state_count(&self, graph: &GfaGraph) -> u64 {
        (0..self.sides.len() as Node).map(|node| self.len_of(graph, node) as u64 + 1).sum()
    }

    /// The links between segments with nodes that [all the walks](Walks::all) take on neither strand.
    pub(super) fn unused_links(&self, graph: &GfaGraph) -> Vec<Link<Side>> {
        let mut has_node = vec![false; graph.side_count()];
        self.sides.iter().for_each(|side| has_node[side.index()] = true);
        let is_taken = |link: Link<Side>| has_node[link.from.index()] && has_node[link.to.index()];
        let is_used = |side: Side| has_node[side.index()] || has_node[side.flipped().index()];
        let untaken =
            graph.links().filter(|&link| !is_taken(link) && !is_taken(link.on_other_strand()));
        untaken.filter(|link| is_used(link.from) && is_used(link.to)).collect()
    }

    /// For each segment, whether it has a node.
    pub(super) fn used_segments(&self, graph: &GfaGraph) -> Vec<bool> {
        let mut has_node = vec![false; graph.segments.len()];
        self.sides.iter().for_each(|&side| has_node[side.segment()] = true);
        has_node
    }
}

/// The node of each side, where a side has at most one.
struct NodesBySide(Vec<Node>);

impl NodesBySide {
    /// `sides` are those of the nodes.
    fn new(graph: &GfaGraph, sides: &[Side]) -> Self {
        let mut nodes = huge_vec(NO_NODE, graph.side_count());
        (0..).zip(sides).for_each(|(node, side)| nodes[side.index()] = node);
        Self(nodes)
    }

    fn get(&self, side: Side) -> Option<Node> {
        Some(self.0[side.index()]).filter(|&node| node != NO_NODE)
    }

    /// The nodes of those `sides` that have one.
    fn of_all(&self, sides: &[Side]) -> Vec<Node> {
        sides.iter().filter_map(|&side| self.get(side)).collect()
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

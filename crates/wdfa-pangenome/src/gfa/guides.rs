//! Chooses *guides*: walks that stand in for the paths where a graph has none, so that pruning
//! has something to keep.

use hashbrown::HashMap;
use wdfa_graph::Side;

use super::graph::GfaGraph;
use super::walks::{Node, Walks};

/// The most guides from one start.
const GUIDES_PER_START: usize = 16;

/// Makes guides one after the other, and remembers which nodes they have used.
struct GuideFinder<'a> {
    walks: &'a Walks,
    /// Whether each segment is unfolded.
    is_unfolded: &'a [bool],
    /// The side that follows a side on its rGFA stable sequence.
    stable_next: HashMap<Side, Side>,
    /// For each node, the fewest links from it to an end.
    distances_to_end: Vec<u32>,
    /// The usage of each node.
    usage: Vec<NodeUsage>,
    walks_begun: usize,
}

/// The use that the walks so far have made of one node.
#[derive(Clone, Copy, Default)]
struct NodeUsage {
    /// The number of times that a walk has passed the node.
    count: u32,
    /// The start of the first walk that passed the node.
    first_start: Option<Node>,
    /// The number of the latest walk that passed the node, from 1.
    latest_walk: usize,
}

/// Chooses some guides from each of `starts`. The first keeps to the start's stable sequence, if there is
/// one. The others prefer the nodes that earlier guides have used least.
///
/// A guide runs to an end, or until it meets a guide from another start at a node that is not
/// unfolded. All walks from such a node are kept anyway, so thousands of tips do not each need a
/// guide of the whole length.
pub(super) fn choose(
    graph: &GfaGraph,
    walks: &Walks,
    starts: &[Node],
    is_unfolded: &[bool],
) -> Vec<Vec<Node>> {
    if starts.is_empty() {
        return Vec::new();
    }
    let mut finder = GuideFinder {
        walks,
        is_unfolded,
        stable_next: stable_next(graph),
        distances_to_end: walks.distances_to_end(),
        usage: vec![NodeUsage::default(); walks.sides.len()],
        walks_begun: 0,
    };
    let mut guides = Vec::new();
    for &start in starts {
        guides.extend((0..GUIDES_PER_START).map_while(|number| finder.walk(start, number == 0)));
    }
    guides
}

/// Maps each side on an rGFA stable sequence to the side that follows it there, on both strands.
fn stable_next(graph: &GfaGraph) -> HashMap<Side, Side> {
    let starting_at: HashMap<(&str, u64), Side> = graph
        .stable
        .iter()
        .map(|route| ((route.name.as_str(), route.start), route.steps[0]))
        .collect();
    let mut next_sides = HashMap::new();
    for route in &graph.stable {
        let side = route.steps[0];
        let end = route.start.saturating_add(graph.bases(side).len() as u64);
        if let Some(&next) = starting_at.get(&(route.name.as_str(), end)) {
            next_sides.extend([(side, next), (next.flipped(), side.flipped())]);
        }
    }
    next_sides
}

impl GuideFinder<'_> {
    /// Makes one guide from `start`. The result is `None` if earlier guides have used all its
    /// nodes.
    fn walk(&mut self, start: Node, mut keeps_to_stable: bool) -> Option<Vec<Node>> {
        self.walks_begun += 1;
        let mut guide = Vec::new();
        let mut has_new_node = false;
        let mut next = Some(start);
        while let Some(node) = next {
            guide.push(node);
            let usage = &mut self.usage[node as usize];
            let is_new = usage.count == 0;
            let is_shared = *usage.first_start.get_or_insert(start) != start;
            usage.count += 1;
            usage.latest_walk = self.walks_begun;
            has_new_node |= is_new;

            let along_stable = self.along_stable(node).filter(|_| keeps_to_stable || is_new);
            keeps_to_stable &= along_stable.is_some();
            let is_unfolded = self.is_unfolded[self.walks.sides[node as usize].segment()];
            if is_shared && !is_unfolded && !keeps_to_stable {
                break;
            }
            next = along_stable.or_else(|| self.step_from(node));
        }
        has_new_node.then_some(guide)
    }

    /// The successor of `node` on its stable sequence, unless the current walk has visited that.
    fn along_stable(&self, node: Node) -> Option<Node> {
        let side = *self.stable_next.get(&self.walks.sides[node as usize])?;
        self.unvisited_successors(node).find(|&next| self.walks.sides[next as usize] == side)
    }

    /// The least used successor that the current walk has not visited, or else the one nearest to
    /// an end, unless `node` is one. Each step so finds a new node or nears an end, and the walk cannot go on for ever.
    fn step_from(&self, node: Node) -> Option<Node> {
        let usage_and_side =
            |&next: &Node| (self.usage[next as usize].count, self.walks.sides[next as usize]);
        let distance_to_end = |&next: &Node| self.distances_to_end[next as usize];
        let least_used = self.unvisited_successors(node).min_by_key(usage_and_side);
        let is_end = distance_to_end(&node) == 0;
        least_used
            .or_else(|| self.walks.successors(node).min_by_key(distance_to_end).filter(|_| !is_end))
    }

    fn unvisited_successors(&self, node: Node) -> impl Iterator<Item = Node> {
        let successors = self.walks.successors(node);
        successors.filter(|&next| self.usage[next as usize].latest_walk != self.walks_begun)
    }
}

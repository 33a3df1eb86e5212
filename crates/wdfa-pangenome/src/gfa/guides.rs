//! Walks that stand in for the paths of a graph that has none, so that pruning has something to keep.

use hashbrown::HashMap;
use wdfa_graph::Side;

use super::graph::Graph;
use super::walks::{Node, Walks};

/// Each start gets at most this many.
const GUIDES_PER_START: usize = 16;

struct Inventor<'a> {
    walks: &'a Walks,
    is_unfolded: &'a [bool],
    /// The side that follows a side on its rGFA stable sequence.
    stable_next: HashMap<Side, Side>,
    to_end: Vec<u32>,
    /// By node.
    usage: Vec<Usage>,
    walks_begun: usize,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    count: u32,
    /// The start of the first walk that passed it.
    first_start: Option<Node>,
    /// The number of the latest, from 1.
    latest_walk: usize,
}

/// Walks from each start. The first keeps to the start's stable sequence, if it has one. The others
/// prefer the nodes that those before them have used least.
///
/// One goes on to an end, or until it meets a walk from another start at a node that is not unfolded.
/// From there all the ways on are open to it, so thousands of tips do not each need the whole length.
pub(super) fn invent(graph: &Graph, walks: &Walks, is_unfolded: &[bool]) -> Vec<Vec<Node>> {
    let mut inventor = Inventor {
        walks,
        is_unfolded,
        stable_next: stable_next(graph),
        to_end: walks.distances_to_end(),
        usage: vec![Usage::default(); walks.sides.len()],
        walks_begun: 0,
    };
    let mut guides = Vec::new();
    for &start in &walks.starts {
        guides.extend((0..GUIDES_PER_START).map_while(|number| inventor.walk(start, number == 0)));
    }
    guides
}

fn stable_next(graph: &Graph) -> HashMap<Side, Side> {
    let starting_at: HashMap<(&str, u64), Side> =
        graph.stable.iter().map(|own| ((own.name.as_str(), own.start), own.steps[0])).collect();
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

impl Inventor<'_> {
    /// Nothing, if it finds no node that is still unused.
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

    fn along_stable(&self, node: Node) -> Option<Node> {
        let side = *self.stable_next.get(&self.walks.sides[node as usize])?;
        self.unpassed_successors(node).find(|&own| self.walks.sides[own as usize] == side)
    }

    /// Each step finds a node that this walk has not had, or nears an end. So the walk ends.
    fn step_from(&self, node: Node) -> Option<Node> {
        let least_used = self
            .unpassed_successors(node)
            .min_by_key(|&own| (self.usage[own as usize].count, self.walks.sides[own as usize]));
        least_used
            .or_else(|| self.walks.successors(node).min_by_key(|&own| self.to_end[own as usize]))
    }

    fn unpassed_successors(&self, node: Node) -> impl Iterator<Item = Node> {
        let successors = self.walks.successors(node);
        successors.filter(|&own| self.usage[own as usize].latest_walk != self.walks_begun)
    }
}

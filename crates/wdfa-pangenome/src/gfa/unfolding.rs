//! Keeping only the walks of the paths within some segments, and all walks elsewhere.
//!
//! Each stretch that a path takes through the *unfolded* segments becomes a chain of nodes of its own,
//! which equal stretches share. So every path is still whole, and no walk can change from one path to
//! another within a stretch, or go round a cycle there more often than a path does.

use hashbrown::HashMap;
use wdfa_graph::Side;

use super::Link;
use super::walks::{Node, Walks};

/// What has become of one node of the whole graph.
#[derive(Clone, Default)]
struct Copies {
    /// The earliest, if it has any.
    first: Option<Node>,
    /// Those with which a stretch starts, and those with which one ends.
    entrances: Vec<Node>,
    exits: Vec<Node>,
}

impl Copies {
    /// A link that no path takes joins the first copy, so that what lies beyond it is not lost.
    fn or_first<'a>(&'a self, copies: &'a [Node]) -> &'a [Node] {
        if copies.is_empty() { self.first.as_slice() } else { copies }
    }
}

/// `guides` are walks of `whole` from a start, to an end or to a node that is not unfolded. They become the paths of the result.
pub(super) fn unfold(whole: &Walks, guides: &[Vec<Node>], is_unfolded: &[bool]) -> Walks {
    let side = |node: Node| whole.sides[node as usize];
    let is_inside = |node: Node| is_unfolded[side(node).segment()];
    let mut result = Walks::default();
    let mut copies = vec![Copies::default(); whole.sides.len()];
    for node in (0..whole.sides.len() as Node).filter(|&node| !is_inside(node)) {
        copies[node as usize].first = Some(result.add_chain(&[side(node)]));
    }

    let mut chains: HashMap<&[Node], Node> = HashMap::new();
    for guide in guides {
        let mut path: Vec<Node> = Vec::with_capacity(guide.len());
        for stretch in guide.chunk_by(|&one, &next| is_inside(one) && is_inside(next)) {
            if !is_inside(stretch[0]) {
                path.extend(copies[stretch[0] as usize].first);
                continue;
            }
            let first = *chains.entry(stretch).or_insert_with(|| {
                let sides: Vec<Side> = stretch.iter().copied().map(side).collect();
                let first = result.add_chain(&sides);
                note_chain(stretch, first, &mut copies);
                first
            });
            path.extend(first..first + stretch.len() as Node);
        }
        result.starts.extend(path.first());
        let is_whole = guide.last().is_some_and(|last| whole.ends.binary_search(last).is_ok());
        result.ends.extend(path.last().filter(|_| is_whole));
        result.paths.push(path);
    }

    for link in whole.links.iter().filter(|link| !is_inside(link.from) || !is_inside(link.to)) {
        let origin = &copies[link.from as usize];
        let target = &copies[link.to as usize];
        for &from in origin.or_first(&origin.exits) {
            result
                .links
                .extend(target.or_first(&target.entrances).iter().map(|&to| Link { from, to }));
        }
    }
    let outside = |&node: &Node| copies[node as usize].first.filter(|_| !is_inside(node));
    result.starts.extend(whole.starts.iter().filter_map(outside));
    result.ends.extend(whole.ends.iter().filter_map(outside));
    result.tidy()
}

/// Notes that the nodes from `first` on are copies of `stretch`.
fn note_chain(stretch: &[Node], first: Node, copies: &mut [Copies]) {
    for (copy, &node) in (first..).zip(stretch) {
        copies[node as usize].first.get_or_insert(copy);
    }
    let last = stretch.len() - 1;
    copies[stretch[0] as usize].entrances.push(first);
    copies[stretch[last] as usize].exits.push(first + last as Node);
}

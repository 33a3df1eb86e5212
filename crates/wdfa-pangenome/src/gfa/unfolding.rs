//! Keeps only the walks of the paths within some segments, and all walks elsewhere.
//!
//! Each stretch that a path takes through the *unfolded* segments becomes a chain of nodes of its
//! own, which equal stretches share. So every path is still whole, and no walk can change from one
//! path to another within a stretch, or go round a cycle there more often than a path does.

use hashbrown::HashMap;
use wdfa_graph::Side;

use super::Link;
use super::walks::{Node, Walks};

/// The copies that the unfolded graph has of one node of the whole graph.
#[derive(Clone, Default)]
struct NodeCopies {
    /// The first copy that was made, if there is any.
    first: Option<Node>,
    /// The copies with which a stretch starts.
    entrances: Vec<Node>,
    /// The copies with which a stretch ends.
    exits: Vec<Node>,
}

impl NodeCopies {
    /// `copies`, or the first copy if there are none. A link that no path takes is attached to the
    /// first copy, so that what lies beyond the link is not lost.
    fn or_first<'a>(&'a self, copies: &'a [Node]) -> &'a [Node] {
        if copies.is_empty() { self.first.as_slice() } else { copies }
    }
}

/// Unfolds the segments that `is_unfolded` marks.
///
/// Each of the `guides` is a walk of `whole` from a start, to an end or to a node that is not
/// unfolded. The guides become the paths of the result.
pub(super) fn unfold(whole: &Walks, guides: &[Vec<Node>], is_unfolded: &[bool]) -> Walks {
    let side = |node: Node| whole.sides[node as usize];
    let is_inside = |node: Node| is_unfolded[side(node).segment()];
    let mut result = Walks::default();
    let mut copies = vec![NodeCopies::default(); whole.sides.len()];

    // A node outside the unfolded segments keeps a single copy.
    for node in (0..whole.sides.len() as Node).filter(|&node| !is_inside(node)) {
        copies[node as usize].first = Some(result.add_chain(&[side(node)]));
    }

    // Each distinct stretch of a guide within the unfolded segments becomes a chain.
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
                record_copies(stretch, first, &mut copies);
                first
            });
            path.extend(first..first + stretch.len() as Node);
        }
        result.starts.extend(path.first());
        let is_whole = guide.last().is_some_and(|last| whole.ends.binary_search(last).is_ok());
        result.ends.extend(path.last().filter(|_| is_whole));
        result.paths.push(path);
    }

    // A link with an end outside joins the copies of its ends. Other links live on only in chains.
    for link in whole.links.iter().filter(|link| !is_inside(link.from) || !is_inside(link.to)) {
        let origin = &copies[link.from as usize];
        let target = &copies[link.to as usize];
        for &from in origin.or_first(&origin.exits) {
            let entrances = target.or_first(&target.entrances);
            result.links.extend(entrances.iter().map(|&to| Link { from, to }));
        }
    }
    let outside = |&node: &Node| copies[node as usize].first.filter(|_| !is_inside(node));
    result.starts.extend(whole.starts.iter().filter_map(outside));
    result.ends.extend(whole.ends.iter().filter_map(outside));
    result.trim()
}

/// Records that the nodes from `first` on are copies of the nodes of `stretch`.
fn record_copies(stretch: &[Node], first: Node, copies: &mut [NodeCopies]) {
    for (copy, &node) in (first..).zip(stretch) {
        copies[node as usize].first.get_or_insert(copy);
    }
    let last = stretch.len() - 1;
    copies[stretch[0] as usize].entrances.push(first);
    copies[stretch[last] as usize].exits.push(first + last as Node);
}

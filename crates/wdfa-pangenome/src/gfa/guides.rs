//! Walks that stand in for the paths of a graph that has none, so that pruning has something to keep.

use super::graph::segment_of;
use super::walks::{Node, Walks};

/// Each start gets at most this many.
const GUIDES_PER_START: usize = 16;

/// Walks from each start. Each prefers the nodes that those before it have used least.
///
/// One goes on to an end, or until it meets a walk from another start at a node that is not unfolded.
/// From there all the ways on are open to it, so thousands of tips do not each need the whole length.
pub(super) fn invent(walks: &Walks, is_unfolded: &[bool]) -> Vec<Vec<Node>> {
    let to_end = walks.distances_to_end();
    let mut uses = vec![0u32; walks.sides.len()];
    // For each node, the number of the latest walk that has passed it, from 1.
    let mut latest_walk = vec![0; walks.sides.len()];
    let mut first_user: Vec<Option<Node>> = vec![None; walks.sides.len()];
    let mut walk_number = 0;
    let mut guides = Vec::new();
    for &start in &walks.starts {
        for _ in 0..GUIDES_PER_START {
            walk_number += 1;
            let mut guide = Vec::new();
            let mut has_new_node = false;
            let mut next = Some(start);
            while let Some(node) = next {
                guide.push(node);
                has_new_node |= uses[node as usize] == 0;
                uses[node as usize] += 1;
                latest_walk[node as usize] = walk_number;
                let is_shared = *first_user[node as usize].get_or_insert(start) != start;
                if is_shared && !is_unfolded[segment_of(walks.sides[node as usize])] {
                    break;
                }
                // Each step finds a node that this walk has not had, or nears an end, so it ends.
                let unpassed =
                    walks.successors(node).filter(|&own| latest_walk[own as usize] != walk_number);
                let least_used =
                    unpassed.min_by_key(|&own| (uses[own as usize], walks.sides[own as usize]));
                next = least_used
                    .or_else(|| walks.successors(node).min_by_key(|&own| to_end[own as usize]));
            }
            if !has_new_node {
                break;
            }
            guides.push(guide);
        }
    }
    guides
}

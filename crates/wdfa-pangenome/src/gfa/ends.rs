//! Where a graph's walks start and end.

use wdfa_io::Cause;

use super::graph::{Graph, Side, is_forward};

/// The sides that walks start with, and those that they end with.
#[derive(Default)]
pub(super) struct Ends {
    pub(super) starts: Vec<Side>,
    pub(super) ends: Vec<Side>,
}

pub(super) fn of(graph: &Graph) -> Result<Ends, Cause> {
    let mut found = Ends::default();
    for path in &graph.paths {
        found.starts.extend(path.steps.first());
        found.ends.extend(path.steps.last());
    }
    if graph.paths.is_empty() {
        add_tips(graph, &mut found);
    }
    if found.starts.is_empty() || found.ends.is_empty() {
        return Err(Cause::Invalid(
            "it has no paths and no tips to walk between; add a P line".into(),
        ));
    }
    Ok(found)
}

fn add_tips(graph: &Graph, found: &mut Ends) {
    let mut seen = vec![false; graph.side_count()];
    for first in (0..graph.side_count()).step_by(2) {
        if seen[first] || seen[first + 1] {
            continue;
        }
        let mut strand = connected(graph, first as Side, &mut seen);
        // A tip is a start on one strand and an end on the other, so one strand must be chosen:
        // the one that reads most segments forwards.
        let has_inversion = seen[first + 1];
        if strand.iter().filter(|&&side| !is_forward(side)).count() * 2 > strand.len() {
            strand.iter_mut().for_each(|side| *side ^= 1);
        }
        for (tips, flip) in [(&mut found.starts, 1), (&mut found.ends, 0)] {
            let is_tip = |side: &Side| graph.successors(side ^ flip).next().is_none();
            let mut own_tips: Vec<Side> = strand.iter().copied().filter(is_tip).collect();
            // An inversion joins the strands. Then only the tips' own directions tell them apart.
            if has_inversion && own_tips.iter().copied().any(is_forward) {
                own_tips.retain(|&side| is_forward(side));
            }
            tips.append(&mut own_tips);
        }
    }
}

/// The sides that links join to `first`, with or against their direction.
fn connected(graph: &Graph, first: Side, seen: &mut [bool]) -> Vec<Side> {
    let (mut found, mut stack) = (Vec::new(), vec![first]);
    while let Some(side) = stack.pop() {
        if !std::mem::replace(&mut seen[side as usize], true) {
            found.push(side);
            stack.extend(graph.successors(side));
            stack.extend(graph.successors(side ^ 1).map(|before| before ^ 1));
        }
    }
    found
}

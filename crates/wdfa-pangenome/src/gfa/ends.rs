//! Where a graph's walks start and end.

use wdfa_graph::{Side, Strand};
use wdfa_io::Cause;

use super::graph::Graph;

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
    for segment in 0..graph.segments.len() {
        let first = Side::new(segment, Strand::Forward);
        if seen[first.index()] || seen[first.flipped().index()] {
            continue;
        }
        let mut strand = connected(graph, first, &mut seen);
        // A tip is a start on one strand and an end on the other, so one strand must be chosen:
        // the one that reads most segments forwards.
        let has_inversion = seen[first.flipped().index()];
        if strand.iter().filter(|&&side| !side.is_forward()).count() * 2 > strand.len() {
            strand.iter_mut().for_each(|side| *side = side.flipped());
        }
        for (tips, are_starts) in [(&mut found.starts, true), (&mut found.ends, false)] {
            let outwards = |side: Side| if are_starts { side.flipped() } else { side };
            let is_tip = |&side: &Side| graph.successors(outwards(side)).next().is_none();
            let mut own_tips: Vec<Side> = strand.iter().copied().filter(is_tip).collect();
            // An inversion joins the strands. Then only the tips' own directions tell them apart.
            if has_inversion && own_tips.iter().copied().any(Side::is_forward) {
                own_tips.retain(|&side| side.is_forward());
            }
            tips.append(&mut own_tips);
        }
    }
}

/// The sides that links join to `first`, with or against their direction.
fn connected(graph: &Graph, first: Side, seen: &mut [bool]) -> Vec<Side> {
    let (mut found, mut stack) = (Vec::new(), vec![first]);
    while let Some(side) = stack.pop() {
        if !std::mem::replace(&mut seen[side.index()], true) {
            found.push(side);
            stack.extend(graph.successors(side));
            stack.extend(graph.successors(side.flipped()).map(|before| before.flipped()));
        }
    }
    found
}

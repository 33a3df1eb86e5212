//! Where a graph's walks start and end.

use wdfa_io::Cause;

use super::graph::{Graph, Side};

/// The sides that walks start with, and those that they end with.
pub(super) fn of(graph: &Graph) -> Result<(Vec<Side>, Vec<Side>), Cause> {
    if !graph.paths.is_empty() {
        return Ok(graph.paths.iter().map(|path| (path[0], path[path.len() - 1])).unzip());
    }
    let (mut starts, mut ends) = (Vec::new(), Vec::new());
    let mut seen = vec![false; graph.side_count()];
    for first in (0..graph.side_count()).step_by(2) {
        if seen[first] || seen[first + 1] {
            continue;
        }
        let mut strand = connected(graph, first, &mut seen);
        // A tip is a start on one strand and an end on the other, so one strand must be chosen:
        // the one that reads most segments forwards.
        let has_inversion = seen[first + 1];
        if strand.iter().filter(|&&side| side % 2 == 1).count() * 2 > strand.len() {
            strand.iter_mut().for_each(|side| *side ^= 1);
        }
        for (tips, flip) in [(&mut starts, 1), (&mut ends, 0)] {
            let is_tip = |side: &Side| graph.successors(side ^ flip).next().is_none();
            let mut found: Vec<Side> = strand.iter().copied().filter(is_tip).collect();
            // An inversion joins the strands. Then only the tips' own directions tell them apart.
            if has_inversion && found.iter().any(|side| side % 2 == 0) {
                found.retain(|side| side % 2 == 0);
            }
            tips.append(&mut found);
        }
    }
    if starts.is_empty() || ends.is_empty() {
        return Err(Cause::Invalid(
            "it has no paths and no tips to walk between; add a P line".into(),
        ));
    }
    Ok((starts, ends))
}

/// The sides that links join to `first`, with or against their direction.
fn connected(graph: &Graph, first: Side, seen: &mut [bool]) -> Vec<Side> {
    let (mut found, mut stack) = (Vec::new(), vec![first]);
    while let Some(side) = stack.pop() {
        if !std::mem::replace(&mut seen[side], true) {
            found.push(side);
            stack.extend(graph.successors(side));
            stack.extend(graph.successors(side ^ 1).map(|before| before ^ 1));
        }
    }
    found
}

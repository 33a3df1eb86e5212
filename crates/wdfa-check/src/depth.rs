//! The part of the certificate that is about open states: their stand-ins, and the depth.
//!
//! A state is *shallow* if fewer edges than the depth lead from it to an open state. The depth is
//! true if each class has a state that is not shallow.

use hashbrown::HashMap;
use wdfa_automaton::{ClassSet, MinDfa, Nfa, OpenState, State, WheelerDfa};

use crate::Flaw;

/// An edge of the candidate.
#[derive(Clone, Copy)]
struct Edge {
    origin: u64,
    target: u64,
}

/// Checks a candidate whose states have the classes that `class_of` gives, and whose edges agree with
/// those of `dfa`.
pub(crate) fn check_open_states(
    dfa: &MinDfa,
    candidate: &WheelerDfa,
    class_of: impl Fn(u64) -> State,
) -> Result<(), Flaw> {
    let Some(depth) = candidate.depth() else { return Ok(()) };
    for OpenState { state, stand_in, .. } in candidate.open_states() {
        if class_of(state) != class_of(stand_in) {
            return Err(Flaw::StandIn { state, stand_in });
        }
    }

    // An edge leads from a state only as it does from its class. So the search backwards from the
    // open states needs only the edges of those classes that are near the open ones.
    let open_classes = candidate.open_states().map(|open| class_of(open.state));
    let near_classes = classes_that_lead_to(dfa, open_classes, depth.get() - 1);
    let mut unvisited_states: HashMap<State, u64> = HashMap::new();
    let mut edges_by_letter = vec![Vec::new(); candidate.alphabet().len()];
    for (origin, span) in (0..).zip(candidate.each(candidate.everything())) {
        if near_classes.contains(class_of(origin)) {
            *unvisited_states.entry(class_of(origin)).or_default() += 1;
            for (letter, target) in candidate.outgoing(span) {
                let target = candidate.states(target).start;
                edges_by_letter[letter as usize].push(Edge { origin, target });
            }
        }
    }
    // In a Wheeler order, edges that are sorted by letter and origin are sorted by target.
    let edges = edges_by_letter.concat();
    drop(edges_by_letter);
    let same_targets = edges.chunk_by(|a, b| a.target == b.target);
    let edges_into: HashMap<u64, &[Edge]> =
        same_targets.map(|same| (same[0].target, same)).collect();

    let mut is_shallow = vec![false; candidate.state_count() as usize];
    let mut level: Vec<u64> = candidate.open_states().map(|open| open.state).collect();
    for distance in 0..depth.get() {
        level.retain(|&state| !std::mem::replace(&mut is_shallow[state as usize], true));
        if level.is_empty() {
            break;
        }
        for &state in &level {
            let left = unvisited_states.entry(class_of(state)).or_default();
            *left -= 1;
            if *left == 0 {
                return Err(Flaw::Depth { stated: depth.get(), actual: distance });
            }
        }
        let incoming = level.iter().filter_map(|state| edges_into.get(state)).copied().flatten();
        level = incoming.map(|edge| edge.origin).collect();
    }
    Ok(())
}

/// The classes from which up to `most_edges` lead to one of `targets`.
fn classes_that_lead_to(
    dfa: &MinDfa,
    targets: impl Iterator<Item = State>,
    most_edges: u32,
) -> ClassSet {
    let backwards = Nfa::clone(dfa).reverse();
    // Reversing numbers the states from the other end.
    let mirror = |state: State| (dfa.state_count() - 1) as State - state;
    let mut found = ClassSet::new(dfa.state_count());
    let mut level: Vec<State> = targets.filter(|&class| found.insert(class)).collect();
    for _ in 0..most_edges {
        if level.is_empty() {
            break;
        }
        let incoming = level.iter().flat_map(|&class| backwards.edges(mirror(class)));
        let origins = incoming.map(|edge| mirror(edge.target));
        level = origins.filter(|&class| found.insert(class)).collect();
    }
    found
}

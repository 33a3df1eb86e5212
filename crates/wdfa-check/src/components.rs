//! Tarjan's strongly connected components, with an explicit stack.

use wdfa_automaton::{MinDfa, State};

const UNSEEN: u32 = u32::MAX;

/// Lists the states of `dfa` that lie on a cycle, in increasing order and in linear time.
///
/// Only cycles can keep a language from being Wheeler.
///
/// ```
/// use wdfa_automaton::{Limits, formats};
///
/// let dfa = formats::regex("ab(cd)*")?.determinize(&Limits::new())?.minimize();
/// assert_eq!(wdfa_check::states_on_cycles(&dfa).len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn states_on_cycles(dfa: &MinDfa) -> Vec<State> {
    let components = components(dfa);
    let is_on_cycle = |&state: &State| {
        dfa.edges(state).any(|edge| components[edge.target as usize] == components[state as usize])
    };
    (0..dfa.state_count() as State).filter(is_on_cycle).collect()
}

/// For each state, a number that it shares with just the states of its component.
pub(crate) fn components(dfa: &MinDfa) -> Vec<u32> {
    let len = dfa.state_count() as usize;
    let (mut entered, mut components) = (vec![UNSEEN; len], vec![UNSEEN; len]);
    let mut unassigned: Vec<State> = vec![dfa.source()];
    // Each open state, its remaining edges, and the earliest entry time that it reaches.
    let mut stack = vec![(dfa.source(), dfa.edges(dfa.source()), 0)];
    entered[dfa.source() as usize] = 0;
    let mut clock = 1;
    while let Some((state, edges, earliest)) = stack.last_mut() {
        if let Some(edge) = edges.next() {
            let target = edge.target as usize;
            if entered[target] == UNSEEN {
                entered[target] = clock;
                unassigned.push(edge.target);
                stack.push((edge.target, dfa.edges(edge.target), clock));
                clock += 1;
            } else if components[target] == UNSEEN {
                *earliest = entered[target].min(*earliest);
            }
            continue;
        }
        let (state, earliest) = (*state, *earliest);
        stack.pop();
        if earliest == entered[state as usize] {
            while let Some(member) =
                unassigned.pop_if(|member| entered[*member as usize] >= earliest)
            {
                components[member as usize] = state;
            }
        } else if let Some(parent) = stack.last_mut() {
            parent.2 = earliest.min(parent.2);
        }
    }
    components
}

use std::cmp::Ordering;
use std::collections::VecDeque;

use wdfa_automaton::{Letter, MinDfa, State};

use crate::extremes::{Bound, Extremes};

/// Proof that a language is not Wheeler.
///
/// Two prefixes x and y lead to two different states of the minimum DFA, and the word c leads from
/// each of these back to itself. In co-lexicographic order the strings x, y, xc, yc, xcc, ycc, …
/// rise, or fall, without end. Neighbours among them are not equivalent, so a Wheeler DFA would
/// need a state for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    states: [State; 2],
    prefixes: [Vec<Letter>; 2],
    cycle: Vec<Letter>,
    rising: bool,
}

/// A string as the repeats of the cycle that it ends with, and what comes before them.
struct Approach {
    state: State,
    stem: Vec<Letter>,
    repeats: usize,
}

impl Witness {
    /// The two states.
    pub fn states(&self) -> [State; 2] {
        self.states
    }

    /// The prefixes x and y, which lead to the two states.
    pub fn prefixes(&self) -> [&[Letter]; 2] {
        [&self.prefixes[0], &self.prefixes[1]]
    }

    /// The word c.
    pub fn cycle(&self) -> &[Letter] {
        &self.cycle
    }

    /// Whether each of the strings is larger than the one before, and not smaller.
    pub fn is_rising(&self) -> bool {
        self.rising
    }

    /// The endless strings x, y, xc, yc, …, each with the state that it leads to.
    pub fn strings(&self) -> impl Iterator<Item = (Vec<Letter>, State)> {
        (0..).map(|index: usize| {
            let string = [&self.prefixes[index % 2][..], &self.cycle.repeat(index / 2)].concat();
            (string, self.states[index % 2])
        })
    }

    pub(crate) fn new(
        dfa: &MinDfa,
        extremes: &Extremes,
        states: [State; 2],
        mut cycle: Vec<Letter>,
    ) -> Self {
        if dfa.run(states[0], &cycle) != Some(states[0]) {
            cycle = cycle.repeat(2);
        }
        // The endless repeat of the cycle lies in both closed intervals. As the open ones overlap,
        // both states have strings below it, or both have strings above it.
        let parents = shortest_paths(dfa);
        let approaches = |bound| {
            let approach = |state| approach(dfa, extremes, &parents, (state, bound), &cycle);
            Some([approach(states[0])?, approach(states[1])?])
        };
        let below = approaches(Bound::Infimum);
        let rising = below.is_some();
        let mut both =
            below.or_else(|| approaches(Bound::Supremum)).expect("the intervals overlap");

        // With equally many repeats, the stems decide, and one more repeat overtakes the other.
        let repeats = both[0].repeats.max(both[1].repeats);
        both.sort_by(|a, b| {
            let order = a.stem.iter().rev().cmp(b.stem.iter().rev());
            if rising { order } else { order.reverse() }
        });
        let prefixes =
            both.each_ref().map(|string| [&string.stem[..], &cycle.repeat(repeats)].concat());
        Self { states: both.map(|string| string.state), prefixes, cycle, rising }
    }
}

/// The last edge of a shortest path to each state.
fn shortest_paths(dfa: &MinDfa) -> Vec<Option<(Letter, State)>> {
    let mut parents = vec![None; dfa.state_count() as usize];
    let mut queue = VecDeque::from([dfa.source()]);
    while let Some(state) = queue.pop_front() {
        for edge in dfa.edges(state).filter(|edge| edge.target != dfa.source()) {
            if parents[edge.target as usize].is_none() {
                parents[edge.target as usize] = Some((edge.letter, state));
                queue.push_back(edge.target);
            }
        }
    }
    parents
}

/// A string into `state` on the bound's side of the endless cycle, unless the bound is that cycle.
fn approach(
    dfa: &MinDfa,
    extremes: &Extremes,
    parents: &[Option<(Letter, State)>],
    (state, bound): (State, Bound),
    cycle: &[Letter],
) -> Option<Approach> {
    let wanted = if bound == Bound::Infimum { Ordering::Less } else { Ordering::Greater };
    let (mut backwards, mut earlier) = (Vec::new(), state);
    // Both strings are periodic by this length, so if they agree so far they are equal.
    let endless = cycle.iter().rev().cycle().take(2 * dfa.state_count() as usize + cycle.len());
    for (matched, &letter) in endless.enumerate() {
        let step = extremes.step_back(earlier, bound);
        let order = step.map(|step| step.0).cmp(&Some(letter));
        if let Some((own, parent)) = step {
            backwards.push(own);
            earlier = parent;
        }
        if order == wanted {
            let way =
                std::iter::successors(parents[earlier as usize], |step| parents[step.1 as usize]);
            backwards.extend(way.map(|step| step.0));
            let repeats = matched / cycle.len();
            let stem = backwards[repeats * cycle.len()..].iter().rev().copied().collect();
            return Some(Approach { state, stem, repeats });
        }
    }
    None
}

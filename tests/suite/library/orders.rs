//! The width and the order of a DFA's own states, against listing its strings and trying every order.

use std::collections::BTreeSet;

use wdfa_automaton::{Dfa, Limits, State, WheelerDfa};
use wdfa_check::{Conflict, Sorting};

use crate::support::{random, wheeler};

const MAX_STATES: u64 = 6;

/// For each state, the least and the greatest of the short strings that reach it, each written backwards.
///
/// Both bounds repeat within the number of states, so two of them differ early if they do at all. But the
/// strings only approach them, and so are followed a good deal further.
fn extreme_strings(dfa: &Dfa) -> Vec<[Vec<u32>; 2]> {
    let mut strings = vec![BTreeSet::new(); dfa.state_count() as usize];
    strings[dfa.source() as usize].insert(Vec::new());
    for _ in 0..8 * MAX_STATES {
        let earlier = strings.clone();
        for (state, own) in (0..).zip(&earlier) {
            for edge in dfa.edges(state) {
                let outer = own.first().into_iter().chain(own.last());
                strings[edge.target as usize]
                    .extend(outer.map(|string| [&[edge.letter], &string[..]].concat()));
            }
        }
    }
    strings
        .iter()
        .map(|own| [own.first(), own.last()].map(|string| string.unwrap().clone()))
        .collect()
}

fn orders(states: Vec<State>) -> Vec<Vec<State>> {
    if states.len() < 2 {
        return vec![states];
    }
    let starting_with = |&first: &State| {
        let rest = states.iter().copied().filter(|&state| state != first).collect();
        orders(rest).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    states.iter().flat_map(starting_with).collect()
}

/// The axioms, edge against edge.
fn is_wheeler_order(dfa: &Dfa, order: &[State]) -> bool {
    let place = |state| order.iter().position(|&own| own == state).unwrap();
    let edges_of =
        |state| dfa.edges(state).map(move |edge| (edge.letter, place(state), place(edge.target)));
    let edges: Vec<_> = order.iter().copied().flat_map(edges_of).collect();
    let agree = |one: &(u32, usize, usize), other: &(u32, usize, usize)| {
        (one.0 >= other.0 || one.2 < other.2)
            && (one.0 != other.0 || one.1 >= other.1 || one.2 <= other.2)
    };
    order[0] == dfa.source()
        && edges.iter().all(|one| one.2 > 0 && edges.iter().all(|other| agree(one, other)))
}

#[test]
fn width_and_order_are_those_of_brute_force() {
    let mut widths = BTreeSet::new();
    let mut kinds = [0; 4];
    for seed in 0..3000 {
        let dfa = random::automaton(seed).determinize(&Limits::new()).unwrap();
        let states: Vec<State> = (0..dfa.state_count() as State).collect();
        if dfa.state_count() > MAX_STATES {
            continue;
        }
        let extremes = extreme_strings(&dfa);
        let precedes =
            |one: State, other: State| extremes[one as usize][1] < extremes[other as usize][0];
        let conflict = |one, other| !precedes(one, other) && !precedes(other, one);
        let is_antichain = |subset: &u32| {
            let members = || states.iter().copied().filter(|state| subset >> state & 1 == 1);
            members().all(|one| members().all(|other| one == other || conflict(one, other)))
        };
        let width = (0..1 << states.len()).filter(is_antichain).map(u32::count_ones).max().unwrap();
        assert_eq!(wdfa_check::width(&dfa, &Limits::new()), Ok(width.into()), "seed {seed}");
        widths.insert(width);

        let valid = orders(states).into_iter().find(|order| is_wheeler_order(&dfa, order));
        match wdfa_check::sort(&dfa, &Limits::new()).unwrap() {
            Sorting::Sorted(order) => {
                assert_eq!(Some(order), valid, "seed {seed}");
                kinds[0] += 1;
            }
            Sorting::Impossible(found) => {
                assert_eq!(valid, None, "seed {seed}");
                match found {
                    Conflict::Interleaved { states: [one, other], .. } => {
                        assert!(conflict(one, other), "seed {seed}");
                        kinds[1] += 1;
                    }
                    Conflict::MixedLetters { .. } => kinds[2] += 1,
                    _ => kinds[3] += 1,
                }
            }
        }
    }
    assert!(widths.len() >= 3 && kinds.iter().all(|&count| count > 10), "{widths:?} {kinds:?}");
}

#[test]
fn a_shuffled_wheeler_dfa_is_sorted_back() {
    use rand::seq::SliceRandom;

    for seed in (1..400).step_by(2) {
        let sorted = wheeler(&crate::support::minimum(random::automaton(seed))).to_nfa().unwrap();
        let mut shuffle: Vec<State> = (0..sorted.state_count() as State).collect();
        shuffle.shuffle(&mut random::rng(seed));
        let dfa = sorted.renumber(&shuffle).determinize(&Limits::new()).unwrap();
        let Ok(Sorting::Sorted(order)) = wdfa_check::sort(&dfa, &Limits::new()) else {
            panic!("seed {seed}")
        };
        assert_eq!(WheelerDfa::try_from(&dfa.renumber(&order)).unwrap().to_nfa().unwrap(), sorted);
    }
}

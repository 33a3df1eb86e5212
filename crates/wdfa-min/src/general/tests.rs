//! The paper's seven invariants, checked by brute force after every step.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wdfa_automaton::{Alphabet, Limits, NfaBuilder};

use super::*;

/// Edges as (origin, letter, target), with states as positions.
type Triple = (usize, Letter, usize);

fn random_dfa(seed: u64) -> MinDfa {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (states, letters) = (rng.random_range(1..9), rng.random_range(1..4));
    let mut builder = NfaBuilder::new();
    builder.add_states(states as usize);
    builder.add_source(0);
    for state in 0..states {
        for letter in 0..letters {
            if rng.random_bool(0.6) {
                builder.add_edge(state, letter, rng.random_range(state.saturating_sub(1)..states));
            }
        }
    }
    builder.add_accepting(states - 1);
    builder.add_accepting(rng.random_range(0..states));
    let nfa = builder.finish(Alphabet::of_bytes(1..=letters as u8));
    nfa.determinize(&Limits::new()).unwrap().minimize()
}

fn reachable(from: Vec<usize>, edges: &[(usize, usize)], states: usize) -> Vec<bool> {
    let (mut seen, mut stack) = (vec![false; states], from);
    while let Some(state) = stack.pop() {
        if !std::mem::replace(&mut seen[state], true) {
            stack.extend(edges.iter().filter(|edge| edge.0 == state).map(|edge| edge.1));
        }
    }
    seen
}

/// The Myhill-Nerode classes of a trimmed DFA, by Moore's refinement.
fn equivalence(accepting: &[bool], edges: &[Triple]) -> Vec<usize> {
    let mut groups: Vec<usize> = accepting.iter().map(|&accepts| accepts.into()).collect();
    loop {
        let signature = |state: usize| {
            let own = edges.iter().filter(|edge| edge.0 == state);
            let mut moves: Vec<_> = own.map(|edge| (edge.1, groups[edge.2])).collect();
            moves.sort_unstable();
            (groups[state], moves)
        };
        let signatures: Vec<_> = (0..groups.len()).map(signature).collect();
        let first_equal = |own| signatures.iter().position(|other| other == own).unwrap();
        let refined: Vec<usize> = signatures.iter().map(first_equal).collect();
        if refined == groups {
            return groups;
        }
        groups = refined;
    }
}

fn check_invariants(algorithm: &Algorithm<'_>) {
    let Algorithm { dfa, built, queue, .. } = algorithm;
    let names: Vec<Name> = built.states().map(|state| state.0).collect();
    let states = names.len();
    let position = |name| names.iter().position(|&other| other == name).unwrap();
    let classes: Vec<State> = (0..states).map(|state| algorithm.class_at(state as u64)).collect();
    let mut present: Vec<Triple> = Vec::new();
    for (state, &name) in names.iter().enumerate() {
        let letters = built.out_letters(state as u64).into_iter();
        present.extend(letters.map(|letter| (state, letter, built.target(name, letter) as usize)));
    }
    let mut all = present.clone();
    for queued in queue {
        let target = classes.iter().position(|&class| class == queued.target_class).unwrap();
        all.push((position(queued.origin), queued.letter, target));
    }

    let mut moves: Vec<_> = all.iter().map(|edge| (edge.0, edge.1)).collect();
    moves.sort_unstable();
    assert!(moves.is_sorted_by(|a, b| a < b), "1: determinism");

    let forward: Vec<_> = present.iter().map(|edge| (edge.0, edge.2)).collect();
    assert!(!reachable(vec![0], &forward, states).contains(&false), "2: accessibility");

    for &(origin, letter, target) in &present {
        assert!(target > 0 && built.incoming_letter(target as u64) == letter, "3: λ");
        for &(other_origin, other_letter, other_target) in &present {
            assert!(letter >= other_letter || target < other_target, "3: W1");
            assert!(
                letter != other_letter || origin >= other_origin || target <= other_target,
                "3: W2"
            );
        }
    }

    // The input joins as further states, so that one refinement compares both automata.
    let input = 0..dfa.state_count() as State;
    let accepting: Vec<bool> =
        classes.iter().copied().chain(input.clone()).map(|c| dfa.is_accepting(c)).collect();
    let mut joint = all.clone();
    for class in input {
        let edges = dfa.edges(class);
        joint
            .extend(edges.map(|e| (states + class as usize, e.letter, states + e.target as usize)));
    }
    let groups = equivalence(&accepting, &joint);
    for (a, b) in (0..states).flat_map(|a| (0..states).map(move |b| (a, b))) {
        assert_eq!(groups[a] == groups[b], classes[a] == classes[b], "4: equivalence");
    }
    assert_eq!(groups[0], groups[states + dfa.source() as usize], "5: language");

    for state in 2..states as u64 {
        let same_letter = built.incoming_letter(state - 1) == built.incoming_letter(state);
        assert!(
            !same_letter || groups[state as usize - 1] != groups[state as usize],
            "6: minimality"
        );
    }

    let backward: Vec<_> = all.iter().map(|edge| (edge.2, edge.0)).collect();
    let finals = (0..states).filter(|&state| accepting[state]).collect();
    assert!(!reachable(finals, &backward, states).contains(&false), "7: co-accessibility");
}

#[test]
fn the_invariants_hold_after_every_step() {
    let mut splits = 0;
    for dfa in (0..1500).map(random_dfa).filter(|dfa| dfa.accepting_states().next().is_some()) {
        let mut algorithm = Algorithm::new(&dfa);
        check_invariants(&algorithm);
        // A language that is not Wheeler never ends, but keeps the invariants all the same.
        for _ in 0..40 {
            let Some(transition) = algorithm.queue.pop_front() else { break };
            let before = algorithm.classes.len();
            algorithm.step(transition);
            splits += usize::from(algorithm.classes.len() == before + 2);
            check_invariants(&algorithm);
        }
    }
    assert!(splits > 200, "only {splits} steps took case 2");
}

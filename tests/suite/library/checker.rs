use std::cmp::Ordering;

use rand::Rng;
use wdfa_automaton::{Alphabet, LimitError, Limits, MinDfa, Nfa, NfaBuilder, WheelerDfa, formats};
use wdfa_check::{Flaw, Witness, check, verify};
use wdfa_min::MinWheeler;

use crate::support::oracle::Plain;
use crate::support::{cases, input, minimum, random, wheeler};

fn run_witness(dfa: &MinDfa, witness: &Witness) {
    assert_ne!(witness.states()[0], witness.states()[1]);
    for state in witness.states() {
        assert_eq!(dfa.run(state, witness.cycle()), Some(state));
    }
    let strings: Vec<_> = witness.strings().take(9).collect();
    let direction = if witness.is_rising() { Ordering::Less } else { Ordering::Greater };
    for pair in strings.windows(2) {
        assert_eq!(pair[0].0.iter().rev().cmp(pair[1].0.iter().rev()), direction);
        assert_eq!(dfa.run(dfa.source(), &pair[0].0), Some(pair[0].1));
        assert_ne!(pair[0].1, pair[1].1);
    }
}

#[test]
fn every_no_has_a_witness_and_every_yes_an_automaton() {
    let mut refuted = 0;
    for seed in 0..20_000 {
        let dfa = minimum(random::automaton(seed * 2));
        match check(&dfa, &Limits::new()).unwrap() {
            Some(witness) => {
                run_witness(&dfa, &witness);
                refuted += 1;
            }
            None => assert!(
                MinWheeler::new(&dfa).limits(Limits::new().with_max_states(100_000)).run().is_ok(),
                "seed {seed}"
            ),
        }
    }
    assert!(refuted > 1000, "only {refuted}");
}

/// A random DFA with two edges a state, over 20 letters. With a `cycle_len`, two cycles of that length
/// read one word, far from the source.
fn sparse(states: u32, cycle_len: u32, rng: &mut random::ChaCha8Rng) -> MinDfa {
    let word: Vec<u32> = (0..cycle_len).map(|_| rng.random_range(0..10)).collect();
    let mut builder = NfaBuilder::new();
    builder.add_states(states as usize);
    builder.add_source(0);
    let first_on_cycles = states - 2 * cycle_len;
    for state in 0..states {
        if state < first_on_cycles {
            builder.add_edge(state, rng.random_range(0..10), rng.random_range(0..states));
        } else {
            let place = (state - first_on_cycles) % cycle_len;
            builder.add_edge(state, word[place as usize], state - place + (place + 1) % cycle_len);
        }
        builder.add_edge(state, rng.random_range(10..20), rng.random_range(0..states));
        if rng.random() {
            builder.add_accepting(state);
        }
    }
    minimum(builder.finish(Alphabet::of_bytes(b'a'..b'a' + 20)))
}

/// These are large enough for the checker to leave most pairs out.
#[test]
fn no_cycle_of_a_sparse_dfa_is_missed() {
    let mut refuted = 0;
    for seed in 0..400 {
        let rng = &mut random::rng(seed);
        let cycle_len = if rng.random() { rng.random_range(1..20) } else { 0 };
        let dfa = sparse(rng.random_range(50..400), cycle_len, rng);
        if let Some(witness) = check(&dfa, &Limits::new()).unwrap() {
            run_witness(&dfa, &witness);
            refuted += 1;
        } else {
            let engine = MinWheeler::new(&dfa).limits(Limits::new().with_max_states(100_000));
            assert!(engine.run().is_ok(), "seed {seed}");
        }
    }
    assert!((100..300).contains(&refuted), "{refuted}");
}

#[test]
fn few_pairs_of_a_sparse_dfa_are_visited() {
    // Some 100 million of them overlap.
    let limits = Limits::new().with_max_states(500_000);
    let rng = &mut random::rng(1);
    assert_eq!(check(&sparse(20_000, 0, rng), &limits), Ok(None));
    let dfa = sparse(20_000, 50, rng);
    run_witness(&dfa, &check(&dfa, &limits).unwrap().unwrap());
}

#[test]
fn letters_that_act_alike_cost_no_more_pairs() {
    const COPIES: u32 = 8;
    let dfa = sparse(10_000, 0, &mut random::rng(1));
    let mut builder = NfaBuilder::new();
    builder.add_states(dfa.state_count() as usize);
    builder.add_source(dfa.source());
    for state in 0..dfa.state_count() as u32 {
        for edge in dfa.edges(state) {
            for copy in 0..COPIES {
                builder.add_edge(state, edge.letter * COPIES + copy, edge.target);
            }
        }
        if dfa.is_accepting(state) {
            builder.add_accepting(state);
        }
    }
    let dfa = minimum(builder.finish(Alphabet::of_bytes(0..20 * COPIES as u8)));
    assert_eq!(check(&dfa, &Limits::new().with_max_states(4_000_000)), Ok(None));
}

/// Two states loop on `e`, and a long cycle reads `e...ef`. So each `e` leaves one state fewer of them all.
#[test]
fn a_plain_no_does_not_wait_for_small_savings() {
    const LEN: u32 = 5000;
    let mut text = String::new();
    // The entries `b` and `i` make all their intervals overlap.
    for state in 0..LEN {
        let entered = LEN + state;
        text += &format!("{state} {entered} b\n{state} {entered} i\n");
        if state + 1 < LEN {
            text += &format!("{state} {} g\n", state + 1);
        }
    }
    let [one_loop, other_loop, first, last] = [LEN, LEN + 1, LEN + 2, 2 * LEN - 1];
    text.extend((first..last).map(|state| format!("{state} {} e\n", state + 1)));
    text += &format!("{last} {first} f\n{other_loop} {first} c\n");
    text += &format!("{one_loop} {one_loop} e\n{other_loop} {other_loop} e\n{one_loop}\n{last}\n");
    let dfa = minimum(formats::read_att(input(text)).unwrap());
    let limits = Limits::new().with_max_states(100_000);
    run_witness(&dfa, &check(&dfa, &limits).unwrap().unwrap());
}

#[test]
fn the_witnesses_of_the_known_cases_run() {
    for row in cases(include_str!("../../cases/small-dfas.tsv")) {
        let dfa = minimum(formats::read_edges(input(row[5].replace(';', "\n"))).unwrap());
        let witness = check(&dfa, &Limits::new()).unwrap();
        assert_eq!(witness.is_none(), row[0] == "yes", "{}", row[5]);
        witness.inspect(|witness| run_witness(&dfa, witness));
    }
}

#[test]
fn the_checker_obeys_the_limits() {
    let dfa = minimum(formats::regex("(a{50})*").unwrap());
    assert_eq!(check(&dfa, &Limits::new().with_max_states(5)), Err(LimitError::States(5)));
    assert_eq!(check(&dfa, &Limits::new().with_max_memory(100)), Err(LimitError::Memory(100)));
}

/// The automaton with one edge moved, relabelled, removed or added, or one state's acceptance flipped.
fn mutate(original: &Nfa, rng: &mut random::ChaCha8Rng) -> Nfa {
    let (states, letters) = (original.state_count() as u32, original.alphabet().len() as u32);
    let mut edges: Vec<_> = (0..states)
        .flat_map(|from| original.edges(from).map(move |edge| (from, edge.letter, edge.target)))
        .collect();
    let (chosen, mut flipped) = (rng.random_range(0..edges.len()), None);
    match rng.random_range(0..5) {
        0 => edges[chosen].2 = (edges[chosen].2 + [1, states - 1][rng.random_range(0..2)]) % states,
        1 => edges[chosen].1 = rng.random_range(0..letters),
        2 => drop(edges.remove(chosen)),
        3 => edges.push((rng.random_range(0..states), edges[chosen].1, edges[chosen].2)),
        _ => flipped = Some(rng.random_range(0..states)),
    }
    let mut builder = NfaBuilder::new();
    builder.add_states(states as usize);
    builder.add_source(0);
    edges.into_iter().for_each(|(from, letter, to)| builder.add_edge(from, letter, to));
    let accepting =
        (0..states).filter(|&state| original.is_accepting(state) != (flipped == Some(state)));
    accepting.for_each(|state| builder.add_accepting(state));
    builder.finish(original.alphabet().clone())
}

#[test]
fn every_mutation_is_rejected() {
    let (mut by_order, mut by_walk) = (0, 0);
    for seed in 0..1500 {
        let (dfa, rng) = (minimum(random::automaton(seed)), &mut random::rng(seed));
        if dfa.edge_count() == 0 || Plain::language_of(&dfa).wheeler(60).is_none() {
            continue;
        }
        let original = wheeler(&dfa).to_nfa().unwrap();
        for mutant in (0..12).map(|_| mutate(&original, rng)).filter(|mutant| *mutant != original) {
            match WheelerDfa::try_from(&mutant) {
                Ok(candidate) => {
                    assert!(verify(&dfa, &candidate).is_err(), "seed {seed}");
                    by_walk += 1;
                }
                Err(_) => by_order += 1,
            }
        }
    }
    assert!(by_order > 1000 && by_walk > 1000, "{by_order} and {by_walk}");
}

#[test]
fn a_flaw_names_its_property_and_state() {
    let flaw = |regex: &str, edges: &str| {
        let candidate = formats::read_edges(input(edges.replace(';', "\n"))).unwrap();
        verify(&minimum(formats::regex(regex).unwrap()), &WheelerDfa::try_from(&candidate).unwrap())
            .unwrap_err()
    };
    assert_eq!(flaw("a*", "3 3 0 3;0 a 1;1 a 2;2 a 2;0;1;2"), Flaw::Mergeable(1));
    assert_eq!(flaw("a|b*c", "2 1 0 1;0 a 1;1"), Flaw::MissingEdge { state: 0, label: "b".into() });
    assert_eq!(flaw("a", "3 2 0 1;0 a 1;1 b 2;1"), Flaw::ExtraEdge { state: 1, label: "b".into() });
    assert_eq!(flaw("aa?", "2 2 0 1;0 a 1;1 a 1;1"), Flaw::MixedClasses(1));
    assert_eq!(flaw("a", "2 1 0 0;0 a 1"), Flaw::Acceptance { state: 1, accepts: false });
    assert_eq!(flaw("a", "3 2 0 1;0 a 1;2 b 2;1"), Flaw::Unreachable(2));
}

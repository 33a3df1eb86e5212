use rand::Rng;
use wdfa_automaton::{Alphabet, LimitError, Limits, Nfa, NfaBuilder, formats};

use crate::support::oracle::Plain;
use crate::support::{minimum, random};

#[test]
fn minimising_agrees_with_the_naive_way() {
    for seed in 0..6000 {
        let nfa = random::automaton(seed);
        let (expected, dfa) = (Plain::language_of(&nfa), minimum(nfa.clone()));
        assert_eq!((dfa.state_count(), dfa.edge_count()), expected.sizes(), "seed {seed}");
        assert_eq!(Plain::language_of(&dfa), expected, "seed {seed}");
        assert_eq!(Plain::language_of(&nfa.trim()), expected, "seed {seed}");
        let forwards = (0..dfa.state_count() as u32)
            .all(|state| dfa.edges(state).all(|edge| edge.target > state));
        assert_eq!((dfa.source(), dfa.is_acyclic()), (0, forwards), "seed {seed}");
    }
}

#[test]
fn states_that_only_a_long_word_tells_apart_are_kept_apart() {
    for seed in 0..150 {
        // A ring that repeats one stretch of letters, with a few shortcuts and accepting states.
        let rng = &mut random::rng(seed);
        let period = rng.random_range(1..90);
        let states = period * rng.random_range(1..4);
        let mut builder = NfaBuilder::new();
        builder.add_states(states as usize);
        builder.add_source(0);
        let shortcut = rng.random_range(0..period);
        for state in 0..states {
            builder.add_edge(state, 0, (state + 1) % states);
            if state % period == shortcut && rng.random_bool(0.8) {
                builder.add_edge(state, 1, state - shortcut);
            }
            if state % period == 0 {
                builder.add_accepting(state);
            }
        }
        let nfa = builder.finish(Alphabet::of_bytes(*b"ab"));
        let expected = Plain::language_of(&nfa);
        let dfa = minimum(nfa);
        assert_eq!((dfa.state_count(), dfa.edge_count()), expected.sizes(), "seed {seed}");
        assert_eq!(Plain::language_of(&dfa), expected, "seed {seed}");
    }
}

#[test]
fn reversing_turns_every_edge_around() {
    for nfa in (0..2000).map(random::automaton) {
        let mut builder = NfaBuilder::new();
        builder.add_states(nfa.state_count() as usize);
        for state in 0..nfa.state_count() as u32 {
            nfa.edges(state).for_each(|edge| builder.add_edge(edge.target, edge.letter, state));
        }
        nfa.sources().iter().for_each(|&state| builder.add_accepting(state));
        nfa.accepting_states().for_each(|state| builder.add_source(state));
        let reversed = nfa.clone().reverse();
        assert_eq!(
            Plain::language_of(&reversed),
            Plain::language_of(&builder.finish(nfa.alphabet().clone()))
        );
        assert!(reversed.is_reversed() && reversed.reverse() == nfa);
    }
}

#[test]
fn reordering_the_alphabet_keeps_the_language() {
    for nfa in (0..300).map(random::automaton) {
        let order: Vec<String> = nfa.alphabet().labels().iter().rev().map(u32::to_string).collect();
        let reordered = nfa.clone().order_alphabet(order.join(",").as_bytes()).unwrap();
        assert!(reordered.alphabet().labels().iter().rev().eq(nfa.alphabet().labels()));
        assert_eq!(Plain::language_of(&reordered), Plain::language_of(&nfa));
    }
}

#[test]
fn a_long_path_of_junctions_needs_no_stack() {
    const LEN: u32 = 200_000;
    let ladder = |is_cyclic: bool| -> Nfa {
        let mut builder = NfaBuilder::new();
        builder.add_path(std::iter::repeat_n(0, LEN as usize));
        (0..LEN).for_each(|state| builder.add_edge(state, 1, state + 1));
        builder.add_edge(LEN * u32::from(is_cyclic), 2, u32::from(!is_cyclic));
        builder.add_source(0);
        builder.add_accepting(LEN);
        builder.finish(Alphabet::of_bytes(*b"abc"))
    };
    let work = move || {
        for is_cyclic in [false, true] {
            let dfa = minimum(ladder(is_cyclic));
            assert_eq!(dfa.state_count(), u64::from(LEN) + 1);
            // With the cycle, all the intervals overlap, and the pairs are too many to visit.
            let verdict = wdfa_check::check(&dfa, &Limits::new().with_max_states(500_000));
            assert_eq!(
                verdict,
                if is_cyclic { Err(LimitError::States(500_000)) } else { Ok(None) }
            );
        }
    };
    std::thread::Builder::new().stack_size(1 << 18).spawn(work).unwrap().join().unwrap();
}

#[test]
fn determinising_obeys_the_limits() {
    let nfa = formats::regex("[ab]*a[ab]{40}").unwrap();
    let stop = |limits: Limits| nfa.clone().determinize(&limits).unwrap_err();
    assert_eq!(stop(Limits::new().with_max_states(500)), LimitError::States(500));
    assert_eq!(stop(Limits::new().with_max_memory(1 << 20)), LimitError::Memory(1 << 20));
}

#[test]
fn a_letter_outside_the_alphabet_is_found_by_the_builder() {
    use wdfa_automaton::{Alphabet, NfaBuilder};
    // An edge to the next state, another edge, and a path are each stored in their own way.
    type Mistake = fn(&mut NfaBuilder);
    let mistakes: [(Mistake, u32); 4] = [
        (|builder| builder.add_edge(0, 97, 1), 97),
        (|builder| builder.add_edge(1, 2, 0), 2),
        (|builder| _ = builder.add_path([0, 2]), 2),
        (|builder| _ = builder.add_path([255]), 255),
    ];
    for (mistake, letter) in mistakes {
        let mut builder = NfaBuilder::new();
        builder.add_states(2);
        mistake(&mut builder);
        let error = builder.clone().try_finish(Alphabet::of_bytes(*b"ab")).unwrap_err();
        assert_eq!((error.letter, error.alphabet_len), (letter, 2));
        let nfa = builder.try_finish(Alphabet::of_bytes(0..=255)).unwrap();
        let mut edges = (0..nfa.state_count() as u32).flat_map(|state| nfa.edges(state));
        assert!(edges.any(|edge| edge.letter == letter));
    }
}

/// Without simplifying, the subsets of each of these pass the limit on memory many times over.
#[test]
fn many_keywords_and_long_chains_of_empty_moves() {
    use wdfa_automaton::{Alphabet, EPSILON, NfaBuilder};

    let limits = wdfa_automaton::Limits::new().with_max_memory(12 << 20);
    let minimum = |nfa: wdfa_automaton::Nfa| nfa.determinize(&limits).unwrap().minimize();
    let rng = &mut random::rng(0);
    let keywords: Vec<String> = (0..3000).map(|_| random::bases(rng, 9, "ACGT")).collect();
    let letters = |word: &str| -> Vec<u32> {
        word.chars().map(|base| "ACGT".find(base).unwrap() as u32).collect()
    };
    let mut builder = NfaBuilder::new();
    let source = builder.add_states(1);
    builder.add_source(source);
    (0..4).for_each(|letter| builder.add_edge(source, letter, source));
    for keyword in &keywords {
        let first = builder.add_path(letters(keyword).into_iter().map(|letter| letter as u8));
        builder.add_edge(source, EPSILON, first);
        builder.add_accepting(first + 9);
    }
    let dfa = minimum(builder.finish(Alphabet::of_bytes(*b"ACGT")));
    for number in 0..3000 {
        let text = random::bases(rng, 12, "ACGT") + &keywords[number][..9 - number % 2];
        let expected = keywords.iter().any(|keyword| text.ends_with(keyword));
        assert_eq!(dfa.is_accepting(dfa.run(0, &letters(&text)).unwrap()), expected);
    }

    // Each of 20,000 words, `a` or `ab`, is optional.
    for word_len in [1, 2] {
        let len = 20_000 * word_len;
        let mut builder = NfaBuilder::new();
        let source = builder.add_path((0..len).map(|place| (place % word_len) as u8));
        for state in (source..len).step_by(word_len as usize) {
            builder.add_edge(state, EPSILON, state + word_len);
        }
        builder.add_source(source);
        builder.add_accepting(len);
        let dfa = minimum(builder.finish(Alphabet::of_bytes(*b"ab")));
        assert_eq!(
            (dfa.state_count(), dfa.accepting_states().count()),
            (u64::from(len) + 1, 20_001)
        );
    }
}

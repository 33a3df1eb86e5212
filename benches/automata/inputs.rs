//! Seeded, simulated automata.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wdfa_automaton::{Alphabet, Limits, MinDfa, Nfa, NfaBuilder, Spelling};

pub fn minimum(nfa: Nfa) -> MinDfa {
    nfa.determinize(&Limits::new()).expect("there is no limit").minimize()
}

/// A random Wheeler DFA, full of cycles, with `edges` edges and 3 edges a state.
pub fn cyclic_wheeler(edges: u32, letters: u32) -> Nfa {
    let (rng, states) = (&mut ChaCha8Rng::seed_from_u64(3), edges / 3);
    let mut pairs: Vec<(u32, u32)> = Vec::new();
    // Each state takes two to four letters, a stride apart.
    for state in 0..states {
        let first = rng.random_range(0..letters);
        let mut own: Vec<u32> =
            (0..4).map(|turn| (first + turn * (letters / 4)) % letters).collect();
        own.shuffle(rng);
        pairs.extend(own[..2 + state as usize % 3].iter().map(|&letter| (letter, state)));
    }
    pairs.sort_unstable();
    // Edges sorted by letter and origin go to targets in order. Each letter starts a new target.
    let mut opens: Vec<bool> =
        (0..pairs.len()).map(|edge| edge == 0 || pairs[edge - 1].0 != pairs[edge].0).collect();
    let mut others: Vec<usize> = (0..pairs.len()).filter(|&edge| !opens[edge]).collect();
    let missing = states as usize - 1 - (pairs.len() - others.len());
    others.partial_shuffle(rng, missing).0.iter().for_each(|&edge| opens[edge] = true);

    let (mut builder, mut target) = (NfaBuilder::new(), 0);
    builder.add_states(states as usize);
    builder.add_source(0);
    for (&(letter, origin), opens) in pairs.iter().zip(opens) {
        target += u32::from(opens);
        builder.add_edge(origin, letter, target);
    }
    (0..states).filter(|_| rng.random()).for_each(|state| builder.add_accepting(state));
    builder.finish(numbers(letters))
}

/// A random complete DFA over two letters, with each state made four times over. The edges choose
/// among the copies at random, and one state in a thousand accepts.
pub fn fourfold(edges: u32) -> Nfa {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    let classes = edges / 8;
    let mut builder = NfaBuilder::new();
    builder.add_states(4 * classes as usize);
    builder.add_source(0);
    for class in 0..classes {
        let copies = (0..4).map(|copy| copy * classes + class);
        for letter in 0..2 {
            let target = rng.random_range(0..classes);
            for state in copies.clone() {
                builder.add_edge(state, letter, rng.random_range(0..4) * classes + target);
            }
        }
        if rng.random_ratio(1, 1000) {
            copies.for_each(|state| builder.add_accepting(state));
        }
    }
    builder.finish(numbers(2))
}

/// One cycle over one letter, with one accepting state: the worst case for refining in passes.
pub fn one_cycle(edges: u32) -> Nfa {
    let mut builder = NfaBuilder::new();
    let first = builder.add_path(std::iter::repeat_n(0, edges as usize - 1));
    builder.add_edge(edges - 1, 0, first);
    builder.add_source(first);
    builder.add_accepting(first);
    builder.finish(numbers(1))
}

fn numbers(letters: u32) -> Alphabet {
    Alphabet::new(Spelling::Numbers, (1..=letters).collect()).expect("the numbers are distinct")
}

/// A cyclic DFA of small width: a random Wheeler DFA with one edge in a hundred bent three states
/// on, so that intervals overlap. A bend could close a cycle of pairs, so the benchmark asserts the
/// verdict.
///
/// Without `is_wheeler`, a last letter leads to a counter modulo 2, which the checker reaches last.
pub fn narrow(states: u32, is_wheeler: bool) -> Nfa {
    let sorted = cyclic_wheeler(states * 3, 4);
    let (mut builder, rng) = (NfaBuilder::new(), &mut ChaCha8Rng::seed_from_u64(4));
    builder.add_states(states as usize + 2);
    builder.add_source(0);
    sorted.accepting_states().for_each(|state| builder.add_accepting(state));
    let last_of_letter = |letter| {
        (0..states).rev().flat_map(|state| sorted.edges(state)).find(|edge| edge.letter == letter)
    };
    let ends = [0, 1, 2, 3].map(|letter| last_of_letter(letter).map_or(0, |edge| edge.target));
    for state in 0..states {
        for edge in sorted.edges(state) {
            let bent = (edge.target + 3).min(ends[edge.letter as usize]);
            builder.add_edge(
                state,
                edge.letter,
                if rng.random_ratio(1, 100) { bent } else { edge.target },
            );
        }
    }
    if !is_wheeler {
        [(0, states), (states, states + 1), (states + 1, states)]
            .into_iter()
            .for_each(|(from, to)| builder.add_edge(from, 4, to));
        builder.add_accepting(states);
    }
    builder.finish(numbers(5))
}

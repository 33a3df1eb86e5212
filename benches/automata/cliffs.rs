//! Inputs on which a plain method is quadratic, each at n and at 10 n. All are simulated.

use criterion::{BatchSize, Criterion, SamplingMode};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wdfa_automaton::{Alphabet, EPSILON, Nfa, NfaBuilder};
use wdfa_build::{Builder, Check, Error, Languages};

use crate::inputs::minimum;

const LETTERS: u32 = 26;
const KEYWORD_LEN: usize = 8;
const CYCLE_LEN: usize = 50;

fn finish(builder: NfaBuilder) -> Nfa {
    builder.finish(Alphabet::of_bytes(b'a'..=b'z'))
}

/// A random DFA with two edges a state. Nearly all its intervals overlap, but its language is Wheeler.
fn sparse(states: u32) -> NfaBuilder {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut builder = NfaBuilder::new();
    builder.add_states(states as usize);
    builder.add_source(0);
    for state in 0..states {
        for letter in sample(rng, LETTERS as usize, 2) {
            builder.add_edge(state, letter as u32, rng.random_range(0..states));
        }
        if rng.random() {
            builder.add_accepting(state);
        }
    }
    builder
}

/// The same with two long cycles that read one word, so that its language is not Wheeler.
fn sparse_with_cycles(states: u32) -> NfaBuilder {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let word: Vec<u32> = (0..CYCLE_LEN).map(|_| rng.random_range(0..LETTERS)).collect();
    let mut builder = sparse(states);
    let plain = finish(builder.clone());
    // Each cycle goes through states that lack its next letter, and so the automaton stays a DFA.
    let mut candidates =
        sample(rng, states as usize, 4 * CYCLE_LEN).into_iter().map(|own| own as u32);
    for _ in 0..2 {
        let state_without = |&letter: &u32| {
            let lacks = |&state: &u32| plain.edges(state).all(|edge| edge.letter != letter);
            candidates.find(lacks).expect("most states lack it")
        };
        let cycle: Vec<u32> = word.iter().map(state_without).collect();
        for (place, &letter) in word.iter().enumerate() {
            builder.add_edge(cycle[place], letter, cycle[(place + 1) % CYCLE_LEN]);
        }
    }
    builder
}

fn is_wheeler(languages: &Languages) -> bool {
    Check::new(&languages.all()[0]).language().expect("there is no limit").witness.is_none()
}

fn can_be_built(languages: &Languages) -> bool {
    match Builder::new(languages.clone()).build() {
        Ok(_) => true,
        Err(Error::NotWheeler(_)) => false,
        Err(error) => panic!("{error}"),
    }
}

/// Any text, and then one of many keywords.
fn keywords(count: u32) -> Nfa {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut builder = NfaBuilder::new();
    let source = builder.add_states(1);
    builder.add_source(source);
    (0..LETTERS).for_each(|letter| builder.add_edge(source, letter, source));
    for _ in 0..count {
        let first = builder.add_path((1..KEYWORD_LEN).map(|_| rng.random_range(0..LETTERS as u8)));
        builder.add_edge(source, rng.random_range(0..LETTERS), first);
        builder.add_accepting(first + KEYWORD_LEN as u32 - 1);
    }
    finish(builder)
}

/// A word in which every letter is optional.
fn empty_moves(len: u32) -> Nfa {
    let mut builder = NfaBuilder::new();
    let source = builder.add_path((0..len).map(|place| (place % 3) as u8));
    (source..len).for_each(|state| builder.add_edge(state, EPSILON, state + 1));
    builder.add_source(source);
    builder.add_accepting(len);
    finish(builder)
}

pub fn run(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cliff");
    group.sampling_mode(SamplingMode::Flat);
    for (kind, verdict) in [("Wheeler", true), ("not Wheeler", false)] {
        for states in [10_000, 100_000] {
            let builder = if verdict { sparse(states) } else { sparse_with_cycles(states) };
            let languages = Languages::from(finish(builder));
            group.bench_function(format!("check a sparse DFA, {kind}/{states}"), |bencher| {
                bencher.iter(|| assert_eq!(is_wheeler(&languages), verdict));
            });
            group.bench_function(format!("build a sparse DFA, {kind}/{states}"), |bencher| {
                bencher.iter(|| assert_eq!(can_be_built(&languages), verdict));
            });
        }
    }
    type Make = fn(u32) -> Nfa;
    let kinds: [(&str, Make, u32); 2] =
        [("keywords", keywords, 1250), ("empty moves", empty_moves, 100_000)];
    for (kind, make, smaller) in kinds {
        for size in [smaller, 10 * smaller] {
            let nfa = make(size);
            group.bench_function(format!("{kind}/{size}"), |bencher| {
                bencher.iter_batched(|| nfa.clone(), minimum, BatchSize::PerIteration);
            });
        }
    }
}

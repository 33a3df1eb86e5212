//! Automata that are built to a depth, against simulating their minimum DFA. The tests of places
//! and alignments at a depth are beside those without one.

use std::collections::BTreeSet;
use std::num::NonZeroU32;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_automaton::{
    Alphabet, Archive, Letter, Limits, MinDfa, NfaBuilder, OpenState, Reach, Record, Spelling,
    State, WheelerDfa, formats,
};
use wdfa_check::{Flaw, verify, verify_index};
use wdfa_index::{Index, Sampler};
use wdfa_min::{Engine, Error, MinWheeler};
use wdfa_seq::Shape;

use crate::support::depth::{meets_open_state, shallow};
use crate::support::oracle::Plain;
use crate::support::random::{self, ChaCha8Rng};
use crate::support::{Context, input, minimum, wheeler};

fn file_of(record: Record) -> Vec<u8> {
    let mut file = Vec::new();
    Archive::new(vec![record]).write(&mut file).unwrap();
    file
}

fn bytes(automaton: &WheelerDfa) -> Vec<u8> {
    file_of(Record::new("", automaton.clone()))
}

fn build(dfa: &MinDfa, engine: Engine, depth: NonZeroU32) -> WheelerDfa {
    MinWheeler::new(dfa).engine(engine).depth(depth).run().unwrap().into_automaton()
}

/// A DFA with many cycles, so that its language is seldom Wheeler. Its letters are a few of an
/// alphabet whose size takes the tuned engine through each of its kinds of marks.
fn tangled_dfa(seed: u64) -> MinDfa {
    let rng = &mut random::rng(seed);
    let states = rng.random_range(2..30);
    let letters = [2, 3, 4, 5, 9, 40, 200, 300][rng.random_range(0..8)];
    let used: BTreeSet<Letter> = (0..6).map(|_| rng.random_range(0..letters)).collect();
    let edge_chance = rng.random_range(0.3..0.9);
    let mut builder = NfaBuilder::new();
    builder.add_states(states as usize);
    for state in 0..states {
        for &letter in &used {
            if rng.random_bool(edge_chance) {
                let is_in_chain = rng.random_bool(0.5);
                let target = if is_in_chain { state + 1 } else { rng.random_range(0..states) };
                builder.add_edge(state, letter, target % states);
            }
        }
    }
    // Some have a chain before their cycles, so that the source is no junction.
    let chain_len = rng.random_range(0..4);
    let first_of_chain = builder.add_states(chain_len as usize);
    let mut source = 0;
    for state in (first_of_chain..first_of_chain + chain_len).rev() {
        builder.add_edge(state, *used.first().unwrap(), source);
        source = state;
    }
    builder.add_source(source);
    builder.add_accepting(0);
    builder.add_accepting(rng.random_range(0..states));
    minimum(builder.finish(Alphabet::new(Spelling::Numbers, (1..=letters).collect()).unwrap()))
}

fn any_dfa(seed: u64) -> MinDfa {
    if seed % 5 < 2 { minimum(random::automaton(seed)) } else { tangled_dfa(seed) }
}

/// The letters of a walk from any class. Now and then one of them is changed.
fn random_pattern(dfa: &MinDfa, rng: &mut ChaCha8Rng) -> Vec<Letter> {
    let mut class = rng.random_range(0..dfa.state_count() as State);
    let mut letters = Vec::new();
    for _ in 0..rng.random_range(0..20) {
        let edges: Vec<_> = dfa.edges(class).collect();
        let Some(edge) = edges.choose(rng) else { break };
        letters.push(edge.letter);
        class = edge.target;
    }
    if !letters.is_empty() && rng.random_bool(0.3) {
        let changed = rng.random_range(0..letters.len());
        letters[changed] = *letters.choose(rng).unwrap();
    }
    letters
}

fn classes_after(dfa: &MinDfa, letters: &[Letter]) -> BTreeSet<State> {
    (0..dfa.state_count() as State).filter_map(|class| dfa.run(class, letters)).collect()
}

/// Each state's class, from following the same letters in both automata.
fn class_of_each_state(dfa: &MinDfa, automaton: &WheelerDfa) -> Vec<State> {
    let mut classes = vec![None; automaton.state_count() as usize];
    let mut unvisited = vec![(0, dfa.source())];
    while let Some((state, class)) = unvisited.pop() {
        if classes[state as usize].replace(class).is_none() {
            for (letter, target) in automaton.outgoing(automaton.span(state)) {
                unvisited.push((automaton.states(target).start, dfa.next(class, letter).unwrap()));
            }
        }
    }
    classes.into_iter().map(Option::unwrap).collect()
}

#[test]
fn a_pattern_reaches_the_classes_that_it_does_in_the_minimum_dfa() {
    let mut met_where_not_wheeler = 0;
    for seed in 0..1000 {
        let _context = Context(format!("seed {seed}"));
        let (dfa, rng) = (any_dfa(seed), &mut random::rng(seed));
        let is_wheeler = wdfa_check::check(&dfa, &Limits::new()).unwrap().is_none();
        for engine in [Engine::Auto, Engine::General] {
            let automaton = build(&dfa, engine, shallow(seed));
            assert_eq!(verify_index(&dfa, &automaton), Ok(()));
            assert!(is_wheeler || automaton.depth() == Some(shallow(seed)));
            let classes = class_of_each_state(&dfa, &automaton);
            for _ in 0..20 {
                let letters = random_pattern(&dfa, rng);
                let classes_from = |mut reach: Reach| -> BTreeSet<State> {
                    letters.iter().for_each(|&letter| reach.follow(&automaton, letter));
                    let states = reach.spans().flat_map(|span| automaton.states(span));
                    states.map(|state| classes[state as usize]).collect()
                };
                let from_anywhere = classes_from(Reach::from_anywhere(&automaton));
                assert_eq!(from_anywhere, classes_after(&dfa, &letters), "{letters:?}");
                let from_source = classes_from(Reach::from_source(&automaton));
                assert!(from_source.into_iter().eq(dfa.run(dfa.source(), &letters)));
                let is_met = !is_wheeler && meets_open_state(&automaton, &letters);
                met_where_not_wheeler += u32::from(is_met);
            }
        }
    }
    assert!(met_where_not_wheeler > 5000, "{met_where_not_wheeler}");
}

/// The engine, the depth and the sample rate depend on the seed.
fn index_at_depth(dfa: &MinDfa, seed: u64) -> Index {
    let rate = NonZeroU32::new([1, 2, 7, 32][seed as usize % 4]).unwrap();
    let sampler = Sampler::of_classes(dfa, rate);
    let engine = [Engine::Auto, Engine::Auto, Engine::General][seed as usize % 3];
    let run = MinWheeler::new(dfa).engine(engine).depth(shallow(seed));
    let mut built = run.sample(sampler.classes()).run().unwrap();
    let mut record = Record::new("", built.automaton().clone());
    sampler.attach(built.take_sample().unwrap(), &mut record);
    Index::new(Archive::read(input(file_of(record))).unwrap()).unwrap()
}

#[test]
fn an_index_finds_and_locates_in_a_language_that_is_not_wheeler() {
    let mut met = 0;
    for seed in 0..400 {
        let _context = Context(format!("seed {seed}"));
        let (dfa, rng) = (tangled_dfa(seed), &mut random::rng(seed));
        let index = index_at_depth(&dfa, seed);
        let contig = &index.contigs()[0];
        for _ in 0..20 {
            let letters = random_pattern(&dfa, rng);
            if letters.is_empty() {
                continue;
            }
            let label = |&letter: &Letter| dfa.alphabet().labels()[letter as usize].to_string();
            let text = letters.iter().map(label).collect::<Vec<_>>().join(",");
            let expected = classes_after(&dfa, &letters);
            assert_eq!(contig.find(text.as_bytes()).is_empty(), expected.is_empty(), "{text}");
            let is_word = dfa.run(dfa.source(), &letters).is_some_and(|end| dfa.is_accepting(end));
            assert_eq!(contig.accepts(text.as_bytes()), is_word, "{text}");
            let hits = index.search().locate(&text).unwrap();
            let located = hits.iter().map(|hit| hit.state().unwrap() as State);
            assert!(located.eq(expected), "{text}");
            met += u32::from(meets_open_state(contig.automaton(), &letters));
        }
    }
    assert!(met > 2000, "{met}");
}

#[test]
#[allow(deprecated, reason = "`Contig::locate` must keep working")]
fn matches_tell_when_one_range_cannot_hold_them() {
    let (mut whole, mut partial) = (0, 0);
    for seed in 0..200 {
        let (dfa, rng) = (tangled_dfa(seed), &mut random::rng(seed));
        let index = index_at_depth(&dfa, seed);
        let contig = &index.contigs()[0];
        let letters = random_pattern(&dfa, rng);
        let mut matches = contig.find(b"");
        for len in 1..=letters.len() {
            matches = contig.extend(matches, letters[len - 1]);
            let located = contig.locate(matches, usize::MAX);
            if matches.is_whole() {
                let classes = located.unwrap().into_iter().map(|class| class as State);
                assert!(classes.eq(classes_after(&dfa, &letters[..len])), "seed {seed}");
                whole += u32::from(meets_open_state(contig.automaton(), &letters[..len]));
            } else {
                assert!(matches!(located, Err(wdfa_index::Error::PartialMatches)), "seed {seed}");
                partial += 1;
            }
        }
    }
    assert!(whole > 30 && partial > 30, "{whole} and {partial}");
}

#[test]
fn open_states_keep_the_language() {
    for seed in 0..300 {
        let dfa = any_dfa(seed);
        let automaton = build(&dfa, Engine::Auto, shallow(seed));
        let language = Plain::language_of(&automaton.to_nfa().unwrap());
        assert_eq!(language, Plain::language_of(&dfa), "seed {seed}");
    }
}

#[test]
fn the_size_of_the_leaves_changes_no_byte() {
    for seed in 0..500 {
        let dfa = any_dfa(seed);
        let expected = bytes(&build(&dfa, Engine::Auto, shallow(seed)));
        for shape in [Shape::new(2, 4, 1), Shape::new(5, 4, 4)] {
            let built = MinWheeler::new(&dfa).shape(shape).depth(shallow(seed)).run().unwrap();
            assert!(bytes(built.automaton()) == expected, "seed {seed}, {shape:?}");
        }
    }
}

#[test]
fn with_no_open_state_the_result_is_the_minimum() {
    let (mut closed, mut open) = (0, 0);
    for seed in 0..1500 {
        let dfa = minimum(random::automaton(seed));
        for engine in [Engine::Auto, Engine::General] {
            let automaton = build(&dfa, engine, shallow(seed));
            match automaton.open_states().len() {
                0 => {
                    assert!(bytes(&automaton) == bytes(&wheeler(&dfa)), "seed {seed}");
                    closed += 1;
                }
                count => {
                    assert_eq!(verify(&dfa, &automaton), Err(Flaw::Open(count as u64)));
                    open += 1;
                }
            }
        }
    }
    assert!(closed > 500 && open > 200, "{closed} and {open}");
}

#[test]
fn a_long_branch_does_not_use_up_the_depth() {
    let rng = &mut random::rng(1);
    let [start, end] = [0; 2].map(|_| random::bases(rng, 2000, "ACGT"));
    // The shorter insertions are too short for the seed.
    for len in [40, 60, 1000] {
        let words =
            [format!("{start}{end}"), start.clone() + &random::bases(rng, len, "ACGT") + &end];
        let dfa = minimum(formats::words(words.iter().map(String::as_bytes)));
        for engine in [Engine::Tuned, Engine::General] {
            let automaton = build(&dfa, engine, NonZeroU32::new(20).unwrap());
            assert!(bytes(&automaton) == bytes(&wheeler(&dfa)), "{len}");
        }
    }
}

/// The greatest depth that is true of an automaton, from each state's distance to an open one.
fn true_depth(dfa: &MinDfa, automaton: &WheelerDfa) -> u32 {
    let mut distances = vec![u32::MAX; automaton.state_count() as usize];
    let mut level: Vec<u64> = automaton.open_states().map(|open| open.state).collect();
    for distance in 0.. {
        level.retain(|&state| distances[state as usize] == u32::MAX);
        if level.is_empty() {
            break;
        }
        level.iter().for_each(|&state| distances[state as usize] = distance);
        let incoming = level.iter().flat_map(|&state| automaton.incoming(state));
        level = BTreeSet::from_iter(incoming.map(|(_, origin)| origin)).into_iter().collect();
    }
    let mut deepest_by_class = vec![0; dfa.state_count() as usize];
    for (class, distance) in class_of_each_state(dfa, automaton).into_iter().zip(distances) {
        deepest_by_class[class as usize] = distance.max(deepest_by_class[class as usize]);
    }
    deepest_by_class.into_iter().min().unwrap()
}

#[test]
fn the_certificate_refuses_a_depth_that_is_overstated() {
    let mut refused = 0;
    for seed in 0..600 {
        let dfa = any_dfa(seed);
        let automaton = build(&dfa, Engine::Auto, shallow(seed));
        let open: Vec<OpenState> = automaton.open_states().collect();
        let depth = true_depth(&dfa, &automaton);
        if depth == u32::MAX {
            continue;
        }
        let verdict_at = |stated: u32| {
            let stated = NonZeroU32::new(stated).unwrap();
            verify_index(&dfa, &automaton.clone().with_open_states(&open, stated).unwrap())
        };
        assert_eq!(verdict_at(depth), Ok(()), "seed {seed}");
        for too_deep in [depth + 1, u32::MAX] {
            let verdict = verdict_at(too_deep);
            let is_refused = matches!(verdict, Err(Flaw::Depth { actual, .. }) if actual == depth);
            assert!(is_refused, "seed {seed}: {verdict:?}");
        }
        refused += 1;
    }
    assert!(refused > 250, "{refused}");
}

#[test]
fn the_certificate_refuses_a_wrong_stand_in_and_an_unlisted_open_state() {
    let mut refused = 0;
    for seed in 0..300 {
        let (dfa, depth) = (tangled_dfa(seed), shallow(seed));
        let automaton = build(&dfa, Engine::Auto, depth);
        let mut open: Vec<OpenState> = automaton.open_states().collect();
        let classes = class_of_each_state(&dfa, &automaton);
        if open.len() < 2 || classes[open[0].state as usize] == dfa.source() {
            continue;
        }
        let verdict_with = |open: &[OpenState]| {
            verify_index(&dfa, &automaton.clone().with_open_states(open, depth).unwrap())
        };
        assert!(matches!(verdict_with(&open[1..]), Err(Flaw::MissingEdge { .. })), "seed {seed}");
        open[0].stand_in = 0;
        assert!(matches!(verdict_with(&open), Err(Flaw::StandIn { .. })), "seed {seed}");
        refused += 1;
    }
    assert!(refused > 150, "{refused}");
}

#[test]
fn a_limit_names_the_greatest_depth_that_fits() {
    let mut named = 0;
    for seed in 0..200 {
        let dfa = tangled_dfa(seed);
        for engine in [Engine::Auto, Engine::General] {
            let run = |depth: NonZeroU32| {
                let limits = Limits::new().with_max_states(400);
                MinWheeler::new(&dfa).engine(engine).depth(depth).limits(limits).run()
            };
            let Err(Error::Stopped(stopped)) = run(NonZeroU32::MAX) else { continue };
            let Some(depth) = stopped.fitting_depth() else {
                assert!(run(NonZeroU32::MIN).is_err(), "seed {seed}");
                continue;
            };
            assert!(run(depth).is_ok() && run(depth.saturating_add(1)).is_err(), "seed {seed}");
            named += 1;
        }
    }
    assert!(named > 200, "{named}");
}

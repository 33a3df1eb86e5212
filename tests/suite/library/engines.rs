use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::Rng;
use wdfa_automaton::{
    Alphabet, Archive, LimitError, Limits, MinDfa, NfaBuilder, Record, Spelling, WheelerDfa,
    formats,
};
use wdfa_min::{Engine, Error, MinWheeler, Phase};
use wdfa_seq::Shape;

use crate::support::oracle::Plain;
use crate::support::{minimum, random, wheeler};

fn bytes(automaton: WheelerDfa) -> Vec<u8> {
    let mut file = Vec::new();
    Archive::new(vec![Record::new("", automaton)]).write(&mut file).unwrap();
    file
}

/// Checks both engines against the oracle, and tells whether it had an answer.
fn agrees_with_oracle(dfa: &MinDfa, max_states: usize, seed: u64) -> bool {
    let expected = Plain::language_of(dfa).wheeler(max_states);
    let run = |engine, shape| {
        let limits = Limits::new().with_max_states(max_states as u64);
        MinWheeler::new(dfa)
            .engine(engine)
            .shape(shape)
            .limits(limits)
            .run()
            .ok()
            .map(|built| built.into_automaton())
    };
    let general = run(Engine::General, Shape::default());
    assert_eq!(
        general.as_ref().map(|found| Plain::copy_of(&found.to_nfa().unwrap())),
        expected,
        "seed {seed}"
    );
    if let Some(found) = &general {
        assert_eq!(wdfa_check::verify(dfa, found), Ok(()), "seed {seed}");
    }
    let general = general.map(bytes);
    for shape in [Shape::new(2, 4, 1), Shape::new(5, 4, 4), Shape::default()] {
        assert!(run(Engine::Auto, shape).map(bytes) == general, "seed {seed}, {shape:?}");
    }
    expected.is_some()
}

#[test]
fn both_engines_give_the_oracles_automaton() {
    let mut cyclic_and_wheeler = 0;
    for seed in 0..3000 {
        let dfa = minimum(random::automaton(seed));
        cyclic_and_wheeler += u32::from(agrees_with_oracle(&dfa, 150, seed) && !dfa.is_acyclic());
    }
    assert!(cyclic_and_wheeler > 100, "only {cyclic_and_wheeler}");
}

#[test]
fn long_branches_are_seeded_correctly() {
    for seed in 0..25 {
        let rng = &mut random::rng(seed);
        let mut words = vec![random::bases(rng, 300, "AC")];
        for _ in 0..6 {
            let [start, end] = [0; 2].map(|_| words[rng.random_range(0..words.len())].clone());
            let (kept, fresh, shared) =
                (rng.random_range(0..90), rng.random_range(60..200), rng.random_range(0..60));
            let kept = kept.min(start.len());
            words.push(format!(
                "{}{}{}",
                &start[..kept],
                random::bases(rng, fresh, "ACG"),
                &end[end.len() - shared..]
            ));
        }
        assert!(agrees_with_oracle(
            &minimum(formats::words(words.iter().map(String::as_bytes))),
            5000,
            seed
        ));
    }
}

#[test]
fn wide_classes_and_many_letters_give_one_result_on_any_threads() {
    for letters in ["ACGT", "ACDEFGHIKLMNPQRSTVWY"] {
        let rng = &mut random::rng(5);
        let words: Vec<String> =
            (0..3000).map(|index| random::bases(rng, 20 + index % 70, letters)).collect();
        let dfa = minimum(formats::words(words.iter().map(String::as_bytes)));
        assert!(dfa.state_count() > 1 << 16);
        let general = MinWheeler::new(&dfa).engine(Engine::General).run().unwrap().into_automaton();
        assert_eq!(wdfa_check::verify(&dfa, &general), Ok(()));
        for threads in [1, 5] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(bytes(pool.install(|| wheeler(&dfa))) == bytes(general.clone()));
        }
    }
}

#[test]
fn rounds_serve_any_alphabet_up_to_256_letters() {
    let mut built = 0;
    for seed in 0..60 {
        let rng = &mut random::rng(seed);
        let letters = [33, 64, 65, 128, 255, 256][seed as usize % 6];
        // Each layer leads to the next by a set of any size, which often has the last letter.
        let mut builder = NfaBuilder::new();
        let layers = rng.random_range(2..6);
        builder.add_states(3 * layers as usize);
        for state in 0..3 * (layers - 1) {
            let set_size = [1, 2, 3, 4, 9, letters][rng.random_range(0..6)];
            let mut set: Vec<u32> = (0..set_size).map(|_| rng.random_range(0..letters)).collect();
            set.extend(rng.random_bool(0.5).then_some(letters - 1));
            for letter in set {
                builder.add_edge(state, letter, 3 * (state / 3 + 1) + (state + letter) % 3);
            }
        }
        builder.add_source(0);
        builder.add_accepting(3 * layers - 1);
        builder.add_accepting(rng.random_range(0..3 * layers));
        let alphabet = Alphabet::new(Spelling::Numbers, (1..=letters).collect()).unwrap();
        let dfa = minimum(builder.finish(alphabet));
        let limits = Limits::new().with_max_states(3000);
        let is_built = MinWheeler::new(&dfa).engine(Engine::Tuned).limits(limits).run().is_ok();
        assert_eq!(agrees_with_oracle(&dfa, 3000, seed), is_built, "seed {seed}");
        built += u32::from(is_built);
    }
    assert!(built > 50, "only {built}");
}

fn assert_engines_agree(dfa: &MinDfa) {
    let run = |engine| bytes(MinWheeler::new(dfa).engine(engine).run().unwrap().into_automaton());
    assert!(run(Engine::Tuned) == run(Engine::General));
}

#[test]
fn long_words_may_have_all_256_letters() {
    let rng = &mut random::rng(7);
    let mut word = |len: usize| (0..len).map(|_| rng.random()).collect::<Vec<u8>>();
    let words = [word(3000), word(500), (0..=255).collect()];
    let dfa = minimum(formats::words(words.iter().map(Vec::as_slice)));
    assert_eq!(dfa.alphabet().len(), 256);
    assert_engines_agree(&dfa);
}

#[test]
fn a_long_seed_with_many_rare_letters_has_the_same_result() {
    let rng = &mut random::rng(8);
    let text = random::bases(rng, 40_000, "AACCGGTTN");
    let branch = format!("{}G{}", &text[..100], random::bases(rng, 1000, "ACGT"));
    assert_engines_agree(&minimum(formats::words([text.as_bytes(), branch.as_bytes()])));
}

#[test]
fn a_run_can_be_limited_and_cancelled() {
    let dfa = minimum(formats::regex("(aa)*").unwrap());
    let reason = |run: MinWheeler<'_>| match run.run() {
        Err(Error::Stopped(stopped)) => (stopped.reason(), stopped.copies().iter().sum::<u32>()),
        other => panic!("{other:?}"),
    };
    for engine in [Engine::Tuned, Engine::General] {
        let run = || MinWheeler::new(&dfa).engine(engine);
        assert!(matches!(
            reason(run().limits(Limits::new().with_max_states(99))),
            (LimitError::States(99), 100..400)
        ));
        assert_eq!(
            reason(run().limits(Limits::new().with_max_memory(1 << 16))).0,
            LimitError::Memory(1 << 16)
        );
        let flag = Arc::new(AtomicBool::new(false));
        let cancelling =
            run().limits(Limits::new().with_cancel_flag(flag.clone())).on_progress(|progress| {
                flag.store(
                    progress.phase == Phase::Grow && progress.states > 50,
                    Ordering::Relaxed,
                );
                ControlFlow::Continue(())
            });
        assert!(matches!(reason(cancelling), (LimitError::Cancelled, 51..)));
        assert_eq!(
            reason(run().on_progress(|_| ControlFlow::Break(()))),
            (LimitError::Cancelled, 0)
        );
    }
}

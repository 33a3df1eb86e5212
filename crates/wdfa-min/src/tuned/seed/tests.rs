//! The radix sort against libsais, on the texts that it finds hard.

use std::ops::ControlFlow;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wdfa_automaton::{Limits, MinDfa, formats};
use wdfa_seq::{Bits, Insertion, Shape};

use super::slots::SlotWriter;
use super::text::Seed;
use super::{induced, paths, radix};
use crate::tuned::partial::Partial;
use crate::{MinWheeler, Phase};

type Marking = Bits<u8>;

/// What the rounds would start from.
#[derive(Debug, PartialEq)]
struct Loaded {
    classes: Vec<u32>,
    marks: Vec<u8>,
    pending: Vec<Insertion<u32>>,
}

fn writer<'a>(seed: &'a Seed<'a>) -> SlotWriter<'a, Marking> {
    SlotWriter::new(seed, Marking::default(), None, Shape::default())
}

fn loaded(partial: Partial<u32, Marking>) -> Loaded {
    let leaves = partial.sequence.into_leaves();
    Loaded {
        classes: leaves.iter().flat_map(|leaf| leaf.values()).copied().collect(),
        marks: leaves.iter().flat_map(|leaf| leaf.marks()).copied().collect(),
        pending: partial.pending,
    }
}

fn by_libsais(dfa: &MinDfa, has_short_suffixes: bool) -> Loaded {
    let mut seed = paths::choose(dfa);
    let sorted = induced::sort_as(&mut seed, has_short_suffixes).unwrap();
    let writer = writer(&seed);
    loaded(writer.join(sorted.write(&seed, &writer)))
}

fn by_radix(dfa: &MinDfa, adjust: impl Fn(radix::Plan) -> radix::Plan) -> Option<Loaded> {
    let seed = paths::choose(dfa);
    let text = radix::Text::pack_with(&seed, usize::MAX).unwrap();
    let writer = writer(&seed);
    let parts = radix::sort(&text, &seed, &writer, adjust(radix::Plan::for_text(&text)))?;
    Some(loaded(writer.join(parts)))
}

/// Loads the seed as the engine does, and counts the sorts that it starts. Each sort reports
/// [`Phase::Load`] once, so two of them mean that the radix sort gave up and libsais took over.
fn by_the_engine(dfa: &MinDfa) -> (Loaded, usize) {
    let mut sorts = 0;
    let mut job = MinWheeler::new(dfa).on_progress(|progress| {
        sorts += usize::from(progress.phase == Phase::Load);
        ControlFlow::Continue(())
    });
    let (partial, _) = super::start(&mut job, Marking::default()).unwrap();
    drop(job);
    (loaded(partial), sorts)
}

fn unlimited(bucket_letters: usize) -> radix::Plan {
    radix::Plan {
        bucket_letters,
        max_wave_suffixes: usize::MAX,
        max_bucket_suffixes: usize::MAX,
        steps_per_suffix: 0,
        spare_steps: 1 << 60,
    }
}

fn letters(rng: &mut ChaCha8Rng, len: usize, from: &[u8]) -> Vec<u8> {
    (0..len).map(|_| from[rng.random_range(0..from.len())]).collect()
}

/// Random stretches, copies, tandem repeats, runs, and rare letters before, among and after ACGT.
fn hard_text(rng: &mut ChaCha8Rng, stretches: usize, longest: usize) -> Vec<u8> {
    let mut text = letters(rng, 40, b"ACGT");
    for _ in 0..stretches {
        let len = rng.random_range(1..longest);
        let stretch = match rng.random_range(0..7) {
            0 | 1 => {
                let start = rng.random_range(0..text.len());
                text[start..text.len().min(start + len)].to_vec()
            }
            2 => {
                let period = rng.random_range(1..40);
                letters(rng, period, b"ACGT").into_iter().cycle().take(len).collect()
            }
            3 => letters(rng, 1, b"ACGTN").repeat(len),
            4 => letters(rng, 1 + len % 3, b"-NY"),
            _ => letters(rng, len, b"ACGT"),
        };
        text.extend(stretch);
    }
    text
}

fn minimum(words: &[Vec<u8>]) -> MinDfa {
    let nfa = formats::words(words.iter().map(Vec::as_slice));
    nfa.determinize(&Limits::new()).unwrap().minimize()
}

/// A hard text, and words that branch off it: some for good, and some to return.
fn hard_language(rng: &mut ChaCha8Rng, longest: usize) -> MinDfa {
    let mut words = vec![hard_text(rng, 30, longest)];
    for _ in 0..rng.random_range(0..4) {
        let parent = words[rng.random_range(0..words.len())].clone();
        let fork = rng.random_range(0..parent.len().min(200));
        let rejoin = rng.random_range(fork..=parent.len());
        words.push([&parent[..fork], &hard_text(rng, 6, longest), &parent[rejoin..]].concat());
    }
    minimum(&words)
}

#[test]
fn the_radix_sort_gives_the_order_of_libsais() {
    let mut with_branches = 0;
    for seed in 0..300 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let dfa = hard_language(rng, [8, 80, 900][seed as usize % 3]);
        with_branches += usize::from(!paths::choose(&dfa).duplicates.is_empty());
        let bucket_letters = rng.random_range(2..=6);
        let found = by_radix(&dfa, |_| unlimited(bucket_letters)).unwrap();
        assert!(found == by_libsais(&dfa, true), "seed {seed}");
    }
    assert!(with_branches > 50, "only {with_branches}");
}

#[test]
fn a_text_of_several_tasks_and_large_buckets_has_the_same_order() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let dfa = minimum(&[hard_text(rng, 3000, 1200)]);
    assert!(dfa.state_count() > 1 << 20);
    let expected = by_libsais(&dfa, true);
    for bucket_letters in [2, 4, 8] {
        assert!(by_radix(&dfa, |_| unlimited(bucket_letters)).unwrap() == expected);
    }
}

#[test]
fn a_spent_budget_gives_no_order_and_never_a_wrong_one() {
    let (mut sorted, mut given_up) = (0, 0);
    for seed in 0..100 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let dfa = hard_language(rng, 400);
        let spare_steps = 1 << rng.random_range(8..26);
        match by_radix(&dfa, |_| radix::Plan { spare_steps, ..unlimited(3) }) {
            Some(found) => {
                assert!(found == by_libsais(&dfa, true), "seed {seed}");
                sorted += 1;
            }
            None => given_up += 1,
        }
    }
    assert!(sorted > 10 && given_up > 10, "{sorted} sorted, {given_up} given up");
}

#[test]
fn the_usual_plan_takes_copies_and_runs_and_leaves_the_worst_repeats_to_libsais() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let random = letters(rng, 200_000, b"ACGT");
    let falls_back = |text: Vec<u8>| {
        let dfa = minimum(&[text]);
        let gives_up = by_radix(&dfa, |usual| usual).is_none();
        let (found, sorts) = by_the_engine(&dfa);
        assert_eq!(
            sorts,
            if gives_up { 2 } else { 1 },
            "libsais runs just if the radix sort gives up"
        );
        assert!(found == by_libsais(&dfa, true));
        sorts == 2
    };
    assert!(!falls_back(random.clone()));
    assert!(!falls_back(random.repeat(2)));
    assert!(!falls_back([&random[..], &random[..12].repeat(4000)].concat()));
    assert!(falls_back(random[..171].repeat(1200)));
    assert!(!falls_back([&random[..], &b"A".repeat(20_000)].concat()));
    assert!(falls_back([random, b"A".repeat(200_000)].concat()));
}

#[test]
fn a_seed_with_branches_is_chosen_again_when_the_radix_sort_gives_up() {
    let rng = &mut ChaCha8Rng::seed_from_u64(8);
    let random = letters(rng, 30_000, b"ACGT");
    let one_long_run = [&random[..], &b"A".repeat(30_000)].concat();
    let tandem_repeat = random[..171].repeat(400);
    for text in [one_long_run, tandem_repeat] {
        let branch = [&text[..100], b"G", &random[20_000..21_000]].concat();
        let dfa = minimum(&[text, branch]);
        let (found, sorts) = by_the_engine(&dfa);
        assert_eq!(sorts, 2, "the radix sort must give up, and libsais take over");
        assert!(found == by_libsais(&dfa, true));
    }
}

#[test]
fn the_radix_sort_takes_a_union_of_many_short_contigs_with_gaps() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let contig = |number: usize| {
        let len = rng.random_range(70..300);
        let mut bases = letters(rng, len, b"ACGT");
        if number.is_multiple_of(8) {
            // Some gaps are at a contig's start, where the paths share them.
            let gap_start = if number.is_multiple_of(32) { 0 } else { len / 2 };
            let gap_len = rng.random_range(1..if gap_start == 0 { 50 } else { 600 });
            bases.splice(gap_start..gap_start, b"N".repeat(gap_len));
        }
        bases
    };
    let dfa = minimum(&(0..6000).map(contig).collect::<Vec<_>>());
    assert!(paths::choose(&dfa).duplicates.len() > 5000);
    let (found, sorts) = by_the_engine(&dfa);
    assert!(radix::Text::pack(&paths::choose(&dfa)).is_some() && sorts == 1);
    assert!(found == by_libsais(&dfa, true));
}

#[test]
fn suffixes_of_64_bits_give_the_same_order() {
    for seed in 0..20 {
        let dfa = hard_language(&mut ChaCha8Rng::seed_from_u64(seed), 300);
        assert!(by_libsais(&dfa, false) == by_libsais(&dfa, true), "seed {seed}");
    }
}

//! Exact places and alignments, against listing every word of tiny pangenomes.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::{Builder, Source};
use wdfa_index::{Alignment, Error};

use crate::support::depth::{Depth, bases_meet_open_state};
use crate::support::tiny::{Span, Tiny, index_of, index_to_depth, with_limit};
use crate::support::words::{self, Edit};
use crate::support::{Context, random};

fn are_one_locus(one: Span, other: Span, limit: u32) -> bool {
    one.0.abs_diff(other.0) <= limit.into() || one.1.abs_diff(other.1) <= limit.into()
}

fn families(spans: impl IntoIterator<Item = Span>, limit: u32) -> Vec<Vec<Span>> {
    crate::support::families(spans, |&one, &other| are_one_locus(one, other, limit))
}

#[test]
fn the_starts_are_those_in_some_word() {
    check_starts(Depth::Full);
}

#[test]
fn at_a_depth_the_starts_are_those_in_some_word() {
    check_starts(Depth::Shallow);
}

fn check_starts(depth: Depth) {
    let mut met = 0;
    for seed in 0..1500 {
        let rng = &mut random::rng(seed);
        let contigs = [Tiny::new(seed, 90)];
        let index = index_to_depth(&contigs, seed, depth);
        for turn in 0..20 {
            let pattern = contigs[0].substring(rng, [3, 10, 70][turn % 3]);
            let expected = contigs[0].starts(&pattern);
            let starts = |max_hits| -> Vec<u64> {
                let hits =
                    index.search().max_hits(max_hits).locate(pattern.to_lowercase()).unwrap();
                hits.iter().map(|hit| hit.start().unwrap()).collect()
            };
            assert_eq!(
                starts(usize::MAX),
                Vec::from_iter(expected.clone()),
                "seed {seed}, {pattern}"
            );
            let few = starts(2);
            assert!(
                few.len() == expected.len().min(2) && few.iter().all(|own| expected.contains(own))
            );
            met += u32::from(bases_meet_open_state(&index, &pattern));
        }
    }
    depth.assert_met_open_states(met, 1000);
}

#[test]
fn each_read_has_its_least_distance_and_its_loci() {
    check_loci(Depth::Full);
}

#[test]
fn at_a_depth_each_read_has_its_least_distance_and_its_loci() {
    check_loci(Depth::Shallow);
}

fn check_loci(depth: Depth) {
    let mut met = 0;
    let mut seen: BTreeMap<&str, u32> = BTreeMap::new();
    let mut count = |what| *seen.entry(what).or_default() += 1;
    for seed in 0..500 {
        let rng = &mut random::rng(seed);
        let contigs = [Tiny::new(seed, 70)];
        let (index, [tiny]) = (index_to_depth(&contigs, seed, depth), &contigs);
        for _ in 0..8 {
            let (read, limit, has_gaps) =
                (tiny.read(rng), rng.random_range(0..5), rng.random_bool(0.7));
            let aligner = with_limit(&index, limit, has_gaps);
            let best = aligner.align(&read).unwrap();
            let all = aligner.all_loci(true).align(&read).unwrap();
            let Tiny { reference, calls, .. } = tiny;
            let _context =
                Context(format!("seed {seed}: {reference} {calls:?} {read} {limit} {has_gaps}"));

            met += u32::from(bases_meet_open_state(&index, &read));
            let expected = tiny.alignments(&read, limit, has_gaps);
            let least = expected.values().copied().min();
            assert!(best.iter().map(Alignment::distance).eq(least));
            assert_eq!(all.first().map(Alignment::distance), least);
            let Some(least) = least else {
                count("unaligned");
                continue;
            };
            tiny.check(&read, &best[0], has_gaps);
            count(if best[0].variants().is_empty() { "plain" } else { "with variants" });

            let equals: Vec<Span> =
                expected.keys().copied().filter(|span| expected[span] == least).collect();
            let mapqs = [best[0].mapq(), all[0].mapq()];
            if families(equals.clone(), limit).len() > 1 {
                assert_eq!(mapqs, [0, 0]);
                count("repeated");
            } else if equals
                .iter()
                .all(|&one| equals.iter().all(|&other| are_one_locus(one, other, limit)))
            {
                assert!(mapqs.iter().all(|&mapq| mapq >= 20));
                count("unique");
            }

            // Each family of alignments is reported at its best, and no locus twice.
            let reported: Vec<Vec<Span>> =
                all.iter().map(|own| tiny.check(&read, own, has_gaps)).collect();
            assert!(
                all.is_sorted_by_key(Alignment::distance) && all[all.len() - 1].distance() <= limit
            );
            for family in families(expected.keys().copied(), limit) {
                let is_in = |spans: &[Span]| spans.iter().any(|span| family.contains(span));
                let own = all.iter().zip(&reported).filter(|(_, spans)| is_in(spans));
                let distances: Vec<u32> = own.map(|(alignment, _)| alignment.distance()).collect();
                assert!(
                    distances.contains(&family.iter().map(|span| expected[span]).min().unwrap())
                );
            }
            for (number, spans) in reported.iter().enumerate() {
                for earlier in &reported[..number] {
                    let is_apart = |&one: &Span| {
                        earlier.iter().any(|&other| !are_one_locus(one, other, limit))
                    };
                    assert!(spans.iter().any(is_apart));
                }
            }
        }
    }
    assert!(seen.len() == 5 && seen.values().all(|&count| count > 300), "{seen:?}");
    depth.assert_met_open_states(met, 100);
}

#[test]
fn many_contigs_give_the_same_with_and_without_a_screen() {
    for (seed, depth) in (2..6).flat_map(|seed| [(seed, Depth::Full), (seed, Depth::Shallow)]) {
        let rng = &mut random::rng(seed);
        let contigs: Vec<Tiny> = (0..24).map(|number| Tiny::new(100 * seed + number, 60)).collect();
        let reads: Vec<String> = (0..60).map(|_| contigs.choose(rng).unwrap().read(rng)).collect();
        let letters: Vec<&[u8]> = reads.iter().map(String::as_bytes).collect();
        let index = index_to_depth(&contigs, seed, depth);
        let screened = index.aligner().unwrap().edits(2).align_many(&letters).unwrap();
        assert!(index.screened_contigs() >= 16, "seed {seed}");
        for (number, (read, alignments)) in reads.iter().zip(&screened).enumerate() {
            let least =
                contigs.iter().flat_map(|tiny| tiny.alignments(read, 2, true).into_values()).min();
            assert!(alignments.iter().map(Alignment::distance).eq(least), "seed {seed}, {read}");
            if number % 10 == 0 {
                // One read is too few for a fresh index to build its screen.
                let fresh = index_to_depth(&contigs, seed, depth);
                let alone = fresh.aligner().unwrap().edits(2).align(read).unwrap();
                assert_eq!(fresh.screened_contigs(), 0);
                assert_eq!(format!("{alone:?}"), format!("{alignments:?}"));
            }
        }
    }
}

/// Contigs of over a million states have a screen of their own kind.
#[test]
fn a_screen_of_large_contigs_changes_no_alignment() {
    let rng = &mut random::rng(2);
    let mut contigs = Vec::new();
    let mut reads = Vec::new();
    for _ in 0..4 {
        let bases = random::bases(rng, 1_060_000, "ACGT");
        for start in (0..1_000_000).step_by(20_000) {
            reads.push(format!("{}N{}", &bases[start..start + 25], &bases[start + 27..start + 60]));
        }
        contigs.push(Tiny { reference: bases, calls: Vec::new(), words: Vec::new() });
    }
    let reads: Vec<&[u8]> = reads.iter().map(String::as_bytes).collect();
    let index = index_of(&contigs, 7);
    let unscreened = index.aligner().unwrap().align_many(&reads).unwrap();
    assert_eq!(index.screened_contigs(), 0);
    assert!(unscreened.iter().all(|alignments| alignments.len() == 1));

    index.prepare_for(1_000_000);
    assert_eq!(index.screened_contigs(), 4);
    let screened = index.aligner().unwrap().align_many(&reads).unwrap();
    assert_eq!(format!("{screened:?}"), format!("{unscreened:?}"));
}

#[test]
fn a_writer_can_cross_threads_and_unwinding() {
    use std::panic::{RefUnwindSafe, UnwindSafe};
    fn finish<T: Send + Sync + UnwindSafe + RefUnwindSafe>(writer: T, how: fn(T) -> u64) -> u64 {
        std::thread::scope(|scope| scope.spawn(|| how(writer)).join().unwrap())
    }
    let index = index_of(&[Tiny::new(1, 20)], 1);
    let writer = wdfa_index::AlignmentWriter::new(index.aligner().unwrap(), Vec::new()).unwrap();
    assert_eq!(finish(writer, |writer| writer.finish().unwrap().reads), 0);
}

#[test]
fn a_rate_gives_each_read_its_own_limit() {
    let reference = random::bases(&mut random::rng(0), 400, "ACGT");
    let index = index_of(&[Tiny { reference: reference.clone(), calls: vec![], words: vec![] }], 0);
    let with_errors = |len: usize, errors: usize| {
        let mut read = reference[..len].to_owned();
        (0..errors).for_each(|error| read.replace_range(3 * error + 1..3 * error + 2, "N"));
        read
    };
    let aligner = index.aligner().unwrap();
    // 6% of 25 bases is one and a half, which goes up.
    for (len, limit) in [(24, 1), (25, 2), (100, 6), (308, 18), (309, 19)] {
        for aligner in [aligner.edit_rate(0.06), aligner.mismatch_rate(0.06)] {
            assert_eq!(aligner.align(with_errors(len, limit)).unwrap().len(), 1, "{len}");
            assert_eq!(aligner.align(with_errors(len, limit + 1)).unwrap().len(), 0, "{len}");
        }
    }
    let with_gap = [&reference[..50], &reference[51..100]].concat();
    assert_eq!(aligner.edit_rate(0.06).align(&with_gap).unwrap().len(), 1);
    assert_eq!(aligner.mismatch_rate(0.06).align(&with_gap).unwrap().len(), 0);
}

#[test]
fn places_stay_exact_across_the_portions_of_a_long_contig() {
    for (seed, depth) in [(1, Depth::Full), (5, Depth::Full), (3, Depth::Shallow)] {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 300_000, "ACGT");
        let mut calls = random::calls(rng, &reference, 6000, false);
        calls.sort();
        let mut edits: Vec<Edit> = calls.iter().map(words::edit).collect();
        edits.sort();
        edits.dedup_by(|later, kept| later.start <= kept.end);
        let word = words::apply(&reference, &edits.iter().collect::<Vec<_>>()).unwrap();
        let index = index_to_depth(&[Tiny { reference, calls, words: Vec::new() }], seed, depth);
        let starts = (0..word.bases.len() - 40).step_by(7);
        let patterns: Vec<&[u8]> =
            starts.clone().map(|start| &word.bases.as_bytes()[start..start + 40]).collect();
        for (start, hits) in starts.zip(index.search().locate_many(&patterns).unwrap()) {
            assert!(hits.iter().any(|hit| hit.start() == Some(word.coordinates[start])), "{start}");
        }
    }
}

#[test]
fn a_hopeless_limit_is_refused_with_one_that_is_not() {
    let source = Source::genome("data/sample.fa", ["data/sample.vcf"]);
    let index = Builder::new(source).build().unwrap().into_index().unwrap();
    let long = random::bases(&mut random::rng(0), 150, "ACGT");
    let reads = [b"GATTACA", long.as_bytes()];
    let aligner = index.aligner().unwrap();
    let Err(Error::TooManyDifferences {
        read: 1,
        read_len: 150,
        differences: 70,
        most: Some(most),
        ..
    }) = aligner.edits(70).align_many(&reads)
    else {
        panic!("it is accepted")
    };
    assert!((10..70).contains(&most) && aligner.edits(most + 1).align_many(&reads).is_err());
    // A short read is found by chance long before any limit matters.
    assert_eq!(aligner.edits(1000).align(reads[0]).unwrap()[0].distance(), 0);
    assert!(aligner.edits(u32::MAX).align("NNNNNNNN").is_err());
    for len in 0..=8 {
        assert_eq!(aligner.align(&"GAAGCAGA"[..len]).unwrap().len(), len.min(1));
    }
    assert!(aligner.all_loci(true).align("").unwrap().is_empty());
}

/// The fewest edits between a read and any part of a text.
fn distance_within(read: &str, text: &str) -> u32 {
    let mut row = vec![0; text.len() + 1];
    for base in read.bytes() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (index, own) in text.bytes().enumerate() {
            let paired = diagonal + u32::from(own != base);
            diagonal = row[index + 1];
            row[index + 1] = paired.min(row[index] + 1).min(diagonal + 1);
        }
    }
    row.into_iter().min().unwrap()
}

/// Such reads have too few pieces, and their distances lie between the levels that are searched.
#[test]
fn a_long_read_of_a_repeat_gets_its_least_distance() {
    const LIMIT: u32 = 24;
    let mutate = |rng: &mut random::ChaCha8Rng, mut bases: String, changes: u64, spread: usize| {
        for _ in 0..changes {
            let place = rng.random_range(0..bases.len().min(spread));
            let len = rng.random_range(0..3);
            bases.replace_range(place..=place, &random::bases(rng, len, "ACGT"));
        }
        bases
    };
    let mut distances = BTreeSet::new();
    for seed in 0..80 {
        let rng = &mut random::rng(seed);
        let unit = random::bases(rng, [3, 20, 45][seed as usize % 3], "ACGT");
        let reference = mutate(rng, unit.repeat(1500 / unit.len()), 20, usize::MAX);
        // The differences are all over the read, or crowd at one end.
        let spread = if seed % 4 < 2 { usize::MAX } else { 100 };
        let read = mutate(rng, reference[200..800].to_owned(), seed / 2, spread);
        let least = distance_within(&read, &reference);
        let index = index_of(&[Tiny { reference, calls: Vec::new(), words: Vec::new() }], seed);
        let found = index.aligner().unwrap().edits(LIMIT).align(&read).unwrap();
        let expected = (least <= LIMIT).then_some(least);
        assert!(found.iter().map(Alignment::distance).eq(expected), "seed {seed}");
        distances.insert(least);
    }
    assert!(distances.len() > 22 && distances.last() > Some(&LIMIT), "{distances:?}");
}

/// Such reads have all their seeds extended together.
#[test]
fn a_long_read_gets_its_least_distance_at_each_copy_of_a_duplication() {
    const LIMIT: u32 = 24;
    const COPY_LEN: usize = 700;
    let mut seen: BTreeMap<(usize, u8), u32> = BTreeMap::new();
    for seed in 0..150 {
        let rng = &mut random::rng(seed);
        let with_changes = |rng: &mut random::ChaCha8Rng, bases: &str, changes: u64| {
            (0..changes).fold(bases.to_owned(), |bases, _| random::mutate(rng, &bases))
        };
        let first = random::bases(rng, COPY_LEN, "ACGT");
        let reference = first.clone() + &with_changes(rng, &first, [0, 3, 30][seed as usize % 3]);
        let calls = random::calls(rng, &reference, 2, false);
        let words = words::all(&reference, calls.iter().map(words::edit));
        let origin = &words.choose(rng).unwrap().bases[60..620];
        let mut read = with_changes(rng, origin, seed % 17);
        if seed % 5 == 0 {
            // The differences crowd at one end, where no piece can match.
            let start = [0, read.len() - 20][seed as usize / 5 % 2];
            read.replace_range(start..start + 20, &random::bases(rng, 20, "ACGT"));
        }
        let least_in = |copy: fn(&str) -> &str| {
            words.iter().map(|word| distance_within(&read, copy(&word.bases))).min().unwrap()
        };
        let mut expected =
            vec![least_in(|word| &word[..COPY_LEN]), least_in(|word| &word[COPY_LEN..])];
        expected.retain(|&distance| distance <= LIMIT);
        expected.sort_unstable();

        let depth = if seed % 4 == 3 { Depth::Shallow } else { Depth::Full };
        let index = index_to_depth(&[Tiny { reference, calls, words: Vec::new() }], seed, depth);
        let read = if seed % 2 == 0 { read } else { words::reverse_complement(&read) };
        let aligner = index.aligner().unwrap().edits(LIMIT);
        let all = aligner.all_loci(true).align(&read).unwrap();
        assert_eq!(Vec::from_iter(all.iter().map(Alignment::distance)), expected, "seed {seed}");
        let best = aligner.align(&read).unwrap();
        let mapq = if expected.get(1) == expected.first() { 0 } else { 30 };
        let found = best.iter().map(|best| (best.distance(), best.mapq()));
        assert!(found.eq(expected.first().map(|&least| (least, mapq))), "seed {seed}");
        *seen.entry((expected.len(), mapq)).or_default() += 1;
    }
    assert!(seen.len() == 4 && seen.values().all(|&count| count >= 10), "{seen:?}");
}

/// A piece of the read also matches an allele that it does not come from, and the walk from there ends one
/// base away from the read's own.
#[test]
fn a_wrong_seed_does_not_hide_the_end_of_a_long_read() {
    let source = Source::genome("tests/cases/hidden-end.fa", ["tests/cases/hidden-end.vcf"]);
    let index = Builder::new(source).build().unwrap().into_index().unwrap();
    let read = include_str!("../../cases/hidden-end-read.fa").lines().nth(1).unwrap();
    let found = index.aligner().unwrap().edits(16).align(read).unwrap();
    assert!(found.iter().map(Alignment::distance).eq([16]));
}

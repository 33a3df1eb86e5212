//! Single reads through the mapper, against a plain affine dynamic program.

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::SequenceReader;
use wdfa_index::{CigarOp, Mapping, MappingWriter, OutputOptions, Strand};

use super::graphs::Case;
use crate::support::base_graph::BaseGraph;
use crate::support::depth::{Depth, bases_meet_open_state};
use crate::support::graphs::{Gfa, operations};
use crate::support::random::{self, ChaCha8Rng};
use crate::support::scores::{CLIP, best_value, chain, score_of};
use crate::support::tiny::{Tiny, check_cigar, index_of, index_to_depth};
use crate::support::words::{self, reverse_complement};
use crate::support::{Context, input};

/// A read with a lower score need not be mapped.
const MIN_SCORE: i32 = 30;

pub fn tiny_of(reference: String, calls: Vec<random::Call>) -> Tiny {
    let words = words::all(&reference, calls.iter().map(words::edit));
    Tiny { reference, calls, words }
}

/// Some errors, perhaps a long gap and a foreign end, and perhaps the other strand.
fn spoil(rng: &mut ChaCha8Rng, mut read: String) -> String {
    for _ in 0..rng.random_range(0..4) {
        read = random::mutate(rng, &read);
    }
    let (middle, len) = (read.len() / 2, rng.random_range(4..13));
    match rng.random_range(0..8) {
        0 => read.insert_str(middle, &random::bases(rng, len, "ACGT")),
        1 if len < middle => read.replace_range(middle..middle + len, ""),
        2 => read += &random::bases(rng, len, "ACGTN"),
        3 => read.insert_str(0, &random::bases(rng, len, "ACGT")),
        4 if len < middle => read.replace_range(middle..middle + len, &"N".repeat(len)),
        _ => {}
    }
    if rng.random_bool(0.5) { reverse_complement(&read) } else { read }
}

fn clipped_ends(cigar: &[CigarOp]) -> i32 {
    cigar.iter().filter(|operation| matches!(operation, CigarOp::Clipped(_))).count() as i32
}

fn on_strand(read: &str, strand: Strand) -> String {
    if strand == Strand::Forward { read.to_owned() } else { reverse_complement(read) }
}

/// Checks the form of a mapping's alignment, and its NM and MD.
fn check_record(tiny: &Tiny, read: &str, mapping: &Mapping<'_>) {
    let Some(alignment) = mapping.alignment() else { return };
    check_cigar(&tiny.reference, &on_strand(read, alignment.strand()), alignment);
    let is_aligned = |operation: &&CigarOp| !matches!(operation, CigarOp::Clipped(_));
    let aligned: Vec<&CigarOp> = alignment.cigar().iter().filter(is_aligned).collect();
    for end in [aligned.first(), aligned.last()] {
        assert!(matches!(end, Some(CigarOp::Aligned(_))), "{alignment:?}");
    }
    assert!(alignment.mapq() <= 60 && mapping.score() as usize <= read.len());
}

#[test]
fn each_score_is_the_best_on_any_word() {
    check_scores(Depth::Full);
}

#[test]
fn at_a_depth_each_score_is_the_best_on_any_word() {
    check_scores(Depth::Shallow);
}

fn check_scores(depth: Depth) {
    let (mut compared, mut gapped, mut clipped, mut with_variants, mut met) = (0, 0, 0, 0, 0);
    for seed in 0..150 {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 130, "ACGT");
        let calls = random::calls(rng, &reference, seed as usize % 6, false);
        let tiny = tiny_of(reference, calls);
        let index = index_to_depth(std::slice::from_ref(&tiny), seed, depth);
        let texts: Vec<_> = tiny.words.iter().map(|word| chain(&word.bases)).collect();
        for _ in 0..10 {
            let word = &tiny.words.choose(rng).unwrap().bases;
            let start = rng.random_range(0..word.len() - 70);
            let read = spoil(rng, word[start..start + 70].to_owned());
            let _context =
                Context(format!("seed {seed}: {read}\n{}\n{:?}", tiny.reference, tiny.calls));
            let mapping = index.mapper().unwrap().map(&read).unwrap();
            check_record(&tiny, &read, &mapping);
            let best_on =
                |read: &str| texts.iter().map(|text| best_value(read, text)).max().unwrap();
            let best = best_on(&read).max(best_on(&reverse_complement(&read)));
            let Some(alignment) = mapping.alignment() else {
                assert!(best < MIN_SCORE, "a read of value {best} is unmapped");
                continue;
            };
            // An end within an inserted allele is written as clipped, and costs nothing.
            let score = mapping.score() as i32;
            let most_clipped = clipped_ends(alignment.cigar());
            let least_clipped = if alignment.variants().is_empty() { most_clipped } else { 0 };
            let fits = |ends: i32| score - CLIP * ends == best;
            assert!(
                (least_clipped..=most_clipped).any(fits),
                "{score} is not {best}: {alignment:?}"
            );
            compared += 1;
            let is_gap =
                |step: &CigarOp| matches!(step, CigarOp::Inserted(_) | CigarOp::Deleted(_));
            gapped += u32::from(alignment.cigar().iter().any(is_gap));
            clipped += u32::from(most_clipped > 0);
            with_variants += u32::from(!alignment.variants().is_empty());
            met += u32::from(bases_meet_open_state(&index, &read));
        }
    }
    assert!(compared > 1300 && gapped > 500 && clipped > 300 && with_variants > 300);
    depth.assert_met_open_states(met, 10);
}

#[test]
fn on_a_graph_each_score_is_that_of_its_walk_and_nearly_always_the_best() {
    let (mut mapped, mut worse) = (0, 0);
    for seed in 0..200 {
        let rng = &mut random::rng(seed);
        let depth = if seed % 3 == 0 { Depth::Shallow } else { Depth::Full };
        let case = Case::of(Gfa::random_with_repeats(rng), seed, seed.is_multiple_of(2), depth);
        let oracle =
            case.kept.as_ref().map_or(BaseGraph::of_paths(&case.graph), BaseGraph::of_walks);
        for _ in 0..10 {
            let Some(walk) = oracle.random_walk(rng, 60) else { continue };
            let read = spoil(rng, walk);
            let _context = Context(format!("seed {seed}: {read}\n{}", case.graph.text()));
            let mut gaf = Vec::new();
            let mapper = case.index.mapper().unwrap();
            let mut writer = MappingWriter::new(mapper, &mut gaf, OutputOptions::new()).unwrap();
            writer.write_reads(&mut SequenceReader::new(input(&*read)).unwrap(), |_| {}).unwrap();
            writer.finish().unwrap();
            let line = String::from_utf8(gaf).unwrap();
            let best = best_value(&read, &oracle.bases_and_successors());
            if case.graph.check_gaf(line.trim_end(), &read).is_none() {
                worse += u32::from(best >= MIN_SCORE);
                continue;
            }
            let fields: Vec<&str> = line.trim_end().split('\t').collect();
            let tag =
                |name: &str| fields.iter().find_map(|field| field.strip_prefix(name)).unwrap();
            let is_uncalled = |mismatch: &&str| mismatch.as_bytes()[1] == b'n';
            let uncalled = tag("cs:Z:").split('*').skip(1).filter(is_uncalled).count();
            let score = score_of(operations(tag("cg:Z:")), uncalled);
            assert_eq!(score.to_string(), tag("AS:i:"), "{line}");
            let clipped = i32::from(fields[2] != "0") + i32::from(fields[3] != fields[1]);
            assert!(score - CLIP * clipped <= best, "{line}");
            mapped += 1;
            worse += u32::from(score - CLIP * clipped < best);
        }
    }
    // These graphs are all repeats, where a seed can be missed.
    assert!(mapped > 500 && 100 * worse <= mapped, "{worse} of {mapped}");
}

#[test]
fn no_read_that_the_aligner_places_is_lost() {
    let mut placed = 0;
    for seed in 0..400 {
        let rng = &mut random::rng(seed);
        let tiny = Tiny::new(seed, 120);
        let index = index_of(std::slice::from_ref(&tiny), seed);
        for _ in 0..12 {
            let read = tiny.read(rng);
            let _context = Context(format!("seed {seed}: {read}"));
            let mapping = index.mapper().unwrap().map(&read).unwrap();
            check_record(&tiny, &read, &mapping);
            if !index.aligner().unwrap().align(&read).unwrap().is_empty() {
                assert!(mapping.alignment().or(mapping.within_insertion()).is_some());
                placed += 1;
            }
        }
    }
    assert!(placed > 1000, "{placed}");
}

/// The CIGAR, the start and the MAPQ of a read, in an index of each orientation.
fn place(tiny: &Tiny, read: &str) -> (String, u64, u8) {
    let [forward, reversed] = [4, 1].map(|seed| {
        let index = index_of(std::slice::from_ref(tiny), seed);
        let mapping = index.mapper().unwrap().map(read).unwrap();
        let found = mapping.alignment().unwrap();
        (found.cigar().iter().map(CigarOp::to_string).collect(), found.start(), found.mapq())
    });
    assert_eq!(forward, reversed);
    forward
}

#[test]
fn a_gap_in_a_tandem_repeat_is_leftmost_on_both_strands() {
    let rng = &mut random::rng(1);
    let [left, right] =
        ["G", "T"].map(|edge| format!("{edge}{}{edge}", random::bases(rng, 58, "ACGT")));
    let tiny = tiny_of(format!("{left}{}{right}", "CA".repeat(15)), Vec::new());
    for (units, cigar) in [(5, "60M20D70M"), (14, "60M2D88M"), (22, "60M14I90M")] {
        let read = format!("{left}{}{right}", "CA".repeat(units));
        for read in [reverse_complement(&read), read] {
            assert_eq!(place(&tiny, &read), (cigar.into(), 1, 60));
        }
    }
}

#[test]
fn a_seed_in_the_wrong_copy_of_a_tandem_repeat_hides_no_alignment() {
    let rng = &mut random::rng(2);
    let [before, unit, between, after] =
        [130, 20, 30, 50].map(|len| random::bases(rng, len, "ACGT"));
    // The read ends with the unit's first copy, and an error makes that look like the second.
    let other_unit = format!("{}{}{}", &unit[..17], reverse_complement(&unit[17..18]), &unit[18..]);
    let tiny = tiny_of([&*before, &unit, &between, &other_unit, &after].concat(), Vec::new());
    let read = format!("{before}{other_unit}");
    for read in [reverse_complement(&read), read] {
        assert_eq!(place(&tiny, &read), ("150M".into(), 1, 60));
    }
}

#[test]
fn the_mapq_grows_with_the_distance_of_the_runner_up() {
    let rng = &mut random::rng(3);
    let [read, spacer] = [150, 300].map(|len| random::bases(rng, len, "ACGT"));
    for is_inverted in [false, true] {
        let mut copy = read.clone();
        let mut mapqs = Vec::new();
        for differences in 0..6 {
            let second = if is_inverted { reverse_complement(&copy) } else { copy.clone() };
            let index = index_of(&[tiny_of([&*read, &spacer, &second].concat(), Vec::new())], 1);
            let mapping = index.mapper().unwrap().map(&read).unwrap();
            let runner_up = if differences <= 3 { 150 - 5 * differences } else { 0 };
            assert_eq!(mapping.runner_up_score() as usize, runner_up);
            mapqs.push(mapping.alignment().unwrap().mapq());
            let base = 70 + 15 * differences;
            copy.replace_range(base..=base, &reverse_complement(&read[base..=base]));
        }
        assert_eq!(mapqs, [0, 13, 26, 39, 60, 60]);
    }
}

#[test]
fn no_read_of_an_exact_duplicate_has_a_mapq() {
    let rng = &mut random::rng(6);
    let [unit, spacer] = [3000, 500].map(|len| random::bases(rng, len, "ACGT"));
    for second in [unit.clone(), reverse_complement(&unit)] {
        let index = index_of(&[tiny_of([&*unit, &spacer, &second].concat(), Vec::new())], 1);
        for start in (0..2800).step_by(7) {
            let mut read = unit[start..start + 150].to_owned();
            if start % 5 == 0 {
                read.replace_range(start % 140..start % 140 + 10, "NNNNNNNNNN");
            } else {
                // A quick extension misses two gaps that are this close.
                read.replace_range(85..85, &random::bases(rng, 3, "ACGT"));
                read.replace_range(76..79, "");
            }
            let read = random::mutate(rng, &read);
            let mapping = index.mapper().unwrap().map(&read).unwrap();
            assert_eq!(mapping.alignment().unwrap().mapq(), 0, "{read}");
        }
    }
}

#[test]
fn an_inverted_duplicate_is_seen_at_any_length_and_wherever_the_error_is() {
    let rng = &mut random::rng(10);
    let [unit, spacer] = [1000, 500].map(|len| random::bases(rng, len, "ACGT"));
    let reference = [&*unit, &spacer, &reverse_complement(&unit)].concat();
    let index = index_of(&[tiny_of(reference, Vec::new())], 1);
    for len in [100, 250, 400, 401, 900] {
        for error in (0..60).chain(len - 60..len) {
            let mut read = unit[..len].to_owned();
            read.replace_range(error..=error, &reverse_complement(&unit[error..=error]));
            let mapping = index.mapper().unwrap().map(&read).unwrap();
            assert_eq!(mapping.alignment().unwrap().mapq(), 0, "{len} {error}");
        }
    }
}

#[test]
fn a_tie_between_an_inserted_allele_and_the_reference_goes_to_the_reference() {
    let reference = random::bases(&mut random::rng(11), 600, "ACGT");
    let (anchor, copied) = (&reference[99..100], &reference[300..450]);
    let tiny = tiny_of(reference.clone(), vec![(100, anchor.into(), format!("{anchor}{copied}"))]);
    for start in 310..330 {
        assert_eq!(
            place(&tiny, &reference[start..start + 60]),
            ("60M".into(), start as u64 + 1, 0)
        );
    }
}

#[test]
fn a_read_within_a_long_tandem_repeat_is_aligned_whole() {
    let rng = &mut random::rng(7);
    for repeat in ["TTAGGG".repeat(1000), "CA".repeat(5000)] {
        let [before, after] = [500, 500].map(|len| random::bases(rng, len, "ACGT"));
        let index = index_of(&[tiny_of([&*before, &repeat, &after].concat(), Vec::new())], 1);
        for _ in 0..40 {
            let mut read = repeat[..150].to_owned();
            for base in [10..50, 55..95, 100..140].map(|bases| rng.random_range(bases)) {
                read.replace_range(base..=base, &random::bases(rng, 1, "ACGT"));
            }
            assert!(index.mapper().unwrap().map(&read).unwrap().score() >= 135, "{read}");
        }
    }
}

#[test]
fn a_mismatch_just_after_a_long_gap_does_not_split_it() {
    let rng = &mut random::rng(8);
    for _ in 0..60 {
        let [left, inserted, right] = [60, 30, 70].map(|len| random::bases(rng, len, "ACGT"));
        let tiny = tiny_of(format!("{left}{right}"), Vec::new());
        let mut read = format!("{left}{inserted}{right}");
        for base in [rng.random_range(52..58), rng.random_range(92..98)] {
            read.replace_range(base..=base, &reverse_complement(&read[base..=base]));
        }
        let index = index_of(std::slice::from_ref(&tiny), 1);
        let score = index.mapper().unwrap().map(&read).unwrap().score();
        assert_eq!(score as i32, best_value(&read, &chain(&tiny.reference)), "{read}");
    }
}

#[test]
fn a_short_insert_is_sure_of_its_place_though_its_tail_is_a_repeat() {
    let rng = &mut random::rng(9);
    let reference = random::bases(rng, 5000, "ACGT") + &"G".repeat(25) + "T" + &"G".repeat(25);
    let read = [&reference[1000..1045], "AGATCGGAAGAGCACACGTC", &"G".repeat(22)].concat();
    let (_, start, mapq) = place(&tiny_of(reference, Vec::new()), &read);
    assert!(start == 1001 && mapq >= 30, "{start} {mapq}");
}

#[test]
fn a_read_within_an_inserted_allele_is_placed_and_unmapped() {
    let rng = &mut random::rng(4);
    let [reference, inserted] = [200, 120].map(|len| random::bases(rng, len, "ACGT"));
    let anchor = &reference[99..100];
    let tiny =
        tiny_of(reference.clone(), vec![(100, anchor.into(), format!("{anchor}{inserted}"))]);
    let index = index_of(std::slice::from_ref(&tiny), 1);
    let within = index.mapper().unwrap().map(&inserted[20..100]).unwrap();
    assert!(within.alignment().is_none());
    assert_eq!((within.within_insertion().unwrap().start(), within.score()), (101, 80));
    let reaching_in = format!("{}{}", &reference[80..100], &inserted[..60]);
    assert_eq!(place(&tiny, &reaching_in), ("20M60S".into(), 81, 60));
}

#[test]
fn a_long_noisy_read_is_aligned_whole_and_across_a_long_gap() {
    let rng = &mut random::rng(5);
    // The read is so long that its search starts again on the way, to bound its memory.
    let reference = random::bases(rng, 150_000, "ACGT");
    let tiny = tiny_of(reference.clone(), Vec::new());
    let index = index_of(std::slice::from_ref(&tiny), 1);
    let with_gap = [&reference[5000..25_000], &reference[25_400..145_000]].concat();
    let noisy = |piece: &[u8]| random::mutate(rng, str::from_utf8(piece).unwrap());
    let read: String = with_gap.as_bytes().chunks(25).map(noisy).collect();
    let mapping = index.mapper().unwrap().map(&read).unwrap();
    check_record(&tiny, &read, &mapping);
    let alignment = mapping.alignment().unwrap();
    assert!(alignment.start().abs_diff(5001) < 30 && alignment.mapq() == 60);
    // An error near the gap can make two gaps of it.
    let long_deletion = |operation: &CigarOp| match *operation {
        CigarOp::Deleted(len) if len > 10 => len,
        CigarOp::Inserted(len) | CigarOp::Clipped(len) if len > 30 => panic!("{operation}"),
        _ => 0,
    };
    let deleted: u32 = alignment.cigar().iter().map(long_deletion).sum();
    assert!(deleted.abs_diff(400) < 15, "{deleted}");
}

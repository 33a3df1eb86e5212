//! Graphs as assemblers write them, with overlaps and with circles that have no path, against brute force.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::{AlignmentWriter, SequenceReader};

use super::graphs::{Case, places};
use crate::support::depth::Depth;
use crate::support::graphs::{Gfa, Place, Reading, Step, least_distance};
use crate::support::random::{self, ChaCha8Rng};
use crate::support::{Context, input};

/// Segments of few letters, so that many links can overlap, also by more than half of a segment.
fn overlapping(rng: &mut ChaCha8Rng) -> Gfa {
    let mut gfa = Gfa::default();
    let letters = ["AT", "AAT", "AAAC"].choose(rng).unwrap();
    for number in 0..rng.random_range(1..6) {
        let len = rng.random_range(2..9);
        gfa.segments.insert(format!("s{number}"), random::bases(rng, len, letters));
    }
    gfa.add_random_paths(rng, 5);
    gfa.add_overlaps(rng);
    gfa
}

/// The graph whose walks are those of `gfa` on the other strand.
fn on_other_strand(gfa: &Gfa) -> Gfa {
    let mut other = gfa.clone();
    for (_, steps) in &mut other.paths {
        *steps = steps.iter().rev().map(Step::flipped).collect();
    }
    other
}

/// The index of a graph with overlaps. Some seeds index only the paths, or prune; those give none, once the graph that
/// they keep has been verified.
fn unpruned_case(seed: u64) -> Option<Case> {
    let gfa = overlapping(&mut random::rng(seed));
    let _context = Context(format!("seed {seed}\n{}", gfa.text()));
    let depth = if seed % 4 == 3 { Depth::Full } else { Depth::Shallow };
    let case = Case::of(gfa, seed, seed % 3 == 1, depth);
    (case.kept.is_some() && case.loss.is_none()).then_some(case)
}

#[test]
fn with_overlaps_places_are_on_the_segments_as_written() {
    let mut with_overlaps = 0;
    for (seed, case) in (0..400).filter_map(|seed| Some((seed, unpruned_case(seed)?))) {
        let rng = &mut random::rng(seed);
        let segments = case.index.segments().unwrap();
        for len in [1, 3, 6] {
            let forward = case.graph.readings_of_walks(len);
            let reverse = on_other_strand(&case.graph).readings_of_walks(len);
            let pattern = &forward.choose(rng).unwrap().bases;
            let _context = Context(format!("seed {seed}: {pattern}\n{}", case.graph.text()));
            let starts = |readings: &[Reading]| -> BTreeSet<Place> {
                readings
                    .iter()
                    .filter(|own| own.bases.starts_with(pattern))
                    .map(|own| own.places[0].clone())
                    .collect()
            };
            let search = case.index.search().on(&segments);
            assert_eq!(places(search.locate(pattern).unwrap()), Vec::from_iter(starts(&forward)));
            let on_both = &starts(&forward) | &starts(&reverse);
            assert_eq!(
                places(search.both_strands(true).locate(pattern).unwrap()),
                Vec::from_iter(on_both)
            );
        }

        let _context = Context(format!("seed {seed}\n{}", case.graph.text()));
        let (name, steps) = &case.graph.paths[0];
        let bases = case.graph.read(steps).bases;
        let path = case.index.path(name).unwrap();
        assert_eq!(case.index.search().are_words(&[bases.as_bytes()]).unwrap(), [true]);
        for start in 0..bases.len() {
            let found = places(case.index.search().on(&path).locate(&bases[start..]).unwrap());
            assert!(found.contains(&(name.clone(), start as u64 + 1, true)), "{start} {found:?}");
        }
        with_overlaps += u32::from(case.graph.overlaps.values().any(|&len| len > 1));
    }
    assert!(with_overlaps > 100, "{with_overlaps}");
}

#[test]
fn with_overlaps_gaf_spells_the_read_at_its_least_distance() {
    const LEN: usize = 6;
    let mut across_overlaps = 0;
    for (seed, case) in (400..700).filter_map(|seed| Some((seed, unpruned_case(seed)?))) {
        let rng = &mut random::rng(seed);
        let readings = case.graph.readings_of_walks(LEN + 2);
        for _ in 0..5 {
            let mut reading = readings.choose(rng).unwrap().clone();
            if rng.random() {
                reading = reading.on_other_strand();
            }
            let mut read =
                if rng.random() { random::mutate(rng, &reading.bases) } else { reading.bases };
            read.truncate(LEN);
            if read.len() < 3 {
                continue;
            }
            let _context = Context(format!("seed {seed}: {read}\n{}", case.graph.text()));
            let mut gaf = Vec::new();
            let aligner = case.index.aligner().unwrap().edits(1).all_loci(true);
            let mut writer = AlignmentWriter::new(aligner, &mut gaf).unwrap();
            writer
                .write_reads(&mut SequenceReader::new(input(read.clone())).unwrap(), |_| {})
                .unwrap();
            writer.finish().unwrap();

            let gaf = String::from_utf8(gaf).unwrap();
            let distances: Vec<Option<u32>> =
                gaf.lines().map(|line| case.graph.check_gaf(line, &read)).collect();
            assert_eq!(
                distances[0],
                Some(least_distance(&read, &readings, true)).filter(|&least| least <= 1)
            );
            for steps in gaf.lines().map(|line| Step::parse_walk(line.split('\t').nth(5).unwrap()))
            {
                across_overlaps += steps
                    .windows(2)
                    .filter(|pair| case.graph.overlap(&pair[0], &pair[1]) > 0)
                    .count();
            }
        }
    }
    assert!(across_overlaps > 300, "{across_overlaps}");
}

/// A graph with no path and no tip. Its circles may be linked, one way or both, and may invert.
fn closed(rng: &mut ChaCha8Rng) -> Gfa {
    let mut gfa = Gfa::random(rng);
    gfa.paths.clear();
    let forward: Vec<Step> =
        gfa.segments.keys().map(|name| Step { segment: name.clone(), is_forward: true }).collect();
    for step in forward.iter().flat_map(|step| [step.clone(), step.flipped()]) {
        if !gfa.links.iter().any(|(from, _)| *from == step) {
            let next =
                if rng.random() { step.clone() } else { forward.choose(rng).unwrap().clone() };
            gfa.link(step, next);
        }
    }
    gfa
}

#[test]
fn every_segment_of_a_closed_graph_is_indexed_or_pruned() {
    let (mut whole, mut pruned) = (0, 0);
    // `Case` takes only the paths for every fifth seed.
    for seed in (0..300).filter(|seed| seed % 5 != 0) {
        let rng = &mut random::rng(seed);
        let mut gfa = closed(rng);
        if seed % 3 == 0 {
            gfa.add_overlaps(rng);
        }
        if seed % 7 < 2 {
            gfa.segments.insert("apart".into(), "GGCC".into());
            gfa.paths.push(("p0".into(), vec![Step::parse("apart+")]));
        }
        let _context = Context(format!("seed {seed}\n{}", gfa.text()));
        let case = Case::of(
            gfa,
            seed,
            rng.random(),
            if seed % 2 == 0 { Depth::Full } else { Depth::Shallow },
        );
        let segments = case.index.segments().unwrap();
        for (name, bases) in &case.graph.segments {
            let found =
                places(case.index.search().on(&segments).both_strands(true).locate(bases).unwrap());
            let is_lost = case.loss.iter().any(|loss| loss.lost_segments.contains(name));
            assert_eq!(found.contains(&(name.clone(), 1, true)), !is_lost, "{name} {found:?}");
        }
        *if case.loss.is_some() { &mut pruned } else { &mut whole } += 1;
    }
    assert!(whole > 100 && pruned > 10, "{whole} {pruned}");
}

#[test]
fn every_segment_and_link_of_a_graph_with_no_path_is_indexed() {
    for seed in (0..400).filter(|seed| seed % 5 != 0) {
        let rng = &mut random::rng(seed);
        let mut gfa = Gfa::random(rng);
        // Long segments tell the links apart.
        gfa.segments
            .values_mut()
            .for_each(|bases| *bases = random::bases(rng, 12 + bases.len(), "ACGT"));
        gfa.paths.clear();
        let _context = Context(format!("seed {seed}\n{}", gfa.text()));
        let Case { graph, index, .. } = Case::of(gfa, seed, rng.random(), Depth::Shallow);
        let of_links =
            graph.links.iter().map(|(from, to)| graph.read(&[from.clone(), to.clone()]).bases);
        for bases in graph.segments.values().cloned().chain(of_links) {
            assert_ne!(
                index.search().both_strands(true).count_many(&[bases.as_bytes()]).unwrap(),
                [0],
                "{bases}"
            );
        }
    }
}

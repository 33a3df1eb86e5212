//! Places, alignments and pruning on small graphs with cycles and inversions, against brute force.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::{
    AlignmentWriter, AutomatonFile, Builder, Error, GfaLanguage, GraphLoss, Hit, Index, Limits,
    SequenceReader, Source, Strand, Verdict,
};

use crate::support::depth::{Depth, bases_meet_open_state};
use crate::support::folder::Folder;
use crate::support::graphs::{Gfa, Place, Reading, Step, least_distance};
use crate::support::{input, random};

const GRAPHS: u64 = 300;

/// A random graph, indexed in a way that depends on the seed.
pub struct Case {
    pub graph: Gfa,
    /// The graph whose walks are the language, unless the paths are.
    pub kept: Option<Gfa>,
    pub loss: Option<GraphLoss>,
    pub index: Index,
}

impl Case {
    pub fn new(seed: u64, depth: Depth) -> Self {
        Self::of(Gfa::random(&mut random::rng(seed)), seed, seed.is_multiple_of(2), depth)
    }

    pub fn of(graph: Gfa, seed: u64, is_reversed: bool, depth: Depth) -> Self {
        let folder = Folder::new();
        folder.write("graph.gfa", graph.text());
        let paths_only = seed.is_multiple_of(5);
        let language = if paths_only { GfaLanguage::Paths } else { GfaLanguage::Walks };
        let file = AutomatonFile::new(folder.path("graph.gfa")).graph_language(language);
        let builder = depth.apply(Builder::new(Source::from(file).reverse(is_reversed)), seed);
        let rate = [1, 3, 32][seed as usize % 3].try_into().unwrap();
        let built = builder.prune(true).max_states(20_000).sample_rate(rate).build().unwrap();

        let mut kept_text = Vec::new();
        wdfa_build::write_kept_graph(built.reports(), &mut kept_text).unwrap();
        folder.write("kept.gfa", &kept_text);
        let kept = Source::file(folder.path("kept.gfa")).reverse(is_reversed).read().unwrap();
        let verdict = kept.verify(&built.to_archive().unwrap().into(), &Limits::new()).unwrap();
        assert!(matches!(verdict, Verdict::Accepted { .. }), "seed {seed}: {verdict:?}");

        let loss = built.reports()[0].graph_loss();
        let walked =
            if loss.is_some() { String::from_utf8(kept_text).unwrap() } else { graph.text() };
        let kept = (!paths_only).then(|| Gfa::parse(&walked));
        Self { graph, kept, loss, index: built.into_index().unwrap() }
    }

    pub fn readings(&self, len: usize) -> Vec<Reading> {
        match &self.kept {
            Some(kept) => kept.readings_of_walks(len),
            None => self.graph.readings_of_paths(len),
        }
    }
}

pub fn places(hits: Vec<Hit<'_>>) -> Vec<Place> {
    let place = |hit: Hit<'_>| {
        (hit.contig().to_owned(), hit.start().unwrap(), hit.strand() == Strand::Forward)
    };
    let mut places: Vec<Place> = hits.into_iter().map(place).collect();
    places.sort();
    places
}

/// The same bases along a path, each as often as that passes it.
fn along_path(graph: &Gfa, starts: &BTreeSet<Place>) -> Vec<Place> {
    let (name, steps) = &graph.paths[0];
    let mut places = Vec::new();
    for (position, (segment, offset, is_forward)) in (1..).zip(graph.read(steps).places) {
        for is_along in [false, true] {
            if starts.contains(&(segment.clone(), offset, is_forward == is_along)) {
                places.push((name.clone(), position, is_along));
            }
        }
    }
    places
}

#[test]
fn places_are_those_of_every_walk() {
    check_places(Depth::Full);
}

#[test]
fn at_a_depth_places_are_those_of_every_walk() {
    check_places(Depth::Shallow);
}

fn check_places(depth: Depth) {
    let mut met = 0;
    let mut found = 0;
    for seed in 0..GRAPHS {
        let case = Case::new(seed, depth);
        let rng = &mut random::rng(seed);
        let segments = case.index.segments().unwrap();
        let path = case.index.path("p0").unwrap();
        for len in [1, 2, 4, 7] {
            let mut readings = case.readings(len);
            readings.retain(|reading| reading.bases.len() == len);
            let other_strand: Vec<Reading> =
                readings.iter().map(Reading::on_other_strand).collect();
            let present = readings.choose_multiple(rng, 3).map(|reading| reading.bases.clone());
            let patterns: Vec<String> = present.chain([random::bases(rng, len, "ACGT")]).collect();
            for pattern in patterns {
                let starts_in = |readings: &[Reading]| -> BTreeSet<Place> {
                    let own = readings.iter().filter(|reading| reading.bases == pattern);
                    own.map(|reading| reading.places[0].clone()).collect()
                };
                let context = format!("seed {seed}, {pattern}");
                let mut starts = starts_in(&readings);
                let search = case.index.search();
                let hits = places(search.on(&segments).locate(&pattern).unwrap());
                assert_eq!(hits, Vec::from_iter(starts.clone()), "{context}");
                let on_path = places(search.on(&path).locate(&pattern).unwrap());
                assert_eq!(on_path, along_path(&case.graph, &starts), "{context}");
                found += hits.len();
                met += u32::from(bases_meet_open_state(&case.index, &pattern));

                starts.extend(starts_in(&other_strand));
                let both = search.on(&segments).both_strands(true);
                let hits = places(both.locate(&pattern).unwrap());
                assert_eq!(hits, Vec::from_iter(starts.clone()), "{context}");
                assert_eq!(both.max_hits(2).locate(&pattern).unwrap().len(), starts.len().min(2));
            }
        }
    }
    assert!(found > 5000, "{found}");
    depth.assert_met_open_states(met, 100);
}

#[test]
fn each_tiny_read_aligns_at_its_least_distance_along_a_walk() {
    let mut by_distance = [0; 4];
    for seed in 0..GRAPHS {
        let case = Case::new(seed, Depth::Full);
        let rng = &mut random::rng(seed);
        let readings = case.readings(8);
        let has_gaps = !seed.is_multiple_of(3);
        let mut reads = Vec::new();
        for reading in readings.choose_multiple(rng, 5).collect::<Vec<_>>() {
            let mut read = reading.bases.chars().take(5).collect::<String>();
            let place = rng.random_range(0..read.len());
            let len = rng.random_range(1..3);
            read.replace_range(
                place..place + rng.random_range(0..2),
                &random::bases(rng, len, "ACGT"),
            );
            read.truncate(6);
            reads.push(read);
        }
        let aligner = case.index.aligner().unwrap().all_loci(seed.is_multiple_of(7));
        let aligner = if has_gaps { aligner.edits(2) } else { aligner.mismatches(2) };
        let mut gaf = Vec::new();
        let mut writer = AlignmentWriter::new(aligner, &mut gaf).unwrap();
        writer
            .write_reads(&mut SequenceReader::new(input(reads.join("\n"))).unwrap(), |_| {})
            .unwrap();
        assert_eq!(writer.finish().unwrap().reads, reads.len() as u64);
        for record in String::from_utf8(gaf).unwrap().lines() {
            let read = record.split('\t').next().unwrap();
            let distance = case.graph.check_gaf(record, read);
            let least = least_distance(read, &readings, has_gaps);
            if !record.contains("tp:A:S") {
                assert_eq!(distance, (least <= 2).then_some(least), "seed {seed}: {record}");
                by_distance[least.min(3) as usize] += 1;
            }
        }
    }
    assert!(by_distance.iter().all(|&count| count > 30), "{by_distance:?}");
}

#[test]
fn pruning_keeps_the_paths_and_invents_no_walk() {
    let mut pruned = 0;
    for case in (0..GRAPHS).map(|seed| Case::new(seed, Depth::Full)) {
        let Some(loss) = &case.loss else { continue };
        pruned += 1;
        for (_, steps) in &case.graph.paths {
            assert!(case.index.contigs()[0].accepts(case.graph.read(steps).bases.as_bytes()));
        }
        let kept = case.kept.unwrap();
        for (from, to) in &kept.links {
            assert!(case.graph.links.contains(&(kept.origin(from), kept.origin(to))));
        }
        // Between the segments that were left alone, no link is lost unless one of them is.
        let kept_links: BTreeSet<_> =
            kept.links.iter().map(|(from, to)| (kept.origin(from), kept.origin(to))).collect();
        let is_left_alone = |step: &&Step| {
            !loss.unfolded_segments.contains(&step.segment)
                && kept.origins.values().any(|own| own == *step)
        };
        for link @ (from, to) in &case.graph.links {
            assert!(kept_links.contains(link) || ![from, to].iter().all(is_left_alone));
        }
        for (name, origin) in &kept.origins {
            assert_eq!(kept.segments[name], case.graph.read(std::slice::from_ref(origin)).bases);
        }
    }
    assert!(pruned > 20, "{pruned}");
}

#[test]
fn a_witness_names_the_segments_of_its_cycles() {
    let Err(Error::NotWheeler(proof)) = Builder::new(Source::file("data/sample-loops.gfa")).build()
    else {
        panic!("it is not refuted")
    };
    assert_eq!(proof.segments(), ["3", "4"]);
}

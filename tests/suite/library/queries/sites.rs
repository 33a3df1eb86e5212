use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_index::{Error, Index, Site, SiteSearch, Strand};

use super::{graph, reference};
use crate::support::Context;
use crate::support::graphs::{Gfa, Reading};
use crate::support::random::{self, ChaCha8Rng};
use crate::support::tiny::{self, Tiny};
use crate::support::words::{self, Edit, reverse_complement};

/// Each code, and then the bases that it stands for.
const CODES: [&str; 15] = [
    "AA", "CC", "GG", "TT", "RAG", "YCT", "SCG", "WAT", "KGT", "MAC", "BCGT", "DAGT", "HACT",
    "VACG", "NACGT",
];

fn stands_for(code: char, base: char) -> bool {
    CODES.iter().any(|entry| entry.starts_with(code) && entry[1..].contains(base))
}

#[derive(Debug)]
struct Query {
    guide: String,
    pam: String,
    is_pam_first: bool,
    mismatches: u32,
}

impl Query {
    /// A query that is near to `bases`, on either strand.
    fn near(rng: &mut ChaCha8Rng, bases: &str) -> Self {
        let bases = if rng.random() { reverse_complement(bases) } else { bases.to_owned() };
        let change = |base: char| match rng.random_range(0..12) {
            0 => CODES.choose(rng).unwrap().chars().next().unwrap(),
            1 => 'N',
            _ => base,
        };
        let mut guide: String = bases.chars().map(change).collect();
        let pam_len = rng.random_range(0..4).min(guide.len() - 1);
        let is_pam_first = rng.random();
        let pam = guide
            .drain(if is_pam_first { 0..pam_len } else { guide.len() - pam_len..guide.len() })
            .collect();
        Self { guide, pam, is_pam_first, mismatches: *[0, 1, 1, 2, 3, 5].choose(rng).unwrap() }
    }

    fn len(&self) -> usize {
        self.guide.len() + self.pam.len()
    }

    fn search<'a>(&self, index: &'a Index) -> SiteSearch<'a> {
        let search = index.sites().unwrap().mismatches(self.mismatches);
        search.pam(self.pam.to_lowercase()).unwrap().pam_first(self.is_pam_first)
    }

    /// The mismatches of some bases, as the query runs, if they are a site.
    fn mismatches_of(&self, bases: &str) -> Option<u32> {
        let (of_guide, of_pam) = match self.is_pam_first {
            true => (&bases[self.pam.len()..], &bases[..self.pam.len()]),
            false => bases.split_at(self.guide.len()),
        };
        let count = |codes: &str, bases: &str| {
            codes.chars().zip(bases.chars()).filter(|&(code, base)| !stands_for(code, base)).count()
                as u32
        };
        Some(count(&self.guide, of_guide))
            .filter(|&own| own <= self.mismatches && count(&self.pam, of_pam) == 0)
    }
}

/// A contig, a start and a strand.
type Place = (String, u64, Strand);
/// The mismatches, the variants, the end and the bases.
type Version = (u32, usize, u64, String);

fn describe(site: &Site) -> (Place, Version) {
    let place = (site.contig().to_owned(), site.start(), site.strand());
    (place, (site.mismatches(), site.variants().len(), site.end(), site.bases().to_owned()))
}

/// Every site under every set of edits, which counts as its variants.
fn list_sites(contigs: &[Tiny], query: &Query) -> BTreeMap<Place, BTreeSet<Version>> {
    let mut all: BTreeMap<Place, BTreeSet<Version>> = BTreeMap::new();
    for (number, tiny) in contigs.iter().enumerate() {
        let mut edits: Vec<Edit> = tiny.calls.iter().map(words::edit).collect();
        edits.sort();
        for subset in 0..1usize << edits.len() {
            let chosen: Vec<&Edit> = (0..edits.len())
                .filter(|bit| subset >> bit & 1 == 1)
                .map(|bit| &edits[bit])
                .collect();
            let Some(word) = words::apply(&tiny.reference, &chosen) else { continue };
            for (offset, coordinates) in word.coordinates.windows(query.len()).enumerate() {
                let forward = &word.bases[offset..offset + query.len()];
                for (strand, bases) in [
                    (Strand::Forward, forward.to_owned()),
                    (Strand::Reverse, reverse_complement(forward)),
                ] {
                    if let Some(mismatches) = query.mismatches_of(&bases) {
                        let version =
                            (mismatches, chosen.len(), coordinates[query.len() - 1], bases);
                        all.entry((format!("c{number}"), coordinates[0], strand))
                            .or_default()
                            .insert(version);
                    }
                }
            }
        }
    }
    all
}

#[test]
fn sites_on_references_are_those_of_every_word() {
    let (mut sites, mut with_variants) = (0, 0);
    for seed in 0..400 {
        let (contigs, index) = reference(seed);
        let other_index = tiny::index_of(&contigs, seed + 4);
        let rng = &mut random::rng(seed);
        for _ in 0..6 {
            let bases = contigs.choose(rng).unwrap().substring(rng, 24);
            let query = Query::near(rng, &bases);
            let _context = Context(format!("seed {seed}: {query:?}"));
            let found = query.search(&index).find(&query.guide).unwrap();
            let expected = list_sites(&contigs, &query);
            let (places, versions): (Vec<Place>, Vec<Version>) = found.iter().map(describe).unzip();
            assert!(places.iter().eq(expected.keys()), "{places:?}\n{expected:?}");
            for (version, all) in versions.iter().zip(expected.values()) {
                let best = all.first().unwrap();
                assert!(
                    all.contains(version) && (version.0, version.1) == (best.0, best.1),
                    "{version:?} {all:?}"
                );
            }
            assert_eq!(query.search(&other_index).find(&query.guide).unwrap(), found);
            sites += found.len();
            with_variants += found.iter().filter(|site| site.variants().len() > 1).count();
        }
    }
    assert!(sites > 10_000 && with_variants > 200, "{sites} {with_variants}");
}

/// The least mismatches at each place on the segments. `readings` are as the query runs.
fn sites_on_segments(readings: &[(Reading, u32)]) -> BTreeMap<(Place, Option<u64>), u32> {
    let mut all = BTreeMap::new();
    for (reading, mismatches) in readings {
        let (first, last) = (&reading.places[0], &reading.places[reading.places.len() - 1]);
        let mut places = Vec::new();
        places.extend(first.2.then(|| ((first.0.clone(), first.1, Strand::Forward), None)));
        places.extend((!last.2).then(|| ((last.0.clone(), last.1, Strand::Reverse), None)));
        if places.is_empty() {
            places.push(((first.0.clone(), 1, Strand::Reverse), Some(first.1)));
        }
        for place in places {
            let least = all.entry(place).or_insert(*mismatches);
            *least = (*mismatches).min(*least);
        }
    }
    all
}

/// The same along the first path, each time that it passes the site's leftmost base.
fn sites_on_path(gfa: &Gfa, readings: &[(Reading, u32)]) -> BTreeMap<Place, u32> {
    let (name, steps) = &gfa.paths[0];
    let mut all = BTreeMap::new();
    for (start, place) in (1..).zip(gfa.read(steps).places) {
        for (reading, mismatches) in readings {
            for (strand, rightwards) in
                [(Strand::Forward, reading), (Strand::Reverse, &reading.on_other_strand())]
            {
                if rightwards.places[0] == place {
                    let least = all.entry((name.clone(), start, strand)).or_insert(*mismatches);
                    *least = (*mismatches).min(*least);
                }
            }
        }
    }
    all
}

#[test]
fn sites_on_graphs_are_those_of_every_walk() {
    let mut sites = 0;
    for seed in 0..300 {
        let case = graph(seed);
        let rng = &mut random::rng(seed);
        for len in [2, 5, 7] {
            let mut readings = case.readings(len);
            readings.retain(|reading| reading.bases.len() == len);
            let Some(origin) = readings.choose(rng) else { continue };
            let query = Query::near(rng, &origin.bases);
            let _context = Context(format!("seed {seed}: {query:?}\n{}", case.graph.text()));
            let both_strands =
                readings.iter().flat_map(|reading| [reading.clone(), reading.on_other_strand()]);
            let fitting: Vec<(Reading, u32)> = both_strands
                .filter_map(|reading| {
                    query.mismatches_of(&reading.bases).map(|count| (reading, count))
                })
                .collect();

            let summarize = |search: SiteSearch<'_>| -> Vec<(Place, u32)> {
                let found = search.find(&query.guide).unwrap();
                assert!(found.iter().all(|site| fitting.iter().any(|(reading, count)| {
                    (&*reading.bases, *count) == (site.bases(), site.mismatches())
                })));
                let mut summary: Vec<_> =
                    found.iter().map(|site| (describe(site).0, site.mismatches())).collect();
                summary.sort();
                summary
            };
            let mut expected: Vec<_> = sites_on_segments(&fitting)
                .into_iter()
                .map(|((place, _), count)| (place, count))
                .collect();
            expected.sort();
            assert_eq!(summarize(query.search(&case.index)), expected);
            let path = case.index.path("p0").unwrap();
            assert_eq!(
                summarize(query.search(&case.index).on(&path)),
                Vec::from_iter(sites_on_path(&case.graph, &fitting))
            );
            sites += expected.len();
        }
    }
    assert!(sites > 3000, "{sites}");
}

#[test]
fn a_character_that_is_no_code_is_refused() {
    let (_, index) = reference(1);
    let search = index.sites().unwrap();
    assert!(matches!(search.find("ACXT"), Err(Error::NotABase { character: b'X', .. })));
    assert_eq!(search.find("").unwrap(), []);
    assert!(matches!(search.pam("N-G"), Err(Error::NotABase { character: b'-', .. })));
}

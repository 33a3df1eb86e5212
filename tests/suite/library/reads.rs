//! Exact places and alignments, against listing every word of tiny pangenomes.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::{Builder, Loader, Source};
use wdfa_index::{Aligner, Alignment, CigarOp, Error, Index, Strand};

use crate::support::input;
use crate::support::random::{self, Call, ChaCha8Rng};
use crate::support::words::{self, Edit, Word, distances_to_prefixes, reverse_complement};

struct Tiny {
    reference: String,
    calls: Vec<Call>,
    words: Vec<Word>,
}

/// The coordinates of a substring's first and last base.
type Span = (u64, u64);

impl Tiny {
    /// By the seed it is plain, of few letters, or made of repeats.
    fn new(seed: u64, max_len: usize) -> Self {
        let rng = &mut random::rng(seed);
        let len = rng.random_range(1..=max_len);
        let mut reference =
            random::bases(rng, len, ["ACGT", "AAAT", "ACGTACGTACGTN"][seed as usize % 3]);
        if seed.is_multiple_of(4) {
            let unit = &reference[..rng.random_range(1..=len.min(15))];
            reference = unit.repeat(len)[..len].to_owned();
        }
        let count = rng.random_range(0..7);
        let mut calls = random::calls(rng, &reference, count, false);
        if let Some((position, old, new)) = calls.first_mut().filter(|_| seed.is_multiple_of(5)) {
            // A long deletion, or a tandem duplication.
            let stretch = &reference[*position - 1..len.min(*position + 20)];
            *old = stretch.to_owned();
            *new = if seed.is_multiple_of(2) { stretch[..1].to_owned() } else { stretch.repeat(2) };
        }
        let words = words::all(&reference, calls.iter().map(words::edit));
        Self { reference, calls, words }
    }

    fn substring(&self, rng: &mut ChaCha8Rng, max_len: usize) -> String {
        let word = &self.words.choose(rng).unwrap().bases;
        let word = if word.is_empty() { &self.reference } else { word };
        let start = rng.random_range(0..word.len());
        word[start..word.len().min(start + rng.random_range(1..=max_len))].to_owned()
    }

    fn read(&self, rng: &mut ChaCha8Rng) -> String {
        let mut read = self.substring(rng, 50);
        for _ in 0..rng.random_range(0..5) {
            let start = rng.random_range(0..read.len());
            let end = start + usize::from(rng.random_bool(0.8) && read.len() > 1);
            let new_len = usize::from(rng.random_bool(0.8));
            read.replace_range(start..end, &random::bases(rng, new_len, "ACGTACGTN"));
        }
        if rng.random_bool(0.5) { reverse_complement(&read) } else { read }
    }

    fn starts(&self, pattern: &str) -> BTreeSet<u64> {
        let mut starts = BTreeSet::new();
        for word in &self.words {
            let own =
                (0..word.bases.len()).filter(|&start| word.bases[start..].starts_with(pattern));
            starts.extend(own.map(|start| word.coordinates[start]));
        }
        starts
    }

    /// The least distance of each span within `limit`, on either strand.
    fn alignments(&self, read: &str, limit: u32, has_gaps: bool) -> BTreeMap<Span, u32> {
        let mut all = BTreeMap::new();
        for strand in [read.to_owned(), reverse_complement(read)] {
            for Word { bases, coordinates } in &self.words {
                for start in 0..bases.len() {
                    let text = &bases[start..bases.len().min(start + read.len() + limit as usize)];
                    let distances = distances_to_prefixes(&strand, text, has_gaps);
                    for (last, &distance) in
                        (start..).zip(&distances[1..]).filter(|own| *own.1 <= limit)
                    {
                        let least =
                            all.entry((coordinates[start], coordinates[last])).or_insert(distance);
                        *least = distance.min(*least);
                    }
                }
            }
        }
        all
    }

    /// Checks an alignment's fields against each other, and returns the spans that it may have.
    fn check(&self, read: &str, alignment: &Alignment<'_>, has_gaps: bool) -> Vec<Span> {
        let read = match alignment.strand() {
            Strand::Forward => read.to_owned(),
            Strand::Reverse => reverse_complement(read),
        };
        let covered = check_cigar(&self.reference, &read, alignment);
        let to_edit = |own: &wdfa_index::Variant| {
            assert!(self.reference[own.position as usize - 1..].starts_with(&own.reference));
            (own.position as usize, own.reference.clone(), own.alternative.clone())
        };
        let used: Vec<Call> = alignment.variants().iter().map(to_edit).collect();
        if used.is_empty() {
            assert_eq!(alignment.reference_distance(), u64::from(alignment.distance()));
        }
        // In a repeat, several of the index's edits can be the same variant.
        let known: Vec<Edit> = self.calls.iter().map(words::edit).collect();
        let same_as = |call: &Call| {
            let alone = |edit: &Edit| words::apply(&self.reference, &[edit]).unwrap().bases;
            let word = alone(&words::edit(call));
            let same: Vec<&Edit> = known.iter().filter(|edit| alone(edit) == word).collect();
            assert!(!same.is_empty(), "{call:?} is no variant of the index");
            same
        };
        let mut choices: Vec<Vec<&Edit>> = vec![Vec::new()];
        for same in used.iter().map(same_as) {
            let longer = |chosen: &Vec<_>| {
                same.iter().map(|&edit| [&chosen[..], &[edit]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
        }

        let mut spans = Vec::new();
        for Word { bases, coordinates } in
            choices.iter().filter_map(|edits| words::apply(&self.reference, edits))
        {
            for start in 0..bases.len() {
                let distances = distances_to_prefixes(&read, &bases[start..], has_gaps);
                let ends =
                    (start..).zip(&distances[1..]).filter(|own| *own.1 == alignment.distance());
                spans.extend(ends.map(|(last, _)| (coordinates[start], coordinates[last])));
            }
        }
        // Inserted bases have no place in a CIGAR, so it may cover less than the span.
        spans.retain(|&(first, last)| first <= alignment.start() && covered.end <= last + 1);
        let is_plain = used.is_empty();
        spans.retain(|&(first, last)| {
            !is_plain || (first, last + 1) == (covered.start, covered.end)
        });
        assert!(!spans.is_empty(), "its variants do not give its distance: {alignment:?}");
        spans
    }
}

/// Works out NM and MD again, and returns the bases that the CIGAR covers, from 1.
fn check_cigar(reference: &str, read: &str, alignment: &Alignment<'_>) -> std::ops::Range<u64> {
    let mut unread = read.chars();
    let mut rest = reference[alignment.start() as usize - 1..].chars();
    let (mut md, mut matches, mut differences) = (String::new(), 0, 0);
    for operation in alignment.cigar() {
        match *operation {
            CigarOp::Aligned(len) => {
                for _ in 0..len {
                    let own = rest.next().unwrap();
                    if unread.next().unwrap() == own && own != 'N' {
                        matches += 1;
                    } else {
                        md += &format!("{}{own}", std::mem::take(&mut matches));
                        differences += 1;
                    }
                }
            }
            CigarOp::Inserted(len) => differences += unread.by_ref().take(len as usize).count(),
            CigarOp::Deleted(len) => {
                let deleted: String = rest.by_ref().take(len as usize).collect();
                md += &format!("{}^{deleted}", std::mem::take(&mut matches));
                differences += len as usize;
            }
            other => panic!("{other}"),
        }
    }
    assert_eq!(unread.next(), None);
    assert_eq!(
        (alignment.md(), alignment.reference_distance()),
        (&*format!("{md}{matches}"), differences as u64)
    );
    alignment.start()..(reference.len() - rest.count()) as u64 + 1
}

fn index_of(contigs: &[Tiny], seed: u64) -> Index {
    let mut fasta = String::new();
    let mut vcfs = Vec::new();
    for (number, tiny) in contigs.iter().enumerate() {
        fasta += &format!(">c{number}\n{}\n", tiny.reference);
        vcfs.push(input(random::vcf(&format!("c{number}"), &tiny.calls)));
    }
    let source =
        Source::from(Loader::new().load(input(fasta), vcfs).unwrap()).reverse(seed % 7 < 4);
    let source = if seed.is_multiple_of(11) { source.alphabet_order("TNGAC") } else { source };
    let rate = NonZeroU32::new([1, 3, 32][seed as usize / 3 % 3]).unwrap();
    Builder::new(source).sample_rate(rate).build().unwrap().into_index().unwrap()
}

fn are_one_locus(one: Span, other: Span, limit: u32) -> bool {
    one.0.abs_diff(other.0) <= limit.into() || one.1.abs_diff(other.1) <= limit.into()
}

/// The spans in groups that chains of neighbours join.
fn families(spans: impl IntoIterator<Item = Span>, limit: u32) -> Vec<Vec<Span>> {
    let mut families: Vec<Vec<Span>> = Vec::new();
    for span in spans {
        let touches =
            |family: &mut Vec<Span>| family.iter().any(|&own| are_one_locus(own, span, limit));
        let joined = families.extract_if(.., touches).flatten().chain([span]).collect();
        families.push(joined);
    }
    families
}

fn with_limit(index: &Index, limit: u32, has_gaps: bool) -> Aligner<'_> {
    let aligner = index.aligner().unwrap();
    if has_gaps { aligner.edits(limit) } else { aligner.mismatches(limit) }
}

#[test]
fn the_starts_are_those_in_some_word() {
    for seed in 0..1500 {
        let rng = &mut random::rng(seed);
        let contigs = [Tiny::new(seed, 90)];
        let index = index_of(&contigs, seed);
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
        }
    }
}

/// Names the case if a check panics.
struct Context(String);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

#[test]
fn each_read_has_its_least_distance_and_its_loci() {
    let mut seen: BTreeMap<&str, u32> = BTreeMap::new();
    let mut count = |what| *seen.entry(what).or_default() += 1;
    for seed in 0..500 {
        let rng = &mut random::rng(seed);
        let contigs = [Tiny::new(seed, 70)];
        let (index, [tiny]) = (index_of(&contigs, seed), &contigs);
        for _ in 0..8 {
            let (read, limit, has_gaps) =
                (tiny.read(rng), rng.random_range(0..5), rng.random_bool(0.7));
            let aligner = with_limit(&index, limit, has_gaps);
            let best = aligner.align(&read).unwrap();
            let all = aligner.all_loci(true).align(&read).unwrap();
            let Tiny { reference, calls, .. } = tiny;
            let _context =
                Context(format!("seed {seed}: {reference} {calls:?} {read} {limit} {has_gaps}"));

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
}

#[test]
fn many_contigs_give_the_same_with_and_without_a_screen() {
    for seed in 2..6 {
        let rng = &mut random::rng(seed);
        let contigs: Vec<Tiny> = (0..24).map(|number| Tiny::new(100 * seed + number, 60)).collect();
        let reads: Vec<String> = (0..60).map(|_| contigs.choose(rng).unwrap().read(rng)).collect();
        let letters: Vec<&[u8]> = reads.iter().map(String::as_bytes).collect();
        let index = index_of(&contigs, seed);
        let screened = index.aligner().unwrap().edits(2).align_many(&letters).unwrap();
        for (number, (read, alignments)) in reads.iter().zip(&screened).enumerate() {
            let least =
                contigs.iter().flat_map(|tiny| tiny.alignments(read, 2, true).into_values()).min();
            assert!(alignments.iter().map(Alignment::distance).eq(least), "seed {seed}, {read}");
            if number % 10 == 0 {
                // One read is too few for a fresh index to build its screen.
                let fresh = index_of(&contigs, seed);
                let alone = fresh.aligner().unwrap().edits(2).align(read).unwrap();
                assert_eq!(format!("{alone:?}"), format!("{alignments:?}"));
            }
        }
    }
}

#[test]
fn places_stay_exact_across_the_portions_of_a_long_contig() {
    for seed in [1, 5] {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 300_000, "ACGT");
        let mut calls = random::calls(rng, &reference, 6000, false);
        calls.sort();
        let mut edits: Vec<Edit> = calls.iter().map(words::edit).collect();
        edits.sort();
        edits.dedup_by(|later, kept| later.start <= kept.end);
        let word = words::apply(&reference, &edits.iter().collect::<Vec<_>>()).unwrap();
        let index = index_of(&[Tiny { reference, calls, words: Vec::new() }], seed);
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

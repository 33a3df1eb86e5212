//! Pangenomes so small that every word can be listed, and reads of them.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::{Builder, Loader, Source};
use wdfa_index::{Aligner, Alignment, CigarOp, Index, Strand};

use super::depth::Depth;
use super::input;
use super::random::{self, Call, ChaCha8Rng};
use super::words::{self, Edit, Word, distances_to_prefixes, reverse_complement};

pub struct Tiny {
    pub reference: String,
    pub calls: Vec<Call>,
    pub words: Vec<Word>,
}

/// The coordinates of a substring's first and last base.
pub type Span = (u64, u64);

impl Tiny {
    /// By the seed it is plain, of few letters, or made of repeats.
    pub fn new(seed: u64, max_len: usize) -> Self {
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
        Self::of(reference, calls)
    }

    pub fn of(reference: String, calls: Vec<Call>) -> Self {
        let words = words::all(&reference, calls.iter().map(words::edit));
        Self { reference, calls, words }
    }

    pub fn substring(&self, rng: &mut ChaCha8Rng, max_len: usize) -> String {
        let word = &self.words.choose(rng).unwrap().bases;
        let word = if word.is_empty() { &self.reference } else { word };
        let start = rng.random_range(0..word.len());
        word[start..word.len().min(start + rng.random_range(1..=max_len))].to_owned()
    }

    pub fn read(&self, rng: &mut ChaCha8Rng) -> String {
        let mut read = self.substring(rng, 50);
        for _ in 0..rng.random_range(0..5) {
            let start = rng.random_range(0..read.len());
            let end = start + usize::from(rng.random_bool(0.8) && read.len() > 1);
            let new_len = usize::from(rng.random_bool(0.8));
            read.replace_range(start..end, &random::bases(rng, new_len, "ACGTACGTN"));
        }
        if rng.random_bool(0.5) { reverse_complement(&read) } else { read }
    }

    pub fn starts(&self, pattern: &str) -> BTreeSet<u64> {
        let mut starts = BTreeSet::new();
        for word in &self.words {
            let matching =
                (0..word.bases.len()).filter(|&start| word.bases[start..].starts_with(pattern));
            starts.extend(matching.map(|start| word.coordinates[start]));
        }
        starts
    }

    /// The least distance of each span within `limit`, on either strand.
    pub fn alignments(&self, read: &str, limit: u32, has_gaps: bool) -> BTreeMap<Span, u32> {
        let mut all = BTreeMap::new();
        for strand in [read.to_owned(), reverse_complement(read)] {
            for Word { bases, coordinates } in &self.words {
                for start in 0..bases.len() {
                    let text = &bases[start..bases.len().min(start + read.len() + limit as usize)];
                    let distances = distances_to_prefixes(&strand, text, has_gaps);
                    for (last, &distance) in
                        (start..).zip(&distances[1..]).filter(|end| *end.1 <= limit)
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
    pub fn check(&self, read: &str, alignment: &Alignment<'_>, has_gaps: bool) -> Vec<Span> {
        let read = match alignment.strand() {
            Strand::Forward => read.to_owned(),
            Strand::Reverse => reverse_complement(read),
        };
        let covered = check_cigar(&self.reference, &read, alignment);
        let to_edit = |variant: &wdfa_index::Variant| {
            assert!(
                self.reference[variant.position as usize - 1..].starts_with(&variant.reference)
            );
            (variant.position as usize, variant.reference.clone(), variant.alternative.clone())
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
                    (start..).zip(&distances[1..]).filter(|end| *end.1 == alignment.distance());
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
pub fn check_cigar(reference: &str, read: &str, alignment: &Alignment<'_>) -> std::ops::Range<u64> {
    let mut unread = read.chars();
    let mut rest = reference[alignment.start() as usize - 1..].chars();
    let (mut md, mut matches, mut differences) = (String::new(), 0, 0);
    for operation in alignment.cigar() {
        match *operation {
            CigarOp::Aligned(len) => {
                for _ in 0..len {
                    let base = rest.next().unwrap();
                    if unread.next().unwrap() == base && base != 'N' {
                        matches += 1;
                    } else {
                        md += &format!("{}{base}", std::mem::take(&mut matches));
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
            CigarOp::Clipped(len) => {
                assert_eq!(unread.by_ref().take(len as usize).count(), len as usize)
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

/// The orientation, the alphabet's order and the sample rate depend on the seed.
pub fn index_of(contigs: &[Tiny], seed: u64) -> Index {
    index_to_depth(contigs, seed, Depth::Full)
}

pub fn index_to_depth(contigs: &[Tiny], seed: u64, depth: Depth) -> Index {
    build(contigs, seed, seed % 7 < 4, depth)
}

pub fn oriented_index_of(contigs: &[Tiny], seed: u64, is_reversed: bool) -> Index {
    build(contigs, seed, is_reversed, Depth::Full)
}

fn build(contigs: &[Tiny], seed: u64, is_reversed: bool, depth: Depth) -> Index {
    builder(contigs, seed, is_reversed, depth).build().unwrap().into_index().unwrap()
}

/// The contigs under the names `c0`, `c1` and so on.
pub fn source(contigs: &[Tiny]) -> Source {
    let mut fasta = String::new();
    let mut vcfs = Vec::new();
    for (number, tiny) in contigs.iter().enumerate() {
        fasta += &format!(">c{number}\n{}\n", tiny.reference);
        vcfs.push(input(random::vcf(&format!("c{number}"), &tiny.calls)));
    }
    Source::from(Loader::new().load(input(fasta), vcfs).unwrap())
}

pub fn builder(contigs: &[Tiny], seed: u64, is_reversed: bool, depth: Depth) -> Builder<'static> {
    let source = source(contigs).reverse(is_reversed);
    let source = if seed.is_multiple_of(11) { source.alphabet_order("TNGAC") } else { source };
    let rate = NonZeroU32::new([1, 3, 32][seed as usize / 3 % 3]).unwrap();
    depth.apply(Builder::new(source), seed).sample_rate(rate)
}

pub fn with_limit(index: &Index, limit: u32, has_gaps: bool) -> Aligner<'_> {
    let aligner = index.aligner().unwrap();
    if has_gaps { aligner.edits(limit) } else { aligner.mismatches(limit) }
}

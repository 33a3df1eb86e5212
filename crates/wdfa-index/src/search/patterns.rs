//! Counting and locating patterns in all the contigs, on one strand or both.

use std::collections::BTreeSet;

use wdfa_automaton::Reach;
use wdfa_graph::{Base, Frame, Strand, reverse_complement};

use super::places::{Locator, Occurrence, PatternStart};
use crate::error::Error;
use crate::index::{Index, PatternIn};

/// A way to search an [`Index`]. Each call works on the calling thread, and batches of a thousand
/// patterns are several times faster than single ones.
///
/// ```
/// # use wdfa_build::{Builder, Input, Loader, Source};
/// # let text = |text: &'static str| Input::from_reader("example", text.as_bytes());
/// let reference = text(">chr1\nTTGATTACAGG\n")?;
/// let snp = text("chr1\t6\t.\tT\tC\n")?;
/// let genome = Loader::new().load(reference, vec![snp])?;
/// let index = Builder::new(Source::from(genome)).build()?.into_index()?;
///
/// let hits = index.search().both_strands(true).locate("TGTGATC")?;
/// assert_eq!(hits.len(), 1);
/// assert_eq!((hits[0].contig(), hits[0].start()), ("chr1", Some(3)));
/// assert_eq!(hits[0].strand(), wdfa_index::Strand::Reverse);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Search<'a> {
    pub(super) index: &'a Index,
    pub(super) both_strands: bool,
    max_hits: usize,
    frame: Option<&'a Frame<'a>>,
}

/// One place where a pattern occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit<'a> {
    contig: &'a str,
    has_coordinates: bool,
    /// A start, or without coordinates a state.
    place: u64,
    strand: Strand,
}

impl<'a> Hit<'a> {
    /// The contig's name, or an empty one. [On a graph](Search::on), that of a segment or a path.
    pub fn contig(&self) -> &'a str {
        self.contig
    }

    /// Where the hit starts on the contig, from 1, if the contig has coordinates. On the reverse strand
    /// that is the start of the reverse complement.
    pub fn start(&self) -> Option<u64> {
        self.has_coordinates.then_some(self.place)
    }

    /// The state of the minimum DFA that the pattern leads to, if the contig has no coordinates.
    pub fn state(&self) -> Option<u64> {
        (!self.has_coordinates).then_some(self.place)
    }

    /// Forward if the pattern was found, and reverse if its reverse complement was.
    pub fn strand(&self) -> Strand {
        self.strand
    }
}

/// The patterns of a batch on each strand that is asked for.
pub(super) struct Strands<'a> {
    forward: &'a [&'a [u8]],
    /// The reverse complements, if both strands are asked for.
    pub(super) reverse: Vec<Vec<u8>>,
}

fn are_same_bases(one: &[u8], other: &[u8]) -> bool {
    one.iter().zip(other).all(|(&one, &other)| Base::of(one) == Base::of(other))
}

impl Index {
    /// Starts a search of all the contigs, on the forward strand unless it is told otherwise.
    pub fn search(&self) -> Search<'_> {
        Search { index: self, both_strands: false, max_hits: usize::MAX, frame: None }
    }
}

impl<'a> Search<'a> {
    /// Searches for the reverse complement too. A palindrome counts once, except
    /// [on a graph](Search::on), where it starts at another base on each strand.
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { both_strands, ..self }
    }

    /// Keeps any this many hits of each pattern.
    pub fn max_hits(self, max_hits: usize) -> Self {
        Self { max_hits, ..self }
    }

    /// Locates on the segments or paths of a graph.
    ///
    /// A hit is then the base at which the pattern itself starts, on either strand. Its strand is
    /// forward if the pattern goes on in the direction of the segment as written, or of the path.
    ///
    /// # Panics
    /// If `frame` is of another index.
    pub fn on(self, frame: &'a Frame<'a>) -> Self {
        self.index.assert_has(frame);
        Self { frame: Some(frame), ..self }
    }

    /// For each pattern, the states that it reaches, summed over contigs and strands. Zero means
    /// that the pattern is absent, or empty. The number is no count of occurrences, since one place can have several states.
    ///
    /// # Errors
    /// If both strands are asked of an index that is not of DNA.
    pub fn count_many(&self, patterns: &[&[u8]]) -> Result<Vec<u64>, Error> {
        let mut counts = vec![0; patterns.len()];
        for occurrence in self.occurrences(&self.strands(patterns)?) {
            counts[occurrence.pattern] += occurrence.state_count();
        }
        Ok(counts)
    }

    /// The hits of one pattern, by contig and start.
    ///
    /// # Errors
    /// As [`Search::locate_many`].
    pub fn locate(&self, pattern: impl AsRef<[u8]>) -> Result<Vec<Hit<'a>>, Error> {
        Ok(self.locate_many(&[pattern.as_ref()])?.pop().unwrap_or_default())
    }

    /// The hits of each pattern, by contig and start. An empty pattern has none.
    ///
    /// The starts are exactly those that the pattern has in some word, if the contig
    /// [has its reference](crate::Contig::has_reference) or they are [on a graph](Search::on).
    /// Otherwise a start near an indel may be off by that indel's length.
    ///
    /// # Errors
    /// If a contig has no locate samples or damaged ones, or both strands are asked of an index
    /// that is not of DNA.
    pub fn locate_many(&self, patterns: &[&[u8]]) -> Result<Vec<Vec<Hit<'a>>>, Error> {
        let strands = self.strands(patterns)?;
        self.hits_of(&self.occurrences(&strands), patterns.len())
    }

    /// The hits of each of `pattern_count` patterns, which have these occurrences.
    pub(super) fn hits_of(
        &self,
        occurrences: &[Occurrence<'_>],
        pattern_count: usize,
    ) -> Result<Vec<Vec<Hit<'a>>>, Error> {
        let contigs = self.index.contigs();
        if contigs.iter().any(|contig| contig.sample_rate().is_none()) {
            return Err(Error::NoSamples);
        }
        let locator = Locator::new(contigs, self.frame, pattern_count, self.max_hits);
        let all_starts = locator.locate(occurrences)?;
        let to_hits = |starts: BTreeSet<PatternStart>| {
            starts.into_iter().map(|start| self.hit(start)).collect()
        };
        Ok(all_starts.into_iter().map(to_hits).collect())
    }

    fn hit(&self, PatternStart { sequence, position, strand }: PatternStart) -> Hit<'a> {
        let (contig, has_coordinates) = match self.frame {
            Some(frame) => (frame.name(sequence), true),
            None => {
                let contig = &self.index.contigs()[sequence];
                (contig.name(), contig.has_coordinates())
            }
        };
        Hit { contig, has_coordinates, place: position, strand }
    }

    pub(super) fn strands<'b>(&self, patterns: &'b [&'b [u8]]) -> Result<Strands<'b>, Error> {
        let mut reverse = Vec::new();
        if self.both_strands {
            if !self.index.is_dna() {
                return Err(Error::NotDna);
            }
            reverse.extend(patterns.iter().map(|pattern| reverse_complement(pattern)));
        }
        Ok(Strands { forward: patterns, reverse })
    }

    /// Whether the reverse complement of a pattern has hits of its own. Those of a palindrome are the
    /// same on both strands, unless they are of its first base.
    pub(super) fn adds_hits(&self, reverse_complement: &[u8], pattern: &[u8]) -> bool {
        self.frame.is_some() || !are_same_bases(reverse_complement, pattern)
    }

    /// Where each strand of each pattern occurs, by pattern, strand and automaton.
    pub(super) fn occurrences<'b>(&'b self, strands: &'b Strands<'_>) -> Vec<Occurrence<'b>> {
        let mut queries = Vec::new();
        let mut origins = Vec::new();
        for (number, &pattern) in strands.forward.iter().enumerate() {
            // An empty pattern is what trimming leaves of a bad read, and so must not pass for a match.
            if pattern.is_empty() {
                continue;
            }
            queries.push(pattern);
            origins.push((number, Strand::Forward));
            if let Some(other) = strands.reverse.get(number)
                && self.adds_hits(other, pattern)
            {
                queries.push(other);
                origins.push((number, Strand::Reverse));
            }
        }
        let to_occurrence = |(found, reach): (PatternIn, Reach)| {
            let (pattern, strand) = origins[found.pattern];
            let automaton = &self.index.automata()[found.automaton];
            Occurrence { pattern, strand, letters: queries[found.pattern], automaton, reach }
        };
        self.index.find_in_automata(&queries).into_iter().map(to_occurrence).collect()
    }
}

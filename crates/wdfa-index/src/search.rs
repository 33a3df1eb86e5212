//! Counting and locating patterns in all the contigs, on one strand or both.

use crate::bases::{N, base_or, reverse_complement};
use crate::places::{Locator, Occurrence, Place};
use crate::{Error, Found, Frame, Index, Matches};

/// A way to search an [`Index`]. Each call works on the calling thread, and batches of a thousand
/// patterns are several times faster than single ones.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Search<'a> {
    index: &'a Index,
    both_strands: bool,
    max_hits: usize,
    frame: Option<&'a Frame<'a>>,
}

/// Which of a pattern and its reverse complement was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strand {
    /// The pattern as it is. It displays as `+`.
    Forward,
    /// Its reverse complement. It displays as `-`.
    Reverse,
}

impl std::fmt::Display for Strand {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(if *self == Self::Forward { "+" } else { "-" })
    }
}

/// One place where a pattern occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit<'a> {
    contig: &'a str,
    has_coordinates: bool,
    /// A start or a state.
    place: u64,
    strand: Strand,
}

impl<'a> Hit<'a> {
    /// The contig's name, or an empty one. [On a graph](Search::on), that of a segment or a path.
    pub fn contig(&self) -> &'a str {
        self.contig
    }

    /// Where it starts on the contig, from 1, if the contig has coordinates. On the reverse strand
    /// that is the start of the reverse complement.
    pub fn start(&self) -> Option<u64> {
        self.has_coordinates.then_some(self.place)
    }

    /// The state of the minimum DFA that it leads to, if the contig has no coordinates.
    pub fn state(&self) -> Option<u64> {
        (!self.has_coordinates).then_some(self.place)
    }

    /// The strand that it is on.
    pub fn strand(&self) -> Strand {
        self.strand
    }
}

/// The states that one strand of a pattern reaches in one contig.
struct Reached {
    /// The pattern's index in its batch.
    pattern: usize,
    strand: Strand,
    contig: usize,
    matches: Matches,
}

/// The patterns of a batch on each strand that is asked for.
struct Strands<'a> {
    forward: &'a [&'a [u8]],
    /// Empty unless both are.
    reverse: Vec<Vec<u8>>,
}

impl Strands<'_> {
    fn letters(&self, pattern: usize, strand: Strand) -> &[u8] {
        match strand {
            Strand::Forward => self.forward[pattern],
            Strand::Reverse => &self.reverse[pattern],
        }
    }
}

fn are_same_bases(one: &[u8], other: &[u8]) -> bool {
    one.iter().zip(other).all(|(&one, &other)| base_or(one, N) == base_or(other, N))
}

impl<'a> Search<'a> {
    pub(crate) fn new(index: &'a Index) -> Self {
        Self { index, both_strands: false, max_hits: usize::MAX, frame: None }
    }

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
        let is_own = self.index.nodes().is_ok_and(|nodes| frame.is_of(nodes));
        assert!(is_own, "the frame is of another index");
        Self { frame: Some(frame), ..self }
    }

    /// For each pattern, the states that it reaches, summed over contigs and strands. Zero means
    /// that it is absent, or empty. It is no count of occurrences, since one place can have several states.
    ///
    /// # Errors
    /// If both strands are asked of an index that is not of DNA.
    pub fn count_many(&self, patterns: &[&[u8]]) -> Result<Vec<u64>, Error> {
        let mut counts = vec![0; patterns.len()];
        for reached in self.reach(&self.strands(patterns)?) {
            let states = self.index.contigs()[reached.contig].states(reached.matches);
            counts[reached.pattern] += states.end - states.start;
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
    /// Otherwise they are as [`Contig::locate`](crate::Contig::locate) gives them.
    ///
    /// # Errors
    /// If a contig has no locate samples or damaged ones, or both strands are asked of an index
    /// that is not of DNA.
    pub fn locate_many(&self, patterns: &[&[u8]]) -> Result<Vec<Vec<Hit<'a>>>, Error> {
        let contigs = self.index.contigs();
        if contigs.iter().any(|contig| contig.sample_rate().is_none()) {
            return Err(Error::NoSamples);
        }
        let strands = self.strands(patterns)?;
        let to_occurrence = |Reached { pattern, strand, contig, matches }| Occurrence {
            pattern,
            strand,
            letters: strands.letters(pattern, strand),
            contig: &contigs[contig],
            contig_number: contig,
            matches,
        };
        let occurrences: Vec<_> = self.reach(&strands).into_iter().map(to_occurrence).collect();
        let places = Locator::new(patterns.len(), self.max_hits, self.frame).find(&occurrences)?;
        let hits =
            places.into_iter().map(|own| own.into_iter().map(|place| self.hit(place)).collect());
        Ok(hits.collect())
    }

    fn hit(&self, Place { sequence, position, strand }: Place) -> Hit<'a> {
        let (contig, has_coordinates) = match self.frame {
            Some(frame) => (frame.name(sequence as u32), true),
            None => {
                let contig = &self.index.contigs()[sequence];
                (contig.name(), contig.has_coordinates())
            }
        };
        Hit { contig, has_coordinates, place: position, strand }
    }

    fn strands<'b>(&self, patterns: &'b [&'b [u8]]) -> Result<Strands<'b>, Error> {
        let mut reverse = Vec::new();
        if self.both_strands {
            if !self.index.is_dna() {
                return Err(Error::NotDna);
            }
            reverse.extend(patterns.iter().map(|pattern| reverse_complement(pattern)));
        }
        Ok(Strands { forward: patterns, reverse })
    }

    /// Where each strand of each pattern occurs, by pattern, strand and contig.
    fn reach(&self, strands: &Strands<'_>) -> Vec<Reached> {
        let mut queries = Vec::new();
        let mut owners = Vec::new();
        for (number, &pattern) in strands.forward.iter().enumerate() {
            // It is what trimming leaves of a bad read, and so must not pass for a match.
            if pattern.is_empty() {
                continue;
            }
            queries.push(pattern);
            owners.push((number, Strand::Forward));
            // A palindrome's hits are the same on both strands, unless they are of its first base.
            if let Some(other) = strands.reverse.get(number)
                && (self.frame.is_some() || !are_same_bases(other, pattern))
            {
                queries.push(other);
                owners.push((number, Strand::Reverse));
            }
        }
        let to_reached = |found: Found| {
            let (pattern, strand) = owners[found.pattern];
            Reached { pattern, strand, contig: found.contig, matches: found.matches }
        };
        self.index.find_many(&queries).into_iter().map(to_reached).collect()
    }
}

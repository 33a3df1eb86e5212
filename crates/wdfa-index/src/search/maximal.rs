//! The maximal exact matches of reads, over all the contigs and strands.

use std::cmp::Reverse;
use std::ops::Range;

use wdfa_automaton::Reach;
use wdfa_graph::Strand;

use super::patterns::{Hit, Search};
use super::places::Occurrence;
use crate::align::Read;
use crate::automaton::Automaton;
use crate::error::Error;
use crate::seeds::maximal::{self, ExactMatch, MatchSearch};
use crate::seeds::{DirectedRead, mirrored};

/// A stretch of a read that occurs in some word, and lies within no longer stretch that does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MaximalMatch<'a> {
    bases: Range<usize>,
    count: u64,
    hits: Vec<Hit<'a>>,
}

/// A stretch of a read that is maximal in one automaton and on one strand.
struct Stretch<'a> {
    /// The read's index in its batch.
    read: usize,
    /// Counted along the read as it was given.
    bases: Range<u32>,
    strand: Strand,
    automaton: &'a Automaton,
    reach: Reach,
}

impl<'a> MaximalMatch<'a> {
    /// The read's bases that match, counted from 0 along the read as it was given.
    pub fn bases(&self) -> Range<usize> {
        self.bases.clone()
    }

    /// What [`Search::count_many`] gives for those bases. It is never 0.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// What [`Search::locate`] gives for those bases, if the match comes from
    /// [`Search::locate_maximal_matches`]. Otherwise the list is empty.
    pub fn hits(&self) -> &[Hit<'a>] {
        &self.hits
    }
}

/// Some bases of a read, counted along `strand` in place of the read as it was given, or the other way round.
fn on_strand(bases: Range<u32>, strand: Strand, read: &Read) -> Range<u32> {
    match strand {
        Strand::Forward => bases,
        Strand::Reverse => mirrored(bases, read.len()),
    }
}

/// The search of each read's `strand` in `automaton`, for what the `known` stretches lack.
fn searches_of<'a>(
    reads: &'a [Read],
    strand: Strand,
    automaton: &'a Automaton,
    known: &[Stretch<'_>],
) -> Vec<MatchSearch<'a>> {
    let to_search = |read: &'a Read| MatchSearch {
        read: DirectedRead::new(automaton, read.on(strand)),
        known: Vec::new(),
    };
    let mut searches: Vec<MatchSearch<'a>> = reads.iter().map(to_search).collect();
    for stretch in known {
        let search = &mut searches[stretch.read];
        let bases = on_strand(stretch.bases.clone(), strand, &reads[stretch.read]);
        search.known.push(search.read.offsets_of(bases));
    }
    searches
        .iter_mut()
        .for_each(|search| search.known.sort_unstable_by_key(|offsets| offsets.start));
    searches
}

/// Sorts the stretches by read and start, and drops each that lies within a longer one.
fn keep_longest(stretches: &mut Vec<Stretch<'_>>) {
    stretches.sort_by_key(|own| (own.read, own.bases.start, Reverse(own.bases.end), own.strand));
    stretches.dedup_by(|later, kept| {
        later.read == kept.read && later.bases != kept.bases && later.bases.end <= kept.bases.end
    });
}

impl<'a> Search<'a> {
    /// The maximal matches of each read that have at least `min_len` bases, by start. Other programs call
    /// them super-maximal, or SMEMs. N and the other ambiguity codes match nothing.
    ///
    /// ```
    /// # use wdfa_build::{Builder, Source};
    /// let index = Builder::new(Source::regex("GAT[CT]ACAGG")).build()?.into_index()?;
    /// // The read has an error at its sixth base.
    /// let matches = index.search().maximal_matches(&[b"GATCATAGG"], 3)?;
    /// let stretches: Vec<_> = matches[0].iter().map(|found| found.bases()).collect();
    /// assert_eq!(stretches, [0..5, 6..9]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the index is not of DNA.
    pub fn maximal_matches(
        &self,
        reads: &[&[u8]],
        min_len: u32,
    ) -> Result<Vec<Vec<MaximalMatch<'a>>>, Error> {
        self.matches_with(reads, min_len, |_, count| Ok(vec![Vec::new(); count]))
    }

    /// As [`Search::maximal_matches`], with the [hits](MaximalMatch::hits) of each match.
    ///
    /// # Errors
    /// If the index is not of DNA, and as [`Search::locate_many`].
    pub fn locate_maximal_matches(
        &self,
        reads: &[&[u8]],
        min_len: u32,
    ) -> Result<Vec<Vec<MaximalMatch<'a>>>, Error> {
        self.matches_with(reads, min_len, |occurrences, count| self.hits_of(occurrences, count))
    }

    /// `hits_of` is as [`Search::hits_of`], with each match as a pattern.
    fn matches_with(
        &self,
        reads: &[&[u8]],
        min_len: u32,
        hits_of: impl FnOnce(&[Occurrence<'_>], usize) -> Result<Vec<Vec<Hit<'a>>>, Error>,
    ) -> Result<Vec<Vec<MaximalMatch<'a>>>, Error> {
        if !self.index.is_dna() {
            return Err(Error::NotDna);
        }
        // Long matches are cheap to find, since a probe rules out more starts. They then spare the search for
        // short ones most of the read, above all on its other strand.
        let prepared: Vec<Read> = reads.iter().map(|read| Read::new(read, 0)).collect();
        let min_len = min_len.max(1);
        let mut stretches = Vec::new();
        for len in [min_len.saturating_mul(2), min_len] {
            stretches.extend(self.further_stretches(&prepared, len, &stretches));
            keep_longest(&mut stretches);
        }

        // One match can have a stretch in several automata, and on both strands.
        let strands = self.strands(reads)?;
        let mut matches: Vec<(usize, MaximalMatch<'a>)> = Vec::new();
        let mut occurrences = Vec::new();
        for Stretch { read, bases, strand, automaton, reach } in stretches {
            let bases = bases.start as usize..bases.end as usize;
            if matches.last().is_none_or(|(own, latest)| (*own, &latest.bases) != (read, &bases)) {
                matches.push((
                    read,
                    MaximalMatch { bases: bases.clone(), count: 0, hits: Vec::new() },
                ));
            }
            let mut letters = &reads[read][bases.clone()];
            if strand == Strand::Reverse {
                let bases_after = reads[read].len() - bases.end;
                let reverse_complement = &strands.reverse[read][bases_after..][..bases.len()];
                if !self.adds_hits(reverse_complement, letters) {
                    continue;
                }
                letters = reverse_complement;
            }
            let pattern = matches.len() - 1;
            let occurrence = Occurrence { pattern, strand, letters, automaton, reach };
            matches[pattern].1.count += occurrence.state_count();
            occurrences.push(occurrence);
        }

        let all_hits = hits_of(&occurrences, matches.len())?;
        let mut by_read = vec![Vec::new(); reads.len()];
        for ((read, found), hits) in matches.into_iter().zip(all_hits) {
            by_read[read].push(MaximalMatch { hits, ..found });
        }
        Ok(by_read)
    }

    /// The stretches of at least `min_len` bases that lie within no `known` one, in no order.
    fn further_stretches(
        &self,
        reads: &[Read],
        min_len: u32,
        known: &[Stretch<'_>],
    ) -> Vec<Stretch<'a>> {
        let strands = if self.both_strands { &Strand::BOTH[..] } else { &[Strand::Forward] };
        let mut stretches = Vec::new();
        for automaton in self.index.automata() {
            for &strand in strands {
                let searches = searches_of(reads, strand, automaton, known);
                automaton.expect_prefix_searches(searches.len() as u64);
                for (read, ExactMatch { offsets, reach }) in maximal::find_all(&searches, min_len) {
                    let bases =
                        on_strand(searches[read].read.bases_between(offsets), strand, &reads[read]);
                    stretches.push(Stretch { read, bases, strand, automaton, reach });
                }
            }
        }
        stretches
    }
}

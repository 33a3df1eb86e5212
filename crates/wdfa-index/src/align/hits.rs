//! The hits of one read at a level: from its pieces, and from the filter where those are too few.

use std::ops::RangeInclusive;

use wdfa_graph::{Allowance, Extender, Strand};

use super::candidates::{Candidates, Hit, sort_distinct};
use super::joint::JointSearch;
use super::read::Read;
use super::settings::Settings;
use crate::automaton::{Probe, STATES_PER_TURN};
use crate::contig::Contig;
use crate::error::Error;
use crate::seeds::filter::{self, Survivor};
use crate::seeds::pieces::Cutter;
use crate::seeds::{Seed, Unlocated};

/// At a costly level, a walk is first tried on this many bases alone, with the few differences that a
/// strong alignment has there, and then on four times as many, and so on.
const FIRST_TRIAL_BASES: u32 = 64;

/// One strand of one read in one automaton.
pub(super) struct Track<'a> {
    /// The read's number in its group.
    pub(super) read: usize,
    pub(super) strand: Strand,
    /// The automaton's number in the index.
    pub(super) automaton: usize,
    pub(super) cutter: Cutter<'a>,
    /// What the track's pieces have led to.
    pub(super) hits: Vec<Hit>,
    /// In place of those, the pieces' seeds, if the read's are extended together.
    pub(super) seeds: Vec<Seed>,
}

/// The search for all the hits of one read.
pub(super) struct HitSearch<'a> {
    pub(super) settings: &'a Settings<'a>,
    pub(super) read: &'a Read,
    pub(super) extender: &'a mut Extender,
}

/// The best alignment through a seed, if one is within `allowance`. The extender must have been loaded
/// with `strand` of the read.
#[inline]
pub(super) fn extend(
    extender: &mut Extender,
    contigs: &[Contig],
    seed: Seed,
    strand: Strand,
    allowance: Allowance,
) -> Result<Option<Hit>, Error> {
    let graph = contigs[seed.contig].graph()?;
    Ok(extender.extend(graph, seed.anchor, allowance).map(|extension| {
        let locus = graph.layout().locus(extension.first(), extension.last(), strand);
        Hit { extension, contig: seed.contig, strand, locus }
    }))
}

fn least_distance(hits: &[Hit]) -> Option<u32> {
    hits.iter().map(Hit::distance).min()
}

impl HitSearch<'_> {
    /// The hits at the least of `levels` that has any, or all hits if all loci are wanted. There must
    /// be none below those levels.
    pub(super) fn best_hits(
        &mut self,
        levels: RangeInclusive<u32>,
        tracks: &[Track<'_>],
    ) -> Result<Vec<Hit>, Error> {
        let (mut lowest_possible, mut level) = levels.into_inner();
        if self.read.is_extended_jointly() && !self.settings.wants_all_loci {
            // In a repeat the pieces may have run out since the last search. What they still cover is far
            // cheaper than the filter.
            let is_covered = |&lower: &u32| tracks.iter().all(|track| track.cutter.covers(lower));
            if !is_covered(&level)
                && let Some(covered) = (lowest_possible..level).rfind(is_covered)
            {
                let hits = self.best_hits(lowest_possible..=covered, tracks)?;
                if !hits.is_empty() {
                    return Ok(hits);
                }
                lowest_possible = covered + 1;
            }
        }
        let mut hits = self.hits_within(level, tracks)?;
        let Some(mut best) = least_distance(&hits).filter(|_| !self.settings.wants_all_loci) else {
            return Ok(hits);
        };
        if tracks.iter().all(|track| track.cutter.covers(level)) {
            hits.retain(|hit| hit.distance() == best);
            return Ok(hits);
        }
        // The filter stops at two loci, so levels that were skipped may have better ones.
        while lowest_possible < best {
            let lower_level = lowest_possible.midpoint(best);
            let lower_hits = self.hits_within(lower_level, tracks)?;
            match least_distance(&lower_hits) {
                Some(better) => (best, level, hits) = (better, lower_level, lower_hits),
                None => lowest_possible = lower_level + 1,
            }
        }
        if level == best { Ok(hits) } else { self.hits_within(best, tracks) }
    }

    /// The hits within `level`, or enough of them for two loci.
    fn hits_within(&mut self, level: u32, tracks: &[Track<'_>]) -> Result<Vec<Hit>, Error> {
        let mut hits = Vec::new();
        let mut short_of_pieces = Vec::new();
        for track in tracks {
            if !track.cutter.covers(level) {
                short_of_pieces.push(track);
            } else if track.seeds.is_empty() {
                hits.extend(track.hits.iter().filter(|hit| hit.distance() <= level));
            } else {
                let Self { settings, read, .. } = *self;
                let (strand, piece_ends) = (track.strand, track.cutter.piece_ends());
                let mut search =
                    JointSearch { settings, read, strand, piece_ends, extender: self.extender };
                hits.extend(search.hits_within(level, &track.seeds)?);
            }
        }
        if short_of_pieces.len() > 1 {
            // The first tracks get the reads of a repeat, so each read starts at one of its own.
            let track_count = 2 * self.settings.index.automata().len();
            let rotation = self.read.pick_among(track_count);
            short_of_pieces.sort_by_key(|track| {
                let number = 2 * track.automaton + track.strand as usize;
                (number + rotation) % track_count
            });
        }
        for track in short_of_pieces {
            if self.are_enough(&mut hits)? {
                break;
            }
            self.add_filtered_hits(level, track, &mut hits)?;
        }
        Ok(hits)
    }

    /// If no lower level has a hit, a runner-up at this one settles the MAPQ.
    fn are_enough(&self, hits: &mut Vec<Hit>) -> Result<bool, Error> {
        if self.settings.wants_all_loci {
            return Ok(false);
        }
        sort_distinct(hits);
        let contigs = self.settings.index.contigs();
        Ok(hits.len() > 1 && Candidates::of(hits, contigs, self.read)?.runner_up().is_some())
    }

    /// Searches a track that has too few pieces.
    fn add_filtered_hits(
        &mut self,
        level: u32,
        track: &Track<'_>,
        hits: &mut Vec<Hit>,
    ) -> Result<(), Error> {
        let contigs = self.settings.index.contigs();
        let allowance = self.settings.allowance(level);
        let directed_read = track.cutter.read();
        let survivors = filter::propose(directed_read, allowance);
        if survivors.is_empty() {
            return Ok(());
        }
        self.extender.load(self.read.on(track.strand));
        let with_probes = |survivor: Survivor| {
            let probes = Probe::each(directed_read.automaton, survivor.proposal.span);
            probes.map(move |probe| (survivor, probe))
        };
        let mut waiting = survivors.into_iter().flat_map(with_probes).peekable();
        while waiting.peek().is_some() && !self.are_enough(hits)? {
            let mut turn = Unlocated::new();
            for (survivor, probe) in waiting.by_ref().take(STATES_PER_TURN) {
                turn.add(survivor.slack, probe, survivor.proposal.end);
            }
            let mut seeds = turn.into_seeds(contigs)?;
            // A seed that several searches have reached is tried once, with the most slack.
            seeds.sort_unstable_by_key(|&(slack, seed)| (seed, std::cmp::Reverse(slack)));
            seeds.dedup_by_key(|&mut (_, seed)| seed);
            for (slack, seed) in seeds {
                if self.passes_trial(seed, slack, allowance)? {
                    hits.extend(extend(self.extender, contigs, seed, track.strand, allowance)?);
                }
            }
        }
        Ok(())
    }

    /// Whether a strong alignment that has `slack` left can go on from a seed.
    ///
    /// Such an alignment gains one difference at each factor that starts, and no others. So a seed that
    /// fails here is on no strong alignment, and any alignment through it is found from a seed where
    /// that is strong.
    #[inline]
    fn passes_trial(&mut self, seed: Seed, slack: u32, whole: Allowance) -> Result<bool, Error> {
        let level = whole.differences();
        if level < filter::COSTLY_DISTANCE {
            return Ok(true);
        }
        let graph = self.settings.index.contigs()[seed.contig].graph()?;
        let unread = self.read.len() - seed.anchor.offset().get();
        let mut bases = FIRST_TRIAL_BASES;
        loop {
            let differences = slack + filter::most_factors_in(bases, self.read.len(), level);
            if differences >= level {
                return Ok(true);
            }
            let allowance = whole.with_differences(differences);
            if !self.extender.can_follow(graph, seed.anchor, bases, allowance) {
                return Ok(false);
            }
            if bases >= unread {
                return Ok(true);
            }
            bases = bases.saturating_mul(4);
        }
    }
}

//! The hits of one read, from what its pieces have led to and from the filter where they are too few.

use std::ops::RangeInclusive;

use super::confirm::{Anchor, Confirmer, Hit, Target};
use super::filter::Proposal;
use super::levels::Track;
use super::pieces::Cutter;
use super::read::Read;
use super::{Aligner, Alignment, filter, loci, projection, trail};
use crate::graph::{Allowance, Layout};
use crate::locate::{Probe, STATES_PER_TURN, values_of};
use crate::{Error, Strand};

/// At a costly level, a walk is first tried on this many bases alone, with the few differences that a
/// strong alignment has there, and then on four times as many, and so on.
const TRIAL_ROWS: u32 = 64;

pub(super) struct Finder<'a, 'b> {
    pub(super) aligner: &'b Aligner<'a>,
    pub(super) read: &'b Read,
    pub(super) confirmer: &'b mut Confirmer,
}

impl<'a> Finder<'a, '_> {
    /// The hits at the least of `levels` that has any, or all hits if all loci are wanted. There must
    /// be none below them.
    pub(super) fn best_hits(
        &mut self,
        levels: RangeInclusive<u32>,
        tracks: &[Track<'_>],
    ) -> Result<Vec<Hit>, Error> {
        let (mut floor, mut level) = levels.into_inner();
        let mut hits = self.hits_within(level, tracks)?;
        let least = |hits: &[Hit]| hits.iter().map(|hit| hit.distance).min();
        let Some(mut best) = least(&hits).filter(|_| !self.aligner.wants_all_loci) else {
            return Ok(hits);
        };
        // A search stops at two loci, so levels that were skipped may have better ones.
        while floor < best {
            let lower_level = floor.midpoint(best);
            let lower_hits = self.hits_within(lower_level, tracks)?;
            match least(&lower_hits) {
                Some(better) => (best, level, hits) = (better, lower_level, lower_hits),
                None => floor = lower_level + 1,
            }
        }
        if level == best { Ok(hits) } else { self.hits_within(best, tracks) }
    }

    /// The hits within `level`, or enough of them for two loci.
    fn hits_within(&mut self, level: u32, tracks: &[Track<'_>]) -> Result<Vec<Hit>, Error> {
        let lacks_pieces = |track: &&Track<'_>| track.cutter.pieces <= level;
        let mut hits = Vec::new();
        for track in tracks.iter().filter(|track| !lacks_pieces(track)) {
            hits.extend(track.hits.iter().filter(|hit| hit.distance <= level));
        }

        let mut lacking: Vec<&Track<'_>> = tracks.iter().filter(lacks_pieces).collect();
        if lacking.len() > 1 {
            // The first tracks get the reads of a repeat, so each read starts at one of its own.
            let all_tracks = 2 * self.aligner.index.contigs().len();
            let first = self.read.lot(all_tracks);
            lacking.sort_by_key(|track| {
                (2 * track.contig + track.strand as usize + first) % all_tracks
            });
        }
        for track in lacking {
            if self.are_enough(&mut hits) {
                break;
            }
            self.add_filtered_hits(level, track, &mut hits)?;
        }
        Ok(hits)
    }

    /// If no lower level has a hit, two loci at this one settle the MAPQ.
    fn are_enough(&self, hits: &mut Vec<Hit>) -> bool {
        if self.aligner.wants_all_loci {
            return false;
        }
        loci::keep_distinct(hits, self.read.limit, self.aligner.segments);
        hits.len() >= 2
    }

    /// Searches a track that has too few pieces.
    fn add_filtered_hits(
        &mut self,
        level: u32,
        track: &Track<'_>,
        hits: &mut Vec<Hit>,
    ) -> Result<(), Error> {
        let Cutter { contig, rows, .. } = track.cutter;
        let allowance = Allowance { differences: level, has_gaps: self.aligner.has_gaps };
        let proposals = filter::propose(contig, rows, level, allowance.has_gaps);
        if proposals.is_empty() {
            return Ok(());
        }
        let target = self.aligner.target(track.contig, track.strand)?;
        self.confirmer.load(self.read, track.strand);
        let with_probes =
            |proposal: Proposal| contig.probes(proposal.span).map(move |probe| (probe, proposal));
        let mut unlocated = proposals.into_iter().flat_map(with_probes).peekable();
        while unlocated.peek().is_some() && !self.are_enough(hits) {
            let (probes, origins): (Vec<Probe<'_>>, Vec<Proposal>) =
                unlocated.by_ref().take(STATES_PER_TURN).unzip();
            let mut anchors = Vec::new();
            for (value, Proposal { row, slack, .. }) in values_of(&probes)?.into_iter().zip(origins)
            {
                let own = Anchor::all_of(target.graph, value, row);
                anchors.extend(
                    own.filter(|&anchor| self.passes_trial(target, anchor, slack, allowance)),
                );
            }
            anchors.sort_unstable();
            anchors.dedup();
            anchors.iter().for_each(|anchor| target.graph.prefetch_more(anchor.letter));
            for anchor in anchors {
                hits.extend(self.confirmer.confirm(target, anchor, allowance));
            }
        }
        Ok(())
    }

    /// Whether a strong alignment that has `slack` left can go on from an anchor.
    ///
    /// It gains one difference at each factor that starts, and no others. So an anchor that fails here is
    /// on no strong alignment, and any alignment through it is found from an anchor where it is strong.
    #[inline]
    fn passes_trial(
        &mut self,
        target: Target<'_>,
        anchor: Anchor,
        slack: u32,
        whole: Allowance,
    ) -> bool {
        let level = whole.differences;
        if level < filter::COSTLY_LEVEL {
            return true;
        }
        let mut rows = TRIAL_ROWS;
        loop {
            let differences = slack + filter::most_factors_in(rows, self.read.len(), level);
            if differences >= level {
                return true;
            }
            if !self.confirmer.goes_on(target, anchor, rows, Allowance { differences, ..whole }) {
                return false;
            }
            if rows >= self.read.len() - anchor.row {
                return true;
            }
            rows = rows.saturating_mul(4);
        }
    }

    /// The alignments to report, the primary one first.
    pub(super) fn report(&mut self, mut hits: Vec<Hit>) -> Result<Vec<Alignment<'a>>, Error> {
        loci::keep_distinct(&mut hits, self.read.limit, self.aligner.segments);
        let Some(best) = hits.first() else { return Ok(Vec::new()) };
        let equals = hits.partition_point(|hit| hit.distance == best.distance);
        let primary = self.read.lot(equals);
        hits[..=primary].rotate_right(1);
        if !self.aligner.wants_all_loci {
            hits.truncate(1);
        }
        hits[1..].sort_unstable_by_key(|hit| (hit.distance, hit.contig, hit.start));

        let mut alignments = Vec::with_capacity(hits.len());
        for hit in &hits {
            let is_unique = equals == 1 && alignments.is_empty();
            alignments.push(self.spell_out(hit, is_unique)?);
        }
        Ok(alignments)
    }

    fn spell_out(&mut self, hit: &Hit, is_unique: bool) -> Result<Alignment<'a>, Error> {
        let target = self.aligner.target(hit.contig, hit.strand)?;
        let text = &target.graph.text;
        let bases = self.read.on(hit.strand);
        self.confirmer.load(self.read, hit.strand);
        let mut columns = self.confirmer.columns(target, hit, self.aligner.has_gaps);
        projection::shift_gaps_left(text, bases, &mut columns);
        let (strand, placement) = match &target.graph.layout {
            Layout::Reference(edits) => {
                (hit.strand, projection::project(text, edits, bases, &columns))
            }
            // The walk is turned round for a read on the other strand.
            Layout::Graph(nodes) => {
                (Strand::Forward, trail::follow(text, nodes, bases, &columns, hit.strand))
            }
        };
        Ok(Alignment {
            contig: &self.aligner.index.contigs()[hit.contig],
            contig_number: hit.contig,
            segments: self.aligner.segments,
            strand,
            distance: hit.distance,
            is_unique,
            placement,
        })
    }
}

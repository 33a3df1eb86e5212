//! A group of reads, level by level, until each has its answer.
//!
//! The screens come into use at a time that depends on the threads, and they change which tracks
//! exist at the earlier levels. So the answer is taken only from what a track yields at the last
//! level, which depends on nothing but its read and its contig.

use super::confirm::{Anchor, Confirmer, Hit, Target};
use super::pieces::{self, Cutter, Proposal};
use super::read::{Read, Rows, STRANDS};
use super::{Aligner, Alignment, filter, loci, projection};
use crate::graph::Allowance;
use crate::locate::{Probe, STATES_PER_TURN, values_of};
use crate::screen::{Bounds, Screen, Screening};
use crate::{Error, Strand};

/// One strand of one read in one contig.
struct Track<'a> {
    read: usize,
    contig: usize,
    strand: Strand,
    cutter: Cutter<'a>,
    /// What its pieces have led to.
    hits: Vec<Hit>,
}

/// What is known of one read.
struct Standing<'a> {
    /// Hits beyond this distance are of no interest.
    ceiling: u32,
    shortlists: Vec<Shortlist<'a>>,
    /// Its hits, once it is done.
    answer: Option<Vec<Hit>>,
}

/// What one screen says of one strand.
struct Shortlist<'a> {
    screen: &'a Screen,
    strand: Strand,
    bounds: Bounds,
}

struct Group<'a, 'b> {
    aligner: &'b Aligner<'a>,
    reads: &'b [Read],
    standings: Vec<Standing<'b>>,
    /// Those of the reads that are not done.
    tracks: Vec<Track<'b>>,
    confirmer: &'b mut Confirmer,
}

pub(super) fn align<'a>(
    aligner: &Aligner<'a>,
    screening: &Screening<'_>,
    reads: &[Read],
    confirmer: &mut Confirmer,
) -> Result<Vec<Vec<Alignment<'a>>>, Error> {
    let standings = reads.iter().map(|read| Standing::new(read, screening)).collect();
    let mut group = Group { aligner, reads, standings, tracks: Vec::new(), confirmer };
    let mut level = 0;
    while group.standings.iter().any(|standing| standing.answer.is_none()) {
        group.add_tracks(level, &screening.others);
        group.confirm_pieces(level)?;
        group.conclude(level)?;
        level += 1;
    }
    (0..reads.len()).map(|read| group.alignments(read)).collect()
}

impl<'a> Standing<'a> {
    fn new(read: &Read, screening: &Screening<'a>) -> Self {
        let mut shortlists = Vec::new();
        for &screen in &screening.screens {
            let ask = |strand| Shortlist { screen, strand, bounds: screen.bounds(read.on(strand)) };
            shortlists.extend(STRANDS.map(ask));
        }
        Self { ceiling: read.last_level(), shortlists, answer: (read.len() == 0).then(Vec::new) }
    }
}

impl<'a: 'b, 'b> Group<'a, 'b> {
    /// Starts the tracks that could first have an alignment at this level.
    fn add_tracks(&mut self, level: u32, unscreened: &[usize]) {
        let contigs = self.aligner.index.contigs();
        for (read, standing) in self.standings.iter().enumerate() {
            if standing.answer.is_some() {
                continue;
            }
            let mut add = |contig: usize, strand: Strand| {
                let is_reversed = contigs[contig].automaton().is_reversed();
                let rows = Rows { bases: self.reads[read].on(strand), is_reversed };
                let cutter = Cutter::new(&contigs[contig], rows);
                self.tracks.push(Track { read, contig, strand, cutter, hits: Vec::new() });
            };
            if level == 0 {
                unscreened
                    .iter()
                    .for_each(|&contig| STRANDS.into_iter().for_each(|strand| add(contig, strand)));
            }
            for Shortlist { screen, strand, bounds } in &standing.shortlists {
                screen.each_contig_at(bounds, level, |contig| add(contig, *strand));
            }
        }
        self.tracks.sort_by_key(|track| (track.read, track.strand, track.contig));
    }

    /// Gives each track the pieces that this level takes, if it has room for them.
    fn confirm_pieces(&mut self, level: u32) -> Result<(), Error> {
        let cutters = self.tracks.iter_mut().map(|track| &mut track.cutter).collect();
        let mut proposals = pieces::cut(cutters, level + 1);
        proposals.sort_by_key(|&(track, _)| track);
        let mut probes = Vec::new();
        let mut origins = Vec::new();
        for (track, Proposal { span, row }) in proposals {
            probes.extend(self.tracks[track].cutter.contig.probes(span));
            origins.resize(probes.len(), (track, row));
        }
        let mut anchors = Vec::new();
        for ((track, row), value) in origins.into_iter().zip(values_of(&probes)?) {
            let target = self.target(self.tracks[track].contig, self.tracks[track].strand)?;
            anchors.extend(anchors_of(target, value, row).map(|anchor| (track, anchor)));
        }
        // Copies of one class lead to the same anchors.
        anchors.sort_unstable();
        anchors.dedup();
        for &(track, anchor) in &anchors {
            let Track { contig, strand, .. } = self.tracks[track];
            self.target(contig, strand)?.graph.prefetch_more(anchor.letter);
        }

        for same_track in anchors.chunk_by(|(one, _), (other, _)| one == other) {
            let number = same_track[0].0;
            let Track { read, contig, strand, .. } = self.tracks[number];
            let target = self.target(contig, strand)?;
            self.confirmer.load(&self.reads[read], strand);
            let ceiling = &mut self.standings[read].ceiling;
            for &(_, anchor) in same_track {
                let allowance =
                    Allowance { differences: *ceiling, has_gaps: self.aligner.has_gaps };
                let Some(hit) = self.confirmer.confirm(target, anchor, allowance) else { continue };
                self.tracks[number].hits.push(hit);
                if !self.aligner.wants_all_loci {
                    *ceiling = hit.distance;
                }
            }
        }
        Ok(())
    }

    /// Finishes this level, and with it each read that has hits or no further level.
    fn conclude(&mut self, level: u32) -> Result<(), Error> {
        let mut tracks = std::mem::take(&mut self.tracks);
        for own_tracks in tracks.chunk_by(|a, b| a.read == b.read) {
            let read = own_tracks[0].read;
            if self.aligner.wants_all_loci && level < self.reads[read].last_level() {
                continue;
            }
            let hits = self.hits_within(level, own_tracks)?;
            self.standings[read].answer = Some(hits).filter(|hits| !hits.is_empty());
        }
        for (standing, read) in self.standings.iter_mut().zip(self.reads) {
            if level == read.last_level() {
                standing.answer.get_or_insert_default();
            }
        }
        tracks.retain(|track| self.standings[track.read].answer.is_none());
        self.tracks = tracks;
        Ok(())
    }

    /// The hits of a read within `level`, or enough of them to know its MAPQ.
    fn hits_within(&mut self, level: u32, tracks: &[Track<'b>]) -> Result<Vec<Hit>, Error> {
        let read = &self.reads[tracks[0].read];
        let lacks_pieces = |track: &&Track<'_>| track.cutter.pieces <= level;
        let mut hits = Vec::new();
        for track in tracks.iter().filter(|track| !lacks_pieces(track)) {
            hits.extend(track.hits.iter().filter(|hit| hit.distance <= level));
        }

        let mut lacking: Vec<&Track<'_>> = tracks.iter().filter(lacks_pieces).collect();
        if lacking.len() > 1 {
            // The first tracks get the reads of a repeat, so each read starts at one of its own.
            let contigs = self.aligner.index.contigs().len();
            let first = read.lot(2 * contigs);
            lacking.sort_by_key(|track| {
                (2 * track.contig + track.strand as usize + first) % (2 * contigs)
            });
        }
        for track in lacking {
            if self.are_enough(&mut hits, read) {
                break;
            }
            self.add_filtered_hits(level, track, &mut hits)?;
        }
        Ok(hits)
    }

    /// No lower level had a hit, so two loci at this one settle the MAPQ.
    fn are_enough(&self, hits: &mut Vec<Hit>, read: &Read) -> bool {
        if self.aligner.wants_all_loci {
            return false;
        }
        loci::keep_distinct(hits, read.limit);
        hits.len() >= 2
    }

    /// Searches a track that has too few pieces.
    fn add_filtered_hits(
        &mut self,
        level: u32,
        track: &Track<'b>,
        hits: &mut Vec<Hit>,
    ) -> Result<(), Error> {
        let Cutter { contig, rows, .. } = track.cutter;
        let allowance = Allowance { differences: level, has_gaps: self.aligner.has_gaps };
        let proposals = filter::propose(contig, rows, level, allowance.has_gaps);
        if proposals.is_empty() {
            return Ok(());
        }
        let read = &self.reads[track.read];
        let target = self.target(track.contig, track.strand)?;
        self.confirmer.load(read, track.strand);
        let with_row = |&Proposal { span, row }| contig.probes(span).map(move |probe| (probe, row));
        let mut unlocated = proposals.iter().flat_map(with_row).peekable();
        while unlocated.peek().is_some() && !self.are_enough(hits, read) {
            let (probes, rows): (Vec<Probe<'_>>, Vec<u32>) =
                unlocated.by_ref().take(STATES_PER_TURN).unzip();
            let located = values_of(&probes)?.into_iter().zip(rows);
            let mut anchors: Vec<Anchor> =
                located.flat_map(|(value, row)| anchors_of(target, value, row)).collect();
            anchors.sort_unstable();
            anchors.dedup();
            anchors.iter().for_each(|anchor| target.graph.prefetch_more(anchor.letter));
            hits.extend(
                anchors
                    .into_iter()
                    .filter_map(|anchor| self.confirmer.confirm(target, anchor, allowance)),
            );
        }
        Ok(())
    }

    fn alignments(&mut self, number: usize) -> Result<Vec<Alignment<'a>>, Error> {
        let read = &self.reads[number];
        let mut hits = self.standings[number].answer.take().unwrap_or_default();
        loci::keep_distinct(&mut hits, read.limit);
        let Some(best) = hits.first() else { return Ok(Vec::new()) };
        let equals = hits.partition_point(|hit| hit.distance == best.distance);
        let primary = read.lot(equals);
        hits[..=primary].rotate_right(1);
        if !self.aligner.wants_all_loci {
            hits.truncate(1);
        }
        hits[1..].sort_unstable_by_key(|hit| (hit.distance, hit.contig, hit.start));

        let mut alignments = Vec::with_capacity(hits.len());
        for hit in &hits {
            let target = self.target(hit.contig, hit.strand)?;
            self.confirmer.load(read, hit.strand);
            let columns = self.confirmer.columns(target, hit, self.aligner.has_gaps);
            let contig = &self.aligner.index.contigs()[hit.contig];
            let is_unique = equals == 1 && alignments.is_empty();
            alignments.push(Alignment {
                contig,
                contig_number: hit.contig,
                strand: hit.strand,
                distance: hit.distance,
                is_unique,
                linear: projection::project(target.graph, read.on(hit.strand), columns),
            });
        }
        Ok(alignments)
    }

    fn target(&self, contig: usize, strand: Strand) -> Result<Target<'a>, Error> {
        Ok(Target { contig, graph: self.aligner.index.contigs()[contig].open_graph()?, strand })
    }
}

/// The anchors of a state with this sample value. Their text starts loading.
fn anchors_of(target: Target<'_>, value: u32, row: u32) -> impl Iterator<Item = Anchor> {
    target.graph.letters_of(value).map(move |letter| {
        target.graph.prefetch(letter);
        Anchor { letter, row }
    })
}

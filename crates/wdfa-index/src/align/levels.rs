//! A group of reads, level by level, until each has its answer.
//!
//! The screens come into use at a time that depends on the threads, and they change which tracks
//! exist at the earlier levels. So the answer is taken only from what a track yields at the last
//! level, which depends on nothing but its read and its contig.

use super::confirm::{Anchor, Confirmer, Hit};
use super::finder::Finder;
use super::pieces::{self, Cutter, Proposal};
use super::read::{Read, Rows, STRANDS};
use super::{Aligner, Alignment};
use crate::graph::Allowance;
use crate::locate::values_of;
use crate::screen::{Bounds, Screen, Screening};
use crate::{Error, Strand};

/// One strand of one read in one contig.
pub(super) struct Track<'a> {
    read: usize,
    pub(super) contig: usize,
    pub(super) strand: Strand,
    pub(super) cutter: Cutter<'a>,
    /// What its pieces have led to.
    pub(super) hits: Vec<Hit>,
}

/// What is known of one read.
struct Standing<'a> {
    /// It has no alignment at a smaller distance than this.
    floor: u32,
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

/// A place that a piece of a track leads to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Clue {
    track: usize,
    anchor: Anchor,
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
        let clues = group.locate_pieces(level)?;
        group.confirm(&clues)?;
        group.conclude(level)?;
        level += 1;
    }
    let Group { standings, confirmer, .. } = group;
    let report = |(read, standing): (&Read, Standing<'_>)| {
        Finder { aligner, read, confirmer }.report(standing.answer.unwrap_or_default())
    };
    reads.iter().zip(standings).map(report).collect()
}

impl<'a> Standing<'a> {
    fn new(read: &Read, screening: &Screening<'a>) -> Self {
        let mut shortlists = Vec::new();
        for &screen in &screening.screens {
            let ask = |strand| Shortlist { screen, strand, bounds: screen.bounds(read.on(strand)) };
            shortlists.extend(STRANDS.map(ask));
        }
        let answer = (read.len() == 0).then(Vec::new);
        Self { floor: 0, ceiling: read.last_level(), shortlists, answer }
    }
}

/// Whether every read is searched in full at this level: 0 to 4, 6, 9, 13, 19 and so on.
///
/// In a repeat a search costs about as much at one level as at the next, so a long read that does not
/// align would pay for hundreds of them.
fn is_milestone(level: u32) -> bool {
    let next = |&milestone: &u32| milestone.checked_add((milestone / 2).max(1));
    std::iter::successors(Some(0), next).find(|&milestone| milestone >= level) == Some(level)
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
                let cutter = Cutter::new(&contigs[contig], rows, self.reads[read].last_level());
                self.tracks.push(Track { read, contig, strand, cutter, hits: Vec::new() });
            };
            if level == 0 {
                for &contig in unscreened {
                    STRANDS.into_iter().for_each(|strand| add(contig, strand));
                }
            }
            for Shortlist { screen, strand, bounds } in &standing.shortlists {
                screen.each_contig_at(bounds, level, |contig| add(contig, *strand));
            }
        }
        self.tracks.sort_by_key(|track| (track.read, track.strand, track.contig));
    }

    /// Gives each track the pieces that this level takes, if it has room for them. The result is sorted.
    fn locate_pieces(&mut self, level: u32) -> Result<Vec<Clue>, Error> {
        struct Origin {
            track: usize,
            row: u32,
        }
        let cutters = self.tracks.iter_mut().map(|track| &mut track.cutter).collect();
        let mut probes = Vec::new();
        let mut origins = Vec::new();
        for (track, Proposal { span, row }) in pieces::cut(cutters, level + 1) {
            probes.extend(self.tracks[track].cutter.contig.probes(span));
            origins.resize_with(probes.len(), || Origin { track, row });
        }
        let mut clues = Vec::new();
        for (Origin { track, row }, value) in origins.into_iter().zip(values_of(&probes)?) {
            let graph = self.tracks[track].cutter.contig.open_graph()?;
            clues.extend(Anchor::all_of(graph, value, row).map(|anchor| Clue { track, anchor }));
        }
        // Copies of one class lead to the same anchors.
        clues.sort_unstable();
        clues.dedup();
        for Clue { track, anchor } in &clues {
            self.tracks[*track].cutter.contig.open_graph()?.prefetch_more(anchor.letter);
        }
        Ok(clues)
    }

    fn confirm(&mut self, clues: &[Clue]) -> Result<(), Error> {
        for own_clues in clues.chunk_by(|a, b| a.track == b.track) {
            let track = &mut self.tracks[own_clues[0].track];
            let target = self.aligner.target(track.contig, track.strand)?;
            self.confirmer.load(&self.reads[track.read], track.strand);
            let ceiling = &mut self.standings[track.read].ceiling;
            for clue in own_clues {
                let allowance =
                    Allowance { differences: *ceiling, has_gaps: self.aligner.has_gaps };
                let Some(hit) = self.confirmer.confirm(target, clue.anchor, allowance) else {
                    continue;
                };
                track.hits.push(hit);
                if !self.aligner.wants_all_loci {
                    *ceiling = hit.distance;
                }
            }
        }
        Ok(())
    }

    /// Finishes this level, and with it each read that has hits or no further level.
    fn conclude(&mut self, level: u32) -> Result<(), Error> {
        let searches_in_full = is_milestone(level) && !self.aligner.wants_all_loci;
        for own_tracks in self.tracks.chunk_by(|a, b| a.read == b.read) {
            let read = &self.reads[own_tracks[0].read];
            let standing = &mut self.standings[own_tracks[0].read];
            if searches_in_full || level >= standing.ceiling {
                let mut finder = Finder { aligner: self.aligner, read, confirmer: self.confirmer };
                let hits = finder.best_hits(standing.floor..=level, own_tracks)?;
                standing.answer = Some(hits).filter(|hits| !hits.is_empty());
                standing.floor = level + 1;
            }
        }
        for (standing, read) in self.standings.iter_mut().zip(self.reads) {
            if level == read.last_level() {
                standing.answer.get_or_insert_default();
            }
        }
        self.tracks.retain(|track| self.standings[track.read].answer.is_none());
        Ok(())
    }
}

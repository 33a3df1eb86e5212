//! Cutting reads into pieces round by round, and locating those.

use std::ops::Range;

use wdfa_graph::{BasePlace, Strand};

use super::rounds::Round;
use super::track::Track;
use crate::align::Read;
use crate::automaton::{Automaton, Probe};
use crate::error::Error;
use crate::index::Index;
use crate::screen::{ReadScreening, Screening};
use crate::seeds::pieces::{self, Piece, Rarity};
use crate::seeds::{DirectedRead, Proposal, Unlocated};

const MAX_SHORT_READ_BASES: u32 = 400;
/// A piece with so few states is located at once.
const MAX_CHEAP_STATES: u64 = 3;
/// Of a piece with more states, only a sample is located. Such a piece gives some locus, and no bound.
const MAX_LOCATED_STATES: u64 = 256;
const SAMPLED_STATES: u64 = 16;
/// A read's last piece can be rare in a small automaton, and yet be all over an index that has many. It is
/// not located if it is shorter than a chance match by more than this.
const MAX_SHORTFALL: u32 = 2;

/// Which of a read's waiting pieces to locate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selection {
    /// The most promising one. Its alignment usually explains the others.
    Lead,
    /// Those with few states. The others wait, since a mate may well settle the read without them.
    Cheap,
    All,
}

/// A place where a piece of a read may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PieceSeed {
    pub(super) strand: Strand,
    /// The contig's number in the index.
    pub(super) contig: usize,
    pub(super) place: BasePlace,
}

/// How far one read has been cut into pieces.
pub(super) struct Seeding<'a> {
    read: &'a Read,
    screening: ReadScreening<'a>,
    tracks: Vec<Track<'a>>,
    /// The pieces that the latest round has asked of each track. An automaton that has no track is
    /// known by the screens to take at least so many differences, or to share no k-mer with the read.
    wanted_pieces: u32,
    /// What [`Seeding::absent_pieces`] was before the read was cut anew.
    earlier_absent_pieces: u32,
    /// The pieces that have yet to be located, each after the number of its track.
    waiting: Vec<(usize, Piece)>,
    /// The seeds that the latest call of [`locate`] has given.
    seeds: Vec<PieceSeed>,
}

/// Whether a read is like those of a short-read sequencer. A longer one is cut in full at once, since a
/// few pieces at one end say little of it.
pub(super) fn is_short(read: &Read) -> bool {
    read.len() <= MAX_SHORT_READ_BASES
}

impl<'a> Seeding<'a> {
    pub(super) fn new(read: &'a Read, screening: &Screening<'a>) -> Self {
        Self {
            read,
            screening: screening.of_read(Strand::BOTH.map(|strand| read.on(strand))),
            tracks: Vec::new(),
            wanted_pieces: 0,
            earlier_absent_pieces: 0,
            waiting: Vec::new(),
            seeds: Vec::new(),
        }
    }

    /// The seeds that the latest call of [`locate`] has given.
    pub(super) fn new_seeds(&self) -> &[PieceSeed] {
        &self.seeds
    }

    /// The fewest pieces that pass `is_counted` in any track, of those that are absent or located. An
    /// alignment that has none of the seeds differs from the read in each. `is_counted` gets a strand and
    /// some bases of it.
    ///
    /// For the automata that the screens have put off, only the number of differences is known. Of those,
    /// `most_uncounted` are taken not to count.
    pub(super) fn followed_pieces(
        &self,
        is_counted: impl Fn(Strand, Range<u32>) -> bool,
        most_uncounted: u32,
    ) -> u32 {
        let in_track =
            |track: &Track<'_>| track.followed_pieces(|bases| is_counted(track.strand, bases));
        let uncounted = if self.screening.is_empty() { 0 } else { most_uncounted };
        let without_track = self.wanted_pieces.saturating_sub(uncounted).min(self.read.len());
        self.tracks.iter().map(in_track).fold(without_track, u32::min)
    }

    /// No alignment of the whole read has fewer differences than this.
    pub(super) fn absent_pieces(&self) -> u32 {
        let without_track = self.wanted_pieces.min(self.screening.bound_of_strangers());
        let absent = self.tracks.iter().map(|track| track.cutter.absent_pieces());
        absent.fold(without_track, u32::min).max(self.earlier_absent_pieces)
    }

    pub(super) fn has_all_pieces(&self) -> bool {
        self.wanted_pieces == u32::MAX
    }

    /// The parts of the read that the present pieces show to be in repeats, each after its strand.
    pub(super) fn repeats(&self) -> impl Iterator<Item = (Strand, Range<u32>)> {
        self.tracks.iter().flat_map(|track| track.repeats().map(|bases| (track.strand, bases)))
    }

    fn begin(&mut self, round: Round, index: &'a Index, unscreened: &[usize]) {
        let wanted = round.pieces().filter(|_| is_short(self.read)).unwrap_or(u32::MAX);
        let mut add_track = |automaton: usize, strand: Strand| {
            let read = DirectedRead::new(&index.automata()[automaton], self.read.on(strand));
            self.tracks.push(Track::new(strand, read, Rarity::USUAL));
        };
        if self.wanted_pieces == 0 {
            for &automaton in unscreened {
                Strand::BOTH.into_iter().for_each(|strand| add_track(automaton, strand));
            }
        }
        self.screening.each_likely_track(self.wanted_pieces..wanted, add_track);
        self.wanted_pieces = wanted;

        if let Some(rarity) = round.new_rarity(index.chance_len()) {
            self.earlier_absent_pieces = self.absent_pieces();
            self.waiting.clear();
            for track in &mut self.tracks {
                *track = Track::new(track.strand, track.cutter.read(), rarity);
            }
        }
    }

    /// Takes each waiting piece as located that has a single state, if the read is known to have it at
    /// some place of `automaton`. That place is the state's, so locating it would tell nothing new.
    pub(super) fn skip_known_pieces(
        &mut self,
        automaton: &Automaton,
        strand: Strand,
        is_known: impl Fn(Range<u32>) -> bool,
    ) {
        self.waiting.retain(|&(track, Piece { proposal, start, states })| {
            let track = &mut self.tracks[track];
            let is_skipped = states == 1
                && track.strand == strand
                && std::ptr::eq(track.cutter.read().automaton, automaton)
                && is_known(track.bases_of(start..proposal.end));
            track.unlocated_pieces -= u32::from(is_skipped);
            !is_skipped
        });
    }

    /// The number of the waiting piece that is likeliest to lead to the read's own locus, and to no other.
    fn lead_piece(&self) -> Option<usize> {
        (0..self.waiting.len()).min_by_key(|&number| {
            let (track, Piece { proposal, start, states }) = self.waiting[number];
            (self.tracks[track].cutter.absent_pieces(), states, proposal.end - start, track, start)
        })
    }
}

/// Cuts the pieces of a round. Here and in [`locate`] the reads go together, so that their cache misses
/// overlap.
pub(super) fn cut<'a>(
    round: Round,
    index: &'a Index,
    screening: &Screening<'_>,
    seedings: &mut [&mut Seeding<'a>],
) {
    // For each cutter, the numbers of its read and its track.
    let mut owners = Vec::new();
    let mut cutters = Vec::new();
    for (read, seeding) in seedings.iter_mut().enumerate() {
        seeding.begin(round, index, &screening.others);
        for (number, track) in seeding.tracks.iter_mut().enumerate() {
            owners.push((read, number));
            cutters.push((&mut track.cutter, seeding.wanted_pieces));
        }
    }
    for (cutter, piece) in pieces::cut(cutters) {
        let (read, track) = owners[cutter];
        seedings[read].tracks[track].unlocated_pieces += 1;
        seedings[read].waiting.push((track, piece));
    }
}

/// Turns some of the waiting pieces into seeds.
pub(super) fn locate(
    selection: Selection,
    index: &Index,
    seedings: &mut [&mut Seeding<'_>],
) -> Result<(), Error> {
    let mut unlocated = Unlocated::new();
    for (read, seeding) in seedings.iter_mut().enumerate() {
        seeding.seeds.clear();
        let (chosen, is_chosen): (_, fn(&Piece) -> bool) = match selection {
            Selection::Lead => (seeding.lead_piece().map_or(0..0, |lead| lead..lead + 1), |_| true),
            Selection::Cheap => {
                (0..seeding.waiting.len(), |piece| piece.states <= MAX_CHEAP_STATES)
            }
            Selection::All => (0..seeding.waiting.len(), |_| true),
        };
        for (track, piece) in seeding.waiting.extract_if(chosen, |(_, piece)| is_chosen(piece)) {
            let Proposal { span, end } = piece.proposal;
            let track = &mut seeding.tracks[track];
            let directed_read = track.cutter.read();
            let add = |probe| unlocated.add((read, track.strand), probe, end);
            let len = end - piece.start;
            let is_whole_read = len == directed_read.len();
            if len + MAX_SHORTFALL < index.chance_len() && !is_whole_read {
                continue;
            }
            if piece.states <= MAX_LOCATED_STATES {
                Probe::each(directed_read.automaton, span).for_each(add);
                track.unlocated_pieces -= 1;
            } else if len >= directed_read.rare_len() {
                // The first states of a tandem repeat all lie at one of its edges.
                Probe::spread(directed_read.automaton, span, SAMPLED_STATES).for_each(add);
            }
        }
    }

    for ((read, strand), seed) in unlocated.into_seeds(index.contigs())? {
        let seeding = &mut seedings[read];
        let direction = index.contigs()[seed.contig].automaton.direction();
        let place = seed.anchor.last_pair(direction, seeding.read.len());
        seeding.seeds.push(PieceSeed { strand, contig: seed.contig, place });
    }
    Ok(())
}

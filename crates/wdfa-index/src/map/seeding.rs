//! The rounds of the search, and the seeds that each gives a read.

use std::ops::Range;

use wdfa_graph::{BasePlace, Direction, ReadOffset, Strand};

use crate::align::Read;
use crate::automaton::{Automaton, Probe};
use crate::error::Error;
use crate::index::Index;
use crate::screen::{ReadScreening, Screening};
use crate::seeds::pieces::{self, Cutter, Piece, Rarity};
use crate::seeds::{DirectedRead, Proposal, Unlocated};

/// A longer read is cut in full at once, since a few pieces at one end say little of it.
pub(super) const MAX_SHORT_READ_BASES: u32 = 400;
/// Of a piece with more states, only a few are located. Such a piece gives some locus, and no bound.
const MAX_LOCATED_STATES: u64 = 256;
const SAMPLED_STATES: u64 = 16;

/// A piece with so few states is located at once.
const MAX_CHEAP_STATES: u64 = 3;

/// One pass over the reads that are not settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Round {
    /// Two pieces that are absent or rare. They settle most pairs, and no single read.
    Two,
    /// Four such pieces, which settle a read that has one mismatch, or that has them all intact.
    Four,
    /// All such pieces.
    Rest,
    /// For a read of a repeat, shorter pieces that may have some more places.
    Common,
    /// The same again, with many more places.
    Frequent,
}

/// Which of a read's waiting pieces to locate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pieces {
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

/// One strand of a read in one automaton.
struct Track<'a> {
    strand: Strand,
    cutter: Cutter<'a>,
    /// The pieces that have been located only in part, or not yet. One with strays counts for each part.
    unlocated_pieces: u32,
}

/// How far one read has been cut into pieces.
pub(super) struct Seeding<'a> {
    read: &'a Read,
    screening: ReadScreening<'a>,
    tracks: Vec<Track<'a>>,
    /// The pieces that the latest round has asked of each track. An automaton that has no track is
    /// known by the screens to take at least so many differences.
    wanted_pieces: u32,
    /// The pieces that have yet to be located, each after the number of its track.
    waiting: Vec<(usize, Piece)>,
    /// The seeds that the latest call of [`locate`] has given.
    seeds: Vec<PieceSeed>,
}

impl Round {
    pub(super) const ALL: [Self; 5] =
        [Self::Two, Self::Four, Self::Rest, Self::Common, Self::Frequent];

    /// The number of pieces that a short read has after the round, if that is not all.
    pub(super) fn pieces(self) -> Option<u32> {
        match self {
            Self::Two => Some(2),
            Self::Four => Some(4),
            _ => None,
        }
    }

    /// How rare the pieces must be, if the round cuts the read anew.
    fn new_rarity(self) -> Option<Rarity> {
        match self {
            Self::Two | Self::Four | Self::Rest => None,
            Self::Common => Some(Rarity { states: 16, states_at_end: 64 }),
            Self::Frequent => Some(Rarity { states: 64, states_at_end: u64::MAX }),
        }
    }
}

impl<'a> Track<'a> {
    fn new(strand: Strand, read: DirectedRead<'a>, rarity: Rarity) -> Self {
        let cutter = Cutter::new(read, rarity).listing_piece_ends(true);
        Self { strand, cutter, unlocated_pieces: 0 }
    }

    /// The bases of the strand that the automaton reads between two offsets.
    fn bases_of(&self, offsets: Range<ReadOffset>) -> Range<u32> {
        let read = self.cutter.read();
        let (start, end) = (offsets.start.get(), offsets.end.get());
        match read.automaton.direction() {
            Direction::Forward => start..end,
            Direction::Backward => read.len() - end..read.len() - start,
        }
    }
}

impl<'a> Seeding<'a> {
    pub(super) fn new(read: &'a Read, screening: &Screening<'a>) -> Self {
        Self {
            read,
            screening: screening.of_read(Strand::BOTH.map(|strand| read.on(strand))),
            tracks: Vec::new(),
            wanted_pieces: 0,
            waiting: Vec::new(),
            seeds: Vec::new(),
        }
    }

    /// The seeds that the latest call of [`locate`] has given.
    pub(super) fn new_seeds(&self) -> &[PieceSeed] {
        &self.seeds
    }

    /// An alignment that has none of the seeds has at least so many differences, one in each piece.
    pub(super) fn pieces(&self) -> u32 {
        let located =
            |track: &Track<'_>| track.cutter.pieces().saturating_sub(track.unlocated_pieces);
        let most = self.wanted_pieces.min(self.read.len());
        self.tracks.iter().map(located).fold(most, u32::min)
    }

    /// As [`Seeding::pieces`], but only the pieces count whose bases on their strand pass `is_counted`.
    /// All do but `most_uncounted`, at most.
    pub(super) fn pieces_where(
        &self,
        is_counted: impl Fn(Strand, Range<u32>) -> bool,
        most_uncounted: u32,
    ) -> u32 {
        let in_track = |track: &Track<'_>| {
            let ends = track.cutter.piece_ends();
            let starts = std::iter::once(ReadOffset::new(0)).chain(ends.iter().copied());
            let pieces = starts.zip(ends).map(|(start, &end)| track.bases_of(start..end));
            let counted = pieces.filter(|bases| is_counted(track.strand, bases.clone())).count();
            (counted as u32).saturating_sub(track.unlocated_pieces)
        };
        let untracked = if self.screening.is_empty() { 0 } else { most_uncounted };
        let most = self.wanted_pieces.saturating_sub(untracked).min(self.read.len());
        self.tracks.iter().map(in_track).fold(most, u32::min)
    }

    /// No alignment of the whole read has fewer differences than this.
    pub(super) fn absent_pieces(&self) -> u32 {
        let absent = self.tracks.iter().map(|track| track.cutter.absent_pieces());
        absent.fold(self.wanted_pieces, u32::min)
    }

    /// Whether the pieces show that a part of the read is in a repeat.
    pub(super) fn has_met_repeat(&self) -> bool {
        self.tracks.iter().any(|track| track.cutter.has_met_repeat())
    }

    /// Whether a round can give seeds that the earlier ones have not.
    pub(super) fn gains_from(&self, round: Round) -> bool {
        match round {
            Round::Two | Round::Four => self.read.len() > 0 && self.wanted_pieces < u32::MAX,
            Round::Rest => self.read.len() > 0,
            Round::Common | Round::Frequent => self.has_met_repeat(),
        }
    }

    fn begin(&mut self, round: Round, index: &'a Index, unscreened: &[usize]) {
        let is_short = self.read.len() <= MAX_SHORT_READ_BASES;
        let wanted = round.pieces().filter(|_| is_short).unwrap_or(u32::MAX);
        let mut add_track = |automaton: usize, strand: Strand| {
            let read = DirectedRead::new(&index.automata()[automaton], self.read.on(strand));
            self.tracks.push(Track::new(strand, read, Rarity::USUAL));
        };
        if self.wanted_pieces == 0 {
            for &automaton in unscreened {
                Strand::BOTH.into_iter().for_each(|strand| add_track(automaton, strand));
            }
        }
        self.screening.each_track(self.wanted_pieces..wanted, add_track);
        self.wanted_pieces = wanted;

        if let Some(rarity) = round.new_rarity() {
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
    which: Pieces,
    index: &Index,
    seedings: &mut [&mut Seeding<'_>],
) -> Result<(), Error> {
    let mut unlocated = Unlocated::new();
    for (read, seeding) in seedings.iter_mut().enumerate() {
        seeding.seeds.clear();
        let (chosen, is_chosen): (_, fn(&Piece) -> bool) = match which {
            Pieces::Lead => (seeding.lead_piece().map_or(0..0, |lead| lead..lead + 1), |_| true),
            Pieces::Cheap => (0..seeding.waiting.len(), |piece| piece.states <= MAX_CHEAP_STATES),
            Pieces::All => (0..seeding.waiting.len(), |_| true),
        };
        for (track, piece) in seeding.waiting.extract_if(chosen, |(_, piece)| is_chosen(piece)) {
            let Proposal { span, end } = piece.proposal;
            let track = &mut seeding.tracks[track];
            let mut probes = Probe::each(track.cutter.read().automaton, span);
            let wanted =
                if piece.states <= MAX_LOCATED_STATES { piece.states } else { SAMPLED_STATES };
            for probe in probes.by_ref().take(wanted as usize) {
                unlocated.add((read, track.strand), probe, end);
            }
            track.unlocated_pieces -= u32::from(probes.next().is_none());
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

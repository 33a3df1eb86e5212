//! Cutting a read into pieces that are each absent or rare.
//!
//! An alignment with fewer differences than there are pieces has one piece exactly. So once the
//! places of n pieces have been extended, every alignment below distance n is known. Each piece is
//! only as long as it must be to get rare, which leaves most of the read for the next.

use multiversion::multiversion;
use wdfa_automaton::Reach;
use wdfa_graph::ReadOffset;

use super::proposal::{DirectedRead, Proposal};
use crate::automaton::lanes::{self, Lane};

/// A piece that is just long enough must have a single state. It may have one more for each this many
/// further bases, since in a repeat more bases help less and less.
const BASES_PER_STATE: u32 = 4;
/// The last piece, which cannot get any longer, may have this many states.
const MAX_STATES_AT_END: u64 = 24;
/// A long read of a repeat could have thousands of wrong places, so it goes to the filter once the pieces
/// have this many further states for each of its bases.
const SPARE_STATES_PER_BASE: u64 = 4;

/// How far one strand of a read has been cut for one automaton.
pub(crate) struct Cutter<'a> {
    read: DirectedRead<'a>,
    /// The number of pieces so far.
    pieces: u32,
    /// Where each piece ends, if that has been asked for.
    piece_ends: Option<Vec<ReadOffset>>,
    /// Where the pieces end. Once that is the read's end, there is no further piece.
    offset: ReadOffset,
    /// How many more states the pieces may have beyond one each.
    spare_states: u64,
}

struct CutterLane<'a, 'b> {
    /// The cutter's index among all.
    index: usize,
    cutter: &'b mut Cutter<'a>,
    wanted_pieces: u32,
    /// The states of the present piece.
    reach: Reach,
    /// From this offset on, the present piece is too long to be found by chance.
    rare_from: ReadOffset,
    /// The finished pieces that occur.
    proposals: Vec<Proposal>,
}

impl<'a> Cutter<'a> {
    pub(crate) fn new(read: DirectedRead<'a>, lists_piece_ends: bool) -> Self {
        let piece_ends = lists_piece_ends.then(Vec::new);
        let spare_states = SPARE_STATES_PER_BASE * u64::from(read.len());
        Self { read, pieces: 0, piece_ends, offset: ReadOffset::new(0), spare_states }
    }

    /// Where each piece ends. The list is empty unless it was asked for.
    pub(crate) fn piece_ends(&self) -> &[ReadOffset] {
        self.piece_ends.as_deref().unwrap_or_default()
    }

    pub(crate) fn read(&self) -> DirectedRead<'a> {
        self.read
    }

    /// Whether every alignment within `distance` has one of the pieces so far.
    pub(crate) fn covers(&self, distance: u32) -> bool {
        self.pieces > distance
    }

    fn wants_piece(&self, wanted_pieces: u32) -> bool {
        self.pieces < wanted_pieces && self.offset < self.read.end() && self.spare_states > 0
    }
}

impl CutterLane<'_, '_> {
    fn begin_piece(&mut self) {
        self.reach = self.cutter.read.automaton.start();
        self.rare_from = self.cutter.offset + self.cutter.read.rare_len();
    }

    /// The most states with which the piece may end here.
    #[inline(always)]
    fn allowed_states(&self) -> u64 {
        let offset = self.cutter.offset;
        if offset == self.cutter.read.end() {
            MAX_STATES_AT_END
        } else if offset < self.rare_from {
            0
        } else {
            u64::from(1 + (offset - self.rare_from) / BASES_PER_STATE)
        }
    }
}

impl Lane for CutterLane<'_, '_> {
    #[inline(always)]
    fn step(&mut self) -> bool {
        let read = self.cutter.read;
        let dfa = read.automaton.dfa();
        self.reach.follow(dfa, read.automaton.letter_of(read.base(self.cutter.offset)));
        self.cutter.offset += 1;
        dfa.prefetch(self.reach.range());
        if self.reach.width() <= self.allowed_states() {
            self.cutter.pieces += 1;
            if let Some(ends) = &mut self.cutter.piece_ends {
                ends.push(self.cutter.offset);
            }
            if !self.reach.is_empty() {
                let end = self.cutter.offset;
                self.proposals.extend(self.reach.spans().map(|span| Proposal { span, end }));
                let spare_states = &mut self.cutter.spare_states;
                *spare_states = spare_states.saturating_sub(self.reach.width() - 1);
            }
            self.begin_piece();
        }
        self.cutter.wants_piece(self.wanted_pieces)
    }

    #[inline(always)]
    fn prefetch_more(&self) {
        self.cutter.read.automaton.dfa().prefetch_more(self.reach.range());
    }
}

/// Cuts each read until its pieces [cover](Cutter::covers) `distance`, or it is used up. Returns the
/// new pieces that occur, each after the index of its cutter.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
pub(crate) fn cut<'a, 'b>(
    cutters: Vec<&'b mut Cutter<'a>>,
    distance: u32,
) -> Vec<(usize, Proposal)> {
    let wanted_pieces = distance + 1;
    let unfinished =
        cutters.into_iter().enumerate().filter(|(_, cutter)| cutter.wants_piece(wanted_pieces));
    let waiting = unfinished.map(|(index, cutter)| {
        let mut lane = CutterLane {
            index,
            cutter,
            wanted_pieces,
            reach: Reach::EMPTY,
            rare_from: ReadOffset::new(0),
            proposals: Vec::new(),
        };
        lane.begin_piece();
        lane
    });
    let mut all = Vec::new();
    lanes::run(waiting, |lane| {
        all.extend(lane.proposals.into_iter().map(|proposal| (lane.index, proposal)));
    });
    all
}

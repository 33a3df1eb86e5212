//! Cutting a read into pieces that are each absent or rare.
//!
//! An alignment with fewer differences than there are pieces has one piece exactly. So once the
//! places of n pieces have been confirmed, every alignment below distance n is known. Each piece is
//! only as long as it must be to get rare, which leaves most of the read for the next.

use multiversion::multiversion;
use wdfa_automaton::Span;

use super::read::Rows;
use crate::Contig;
use crate::lanes::{self, Lane};

/// A piece that is just long enough must have a single state. It may have one more for each this many
/// further bases, since in a repeat more bases help less and less.
const BASES_PER_STATE: u32 = 4;
/// The last piece, which cannot get any longer, may have this many.
const MAX_STATES_AT_END: u64 = 24;
/// A walk from a wrong place takes about the square of the limit in cells. A long read of a repeat
/// could have thousands of those, so it goes to the filter once they pass this many for each base.
const WASTED_CELLS_PER_BASE: u64 = 1000;

/// How far one track has been cut.
pub(super) struct Cutter<'a> {
    pub(super) contig: &'a Contig,
    pub(super) rows: Rows<'a>,
    /// The pieces so far.
    pub(super) pieces: u32,
    /// The bases that they have taken. Once that is all of them, there is no further piece.
    row: u32,
    /// How many more states its pieces may have beyond one each.
    spare_states: u64,
}

/// States that a read reaches with its bases up to `row`.
#[derive(Clone, Copy)]
pub(super) struct Proposal {
    pub(super) span: Span,
    pub(super) row: u32,
}

struct CutterLane<'a, 'b> {
    track: usize,
    cutter: &'b mut Cutter<'a>,
    wanted_pieces: u32,
    span: Span,
    /// From this row on, the piece is too long to be found by chance.
    long_from: u32,
    /// The pieces that it has found to occur.
    proposals: Vec<Proposal>,
}

/// A string of this many bases is in the contig by chance once in some 64 times.
pub(super) fn telling_len(contig: &Contig) -> u32 {
    contig.automaton().state_count().ilog2().div_ceil(2) + 3
}

impl<'a> Cutter<'a> {
    pub(super) fn new(contig: &'a Contig, rows: Rows<'a>, limit: u32) -> Self {
        let cells_per_walk = (u64::from(limit) + 1).pow(2);
        let spare_states = 1 + WASTED_CELLS_PER_BASE * u64::from(rows.len()) / cells_per_walk;
        Self { contig, rows, pieces: 0, row: 0, spare_states }
    }

    fn wants_piece(&self, pieces: u32) -> bool {
        self.pieces < pieces && self.row < self.rows.len() && self.spare_states > 0
    }
}

impl CutterLane<'_, '_> {
    fn begin_piece(&mut self) {
        self.span = self.cutter.contig.everything;
        self.long_from = self.cutter.row + telling_len(self.cutter.contig);
    }

    /// The most states with which the piece may end here.
    #[inline(always)]
    fn allowed_states(&self) -> u64 {
        if self.cutter.row == self.cutter.rows.len() {
            return MAX_STATES_AT_END;
        }
        self.cutter
            .row
            .checked_sub(self.long_from)
            .map_or(0, |more| u64::from(1 + more / BASES_PER_STATE))
    }
}

impl Lane for CutterLane<'_, '_> {
    #[inline(always)]
    fn step(&mut self) -> bool {
        let contig = self.cutter.contig;
        self.span = contig.follow_base(self.span, self.cutter.rows.base(self.cutter.row));
        self.cutter.row += 1;
        contig.automaton().prefetch(self.span);
        if self.span.width() <= self.allowed_states() {
            self.cutter.pieces += 1;
            if !self.span.is_empty() {
                self.proposals.push(Proposal { span: self.span, row: self.cutter.row });
                let spare_states = &mut self.cutter.spare_states;
                *spare_states = spare_states.saturating_sub(self.span.width() - 1);
            }
            self.begin_piece();
        }
        self.cutter.wants_piece(self.wanted_pieces)
    }

    #[inline(always)]
    fn prepare(&self) {
        self.cutter.contig.automaton().prefetch_more(self.span);
    }
}

/// Cuts each track until it has `wanted_pieces`, or is used up. Returns the new pieces that occur,
/// each after the number of its track.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
pub(super) fn cut<'a, 'b>(
    cutters: Vec<&'b mut Cutter<'a>>,
    wanted_pieces: u32,
) -> Vec<(usize, Proposal)> {
    let unfinished =
        cutters.into_iter().enumerate().filter(|(_, own)| own.wants_piece(wanted_pieces));
    let waiting = unfinished.map(|(track, cutter)| {
        let span = Span::EMPTY;
        let mut lane =
            CutterLane { track, cutter, wanted_pieces, span, long_from: 0, proposals: Vec::new() };
        lane.begin_piece();
        lane
    });
    let mut all = Vec::new();
    lanes::run(waiting, |lane| all.extend(lane.proposals.into_iter().map(|own| (lane.track, own))));
    all
}

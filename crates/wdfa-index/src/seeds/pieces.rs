//! Cutting a read into pieces that are each absent or rare.
//!
//! An alignment with fewer differences than there are pieces has one piece exactly. So once the
//! places of n pieces have been extended, every alignment below distance n is known. Each piece is
//! only as long as it must be to get rare, which leaves most of the read for the next.

use std::cell::RefCell;

use multiversion::multiversion;
use wdfa_automaton::Reach;
use wdfa_graph::ReadOffset;

use super::proposal::{DirectedRead, Proposal};
use crate::automaton::PrefixKey;
use crate::automaton::lanes::{self, Lane};

/// A piece may have one more state for each this many bases beyond the least, since in a repeat more
/// bases help less and less.
const BASES_PER_STATE: u32 = 4;
/// A long read of a repeat could have thousands of wrong places. So it is cut no further once its pieces
/// have this many states beyond the usual, for each of its bases.
const SPARE_STATES_PER_BASE: u64 = 4;

/// How long a piece must be, and how many states it may have.
#[derive(Clone, Copy)]
pub(crate) struct Rarity {
    /// The least length of a piece that occurs, in place of one that is rare in its automaton.
    pub(crate) least_len: Option<u32>,
    /// For a piece that is just long enough.
    pub(crate) states: u32,
    /// For the last piece, which cannot get any longer.
    pub(crate) states_at_end: u64,
}

/// How far one strand of a read has been cut for one automaton.
pub(crate) struct Cutter<'a> {
    read: DirectedRead<'a>,
    rarity: Rarity,
    /// The number of pieces so far.
    pieces: u32,
    /// The number of those that do not occur.
    absent_pieces: u32,
    /// Where each piece ends, if that has been asked for.
    piece_ends: Option<Vec<ReadOffset>>,
    /// Where the pieces end. Once that is the read's end, there is no further piece.
    offset: ReadOffset,
    /// How many more states the pieces may have beyond the usual.
    spare_states: u64,
}

/// Some states of a piece that occurs. In an automaton with open states, one piece can have several of these.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) proposal: Proposal,
    pub(crate) start: ReadOffset,
    /// An upper bound on all the states of the piece.
    pub(crate) states: u64,
}

struct CutterLane<'a, 'b> {
    /// The cutter's index among all.
    index: usize,
    cutter: &'b mut Cutter<'a>,
    wanted_pieces: u32,
    /// The states of the present piece.
    reach: Reach,
    /// Where the present piece starts.
    start: ReadOffset,
    /// The piece's first bases, while their entry in the automaton's table is being loaded.
    prefix: Option<PrefixKey>,
    /// From this offset on, the present piece is long enough.
    rare_from: ReadOffset,
    /// The finished pieces of all lanes that occur, each after the index of its cutter.
    found: &'b RefCell<Vec<(usize, Piece)>>,
}

impl Rarity {
    pub(crate) const USUAL: Self = Self { least_len: None, states: 1, states_at_end: 24 };
}

impl<'a> Cutter<'a> {
    pub(crate) fn new(read: DirectedRead<'a>, rarity: Rarity) -> Self {
        Self {
            read,
            rarity,
            pieces: 0,
            absent_pieces: 0,
            piece_ends: None,
            offset: ReadOffset::new(0),
            spare_states: SPARE_STATES_PER_BASE * u64::from(read.len()),
        }
    }

    /// Asks for the [ends of the pieces](Cutter::piece_ends), or not.
    pub(crate) fn listing_piece_ends(self, lists_piece_ends: bool) -> Self {
        Self { piece_ends: lists_piece_ends.then(Vec::new), ..self }
    }

    /// Every alignment has at least so many differences.
    pub(crate) fn absent_pieces(&self) -> u32 {
        self.absent_pieces
    }

    /// How far the read has been read.
    pub(crate) fn offset(&self) -> ReadOffset {
        self.offset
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
    #[inline(always)]
    fn begin_piece(&mut self) {
        let (read, start) = (self.cutter.read, self.cutter.offset);
        self.reach = read.automaton.start();
        self.start = start;
        self.rare_from = start + self.cutter.rarity.least_len.unwrap_or_else(|| read.rare_len());
        self.prefix = read.prefix_key(start..read.end());
    }

    /// Takes the piece's first bases from the table, and tells whether that has them. They are too few to
    /// end a piece that occurs.
    #[inline(always)]
    fn take_prefix(&mut self, key: PrefixKey) -> bool {
        let Some((reach, bases)) = self.cutter.read.follow_prefix(key) else { return false };
        self.reach = reach;
        self.cutter.offset += bases;
        true
    }

    #[inline(always)]
    fn finish_piece(&mut self) {
        let cutter = &mut *self.cutter;
        let (start, end, states) = (self.start, cutter.offset, self.reach.width());
        cutter.pieces += 1;
        cutter.absent_pieces += u32::from(states == 0);
        if let Some(ends) = &mut cutter.piece_ends {
            ends.push(end);
        }
        let further_states = states.saturating_sub(cutter.rarity.states.into());
        cutter.spare_states = cutter.spare_states.saturating_sub(further_states);
        for span in self.reach.spans() {
            let piece = Piece { proposal: Proposal { span, end }, start, states };
            self.found.borrow_mut().push((self.index, piece));
        }
    }

    /// The most states with which the piece may end here.
    #[inline(always)]
    fn allowed_states(&self) -> u64 {
        let offset = self.cutter.offset;
        if offset == self.cutter.read.end() {
            self.cutter.rarity.states_at_end
        } else if offset < self.rare_from {
            0
        } else {
            u64::from(self.cutter.rarity.states + (offset - self.rare_from) / BASES_PER_STATE)
        }
    }
}

impl Lane for CutterLane<'_, '_> {
    #[inline(always)]
    fn step(&mut self) -> bool {
        if self.prefix.take().is_some_and(|key| self.take_prefix(key)) {
            return true;
        }
        let read = self.cutter.read;
        read.follow(&mut self.reach, self.cutter.offset);
        self.cutter.offset += 1;
        if self.reach.width() <= self.allowed_states() {
            self.finish_piece();
            if !self.cutter.wants_piece(self.wanted_pieces) {
                return false;
            }
            self.begin_piece();
        }
        self.cutter.offset < read.end()
    }

    #[inline(always)]
    fn prefetch_more(&self) {
        self.cutter.read.automaton.dfa().prefetch_more(self.reach.range());
    }
}

/// Cuts each read until it has the number of pieces that comes after its cutter, or is used up. Returns the
/// new pieces that occur, each after the index of its cutter.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
pub(crate) fn cut<'a, 'b>(cutters: Vec<(&'b mut Cutter<'a>, u32)>) -> Vec<(usize, Piece)> {
    let automaton_of = |(cutter, _): &(&mut Cutter<'a>, u32)| cutter.read.automaton;
    for alike in cutters.chunk_by(|a, b| std::ptr::eq(automaton_of(a), automaton_of(b))) {
        automaton_of(&alike[0]).expect_prefix_searches(alike.len() as u64);
    }
    let found = RefCell::new(Vec::new());
    let unfinished =
        cutters.into_iter().enumerate().filter(|(_, (cutter, wanted))| cutter.wants_piece(*wanted));
    let waiting = unfinished.map(|(index, (cutter, wanted_pieces))| {
        let mut lane = CutterLane {
            index,
            cutter,
            wanted_pieces,
            reach: Reach::EMPTY,
            start: ReadOffset::new(0),
            prefix: None,
            rare_from: ReadOffset::new(0),
            found: &found,
        };
        lane.begin_piece();
        lane
    });
    lanes::run(waiting, drop);
    found.into_inner()
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU32;

    use wdfa_build::{Builder, Input, Loader, Source};
    use wdfa_graph::Base;

    use super::*;
    use crate::index::Index;

    /// A reference that is just large enough to get a table of prefixes. It has no `TTTT`, so that the
    /// table has empty entries, and a repeat with SNPs, which leaves states open at a depth.
    fn reference_and_variants() -> (Vec<u8>, String) {
        let mut random: u64 = 1;
        let mut bases: Vec<u8> = Vec::new();
        while bases.len() < 1_100_000 {
            random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let choices = if bases.ends_with(b"TTT") { 3 } else { 4 };
            bases.push(b"ACGT"[(random >> 40) as usize % choices]);
        }
        bases.copy_within(0..500, 2000);
        let snp = |start: usize| {
            let (old, new) =
                (char::from(bases[start]), if bases[start] == b'A' { 'C' } else { 'A' });
            format!("c\t{}\t.\t{old}\t{new}\n", start + 1)
        };
        let variants = (100..300).chain(2100..2300).step_by(20).map(snp).collect();
        (bases, variants)
    }

    #[test]
    fn the_table_of_prefixes_changes_no_piece() {
        let (reference, variants) = reference_and_variants();
        let mut bases: Vec<Base> =
            reference[..20_000].iter().map(|&base| Base::of_read(base)).collect();
        for (number, base) in bases.iter_mut().enumerate().step_by(23) {
            *base = if number % 10 == 0 { Base::UNCALLED } else { Base::T };
        }
        for depth in [None, NonZeroU32::new(7)] {
            let input =
                |text: Vec<u8>| Input::from_reader("test", std::io::Cursor::new(text)).unwrap();
            let fasta = input([b">c\n", &reference[..]].concat());
            let genome = Loader::new().load(fasta, vec![input(variants.clone().into())]).unwrap();
            let builder = Builder::new(Source::from(genome).reverse(true));
            let builder = if let Some(depth) = depth { builder.depth(depth) } else { builder };
            let index = Index::new(builder.build().unwrap().to_archive().unwrap()).unwrap();
            let automaton = &index.automata()[0];
            assert_eq!(automaton.dfa().depth().is_some(), depth.is_some());
            let pieces = || -> Vec<_> {
                let to_cutter =
                    |read| Cutter::new(DirectedRead::new(automaton, read), Rarity::USUAL);
                let mut cutters: Vec<Cutter<'_>> = bases.chunks(200).map(to_cutter).collect();
                let found = cut(cutters.iter_mut().map(|cutter| (cutter, u32::MAX)).collect());
                let describe = |(read, Piece { proposal, start, states }): (usize, Piece)| {
                    (read, start, proposal.end, proposal.span.order(), states)
                };
                let mut pieces: Vec<_> = found.into_iter().map(describe).collect();
                pieces.sort_unstable();
                pieces
            };
            let without_table = pieces();
            assert!(automaton.prefixes().is_none() && without_table.len() > 300);
            automaton.expect_prefix_searches(1 << 20);
            assert!(automaton.prefixes().is_some());
            assert_eq!(pieces(), without_table);
        }
    }
}

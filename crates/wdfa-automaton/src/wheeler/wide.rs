//! The layout for any alphabet: 2 + log σ bits an edge, on sux's rank and select.
//!
//! The letters of all edges, ordered by origin, are a wavelet matrix with the lowest bit on top.
//! Going down it is a stable sort by letter, which is the order of the edges by target.

use std::ops::Range;

use sux::bits::BitVec;
use sux::rank_sel::{Rank9, SelectAdapt, SelectZeroAdapt};
use sux::traits::{NumBits, Rank, Select, SelectZero};

use super::Span;
use crate::Letter;
use crate::storage::{Bytes, Words};

struct Bits(SelectZeroAdapt<SelectAdapt<Rank9<BitVec<Words>>>>);

impl Bits {
    fn new(bytes: Bytes, len: u64) -> Option<Self> {
        let ranked = Rank9::new(Words::new(bytes)?.into_bits(len)?);
        Some(Self(SelectZeroAdapt::new(SelectAdapt::new(ranked))))
    }

    fn get(&self, position: u64) -> bool {
        self.0[position as usize]
    }

    fn ones(&self) -> u64 {
        self.0.num_ones() as u64
    }

    fn zeros(&self) -> u64 {
        self.0.num_zeros() as u64
    }

    fn ones_before(&self, position: u64) -> u64 {
        self.0.rank(position as usize) as u64
    }

    /// The position of the `bit` with this rank, or the end if there is none.
    fn select(&self, bit: bool, rank: u64) -> u64 {
        let found =
            if bit { self.0.select(rank as usize) } else { self.0.select_zero(rank as usize) };
        found.unwrap_or(self.0.len()) as u64
    }

    /// Where a stable sort would put `bit` if it stood at `position`.
    fn sorted_position(&self, bit: bool, position: u64) -> u64 {
        let ones = self.ones_before(position);
        if bit { self.zeros() + ones } else { position - ones }
    }
}

pub(super) struct Wide {
    /// The stored form of `opens`, `degrees` and `levels`.
    pub(super) sections: [Bytes; 3],
    /// For each edge by target, whether it is its target's first.
    opens: Bits,
    /// For each state a one, then a zero for each outgoing edge; and a last one.
    degrees: Bits,
    levels: Vec<Bits>,
}

impl std::fmt::Debug for Wide {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Wide").finish_non_exhaustive()
    }
}

pub(super) fn level_count(letters: usize) -> usize {
    letters.next_power_of_two().ilog2() as usize
}

impl Wide {
    /// Checks everything that the other methods rely on.
    pub(super) fn new(
        sections: [Bytes; 3],
        (states, edges): (u64, u64),
        letters: usize,
    ) -> Option<Self> {
        let [opens, degrees, matrix] = sections.clone();
        let opens = Bits::new(opens, edges)?;
        let degrees = Bits::new(degrees, states.checked_add(edges)?.checked_add(1)?)?;
        let level_bytes = edges.div_ceil(64) as usize * 8;
        if matrix.len() != level_bytes * level_count(letters) {
            return None;
        }
        let level =
            |at: usize| Bits::new(matrix.slice(at * level_bytes..(at + 1) * level_bytes), edges);
        let levels = (0..level_count(letters)).map(level).collect::<Option<_>>()?;
        let wide = Self { sections, opens, degrees, levels };
        let opens_state = |edge: u64| edge == edges || wide.opens.get(edge);
        let sound = wide.opens.ones() + 1 == states
            && wide.degrees.zeros() == edges
            && wide.degrees.get(0)
            && wide.degrees.get(states + edges)
            && wide.by_target(letters as Letter - 1, edges) == edges
            && (0..letters as Letter).all(|letter| opens_state(wide.by_target(letter, 0)));
        sound.then_some(wide)
    }

    /// The edges by origin that leave the states before `state`.
    fn edges_before(&self, state: u64) -> u64 {
        self.degrees.select(true, state) - state
    }

    /// The place by target of the first edge with `letter` from place `edge` by origin on.
    pub(super) fn by_target(&self, letter: Letter, edge: u64) -> u64 {
        let levels = self.levels.iter().enumerate();
        levels
            .fold(edge, |edge, (bit, level)| level.sorted_position((letter >> bit) & 1 == 1, edge))
    }

    pub(super) fn states_entered_before(&self, edge: u64) -> u64 {
        self.opens.ones_before(edge)
    }

    pub(super) fn follow(&self, span: Span, letter: Letter) -> Span {
        let first = self.by_target(letter, self.edges_before(span.start));
        let end = self.by_target(letter, self.edges_before(span.end));
        if first == end {
            return Span::EMPTY;
        }
        Span { start: self.opens.ones_before(first + 1), end: self.opens.ones_before(end) + 1 }
    }

    pub(super) fn outgoing(&self, state: u64) -> Range<u64> {
        self.edges_before(state)..self.edges_before(state + 1)
    }

    /// The letter and the target of the edge with this place by origin.
    pub(super) fn edge_from(&self, mut edge: u64) -> (Letter, u64) {
        let mut letter = 0;
        for (bit, level) in self.levels.iter().enumerate() {
            letter |= Letter::from(level.get(edge)) << bit;
            edge = level.sorted_position(level.get(edge), edge);
        }
        (letter, self.opens.ones_before(edge + 1))
    }

    /// The places by target of the edges into `state`, which is not the source.
    pub(super) fn incoming(&self, state: u64) -> Range<u64> {
        self.opens.select(true, state - 1)..self.opens.select(true, state)
    }

    /// The letter and the origin of the edge with this place by target.
    pub(super) fn edge_into(&self, mut edge: u64) -> (Letter, u64) {
        let mut letter = 0;
        for (bit, level) in self.levels.iter().enumerate().rev() {
            let is_set = edge >= level.zeros();
            letter |= Letter::from(is_set) << bit;
            edge = level.select(is_set, if is_set { edge - level.zeros() } else { edge });
        }
        (letter, self.degrees.select(false, edge) - edge - 1)
    }
}

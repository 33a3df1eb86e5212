//! The finished automaton.

mod builder;
mod convert;
mod dense;
mod open;
mod reach;
mod sections;
mod wide;

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;

pub use builder::WheelerBuilder;
pub use convert::NotWheeler;
use dense::Dense;
pub use open::OpenState;
use open::OpenStates;
pub use reach::Reach;
pub(crate) use sections::HEAD;
use wide::Wide;

use crate::storage::Words;
use crate::{Alphabet, Letter};

/// A DFA whose states are numbered in Wheeler order, stored as an index.
///
/// State 0 is the source and has no incoming edge. The edges into any other state have one letter,
/// these letters never decrease from state to state, and edges with equal letters never cross. The
/// states that a word reaches from a range of states therefore form a range, a [`Span`].
///
/// With up to six letters it takes 4 bits an edge, and a byte for each state that has several
/// edges or none; a step forward takes constant time, and one back O(log n). With more it takes
/// 2 + log σ bits an edge, and a step either way O(log σ). Clones share their storage. Methods
/// panic on a state that does not exist, and on a span of another automaton.
///
/// An automaton that was built to a [depth](WheelerDfa::depth) has *open* states, which have no
/// edges. Its paths are then only some of the language's, and a [`Reach`] follows them all.
#[derive(Clone, Debug)]
pub struct WheelerDfa {
    alphabet: Alphabet,
    reversed: bool,
    states: u64,
    edges: u64,
    layout: Layout,
    /// Pairs of words, sorted: `state / 64`, and a bit for each of those states that accepts.
    accepting: Words,
    open: Option<Arc<OpenStates>>,
}

#[derive(Clone, Debug)]
enum Layout {
    Dense(Dense),
    Wide(Arc<Wide>),
}

/// Consecutive states of a [`WheelerDfa`], in the form that it follows fastest.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    start: u64,
    end: u64,
}

impl Span {
    /// No state.
    pub const EMPTY: Self = Self { start: 0, end: 0 };

    /// Whether it holds no state.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// An upper bound on the number of states, which is seldom much too high. Unlike
    /// [`WheelerDfa::states`], it reads no memory.
    #[inline(always)]
    pub fn width(self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    /// A key that sorts the spans of one automaton by their first states. It is not the number of a
    /// state.
    pub fn order(self) -> u64 {
        self.start
    }

    /// The union of two spans of one automaton, if they overlap.
    pub fn join(self, other: Self) -> Option<Self> {
        let overlap = self.start < other.end && other.start < self.end;
        overlap.then(|| Self { start: self.start.min(other.start), end: self.end.max(other.end) })
    }
}

/// One of two iterators, as the layout has it.
enum ByLayout<D, W> {
    Dense(D),
    Wide(W),
}

impl<D: Iterator, W: Iterator<Item = D::Item>> Iterator for ByLayout<D, W> {
    type Item = D::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<D::Item> {
        match self {
            Self::Dense(items) => items.next(),
            Self::Wide(items) => items.next(),
        }
    }
}

/// The edges of one state. A closure would not be inlined into code that is built for newer
/// processors, and so would count bits slowly.
struct DenseEdges<'a> {
    dense: &'a Dense,
    state: Span,
    /// The letters that are still to come.
    mask: u8,
}

impl Iterator for DenseEdges<'_> {
    type Item = (Letter, Span);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.mask == 0 {
            return None;
        }
        let letter = self.mask.trailing_zeros();
        self.mask &= self.mask - 1;
        Some((letter, self.dense.follow(self.state, letter as usize)))
    }
}

/// The states that some pairs of [`WheelerDfa::accepting`] have.
fn states_in(pairs: &[[u64; 2]]) -> impl Iterator<Item = u64> {
    pairs.iter().flat_map(|&[word, bits]| {
        (0..64).filter(move |bit| (bits >> bit) & 1 == 1).map(move |bit| word * 64 + bit)
    })
}

impl WheelerDfa {
    /// The labels of the letters.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// Whether the language is the reverse of the one that was read.
    pub fn is_reversed(&self) -> bool {
        self.reversed
    }

    /// The same automaton, recorded as being of the reversed language or not. No edge changes: it
    /// is for one that has been through a text format, which does not record this.
    #[must_use]
    pub fn marked_reversed(self, reversed: bool) -> Self {
        Self { reversed, ..self }
    }

    /// The number of states.
    pub fn state_count(&self) -> u64 {
        self.states
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        self.edges
    }

    /// Whether `state` accepts, in time logarithmic in the accepting states.
    #[inline]
    pub fn is_accepting(&self, state: u64) -> bool {
        let pairs = self.accepting_pairs();
        let found = pairs.binary_search_by_key(&(state / 64), |pair| pair[0]);
        found.is_ok_and(|at| (pairs[at][1] >> (state % 64)) & 1 == 1)
    }

    /// Whether any state of `span` accepts, in time logarithmic in the accepting states.
    pub fn any_accepts(&self, span: Span) -> bool {
        let states = self.states(span);
        let pairs = self.accepting_pairs();
        let earlier = pairs.partition_point(|pair| pair[0] < states.start / 64);
        let first = states_in(&pairs[earlier..]).find(|&state| state >= states.start);
        first.is_some_and(|state| state < states.end)
    }

    /// The accepting states, in increasing order.
    pub fn accepting_states(&self) -> impl Iterator<Item = u64> {
        states_in(self.accepting_pairs())
    }

    /// All the states.
    pub fn everything(&self) -> Span {
        match &self.layout {
            Layout::Dense(dense) => dense.everything(),
            Layout::Wide(_) => Span { start: 0, end: self.states },
        }
    }

    /// Just `state`, in O(log n).
    ///
    /// # Panics
    /// If there is no such state.
    pub fn span(&self, state: u64) -> Span {
        assert!(state < self.states, "there is no state {state}");
        let start = match &self.layout {
            Layout::Dense(dense) if state > 0 => dense.slot_of(state),
            _ => state,
        };
        Span { start, end: start + 1 }
    }

    /// Each state of `span` by itself, in order.
    pub fn each(&self, span: Span) -> impl Iterator<Item = Span> {
        let next = |&start: &u64| match &self.layout {
            Layout::Dense(dense) => Some(dense.next_state(start)),
            Layout::Wide(_) => Some(start + 1),
        };
        let starts = std::iter::successors(Some(span.start), next);
        starts
            .take_while(move |&start| start < span.end)
            .map(|start| Span { start, end: start + 1 })
    }

    /// The numbers of the states in `span`.
    #[inline(always)]
    pub fn states(&self, span: Span) -> Range<u64> {
        match &self.layout {
            _ if span.is_empty() => 0..0,
            Layout::Dense(dense) => {
                let first = dense.state_of(span.start);
                let single = span.end == span.start + 1;
                first..if single { first + 1 } else { dense.state_of(span.end - 1) + 1 }
            }
            Layout::Wide(_) => span.start..span.end,
        }
    }

    /// The states that `letter` leads to from `span`. A letter outside the alphabet leads nowhere,
    /// and so does any letter from an open state.
    #[inline(always)]
    pub fn follow(&self, span: Span, letter: Letter) -> Span {
        match &self.layout {
            _ if span.is_empty() || letter as usize >= self.alphabet.len() => Span::EMPTY,
            Layout::Dense(dense) => dense.follow(span, letter as usize),
            Layout::Wide(wide) => wide.follow(span, letter),
        }
    }

    /// The letter and target of each edge out of the first state of `span`, by letter.
    #[inline(always)]
    pub fn outgoing(&self, span: Span) -> impl Iterator<Item = (Letter, Span)> {
        match &self.layout {
            Layout::Dense(dense) => {
                let mask = if span.is_empty() { 0 } else { dense.mask(span.start) };
                let state = Span { end: span.start + 1, ..span };
                ByLayout::Dense(DenseEdges { dense, state, mask })
            }
            Layout::Wide(wide) => {
                let edges = if span.is_empty() { 0..0 } else { wide.outgoing(span.start) };
                ByLayout::Wide(edges.map(|edge| {
                    let (letter, start) = wide.edge_from(edge);
                    (letter, Span { start, end: start + 1 })
                }))
            }
        }
    }

    /// The letter and origin of each edge into `state`, by origin.
    pub fn incoming(&self, state: u64) -> impl Iterator<Item = (Letter, u64)> {
        let slot = self.span(state).start;
        match &self.layout {
            Layout::Dense(dense) => {
                let slots = slot.max(1)..dense.next_state(slot);
                ByLayout::Dense(slots.map(|slot| dense.edge_at(slot)))
            }
            Layout::Wide(wide) => {
                let edges = if state == 0 { 0..0 } else { wide.incoming(state) };
                ByLayout::Wide(edges.map(|edge| wide.edge_into(edge)))
            }
        }
    }

    /// The first state that `letter` or a larger one leads to, or the number of states.
    pub fn first_state_of(&self, letter: Letter) -> u64 {
        match &self.layout {
            _ if letter as usize >= self.alphabet.len() => self.states,
            Layout::Dense(dense) => dense.state_of(dense.stretch_start(letter as usize) - 1) + 1,
            Layout::Wide(wide) => wide.states_entered_before(wide.by_target(letter, 0)) + 1,
        }
    }

    /// Starts loading what a step from `span` will read, so that many searches can overlap.
    #[inline(always)]
    pub fn prefetch(&self, span: Span) {
        if let Layout::Dense(dense) = &self.layout {
            dense.prefetch(span);
        }
    }

    #[inline]
    fn accepting_pairs(&self) -> &[[u64; 2]] {
        self.accepting.as_ref().as_chunks().0
    }
}

/// Open states. They keep an automaton small whose language has a huge Wheeler DFA, or none.
impl WheelerDfa {
    /// If any state is open, the number of letters for which that does not matter: each class has a
    /// state that is at least so many edges from every open one. A pattern of up to that length
    /// therefore reaches all its classes from [everything](WheelerDfa::everything).
    #[inline(always)]
    pub fn depth(&self) -> Option<NonZeroU32> {
        self.open.as_ref().map(|open| open.depth)
    }

    /// The open states, in increasing order.
    pub fn open_states(&self) -> impl ExactSizeIterator<Item = OpenState> {
        self.open_states_at(0..self.open.as_ref().map_or(0, |open| open.len()))
    }

    /// The stand-in of each open state in `span`, in O(log n) for each.
    #[inline(always)]
    pub fn stand_ins(&self, span: Span) -> impl ExactSizeIterator<Item = Span> {
        let indexes = match &self.open {
            Some(open) => open.among(self.states(span)),
            None => 0..0,
        };
        self.open_states_at(indexes).map(|open| self.span(open.stand_in))
    }

    /// Where the edges of a single `state` are: at its stand-in if it is open, or else at itself.
    #[inline(always)]
    pub fn or_stand_in(&self, state: Span) -> Span {
        self.stand_ins(state).next().unwrap_or(state)
    }

    /// The same states and edges with `open` as the open states, and with that `depth`. Neither is
    /// checked against the edges; the certificate of `wdfa-check` does that.
    ///
    /// The result is `None` unless `open` lists some of the states in increasing order, each with a
    /// stand-in that is not listed.
    pub fn with_open_states(self, open: &[OpenState], depth: NonZeroU32) -> Option<Self> {
        if open.iter().any(|open| open.state.max(open.stand_in) >= self.states) {
            return None;
        }
        let sections = OpenStates::encode(open, self.states);
        let open = OpenStates::new(depth, sections, open.len(), self.states)?;
        Some(Self { open: Some(Arc::new(open)), ..self })
    }

    #[inline(always)]
    fn open_states_at(&self, indexes: Range<usize>) -> impl ExactSizeIterator<Item = OpenState> {
        indexes.map(|index| self.open.as_ref().expect("an index is of an open state").get(index))
    }
}

/// Shortcuts for the searches of `wdfa-index`. They are hidden because they follow the layout of
/// the cache lines, which may change.
#[doc(hidden)]
impl WheelerDfa {
    /// For an alphabet of up to six letters, a bit for each that may lead on from `span`.
    #[inline(always)]
    pub fn likely_letters(&self, span: Span) -> u8 {
        match &self.layout {
            Layout::Dense(dense) if !span.is_empty() => dense.likely_letters(span),
            _ => u8::MAX,
        }
    }

    /// Starts loading the rest of what a step reads, once [`WheelerDfa::prefetch`] has had time.
    #[inline(always)]
    pub fn prefetch_more(&self, span: Span) {
        if let Layout::Dense(dense) = &self.layout {
            dense.prefetch_masks(span);
        }
    }
}

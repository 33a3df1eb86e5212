//! The seed's paths as one text, whose sorted suffixes are its states in Wheeler order.
//!
//! Each path is spelled backwards, all the way to the source. A position stands for the state that
//! its suffix leads to, and holds the letter into that state, plus one. The source has a zero, which
//! so ends each path. The position before holds the letter that the path goes on by.
//!
//! The text is not stored. Any part of it can be spelled from the legs of the paths.

use std::ops::Range;

use hashbrown::HashSet;
use wdfa_automaton::{Edge, Letter, MinDfa, State};

use crate::tuned::tree::TreeLeg;

/// The part of a path that lies in one block.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub(super) first: State,
    pub(super) len: u32,
    /// The byte of the text for its first state.
    pub(super) byte: u8,
}

/// An edge that leaves a path.
#[derive(Clone)]
pub(super) struct Branching {
    pub(super) state: State,
    pub(super) edge: Edge,
    /// The letters from the source to `state`.
    pub(super) depth: usize,
    /// The seed's legs from `state` back to the source.
    pub(super) way_back: Range<usize>,
}

/// From this position up to the next anchor, classes fall as positions rise.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) position: usize,
    pub(super) class: State,
}

pub(in crate::tuned) struct Seed<'a> {
    pub(super) dfa: &'a MinDfa,
    /// In the order of the text, and so each path's last leg first.
    legs: Vec<Leg>,
    /// Where each leg starts in the text, with its last state, and then the text's end.
    starts: Vec<usize>,
    pub(super) anchors: Vec<Anchor>,
    /// The positions of states that an earlier path has too, on a branch's way from the source.
    pub(super) duplicates: Vec<Range<usize>>,
    /// The edges by which branches leave.
    pub(super) forks: HashSet<(State, Letter)>,
    pub(super) source_position: usize,
    /// The byte before the source's.
    pub(super) source_onward: u8,
}

impl<'a> Seed<'a> {
    pub(super) fn new(dfa: &'a MinDfa) -> Self {
        Self {
            dfa,
            legs: Vec::new(),
            // A zero comes first, since the first path's last state goes on by no letter.
            starts: vec![1],
            anchors: Vec::new(),
            duplicates: Vec::new(),
            forks: HashSet::new(),
            source_position: 0,
            source_onward: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.starts[self.legs.len()]
    }

    pub(super) fn leg_count(&self) -> usize {
        self.legs.len()
    }

    /// The positions that some consecutive legs have.
    pub(super) fn letters_in(&self, legs: Range<usize>) -> usize {
        self.starts[legs.end] - self.starts[legs.start]
    }

    pub(super) fn heap_bytes(&self) -> u64 {
        let legs = size_of_val(&self.legs[..]) + size_of_val(&self.starts[..]);
        (legs + size_of_val(&self.anchors[..])) as u64
    }

    /// Adds the path from the source, or a branch.
    pub(super) fn add_path(&mut self, path: &[Leg], origin: Option<&Branching>) {
        self.legs.reserve(path.len());
        self.starts.reserve(path.len());
        for &leg in path.iter().rev() {
            let position = self.len();
            let last = leg.first + leg.len - 1;
            let reaches_here = |anchor: &Anchor| {
                anchor.class as usize == last as usize + (position - anchor.position)
            };
            if !self.anchors.last().is_some_and(reaches_here) {
                self.anchors.push(Anchor { position, class: last });
            }
            self.push(leg);
        }
        let Some(origin) = origin else {
            self.source_position = self.len() - 1;
            let mut onward = Vec::new();
            self.spell(self.source_position - 1..self.source_position, &mut onward);
            self.source_onward = onward[0];
            return;
        };
        self.forks.insert((origin.state, origin.edge.letter));
        let start = self.len();
        for index in origin.way_back.clone() {
            self.push(self.legs[index]);
        }
        self.duplicates.push(start..self.len());
    }

    fn push(&mut self, leg: Leg) {
        self.starts.push(self.len() + leg.len as usize);
        self.legs.push(leg);
    }

    /// The positions of the legs' last states. Only those can have several edges, or none.
    pub(super) fn leg_starts(&self) -> &[usize] {
        &self.starts[..self.legs.len()]
    }

    /// Each leg with the edge into it. Those on a branch's way from the source come again.
    pub(super) fn tree_legs(&self) -> impl Iterator<Item = TreeLeg> {
        self.legs.iter().enumerate().map(|(index, leg)| {
            let entrance = leg.byte.checked_sub(1).map(|letter| {
                let before = self.legs[index + 1];
                (before.first + before.len - 1, letter.into())
            });
            TreeLeg { classes: leg.first..leg.first + leg.len, entrance }
        })
    }

    /// Frees what only spelling needs.
    pub(super) fn forget_legs(&mut self) {
        self.starts = vec![self.len()];
        self.legs = Vec::new();
    }

    /// Appends the bytes of `range`.
    pub(super) fn spell(&self, range: Range<usize>, text: &mut Vec<u8>) {
        if range.start == 0 {
            text.push(0);
        }
        let first_leg =
            self.starts.partition_point(|&start| start <= range.start).saturating_sub(1);
        for (leg, &start) in self.legs[first_leg..].iter().zip(&self.starts[first_leg..]) {
            if start >= range.end {
                break;
            }
            // The leg's bytes are the letters of its chain, backwards, and then its own.
            let chain = self.dfa.chain_letters(leg.first..leg.first + leg.len - 1);
            let skipped = range.start.saturating_sub(start);
            let wanted = chain.len().min(range.end - start);
            let part = &chain[chain.len() - wanted..chain.len() - skipped];
            text.extend(part.iter().rev().map(|letter| letter + 1));
            if start + chain.len() < range.end {
                text.push(leg.byte);
            }
        }
    }

    pub(super) fn is_duplicate(&self, position: usize) -> bool {
        self.duplicates_from(position) <= position
    }

    /// The start of the first range of duplicates that ends after `position`, or else the end of the text.
    pub(super) fn duplicates_from(&self, position: usize) -> usize {
        let passed = self.duplicates.partition_point(|range| range.end <= position);
        self.duplicates.get(passed).map_or(self.len(), |range| range.start)
    }
}

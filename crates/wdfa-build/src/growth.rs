//! The `GROW` section of a record: where its automaton is larger than the minimum DFA.

use serde::{Deserialize, Serialize};
use wdfa_automaton::{Attachments, MinDfa, Positions, Record, State, Tag};
use wdfa_min::Built;

use crate::language::Language;
use crate::section::Section;

/// Where one automaton has more states than the minimum DFA, in at most 2,048 steps.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Growth(Vec<[u64; 2]>);

/// One step of a [`Growth`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GrowthAt {
    /// The place of the step: a base, counted from 0, if the [`Metadata`](crate::Metadata) has a
    /// region, and otherwise a state of the minimum DFA.
    pub place: u64,
    /// The extra states near that place.
    pub extra_states: u64,
}

/// Some consecutive classes that have more states than they are many.
pub(crate) struct GrownBin {
    pub(crate) middle_class: State,
    pub(crate) extra_states: u64,
}

/// The bins in which a run on `dfa` has made extra states, by class.
pub(crate) fn grown_bins(dfa: &MinDfa, built: &Built) -> impl Iterator<Item = GrownBin> {
    let (bin_width, states_by_bin) = built.states_by_bin();
    (0..).zip(states_by_bin).filter_map(move |(bin, &states)| {
        let first_class = bin * bin_width;
        let classes = bin_width.min(dfa.state_count() - first_class);
        let middle_class = (first_class + classes / 2) as State;
        (states > classes).then(|| GrownBin { middle_class, extra_states: states - classes })
    })
}

impl Section for Growth {
    const TAG: Tag = *b"GROW";
}

impl Growth {
    /// Reads a record's growth. A record that was only converted, or put together by hand, has
    /// none.
    pub fn of(record: &Record) -> Option<Self> {
        Self::read_from(record.attachments())
    }

    /// Reads the growth among the sections of [one contig](Record::contigs). Joined contigs have 2,048 steps
    /// between them, and one that has no step has no growth.
    pub fn of_contig(sections: &Attachments) -> Option<Self> {
        Self::read_from(sections)
    }

    /// Makes a step of each bin of classes that has more states than classes, at the bin's middle.
    pub(crate) fn new(
        language: &Language,
        dfa: &MinDfa,
        positions: &Positions,
        built: &Built,
    ) -> Self {
        let mut growth = Self::default();
        for GrownBin { middle_class, extra_states } in grown_bins(dfa, built) {
            growth.push(language, positions.get(middle_class), dfa.is_reversed(), extra_states);
        }
        growth
    }

    /// Adds a step at the class that has `position`.
    pub(crate) fn push(
        &mut self,
        language: &Language,
        position: u32,
        is_reversed: bool,
        extra_states: u64,
    ) {
        let place = match language.pangenome() {
            Some(pangenome) => pangenome.base_at(position, is_reversed),
            None => position.into(),
        };
        self.0.push([place, extra_states]);
    }

    /// The places that have extra states.
    pub fn iter(&self) -> impl Iterator<Item = GrowthAt> {
        self.0.iter().map(|&[place, extra_states]| GrowthAt { place, extra_states })
    }
}

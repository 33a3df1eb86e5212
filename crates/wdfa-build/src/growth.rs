//! The `GROW` section of a record: where its automaton is larger than the minimum DFA.

use serde::{Deserialize, Serialize};
use wdfa_automaton::{MinDfa, Positions, Record, Tag};
use wdfa_min::Built;

use crate::language::Language;
use crate::section::Section;

/// Where one automaton has more states than the minimum DFA, in at most 2,048 steps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

impl Section for Growth {
    const TAG: Tag = *b"GROW";
}

impl Growth {
    /// Reads a record's growth. A record that was only converted, or put together by hand, has
    /// none.
    pub fn of(record: &Record) -> Option<Self> {
        Self::read_from(record)
    }

    /// Makes a step of each bin of classes that has more states than classes, at the bin's middle.
    pub(crate) fn new(
        language: &Language,
        dfa: &MinDfa,
        positions: &Positions,
        built: &Built,
    ) -> Self {
        let (bin_width, states_by_bin) = built.states_by_bin();
        let mut steps = Vec::new();
        for (bin, &states) in (0..).zip(states_by_bin) {
            let first_class = bin * bin_width;
            let classes = bin_width.min(dfa.state_count() - first_class);
            if states > classes {
                let middle_class = first_class + classes / 2;
                let position = positions.get(middle_class as u32);
                let place = match language.pangenome() {
                    Some(pangenome) => pangenome.base_at(position, dfa.is_reversed()),
                    None => position.into(),
                };
                steps.push([place, states - classes]);
            }
        }
        Self(steps)
    }

    /// The places that have extra states.
    pub fn iter(&self) -> impl Iterator<Item = GrowthAt> {
        self.0.iter().map(|&[place, extra_states]| GrowthAt { place, extra_states })
    }
}

//! The options of a build, as the steps below the builder see them.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};
use wdfa_automaton::{Limits, MinDfa};
use wdfa_index::Sampler;
use wdfa_min::{Engine, MinWheeler};
use wdfa_pangenome::Pangenome;

use crate::minimum::Minimum;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    /// The rate of the locate samples, or `None` if there are to be none.
    pub(crate) sample_rate: Option<NonZeroU32>,
    /// The depth at which the engine stops, or `None` for the minimum Wheeler DFA.
    pub(crate) depth: Option<NonZeroU32>,
    pub(crate) lists_hot_spots: bool,
    pub(crate) prunes: bool,
    pub(crate) joins: bool,
    /// The caller's limit on states, with its cancel flag and backstop.
    pub(crate) limits: Limits,
    /// The caller's limit on memory. Without one, the machine's applies.
    pub(crate) max_memory: Option<u64>,
}

/// The limits that the caller set. Equal targets prune a contig in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Target {
    pub(crate) max_states: Option<u64>,
    /// What the limit on memory leaves for one contig.
    pub(crate) max_bytes: Option<u64>,
}

impl Settings {
    /// The target of a build whose contigs each have `available_bytes`.
    pub(crate) fn target(&self, available_bytes: Option<u64>) -> Target {
        let max_bytes = if self.max_memory.is_some() { available_bytes } else { None };
        Target { max_states: self.limits.max_states(), max_bytes }
    }

    /// A run on `dfa` with the caller's engine and depth, which takes the samples of `sampler`.
    pub(crate) fn engine_for<'a>(
        &self,
        dfa: &'a MinDfa,
        sampler: Option<&'a Sampler>,
    ) -> MinWheeler<'a> {
        let run = self.fastest_engine_for(dfa).engine(self.engine);
        match sampler {
            Some(sampler) => run.sample(sampler.classes()),
            None => run,
        }
    }

    /// A run on `dfa` with the caller's depth, for when only the size of the result matters.
    pub(crate) fn fastest_engine_for<'a>(&self, dfa: &'a MinDfa) -> MinWheeler<'a> {
        let run = MinWheeler::new(dfa);
        match self.depth {
            Some(depth) => run.depth(depth),
            None => run,
        }
    }

    /// What chooses the locate samples of a language, whose `contig` gives it coordinates if it has one.
    pub(crate) fn sampler_for(
        &self,
        minimum: &Minimum,
        contig: Option<&Pangenome>,
    ) -> Option<Sampler> {
        let Minimum { dfa, positions, .. } = minimum;
        self.sample_rate.map(|rate| match contig {
            Some(contig) => Sampler::of_region(dfa, positions.clone(), contig.region(), rate),
            None => Sampler::of_classes(dfa, rate),
        })
    }

    /// The limits for a step that has `bytes`.
    pub(crate) fn limits_within(&self, bytes: Option<u64>) -> Limits {
        match bytes {
            Some(bytes) => self.limits.clone().with_max_memory(bytes),
            None => self.limits.clone(),
        }
    }
}

impl Target {
    /// Whether the caller has set a size to aim for. The machine's memory is only a safety net, and
    /// does not count as one.
    pub(crate) fn is_explicit(self) -> bool {
        self.max_states.is_some() || self.max_bytes.is_some()
    }
}

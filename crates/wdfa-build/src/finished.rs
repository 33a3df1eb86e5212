//! What a job leaves when its automaton is built.

use serde::{Deserialize, Serialize};
use wdfa_automaton::{Meter, Record};

use crate::report::ContigReport;

/// An automaton that has fitted its limits.
pub(crate) struct Finished {
    pub(crate) record: Record,
    /// One for each of its contigs.
    pub(crate) reports: Vec<ContigReport>,
}

/// The most states and bytes that any run of a job has needed, and whether its alarm rang.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct PeakUsage {
    pub(crate) states: u64,
    pub(crate) bytes: u64,
    pub(crate) alarm_rang: bool,
}

impl PeakUsage {
    pub(crate) fn new(meter: &Meter, alarm_rang: bool) -> Self {
        Self { states: meter.states(), bytes: meter.bytes(), alarm_rang }
    }
}

//! What is measured for one input.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::paper::Published;

const ENGINE_PHASES: [&str; 4] = ["seed", "load", "grow", "encode"];

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub peak_bytes: u64,
}

/// What `wdfa min --stats` writes.
#[derive(Deserialize)]
pub struct Stats {
    pub min_dfa_states: u64,
    pub min_dfa_edges: u64,
    pub states: u64,
    pub edges: u64,
    pub increase_percent: f64,
    pub variants_pruned: u64,
    pub segments_pruned: u64,
    pub open_states: u64,
    pub contigs: u64,
    pub automata: u64,
    pub peak_rss_bytes: u64,
    phases: BTreeMap<String, f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Accepted,
    Rejected,
    Unfinished,
}

/// One run of `wdfa min` that finished.
pub struct Run {
    pub cost: Cost,
    /// The time of all its threads, where the system tells.
    pub cpu_seconds: Option<f64>,
    pub stats: Stats,
    pub floor_seconds: Option<f64>,
    pub verdict: Verdict,
    pub verify_seconds: Option<f64>,
}

pub struct Row {
    pub name: String,
    pub published: Option<Published>,
    /// Or why it did not finish.
    pub result: Result<Run, String>,
    pub peers: Vec<Peer>,
}

impl Run {
    pub fn floors(&self) -> Option<f64> {
        self.floor_seconds.map(|floor| self.cost.seconds / floor)
    }

    pub fn engine_seconds(&self) -> f64 {
        ENGINE_PHASES.iter().filter_map(|&phase| self.stats.phases.get(phase)).sum()
    }
}

pub struct Peer {
    pub name: &'static str,
    /// Or why it did not finish.
    pub cost: Result<Cost, String>,
}

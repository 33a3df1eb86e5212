//! The closing summary, and the same as JSON for `--stats`.

use std::collections::BTreeMap;

use serde::Serialize;
use wdfa_automaton::Record;
use wdfa_pangenome::AlleleCounts;

use super::findings::Findings;
use super::tracker::Tracker;
use crate::console::{self, Bytes, Count, sizes};
use crate::memory;
use crate::metadata::{Totals, table};

#[derive(Serialize)]
pub struct Summary {
    input_states: u64,
    input_edges: u64,
    #[serde(flatten)]
    totals: Totals,
    variants_skipped: u64,
    alleles: Option<AlleleCounts>,
    contigs: u64,
    contigs_resumed: u64,
    threads: usize,
    seconds: f64,
    /// Summed over contigs, so they can exceed `seconds`.
    phases: BTreeMap<&'static str, f64>,
    /// Zero where the system does not tell.
    peak_rss_bytes: u64,
}

impl Summary {
    pub fn new(
        records: &[Record],
        findings: &[Findings],
        alleles: Option<AlleleCounts>,
        contigs_resumed: u64,
        tracker: &Tracker,
    ) -> Self {
        Self {
            input_states: findings.iter().map(|findings| findings.input_states).sum(),
            input_edges: findings.iter().map(|findings| findings.input_edges).sum(),
            totals: Totals::of(records),
            variants_skipped: alleles.map_or(0, |alleles| alleles.skipped()),
            alleles,
            contigs: records.len() as u64,
            contigs_resumed,
            threads: rayon::current_num_threads(),
            seconds: tracker.elapsed(),
            phases: tracker.seconds(),
            peak_rss_bytes: memory::peak_resident_bytes().unwrap_or(0),
        }
    }

    pub fn show(&self) {
        let mut lines = Vec::new();
        if self.contigs > 1 {
            let resumed = (self.contigs_resumed > 0)
                .then(|| format!(" ({} resumed)", Count(self.contigs_resumed)));
            lines.push((
                "contigs",
                format!("{}{}", Count(self.contigs), resumed.unwrap_or_default()),
            ));
        }
        lines.extend(self.alleles.map(|alleles| ("variants", self.describe(alleles))));
        lines.push(("input", sizes(self.input_states, self.input_edges)));
        lines.extend(self.totals.lines());
        lines.push(("time", format!("{:.2} s", self.seconds)));
        lines.extend(
            (self.peak_rss_bytes > 0)
                .then(|| ("peak memory", Bytes(self.peak_rss_bytes).to_string())),
        );
        console::say(table(&lines));
    }

    fn describe(&self, alleles: AlleleCounts) -> String {
        let reasons = [
            (alleles.symbolic, "symbolic"),
            (alleles.redundant, "redundant"),
            (alleles.filtered, "filtered"),
            (alleles.mismatched, "mismatched"),
            (alleles.elsewhere, "elsewhere"),
        ];
        let reasons: Vec<String> = reasons
            .iter()
            .filter(|reason| reason.0 > 0)
            .map(|(count, why)| format!("{} {why}", Count(*count)))
            .collect();
        let mut text = format!(
            "{} used, {} skipped",
            Count(self.totals.variants_used),
            Count(self.variants_skipped)
        );
        if !reasons.is_empty() {
            text += &format!(" ({})", reasons.join(", "));
        }
        if self.totals.pruned {
            text += &format!(", {} pruned from hot spots", Count(self.totals.variants_pruned));
        }
        text
    }
}

//! The closing summary, and the same as JSON for `--stats`.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::Serialize;
use wdfa_build::{AlleleCounts, BuiltIndex, ContigReport, Totals};

use crate::console::{self, Bytes, Count, automata, counted, size_lines, sizes, table};
use crate::memory;

/// The time of the whole command, and of the phases outside the build.
pub struct Stopwatch {
    started: Instant,
    phases: BTreeMap<&'static str, f64>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { started: Instant::now(), phases: BTreeMap::new() }
    }

    pub fn time<T>(&mut self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let since = Instant::now();
        let result = work();
        self.phases.insert(phase, since.elapsed().as_secs_f64());
        result
    }
}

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
    automata: u64,
    threads: usize,
    seconds: f64,
    /// Summed over contigs, so they can exceed `seconds`.
    phases: BTreeMap<&'static str, f64>,
    /// Zero where the system does not tell.
    peak_rss_bytes: u64,
}

impl Summary {
    pub fn new(built: &BuiltIndex, Stopwatch { started, mut phases }: Stopwatch) -> Self {
        for (step, time) in built.times() {
            *phases.entry(step.name()).or_default() += time.as_secs_f64();
        }
        let reports = built.reports();
        Self {
            input_states: reports.iter().map(ContigReport::input_states).sum(),
            input_edges: reports.iter().map(ContigReport::input_edges).sum(),
            totals: built.totals().clone(),
            variants_skipped: built.alleles().map_or(0, |alleles| alleles.skipped()),
            alleles: built.alleles(),
            contigs: reports.len() as u64,
            contigs_resumed: reports.iter().filter(|report| report.was_resumed()).count() as u64,
            automata: built.automaton_count() as u64,
            threads: rayon::current_num_threads(),
            seconds: started.elapsed().as_secs_f64(),
            phases,
            peak_rss_bytes: memory::peak_resident_bytes().unwrap_or(0),
        }
    }

    pub fn show(&self) {
        let mut lines = Vec::new();
        if self.contigs > 1 {
            let resumed = (self.contigs_resumed > 0)
                .then(|| format!(" ({} resumed)", Count(self.contigs_resumed)));
            let joined = (self.automata < self.contigs)
                .then(|| format!(", joined in {}", automata(self.automata)));
            let remarks = resumed.unwrap_or_default() + &joined.unwrap_or_default();
            lines.push(("contigs", format!("{}{remarks}", Count(self.contigs))));
        }
        lines.extend(self.alleles.map(|alleles| ("variants", self.describe(alleles))));
        if let pruned @ 1.. = self.totals.segments_pruned {
            lines.push(("graph", format!("{} pruned", counted(pruned, "segment"))));
        }
        lines.push(("input", sizes(self.input_states, self.input_edges)));
        lines.extend(size_lines(&self.totals));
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
            (alleles.malformed, "malformed"),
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

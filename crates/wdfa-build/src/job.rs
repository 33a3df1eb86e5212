//! Building one language, from its automaton to its record, in as many runs as pruning takes.

use std::sync::Arc;

use wdfa_automaton::{Attachments, LimitError, Limits, Meter, MinDfa, Record};
use wdfa_check::Witness;
use wdfa_graph::PairedGraph;
use wdfa_index::Sampler;
use wdfa_min::{Built, Stopped};
use wdfa_pangenome::Pangenome;

use crate::error::{Error, Refutation, Stop};
use crate::evidence::Evidence;
use crate::finished::{Finished, PeakUsage};
use crate::growth::Growth;
use crate::halt::Halt;
use crate::language::{Content, Language};
use crate::metadata::Metadata;
use crate::minimum::Minimum;
use crate::progress::{Reporter, Step};
use crate::pruning::Pruning;
use crate::report::{ContigReport, DEFAULT_SPOT_COUNT};
use crate::section::Section;
use crate::settings::Settings;
use crate::supervisor::Supervisor;
use crate::variant_pruning::StopCause;
use crate::{front_end, spots};

/// A lower bound on a contig's memory for each base, which its minimum DFA and the engine's slot
/// take.
const MIN_BYTES_PER_BASE: u64 = 4;
/// A limit on memory is blamed on variation if the minimum DFA has more than one extra state for
/// this many bases.
const BASES_PER_USUAL_EXTRA_STATE: u64 = 8;

/// A language that is still to be built.
pub(crate) struct Job {
    language: Language,
    pruning: Pruning,
    meter: Arc<Meter>,
    alarm_rang: bool,
}

/// The memory that a job may use.
#[derive(Clone, Copy)]
pub(crate) enum MemoryBudget {
    /// A share of the memory, while other jobs run with the rest.
    Share(Option<u64>),
    /// All the memory that the job can ever get.
    Whole(Option<u64>),
}

/// How a job ends.
pub(crate) enum Outcome {
    Finished(Box<Finished>),
    Stopped(Box<Stop>),
    /// The job outgrew its share of the memory, and can go on later with the whole.
    NeedsMoreMemory,
}

/// One pass through the steps, which either ends the job or prunes its language for the next pass.
struct Run<'a, 'b> {
    job: &'a mut Job,
    settings: &'a Settings,
    memory: MemoryBudget,
    limits: Limits,
    reporter: &'a mut Reporter<'b>,
    report: ContigReport,
}

/// What comes after a run.
enum Next {
    End(Outcome),
    RunAgain,
}

impl From<Outcome> for Next {
    fn from(outcome: Outcome) -> Self {
        Self::End(outcome)
    }
}

impl Job {
    pub(crate) fn new(
        language: Language,
        settings: &Settings,
        available_bytes: Option<u64>,
    ) -> Self {
        let pruning = Pruning::new(&language, settings, available_bytes);
        Self { language, pruning, meter: Arc::default(), alarm_rang: false }
    }

    pub(crate) fn language(&self) -> &Language {
        &self.language
    }

    /// The most that the job's runs have needed so far.
    pub(crate) fn peak_usage(&self) -> PeakUsage {
        PeakUsage::new(&self.meter, self.alarm_rang)
    }

    /// Runs the steps again and again, until the language is built or pruning cannot help.
    pub(crate) fn run(
        &mut self,
        settings: &Settings,
        memory: MemoryBudget,
        reporter: &mut Reporter<'_>,
    ) -> Result<Outcome, Error> {
        let (MemoryBudget::Share(bytes) | MemoryBudget::Whole(bytes)) = memory;
        loop {
            let limits = settings.limits_within(bytes).with_meter(Arc::clone(&self.meter));
            let report = self.language.empty_report();
            let run = Run { job: self, settings, memory, limits, reporter, report };
            let Next::End(outcome) = run.make_minimum_dfa()? else { continue };
            let Outcome::Finished(finished) = &outcome else { return Ok(outcome) };
            if !self.pruning.wants_refill(&self.language, &finished.record) {
                return Ok(outcome);
            }
            // The builds of a refill may take all the memory, and must not fail for a neighbour's sake.
            if matches!(memory, MemoryBudget::Share(_)) {
                return Ok(Outcome::NeedsMoreMemory);
            }
            if !self.pruning.refill(&mut self.language, settings, &finished.record, reporter)? {
                return Ok(outcome);
            }
        }
    }
}

impl Run<'_, '_> {
    /// Starts the run: makes the minimum DFA, and hands it to the engine.
    fn make_minimum_dfa(mut self) -> Result<Next, Error> {
        self.reporter.enter(Step::Automaton);
        let bases = self.job.language.pangenome().map_or(0, Pangenome::base_count);
        if let Err(reason) = self.limits.check_estimate(0, bases * MIN_BYTES_PER_BASE) {
            return self.handle_limit(reason, 0, &Evidence::None, None);
        }
        // The reference always stays, so pruning would only drop every variant to no purpose.
        if let Some(limit) =
            self.limits.max_states().filter(|&limit| self.settings.prunes && limit <= bases)
        {
            return self.stop(LimitError::States(limit), Step::Automaton, &Evidence::None, None);
        }
        let limits = self.job.pruning.limits_for_subsets(&self.job.language, &self.limits);
        let mut report_step = |step, sets| self.reporter.follow(step, sets);
        match front_end::minimize(&self.job.language, &limits, &mut report_step) {
            Ok(minimum) => {
                self.report.input = minimum.input;
                let Job { language, pruning, meter, alarm_rang } = self.job;
                *alarm_rang |=
                    meter.states() > pruning.alarm_policy(language, self.settings).max_sets;
                if pruning.before_engine(language, self.settings, &minimum.dfa) {
                    return Ok(Next::RunAgain);
                }
                self.run_engine(minimum)
            }
            Err(Halt::Limit(explosion)) => {
                self.handle_limit(explosion.reason, explosion.states, &explosion.evidence, None)
            }
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// Builds the Wheeler DFA under a supervisor, and handles each way in which that can end.
    fn run_engine(self, minimum: Minimum) -> Result<Next, Error> {
        let dfa = &minimum.dfa;
        let sampler = self.settings.sampler_for(&minimum, self.job.language.pangenome());
        let alarm_policy = self.job.pruning.alarm_policy(&self.job.language, self.settings);
        let limits = self.job.pruning.limits_for_engine(&self.job.language, &self.limits);
        // The limit on states is for the result, and not for the checker's pairs.
        let checker_limits = self.limits.clone().with_max_states(u64::MAX);
        let mut supervisor = Supervisor::new(dfa, checker_limits, alarm_policy, self.reporter);
        if self.settings.depth.is_some() {
            supervisor.dismiss_checker();
        }
        let engine = self
            .settings
            .engine_for(dfa, sampler.as_ref())
            .limits(limits)
            .count_copies(self.settings.lists_hot_spots)
            .on_progress(|progress| supervisor.observe(progress));
        let stopped = match engine.run() {
            Ok(built) => {
                self.job.alarm_rang |= supervisor.into_summary().alarm_rang;
                return self.finish(&minimum, built, sampler.as_ref());
            }
            Err(wdfa_min::Error::Stopped(stopped)) => stopped,
            Err(other) => return Err(Error::Engine(other)),
        };

        let summary = supervisor.finish_after_stop();
        self.job.alarm_rang |= summary.alarm_rang;
        if let Some(witness) = summary.witness {
            return self.handle_witness(minimum.dfa, witness);
        }
        let evidence = match stopped.copies() {
            [] if self.variation_exceeds_limit(dfa, stopped.reason()) => Evidence::Classes(dfa),
            [] => Evidence::None,
            copies => Evidence::Copies { minimum: &minimum, copies },
        };
        // The engine reports a break from the supervisor as a cancellation.
        let was_interrupted = stopped.reason() == LimitError::Cancelled;
        if was_interrupted && summary.alarm_rang && alarm_policy.stops_the_run {
            return Ok(self.handle_alarm(summary.pending_edges, &evidence));
        }
        let states = summary.states.max(dfa.state_count());
        self.handle_limit(stopped.reason(), states, &evidence, Some((dfa, &stopped)))
    }

    /// Whether the variants or the links, and not the bases, are why the minimum DFA passes a limit.
    fn variation_exceeds_limit(&self, dfa: &MinDfa, reason: LimitError) -> bool {
        let bases = match &self.job.language.content {
            Content::Contig(pangenome) => pangenome.base_count(),
            Content::Graph(graph) => graph.state_count(),
            Content::Automaton(_) | Content::Stored(_) => return false,
        };
        match reason {
            LimitError::States(limit) => bases < limit,
            _ => {
                let usual_states = bases + bases / BASES_PER_USUAL_EXTRA_STATE;
                dfa.state_count() > usual_states
            }
        }
    }

    /// Puts the automaton into a record, with its locate samples and its metadata.
    fn finish(
        mut self,
        minimum: &Minimum,
        mut built: Built,
        sampler: Option<&Sampler>,
    ) -> Result<Next, Error> {
        self.reporter.enter(Step::Index);
        let evidence = match built.copies() {
            Some(copies) => Evidence::Copies { minimum, copies },
            None => Evidence::None,
        };
        self.complete_report(&evidence)?;
        let language = &self.job.language;
        let mut record = Record::new(language.name(), built.automaton().clone());
        if let Some((sampler, sample)) = sampler.zip(built.take_sample()) {
            let store_input = || match &language.content {
                Content::Contig(pangenome) => {
                    minimum.reference_sections(pangenome, &minimum.positions)
                }
                Content::Graph(sequence_graph) => {
                    PairedGraph::new(sequence_graph, &minimum.dfa).finish()
                }
                Content::Automaton(_) | Content::Stored(_) => Attachments::new(),
            };
            let (sections, ()) = rayon::join(store_input, || sampler.attach(sample, &mut record));
            record.attach_all(&sections);
        }
        Metadata::new(language, &minimum.dfa).attach_to(&mut record);
        Growth::new(language, &minimum.dfa, &minimum.positions, &built).attach_to(&mut record);
        Ok(Outcome::Finished(Box::new(Finished { record, reports: vec![self.report] })).into())
    }

    /// Prunes after the alarm has stopped the engine. Another run always follows: if no variant was
    /// dropped, the alarm has been relaxed.
    fn handle_alarm(mut self, pending_edges: u64, evidence: &Evidence<'_>) -> Next {
        self.prune(StopCause::Alarm { pending_edges }, evidence);
        Next::RunAgain
    }

    /// Unfolds the witness's cycles if the language is a graph that may be pruned, and otherwise
    /// fails.
    fn handle_witness(self, dfa: MinDfa, witness: Witness) -> Result<Next, Error> {
        let Job { language, pruning, .. } = self.job;
        if pruning.after_witness(language, &dfa, &witness, self.reporter) {
            return Ok(Next::RunAgain);
        }
        let segments = language.segments_of(&dfa, &witness);
        Err(Error::NotWheeler(Box::new(Refutation { dfa, witness, segments })))
    }

    /// Handles a limit that came when the run had made `states`. The job waits for more memory, is
    /// pruned, or stops, in that order of preference.
    fn handle_limit(
        mut self,
        reason: LimitError,
        states: u64,
        evidence: &Evidence<'_>,
        engine_run: Option<(&MinDfa, &Stopped)>,
    ) -> Result<Next, Error> {
        let reason = Error::unless_cancelled(reason)?;
        let step = self.reporter.step();
        if matches!((reason, self.memory), (LimitError::Memory(_), MemoryBudget::Share(_))) {
            return Ok(Outcome::NeedsMoreMemory.into());
        }
        if self.prune(StopCause::Limit { reason, states }, evidence) {
            return Ok(Next::RunAgain);
        }
        self.stop(reason, step, evidence, engine_run)
    }

    /// Ends the job at a limit that came in `step`.
    fn stop(
        mut self,
        reason: LimitError,
        step: Step,
        evidence: &Evidence<'_>,
        engine_run: Option<(&MinDfa, &Stopped)>,
    ) -> Result<Next, Error> {
        self.reporter.enter(Step::HotSpots);
        self.complete_report(evidence)?;
        let min_dfa_states = engine_run.map(|(dfa, _)| dfa.state_count());
        let fitting_depth = engine_run.and_then(|(_, stopped)| stopped.fitting_depth());
        let stop = Stop {
            reason,
            step,
            min_dfa_states,
            fitting_depth,
            joined_with: 0,
            report: self.report,
        };
        Ok(Outcome::Stopped(Box::new(stop)).into())
    }

    /// Prunes the language if that is allowed. Returns whether another run could end differently.
    fn prune(&mut self, cause: StopCause, evidence: &Evidence<'_>) -> bool {
        let Job { language, pruning, .. } = self.job;
        pruning.after_stop(language, self.settings, cause, evidence, self.reporter)
    }

    /// Adds the hot spots and the dropped variants to the report.
    fn complete_report(&mut self, evidence: &Evidence<'_>) -> Result<(), Error> {
        let language = &self.job.language;
        let wanted = if self.settings.lists_hot_spots { usize::MAX } else { DEFAULT_SPOT_COUNT };
        self.report.hot_spots = spots::worst(language, evidence, wanted)?;
        self.report.dropped = language.pangenome().map(Pangenome::dropped).unwrap_or_default();
        Ok(())
    }
}

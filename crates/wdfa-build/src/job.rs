//! One language, from its automaton to its record, with as many runs as pruning takes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wdfa_automaton::{LimitError, Limits, Meter, MinDfa, Record};
use wdfa_check::Witness;
use wdfa_index::{ReferenceWriter, Sampler};
use wdfa_min::{Built, MinWheeler};
use wdfa_pangenome::{Alarm, Pangenome, SequenceGraph};

use crate::error::{Error, Refutation, Stop};
use crate::evidence::Evidence;
use crate::graph::pruning::GraphPruning;
use crate::halt::Halt;
use crate::language::{Content, Language};
use crate::metadata::{Growth, Metadata, Section};
use crate::minimum::Minimum;
use crate::progress::{Clock, Step};
use crate::pruning::{Pruning, Setback};
use crate::referee::{Referee, Watch};
use crate::report::{ContigReport, SPOTS_IN_BRIEF};
use crate::settings::Settings;
use crate::{front_end, graph, spots};

/// No contig can be built in less: its minimum DFA, and the engine's slot for each base.
const LEAST_BYTES_PER_BASE: u64 = 4;

/// A language that is still to be built.
pub(crate) struct Job {
    language: Language,
    remedy: Remedy,
    meter: Arc<Meter>,
    alarm_rang: bool,
}

/// How a job changes its language when a run fails.
enum Remedy {
    None,
    DropVariants(Box<Pruning>),
    UnfoldSegments(GraphPruning),
}

pub(crate) struct Finished {
    pub(crate) record: Record,
    pub(crate) report: ContigReport,
}

/// What building a contig asked of the limits.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Demand {
    pub(crate) states: u64,
    pub(crate) bytes: u64,
    pub(crate) alarm_rang: bool,
}

/// The memory that a job may use.
#[derive(Clone, Copy)]
pub(crate) enum Memory {
    /// A part, while other jobs have the rest.
    Share(Option<u64>),
    /// All that it will ever get.
    Whole(Option<u64>),
}

/// How a job ends.
pub(crate) enum Ending {
    Finished(Box<Finished>),
    Stopped(Box<Stop>),
    /// It outgrew its share, and can go on later with the whole.
    NeedsMoreMemory,
}

/// One run through the steps. It ends the job, or prunes it for the next run.
struct Run<'a, 'b> {
    job: &'a mut Job,
    settings: &'a Settings,
    memory: Memory,
    limits: Limits,
    clock: &'a mut Clock<'b>,
    report: ContigReport,
}

/// What comes after a run.
enum Next {
    End(Ending),
    RunAgain,
}

impl From<Ending> for Next {
    fn from(ending: Ending) -> Self {
        Self::End(ending)
    }
}

impl Job {
    pub(crate) fn new(language: Language, settings: &Settings, room: Option<u64>) -> Self {
        let remedy = match &language.content {
            Content::Contig(_) if settings.prunes => {
                Remedy::DropVariants(Box::new(Pruning::new(settings, room)))
            }
            Content::Graph(graph) if settings.prunes && graph.can_be_pruned() => {
                Remedy::UnfoldSegments(GraphPruning::new(settings.goal(room).is_explicit()))
            }
            _ => Remedy::None,
        };
        Self { language, remedy, meter: Arc::default(), alarm_rang: false }
    }

    pub(crate) fn language(&self) -> &Language {
        &self.language
    }

    fn pruned_graph(&self) -> Option<(&GraphPruning, &SequenceGraph)> {
        let Remedy::UnfoldSegments(pruning) = &self.remedy else { return None };
        Some((pruning, self.language.graph()?))
    }

    /// What its runs have asked of the limits.
    pub(crate) fn demand(&self) -> Demand {
        Demand {
            states: self.meter.states(),
            bytes: self.meter.bytes(),
            alarm_rang: self.alarm_rang,
        }
    }

    pub(crate) fn run(
        &mut self,
        settings: &Settings,
        memory: Memory,
        clock: &mut Clock<'_>,
    ) -> Result<Ending, Error> {
        let (Memory::Share(bytes) | Memory::Whole(bytes)) = memory;
        loop {
            let limits = settings.limits_within(bytes).with_meter(Arc::clone(&self.meter));
            let report = self.language.empty_report();
            let run = Run { job: self, settings, memory, limits, clock, report };
            if let Next::End(ending) = run.make_minimum_dfa()? {
                return Ok(ending);
            }
        }
    }
}

impl Run<'_, '_> {
    fn make_minimum_dfa(mut self) -> Result<Next, Error> {
        self.clock.enter(Step::Automaton);
        let bases = self.job.language.pangenome().map_or(0, Pangenome::base_count);
        if let Err(reason) = self.limits.check_estimate(0, bases * LEAST_BYTES_PER_BASE) {
            return self.meet_limit(reason, 0, &Evidence::None, None);
        }
        let limits = match self.job.pruned_graph() {
            Some((pruning, graph)) => pruning.limits_for_subsets(graph, &self.limits),
            None => self.limits.clone(),
        };
        match front_end::minimize(&self.job.language, &limits, &mut |step, sets| {
            self.clock.follow(step, sets)
        }) {
            Ok(minimum) => {
                self.report.input = minimum.input;
                self.run_engine(minimum)
            }
            Err(Halt::Limit(explosion)) => {
                self.meet_limit(explosion.reason, explosion.states, &explosion.evidence, None)
            }
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    fn run_engine(self, minimum: Minimum) -> Result<Next, Error> {
        let dfa = &minimum.dfa;
        let sampler = self.settings.sample_rate.map(|rate| match self.job.language.pangenome() {
            Some(contig) => {
                Sampler::of_region(dfa, minimum.positions.clone(), contig.region(), rate)
            }
            None => Sampler::of_classes(dfa, rate),
        });
        let watch = match &self.job.remedy {
            Remedy::DropVariants(pruning) => pruning.watch(),
            _ => Watch { alarm: Alarm::new(), ends_the_run: false },
        };
        let limits = match self.job.pruned_graph() {
            Some((pruning, graph)) => pruning.limits_for_engine(graph, &self.limits),
            None => self.limits.clone(),
        };
        // The limit on states is for the result, and not for the checker's pairs.
        let checker_limits = self.limits.clone().with_max_states(u64::MAX);
        let mut referee = Referee::new(dfa, checker_limits, watch, self.clock);
        let mut engine = MinWheeler::new(dfa)
            .engine(self.settings.engine)
            .limits(limits)
            .count_copies(self.settings.lists_hot_spots)
            .on_progress(|progress| referee.observe(progress));
        if let Some(sampler) = &sampler {
            engine = engine.sample(sampler.classes());
        }
        let stopped = match engine.run() {
            Ok(built) => {
                self.job.alarm_rang |= referee.into_seen().alarm_rang;
                return self.finish(&minimum, built, sampler.as_ref());
            }
            Err(wdfa_min::Error::Stopped(stopped)) => stopped,
            Err(other) => return Err(Error::Engine(other)),
        };

        let seen = referee.conclude();
        self.job.alarm_rang |= seen.alarm_rang;
        if let Some(witness) = seen.witness {
            return self.answer_witness(minimum.dfa, witness);
        }
        let evidence = match stopped.copies() {
            [] if self.has_swollen(dfa, stopped.reason()) => Evidence::Classes(dfa),
            [] => Evidence::None,
            copies => Evidence::Copies { minimum: &minimum, copies },
        };
        if stopped.reason() == LimitError::Cancelled && seen.alarm_rang && watch.ends_the_run {
            return Ok(self.answer_alarm(seen.pending_edges, &evidence));
        }
        let states = seen.states.max(dfa.state_count());
        self.meet_limit(stopped.reason(), states, &evidence, Some(dfa.state_count()))
    }

    /// Whether the variants or the links, and not the bases, are why the minimum DFA passes a limit.
    fn has_swollen(&self, dfa: &MinDfa, reason: LimitError) -> bool {
        let bases = match &self.job.language.content {
            Content::Contig(pangenome) => pangenome.base_count(),
            Content::Graph(graph) => graph.state_count(),
            Content::Automaton(_) | Content::Stored(_) => return false,
        };
        match reason {
            LimitError::States(limit) => bases < limit,
            _ => dfa.state_count() > bases + bases / 8,
        }
    }

    fn finish(
        mut self,
        minimum: &Minimum,
        mut built: Built,
        sampler: Option<&Sampler>,
    ) -> Result<Next, Error> {
        self.clock.enter(Step::Index);
        self.complete_report(&match built.copies() {
            Some(copies) => Evidence::Copies { minimum, copies },
            None => Evidence::None,
        })?;
        let language = &self.job.language;
        let mut record = Record::new(language.name(), built.automaton().clone());
        if let Some((sampler, sample)) = sampler.zip(built.take_sample()) {
            sampler.attach(sample, &mut record);
            match &language.content {
                Content::Contig(pangenome) => store_reference(pangenome, minimum, &mut record),
                Content::Graph(own) => graph::pair(own, &minimum.dfa).attach(&mut record),
                Content::Automaton(_) | Content::Stored(_) => {}
            }
        }
        Metadata::new(language, &minimum.dfa).attach_to(&mut record);
        Growth::new(language, &minimum.dfa, &minimum.positions, &built).attach_to(&mut record);
        Ok(Ending::Finished(Box::new(Finished { record, report: self.report })).into())
    }

    fn answer_alarm(mut self, pending_edges: u64, evidence: &Evidence<'_>) -> Next {
        self.prune(Setback::Alarm { pending_edges }, evidence);
        Next::RunAgain
    }

    fn answer_witness(self, dfa: MinDfa, witness: Witness) -> Result<Next, Error> {
        let Job { language, remedy, .. } = self.job;
        if let (Remedy::UnfoldSegments(pruning), Content::Graph(graph)) =
            (remedy, &mut language.content)
        {
            self.clock.enter(Step::Prune);
            if pruning.answer_witness(graph, &dfa, &witness) {
                return Ok(Next::RunAgain);
            }
        }
        let segments = language.segments_of(&dfa, &witness);
        Err(Error::NotWheeler(Box::new(Refutation { dfa, witness, segments })))
    }

    /// Answers a limit that came when the run had made `states`.
    fn meet_limit(
        mut self,
        reason: LimitError,
        states: u64,
        evidence: &Evidence<'_>,
        min_dfa_states: Option<u64>,
    ) -> Result<Next, Error> {
        let reason = Error::unless_cancelled(reason)?;
        let step = self.clock.step();
        if matches!((reason, self.memory), (LimitError::Memory(_), Memory::Share(_))) {
            return Ok(Ending::NeedsMoreMemory.into());
        }
        if self.prune(Setback::Limit { reason, states }, evidence) {
            return Ok(Next::RunAgain);
        }
        self.clock.enter(Step::HotSpots);
        self.complete_report(evidence)?;
        let stop = Stop { reason, step, min_dfa_states, report: self.report };
        Ok(Ending::Stopped(Box::new(stop)).into())
    }

    /// Tells whether there is hope for another run.
    fn prune(&mut self, setback: Setback, evidence: &Evidence<'_>) -> bool {
        let Job { language, remedy, .. } = self.job;
        match (remedy, &mut language.content) {
            (Remedy::UnfoldSegments(pruning), Content::Graph(graph)) => {
                self.clock.enter(Step::Prune);
                pruning.answer_limit(graph, evidence)
            }
            (Remedy::DropVariants(pruning), _) => {
                self.clock.enter(Step::Prune);
                pruning.respond(language, setback, evidence)
            }
            _ => false,
        }
    }

    fn complete_report(&mut self, evidence: &Evidence<'_>) -> Result<(), Error> {
        let language = &self.job.language;
        let wanted = if self.settings.lists_hot_spots { usize::MAX } else { SPOTS_IN_BRIEF };
        self.report.hot_spots = spots::worst(language, evidence, wanted)?;
        self.report.dropped = language.pangenome().map(Pangenome::dropped).unwrap_or_default();
        Ok(())
    }
}

fn store_reference(pangenome: &Pangenome, minimum: &Minimum, record: &mut Record) {
    let first_base = pangenome.region().start;
    let mut writer =
        ReferenceWriter::new(pangenome.packed_bases(), first_base, pangenome.contig_len());
    for (replaced, replacement) in pangenome.edits() {
        writer.add_edit(replaced, replacement);
    }
    writer.attach(&minimum.dfa, &minimum.positions, &minimum.cuts, record);
}

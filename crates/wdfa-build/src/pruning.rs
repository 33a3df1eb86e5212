//! The points at which pruning takes part in a job, whether the language is a contig or a graph.

use wdfa_automaton::{LimitError, Limits, MinDfa, Record};
use wdfa_check::Witness;

use crate::alarm::AlarmPolicy;
use crate::error::Error;
use crate::evidence::Evidence;
use crate::graph::pruning::GraphPruning;
use crate::language::{Content, Language};
use crate::progress::{Reporter, Step};
use crate::settings::Settings;
use crate::variant_pruning::{StopCause, VariantPruning};

/// How a job changes its language when a run fails. Each method that takes the language mutably and
/// returns a `bool` tells whether another run should follow.
pub(crate) enum Pruning {
    None,
    DropVariants(Box<VariantPruning>),
    UnfoldSegments(GraphPruning),
}

impl Pruning {
    pub(crate) fn new(
        language: &Language,
        settings: &Settings,
        available_bytes: Option<u64>,
    ) -> Self {
        match &language.content {
            Content::Contig(pangenome) if settings.prunes => {
                let pruning = VariantPruning::new(language, pangenome, settings, available_bytes);
                Self::DropVariants(Box::new(pruning))
            }
            Content::Graph(graph) if settings.prunes && graph.can_be_pruned() => {
                let has_explicit_limit = settings.target(available_bytes).is_explicit();
                Self::UnfoldSegments(GraphPruning::new(has_explicit_limit))
            }
            _ => Self::None,
        }
    }

    /// The limits of the next run's subset construction, which may be tighter than `limits`.
    pub(crate) fn limits_for_subsets(&self, language: &Language, limits: &Limits) -> Limits {
        match (self, language.graph()) {
            (Self::DropVariants(pruning), _) => pruning.limits_for_subsets(limits),
            (Self::UnfoldSegments(pruning), Some(graph)) => {
                pruning.limits_for_subsets(graph, limits)
            }
            _ => limits.clone(),
        }
    }

    /// The limits of the next run's engine, which may be tighter than `limits`.
    pub(crate) fn limits_for_engine(&self, language: &Language, limits: &Limits) -> Limits {
        match (self, language.graph()) {
            (Self::UnfoldSegments(pruning), Some(graph)) => {
                pruning.limits_for_engine(graph, limits)
            }
            _ => limits.clone(),
        }
    }

    /// The alarm for the next run. A job that drops no variants has one too, so that a later build can tell
    /// whether pruning would have changed its result.
    pub(crate) fn alarm_policy(&self, language: &Language, settings: &Settings) -> AlarmPolicy {
        match self {
            Self::DropVariants(pruning) => pruning.alarm_policy(),
            _ => AlarmPolicy::new(&[language], settings.depth),
        }
    }

    /// Unfolds the cycles of a graph that would keep the engine from ending. A run to a depth always ends.
    pub(crate) fn before_engine(
        &mut self,
        language: &mut Language,
        settings: &Settings,
        dfa: &MinDfa,
    ) -> bool {
        match (self, &mut language.content) {
            (Self::UnfoldSegments(pruning), Content::Graph(graph)) if settings.depth.is_none() => {
                pruning.prune_twin_cycles(graph, dfa)
            }
            _ => false,
        }
    }

    /// Unfolds the cycles of a graph that `witness` shows.
    pub(crate) fn after_witness(
        &mut self,
        language: &mut Language,
        dfa: &MinDfa,
        witness: &Witness,
        reporter: &mut Reporter<'_>,
    ) -> bool {
        let (Self::UnfoldSegments(pruning), Content::Graph(graph)) = (self, &mut language.content)
        else {
            return false;
        };
        reporter.enter(Step::Prune);
        pruning.prune_after_witness(graph, dfa, witness)
    }

    /// Prunes where `evidence` shows growth, after a limit or an alarm has stopped a run.
    pub(crate) fn after_stop(
        &mut self,
        language: &mut Language,
        settings: &Settings,
        cause: StopCause,
        evidence: &Evidence<'_>,
        reporter: &mut Reporter<'_>,
    ) -> bool {
        match (self, &mut language.content) {
            (Self::UnfoldSegments(pruning), Content::Graph(graph)) => {
                reporter.enter(Step::Prune);
                pruning.prune_after_limit(graph, evidence)
            }
            (Self::DropVariants(pruning), Content::Contig(pangenome)) => {
                reporter.enter(Step::Prune);
                pruning.prune(pangenome, settings, cause, evidence)
            }
            _ => false,
        }
    }

    /// Whether a language that has been built as `record` is a pruned contig that could get variants back.
    pub(crate) fn wants_refill(&self, language: &Language, record: &Record) -> bool {
        let (Self::DropVariants(pruning), Some(pangenome)) = (self, language.pangenome()) else {
            return false;
        };
        pruning.wants_refill(pangenome, record.automaton().state_count())
    }

    /// Gives variants back to a pruned contig that has been built as `record`.
    pub(crate) fn refill(
        &mut self,
        language: &mut Language,
        settings: &Settings,
        record: &Record,
        reporter: &mut Reporter<'_>,
    ) -> Result<bool, Error> {
        let (Self::DropVariants(pruning), Content::Contig(pangenome)) =
            (self, &mut language.content)
        else {
            return Ok(false);
        };
        reporter.enter(Step::Prune);
        let states = record.automaton().state_count();
        let has_changed = pruning.refill(pangenome, settings, states, record.stored_bytes());
        // A build that was cancelled looks to the refill like one that does not fit.
        match settings.limits.check_estimate(0, 0) {
            Err(LimitError::Cancelled) => Err(Error::Cancelled),
            _ => Ok(has_changed),
        }
    }
}

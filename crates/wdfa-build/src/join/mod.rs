//! Building several contigs as one automaton: that of the union of their languages.
//!
//! Each contig gets its own minimum DFA and stored reference, as it would alone. The engine then runs on the
//! [`Union`] of those DFAs. [`plan`] chooses the contigs that go together, and [`shares`] tells each contig its
//! part of what the engine has counted.

pub(crate) mod plan;
mod shares;

use rayon::prelude::*;
use wdfa_automaton::{Attachments, LimitError, Limits, Member, MinDfa, Positions, Record, Union};
use wdfa_index::Sampler;
use wdfa_min::Built;

use self::shares::Prepared;
use crate::alarm::AlarmPolicy;
use crate::error::{Error, Stop};
use crate::finished::Finished;
use crate::front_end;
use crate::halt::Halt;
use crate::language::Language;
use crate::metadata::Metadata;
use crate::minimum::Minimum;
use crate::progress::{Reporter, Step};
use crate::report::DEFAULT_SPOT_COUNT;
use crate::section::Section;
use crate::settings::Settings;
use crate::supervisor::Supervisor;

/// One attempt to build some contigs as one automaton.
pub(crate) struct JoinedRun<'a, 'b> {
    /// Two contigs of a reference, or more.
    pub(crate) contigs: &'a [&'a Language],
    pub(crate) settings: &'a Settings,
    pub(crate) limits: Limits,
    pub(crate) alarm_policy: AlarmPolicy,
    pub(crate) reporter: &'a mut Reporter<'b>,
}

/// How an attempt ends.
pub(crate) enum JoinedOutcome {
    /// The second field tells whether the alarm rang.
    Finished(Box<Finished>, bool),
    /// The caller's limit on states was met. Each stop comes after the place of its contig among the joined.
    Stopped(Vec<(usize, Stop)>),
    /// The union is too large for the memory or the format, or pruning is called for.
    DoesNotFit,
}

/// The name under which joined contigs are shown and stored.
pub(crate) fn label(contigs: &[&Language]) -> String {
    format!("{}..{}", contigs[0].name(), contigs[contigs.len() - 1].name())
}

impl JoinedRun<'_, '_> {
    pub(crate) fn run(mut self) -> Result<JoinedOutcome, Error> {
        self.reporter.enter(Step::Determinize);
        let prepared: Result<Vec<_>, Halt> = {
            let Self { contigs, settings, .. } = self;
            let limits = self.limits_for_subsets();
            contigs
                .par_iter()
                .with_max_len(1)
                .map(|contig| prepare(contig, settings, &limits))
                .collect()
        };
        let (dfas, prepared): (Vec<MinDfa>, Vec<Prepared>) = match prepared {
            Ok(prepared) => prepared.into_iter().unzip(),
            Err(Halt::Failed(error)) => return Err(error),
            // One contig explodes by itself, so it will be pruned or stopped once it runs alone.
            Err(Halt::Limit(explosion)) => {
                return Error::unless_cancelled(explosion.reason)
                    .map(|_| JoinedOutcome::DoesNotFit);
            }
        };

        self.reporter.enter(Step::Minimize);
        let held_bytes = prepared.iter().map(|contig| contig.sections.stored_bytes()).sum();
        self.limits = self.limits.with_held_bytes(held_bytes);
        match Union::of(dfas, &self.limits) {
            Ok(union) => self.run_engine(&union, prepared),
            Err(reason) => self.handle_limit(reason, prepared, None),
        }
    }

    fn limits_for_subsets(&self) -> Limits {
        let limits = self.limits.clone();
        if !self.alarm_policy.stops_the_run {
            return limits;
        }
        let max_sets = limits.max_states().unwrap_or(u64::MAX).min(self.alarm_policy.max_sets);
        limits.with_max_states(max_sets)
    }

    fn run_engine(self, union: &Union, prepared: Vec<Prepared>) -> Result<JoinedOutcome, Error> {
        let (dfa, settings) = (&union.dfa, self.settings);
        let sampler = settings.sample_rate.map(|rate| Sampler::of_classes(dfa, rate));
        let mut supervisor =
            Supervisor::new(dfa, self.limits.clone(), self.alarm_policy, self.reporter);
        // A finite language is always Wheeler.
        supervisor.dismiss_checker();
        let result = settings
            .engine_for(dfa, sampler.as_ref())
            .limits(self.limits.clone())
            .count_copies(settings.lists_hot_spots)
            .explain_stops(stops_at_states(settings))
            .keep_room_for_copies(settings.lists_hot_spots || stops_at_states(settings))
            .on_progress(|progress| supervisor.observe(progress))
            .run();
        let alarm_rang = supervisor.into_summary().alarm_rang;
        match result {
            Ok(built) => self.finish(union, prepared, built, sampler, alarm_rang),
            // The engine reports a break from the supervisor as a cancellation.
            Err(wdfa_min::Error::Stopped(_)) if alarm_rang && self.alarm_policy.stops_the_run => {
                Ok(JoinedOutcome::DoesNotFit)
            }
            Err(wdfa_min::Error::Stopped(stopped)) => {
                self.handle_limit(stopped.reason(), prepared, Some((union, &stopped)))
            }
            Err(other) => Err(Error::Engine(other)),
        }
    }

    /// Puts the automaton into a record, with its locate samples and a member for each contig.
    fn finish(
        self,
        union: &Union,
        mut prepared: Vec<Prepared>,
        mut built: Built,
        sampler: Option<Sampler>,
        alarm_rang: bool,
    ) -> Result<JoinedOutcome, Error> {
        self.reporter.enter(Step::Index);
        if let Some(copies) = built.copies() {
            shares::add_hot_spots(self.contigs, &mut prepared, &union.runs, copies, usize::MAX)?;
        }
        let mut record = Record::new(label(self.contigs), built.automaton().clone());
        if let Some((sampler, sample)) = sampler.zip(built.take_sample())
            && sampler.attach_joined(sample, &union.runs, &mut record).is_err()
        {
            return Ok(JoinedOutcome::DoesNotFit);
        }
        Metadata::of_union(self.contigs, &union.dfa).attach_to(&mut record);
        shares::add_growth(self.contigs, &mut prepared, union, &built);

        let to_member = |(contig, Prepared { sections, report, .. }): (&&Language, Prepared)| {
            (Member::new(contig.name(), sections), report)
        };
        let (members, reports) = self.contigs.iter().zip(prepared).map(to_member).unzip();
        let finished = Finished { record: record.with_members(members), reports };
        Ok(JoinedOutcome::Finished(Box::new(finished), alarm_rang))
    }

    /// Ends the attempt at a limit. If that is for good, each contig that has hot spots gets a stop.
    fn handle_limit(
        self,
        reason: LimitError,
        mut prepared: Vec<Prepared>,
        engine_run: Option<(&Union, &wdfa_min::Stopped)>,
    ) -> Result<JoinedOutcome, Error> {
        let reason = Error::unless_cancelled(reason)?;
        let is_callers_limit = self.limits.max_states().map(LimitError::States) == Some(reason);
        if !(is_callers_limit && stops_at_states(self.settings)) {
            return Ok(JoinedOutcome::DoesNotFit);
        }
        let step = self.reporter.step();
        self.reporter.enter(Step::HotSpots);
        if let Some((union, stopped)) =
            engine_run.filter(|(_, stopped)| !stopped.copies().is_empty())
        {
            let wanted =
                if self.settings.lists_hot_spots { usize::MAX } else { DEFAULT_SPOT_COUNT };
            shares::add_hot_spots(
                self.contigs,
                &mut prepared,
                &union.runs,
                stopped.copies(),
                wanted,
            )?;
        }
        let has_spots = |contig: &Prepared| !contig.report.hot_spots.is_empty();
        let has_any_spots = prepared.iter().any(has_spots);
        let is_to_blame = |(place, contig): &(usize, Prepared)| {
            if has_any_spots { has_spots(contig) } else { *place == 0 }
        };
        let to_stop = |(place, Prepared { report, .. })| {
            let stop = Stop {
                reason,
                step,
                min_dfa_states: engine_run.map(|(union, _)| union.dfa.state_count()),
                fitting_depth: engine_run.and_then(|(_, stopped)| stopped.fitting_depth()),
                joined_with: self.contigs.len() - 1,
                report,
            };
            (place, stop)
        };
        let stops = prepared.into_iter().enumerate().filter(is_to_blame).map(to_stop);
        Ok(JoinedOutcome::Stopped(stops.collect()))
    }
}

/// Whether a union that meets the caller's limit on states ends the build. With pruning it is made to fit.
fn stops_at_states(settings: &Settings) -> bool {
    settings.limits.max_states().is_some() && !settings.prunes
}

/// Makes a contig's minimum DFA, and all that is stored of the contig alone.
fn prepare(
    contig: &Language,
    settings: &Settings,
    limits: &Limits,
) -> Result<(MinDfa, Prepared), Halt> {
    let minimum = front_end::minimize(contig, limits, &mut |_, _| {})?;
    let mut report = contig.empty_report();
    report.input = minimum.input;
    let mut sections = Attachments::new();
    if let Some(pangenome) = contig.pangenome() {
        report.dropped = pangenome.dropped();
        if settings.sample_rate.is_some() {
            // The samples of a union give each contig its own classes, and not positions.
            let classes = Positions::identity(minimum.dfa.state_count());
            sections = minimum.reference_sections(pangenome, &classes);
        }
    }
    Metadata::new(contig, &minimum.dfa).add_to(&mut sections);
    let Minimum { dfa, positions, .. } = minimum;
    Ok((dfa, Prepared { sections, positions, report }))
}

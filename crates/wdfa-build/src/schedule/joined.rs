//! Building groups of joined contigs one after another, each with all the threads and memory.
//!
//! The groups come from an estimate. One that does not fit after all is cut in two, and a contig that is left by
//! itself runs as it would without joining. With pruning, a group that does not fit first has each of its contigs
//! pruned alone, and is then tried again.

use std::sync::Arc;

use wdfa_automaton::Meter;

use super::{QueuedJob, Scheduler, key_of, lock};
use crate::alarm::AlarmPolicy;
use crate::error::Error;
use crate::finished::PeakUsage;
use crate::job::{MemoryBudget, Outcome};
use crate::join::plan::{self, Size};
use crate::join::{self, JoinedOutcome, JoinedRun};
use crate::language::Language;

/// Consecutive contigs that are to share an automaton.
struct Group {
    jobs: Vec<QueuedJob>,
    /// Once each contig has been pruned to fit alone, the states that it had then.
    states_alone: Option<Vec<u64>>,
}

fn sizes_of(jobs: &[QueuedJob]) -> Vec<Size> {
    jobs.iter().map(|queued| Size::of(queued.job.language())).collect()
}

impl Scheduler<'_> {
    pub(super) fn run_joined(&self, mut jobs: Vec<QueuedJob>) -> Result<(), Error> {
        let lens = plan::divide(&sizes_of(&jobs), self.alone.for_contigs.unwrap_or(u64::MAX));
        // The next group is the last of this list.
        let mut waiting = Vec::new();
        for len in lens.into_iter().rev() {
            waiting.push(Group { jobs: jobs.split_off(jobs.len() - len), states_alone: None });
        }
        while let Some(mut group) = waiting.pop() {
            self.spill_records(self.alone)?;
            if self.resume(&group.jobs)? {
                continue;
            }
            if group.jobs.len() == 1 {
                self.run(group.jobs.remove(0), MemoryBudget::Whole(self.alone.for_contigs))?;
            } else if !self.run_group(&group)? {
                waiting.extend(self.groups_to_try_next(group)?);
            }
        }
        Ok(())
    }

    /// Tries to build a group as one automaton. Returns whether that has settled its contigs.
    fn run_group(&self, group: &Group) -> Result<bool, Error> {
        let settings = self.settings;
        let contigs: Vec<&Language> =
            group.jobs.iter().map(|queued| queued.job.language()).collect();
        let mut alarm_policy = match &group.states_alone {
            Some(states) => AlarmPolicy::for_pruned_union(states.iter().sum()),
            None => AlarmPolicy::new(&contigs, settings.depth),
        };
        let has_explicit_limit = settings.target(self.alone.for_contigs).is_explicit();
        alarm_policy.stops_the_run = settings.prunes && !has_explicit_limit;
        let meter = Arc::new(Meter::default());
        let limits = settings.limits_within(self.alone.for_contigs).with_meter(Arc::clone(&meter));

        let first_number = group.jobs[0].number;
        let numbers = first_number..first_number + contigs.len();
        let reporter = &mut self.tracker.reporter(&join::label(&contigs), numbers);
        match (JoinedRun { contigs: &contigs, settings, limits, alarm_policy, reporter }).run()? {
            JoinedOutcome::Finished(finished, alarm_rang) => {
                // A group of all the contigs is the whole result, so keeping it would save no work.
                let key = key_of(&group.jobs).filter(|_| contigs.len() < self.tracker.contig_count);
                self.keep(key, &finished, PeakUsage::new(&meter, alarm_rang))?;
                self.add_finished(first_number, *finished);
            }
            JoinedOutcome::Stopped(stops) => {
                let mut results = lock(&self.results);
                for (place, stop) in stops {
                    results.stops[first_number + place] = Some(stop);
                }
            }
            JoinedOutcome::DoesNotFit => return Ok(false),
        }
        Ok(true)
    }

    /// What becomes of a group that has not fitted. The group to try first comes last.
    fn groups_to_try_next(&self, mut group: Group) -> Result<Vec<Group>, Error> {
        if self.settings.prunes && group.states_alone.is_none() {
            group.states_alone = self.prune_each(&mut group.jobs)?;
            return Ok(if group.states_alone.is_some() { vec![group] } else { Vec::new() });
        }
        lock(&self.results).groups_cut += 1;
        let middle = plan::middle(&sizes_of(&group.jobs));
        let later = Group {
            jobs: group.jobs.split_off(middle),
            states_alone: group.states_alone.as_mut().map(|states| states.split_off(middle)),
        };
        Ok(vec![later, group])
    }

    /// Builds each contig alone, only so that it is pruned as that needs. Returns the states of each, unless
    /// one does not fit even so.
    fn prune_each(&self, jobs: &mut [QueuedJob]) -> Result<Option<Vec<u64>>, Error> {
        let mut states = Vec::new();
        for QueuedJob { number, job, .. } in &mut *jobs {
            let reporter = &mut self.tracker.reporter(job.language().name(), *number..*number + 1);
            let memory = MemoryBudget::Whole(self.alone.for_contigs);
            match job.run(self.settings, memory, reporter)? {
                Outcome::Finished(finished) => {
                    states.push(finished.record.automaton().state_count())
                }
                Outcome::Stopped(stop) => lock(&self.results).stops[*number] = Some(*stop),
                Outcome::NeedsMoreMemory => unreachable!("the job has had all the memory"),
            }
        }
        Ok((states.len() == jobs.len()).then_some(states))
    }
}

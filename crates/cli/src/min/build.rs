//! One language, from its automaton to its record.

use wdfa_automaton::{LimitError, Limits, MinDfa, Positions, Record};
use wdfa_index::Sampler;
use wdfa_min::{Built, Error, MinWheeler, Progress, Stopped};
use wdfa_pangenome::Alarm;

use super::checkpoint::Checkpoint;
use super::findings::{Findings, Stop};
use super::pruning::Pruning;
use super::tracker::{Clock, Tracker};
use super::watcher::Watcher;
use crate::args::MinArgs;
use crate::failure::Failure;
use crate::language::{self, Language};
use crate::metadata::{Attached, ContigOrigin, Growth, Origin};

pub struct Builder<'a> {
    pub args: &'a MinArgs,
    /// For a contig that has the machine to itself.
    pub limits: Limits,
    pub with_samples: bool,
    pub tracker: &'a Tracker,
    pub checkpoint: Option<&'a Checkpoint>,
}

pub struct Finished {
    pub record: Record,
    pub findings: Findings,
}

pub enum Halt {
    /// The engine was stopped. Other contigs go on.
    Limit(Box<Stop>),
    Failed(Failure),
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl Builder<'_> {
    /// Builds within `limits`, which may be a share of the builder's own.
    pub fn build(
        &self,
        language: &mut Language,
        limits: &Limits,
        is_alone: bool,
    ) -> Result<Finished, Halt> {
        let mut clock = self.tracker.clock_for(language.name());
        let mut pruning = self.args.prune.then(|| Pruning::new(self.args, &self.limits));
        loop {
            clock.enter("automaton");
            let nfa = language.to_nfa(&self.args.input)?;
            let mut findings = Findings::new(language, (nfa.state_count(), nfa.edge_count()));
            clock.enter("determinize");
            let dfa = language::determinize(nfa, limits)?;
            clock.enter("minimize");
            let dfa = dfa.minimize();
            let (positions, sampler) = self.plan_samples(language, &dfa);
            let alarm = pruning.as_ref().map(Pruning::alarm);

            let (stopped, progress) =
                match self.run_engine(&dfa, sampler.as_ref(), limits, alarm, &mut clock)? {
                    Ok(built) => {
                        clock.enter("index");
                        findings.examine(
                            language,
                            &dfa,
                            built.copies().unwrap_or_default(),
                            self.args,
                        )?;
                        let record = to_record(language, &dfa, built, &positions, sampler.as_ref());
                        return Ok(Finished { record, findings });
                    }
                    Err(stop) => stop,
                };
            clock.enter("hotspots");
            let may_get_more = !is_alone && matches!(stopped.reason(), LimitError::Memory(_));
            if let (Some(pruning), Language::Contig(pangenome), false) =
                (&mut pruning, &mut *language, may_get_more)
            {
                clock.enter("prune");
                if pruning.respond(pangenome, &dfa, &stopped, progress) {
                    continue;
                }
            }
            // A contig that will be built again alone has no use for these hot spots.
            if !may_get_more {
                findings.examine(language, &dfa, stopped.copies(), self.args)?;
            }
            let has_coordinates = matches!(language, Language::Contig(_));
            let min_dfa_states = dfa.state_count();
            return Err(Halt::Limit(Box::new(Stop {
                reason: stopped.reason(),
                min_dfa_states,
                has_coordinates,
                findings,
            })));
        }
    }

    fn plan_samples(&self, language: &Language, dfa: &MinDfa) -> (Positions, Option<Sampler>) {
        let rate = self.with_samples.then_some(self.args.sample_rate);
        let Language::Contig(pangenome) = language else {
            return (
                Positions::identity(dfa.state_count()),
                rate.map(|rate| Sampler::of_classes(dfa, rate)),
            );
        };
        let positions = pangenome.positions(dfa);
        let sampler =
            rate.map(|rate| Sampler::of_region(dfa, positions.clone(), pangenome.region(), rate));
        (positions, sampler)
    }

    /// The result, or the stop with the last progress before it.
    fn run_engine(
        &self,
        dfa: &MinDfa,
        sampler: Option<&Sampler>,
        limits: &Limits,
        alarm: Option<Alarm>,
        clock: &mut Clock<'_>,
    ) -> Result<Result<Built, (Stopped, Option<Progress>)>, Failure> {
        let mut watcher = Watcher::new(dfa, limits, alarm, clock);
        let mut engine = MinWheeler::new(dfa)
            .engine(self.args.engine)
            .limits(limits.clone())
            .count_copies(self.args.hotspots.is_some())
            .on_progress(|progress| watcher.observe(progress));
        if let Some(sampler) = sampler {
            engine = engine.sample(sampler.classes());
        }
        match engine.run() {
            Ok(built) => Ok(Ok(built)),
            Err(Error::Stopped(stopped)) => Ok(Err((stopped, watcher.conclude()?))),
            Err(other) => Err(Failure::bad_input(other)),
        }
    }
}

fn to_record(
    language: &Language,
    dfa: &MinDfa,
    mut built: Built,
    positions: &Positions,
    sampler: Option<&Sampler>,
) -> Record {
    let mut record = Record::new(language.name(), built.automaton().clone());
    if let (Some(sampler), Some(sample)) = (sampler, built.take_sample()) {
        sampler.attach(sample, &mut record);
    }
    let pangenome = if let Language::Contig(pangenome) = language { Some(pangenome) } else { None };
    let contig = pangenome.map(|pangenome| ContigOrigin {
        region: [pangenome.region().start + 1, pangenome.region().end],
        variants_used: pangenome.variant_count(),
        variants_pruned: pangenome.dropped().len() as u64,
    });
    Origin { min_dfa_states: dfa.state_count(), min_dfa_edges: dfa.edge_count(), contig }
        .attach(&mut record);

    let (width, bins) = built.states_by_bin();
    let extras = (0..).zip(bins).filter_map(|(bin, &states)| {
        let (first, classes) = (bin * width, width.min(dfa.state_count() - bin * width));
        let position = positions.get((first + classes / 2) as u32);
        let place = pangenome
            .map_or(position.into(), |pangenome| pangenome.base_at(position, dfa.is_reversed()));
        (states > classes).then(|| (place, states - classes))
    });
    Growth(extras.collect()).attach(&mut record);
    record
}

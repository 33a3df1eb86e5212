//! The minimum DFA of a contig, made in portions on all threads and then joined.

use std::ops::Range;

use rayon::prelude::*;
use wdfa_automaton::{Concatenation, LimitError, Limits, MAX_STATES, Positions, State};
use wdfa_graph::Cut;
use wdfa_pangenome::Pangenome;

use crate::halt::Halt;
use crate::language::Orientation;
use crate::minimum::Minimum;
use crate::progress::Step;
use crate::report::InputSize;

/// The bases in a portion. A portion of this size stays in the cache through all the steps.
const PORTION_BASES: u32 = 1 << 16;
/// Each thread minimises this many portions of a batch, while the batch before is being joined.
const PORTIONS_PER_THREAD: usize = 16;
/// The most sets that a portion's subset construction may make while others run in parallel. A
/// portion that needs more is redone alone under the real limits, so that two explosions never
/// share the memory.
const MAX_SETS_IN_PARALLEL: u64 = 1 << 15;

/// A portion that cannot be joined to the next one is redone at this many times its size.
const PORTION_GROWTH_FACTOR: usize = 4;

/// Makes the minimum DFA of `pangenome` in an `orientation`, and tells `report` of each step.
pub(crate) fn minimize(
    pangenome: &Pangenome,
    orientation: &Orientation,
    limits: &Limits,
    report: &mut dyn FnMut(Step, u64),
) -> Result<Minimum, Halt> {
    let contig = Contig { pangenome, orientation, limits };
    let mut portions = pangenome.portions(PORTION_BASES);
    if orientation.reverse {
        portions.reverse();
    }
    report(Step::Determinize, 0);
    let joined = contig.join_all(&portions)?;
    report(Step::Minimize, 0);
    Ok(joined.finish())
}

/// The contig whose portions are being minimised, with the caller's limits.
struct Contig<'a> {
    pangenome: &'a Pangenome,
    orientation: &'a Orientation,
    limits: &'a Limits,
}

/// The portions that have been joined.
struct Joined {
    concatenation: Concatenation,
    /// The first state and position of each run, as [`Positions`] has them.
    runs: Vec<(State, u32)>,
    cuts: Vec<Cut>,
    bases: u32,
    input: InputSize,
}

impl Contig<'_> {
    /// Makes the minimum DFA of the portion that has `bases`.
    fn minimize(&self, bases: Range<u32>, limits: &Limits) -> Result<Minimum, Halt> {
        let portion = self.pangenome.portion(bases.clone());
        let orientation = self.orientation;
        let nfa = orientation.order_letters(portion.to_nfa(orientation.reverse))?;
        let input = InputSize::of(&nfa);
        let is_mirrored = nfa.is_reversed();
        let dfa = nfa.determinize_and_report(limits, |_| {}).map_err(|overgrowth| {
            Halt::overgrown(overgrowth, is_mirrored, bases, self.pangenome.base_count())
        })?;
        let dfa = dfa.minimize();
        Ok(Minimum { positions: portion.positions(&dfa), dfa, cuts: Vec::new(), input })
    }

    /// Minimises `portions`, which are in the order of reading, and joins them. Each batch is
    /// minimised in parallel while one thread joins the batch before it.
    fn join_all(&self, portions: &[Range<u32>]) -> Result<Joined, Halt> {
        let max_sets = self.limits.max_states().unwrap_or(u64::MAX).min(MAX_SETS_IN_PARALLEL);
        let parallel_limits = self.limits.clone().with_max_states(max_sets);
        let mut batches = portions.chunks(PORTIONS_PER_THREAD * rayon::current_num_threads());
        let mut joiner = Joiner { contig: self, portions, next: 0, joined: None };
        let mut ready: Vec<Option<Minimum>> = Vec::new();
        let mut first_ready = 0;
        while joiner.next < portions.len() {
            let try_one = |bases: &Range<u32>| self.minimize(bases.clone(), &parallel_limits).ok();
            let batch = batches.next().unwrap_or_default();
            let minimize_batch = || batch.par_iter().with_max_len(1).map(try_one).collect();
            let ready_count = ready.len();
            let (join_result, made) =
                rayon::join(|| joiner.join_batch(first_ready, ready), minimize_batch);
            if let Err(mut halt) = join_result {
                self.add_later_explosions(&mut halt, &portions[joiner.next..], &parallel_limits);
                return Err(halt);
            }
            first_ready += ready_count;
            ready = made;
        }
        Ok(joiner.joined.expect("a contig has a portion"))
    }

    /// Adds the portions that outgrow `limits` to the evidence, so that a stop names all the spots.
    fn add_later_explosions(&self, halt: &mut Halt, portions: &[Range<u32>], limits: &Limits) {
        let Some(known) = halt.subsets() else { return };
        let covered = known[0].bases.clone();
        let later = portions.par_iter().filter(|bases| !covered.contains(&bases.start));
        let stopped_subsets = |bases: &Range<u32>| {
            let mut halt = self.minimize(bases.clone(), limits).err();
            let subsets = halt.as_mut().and_then(Halt::subsets);
            subsets.map(std::mem::take).unwrap_or_default()
        };
        known.par_extend(later.flat_map_iter(stopped_subsets));
    }
}

/// Joins the minimum DFAs of a contig's portions, in order.
struct Joiner<'a> {
    contig: &'a Contig<'a>,
    portions: &'a [Range<u32>],
    /// The first portion that has not been joined.
    next: usize,
    joined: Option<Joined>,
}

impl Joiner<'_> {
    /// Joins the minimum DFAs in `made`, which are of the portions from number `first` on. A `None`
    /// stands for a portion that outgrew the parallel limits, and is redone here.
    fn join_batch(&mut self, first: usize, made: Vec<Option<Minimum>>) -> Result<(), Halt> {
        for (index, minimum) in (first..).zip(made) {
            if index < self.next {
                continue;
            }
            let mut end = index + 1;
            let mut minimum = match minimum {
                Some(minimum) => minimum,
                None => self.minimize_alone(index..end)?,
            };
            // A concatenation is deterministic only if no word of its first part is a prefix of
            // another. Until that holds, the portion takes in the ones after it.
            while end < self.portions.len() && !minimum.dfa.is_finite_and_prefix_free() {
                let grown_len = PORTION_GROWTH_FACTOR * (end - index);
                end = self.portions.len().min(index + grown_len);
                minimum = self.minimize_alone(index..end)?;
            }
            self.append(minimum, self.bases_of(index..end).len() as u32)?;
            self.next = end;
        }
        Ok(())
    }

    fn bases_of(&self, portions: Range<usize>) -> Range<u32> {
        let first = &self.portions[portions.start];
        let last = &self.portions[portions.end - 1];
        first.start.min(last.start)..first.end.max(last.end)
    }

    /// Minimises these portions as one, with all the memory that the joined ones leave.
    fn minimize_alone(&self, portions: Range<usize>) -> Result<Minimum, Halt> {
        let held = self.joined.as_ref().map_or(0, |joined| joined.concatenation.heap_bytes());
        let limits = self.contig.limits.clone().with_held_bytes(held);
        self.contig.minimize(self.bases_of(portions), &limits)
    }

    fn append(&mut self, next: Minimum, bases: u32) -> Result<(), Halt> {
        let Some(joined) = &mut self.joined else {
            self.joined = Some(Joined::new(next, bases, self.contig.pangenome));
            return Ok(());
        };
        let first_state = joined.concatenation.last_state();
        if u64::from(first_state) + next.dfa.state_count() > MAX_STATES {
            return Err(Halt::without_hot_spots(LimitError::States(MAX_STATES)));
        }
        let bytes = joined.concatenation.heap_bytes() + next.dfa.heap_bytes();
        self.contig.limits.check_estimate(0, bytes).map_err(Halt::without_hot_spots)?;
        joined.concatenation.append(&next.dfa);
        joined.add_positions(first_state, &next.positions, bases);
        // The portion's first state is the last one of the portion before.
        joined.input.states += next.input.states - 1;
        joined.input.edges += next.input.edges;
        Ok(())
    }
}

impl Joined {
    fn new(first: Minimum, bases: u32, pangenome: &Pangenome) -> Self {
        let variants = pangenome.variant_count() as usize;
        let states = pangenome.base_count() as usize + variants;
        let concatenation = Concatenation::new(first.dfa, states, variants);
        let mut joined = Self {
            concatenation,
            runs: Vec::new(),
            cuts: Vec::new(),
            bases: 0,
            input: first.input,
        };
        joined.add_positions(0, &first.positions, bases);
        joined
    }

    /// Appends the positions of a portion of `bases`, whose states now start at `first_state`.
    fn add_positions(&mut self, first_state: State, positions: &Positions, bases: u32) {
        // The portion shares `first_state` with the one before, and its run replaces any that
        // started there.
        self.runs.pop_if(|&mut (state, _)| state == first_state);
        for (states, position) in positions.runs() {
            self.runs.push((first_state + states.start, self.bases + position));
        }
        self.cuts.push(Cut::new(first_state, self.bases));
        self.bases += bases;
    }

    fn finish(self) -> Minimum {
        let dfa = self.concatenation.finish();
        Minimum {
            positions: Positions::from_runs(self.runs, dfa.state_count()),
            dfa,
            cuts: self.cuts,
            input: self.input,
        }
    }
}

//! The certificate of the locate samples: whether every state can be located, and which value it then gets.
//!
//! Locating each state would take the sample rate times as long as a pass over them. But states of one class have the
//! same edges. So it is enough that they are all sampled alike, and the walks to the samples can then be
//! followed once for each class, in the minimum DFA.

use std::ops::Range;

use rayon::prelude::*;
use sux::bits::BitVec;
use sux::rank_sel::Rank9;
use sux::traits::{BitVecOps, Rank};
use wdfa_automaton::storage::{Words, huge_vec, share};
use wdfa_automaton::{MinDfa, Positions, Record, State, StateRun};
use wdfa_graph::Damage;

use super::owners;
use super::samples::{HEAD, MARKS, Samples, VALUES};

/// One thread looks at the marks of this many states at a time.
const TASK_STATES: u64 = 1 << 16;

/// A bit for each class.
type ClassBits = Rank9<BitVec<Words>>;

/// The value that locating gives to each class of a record's minimum DFA.
///
/// That there are such values shows that the samples agree with each other. The other methods tell whether
/// the values are the right ones for an input.
#[derive(Debug)]
pub struct SampleValues {
    by_class: Positions,
    region: Option<Range<u64>>,
}

/// Consecutive classes, each of whose first edges leads to the next. Only the last may be sampled.
struct ClassRun {
    classes: Range<State>,
    /// Where locating gets to from the last class, once that is known.
    way: Option<WayToSample>,
}

/// A walk along first edges: the value of the sample at which it ends, and its length.
#[derive(Clone, Copy)]
struct WayToSample {
    value: u32,
    steps: u64,
}

impl SampleValues {
    /// Checks the samples of `record`, if it has any, in linear time. Its automaton must be an exact index of
    /// `dfa`, in which `class_of` gives the class of each state.
    ///
    /// # Errors
    /// If some state cannot be located, or two states of a class get different values.
    pub fn of(
        record: &Record,
        dfa: &MinDfa,
        class_of: impl Fn(u64) -> State + Sync,
    ) -> Result<Option<Self>, Damage> {
        let Some(samples) = Samples::read(record)? else {
            let has_others = [MARKS, VALUES].iter().any(|&tag| record.attachment(tag).is_some());
            Damage::unless(!has_others, HEAD, "is missing")?;
            return Ok(None);
        };
        samples.check_count()?;
        let state_count = record.automaton().state_count();

        let sampled_classes = sampled_classes(&samples, dfa.state_count(), &class_of);
        let (marks_agree, runs) = rayon::join(
            || are_marked_alike(&samples, state_count, &sampled_classes, &class_of),
            || {
                let values = values_by_rank(&samples, &sampled_classes, &class_of)?;
                Ok(class_runs_of(dfa, sampled_classes.iter_ones().zip(values)))
            },
        );
        Damage::unless(marks_agree, MARKS, "samples only some of the states of a class")?;
        let mut runs = runs?;
        follow_first_edges(&mut runs, dfa)?;

        let most_steps = samples.rate().min(state_count);
        let firsts = runs.iter().map(|run| run.first_class_and_value(most_steps));
        let by_class = Positions::from_runs(firsts.collect::<Result<_, _>>()?, dfa.state_count());
        Ok(Some(Self { by_class, region: samples.region() }))
    }

    /// The value of each class.
    pub fn by_class(&self) -> &Positions {
        &self.by_class
    }

    /// Whether the values count bases of a reference. Otherwise they number the classes.
    pub fn has_coordinates(&self) -> bool {
        self.region.is_some()
    }

    /// Checks that the values count the bases of `region` as `positions` do.
    ///
    /// # Errors
    /// If the region or any value is another.
    pub fn check_coordinates(
        &self,
        region: Range<u64>,
        positions: &Positions,
    ) -> Result<(), Damage> {
        Damage::unless(self.region == Some(region), HEAD, "gives another region than the input")?;
        Damage::unless(self.by_class == *positions, VALUES, "gives other places than the input")
    }

    /// Checks that the values number the classes from 0, in any order. Two files of one language may
    /// number its minimum DFA differently.
    ///
    /// # Errors
    /// If the values are coordinates, two classes have one value, or a value is too large.
    pub fn check_numbering(&self) -> Result<(), Damage> {
        Damage::unless(self.region.is_none(), HEAD, "gives a region, where there is none")?;
        let mut runs: Vec<(Range<State>, u32)> = self.by_class.runs().collect();
        runs.sort_unstable_by_key(|&(_, first_value)| first_value);
        let mut next_value = 0;
        for (classes, first_value) in runs {
            let fault = "does not give each state of the minimum DFA a number of its own";
            Damage::unless(first_value == next_value, VALUES, fault)?;
            next_value += classes.end - classes.start;
        }
        Ok(())
    }

    /// Checks that `record` leads from each class of a union of contigs to the classes that `runs` pair it with.
    ///
    /// # Errors
    /// If a value is not its class's number, or a class has other owners.
    pub fn check_joined(&self, record: &Record, runs: &[StateRun]) -> Result<(), Damage> {
        self.check_numbering()?;
        Damage::unless(self.by_class.is_identity(), VALUES, "gives other places than the input")?;
        owners::check(runs, record)
    }
}

/// The classes that have a sampled state.
fn sampled_classes(
    samples: &Samples,
    class_count: u64,
    class_of: &impl Fn(u64) -> State,
) -> ClassBits {
    // Every state looks its class up here, in no useful order, so the bits need huge pages.
    let mut words = huge_vec(0u64, class_count.div_ceil(64) as usize);
    for (state, _) in samples.each() {
        let class = class_of(state) as usize;
        words[class / 64] |= 1 << (class % 64);
    }
    let bits = Words::new(share(words)).and_then(|words| words.into_bits(class_count));
    Rank9::new(bits.expect("there is a bit for each class"))
}

/// Whether every state of a sampled class is sampled.
fn are_marked_alike(
    samples: &Samples,
    state_count: u64,
    sampled_classes: &ClassBits,
    class_of: &(impl Fn(u64) -> State + Sync),
) -> bool {
    let is_of_sampled_class = |state: u64| sampled_classes[class_of(state) as usize];
    (0..state_count.div_ceil(TASK_STATES)).into_par_iter().all(|task| {
        let states = task * TASK_STATES..state_count.min((task + 1) * TASK_STATES);
        // A count has no branch on the lookups, and so their cache misses overlap.
        let differs =
            |&state: &u64| samples.is_sampled(state as usize) != is_of_sampled_class(state);
        states.filter(differs).count() == 0
    })
}

/// The value of each sampled class, in the order of the classes.
fn values_by_rank(
    samples: &Samples,
    sampled_classes: &ClassBits,
    class_of: &impl Fn(u64) -> State,
) -> Result<Vec<u32>, Damage> {
    let mut values = vec![None; sampled_classes.rank(sampled_classes.len())];
    for (state, value) in samples.each() {
        let rank = sampled_classes.rank(class_of(state) as usize);
        let first_value = *values[rank].get_or_insert(value);
        Damage::unless(value == first_value, VALUES, "gives two values to states of one class")?;
    }
    Ok(values.into_iter().flatten().collect())
}

/// Cuts the classes into runs. `sampled` has the sampled classes in order, each with its value.
fn class_runs_of(dfa: &MinDfa, sampled: impl Iterator<Item = (usize, u32)>) -> Vec<ClassRun> {
    let at_sample = |(class, value)| (class as State, Some(WayToSample { value, steps: 0 }));
    let junctions = (0..dfa.block_count()).map(|block| dfa.junction(block));
    let turns = junctions.filter(|&class| first_target(dfa, class) != Some(class + 1));
    let mut last_classes: Vec<(State, Option<WayToSample>)> = sampled.map(at_sample).collect();
    last_classes.extend(turns.map(|class| (class, None)));
    // The sort is stable, so a class that is in both lists keeps its sample.
    last_classes.sort_by_key(|&(class, _)| class);
    last_classes.dedup_by_key(|&mut (class, _)| class);

    let mut first_class = 0;
    let to_run = |(last_class, way): (State, Option<WayToSample>)| {
        let classes = first_class..last_class + 1;
        first_class = classes.end;
        ClassRun { classes, way }
    };
    last_classes.into_iter().map(to_run).collect()
}

fn first_target(dfa: &MinDfa, class: State) -> Option<State> {
    dfa.edges(class).next().map(|edge| edge.target)
}

/// Finds the way to a sample from each run that does not end with a sample. There are such runs if the index was
/// built from a file that numbers the classes in another order.
fn follow_first_edges(runs: &mut [ClassRun], dfa: &MinDfa) -> Result<(), Damage> {
    // The runs that a walk has left, each with its steps from there to the end of the next.
    let mut passed: Vec<(usize, u64)> = Vec::new();
    for start in 0..runs.len() {
        let mut current = start;
        let mut way = loop {
            if let Some(way) = runs[current].way {
                break way;
            }
            let goes_round = passed.len() == runs.len();
            let target = first_target(dfa, runs[current].classes.end - 1).filter(|_| !goes_round);
            let target = target.ok_or(Damage::new(MARKS, "has a state that leads to no sample"))?;
            let next = runs.partition_point(|run| run.classes.end <= target);
            passed.push((current, u64::from(runs[next].classes.end - target)));
            current = next;
        };
        while let Some((run, steps)) = passed.pop() {
            way.steps += steps;
            runs[run].way = Some(way);
        }
    }
    Ok(())
}

impl ClassRun {
    /// The first class, which is the furthest from the sample, and its value. Locating gives up at `most_steps`.
    fn first_class_and_value(&self, most_steps: u64) -> Result<(State, u32), Damage> {
        let way = self.way.expect("the first edges have been followed");
        let steps = way.steps + self.classes.len() as u64 - 1;
        Damage::unless(
            steps < most_steps,
            MARKS,
            "has a state too far from a sample for the rate",
        )?;
        let value = u64::from(way.value).checked_sub(steps);
        let value = value.ok_or(Damage::new(VALUES, "gives a state a value below 0"))?;
        Ok((self.classes.start, value as u32))
    }
}

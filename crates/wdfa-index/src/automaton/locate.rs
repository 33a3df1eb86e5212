//! From states to the values of their samples.
//!
//! A state that is not sampled follows first edges to one that is. Its value is that sample's, less
//! the steps. An open state has no edge, so it takes the first edge of its stand-in.

use multiversion::multiversion;
use wdfa_automaton::{Reach, Span, WheelerDfa};
use wdfa_graph::SampleValue;

use super::samples::Samples;
use super::steps::Automaton;
use crate::error::Error;

/// Of one pattern's states, this many are located before it is asked whether more are needed.
pub(crate) const STATES_PER_TURN: usize = 64;
/// This many states go on in step, so that their cache misses overlap.
const LANES: usize = 128;

/// One state to locate.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'a> {
    pub(crate) automaton: &'a Automaton,
    state: Span,
}

/// A probe on its way to a sampled state.
struct Lane<'a> {
    dfa: &'a WheelerDfa,
    samples: &'a Samples,
    /// The probe's index among all.
    probe: usize,
    /// The state that the lane has come to, by number.
    state: usize,
    /// The state that it comes to next.
    next: Span,
    /// The states that it has come to so far, with the probe's own.
    states_seen: u64,
}

impl<'a> Probe<'a> {
    pub(super) fn state(&self) -> Span {
        self.state
    }

    /// One probe for each state that a pattern has reached.
    pub(crate) fn each_in(automaton: &'a Automaton, reach: &Reach) -> impl Iterator<Item = Self> {
        reach.spans().flat_map(move |span| Self::each(automaton, span))
    }

    /// Probes for about `count` states that are spread evenly over `span`.
    pub(crate) fn spread(
        automaton: &'a Automaton,
        span: Span,
        count: u64,
    ) -> impl Iterator<Item = Self> {
        let states = automaton.dfa().states(span);
        let stride = (states.end - states.start).div_ceil(count).max(1);
        let to_probe = move |state| Self { automaton, state: automaton.dfa().span(state) };
        states.step_by(stride as usize).map(to_probe)
    }

    /// One probe for each state of `span`.
    pub(crate) fn each(automaton: &'a Automaton, span: Span) -> impl Iterator<Item = Self> {
        automaton.dfa().each(span).map(move |state| Self { automaton, state })
    }
}

/// The sample value of each probe's state.
pub(crate) fn values_of(probes: &[Probe<'_>]) -> Result<Vec<SampleValue>, Error> {
    let mut values = vec![SampleValue::default(); probes.len()];
    for (probes, values) in probes.chunks(LANES).zip(values.chunks_mut(LANES)) {
        let mut lanes = Vec::with_capacity(probes.len());
        for (probe, &Probe { automaton, state }) in probes.iter().enumerate() {
            let samples = automaton.samples().ok_or(Error::NoSamples)?;
            let dfa = automaton.dfa();
            dfa.prefetch(state);
            lanes.push(Lane { dfa, samples, probe, state: 0, next: state, states_seen: 0 });
        }
        walk_to_samples(lanes, values).ok_or(Error::DamagedSamples)?;
    }
    Ok(values)
}

/// Where a state with no edge goes on: nowhere, unless it is open.
#[cold]
fn first_target_of_stand_in(dfa: &WheelerDfa, state: Span) -> Span {
    dfa.outgoing(dfa.or_stand_in(state)).next().map_or(Span::EMPTY, |(_, next)| next)
}

/// Fills in the value of each lane's probe. It fails if a lane finds no sample where one must be.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn walk_to_samples<'a>(mut lanes: Vec<Lane<'a>>, values: &mut [SampleValue]) -> Option<()> {
    let mut arrived = Vec::with_capacity(lanes.len());
    while !lanes.is_empty() {
        for lane in &mut lanes {
            let dfa = lane.dfa;
            let most_states = lane.samples.rate().min(dfa.state_count());
            if lane.next.is_empty() || lane.states_seen >= most_states {
                return None;
            }
            lane.state = dfa.states(lane.next).start as usize;
            lane.states_seen += 1;
            lane.samples.prefetch_mark(lane.state);
            lane.next = match dfa.outgoing(lane.next).next() {
                Some((_, next)) => next,
                None => first_target_of_stand_in(dfa, lane.next),
            };
            dfa.prefetch(lane.next);
        }
        let mut index = 0;
        while let Some(lane) = lanes.get(index) {
            lane.dfa.prefetch_more(lane.next);
            if lane.samples.is_sampled(lane.state) {
                arrived.push(lanes.swap_remove(index));
            } else {
                index += 1;
            }
        }
    }
    for Lane { samples, probe, state, states_seen, .. } in arrived {
        let steps = states_seen - 1;
        let value = samples.value_of(state)?.checked_sub(steps)?;
        values[probe] = SampleValue::new(value as u32);
    }
    Some(())
}

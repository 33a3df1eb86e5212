//! The certificate: a walk that gives each state its class, and a look at each pair of neighbours.
//!
//! Several threads can walk at once with no lock. If two reach a new state together, both go on
//! from it. Should they bring different classes, one of them then meets a flaw, since no state can
//! behave as two classes of a minimum DFA.

use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU32, Ordering};

use multiversion::multiversion;
use rayon::prelude::*;
use wdfa_automaton::storage::{huge_defaults, prefetch};
use wdfa_automaton::{Letter, MinDfa, Span, State, WheelerDfa};

use crate::Flaw;
use crate::depth::check_open_states;

/// How many states' cache misses overlap.
const GROUP: usize = 32;
/// A walk with more than twice this many states in a level hands the rest to other threads.
const TASK_ARRIVALS: usize = 1024;
const FOOTHOLD_SPACING: usize = 4096;
const FOOTHOLD_LETTERS: usize = 64;

/// A state of the candidate, and the class that it must have.
#[derive(Clone, Copy)]
struct Arrival {
    span: Span,
    class: State,
}

/// Holds a state's class, once it has been reached.
pub(crate) trait ClassCell: Default + Send + Sync {
    fn get(&self) -> Option<State>;
    fn set(&self, class: State);
}

impl ClassCell for AtomicU16 {
    #[inline]
    fn get(&self) -> Option<State> {
        State::from(self.load(Ordering::Relaxed)).checked_sub(1)
    }

    fn set(&self, class: State) {
        self.store(class as u16 + 1, Ordering::Relaxed);
    }
}

impl ClassCell for AtomicU32 {
    #[inline]
    fn get(&self) -> Option<State> {
        self.load(Ordering::Relaxed).checked_sub(1)
    }

    fn set(&self, class: State) {
        self.store(class + 1, Ordering::Relaxed);
    }
}

/// One walk of a candidate in step with the minimum DFA.
pub(crate) struct Walk<'a, C> {
    dfa: &'a MinDfa,
    candidate: &'a WheelerDfa,
    /// The DFA's letter for each of the candidate's.
    letters: &'a [Option<Letter>],
    /// By state of the candidate.
    classes: Vec<C>,
}

impl<'a, C: ClassCell> Walk<'a, C> {
    pub(crate) fn new(
        dfa: &'a MinDfa,
        candidate: &'a WheelerDfa,
        letters: &'a [Option<Letter>],
    ) -> Self {
        let classes = huge_defaults(candidate.state_count() as usize);
        Self { dfa, candidate, letters, classes }
    }

    /// The class of each state, unless there is a flaw. All threads walk, so which flaw they would meet first
    /// depends on their timing.
    pub(crate) fn classes_if_flawless(self) -> Option<Vec<C>> {
        let mut starts = self.footholds();
        starts.push(self.source());
        // Every foothold is marked before any walk goes on, so that each ends at the next.
        let mut level = Vec::new();
        let has_flaw = AtomicBool::new(visit_level(&self, &starts, &mut level).is_err());
        rayon::scope(|scope| self.walk_and_share(level, scope, &has_flaw));
        let is_flawless = !has_flaw.into_inner() && self.check_classes().is_ok();
        is_flawless.then_some(self.classes)
    }

    /// The flaw nearest to the source, from one thread and with no foothold that could mislead. If there is
    /// none after all, the result is the class of each state.
    pub(crate) fn name_flaw(self) -> Result<Vec<C>, Flaw> {
        let mut level = vec![self.source()];
        let mut next_level = Vec::new();
        while !level.is_empty() {
            visit_level(&self, &level, &mut next_level)?;
            std::mem::swap(&mut level, &mut next_level);
        }
        self.check_classes()?;
        Ok(self.classes)
    }

    fn source(&self) -> Arrival {
        Arrival { span: self.candidate.span(0), class: self.dfa.source() }
    }

    /// Further places to walk from, since one long path is one long chain of cache misses.
    ///
    /// A word that leads to a class, and to only one state from anywhere, tells that state's class.
    /// They need not be trusted: the walk still checks every edge. It does not show them to be
    /// reachable, but an automaton that maps onto one without cycles has none, and there every
    /// state is.
    fn footholds(&self) -> Vec<Arrival> {
        let Self { dfa, candidate, letters, .. } = self;
        let has_same_letters = (0..).zip(*letters).all(|(own, &letter)| letter == Some(own));
        if !dfa.is_acyclic() || !has_same_letters {
            return Vec::new();
        }
        // A word that is longer than the depth may have lost the state of its class.
        let most_letters = candidate
            .depth()
            .map_or(FOOTHOLD_LETTERS, |depth| FOOTHOLD_LETTERS.min(depth.get() as usize));
        let foothold = |first: State| {
            let mut span = candidate.everything();
            let mut steps = (first + 1..).zip(dfa.chain(first)).take(most_letters);
            steps.find_map(|(class, &letter)| {
                span = candidate.follow(span, letter.into());
                (candidate.states(span).count() == 1).then_some(Arrival { span, class })
            })
        };
        let firsts = (0..dfa.state_count() as State).into_par_iter().step_by(FOOTHOLD_SPACING);
        firsts.filter_map(foothold).collect()
    }

    fn walk_and_share<'scope>(
        &'scope self,
        mut level: Vec<Arrival>,
        scope: &rayon::Scope<'scope>,
        has_flaw: &'scope AtomicBool,
    ) {
        let mut next_level = Vec::new();
        while !level.is_empty() && !has_flaw.load(Ordering::Relaxed) {
            if level.len() > 2 * TASK_ARRIVALS {
                // Neighbours lead to neighbours, so a share of them keeps to few cache lines.
                level.sort_unstable_by_key(|arrival| arrival.span.order());
            }
            while level.len() > 2 * TASK_ARRIVALS {
                let share = level.split_off(level.len() - TASK_ARRIVALS);
                scope.spawn(move |scope| self.walk_and_share(share, scope, has_flaw));
            }
            if visit_level(self, &level, &mut next_level).is_err() {
                has_flaw.store(true, Ordering::Relaxed);
            }
            std::mem::swap(&mut level, &mut next_level);
        }
    }

    /// Checks that a state accepts and goes on as its class does, and notes where its edges arrive.
    #[inline(always)]
    fn compare(&self, state: u64, arrival: Arrival, onward: &mut Vec<Arrival>) -> Result<(), Flaw> {
        let Self { dfa, candidate, letters, .. } = self;
        let accepts = candidate.is_accepting(state);
        if accepts != dfa.is_accepting(arrival.class) {
            return Err(Flaw::Acceptance { state, accepts });
        }
        let missing = |letter| Err(Flaw::MissingEdge { state, label: dfa.alphabet().name(letter) });
        let mut expected = dfa.edges(arrival.class);
        let may_be_open = candidate.depth().is_some();
        if may_be_open && candidate.stand_ins(arrival.span).len() > 0 {
            // The stand-in answers for the edges of an open state, which must have none.
            expected.by_ref().for_each(drop);
        }
        for (own, span) in candidate.outgoing(arrival.span) {
            match (expected.next(), letters[own as usize]) {
                (Some(edge), Some(letter)) if edge.letter == letter => {
                    onward.push(Arrival { span, class: edge.target });
                }
                (Some(edge), Some(letter)) if edge.letter < letter => return missing(edge.letter),
                _ => return Err(Flaw::ExtraEdge { state, label: candidate.alphabet().name(own) }),
            }
        }
        expected.next().map_or(Ok(()), |edge| missing(edge.letter))
    }

    /// The checks that need the class of every state, and so come after the walk.
    fn check_classes(&self) -> Result<(), Flaw> {
        self.check_minimality()?;
        let class_of = |state: u64| self.classes[state as usize].get().expect("all were reached");
        check_open_states(self.dfa, self.candidate, class_of)
    }

    /// Was every state reached, and do neighbours with one letter differ?
    fn check_minimality(&self) -> Result<(), Flaw> {
        if let Some(state) = self.classes.iter().position(|class| class.get().is_none()) {
            return Err(Flaw::Unreachable(state as u64));
        }
        for letter in 0..self.letters.len() as Letter {
            let first = self.candidate.first_state_of(letter);
            let end = self.candidate.first_state_of(letter + 1);
            let mut neighbours = self.classes[first as usize..end as usize].windows(2);
            if let Some(offset) = neighbours.position(|pair| pair[0].get() == pair[1].get()) {
                return Err(Flaw::Mergeable(first + offset as u64));
            }
        }
        Ok(())
    }
}

/// Replaces `next_level` by where the edges of the new states in `level` arrive.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn visit_level<C: ClassCell>(
    walk: &Walk<'_, C>,
    level: &[Arrival],
    next_level: &mut Vec<Arrival>,
) -> Result<(), Flaw> {
    next_level.clear();
    let mut states = [0; GROUP];
    let mut ahead = level.iter().skip(GROUP);
    for group in level.chunks(GROUP) {
        ahead.by_ref().take(GROUP).for_each(|arrival| walk.candidate.prefetch(arrival.span));
        for (state, arrival) in states.iter_mut().zip(group) {
            *state = walk.candidate.states(arrival.span).start;
            prefetch(&walk.classes, *state as usize);
            walk.dfa.prefetch(arrival.class);
            // Following an edge reads the masks of the state's line, which the walk has long since pushed out of the cache.
            walk.candidate.prefetch_more(arrival.span);
        }
        for (&state, &arrival) in states.iter().zip(group) {
            let cell = &walk.classes[state as usize];
            match cell.get() {
                Some(known) if known == arrival.class => {}
                Some(_) => return Err(Flaw::MixedClasses(state)),
                None => {
                    cell.set(arrival.class);
                    walk.compare(state, arrival, next_level)?;
                }
            }
        }
    }
    Ok(())
}

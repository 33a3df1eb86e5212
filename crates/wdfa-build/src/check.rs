//! Deciding whether a language is Wheeler, with the answer of the checker or of the engine,
//! whichever comes first.

use std::ops::ControlFlow;

use wdfa_automaton::{Dfa, LimitError, Limits, MinDfa, State};
use wdfa_check::{Conflict, Sorting, Witness};
use wdfa_min::{MinWheeler, Phase};

use crate::alarm::AlarmPolicy;
use crate::decision::{Decision, PAIRS_PER_SLICE};
use crate::error::Error;
use crate::front_end;
use crate::language::Language;
use crate::numbering::Numbering;
use crate::progress::{Progress, Reporter, Step, Tracker};
use crate::supervisor::Supervisor;

/// For a DFA with up to this many edges the checker runs before the engine, since ranking its
/// intervals takes only a moment.
const SMALL_EDGES: u64 = 1 << 18;

/// Asks whether one [`Language`] is Wheeler, or whether its DFA itself is, without building an
/// index.
///
/// ```
/// use wdfa_build::{Check, Source};
///
/// let languages = Source::regex("(aa)*").read()?;
/// let answer = Check::new(&languages.all()[0]).language()?;
/// let witness = answer.witness.expect("counting modulo 2 is not Wheeler");
/// assert_eq!(answer.dfa.alphabet().spell(witness.cycle()), "aa");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Check<'a> {
    language: &'a Language,
    limits: Limits,
    wants_width: bool,
    tracker: Tracker<'a>,
}

/// Whether a language is Wheeler.
#[derive(Debug)]
#[non_exhaustive]
pub struct LanguageAnswer {
    /// The language's minimum DFA.
    pub dfa: MinDfa,
    /// Proof that the language is not Wheeler, or `None` if it is Wheeler.
    pub witness: Option<Witness>,
    /// The co-lexicographic width of the minimum DFA, if that was asked for or cost nothing more.
    pub width: Option<u64>,
}

/// Whether a DFA is itself Wheeler.
#[derive(Debug)]
#[non_exhaustive]
pub struct AutomatonAnswer {
    /// The DFA without its unreachable and dead states.
    pub dfa: Dfa,
    /// The order of the states of `dfa`, or a conflict among them.
    pub sorting: Sorting,
    /// The states of the automaton as it was read, useful or not.
    pub input_state_count: u64,
    /// For each state of `dfa`, its number in the automaton as it was read.
    input_states: Vec<State>,
    /// The file's name for each state, by its number as read. Empty if the names are the numbers.
    names: Vec<String>,
}

impl AutomatonAnswer {
    /// The input's name for a state of [`dfa`](Self::dfa): its number, or in DOT its identifier.
    ///
    /// # Panics
    /// If there is no such state.
    pub fn name_of(&self, state: State) -> String {
        // Trimming an empty language leaves one state, which matches no state of the input.
        let as_read =
            if self.input_states.is_empty() { 0 } else { self.input_states[state as usize] };
        self.names.get(as_read as usize).cloned().unwrap_or_else(|| as_read.to_string())
    }

    /// The conflict that rules out every order, or `None` if the DFA is Wheeler.
    pub fn conflict(&self) -> Option<Conflict> {
        match self.sorting {
            Sorting::Sorted(_) => None,
            Sorting::Impossible(conflict) => Some(conflict),
        }
    }
}

impl<'a> Check<'a> {
    /// A check with no limits.
    pub fn new(language: &'a Language) -> Self {
        let mut tracker = Tracker::default();
        tracker.contig_count = 1;
        Self { language, limits: Limits::new(), wants_width: false, tracker }
    }

    /// Sets the limits. The limit on states bounds the sets of the subset construction, the
    /// engine's states and the checker's pairs.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Works out the width even where the verdict does not need the intervals.
    pub fn width(self, wants_width: bool) -> Self {
        Self { wants_width, ..self }
    }

    /// Calls `listener` at each step, and now and then within the long ones.
    pub fn on_progress(mut self, listener: impl Fn(Progress<'_>) + Send + Sync + 'a) -> Self {
        self.tracker.listener = Some(Box::new(listener));
        self
    }

    /// Tells whether the language is Wheeler.
    ///
    /// # Errors
    /// As [`Language::to_dfa`], and [`Error::Undecided`] if neither method ends within the limits.
    pub fn language(self) -> Result<LanguageAnswer, Error> {
        let mut reporter = self.tracker.reporter(self.language.name(), 0..1);
        let minimum = front_end::minimize(self.language, &self.limits, &mut |step, sets| {
            reporter.follow(step, sets)
        });
        let dfa = minimum.map_err(|halt| self.language.error_from(halt))?.dfa;

        let mut decision = Decision::new(&dfa);
        let mut width = None;
        if dfa.edge_count() <= SMALL_EDGES || self.wants_width {
            reporter.enter(Step::Check);
            decision.start(&dfa, &self.limits);
            if let Decision::Running(checker) = &decision {
                width = Some(checker.width());
            }
            // A search that is linear in the DFA is cheap enough to try before the engine.
            let cheap_pairs = PAIRS_PER_SLICE + dfa.edge_count();
            decision.run_while(&reporter, |visited| visited < cheap_pairs);
        }
        let witness = self.decide(&dfa, decision, &mut reporter).map_err(undecided)?;
        // The width is given only where it does not depend on which method was first.
        if width.is_none() && (self.wants_width || witness.is_some()) {
            reporter.enter(Step::Check);
            width = match wdfa_check::width(&dfa, &self.limits) {
                Err(reason) if self.wants_width => return Err(undecided(reason)),
                other => other.ok(),
            };
        }
        Ok(LanguageAnswer { dfa, witness, width })
    }

    /// Tells whether the input is itself a Wheeler DFA, in some order of its useful states.
    ///
    /// # Errors
    /// As [`Language::to_nfa`], [`Error::NotDeterministic`], and [`Error::Undecided`] if memory is short.
    pub fn automaton(self) -> Result<AutomatonAnswer, Error> {
        let mut reporter = self.tracker.reporter(self.language.name(), 0..1);
        reporter.enter(Step::Automaton);
        let nfa = self.language.to_nfa()?;
        let numbering = Numbering::new(nfa.state_count(), self.language.is_mirrored(&nfa));
        let input_state_count = nfa.state_count();
        let useful = nfa.useful_states().into_iter().flatten();
        let input_states = useful.map(|state| numbering.as_read(state)).collect();
        let nfa = nfa.trim();
        if !nfa.is_deterministic() {
            return Err(Error::NotDeterministic);
        }
        let dfa = nfa.determinize(&self.limits).map_err(undecided)?;
        reporter.enter(Step::Check);
        let sorting = wdfa_check::sort(&dfa, &self.limits).map_err(undecided)?;
        let names = self.language.state_names.clone();
        Ok(AutomatonAnswer { dfa, sorting, input_state_count, input_states, names })
    }

    /// Takes `decision` to its end, and returns the witness if the language is not Wheeler.
    fn decide<'b>(
        &self,
        dfa: &'b MinDfa,
        mut decision: Decision<'b>,
        reporter: &mut Reporter<'_>,
    ) -> Result<Option<Witness>, LimitError> {
        if !matches!(decision, Decision::Wheeler | Decision::NotWheeler(_)) {
            decision = self.race(dfa, decision, reporter);
        }
        // If the engine has met a limit, the checker goes on alone.
        reporter.enter(Step::Check);
        decision.start(dfa, &self.limits);
        decision.run_while(reporter, |_| true);
        match decision {
            Decision::NotWheeler(witness) => Ok(Some(witness)),
            Decision::Stopped(reason) => Err(reason),
            Decision::Wheeler => Ok(None),
            Decision::NotStarted | Decision::NotNeeded | Decision::Running(_) => {
                unreachable!("the work goes on until it ends")
            }
        }
    }

    /// Runs the engine beside the checker, until one of them knows or the engine meets a limit.
    fn race<'b>(
        &self,
        dfa: &'b MinDfa,
        decision: Decision<'b>,
        reporter: &mut Reporter<'_>,
    ) -> Decision<'b> {
        let alarm_policy = AlarmPolicy::new(&[], None);
        let mut supervisor = Supervisor::new(dfa, self.limits.clone(), alarm_policy, reporter);
        supervisor.decision = decision;
        let engine = MinWheeler::new(dfa).limits(self.limits.clone()).explain_stops(false);
        let observe = |progress: wdfa_min::Progress| {
            // Reaching the encoding proves that a Wheeler DFA exists, so the run can stop there.
            if progress.phase == Phase::Encode {
                supervisor.decision = Decision::Wheeler;
            }
            supervisor.observe(progress)?;
            match supervisor.decision {
                Decision::Wheeler => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        };
        let has_finished = engine.on_progress(observe).run().is_ok();
        if has_finished { Decision::Wheeler } else { supervisor.decision }
    }
}

/// The error for a limit that came before the answer.
fn undecided(reason: LimitError) -> Error {
    match Error::unless_cancelled(reason) {
        Ok(limit) => Error::Undecided(limit),
        Err(cancelled) => cancelled,
    }
}

impl std::fmt::Debug for Check<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Check").field("limits", &self.limits).finish_non_exhaustive()
    }
}

//! From a language to its DFA or its minimum DFA.

use wdfa_automaton::{Dfa, Limits, MinDfa, Nfa, Positions};
use wdfa_pangenome::Pangenome;

use crate::error::{Error, LimitReached, Stop};
use crate::halt::{Explosion, Halt};
use crate::language::Language;
use crate::minimum::Minimum;
use crate::progress::Step;
use crate::report::{DEFAULT_SPOT_COUNT, InputSize};
use crate::{portions, spots};

impl Language {
    /// Makes a trimmed DFA for the language.
    ///
    /// # Errors
    /// As [`Language::to_nfa`], and [`Error::Limit`] or [`Error::Cancelled`] if the subset
    /// construction is stopped.
    pub fn to_dfa(&self, limits: &Limits) -> Result<Dfa, Error> {
        determinize(self, self.to_nfa()?, limits, |_| {}).map_err(|halt| self.error_from(halt))
    }

    /// Makes a trimmed DFA that reads the language backwards.
    ///
    /// # Errors
    /// As [`Language::to_dfa`].
    pub fn to_backward_dfa(&self, limits: &Limits) -> Result<Dfa, Error> {
        let backwards = self.to_nfa()?.reverse();
        determinize(self, backwards, limits, |_| {}).map_err(|halt| self.error_from(halt))
    }

    /// Makes the language's minimum DFA. For a contig this is much quicker than minimising
    /// [`Language::to_dfa`].
    ///
    /// ```
    /// use wdfa_build::{Limits, Source};
    ///
    /// let languages = Source::regex("cat|bat").read()?;
    /// assert_eq!(languages.all()[0].to_minimum_dfa(&Limits::new())?.state_count(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Language::to_dfa`].
    pub fn to_minimum_dfa(&self, limits: &Limits) -> Result<MinDfa, Error> {
        Ok(self.to_minimum(limits)?.dfa)
    }

    /// As [`Language::to_minimum_dfa`], with the positions of the states.
    pub(crate) fn to_minimum(&self, limits: &Limits) -> Result<Minimum, Error> {
        minimize(self, limits, &mut |_, _| {}).map_err(|halt| self.error_from(halt))
    }

    /// Turns a halt into the public error, with the worst hot spots if a limit was met.
    pub(crate) fn error_from(&self, halt: Halt) -> Error {
        let Explosion { reason, evidence, .. } = match halt {
            Halt::Limit(explosion) => *explosion,
            Halt::Failed(error) => return error,
        };
        let reason = match Error::unless_cancelled(reason) {
            Ok(limit) => limit,
            Err(cancelled) => return cancelled,
        };
        let mut report = self.empty_report();
        report.hot_spots = match spots::worst(self, &evidence, DEFAULT_SPOT_COUNT) {
            Ok(hot_spots) => hot_spots,
            Err(error) => return error,
        };
        let stop = Stop {
            reason,
            step: Step::Determinize,
            min_dfa_states: None,
            fitting_depth: None,
            joined_with: 0,
            report,
        };
        Error::Limit(LimitReached { stops: vec![stop], finished: Vec::new() })
    }
}

/// Makes the minimum DFA of `language`. `report` is called at each step, and now and then with the
/// number of sets that the subset construction has made.
pub(crate) fn minimize(
    language: &Language,
    limits: &Limits,
    report: &mut dyn FnMut(Step, u64),
) -> Result<Minimum, Halt> {
    report(Step::Automaton, 0);
    if let Some(pangenome) = language.pangenome() {
        return portions::minimize(pangenome, &language.orientation, limits, report);
    }
    let nfa = match language.graph() {
        Some(graph) if language.orientation.reverse => {
            language.orientation.order_letters(graph.to_backward_nfa())?
        }
        _ => language.to_nfa()?,
    };
    let input = InputSize::of(&nfa);
    report(Step::Determinize, 0);
    let dfa = determinize(language, nfa, limits, |sets| report(Step::Determinize, sets))?;
    report(Step::Minimize, 0);
    let dfa = dfa.minimize();
    let positions = Positions::identity(dfa.state_count());
    Ok(Minimum { dfa, positions, cuts: Vec::new(), input })
}

/// Determinises a whole language's automaton, or its reverse.
fn determinize(
    language: &Language,
    nfa: Nfa,
    limits: &Limits,
    report: impl FnMut(u64),
) -> Result<Dfa, Halt> {
    let is_mirrored = language.is_mirrored(&nfa);
    let bases = language.pangenome().map_or(0, Pangenome::base_count);
    let result = nfa.determinize_and_report(limits, report);
    result.map_err(|overgrowth| Halt::overgrown(overgrowth, is_mirrored, 0..bases as u32, bases))
}

//! Between two runs with `--prune`: gives the pruner the room, and an engine for its trials.

use wdfa_automaton::{LimitError, Limits, MinDfa};
use wdfa_min::{MinWheeler, Progress, Stopped};
use wdfa_pangenome::{Alarm, Pangenome, Pruner, Trigger};

use crate::args::MinArgs;
use crate::language;

/// What a state takes, with its share of the pending edges, when a hot spot grows fastest.
const BYTES_PER_STATE: u64 = 10;

pub struct Pruning<'a> {
    args: &'a MinArgs,
    pruner: Pruner,
    alarm: Alarm,
    max_states: u64,
}

impl<'a> Pruning<'a> {
    pub fn new(args: &'a MinArgs, limits: &Limits) -> Self {
        let by_memory = limits.max_memory().map(|bytes| bytes / BYTES_PER_STATE);
        Self {
            args,
            // The default limit is a safety net, not a size that anyone asked for.
            pruner: Pruner::new(args.limits.max_states.or(args.limits.max_memory).is_some()),
            alarm: Alarm::new(),
            max_states: limits.max_states().into_iter().chain(by_memory).min().unwrap_or(1 << 32),
        }
    }

    pub fn alarm(&self) -> Alarm {
        self.alarm
    }

    /// Prepares the next run, and tells whether there is hope for it.
    pub fn respond(
        &mut self,
        pangenome: &mut Pangenome,
        dfa: &MinDfa,
        stopped: &Stopped,
        latest: Option<Progress>,
    ) -> bool {
        let (states, pending) =
            latest.map_or((0, 0), |progress| (progress.states, progress.pending));
        let trigger =
            if stopped.reason() == LimitError::Cancelled { Trigger::Alarm } else { Trigger::Limit };
        if let LimitError::Memory(_) = stopped.reason() {
            self.max_states = self.max_states.min(states);
        }
        let spots = pangenome.hot_spots(dfa, stopped.copies());
        let measure = |model: &Pangenome, budget: u64| {
            let nfa = language::orient(model.to_nfa(), &self.args.input).ok()?;
            let dfa = nfa
                .determinize(&Limits::new().with_max_states(budget + (1 << 16)))
                .ok()?
                .minimize();
            let limits = Limits::new().with_max_states(dfa.state_count() + budget);
            Some(
                MinWheeler::new(&dfa).limits(limits).run().ok()?.automaton().state_count()
                    - dfa.state_count(),
            )
        };
        let room = self.max_states.saturating_sub(dfa.state_count());
        let has_dropped = self.pruner.prune(pangenome, &spots, trigger, room, measure);
        if trigger == Trigger::Alarm && !has_dropped {
            self.alarm = Alarm::relaxed(pending);
        }
        has_dropped || trigger == Trigger::Alarm
    }
}

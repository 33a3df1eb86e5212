//! When an index gets its screens.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use wdfa_graph::Base;

use super::screening::Screening;
use super::table::{self, Screen};
use crate::automaton::Automaton;

/// An automaton with up to this many states is small.
const MAX_SMALL_STATES: u64 = 1 << 20;

/// Automata of like size, which share a screen.
struct Tier {
    are_small: bool,
    /// With fewer automata than this, searching them all is cheap.
    min_automata: usize,
    trigger: &'static [Base],
}

/// Small automata come in thousands, so nearly every pattern must have a k-mer: the trigger is A.
/// Large ones are few and have most of the bases, so their k-mers must be sparse: it is AG.
const TIERS: [Tier; 2] = [
    Tier { are_small: true, min_automata: 16, trigger: &[Base::A] },
    Tier { are_small: false, min_automata: 4, trigger: &[Base::A, Base::G] },
];

/// The screens of an index.
#[derive(Debug)]
pub(crate) struct Screens {
    planned: Vec<Planned>,
    patterns_searched: AtomicU64,
}

/// A screen that is built once it pays.
#[derive(Debug)]
struct Planned {
    /// The automata to cover, by their numbers in the index.
    automata: Vec<usize>,
    trigger: &'static [Base],
    /// After this many patterns, the screen would have cost less than searching every automaton did.
    patterns_before: u64,
    /// Whether a thread has begun to build the screen.
    is_claimed: AtomicBool,
    screen: OnceLock<Screen>,
}

impl Screens {
    pub(crate) fn new(automata: &[Arc<Automaton>]) -> Self {
        let states = |&number: &usize| automata[number].dfa().state_count();
        let plan = |tier: &Tier| {
            let belongs = |number: &usize| {
                let automaton = &automata[*number];
                automaton.dfa().alphabet().is_dna()
                    && automaton.direction() == automata[0].direction()
                    && (states(number) <= MAX_SMALL_STATES) == tier.are_small
            };
            let members: Vec<usize> = (0..automata.len()).filter(belongs).collect();
            (tier.min_automata..table::MAX_AUTOMATA).contains(&members.len()).then(|| {
                let mean_states = members.iter().map(states).sum::<u64>() / members.len() as u64;
                // Listing an automaton's k-mers costs about a search for each place of the trigger.
                let mean_triggers = mean_states >> (2 * tier.trigger.len());
                Planned {
                    automata: members,
                    trigger: tier.trigger,
                    patterns_before: mean_triggers,
                    is_claimed: AtomicBool::new(false),
                    screen: OnceLock::new(),
                }
            })
        };
        Self { planned: TIERS.iter().filter_map(plan).collect(), patterns_searched: 0.into() }
    }

    /// Builds each screen that this many more patterns would pay for.
    pub(crate) fn prepare_for(&self, automata: &[Arc<Automaton>], patterns: u64) {
        let expected = self.patterns_searched.load(Ordering::Relaxed).saturating_add(patterns);
        for planned in self.planned.iter().filter(|planned| expected > planned.patterns_before) {
            // One caller builds the screen. The others go on without, since a rayon thread that waited could
            // be holding a part of the building.
            if !planned.is_claimed.swap(true, Ordering::Relaxed) {
                planned
                    .screen
                    .get_or_init(|| Screen::new(automata, &planned.automata, planned.trigger));
            }
        }
    }

    /// The screens that there are by now.
    pub(crate) fn built(&self) -> impl Iterator<Item = &Screen> {
        self.planned.iter().filter_map(|planned| planned.screen.get())
    }

    /// What to search this many more patterns with.
    pub(crate) fn for_patterns(
        &self,
        automata: &[Arc<Automaton>],
        patterns: usize,
    ) -> Screening<'_> {
        self.patterns_searched.fetch_add(patterns as u64, Ordering::Relaxed);
        self.prepare_for(automata, 0);
        let screens: Vec<&Screen> = self.built().collect();
        let mut is_covered = vec![false; automata.len()];
        for &automaton in screens.iter().flat_map(|screen| screen.automata()) {
            is_covered[automaton] = true;
        }
        let others = (0..automata.len()).filter(|&automaton| !is_covered[automaton]).collect();
        Screening { screens, others }
    }
}

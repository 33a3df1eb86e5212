//! Which of many DNA contigs may hold a pattern.
//!
//! A [`Screen`] lists each contig's *k-mers*: its strings of one length that the automaton starts
//! reading with a *trigger*. One k-mer of a pattern then names the few contigs worth searching.
//! It is made from the automata alone, so it knows every combination of variants, and serves any
//! file. That takes time, which is spent only once enough patterns have been searched without it.

mod kmers;
mod table;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

pub(crate) use table::{Bounds, Screen};

use crate::Contig;
use crate::bases::Base;

/// A contig with up to this many states is small.
const MAX_SMALL_STATES: u64 = 1 << 20;

/// Contigs of like size, which share a screen.
struct Tier {
    are_small: bool,
    /// With fewer contigs than this, searching them all is cheap.
    min_contigs: usize,
    trigger: &'static [Base],
}

/// Small contigs come in thousands, so nearly every pattern must have a k-mer: the trigger is A.
/// Large ones are few and have most of the bases, so their k-mers must be sparse: it is AG.
const TIERS: [Tier; 2] = [
    Tier { are_small: true, min_contigs: 16, trigger: &[0] },
    Tier { are_small: false, min_contigs: 4, trigger: &[0, 2] },
];

/// The screens of an index.
#[derive(Debug)]
pub(crate) struct Screens {
    planned: Vec<Planned>,
    patterns_searched: AtomicU64,
}

#[derive(Debug)]
struct Planned {
    contigs: Vec<usize>,
    trigger: &'static [Base],
    /// After this many patterns, the screen would have cost less than searching every contig did.
    patterns_before: u64,
    is_claimed: AtomicBool,
    screen: OnceLock<Screen>,
}

/// The screens that there are by now.
pub(crate) struct Screening<'a> {
    pub(crate) screens: Vec<&'a Screen>,
    /// The contigs that none of them covers.
    pub(crate) others: Vec<usize>,
}

impl Screens {
    pub(crate) fn new(contigs: &[Contig]) -> Self {
        let is_reversed = |contig: &Contig| contig.automaton().is_reversed();
        let states = |&number: &usize| contigs[number].automaton().state_count();
        let plan = |tier: &Tier| {
            let belongs = |number: &usize| {
                let contig = &contigs[*number];
                contig.automaton().alphabet().is_dna()
                    && is_reversed(contig) == is_reversed(&contigs[0])
                    && (states(number) <= MAX_SMALL_STATES) == tier.are_small
            };
            let members: Vec<usize> = (0..contigs.len()).filter(belongs).collect();
            (tier.min_contigs..table::MAX_CONTIGS).contains(&members.len()).then(|| {
                let mean_states = members.iter().map(states).sum::<u64>() / members.len() as u64;
                Planned {
                    contigs: members,
                    trigger: tier.trigger,
                    patterns_before: mean_states >> (2 * tier.trigger.len()),
                    is_claimed: AtomicBool::new(false),
                    screen: OnceLock::new(),
                }
            })
        };
        Self { planned: TIERS.iter().filter_map(plan).collect(), patterns_searched: 0.into() }
    }

    /// Builds each screen that this many more patterns would pay for.
    pub(crate) fn prepare_for(&self, contigs: &[Contig], patterns: u64) {
        let expected = self.patterns_searched.load(Ordering::Relaxed).saturating_add(patterns);
        for planned in self.planned.iter().filter(|planned| expected > planned.patterns_before) {
            // One caller builds it. The others go on without, since a rayon thread that waited could
            // be holding a part of the building.
            if !planned.is_claimed.swap(true, Ordering::Relaxed) {
                planned
                    .screen
                    .get_or_init(|| Screen::new(contigs, &planned.contigs, planned.trigger));
            }
        }
    }

    /// What to search this many more patterns with.
    pub(crate) fn for_patterns(&self, contigs: &[Contig], patterns: usize) -> Screening<'_> {
        self.patterns_searched.fetch_add(patterns as u64, Ordering::Relaxed);
        self.prepare_for(contigs, 0);
        let screens: Vec<&Screen> =
            self.planned.iter().filter_map(|planned| planned.screen.get()).collect();
        let mut is_covered = vec![false; contigs.len()];
        for &contig in screens.iter().flat_map(|screen| screen.contigs()) {
            is_covered[contig] = true;
        }
        let others = (0..contigs.len()).filter(|&contig| !is_covered[contig]).collect();
        Screening { screens, others }
    }
}

//! The minimum DFA of a union of finite languages, from the minimum DFA of each.
//!
//! Long languages share little: a few letters at their starts and at their ends. So the work is on those
//! alone, and the rest of each DFA is copied.
//!
//! 1. [`register`] merges the *tails*: the states from which two DFAs read the same words.
//! 2. [`heads`] runs the subset construction from the sources, for as long as a set has states that
//!    differ. Those sets are the *heads*, and they are merged in the same way.
//! 3. [`layout`] numbers the states that are left, and copies them into one DFA.

mod heads;
mod layout;
mod register;

use register::Register;

use crate::{LimitError, Limits, MinDfa, State};

/// The minimum DFA of a union of finite languages, and what its states stand for.
///
/// ```
/// use wdfa_automaton::{Limits, Union, formats};
///
/// let limits = Limits::new();
/// let cat = formats::regex("cat|[abct]{5}")?.determinize(&limits)?.minimize();
/// let bat = formats::regex("bat|[abct]{5}")?.determinize(&limits)?.minimize();
/// let both = formats::regex("cat|bat|[abct]{5}")?.determinize(&limits)?.minimize();
/// assert_eq!(Union::of(vec![cat, bat], &limits)?.dfa.state_count(), both.state_count());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Union {
    /// The minimum DFA of the union.
    pub dfa: MinDfa,
    /// If a string leads to a state in one of the DFAs, a run here pairs that with the state that it leads
    /// to in the union. A few further pairs may be listed, of states that read the same words.
    pub runs: Vec<StateRun>,
}

/// Consecutive states of a [`Union`] that stand for as many consecutive states of one of its DFAs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateRun {
    /// The DFA's place among those of the union, from 0.
    pub member: u32,
    /// The first of the states, as that DFA numbers them.
    pub in_member: State,
    /// The first of the states, as the union numbers them.
    pub in_union: State,
    /// The number of states.
    pub len: u32,
}

impl Union {
    /// Whether there is a member, and all are finite and have the same alphabet and direction.
    pub fn is_possible(members: &[MinDfa]) -> bool {
        let Some(first) = members.first() else { return false };
        let is_like_first = |dfa: &MinDfa| {
            dfa.alphabet() == first.alphabet() && dfa.is_reversed() == first.is_reversed()
        };
        members.iter().all(|dfa| dfa.is_acyclic() && is_like_first(dfa))
    }

    /// Unites `members`. The time is linear in their sizes, and in the sets of their states that share a
    /// prefix. Those sets are few, unless two languages start with a long stretch alike.
    ///
    /// # Errors
    /// If the work passes one of the `limits`, or the result would have more than
    /// [`MAX_STATES`](crate::MAX_STATES).
    ///
    /// # Panics
    /// Unless the union [is possible](Union::is_possible).
    pub fn of(members: Vec<MinDfa>, limits: &Limits) -> Result<Self, LimitError> {
        assert!(
            Self::is_possible(&members),
            "the members are finite, and have one alphabet and direction"
        );
        let mut register = Register::new(members);
        // The members are held until they have been copied, so they count twice.
        let held_bytes = 2 * register.heap_bytes();
        limits.check_estimate(0, held_bytes)?;
        register.merge_tails();
        let heads = heads::add(&mut register, limits, held_bytes)?;
        layout::lay_out(&register, &heads)
    }
}

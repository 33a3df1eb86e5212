//! Items that stay only because they were released.

use std::collections::BTreeSet;

use crate::automaton::{Probe, STATES_PER_TURN, values_of};
use crate::contig::Contig;
use crate::error::Error;
use crate::matches::Matches;

impl Contig {
    /// Up to `max_hits` distinct hits, in increasing order. Each state costs up to a sample rate of
    /// steps.
    ///
    /// With coordinates, a hit is the pattern's start on the contig, from 1. That is exact on the
    /// reference and across substitutions. Near an indel it may be off by that indel's length, since
    /// only the pattern's letters can tell; [`Search::locate`](crate::Search::locate) has them, and
    /// is exact. Without coordinates, a hit is the state of the minimum DFA that the pattern leads to.
    ///
    /// # Errors
    /// If there are no locate samples, or they are damaged, or `matches` are not
    /// [whole](Matches::is_whole).
    #[deprecated(note = "use `Search::locate`, whose places are exact")]
    pub fn locate(&self, matches: Matches, max_hits: usize) -> Result<Vec<u64>, Error> {
        let samples = self.automaton.samples().ok_or(Error::NoSamples)?;
        if !matches.is_whole() {
            return Err(Error::PartialMatches);
        }
        let direction = self.automaton.direction();
        let mut probes = Probe::each(&self.automaton, matches.span());
        let mut hits = BTreeSet::new();
        loop {
            let wanted = STATES_PER_TURN.min(max_hits - hits.len());
            let turn: Vec<Probe<'_>> = probes.by_ref().take(wanted).collect();
            if turn.is_empty() {
                return Ok(hits.into_iter().collect());
            }
            for value in values_of(&turn)? {
                hits.insert(samples.estimate_place(value, matches.pattern_len(), direction));
            }
        }
    }
}

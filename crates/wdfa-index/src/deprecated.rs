//! Items that stay only because they were released.

use std::collections::BTreeSet;

use wdfa_graph::{Direction, SampleValue};

use crate::automaton::{ContigValue, Probe, STATES_PER_TURN, Samples, values_by_contig, values_of};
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
        let mut probes = Probe::each(&self.automaton, matches.span());
        let mut hits = BTreeSet::new();
        loop {
            let wanted = STATES_PER_TURN.min(max_hits.saturating_sub(hits.len()));
            let turn: Vec<Probe<'_>> = probes.by_ref().take(wanted).collect();
            if turn.is_empty() {
                return Ok(hits.into_iter().take(max_hits).collect());
            }
            for ContigValue { contig, value } in values_by_contig(&turn, &values_of(&turn)?)? {
                if contig == self.number() {
                    hits.extend(self.estimate_place(samples, value, matches.pattern_len())?);
                }
            }
        }
    }

    /// The start of a pattern whose state has `value` in this contig, as far as that alone can tell.
    fn estimate_place(
        &self,
        samples: &Samples,
        value: SampleValue,
        pattern_len: u64,
    ) -> Result<Option<u64>, Error> {
        let direction = self.automaton.direction();
        if !self.is_joined() {
            return Ok(Some(samples.estimate_place(value, pattern_len, direction)));
        }
        // The values of a joined contig are its classes, which only its graph can place.
        let graph = self.graph()?;
        let last_read =
            graph.positions_of(value).find_map(|position| graph.layout().on_contig(position));
        Ok(last_read.map(|base| match direction {
            Direction::Forward => base.saturating_sub(pattern_len) + 1,
            Direction::Backward => base,
        }))
    }
}

//! Storing a reference with its edits in a record.

use std::ops::Range;

use rayon::prelude::*;
use wdfa_automaton::packed::PackedText;
use wdfa_automaton::storage::share;
use wdfa_automaton::{MinDfa, Positions, Record, State};

use super::edits::{Edits, StoredEdit};
use super::text::{Draft, UnknownRun};
use super::view::{Direction, View};
use super::{Extent, REFERENCE_HEAD, leads, pairing};
use crate::bases::{N, base_or};

/// Takes the edits of a reference one by one. For `wdfa-build`; it may change.
#[doc(hidden)]
pub struct ReferenceWriter {
    extent: Extent,
    text: Draft,
    edits: Vec<StoredEdit>,
}

/// A place that every word passes in one class, and that no edit touches. It may change.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Cut {
    pub class: State,
    /// Of the reference, in the automaton's direction.
    pub bases_read: u32,
}

#[doc(hidden)]
impl ReferenceWriter {
    /// The common letters of `reference` are A, C, G and T, and its only rare one is N.
    pub fn new(reference: &PackedText, first_base: u64, contig_len: u64) -> Self {
        let bases = reference.len() as u32;
        let runs = reference.rare_runs().iter();
        let unknown = runs.map(|run| UnknownRun { start: run.start as u32, end: run.end as u32 });
        let text = Draft {
            len: bases,
            words: reference.words().to_vec(),
            unknown: unknown.collect(),
            ..Draft::default()
        };
        Self { extent: Extent { first_base, bases, contig_len }, text, edits: Vec::new() }
    }

    /// Edits must come in the order of their starts.
    pub fn add_edit(&mut self, Range { start, end }: Range<u32>, replacement: &[u8]) {
        if let ([base], 1) = (replacement, end - start) {
            self.text.snp_letters.push(start);
            self.text.snp_bases.push(base_or(*base, N));
            return;
        }
        self.edits.push(StoredEdit { start, end, first_letter: self.text.len });
        replacement.iter().for_each(|&base| self.text.push(base_or(base, N)));
    }

    /// `dfa` is the minimum DFA of the reference with these edits, and `positions` are what its
    /// locate samples hold. The `cuts` divide the work between threads, and the first is the start.
    pub fn attach(self, dfa: &MinDfa, positions: &Positions, cuts: &[Cut], record: &mut Record) {
        let Extent { first_base, bases, contig_len } = self.extent;
        let text = self.text.finish();
        let edits = Edits::new(self.edits, self.extent, text.len());
        let direction = Direction::of(dfa.is_reversed());
        let exits = edits.exits(direction);
        let view = View::new(&text, &exits, direction);

        let last_class = (dfa.state_count() - 1) as State;
        let leads_after = |(number, cut): (usize, &Cut)| {
            let end = cuts.get(number + 1).map_or(last_class, |next| next.class);
            let entrances = edits.entrances(cut.bases_read, direction);
            pairing::leads(view, dfa, positions, cut.class..end, &entrances)
        };
        let groups: Vec<_> = cuts.par_iter().enumerate().map(leads_after).collect();

        let head = vec![text.len().into(), first_base, bases.into(), contig_len];
        record.attach_shared(REFERENCE_HEAD, share::<u64>(head));
        text.attach(record);
        edits.attach(record);
        leads::attach(groups.concat(), record);
    }
}

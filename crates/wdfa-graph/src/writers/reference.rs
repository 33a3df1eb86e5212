//! Storing a reference with its edits in a record.

use std::ops::Range;

use rayon::prelude::*;
use wdfa_automaton::packed::PackedText;
use wdfa_automaton::{Attachments, MinDfa, Positions, State};

use super::pairing::value_runs;
use crate::base::Base;
use crate::graph::REFERENCE_HEAD;
use crate::position::Coordinate;
use crate::stored::edits::{Edits, Extent, StoredEdit, position_of};
use crate::stored::sample_map;
use crate::stored::table::Table;
use crate::stored::text::TextBuilder;
use crate::stored::view::View;
use crate::strand::Direction;

/// Takes the edits of a reference one by one, and makes the sections that store both.
#[derive(Debug)]
pub struct ReferenceWriter {
    extent: Extent,
    text: TextBuilder,
    edits: Vec<StoredEdit>,
}

/// A place of a reference that no edit touches, and that every word passes in one class. The work on
/// a reference can be divided there. The default is the place where the automaton starts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cut {
    class: State,
    bases_read: u32,
}

impl Cut {
    /// Words are in `class` of the minimum DFA when they have passed `bases_read` of the reference, in
    /// the automaton's direction.
    pub fn new(class: State, bases_read: u32) -> Self {
        Self { class, bases_read }
    }
}

impl ReferenceWriter {
    /// `reference` holds the [letters](Base::letter) of the bases that follow the first `first_base`
    /// of a contig, with N as its only rare letter.
    pub fn new(reference: &PackedText, first_base: u64, contig_len: u64) -> Self {
        let extent = Extent { first_base, bases: reference.len() as u32, contig_len };
        Self { extent, text: TextBuilder::of_reference(reference), edits: Vec::new() }
    }

    /// Allows `allele` in place of some bases, which count from the first stored one. Edits must come
    /// in the order of their starts.
    pub fn add_edit(
        &mut self,
        replaced: Range<u32>,
        mut allele: impl ExactSizeIterator<Item = Base>,
    ) {
        let start = Coordinate::new(replaced.start);
        let end = Coordinate::new(replaced.end);
        let is_snp = allele.len() == 1 && end - start == 1;
        if is_snp && let Some(base) = allele.next() {
            return self.text.add_snp(position_of(start), base);
        }
        self.edits.push(StoredEdit { start, end, allele_start: self.text.end() });
        allele.for_each(|base| self.text.push(base));
    }

    /// The sections of the reference. `dfa` is the minimum DFA of the reference with these edits, and `values`
    /// are what its locate samples hold. The `cuts` divide the work between threads. They are in the
    /// automaton's order, and the first is [`Cut::default`].
    ///
    /// # Panics
    /// If `dfa` lacks a word that the edits allow.
    pub fn finish(self, dfa: &MinDfa, values: &Positions, cuts: &[Cut]) -> Attachments {
        let text = self.text.finish();
        let edits = Edits::new(self.edits, self.extent, text.len());
        let direction = Direction::of_automaton(dfa.is_reversed());
        let exits = edits.exits(direction);
        let view = View::new(&text, &exits, direction);

        let last_class = (dfa.state_count() - 1) as State;
        let runs_after = |(number, cut): (usize, &Cut)| {
            let end = cuts.get(number + 1).map_or(last_class, |next| next.class);
            let entrances = edits.entrances(cut.bases_read, direction);
            value_runs(view, dfa, values, cut.class..end, &entrances)
        };
        let groups: Vec<_> = cuts.par_iter().enumerate().map(runs_after).collect();

        let Extent { first_base, bases, contig_len } = self.extent;
        let head: Vec<u64> = vec![text.len().into(), first_base, bases.into(), contig_len];
        let mut sections = Attachments::new();
        Table::new(head).attach(&mut sections, REFERENCE_HEAD);
        text.attach(&mut sections);
        edits.attach(&mut sections);
        sample_map::attach(groups.concat(), &mut sections);
        sections
    }
}

//! The minimum DFA that the front end hands to the engine.

use wdfa_automaton::{Attachments, MinDfa, Positions};
use wdfa_graph::{Base, Cut, ReferenceWriter};
use wdfa_pangenome::Pangenome;

use crate::report::InputSize;

/// A minimum DFA, with what the later steps need to know of its origin.
pub(crate) struct Minimum {
    pub(crate) dfa: MinDfa,
    /// Each state's position along the reference. Without a reference, a state's position is its
    /// number.
    pub(crate) positions: Positions,
    /// Where each portion of a joined contig starts.
    pub(crate) cuts: Vec<Cut>,
    pub(crate) input: InputSize,
}

impl Minimum {
    /// The sections that store the contig that this is of. `values` are what its locate samples hold.
    pub(crate) fn reference_sections(&self, contig: &Pangenome, values: &Positions) -> Attachments {
        let first_base = contig.region().start;
        let mut writer =
            ReferenceWriter::new(contig.packed_bases(), first_base, contig.contig_len());
        for (replaced, replacement) in contig.edits() {
            writer.add_edit(replaced, replacement.iter().copied().map(Base::of));
        }
        writer.finish(&self.dfa, values, &self.cuts)
    }
}

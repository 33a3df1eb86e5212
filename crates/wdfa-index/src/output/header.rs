//! SAM's header, and the names that it gives the contigs.

use std::collections::HashMap;
use std::fmt::Write;

use super::read_group::ReadGroup;
use crate::error::Error;
use crate::index::Index;

pub(super) struct Header {
    pub(super) text: String,
    /// By the contigs' numbers in the index.
    pub(super) sequences: Vec<ReferenceSequence>,
    pub(super) mended_names: u64,
}

/// A contig as SAM has it.
pub(super) struct ReferenceSequence {
    pub(super) name: String,
    pub(super) len: u64,
}

impl ReferenceSequence {
    /// Whether the contig has an `@SQ` line. SAM has no empty sequences, and no read can align to one.
    pub(super) fn is_listed(&self) -> bool {
        self.len > 0
    }
}

/// `name` with `_` for each character that SAM does not allow there.
fn mend(name: &str) -> String {
    let is_allowed = |index: usize, character: char| {
        let is_special_at_start = index == 0 && "*=".contains(character);
        character.is_ascii_graphic()
            && !"\\,\"'`()[]{}<>".contains(character)
            && !is_special_at_start
    };
    let kept = |(index, character)| if is_allowed(index, character) { character } else { '_' };
    if name.is_empty() { "_".into() } else { name.chars().enumerate().map(kept).collect() }
}

impl Header {
    pub(super) fn new(index: &Index, read_group: Option<&ReadGroup>) -> Result<Self, Error> {
        // The records of one name are not together if two files have it, so no grouping is claimed.
        let text = "@HD\tVN:1.6\tSO:unsorted\n".into();
        let mut header = Self { text, sequences: Vec::new(), mended_names: 0 };
        let mut owners: HashMap<String, &str> = HashMap::new();
        for contig in index.contigs() {
            let name = mend(contig.name());
            if let Some(other) = owners.insert(name.clone(), contig.name()) {
                return Err(Error::SameSamName {
                    first: other.into(),
                    second: contig.name().into(),
                });
            }
            header.mended_names += u64::from(name != contig.name());
            let len = contig.extent().map_or(0, |extent| extent.contig_len);
            let sequence = ReferenceSequence { name, len };
            if sequence.is_listed() {
                // Writing to a string cannot fail.
                let _ = writeln!(header.text, "@SQ\tSN:{}\tLN:{len}", sequence.name);
            }
            header.sequences.push(sequence);
        }
        if let Some(group) = read_group {
            let _ = writeln!(header.text, "{}", group.line());
        }
        let _ = writeln!(header.text, "@PG\tID:wdfa\tPN:wdfa\tVN:{}", env!("CARGO_PKG_VERSION"));
        Ok(header)
    }
}

//! The optional sections of a record, or of a contig that is joined into one.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::storage::Bytes;

/// The name of a section.
pub type Tag = [u8; 4];

/// Sections by their tags, such as those of a stored reference. Clones share their storage.
///
/// ```
/// let mut attachments = wdfa_automaton::Attachments::new();
/// attachments.insert(*b"NOTE", "hello".into());
/// assert_eq!(attachments.get(*b"NOTE").map(|bytes| bytes.len()), Some(5));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Attachments(Arc<BTreeMap<Tag, Bytes>>);

impl Attachments {
    /// No section.
    pub fn new() -> Self {
        Self::default()
    }

    /// The section with this tag.
    pub fn get(&self, tag: Tag) -> Option<&Bytes> {
        self.0.get(&tag)
    }

    /// Adds or replaces a section.
    pub fn insert(&mut self, tag: Tag, bytes: Bytes) {
        Arc::make_mut(&mut self.0).insert(tag, bytes);
    }

    /// The bytes of all the sections.
    pub fn stored_bytes(&self) -> u64 {
        self.0.values().map(|bytes| bytes.len() as u64).sum()
    }

    pub(crate) fn remove(&mut self, tag: Tag) -> Option<Bytes> {
        Arc::make_mut(&mut self.0).remove(&tag)
    }

    /// The sections, in the order of their tags.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Tag, Bytes)> {
        self.0.iter().map(|(&tag, bytes)| (tag, bytes.clone()))
    }

    /// Takes the sections of a file. Of two with one tag, the later counts.
    pub(crate) fn of(sections: &[(Tag, Bytes)]) -> Self {
        let mut by_tag = BTreeMap::new();
        by_tag.extend(sections.iter().cloned());
        Self(Arc::new(by_tag))
    }
}

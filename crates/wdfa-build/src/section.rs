//! Values that a `.wdfa` record stores as JSON sections. `docs/formats.md` has the keys.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wdfa_automaton::{Attachments, Record, Tag};

/// A value that is stored in the section with the tag `TAG`.
pub(crate) trait Section: Serialize + DeserializeOwned {
    const TAG: Tag;

    fn to_json(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("plain fields always serialise")
    }

    fn attach_to(&self, record: &mut Record) {
        record.attach(Self::TAG, self.to_json());
    }

    fn add_to(&self, sections: &mut Attachments) {
        sections.insert(Self::TAG, self.to_json().into());
    }

    /// Returns `None` if the section is missing, or cannot be parsed.
    fn read_from(sections: &Attachments) -> Option<Self> {
        serde_json::from_slice(sections.get(Self::TAG)?).ok()
    }
}

//! Values that a `.wdfa` record stores as JSON sections. `docs/formats.md` has the keys.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wdfa_automaton::{Record, Tag};

/// A value that is stored in the section with the tag `TAG`.
pub(crate) trait Section: Serialize + DeserializeOwned {
    const TAG: Tag;

    fn attach_to(&self, record: &mut Record) {
        record.attach(Self::TAG, serde_json::to_vec(self).expect("plain fields always serialise"));
    }

    /// Returns `None` if the record lacks the section, or the section cannot be parsed.
    fn read_from(record: &Record) -> Option<Self> {
        serde_json::from_slice(record.attachment(Self::TAG)?).ok()
    }
}

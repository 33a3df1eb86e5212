//! Values that a `.wdfa` record stores as JSON sections. `docs/formats.md` has the keys.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wdfa_automaton::{Record, Tag};

/// A value with a section of its own.
pub(crate) trait Section: Serialize + DeserializeOwned {
    const TAG: Tag;

    fn attach_to(&self, record: &mut Record) {
        record.attach(Self::TAG, serde_json::to_vec(self).expect("plain fields always serialise"));
    }

    fn read_from(record: &Record) -> Option<Self> {
        serde_json::from_slice(record.attachment(Self::TAG)?).ok()
    }
}

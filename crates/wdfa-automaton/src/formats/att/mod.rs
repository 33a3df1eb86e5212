//! AT&T text, as OpenFst, foma and HFST each have it.

mod line;
mod reader;
mod writer;

pub use reader::{read_att, read_att_with, read_foma};
pub use writer::{write_att, write_foma};

/// What HFST writes for a space and a tab.
const ESCAPES: [(&str, &str); 2] = [(" ", "@_SPACE_@"), ("\t", "@_TAB_@")];

/// A label as HFST reads it.
pub(super) fn escape(label: String) -> String {
    ESCAPES.iter().fold(label, |text, (plain, escape)| text.replace(plain, escape))
}

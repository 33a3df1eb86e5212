//! Readers and writers for the field's formats. `docs/formats.md` describes each.
//!
//! GFA and multiple alignments are in `wdfa-pangenome`, and `.wdfa` is [`Archive`](crate::Archive).

mod att;
mod detect;
pub(crate) mod dot;
mod edge_list;
mod edges;
mod empty_guesses;
mod gcsa;
mod labels;
mod letter_nodes;
mod listing;
mod options;
mod regex;
mod words;

pub use att::{read_att, read_att_with, read_foma, write_att, write_foma};
pub use detect::Format;
pub use dot::{read_dot_with, write_dot};
pub use edges::{read_edges, read_edges_with, write_edges};
pub use gcsa::{read_gcsa, write_gcsa, write_gcsa_of_reverse};
pub use letter_nodes::LetterNodes;
pub use listing::{Listing, WriteError};
pub use options::{Reading, TextOptions};
pub use regex::regex;
pub use words::{read_words, words};

#[allow(deprecated)]
pub use crate::deprecated::{Assumed, read_dot};

//! Contig names, with and without `chr`.

use hashbrown::HashMap;
pub(crate) use wdfa_io::{counted, decode, path_name};

/// The name as both UCSC and Ensembl would agree on it.
pub(crate) fn plain(name: &str) -> &str {
    let has_prefix = name.get(..3).is_some_and(|prefix| prefix.eq_ignore_ascii_case("chr"));
    match if has_prefix { &name[3..] } else { name } {
        "M" => "MT",
        rest => rest,
    }
}

/// The first few names, for a message.
pub(crate) fn some_of<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 5;
    let quoted = names.iter().take(SHOWN).map(|name| wdfa_io::quote(name.as_ref().as_bytes()));
    let list = quoted.collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(SHOWN) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

/// The contigs of a FASTA file.
#[derive(Default)]
pub(crate) struct Names {
    pub(crate) in_order: Vec<String>,
    exact: HashMap<String, usize>,
    /// `None` where several contigs share a plain name.
    by_plain_name: HashMap<String, Option<usize>>,
}

impl Names {
    /// Adds a name, unless it is there already.
    pub(crate) fn add(&mut self, name: &str) -> bool {
        let index = self.in_order.len();
        if self.exact.try_insert(name.to_owned(), index).is_err() {
            return false;
        }
        self.by_plain_name
            .entry_ref(plain(name))
            .and_modify(|only| *only = None)
            .or_insert(Some(index));
        self.in_order.push(name.to_owned());
        true
    }

    /// The contig with this name, or else the only one that differs just by `chr`.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.by_plain_name.get(plain(name))?)
    }
}

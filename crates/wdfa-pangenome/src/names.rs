//! Contig names, which files spell with and without `chr`, and lists of names for messages.

use hashbrown::HashMap;
pub(crate) use wdfa_io::{counted, decode, path_name};

/// The spelling under which UCSC's and Ensembl's names of a contig are equal: with no `chr`, and
/// with `MT` for `M`.
pub(crate) fn canonical(name: &str) -> &str {
    let has_prefix = name.get(..3).is_some_and(|prefix| prefix.eq_ignore_ascii_case("chr"));
    match if has_prefix { &name[3..] } else { name } {
        "M" => "MT",
        rest => rest,
    }
}

/// Quotes the first few `names` for a message, and counts the rest.
pub(crate) fn list_some<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 5;
    let quoted = names.iter().take(SHOWN).map(|name| wdfa_io::quote(name.as_ref().as_bytes()));
    let list = quoted.collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(SHOWN) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

/// The names of a FASTA file's contigs, which are numbered from 0 in the file's order.
#[derive(Default)]
pub(crate) struct ContigNames {
    pub(crate) in_order: Vec<String>,
    exact: HashMap<String, usize>,
    /// The contig with each [`canonical`] name, or `None` where several contigs share one.
    by_canonical_name: HashMap<String, Option<usize>>,
}

impl ContigNames {
    /// Adds the next contig. Returns `false` and adds nothing if the name is taken.
    pub(crate) fn add(&mut self, name: &str) -> bool {
        let index = self.in_order.len();
        if self.exact.try_insert(name.to_owned(), index).is_err() {
            return false;
        }
        self.by_canonical_name
            .entry_ref(canonical(name))
            .and_modify(|contig| *contig = None)
            .or_insert(Some(index));
        self.in_order.push(name.to_owned());
        true
    }

    /// The number of the contig with this name, or else of the only one with the same [`canonical`]
    /// name.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.by_canonical_name.get(canonical(name))?)
    }
}

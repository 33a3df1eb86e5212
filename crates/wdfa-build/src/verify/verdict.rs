//! The answers of a verification.

use wdfa_automaton::NotWheeler;
use wdfa_check::Flaw;
use wdfa_graph::Damage;

use crate::totals::Totals;

/// Whether a file is the minimum Wheeler DFA of some languages, or an exact index of them.
#[derive(Clone, Debug)]
#[must_use]
pub enum Verdict {
    /// The file has the minimum Wheeler DFA of each language. If the totals have
    /// [open states](Totals::open_states), it has instead an exact index of the depth that it states.
    #[non_exhaustive]
    Accepted {
        /// The sizes of the contigs that were checked.
        totals: Totals,
        /// How many further contigs the file has.
        other_contigs: usize,
        /// What a query reads and the languages could not vouch for, each kind once. As a rule there is nothing.
        caveats: Vec<Caveat>,
    },
    /// The file fails the check, for this reason.
    Rejected(Rejection),
}

/// The first thing that is wrong with a file.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The file is a text file whose states are not numbered in Wheeler order.
    #[error("order: {0}")]
    Order(NotWheeler),
    /// The file lacks a contig with this name.
    #[error("it has no contig '{0}'")]
    MissingContig(String),
    /// The file has several contigs with this name.
    #[error("it has more than one contig '{0}'")]
    RepeatedContig(String),
    /// A contig of the file shares its automaton with one of the languages, and is not itself among them.
    #[error(
        "its contig '{0}' is joined with those of the input, so they can be verified only with it"
    )]
    JoinedContig(String),
    /// The contigs of this automaton are joined, and the languages with their names cannot be.
    #[error(
        "its contigs '{0}' are joined, and those of the input are infinite or differ in their letters or direction"
    )]
    NotJoinable(String),
    /// An automaton is of another language, or is not the smallest.
    #[error("{}{flaw}", in_contig(contig))]
    #[non_exhaustive]
    Flaw {
        /// The contig's name, or an empty one.
        contig: String,
        /// The property that fails.
        flaw: Flaw,
        /// Whether the file is reversed, if it is known to differ from the language in that.
        is_reversed: Option<bool>,
        /// Whether the file's automaton was pruned.
        is_pruned: bool,
    },
    /// An automaton is right, but the file records the wrong direction, so searches would read
    /// patterns from the wrong end.
    #[error(
        "{}orientation: its automaton is right, but it {} a reversal, so a search would read \
         patterns backwards",
        in_contig(contig),
        if *is_reversed { "records" } else { "does not record" }
    )]
    #[non_exhaustive]
    Orientation {
        /// The contig's name, or an empty one.
        contig: String,
        /// Whether the file says that it is reversed.
        is_reversed: bool,
    },
    /// An automaton is right, but its locate samples or its stored reference or graph are not those of the
    /// language. So queries would give wrong places, or miss some.
    #[error("{}places: {damage}{}", in_contig(contig), as_further_clause(example.as_deref()))]
    #[non_exhaustive]
    Places {
        /// The contig's name, or an empty one.
        contig: String,
        /// The section that is wrong, and how.
        damage: Damage,
        /// The first item that differs, in words, if one can be named.
        example: Option<String>,
    },
}

/// A part of an accepted file that could not be compared, since the file was built from another form of the
/// language. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[non_exhaustive]
pub enum Caveat {
    /// The file has places on a reference, and the language is no reference.
    #[error(
        "Its places and stored reference were not checked, since the input is not a reference."
    )]
    Reference,
    /// The file has a stored graph, and the language is no graph.
    #[error("Its places and stored graph were not checked, since the input is not a graph.")]
    Graph,
    /// The language is what pruning has kept of a graph with overlaps or rGFA stable sequences.
    #[error(
        "Its overlaps and stable sequences were not checked, since a pruned graph's kept file lacks them."
    )]
    KeptGraph,
    /// The samples number the states of the minimum DFA in another order than the language does.
    #[error(
        "Locating in it gives the states of the minimum DFA other numbers than this input does."
    )]
    Numbering,
    /// The file has the same labels in another spelling, such as character codes, or has other unused ones.
    #[error(
        "It has another alphabet than the input, so patterns may have to be spelled otherwise."
    )]
    Alphabet,
}

fn in_contig(name: &str) -> String {
    if name.is_empty() { String::new() } else { format!("contig '{name}': ") }
}

fn as_further_clause(text: Option<&str>) -> String {
    text.map(|text| format!("; {text}")).unwrap_or_default()
}

//! Why an index cannot answer.

/// Why an index cannot answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be opened.
    #[error(transparent)]
    Input(#[from] wdfa_io::InputError),
    /// The index has no locate samples.
    #[error("it has no locate samples")]
    NoSamples,
    /// The locate samples do not fit the automaton. [`Index::check`](crate::Index::check) tells how.
    #[error("the file is damaged: its locate samples do not fit its automaton; build it again")]
    DamagedSamples,
    /// Matches that are not [whole](crate::Matches::is_whole) cannot give all the places.
    #[error("the pattern has met an open state, so only `Search::locate` can give all its places")]
    PartialMatches,
    /// Both strands or maximal matches were asked for, and the letters are not DNA.
    #[error("only an index of DNA has two strands")]
    NotDna,
    /// A contig lacks its stored reference or graph: it was not built from one, or without locate
    /// samples, or by a release that did not store it.
    #[error("{} has no stored reference or graph", match contig.as_str() {
        "" => "it".to_owned(),
        name => format!("its contig '{}'", name.escape_debug()),
    })]
    #[non_exhaustive]
    NoReference {
        /// The contig's name, or an empty one.
        contig: String,
    },
    /// Places on a graph were asked for, and the index is not of one, or does not store it.
    #[error("it has no stored graph")]
    NoGraph,
    /// The graph has no path, sample or stable sequence with this name.
    #[error("its graph has no path, sample or stable sequence named '{}'{}", name.escape_debug(), match &known[..] {
        [] => ", nor any other".to_owned(),
        _ => format!("; it has, for example, '{}'", known.join("', '")),
    })]
    #[non_exhaustive]
    NoSuchPath {
        /// What was asked for.
        name: String,
        /// The first few names that there are.
        known: Vec<String>,
    },
    /// The stored reference or graph does not fit together. [`Index::check`](crate::Index::check) tells
    /// how.
    #[error(
        "the file is damaged: its stored reference or graph does not fit together; build it again"
    )]
    DamagedReference,
    /// Finding every alignment within so many differences could take seconds for one read.
    #[error(
        "a search for all alignments within {differences} differences of a read of {read_len} \
         bases would take too long{}",
        most.map(|most| format!("; in this index {most} is the most for that length")).unwrap_or_default()
    )]
    #[non_exhaustive]
    TooManyDifferences {
        /// The read's index in its batch, or in all that an [`AlignmentWriter`](crate::AlignmentWriter) has been given.
        read: u64,
        /// The number of the read's bases.
        read_len: usize,
        /// What was asked for.
        differences: u32,
        /// The most that would be accepted. There is none if the read has too many loci to list.
        most: Option<u32>,
    },
    /// A query or a PAM has a character that is neither a base nor an ambiguity code.
    #[error("'{}' is no base or IUPAC code", character.escape_ascii())]
    #[non_exhaustive]
    NotABase {
        /// The first such character.
        character: u8,
    },
    /// A query is so short or so loose that millions of places would have to be tried.
    #[error("it fits too many places of the index to list them")]
    TooManySites,
    /// Two contigs would have one name in SAM, which cannot hold all characters.
    #[error("the contigs '{}' and '{}' would have one name in SAM", first.escape_debug(), second.escape_debug())]
    #[non_exhaustive]
    SameSamName {
        /// The earlier contig's name.
        first: String,
        /// The later contig's name.
        second: String,
    },
    /// A segment's name has `<`, `>`, a space or a control character.
    #[error("a path in GAF cannot hold the segment name '{}'; rename it", segment.escape_debug())]
    #[non_exhaustive]
    NoGafName {
        /// The name.
        segment: String,
    },
    /// BAM was asked for, and the index is of a graph.
    #[error("it is of a graph, so its alignments can be written only as GAF")]
    NoBamOfGraph,
    /// The output failed.
    #[error(transparent)]
    Output(std::io::Error),
}

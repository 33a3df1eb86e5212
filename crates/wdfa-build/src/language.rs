//! The languages of a source that has been read.

use wdfa_automaton::{Member, Nfa, Record};
use wdfa_io::Note;
use wdfa_pangenome::{AlleleCounts, Pangenome, SequenceGraph};

use crate::error::Error;
use crate::report::ContigReport;

/// A contig's usual peak of memory, from the engine's estimates for a chromosome and with some to
/// spare. A variant makes some 20 states.
const PEAK_BYTES_PER_BASE: u64 = 11;
const PEAK_BYTES_PER_VARIANT: u64 = 400;
/// The usual peak of any other language, as a multiple of the memory that it takes once read.
const PEAK_FACTOR: u64 = 14;

/// The languages of a [`Source`](crate::Source): one for each contig, or a single one with no name.
#[derive(Clone, Debug)]
pub struct Languages {
    pub(crate) all: Vec<Language>,
    pub(crate) alleles: Option<AlleleCounts>,
    pub(crate) notes: Vec<Note>,
}

/// One language, with the direction and the order of letters that its source asked for.
#[derive(Clone, Debug)]
pub struct Language {
    pub(crate) content: Content,
    pub(crate) orientation: Orientation,
    pub(crate) has_unicode_classes: bool,
    /// Whether the content is the graph of a multiple alignment.
    pub(crate) is_alignment: bool,
    /// A text file's name for each state. Empty if the names are the states' numbers.
    pub(crate) state_names: Vec<String>,
}

/// The direction in which a language is read, and the order of its letters.
#[derive(Clone, Debug, Default, Hash)]
pub(crate) struct Orientation {
    pub(crate) reverse: bool,
    pub(crate) alphabet_order: Option<String>,
}

impl Orientation {
    /// Reverses `nfa` if that was asked for, and orders its letters.
    pub(crate) fn apply(&self, nfa: Nfa) -> Result<Nfa, Error> {
        self.order_letters(if self.reverse { nfa.reverse() } else { nfa })
    }

    pub(crate) fn order_letters(&self, nfa: Nfa) -> Result<Nfa, Error> {
        match &self.alphabet_order {
            Some(order) => Ok(nfa.order_alphabet(order.as_bytes())?),
            None => Ok(nfa),
        }
    }
}

/// A language in the form in which it was read.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Automaton(Nfa),
    Stored(Record),
    Contig(Pangenome),
    Graph(SequenceGraph),
}

impl Languages {
    pub(crate) fn of(contents: impl IntoIterator<Item = Content>) -> Self {
        let as_read = |content| Language {
            content,
            orientation: Orientation::default(),
            has_unicode_classes: false,
            is_alignment: false,
            state_names: Vec::new(),
        };
        Self { all: contents.into_iter().map(as_read).collect(), alleles: None, notes: Vec::new() }
    }

    /// The languages, in the order of the input.
    pub fn all(&self) -> &[Language] {
        &self.all
    }

    /// How many alleles were used and how many left out, if variant files were read.
    pub fn alleles(&self) -> Option<AlleleCounts> {
        self.alleles
    }

    /// Takes the messages for the user about the reading, such as contig names that were matched
    /// loosely. Notes that are not taken go on to [`BuiltIndex::notes`](crate::BuiltIndex::notes).
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.notes)
    }
}

impl Language {
    /// The contig's name, or an empty one.
    pub fn name(&self) -> &str {
        match &self.content {
            Content::Automaton(_) | Content::Graph(_) => "",
            Content::Stored(record) => record.name(),
            Content::Contig(pangenome) => pangenome.name(),
        }
    }

    /// The language's record as it was read, if it comes from a `.wdfa` file.
    pub fn record(&self) -> Option<&Record> {
        match &self.content {
            Content::Stored(record) => Some(record),
            _ => None,
        }
    }

    /// The contigs whose union the language is, if it comes from a `.wdfa` file in which they are joined.
    pub fn members(&self) -> &[Member] {
        self.record().map_or(&[], Record::members)
    }

    /// Whether the language comes from a regex that is written in ASCII and matches more, as `\d`,
    /// `\w` and `.` do. Such a class has hundreds of byte sequences, and can multiply the states.
    pub fn has_unicode_classes(&self) -> bool {
        self.has_unicode_classes
    }

    /// The graph that was made of a multiple alignment, if the language comes from one.
    pub fn alignment_graph(&self) -> Option<&SequenceGraph> {
        self.graph().filter(|_| self.is_alignment)
    }

    /// Whether the language comes from a GFA graph or a multiple alignment.
    pub fn is_graph(&self) -> bool {
        self.graph().is_some()
    }

    /// Whether the language has anything that [pruning](crate::Builder::prune) could drop:
    /// variants, or walks of a graph that are not paths.
    pub fn can_be_pruned(&self) -> bool {
        self.pangenome().is_some() || self.graph().is_some_and(SequenceGraph::can_be_pruned)
    }

    /// Whether the language comes from a GFA graph with P or W lines.
    pub fn has_paths(&self) -> bool {
        self.graph().is_some_and(SequenceGraph::has_paths)
    }

    /// Makes an automaton for the language.
    ///
    /// # Errors
    /// [`Error::AlphabetOrder`] if the order does not fit the language's labels, and
    /// [`Error::TooLarge`] if a stored automaton has more states than an [`Nfa`] can have.
    pub fn to_nfa(&self) -> Result<Nfa, Error> {
        self.orientation.apply(match &self.content {
            Content::Automaton(nfa) => nfa.clone(),
            Content::Stored(record) => record.automaton().to_nfa().map_err(Error::TooLarge)?,
            Content::Contig(pangenome) => pangenome.to_nfa(),
            Content::Graph(graph) => graph.to_nfa(),
        })
    }

    /// Starts the report on this language.
    pub(crate) fn empty_report(&self) -> ContigReport {
        let contig_len = self.pangenome().map(Pangenome::contig_len);
        ContigReport::new(self.name(), contig_len, self.graph().cloned())
    }

    /// Whether `nfa` is the reverse of the automaton that was read, and so numbered from its end.
    pub(crate) fn is_mirrored(&self, nfa: &Nfa) -> bool {
        let was_reversed = match &self.content {
            Content::Automaton(input) => input.is_reversed(),
            Content::Stored(record) => record.automaton().is_reversed(),
            Content::Contig(_) | Content::Graph(_) => false,
        };
        nfa.is_reversed() != was_reversed
    }

    pub(crate) fn pangenome(&self) -> Option<&Pangenome> {
        match &self.content {
            Content::Contig(pangenome) => Some(pangenome),
            _ => None,
        }
    }

    /// The names of the members, or else the language's own.
    pub(crate) fn contig_names(&self) -> impl Iterator<Item = &str> {
        let own = self.members().is_empty().then(|| self.name());
        own.into_iter().chain(self.members().iter().map(Member::name))
    }

    /// The bases and the variants of a contig. Any other language has none.
    pub(crate) fn bases_and_variants(&self) -> (u64, u64) {
        self.pangenome().map_or((0, 0), |contig| (contig.base_count(), contig.variant_count()))
    }

    pub(crate) fn graph(&self) -> Option<&SequenceGraph> {
        match &self.content {
            Content::Graph(graph) => Some(graph),
            _ => None,
        }
    }

    /// Estimates the peak memory of building the language, if nothing explodes.
    pub(crate) fn estimated_peak_bytes(&self) -> u64 {
        match &self.content {
            Content::Contig(pangenome) => {
                pangenome.base_count() * PEAK_BYTES_PER_BASE
                    + pangenome.variant_count() * PEAK_BYTES_PER_VARIANT
            }
            _ => self.heap_bytes() * PEAK_FACTOR,
        }
    }

    pub(crate) fn heap_bytes(&self) -> u64 {
        match &self.content {
            Content::Automaton(nfa) => nfa.heap_bytes(),
            Content::Stored(record) => record.stored_bytes(),
            Content::Contig(pangenome) => pangenome.heap_bytes(),
            Content::Graph(graph) => graph.heap_bytes(),
        }
    }
}

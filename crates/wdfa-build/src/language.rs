//! A source once it is read.

use wdfa_automaton::{Dfa, Limits, Nfa, Record};
use wdfa_pangenome::{AlleleCounts, Pangenome};

use crate::evidence::Evidence;
use crate::report::SPOTS_IN_BRIEF;
use crate::{ContigReport, Error, LimitReached, Step, Stop};

/// The languages of a [`Source`](crate::Source): one for each contig, or a single one with no name.
#[derive(Clone, Debug)]
pub struct Languages {
    pub(crate) all: Vec<Language>,
    pub(crate) alleles: Option<AlleleCounts>,
    pub(crate) notes: Vec<String>,
}

/// One language, with the direction and the order of letters that its source asked for.
#[derive(Clone, Debug)]
pub struct Language {
    pub(crate) content: Content,
    pub(crate) orientation: Orientation,
}

/// A direction, and an order of letters.
#[derive(Clone, Debug, Default, Hash)]
pub(crate) struct Orientation {
    pub(crate) reverse: bool,
    pub(crate) alphabet_order: Option<String>,
}

impl Orientation {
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

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Automaton(Nfa),
    Stored(Record),
    Contig(Pangenome),
}

impl Languages {
    pub(crate) fn of(contents: impl IntoIterator<Item = Content>) -> Self {
        let as_read = |content| Language { content, orientation: Orientation::default() };
        Self { all: contents.into_iter().map(as_read).collect(), alleles: None, notes: Vec::new() }
    }

    /// The languages, in the order of the input.
    pub fn all(&self) -> &[Language] {
        &self.all
    }

    /// What became of the alleles, if variant files were read.
    pub fn alleles(&self) -> Option<AlleleCounts> {
        self.alleles
    }

    /// Takes what a user should hear of the reading, such as contig names that were matched loosely.
    /// Notes that are not taken go on to [`BuiltIndex::notes`](crate::BuiltIndex::notes).
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}

impl Language {
    /// The contig's name, or an empty one.
    pub fn name(&self) -> &str {
        match &self.content {
            Content::Automaton(_) => "",
            Content::Stored(record) => record.name(),
            Content::Contig(pangenome) => pangenome.name(),
        }
    }

    /// Its record as it was read, if it comes from a `.wdfa` file.
    pub fn record(&self) -> Option<&Record> {
        match &self.content {
            Content::Stored(record) => Some(record),
            _ => None,
        }
    }

    /// An automaton for it.
    ///
    /// # Errors
    /// [`Error::AlphabetOrder`] if the order does not fit its labels, and [`Error::TooLarge`] if it
    /// is a stored automaton with more states than an [`Nfa`] can have.
    pub fn to_nfa(&self) -> Result<Nfa, Error> {
        self.orientation.apply(match &self.content {
            Content::Automaton(nfa) => nfa.clone(),
            Content::Stored(record) => record.automaton().to_nfa().map_err(Error::TooLarge)?,
            Content::Contig(pangenome) => pangenome.to_nfa(),
        })
    }

    /// A trimmed DFA for it.
    ///
    /// # Errors
    /// As [`Language::to_nfa`], and [`Error::Limit`] or [`Error::Cancelled`] if the subset
    /// construction is stopped.
    pub fn to_dfa(&self, limits: &Limits) -> Result<Dfa, Error> {
        self.determinize(self.to_nfa()?, limits)
    }

    /// A trimmed DFA that reads it backwards.
    ///
    /// # Errors
    /// As [`Language::to_dfa`].
    pub fn to_backward_dfa(&self, limits: &Limits) -> Result<Dfa, Error> {
        self.determinize(self.to_nfa()?.reverse(), limits)
    }

    fn determinize(&self, nfa: Nfa, limits: &Limits) -> Result<Dfa, Error> {
        let mut report = ContigReport::new(self);
        report.count_input(&nfa);
        let is_mirrored = self.is_mirrored(&nfa);
        let overgrowth = match nfa.determinize_or_explain(limits) {
            Ok(dfa) => return Ok(dfa),
            Err(overgrowth) => overgrowth,
        };
        let reason = Error::unless_cancelled(overgrowth.reason)?;
        report.hot_spots =
            Evidence::Subsets { overgrowth, is_mirrored }.spots(self, SPOTS_IN_BRIEF)?;
        let stop = Stop { reason, step: Step::Determinize, min_dfa_states: None, report };
        Err(Error::Limit(LimitReached { stops: vec![stop], finished: Vec::new() }))
    }

    /// Whether `nfa` is the reverse of the automaton that was read, and so numbered from its end.
    pub(crate) fn is_mirrored(&self, nfa: &Nfa) -> bool {
        let was_reversed = match &self.content {
            Content::Automaton(own) => own.is_reversed(),
            Content::Stored(record) => record.automaton().is_reversed(),
            Content::Contig(_) => false,
        };
        nfa.is_reversed() != was_reversed
    }

    pub(crate) fn pangenome(&self) -> Option<&Pangenome> {
        match &self.content {
            Content::Contig(pangenome) => Some(pangenome),
            _ => None,
        }
    }

    pub(crate) fn heap_bytes(&self) -> u64 {
        match &self.content {
            Content::Automaton(nfa) => nfa.heap_bytes(),
            Content::Stored(record) => record.stored_bytes(),
            Content::Contig(pangenome) => pangenome.heap_bytes(),
        }
    }
}

//! One named sequence of an index, with the automaton that finds it and the graph that places it.

use std::sync::Arc;

use wdfa_automaton::{Letter, Reach, WheelerDfa};
use wdfa_graph::{Extent, Graph, GraphKind, StoredGraph};

use crate::automaton::{Automaton, PatternSearch, Samples, find_all};
use crate::error::Error;
use crate::matches::Matches;

/// One part of an index: a contig of a reference, or the whole of an input that has none.
///
/// Patterns are spelled as the alphabet is: bytes, UTF-8, or numbers or symbols between commas. If it is DNA,
/// case does not matter, U is T, and ambiguity codes count as N.
///
/// ```
/// # use wdfa_build::{Builder, Source};
/// let index = Builder::new(Source::regex("GAT[CT]ACA")).build()?.into_index()?;
/// let contig = &index.contigs()[0];
/// assert!(contig.accepts(b"GATCACA") && !contig.accepts(b"GATC"));
/// assert!(!contig.find(b"tcac").is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Contig {
    name: String,
    pub(crate) automaton: Arc<Automaton>,
    graph: Option<StoredGraph>,
}

impl Contig {
    pub(crate) fn new(name: &str, automaton: Arc<Automaton>, graph: Option<StoredGraph>) -> Self {
        // A stored graph is reached only through the samples.
        let graph = graph.filter(|_| automaton.samples().is_some());
        Self { name: name.to_owned(), automaton, graph }
    }

    /// The contig's name, or an empty one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the reference and its edits are stored, as exact places and alignment need.
    pub fn has_reference(&self) -> bool {
        self.extent().is_some()
    }

    /// Whether the contig is a GFA graph that is stored, as places on that and alignment need.
    pub fn has_graph(&self) -> bool {
        self.graph.as_ref().is_some_and(|graph| graph.kind() == GraphKind::Segments)
    }

    /// Where the stored reference lies on the contig.
    pub(crate) fn extent(&self) -> Option<Extent> {
        match self.graph.as_ref()?.kind() {
            GraphKind::Reference(extent) => Some(extent),
            _ => None,
        }
    }

    /// The stored reference or graph.
    #[inline]
    pub(crate) fn graph(&self) -> Result<&Graph, Error> {
        let missing = || Error::NoReference { contig: self.name.clone() };
        self.graph.as_ref().ok_or_else(missing)?.open().map_err(|_| Error::DamagedReference)
    }

    /// The automaton, for steps forward and back along single edges.
    #[inline(always)]
    pub fn automaton(&self) -> &WheelerDfa {
        self.automaton.dfa()
    }

    /// Whether `word` as a whole is in the language.
    pub fn accepts(&self, word: &[u8]) -> bool {
        let dfa = self.automaton();
        let reach = self.automaton.read(Reach::from_source(dfa), word);
        reach.spans().flat_map(|span| dfa.states(span)).any(|state| dfa.is_accepting(state))
    }

    /// Searches for one pattern, with a step a letter. [`Contig::find_many`] is several times faster.
    pub fn find(&self, pattern: &[u8]) -> Matches {
        let reach = self.automaton.read(self.automaton.start(), pattern);
        Matches::new(&reach, &self.automaton, pattern)
    }

    /// The matches of each pattern.
    pub fn find_many(&self, patterns: &[&[u8]]) -> Vec<Matches> {
        let automaton = &*self.automaton;
        let searches: Vec<_> =
            patterns.iter().map(|pattern| PatternSearch { automaton, pattern }).collect();
        let reaches = find_all(&searches);
        reaches
            .iter()
            .zip(patterns)
            .map(|(reach, pattern)| Matches::new(reach, automaton, pattern))
            .collect()
    }

    /// The matches of a pattern that is one letter longer: at its end, or at its start if the
    /// automaton is reversed. Begin with the matches of the empty pattern.
    ///
    /// From matches that are not [whole](Matches::is_whole), the result may be empty though the pattern
    /// occurs. In an automaton with open states, follow a long pattern with a [`Reach`].
    pub fn extend(&self, matches: Matches, letter: Letter) -> Matches {
        matches.followed_by(letter, self.automaton())
    }

    /// The states that were reached.
    pub fn states(&self, matches: Matches) -> std::ops::Range<u64> {
        self.automaton().states(matches.span())
    }

    /// One position in how many is sampled, if there are locate samples.
    pub fn sample_rate(&self) -> Option<u64> {
        self.automaton.samples().map(Samples::rate)
    }

    /// Whether hits in this contig have reference coordinates, and not only states of the minimum DFA.
    pub fn has_coordinates(&self) -> bool {
        self.automaton.samples().is_some_and(Samples::has_coordinates)
    }
}

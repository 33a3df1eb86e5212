//! One named sequence of an index, with the automaton that finds it and the graph that places it.

use std::collections::BTreeSet;
use std::sync::Arc;

use wdfa_automaton::{Letter, Reach, WheelerDfa};
use wdfa_graph::{Base, ExactMatcher, Extent, Graph, GraphKind, Locus, StoredGraph, Strand};

use crate::automaton::{
    Automaton, ContigValue, PatternSearch, Probe, STATES_PER_TURN, Samples, find_all,
    values_by_contig, values_of,
};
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
    /// The contig's number in the index.
    number: usize,
    pub(crate) automaton: Arc<Automaton>,
    graph: Option<StoredGraph>,
}

impl Contig {
    pub(crate) fn new(
        name: &str,
        number: usize,
        automaton: Arc<Automaton>,
        graph: Option<StoredGraph>,
    ) -> Self {
        // A stored graph is reached only through the samples.
        let graph = graph.filter(|_| automaton.samples().is_some());
        Self { name: name.to_owned(), number, automaton, graph }
    }

    /// The contig's name, or an empty one.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn number(&self) -> usize {
        self.number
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

    /// Whether the contig shares its automaton with others, as after `wdfa min --join`.
    ///
    /// The automaton is then that of the union of their languages, and so are the states of all [`Matches`].
    /// [`Contig::accepts`], [`Contig::find`] and [`Contig::find_many`] still tell whether this contig has a word
    /// or a pattern, by its stored reference. Without that they answer for the union, as [`Contig::extend`]
    /// always does.
    pub fn is_joined(&self) -> bool {
        self.automaton.is_joined()
    }

    /// Whether a state of the automaton that is within `locus` may also be a place of another contig.
    pub(crate) fn may_share_states(&self, locus: Locus) -> Result<bool, Error> {
        let Some(unshared) = self.automaton.unshared_classes(self.number) else { return Ok(false) };
        if unshared.is_empty() {
            return Ok(true);
        }
        let graph = self.graph()?;
        let position_of = |class| graph.positions_of(class).next();
        let (Some(first), Some(last)) =
            (position_of(unshared.start), position_of(unshared.end - 1))
        else {
            return Ok(true);
        };
        let ends = graph.layout().locus(first, last, Strand::Forward);
        let (left, right) = (ends.start.min(ends.end), ends.start.max(ends.end));
        Ok(locus.start < left || locus.end > right)
    }

    /// The automaton, for steps forward and back along single edges.
    #[inline(always)]
    pub fn automaton(&self) -> &WheelerDfa {
        self.automaton.dfa()
    }

    /// Whether `word` as a whole is in the language.
    pub fn accepts(&self, word: &[u8]) -> bool {
        let is_accepted = self.automaton.has_word(word);
        match self.graph() {
            Ok(graph) if is_accepted && self.is_joined() => graph.has_word(&bases_of(word)),
            _ => is_accepted,
        }
    }

    /// Searches for one pattern, with a step a letter. [`Contig::find_many`] is several times faster.
    pub fn find(&self, pattern: &[u8]) -> Matches {
        let reach = self.automaton.read(self.automaton.start(), pattern);
        self.own_matches(&reach, pattern)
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
            .map(|(reach, pattern)| self.own_matches(reach, pattern))
            .collect()
    }

    /// The matches of a pattern that has led to `reach`, unless only other contigs have it.
    fn own_matches(&self, reach: &Reach, pattern: &[u8]) -> Matches {
        let is_here = !contigs_with(pattern, reach, std::slice::from_ref(self)).is_empty();
        let nowhere = Reach::EMPTY;
        Matches::new(if is_here { reach } else { &nowhere }, &self.automaton, pattern)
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
        self.has_reference() || self.automaton.samples().is_some_and(Samples::has_coordinates)
    }
}

fn bases_of(letters: &[u8]) -> Vec<Base> {
    letters.iter().map(|&letter| Base::of(letter)).collect()
}

/// The numbers of those of `contigs` that have a pattern. The contigs are consecutive, and share the automaton
/// in which the pattern has led to `reach`. If they cannot be told apart, the result is all of them.
pub(crate) fn contigs_with(pattern: &[u8], reach: &Reach, contigs: &[Contig]) -> Vec<usize> {
    let is_in_doubt = contigs[0].is_joined() && !pattern.is_empty();
    let confirmed = is_in_doubt.then(|| confirm(pattern, reach, contigs).ok()).flatten();
    match confirmed {
        Some(numbers) => numbers.into_iter().collect(),
        None => contigs.iter().map(|contig| contig.number).collect(),
    }
}

/// Locates the states of `reach` until each of `contigs` is known to have the pattern, or none is left.
fn confirm(pattern: &[u8], reach: &Reach, contigs: &[Contig]) -> Result<BTreeSet<usize>, Error> {
    let bases = bases_of(pattern);
    let mut matcher = ExactMatcher::default();
    let mut confirmed = BTreeSet::new();
    let mut unlocated = Probe::each_in(&contigs[0].automaton, reach).peekable();
    while unlocated.peek().is_some() && confirmed.len() < contigs.len() {
        let probes: Vec<Probe<'_>> = unlocated.by_ref().take(STATES_PER_TURN).collect();
        for ContigValue { contig: number, value } in
            values_by_contig(&probes, &values_of(&probes)?)?
        {
            let wanted = contigs.get(number.wrapping_sub(contigs[0].number));
            if let Some(contig) = wanted.filter(|_| !confirmed.contains(&number)) {
                let graph = contig.graph()?;
                matcher.each_match(graph, &bases, graph.positions_of(value), |_, _| {
                    confirmed.insert(number);
                });
            }
        }
    }
    Ok(confirmed)
}

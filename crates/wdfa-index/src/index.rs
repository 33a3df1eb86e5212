//! The automata and contigs of one file.

use std::path::Path;
use std::sync::Arc;

use wdfa_automaton::{Archive, Reach, Record, Spelling};
use wdfa_graph::{Damage, Frame, Layout, StoredGraph};
use wdfa_io::{Input, InputError, SequenceReader};

use crate::automaton::{Automaton, PatternSearch, Samples, find_all};
use crate::contig::{Contig, contigs_with};
use crate::error::Error;
use crate::matches::Matches;
use crate::screen::{Screening, Screens};

/// Searches are gathered until there are this many, however many automata each pattern needs.
const SEARCHES_AT_ONCE: usize = 1 << 15;

/// The contigs of a `.wdfa` file, ready to search from any number of threads.
///
/// ```
/// # use wdfa_build::{Builder, Source};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("tiny.wdfa");
/// # let archive = Builder::new(Source::regex("GAT[CT]ACA")).build()?.to_archive()?;
/// # archive.write(&mut std::fs::File::create(&path)?)?;
/// let index = wdfa_index::Index::open(&path)?;
/// let found = index.find_many(&[b"GGG", b"TCAC"]);
/// assert_eq!((found.len(), found[0].pattern), (1, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Index {
    automata: Vec<Arc<Automaton>>,
    contigs: Vec<Contig>,
    screens: Screens,
    chance_len: u32,
}

/// A pattern that occurs in a contig.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The pattern's index in its batch.
    pub pattern: usize,
    /// The contig's index in [`Index::contigs`].
    pub contig: usize,
    /// The states that the pattern reaches there.
    pub matches: Matches,
}

/// A damaged section, and the contig that it belongs to.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{damage}", match contig.as_str() {
    "" => String::new(),
    name => format!("in contig '{}', ", name.escape_debug()),
})]
#[non_exhaustive]
pub struct DamagedContig {
    /// The contig's name, or an empty one.
    pub contig: String,
    /// The section, and the rule that it breaks.
    pub damage: Damage,
}

/// A pattern of a batch and an automaton, both by their numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PatternIn {
    pub(crate) pattern: usize,
    pub(crate) automaton: usize,
}

/// The record's samples, with all their rules checked.
fn checked_samples(record: &Record) -> Result<Option<Samples>, Damage> {
    let samples = Samples::read(record)?;
    samples.iter().try_for_each(Samples::check_count)?;
    Ok(samples)
}

impl Index {
    /// Maps and checks a file. That takes no memory of the process's own, but the process may crash
    /// if the file is rewritten in place while the index lives. Replacing it by renaming, as `wdfa`
    /// does, is safe.
    ///
    /// # Errors
    /// If the file cannot be read, is no `.wdfa` file, is damaged, or has a later version.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Archive::read(Input::open(path)?)?)
    }

    /// Reads a file into memory, so that nothing that later happens to the file can matter.
    ///
    /// # Errors
    /// As [`Index::open`].
    pub fn open_copy(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Archive::read_copy(Input::open(path)?)?)
    }

    /// The index of an archive, whose storage it shares.
    ///
    /// # Errors
    /// If the archive's locate samples or stored reference are damaged.
    pub fn new(archive: Archive) -> Result<Self, Error> {
        let mut automata = Vec::new();
        let mut contigs = Vec::new();
        for record in archive.into_records() {
            let samples = Samples::read(&record).map_err(|_| Error::DamagedSamples)?;
            let automaton = Arc::new(Automaton::new(record, samples, contigs.len()));
            for (name, graph) in automaton.stored_contigs() {
                let graph = graph.map_err(|_| Error::DamagedReference)?;
                let contig = Contig::new(name, contigs.len(), Arc::clone(&automaton), graph);
                if automaton.needs_references() && !contig.has_reference() {
                    return Err(Error::DamagedReference);
                }
                contigs.push(contig);
            }
            automata.push(automaton);
        }
        let states: u64 = automata.iter().map(|automaton| automaton.dfa().state_count()).sum();
        let chance_len = states.max(1).ilog(4);
        Ok(Self { screens: Screens::new(&automata), automata, contigs, chance_len })
    }

    /// Checks the form of every section that a search may read, which an index does only as it comes
    /// to each. This explains an [`Error::DamagedSamples`] or [`Error::DamagedReference`].
    ///
    /// # Errors
    /// The first section that breaks a rule of the format, and the rule.
    pub fn check(archive: &Archive) -> Result<(), DamagedContig> {
        for record in archive.records() {
            let damaged = |name: &str, damage| DamagedContig { contig: name.to_owned(), damage };
            let samples =
                checked_samples(record).map_err(|damage| damaged(record.name(), damage))?;
            let automaton = Automaton::new(record.clone(), samples, 0);
            let open = |graph: Option<StoredGraph>| {
                if automaton.needs_references() {
                    StoredGraph::require_reference(graph.as_ref())?;
                }
                graph.iter().try_for_each(|graph| graph.open().map(drop))
            };
            for (name, graph) in automaton.stored_contigs() {
                graph.and_then(open).map_err(|damage| damaged(name, damage))?;
            }
        }
        Ok(())
    }

    /// The contigs, in the order of the file.
    pub fn contigs(&self) -> &[Contig] {
        &self.contigs
    }

    pub(crate) fn automata(&self) -> &[Arc<Automaton>] {
        &self.automata
    }

    /// A string of about so many bases is somewhere in the index by chance.
    pub(crate) fn chance_len(&self) -> u32 {
        self.chance_len
    }

    /// Whether the letters of every contig are among A, C, G, T and N.
    pub fn is_dna(&self) -> bool {
        self.automata.iter().all(|automaton| automaton.dfa().alphabet().is_dna())
    }

    /// A reader for a file of patterns: lines, FASTA or FASTQ. For an index of DNA it reads them as
    /// a reference is read. For another, it drops nothing that could be a letter.
    ///
    /// # Errors
    /// If the input cannot be read, or is not text.
    pub fn read_patterns(&self, input: Input) -> Result<SequenceReader, InputError> {
        if self.is_dna() {
            return SequenceReader::new(input);
        }
        let is_letter_of = |automaton: &Automaton, byte: u8| {
            let alphabet = automaton.dfa().alphabet();
            let starts_with_byte =
                |letter| alphabet.text(letter).is_some_and(|text| text.as_bytes()[0] == byte);
            match alphabet.spelling() {
                Spelling::Bytes | Spelling::Characters => alphabet.letter(byte.into()).is_some(),
                _ => (0..alphabet.len() as u32).any(starts_with_byte),
            }
        };
        SequenceReader::verbatim(input, |byte| {
            self.automata.iter().any(|automaton| is_letter_of(automaton, byte))
        })
    }

    /// Whether this is the index of one GFA graph, which is stored.
    pub fn has_graph(&self) -> bool {
        matches!(&self.contigs[..], [only] if only.has_graph())
    }

    /// The segments of the index's graph, for [`Search::on`](crate::Search::on).
    ///
    /// # Errors
    /// [`Error::NoGraph`] unless it [has a graph](Index::has_graph), or if that is damaged.
    pub fn segments(&self) -> Result<Frame<'_>, Error> {
        self.graph_layout()?.and_then(Frame::of_segments).ok_or(Error::NoGraph)
    }

    /// Some paths of the index's graph, for [`Search::on`](crate::Search::on).
    ///
    /// `name` is that of a P line or an rGFA stable sequence. Failing that, it is the sample of some
    /// W lines, their `sample#haplotype` or `sample#haplotype#sequence`, or their sequence. P lines
    /// whose names have those three parts are found in the same ways.
    ///
    /// # Errors
    /// [`Error::NoSuchPath`], and as [`Index::segments`].
    pub fn path(&self, name: &str) -> Result<Frame<'_>, Error> {
        let paths = self.segments()?.along(name);
        paths.map_err(|error| Error::NoSuchPath { name: name.to_owned(), known: error.known })
    }

    /// The layout of the GFA graph, if the index [has one](Index::has_graph).
    pub(crate) fn graph_layout(&self) -> Result<Option<&Layout>, Error> {
        self.has_graph().then(|| Ok(self.contigs[0].graph()?.layout())).transpose()
    }

    /// Fails unless each contig has its stored reference, or the index is of a stored graph.
    pub(crate) fn check_has_stored_graphs(&self) -> Result<(), Error> {
        if self.graph_layout()?.is_none()
            && let Some(contig) = self.contigs.iter().find(|contig| !contig.has_reference())
        {
            return Err(Error::NoReference { contig: contig.name().to_owned() });
        }
        Ok(())
    }

    /// Panics unless `frame` is of this index's graph.
    pub(crate) fn assert_has(&self, frame: &Frame<'_>) {
        let layout = self.graph_layout().ok().flatten();
        assert!(layout.is_some_and(|layout| frame.is_of(layout)), "the frame is of another index");
    }

    /// Searches every contig for a batch of patterns. The result is sorted by pattern and contig.
    ///
    /// [Joined](Contig::is_joined) contigs are told apart by locating the pattern, which is slow if that is
    /// frequent. Without locate samples, it is reported in all the contigs of an automaton that has it.
    ///
    /// Once many patterns have been searched in many DNA contigs, the index builds a *screen*: a table
    /// that lets it skip most contigs. That takes about 2 bytes for each state of the contigs that
    /// have under a million, and half a byte for each of the others.
    pub fn find_many(&self, patterns: &[&[u8]]) -> Vec<Found> {
        let mut found = Vec::new();
        for (PatternIn { pattern, automaton }, reach) in self.find_in_automata(patterns) {
            let automaton = &self.automata[automaton];
            let matches = Matches::new(&reach, automaton, patterns[pattern]);
            let served = &self.contigs[automaton.contigs()];
            let contigs = contigs_with(patterns[pattern], &reach, served);
            found.extend(contigs.into_iter().map(|contig| Found { pattern, contig, matches }));
        }
        found
    }

    /// The states of each pattern in each automaton that has it, by pattern and automaton.
    pub(crate) fn find_in_automata(&self, patterns: &[&[u8]]) -> Vec<(PatternIn, Reach)> {
        let screening = self.screening(patterns.len());
        let mut found = Vec::new();
        let mut wanted: Vec<PatternIn> = Vec::new();
        let mut candidates = Vec::new();
        for (pattern, letters) in patterns.iter().enumerate() {
            candidates.clone_from(&screening.others);
            for screen in &screening.screens {
                screen.add_candidates(letters, &mut candidates);
            }
            wanted.extend(candidates.iter().map(|&automaton| PatternIn { pattern, automaton }));
            if wanted.len() >= SEARCHES_AT_ONCE || pattern + 1 == patterns.len() {
                // Searches of one automaton share the memory of their first steps.
                wanted.sort_by_key(|search| search.automaton);
                let results = self.find_each(patterns, &wanted);
                found.extend(wanted.drain(..).zip(results).filter(|(_, reach)| !reach.is_empty()));
            }
        }
        found.sort_by_key(|&(search, _)| search);
        found
    }

    fn find_each(&self, patterns: &[&[u8]], wanted: &[PatternIn]) -> Vec<Reach> {
        let to_search = |&PatternIn { pattern, automaton }: &PatternIn| PatternSearch {
            automaton: &self.automata[automaton],
            pattern: patterns[pattern],
        };
        let searches: Vec<PatternSearch<'_>> = wanted.iter().map(to_search).collect();
        find_all(&searches)
    }

    /// Tells the index that this many patterns are about to be searched. If they would pay for the
    /// screen of [`Index::find_many`], that is built now, on all the threads of the current rayon pool.
    pub fn prepare_for(&self, patterns: u64) {
        self.screens.prepare_for(&self.automata, patterns);
    }

    /// The number of contigs that the screen of [`Index::find_many`] covers by now.
    pub fn screened_contigs(&self) -> usize {
        let screened = self.screens.built().flat_map(|screen| screen.automata());
        screened.map(|&automaton| self.automata[automaton].contigs().len()).sum()
    }

    /// How to search this many more patterns.
    pub(crate) fn screening(&self, patterns: usize) -> Screening<'_> {
        self.screens.for_patterns(&self.automata, patterns)
    }
}

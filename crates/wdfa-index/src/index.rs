use std::path::Path;

use wdfa_automaton::{Archive, Spelling};
use wdfa_io::{Input, InputError, SequenceReader};

use crate::batch::{Task, find_all};
use crate::graph::Nodes;
use crate::screen::{Screening, Screens};
use crate::{Aligner, Contig, Error, Frame, Matches, Search};

/// Searches are gathered until there are this many, however many contigs each pattern needs.
const TASKS_AT_ONCE: usize = 1 << 15;

/// The contigs of a `.wdfa` file, ready to search from any number of threads.
#[derive(Debug)]
pub struct Index {
    contigs: Vec<Contig>,
    screens: Screens,
}

/// A pattern that occurs in a contig.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The pattern's index in its batch.
    pub pattern: usize,
    /// The contig's index in [`Index::contigs`].
    pub contig: usize,
    /// The states that it reaches there.
    pub matches: Matches,
}

impl Index {
    /// Maps and checks a file. That takes no memory of the process's own, but the process may crash
    /// if the file is rewritten in place while the index lives. Replacing it by renaming, as `wdfa`
    /// does, is safe.
    ///
    /// # Errors
    /// If it cannot be read, is no `.wdfa` file, is damaged, or has a later version.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Archive::read(Input::open(path)?)?)
    }

    /// Reads a file into memory, so that nothing that later happens to it can matter.
    ///
    /// # Errors
    /// As [`Index::open`].
    pub fn open_copy(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Archive::read_copy(Input::open(path)?)?)
    }

    /// The index of an archive, whose storage it shares.
    ///
    /// # Errors
    /// If its locate samples or its reference are damaged.
    pub fn new(archive: Archive) -> Result<Self, Error> {
        let contigs =
            archive.into_records().into_iter().map(Contig::new).collect::<Result<Vec<_>, _>>()?;
        Ok(Self { screens: Screens::new(&contigs), contigs })
    }

    /// The contigs, in the order of the file.
    pub fn contigs(&self) -> &[Contig] {
        &self.contigs
    }

    /// Whether the letters of every contig are among A, C, G, T and N.
    pub fn is_dna(&self) -> bool {
        self.contigs.iter().all(|contig| contig.automaton().alphabet().is_dna())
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
        let is_letter_of = |contig: &Contig, byte: u8| {
            let alphabet = contig.automaton().alphabet();
            let starts_with_it =
                |letter| alphabet.text(letter).is_some_and(|text| text.as_bytes()[0] == byte);
            match alphabet.spelling() {
                Spelling::Bytes | Spelling::Characters => alphabet.letter(byte.into()).is_some(),
                _ => (0..alphabet.len() as u32).any(starts_with_it),
            }
        };
        SequenceReader::verbatim(input, |byte| {
            self.contigs.iter().any(|contig| is_letter_of(contig, byte))
        })
    }

    /// Starts a search of all the contigs, on the forward strand unless it is told otherwise.
    pub fn search(&self) -> Search<'_> {
        Search::new(self)
    }

    /// Starts aligning reads, within about 4% of their length in edits unless it is told otherwise.
    ///
    /// # Errors
    /// [`Error::NoReference`] if a contig lacks its stored reference, and the index is not of a
    /// stored graph either.
    pub fn aligner(&self) -> Result<Aligner<'_>, Error> {
        Aligner::new(self)
    }

    /// Whether it is the index of one GFA graph, which is stored.
    pub fn has_graph(&self) -> bool {
        matches!(&self.contigs[..], [only] if only.has_graph())
    }

    /// The segments of its graph, for [`Search::on`].
    ///
    /// # Errors
    /// [`Error::NoGraph`] unless it [has a graph](Index::has_graph), or if that is damaged.
    pub fn segments(&self) -> Result<Frame<'_>, Error> {
        Ok(Frame::of_segments(self.nodes()?))
    }

    /// Some paths of its graph, for [`Search::on`].
    ///
    /// `name` is that of a P line or an rGFA stable sequence. Failing that, it is the sample of some
    /// W lines, their `sample#haplotype` or `sample#haplotype#sequence`, or their sequence. P lines
    /// whose names have those three parts are found in the same ways.
    ///
    /// # Errors
    /// [`Error::NoSuchPath`], and as [`Index::segments`].
    pub fn path(&self, name: &str) -> Result<Frame<'_>, Error> {
        Frame::of_path(self.nodes()?, name)
    }

    pub(crate) fn nodes(&self) -> Result<&Nodes, Error> {
        match &self.contigs[..] {
            [only] => only.open_nodes(),
            _ => Err(Error::NoGraph),
        }
    }

    /// Searches every contig for a batch of patterns. The result is sorted by pattern and contig.
    ///
    /// Once many patterns have been searched in many DNA contigs, it builds a table that lets it
    /// skip most of them. That takes about 2 bytes for each state of the contigs that have under a
    /// million, and half a byte for each of the others.
    pub fn find_many(&self, patterns: &[&[u8]]) -> Vec<Found> {
        let screening = self.screening(patterns.len());
        let mut found = Vec::new();
        let mut wanted: Vec<Wanted> = Vec::new();
        let mut candidates = Vec::new();
        for (pattern, letters) in patterns.iter().enumerate() {
            candidates.clone_from(&screening.others);
            for screen in &screening.screens {
                screen.add_candidates(letters, &mut candidates);
            }
            wanted.extend(candidates.iter().map(|&contig| Wanted { pattern, contig }));
            if wanted.len() >= TASKS_AT_ONCE || pattern + 1 == patterns.len() {
                self.find_wanted(patterns, &mut wanted, &mut found);
            }
        }
        found.sort_by_key(|found| (found.pattern, found.contig));
        found
    }

    /// Tells the index that this many patterns are about to be searched. If they would pay for the
    /// table of [`Index::find_many`], it is built now, on all the threads of the current rayon pool.
    pub fn prepare_for(&self, patterns: u64) {
        self.screens.prepare_for(&self.contigs, patterns);
    }

    /// Empties `wanted`, and adds those that occur to `found`.
    fn find_wanted(&self, patterns: &[&[u8]], wanted: &mut Vec<Wanted>, found: &mut Vec<Found>) {
        // Searches of one contig share the memory of their first steps.
        wanted.sort_by_key(|wanted| wanted.contig);
        let to_task = |&Wanted { pattern, contig }: &Wanted| Task {
            contig: &self.contigs[contig],
            pattern: patterns[pattern],
        };
        let tasks: Vec<Task<'_>> = wanted.iter().map(to_task).collect();
        for (Wanted { pattern, contig }, matches) in wanted.drain(..).zip(find_all(&tasks)) {
            if !matches.is_empty() {
                found.push(Found { pattern, contig, matches });
            }
        }
    }

    pub(crate) fn screening(&self, patterns: usize) -> Screening<'_> {
        self.screens.for_patterns(&self.contigs, patterns)
    }
}

/// A pattern of a batch, and a contig that may hold it.
struct Wanted {
    pattern: usize,
    contig: usize,
}

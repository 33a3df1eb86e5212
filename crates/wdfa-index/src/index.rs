use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use wdfa_automaton::{Archive, Spelling};
use wdfa_io::{Input, InputError, SequenceReader};

use crate::screen::{Screen, is_small_dna};
use crate::{Contig, Error, Matches, Search};

/// With fewer small contigs than this, searching them all is cheap.
const MIN_SCREENED_CONTIGS: u64 = 16;

/// The contigs of a `.wdfa` file, ready to search from any number of threads.
#[derive(Debug)]
pub struct Index {
    contigs: Vec<Contig>,
    /// After this many patterns, a screen would have cost less than searching every contig did.
    patterns_before_screen: u64,
    patterns_searched: AtomicU64,
    screen_is_claimed: AtomicBool,
    screen: OnceLock<Screen>,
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
    /// If its locate samples are damaged.
    pub fn new(archive: Archive) -> Result<Self, Error> {
        let contigs =
            archive.into_records().into_iter().map(Contig::new).collect::<Result<Vec<_>, _>>()?;
        let small = contigs.iter().filter(|contig| is_small_dna(contig));
        let (count, states) = small
            .fold((0, 0), |sums, contig| (sums.0 + 1, sums.1 + contig.automaton().state_count()));
        Ok(Self {
            contigs,
            patterns_before_screen: if count < MIN_SCREENED_CONTIGS {
                u64::MAX
            } else {
                states / count / 4
            },
            patterns_searched: AtomicU64::new(0),
            screen_is_claimed: AtomicBool::new(false),
            screen: OnceLock::new(),
        })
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
            alphabet.spelling() != Spelling::Numbers && alphabet.letter(byte.into()).is_some()
        };
        SequenceReader::verbatim(input, |byte| {
            self.contigs.iter().any(|contig| is_letter_of(contig, byte))
        })
    }

    /// Starts a search of all the contigs, on the forward strand unless it is told otherwise.
    pub fn search(&self) -> Search<'_> {
        Search::new(self)
    }

    /// Searches every contig for a batch of patterns. The result is sorted by pattern and contig.
    ///
    /// Once many patterns have been searched in many small DNA contigs, it builds a table of about
    /// 2 bytes a state that lets it skip most of those contigs.
    pub fn find_many(&self, patterns: &[&[u8]]) -> Vec<Found> {
        let screen = self.screen(patterns.len() as u64);
        let (mut candidates, mut unscreened) = (Vec::new(), Vec::new());
        for (index, pattern) in patterns.iter().enumerate() {
            match screen.and_then(|screen| screen.candidates(pattern)) {
                Some(contigs) => candidates.extend(contigs.map(|contig| (contig, index))),
                None => unscreened.push(index),
            }
        }
        candidates.sort_unstable();
        let mut candidates = candidates.into_iter().peekable();
        let (mut found, mut chosen) = (Vec::new(), Vec::new());
        for (number, contig) in self.contigs.iter().enumerate() {
            chosen.clear();
            if screen.is_some_and(|screen| screen.covers(number)) {
                chosen.extend(&unscreened);
                chosen.extend(std::iter::from_fn(|| {
                    Some(candidates.next_if(|next| next.0 == number)?.1)
                }));
            } else {
                chosen.extend(0..patterns.len());
            }
            let texts: Vec<&[u8]> = chosen.iter().map(|&index: &usize| patterns[index]).collect();
            let results =
                chosen.iter().zip(contig.find_many(&texts)).filter(|result| !result.1.is_empty());
            found.extend(results.map(|(&pattern, matches)| Found {
                pattern,
                contig: number,
                matches,
            }));
        }
        found.sort_by_key(|found| found.pattern);
        found
    }

    /// One caller builds the screen. The others go on without, since a rayon thread that waited
    /// could be holding a part of the building.
    fn screen(&self, patterns: u64) -> Option<&Screen> {
        let searched = self.patterns_searched.fetch_add(patterns, Ordering::Relaxed) + patterns;
        if searched > self.patterns_before_screen
            && !self.screen_is_claimed.swap(true, Ordering::Relaxed)
        {
            return Some(self.screen.get_or_init(|| Screen::new(&self.contigs)));
        }
        self.screen.get()
    }
}

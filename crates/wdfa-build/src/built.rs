//! The result of a build.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use wdfa_automaton::Archive;
use wdfa_index::Index;
use wdfa_io::PendingFile;
use wdfa_pangenome::AlleleCounts;

use crate::error::Error;
use crate::parts::Parts;
use crate::progress::Step;
use crate::record_store::RecordStore;
use crate::report::ContigReport;
use crate::totals::Totals;

/// The minimum Wheeler DFA of each contig, ready to be saved or searched.
///
/// If memory was short during the build, some contigs are in a temporary file. Saving and writing
/// read them back one at a time.
///
/// ```
/// use wdfa_build::{Archive, Builder, Input, Source, Totals};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("index.wdfa");
/// let mut built = Builder::new(Source::regex("GAT[CT]ACA")).build()?;
/// built.save(&path)?;
///
/// let archive = Archive::read(Input::open(&path)?)?;
/// assert_eq!(&Totals::of(archive.records()), built.totals());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct BuiltIndex {
    pub(crate) store: RecordStore,
    pub(crate) totals: Totals,
    pub(crate) reports: Vec<ContigReport>,
    pub(crate) alleles: Option<AlleleCounts>,
    pub(crate) notes: Vec<String>,
    pub(crate) times: BTreeMap<Step, Duration>,
    pub(crate) parts: Option<Parts>,
}

impl BuiltIndex {
    /// The sizes, summed over contigs.
    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    /// The number of automata: one for each contig, unless they are [joined](crate::Builder::join).
    pub fn automaton_count(&self) -> usize {
        self.store.len()
    }

    /// A report for each contig, in the order of the input.
    pub fn reports(&self) -> &[ContigReport] {
        &self.reports
    }

    /// How many alleles were used and how many left out in reading, if there were variant files.
    pub fn alleles(&self) -> Option<AlleleCounts> {
        self.alleles
    }

    /// Messages for the user about whatever was guessed, changed or left out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The time of each step that ran, summed over contigs.
    pub fn times(&self) -> impl Iterator<Item = (Step, Duration)> {
        self.times.iter().map(|(&step, &time)| (step, time))
    }

    /// Writes a `.wdfa` file at `path`, whatever its extension, and then calls
    /// [`BuiltIndex::remove_parts`]. The file appears whole or not at all, and replaces any older
    /// one.
    ///
    /// # Errors
    /// [`Error::Write`] if the file cannot be written, or another run is writing it.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let write = || {
            let mut file = PendingFile::claim(path)?;
            self.write(&mut file)?;
            file.sync()?;
            file.commit()
        };
        write().map_err(Error::writing(path))?;
        self.remove_parts();
        Ok(())
    }

    /// Writes the bytes of the `.wdfa` file.
    ///
    /// # Errors
    /// If the output fails, or a contig cannot be read back.
    pub fn write(&self, output: impl Write) -> io::Result<()> {
        let mut output = BufWriter::new(output);
        let numbers: Vec<usize> = self.store.numbers().collect();
        Archive::write_each(numbers.len(), |index| self.store.get(numbers[index]), &mut output)?;
        output.flush()
    }

    /// Removes the contigs that [`Builder::resume_in`](crate::Builder::resume_in) has kept, and
    /// their folder if that empties it. Call this once the result is stored elsewhere.
    pub fn remove_parts(&mut self) {
        if let Some(parts) = self.parts.take() {
            parts.remove();
        }
    }

    /// Returns the automata with their samples and metadata, all in memory. The archive shares its
    /// storage with `self`.
    ///
    /// # Errors
    /// [`Error::Write`] if a contig cannot be read back.
    pub fn to_archive(&self) -> Result<Archive, Error> {
        let records = self.store.numbers().map(|number| self.store.get(number));
        let records: io::Result<Vec<_>> = records.collect();
        let records = records.map_err(Error::writing(self.store.folder()))?;
        Ok(Archive::new(records))
    }

    /// Turns the result into an index that is ready to search.
    ///
    /// # Errors
    /// As [`BuiltIndex::to_archive`].
    pub fn into_index(self) -> Result<Index, Error> {
        Ok(Index::new(self.to_archive()?)?)
    }
}

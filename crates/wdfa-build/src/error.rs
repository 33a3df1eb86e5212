//! The ways in which a build ends without an index.

use std::fmt;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use wdfa_automaton::{LimitError, MinDfa, OrderError};
use wdfa_check::Witness;
use wdfa_io::InputError;

use crate::progress::Step;
use crate::report::{ContigReport, Spot};

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be read, or is not valid.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The order of the alphabet does not fit the input's labels.
    #[error("the order of the alphabet does not fit: {0}")]
    AlphabetOrder(#[from] OrderError),
    /// The paths of a graph were asked for, and the file is no graph.
    #[error("{file} is not GFA, so it has no paths")]
    #[non_exhaustive]
    NoPaths {
        /// The file's name.
        file: String,
    },
    /// A context was given for a file that is no multiple alignment.
    #[error("{file} is no multiple alignment")]
    #[non_exhaustive]
    NoContext {
        /// The file's name.
        file: String,
    },
    /// A contig was asked for that the file does not have.
    #[error("the input has no contig '{contig}'")]
    #[non_exhaustive]
    NoSuchContig {
        /// The contig's name.
        contig: String,
    },
    /// A contig was asked for without all the others that share its automaton.
    #[error("the contig '{contig}' is joined with others, and cannot be taken without them")]
    #[non_exhaustive]
    JoinedContig {
        /// The contig's name.
        contig: String,
    },
    /// The chosen engine cannot take this language.
    #[error(transparent)]
    Engine(wdfa_min::Error),
    /// The language has no Wheeler DFA, so no limit would have been enough.
    #[error(transparent)]
    NotWheeler(Box<Refutation>),
    /// Some contigs did not fit the limits.
    #[error(transparent)]
    Limit(LimitReached),
    /// A [`Check`](crate::Check) met this limit before it had an answer.
    #[error("{0} before there was an answer")]
    Undecided(LimitError),
    /// Only a DFA can be asked whether it is itself Wheeler.
    #[error(
        "the input is no DFA: it has several sources, an empty move, or a choice for one letter"
    )]
    NotDeterministic,
    /// A source or an empty move was named, and the file's format leaves neither open.
    #[error("{file} is no edge list, AT&T text or DOT")]
    #[non_exhaustive]
    NoTextOptions {
        /// The file's name.
        file: String,
    },
    /// The input has more states than a plain automaton can.
    #[error("the input is too large: {0}")]
    TooLarge(LimitError),
    /// The caller's flag was set.
    #[error("the build was cancelled")]
    Cancelled,
    /// The system has no room for more threads.
    #[error("cannot start threads: {0}")]
    Threads(Box<dyn std::error::Error + Send + Sync>),
    /// A file could not be written. If another run is writing it, the cause has the kind
    /// [`ResourceBusy`](std::io::ErrorKind::ResourceBusy).
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file, or the folder of finished contigs.
        path: PathBuf,
        /// What went wrong.
        cause: std::io::Error,
    },
    /// The finished index could not be opened.
    #[error(transparent)]
    Index(#[from] wdfa_index::Error),
}

impl Error {
    pub(crate) fn writing(path: &Path) -> impl Fn(std::io::Error) -> Self {
        |cause| Self::Write { path: path.to_owned(), cause }
    }

    pub(crate) fn threads(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Threads(Box::new(cause))
    }

    /// Returns `reason` if it is a limit on states or memory. A cancellation becomes an error at
    /// once, since it has no hot spots to look for.
    pub(crate) fn unless_cancelled(reason: LimitError) -> Result<LimitError, Self> {
        if reason == LimitError::Cancelled { Err(Self::Cancelled) } else { Ok(reason) }
    }
}

/// Proof that a language is not Wheeler.
pub struct Refutation {
    pub(crate) dfa: MinDfa,
    pub(crate) witness: Witness,
    pub(crate) segments: Vec<String>,
}

impl Refutation {
    /// The language's minimum DFA. Its alphabet spells the witness's words.
    pub fn dfa(&self) -> &MinDfa {
        &self.dfa
    }

    /// The two states and the cycle that no Wheeler order can sort.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// For a GFA graph, the names of the segments on the witness's cycles.
    pub fn segments(&self) -> &[String] {
        &self.segments
    }
}

impl fmt::Display for Refutation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.witness.states();
        write!(
            formatter,
            "the language is not Wheeler: the strings that reach states {first} and {second} of \
             its minimum DFA interleave for ever"
        )
    }
}

/// Leaves out the DFA, which may be huge.
impl fmt::Debug for Refutation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Refutation");
        fields.field("witness", &self.witness).finish_non_exhaustive()
    }
}

impl std::error::Error for Refutation {}

/// The contigs that met a limit, and those that were built all the same.
///
/// ```
/// use wdfa_build::{Builder, Error, LimitError, Source};
///
/// let result = Builder::new(Source::regex("[ab]*a[ab]{12}")).max_states(100).build();
/// let Err(Error::Limit(limit)) = result else { panic!("its DFA has 8,192 states") };
/// assert_eq!(limit.stops()[0].reason(), LimitError::States(100));
/// assert!(!limit.stops()[0].report().hot_spots().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct LimitReached {
    pub(crate) stops: Vec<Stop>,
    pub(crate) finished: Vec<ContigReport>,
}

impl LimitReached {
    /// The contigs that met a limit, in the order of the input. There is at least one.
    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// The contigs that were built. With [`Builder::resume_in`](crate::Builder::resume_in), they
    /// have been kept for the next run.
    pub fn finished(&self) -> &[ContigReport] {
        &self.finished
    }

    /// The reports of the finished contigs, and then of the stopped ones.
    pub fn reports(&self) -> impl Iterator<Item = &ContigReport> {
        self.finished.iter().chain(self.stops.iter().map(Stop::report))
    }
}

impl fmt::Display for LimitReached {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.stops[0])?;
        match self.stops.len() - 1 {
            0 => Ok(()),
            more => write!(formatter, " (and {more} more stopped)"),
        }
    }
}

/// Shows only the message. A `main` that returns this error prints its `Debug` form, and a genome's
/// reports would fill pages.
impl fmt::Debug for LimitReached {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("LimitReached").field(&self.to_string()).finish()
    }
}

impl std::error::Error for LimitReached {}

/// One contig that met a limit.
#[derive(Clone, Debug)]
pub struct Stop {
    pub(crate) reason: LimitError,
    pub(crate) step: Step,
    pub(crate) min_dfa_states: Option<u64>,
    pub(crate) fitting_depth: Option<NonZeroU32>,
    pub(crate) joined_with: usize,
    pub(crate) report: ContigReport,
}

impl Stop {
    /// The limit that was met. A limit on memory has the bytes that were left for this contig.
    pub fn reason(&self) -> LimitError {
        self.reason
    }

    /// The step that met the limit.
    pub fn step(&self) -> Step {
        self.step
    }

    /// The states of the minimum DFA, if the build got that far.
    pub fn min_dfa_states(&self) -> Option<u64> {
        self.min_dfa_states
    }

    /// If the build had a [depth](crate::Builder::depth), the greatest one that kept within the
    /// limits. There is none if not even 1 did.
    pub fn fitting_depth(&self) -> Option<NonZeroU32> {
        self.fitting_depth
    }

    /// The number of other contigs that this one was [joined](crate::Builder::join) with. The limit and the
    /// minimum DFA are then those of their union.
    pub fn joined_with(&self) -> usize {
        self.joined_with
    }

    /// The contig's name, and its hot spots at the time of the stop. If there is no hot spot, the
    /// input itself is too large.
    pub fn report(&self) -> &ContigReport {
        &self.report
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.report.name().is_empty() {
            write!(formatter, "contig '{}': ", self.report.name())?;
        }
        write!(formatter, "{}", self.reason)?;
        match self.report.hot_spots().first().map(Spot::place) {
            Some(place) => write!(formatter, "; the worst hot spot is at {place}"),
            None => Ok(()),
        }
    }
}

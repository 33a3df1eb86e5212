//! Why a command ends early, and the exit status that says so.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use wdfa_build::{Error, Language, LimitError};
use wdfa_io::{Cause, Hint, InputError};

use crate::stops::{self, Remedies, describe_limit};
use crate::{console, witness};

pub const NO: u8 = 1;
const BAD_INPUT: u8 = 2;
pub const LIMIT: u8 = 3;

pub type Outcome<T> = Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// The answer to the command's question is no.
    pub fn no(message: impl Display) -> Self {
        Self { status: NO, message: message.to_string() }
    }

    pub fn bad_input(message: impl Display) -> Self {
        Self { status: BAD_INPUT, message: message.to_string() }
    }

    pub fn of_input(error: &InputError, advice: &str) -> Self {
        if matches!(error.cause(), Cause::Io(cause) if cause.kind() == ErrorKind::OutOfMemory) {
            return Self::limit(error);
        }
        Self::bad_input(format!("{error}{advice}"))
    }

    pub fn limit(message: impl Display) -> Self {
        Self { status: LIMIT, message: message.to_string() }
    }

    pub fn limit_while(doing: &str, reason: LimitError) -> Self {
        Self::limit(format!("{} while {doing}", describe_limit(reason)))
    }

    pub fn no_threads(error: impl Display) -> Self {
        Self::limit(format!("cannot start threads: {error}; try a lower --threads"))
    }

    /// Adds a line to the message.
    pub fn and(mut self, more: impl Display) -> Self {
        self.message = format!("{}\n{more}", self.message);
        self
    }

    /// Adds what may have made `language` reach a limit.
    pub fn with_advice_on(self, language: &Language) -> Self {
        let is_likely_cause = self.status == LIMIT && language.has_unicode_classes();
        if is_likely_cause { self.and(stops::UNICODE_ADVICE) } else { self }
    }

    /// Shows the message, and returns the exit status.
    pub fn report(self) -> u8 {
        if self.status != 0 {
            console::error(&self.message);
        }
        self.status
    }
}

/// The libraries know no options, so the advice that names one is added here.
pub fn advice(hint: Option<Hint>) -> &'static str {
    match hint {
        Some(Hint::IsReference) => "; give it with --reference",
        Some(Hint::IsAlignment) => "; `wdfa min FILE --from msa` indexes an alignment as one graph",
        Some(Hint::IsVariants) => "; give it with --vcf, and its FASTA with --reference",
        Some(Hint::Swapped) => "; are --reference and --vcf swapped?",
        Some(Hint::NameTheFormat) => "; name it with --from (a list of words is --from words)",
        Some(Hint::BuildAnIndex) => "; `wdfa min -o FILE.wdfa` makes one",
        Some(Hint::SkipMismatches) => " --skip-mismatches leaves such records out",
        Some(Hint::ChooseEpsilon) => "; --epsilon LABEL or --epsilon none settles that",
        Some(Hint::ChooseEpsilonOrFoma) => "; --epsilon LABEL or --from foma settles that",
        Some(Hint::ChooseStart) => "; --start STATE names the source",
        Some(Hint::IsFoma) => "; --from foma reads it as HFST does",
        _ => "",
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::of_input(&error, advice(error.hint()))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(error) => error.into(),
            Error::NotWheeler(proof) => {
                Self::no(witness::explain(proof.dfa(), proof.witness(), proof.segments()))
            }
            Error::Limit(limit) => Self::limit(stops::explain(&limit, Remedies::default())),
            Error::TooLarge(_) => Self::limit(error),
            Error::Undecided(reason) => Self::limit_while("comparing pairs of states", reason),
            Error::NotDeterministic => Self::bad_input(format!(
                "--automaton: {error}; `wdfa convert --minimize` makes one"
            )),
            Error::NoTextOptions { .. } => {
                Self::bad_input(format!("--epsilon and --start do not apply: {error}"))
            }
            Error::Threads(cause) => Self::no_threads(cause),
            Error::AlphabetOrder(cause) => Self::bad_input(format!("--alphabet-order: {cause}")),
            Error::NoPaths { file, .. } => Self::bad_input(format!(
                "--paths-only is for GFA and multiple alignments, and {file} is neither"
            )),
            Error::NoContext { .. } => {
                Self::bad_input(format!("--context does not apply: {error}"))
            }
            Error::NoSuchContig { .. } => Self::bad_input(format!(
                "--region: {error}; without --reference, a region is a whole contig of a .wdfa file"
            )),
            other => Self::bad_input(other),
        }
    }
}

/// Errors of files name the file, so a bare one is of standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            // A reader that has seen enough is no failure.
            ErrorKind::BrokenPipe => Self { status: 0, message: String::new() },
            _ => Self::bad_input(format!("cannot write standard output: {error}")),
        }
    }
}

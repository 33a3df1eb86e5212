use std::fmt;

/// What is wrong with an input, and where.
#[derive(Debug, thiserror::Error)]
pub struct InputError {
    file: String,
    line: Option<u64>,
    cause: Cause,
    hint: Option<Hint>,
}

/// A likely mistake behind an [`InputError`] or a [`Note`](crate::Note), which each program mends with its own options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// A FASTA file was given as an automaton.
    IsReference,
    /// A VCF or BCF file was given as an automaton.
    IsVariants,
    /// Variants were given as the reference, or the other way round.
    Swapped,
    /// The format must be named.
    NameTheFormat,
    /// A `.wdfa` file must be built first.
    BuildAnIndex,
    /// Records that disagree with the reference can be skipped.
    SkipMismatches,
    /// The label of the empty move can be named.
    ChooseEpsilon,
    /// The source can be named.
    ChooseStart,
    /// AT&T text can be read as foma and HFST mean it.
    IsFoma,
    /// The label of the empty move can be named, or AT&T text read as foma and HFST mean it.
    ChooseEpsilonOrFoma,
    /// A multiple alignment can be read as one graph.
    IsAlignment,
}

/// What is wrong with an input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// It could not be read.
    #[error("cannot read it: {0}")]
    Io(std::io::Error),
    /// It breaks its format's rules, or disagrees with another input.
    #[error("{0}")]
    Invalid(String),
    /// It is valid, but uses something that has no meaning as a language here.
    #[error("{0}")]
    Unsupported(String),
    /// It passes a fixed limit.
    #[error("{0}")]
    TooLarge(String),
    /// It was cut or corrupted after it was written.
    #[error("the file is damaged: {0}; fetch or build it again")]
    Damaged(String),
    /// A later release wrote it.
    #[error(
        "it has format version {found}, and this release reads up to {supported}; upgrade wdfa"
    )]
    NewerVersion {
        /// The file's version.
        found: u32,
        /// The latest version known here.
        supported: u32,
    },
}

impl InputError {
    /// An error in `file`, at a line counted from 1.
    pub fn new(file: impl Into<String>, line: Option<u64>, cause: Cause) -> Self {
        Self { file: file.into(), line, cause, hint: None }
    }

    /// The same error, with its likely mistake.
    #[must_use]
    pub fn with_hint(self, hint: Hint) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// The likely mistake, if there is one. It is no part of the message.
    pub fn hint(&self) -> Option<Hint> {
        self.hint
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "{}, line {line}: {}", self.file, self.cause),
            None => write!(formatter, "{}: {}", self.file, self.cause),
        }
    }
}

impl From<std::io::Error> for Cause {
    fn from(error: std::io::Error) -> Self {
        error.downcast::<Cause>().unwrap_or_else(Cause::Io)
    }
}

/// Quotes the start of some input text for a message. Control characters become spaces, so the
/// result is safe to show on a terminal.
///
/// ```
/// assert_eq!(wdfa_io::quote(b"chr1\t100"), "'chr1 100'");
/// ```
pub fn quote(text: &[u8]) -> String {
    const SHOWN: usize = 40;
    let start = String::from_utf8_lossy(&text[..text.len().min(SHOWN)]);
    let start = start.replace(char::is_control, " ");
    format!("'{start}{}'", if text.len() > SHOWN { "..." } else { "" })
}

//! Why a command ends early, and the exit status that says so.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

use wdfa_automaton::LimitError;
use wdfa_automaton::input::InputError;

use crate::console::{self, Bytes, Count};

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

    pub fn limit(message: impl Display) -> Self {
        Self { status: LIMIT, message: message.to_string() }
    }

    pub fn limit_while(doing: &str, reason: LimitError) -> Self {
        Self::limit(format!("{} while {doing}", describe_limit(reason)))
    }

    pub fn no_threads(error: impl Display) -> Self {
        Self::limit(format!("cannot start threads: {error}; try a lower --threads"))
    }

    /// A reader that has seen enough is no failure.
    pub fn writing(name: impl Display, error: &io::Error) -> Self {
        match error.kind() {
            ErrorKind::BrokenPipe => Self { status: 0, message: String::new() },
            _ => Self::bad_input(format!("cannot write {name}: {error}")),
        }
    }

    pub fn is_limit(&self) -> bool {
        self.status == LIMIT
    }

    pub fn and(mut self, more: impl Display) -> Self {
        if self.status != 0 {
            self.message = format!("{}\n{more}", self.message);
        }
        self
    }

    pub fn report(self) -> ExitCode {
        if self.status != 0 {
            console::error(&self.message);
        }
        self.status.into()
    }
}

pub fn describe_limit(reason: LimitError) -> String {
    match reason {
        LimitError::States(limit) => {
            format!("reached the limit of {} states (--max-states)", Count(limit))
        }
        LimitError::Memory(limit) => {
            format!("needed more than the {} of memory left for it (--max-memory)", Bytes(limit))
        }
        other => other.to_string(),
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::bad_input(error)
    }
}

/// Errors of files name the file, so a bare one is of standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::writing("standard output", &error)
    }
}

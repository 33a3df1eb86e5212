//! Messages for a person, on standard error.

use std::fmt::{self, Display};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// A message that cannot be shown is not worth failing for.
fn show(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub fn say(message: impl Display) {
    if !is_quiet() {
        show(message);
    }
}

pub fn note(message: impl Display) {
    say(format_args!("note: {message}"));
}

pub fn error(message: impl Display) {
    show(format_args!("wdfa: {message}"));
}

/// A number with commas between its thousands.
pub struct Count(pub u64);

impl Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&indicatif::HumanCount(self.0).to_string())
    }
}

/// A number and a noun with a regular plural.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", Count(count), if count == 1 { "" } else { "s" })
}

/// A size in binary units.
pub use indicatif::BinaryBytes as Bytes;

/// The sizes of an automaton.
pub fn sizes(states: u64, edges: u64) -> String {
    format!("{}, {}", counted(states, "state"), counted(edges, "edge"))
}

/// A user's text as one field of a tab-separated line.
pub fn field(text: &[u8]) -> std::borrow::Cow<'_, [u8]> {
    if !text.iter().any(u8::is_ascii_control) {
        return text.into();
    }
    let escape = |&byte: &u8| {
        if byte.is_ascii_control() { byte.escape_ascii().collect() } else { vec![byte] }
    };
    text.iter().flat_map(escape).collect()
}

//! Messages for a person, on standard error.

use std::fmt::{self, Display};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use wdfa_build::Totals;
pub use wdfa_io::counted;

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

/// It shows only if standard error is a terminal, and goes when it is dropped.
pub fn progress_bar(template: &str) -> ProgressBar {
    const REFRESH: Duration = Duration::from_millis(100);
    let bar = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    if !is_quiet() {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    if !bar.is_hidden() {
        bar.enable_steady_tick(REFRESH);
    }
    bar
}

/// A number with commas between its thousands.
pub struct Count(pub u64);

impl Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&indicatif::HumanCount(self.0).to_string())
    }
}

/// A size in binary units.
pub use indicatif::BinaryBytes as Bytes;

/// A number of automata.
pub fn automata(count: u64) -> String {
    format!("{} {}", Count(count), if count == 1 { "automaton" } else { "automata" })
}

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

/// The labelled lines that `min` and `stats` both show.
pub fn size_lines(totals: &Totals) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    if let Some((states, edges)) = totals.min_dfa_states.zip(totals.min_dfa_edges) {
        lines.push(("minimum DFA", sizes(states, edges)));
    }
    let increase = totals.increase_percent.map(|percent| format!(" (+{percent:.2}% states)"));
    lines.push(("Wheeler DFA", sizes(totals.states, totals.edges) + &increase.unwrap_or_default()));
    if let Some(depth) = totals.depth {
        let open = counted(totals.open_states, "open state");
        let text = format!("{depth}, with {open}: an exact index, but not the minimum Wheeler DFA");
        lines.push(("depth", text));
    }
    lines
}

/// Labelled lines, aligned.
pub fn table(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(label, value)| format!("{label:<13}{value}")).collect::<Vec<_>>().join("\n")
}

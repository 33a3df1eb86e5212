//! Numbers from the text files under `/proc` and `/sys`.

use std::fs::read_to_string;
use std::path::Path;

/// Reads the number after `key`, in the first line that starts with `key`. A missing file gives `None`, and
/// so does a word in place of the number, such as `max` or `unlimited`.
pub(super) fn number_after(path: impl AsRef<Path>, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    let rest_of_line = text.lines().find_map(|line| line.strip_prefix(key))?;
    let first_word = rest_of_line.split_whitespace().next()?;
    first_word.parse().ok()
}

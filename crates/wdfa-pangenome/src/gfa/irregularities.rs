//! What the lines of a GFA file have that is corrected or left out, and the notes that say so.

use crate::characters::Corrections;
use crate::names::{counted, list_some};

/// The irregularities of some lines.
#[derive(Default)]
pub(super) struct Irregularities {
    pub(super) corrections: Corrections,
    /// The number of links whose overlap is `OM`.
    pub(super) letter_o_overlaps: u64,
    /// The names of the paths with no steps.
    pub(super) empty_paths: Vec<String>,
    /// The names of the segments whose LN tag is not their length.
    pub(super) with_wrong_len: Vec<String>,
    /// The names of the segments with an SN tag and no valid SO tag.
    pub(super) without_stable_offset: Vec<String>,
    /// The number of lines of a type that is not read.
    other_lines: u64,
    /// The distinct types of those lines.
    other_kinds: Vec<String>,
}

impl Irregularities {
    /// Counts a line whose type is not read.
    pub(super) fn add_other_line(&mut self, kind: String) {
        self.other_lines += 1;
        self.add_other_kind(kind);
    }

    fn add_other_kind(&mut self, kind: String) {
        if !self.other_kinds.contains(&kind) {
            self.other_kinds.push(kind);
        }
    }

    /// Adds the irregularities of the next lines.
    pub(super) fn append(&mut self, later: Self) {
        self.corrections.add(&later.corrections);
        self.letter_o_overlaps += later.letter_o_overlaps;
        self.empty_paths.extend(later.empty_paths);
        self.with_wrong_len.extend(later.with_wrong_len);
        self.without_stable_offset.extend(later.without_stable_offset);
        self.other_lines += later.other_lines;
        later.other_kinds.into_iter().for_each(|kind| self.add_other_kind(kind));
    }

    /// A sentence for the user about each kind of irregularity in `file`.
    pub(super) fn notes(&self, file: &str) -> Vec<String> {
        let mut notes = self.corrections.notes(file);
        if self.letter_o_overlaps > 0 {
            let links = counted(self.letter_o_overlaps, "link");
            notes.push(format!("{file}: read the overlap 'OM', with a letter O, as 0M in {links}"));
        }
        for (names, verb, noun, rest) in [
            (&self.empty_paths, "skipped", "path", "with no steps"),
            (
                &self.with_wrong_len,
                "ignored the LN of",
                "segment",
                "whose sequence has another length",
            ),
            (&self.without_stable_offset, "ignored the SN of", "segment", "with no valid SO"),
        ] {
            if !names.is_empty() {
                let how_many = counted(names.len() as u64, noun);
                notes.push(format!("{file}: {verb} {how_many} {rest}: {}", list_some(names)));
            }
        }
        if self.other_lines > 0 {
            let lines = counted(self.other_lines, "line");
            let kinds = list_some(&self.other_kinds);
            notes.push(format!("{file}: skipped {lines} of a type that is not read: {kinds}"));
        }
        notes
    }
}

//! The rows of a multiple alignment, as they are read.

use hashbrown::HashMap;
use wdfa_graph::Base;
use wdfa_io::{Cause, InputError, quote};

use crate::characters::{Corrections, are_plain, is_amino_acid};
use crate::names::{counted, list_some};

/// One sequence of an alignment.
pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) bases: Vec<Base>,
    /// For each column, whether the row has its next base there, and not a gap.
    pub(crate) has_base: Vec<bool>,
    /// The line that names the row first.
    line: u64,
}

#[derive(Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    numbers: HashMap<String, usize>,
    corrections: Corrections,
    /// The dots, which some programs write for a gap, and others for the base of the first row.
    dots: u64,
    question_marks: u64,
}

fn protein_refusal(amino_acid: u8) -> Cause {
    Cause::Unsupported(format!(
        "'{}' is no base, so this is an alignment of proteins; only DNA and RNA are read",
        char::from(amino_acid)
    ))
}

impl Rows {
    /// The number of the row with this name.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// Adds an empty row that `line` names, and returns its number.
    pub(super) fn add(&mut self, name: String, line: u64) -> usize {
        let number = self.rows.len();
        self.numbers.insert(name.clone(), number);
        self.rows.push(Row { name, bases: Vec::new(), has_base: Vec::new(), line });
        number
    }

    /// Adds the next columns of a row.
    pub(super) fn extend(&mut self, row: usize, characters: &[u8]) -> Result<(), Cause> {
        let row = &mut self.rows[row];
        for &character in characters {
            let is_gap = matches!(character, b'-' | b'.' | b'~' | b'_');
            row.has_base.push(!is_gap);
            if is_gap {
                self.dots += u64::from(character == b'.');
                continue;
            }
            row.bases.push(Base::of(character));
            match character {
                _ if are_plain(&[character]) => {}
                b'?' => self.question_marks += 1,
                _ if is_amino_acid(character) => return Err(protein_refusal(character)),
                _ => self.corrections.count_codes(&[character])?,
            }
        }
        Ok(())
    }

    /// Takes the dots so far as gaps with no note, in a format where they mean nothing else.
    pub(super) fn accept_dots(&mut self) {
        self.dots = 0;
    }

    /// The rows that have any bases. It appends to `notes` what was corrected or left out.
    pub(super) fn finish(
        self,
        file: &str,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Row>, InputError> {
        self.check_widths(file)?;
        notes.extend(self.corrections.notes(file));
        if self.dots > 0 {
            let dots = counted(self.dots, "dot");
            notes.push(format!(
                "{file}: read {dots} as gaps, and not as the bases of the first row"
            ));
        }
        if self.question_marks > 0 {
            notes.push(format!(
                "{file}: read {} as N",
                counted(self.question_marks, "question mark")
            ));
        }
        let (empty, rows): (Vec<Row>, Vec<Row>) =
            self.rows.into_iter().partition(|row| row.bases.is_empty());
        if rows.is_empty() {
            return Err(InputError::new(
                file,
                None,
                Cause::Invalid("it has no row with bases".into()),
            ));
        }
        if !empty.is_empty() {
            let names: Vec<&str> = empty.iter().map(|row| row.name.as_str()).collect();
            let how_many = counted(empty.len() as u64, "row");
            notes.push(format!("{file}: skipped {how_many} with no bases: {}", list_some(&names)));
        }
        Ok(rows)
    }

    fn check_widths(&self, file: &str) -> Result<(), InputError> {
        let Some(first) = self.rows.first() else { return Ok(()) };
        let Some(other) = self.rows.iter().find(|row| row.has_base.len() != first.has_base.len())
        else {
            return Ok(());
        };
        let describe = |row: &Row| {
            let columns = counted(row.has_base.len() as u64, "column");
            format!("{} has {columns}", quote(row.name.as_bytes()))
        };
        let message = format!(
            "the row {}, and {}; is the file cut short, or are its sequences not aligned?",
            describe(other),
            describe(first)
        );
        Err(InputError::new(file, Some(other.line), Cause::Invalid(message)))
    }
}

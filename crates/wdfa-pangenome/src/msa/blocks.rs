//! Clustal and Stockholm. Both have a line for each row in each block of columns, with the row's name first.

use wdfa_io::{InputError, Lines, decode, number, quote, words};

use super::rows::Rows;

/// The rows of the lines so far.
#[derive(Default)]
struct Blocks {
    rows: Rows,
    /// The row of the latest line that had one, and the number of that line.
    latest: Option<(usize, u64)>,
    /// Whether a row has come for the second time, so that the first block is over.
    is_past_first_block: bool,
}

impl Blocks {
    /// Adds the current line. If `may_end_with_count`, a number at its end counts the row's bases so far.
    fn add_line(&mut self, lines: &Lines, may_end_with_count: bool) -> Result<(), InputError> {
        let mut fields: Vec<&[u8]> = words(lines.line()).collect();
        if may_end_with_count
            && fields.len() > 2
            && fields.last().copied().and_then(number).is_some()
        {
            fields.pop();
        }
        let [name, ref columns @ ..] = fields[..] else { return Ok(()) };
        if columns.is_empty() {
            let found = quote(lines.line());
            return Err(
                lines.invalid(format!("expected a row's name and its columns, found {found}"))
            );
        }

        let line = lines.line_number();
        let row = match self.rows.find(&decode(name)) {
            Some(row) if self.latest == Some((row, line - 1)) => {
                let message =
                    format!("a second row is named {}; were the names cut short?", quote(name));
                return Err(lines.invalid(message));
            }
            Some(row) => {
                self.is_past_first_block = true;
                row
            }
            None if self.is_past_first_block => {
                let name = quote(name);
                return Err(lines.invalid(format!(
                    "the row {name} is not in the first block, or two rows before it have one name"
                )));
            }
            None => self.rows.add(decode(name), line),
        };
        self.latest = Some((row, line));
        for characters in columns {
            self.rows.extend(row, characters).map_err(|cause| lines.error(cause))?;
        }
        Ok(())
    }
}

/// Reads a file whose first line is a Clustal header.
pub(super) fn read_clustal(mut lines: Lines) -> Result<Rows, InputError> {
    lines.advance()?;
    let header = lines.line().to_vec();
    let mut blocks = Blocks::default();
    while lines.advance()? {
        if lines.line() == header {
            return Err(lines.invalid("a second alignment starts here; a file may have only one"));
        }
        let marks_conserved_columns =
            words(lines.line()).flatten().all(|mark| b"*:.".contains(mark));
        if !marks_conserved_columns {
            blocks.add_line(&lines, true)?;
        }
    }
    Ok(blocks.rows)
}

/// Reads a file with one Stockholm alignment. It appends to `notes` if that has no end.
pub(super) fn read_stockholm(
    mut lines: Lines,
    notes: &mut Vec<String>,
) -> Result<Rows, InputError> {
    let mut blocks = Blocks::default();
    let mut has_ended = false;
    while lines.advance()? {
        match lines.line().trim_ascii_start() {
            [b'#', ..] => {}
            b"//" => has_ended = true,
            _ if has_ended => {
                return Err(
                    lines.invalid("a second alignment follows the `//`; a file may have only one")
                );
            }
            _ => blocks.add_line(&lines, false)?,
        }
    }
    if !has_ended {
        notes.push(format!(
            "{}: there is no `//` at its end, so it may have been cut short",
            lines.name()
        ));
    }
    blocks.rows.accept_dots();
    Ok(blocks.rows)
}

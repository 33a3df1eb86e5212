//! Reading the rows of a multiple alignment. `gfa::columns` makes a graph of them.
//!
//! | file | job |
//! |---|---|
//! | [`rows`] | collects the rows, and corrects or refuses their characters |
//! | [`blocks`] | parses Clustal and Stockholm, which give the rows a block of columns at a time |

mod blocks;
mod rows;

pub(crate) use rows::Row;
use rows::Rows;
use wdfa_io::{AlignmentFormat, Cause, Input, InputError, SequenceReader, decode, quote};

/// Reads aligned FASTA, Clustal or Stockholm, and appends to `notes` what was corrected or left out. There is
/// at least one row, each has a base, and all have the same number of columns.
pub(crate) fn read(input: Input, notes: &mut Vec<String>) -> Result<Vec<Row>, InputError> {
    let file = input.name().to_owned();
    let rows = match AlignmentFormat::of(&input) {
        Some(AlignmentFormat::Clustal) => blocks::read_clustal(input.into_lines())?,
        Some(AlignmentFormat::Stockholm) => blocks::read_stockholm(input.into_lines(), notes)?,
        Some(other) => return Err(other.refusal(&input)),
        None => read_fasta(input)?,
    };
    rows.finish(&file, notes)
}

fn read_fasta(input: Input) -> Result<Rows, InputError> {
    let mut reader = SequenceReader::fasta(input)?;
    let mut rows = Rows::default();
    while let Some(name) = reader.next_name()? {
        let name = decode(name);
        if name.is_empty() {
            return Err(reader.error(Cause::Invalid("this row has no name".into())));
        }
        if rows.find(&name).is_some() {
            let message = format!("a second row is named {}", quote(name.as_bytes()));
            return Err(reader.error(Cause::Invalid(message)));
        }
        let row = rows.add(name, reader.line_number());
        while let Some(characters) = reader.next_letters()? {
            rows.extend(row, characters).map_err(|cause| reader.error(cause))?;
        }
    }
    Ok(rows)
}

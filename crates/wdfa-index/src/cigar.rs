//! The ways in which records spell the [`Operation`]s of an alignment: CIGARs, `MD` and `cs`.

use std::fmt::{self, Display};

use wdfa_graph::{Base, Operation};

/// One operation of a CIGAR, with its length. It displays as in SAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CigarOp {
    /// Bases of the read and of the reference, alike or not: `M`.
    Aligned(u32),
    /// Bases of the read alone: `I`.
    Inserted(u32),
    /// Bases of the reference alone: `D`.
    Deleted(u32),
    /// Bases at an end of the read that are not aligned: `S`. Only a [`Mapper`](crate::Mapper) clips.
    Clipped(u32),
}

/// Displays as a CIGAR with `=` and `X` in place of `M`.
pub(crate) struct ExtendedCigar<'a>(pub(crate) &'a [Operation]);

/// Displays as the value of SAM's `MD` tag.
pub(crate) struct Md<'a>(pub(crate) &'a [Operation]);

/// Displays as the short form of minimap2's `cs` tag.
pub(crate) struct Cs<'a>(pub(crate) &'a [Operation]);

/// The number of an alignment's columns, by kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct ColumnCounts {
    pub(crate) matches: u64,
    pub(crate) mismatches: u64,
    pub(crate) inserted: u64,
    pub(crate) deleted: u64,
}

/// Neighbouring operations that a CIGAR joins.
struct Run<'a> {
    /// The CIGAR's letter for them.
    code: char,
    len: u32,
    operations: &'a [Operation],
}

fn extended_code(operation: &Operation) -> char {
    match operation {
        Operation::Matches(_) => '=',
        Operation::Mismatch { .. } => 'X',
        Operation::Insertion(_) => 'I',
        Operation::Deletion(_) => 'D',
    }
}

fn plain_code(operation: &Operation) -> char {
    match extended_code(operation) {
        '=' | 'X' => 'M',
        gap => gap,
    }
}

fn column_count(operation: &Operation) -> u32 {
    if let Operation::Matches(count) = *operation { count } else { 1 }
}

/// Joins the neighbours that have the same code.
fn runs(
    operations: &[Operation],
    code_of: fn(&Operation) -> char,
) -> impl Iterator<Item = Run<'_>> {
    let groups = operations.chunk_by(move |one, next| code_of(one) == code_of(next));
    groups.map(move |operations| Run {
        code: code_of(&operations[0]),
        len: operations.iter().map(column_count).sum(),
        operations,
    })
}

/// SAM's CIGAR, with the bases that are `clipped` before the operations and after them.
pub(crate) fn cigar(operations: &[Operation], clipped: [u32; 2]) -> Vec<CigarOp> {
    let to_operation = |run: Run<'_>| match run.code {
        'I' => CigarOp::Inserted(run.len),
        'D' => CigarOp::Deleted(run.len),
        _ => CigarOp::Aligned(run.len),
    };
    let [before, after] = clipped.map(|len| (len > 0).then_some(CigarOp::Clipped(len)));
    before.into_iter().chain(runs(operations, plain_code).map(to_operation)).chain(after).collect()
}

fn upper(base: Base) -> char {
    base.character().into()
}

fn lower(base: Base) -> char {
    upper(base).to_ascii_lowercase()
}

impl ColumnCounts {
    pub(crate) fn of(operations: &[Operation]) -> Self {
        let mut counts = Self::default();
        for operation in operations {
            match *operation {
                Operation::Matches(count) => counts.matches += u64::from(count),
                Operation::Mismatch { .. } => counts.mismatches += 1,
                Operation::Insertion(_) => counts.inserted += 1,
                Operation::Deletion(_) => counts.deleted += 1,
            }
        }
        counts
    }

    /// The bases of the reference, or of the segments, that the alignment covers.
    pub(crate) fn target_bases(self) -> u64 {
        self.matches + self.mismatches + self.deleted
    }

    /// The columns that are no match: SAM's `NM`.
    pub(crate) fn differences(self) -> u64 {
        self.mismatches + self.inserted + self.deleted
    }
}

impl CigarOp {
    pub(crate) fn len_and_character(self) -> (u32, u8) {
        match self {
            Self::Aligned(len) => (len, b'M'),
            Self::Inserted(len) => (len, b'I'),
            Self::Deleted(len) => (len, b'D'),
            Self::Clipped(len) => (len, b'S'),
        }
    }
}

impl Display for CigarOp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (len, character) = self.len_and_character();
        write!(formatter, "{len}{}", char::from(character))
    }
}

impl Display for ExtendedCigar<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        runs(self.0, extended_code).try_for_each(|run| write!(formatter, "{}{}", run.len, run.code))
    }
}

impl Display for Md<'_> {
    /// A number of matches stands before each mismatch and deletion, and at the end, even if it is 0.
    /// Insertions do not show.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut matches = 0;
        for run in runs(self.0, extended_code) {
            if run.code == 'D' {
                write!(formatter, "{}^", std::mem::take(&mut matches))?;
            }
            for operation in run.operations {
                match *operation {
                    Operation::Matches(count) => matches += count,
                    Operation::Mismatch { target, .. } => {
                        write!(formatter, "{}{}", std::mem::take(&mut matches), upper(target))?;
                    }
                    Operation::Insertion(_) => {}
                    Operation::Deletion(base) => write!(formatter, "{}", upper(base))?,
                }
            }
        }
        write!(formatter, "{matches}")
    }
}

impl Display for Cs<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for run in runs(self.0, extended_code) {
            match run.code {
                'I' => formatter.write_str("+")?,
                'D' => formatter.write_str("-")?,
                _ => {}
            }
            for operation in run.operations {
                match *operation {
                    Operation::Matches(count) => write!(formatter, ":{count}")?,
                    Operation::Mismatch { target, read } => {
                        write!(formatter, "*{}{}", lower(target), lower(read))?;
                    }
                    Operation::Insertion(base) | Operation::Deletion(base) => {
                        write!(formatter, "{}", lower(base))?;
                    }
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_follows_its_specification() {
        let mismatch = |target, read| Operation::Mismatch { target, read };
        let operations = [
            Operation::Matches(5),
            Operation::Insertion(Base::G),
            Operation::Insertion(Base::T),
            Operation::Matches(3),
            Operation::Deletion(Base::A),
            Operation::Deletion(Base::C),
            mismatch(Base::T, Base::UNCALLED),
            mismatch(Base::C, Base::A),
        ];
        let plain: String = cigar(&operations, [4, 0]).iter().map(CigarOp::to_string).collect();
        assert_eq!(plain, "4S5M2I3M2D2M");
        assert_eq!(ExtendedCigar(&operations).to_string(), "5=2I3=2D2X");
        assert_eq!(Md(&operations).to_string(), "8^AC0T0C0");
        assert_eq!(Cs(&operations).to_string(), ":5+gt:3-ac*tn*ca");
        assert_eq!(ColumnCounts::of(&operations).differences(), 6);
    }
}

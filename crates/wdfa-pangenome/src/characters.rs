//! The characters of a sequence other than A, C, G, T and N, which are corrected and counted, or
//! refused.

use wdfa_graph::BaseSet;
use wdfa_io::Cause;

use crate::names::counted;

/// Whether all `characters` are A, C, G, T or N, in either case. The test has no branch, so that
/// the compiler vectorises it.
#[inline(always)]
pub(crate) fn are_plain(characters: &[u8]) -> bool {
    let is_plain =
        |character: u8| b"ACGNT".iter().fold(false, |is, &base| is | (character & !0x20 == base));
    characters.iter().fold(true, |all, &character| all & is_plain(character))
}

/// The bases that an IUPAC ambiguity code other than N stands for.
pub(crate) fn bases_of_ambiguity_code(code: u8) -> Option<BaseSet> {
    BaseSet::of_code(code).filter(|bases| matches!(bases.count(), 2 | 3))
}

/// Counts of the characters that were changed or dropped in the sequences of one file.
#[derive(Debug, Default)]
pub(crate) struct Corrections {
    uracils: u64,
    ambiguity_codes: u64,
    masked: u64,
    gaps: u64,
    digits: u64,
}

impl Corrections {
    /// Copies `line` without the gaps of an alignment and the numbers of a GenBank listing, and
    /// counts both.
    pub(crate) fn drop_padding(&mut self, line: &[u8]) -> Vec<u8> {
        let mut bases = Vec::with_capacity(line.len());
        for &character in line {
            match character {
                b'-' => self.gaps += 1,
                b'0'..=b'9' => self.digits += 1,
                _ => bases.push(character),
            }
        }
        bases
    }

    /// Counts the characters that will be read as T or N, and refuses any that is no base.
    pub(crate) fn count_codes(&mut self, sequence: &[u8]) -> Result<(), Cause> {
        for character in sequence {
            match character.to_ascii_uppercase() {
                upper if are_plain(&[upper]) => {}
                b'U' => self.uracils += 1,
                b'X' => self.masked += 1,
                upper if bases_of_ambiguity_code(upper).is_some() => self.ambiguity_codes += 1,
                _ => return Err(not_a_base(*character)),
            }
        }
        Ok(())
    }

    /// The gaps that have been dropped.
    pub(crate) fn gaps(&self) -> u64 {
        self.gaps
    }

    /// Adds the counts of another part of the file.
    pub(crate) fn add(&mut self, other: &Self) {
        self.uracils += other.uracils;
        self.ambiguity_codes += other.ambiguity_codes;
        self.masked += other.masked;
        self.gaps += other.gaps;
        self.digits += other.digits;
    }

    /// A sentence for the user about each kind of correction that was made in `file`.
    pub(crate) fn notes(&self, file: &str) -> Vec<String> {
        let mut notes = Vec::new();
        let mut note = |count: u64, verb: &str, noun: &str, rest: &str| {
            if count > 0 {
                notes.push(format!("{file}: {verb} {}{rest}", counted(count, noun)));
            }
        };
        note(self.uracils, "read", "U", " as T");
        note(self.ambiguity_codes, "read", "ambiguity code", " as N");
        note(self.masked, "read", "masked base", " (X) as N");
        note(self.gaps, "left out", "gap", " ('-'); places count bases only");
        note(self.digits, "left out", "digit", " among the bases; places count bases only");
        notes
    }
}

/// Whether `character` is the code of an amino acid, and of no base.
pub(crate) fn is_amino_acid(character: u8) -> bool {
    b"EFIJLOPQZ".contains(&character.to_ascii_uppercase())
}

/// The error for a character that is no base.
fn not_a_base(character: u8) -> Cause {
    let guess = match character {
        b'.' | b'~' => "; is this a multiple alignment?",
        _ if is_amino_acid(character) || character == b'*' => "; is this protein?",
        _ => "",
    };
    Cause::Invalid(format!("'{}' is no base or IUPAC code{guess}", character.escape_ascii()))
}

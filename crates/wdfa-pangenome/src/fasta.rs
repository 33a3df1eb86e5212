//! FASTA, straight to letters.

use wdfa_io::{Cause, Input, InputError, SequenceReader, quote};

use crate::bases::{BASES, N, ambiguity, letter};
use crate::names::{Names, decode};

/// Half of the state numbers, which leaves the rest to variants.
pub(crate) const MAX_BASES: usize = i32::MAX as usize;

#[derive(Default)]
pub(crate) struct Sequence {
    pub(crate) letters: Vec<u8>,
    /// Where the file has an ambiguity code other than N, and which.
    ambiguous: Vec<(u32, u8)>,
}

pub(crate) struct Reference {
    pub(crate) names: Names,
    /// By contig, for those that were wanted.
    pub(crate) sequences: Vec<Option<Sequence>>,
}

impl Sequence {
    fn extend(&mut self, line: &[u8]) {
        let start = self.letters.len();
        self.letters.extend(line.iter().map(|&base| letter(base)));
        let is_odd = |(&base, &letter): (&u8, &u8)| (letter == N) & (base & !0x20 != b'N');
        if line.iter().zip(&self.letters[start..]).fold(false, |found, pair| found | is_odd(pair)) {
            let bases = (start as u32..).zip(line.iter().copied());
            self.ambiguous.extend(bases.filter(|&(_, base)| ambiguity(base).is_some()));
        }
    }

    /// The base at `position` as the file has it, in upper case.
    pub(crate) fn base(&self, position: usize) -> u8 {
        match self.ambiguous.binary_search_by_key(&position, |entry| entry.0 as usize) {
            Ok(at) => self.ambiguous[at].1.to_ascii_uppercase(),
            Err(_) => BASES[usize::from(self.letters[position])],
        }
    }

    /// Whether `bases` stand at `start`. VCF has writers pick one base for an ambiguity code.
    pub(crate) fn matches(&self, start: usize, bases: &[u8]) -> bool {
        (start..).zip(bases).all(|(position, &base)| {
            self.letters[position] == letter(base)
                || ambiguity(self.base(position))
                    .is_some_and(|all| all.contains(&base.to_ascii_uppercase()))
        })
    }
}

pub(crate) fn read(input: Input, wanted: impl Fn(&str) -> bool) -> Result<Reference, InputError> {
    let mut reader = SequenceReader::fasta(input)?;
    let mut reference = Reference { names: Names::default(), sequences: Vec::new() };
    while let Some(name) = reader.next_name()? {
        let name = decode(name);
        if name.is_empty() {
            return Err(reader.error(Cause::Invalid("this contig has no name".into())));
        }
        if !reference.names.add(&name) {
            let message = format!("a second contig is named {}", quote(name.as_bytes()));
            return Err(reader.error(Cause::Invalid(message)));
        }
        let sequence = if wanted(&name) { Some(read_sequence(&mut reader)?) } else { None };
        reference.sequences.push(sequence);
    }
    Ok(reference)
}

fn read_sequence(reader: &mut SequenceReader) -> Result<Sequence, InputError> {
    let mut sequence = Sequence::default();
    while let Some(bases) = reader.next_letters()? {
        sequence.extend(bases);
        if sequence.letters.len() > MAX_BASES {
            let limit = format!("a contig may have {MAX_BASES} bases");
            return Err(reader.error(Cause::TooLarge(limit)));
        }
    }
    sequence.letters.shrink_to_fit();
    Ok(sequence)
}

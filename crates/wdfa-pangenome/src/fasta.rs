//! FASTA, straight to letters.

use wdfa_graph::Base;
use wdfa_io::{Cause, Input, InputError, SequenceReader, quote};

use crate::bases::{BasePacker, PackedBases};
use crate::characters::{Mended, ambiguity, are_plain};
use crate::names::{Names, decode};

/// Half of the state numbers, which leaves the rest to variants.
pub(crate) const MAX_BASES: usize = i32::MAX as usize;

pub(crate) struct Sequence {
    pub(crate) bases: PackedBases,
    /// Where the file has an ambiguity code other than N, and which.
    ambiguous: Vec<(u32, u8)>,
}

#[derive(Default)]
pub(crate) struct Reference {
    pub(crate) names: Names,
    /// By contig, for those that were wanted.
    pub(crate) sequences: Vec<Option<Sequence>>,
    pub(crate) mended: Mended,
}

impl Sequence {
    /// The base at `position` as the file has it, in upper case.
    pub(crate) fn base(&self, position: usize) -> u8 {
        match self.ambiguous.binary_search_by_key(&position, |entry| entry.0 as usize) {
            Ok(at) => self.ambiguous[at].1.to_ascii_uppercase(),
            Err(_) => self.bases.get(position).character(),
        }
    }

    /// Whether `bases` stand at `start`. VCF has writers pick one base for an ambiguity code.
    pub(crate) fn matches(&self, start: usize, bases: &[u8]) -> bool {
        (start..).zip(bases).all(|(position, &base)| {
            (self.bases.get(position) == Base::of(base) && wdfa_io::is_base_code(base))
                || ambiguity(self.base(position))
                    .is_some_and(|all| all.contains(&base.to_ascii_uppercase()))
        })
    }
}

pub(crate) fn read(input: Input, wanted: impl Fn(&str) -> bool) -> Result<Reference, InputError> {
    let mut reader = SequenceReader::fasta(input)?;
    let mut reference = Reference::default();
    while let Some(name) = reader.next_name()? {
        let name = decode(name);
        if name.is_empty() {
            return Err(reader.error(Cause::Invalid("this contig has no name".into())));
        }
        if !reference.names.add(&name) {
            let message = format!("a second contig is named {}", quote(name.as_bytes()));
            return Err(reader.error(Cause::Invalid(message)));
        }
        let sequence = wanted(&name).then(|| read_sequence(&mut reader, &mut reference.mended));
        reference.sequences.push(sequence.transpose()?);
    }
    Ok(reference)
}

fn read_sequence(reader: &mut SequenceReader, mended: &mut Mended) -> Result<Sequence, InputError> {
    let mut packer = BasePacker::new();
    let mut ambiguous = Vec::new();
    while let Some(line) = reader.next_letters()? {
        if are_plain(line) {
            packer.extend_from_characters(line);
        } else {
            let bases = mended.drop_padding(line);
            mended.count_codes(&bases).map_err(|cause| reader.error(cause))?;
            let placed = (packer.base_count() as u32..).zip(bases.iter().copied());
            ambiguous.extend(placed.filter(|&(_, base)| ambiguity(base).is_some()));
            packer.extend_from_characters(&bases);
        }
        if packer.base_count() > MAX_BASES {
            let limit = format!("a contig may have {MAX_BASES} bases");
            return Err(reader.error(Cause::TooLarge(limit)));
        }
    }
    Ok(Sequence { bases: packer.finish(), ambiguous })
}

//! Reads a FASTA file into packed bases.

use wdfa_graph::Base;
use wdfa_io::{Cause, Input, InputError, SequenceReader, quote};

use crate::bases::{BasePacker, PackedBases};
use crate::characters::{Corrections, are_plain, bases_of_ambiguity_code};
use crate::names::{ContigNames, decode};

/// The most bases in a contig. They may take half of an automaton's state numbers, which leaves the
/// other half to the variants.
pub(crate) const MAX_BASES: usize = i32::MAX as usize;

/// The bases of one contig.
pub(crate) struct ContigSequence {
    pub(crate) bases: PackedBases,
    /// The position and the character of each ambiguity code other than N, by position. `bases` has
    /// N there.
    ambiguous: Vec<(u32, u8)>,
}

/// The contents of a FASTA file.
#[derive(Default)]
pub(crate) struct Reference {
    pub(crate) names: ContigNames,
    /// The sequence of each contig, or `None` for a contig that was not wanted.
    pub(crate) sequences: Vec<Option<ContigSequence>>,
    pub(crate) corrections: Corrections,
}

impl ContigSequence {
    /// The character at `position`, from 0, in upper case. An ambiguity code is given as the file
    /// has it.
    pub(crate) fn character(&self, position: usize) -> u8 {
        match self.ambiguous.binary_search_by_key(&position, |entry| entry.0 as usize) {
            Ok(index) => self.ambiguous[index].1.to_ascii_uppercase(),
            Err(_) => self.bases.get(position).character(),
        }
    }

    /// Whether the contig has `characters` from `start` on. An ambiguity code also matches each
    /// base that it stands for, since VCF tells writers to pick one of them.
    pub(crate) fn matches(&self, start: usize, characters: &[u8]) -> bool {
        (start..).zip(characters).all(|(position, &character)| {
            let is_same_base = self.bases.get(position) == Base::of(character);
            (is_same_base && wdfa_io::is_base_code(character))
                || self.has_code_for(position, character)
        })
    }

    /// Whether the contig has an ambiguity code at `position` that stands for `character`.
    fn has_code_for(&self, position: usize, character: u8) -> bool {
        let choices = bases_of_ambiguity_code(self.character(position));
        choices.is_some_and(|choices| choices.contains(&character.to_ascii_uppercase()))
    }
}

/// Reads the name of every contig, and the bases of each whose name is `wanted`.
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
        let sequence =
            wanted(&name).then(|| read_sequence(&mut reader, &mut reference.corrections));
        reference.sequences.push(sequence.transpose()?);
    }
    Ok(reference)
}

/// Reads the bases of the contig whose name `reader` has just read.
fn read_sequence(
    reader: &mut SequenceReader,
    corrections: &mut Corrections,
) -> Result<ContigSequence, InputError> {
    let mut packer = BasePacker::new();
    let mut ambiguous = Vec::new();
    while let Some(line) = reader.next_letters()? {
        if are_plain(line) {
            packer.extend_from_characters(line);
        } else {
            let characters = corrections.drop_padding(line);
            corrections.count_codes(&characters).map_err(|cause| reader.error(cause))?;
            let placed = (packer.base_count() as u32..).zip(characters.iter().copied());
            ambiguous.extend(placed.filter(|&(_, code)| bases_of_ambiguity_code(code).is_some()));
            packer.extend_from_characters(&characters);
        }
        if packer.base_count() > MAX_BASES {
            let limit = format!("a contig may have {MAX_BASES} bases");
            return Err(reader.error(Cause::TooLarge(limit)));
        }
    }
    Ok(ContigSequence { bases: packer.finish(), ambiguous })
}

//! Reads a FASTA file into packed bases.

use wdfa_graph::Base;
use wdfa_io::{Cause, Input, InputError, SequenceReader, quote};

use crate::bases::{BasePacker, PackedBases};
use crate::characters::{Corrections, are_plain, bases_of_ambiguity_code};
use crate::names::{ContigNames, decode};

/// The most bases in a contig. They may take half of an automaton's state numbers, which leaves the
/// other half to the variants.
pub(crate) const MAX_BASES: usize = i32::MAX as usize;

/// So many bases are handed from the thread that reads to the one that packs.
const BATCH_BASES: usize = 1 << 20;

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
    /// The bases and the gaps of each contig that was wanted.
    widths: Vec<u64>,
}

impl Reference {
    /// Whether the contigs have gaps and one width, as the rows of a multiple alignment do.
    pub(crate) fn looks_aligned(&self) -> bool {
        let have_one_width = self.widths.windows(2).all(|pair| pair[0] == pair[1]);
        self.sequences.len() > 1 && self.corrections.gaps() > 0 && have_one_width
    }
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
        choices.is_some_and(|choices| choices.contains(Base::of(character)))
    }
}

/// Reads the name of every contig, and the bases of each whose name is `wanted`.
pub(crate) fn read(input: Input, wanted: impl Fn(&str) -> bool) -> Result<Reference, InputError> {
    let mut reader = SequenceReader::fasta(input)?;
    let mut reference = Reference::default();
    while let Some(name) = next_contig(&mut reader, &mut reference.names)? {
        if !wanted(&name) {
            reference.sequences.push(None);
            continue;
        }
        let earlier_gaps = reference.corrections.gaps();
        let sequence = read_sequence(&mut reader, &mut reference.corrections)?;
        let gaps = reference.corrections.gaps() - earlier_gaps;
        reference.widths.push(sequence.bases.len() as u64 + gaps);
        reference.sequences.push(Some(sequence));
    }
    Ok(reference)
}

/// The name and the number of bases of each contig of a FASTA file, as a [`Loader`](crate::Loader) reads them.
/// Only one contig is in memory at a time. What was corrected or left out is appended to `notes`.
///
/// ```
/// let fasta = wdfa_io::Input::from_reader("ref.fa", &b">chr1 the first\nGAT\nTACA\n>chr2\nCC\n"[..])?;
/// let contigs = wdfa_pangenome::contig_lengths(fasta, &mut Vec::new())?;
/// assert_eq!(contigs, [("chr1".into(), 7), ("chr2".into(), 2)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read, or is no valid reference.
pub fn contig_lengths(
    input: Input,
    notes: &mut Vec<String>,
) -> Result<Vec<(String, u64)>, InputError> {
    let file = input.name().to_owned();
    let mut reader = SequenceReader::fasta(input)?;
    let mut names = ContigNames::default();
    let mut corrections = Corrections::default();
    let mut contigs = Vec::new();
    while let Some(name) = next_contig(&mut reader, &mut names)? {
        let sequence = read_sequence(&mut reader, &mut corrections)?;
        contigs.push((name, sequence.bases.len() as u64));
    }
    notes.extend(corrections.notes(&file));
    Ok(contigs)
}

/// Reads the next contig's name, and adds it to the `names` before it.
fn next_contig(
    reader: &mut SequenceReader,
    names: &mut ContigNames,
) -> Result<Option<String>, InputError> {
    let Some(name) = reader.next_name()?.map(decode) else { return Ok(None) };
    if name.is_empty() {
        return Err(reader.error(Cause::Invalid("this contig has no name".into())));
    }
    if !names.add(&name) {
        let message = format!("a second contig is named {}", quote(name.as_bytes()));
        return Err(reader.error(Cause::Invalid(message)));
    }
    Ok(Some(name))
}

/// Reads the bases of the contig whose name `reader` has just read. Each batch of them is packed while the next
/// is read.
fn read_sequence(
    reader: &mut SequenceReader,
    corrections: &mut Corrections,
) -> Result<ContigSequence, InputError> {
    let mut lines = SequenceLines { reader, corrections, ambiguous: Vec::new(), base_count: 0 };
    let mut packer = BasePacker::new();
    let (mut batch, mut next_batch) = (Vec::new(), Vec::new());
    let mut has_more = lines.read_batch(&mut batch)?;
    while has_more {
        let (read, ()) = rayon::join(
            || lines.read_batch(&mut next_batch),
            || packer.extend_from_characters(&batch),
        );
        has_more = read?;
        std::mem::swap(&mut batch, &mut next_batch);
    }
    packer.extend_from_characters(&batch);
    Ok(ContigSequence { bases: packer.finish(), ambiguous: lines.ambiguous })
}

/// The lines of one contig, as far as they have been read.
struct SequenceLines<'a> {
    reader: &'a mut SequenceReader,
    corrections: &'a mut Corrections,
    /// As in [`ContigSequence`].
    ambiguous: Vec<(u32, u8)>,
    base_count: usize,
}

impl SequenceLines<'_> {
    /// Replaces `batch` by the characters of the next bases, and tells whether the contig may have more.
    fn read_batch(&mut self, batch: &mut Vec<u8>) -> Result<bool, InputError> {
        batch.clear();
        while batch.len() < BATCH_BASES {
            let Some(line) = self.reader.next_letters()? else { return Ok(false) };
            let len_before = batch.len();
            if are_plain(line) {
                batch.extend_from_slice(line);
            } else {
                let characters = self.corrections.drop_padding(line);
                self.corrections
                    .count_codes(&characters)
                    .map_err(|cause| self.reader.error(cause))?;
                let placed = (self.base_count as u32..).zip(characters.iter().copied());
                self.ambiguous
                    .extend(placed.filter(|&(_, code)| bases_of_ambiguity_code(code).is_some()));
                batch.extend(characters);
            }
            self.base_count += batch.len() - len_before;
            if self.base_count > MAX_BASES {
                let limit = format!("a contig may have {MAX_BASES} bases");
                return Err(self.reader.error(Cause::TooLarge(limit)));
            }
        }
        Ok(true)
    }
}

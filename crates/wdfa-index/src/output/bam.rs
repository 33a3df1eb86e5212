//! BAM, before its compression. Section 4.2 of the SAM specification has the layout.

use std::io;

use wdfa_graph::Strand;

use super::bam_tags;
use super::record::{Place, ReadFields, Record, Sink};
use super::sam::{self, Sam};
use super::summary::AlignmentSummary;
use super::tags::TagName;
use crate::align::Alignment;
use crate::cigar::CigarOp;

/// Stands for no contig, and for no position.
const NONE: i32 = -1;
const NO_QUALITY: u8 = 0xff;
/// The characters of bases, by their codes of four bits.
const BASE_CHARACTERS: &[u8; 16] = b"=ACMGRSVTWYHKDBN";
/// The operations of a CIGAR, by their codes of four bits.
const OPERATION_CHARACTERS: &[u8; 5] = b"MIDNS";

pub(super) struct Bam {
    /// BAM holds just what SAM does, so the sink for SAM mends the reads and makes the header's text.
    sam: Sam,
    header: Vec<u8>,
    /// Each contig's number among the `@SQ` lines, by its number in the index.
    sequence_ids: Vec<i32>,
}

fn too_large(what: &str, number: u64) -> io::Error {
    io::Error::other(format!("BAM cannot hold {what} of {number}; write SAM"))
}

/// Converts a number to the type that BAM has for it.
fn fit<T: TryFrom<u64>>(number: u64, what: &str) -> io::Result<T> {
    T::try_from(number).map_err(|_| too_large(what, number))
}

fn encode_operation(len: u64, character: u8) -> io::Result<u32> {
    let code = OPERATION_CHARACTERS.iter().position(|&known| known == character);
    let shifted =
        u32::try_from(len << 4).map_err(|_| too_large("a CIGAR operation with a length", len))?;
    Ok(shifted | code.unwrap_or_default() as u32)
}

fn encode_cigar(cigar: &[CigarOp]) -> io::Result<Vec<u32>> {
    let encode = |operation: &CigarOp| {
        let (len, character) = operation.len_and_character();
        encode_operation(len.into(), character)
    };
    cigar.iter().map(encode).collect()
}

/// The smallest bin of a BAI index that holds the bases from `first` to `last`, which count from 0.
fn bin(first: i64, last: i64) -> u16 {
    // The bins have 2^14 bases at the lowest level, and eight times as many at each further one.
    let levels = [(14, 4681), (17, 585), (20, 73), (23, 9), (26, 1)];
    let fitting = levels.into_iter().find(|&(bits, _)| first >> bits == last >> bits);
    fitting.map_or(0, |(bits, first_bin)| (first_bin + (first >> bits)) as u16)
}

/// Two bases to a byte, the first one highest.
fn write_bases(characters: &[u8], bytes: &mut Vec<u8>) {
    const CODES: [u8; 256] = {
        let mut codes = [0; 256];
        let mut code = 0;
        while code < BASE_CHARACTERS.len() {
            codes[BASE_CHARACTERS[code] as usize] = code as u8;
            code += 1;
        }
        codes
    };
    let code = |character: Option<&u8>| character.map_or(0, |&known| CODES[usize::from(known)]);
    bytes.extend(characters.chunks(2).map(|pair| code(pair.first()) << 4 | code(pair.get(1))));
}

fn write_sequence(read: &ReadFields<'_>, strand: Strand, bytes: &mut Vec<u8>) {
    write_bases(&read.bases_on(strand), bytes);
    let qualities_start = bytes.len();
    bytes.extend(read.qualities.iter().map(|character| character - b'!'));
    bytes.resize(qualities_start + read.bases.len(), NO_QUALITY);
    if strand == Strand::Reverse {
        bytes[qualities_start..].reverse();
    }
}

impl Bam {
    pub(super) fn new(sam: Sam) -> io::Result<Self> {
        let text = sam.header();
        let sequences = &sam.0.sequences;
        let mut header = b"BAM\x01".to_vec();
        header.extend(fit::<u32>(text.len() as u64, "a header with a length")?.to_le_bytes());
        header.extend(text);

        let mut entries = Vec::new();
        let mut sequence_ids = Vec::with_capacity(sequences.len());
        let mut count: i32 = 0;
        for sequence in sequences {
            sequence_ids.push(count);
            if sequence.is_listed() {
                count += 1;
                entries.extend((sequence.name.len() as u32 + 1).to_le_bytes());
                entries.extend(sequence.name.bytes().chain([0]));
                entries.extend(fit::<i32>(sequence.len, "a contig with a length")?.to_le_bytes());
            }
        }
        header.extend(count.to_le_bytes());
        header.extend(entries);
        Ok(Self { sam, header, sequence_ids })
    }

    /// The numbers of a place's contig and start, both from 0.
    fn numbers_of(&self, place: Option<Place>) -> [i32; 2] {
        // The header has shown that every place of a contig fits.
        place.map_or([NONE; 2], |place| [self.sequence_ids[place.contig], (place.start - 1) as i32])
    }

    /// The contig, the start, the length of the name with its zero byte, the MAPQ and the bin.
    fn write_place(&self, record: &Record<'_>, name_len: u8, bytes: &mut Vec<u8>) {
        let [contig, start] = self.numbers_of(record.place());
        let bases = record.alignment.map_or(0, Alignment::covered_bases);
        let last = i64::from(start) + bases.max(1) as i64 - 1;
        bytes.extend(contig.to_le_bytes());
        bytes.extend(start.to_le_bytes());
        bytes.extend([name_len, record.alignment.map_or(0, Alignment::mapq)]);
        bytes.extend(bin(start.into(), last).to_le_bytes());
    }
}

impl Sink for Bam {
    fn header(&self) -> &[u8] {
        &self.header
    }

    fn alignment_tags(&self) -> &[TagName] {
        self.sam.alignment_tags()
    }

    fn mend(&self, read: &mut ReadFields<'_>, summary: &mut AlignmentSummary) {
        self.sam.mend(read, summary);
    }

    fn write(&self, record: &Record<'_>, bytes: &mut Vec<u8>) -> io::Result<()> {
        let read = record.read;
        let read_len = read.bases.len() as u64;
        let mut tags = Vec::new();
        let mut cigar = Vec::new();
        // A CIGAR that is too long for its field goes in a tag, and a stand-in takes its place.
        let mut long_cigar = None;
        if let Some(alignment) = record.alignment {
            cigar = encode_cigar(alignment.cigar())?;
            if cigar.len() > u16::MAX.into() {
                let clipped = encode_operation(read_len, b'S')?;
                let skipped = encode_operation(alignment.covered_bases(), b'N')?;
                long_cigar = Some(std::mem::replace(&mut cigar, vec![clipped, skipped]));
            }
        }
        sam::write_own_tags(record, &mut tags)?;
        tags.extend(&read.tags);

        // The record starts with its length, which is known only at its end.
        let len_field = bytes.len()..bytes.len() + 4;
        bytes.resize(len_field.end, 0);
        self.write_place(record, read.written_name().len() as u8 + 1, bytes);
        bytes.extend((cigar.len() as u16).to_le_bytes());
        bytes.extend(sam::flags(record).to_le_bytes());
        bytes.extend(fit::<u32>(read_len, "a read with a length")?.to_le_bytes());
        let [mate_contig, mate_start] = self.numbers_of(record.mate_place());
        let template_len = record.template_len() as i32;
        bytes.extend([mate_contig, mate_start, template_len].map(i32::to_le_bytes).as_flattened());
        bytes.extend(read.written_name().iter().chain([&0]));
        bytes.extend(cigar.iter().flat_map(|operation| operation.to_le_bytes()));
        write_sequence(read, record.strand(), bytes);
        tags.split(|&byte| byte == b'\t').for_each(|tag| bam_tags::encode(tag, bytes));
        if let Some(operations) = long_cigar {
            bytes.extend(b"CGBI");
            bytes.extend((operations.len() as u32).to_le_bytes());
            bytes.extend(operations.iter().flat_map(|operation| operation.to_le_bytes()));
        }
        let len: u32 = fit((bytes.len() - len_field.end) as u64, "a record with a length")?;
        bytes[len_field].copy_from_slice(&len.to_le_bytes());
        Ok(())
    }
}

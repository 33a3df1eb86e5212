//! Reads BCF 2.
//!
//! Buffers grow as bytes arrive, and never by a length that the file claims, so a damaged file
//! cannot ask for much memory.

use std::io::{BufRead, BufReader, Read};

use hashbrown::HashMap;
use wdfa_io::{Cause, Input, InputError, number};

use super::bcf_values::{TypedVector, ValueReader};
use super::{Call, CallReader, replace, sample_columns};

/// A file starts with `BCF`, the major and the minor version, and the length of the header's text.
const PREAMBLE_BYTES: u64 = 9;
const MAJOR_VERSION_OFFSET: usize = 3;
const HEADER_LEN_OFFSET: usize = 5;
/// A record starts with two lengths of four bytes: that of its site, and that of its genotypes.
const RECORD_PREFIX_BYTES: u64 = 8;
/// The bytes that are read from the input at a time.
const READ_BYTES: usize = 1 << 17;

/// The parts of the header that are needed to decode records, which name things by number.
#[derive(Default)]
struct Header {
    /// The name of each contig, by its number.
    contigs: HashMap<i32, Vec<u8>>,
    /// The name of each INFO, FILTER and FORMAT key, by its number.
    keys: HashMap<i32, Vec<u8>>,
    /// For each sample up to the last chosen one, its index among the chosen samples.
    sample_columns: Vec<Option<usize>>,
}

/// Reads the records of a BCF file.
pub(super) struct BcfReader {
    input: BufReader<Input>,
    header: Header,
    /// The part of the file that was read last.
    buffer: Vec<u8>,
    records_read: u64,
}

/// The value of `key` in the `<…>` of a header line.
fn header_attribute<'a>(line: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let mut quoted = false;
    let mut escaped = false;
    let mut parts = line.split(|&byte| {
        // A separator within quotes, as in a description, is only text.
        quoted ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        !quoted && b"<,>".contains(&byte)
    });
    parts.find_map(|part| part.trim_ascii().strip_prefix(key))
}

/// The alleles of one sample's GT, with 0 for REF. Missing alleles are left out.
fn alleles_of_genotype(genotype: TypedVector<'_>) -> impl Iterator<Item = u32> {
    // The lowest bit tells the phase. The others hold the allele plus one, or 0 if it is missing.
    genotype.integers().filter_map(|code| u32::try_from((code >> 1) - 1).ok())
}

impl Header {
    fn parse(text: &[u8], samples: &[String]) -> Self {
        let mut header = Self::default();
        let mut seen: hashbrown::HashSet<&[u8]> = hashbrown::HashSet::from([&b"PASS"[..]]);
        header.keys.insert(0, b"PASS".to_vec());
        for line in text.split(|byte| b"\n\0".contains(byte)) {
            let is_key = [&b"##INFO="[..], b"##FILTER=", b"##FORMAT="]
                .iter()
                .any(|kind| line.starts_with(kind));
            let (names, id) = match header_attribute(line, b"ID=") {
                Some(id) if line.starts_with(b"##contig=") => (&mut header.contigs, id),
                Some(id) if is_key && seen.insert(id) => (&mut header.keys, id),
                _ if line.starts_with(b"#CHROM") => {
                    header.sample_columns = sample_columns(line, samples);
                    continue;
                }
                _ => continue,
            };
            // With no IDX, the names are numbered in the order of their lines.
            let stated_index = header_attribute(line, b"IDX=").and_then(number);
            let index = stated_index.unwrap_or(names.len() as u64);
            names.insert(index as i32, id.to_vec());
        }
        header
    }

    /// The name of a key, or an empty one if the header has none with this number.
    fn key(&self, index: i32) -> &[u8] {
        self.keys.get(&index).map_or(&[], Vec::as_slice)
    }

    /// Decodes the two parts of a record into `call`. The result is `None` if either is damaged.
    fn decode(&self, site: &[u8], genotypes: &[u8], call: &mut Call) -> Option<()> {
        let mut site = ValueReader::new(site);
        let contig = site.word()?.cast_signed();
        let start = site.word()?;
        let _reference_len = site.word()?;
        let _quality = site.word()?;
        let alleles_and_info = site.word()?;
        let allele_count = alleles_and_info >> 16;
        let info_count = alleles_and_info & 0xffff;
        let formats_and_samples = site.word()?;
        let format_count = formats_and_samples >> 24;
        let sample_count = formats_and_samples as usize & 0xff_ffff;

        replace(&mut call.contig, self.contigs.get(&contig)?);
        // BCF counts from 0, and so has -1 for a telomere's POS of 0.
        call.position = start.wrapping_add(1).into();
        replace(&mut call.id, site.vector()?.text());
        replace(&mut call.reference, if allele_count > 0 { site.vector()?.text() } else { b"" });
        call.alternatives.clear();
        for allele in 1..allele_count {
            if allele > 1 {
                call.alternatives.push(b',');
            }
            call.alternatives.extend(site.vector()?.text());
        }
        let mut filters = site.vector()?.integers();
        call.passes = filters.all(|filter| filter < 0 || self.key(filter) == b"PASS");

        call.clear_info();
        for _ in 0..info_count {
            let key = self.key(site.integer()?);
            call.add_info(key, site.vector()?.numbers());
        }
        call.finish_info();
        self.decode_genotypes(genotypes, format_count, sample_count, call)
    }

    /// Collects the alleles of the chosen samples. The result is `None` if `genotypes` are damaged.
    fn decode_genotypes(
        &self,
        genotypes: &[u8],
        format_count: u32,
        sample_count: usize,
        call: &mut Call,
    ) -> Option<()> {
        call.carried.clear();
        call.lacks_genotype = !self.sample_columns.is_empty();
        if self.sample_columns.is_empty() {
            return Some(());
        }
        let mut genotypes = ValueReader::new(genotypes);
        for _ in 0..format_count {
            let key = self.key(genotypes.integer()?);
            let values = genotypes.vectors(sample_count)?;
            if key != b"GT" || values.is_empty() {
                continue;
            }
            call.lacks_genotype = false;
            for (genotype, chosen) in values.split(sample_count).zip(&self.sample_columns) {
                if chosen.is_some() {
                    call.carried.extend(alleles_of_genotype(genotype));
                }
            }
        }
        Some(())
    }
}

impl BcfReader {
    /// Reads the header, and stops before the first record.
    pub(super) fn new(input: Input, samples: &[String]) -> Result<Self, InputError> {
        let input = BufReader::with_capacity(READ_BYTES, input);
        let mut reader =
            Self { input, header: Header::default(), buffer: Vec::new(), records_read: 0 };
        reader.read_into_buffer(PREAMBLE_BYTES)?;
        if reader.buffer[MAJOR_VERSION_OFFSET] != 2 {
            let advice = "only BCF version 2 is read; convert it with bcftools";
            return Err(reader.error(Cause::Unsupported(advice.into())));
        }
        reader.read_into_buffer(reader.length_at(HEADER_LEN_OFFSET))?;
        reader.header = Header::parse(&reader.buffer, samples);
        Ok(reader)
    }

    /// The indexes of the chosen samples that the header names.
    pub(super) fn samples_found(&self) -> Vec<usize> {
        self.header.sample_columns.iter().flatten().copied().collect()
    }

    /// The 32-bit length at `offset` in the buffer.
    fn length_at(&self, offset: usize) -> u64 {
        ValueReader::new(&self.buffer[offset..]).word().unwrap_or(0).into()
    }

    /// Replaces the buffer with the next `len` bytes of the file.
    fn read_into_buffer(&mut self, len: u64) -> Result<(), InputError> {
        self.buffer.clear();
        match self.input.by_ref().take(len).read_to_end(&mut self.buffer) {
            Ok(read) if read as u64 == len => Ok(()),
            Ok(_) => Err(self.error(Cause::Damaged("it is cut short".into()))),
            Err(error) => Err(self.error(error.into())),
        }
    }
}

impl CallReader for BcfReader {
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError> {
        match self.input.fill_buf() {
            Ok([]) => return Ok(false),
            Ok(_) => self.records_read += 1,
            Err(error) => return Err(self.error(error.into())),
        }
        self.read_into_buffer(RECORD_PREFIX_BYTES)?;
        let site_len = self.length_at(0);
        let genotypes_len = self.length_at(4);
        self.read_into_buffer(site_len + genotypes_len)?;
        let (site, genotypes) = self.buffer.split_at(site_len as usize);
        match self.header.decode(site, genotypes, call) {
            Some(()) => Ok(true),
            None => Err(self.error(Cause::Damaged("this is no BCF record".into()))),
        }
    }

    fn file(&self) -> &str {
        self.input.get_ref().name()
    }

    /// BCF has no lines, so the record's number joins the file's name.
    fn error(&self, cause: Cause) -> InputError {
        match (self.input.get_ref(), self.records_read) {
            (input, 0) => input.error(cause),
            (input, record) => {
                InputError::new(format!("{}, record {record}", input.name()), None, cause)
            }
        }
    }
}

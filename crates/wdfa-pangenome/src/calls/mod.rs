//! Reads the fields of VCF and BCF records that a language needs, and no others.
//!
//! Little of a header is read, since real ones are often invalid. Sample columns are read only when
//! samples are chosen.

mod bcf;
mod bcf_values;
mod frequencies;
mod vcf;

use bcf::BcfReader;
use frequencies::Frequencies;
use vcf::VcfReader;
use wdfa_io::{Cause, Input, InputError};

/// The columns from CHROM to FORMAT.
const COLUMNS_BEFORE_SAMPLES: usize = 9;

/// One record of a variant file. A reader fills the same `Call` again and again, to reuse its
/// buffers.
#[derive(Clone, Default)]
pub(crate) struct Call {
    pub(crate) contig: Vec<u8>,
    /// POS, from 1. A record at a telomere has 0, or one more than the contig's length.
    pub(crate) position: u64,
    pub(crate) id: Vec<u8>,
    pub(crate) reference: Vec<u8>,
    /// The ALT alleles, separated by commas.
    pub(crate) alternatives: Vec<u8>,
    /// Whether FILTER is `PASS` or missing.
    pub(crate) passes: bool,
    pub(crate) frequencies: Frequencies,
    /// Whether INFO has SVTYPE or SVLEN.
    pub(crate) is_structural: bool,
    /// SVLEN, without its sign.
    pub(crate) length_change: Option<u64>,
    /// The alleles in the genotypes of the chosen samples. REF is 0, and the first ALT is 1.
    pub(crate) carried: Vec<u32>,
    /// Whether a chosen sample that the header names has no GT here.
    pub(crate) lacks_genotype: bool,
    /// Whether the record's line has fewer columns than both the header and the first record.
    pub(crate) is_short: bool,
    /// The number of columns in the record's line, if the file ends there with no line end.
    pub(crate) unended_columns: Option<usize>,
}

/// A reader of consecutive records, which any thread may use.
pub(crate) trait CallReader: Send {
    /// Reads the next record into `call`, and tells whether there was one.
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError>;

    /// The name of the input.
    fn file(&self) -> &str;

    /// An error at the record just read.
    fn error(&self, cause: Cause) -> InputError;
}

/// A VCF or BCF file whose header has been read. It hands out its records in blocks, so that
/// several threads can parse them.
pub(crate) struct VariantFile {
    name: String,
    unread: Unread,
    samples_found: Vec<usize>,
}

/// The records of a file that have not been handed out yet.
enum Unread {
    Vcf(Box<VcfReader>),
    /// BCF is quick to decode, so all its records are one block.
    Bcf(Box<BcfReader>),
    Exhausted,
}

impl VariantFile {
    /// Tells BCF from VCF, reads the header, and looks for the chosen `samples` in it.
    pub(crate) fn open(input: Input, samples: &[String]) -> Result<Self, InputError> {
        let name = input.name().to_owned();
        let head = input.head();
        // A VCF file with no header may start with a contig named BCF, but not with a byte below a
        // tab after that.
        let is_bcf =
            head.starts_with(b"BCF") && head.get(3).is_some_and(|&version| version < b'\t');
        if is_bcf {
            let reader = BcfReader::new(input, samples)?;
            let samples_found = reader.samples_found();
            Ok(Self { name, samples_found, unread: Unread::Bcf(Box::new(reader)) })
        } else {
            let reader = VcfReader::new(input, samples)?;
            let samples_found = reader.samples_found();
            Ok(Self { name, samples_found, unread: Unread::Vcf(Box::new(reader)) })
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The indexes of the chosen samples that the headers have named so far.
    pub(crate) fn samples_found(&self) -> &[usize] {
        &self.samples_found
    }

    /// A reader for the next block of records. The result is `None` at the end of the file, and
    /// after an error.
    pub(crate) fn next_block(&mut self) -> Option<Result<Box<dyn CallReader>, InputError>> {
        match std::mem::replace(&mut self.unread, Unread::Exhausted) {
            Unread::Exhausted => None,
            Unread::Bcf(reader) => Some(Ok(reader)),
            Unread::Vcf(mut reader) => {
                match reader.split_off_block(&mut self.samples_found).transpose()? {
                    Ok(block) => {
                        self.unread = Unread::Vcf(reader);
                        Some(Ok(Box::new(block)))
                    }
                    Err(error) => Some(Err(error)),
                }
            }
        }
    }
}

/// For each sample column of a `#CHROM` line, its index among the chosen `samples`. The list stops
/// at the last chosen column, so that later ones are never parsed.
fn sample_columns(header: &[u8], samples: &[String]) -> Vec<Option<usize>> {
    let chosen: hashbrown::HashMap<&str, usize> =
        samples.iter().map(String::as_str).zip(0..).collect();
    let names = vcf::columns(header).skip(COLUMNS_BEFORE_SAMPLES).map(crate::names::decode);
    let mut columns: Vec<_> = names.map(|name| chosen.get(&*name).copied()).collect();
    let last_chosen = columns.iter().rposition(Option::is_some);
    columns.truncate(last_chosen.map_or(0, |last| last + 1));
    columns
}

impl Call {
    /// The ALT alleles, in order.
    pub(crate) fn alleles(&self) -> impl Iterator<Item = &[u8]> {
        self.alternatives.split(|&byte| byte == b',')
    }

    /// Forgets the INFO of the record before.
    fn clear_info(&mut self) {
        self.frequencies.clear();
        self.is_structural = false;
        self.length_change = None;
    }

    /// Takes one entry of INFO. `values` is lazy, so only the values of a key that matters are
    /// parsed.
    fn add_info(&mut self, key: &[u8], mut values: impl Iterator<Item = f64>) {
        match key {
            b"AF" => self.frequencies.stated.extend(values.map(|value| value as f32)),
            b"AC" => self.frequencies.counts.extend(values.map(|value| value as f32)),
            b"AN" => self.frequencies.total = values.next().map(|value| value as f32),
            b"SVTYPE" => self.is_structural = true,
            b"SVLEN" => {
                self.is_structural = true;
                let length = values.next().filter(|length| length.is_finite());
                self.length_change = length.map(|length| length.abs() as u64);
            }
            _ => {}
        }
    }

    /// Fits the lists of INFO to the alleles, once all its entries are taken.
    fn finish_info(&mut self) {
        self.frequencies.fit_to(self.alleles().count());
    }
}

/// Parses a list with commas. An item that is no number gives NaN.
fn parse_numbers(list: &[u8]) -> impl Iterator<Item = f64> {
    let parse = |text: &[u8]| std::str::from_utf8(text).ok()?.parse().ok();
    list.split(|&byte| byte == b',').map(move |text| parse(text).unwrap_or(f64::NAN))
}

/// Overwrites `buffer` with `bytes`, and keeps its allocation.
fn replace(buffer: &mut Vec<u8>, bytes: &[u8]) {
    buffer.clear();
    buffer.extend_from_slice(bytes);
}

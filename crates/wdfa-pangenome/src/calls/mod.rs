//! The fields of VCF and BCF records that a language needs, and no others.
//!
//! Headers are barely read, since real ones are often invalid, and sample columns are read only
//! when samples are chosen.

mod bcf;
mod frequencies;
mod vcf;

use frequencies::Frequencies;
use wdfa_io::{Cause, Input, InputError};

/// One record. Its buffers are reused for the next.
#[derive(Clone, Default)]
pub(crate) struct Call {
    pub(crate) contig: Vec<u8>,
    /// From 1. Telomeres have 0, or one past the end.
    pub(crate) position: u64,
    pub(crate) id: Vec<u8>,
    pub(crate) reference: Vec<u8>,
    /// Separated by commas.
    pub(crate) alternatives: Vec<u8>,
    pub(crate) passes: bool,
    pub(crate) frequencies: Frequencies,
    /// Whether INFO has SVTYPE or SVLEN.
    pub(crate) is_structural: bool,
    /// SVLEN, without its sign.
    pub(crate) length_change: Option<u64>,
    /// The alleles, with 0 for REF, that the chosen samples have.
    pub(crate) carried: Vec<u32>,
    /// Whether a chosen sample that the header names has no GT here.
    pub(crate) lacks_genotype: bool,
    /// Whether its line has fewer columns than the header and the first record.
    pub(crate) is_short: bool,
    /// If the file ends within this record's line, the columns that it has.
    pub(crate) unended_columns: Option<usize>,
}

/// Consecutive records.
pub(crate) trait Calls: Send {
    /// Reads the next record, and tells whether there was one.
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError>;

    /// The name of the input.
    fn file(&self) -> &str;

    /// An error at the record just read.
    fn error(&self, cause: Cause) -> InputError;
}

/// A file whose header has been read. It hands out its records in blocks, for any thread.
pub(crate) struct Source {
    name: String,
    rest: Rest,
    samples_found: Vec<usize>,
}

enum Rest {
    Vcf(Box<vcf::Reader>),
    /// It is quick to decode, and so is all one block.
    Bcf(Box<bcf::Reader>),
    Nothing,
}

impl Source {
    pub(crate) fn open(input: Input, samples: &[String]) -> Result<Self, InputError> {
        let name = input.name().to_owned();
        let head = input.head();
        if head.starts_with(b"BCF") && head.get(3).is_some_and(|&version| version < 9) {
            let reader = bcf::Reader::new(input, samples)?;
            let samples_found = reader.samples_found();
            Ok(Self { name, samples_found, rest: Rest::Bcf(Box::new(reader)) })
        } else {
            let reader = vcf::Reader::new(input, samples)?;
            let samples_found = reader.samples_found();
            Ok(Self { name, samples_found, rest: Rest::Vcf(Box::new(reader)) })
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The chosen samples that the headers so far have named, as indexes into the choice.
    pub(crate) fn samples_found(&self) -> &[usize] {
        &self.samples_found
    }

    /// Nothing follows an error.
    pub(crate) fn next_block(&mut self) -> Option<Result<Box<dyn Calls>, InputError>> {
        match std::mem::replace(&mut self.rest, Rest::Nothing) {
            Rest::Nothing => None,
            Rest::Bcf(reader) => Some(Ok(reader)),
            Rest::Vcf(mut reader) => {
                match reader.split_off_block(&mut self.samples_found).transpose()? {
                    Ok(block) => {
                        self.rest = Rest::Vcf(reader);
                        Some(Ok(Box::new(block)))
                    }
                    Err(error) => Some(Err(error)),
                }
            }
        }
    }
}

/// For each sample column of a `#CHROM` line, its index among the chosen samples.
fn sample_columns(header: &[u8], samples: &[String]) -> Vec<Option<usize>> {
    let chosen: hashbrown::HashMap<&str, usize> =
        samples.iter().map(String::as_str).zip(0..).collect();
    let names = vcf::columns(header).skip(9).map(crate::names::decode);
    let mut columns: Vec<_> = names.map(|name| chosen.get(&*name).copied()).collect();
    columns.truncate(columns.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    columns
}

impl Call {
    /// Each ALT.
    pub(crate) fn alleles(&self) -> impl Iterator<Item = &[u8]> {
        self.alternatives.split(|&byte| byte == b',')
    }

    fn clear_info(&mut self) {
        self.frequencies.clear();
        self.is_structural = false;
        self.length_change = None;
    }

    /// Takes one entry of INFO. Its `values` are read only if the key matters.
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

    fn finish_info(&mut self) {
        self.frequencies.fit_to(self.alleles().count());
    }
}

/// The numbers between commas. Anything else is NaN.
fn parse_numbers(list: &[u8]) -> impl Iterator<Item = f64> {
    let parse = |text: &[u8]| std::str::from_utf8(text).ok()?.parse().ok();
    list.split(|&byte| byte == b',').map(move |text| parse(text).unwrap_or(f64::NAN))
}

fn replace(buffer: &mut Vec<u8>, bytes: &[u8]) {
    buffer.clear();
    buffer.extend_from_slice(bytes);
}

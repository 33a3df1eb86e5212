//! The fields of VCF and BCF records that a language needs, and no others.
//!
//! Headers are barely read, since real ones are often invalid, and sample columns are read only
//! when samples are chosen.

mod bcf;
mod vcf;

use wdfa_io::{Cause, Input, InputError};

/// One record. Its buffers are reused for the next.
#[derive(Default)]
pub(crate) struct Call {
    pub(crate) contig: Vec<u8>,
    /// From 1. Telomeres have 0, or one past the end.
    pub(crate) position: u64,
    pub(crate) id: Vec<u8>,
    pub(crate) reference: Vec<u8>,
    /// Separated by commas.
    pub(crate) alternatives: Vec<u8>,
    pub(crate) passes: bool,
    /// By alternative. It may be short, and NaN is unknown.
    pub(crate) frequencies: Vec<f32>,
    /// The alleles, with 0 for REF, that the chosen samples have.
    pub(crate) carried: Vec<u32>,
}

/// Consecutive records.
pub(crate) trait Calls: Send {
    /// Reads the next record, and tells whether there was one.
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError>;

    /// An error at the record just read.
    fn error(&self, cause: Cause) -> InputError;
}

/// A file whose header has been read. It hands out its records in blocks, for any thread.
pub(crate) struct Source {
    name: String,
    /// The chosen samples that this file has, as indexes into the choice.
    pub(crate) samples_found: Vec<usize>,
    rest: Rest,
}

enum Rest {
    Vcf(vcf::Reader),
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
            Ok(Self {
                name,
                samples_found: reader.samples_found(),
                rest: Rest::Bcf(Box::new(reader)),
            })
        } else {
            let reader = vcf::Reader::new(input, samples)?;
            Ok(Self { name, samples_found: reader.samples_found(), rest: Rest::Vcf(reader) })
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Nothing follows an error.
    pub(crate) fn next_block(&mut self) -> Option<Result<Box<dyn Calls>, InputError>> {
        match std::mem::replace(&mut self.rest, Rest::Nothing) {
            Rest::Nothing => None,
            Rest::Bcf(reader) => Some(Ok(reader)),
            Rest::Vcf(mut reader) => match reader.split_off_block().transpose()? {
                Ok(block) => {
                    self.rest = Rest::Vcf(reader);
                    Some(Ok(Box::new(block)))
                }
                Err(error) => Some(Err(error)),
            },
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
    /// Falls back on AC / AN, as many callers write only those.
    fn settle_frequencies(&mut self, counts: impl Iterator<Item = f32>, total: Option<f32>) {
        if let Some(total) = total.filter(|&total| total > 0.0 && self.frequencies.is_empty()) {
            self.frequencies.extend(counts.map(|count| count / total));
        }
    }
}

fn replace(buffer: &mut Vec<u8>, bytes: &[u8]) {
    buffer.clear();
    buffer.extend_from_slice(bytes);
}

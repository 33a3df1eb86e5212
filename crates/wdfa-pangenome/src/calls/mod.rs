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

pub(crate) trait Calls {
    /// The chosen samples that this file has, as indexes into the choice.
    fn samples_found(&self) -> Vec<usize>;

    /// Reads the next record, and tells whether there was one.
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError>;

    /// An error at the record just read.
    fn error(&self, cause: Cause) -> InputError;
}

pub(crate) fn open(input: Input, samples: &[String]) -> Result<Box<dyn Calls>, InputError> {
    if input.head().starts_with(b"BCF") && input.head().get(3).is_some_and(|&version| version < 9) {
        Ok(Box::new(bcf::Reader::new(input, samples)?))
    } else {
        Ok(Box::new(vcf::Reader::new(input, samples)?))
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

//! A variant as a pangenome stores it, and as its record gave it.

use serde::{Deserialize, Serialize};
use wdfa_graph::Base;

/// One edit of the reference, with a pointer to the text of its record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant {
    /// The first base that is replaced, counted from 0 at the region's start.
    pub(crate) start: u32,
    /// The base after the last one that is replaced. For an insertion it equals `start`.
    pub(crate) end: u32,
    /// The allele's frequency, or NaN if that is unknown.
    pub(crate) frequency: f32,
    /// The record's POS, from 1 along the contig.
    pub(crate) position: u32,
    /// Where the record's ID, REF and ALT start in the pangenome's text of records.
    pub(crate) text_offset: usize,
    /// Where the characters that are put in start, counted from `text_offset`.
    pub(crate) replacement_offset: u32,
    pub(crate) replacement_len: u32,
}

/// An ALT allele as its record gave it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Allele {
    /// POS, from 1.
    pub position: u64,
    /// ID, or a dot.
    pub id: String,
    /// REF.
    pub reference: String,
    /// The one allele of ALT that is meant.
    pub alternative: String,
    /// AF, where it is known.
    pub frequency: Option<f32>,
}

/// The numbers of bases that REF and ALT share at their start and at their end. The two parts do
/// not overlap, and what lies between them is the edit.
pub(crate) struct SharedEnds {
    pub(crate) prefix: usize,
    pub(crate) suffix: usize,
}

impl SharedEnds {
    /// Measures the suffix first, which puts an indel in a repeat as far left as the record allows.
    #[inline]
    pub(crate) fn of(reference: &[u8], allele: &[u8]) -> Self {
        let is_same = |&(&left, &right): &(&u8, &u8)| Base::of(left) == Base::of(right);
        let from_end = reference.iter().rev().zip(allele.iter().rev());
        let suffix = from_end.take_while(is_same).count();

        let reference = &reference[..reference.len() - suffix];
        let allele = &allele[..allele.len() - suffix];
        let prefix = reference.iter().zip(allele).take_while(is_same).count();
        Self { prefix, suffix }
    }
}

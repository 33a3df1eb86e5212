//! Finds the stretches of a contig where variants are so dense that they may explode with no repeat.

use std::ops::Range;

use super::windows::{WINDOW_BASES, Windows};
use crate::variant::Variant;

/// A window with more paths than this is *crowded*. That takes about a variant for every two bases.
const CROWDED_PATHS: f64 = 256.0;
/// Crowded windows that are at most this many bases apart are in one stretch.
const MAX_GAP: u32 = 64;

/// The crowded windows of a contig with all its variants.
#[derive(Clone, Debug)]
pub(super) struct Crowding {
    /// The bases that the crowded windows cover, from left to right.
    pub(super) stretches: Vec<Range<u32>>,
    /// The variants at which a crowded window starts.
    pub(super) variant_count: usize,
    /// Whether those are most of the contig's variants.
    pub(super) is_all_over: bool,
}

impl Crowding {
    pub(super) fn of(variants: &[Variant]) -> Self {
        let is_kept = &vec![true; variants.len()];
        let windows = Windows { variants, is_kept }.all();
        let mut stretches: Vec<Range<u32>> = Vec::new();
        let mut variant_count = 0;
        for window in windows.filter(|window| window.paths > CROWDED_PATHS) {
            variant_count += window.variants;
            let end = window.start + WINDOW_BASES;
            match stretches.last_mut() {
                Some(last) if window.start <= last.end + MAX_GAP => last.end = end,
                _ => stretches.push(window.start..end),
            }
        }
        Self { stretches, variant_count, is_all_over: 2 * variant_count > variants.len() }
    }
}

/// Whether one of the sorted `stretches` has any of `bases`.
pub(super) fn touches(stretches: &[Range<u32>], bases: Range<u32>) -> bool {
    let first_candidate = stretches.partition_point(|stretch| stretch.end <= bases.start);
    stretches.get(first_candidate).is_some_and(|stretch| stretch.start < bases.end)
}

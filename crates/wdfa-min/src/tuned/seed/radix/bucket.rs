//! Sorting one bucket: by its entries' keys, and then the ties.

use super::Budget;
use super::entry::{Entry, KEY_LETTERS};
use super::keys;
use super::text::Text;
use super::ties::TieBreaker;

/// One thread's buffers.
pub(super) struct BucketSorter<'a> {
    bucket_letters: usize,
    scratch: Vec<Entry>,
    ties: TieBreaker<'a>,
}

impl<'a> BucketSorter<'a> {
    pub(super) fn new(text: &'a Text, bucket_letters: usize, budget: &'a Budget) -> Self {
        Self { bucket_letters, scratch: Vec::new(), ties: TieBreaker::new(text, budget) }
    }

    /// Puts the entries in the order of their suffixes. The result is `None` if the budget runs out.
    pub(super) fn sort(&mut self, bucket: &mut [Entry]) -> Option<()> {
        if self.scratch.len() < bucket.len() {
            self.scratch.resize(bucket.len(), Entry::default());
        }
        keys::sort(bucket, &mut self.scratch[..bucket.len()]);
        self.ties.break_all(bucket, self.bucket_letters + KEY_LETTERS)
    }
}

//! Telling the observer of each insertion some time before it is made.

use prefetch_index::prefetch_index;

use super::{Insertion, RunObserver, Word};

/// How many insertions ahead the observer hears of one. That is time for several trips to memory.
const LEAD: usize = 48;

/// The insertions of one thread's part of a batch that have not been announced.
pub(super) struct Announcer<'a, V: Word>(std::slice::Iter<'a, Insertion<V>>);

impl<'a, V: Word> Announcer<'a, V> {
    pub(super) fn new<M: Word>(
        batch: &'a [Insertion<V>],
        observer: &impl RunObserver<V, M>,
    ) -> Self {
        let mut announcer = Self(batch.iter());
        announcer.announce(LEAD, observer);
        announcer
    }

    /// Passes over `count` insertions that other announcers have announced.
    pub(super) fn skip(&mut self, count: usize) {
        self.0 = self.0.as_slice().get(count..).unwrap_or_default().iter();
    }

    /// Call this as `count` insertions are made.
    #[inline(always)]
    pub(super) fn announce<M: Word>(&mut self, count: usize, observer: &impl RunObserver<V, M>) {
        prefetch_index(self.0.as_slice(), 2 * LEAD);
        for insertion in self.0.by_ref().take(count) {
            observer.anticipate(insertion.value);
        }
    }
}

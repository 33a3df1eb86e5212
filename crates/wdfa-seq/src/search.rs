//! The search in a short array of prefix sums, without branches.

/// The last of `SLOTS` slots, a power of two, for which `is_passed` holds. It must hold for slot 0,
/// and for every slot before one for which it holds.
#[inline(always)]
pub(crate) fn last_passed<const SLOTS: usize>(is_passed: impl Fn(usize) -> bool) -> usize {
    let mut slot = 0;
    let mut candidates = SLOTS;
    // The three comparisons of a round run at once, so this waits half as long as a binary search.
    while candidates >= 4 {
        candidates /= 4;
        let passed = |quarter: usize| usize::from(is_passed(slot + quarter * candidates));
        slot += (passed(1) + passed(2) + passed(3)) * candidates;
    }
    if candidates == 2 {
        slot += usize::from(is_passed(slot + 1));
    }
    slot
}

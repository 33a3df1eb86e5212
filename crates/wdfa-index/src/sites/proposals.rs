//! The states that a site's pattern may lead to, from the suffix filter.
//!
//! A read is cut into factors of equal length. A pattern is cut by how much each column tells, since a
//! factor of N alone would rule out nothing.

use wdfa_graph::{Direction, ReadOffset, SiteColumn};

use crate::automaton::Automaton;
use crate::error::Error;
use crate::seeds::Proposal;
use crate::seeds::filter::{Filter, Step};

/// A pattern may make the filter hold this many strings, and lead to this many states. Either takes
/// some seconds, and up to 2 GB.
const MAX_PLACES: u64 = 1 << 23;
/// The last factor is made so long that it has about 2^this states by chance, which are all located.
const BITS_OF_CHANCE_STATES: f64 = 8.0;

/// How much a column tells, in bits: 2 for a single base, and 0 for N.
fn bits_of(column: &SiteColumn) -> f64 {
    (4.0 / f64::from(column.bases().count())).log2()
}

/// For each factor, the bits of the columns before it. A pattern of `total_bits` is searched in an automaton
/// of `state_count` states.
fn factor_starts(total_bits: f64, mismatches: u32, state_count: u64) -> impl Iterator<Item = f64> {
    // The last factor has nothing after it to weed out chance hits. It gets two shares, as in a read, or up
    // to half of the pattern if that is what it takes to make it rare.
    let two_shares = 2.0 * total_bits / (f64::from(mismatches) + 2.0);
    let rare_bits = (state_count as f64).log2() - BITS_OF_CHANCE_STATES;
    let last_bits = two_shares.max(rare_bits.min(total_bits / 2.0));
    let earlier_bits = (total_bits - last_bits) / f64::from(mismatches.max(1));
    (0..=mismatches).map(move |factor| f64::from(factor) * earlier_bits)
}

/// Proposals that every site of `pattern` within `mismatches` passes one of. The pattern runs from left to
/// right, and has a column.
pub(super) fn propose(
    automaton: &Automaton,
    pattern: &[SiteColumn],
    mismatches: u32,
) -> Result<Vec<Proposal>, Error> {
    let mut columns = pattern.to_vec();
    if automaton.direction() == Direction::Backward {
        columns.reverse();
    }
    // An N at either end would only multiply the strings, so it is left to the walks.
    let tells_anything = |column: &SiteColumn| bits_of(column) > 0.0;
    let first = columns.iter().position(tells_anything).unwrap_or(0);
    let last = columns.iter().rposition(tells_anything).unwrap_or(0);

    let total_bits = columns.iter().map(bits_of).sum();
    let state_count = automaton.dfa().state_count();
    let mut starts = factor_starts(total_bits, mismatches, state_count).peekable();
    let mut filter = Filter::new(automaton);
    let mut bits_read = 0.0;
    for (offset, column) in columns.iter().enumerate().take(last + 1).skip(first) {
        // A factor starts at the nearest column, and at the last one at the latest.
        let middle = bits_read + bits_of(column) / 2.0;
        while starts.next_if(|&start| start <= middle || offset == last).is_some() {
            filter.start_factor();
        }
        let (bases, may_differ) = (column.bases(), column.may_differ());
        let step = Step { bases, may_differ, has_gaps: false, may_overhang: false };
        filter.read(step, ReadOffset::new(offset as u32 + 1));
        bits_read += bits_of(column);
        if filter.string_count() as u64 > MAX_PLACES {
            return Err(Error::TooManySites);
        }
    }

    let survivors = filter.finish(ReadOffset::new(last as u32 + 1));
    let proposals: Vec<Proposal> = survivors.iter().map(|survivor| survivor.proposal).collect();
    let states: u64 = proposals.iter().map(|proposal| proposal.span.width()).sum();
    if states > MAX_PLACES { Err(Error::TooManySites) } else { Ok(proposals) }
}

//! Which pairs the search of the product has been to.

use hashbrown::HashMap;
use wdfa_automaton::Limits;

/// Above this many pairs, only the visited ones are stored.
const MAX_TABLE_PAIRS: u64 = 1 << 30;

/// Two members of the product, the smaller first.
pub(crate) type Pair = [u32; 2];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visit {
    New,
    Open,
    Closed,
}

pub(crate) enum Visits {
    Table {
        /// Where each member's pairs start.
        starts: Vec<u64>,
        /// As bytes, since fresh zeros take no memory until they are written.
        visits: Vec<u8>,
    },
    Hashed(HashMap<Pair, Visit>),
}

fn place(starts: &[u64], [low, high]: Pair) -> usize {
    starts[low as usize] as usize + (high - low - 1) as usize
}

impl Visits {
    /// Each member pairs with the later ones before its place in `overlap_ends`. `other_bytes` are in use.
    pub(crate) fn new(overlap_ends: &[u32], limits: &Limits, other_bytes: u64) -> Self {
        let mut starts = Vec::with_capacity(overlap_ends.len());
        let mut pairs = 0;
        for (next_member, &end) in (1..).zip(overlap_ends) {
            starts.push(pairs);
            pairs += u64::from(end.saturating_sub(next_member));
        }
        if pairs <= MAX_TABLE_PAIRS && limits.check(0, other_bytes + 2 * pairs).is_ok() {
            Self::Table { starts, visits: vec![Visit::New as u8; pairs as usize] }
        } else {
            Self::Hashed(HashMap::new())
        }
    }

    #[inline]
    pub(crate) fn get(&self, pair: Pair) -> Visit {
        match self {
            Self::Table { starts, visits } => {
                [Visit::New, Visit::Open, Visit::Closed][usize::from(visits[place(starts, pair)])]
            }
            Self::Hashed(visits) => visits.get(&pair).copied().unwrap_or(Visit::New),
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, pair: Pair, visit: Visit) {
        match self {
            Self::Table { starts, visits } => visits[place(starts, pair)] = visit as u8,
            Self::Hashed(visits) => drop(visits.insert(pair, visit)),
        }
    }

    /// A hash table is counted as it is while it doubles.
    pub(crate) fn bytes(&self) -> u64 {
        match self {
            Self::Table { visits, .. } => visits.len() as u64,
            Self::Hashed(visits) => 3 * visits.allocation_size() as u64,
        }
    }
}

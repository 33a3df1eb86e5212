//! From the seeds of a read to maximal exact matches, and from those to chains.
//!
//! An extension finds its own way across errors, gaps and variants, so a chain need not be a path. It
//! only tells which matches belong together, and how much of the read supports them. The heaviest chain
//! is extended first, and its loss then bounds the work on all others.

use std::cmp::Reverse;
use std::ops::Range;

use wdfa_graph::{BasePlace, Graph, LocalAligner};

use super::seeding::PieceSeed;

/// Matches are in one chain if their diagonals are no further apart, or others join them so.
const MAX_DIAGONAL_STEP: i64 = 64;

/// An exact match that cannot be made longer.
#[derive(Clone, Debug)]
pub(super) struct MaximalMatch {
    /// A seed within it.
    pub(super) seed: PieceSeed,
    pub(super) bases: Range<u32>,
}

/// Matches of one strand on nearby diagonals of one contig.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    /// Its part of the list of matches, where the longest comes first.
    pub(super) matches: Range<usize>,
    /// The bases of the read that the matches cover.
    pub(super) weight: u32,
}

/// The order in which [`add_matches`] and [`chain`] take seeds.
pub(super) fn by_diagonal(seed: &PieceSeed) -> impl Ord + use<> {
    (seed.strand, seed.contig, seed.place.diagonal(), seed.place.base())
}

/// Adds the matches around some seeds of the loaded strand on one graph, which come [`by_diagonal`].
pub(super) fn add_matches(
    aligner: &mut LocalAligner,
    graph: &Graph,
    seeds: &[PieceSeed],
    matches: &mut Vec<MaximalMatch>,
) {
    let mut latest: Option<(BasePlace, u32)> = None;
    for &seed in seeds {
        let is_within_latest = latest.is_some_and(|(place, end)| {
            place.diagonal() == seed.place.diagonal() && seed.place.base() < end
        });
        if !is_within_latest {
            let bases = aligner.maximal_match(graph, seed.place);
            latest = Some((seed.place, bases.end));
            matches.extend((!bases.is_empty()).then_some(MaximalMatch { seed, bases }));
        }
    }
}

/// The chains of matches that come [`by_diagonal`], the heaviest first. The matches of each are reordered.
pub(super) fn chain(matches: &mut [MaximalMatch]) -> Vec<Chain> {
    let belong_together = |MaximalMatch { seed: one, .. }: &_,
                           MaximalMatch { seed: next, .. }: &_| {
        let step = next.place.diagonal() - one.place.diagonal();
        (one.strand, one.contig) == (next.strand, next.contig) && step <= MAX_DIAGONAL_STEP
    };
    let mut chains = Vec::new();
    let mut first = 0;
    for members in matches.chunk_by_mut(belong_together) {
        let weight = covered_bases(members);
        members.sort_by_key(|member| Reverse(member.bases.len()));
        chains.push(Chain { matches: first..first + members.len(), weight });
        first += members.len();
    }
    chains.sort_by_key(|chain| Reverse(chain.weight));
    chains
}

fn covered_bases(matches: &mut [MaximalMatch]) -> u32 {
    matches.sort_by_key(|member| member.bases.start);
    let mut covered = 0;
    let mut end = 0;
    for MaximalMatch { bases, .. } in matches {
        covered += bases.end.saturating_sub(bases.start.max(end));
        end = end.max(bases.end);
    }
    covered
}

//! Sites, maximal matches, words and prefixes, against listing every word.

mod maximal_matches;
mod sites;
mod words;

use wdfa_index::Index;

use super::graphs::Case;
use super::joined::{joined_index, relatives};
use crate::support::depth::Depth;
use crate::support::tiny::{self, Tiny};

/// A few contigs and their index. The seed chooses the orientation, whether the index has a depth, and whether
/// the contigs are joined.
fn reference(seed: u64) -> (Vec<Tiny>, Index) {
    let contigs = relatives(seed, 1 + seed as usize % 3, 60);
    let index = match seed / 2 % 2 {
        0 => tiny::index_to_depth(&contigs, seed, depth_of(seed)),
        _ => joined_index(&contigs, seed, depth_of(seed)),
    };
    (contigs, index)
}

fn graph(seed: u64) -> Case {
    Case::new(seed, depth_of(seed / 2))
}

fn depth_of(seed: u64) -> Depth {
    if seed.is_multiple_of(2) { Depth::Full } else { Depth::Shallow }
}

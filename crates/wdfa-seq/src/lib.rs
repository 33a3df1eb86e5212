#![doc = include_str!("../README.md")]

mod bit_vector;
mod capacity;
mod count_tree;
mod cpu;
mod digits;
mod leaves;
mod level;
mod partial_sums;
mod permutation;
mod runs;
mod search;
mod symbols;

pub use bit_vector::BitVector;
pub use partial_sums::PartialSums;
pub use permutation::Permutation;
pub use runs::{
    Bits, Counter, Insertion, Leaf, LeafEditor, Piece, RunObserver, RunSequence, Shape, Word,
};
pub use symbols::{Gap, Symbols};

/// A sequence that grows by insertion and answers rank and select.
pub trait RankSelect {
    /// What the sequence holds.
    type Symbol: Copy;

    /// The number of symbols.
    fn len(&self) -> u64;

    /// Whether there is no symbol.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The symbol at `position`.
    ///
    /// # Panics
    /// Unless `position < len()`.
    fn get(&self, position: u64) -> Self::Symbol;

    /// Puts `symbol` before the one at `position`.
    ///
    /// # Panics
    /// Unless `position <= len()`.
    fn insert(&mut self, position: u64, symbol: Self::Symbol);

    /// How often `symbol` occurs before `position`.
    ///
    /// # Panics
    /// Unless `position <= len()`.
    fn rank(&self, symbol: Self::Symbol, position: u64) -> u64;

    /// The position of the occurrence of `symbol` that has `rank` others before it.
    fn select(&self, symbol: Self::Symbol, rank: u64) -> Option<u64>;
}

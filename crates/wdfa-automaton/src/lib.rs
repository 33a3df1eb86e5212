#![doc = include_str!("../README.md")]

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!(
    "wdfa maps little-endian files of any size, so it needs a 64-bit little-endian target"
);

mod alphabet;
mod archive;
mod builder;
mod compact;
mod concatenate;
mod determinize;
mod dfa;
pub mod formats;
pub mod input;
mod limits;
mod lists;
mod minimize;
mod nfa;
mod origins;
#[doc(hidden)]
pub mod packed;
mod positions;
mod sample;
#[doc(hidden)]
pub mod storage;
mod symbols;
mod transform;
mod wheeler;

pub use alphabet::{Alphabet, OrderError, Spelling};
pub use archive::{Archive, Record, Tag};
pub use builder::{NfaBuilder, UnknownLetter};
#[doc(hidden)]
pub use concatenate::Concatenation;
#[doc(hidden)]
pub use determinize::{Crowd, Overgrowth};
pub use dfa::{Dfa, MinDfa};
#[doc(hidden)]
pub use limits::Meter;
pub use limits::{LimitError, Limits};
pub use nfa::{EPSILON, Edge, Edges, Letter, MAX_STATES, Nfa, State};
pub use positions::Positions;
#[doc(hidden)]
pub use sample::ClassSet;
pub use sample::{ClassFilter, ClassSample};
pub use wheeler::{NotWheeler, Span, WheelerBuilder, WheelerDfa};

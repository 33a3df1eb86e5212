#![doc = include_str!("../README.md")]

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!(
    "wdfa maps little-endian files of any size, so it needs a 64-bit little-endian target"
);

mod alphabet;
mod archive;
mod attachments;
mod builder;
mod compact;
mod concatenate;
mod deprecated;
mod determinize;
mod dfa;
pub mod formats;
mod limits;
mod lists;
mod minimize;
mod nfa;
mod origins;
pub mod packed;
mod pieces;
mod positions;
mod record;
mod sample;
pub mod storage;
mod symbols;
mod transform;
mod union;
mod wheeler;

pub use alphabet::{Alphabet, OrderError, Spelling};
pub use archive::Archive;
pub use attachments::{Attachments, Tag};
pub use builder::{NfaBuilder, UnknownLetter};
pub use concatenate::Concatenation;
#[allow(deprecated)]
pub use deprecated::input;
pub use determinize::{Crowd, Overgrowth};
pub use dfa::{Dfa, MinDfa};
pub use limits::{LimitError, Limits, Meter};
#[doc(hidden)]
pub use lists::Lists;
pub use nfa::{EPSILON, Edge, Edges, Letter, MAX_STATES, Nfa, State};
#[doc(hidden)]
pub use pieces::Outline;
pub use positions::Positions;
pub use record::{Member, Record};
pub use sample::{ClassFilter, ClassSample, ClassSet};
pub use union::{StateRun, Union};
pub use wheeler::{NotWheeler, OpenState, Reach, Span, WheelerBuilder, WheelerDfa};

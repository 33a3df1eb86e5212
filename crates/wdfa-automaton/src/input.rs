//! The parts of `wdfa-io` that the readers here take and return.

pub use wdfa_io::{Cause, Hint, Input, InputError, Note};
#[doc(hidden)]
pub use wdfa_io::{Lines, number, quote, words};

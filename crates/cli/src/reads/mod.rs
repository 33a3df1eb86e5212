//! The commands that place reads: `wdfa align` and `wdfa map`.

pub mod align;
pub mod map;
mod run;
mod summary;

//! The commands that answer each query with lines of text: `search`, `sites` and `mems`.

mod input;
mod lines;
pub mod mems;
pub mod search;
pub mod sites;

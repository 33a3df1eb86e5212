//! Which of many DNA automata may hold a pattern.
//!
//! A [`Screen`](table::Screen) lists each automaton's *k-mers*: its strings of one length that it starts reading with
//! a *trigger*. One k-mer of a pattern then names the few automata worth searching. A screen is made
//! from the automata alone, so it knows every combination of variants, and serves any file. Making it
//! takes time, which is spent only once enough patterns have been searched without it.

mod kmers;
mod plan;
mod screening;
mod table;

pub(crate) use plan::Screens;
pub(crate) use screening::{ReadScreening, Screening};

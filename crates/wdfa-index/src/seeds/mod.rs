//! Finding: the places where a read may align, from the automata alone.
//!
//! Both ways of finding give [`Proposal`]s, which are states. Locating those gives [`Seed`]s, which
//! are places of a contig's graph.
//!
//! | file | job |
//! |---|---|
//! | [`proposal`] | what both ways of finding share |
//! | [`pieces`] | proposals from rare pieces of a read, which is enough for most reads |
//! | [`filter`] | proposals for a read that has too few such pieces |
//! | [`maximal`] | all the long exact matches of a read |
//! | [`locate`] | from proposals to seeds |

pub(crate) mod filter;
mod locate;
pub(crate) mod maximal;
pub(crate) mod pieces;
mod proposal;

pub(crate) use locate::{Seed, Unlocated};
pub(crate) use proposal::{DirectedRead, Proposal, mirrored};

//! What a build does for a GFA graph and not for other automata.
//!
//! | file | job |
//! |---|---|
//! | [`growth`] | the segments that have the extra states |
//! | [`cycles`] | the segments that keep the language from being Wheeler |
//! | [`twins`] | cycles that spell the same, found without the checker |
//! | [`pruning`] | unfolding both kinds |

mod cycles;
pub(crate) mod growth;
pub(crate) mod pruning;
mod twins;

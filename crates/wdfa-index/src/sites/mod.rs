//! Every site of a guide, a primer or a probe, within some mismatches and beside a PAM.
//!
//! | file | job |
//! |---|---|
//! | [`finder`] | the driver: from a query to proposals, seeds, walks and sites |
//! | [`proposals`] | the suffix filter on a pattern with ambiguity codes |
//! | [`site`] | a walk as a user sees it, with its place on a contig or in a graph |

mod finder;
mod proposals;
mod site;

pub use finder::SiteSearch;
pub use site::Site;

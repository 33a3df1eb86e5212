//! One Wheeler DFA as a search structure: from patterns to states, and from states to sample values.
//!
//! | file | job |
//! |---|---|
//! | [`steps`] | following letters and bases |
//! | [`prefixes`] | the first steps of a search, from a table |
//! | [`lanes`], [`batch`] | many searches at once |
//! | [`sampler`], [`samples`] | writing and reading the locate samples |
//! | [`certificate`] | checking the samples of a file against the minimum DFA |
//! | [`locate`] | walking from a state to a sample |
//! | [`owners`], [`contigs`] | from a sample to its contigs, where those are joined |

mod batch;
mod certificate;
mod contigs;
pub(crate) mod lanes;
mod locate;
mod owners;
mod prefixes;
mod sampler;
mod samples;
mod steps;

pub(crate) use batch::{PatternSearch, find_all};
pub use certificate::SampleValues;
pub(crate) use contigs::{ContigValue, values_by_contig};
pub(crate) use locate::{Probe, STATES_PER_TURN, values_of};
pub(crate) use prefixes::PrefixKey;
pub use sampler::{DEFAULT_SAMPLE_RATE, Sampler};
pub(crate) use samples::Samples;
pub(crate) use steps::Automaton;

//! Aligning reads with differences, and missing nothing.
//!
//! A read is looked for at distance 0, then at 1, and so on; each of these is a *level*. One strand
//! of it in one automaton is a *track*. At each level the automaton gives [seeds](crate::seeds) for
//! every track, and a walk on the stored graph extends each seed to a *hit*. The hits at one locus
//! make a *candidate*. `docs/algorithm.md` says why none is missed.
//!
//! | file | job |
//! |---|---|
//! | [`settings`], [`read`] | what is asked for |
//! | [`effort`] | tells in advance which searches would take too long |
//! | [`candidates`] | from hits to loci, with the best and the runner-up |
//! | [`joint`] | extends all the seeds of a long read together |
//! | [`hits`] | the hits of one read at one level |
//! | [`levels`] | takes a group of reads through the levels |
//! | [`report`], [`alignment`] | from candidates to alignments |
//! | [`aligner`] | the driver |

mod aligner;
mod alignment;
mod candidates;
mod effort;
mod hits;
mod joint;
mod levels;
mod read;
mod report;
mod settings;

pub use aligner::Aligner;
pub use alignment::{Alignment, PathStep};
pub(crate) use effort::Refusal;
pub(crate) use read::Read;

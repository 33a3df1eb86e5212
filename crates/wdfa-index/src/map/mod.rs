//! Mapping the reads of a sequencing run: local alignments by score, in pairs, with a graded MAPQ.
//!
//! The search goes in *rounds*. Each cuts the reads into [pieces](crate::seeds::pieces) as the
//! aligner does, and follows those to local alignments, the read's *candidates*. The pieces also bound
//! how good a locus can be that has not been seen. A read or pair is *settled* once such a locus could
//! hardly change its MAPQ, which for most is after two or four pieces. Each later round takes more
//! pieces, or more frequent ones. `docs/algorithm.md` has the argument.
//!
//! | file | job |
//! |---|---|
//! | [`rounds`] | what each round cuts |
//! | [`track`], [`seeding`] | the pieces of a read, and their seeds |
//! | [`chains`] | from seeds to maximal exact matches, and chains of those |
//! | [`candidates`] | the loci of one read, and the bound on those that are unseen |
//! | [`finder`] | from chains, and from a mate, to candidates |
//! | [`inserts`] | the orientation and the lengths of a run's fragments |
//! | [`choice`], [`pairing`] | the best candidates of a read or of a pair, and their MAPQ |
//! | [`state`] | what is known of one read, and what more it needs |
//! | [`group`] | takes some reads through the rounds together |
//! | [`mapping`] | the results |
//! | [`mapper`] | the driver |

mod candidates;
mod chains;
mod choice;
mod finder;
mod group;
mod inserts;
mod mapper;
mod mapping;
mod pairing;
mod rounds;
mod seeding;
mod state;
mod track;

pub(crate) use inserts::{InsertSample, Mate};
pub use inserts::{InsertSizes, Orientation};
pub use mapper::Mapper;
pub use mapping::{Mapping, PairMapping};

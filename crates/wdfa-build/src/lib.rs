#![doc = include_str!("../README.md")]

mod alarm;
mod builder;
mod built;
mod check;
mod decision;
mod error;
mod evidence;
mod finished;
mod front_end;
mod graph;
mod growth;
mod halt;
mod job;
mod join;
mod language;
mod memory;
mod merge;
mod metadata;
mod minimum;
mod numbering;
mod part_log;
mod parts;
mod portions;
mod progress;
mod pruning;
mod record_store;
mod report;
mod report_files;
mod schedule;
mod section;
mod settings;
mod source;
mod spots;
mod supervisor;
mod totals;
mod variant_pruning;
mod verify;

pub use builder::Builder;
pub use built::BuiltIndex;
pub use check::{AutomatonAnswer, Check, LanguageAnswer};
pub use error::{Error, LimitReached, Refutation, Stop};
pub use growth::{Growth, GrowthAt};
pub use language::{Language, Languages};
pub use memory::{MemoryBound, MemoryLimit, address_space_limit, limit_on_estimates, memory_limit};
pub use merge::{MergeError, merge};
pub use metadata::Metadata;
pub use progress::{Progress, Step};
pub use report::{ContigReport, Spot, SpotPlace};
pub use report_files::{write_dropped, write_graph_loss, write_hot_spots, write_kept_graph};
pub use source::{AutomatonFile, GenomeFiles, Source};
pub use totals::Totals;
pub use verify::{Caveat, Rejection, Verdict};
pub use wdfa_automaton::formats::{Format, Reading, TextOptions};
pub use wdfa_automaton::{
    Alphabet, Archive, Attachments, Dfa, LimitError, Limits, Member, MinDfa, Nfa, NfaBuilder,
    NotWheeler, OrderError, Record, State,
};
pub use wdfa_check::{Conflict, Flaw, Sorting, Witness};
pub use wdfa_index::{
    Aligner, Alignment, AlignmentSummary, AlignmentWriter, CigarOp, Damage, Error as IndexError,
    Frame, Hit, Index, InsertSizes, Mapper, Mapping, MappingWriter, MaximalMatch, Orientation,
    OutputOptions, PairMapping, PathStep, ReadGroup, ReadGroupError, Site, SiteSearch, Strand,
    Variant,
};
pub use wdfa_io::{Input, InputError, Note, PairReader, SequenceReader};
pub use wdfa_min::{Engine, Error as EngineError};
pub use wdfa_pangenome::{
    Allele, AlleleCounts, Genome, GfaLanguage, GraphLoss, Loader, LostLink, Region, SequenceGraph,
};

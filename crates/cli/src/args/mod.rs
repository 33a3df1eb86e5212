//! The command line.

mod input;
mod queries;
mod reads;
mod values;

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
pub use input::{InputArgs, LimitArgs};
pub use queries::{MemsArgs, SearchArgs, SitesArgs};
pub use reads::{AlignArgs, MapArgs, RecordArgs};
pub use values::Differences;
use wdfa_automaton::formats::Format;
use wdfa_build::Engine;

const OVERVIEW: &str = "\
Examples:
  wdfa min --reference ref.fa --vcf calls.vcf.gz --reverse --join --depth 32 -o ref.wdfa
  wdfa search ref.wdfa GATTACAGATTACA --locate
  wdfa map ref.wdfa reads_1.fq.gz reads_2.fq.gz -o reads.bam
  wdfa check --regex '(aa)*'

Exit status: 0 done or yes; 1 no; 2 bad usage or input; 3 a limit was reached.";

/// Build the minimum Wheeler DFA of an automaton or pangenome, and search it like an FM-index
#[derive(Parser)]
#[command(name = "wdfa", version, after_help = OVERVIEW, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Use this many threads [default: one a core]
    #[arg(long, short = 't', global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    #[arg(help_heading = "General")]
    pub threads: Option<u16>,

    /// Show no progress, notes or summary
    #[arg(long, short, global = true, help_heading = "General")]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Build the minimum Wheeler DFA of a language
    #[command(after_help = "Examples:
  wdfa min --reference ref.fa --vcf calls.vcf.gz --reverse -o ref.wdfa
  wdfa min --reference ref.fa --vcf calls.vcf.gz --prune --hotspots hot.bed --dropped dropped.vcf
  wdfa min graph.gfa --prune --kept kept.gfa -o graph.wdfa
  wdfa min alleles.afa --from msa --depth 32 -o alleles.wdfa
  wdfa min --regex '(a|b)ab*' -o figure.dot")]
    Min(MinArgs),

    /// Tell whether a language is Wheeler, and if not, why not
    #[command(after_help = "Examples:
  wdfa check automaton.dfa
  wdfa check --regex '(aa)*' --json")]
    Check(CheckArgs),

    /// Tell whether a file is the minimum Wheeler DFA of a language, or an exact index of it to a depth
    ///
    /// Its locate samples and its stored reference or graph are checked too.
    #[command(after_help = "Examples:
  wdfa verify --reference ref.fa --vcf calls.vcf.gz --reverse --wdfa ref.wdfa")]
    Verify(VerifyArgs),

    /// Count or locate patterns in a .wdfa file
    #[command(after_help = "Examples:
  wdfa search ref.wdfa GATTACA
  wdfa search ref.wdfa --patterns reads.fq.gz --both-strands --locate --max-hits 10
  wdfa search ref.wdfa GATTACA --prefix
  wdfa search graph.wdfa GATTACA --locate --on segments")]
    Search(SearchArgs),

    /// List every site of CRISPR guides, primers or probes, under any combination of the variants
    ///
    /// Both strands are searched, and no site within the mismatches is missed. An ambiguity code
    /// matches each base that it stands for. The columns are name, contig, start and end from 1,
    /// strand, mismatches, the site's bases as the query runs, and the variants that it uses.
    #[command(after_help = "Examples:
  wdfa sites ref.wdfa guides.txt --pam NGG --mismatches 4
  wdfa sites ref.wdfa GAAGCAGAATGAGGGAGGAA --pam TTTV --pam-first --mismatches 2
  wdfa sites graph.wdfa GTCAGCRTTCGGATG --on ref")]
    Sites(SitesArgs),

    /// List the maximal exact matches of reads
    ///
    /// A match is a stretch of a read that occurs in some word, on either strand, and lies within
    /// no longer one that does. The columns are name, start from 0, end, and then the count or the
    /// place, as `wdfa search --both-strands` gives those for the stretch.
    #[command(after_help = "Examples:
  wdfa mems ref.wdfa reads.fq.gz
  wdfa mems ref.wdfa reads.fq.gz --min-length 31 --locate --max-hits 10")]
    Mems(MemsArgs),

    /// Align reads with errors: to a reference and its variants as SAM or BAM, or to a graph as GAF
    ///
    /// Every read within the limit is aligned, at its least distance, and known variants cost
    /// nothing. Each read is aligned whole and by itself: nothing is clipped, and mates are not
    /// paired. For a sequencing run, use `wdfa map`.
    #[command(after_help = "Examples:
  wdfa align ref.wdfa reads.fq.gz -o reads.sam
  wdfa align ref.wdfa lane1.fq.gz lane2.fq.gz --edits 3 | samtools sort -o reads.bam
  wdfa align ref.wdfa reads.fq.gz --edits 6% -R '@RG\\tID:1\\tSM:me\\tPL:ILLUMINA' -o reads.bam
  wdfa align ref.wdfa reads.fq.gz --mismatches 1 --all
  wdfa align graph.wdfa reads.fq.gz -o reads.gaf")]
    Align(AlignArgs),

    /// Map a sequencing run, single or paired: to a reference and its variants as SAM or BAM, or to a graph as GAF
    ///
    /// Each read gets its best local alignment, with bwa mem's scores and soft clips, and known
    /// variants cost nothing. Insert sizes are estimated from the reads. There is no splicing, there
    /// are no supplementary records for split reads, and a graph gives no SAM.
    #[command(after_help = "Examples:
  wdfa map ref.wdfa reads_1.fq.gz reads_2.fq.gz -R '@RG\\tID:1\\tSM:me\\tPL:ILLUMINA' -o reads.bam
  wdfa map ref.wdfa reads_1.fq.gz reads_2.fq.gz | samtools sort -o sorted.bam
  wdfa map graph.wdfa reads.fq.gz -o reads.gaf")]
    Map(MapArgs),

    /// Describe a .wdfa file or another automaton
    #[command(after_help = "Examples:
  wdfa stats ref.wdfa --json
  wdfa stats ref.wdfa --plot growth.svg")]
    Stats(StatsArgs),

    /// Write a language's automaton in another format
    #[command(after_help = "Examples:
  wdfa convert automaton.dfa -o automaton.dot
  wdfa convert --regex '(a|b)ab*' --minimize -o - --to att")]
    Convert(ConvertArgs),

    /// Put .wdfa files that hold different contigs into one
    #[command(after_help = "Examples:
  wdfa merge one.wdfa two.wdfa -o both.wdfa")]
    Merge(MergeArgs),

    /// List the contigs of a reference with their lengths, as `wdfa min` reads them
    #[command(after_help = "Examples:
  wdfa contigs ref.fa")]
    Contigs {
        /// The reference; '-' is standard input
        #[arg(value_name = "FASTA")]
        reference: PathBuf,
    },

    /// Print a shell's completion script
    #[command(after_help = "Examples:
  wdfa completions bash > wdfa.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },

    /// Print the manual page
    #[command(after_help = "Examples:
  wdfa man > wdfa.1")]
    Man,
}

#[derive(Args)]
pub struct FormatArgs {
    /// The output's format [default: by its extension]
    #[arg(long, value_name = "FORMAT", value_parser = values::format(), requires = "output")]
    pub to: Option<Format>,

    /// Write characters as their codes and symbols as numbers, which OpenFst reads without a symbol table
    #[arg(long, requires = "output")]
    pub numeric_labels: bool,
}

#[derive(Args)]
pub struct MinArgs {
    /// Write the result here; '-' is standard output [default: only report the sizes]
    #[arg(long, short, value_name = "OUT")]
    pub output: Option<PathBuf>,

    #[command(flatten)]
    pub format: FormatArgs,

    /// Write sizes, times and peak memory as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,

    /// Stop K letters deep, so that any input gets an exact index with nothing dropped; the result
    /// may then not be the minimum Wheeler DFA. For DNA, take 32
    #[arg(long, value_name = "K", value_parser = values::depth)]
    pub depth: Option<NonZeroU32>,

    /// Let the contigs share automata, as few as the memory allows, so that searching a genome costs
    /// about as much as searching one contig. Give --depth too
    #[arg(long)]
    pub join: bool,

    /// The tuned engine takes up to 256 letters; without --depth the result is the same
    #[arg(long, default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(["auto", "tuned", "general"]).map(values::engine))]
    pub engine: Engine,

    /// Leave out the samples and the reference or graph, which `search --locate` and `align` need
    #[arg(long)]
    pub no_locate: bool,

    /// Sample one position in N: lower is larger, and faster to locate
    #[arg(long, value_name = "N", default_value_t = wdfa_index::DEFAULT_SAMPLE_RATE, conflicts_with = "no_locate")]
    pub sample_rate: NonZeroU32,

    /// Write the intervals that own the extra states as BED, worst first, even if a limit is reached
    #[arg(long, value_name = "FILE")]
    pub hotspots: Option<PathBuf>,

    /// Drop variants from hot spots, rarest first, until the result fits the limits; in a graph, keep
    /// only the walks of the paths where it explodes or is not Wheeler
    #[arg(long)]
    pub prune: bool,

    /// Write the variants that --prune dropped as VCF, or what a graph lost as a list
    #[arg(long, value_name = "FILE", requires = "prune")]
    pub dropped: Option<PathBuf>,

    /// Write the graph that --prune kept as GFA, for `wdfa verify`
    #[arg(long, value_name = "FILE", requires = "prune")]
    pub kept: Option<PathBuf>,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    /// Ask whether this DFA is itself Wheeler in some order of its states, not its language
    #[arg(long)]
    pub automaton: bool,

    /// Give the co-lex width of the minimum DFA, even where that takes extra time
    #[arg(long, conflicts_with = "automaton")]
    pub width: bool,

    /// Answer in JSON
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct VerifyArgs {
    /// The automaton to verify: a .wdfa file, or a text file numbered in Wheeler order
    #[arg(long, value_name = "FILE")]
    pub wdfa: PathBuf,

    /// The format of the --wdfa file [default: by content, then by extension]
    #[arg(long, value_name = "FORMAT", value_parser = values::format())]
    pub wdfa_from: Option<Format>,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct StatsArgs {
    /// A .wdfa file, or an automaton in another format
    pub file: PathBuf,

    /// The file's format [default: by content, then by extension]
    #[arg(long, value_name = "FORMAT", value_parser = values::format())]
    pub from: Option<Format>,

    /// Answer in JSON
    #[arg(long)]
    pub json: bool,

    /// Draw the extra states along each contig
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}

#[derive(Args)]
pub struct ConvertArgs {
    /// Write here; '-' is standard output
    #[arg(long, short, value_name = "OUT")]
    pub output: PathBuf,

    #[command(flatten)]
    pub format: FormatArgs,

    /// Write the minimum DFA, numbered as witnesses and `search --locate` number it
    #[arg(long)]
    pub minimize: bool,

    /// Record in the .wdfa file that the input is already reversed, as `min --reverse` writes it
    #[arg(long, conflicts_with = "reverse")]
    pub mark_reversed: bool,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct MergeArgs {
    /// The .wdfa files, in the order that their contigs should have
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Write here; '-' is standard output
    #[arg(long, short, value_name = "OUT")]
    pub output: PathBuf,
}

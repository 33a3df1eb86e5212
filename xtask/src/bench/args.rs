//! The options of `cargo xtask bench-chr`.

use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("suite").args(["quick", "scale", "explosive", "automata", "reference", "genome", "simulated_genome"]))]
pub struct Args {
    /// Use the 200 kb sample instead of chromosome 20
    #[arg(long)]
    pub quick: bool,

    /// Run the large and awkward inputs of docs/performance.md; needs 16 GB and half an hour
    #[arg(long)]
    pub scale: bool,

    /// Run small inputs that need --depth or --prune
    #[arg(long)]
    pub explosive: bool,

    /// Build 1.5 Gb made of chromosome 20, and 100,000 scaffolds, joined and apart; needs 20 GB
    #[arg(long)]
    pub simulated_genome: bool,

    /// The paper's GCSA automata: a folder of .automaton files, or a file of `URL [SHA-256]` lines
    #[arg(long, value_name = "FOLDER|LIST")]
    pub automata: Option<PathBuf>,

    /// A whole genome, with a row for each chromosome
    #[arg(long, value_name = "FASTA", requires = "vcf")]
    pub reference: Option<PathBuf>,

    /// Its variants; may be repeated
    #[arg(long, value_name = "VCF", requires = "reference")]
    pub vcf: Vec<PathBuf>,

    /// Download GRCh37 and the 1000 Genomes calls, and use them as --reference and --vcf
    #[arg(long)]
    pub genome: bool,

    /// For a whole genome: leave out rarer alleles
    #[arg(long, value_name = "AF")]
    pub min_af: Option<f32>,

    /// Run only the rows whose names hold this text
    #[arg(long, value_name = "TEXT")]
    pub only: Option<String>,

    /// Leave out hisat2-build and GCSA
    #[arg(long)]
    pub no_peers: bool,

    /// Leave out the floor, and so do without chromosome 20
    #[arg(long)]
    pub no_floor: bool,

    /// Threads for every program [default: one a core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,

    /// Give a run a dash after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 86_400.0)]
    pub timeout: f64,

    /// Give a run a dash beyond this many GB [default: 90% of what is available]
    #[arg(long, value_name = "GB")]
    pub max_memory: Option<f64>,

    /// Write table.md, table.csv and plot.svg here [default: target/bench-chr]
    #[arg(long, value_name = "FOLDER")]
    pub out: Option<PathBuf>,

    /// The wdfa program [default: a fresh release build]
    #[arg(long, value_name = "FILE")]
    pub wdfa: Option<PathBuf>,
}

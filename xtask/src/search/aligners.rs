//! `wdfa align` beside hisat2, Yara, strobealign and bwa, on simulated reads and on real ones.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::bench::{Bench, STROBEALIGN_OPTIONS, median, percent, time};
use super::sam::{self, GOOD_MAPQ, Placement, Record};
use crate::bench::{DEPTH, snp_list, typical_and_paralogs};
use crate::calibrated::TYPICAL;
use crate::reads::{self, Recipe, true_start};

pub const READS: usize = 200_000;
/// What bwa mem gives a place that it is sure of.
const SURE_MAPQ: u8 = 30;
/// For the real reads.
const EDITS: u32 = 3;
/// A run of wdfa is short enough for noise to matter.
const WDFA_REPEATS: usize = 3;

struct Aligners<'a> {
    bench: &'a Bench,
    /// The indexes of those that are installed.
    hisat2: Option<PathBuf>,
    yara: Option<PathBuf>,
    strobealign: Option<PathBuf>,
    bwa: Option<PathBuf>,
}

/// What one program has made of some reads.
pub struct Run {
    pub name: String,
    pub seconds: f64,
    pub records: Vec<Record>,
}

/// So many reads as from a short-read sequencer.
pub fn recipe(reads: usize) -> Recipe {
    Recipe { reads, bases: 150, error_rate: 0.005, forward_only: false, seed: 1 }
}

pub fn run(bench: &Bench, real_reads: Option<&Path>, calls: Option<&Path>) -> Result<()> {
    let contigs = [bench.contig(TYPICAL)?];
    let index = bench.index("typical", &contigs, &[])?;
    let fasta = index.with_extension("fa");
    let snps = bench.scratch.join("typical.snp");
    fs::write(&snps, snp_list(&contigs[0].name, &contigs[0].variants))?;
    let aligners = Aligners {
        bench,
        hisat2: bench.peer_index("hisat2-build", &snps, |build, index| {
            build.args(["-p", "2", "--snp"]).arg(&snps).arg(&fasta).arg(index);
            Ok(())
        })?,
        yara: bench.peer_index("yara_indexer", &fasta, |build, index| {
            build.arg(&fasta).arg("-o").arg(index);
            Ok(())
        })?,
        strobealign: bench.strobealign_index(&fasta)?,
        bwa: bench.bwa_index(&fasta)?,
    };
    println!(
        "\nindex with the typical variants: wdfa {:.1} MB",
        index.metadata()?.len() as f64 / 1e6
    );
    if let Some(folder) = aligners.hisat2.as_deref().and_then(Path::parent) {
        let sizes = fs::read_dir(folder)?.map(|file| Ok(file?.metadata()?.len()));
        println!("hisat2 {:.1} MB", sizes.sum::<Result<u64>>()? as f64 / 1e6);
    }

    let recipe = recipe(READS / bench.thinning);
    let simulated = bench.scratch.join("simulated.fq");
    reads::write(&contigs[0], recipe, &simulated)?;
    println!("\n{} simulated reads of 150 bases with 0.5% errors:", recipe.reads);
    let ours = aligners.wdfa(&index, &simulated, &[])?;
    let at_depth = aligners.wdfa_at_depth(&simulated)?;
    let peers = [
        aligners.hisat2(&simulated)?,
        aligners.yara(&simulated)?,
        aligners.strobealign(&simulated)?,
        aligners.bwa_mem(&simulated)?,
    ];
    for run in [Some(ours), at_depth].iter().chain(&peers).flatten() {
        println!("{}, {} of those misplaced", run.describe(), run.misplaced());
    }
    let Some(reads) = real_reads else { return Ok(()) };
    let more_calls: Vec<&OsStr> =
        calls.iter().flat_map(|path| ["--vcf".as_ref(), path.as_os_str()]).collect();
    aligners.compare_on_real(&bench.index("called", &contigs, &more_calls)?, reads)
}

impl Aligners<'_> {
    /// Aligns to an index with open states, which has the paralog variants too. Those are of the whole
    /// chromosome, so a quick run has no such row.
    fn wdfa_at_depth(&self, reads: &Path) -> Result<Option<Run>> {
        if self.bench.thinning > 1 {
            return Ok(None);
        }
        let depth = format!("--depth={DEPTH}");
        let contigs = [typical_and_paralogs(&self.bench.set)?];
        let index = self.bench.index("paralogs", &contigs, &[depth.as_ref()])?;
        let name = format!("wdfa align, with the paralog variants and {depth}");
        Ok(Some(Run { name, ..self.wdfa(&index, reads, &[])? }))
    }

    fn compare_on_real(&self, index: &Path, reads: &Path) -> Result<()> {
        println!("\nthe reads of {}:", reads.display());
        println!("{}", self.wdfa(index, reads, &[])?.describe());
        let ours = self.wdfa(index, reads, &["--edits", &EDITS.to_string()])?;
        println!("{}", ours.describe());
        for peer in [self.hisat2(reads)?, self.yara(reads)?].iter().flatten() {
            println!("{}", peer.describe());
        }
        if let Some(aln) = self.bwa_aln(reads)? {
            let is_close = |theirs: &Placement| theirs.differences.is_some_and(|own| own <= EDITS);
            let close = ours.beside(&aln, is_close)?;
            let missed = close.iter().filter(|pair| pair.ours.is_none()).count();
            println!(
                "{}; of {} within {EDITS} edits, wdfa misses {missed}",
                aln.describe(),
                close.len()
            );
            ensure!(missed == 0, "wdfa align is not lossless");
        }
        if let Some(mem) = self.bwa_mem(reads)? {
            let sure = ours.beside(&mem, |theirs| theirs.mapq >= SURE_MAPQ)?;
            let agreement = |pair: &Pair| {
                pair.ours
                    .filter(|own| own.mapq >= GOOD_MAPQ)
                    .map(|own| own.agrees_with(&pair.theirs))
            };
            let both: Vec<bool> = sure.iter().filter_map(agreement).collect();
            let agreed = percent(both.iter().filter(|&&agrees| agrees).count(), both.len());
            println!(
                "{}; of {} that both are sure of, {agreed:.3}% agree",
                mem.describe(),
                both.len()
            );
        }
        Ok(())
    }

    /// Runs a command that prints SAM.
    fn measure(&self, name: &str, command: &mut Command) -> Result<Run> {
        let path = self.bench.scratch.join("output.sam");
        let seconds = time(command.stdout(File::create(&path)?))?;
        Ok(Run { name: name.into(), seconds, records: sam::read(&path)? })
    }

    fn wdfa(&self, index: &Path, reads: &Path, flags: &[&str]) -> Result<Run> {
        let name = [&["wdfa align"], flags].concat().join(" ");
        let mut command = Command::new(&self.bench.wdfa);
        command.args(["align", "--threads", "1"]).arg(index).arg(reads).args(flags);
        let run = self.measure(&name, &mut command)?;
        let mut times = vec![run.seconds];
        for _ in 1..WDFA_REPEATS {
            times.push(self.measure(&name, &mut command)?.seconds);
        }
        Ok(Run { seconds: median(times), ..run })
    }

    fn hisat2(&self, reads: &Path) -> Result<Option<Run>> {
        let run = |index: &PathBuf| {
            let mut command = Command::new("hisat2");
            command.args(["--no-spliced-alignment", "-x"]).arg(index).arg("-U").arg(reads);
            self.measure("hisat2", &mut command)
        };
        self.hisat2.as_ref().map(run).transpose()
    }

    /// Yara too finds every alignment within a limit, if it is asked for full sensitivity. It gets wdfa's default.
    fn yara(&self, reads: &Path) -> Result<Option<Run>> {
        let run = |index: &PathBuf| {
            let mut command = Command::new("yara_mapper");
            command
                .args(["--threads", "1", "--error-rate", "4", "--sensitivity", "full"])
                .arg(index)
                .arg(reads);
            self.measure("yara_mapper", &mut command)
        };
        self.yara.as_ref().map(run).transpose()
    }

    fn strobealign(&self, reads: &Path) -> Result<Option<Run>> {
        let run = |index: &PathBuf| {
            self.measure(
                "strobealign",
                Command::new("strobealign").args(STROBEALIGN_OPTIONS).arg(index).arg(reads),
            )
        };
        self.strobealign.as_ref().map(run).transpose()
    }

    fn bwa_mem(&self, reads: &Path) -> Result<Option<Run>> {
        let run =
            |index| self.measure("bwa mem", Command::new("bwa").arg("mem").arg(index).arg(reads));
        self.bwa.as_ref().map(run).transpose()
    }

    fn bwa_aln(&self, reads: &Path) -> Result<Option<Run>> {
        let Some(index) = &self.bwa else { return Ok(None) };
        let places = self.bench.scratch.join("places.sai");
        let mut aln = Command::new("bwa");
        aln.args(["aln", "-n", &EDITS.to_string()]).arg(index).arg(reads);
        let searching = time(aln.stdout(File::create(&places)?))?;
        let arguments = [OsStr::new("samse"), index.as_ref(), places.as_ref(), reads.as_ref()];
        let run = self.measure("bwa aln and samse", Command::new("bwa").args(arguments))?;
        Ok(Some(Run { seconds: searching + run.seconds, ..run }))
    }
}

/// What two programs made of one read.
struct Pair {
    ours: Option<Placement>,
    theirs: Placement,
}

impl Run {
    pub fn describe(&self) -> String {
        let placements = || self.records.iter().filter_map(|record| record.placement);
        let aligned = percent(placements().count(), self.records.len());
        let good =
            percent(placements().filter(|own| own.mapq >= GOOD_MAPQ).count(), self.records.len());
        let Self { name, seconds, .. } = self;
        format!(
            "{name:<22} {seconds:>7.3} s, {aligned:.2}% aligned, {good:.2}% at MAPQ {GOOD_MAPQ}"
        )
    }

    /// The simulated reads that have a good MAPQ and the wrong place.
    pub fn misplaced(&self) -> usize {
        let is_misplaced = |record: &&Record| {
            let good = record.placement.filter(|own| own.mapq >= GOOD_MAPQ);
            good.is_some_and(|own| {
                !true_start(&record.name).is_some_and(|start| own.starts_near(start))
            })
        };
        self.records.iter().filter(is_misplaced).count()
    }

    /// The reads that `other` has placed in a way that `counts`.
    fn beside(&self, other: &Self, counts: impl Fn(&Placement) -> bool) -> Result<Vec<Pair>> {
        ensure!(self.records.len() == other.records.len(), "{} has other reads", other.name);
        let to_pair = |(ours, theirs): (&Record, &Record)| {
            Some(Pair { ours: ours.placement, theirs: theirs.placement.filter(&counts)? })
        };
        Ok(self.records.iter().zip(&other.records).filter_map(to_pair).collect())
    }
}

//! Plain FASTA and VCF, for making benchmark inputs.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use wdfa_io::{Input, PendingFile, SequenceReader, words};

pub struct Contig {
    pub name: String,
    pub bases: Vec<u8>,
    pub variants: Vec<Variant>,
}

#[derive(Clone, PartialEq)]
pub struct Variant {
    /// From 0.
    pub start: usize,
    pub reference: Vec<u8>,
    pub alternative: Vec<u8>,
    pub frequency: Option<f32>,
}

impl Variant {
    pub fn new(start: usize, reference: &[u8], alternative: &[u8]) -> Self {
        Self {
            start,
            reference: reference.into(),
            alternative: alternative.into(),
            frequency: None,
        }
    }

    /// The loss of the `len` bases that follow the one at `start`.
    pub fn deletion(bases: &[u8], start: usize, len: usize) -> Self {
        Self::new(start, &bases[start..=start + len], &[bases[start]])
    }
}

pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let complement = |base: &u8| match base {
        b'A' => b'T',
        b'C' => b'G',
        b'G' => b'C',
        _ => b'A',
    };
    bases.iter().rev().map(complement).collect()
}

/// Calls `visit` with each contig's name and upper-case bases, until it returns false.
pub fn read_fasta(path: &Path, mut visit: impl FnMut(Contig) -> bool) -> Result<()> {
    let mut reader = SequenceReader::fasta(Input::open(path)?)?;
    while let Some(name) = reader.next_name()? {
        let name = String::from_utf8_lossy(name).into_owned();
        let mut bases = Vec::new();
        while let Some(line) = reader.next_letters()? {
            bases.extend(line.iter().map(u8::to_ascii_uppercase));
        }
        if !visit(Contig { name, bases, variants: Vec::new() }) {
            break;
        }
    }
    Ok(())
}

pub fn first_contig(path: &Path) -> Result<Contig> {
    let mut first = None;
    read_fasta(path, |contig| {
        first = Some(contig);
        false
    })?;
    first.context("no contig")
}

/// The alleles of a VCF file that has one contig.
pub fn read_variants(path: &Path) -> Result<Vec<Variant>> {
    let mut lines = Input::open(path)?.into_lines();
    let mut variants = Vec::new();
    while lines.advance()? {
        let fields: Vec<&[u8]> = words(lines.line()).take(8).collect();
        let [contig, position, _, reference, alternatives, _, _, info] = fields[..] else {
            continue;
        };
        if contig.starts_with(b"#") {
            continue;
        }
        let position: usize = std::str::from_utf8(position)?
            .parse()
            .with_context(|| format!("on {}", contig.escape_ascii()))?;
        let listed = std::str::from_utf8(info)?.split(';').find_map(|key| key.strip_prefix("AF="));
        let mut frequencies = listed.unwrap_or_default().split(',');
        for alternative in alternatives.split(|&byte| byte == b',') {
            let frequency = frequencies.next().and_then(|text| text.parse().ok());
            variants
                .push(Variant { frequency, ..Variant::new(position - 1, reference, alternative) });
        }
    }
    Ok(variants)
}

pub fn write_fasta(contigs: &[Contig], path: &Path) -> Result<()> {
    let mut output = BufWriter::new(PendingFile::claim(path)?);
    for contig @ Contig { name, .. } in contigs {
        writeln!(output, ">{name}")?;
        for line in contig.bases.chunks(60) {
            output.write_all(line)?;
            writeln!(output)?;
        }
    }
    finish(output)
}

pub fn write_vcf(contigs: &[Contig], path: &Path) -> Result<()> {
    let mut output = BufWriter::new(PendingFile::claim(path)?);
    writeln!(output, "##fileformat=VCFv4.2")?;
    writeln!(output, r#"##INFO=<ID=AF,Number=A,Type=Float,Description="Allele frequency">"#)?;
    writeln!(output, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO")?;
    for contig @ Contig { name, .. } in contigs {
        for Variant { start, reference, alternative, frequency } in &contig.variants {
            let alleles =
                format_args!("{}\t{}", reference.escape_ascii(), alternative.escape_ascii());
            write!(output, "{name}\t{}\t.\t{alleles}\t.\t.\t", start + 1)?;
            match frequency {
                Some(frequency) => writeln!(output, "AF={frequency}")?,
                None => writeln!(output, ".")?,
            }
        }
    }
    finish(output)
}

/// Puts a benchmark's input in place. It is synced first, so that writing it back cannot slow a timed run.
pub fn finish(output: BufWriter<PendingFile>) -> Result<()> {
    let file = output.into_inner()?;
    file.sync()?;
    Ok(file.commit()?)
}

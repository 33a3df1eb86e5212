//! Plain FASTA and VCF, for making benchmark inputs.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use wdfa_io::{Input, SequenceReader, words};

pub struct Contig {
    pub name: String,
    pub bases: Vec<u8>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    /// From 0.
    pub start: usize,
    pub reference: Vec<u8>,
    pub alternative: Vec<u8>,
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
    let (mut lines, mut variants) = (Input::open(path)?.into_lines(), Vec::new());
    while lines.advance()? {
        let fields: Vec<&[u8]> = words(lines.line()).take(5).collect();
        if let ([contig, position, _, reference, alternatives], false) =
            (&fields[..], fields[0].starts_with(b"#"))
        {
            let start = std::str::from_utf8(position)?
                .parse::<usize>()
                .with_context(|| format!("on {}", contig.escape_ascii()))?
                - 1;
            let allele = |alternative: &[u8]| Variant {
                start,
                reference: reference.to_vec(),
                alternative: alternative.to_vec(),
            };
            variants.extend(alternatives.split(|&byte| byte == b',').map(allele));
        }
    }
    Ok(variants)
}

pub fn write_fasta(contigs: &[Contig], path: &Path) -> Result<()> {
    let mut output = BufWriter::new(File::create(path)?);
    for contig in contigs {
        writeln!(output, ">{}", contig.name)?;
        contig
            .bases
            .chunks(60)
            .try_for_each(|line| output.write_all(line).and_then(|()| writeln!(output)))?;
    }
    Ok(output.into_inner()?.sync_data()?)
}

pub fn write_vcf(contigs: &[Contig], path: &Path) -> Result<()> {
    let mut output = BufWriter::new(File::create(path)?);
    writeln!(output, "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO")?;
    for contig in contigs {
        for Variant { start, reference, alternative } in &contig.variants {
            writeln!(
                output,
                "{}\t{}\t.\t{}\t{}\t.\t.\t.",
                contig.name,
                start + 1,
                reference.escape_ascii(),
                alternative.escape_ascii()
            )?;
        }
    }
    Ok(output.into_inner()?.sync_data()?)
}

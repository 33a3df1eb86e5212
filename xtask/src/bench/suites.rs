//! The rows that the options choose.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::args::Args;
use super::case::{Case, Prepared};
use super::paper::{self, Published};
use super::{explosive, genome, headline, scale};
use crate::sequences::read_fasta;
use crate::{data, download};

/// In a whole genome, shorter contigs get no row, unless all are.
const CHROMOSOME_BASES: usize = 10_000_000;

pub fn choose(args: &Args) -> Result<Vec<Case>> {
    let folder = data::default_folder();
    if let Some(place) = &args.automata {
        automata(place, &folder)
    } else if let Some(reference) = &args.reference {
        chromosomes(reference, &args.vcf, args.min_af)
    } else if args.genome {
        let set = data::genome(&folder)?;
        chromosomes(&set.reference, &[set.variants], args.min_af)
    } else if args.scale {
        Ok(scale::cases(&data::chr20(&folder)?.reference))
    } else if args.explosive {
        Ok(explosive::cases())
    } else if args.simulated_genome {
        Ok(genome::cases(&data::chr20(&folder)?))
    } else if args.quick {
        Ok(headline::cases("sample", &data::sample()))
    } else {
        let set = data::chr20(&folder)?;
        let mut cases = headline::cases("chr20", &set);
        cases.extend(headline::with_paralogs(set));
        Ok(cases.into_iter().map(|case| case.beside("20")).collect())
    }
}

fn automata(place: &Path, downloads: &Path) -> Result<Vec<Case>> {
    let mut paths = if place.is_dir() {
        let paths =
            std::fs::read_dir(place)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths
            .into_iter()
            .filter(|path| path.to_string_lossy().trim_end_matches(".gz").ends_with(".automaton"))
            .collect()
    } else {
        download::fetch_list(place, downloads)?
    };
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    let case = |path: PathBuf| {
        let name = path.file_name().context("no file name")?.to_string_lossy().into_owned();
        let (published, path) = (
            paper::row_for_file(&name).map(|row| Published { row, is_same_input: true }),
            std::path::absolute(path)?,
        );
        let input = vec![path.clone().into(), "--from".into(), "gcsa".into()];
        let automaton = path.extension().is_some_and(|last| last != "gz").then_some(path);
        Ok(Case {
            published,
            ..Case::new(name, |_| Ok(Prepared { input, automaton, ..Prepared::default() }))
        })
    };
    paths.into_iter().map(case).collect()
}

fn chromosomes(reference: &Path, variants: &[PathBuf], min_af: Option<f32>) -> Result<Vec<Case>> {
    let mut contigs = Vec::new();
    read_fasta(reference, |contig| {
        contigs.push((contig.name, contig.bases.len()));
        true
    })?;
    if contigs.iter().any(|contig| contig.1 >= CHROMOSOME_BASES) {
        contigs.retain(|contig| contig.1 >= CHROMOSOME_BASES);
    }
    let case = |(name, _): (String, usize)| {
        let mut input: Vec<OsString> =
            vec!["--reference".into(), reference.into(), format!("--region={name}").into()];
        input.extend(variants.iter().flat_map(|path| ["--vcf".into(), path.into()]));
        input.extend(min_af.map(|least| format!("--min-af={least}").into()));
        Case::new(&name, |_| Ok(Prepared { input, ..Prepared::default() }))
            .beside(name.trim_start_matches("chr"))
    };
    Ok(contigs.into_iter().map(case).collect())
}

//! Loads a reference with its variants.
//!
//! | file | job |
//! |---|---|
//! | [`classifier`] | uses or skips each allele of a file, on all threads |
//! | [`alleles`] | interprets a REF or an ALT that is not plain bases |
//! | [`subsequences`] | finds the contigs that were cut out of longer ones |
//! | [`loaded`] | gathers the alleles and the counts |
//! | [`notes`] | tells the user what was guessed or left out |

mod alleles;
mod classifier;
mod loaded;
mod notes;
mod subsequences;

use classifier::Classifier;
use hashbrown::HashMap;
use loaded::LoadedVariants;
use rayon::prelude::*;
use subsequences::Subsequences;
use wdfa_io::{Cause, Input, InputError};

use crate::bases::PackedBases;
use crate::calls::VariantFile;
use crate::fasta::{self, ContigSequence, Reference};
use crate::names::list_some;
use crate::region::ResolvedRegion;
use crate::{AlleleCounts, Genome, Pangenome, Region};

/// Reads a reference and its variants. By default it takes every contig and every plain allele.
///
/// ```
/// use wdfa_io::Input;
/// use wdfa_pangenome::Loader;
///
/// let fasta = Input::from_reader("ref.fa", &b">chr1\nGATTACA\n"[..])?;
/// let records = "chr1\t2\t.\tA\tC,G\t.\t.\tAF=0.3,0.001\n\
///                chr1\t5\t.\tA\t<DEL>\t.\t.\t.\n";
/// let vcf = Input::from_reader("calls.vcf", records.as_bytes())?;
/// let genome = Loader::new().min_frequency(Some(0.01)).load(fasta, [vcf])?;
/// let counts = genome.counts();
/// assert_eq!((counts.used, counts.filtered, counts.symbolic), (1, 1, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    regions: Vec<Region>,
    min_frequency: Option<f32>,
    pass_only: bool,
    samples: Vec<String>,
    skip_mismatches: bool,
}

impl Loader {
    /// A loader with the default choices.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only these contigs or parts, each of another contig, with the edits wholly inside.
    pub fn regions(self, regions: Vec<Region>) -> Self {
        Self { regions, ..self }
    }

    /// Leaves out alleles whose AF, or AC / AN, is known and lower.
    pub fn min_frequency(self, min_frequency: Option<f32>) -> Self {
        Self { min_frequency, ..self }
    }

    /// Leaves out records whose FILTER is neither `PASS` nor `.`.
    pub fn pass_only(self, pass_only: bool) -> Self {
        Self { pass_only, ..self }
    }

    /// Takes only the alleles in the genotypes of these samples, unless the list is empty.
    pub fn samples(self, mut samples: Vec<String>) -> Self {
        samples.sort_unstable();
        samples.dedup();
        Self { samples, ..self }
    }

    /// Counts and leaves out records whose REF differs from the reference, instead of failing.
    pub fn skip_mismatches(self, skip_mismatches: bool) -> Self {
        Self { skip_mismatches, ..self }
    }

    /// Reads the files, each once. Their records may be in any order. The result takes two bits a
    /// base and some 50 bytes an allele.
    ///
    /// # Errors
    /// If a file cannot be read or breaks its format, a REF differs from the reference, the files
    /// have no contig in common, or a region or sample does not exist.
    pub fn load(
        &self,
        fasta: Input,
        variants: impl IntoIterator<Item = Input>,
    ) -> Result<Genome, InputError> {
        self.load_except(fasta, variants, [])
    }

    /// Reads as [`Loader::load`] does, and leaves out every edit that a file of `excluded` has.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn load_except(
        &self,
        fasta: Input,
        variants: impl IntoIterator<Item = Input>,
        excluded: impl IntoIterator<Item = Input>,
    ) -> Result<Genome, InputError> {
        let fasta_name = fasta.name().to_owned();
        let is_wanted = |contig: &str| {
            self.regions.is_empty() || self.regions.iter().any(|region| region.might_name(contig))
        };
        let reference = fasta::read(fasta, is_wanted)?;
        let mut notes = reference.corrections.notes(&fasta_name);
        let looks_aligned = reference.looks_aligned();
        let empty_contigs = self.empty_contigs(&reference, &mut notes);
        let empty_contigs = empty_contigs.map_err(|message| invalid(&fasta_name, message))?;
        let subsequences = Subsequences::of(&reference);

        // An edit is excluded whatever its frequency, FILTER and samples.
        let unfiltered = Self::new().skip_mismatches(self.skip_mismatches);
        let classifier = Classifier {
            options: &unfiltered,
            reference: &reference,
            subsequences: &subsequences,
            empty_contigs: &empty_contigs,
        };
        let mut exclusions = LoadedVariants::default();
        for input in excluded {
            classifier.read(&mut VariantFile::open(input, &[])?, &mut exclusions)?;
        }

        let classifier = Classifier { options: self, ..classifier };
        let mut loaded = LoadedVariants::default();
        let mut file_names = Vec::new();
        let mut is_sample_found = vec![false; self.samples.len()];
        for input in variants {
            file_names.push(input.name().to_owned());
            let mut file = VariantFile::open(input, &self.samples)?;
            classifier.read(&mut file, &mut loaded)?;
            file.samples_found().iter().for_each(|&sample| is_sample_found[sample] = true);
        }
        let in_variants = |message| invalid(&file_names.join(", "), message);
        self.check_samples(&is_sample_found).map_err(in_variants)?;
        check_common_contig(&loaded, &reference, &subsequences, &fasta_name)
            .map_err(in_variants)?;

        notes.extend(notes::on_contig_names(&loaded, &reference, &subsequences));
        notes.extend(notes::on_records(&loaded, self));
        let mut counts = loaded.counts;
        let mut unfinished = Vec::new();
        for (index, (empty, sequence)) in
            empty_contigs.into_iter().zip(reference.sequences).enumerate()
        {
            let Some((empty, sequence)) = empty.zip(sequence) else { continue };
            unfinished.push((
                index,
                loaded.contigs.remove(&index).unwrap_or(empty),
                sequence.bases,
            ));
        }
        let finish = |(index, mut contig, bases): (usize, Pangenome, PackedBases)| {
            let redundant = contig.finish(bases);
            let excluded = exclusions.contigs.get(&index);
            let filtered = excluded.map_or(0, |excluded| contig.remove_edits_of(excluded));
            let used = contig.variant_count();
            (contig, AlleleCounts { used, redundant, filtered, ..AlleleCounts::default() })
        };
        let (contigs, counts_by_contig): (Vec<_>, Vec<_>) =
            unfinished.into_par_iter().map(finish).unzip();
        counts_by_contig.into_iter().for_each(|more| counts.add(more));
        Ok(Genome { contigs, counts, notes, looks_aligned })
    }

    /// Fails with a message unless each chosen sample was found in some file.
    fn check_samples(&self, is_found: &[bool]) -> Result<(), String> {
        let missing = self.samples.iter().zip(is_found).filter(|&(_, is_found)| !is_found);
        let names: Vec<&String> = missing.map(|(name, _)| name).collect();
        if names.is_empty() {
            return Ok(());
        }
        Err(format!("there is no sample named {}", list_some(&names)))
    }

    /// For each contig of the reference, a pangenome with no bases or variants yet, or `None` if no
    /// region wants the contig. The error is a message about the reference.
    fn empty_contigs(
        &self,
        reference: &Reference,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Option<Pangenome>>, String> {
        let mut chosen = HashMap::new();
        for region in &self.regions {
            let ResolvedRegion { contig, bases, note } = region.resolve(&reference.names)?;
            notes.extend(note);
            if chosen.insert(contig, bases).is_some() {
                return Err(format!(
                    "two regions name the contig '{}'",
                    reference.names.in_order[contig]
                ));
            }
        }
        let contigs = reference.names.in_order.iter().zip(&reference.sequences).enumerate();
        let empty = |(index, (name, sequence)): (usize, (&String, &Option<ContigSequence>))| {
            let len = sequence.as_ref().map_or(0, |sequence| sequence.bases.len() as u64);
            match chosen.get(&index) {
                None if chosen.is_empty() => Ok(Some(Pangenome::empty(name, 0..len, len))),
                None => Ok(None),
                Some(bases) if bases.start >= len.max(1) => Err(format!(
                    "the region starts at {}, but '{name}' has only {len} bases",
                    bases.start + 1
                )),
                Some(bases) => {
                    Ok(Some(Pangenome::empty(name, bases.start..bases.end.min(len), len)))
                }
            }
        };
        contigs.map(empty).collect()
    }
}

/// Fails with a message if there are records, but none is on a contig of the reference.
fn check_common_contig(
    loaded: &LoadedVariants,
    reference: &Reference,
    subsequences: &Subsequences,
    fasta_name: &str,
) -> Result<(), String> {
    let is_known =
        |name: &String| reference.names.find(name).is_some() || subsequences.has_any_of(name);
    if loaded.names.is_empty() || loaded.names.iter().any(is_known) {
        return Ok(());
    }
    let in_variants = list_some(&loaded.names);
    let in_reference = list_some(&reference.names.in_order);
    Err(format!(
        "no contig in common: the variants are on {in_variants}, and {fasta_name} has {in_reference}"
    ))
}

fn invalid(file: &str, message: String) -> InputError {
    InputError::new(file, None, Cause::Invalid(message))
}

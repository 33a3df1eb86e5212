mod classifier;

use classifier::Classifier;
use hashbrown::HashMap;
use wdfa_io::{Cause, Input, InputError};

use crate::fasta::{self, Reference, Sequence};
use crate::names::some_of;
use crate::{Genome, Pangenome, Region, calls};

/// Reads a reference and its variants. By default it takes every contig and every plain allele.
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
    /// The default choices.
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

    /// Reads the files, each once and in any order of records. It takes a byte a base and some 50
    /// bytes an allele.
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
        let invalid = |file: &str, message| InputError::new(file, None, Cause::Invalid(message));
        let wanted = |contig: &str| {
            self.regions.is_empty() || self.regions.iter().any(|region| region.might_name(contig))
        };
        let reference = fasta::read(fasta, wanted)?;
        let contigs =
            self.empty_contigs(&reference).map_err(|message| invalid(&fasta_name, message))?;
        let unfiltered = Self::new().skip_mismatches(self.skip_mismatches);
        let mut exclusions = Classifier::new(&unfiltered, &reference, contigs.clone());
        for input in excluded {
            exclusions.read(&mut *calls::open(input, &[])?)?;
        }
        let exclusions = exclusions.contigs;
        let mut classifier = Classifier::new(self, &reference, contigs);

        let (mut files, mut samples_found) = (Vec::new(), vec![false; self.samples.len()]);
        for input in variants {
            files.push(input.name().to_owned());
            let mut calls = calls::open(input, &self.samples)?;
            calls.samples_found().into_iter().for_each(|sample| samples_found[sample] = true);
            classifier.read(&mut *calls)?;
        }
        let files = files.join(", ");
        let missing: Vec<_> =
            self.samples.iter().zip(samples_found).filter(|s| !s.1).map(|s| s.0).collect();
        if !missing.is_empty() {
            return Err(invalid(&files, format!("there is no sample named {}", some_of(&missing))));
        }
        if !classifier.unknown.is_empty() && classifier.unknown.len() == classifier.resolved.len() {
            let (own, other) = (some_of(&classifier.unknown), some_of(&reference.names.in_order));
            let message = format!(
                "no contig in common: the variants are on {own}, and {fasta_name} has {other}"
            );
            return Err(invalid(&files, message));
        }

        let notes = classifier.notes();
        let Classifier { contigs, mut counts, .. } = classifier;
        let mut filled = Vec::new();
        for ((contig, sequence), excluded) in
            contigs.into_iter().zip(reference.sequences).zip(exclusions)
        {
            if let (Some(mut contig), Some(sequence), Some(excluded)) = (contig, sequence, excluded)
            {
                counts.redundant += contig.finish(sequence.letters);
                counts.filtered += contig.remove_edits_of(&excluded);
                counts.used += contig.variant_count();
                filled.push(contig);
            }
        }
        Ok(Genome { contigs: filled, counts, notes })
    }

    /// By contig of the reference, a pangenome with no bases or variants yet, if it is wanted.
    fn empty_contigs(&self, reference: &Reference) -> Result<Vec<Option<Pangenome>>, String> {
        let mut chosen = HashMap::new();
        for region in &self.regions {
            let (contig, bases) = region.resolve(&reference.names)?;
            if chosen.insert(contig, bases).is_some() {
                return Err(format!(
                    "two regions name the contig '{}'",
                    reference.names.in_order[contig]
                ));
            }
        }
        let contigs = reference.names.in_order.iter().zip(&reference.sequences).enumerate();
        let empty = |(index, (name, sequence)): (usize, (&String, &Option<Sequence>))| {
            let len = sequence.as_ref().map_or(0, |sequence| sequence.letters.len() as u64);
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

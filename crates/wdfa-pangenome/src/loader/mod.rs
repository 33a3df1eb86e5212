mod alleles;
mod classifier;
mod cuts;
mod harvest;
mod notes;

use classifier::Classifier;
use cuts::Cuts;
use harvest::Harvest;
use hashbrown::HashMap;
use wdfa_io::{Cause, Input, InputError};

use crate::calls::VariantFile;
use crate::fasta::{self, ContigSequence, Reference};
use crate::names::list_some;
use crate::region::ResolvedRegion;
use crate::{Genome, Pangenome, Region};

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

    /// Reads the files, each once and in any order of records. It takes two bits a base and some 50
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
        let mut notes = reference.corrections.notes(&fasta_name);
        let contigs = self.empty_contigs(&reference, &mut notes);
        let contigs = contigs.map_err(|message| invalid(&fasta_name, message))?;
        let cuts = Cuts::of(&reference);
        let unfiltered = Self::new().skip_mismatches(self.skip_mismatches);
        let classifier = Classifier {
            options: &unfiltered,
            reference: &reference,
            cuts: &cuts,
            empty_contigs: &contigs,
        };
        let mut exclusions = Harvest::default();
        for input in excluded {
            classifier.read(&mut VariantFile::open(input, &[])?, &mut exclusions)?;
        }

        let classifier = Classifier { options: self, ..classifier };
        let mut harvest = Harvest::default();
        let mut files = Vec::new();
        let mut is_found = vec![false; self.samples.len()];
        for input in variants {
            files.push(input.name().to_owned());
            let mut source = VariantFile::open(input, &self.samples)?;
            classifier.read(&mut source, &mut harvest)?;
            source.samples_found().iter().for_each(|&sample| is_found[sample] = true);
        }
        let files = files.join(", ");
        let mut missing = self.samples.iter().zip(is_found).collect::<Vec<_>>();
        missing.retain(|&(_, is_found)| !is_found);
        if !missing.is_empty() {
            let names: Vec<&String> = missing.into_iter().map(|(name, _)| name).collect();
            return Err(invalid(&files, format!("there is no sample named {}", list_some(&names))));
        }
        let is_unknown =
            |name: &String| reference.names.find(name).is_none() && !cuts.are_from(name);
        if !harvest.names.is_empty() && harvest.names.iter().all(is_unknown) {
            let own = list_some(&harvest.names);
            let other = list_some(&reference.names.in_order);
            let message = format!(
                "no contig in common: the variants are on {own}, and {fasta_name} has {other}"
            );
            return Err(invalid(&files, message));
        }

        notes.extend(notes::on_names(&harvest, &reference, &cuts));
        notes.extend(notes::on_records(&harvest, self));
        let mut counts = harvest.counts;
        let mut filled = Vec::new();
        for (index, (empty, sequence)) in contigs.into_iter().zip(reference.sequences).enumerate() {
            let Some((empty, sequence)) = empty.zip(sequence) else { continue };
            let mut contig = harvest.contigs.remove(&index).unwrap_or(empty);
            counts.redundant += contig.finish(sequence.bases);
            if let Some(excluded) = exclusions.contigs.get(&index) {
                counts.filtered += contig.remove_edits_of(excluded);
            }
            counts.used += contig.variant_count();
            filled.push(contig);
        }
        Ok(Genome { contigs: filled, counts, notes })
    }

    /// By contig of the reference, a pangenome with no bases or variants yet, if it is wanted.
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

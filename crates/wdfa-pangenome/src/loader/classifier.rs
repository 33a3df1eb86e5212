//! Adds each allele to its contig, or counts the reason for leaving it out.

use rayon::prelude::*;
use wdfa_graph::Base;
use wdfa_io::{Cause, Hint, InputError};

use super::Loader;
use super::alleles::{self, AlleleKind};
use super::loaded::LoadedVariants;
use super::subsequences::{Subsequence, Subsequences};
use crate::Pangenome;
use crate::calls::{Call, CallReader, VariantFile};
use crate::fasta::Reference;
use crate::names::decode;

/// Each thread gets this many blocks of a file, while the next ones are read.
const BLOCKS_PER_THREAD: usize = 4;

/// The options and the reference that decide whether an allele is used.
pub(super) struct Classifier<'a> {
    pub(super) options: &'a Loader,
    pub(super) reference: &'a Reference,
    pub(super) subsequences: &'a Subsequences,
    /// For each contig of the reference, a pangenome with no variants, or `None` if the contig is
    /// not wanted.
    pub(super) empty_contigs: &'a [Option<Pangenome>],
}

/// A message on how a record's REF differs from the reference.
struct Mismatch(String);

impl Classifier<'_> {
    /// Adds all the records of `file` to `loaded`.
    ///
    /// The file goes in batches of blocks. While one batch is classified on all threads, the
    /// results of the batch before are appended in order, and the next batch is read. So the error
    /// is always that of the earliest faulty record.
    pub(super) fn read(
        &self,
        file: &mut VariantFile,
        loaded: &mut LoadedVariants,
    ) -> Result<(), InputError> {
        let file_name = file.name().to_owned();
        let batch_len = BLOCKS_PER_THREAD * rayon::current_num_threads();
        let mut blocks = Vec::new();
        let mut ready: Vec<Result<LoadedVariants, InputError>> = Vec::new();
        loop {
            let classify =
                |block: Result<Box<dyn CallReader>, _>| self.classify_block(&mut *block?);
            let classify_batch = || blocks.into_par_iter().with_max_len(1).map(classify).collect();
            let append_and_read = || -> Result<Vec<_>, InputError> {
                ready.into_iter().try_for_each(|earlier| loaded.append(earlier?, &file_name))?;
                Ok(std::iter::from_fn(|| file.next_block()).take(batch_len).collect())
            };
            let (next_blocks, classified) = rayon::join(append_and_read, classify_batch);
            blocks = next_blocks?;
            ready = classified;
            if blocks.is_empty() && ready.is_empty() {
                return Ok(());
            }
        }
    }

    /// Classifies all the records of one block.
    fn classify_block(&self, reader: &mut dyn CallReader) -> Result<LoadedVariants, InputError> {
        let mut loaded = LoadedVariants::default();
        let mut call = Call::default();
        // Records come contig by contig as a rule, so a name is looked up only when it changes.
        let mut latest_name = None;
        let mut contig = None;
        let mut subsequences: &[Subsequence] = &[];
        while reader.read(&mut call)? {
            if latest_name.as_ref() != Some(&call.contig) {
                let name = decode(&call.contig);
                loaded.add_name(&name);
                contig = self.reference.names.find(&name);
                subsequences =
                    if contig.is_none() { self.subsequences.of_contig(&name) } else { &[] };
                latest_name = Some(call.contig.clone());
            }
            loaded.count_irregularities(&call, reader);
            let outcome = match contig {
                Some(contig) => self.classify(&call, contig, &mut loaded),
                None => self.classify_in_subsequences(&call, subsequences, &mut loaded),
            };
            outcome.map_err(|Mismatch(reason)| {
                reader.error(Cause::Invalid(reason)).with_hint(Hint::SkipMismatches)
            })?;
        }
        Ok(loaded)
    }

    /// Classifies a record once for each of the `subsequences` that contains it, with its POS moved
    /// there.
    fn classify_in_subsequences(
        &self,
        call: &Call,
        subsequences: &[Subsequence],
        loaded: &mut LoadedVariants,
    ) -> Result<(), Mismatch> {
        let mut is_placed = false;
        for subsequence in Subsequence::containing(subsequences, call) {
            is_placed = true;
            let moved = Call { position: call.position - subsequence.bases.start, ..call.clone() };
            self.classify(&moved, subsequence.contig, loaded).map_err(|Mismatch(reason)| {
                Mismatch(format!(
                    "by its name and length, the cut-out contig starts at base {}, so POS {} is its \
                     base {}. {reason}",
                    subsequence.bases.start + 1,
                    call.position,
                    moved.position
                ))
            })?;
        }
        if !is_placed {
            loaded.counts.elsewhere += call.alleles().count() as u64;
        }
        Ok(())
    }

    /// Classifies each allele of a record on the contig with the number `index`.
    fn classify(
        &self,
        call: &Call,
        index: usize,
        loaded: &mut LoadedVariants,
    ) -> Result<(), Mismatch> {
        let empty = self.empty_contigs[index].as_ref().filter(|empty| empty.is_near(call));
        let Some((empty, sequence)) = empty.zip(self.reference.sequences[index].as_ref()) else {
            loaded.counts.elsewhere += call.alleles().count() as u64;
            return Ok(());
        };
        let spelled_out = alleles::without_placeholder(call, sequence);
        let call = spelled_out.as_ref().unwrap_or(call);
        let past_end = sequence.bases.len() as u64 + 1;
        let at_telomere = call.position == 0
            || (call.position == past_end && matches!(&call.reference[..], b"N" | b"."));
        // REF is compared once, and only if an allele would otherwise be used.
        let mut mismatch = None;
        for (number, allele) in (1..).zip(call.alleles()) {
            let frequency = call.frequencies.of(number);
            let kind = AlleleKind::of(allele, call);
            if at_telomere || kind == AlleleKind::Symbolic {
                loaded.counts.symbolic += 1;
            } else if self.is_filtered(call, number, frequency) {
                loaded.counts.filtered += 1;
            } else if kind != AlleleKind::Bases {
                loaded.count_malformed(kind, call, allele);
            } else if let Some(reason) = mismatch
                .get_or_insert_with(|| alleles::describe_mismatch(call, sequence, empty.name()))
            {
                if !self.options.skip_mismatches {
                    return Err(Mismatch(reason.clone()));
                }
                loaded.counts.mismatched += 1;
            } else {
                let adds_unknown = count_unknown(allele) > count_unknown(&call.reference);
                let irregularities = &mut loaded.irregularities;
                irregularities.with_unknown_bases += u64::from(adds_unknown);
                irregularities.without_frequency += u64::from(frequency.is_nan());
                irregularities.placeholders_read += u64::from(spelled_out.is_some());
                let contig = loaded.contigs.entry(index).or_insert_with(|| empty.clone());
                contig.add(call, allele, frequency, &mut loaded.counts);
            }
        }
        Ok(())
    }

    /// Whether the options leave an allele out. `number` counts as genotypes do, so the first ALT
    /// is 1.
    fn is_filtered(&self, call: &Call, number: u32, frequency: f32) -> bool {
        let options = self.options;
        (options.pass_only && !call.passes)
            || options.min_frequency.is_some_and(|least| frequency < least)
            || (!options.samples.is_empty() && !call.carried.contains(&number))
    }
}

/// The number of `characters` that are read as N.
fn count_unknown(characters: &[u8]) -> usize {
    characters.iter().filter(|&&character| Base::of(character) == Base::N).count()
}

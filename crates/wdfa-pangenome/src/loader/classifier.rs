//! Putting each allele into its contig, or counting why not.

use rayon::prelude::*;
use wdfa_graph::Base;
use wdfa_io::{Cause, Hint, InputError};

use super::Loader;
use super::alleles::{self, Kind};
use super::cuts::{Cut, Cuts};
use super::harvest::Harvest;
use crate::Pangenome;
use crate::calls::{Call, CallReader, VariantFile};
use crate::fasta::Reference;
use crate::names::decode;

/// Each thread gets this many blocks of a file, while the next ones are read.
const BLOCKS_PER_THREAD: usize = 4;

/// What decides an allele's fate.
pub(super) struct Classifier<'a> {
    pub(super) options: &'a Loader,
    pub(super) reference: &'a Reference,
    pub(super) cuts: &'a Cuts,
    /// By contig of the reference, a pangenome with no variants, if it is wanted.
    pub(super) empty_contigs: &'a [Option<Pangenome>],
}

/// Why a record's REF does not fit the reference, in words.
struct Mismatch(String);

impl Classifier<'_> {
    /// Adds a whole file to `harvest`. Its first error is that of its earliest record.
    pub(super) fn read(
        &self,
        source: &mut VariantFile,
        harvest: &mut Harvest,
    ) -> Result<(), InputError> {
        let file = source.name().to_owned();
        let wave_len = BLOCKS_PER_THREAD * rayon::current_num_threads();
        let mut blocks = Vec::new();
        let mut ready: Vec<Result<Harvest, InputError>> = Vec::new();
        loop {
            let classify = |block: Result<Box<dyn CallReader>, _>| self.classify_all(&mut *block?);
            let classify_wave = || blocks.into_par_iter().map(classify).collect();
            let absorb_and_read = || -> Result<Vec<_>, InputError> {
                ready.into_iter().try_for_each(|earlier| harvest.absorb(earlier?, &file))?;
                Ok(std::iter::from_fn(|| source.next_block()).take(wave_len).collect())
            };
            let (next_blocks, classified) = rayon::join(absorb_and_read, classify_wave);
            blocks = next_blocks?;
            ready = classified;
            if blocks.is_empty() && ready.is_empty() {
                return Ok(());
            }
        }
    }

    fn classify_all(&self, calls: &mut dyn CallReader) -> Result<Harvest, InputError> {
        let mut harvest = Harvest::default();
        let mut call = Call::default();
        // Records come contig by contig as a rule, so a name is looked up only when it changes.
        let mut latest_name = None;
        let mut contig = None;
        let mut cuts: &[Cut] = &[];
        while calls.read(&mut call)? {
            if latest_name.as_ref() != Some(&call.contig) {
                let name = decode(&call.contig);
                harvest.note_name(&name);
                contig = self.reference.names.find(&name);
                cuts = if contig.is_none() { self.cuts.from(&name) } else { &[] };
                latest_name = Some(call.contig.clone());
            }
            harvest.note_record(&call, calls);
            let outcome = match contig {
                Some(contig) => self.classify(&call, contig, &mut harvest),
                None => self.classify_in_cuts(&call, cuts, &mut harvest),
            };
            outcome.map_err(|Mismatch(reason)| {
                calls.error(Cause::Invalid(reason)).with_hint(Hint::SkipMismatches)
            })?;
        }
        Ok(harvest)
    }

    fn classify_in_cuts(
        &self,
        call: &Call,
        cuts: &[Cut],
        harvest: &mut Harvest,
    ) -> Result<(), Mismatch> {
        let mut is_placed = false;
        for cut in Cut::around(cuts, call) {
            is_placed = true;
            let moved = Call { position: call.position - cut.bases.start, ..call.clone() };
            self.classify(&moved, cut.contig, harvest).map_err(|Mismatch(reason)| {
                Mismatch(format!(
                    "by its name and length, the cut-out contig starts at base {}, so POS {} is its \
                     base {}. {reason}",
                    cut.bases.start + 1,
                    call.position,
                    moved.position
                ))
            })?;
        }
        if !is_placed {
            harvest.counts.elsewhere += call.alleles().count() as u64;
        }
        Ok(())
    }

    fn classify(&self, call: &Call, index: usize, harvest: &mut Harvest) -> Result<(), Mismatch> {
        let empty = self.empty_contigs[index].as_ref().filter(|empty| empty.is_near(call));
        let Some((empty, sequence)) = empty.zip(self.reference.sequences[index].as_ref()) else {
            harvest.counts.elsewhere += call.alleles().count() as u64;
            return Ok(());
        };
        let spelled_out = alleles::without_placeholder(call, sequence);
        let call = spelled_out.as_ref().unwrap_or(call);
        let past_end = sequence.bases.len() as u64 + 1;
        let at_telomere = call.position == 0
            || (call.position == past_end && matches!(&call.reference[..], b"N" | b"."));
        let mut complaint = None;
        for (number, allele) in (1..).zip(call.alleles()) {
            let frequency = call.frequencies.of(number);
            let kind = Kind::of(allele, call);
            if at_telomere || kind == Kind::Symbolic {
                harvest.counts.symbolic += 1;
            } else if self.is_filtered(call, number, frequency) {
                harvest.counts.filtered += 1;
            } else if kind != Kind::Bases {
                harvest.note_malformed(kind, call, allele);
            } else if let Some(reason) =
                complaint.get_or_insert_with(|| alleles::disagreement(call, sequence, empty.name()))
            {
                if !self.options.skip_mismatches {
                    return Err(Mismatch(reason.clone()));
                }
                harvest.counts.mismatched += 1;
            } else {
                let unknown =
                    |bases: &[u8]| bases.iter().filter(|&&base| Base::of(base) == Base::N).count();
                let oddities = &mut harvest.oddities;
                oddities.with_unknown_bases +=
                    u64::from(unknown(allele) > unknown(&call.reference));
                oddities.without_frequency += u64::from(frequency.is_nan());
                oddities.placeholders_read += u64::from(spelled_out.is_some());
                let contig = harvest.contigs.entry(index).or_insert_with(|| empty.clone());
                contig.add(call, allele, frequency, &mut harvest.counts);
            }
        }
        Ok(())
    }

    /// `number` counts a record's alleles as genotypes do, with 0 for REF.
    fn is_filtered(&self, call: &Call, number: u32, frequency: f32) -> bool {
        let options = self.options;
        (options.pass_only && !call.passes)
            || options.min_frequency.is_some_and(|least| frequency < least)
            || (!options.samples.is_empty() && !call.carried.contains(&number))
    }
}

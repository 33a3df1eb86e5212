//! Putting each allele into its contig, or counting why not.

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;
use wdfa_io::{Cause, Hint, InputError, quote};

use super::Loader;
use crate::calls::{Call, Calls, Source};
use crate::fasta::{MAX_BASES, Reference, Sequence};
use crate::names::decode;
use crate::{AlleleCounts, Pangenome};

/// Each thread gets this many blocks of a file, while the next ones are read.
const BLOCKS_PER_THREAD: usize = 4;

/// What decides an allele's fate.
pub(super) struct Classifier<'a> {
    pub(super) options: &'a Loader,
    pub(super) reference: &'a Reference,
    /// By contig of the reference, a pangenome with no variants, if it is wanted.
    pub(super) empty_contigs: &'a [Option<Pangenome>],
}

/// What has become of some records.
#[derive(Default)]
pub(super) struct Harvest {
    /// The alleles that are used, by contig of the reference.
    pub(super) contigs: HashMap<usize, Pangenome>,
    pub(super) counts: AlleleCounts,
    /// The contigs that the records name, in order of first mention.
    pub(super) names: Vec<String>,
    known_names: HashSet<String>,
    pub(super) without_frequency: u64,
}

impl Harvest {
    fn note_name(&mut self, name: &str) {
        if !self.known_names.contains(name) {
            self.known_names.insert(name.to_owned());
            self.names.push(name.to_owned());
        }
    }

    /// Adds the records that follow this one's in `file`.
    fn absorb(&mut self, later: Self, file: &str) -> Result<(), InputError> {
        later.names.iter().for_each(|name| self.note_name(name));
        self.counts.add(later.counts);
        self.without_frequency += later.without_frequency;
        for (index, more) in later.contigs {
            let contig = self.contigs.entry(index).or_insert_with(|| more.without_variants());
            contig.absorb(&more);
            if contig.state_bound() > 2 * MAX_BASES as u64 - 1024 {
                let limit =
                    format!("the contig '{}' and its alleles pass 2^32 bases", contig.name());
                return Err(InputError::new(file, None, Cause::TooLarge(limit)));
            }
        }
        Ok(())
    }
}

fn is_symbolic(allele: &[u8]) -> bool {
    allele.is_empty() || allele.iter().any(|byte| b"<>[]*.".contains(byte))
}

impl Classifier<'_> {
    /// Adds a whole file to `harvest`. Its first error is that of its earliest record.
    pub(super) fn read(&self, mut source: Source, harvest: &mut Harvest) -> Result<(), InputError> {
        let file = source.name().to_owned();
        let wave_len = BLOCKS_PER_THREAD * rayon::current_num_threads();
        let mut blocks = Vec::new();
        let mut ready: Vec<Result<Harvest, InputError>> = Vec::new();
        loop {
            let classify = |block: Result<Box<dyn Calls>, _>| self.classify_all(&mut *block?);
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

    fn classify_all(&self, calls: &mut dyn Calls) -> Result<Harvest, InputError> {
        let mut harvest = Harvest::default();
        let mut call = Call::default();
        // Records come contig by contig as a rule, so a name is looked up only when it changes.
        let mut latest_name = None;
        let mut contig = None;
        while calls.read(&mut call)? {
            if latest_name.as_ref() != Some(&call.contig) {
                let name = decode(&call.contig);
                harvest.note_name(&name);
                contig = self.reference.names.find(&name);
                latest_name = Some(call.contig.clone());
            }
            self.classify(&call, contig, &mut harvest).map_err(|complaint| {
                let cause = Cause::Invalid(format!(
                    "{complaint}. Were the variants called on another assembly, such as GRCh38 for \
                     GRCh37?"
                ));
                calls.error(cause).with_hint(Hint::SkipMismatches)
            })?;
        }
        Ok(harvest)
    }

    /// It fails with how the record's REF disagrees with the reference.
    fn classify(
        &self,
        call: &Call,
        contig: Option<usize>,
        harvest: &mut Harvest,
    ) -> Result<(), String> {
        let alleles = call.alternatives.split(|&byte| byte == b',');
        let place = contig.and_then(|index| {
            let empty = self.empty_contigs[index].as_ref().filter(|empty| empty.is_near(call))?;
            Some((index, empty, self.reference.sequences[index].as_ref()?))
        });
        let Some((index, empty, sequence)) = place else {
            harvest.counts.elsewhere += alleles.count() as u64;
            return Ok(());
        };
        let past_end = sequence.letters.len() as u64 + 1;
        let at_telomere = call.position == 0
            || (call.position == past_end && matches!(&call.reference[..], b"N" | b"."));
        let mut complaint = None;
        for (number, allele) in (1..).zip(alleles) {
            let frequency = call.frequencies.get(number as usize - 1).copied().unwrap_or(f32::NAN);
            if at_telomere || is_symbolic(allele) {
                harvest.counts.symbolic += 1;
            } else if self.is_filtered(call, number, frequency) {
                harvest.counts.filtered += 1;
            } else if let Some(how) = complaint.get_or_insert_with(|| disagreement(call, sequence))
            {
                if !self.options.skip_mismatches {
                    return Err(how.clone());
                }
                harvest.counts.mismatched += 1;
            } else {
                harvest.without_frequency += u64::from(frequency.is_nan());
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

/// How a record's REF disagrees with the reference, if it does.
fn disagreement(call: &Call, sequence: &Sequence) -> Option<String> {
    let (start, len) = (call.position as usize - 1, sequence.letters.len());
    let place = || format!("{}:{}", decode(&call.contig), call.position);
    if start.saturating_add(call.reference.len().max(1)) > len {
        return Some(format!(
            "REF at {} reaches past the end of the contig, which has {len} bases",
            place()
        ));
    }
    (call.reference.is_empty() || !sequence.matches(start, &call.reference)).then(|| {
        let found: Vec<u8> =
            (start..start + call.reference.len().max(1)).map(|at| sequence.base(at)).collect();
        format!(
            "REF at {} is {}, but the reference has {}",
            place(),
            quote(&call.reference),
            quote(&found)
        )
    })
}

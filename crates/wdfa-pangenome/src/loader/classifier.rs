use hashbrown::HashMap;
use wdfa_io::{Cause, Hint, InputError, quote};

use super::Loader;
use crate::calls::{Call, Calls};
use crate::fasta::{MAX_BASES, Reference, Sequence};
use crate::names::{decode, some_of};
use crate::{AlleleCounts, Pangenome};

/// Puts each allele into its contig, or counts why not.
pub(super) struct Classifier<'a> {
    options: &'a Loader,
    reference: &'a Reference,
    pub(super) contigs: Vec<Option<Pangenome>>,
    pub(super) counts: AlleleCounts,
    pub(super) resolved: HashMap<Vec<u8>, Option<usize>>,
    pub(super) unknown: Vec<String>,
    renamed: Vec<(String, usize)>,
    without_frequency: u64,
}

fn is_symbolic(allele: &[u8]) -> bool {
    allele.is_empty() || allele.iter().any(|byte| b"<>[]*.".contains(byte))
}

impl<'a> Classifier<'a> {
    pub(super) fn new(
        options: &'a Loader,
        reference: &'a Reference,
        contigs: Vec<Option<Pangenome>>,
    ) -> Self {
        let (counts, resolved, unknown, renamed, without_frequency) = Default::default();
        Self { options, reference, contigs, counts, resolved, unknown, renamed, without_frequency }
    }

    pub(super) fn read(&mut self, calls: &mut dyn Calls) -> Result<(), InputError> {
        let mut call = Call::default();
        while calls.read(&mut call)? {
            self.classify(&call, calls)?;
        }
        Ok(())
    }

    fn resolve(&mut self, name: &[u8]) -> Option<usize> {
        *self.resolved.entry_ref(name).or_insert_with(|| {
            let (name, names) = (decode(name), &self.reference.names);
            let found = names.find(&name);
            match found {
                None => self.unknown.push(name),
                Some(contig) if names.in_order[contig] != name => self.renamed.push((name, contig)),
                Some(_) => {}
            }
            found
        })
    }

    /// Takes the record that `calls` has just read.
    fn classify(&mut self, call: &Call, calls: &dyn Calls) -> Result<(), InputError> {
        let alleles = call.alternatives.split(|&byte| byte == b',');
        let place = self.resolve(&call.contig).and_then(|index| {
            Some((self.contigs[index].as_mut()?, self.reference.sequences[index].as_ref()?))
        });
        let Some((contig, sequence)) = place.filter(|place| place.0.is_near(call)) else {
            self.counts.elsewhere += alleles.count() as u64;
            return Ok(());
        };
        let past_end = sequence.letters.len() as u64 + 1;
        let at_telomere = call.position == 0
            || (call.position == past_end && matches!(&call.reference[..], b"N" | b"."));
        let options = self.options;
        let mut agrees = None;
        for (index, allele) in alleles.enumerate() {
            let frequency = call.frequencies.get(index).copied().unwrap_or(f32::NAN);
            if at_telomere || is_symbolic(allele) {
                self.counts.symbolic += 1;
            } else if (options.pass_only && !call.passes)
                || options.min_frequency.is_some_and(|least| frequency < least)
                || (!options.samples.is_empty() && !call.carried.contains(&(index as u32 + 1)))
            {
                self.counts.filtered += 1;
            } else if let Some(complaint) =
                agrees.get_or_insert_with(|| disagreement(call, sequence))
            {
                if !options.skip_mismatches {
                    let cause = Cause::Invalid(format!(
                        "{complaint}. Were the variants called on another assembly, such as GRCh38 \
                         for GRCh37?"
                    ));
                    return Err(calls.error(cause).with_hint(Hint::SkipMismatches));
                }
                self.counts.mismatched += 1;
            } else {
                self.without_frequency += u64::from(frequency.is_nan());
                contig.add(call, allele, frequency, &mut self.counts);
            }
        }
        if contig.state_bound() > 2 * MAX_BASES as u64 - 1024 {
            let cause = Cause::TooLarge("the contig and its alleles pass 2^32 bases".into());
            return Err(calls.error(cause));
        }
        Ok(())
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some((name, contig)) = self.renamed.first() {
            let others = match self.renamed.len() - 1 {
                0 => String::new(),
                more => format!(", and {more} more likewise"),
            };
            let own = &self.reference.names.in_order[*contig];
            notes.push(format!(
                "matched the variants' contig '{name}' to the reference's '{own}'{others}"
            ));
        }
        if !self.unknown.is_empty() {
            notes.push(format!(
                "skipped the variants on {}, which the reference lacks",
                some_of(&self.unknown)
            ));
        }
        if self.options.min_frequency.is_some() && self.without_frequency > 0 {
            notes.push(format!(
                "kept {} alleles that have no AF to filter by",
                self.without_frequency
            ));
        }
        notes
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

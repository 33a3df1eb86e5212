//! The alleles and the counts that loading has gathered so far.

use hashbrown::{HashMap, HashSet};
use wdfa_io::{Cause, InputError, quote};

use super::alleles::AlleleKind;
use crate::calls::{Call, CallReader};
use crate::fasta::MAX_BASES;
use crate::names::decode;
use crate::{AlleleCounts, Pangenome};

/// The most states that the automaton of a contig may need: nearly all that 32 bits can number.
const MAX_CONTIG_STATES: u64 = 2 * MAX_BASES as u64 - 1024;

/// The result of classifying some records: one block of a file, or all the blocks so far.
#[derive(Default)]
pub(super) struct LoadedVariants {
    /// The alleles that are used, by the number of their contig in the reference.
    pub(super) contigs: HashMap<usize, Pangenome>,
    pub(super) counts: AlleleCounts,
    /// The contigs that the records name, in order of first mention.
    pub(super) names: Vec<String>,
    /// The same names as a set.
    known_names: HashSet<String>,
    pub(super) irregularities: Irregularities,
}

/// Counts of the irregular alleles and records, for the notes.
#[derive(Default)]
pub(super) struct Irregularities {
    /// Used alleles with no known frequency.
    pub(super) without_frequency: u64,
    /// Used alleles with more unknown bases than their REF.
    pub(super) with_unknown_bases: u64,
    /// Used alleles whose placeholder N was spelled out.
    pub(super) placeholders_read: u64,
    /// Skipped alleles of the kind [`AlleleKind::NotBases`].
    pub(super) not_bases: Occurrences,
    /// Skipped alleles of the kind [`AlleleKind::Placeholder`].
    pub(super) unclear_placeholders: Occurrences,
    /// Records whose AF or AC starts with a value for REF.
    pub(super) with_reference_frequency: u64,
    /// Records whose AF or AC is too long to be used.
    pub(super) with_too_many_frequencies: u64,
    /// Records with no GT for a chosen sample.
    pub(super) without_genotype: u64,
    /// Records with too few columns.
    pub(super) short: Occurrences,
    pub(super) unended: Vec<UnendedRecord>,
}

/// The number of times that something occurred, with the first as an example.
#[derive(Default)]
pub(super) struct Occurrences {
    pub(super) count: u64,
    /// The ALT and the place of the first occurrence, for a message.
    pub(super) first: Option<String>,
}

/// A file's last record, which has no line end.
pub(super) struct UnendedRecord {
    pub(super) file: String,
    pub(super) columns: usize,
}

impl Occurrences {
    fn add(&mut self, call: &Call, alternative: &[u8]) {
        self.count += 1;
        self.first.get_or_insert_with(|| {
            format!("{} at {}:{}", quote(alternative), decode(&call.contig), call.position)
        });
    }

    fn append(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.take().or(later.first);
    }
}

impl Irregularities {
    fn append(&mut self, later: Self) {
        self.without_frequency += later.without_frequency;
        self.with_unknown_bases += later.with_unknown_bases;
        self.placeholders_read += later.placeholders_read;
        self.not_bases.append(later.not_bases);
        self.unclear_placeholders.append(later.unclear_placeholders);
        self.with_reference_frequency += later.with_reference_frequency;
        self.with_too_many_frequencies += later.with_too_many_frequencies;
        self.without_genotype += later.without_genotype;
        self.short.append(later.short);
        self.unended.extend(later.unended);
    }
}

impl LoadedVariants {
    /// Lists the name of a contig, unless an earlier record has named it.
    pub(super) fn add_name(&mut self, name: &str) {
        if !self.known_names.contains(name) {
            self.known_names.insert(name.to_owned());
            self.names.push(name.to_owned());
        }
    }

    /// Counts what is irregular about `call`, which `reader` has just read.
    pub(super) fn count_irregularities(&mut self, call: &Call, reader: &dyn CallReader) {
        let irregularities = &mut self.irregularities;
        irregularities.with_reference_frequency +=
            u64::from(call.frequencies.had_value_for_reference);
        irregularities.with_too_many_frequencies += u64::from(call.frequencies.had_too_many);
        irregularities.without_genotype += u64::from(call.lacks_genotype);
        if call.is_short {
            irregularities.short.add(call, &call.alternatives);
        }
        if let Some(columns) = call.unended_columns {
            irregularities.unended.push(UnendedRecord { file: reader.file().to_owned(), columns });
        }
    }

    /// Counts an allele that is skipped because it spells no bases.
    pub(super) fn count_malformed(&mut self, kind: AlleleKind, call: &Call, allele: &[u8]) {
        self.counts.malformed += 1;
        let skipped = match kind {
            AlleleKind::Placeholder => &mut self.irregularities.unclear_placeholders,
            _ => &mut self.irregularities.not_bases,
        };
        skipped.add(call, allele);
    }

    /// Adds the result of the `later` records of `file`. It fails if a contig then has too many
    /// bases for an automaton.
    pub(super) fn append(&mut self, later: Self, file: &str) -> Result<(), InputError> {
        later.names.iter().for_each(|name| self.add_name(name));
        self.counts.add(later.counts);
        self.irregularities.append(later.irregularities);
        for (index, later_contig) in later.contigs {
            let contig = self.contigs.entry(index).or_insert_with(|| later_contig.empty_copy());
            contig.append_variants(&later_contig);
            if contig.state_bound() > MAX_CONTIG_STATES {
                let limit =
                    format!("the contig '{}' and its alleles pass 2^32 bases", contig.name());
                return Err(InputError::new(file, None, Cause::TooLarge(limit)));
            }
        }
        Ok(())
    }
}

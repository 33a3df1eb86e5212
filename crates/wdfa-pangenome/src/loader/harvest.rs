//! What has become of some records.

use hashbrown::{HashMap, HashSet};
use wdfa_io::{Cause, InputError, quote};

use super::alleles::Kind;
use crate::calls::{Call, CallReader};
use crate::fasta::MAX_BASES;
use crate::names::decode;
use crate::{AlleleCounts, Pangenome};

#[derive(Default)]
pub(super) struct Harvest {
    /// The alleles that are used, by contig of the reference.
    pub(super) contigs: HashMap<usize, Pangenome>,
    pub(super) counts: AlleleCounts,
    /// The contigs that the records name, in order of first mention.
    pub(super) names: Vec<String>,
    known_names: HashSet<String>,
    pub(super) oddities: Oddities,
}

/// What the notes count.
#[derive(Default)]
pub(super) struct Oddities {
    // Alleles that are used.
    pub(super) without_frequency: u64,
    pub(super) with_unknown_bases: u64,
    pub(super) placeholders_read: u64,
    // Alleles that are skipped.
    pub(super) not_bases: Tally,
    pub(super) unclear_placeholders: Tally,
    // Records.
    pub(super) with_reference_frequency: u64,
    pub(super) with_too_many_frequencies: u64,
    pub(super) without_genotype: u64,
    pub(super) short: Tally,
    pub(super) unended: Vec<Unended>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub(super) count: u64,
    /// The first one, in words.
    pub(super) first: Option<String>,
}

/// A file's last record, which has no line end.
pub(super) struct Unended {
    pub(super) file: String,
    pub(super) columns: usize,
}

impl Tally {
    fn add(&mut self, call: &Call, alternative: &[u8]) {
        self.count += 1;
        self.first.get_or_insert_with(|| {
            format!("{} at {}:{}", quote(alternative), decode(&call.contig), call.position)
        });
    }

    fn absorb(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.take().or(later.first);
    }
}

impl Oddities {
    fn absorb(&mut self, later: Self) {
        self.without_frequency += later.without_frequency;
        self.with_unknown_bases += later.with_unknown_bases;
        self.placeholders_read += later.placeholders_read;
        self.not_bases.absorb(later.not_bases);
        self.unclear_placeholders.absorb(later.unclear_placeholders);
        self.with_reference_frequency += later.with_reference_frequency;
        self.with_too_many_frequencies += later.with_too_many_frequencies;
        self.without_genotype += later.without_genotype;
        self.short.absorb(later.short);
        self.unended.extend(later.unended);
    }
}

impl Harvest {
    pub(super) fn note_name(&mut self, name: &str) {
        if !self.known_names.contains(name) {
            self.known_names.insert(name.to_owned());
            self.names.push(name.to_owned());
        }
    }

    /// Counts what is odd about the record that `calls` has just read.
    pub(super) fn note_record(&mut self, call: &Call, calls: &dyn CallReader) {
        let oddities = &mut self.oddities;
        oddities.with_reference_frequency += u64::from(call.frequencies.had_value_for_reference);
        oddities.with_too_many_frequencies += u64::from(call.frequencies.had_too_many);
        oddities.without_genotype += u64::from(call.lacks_genotype);
        if call.is_short {
            oddities.short.add(call, &call.alternatives);
        }
        if let Some(columns) = call.unended_columns {
            oddities.unended.push(Unended { file: calls.file().to_owned(), columns });
        }
    }

    pub(super) fn note_malformed(&mut self, kind: Kind, call: &Call, allele: &[u8]) {
        self.counts.malformed += 1;
        let skipped = match kind {
            Kind::Placeholder => &mut self.oddities.unclear_placeholders,
            _ => &mut self.oddities.not_bases,
        };
        skipped.add(call, allele);
    }

    /// Adds the records that follow this one's in `file`.
    pub(super) fn absorb(&mut self, later: Self, file: &str) -> Result<(), InputError> {
        later.names.iter().for_each(|name| self.note_name(name));
        self.counts.add(later.counts);
        self.oddities.absorb(later.oddities);
        for (index, more) in later.contigs {
            let contig = self.contigs.entry(index).or_insert_with(|| more.empty_copy());
            contig.append_variants(&more);
            if contig.state_bound() > 2 * MAX_BASES as u64 - 1024 {
                let limit =
                    format!("the contig '{}' and its alleles pass 2^32 bases", contig.name());
                return Err(InputError::new(file, None, Cause::TooLarge(limit)));
            }
        }
        Ok(())
    }
}

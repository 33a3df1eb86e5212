//! Sentences for the user about what was guessed, changed or left out while the variants were read.

use super::Loader;
use super::loaded::{LoadedVariants, Occurrences, UnendedRecord};
use super::subsequences::Subsequences;
use crate::fasta::Reference;
use crate::names::{counted, list_some};

// The numbers of the columns of VCF, from 1.
const ALT: usize = 5;
const FILTER: usize = 7;
const INFO: usize = 8;

/// Notes on the variants' contigs that the reference has under another name, has only in parts, or
/// lacks.
pub(super) fn on_contig_names(
    loaded: &LoadedVariants,
    reference: &Reference,
    subsequences: &Subsequences,
) -> Vec<String> {
    let reference_names = &reference.names.in_order;
    let mut renamed = Vec::new();
    let mut cut_out = Vec::new();
    let mut unknown = Vec::new();
    for name in &loaded.names {
        match reference.names.find(name).map(|contig| &reference_names[contig]) {
            Some(matched) if matched == name => {}
            Some(matched) => renamed.push(format!("'{name}' to the reference's '{matched}'")),
            None if subsequences.has_any_of(name) => {
                cut_out.extend(
                    subsequences
                        .of_contig(name)
                        .iter()
                        .map(|subsequence| &reference_names[subsequence.contig]),
                );
            }
            None => unknown.push(name),
        }
    }
    let mut notes = Vec::new();
    if let [first, others @ ..] = &renamed[..] {
        let others = match others.len() {
            0 => String::new(),
            more => format!(", and {more} more likewise"),
        };
        notes.push(format!("matched the variants' contig {first}{others}"));
    }
    if !cut_out.is_empty() {
        notes.push(format!(
            "moved variants onto {}, cut out of their contig; places count from the start of the cut",
            list_some(&cut_out)
        ));
    }
    if !unknown.is_empty() {
        let unknown = list_some(&unknown);
        notes.push(format!("skipped the variants on {unknown}, which the reference lacks"));
    }
    notes
}

/// Notes on the irregular records and alleles.
pub(super) fn on_records(loaded: &LoadedVariants, options: &Loader) -> Vec<String> {
    let irregularities = &loaded.irregularities;
    let mut notes = Vec::new();
    let mut note = |count: u64, verb: &str, noun: &str, rest: &str| {
        if count > 0 {
            notes.push(format!("{verb} {} {rest}", counted(count, noun)));
        }
    };
    for (Occurrences { count, first }, reason) in [
        (&irregularities.not_bases, "whose ALT is not bases"),
        (
            &irregularities.unclear_placeholders,
            "whose ALT is a structural-variant caller's placeholder, with no SVLEN that fits",
        ),
    ] {
        let first = first.as_deref().unwrap_or_default();
        note(*count, "skipped", "allele", &format!("{reason}; the first is {first}"));
    }
    let first = irregularities.short.first.as_deref().unwrap_or_default();
    let short = format!("with too few columns, perhaps cut short; the first is {first}");
    note(irregularities.short.count, "read", "record", &short);
    let by_length = "with a structural-variant caller's placeholder N as SVLEN has it";
    note(irregularities.placeholders_read, "read", "allele", by_length);
    let as_unknown = "with N or an ambiguity code in ALT, which is indexed as N";
    note(irregularities.with_unknown_bases, "kept", "allele", as_unknown);
    let one_more = "with one value more than ALT alleles as starting with that of REF";
    note(irregularities.with_reference_frequency, "read AF or AC in", "record", one_more);
    let too_many = "with too many values for the alleles";
    note(irregularities.with_too_many_frequencies, "ignored AF or AC in", "record", too_many);
    if options.min_frequency.is_some() {
        note(irregularities.without_frequency, "kept", "allele", "with no AF to filter by");
    }
    note(irregularities.without_genotype, "found", "record", "with no GT for a chosen sample");

    for UnendedRecord { file, columns } in &irregularities.unended {
        // A missing line end matters only if the last column, which may be cut short, is used.
        if is_column_read(*columns, options) {
            notes.push(format!(
                "the last record of {file} has no line end, so it may be cut short; it was read as it is"
            ));
        }
    }
    notes
}

/// Whether the column with this number, from 1, can decide what is indexed.
fn is_column_read(column: usize, options: &Loader) -> bool {
    match column {
        ALT => true,
        FILTER => options.pass_only,
        INFO => options.min_frequency.is_some(),
        _ => column > INFO && !options.samples.is_empty(),
    }
}

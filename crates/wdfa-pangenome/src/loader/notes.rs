//! What was guessed, changed or left out while the variants were read, in words.

use super::Loader;
use super::cuts::Cuts;
use super::harvest::{Harvest, Tally, Unended};
use crate::fasta::Reference;
use crate::names::{counted, list_some};

/// Columns of VCF, counted from 1.
const ALT: usize = 5;
const FILTER: usize = 7;
const INFO: usize = 8;

/// How the variants' contigs were matched with the reference's.
pub(super) fn on_names(harvest: &Harvest, reference: &Reference, cuts: &Cuts) -> Vec<String> {
    let own_names = &reference.names.in_order;
    let mut renamed = Vec::new();
    let mut cut_out = Vec::new();
    let mut unknown = Vec::new();
    for name in &harvest.names {
        match reference.names.find(name).map(|contig| &own_names[contig]) {
            Some(own) if own == name => {}
            Some(own) => renamed.push(format!("'{name}' to the reference's '{own}'")),
            None if cuts.are_from(name) => {
                cut_out.extend(cuts.from(name).iter().map(|cut| &own_names[cut.contig]));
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

pub(super) fn on_records(harvest: &Harvest, options: &Loader) -> Vec<String> {
    let oddities = &harvest.oddities;
    let mut notes = Vec::new();
    let mut note = |count: u64, verb: &str, noun: &str, rest: &str| {
        if count > 0 {
            notes.push(format!("{verb} {} {rest}", counted(count, noun)));
        }
    };
    for (Tally { count, first }, reason) in [
        (&oddities.not_bases, "whose ALT is not bases"),
        (
            &oddities.unclear_placeholders,
            "whose ALT is a structural-variant caller's placeholder, with no SVLEN that fits",
        ),
    ] {
        let first = first.as_deref().unwrap_or_default();
        note(*count, "skipped", "allele", &format!("{reason}; the first is {first}"));
    }
    let first = oddities.short.first.as_deref().unwrap_or_default();
    let short = format!("with too few columns, perhaps cut short; the first is {first}");
    note(oddities.short.count, "read", "record", &short);
    let by_length = "with a structural-variant caller's placeholder N as SVLEN has it";
    note(oddities.placeholders_read, "read", "allele", by_length);
    let as_unknown = "with N or an ambiguity code in ALT, which is indexed as N";
    note(oddities.with_unknown_bases, "kept", "allele", as_unknown);
    let one_more = "with one value more than ALT alleles as starting with that of REF";
    note(oddities.with_reference_frequency, "read AF or AC in", "record", one_more);
    let too_many = "with too many values for the alleles";
    note(oddities.with_too_many_frequencies, "ignored AF or AC in", "record", too_many);
    if options.min_frequency.is_some() {
        note(oddities.without_frequency, "kept", "allele", "with no AF to filter by");
    }
    note(oddities.without_genotype, "found", "record", "with no GT for a chosen sample");

    for Unended { file, columns } in &oddities.unended {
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

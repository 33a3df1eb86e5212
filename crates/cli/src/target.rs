//! The format that `-o` and `--to` ask for, and writing an automaton in it.

use std::io::{IsTerminal, Write};
use std::path::Path;

use wdfa_automaton::Spelling;
use wdfa_automaton::formats::{self, Format, Listing, WriteError};
use wdfa_build::Language;

use crate::args::FormatArgs;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::paths::{self, is_standard};

pub fn format_of(path: &Path, args: &FormatArgs) -> Outcome<Format> {
    let uncompressed = paths::uncompressed(path);
    match args.to.or_else(|| Format::from_extension(&uncompressed)) {
        Some(Format::Words) => {
            Err(Failure::bad_input("the words format is only read, not written"))
        }
        Some(Format::Msa) => Err(Failure::bad_input("the msa format is only read, not written")),
        Some(format) => Ok(format),
        None if is_standard(path) && std::io::stdout().is_terminal() => Ok(Format::Edges),
        None if uncompressed.extension().is_none() => Ok(Format::Wdfa),
        None => Err(Failure::bad_input(format!(
            "the extension of {} names no format; use .wdfa, .dfa, .dot, .att, .automaton or .gfa, or --to",
            path.display()
        ))),
    }
}

/// Only a `.wdfa` file holds several automata, or the contigs of a joined one.
pub fn check_capacity(format: Format, languages: &[Language]) -> Outcome<()> {
    if format == Format::Wdfa {
        return Ok(());
    }
    if languages.iter().any(|language| !language.members().is_empty()) {
        return Err(Failure::bad_input(
            "the input has joined contigs, which only a .wdfa file can hold; build one contig from the reference with --region",
        ));
    }
    let contigs = languages.len();
    if contigs == 1 {
        return Ok(());
    }
    Err(Failure::bad_input(format!(
        "the input has {contigs} contigs, and this format holds one automaton; choose a contig with --region, or write .wdfa"
    )))
}

pub fn write_listing(
    listing: Listing<'_>,
    format: Format,
    args: &FormatArgs,
    output: &mut dyn Write,
) -> Result<(), WriteError> {
    let listing = listing.with_numeric_labels(args.numeric_labels);
    if let Some(note) = listing.note_on_labels(format) {
        console::note(note);
    }
    let numbers_could_help =
        listing.alphabet().spelling() != Spelling::Numbers && !listing.has_open_states();
    match format {
        Format::Edges => formats::write_edges(listing, output),
        Format::Dot => formats::write_dot(listing, output),
        Format::Att => formats::write_att(listing, output).map_err(|error| match error {
            WriteError::Unrepresentable(reason) if numbers_could_help => {
                WriteError::Unrepresentable(format!("{reason} (--numeric-labels)"))
            }
            other => other,
        }),
        Format::Foma => formats::write_foma(listing, output),
        Format::Gcsa => formats::write_gcsa(listing, output),
        Format::Gfa => wdfa_pangenome::write_gfa(listing, output),
        other => Err(WriteError::Unrepresentable(format!(
            "{other:?} is no format for a plain automaton"
        ))),
    }
}

//! The format that `-o` and `--to` ask for, and writing an automaton in it.

use std::io::{IsTerminal, Write};
use std::path::Path;

use wdfa_automaton::formats::{self, Format, Listing, WriteError};
use wdfa_automaton::{Alphabet, Spelling};

use crate::args::FormatArgs;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::output::is_standard;

pub fn format_of(path: &Path, args: &FormatArgs) -> Outcome<Format> {
    let uncompressed = if path.extension().is_some_and(|last| last == "gz") {
        path.with_extension("")
    } else {
        path.into()
    };
    match args.to.or_else(|| Format::from_extension(&uncompressed)) {
        Some(Format::Words) => {
            Err(Failure::bad_input("the words format is only read, not written"))
        }
        Some(format) => Ok(format),
        None if is_standard(path) && std::io::stdout().is_terminal() => Ok(Format::Edges),
        None if uncompressed.extension().is_none() => Ok(Format::Wdfa),
        None => Err(Failure::bad_input(format!(
            "the extension of {} names no format; use .wdfa, .dfa, .dot, .att, .automaton or .gfa, or --to",
            path.display()
        ))),
    }
}

/// Only a `.wdfa` file holds several automata.
pub fn check_capacity(format: Format, contigs: usize) -> Outcome<()> {
    if format == Format::Wdfa || contigs == 1 {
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
    note_changed_labels(listing.alphabet(), format, args);
    match format {
        Format::Edges => formats::write_edges(listing, output),
        Format::Dot => formats::write_dot(listing, output),
        Format::Att => formats::write_att(listing, output).map_err(|error| match error {
            WriteError::Unrepresentable(reason)
                if listing.alphabet().spelling() != Spelling::Numbers =>
            {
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

fn note_changed_labels(alphabet: &Alphabet, format: Format, args: &FormatArgs) {
    let texts = || (0..alphabet.len() as u32).map(|letter| alphabet.text(letter));
    let is_escaped = |character: char| format == Format::Foma && " \t".contains(character);
    let needs_code = |character: char| {
        character == 'ε'
            || (!is_escaped(character) && (character.is_whitespace() || character.is_control()))
    };
    let is_symbols = alphabet.spelling() == Spelling::Symbols;
    if args.numeric_labels {
        if is_symbols {
            console::note(
                "wrote each symbol as its place from 1, in the order of the characters' codes",
            );
        }
    } else if !matches!(format, Format::Edges | Format::Att | Format::Foma) {
        // The others hold any label, or refuse it.
    } else if !is_symbols && texts().any(|text| text.is_none_or(|text| text.contains(needs_code))) {
        console::note("wrote all labels as their codes, since this format cannot hold one of them");
    } else if texts().flatten().any(|text| text.contains(is_escaped)) {
        console::note(
            "wrote a space as @_SPACE_@ or a tab as @_TAB_@, as HFST needs; foma takes those as symbols",
        );
    }
}

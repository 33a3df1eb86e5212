//! Writing the reports of a build as BED, VCF and GFA.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::ops::Range;

use wdfa_pangenome::{Allele, SequenceGraph};

use crate::report::{ContigReport, Spot, SpotPlace, list};

/// Writes the hot spots of all the contigs, worst first, as BED with further columns.
///
/// # Errors
/// If the output fails.
pub fn write_hot_spots<'a>(
    reports: impl IntoIterator<Item = &'a ContigReport>,
    mut output: impl Write,
) -> io::Result<()> {
    let mut rows = Vec::new();
    for report in reports {
        rows.extend(report.hot_spots.iter().map(|spot| (report.name(), spot)));
    }
    rows.sort_by_key(|(_, spot)| Reverse(spot.extra_states));
    for (contig, Spot { extra_states, place }) in rows {
        match place {
            SpotPlace::Bases { bases: Range { start, end }, variant_count, variants } => writeln!(
                output,
                "{contig}\t{start}\t{end}\t{extra_states}\t{variant_count}\t{variants}"
            )?,
            SpotPlace::Segment { name, min_dfa_state } => {
                writeln!(output, "{name}\t{}\t{extra_states}", list(min_dfa_state.iter()))?;
            }
            SpotPlace::States { input_states, min_dfa_state } => {
                let input_states = list(input_states.iter());
                let min_dfa_state = list(min_dfa_state.iter());
                writeln!(output, "{input_states}\t{min_dfa_state}\t{extra_states}")?;
            }
        }
    }
    Ok(())
}

/// Writes the graph that was built, as GFA. The walks of that graph are the index's language, so
/// the index can be verified against it.
///
/// # Errors
/// If the output fails, or the input was no GFA graph.
pub fn write_kept_graph(reports: &[ContigReport], output: impl Write) -> io::Result<()> {
    graph_of(reports)?.write_kept(output)
}

/// Writes a line for each part of a graph's [`GraphLoss`](crate::GraphLoss), with tabs between its fields: `unfolded` or
/// `segment` and a name, or `link` and two steps.
///
/// # Errors
/// As [`write_kept_graph`].
pub fn write_graph_loss(reports: &[ContigReport], mut output: impl Write) -> io::Result<()> {
    let loss = graph_of(reports)?.loss().unwrap_or_default();
    loss.unfolded_segments.iter().try_for_each(|name| writeln!(output, "unfolded\t{name}"))?;
    loss.lost_segments.iter().try_for_each(|name| writeln!(output, "segment\t{name}"))?;
    loss.lost_links.iter().try_for_each(|link| writeln!(output, "link\t{}\t{}", link.from, link.to))
}

fn graph_of(reports: &[ContigReport]) -> io::Result<&SequenceGraph> {
    let graph = reports.iter().find_map(|report| report.graph.as_ref());
    graph.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "the input was no GFA graph"))
}

/// Writes the variants that pruning dropped, as VCF.
///
/// # Errors
/// If the output fails.
pub fn write_dropped(reports: &[ContigReport], mut output: impl Write) -> io::Result<()> {
    writeln!(output, "##fileformat=VCFv4.2\n##source=wdfa min --prune")?;
    for report in reports.iter().filter(|report| !report.dropped.is_empty()) {
        let len = report.contig_len.unwrap_or(0);
        writeln!(output, "##contig=<ID={},length={len}>", report.name())?;
    }
    writeln!(output, "##INFO=<ID=AF,Number=A,Type=Float,Description=\"Allele frequency\">")?;
    writeln!(output, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO")?;
    for report in reports {
        for Allele { position, id, reference, alternative, frequency, .. } in &report.dropped {
            let info = frequency.map_or(".".to_owned(), |frequency| format!("AF={frequency}"));
            let contig = report.name();
            writeln!(
                output,
                "{contig}\t{position}\t{id}\t{reference}\t{alternative}\t.\t.\t{info}"
            )?;
        }
    }
    Ok(())
}

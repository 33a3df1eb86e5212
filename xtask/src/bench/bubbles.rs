//! A contig with its variants as a GFA graph of bubbles, laid out as `vg construct` does it.
//!
//! The reference is cut wherever an allele starts or ends. Each new allele is a segment beside it,
//! and a deletion is only links. The W lines are the reference and some simulated haplotypes.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::ops::Range;

use wdfa_io::PendingFile;

use super::case::{Case, Prepared};
use crate::calibrated::{self, SEED, TYPICAL};
use crate::data::Set;
use crate::haplotype::USUAL_FREQUENCY;
use crate::sequences::{Contig, Variant};
use crate::simulate::Simulator;

/// The W lines, of which the first is the reference.
const WALKS: usize = 10;
/// vg cuts longer sequences into several segments.
const MAX_SEGMENT_BASES: usize = 32;

/// The row for the set's reference with the typical simulated variants.
pub fn case(name: &str, set: &Set) -> Case {
    let set = set.clone();
    let name = format!("{name} + simulated typical variants, as GFA with {WALKS} walks");
    Case::new(name, move |setup| {
        let contig = calibrated::simulate(&set, TYPICAL, SEED)?;
        let path = setup.scratch.join("input.gfa");
        let mut output = BufWriter::new(PendingFile::claim(&path)?);
        write_gfa(&contig, &mut output)?;
        crate::sequences::finish(output)?;
        Ok(Prepared { input: vec![path.into()], is_graph: true, ..Prepared::default() })
    })
}

/// A variant without the first bases that its two alleles share.
struct Edit<'a> {
    replaced: Range<usize>,
    bases: &'a [u8],
    frequency: f32,
}

impl<'a> Edit<'a> {
    fn of(variant: &'a Variant) -> Self {
        let pairs = variant.reference.iter().zip(&variant.alternative);
        let shared = pairs.take_while(|(old, new)| old == new).count();
        Self {
            replaced: variant.start + shared..variant.start + variant.reference.len(),
            bases: &variant.alternative[shared..],
            frequency: variant.frequency.unwrap_or(USUAL_FREQUENCY),
        }
    }
}

/// The reference or a haplotype, as far as the graph has been made.
#[derive(Clone, Default)]
struct Walk {
    segments: Vec<usize>,
    base_count: usize,
    /// The walk has passed the reference's bases before this one.
    coordinate: usize,
}

/// The graph so far. Segments are numbered from 0 here, and from 1 in the file.
#[derive(Default)]
struct Graph<'a> {
    segments: Vec<&'a [u8]>,
    links: Vec<(usize, usize)>,
    /// The segments that lead to each coordinate that is still to come.
    arrivals: BTreeMap<usize, Vec<usize>>,
    walks: Vec<Walk>,
}

impl<'a> Graph<'a> {
    fn of(contig: &'a Contig) -> Self {
        let mut edits: Vec<Edit<'_>> = contig.variants.iter().map(Edit::of).collect();
        // An insertion sorts before the other edits that start at its place, and may lead into them.
        edits.sort_by_key(|edit| (edit.replaced.start, edit.replaced.end));
        let mut cuts = vec![0, contig.bases.len()];
        cuts.extend(edits.iter().flat_map(|edit| [edit.replaced.start, edit.replaced.end]));
        cuts.sort_unstable();
        cuts.dedup();

        let mut graph = Self { walks: vec![Walk::default(); WALKS], ..Self::default() };
        let mut simulator = Simulator::new(SEED);
        let mut edits = edits.iter().peekable();
        for pair in cuts.windows(2) {
            let (cut, next_cut) = (pair[0], pair[1]);
            let before_insertions = graph.arrivals.get(&cut).cloned().unwrap_or_default();
            let mut has_inserted = [false; WALKS];
            while let Some(edit) = edits.next_if(|edit| edit.replaced.start == cut) {
                let is_insertion = edit.replaced.is_empty();
                let origins = match is_insertion {
                    true => before_insertions.clone(),
                    false => graph.arrivals.get(&cut).cloned().unwrap_or_default(),
                };
                let segments = graph.add_allele(origins, edit.bases, edit.replaced.end);
                for (walk, has_inserted) in graph.walks.iter_mut().zip(&mut has_inserted).skip(1) {
                    let is_free = walk.coordinate == cut && !(is_insertion && *has_inserted);
                    if is_free && simulator.happens(edit.frequency.into()) {
                        walk.take(segments.clone(), edit.bases.len(), edit.replaced.end);
                        *has_inserted |= is_insertion;
                    }
                }
            }
            let origins = graph.arrivals.remove(&cut).unwrap_or_default();
            let segments = graph.add_allele(origins, &contig.bases[cut..next_cut], next_cut);
            for walk in graph.walks.iter_mut().filter(|walk| walk.coordinate == cut) {
                walk.take(segments.clone(), next_cut - cut, next_cut);
            }
        }
        graph
    }

    /// Adds a way from the segments `origins` through `bases` to the coordinate `end`, and returns
    /// its segments.
    fn add_allele(&mut self, mut origins: Vec<usize>, bases: &'a [u8], end: usize) -> Range<usize> {
        let first = self.segments.len();
        for piece in bases.chunks(MAX_SEGMENT_BASES) {
            let segment = self.segments.len();
            self.segments.push(piece);
            self.links.extend(origins.drain(..).map(|origin| (origin, segment)));
            origins.push(segment);
        }
        self.arrivals.entry(end).or_default().extend(origins);
        first..self.segments.len()
    }
}

impl Walk {
    fn take(&mut self, segments: Range<usize>, base_count: usize, end: usize) {
        self.segments.extend(segments);
        self.base_count += base_count;
        self.coordinate = end;
    }
}

fn write_gfa(contig: &Contig, mut output: impl Write) -> io::Result<()> {
    let Graph { segments, mut links, walks, .. } = Graph::of(contig);
    links.sort_unstable();
    links.dedup();
    writeln!(output, "H\tVN:Z:1.1")?;
    for (name, bases) in (1..).zip(segments) {
        writeln!(output, "S\t{name}\t{}", bases.escape_ascii())?;
    }
    for (from, to) in links {
        writeln!(output, "L\t{}\t+\t{}\t+\t0M", from + 1, to + 1)?;
    }
    for (number, walk) in walks.iter().enumerate() {
        let sample = if number == 0 { "reference".into() } else { format!("simulated{number}") };
        write!(output, "W\t{sample}\t0\t{}\t0\t{}\t", contig.name, walk.base_count)?;
        for segment in &walk.segments {
            write!(output, ">{}", segment + 1)?;
        }
        writeln!(output)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data;

    #[test]
    fn the_walks_follow_links_and_the_first_spells_the_reference() {
        let contig = calibrated::simulate(&data::sample(), TYPICAL, SEED).unwrap();
        let Graph { segments, mut links, walks, .. } = Graph::of(&contig);
        links.sort_unstable();
        for (number, walk) in walks.iter().enumerate() {
            let is_linked = |pair: &[usize]| links.binary_search(&(pair[0], pair[1])).is_ok();
            assert!(walk.segments.windows(2).all(is_linked));
            let pieces: Vec<&[u8]> = walk.segments.iter().map(|&step| segments[step]).collect();
            assert_eq!(pieces.concat().len(), walk.base_count);
            assert_eq!(pieces.concat() == contig.bases, number == 0);
        }
    }
}

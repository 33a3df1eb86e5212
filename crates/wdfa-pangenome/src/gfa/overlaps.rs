//! Links whose two segments share some bases, as assemblers write them.
//!
//! A walk reads the shared bases once, at the end of the segment that it leaves. So a node *skips* as many
//! of its side's first bases as the link into it overlaps.

use hashbrown::HashMap;
use wdfa_graph::Side;
use wdfa_io::{Cause, InputError, quote};

use super::Link;
use super::graph::GfaGraph;
use super::walks::{Node, Walks};

/// An L line with an overlap such as `30M`.
#[derive(Clone, Copy)]
pub(super) struct OverlappingLink {
    pub(super) link: Link<Side>,
    pub(super) len: u64,
    pub(super) line: u64,
}

/// Adds the `overlapping` links to a graph that has its segments and its blunt links.
pub(super) fn add_links(
    graph: &mut GfaGraph,
    overlapping: &[OverlappingLink],
    file: &str,
) -> Result<(), InputError> {
    let mut overlaps = HashMap::with_capacity(2 * overlapping.len());
    for &OverlappingLink { link, len, line } in overlapping {
        let at_line = |cause| InputError::new(file, Some(line), cause);
        let len = checked_len(graph, link, len).map_err(at_line)?;
        let earlier_len = overlaps.insert(link, len);
        overlaps.insert(link.on_other_strand(), len);
        if graph.has_link(link.from, link.to) || earlier_len.is_some_and(|earlier| earlier != len) {
            let message = "another L line has the same link with another overlap";
            return Err(at_line(Cause::Unsupported(message.into())));
        }
    }
    if !overlapping.is_empty() {
        graph.add_links(&overlapping.iter().map(|own| own.link).collect::<Vec<_>>());
    }
    graph.overlaps = overlaps;
    Ok(())
}

/// `len`, if the two sides of `link` share that many bases, and each has more.
fn checked_len(graph: &GfaGraph, Link { from, to }: Link<Side>, len: u64) -> Result<u32, Cause> {
    let name = |side: Side| quote(graph.segments.name(side.segment()).as_bytes());
    if let Some(short) = [from, to].into_iter().find(|&side| graph.bases(side).len() as u64 <= len)
    {
        let short = name(short);
        return Err(Cause::Unsupported(format!(
            "the overlap '{len}M' takes all of the segment {short}"
        )));
    }
    // The end of `from`, read backwards, is the start of its other side.
    let shared = || graph.bases(from.flipped()).take(len as usize).map(|base| base.complement());
    let head: Vec<_> = graph.bases(to).take(len as usize).collect();
    let differences = shared().zip(head.iter().rev()).filter(|(one, other)| one != *other).count();
    if differences > 0 {
        return Err(Cause::Unsupported(format!(
            "the segments {} and {} differ in {differences} of the {len} bases of their overlap; \
             only exact overlaps are read, and GetBlunted can make the graph blunt",
            name(from),
            name(to)
        )));
    }
    Ok(len as u32)
}

impl Walks {
    /// The same walks, with a copy of each node for each number of bases that it must skip. A walk's first
    /// node skips none. Where all links overlap alike, as in a de Bruijn graph, most nodes keep one copy.
    pub(super) fn with_skips(&self, graph: &GfaGraph) -> Self {
        let side = |node: Node| self.sides[node as usize];
        let entered = |from: Node, to: Node| (to, graph.overlap(side(from), side(to)));
        let mut copies: Vec<(Node, u32)> = self.starts.iter().map(|&start| (start, 0)).collect();
        copies.extend(self.links.iter().map(|link| entered(link.from, link.to)));
        copies.sort_unstable();
        copies.dedup();
        let number_of = |copy: (Node, u32)| copies.partition_point(|&own| own < copy) as Node;
        let copies_of = |node: Node| number_of((node, 0))..number_of((node + 1, 0));

        let mut links = Vec::with_capacity(self.links.len());
        for link in &self.links {
            let to = number_of(entered(link.from, link.to));
            links.extend(copies_of(link.from).map(|from| Link { from, to }));
        }
        links.sort_unstable();
        let copies_along = |path: &Vec<Node>| {
            let first = path.first().map(|&first| (first, 0));
            let later = path.windows(2).map(|pair| entered(pair[0], pair[1]));
            first.into_iter().chain(later).map(number_of).collect()
        };
        Self {
            sides: copies.iter().map(|&(node, _)| side(node)).collect(),
            skips: copies.iter().map(|&(_, skip)| skip).collect(),
            links,
            starts: self.starts.iter().map(|&start| number_of((start, 0))).collect(),
            ends: self.ends.iter().flat_map(|&end| copies_of(end)).collect(),
            paths: self.path_nodes(graph).iter().map(copies_along).collect(),
        }
    }
}

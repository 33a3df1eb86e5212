//! The graph of a multiple alignment.
//!
//! Rows share a *node* where they have the same base in the same column, and the same few bases after it.
//! So a walk can change from one row to another only where the two agree for a while. Nodes that follow each
//! other with no choice then join into segments.

use hashbrown::HashMap;
use wdfa_graph::{Base, Side, Strand};
use wdfa_io::Cause;

use super::Link;
use super::graph::{GfaGraph, Route, free_prefix};
use super::segments::{SegmentLines, Segments};
use super::walks::{Node, check_size};
use crate::msa::Row;

/// Two rows share a base if they agree in this many bases after it, unless the user says otherwise.
pub const DEFAULT_CONTEXT: usize = 4;

/// The nodes of an alignment, numbered by column.
struct Nodes {
    bases: Vec<Base>,
    /// The nodes of each row, one for each of its bases.
    by_row: Vec<Vec<Node>>,
}

/// What the rows of a node have on one side of it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Neighbour {
    NotSeen,
    Always(Node),
    /// They have several nodes there, or some row ends there.
    Varies,
}

impl Neighbour {
    /// Takes in what one more row has: a node, or its end.
    fn see(&mut self, node: Option<&Node>) {
        *self = match (*self, node) {
            (Self::NotSeen, Some(&node)) => Self::Always(node),
            (Self::Always(known), Some(&node)) if known == node => *self,
            _ => Self::Varies,
        };
    }
}

impl Nodes {
    fn of(rows: &[Row], context: usize) -> Result<Self, Cause> {
        let by_row = rows.iter().map(|row| Vec::with_capacity(row.bases.len())).collect();
        let mut nodes = Self { bases: Vec::new(), by_row };
        let mut in_column: HashMap<&[Base], Node> = HashMap::new();
        for column in 0..rows[0].has_base.len() {
            check_size(nodes.bases.len() as u64 + rows.len() as u64)?;
            in_column.clear();
            for (row, row_nodes) in rows.iter().zip(&mut nodes.by_row) {
                if !row.has_base[column] {
                    continue;
                }
                let rest = &row.bases[row_nodes.len()..];
                let with_context = &rest[..=context.min(rest.len() - 1)];
                let node = in_column.entry(with_context).or_insert_with(|| {
                    nodes.bases.push(rest[0]);
                    nodes.bases.len() as Node - 1
                });
                row_nodes.push(*node);
            }
        }
        Ok(nodes)
    }

    /// For each node, the next one of its segment, unless the segment ends there.
    fn next_in_segment(&self) -> Vec<Option<Node>> {
        let mut before = vec![Neighbour::NotSeen; self.bases.len()];
        let mut after = before.clone();
        for row in &self.by_row {
            for (index, &node) in row.iter().enumerate() {
                before[node as usize].see(row[..index].last());
                after[node as usize].see(row.get(index + 1));
            }
        }
        let next_of = |(node, after): (Node, &Neighbour)| match *after {
            Neighbour::Always(next) if before[next as usize] == Neighbour::Always(node) => {
                Some(next)
            }
            _ => None,
        };
        (0..).zip(&after).map(next_of).collect()
    }
}

/// The graph of `rows`, with a path for each. Its segments are named by number from 1, in the order of
/// their first columns.
pub(super) fn graph_of(rows: Vec<Row>, context: usize) -> Result<GfaGraph, Cause> {
    let nodes = Nodes::of(&rows, context)?;
    let next_in_segment = nodes.next_in_segment();
    let mut starts_segment = vec![true; nodes.bases.len()];
    next_in_segment.iter().flatten().for_each(|&next| starts_segment[next as usize] = false);
    let first_nodes: Vec<Node> =
        (0..nodes.bases.len() as Node).filter(|&node| starts_segment[node as usize]).collect();

    let prefix = free_prefix(rows.iter().map(|row| row.name.as_str()), first_nodes.len());
    let mut lines = SegmentLines::default();
    let mut side_by_first_node = vec![None; nodes.bases.len()];
    for (segment, &first) in first_nodes.iter().enumerate() {
        let chain = std::iter::successors(Some(first), |&node| next_in_segment[node as usize]);
        let characters: Vec<u8> =
            chain.map(|node| nodes.bases[node as usize].character()).collect();
        lines.push(format!("{prefix}{}", segment + 1).as_bytes(), &characters);
        side_by_first_node[first as usize] = Some(Side::new(segment, Strand::Forward));
    }
    let mut segments = Segments::default();
    segments.append(&lines);

    let to_path = |(row, row_nodes): (Row, Vec<Node>)| {
        let steps =
            row_nodes.iter().filter_map(|&node| side_by_first_node[node as usize]).collect();
        Route { name: row.name, start: 0, steps }
    };
    let paths: Vec<Route> = rows.into_iter().zip(nodes.by_row).map(to_path).collect();
    let pairs = paths.iter().flat_map(|path| path.steps.windows(2));
    let links: hashbrown::HashSet<Link<Side>> =
        pairs.map(|pair| Link { from: pair[0], to: pair[1] }).collect();
    let mut graph = GfaGraph::new(segments, links.into_iter().collect());
    graph.paths = paths;
    Ok(graph)
}

//! Writes an automaton as a sequence graph.
//!
//! The letters first move from the edges to *nodes*. Nodes that follow each other with no choice
//! then join into *unitigs*, which become the segments. In a graph without paths, only tips start
//! and end words. So a unitig where words may start or end, and may also pass through, is written
//! as one copy for each of these uses.

use std::fmt;
use std::io::Write;

use wdfa_automaton::formats::{LetterNodes, Listing, WriteError};

/// The links of a node, as far as the writer needs them. The start node has no letter, and is not
/// counted as a predecessor.
#[derive(Clone, Copy, Default)]
struct NodeSummary {
    /// One of the node's successors, if it has any.
    successor: u32,
    /// The number of successors. Both counts stop at 255, since only none, one and several matter.
    successor_count: u8,
    predecessor_count: u8,
    starts_words: bool,
    ends_words: bool,
}

/// A longest run of nodes that follow each other with no choice, given by its first and its last
/// node.
#[derive(Clone, Copy)]
struct Unitig {
    first: u32,
    last: u32,
}

/// One written copy of a unitig. It displays as the name of its segment.
#[derive(Clone, Copy)]
struct SegmentCopy {
    first_node: u32,
    /// Words start in this copy, so no link enters it.
    starts_words: bool,
    /// Words end in this copy, so no link leaves it.
    ends_words: bool,
}

impl fmt::Display for SegmentCopy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start_mark = if self.starts_words { "s" } else { "" };
        let end_mark = if self.ends_words { "e" } else { "" };
        write!(formatter, "{}{start_mark}{end_mark}", self.first_node)
    }
}

/// A summary of each node of an automaton.
struct NodeSummaries {
    start: u32,
    by_node: Vec<NodeSummary>,
}

impl NodeSummaries {
    fn of(graph: &LetterNodes<'_>) -> Self {
        let mut by_node = vec![NodeSummary::default(); graph.letters().len()];
        for node in graph.accepting() {
            by_node[node as usize].ends_words = true;
        }
        for (from, to) in graph.edges() {
            let origin = &mut by_node[from as usize];
            origin.successor = to;
            origin.successor_count = origin.successor_count.saturating_add(1);
            let target = &mut by_node[to as usize];
            if from == graph.start() {
                target.starts_words = true;
            } else {
                target.predecessor_count = target.predecessor_count.saturating_add(1);
            }
        }
        Self { start: graph.start(), by_node }
    }

    /// The node after `node` in the same unitig, unless the unitig ends here.
    fn next_in_unitig(&self, node: u32) -> Option<u32> {
        let current = self.by_node[node as usize];
        if node == self.start || current.successor_count != 1 || current.ends_words {
            return None;
        }
        let next = self.by_node[current.successor as usize];
        (next.predecessor_count == 1 && !next.starts_words).then_some(current.successor)
    }

    /// For each node, whether it is the first of a unitig.
    fn unitig_starts(&self) -> Vec<bool> {
        let mut is_first = vec![true; self.by_node.len()];
        is_first[self.start as usize] = false;
        for next in (0..self.by_node.len() as u32).filter_map(|node| self.next_in_unitig(node)) {
            is_first[next as usize] = false;
        }
        is_first
    }

    /// The copies that a unitig needs: one for each way to enter it with each way to leave it.
    fn copies(&self, unitig: Unitig) -> impl Iterator<Item = SegmentCopy> + use<> {
        let first = self.by_node[unitig.first as usize];
        let last = self.by_node[unitig.last as usize];
        let is_needed = move |copy: &SegmentCopy| {
            let is_entered =
                if copy.starts_words { first.starts_words } else { first.predecessor_count > 0 };
            let is_left = if copy.ends_words { last.ends_words } else { last.successor_count > 0 };
            is_entered && is_left
        };
        let copy = |starts_words, ends_words| SegmentCopy {
            first_node: unitig.first,
            starts_words,
            ends_words,
        };
        let copies = [copy(true, true), copy(true, false), copy(false, true), copy(false, false)];
        copies.into_iter().filter(is_needed)
    }
}

/// Writes a trimmed DNA automaton as a graph whose walks between tips spell its language.
///
/// ```
/// use wdfa_automaton::formats;
///
/// let nfa = formats::words([&b"GATA"[..], b"GATC"]);
/// let mut output = Vec::new();
/// wdfa_pangenome::write_gfa((&nfa).into(), &mut output)?;
/// let text = String::from_utf8(output)?;
/// let count = |kind: char| text.lines().filter(|line| line.starts_with(kind)).count();
/// assert_eq!((count('S'), count('L')), (3, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the output fails. Before writing anything: if the letters are not DNA, the language is empty
/// or has the empty word, or the automaton has empty moves, several sources or unreachable states.
pub fn write_gfa(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let refuse =
        |reason: &str| Err(WriteError::Unrepresentable(format!("the gfa format {reason}")));
    let alphabet = automaton.alphabet();
    if !alphabet.is_dna() {
        return refuse("holds only the letters A, C, G, T and N");
    }
    let graph = LetterNodes::new(automaton)?;
    let nodes = NodeSummaries::of(&graph);
    if nodes.by_node[nodes.start as usize].ends_words || nodes.by_node.len() == 1 {
        return refuse("cannot hold the empty word or the empty language");
    }
    writeln!(output, "H\tVN:Z:1.0")?;

    // Write the segments. The two end nodes of each unitig note each other, for the links.
    let is_first = nodes.unitig_starts();
    let mut other_end = vec![0; nodes.by_node.len()];
    for first in (0..nodes.by_node.len() as u32).filter(|&node| is_first[node as usize]) {
        let mut sequence = String::new();
        let mut last = first;
        for node in std::iter::successors(Some(first), |&node| nodes.next_in_unitig(node)) {
            sequence.extend(alphabet.character(graph.letters()[node as usize]));
            last = node;
        }
        other_end[first as usize] = last;
        other_end[last as usize] = first;
        for copy in nodes.copies(Unitig { first, last }) {
            writeln!(output, "S\t{copy}\t{sequence}")?;
        }
    }

    // Write the links. An edge between two unitigs links each copy that can be left to each copy
    // that can be entered.
    for (from, to) in graph.edges() {
        if from == nodes.start || !is_first[to as usize] {
            continue;
        }
        let exited = Unitig { first: other_end[from as usize], last: from };
        let entered = Unitig { first: to, last: other_end[to as usize] };
        for origin in nodes.copies(exited).filter(|copy| !copy.ends_words) {
            for target in nodes.copies(entered).filter(|copy| !copy.starts_words) {
                writeln!(output, "L\t{origin}\t+\t{target}\t+\t0M")?;
            }
        }
    }
    Ok(())
}

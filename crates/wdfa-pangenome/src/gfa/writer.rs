//! An automaton as a sequence graph.
//!
//! Letters first move from the edges to *nodes*, and nodes that follow each other with no choice
//! join into *segments*. In a graph without paths only tips start and end words. So a segment where
//! words may start or end, and may also pass through, is written once for each of these *roles*.

use std::fmt;
use std::io::Write;

use wdfa_automaton::formats::{LetterNodes, Listing, WriteError};

/// What the writer needs to know of a node. The start node, which has no letter, is not counted as
/// anyone's predecessor.
#[derive(Clone, Copy, Default)]
struct Node {
    /// One of its successors, if it has any.
    successor: u32,
    /// The counts stop at 255, since only none, one and several matter.
    successor_count: u8,
    predecessor_count: u8,
    starts_words: bool,
    ends_words: bool,
}

/// The first and the last node of a segment.
#[derive(Clone, Copy)]
struct Segment {
    first: u32,
    last: u32,
}

/// One written copy of a segment. It displays as the copy's name.
#[derive(Clone, Copy)]
struct Role {
    first_node: u32,
    /// Words start in this copy, so no link enters it.
    starts_words: bool,
    /// Words end in this copy, so no link leaves it.
    ends_words: bool,
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start_mark = if self.starts_words { "s" } else { "" };
        let end_mark = if self.ends_words { "e" } else { "" };
        write!(formatter, "{}{start_mark}{end_mark}", self.first_node)
    }
}

struct Nodes {
    start: u32,
    all: Vec<Node>,
}

impl Nodes {
    fn of(graph: &LetterNodes<'_>) -> Self {
        let mut all = vec![Node::default(); graph.letters().len()];
        for node in graph.accepting() {
            all[node as usize].ends_words = true;
        }
        for (from, to) in graph.edges() {
            let origin = &mut all[from as usize];
            origin.successor = to;
            origin.successor_count = origin.successor_count.saturating_add(1);
            let target = &mut all[to as usize];
            if from == graph.start() {
                target.starts_words = true;
            } else {
                target.predecessor_count = target.predecessor_count.saturating_add(1);
            }
        }
        Self { start: graph.start(), all }
    }

    /// The node after `node` in the same segment, unless the segment ends here.
    fn next_in_segment(&self, node: u32) -> Option<u32> {
        let own = self.all[node as usize];
        if node == self.start || own.successor_count != 1 || own.ends_words {
            return None;
        }
        let next = self.all[own.successor as usize];
        (next.predecessor_count == 1 && !next.starts_words).then_some(own.successor)
    }

    /// For each node, whether it is the first of a segment.
    fn segment_starts(&self) -> Vec<bool> {
        let mut is_first = vec![true; self.all.len()];
        is_first[self.start as usize] = false;
        for next in (0..self.all.len() as u32).filter_map(|node| self.next_in_segment(node)) {
            is_first[next as usize] = false;
        }
        is_first
    }

    /// The copies that a segment needs: one for each way in, with each way out.
    fn roles(&self, segment: Segment) -> impl Iterator<Item = Role> + use<> {
        let first = self.all[segment.first as usize];
        let last = self.all[segment.last as usize];
        let is_needed = move |role: &Role| {
            let is_entered =
                if role.starts_words { first.starts_words } else { first.predecessor_count > 0 };
            let is_left = if role.ends_words { last.ends_words } else { last.successor_count > 0 };
            is_entered && is_left
        };
        let role =
            |starts_words, ends_words| Role { first_node: segment.first, starts_words, ends_words };
        let all = [role(true, true), role(true, false), role(false, true), role(false, false)];
        all.into_iter().filter(is_needed)
    }
}

/// Writes a trimmed DNA automaton as a graph whose walks between tips spell its language.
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
    let nodes = Nodes::of(&graph);
    if nodes.all[nodes.start as usize].ends_words || nodes.all.len() == 1 {
        return refuse("cannot hold the empty word or the empty language");
    }
    writeln!(output, "H\tVN:Z:1.0")?;

    // The segments. For the links, each of a segment's end nodes notes the other.
    let is_first = nodes.segment_starts();
    let mut other_end = vec![0; nodes.all.len()];
    for first in (0..nodes.all.len() as u32).filter(|&node| is_first[node as usize]) {
        let mut sequence = String::new();
        let mut last = first;
        for node in std::iter::successors(Some(first), |&node| nodes.next_in_segment(node)) {
            sequence.extend(alphabet.character(graph.letters()[node as usize]));
            last = node;
        }
        other_end[first as usize] = last;
        other_end[last as usize] = first;
        for role in nodes.roles(Segment { first, last }) {
            writeln!(output, "S\t{role}\t{sequence}")?;
        }
    }

    // An edge between two segments links each copy that goes on to each copy that is entered.
    for (from, to) in graph.edges() {
        if from == nodes.start || !is_first[to as usize] {
            continue;
        }
        let left = Segment { first: other_end[from as usize], last: from };
        let entered = Segment { first: to, last: other_end[to as usize] };
        for origin in nodes.roles(left).filter(|role| !role.ends_words) {
            for target in nodes.roles(entered).filter(|role| !role.starts_words) {
                writeln!(output, "L\t{origin}\t+\t{target}\t+\t0M")?;
            }
        }
    }
    Ok(())
}

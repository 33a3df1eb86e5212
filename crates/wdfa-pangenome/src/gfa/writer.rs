use std::io::Write;

use wdfa_automaton::formats::{LetterNodes, Listing, WriteError};

const NONE: u32 = u32::MAX;

/// What the writer needs to know of a node.
#[derive(Clone, Copy)]
struct Node {
    /// Its last successor and how many it has. The start is nobody's predecessor here.
    next: u32,
    successors: u8,
    predecessors: u8,
    starts: bool,
    ends: bool,
}

/// A segment's name: its first node, and whether it is the copy that starts or ends words.
#[derive(Clone, Copy)]
struct Name(u32, bool, bool);

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self(node, opens, closes) = *self;
        write!(formatter, "{node}{}{}", if opens { "s" } else { "" }, if closes { "e" } else { "" })
    }
}

/// Writes a trimmed DNA automaton as a graph whose walks between tips spell its language.
///
/// A segment where words may start or end, and may also pass through, is written once for each
/// role, since only tips start and end words.
pub fn write_gfa(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let refuse =
        |reason: &str| Err(WriteError::Unrepresentable(format!("the gfa format {reason}")));
    let alphabet = automaton.alphabet();
    if !alphabet.is_dna() {
        return refuse("holds only the letters A, C, G, T and N");
    }
    let graph = LetterNodes::new(automaton)?;
    let blank = Node { next: NONE, successors: 0, predecessors: 0, starts: false, ends: false };
    let mut nodes = vec![blank; graph.letters().len()];
    graph.accepting().for_each(|node| nodes[node as usize].ends = true);
    if nodes[graph.start() as usize].ends || nodes.len() == 1 {
        return refuse("cannot hold the empty word or the empty language");
    }
    for (from, to) in graph.edges() {
        let (from_node, to) = (&mut nodes[from as usize], to as usize);
        (from_node.next, from_node.successors) =
            (to as u32, from_node.successors.saturating_add(1));
        nodes[to].starts |= from == graph.start();
        nodes[to].predecessors =
            nodes[to].predecessors.saturating_add((from != graph.start()).into());
    }

    let runs_on = |node: u32| {
        let Node { next, successors, ends, .. } = nodes[node as usize];
        let is_plain = |next: Node| next.predecessors == 1 && !next.starts;
        (node != graph.start() && successors == 1 && !ends && is_plain(nodes[next as usize]))
            .then_some(next)
    };
    // For each node, the first and last node of its segment, where it is one of those.
    let mut other_end: Vec<u32> = (0..nodes.len() as u32).collect();
    let mut is_inner = vec![false; nodes.len()];
    (0..nodes.len() as u32).filter_map(runs_on).for_each(|next| is_inner[next as usize] = true);
    let roles = |first: u32, last: u32| {
        let (head, tail) = (nodes[first as usize], nodes[last as usize]);
        let opening = [(true, head.starts), (false, head.predecessors > 0)];
        let closing = [(true, tail.ends), (false, tail.successors > 0)];
        let pairs =
            opening.into_iter().flat_map(move |opens| closing.map(|closes| (opens, closes)));
        pairs
            .filter(|(opens, closes)| opens.1 && closes.1)
            .map(move |(opens, closes)| Name(first, opens.0, closes.0))
    };

    writeln!(output, "H\tVN:Z:1.0")?;
    for first in
        (0..nodes.len() as u32).filter(|&node| node != graph.start() && !is_inner[node as usize])
    {
        let (mut sequence, mut last) = (String::new(), first);
        for node in std::iter::successors(Some(first), |&node| runs_on(node)) {
            sequence.extend(alphabet.character(graph.letters()[node as usize]));
            last = node;
        }
        (other_end[first as usize], other_end[last as usize]) = (last, first);
        roles(first, last).try_for_each(|name| writeln!(output, "S\t{name}\t{sequence}"))?;
    }
    for (from, to) in
        graph.edges().filter(|&(from, to)| from != graph.start() && !is_inner[to as usize])
    {
        for origin in roles(other_end[from as usize], from).filter(|name| !name.2) {
            let mut targets = roles(to, other_end[to as usize]).filter(|name| !name.1);
            targets.try_for_each(|target| writeln!(output, "L\t{origin}\t+\t{target}\t+\t0M"))?;
        }
    }
    Ok(())
}

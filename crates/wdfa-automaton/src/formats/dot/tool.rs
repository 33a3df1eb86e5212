//! The program that drew a graph, where its habits decide what the drawing means.

use super::parser::Graph;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tool {
    Wdfa,
    /// Among numbers, 0 is the empty move.
    OpenFst,
    /// It starts at 0, puts a space after each symbol, and has the empty move as 0 and the digit in quotes.
    Foma,
    /// It starts at q0, puts a comma and a space between symbols, and has the empty move as 00.
    Hfst,
    /// It has a bold start, and a comma and a space between symbols.
    Pyfoma,
    /// It has the empty move as ɛ, whatever the other letters are.
    Pyformlang,
    Other,
}

impl Tool {
    pub(super) fn of(graph: &Graph) -> Self {
        let has_node = |name: &[u8]| graph.nodes.iter().any(|node| node.name == name);
        // A space at the start is a symbol, and so has a separator after it.
        let is_padded = |label: &[u8]| {
            (label.ends_with(b" ") || label.ends_with(b"\\n"))
                && !matches!(label, [b' ', next, ..] if !b" ,/".contains(next))
        };
        let pads_labels = !graph.arrows.is_empty()
            && graph.arrows.iter().all(|arrow| is_padded(arrow.look.label()));
        let has_bold_start = graph.nodes.iter().any(|node| node.look.bold)
            && !graph.nodes.iter().any(|node| node.look.shapeless);
        let is_filled = graph.nodes.iter().all(|node| node.look.filled);
        // So foma and HFST draw the empty language and the empty word.
        let is_lone_state = graph.arrows.is_empty() && graph.nodes.len() == 1 && is_filled;
        let is_like_foma = pads_labels || is_lone_state;
        let has_starting_mark = graph
            .nodes
            .iter()
            .any(|node| node.look.shapeless && node.name.starts_with(b"starting_"));
        match &graph.name[..] {
            _ if graph.accepting_is_marked => Self::Wdfa,
            b"FST" if has_bold_start && is_filled => Self::Pyfoma,
            b"FST" if has_bold_start => Self::OpenFst,
            b"A" if is_like_foma && has_node(b"0") => Self::Foma,
            _ if is_like_foma && has_node(b"q0") => Self::Hfst,
            b"" if has_starting_mark => Self::Pyformlang,
            _ => Self::Other,
        }
    }
}

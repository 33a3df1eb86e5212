//! Which nodes of a drawing are states, and which of those are sources and accept.

use wdfa_io::{Cause, Hint, InputError, Note, number, quote};

use super::parser::{Arrow, Graph};
use super::tool::Tool;
use crate::State;
use crate::formats::TextOptions;
use crate::formats::edge_list::no_such_start;

/// What start marks are called, and what their arrows say, in lower case.
const START_WORDS: [&[u8]; 7] = [b"start", b"in", b"init", b"initial", b"entry", b"begin", b"fake"];

/// The kinds of state that a drawing does not mark, and that were therefore guessed.
#[derive(Clone, Copy)]
pub(crate) struct Unmarked {
    pub(crate) sources: bool,
    pub(crate) accepting: bool,
}

pub(super) struct States {
    /// By node. A mark is no state.
    pub(super) numbers: Vec<Option<State>>,
    pub(super) count: State,
    pub(super) sources: Vec<State>,
    pub(super) accepting: Vec<State>,
    pub(super) unmarked: Unmarked,
}

fn is_start_word(text: &[u8]) -> bool {
    // Such as __start0.
    let letters: Vec<u8> = text.iter().filter(|byte| byte.is_ascii_alphabetic()).copied().collect();
    START_WORDS.iter().any(|word| word.eq_ignore_ascii_case(&letters))
}

fn is_start_arrow(arrow: &Arrow) -> bool {
    let label = arrow.look.label().trim_ascii();
    label.is_empty() || is_start_word(label)
}

/// For each node, whether it only marks the start: it is not drawn as a state, and nothing leads to it.
fn start_marks(graph: &Graph) -> Vec<bool> {
    let mut is_mark = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let is_undrawn = node.look.shapeless || node.look.invisible;
        let is_blank = node.look.label.as_ref().is_some_and(Vec::is_empty);
        is_mark
            .push(is_undrawn || (!node.look.accepts() && (is_blank || is_start_word(&node.name))));
    }
    let mut has_arrow = vec![false; graph.nodes.len()];
    for arrow in &graph.arrows {
        let look = &graph.nodes[arrow.from as usize].look;
        let is_undrawn = look.shapeless || look.invisible;
        // From a node that is drawn, a word may well be a symbol.
        let starts = if is_undrawn { is_start_arrow(arrow) } else { arrow.look.label().is_empty() };
        is_mark[arrow.to as usize] = false;
        is_mark[arrow.from as usize] &= starts;
        has_arrow[arrow.from as usize] = true;
    }
    for ((is_mark, has_arrow), node) in is_mark.iter_mut().zip(has_arrow).zip(&graph.nodes) {
        *is_mark &= has_arrow || node.look.shapeless || node.look.invisible;
    }
    is_mark
}

/// Nodes that are named 0 to n - 1 keep those numbers. Otherwise they go by first mention.
fn number_states(graph: &Graph, is_state: &[bool]) -> Vec<Option<State>> {
    let count = is_state.iter().filter(|&&is_state| is_state).count() as u64;
    let own_number = |name: &[u8]| {
        let is_plain = name == b"0" || !name.starts_with(b"0");
        number(name).filter(|&own| is_plain && own < count).map(|own| own as State)
    };
    let nodes = || graph.nodes.iter().zip(is_state);
    if nodes().all(|(node, &is_state)| !is_state || own_number(&node.name).is_some()) {
        return nodes()
            .map(|(node, &is_state)| own_number(&node.name).filter(|_| is_state))
            .collect();
    }
    let mut fresh = 0..;
    is_state.iter().map(|&is_state| if is_state { fresh.next() } else { None }).collect()
}

impl States {
    pub(super) fn of(
        graph: &Graph,
        tool: Tool,
        options: &TextOptions,
        file: &str,
        notes: &mut Vec<Note>,
    ) -> Result<Self, InputError> {
        let is_mark = start_marks(graph);
        let is_state: Vec<bool> = is_mark.iter().map(|is_mark| !is_mark).collect();
        let mut states = Self {
            numbers: number_states(graph, &is_state),
            count: is_state.iter().filter(|&&is_state| is_state).count() as State,
            sources: Vec::new(),
            accepting: Vec::new(),
            unmarked: Unmarked { sources: false, accepting: false },
        };
        states.sources = match &options.start {
            Some(name) => vec![states.named(graph, name).ok_or_else(|| no_such_start(file, name))?],
            None => states.marked_sources(graph, tool, &is_mark),
        };
        if states.sources.is_empty() {
            let note = states.guess_sources(graph).ok_or_else(|| {
                let message = "no node is marked as the source, and none is free of incoming edges";
                InputError::new(file, None, Cause::Invalid(message.into()))
                    .with_hint(Hint::ChooseStart)
            })?;
            notes.push(Note::new(note).with_hint(Hint::ChooseStart));
        }

        let accepts = |&(node, _): &(usize, State)| graph.nodes[node].look.accepts();
        states.accepting = states.all().filter(accepts).map(|(_, state)| state).collect();
        if states.accepting.is_empty() && tool == Tool::Other {
            states.unmarked.accepting = true;
            states.accepting.extend(0..states.count);
            notes.push(Note::new("the graph marks no accepting state, so every state accepts"));
        }
        Ok(states)
    }

    /// Each node that is a state, with its number.
    fn all(&self) -> impl Iterator<Item = (usize, State)> {
        self.numbers.iter().enumerate().filter_map(|(node, &state)| Some((node, state?)))
    }

    fn named(&self, graph: &Graph, name: &str) -> Option<State> {
        let node = graph.nodes.iter().position(|node| node.name == name.as_bytes())?;
        self.numbers[node]
    }

    fn marked_sources(&self, graph: &Graph, tool: Tool, is_mark: &[bool]) -> Vec<State> {
        let from_marks = graph.arrows.iter().filter(|arrow| is_mark[arrow.from as usize]);
        let pointed_at: Vec<State> =
            from_marks.filter_map(|arrow| self.numbers[arrow.to as usize]).collect();
        let bold = self.all().filter(|&(node, _)| graph.nodes[node].look.bold);
        let bold: Vec<State> = bold.map(|(_, state)| state).collect();
        match tool {
            _ if !pointed_at.is_empty() => pointed_at,
            Tool::Foma => self.named(graph, "0").into_iter().collect(),
            Tool::Hfst => self.named(graph, "q0").into_iter().collect(),
            Tool::OpenFst | Tool::Pyfoma => bold,
            // It is a matter of style if there are several, or if another node looks like the source.
            _ if bold.len() == 1
                && self.unentered(graph).iter().all(|state| bold.contains(state)) =>
            {
                bold
            }
            _ => Vec::new(),
        }
    }

    /// The states with no incoming edge.
    fn unentered(&self, graph: &Graph) -> Vec<State> {
        let mut is_entered = vec![false; graph.nodes.len()];
        graph.arrows.iter().for_each(|arrow| is_entered[arrow.to as usize] = true);
        self.all().filter(|&(node, _)| !is_entered[node]).map(|(_, state)| state).collect()
    }

    /// By state, the name of its node.
    pub(super) fn names(&self, graph: &Graph) -> Vec<String> {
        let mut names = vec![String::new(); self.count as usize];
        for (node, state) in self.all() {
            names[state as usize] = String::from_utf8_lossy(&graph.nodes[node].name).into_owned();
        }
        names
    }

    /// Returns what it has done, in words.
    fn guess_sources(&mut self, graph: &Graph) -> Option<String> {
        self.unmarked.sources = true;
        self.sources = self.unentered(graph);
        if !self.sources.is_empty() {
            return Some(
                "the graph marks no source, so nodes with no incoming edge are the sources".into(),
            );
        }
        let name =
            ["0", "q0", "s0", "S0"].into_iter().find(|name| self.named(graph, name).is_some())?;
        self.sources.extend(self.named(graph, name));
        Some(format!(
            "the graph marks no source, so the node {} is the source",
            quote(name.as_bytes())
        ))
    }
}

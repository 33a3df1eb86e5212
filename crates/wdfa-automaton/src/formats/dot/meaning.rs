//! The automaton that a drawing stands for.

use super::label::{Label, Symbol};
use super::look::Heads;
use super::parser::{Arrow, Graph, parse};
use super::states::States;
use super::tool::Tool;
use super::{OWN_EMPTY_WORDS, entities, lexers};
use crate::formats::edge_list::{EdgeList, counted};
use crate::formats::options::is_certain_empty_label;
use crate::formats::{Reading, TextOptions};
use crate::input::{Cause, Hint, Input, InputError, Note, number, quote};
use crate::{EPSILON, Nfa, State};

/// These spell the empty move in any letter case, unless the caller has said which label does.
const EMPTY_WORDS: [&str; 7] =
    ["eps", "epsilon", "@epsilon", "\\epsilon", "\\varepsilon", "<eps>", "<epsilon>"];
const EPSILONS: [&str; 3] = ["ε", "ϵ", "𝜀"];
/// These do too, unless they stand among other letters of Greek or of phonetics.
const LIKE_EPSILON: [&str; 2] = ["λ", "ɛ"];
/// Ranges multiply, so a short file could ask for any number of edges. It may have this many.
const MAX_EDGES_OF_RANGES: usize = 1 << 27;

/// What a DOT file left unmarked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumed {
    /// There was no start mark, so the nodes with no incoming edge are the sources. If there is none
    /// either, the node 0 or q0 is.
    pub sources: bool,
    /// There was no double circle, so every state accepts.
    pub accepting: bool,
}

/// Reads a Graphviz digraph. Nodes that are named 0 to n - 1 keep their numbers, and otherwise states are
/// numbered in order of first mention.
///
/// # Errors
/// If it cannot be read, is not DOT, has an edge with no label, is a transducer, or has no source.
pub fn read_dot(input: Input) -> Result<(Nfa, Assumed), InputError> {
    let (reading, assumed) = read(input, &TextOptions::new())?;
    Ok((reading.automaton, assumed))
}

/// Reads as [`read_dot`] does, and tells all that it had to guess.
///
/// # Errors
/// As [`read_dot`], and if the start of `options` is no node.
pub fn read_dot_with(input: Input, options: &TextOptions) -> Result<Reading, InputError> {
    Ok(read(input, options)?.0)
}

fn read(input: Input, options: &TextOptions) -> Result<(Reading, Assumed), InputError> {
    let file = input.name().to_owned();
    let mut graph = parse(input.into_lines())?;
    keep_arrows_as_drawn(&mut graph);
    let mut notes = Vec::new();
    let graph = lexers::redraw(graph, &file, &mut notes)?;
    let tool = Tool::of(&graph);
    let states = States::of(&graph, tool, options, &file, &mut notes)?;

    let mut edges = Edges::new(tool, options);
    for arrow in &graph.arrows {
        if let Some((from, to)) =
            states.numbers[arrow.from as usize].zip(states.numbers[arrow.to as usize])
        {
            edges
                .add(from, arrow.look.label(), to)
                .map_err(|cause| InputError::new(&file, Some(arrow.line), cause))?;
        }
    }
    let mut list = edges.finish(&mut notes);
    let state_names = states.names(&graph);
    list.sources = states.sources;
    list.accepting = states.accepting;
    let reading = Reading { state_names, ..list.finish(states.count.into(), options, notes) };
    Ok((reading, states.assumed))
}

/// An edge whose label is empty only if the others allow it.
struct Doubtful {
    /// Its place in the list.
    edge: usize,
    label: Vec<u8>,
}

/// Drops the invisible arrows, and turns the others to where their heads are.
fn keep_arrows_as_drawn(graph: &mut Graph) {
    graph.arrows.retain(|arrow| !arrow.look.invisible);
    let turned = |arrow: &Arrow| Arrow { from: arrow.to, to: arrow.from, ..arrow.clone() };
    let two_way = graph.arrows.iter().filter(|arrow| arrow.look.heads == Heads::Both);
    let ways_back: Vec<Arrow> = two_way.map(turned).collect();
    for arrow in graph.arrows.iter_mut().filter(|arrow| arrow.look.heads == Heads::Back) {
        std::mem::swap(&mut arrow.from, &mut arrow.to);
    }
    graph.arrows.extend(ways_back);
}

struct Edges<'a> {
    tool: Tool,
    options: &'a TextOptions,
    list: EdgeList,
    weights: u64,
    arrows: usize,
    doubtful_edges: Vec<Doubtful>,
    has_letter_like_doubtful: bool,
}

impl<'a> Edges<'a> {
    fn new(tool: Tool, options: &'a TextOptions) -> Self {
        let list = EdgeList::default();
        Self {
            tool,
            options,
            list,
            weights: 0,
            arrows: 0,
            doubtful_edges: Vec::new(),
            has_letter_like_doubtful: false,
        }
    }

    /// OpenFst's 0 is a letter among symbols.
    fn is_doubtful(&self, text: &[u8]) -> bool {
        match self.tool {
            Tool::OpenFst => text == b"0",
            Tool::Foma | Tool::Hfst => false,
            _ => LIKE_EPSILON.iter().any(|own| own.as_bytes() == text),
        }
    }

    fn add(&mut self, from: State, text: &[u8], to: State) -> Result<(), Cause> {
        self.arrows += 1;
        if text.is_empty() {
            if !self.list.takes_as_empty(b"", self.options) {
                return Err(Cause::Invalid(
                    "this edge has no label; an empty move is label=\"ε\"".into(),
                ));
            }
            self.list.edges.push((from, EPSILON, to));
            return Ok(());
        }
        let label = Label::parse(&entities::decode(text), self.tool)?;
        self.weights += label.weights;
        if self.list.edges.len() + label.symbols.len() > self.arrows + MAX_EDGES_OF_RANGES {
            return Err(Cause::TooLarge(format!(
                "its ranges stand for over {MAX_EDGES_OF_RANGES} edges"
            )));
        }
        for symbol in label.symbols {
            let letter = self.letter(&symbol);
            self.list.edges.push((from, letter, to));
        }
        Ok(())
    }

    fn letter(&mut self, symbol: &Symbol) -> u32 {
        let text = match symbol {
            Symbol::Bare(text) | Symbol::InRange(text)
                if self.list.takes_as_empty(text, self.options) =>
            {
                return EPSILON;
            }
            Symbol::Byte(byte) if self.list.takes_as_empty(&[*byte], self.options) => {
                return EPSILON;
            }
            Symbol::Bare(text) if self.is_empty_move(text) => return EPSILON,
            Symbol::Bare(text) if self.is_open() && self.is_doubtful(text) => {
                self.doubtful_edges
                    .push(Doubtful { edge: self.list.edges.len(), label: text.clone() });
                return EPSILON;
            }
            Symbol::Bare(text) | Symbol::InRange(text) | Symbol::Literal(text) => text,
            Symbol::Byte(byte) => {
                self.list.labels.has_byte_codes = true;
                std::slice::from_ref(byte)
            }
        };
        self.has_letter_like_doubtful |= match self.tool {
            Tool::OpenFst => number(text).is_none(),
            _ => !text.is_ascii(),
        };
        self.list.labels.number_of(text)
    }

    fn is_open(&self) -> bool {
        !self.options.settles_epsilon() && self.tool != Tool::Wdfa
    }

    fn is_empty_move(&self, text: &[u8]) -> bool {
        let is_own_spelling = matches!((self.tool, text), (Tool::Foma, b"0") | (Tool::Hfst, b"00"));
        let is_usual = EMPTY_WORDS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(text))
            || EPSILONS.iter().any(|epsilon| epsilon.as_bytes() == text);
        // A user may add an ε to our own drawing, which has the letter in quotes.
        let is_ours =
            self.tool == Tool::Wdfa && OWN_EMPTY_WORDS.iter().any(|own| own.as_bytes() == text);
        let is_pyformlangs = self.tool == Tool::Pyformlang && text == "ɛ".as_bytes();
        is_certain_empty_label(text)
            || is_own_spelling
            || (self.is_open() && is_usual && !matches!(self.tool, Tool::Foma | Tool::Hfst))
            || ((is_ours || is_pyformlangs) && !self.options.settles_epsilon())
    }

    fn finish(mut self, notes: &mut Vec<Note>) -> EdgeList {
        if self.weights > 0 {
            notes.push(Note::new(format!(
                "ignored {} after a slash",
                counted(self.weights, "weight")
            )));
        }
        let Some(Doubtful { label, .. }) = self.doubtful_edges.first() else { return self.list };
        let edges = counted(self.doubtful_edges.len() as u64, "edge");
        let mut meaning = "the empty move";
        if self.has_letter_like_doubtful {
            meaning = "a letter";
            for Doubtful { edge, label } in &self.doubtful_edges {
                self.list.edges[*edge].1 = self.list.labels.number_of(label);
            }
        }
        // With a table of symbols, OpenFst's 0 is beyond doubt.
        if !(self.has_letter_like_doubtful && self.tool == Tool::OpenFst) {
            let text = format!("read the label {} of {edges} as {meaning}", quote(label));
            notes.push(Note::new(text).with_hint(Hint::ChooseEpsilon));
        }
        self.list
    }
}

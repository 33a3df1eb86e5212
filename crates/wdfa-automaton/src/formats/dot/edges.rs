//! The edges that the arrows stand for, and which of them are empty moves.

use super::label::{Label, Symbol};
use super::tool::Tool;
use super::{OWN_EMPTY_WORDS, entities};
use crate::formats::TextOptions;
use crate::formats::edge_list::{EdgeList, counted};
use crate::formats::options::is_certain_empty_label;
use crate::input::{Cause, Hint, Note, number, quote};
use crate::{EPSILON, State};

/// These spell the empty move in any letter case, unless the caller has said which label does.
const EMPTY_WORDS: [&str; 7] =
    ["eps", "epsilon", "@epsilon", "\\epsilon", "\\varepsilon", "<eps>", "<epsilon>"];
const EPSILONS: [&str; 3] = ["ε", "ϵ", "𝜀"];
/// These do too, unless they stand among other letters of Greek or of phonetics.
const LIKE_EPSILON: [&str; 2] = ["λ", "ɛ"];
/// Ranges multiply, so a short file could ask for any number of edges. It may have this many.
const MAX_EDGES_OF_RANGES: usize = 1 << 27;

/// An edge whose label is empty only if the others allow it.
struct Doubtful {
    /// Its place in the list.
    edge: usize,
    label: Vec<u8>,
}

pub(super) struct Edges<'a> {
    tool: Tool,
    options: &'a TextOptions,
    list: EdgeList,
    arrows: usize,
    weights: u64,
    /// The spaces that were taken as letters, though they might only pad a label.
    bare_spaces: u64,
    doubtful_edges: Vec<Doubtful>,
    /// Some other label shows that the doubtful ones are letters: a Greek one beside λ, or a symbol beside 0.
    doubtful_are_letters: bool,
    /// The empty moves that are spelled as a plain word, which among other words might be a symbol.
    empty_words: u64,
    has_other_words: bool,
}

fn is_word(text: &[u8]) -> bool {
    text.len() > 1 && text.iter().all(u8::is_ascii_alphabetic)
}

impl<'a> Edges<'a> {
    pub(super) fn new(tool: Tool, options: &'a TextOptions) -> Self {
        Self {
            tool,
            options,
            list: EdgeList::default(),
            arrows: 0,
            weights: 0,
            bare_spaces: 0,
            doubtful_edges: Vec::new(),
            doubtful_are_letters: false,
            empty_words: 0,
            has_other_words: false,
        }
    }

    /// Adds those of one arrow, whose label is `text`.
    pub(super) fn add(&mut self, from: State, text: &[u8], to: State) -> Result<(), Cause> {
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
            let letter = if self.takes_as_empty(&symbol) { EPSILON } else { self.letter(&symbol) };
            self.list.edges.push((from, letter, to));
        }
        Ok(())
    }

    /// Whether the next edge is an empty move, at least until all the labels are known.
    fn takes_as_empty(&mut self, symbol: &Symbol) -> bool {
        let text = symbol.text();
        // These are put in quotes just to tell the letter from the empty move.
        let is_quoted_twin = matches!(symbol, Symbol::Literal(_)) && self.is_tools_empty(text);
        if !is_quoted_twin && self.list.takes_as_empty(text, self.options) {
            return true;
        }
        if !matches!(symbol, Symbol::Bare(_)) {
            return false;
        }
        if self.is_empty_move(text) {
            self.empty_words += u64::from(self.is_open() && is_word(text));
            return true;
        }
        let is_doubtful = self.is_open() && self.is_doubtful(text);
        if is_doubtful {
            self.doubtful_edges.push(Doubtful { edge: self.list.edges.len(), label: text.into() });
        }
        is_doubtful
    }

    fn letter(&mut self, symbol: &Symbol) -> u32 {
        let text = symbol.text();
        self.list.labels.has_byte_codes |= matches!(symbol, Symbol::Byte(_));
        let is_bare_space = matches!(symbol, Symbol::Bare(text) if text == b" ");
        self.bare_spaces += u64::from(is_bare_space && self.tool == Tool::Other);
        self.has_other_words |= is_word(text);
        self.doubtful_are_letters |= match self.tool {
            Tool::OpenFst => number(text).is_none(),
            _ => !text.is_ascii(),
        };
        self.list.labels.number_of(text)
    }

    /// Whether it is left to us to tell the empty move.
    fn is_open(&self) -> bool {
        !self.options.settles_epsilon() && self.tool != Tool::Wdfa
    }

    /// Whether the tool writes the empty move so.
    fn is_tools_empty(&self, text: &[u8]) -> bool {
        match self.tool {
            Tool::Foma => text == b"0",
            Tool::Hfst => text == b"00",
            Tool::Pyformlang => text == "ɛ".as_bytes(),
            // We write no empty move, but a user may add one.
            Tool::Wdfa => OWN_EMPTY_WORDS.iter().any(|word| word.as_bytes() == text),
            Tool::OpenFst | Tool::Pyfoma | Tool::Other => false,
        }
    }

    fn is_empty_move(&self, text: &[u8]) -> bool {
        if is_certain_empty_label(text) {
            return true;
        }
        // These two have one spelling, which can mean nothing else.
        if matches!(self.tool, Tool::Foma | Tool::Hfst) {
            return self.is_tools_empty(text);
        }
        let is_usual = EMPTY_WORDS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(text))
            || EPSILONS.iter().any(|epsilon| epsilon.as_bytes() == text);
        (self.is_open() && is_usual)
            || (!self.options.settles_epsilon() && self.is_tools_empty(text))
    }

    /// OpenFst's 0 is a letter among symbols.
    fn is_doubtful(&self, text: &[u8]) -> bool {
        match self.tool {
            Tool::OpenFst => text == b"0",
            Tool::Foma | Tool::Hfst => false,
            _ => LIKE_EPSILON.iter().any(|own| own.as_bytes() == text),
        }
    }

    pub(super) fn finish(mut self, notes: &mut Vec<Note>) -> EdgeList {
        if self.weights > 0 {
            let weights = counted(self.weights, "weight");
            notes.push(Note::new(format!("ignored {weights} after a slash")));
        }
        if self.bare_spaces > 0 {
            let edges = counted(self.bare_spaces, "edge");
            notes.push(Note::new(format!("read a space with no quotes as the letter of {edges}")));
        }
        if self.empty_words > 0 && self.has_other_words {
            let edges = counted(self.empty_words, "edge");
            let text = format!("read the word eps or epsilon on {edges} as the empty move");
            notes.push(Note::new(text).with_hint(Hint::ChooseEpsilon));
        }
        notes.extend(self.settle_doubtful_edges());
        self.list
    }

    fn settle_doubtful_edges(&mut self) -> Option<Note> {
        let first_label = quote(&self.doubtful_edges.first()?.label);
        let mut meaning = "the empty move";
        if self.doubtful_are_letters {
            meaning = "a letter";
            for Doubtful { edge, label } in &self.doubtful_edges {
                self.list.edges[*edge].1 = self.list.labels.number_of(label);
            }
            // With a table of symbols, OpenFst's 0 is beyond doubt.
            if self.tool == Tool::OpenFst {
                return None;
            }
        }
        let edges = counted(self.doubtful_edges.len() as u64, "edge");
        let text = format!("read the label {first_label} of {edges} as {meaning}");
        Some(Note::new(text).with_hint(Hint::ChooseEpsilon))
    }
}

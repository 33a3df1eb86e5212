//! The edges that the arrows stand for, and which of them are empty moves.

use wdfa_io::{Cause, Note, number};

use super::label::{Label, Symbol};
use super::tool::Tool;
use super::{OWN_EMPTY_WORDS, html};
use crate::formats::TextOptions;
use crate::formats::edge_list::{EdgeList, counted};
use crate::formats::empty_guesses::{EmptyGuesses, note_on_guess};
use crate::formats::options::is_certain_empty_label;
use crate::{EPSILON, State};

/// These spell the empty move in any letter case, unless the caller has said which label does.
const EMPTY_WORDS: [&str; 7] =
    ["eps", "epsilon", "@epsilon", "\\epsilon", "\\varepsilon", "<eps>", "<epsilon>"];
const EPSILONS: [&str; 3] = ["ε", "ϵ", "𝜀"];
/// These do too, unless they stand among other letters of Greek or of phonetics.
const LIKE_EPSILON: [&str; 3] = ["λ", "$\\lambda$", "ɛ"];
/// Ranges multiply, so a short file could ask for any number of edges. It may have this many.
const MAX_EDGES_OF_RANGES: usize = 1 << 27;

/// What an item of a label stands for.
enum Meaning {
    Letter,
    /// The empty move, as the tool has it.
    Empty,
    /// The empty move in any file.
    CertainlyEmpty,
    /// The empty move, though a letter could be written so too.
    UsuallyEmpty,
    /// The other labels decide.
    Doubtful,
}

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
    empty_guesses: EmptyGuesses,
}

fn is_usually_empty(text: &[u8]) -> bool {
    // Drawings for LaTeX have their labels between dollars.
    let text = match text {
        [b'$', formula @ .., b'$'] => formula,
        _ => text,
    };
    EMPTY_WORDS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(text))
        || EPSILONS.iter().any(|epsilon| epsilon.as_bytes() == text)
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
            empty_guesses: EmptyGuesses::default(),
        }
    }

    /// Adds those of one arrow, whose label is `text`.
    pub(super) fn add(&mut self, from: State, text: &[u8], to: State) -> Result<(), Cause> {
        self.arrows += 1;
        let label = match text {
            [] => Label::default(),
            _ => Label::parse(&html::decode_entities(text), self.tool)?,
        };
        if label.items == 0 {
            if !self.list.takes_as_empty(b"", self.options) {
                return Err(Cause::Invalid(
                    "this edge has no label; an empty move is label=\"ε\"".into(),
                ));
            }
            self.list.edges.push((from, EPSILON, to));
            return Ok(());
        }
        self.weights += label.weights;
        if self.list.edges.len() + label.symbols.len() > self.arrows + MAX_EDGES_OF_RANGES {
            return Err(Cause::TooLarge(format!(
                "its ranges stand for over {MAX_EDGES_OF_RANGES} edges"
            )));
        }
        for symbol in label.symbols {
            let letter = self.letter_or_empty(&symbol);
            self.list.edges.push((from, letter, to));
        }
        Ok(())
    }

    /// That of the next edge. A doubtful one is empty until all the labels are known.
    fn letter_or_empty(&mut self, symbol: &Symbol) -> u32 {
        let text = symbol.text();
        // These are put in quotes just to tell the letter from the empty move.
        let is_quoted_twin = matches!(symbol, Symbol::Literal(_)) && self.is_tools_empty(text);
        if !is_quoted_twin && self.list.takes_as_empty(text, self.options) {
            return EPSILON;
        }
        match self.meaning(symbol) {
            Meaning::Letter => return self.letter(symbol),
            Meaning::Empty => {}
            Meaning::CertainlyEmpty => {
                self.empty_guesses.add_certain_empty();
                // It comes from a table of symbols.
                self.doubtful_are_letters |= self.tool == Tool::OpenFst;
            }
            Meaning::UsuallyEmpty => self.empty_guesses.add_guess(text),
            Meaning::Doubtful => {
                let edge = self.list.edges.len();
                self.doubtful_edges.push(Doubtful { edge, label: text.into() });
            }
        }
        EPSILON
    }

    /// Unless the caller names it as the empty move.
    fn meaning(&self, symbol: &Symbol) -> Meaning {
        let Symbol::Bare(text) = symbol else { return Meaning::Letter };
        let is_tools_empty = self.is_tools_empty(text);
        match self.tool {
            _ if is_certain_empty_label(text) => Meaning::CertainlyEmpty,
            // foma quotes the digit, so its 0 can mean nothing else.
            Tool::Foma if is_tools_empty => Meaning::Empty,
            _ if self.options.settles_epsilon() => Meaning::Letter,
            // HFST draws a symbol 00 in the same way.
            Tool::Hfst if is_tools_empty => Meaning::UsuallyEmpty,
            _ if is_tools_empty => Meaning::Empty,
            Tool::Foma | Tool::Hfst | Tool::Wdfa => Meaning::Letter,
            _ if is_usually_empty(text) => Meaning::UsuallyEmpty,
            Tool::OpenFst if text == b"0" => Meaning::Doubtful,
            Tool::OpenFst => Meaning::Letter,
            _ if LIKE_EPSILON.iter().any(|own| own.as_bytes() == text) => Meaning::Doubtful,
            _ => Meaning::Letter,
        }
    }

    fn letter(&mut self, symbol: &Symbol) -> u32 {
        let text = symbol.text();
        self.list.labels.has_byte_codes |= matches!(symbol, Symbol::Byte(_));
        let is_bare_space = matches!(symbol, Symbol::Bare(text) if text == b" ");
        self.bare_spaces +=
            u64::from(is_bare_space && matches!(self.tool, Tool::Wdfa | Tool::Other));
        self.doubtful_are_letters |= match self.tool {
            Tool::OpenFst => number(text).is_none(),
            _ => !text.is_ascii(),
        };
        self.list.labels.number_of(text)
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

    pub(super) fn finish(mut self, notes: &mut Vec<Note>) -> EdgeList {
        if self.weights > 0 {
            let weights = counted(self.weights, "weight");
            notes.push(Note::new(format!("ignored {weights} after a slash")));
        }
        if self.bare_spaces > 0 {
            let edges = counted(self.bare_spaces, "edge");
            notes.push(Note::new(format!("read a space with no quotes as the letter of {edges}")));
        }
        notes.extend(self.empty_guesses.notes(&self.list.labels));
        notes.extend(self.settle_doubtful_edges());
        self.list
    }

    fn settle_doubtful_edges(&mut self) -> Option<Note> {
        let first_label = &self.doubtful_edges.first()?.label;
        let mut meaning = "the empty move";
        if self.doubtful_are_letters {
            meaning = "a letter";
            for Doubtful { edge, label } in &self.doubtful_edges {
                let (_, letter, _) = &mut self.list.edges[*edge];
                *letter = self.list.labels.number_of(label);
            }
            // With a table of symbols, OpenFst's 0 is beyond doubt.
            if self.tool == Tool::OpenFst {
                return None;
            }
        }
        Some(note_on_guess(first_label, self.doubtful_edges.len() as u64, meaning))
    }
}

//! The statements of the DOT language, down to nodes and arrows with the attributes that matter.

use hashbrown::HashMap;

use super::MARKED_ATTRIBUTE;
use super::tokens::{Token, Tokens};
use crate::input::{Cause, InputError, Lines, quote};
use crate::{MAX_STATES, State};

/// The parser recurses on subgraphs, so their nesting is bounded.
const MAX_NESTING: usize = 100;
/// `{a b} -> {c d}` multiplies, so a short file could ask for any number of edges.
const MAX_ARROWS_PER_STATEMENT: usize = 1 << 20;

/// The attributes that say something about an automaton.
#[derive(Clone, Default)]
pub(super) struct Look {
    pub(super) double_circle: bool,
    pub(super) double_border: bool,
    pub(super) shapeless: bool,
    pub(super) invisible: bool,
    pub(super) label: Vec<u8>,
}

pub(super) struct Arrow {
    pub(super) from: State,
    pub(super) to: State,
    pub(super) look: Look,
    pub(super) line: u64,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Look>,
    pub(super) arrows: Vec<Arrow>,
    pub(super) accepting_is_marked: bool,
}

#[derive(Clone, Default)]
struct Scope {
    node: Look,
    edge: Look,
    depth: usize,
}

type Attributes = Vec<(Vec<u8>, Vec<u8>)>;

impl Look {
    fn apply(&mut self, attributes: &Attributes) {
        for (key, value) in attributes {
            match &key[..] {
                b"shape" => {
                    self.double_circle = value.starts_with(b"double");
                    self.shapeless =
                        matches!(&value[..], b"none" | b"point" | b"plain" | b"plaintext");
                }
                b"peripheries" => self.double_border = value == b"2",
                b"style" => self.invisible = value.windows(5).any(|word| word == b"invis"),
                b"label" => self.label.clone_from(value),
                _ => {}
            }
        }
    }
}

struct Parser {
    tokens: Tokens,
    next: Token,
    names: HashMap<Vec<u8>, State>,
    graph: Graph,
}

pub(super) fn parse(lines: Lines) -> Result<Graph, InputError> {
    let mut tokens = Tokens::new(lines);
    let mut parser =
        Parser { next: tokens.next()?, tokens, names: HashMap::new(), graph: Graph::default() };
    parser.accept_keyword("strict")?;
    if !parser.accept_keyword("digraph")? {
        return Err(parser.unexpected("`digraph`"));
    }
    parser.body(&Scope::default())?;
    parser.accept(b';')?;
    if parser.next != Token::End {
        return Err(parser.unexpected("the end of the file after the graph"));
    }
    Ok(parser.graph)
}

impl Parser {
    fn take(&mut self) -> Result<Token, InputError> {
        Ok(std::mem::replace(&mut self.next, self.tokens.next()?))
    }

    fn accept(&mut self, mark: u8) -> Result<bool, InputError> {
        Ok(self.next == Token::Mark(mark) && self.take().map(|_| true)?)
    }

    fn accept_keyword(&mut self, keyword: &str) -> Result<bool, InputError> {
        let found = matches!(&self.next, Token::Bare(word) if word.eq_ignore_ascii_case(keyword.as_bytes()));
        Ok(found && self.take().map(|_| true)?)
    }

    fn unexpected(&self, expected: &str) -> InputError {
        let found = match &self.next {
            Token::Bare(text) | Token::Quoted(text) => quote(text),
            Token::Arrow => quote(b"->"),
            Token::Mark(mark) => quote(&[*mark]),
            Token::End => "the end of the file".into(),
        };
        self.tokens.lines.invalid(format!("expected {expected}, found {found}"))
    }

    fn too_large(&self, what: String) -> InputError {
        self.tokens.lines.error(Cause::TooLarge(what))
    }

    fn name(&mut self) -> Result<Vec<u8>, InputError> {
        let mut name = Vec::new();
        loop {
            let (Token::Bare(part) | Token::Quoted(part)) = &mut self.next else {
                return Err(self.unexpected("a name"));
            };
            name.append(part);
            self.take()?;
            if !self.accept(b'+')? {
                return Ok(name);
            }
        }
    }

    fn attributes(&mut self) -> Result<Attributes, InputError> {
        let mut attributes = Vec::new();
        while self.accept(b'[')? {
            while !self.accept(b']')? {
                let key = self.name()?;
                let value = if self.accept(b'=')? { self.name()? } else { Vec::new() };
                attributes.push((key, value));
                let _separated = self.accept(b',')? || self.accept(b';')?;
            }
        }
        Ok(attributes)
    }

    /// An optional name, then statements in braces. Returns the nodes that they mention.
    fn body(&mut self, outer: &Scope) -> Result<Vec<State>, InputError> {
        if outer.depth > MAX_NESTING {
            return Err(self.too_large(format!("subgraphs nest more than {MAX_NESTING} deep")));
        }
        if self.next != Token::Mark(b'{') {
            self.name()?;
        }
        if !self.accept(b'{')? {
            return Err(self.unexpected("'{'"));
        }
        let mut scope = Scope { depth: outer.depth + 1, ..outer.clone() };
        let mut members = Vec::new();
        while !self.accept(b'}')? {
            if self.accept_keyword("node")? {
                scope.node.apply(&self.attributes()?);
            } else if self.accept_keyword("edge")? {
                scope.edge.apply(&self.attributes()?);
            } else if self.accept_keyword("graph")? {
                let marked =
                    self.attributes()?.iter().any(|pair| pair.0 == MARKED_ATTRIBUTE.as_bytes());
                self.graph.accepting_is_marked |= marked;
            } else if !self.accept(b';')? {
                members.extend(self.statement(&scope)?);
            }
        }
        Ok(members)
    }

    /// A subgraph or a list of nodes, and whether it is the latter. `key = value` gives no node.
    fn endpoint(&mut self, scope: &Scope) -> Result<(Vec<State>, bool), InputError> {
        if self.accept_keyword("subgraph")? || self.next == Token::Mark(b'{') {
            return Ok((self.body(scope)?, false));
        }
        let mut nodes = Vec::new();
        loop {
            let name = self.name()?;
            if self.accept(b'=')? {
                return self.name().map(|_| (nodes, true));
            }
            while self.accept(b':')? {
                self.name()?;
            }
            if self.names.len() as u64 == MAX_STATES {
                return Err(self.too_large(format!("there are more than {MAX_STATES} nodes")));
            }
            nodes.push(*self.names.entry(name).or_insert_with(|| {
                self.graph.nodes.push(scope.node.clone());
                self.graph.nodes.len() as State - 1
            }));
            if !self.accept(b',')? {
                return Ok((nodes, true));
            }
        }
    }

    fn statement(&mut self, scope: &Scope) -> Result<Vec<State>, InputError> {
        let line = self.tokens.lines.line_number();
        let (first, are_nodes) = self.endpoint(scope)?;
        let mut ends = vec![first];
        while self.next == Token::Arrow {
            self.take()?;
            ends.push(self.endpoint(scope)?.0);
        }
        let attributes = self.attributes()?;
        if ends.len() == 1 && are_nodes {
            ends[0].iter().for_each(|&node| self.graph.nodes[node as usize].apply(&attributes));
        }
        let mut look = scope.edge.clone();
        look.apply(&attributes);
        for pair in ends.windows(2) {
            if pair[0].len() * pair[1].len() > MAX_ARROWS_PER_STATEMENT {
                return Err(self.too_large(format!(
                    "one arrow stands for over {MAX_ARROWS_PER_STATEMENT} edges"
                )));
            }
            for &from in &pair[0] {
                let arrows = pair[1].iter().map(|&to| Arrow { from, to, look: look.clone(), line });
                self.graph.arrows.extend(arrows);
            }
        }
        Ok(ends.concat())
    }
}

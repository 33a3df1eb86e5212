//! The statements of the DOT language, down to nodes and arrows with the attributes that matter.

use hashbrown::HashMap;
use wdfa_io::{Cause, InputError, Lines, quote};

use super::MARKED_ATTRIBUTE;
use super::look::{Attribute, Look};
use super::tokens::{Token, Tokens};
use crate::{MAX_STATES, State};

/// The parser recurses on subgraphs, so their nesting is bounded.
const MAX_NESTING: usize = 100;
/// `{a b} -> {c d}` multiplies, so a short file could ask for any number of edges.
const MAX_ARROWS_PER_STATEMENT: usize = 1 << 20;

pub(super) struct Node {
    pub(super) name: Vec<u8>,
    pub(super) look: Look,
}

#[derive(Clone)]
pub(super) struct Arrow {
    pub(super) from: State,
    pub(super) to: State,
    pub(super) look: Look,
    pub(super) line: u64,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) name: Vec<u8>,
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
    pub(super) accepting_is_marked: bool,
}

/// The defaults within a graph or subgraph.
#[derive(Clone, Default)]
struct Scope {
    node: Look,
    edge: Look,
    /// The names of the subgraphs that it lies in, and its own.
    path: Vec<Vec<u8>>,
}

/// What a named subgraph keeps for the next time that it is opened.
#[derive(Default)]
struct Subgraph {
    /// Its own defaults. The others are those of its parent at the time.
    node_defaults: Vec<Attribute>,
    edge_defaults: Vec<Attribute>,
    members: Vec<State>,
}

struct Parser {
    tokens: Tokens,
    next: Token,
    names: HashMap<Vec<u8>, State>,
    subgraphs: HashMap<Vec<Vec<u8>>, Subgraph>,
    /// In a strict graph, the one arrow between each two nodes.
    only_arrows: Option<HashMap<[State; 2], usize>>,
    graph: Graph,
}

pub(super) fn parse(lines: Lines) -> Result<Graph, InputError> {
    let mut tokens = Tokens::new(lines);
    let mut parser = Parser {
        next: tokens.next()?,
        tokens,
        names: HashMap::new(),
        subgraphs: HashMap::new(),
        only_arrows: None,
        graph: Graph::default(),
    };
    parser.only_arrows = parser.accept_keyword("strict")?.then(HashMap::new);
    if !parser.accept_keyword("digraph")? {
        return Err(parser.unexpected("`digraph`"));
    }
    parser.body(&Scope::default(), false)?;
    parser.accept(b';')?;
    if parser.next != Token::End {
        return Err(parser.unexpected("the end of the file after the graph"));
    }
    Ok(parser.graph)
}

/// Keeps only the latest value of each key.
fn update(defaults: &mut Vec<Attribute>, newer: Vec<Attribute>) {
    defaults.retain(|old| newer.iter().all(|new| new.key != old.key));
    defaults.extend(newer);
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

    fn attributes(&mut self) -> Result<Vec<Attribute>, InputError> {
        let mut attributes = Vec::new();
        while self.accept(b'[')? {
            while !self.accept(b']')? {
                let key = self.name()?;
                let value = if self.accept(b'=')? { self.name()? } else { Vec::new() };
                attributes.push(Attribute { key, value });
                let _separated = self.accept(b',')? || self.accept(b';')?;
            }
        }
        Ok(attributes)
    }

    /// An optional name, then statements in braces. Returns the nodes that they mention, and at the end of
    /// an arrow those of earlier openings too.
    fn body(&mut self, outer: &Scope, is_target: bool) -> Result<Vec<State>, InputError> {
        if outer.path.len() > MAX_NESTING {
            return Err(self.too_large(format!("subgraphs nest more than {MAX_NESTING} deep")));
        }
        let is_named = self.next != Token::Mark(b'{');
        let name = if is_named { self.name()? } else { Vec::new() };
        if outer.path.is_empty() {
            self.graph.name.clone_from(&name);
        }
        if !self.accept(b'{')? {
            return Err(self.unexpected("'{'"));
        }
        let mut scope = outer.clone();
        scope.path.push(name);
        let mut own = self.subgraphs.remove(&scope.path).unwrap_or_default();
        let earlier_members = own.members.len();
        scope.node.apply(&own.node_defaults);
        scope.edge.apply(&own.edge_defaults);
        while !self.accept(b'}')? {
            if self.accept_keyword("node")? {
                let attributes = self.attributes()?;
                scope.node.apply(&attributes);
                update(&mut own.node_defaults, attributes);
            } else if self.accept_keyword("edge")? {
                let attributes = self.attributes()?;
                scope.edge.apply(&attributes);
                update(&mut own.edge_defaults, attributes);
            } else if self.accept_keyword("graph")? {
                let is_mark = |attribute: &Attribute| attribute.key == MARKED_ATTRIBUTE.as_bytes();
                self.graph.accepting_is_marked |= self.attributes()?.iter().any(is_mark);
            } else if !self.accept(b';')? {
                own.members.extend(self.statement(&scope)?);
            }
        }
        // A subgraph that is opened again and again must not cost all its members each time.
        let is_endpoint = is_target || self.next == Token::Arrow;
        let members =
            if is_endpoint { own.members.clone() } else { own.members[earlier_members..].to_vec() };
        if is_named {
            self.subgraphs.insert(scope.path, own);
        }
        Ok(members)
    }

    /// A subgraph or a list of nodes, and whether it is the latter. `key = value` gives no node.
    fn endpoint(
        &mut self,
        scope: &Scope,
        is_target: bool,
    ) -> Result<(Vec<State>, bool), InputError> {
        if self.accept_keyword("subgraph")? || self.next == Token::Mark(b'{') {
            return Ok((self.body(scope, is_target)?, false));
        }
        let mut nodes = Vec::new();
        loop {
            let name = self.name()?;
            if self.accept(b'=')? {
                self.graph.accepting_is_marked |= name == MARKED_ATTRIBUTE.as_bytes();
                return self.name().map(|_| (nodes, true));
            }
            while self.accept(b':')? {
                self.name()?;
            }
            if self.names.len() as u64 == MAX_STATES {
                return Err(self.too_large(format!("there are more than {MAX_STATES} nodes")));
            }
            nodes.push(*self.names.entry_ref(&name[..]).or_insert_with(|| {
                self.graph.nodes.push(Node { name: name.clone(), look: scope.node.clone() });
                self.graph.nodes.len() as State - 1
            }));
            if !self.accept(b',')? {
                return Ok((nodes, true));
            }
        }
    }

    fn statement(&mut self, scope: &Scope) -> Result<Vec<State>, InputError> {
        let line = self.tokens.lines.line_number();
        let (first, are_nodes) = self.endpoint(scope, false)?;
        let mut ends = vec![first];
        while self.next == Token::Arrow {
            self.take()?;
            ends.push(self.endpoint(scope, true)?.0);
        }
        let attributes = self.attributes()?;
        if ends.len() == 1 && are_nodes {
            ends[0]
                .iter()
                .for_each(|&node| self.graph.nodes[node as usize].look.apply(&attributes));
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
                for &to in &pair[1] {
                    self.add_arrow(Arrow { from, to, look: look.clone(), line }, &attributes);
                }
            }
        }
        Ok(ends.concat())
    }

    /// In a strict graph, a second arrow only gives its own `attributes` to the first.
    fn add_arrow(&mut self, arrow: Arrow, attributes: &[Attribute]) {
        let fresh = self.graph.arrows.len();
        let number = match &mut self.only_arrows {
            Some(numbers) => *numbers.entry([arrow.from, arrow.to]).or_insert(fresh),
            None => fresh,
        };
        match self.graph.arrows.get_mut(number) {
            Some(earlier) => earlier.look.apply(attributes),
            None => self.graph.arrows.push(arrow),
        }
    }
}

//! The input graph, as an index stores it beside the automaton.
//!
//! A state of the minimum DFA can stand for several places of the input, so the automaton only
//! proposes places, and a short walk on this graph confirms them.
//!
//! The graph is a [`Text`] in *pieces*: the reference and then what each edit puts in, or the
//! segments of a GFA file. A *letter* is a position in that text. Within a piece, each letter leads
//! to the next, and a SNP is merely a second base of a letter. Everything else is a *jump* between
//! two *ports*, the two sides of a letter. A [`Layout`] says where the pieces and jumps are.
//!
//! | file | job |
//! |---|---|
//! | [`text`], [`leads`] | the parts that are always stored |
//! | [`edits`] | the layout of a reference |
//! | [`nodes`], [`segments`], [`routes`] | the layout of a GFA graph |
//! | [`reference_writer`], [`graph_writer`], [`pairing`] | making them |
//! | [`view`] | the graph as it is read in one direction |
//! | [`walk`] | matching a [`Query`] along it, with differences |

mod edits;
mod graph_writer;
mod leads;
mod nodes;
mod pairing;
mod query;
mod reference_writer;
mod routes;
mod segments;
mod table;
mod text;
mod view;
mod walk;

use std::sync::OnceLock;

pub(crate) use edits::{Edit, Edits};
pub use graph_writer::{GraphWriter, Meeting, PairedGraph};
use leads::Leads;
pub(crate) use nodes::{Node, Nodes};
pub(crate) use query::Query;
pub use reference_writer::{Cut, ReferenceWriter};
pub(crate) use routes::Route;
pub(crate) use segments::{Segments, Side};
pub(crate) use text::Text;
pub(crate) use view::Direction;
use view::{Exits, View};
pub(crate) use walk::{Allowance, Column, End, Start, Walker};
use wdfa_automaton::storage::Words;
use wdfa_automaton::{Record, Tag};

use crate::Error;

const REFERENCE_HEAD: Tag = *b"REFH";
const GRAPH_HEAD: Tag = *b"GFAH";

/// Where a stored reference lies on its contig.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    /// From 0.
    pub(crate) first_base: u64,
    pub(crate) bases: u32,
    pub(crate) contig_len: u64,
}

/// The stored graph of one contig. Its tables are made at the first use, so that counting alone
/// never pays for them.
#[derive(Debug)]
pub(crate) struct StoredGraph {
    /// None for a GFA graph.
    pub(crate) extent: Option<Extent>,
    letters: u32,
    opened: OnceLock<Option<Box<Graph>>>,
}

#[derive(Debug)]
pub(crate) struct Graph {
    /// The automaton's.
    pub(crate) direction: Direction,
    pub(crate) text: Text,
    pub(crate) layout: Layout,
    leads: Leads,
    /// By direction.
    exits: [OnceLock<Exits>; 2],
}

/// What the text's letters stand for.
#[derive(Debug)]
pub(crate) enum Layout {
    Reference(Edits),
    Graph(Box<Nodes>),
}

impl StoredGraph {
    pub(crate) fn read(record: &Record) -> Result<Option<Self>, Error> {
        let stored = if let Some(head) = record.shared_attachment(REFERENCE_HEAD) {
            Words::new(head).and_then(Self::of_reference)
        } else if let Some(head) = record.shared_attachment(GRAPH_HEAD) {
            Words::new(head).and_then(|head| Self::unopened(None, *head.as_ref().first()?))
        } else {
            return Ok(None);
        };
        stored.map(Some).ok_or(Error::DamagedReference)
    }

    fn of_reference(head: Words) -> Option<Self> {
        let &[letters, first_base, bases, contig_len] = head.as_ref().first_chunk()?;
        let fits = bases <= letters && first_base.checked_add(bases)? <= contig_len;
        let extent = Extent { first_base, bases: bases.try_into().ok()?, contig_len };
        Self::unopened(Some(extent), letters).filter(|_| fits && contig_len < u64::MAX)
    }

    fn unopened(extent: Option<Extent>, letters: u64) -> Option<Self> {
        Some(Self { extent, letters: letters.try_into().ok()?, opened: OnceLock::new() })
    }

    #[inline]
    pub(crate) fn open(&self, record: &Record) -> Result<&Graph, Error> {
        let read = || {
            let text = Text::read(record, self.letters)?;
            let layout = match self.extent {
                Some(extent) => Layout::Reference(Edits::read(record, extent, self.letters)?),
                None => Layout::Graph(Box::new(Nodes::read(record, self.letters)?)),
            };
            let leads = Leads::read(record, self.letters)?;
            let direction = Direction::of(record.automaton().is_reversed());
            Some(Box::new(Graph { direction, text, layout, leads, exits: Default::default() }))
        };
        self.opened.get_or_init(read).as_deref().ok_or(Error::DamagedReference)
    }
}

impl Graph {
    #[inline]
    pub(crate) fn view(&self, direction: Direction) -> View<'_> {
        let exits = self.exits[direction as usize].get_or_init(|| match &self.layout {
            Layout::Reference(edits) => edits.exits(direction),
            Layout::Graph(nodes) => nodes.exits(direction),
        });
        View::new(&self.text, exits, direction)
    }

    /// A letter's place on the stored reference, or among the [`Segments`].
    #[inline]
    pub(crate) fn coordinate(&self, letter: u32) -> u32 {
        match &self.layout {
            Layout::Reference(edits) => edits.coordinate(letter),
            Layout::Graph(nodes) => nodes.coordinate(letter),
        }
    }

    /// Starts loading what walks both ways from one of [`Graph::letters_of`] read first.
    #[inline]
    pub(crate) fn prefetch(&self, letter: u32) {
        let view = self.view(self.direction);
        self.text.prefetch(view.in_text(letter));
        view.prefetch(letter);
        self.view(self.direction.opposite()).prefetch(view.mirror(letter));
    }

    /// A while later: starts loading what that has pointed to.
    #[inline]
    pub(crate) fn prefetch_more(&self, letter: u32) {
        let view = self.view(self.direction);
        self.text.prefetch_more(view.in_text(letter));
        view.prefetch_more(letter);
        self.view(self.direction.opposite()).prefetch_more(view.mirror(letter));
    }

    /// The letters that a state with this sample value may just have read, as the automaton's own
    /// direction numbers them.
    #[inline]
    pub(crate) fn letters_of(&self, value: u32) -> impl Iterator<Item = u32> {
        self.leads.letters_of(value)
    }
}

//! The input graph, as an index stores it beside the automaton.
//!
//! A state of the minimum DFA can stand for several places of the input, so the automaton only
//! proposes places, and a short walk on this graph confirms them.
//!
//! The graph is a [`Text`] in *pieces*: the reference, and then what each edit puts in. A *letter*
//! is a position in that text. Within a piece, each letter leads to the next, and a SNP is merely
//! a second base of a letter. Everything else is a *jump* between two *ports*, the two sides of a
//! letter. So a graph of segments and links needs only pieces and jumps of its own.
//!
//! | file | job |
//! |---|---|
//! | [`text`], [`edits`], [`leads`] | the stored parts |
//! | [`writer`], [`pairing`] | making them |
//! | [`view`] | the graph as it is read in one direction |
//! | [`walk`] | matching a [`Query`] along it, with differences |

mod edits;
mod leads;
mod pairing;
mod query;
mod table;
mod text;
mod view;
mod walk;
mod writer;

use std::sync::OnceLock;

pub(crate) use edits::Edit;
use edits::Edits;
use leads::Leads;
pub(crate) use query::Query;
use text::Text;
pub(crate) use view::Direction;
use view::Exits;
use view::View;
pub(crate) use walk::{Allowance, Column, End, Start, Walker};
use wdfa_automaton::storage::Words;
use wdfa_automaton::{Record, Tag};
pub use writer::{Cut, ReferenceWriter};

use crate::Error;

const HEAD: Tag = *b"REFH";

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
    pub(crate) extent: Extent,
    letters: u32,
    opened: OnceLock<Option<Box<Graph>>>,
}

#[derive(Debug)]
pub(crate) struct Graph {
    /// Where its reference starts on the contig, from 0.
    pub(crate) first_base: u64,
    /// The automaton's.
    pub(crate) direction: Direction,
    pub(crate) text: Text,
    pub(crate) edits: Edits,
    leads: Leads,
    /// By direction.
    exits: [OnceLock<Exits>; 2],
}

impl StoredGraph {
    pub(crate) fn read(record: &Record) -> Result<Option<Self>, Error> {
        let Some(head) = record.shared_attachment(HEAD) else { return Ok(None) };
        Words::new(head).and_then(Self::from_head).map(Some).ok_or(Error::DamagedReference)
    }

    fn from_head(head: Words) -> Option<Self> {
        let &[letters, first_base, bases, contig_len] = head.as_ref().first_chunk()?;
        let fits = bases <= letters && first_base.checked_add(bases)? <= contig_len;
        let extent = Extent { first_base, bases: bases.try_into().ok()?, contig_len };
        fits.then_some(Self { extent, letters: letters.try_into().ok()?, opened: OnceLock::new() })
    }

    #[inline]
    pub(crate) fn open(&self, record: &Record) -> Result<&Graph, Error> {
        let read = || {
            let text = Text::read(record, self.letters)?;
            let edits = Edits::read(record, self.extent.bases, self.letters)?;
            let leads = Leads::read(record, self.letters)?;
            let first_base = self.extent.first_base;
            let direction = Direction::of(record.automaton().is_reversed());
            Some(Box::new(Graph {
                first_base,
                direction,
                text,
                edits,
                leads,
                exits: Default::default(),
            }))
        };
        self.opened.get_or_init(read).as_deref().ok_or(Error::DamagedReference)
    }
}

impl Graph {
    #[inline]
    pub(crate) fn view(&self, direction: Direction) -> View<'_> {
        let exits = self.exits[direction as usize].get_or_init(|| self.edits.exits(direction));
        View::new(&self.text, exits, direction)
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

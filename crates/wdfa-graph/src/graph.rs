//! The graph that an index stores beside its automaton.

use std::sync::OnceLock;

use wdfa_automaton::{Attachments, Tag, WheelerDfa};

use crate::base::Base;
use crate::damage::Damage;
use crate::layout::Layout;
use crate::local_alignment::LocalAlignment;
use crate::position::{SampleValue, TextPosition};
use crate::projection::Projection;
use crate::stored::edits::{Edits, Extent};
use crate::stored::exits::Exits;
use crate::stored::nodes::Nodes;
use crate::stored::sample_map::SampleMap;
use crate::stored::table::Table;
use crate::stored::text::Text;
use crate::stored::view::View;
use crate::strand::{Direction, Strand};
use crate::trace::Trace;

pub(crate) const REFERENCE_HEAD: Tag = *b"REFH";
pub(crate) const SEGMENTS_HEAD: Tag = *b"GFAH";
/// The same head for a graph whose links overlap. A release that knows no overlaps so finds no graph, and
/// not a damaged one.
pub(crate) const OVERLAPPING_SEGMENTS_HEAD: Tag = *b"GFAO";

/// What a stored graph was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphKind {
    /// A reference with its variants, which lies here on its contig.
    Reference(Extent),
    /// The segments of a GFA file.
    Segments,
}

/// The graph of one contig, of which only the head has been read. The rest is checked and indexed at
/// the first use, so that a search that only counts never pays for that.
#[derive(Debug)]
pub struct StoredGraph {
    sections: Attachments,
    direction: Direction,
    /// An upper bound on the classes of the contig's minimum DFA.
    max_classes: u64,
    kind: GraphKind,
    text_len: u32,
    opened: OnceLock<Result<Box<Graph>, Damage>>,
}

/// A reference with its variants, or a GFA graph, ready for walks.
///
/// A state of the minimum DFA can stand for several places of the input. So the automaton only
/// proposes places, and a short walk on this graph confirms them.
#[derive(Debug)]
pub struct Graph {
    direction: Direction,
    text: Text,
    layout: Layout,
    sample_map: SampleMap,
    /// By direction, and made at the first walk in that.
    exits: [OnceLock<Exits>; 2],
}

/// The first `WORDS` words of a head section.
fn read_head<const WORDS: usize>(sections: &Attachments, tag: Tag) -> Result<[u64; WORDS], Damage> {
    let head: Table<u64> = Table::read(sections, tag)?;
    head.first_chunk().copied().ok_or(Damage::new(tag, "is too short"))
}

fn text_len_of(word: u64, tag: Tag) -> Result<u32, Damage> {
    word.try_into().map_err(|_| Damage::new(tag, "gives a text of 2^32 bases or more"))
}

/// Where a stored reference lies on its contig, and the length of its text.
pub(crate) fn read_reference_head(sections: &Attachments) -> Result<(Extent, u32), Damage> {
    let [text_len, first_base, bases, contig_len] = read_head(sections, REFERENCE_HEAD)?;
    Damage::unless(bases <= text_len, REFERENCE_HEAD, "gives a reference longer than the text")?;
    let is_on_contig = first_base.saturating_add(bases) <= contig_len && contig_len < u64::MAX;
    Damage::unless(is_on_contig, REFERENCE_HEAD, "gives a region that is not on its contig")?;
    let text_len = text_len_of(text_len, REFERENCE_HEAD)?;
    let extent = Extent { first_base, bases: bases as u32, contig_len };
    Ok((extent, text_len))
}

impl StoredGraph {
    /// The graph among a contig's `sections`, if it has one. `automaton` is the one that finds the contig.
    ///
    /// # Errors
    /// If the graph's head section is damaged.
    pub fn of(sections: &Attachments, automaton: &WheelerDfa) -> Result<Option<Self>, Damage> {
        let segments_head = [SEGMENTS_HEAD, OVERLAPPING_SEGMENTS_HEAD]
            .into_iter()
            .find(|&head| sections.get(head).is_some());
        let (kind, text_len) = if sections.get(REFERENCE_HEAD).is_some() {
            let (extent, text_len) = read_reference_head(sections)?;
            (GraphKind::Reference(extent), text_len)
        } else if let Some(head) = segments_head {
            let [text_len] = read_head(sections, head)?;
            (GraphKind::Segments, text_len_of(text_len, head)?)
        } else {
            return Ok(None);
        };
        Ok(Some(Self {
            sections: sections.clone(),
            direction: Direction::of_automaton(automaton.is_reversed()),
            max_classes: automaton.state_count(),
            kind,
            text_len,
            opened: OnceLock::new(),
        }))
    }

    /// The `graph` of a contig that must have a stored reference.
    ///
    /// # Errors
    /// If it has no graph, or a GFA graph.
    #[doc(hidden)]
    pub fn require_reference(graph: Option<&Self>) -> Result<&Self, Damage> {
        let is_reference = |graph: &&Self| matches!(graph.kind, GraphKind::Reference(_));
        graph.filter(is_reference).ok_or(Damage::new(REFERENCE_HEAD, "is missing"))
    }

    /// The same graph, for a contig whose minimum DFA has at most so many classes. That of a joined contig can have
    /// more than the automaton of the union has states.
    #[must_use]
    pub fn with_max_classes(self, max_classes: u64) -> Self {
        Self { max_classes, ..self }
    }

    pub(crate) fn sections(&self) -> &Attachments {
        &self.sections
    }

    /// What the graph was made from.
    pub fn kind(&self) -> GraphKind {
        self.kind
    }

    /// The graph. Only the first call does any work.
    ///
    /// # Errors
    /// If one of its sections is damaged.
    #[inline]
    pub fn open(&self) -> Result<&Graph, Damage> {
        let opened = self.opened.get_or_init(|| self.read().map(Box::new));
        opened.as_deref().map_err(|&damage| damage)
    }

    fn read(&self) -> Result<Graph, Damage> {
        let Self { ref sections, direction, max_classes, text_len, .. } = *self;
        let text = Text::read(sections, text_len)?;
        let layout = match self.kind {
            GraphKind::Reference(extent) => {
                Layout::of_edits(Edits::read(sections, extent, text_len)?)
            }
            GraphKind::Segments => Layout::of_nodes(Nodes::read(sections, text_len)?),
        };
        let sample_map = SampleMap::read(sections, text_len, max_classes)?;
        Ok(Graph { direction, text, layout, sample_map, exits: Default::default() })
    }
}

impl Graph {
    /// The direction in which the graph's automaton reads.
    #[inline]
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// What the text's positions stand for.
    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The positions that a state with this sample value may just have read.
    #[inline]
    pub fn positions_of(&self, value: SampleValue) -> impl Iterator<Item = TextPosition> {
        let positions = self.sample_map.positions_of(value);
        positions.map(|position| position.in_text(self.direction, &self.text))
    }

    /// Describes an alignment against the linear reference, or against the segments that it passes.
    /// `bases` are the read's on `strand`, which `trace` was made of.
    pub fn project(&self, trace: &Trace, bases: &[Base], strand: Strand) -> Projection {
        self.layout.project(&self.text, trace, bases, strand)
    }

    /// As [`Graph::project`], for an alignment that may be clipped. Bases at its ends that lie within an
    /// inserted allele have no place on the reference, and so are clipped too.
    #[doc(hidden)]
    pub fn project_local(
        &self,
        local: &LocalAlignment,
        bases: &[Base],
        strand: Strand,
    ) -> Projection {
        let (start, end) = (local.aligned.start as usize, local.aligned.end as usize);
        let mut projection = self.project(&local.trace, &bases[start..end], strand);
        projection.clipped = [local.aligned.start, local.read_len - local.aligned.end];
        if self.layout.direction_of_record(strand) == Direction::Backward {
            projection.clipped.reverse();
        }
        projection.clip_outer_insertions();
        projection
    }

    /// Starts loading what a walk from `position` reads first, in either direction.
    #[inline]
    pub fn prefetch(&self, position: TextPosition) {
        self.text.prefetch(position);
        for view in [self.view(Direction::Forward), self.view(Direction::Backward)] {
            view.exits().prefetch(view.directed(position));
        }
    }

    /// Starts loading the variants near `position`. Their addresses are in what [`Graph::prefetch`]
    /// loads, so this call should come a while after that one.
    #[inline]
    pub fn prefetch_variants(&self, position: TextPosition) {
        self.text.prefetch_snps(position);
        for view in [self.view(Direction::Forward), self.view(Direction::Backward)] {
            view.exits().prefetch_jumps(view.directed(position));
        }
    }

    #[inline]
    pub(crate) fn view(&self, direction: Direction) -> View<'_> {
        let exits = self.exits[direction as usize].get_or_init(|| self.layout.exits(direction));
        View::new(&self.text, exits, direction)
    }
}

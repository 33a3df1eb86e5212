//! An alignment of a read with a walk of the graph.

use std::ops::Range;

use crate::position::TextPosition;

/// Columns of an alignment that follow each other and are of one kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Columns {
    /// Each of these positions has a base of the read, whether or not they match.
    Paired(Range<TextPosition>),
    /// This many bases of the read have no position.
    Inserted(u32),
    /// These positions have no base of the read.
    Deleted(Range<TextPosition>),
}

/// An alignment of a read, or of the part of it that is not clipped, with a walk of a [`Graph`](crate::Graph), column by column.
#[derive(Clone, Debug)]
pub struct Trace {
    /// In the text's forward direction.
    pub(crate) columns: Vec<Columns>,
    pub(crate) first: TextPosition,
    pub(crate) last: TextPosition,
    pub(crate) distance: u32,
    pub(crate) gaps: u32,
}

impl Trace {
    /// The first position that has a base of the read, in the text's forward direction.
    pub fn first(&self) -> TextPosition {
        self.first
    }

    /// The last such position.
    pub fn last(&self) -> TextPosition {
        self.last
    }

    /// The substituted, inserted and deleted bases. Variants are no differences.
    pub fn distance(&self) -> u32 {
        self.distance
    }

    /// The runs of inserted or deleted bases. An [`Extender`](crate::Extender) also counts the variants of a
    /// reference that change its length.
    pub fn gaps(&self) -> u32 {
        self.gaps
    }
}

impl Columns {
    /// Lengthens these columns by the `later` ones if those continue them, and tells whether they do.
    pub(crate) fn absorb(&mut self, later: &Self) -> bool {
        match (self, later) {
            (Self::Inserted(len), Self::Inserted(more)) => *len += more,
            (Self::Paired(earlier), Self::Paired(later))
            | (Self::Deleted(earlier), Self::Deleted(later))
                if earlier.end == later.start =>
            {
                earlier.end = later.end;
            }
            _ => return false,
        }
        true
    }

    /// The positions of the text that the columns pass.
    pub(crate) fn positions(&self) -> Option<Range<TextPosition>> {
        match self {
            Self::Paired(positions) | Self::Deleted(positions) => Some(positions.clone()),
            Self::Inserted(_) => None,
        }
    }
}

//! A directed edge, between the sides of a GFA graph or between the nodes of its walks.

use wdfa_graph::Side;

/// A directed edge. Its ends are both [`Side`]s, or both numbers of nodes.
///
/// Links sort by `from`, and then by `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Link<End> {
    /// The end that the link leaves, after its last base.
    pub(super) from: End,
    /// The end that the link enters, before its first base.
    pub(super) to: End,
}

impl<End: Copy + Ord> Link<End> {
    /// The ends that the `sorted` links lead to from `from`, in increasing order.
    pub(super) fn targets(sorted: &[Self], from: End) -> impl Iterator<Item = End> {
        let later = &sorted[sorted.partition_point(|link| link.from < from)..];
        later.iter().take_while(move |link| link.from == from).map(|link| link.to)
    }
}

impl Link<Side> {
    /// The same link as the other strand takes it: `a+` to `b-` becomes `b+` to `a-`.
    pub(super) fn on_other_strand(self) -> Self {
        Self { from: self.to.flipped(), to: self.from.flipped() }
    }
}

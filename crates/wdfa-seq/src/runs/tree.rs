//! Taking a sorted batch down the B+-tree. The recursion is as deep as the tree, O(log n).

use super::leaf::Leaf;
use super::merge::Merger;
use super::word::Tally;
use super::{Insertion, RunObserver, Shape, Word};
use crate::prefetch;

#[derive(Debug)]
pub(super) enum Node<V: Word, M: Word> {
    Leaf(Box<Leaf<V, M>>),
    Branch(Vec<Child<V, M>>),
}

#[derive(Debug)]
pub(super) struct Child<V: Word, M: Word> {
    pub(super) tally: Tally<M>,
    pub(super) node: Node<V, M>,
}

/// Siblings that split off, each list after the index of the child that it follows.
type Overflow<V, M> = Vec<(usize, Vec<Child<V, M>>)>;

fn total<V: Word, M: Word>(mut tally: Tally<M>, children: &[Child<V, M>]) -> Tally<M> {
    children.iter().for_each(|child| tally.add(&child.tally));
    tally
}

/// Shares `children` evenly between as few parents as can hold them.
fn group<V: Word, M: Word>(children: Vec<Child<V, M>>, shape: Shape) -> Vec<Child<V, M>> {
    let (len, parents) = (children.len(), children.len().div_ceil(shape.fanout));
    let mut children = children.into_iter();
    let size = |parent: usize| (parent + 1) * len / parents - parent * len / parents;
    (0..parents).map(|parent| Child::over(children.by_ref().take(size(parent)).collect())).collect()
}

pub(super) fn root_over<V: Word, M: Word>(
    mut level: Vec<Child<V, M>>,
    shape: Shape,
) -> Child<V, M> {
    while level.len() > shape.fanout {
        level = group(level, shape);
    }
    Child::over(level)
}

/// How many insertions lie before `end`, in time logarithmic in the answer.
#[inline(always)]
fn count_before<V: Word>(batch: &[Insertion<V>], end: u64) -> usize {
    let mut bound = 1;
    while bound < batch.len() && batch[bound].position < end {
        bound *= 4;
    }
    batch[..bound.min(batch.len())].partition_point(|insertion| insertion.position < end)
}

impl<V: Word, M: Word> Child<V, M> {
    pub(super) fn over(children: Vec<Self>) -> Self {
        Self { tally: total(Tally::default(), &children), node: Node::Branch(children) }
    }

    /// Inserts a batch that lies within this child, and returns the siblings that split off.
    pub(super) fn insert(
        &mut self,
        base: &Tally<M>,
        batch: &[Insertion<V>],
        shape: Shape,
        merger: &mut Merger<V, M>,
        observer: &mut impl RunObserver<V, M>,
    ) -> Vec<Self> {
        let children = match &mut self.node {
            Node::Leaf(leaf) => {
                return merger.merge(leaf, &mut self.tally, base, batch, shape, observer);
            }
            Node::Branch(children) => children,
        };
        let overflow = insert_among(children, *base, batch, shape, merger, observer);
        for (index, siblings) in overflow.into_iter().rev() {
            children.splice(index + 1..index + 1, siblings);
        }
        if children.len() <= shape.fanout {
            self.tally = total(Tally::default(), children);
            return Vec::new();
        }
        let mut parents = group(std::mem::take(children), shape);
        *self = parents.remove(0);
        parents
    }

    /// Starts loading what `insert` will read first.
    #[inline(always)]
    fn anticipate(&self, offset: usize) {
        match &self.node {
            Node::Branch(children) => (0..children.len()).for_each(|at| prefetch(children, at)),
            Node::Leaf(leaf) => {
                let len = self.tally.len as usize;
                prefetch(std::slice::from_ref(&**leaf), 0);
                (0..len).step_by(64 / size_of::<M>()).for_each(|at| prefetch(&leaf.marks, at));
                (offset..len)
                    .step_by(64 / size_of::<V>())
                    .for_each(|at| prefetch(&leaf.values, at));
            }
        }
    }
}

fn insert_among<V: Word, M: Word>(
    children: &mut [Child<V, M>],
    mut base: Tally<M>,
    mut batch: &[Insertion<V>],
    shape: Shape,
    merger: &mut Merger<V, M>,
    observer: &mut impl RunObserver<V, M>,
) -> Overflow<V, M> {
    if batch.len() > shape.task && children.len() > 1 {
        return insert_in_halves(children, base, batch, shape, merger, observer);
    }
    let mut overflow = Vec::new();
    let mut index = 0;
    let mut anticipated = false;
    while let Some(first) = batch.first() {
        while base.len + children[index].tally.len <= first.position {
            base.add(&children[index].tally);
            index += 1;
        }
        let before = children[index].tally;
        let end = base.len + before.len;
        let (own, later) = batch.split_at(count_before(batch, end));
        if !anticipated {
            children[index].anticipate((first.position - base.len) as usize);
            own.iter().take(4).for_each(|insertion| observer.anticipate(insertion.value));
        }
        // The next child with an insertion loads while this one is merged.
        if let Some(next) = later.first() {
            anticipated = true;
            let (mut ahead, mut ahead_start) = (index + 1, end);
            while ahead_start + children[ahead].tally.len <= next.position {
                ahead_start += children[ahead].tally.len;
                ahead += 1;
            }
            children[ahead].anticipate((next.position - ahead_start) as usize);
            later.iter().take(4).for_each(|insertion| observer.anticipate(insertion.value));
        }
        let siblings = children[index].insert(&base, own, shape, merger, observer);
        if !siblings.is_empty() {
            overflow.push((index, siblings));
        }
        base.add(&before);
        (index, batch) = (index + 1, later);
    }
    overflow
}

fn insert_in_halves<V: Word, M: Word>(
    children: &mut [Child<V, M>],
    base: Tally<M>,
    batch: &[Insertion<V>],
    shape: Shape,
    merger: &mut Merger<V, M>,
    observer: &mut impl RunObserver<V, M>,
) -> Overflow<V, M> {
    let middle = children.len() / 2;
    let (left, right) = children.split_at_mut(middle);
    let right_base = total(base, left);
    let (early, late) = batch.split_at(count_before(batch, right_base.len));
    let (mut overflow, right_overflow) = if early.len().min(late.len()) <= shape.task / 8 {
        (
            insert_among(left, base, early, shape, merger, observer),
            insert_among(right, right_base, late, shape, merger, observer),
        )
    } else {
        let (mut late_merger, mut late_observer) = (Merger::default(), observer.fork());
        let overflows = rayon::join(
            || insert_among(left, base, early, shape, merger, observer),
            || insert_among(right, right_base, late, shape, &mut late_merger, &mut late_observer),
        );
        merger.new_leaves += late_merger.new_leaves;
        observer.join(late_observer);
        overflows
    };
    overflow.extend(right_overflow.into_iter().map(|(index, more)| (middle + index, more)));
    overflow
}

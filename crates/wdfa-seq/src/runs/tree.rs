//! Taking a sorted batch down the B+-tree. The recursion is as deep as the tree, O(log n).

use prefetch_index::prefetch_index;

use super::announcer::Announcer;
use super::counter::{Counter, Tally};
use super::leaf::Leaf;
use super::merge::Merger;
use super::{Insertion, RunObserver, Word};

#[derive(Debug)]
pub(super) enum Node<V: Word, C: Counter> {
    Leaf(Box<Leaf<V, C::Marks>>),
    Branch(Vec<Child<V, C>>),
}

#[derive(Debug)]
pub(super) struct Child<V: Word, C: Counter> {
    pub(super) tally: Tally<C>,
    pub(super) node: Node<V, C>,
}

/// The siblings that have split off from the child with an index.
struct Overflow<V: Word, C: Counter> {
    after: usize,
    siblings: Vec<Child<V, C>>,
}

fn total<V: Word, C: Counter>(mut tally: Tally<C>, children: &[Child<V, C>]) -> Tally<C> {
    children.iter().for_each(|child| tally.add(&child.tally));
    tally
}

/// Shares `children` evenly between as few parents as can hold them.
fn group<V: Word, C: Counter>(children: Vec<Child<V, C>>, fanout: usize) -> Vec<Child<V, C>> {
    let len = children.len();
    let parents = len.div_ceil(fanout);
    let mut children = children.into_iter();
    let size = |parent: usize| (parent + 1) * len / parents - parent * len / parents;
    (0..parents).map(|parent| Child::over(children.by_ref().take(size(parent)).collect())).collect()
}

pub(super) fn root_over<V: Word, C: Counter>(
    mut level: Vec<Child<V, C>>,
    fanout: usize,
) -> Child<V, C> {
    while level.len() > fanout {
        level = group(level, fanout);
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

impl<V: Word, C: Counter> Child<V, C> {
    pub(super) fn over(children: Vec<Self>) -> Self {
        Self { tally: total(Tally::ZERO, &children), node: Node::Branch(children) }
    }

    #[inline(always)]
    pub(super) fn of_leaf(leaf: Box<Leaf<V, C::Marks>>, counter: &C) -> Self {
        Self { tally: Tally::of(counter, leaf.marks()), node: Node::Leaf(leaf) }
    }

    /// Inserts a batch that lies within this child, and returns the siblings that split off.
    pub(super) fn insert(
        &mut self,
        base: &Tally<C>,
        batch: &[Insertion<V>],
        merger: &mut Merger<V, C>,
        announcer: &mut Announcer<'_, V>,
        observer: &mut impl RunObserver<V, C::Marks>,
    ) -> Vec<Self> {
        let children = match &mut self.node {
            Node::Leaf(leaf) => {
                return merger.merge(leaf, &mut self.tally, base, batch, announcer, observer);
            }
            Node::Branch(children) => children,
        };
        let gained_before = merger.gained;
        let overflows = insert_among(children, *base, batch, merger, announcer, observer);
        self.tally.add_gain(&gained_before, &merger.gained);
        if overflows.is_empty() {
            return Vec::new();
        }
        for Overflow { after, siblings } in overflows.into_iter().rev() {
            children.splice(after + 1..after + 1, siblings);
        }
        merger.repack_if_sparse(children, self.tally.len as usize);
        if children.len() <= merger.shape.fanout {
            return Vec::new();
        }
        let mut parents = group(std::mem::take(children), merger.shape.fanout);
        *self = parents.remove(0);
        parents
    }

    /// Starts loading what an insertion at `offset` will read first.
    #[inline(always)]
    fn anticipate(&self, offset: u64) {
        match &self.node {
            Node::Branch(children) => {
                (0..children.len()).for_each(|at| prefetch_index(children, at))
            }
            Node::Leaf(leaf) => {
                let len = self.tally.len as usize;
                prefetch_index(std::slice::from_ref(&**leaf), 0);
                (0..len)
                    .step_by(64 / size_of::<C::Marks>())
                    .for_each(|at| prefetch_index(leaf.marks.as_slice(), at));
                let moved = (offset as usize).saturating_sub(1)..len;
                moved
                    .step_by(64 / size_of::<V>())
                    .for_each(|at| prefetch_index(leaf.values.as_slice(), at));
            }
        }
    }

    /// The same one level down, once this level has been loaded.
    #[inline(always)]
    fn anticipate_below(&self, mut offset: u64) {
        let Node::Branch(children) = &self.node else { return };
        for child in children {
            if offset < child.tally.len {
                return child.anticipate(offset);
            }
            offset -= child.tally.len;
        }
    }
}

/// The part of a batch that goes into one child.
struct Share<'a, V: Word> {
    child: usize,
    /// The position of the child's first slot.
    start: u64,
    batch: &'a [Insertion<V>],
}

impl<V: Word> Share<'_, V> {
    /// Where in the child its first insertion goes.
    fn first_offset(&self) -> u64 {
        self.batch[0].position - self.start
    }
}

/// Cuts a batch into its shares, from left to right.
struct Shares<'a, V: Word> {
    rest: &'a [Insertion<V>],
    /// Where the search for the next share starts, and the position of that child's first slot.
    child: usize,
    start: u64,
}

impl<'a, V: Word> Shares<'a, V> {
    /// Takes the next share off, and starts loading its child.
    #[inline(always)]
    fn take<C: Counter>(&mut self, children: &[Child<V, C>]) -> Option<Share<'a, V>> {
        let first_position = self.rest.first()?.position;
        while self.start + children[self.child].tally.len <= first_position {
            self.start += children[self.child].tally.len;
            self.child += 1;
        }
        let end = self.start + children[self.child].tally.len;
        let batch = self.rest.split_off(..count_before(self.rest, end))?;
        let share = Share { child: self.child, start: self.start, batch };
        children[share.child].anticipate(share.first_offset());
        self.child += 1;
        self.start = end;
        Some(share)
    }
}

fn insert_among<V: Word, C: Counter>(
    children: &mut [Child<V, C>],
    mut base: Tally<C>,
    batch: &[Insertion<V>],
    merger: &mut Merger<V, C>,
    announcer: &mut Announcer<'_, V>,
    observer: &mut impl RunObserver<V, C::Marks>,
) -> Vec<Overflow<V, C>> {
    if batch.len() > merger.shape.task && children.len() > 1 {
        return insert_in_halves(children, base, batch, merger, announcer, observer);
    }
    if let [only] = batch {
        // There is no later child to load ahead, so one pass over the children is enough.
        let mut index = 0;
        while base.len + children[index].tally.len <= only.position() {
            base.add(&children[index].tally);
            index += 1;
        }
        let siblings = children[index].insert(&base, batch, merger, announcer, observer);
        let overflow = (!siblings.is_empty()).then_some(Overflow { after: index, siblings });
        return overflow.into_iter().collect();
    }
    let mut overflows = Vec::new();
    // The children that are counted in `base`.
    let mut passed = 0;
    let mut shares = Shares { rest: batch, child: 0, start: base.len };
    // While one child is merged, the next loads its first leaf or node, and the one after itself.
    let mut current = shares.take(children);
    let mut next = shares.take(children);
    while let Some(share) = current {
        if let Some(next) = &next {
            children[next.child].anticipate_below(next.first_offset());
        }
        let after_next = shares.take(children);
        current = std::mem::replace(&mut next, after_next);

        children[passed..share.child].iter().for_each(|child| base.add(&child.tally));
        // Ranks are those from before the batch, so the child is counted as it is now.
        let own_base = base;
        base.add(&children[share.child].tally);
        passed = share.child + 1;
        let siblings =
            children[share.child].insert(&own_base, share.batch, merger, announcer, observer);
        if !siblings.is_empty() {
            overflows.push(Overflow { after: share.child, siblings });
        }
    }
    overflows
}

fn insert_in_halves<V: Word, C: Counter>(
    children: &mut [Child<V, C>],
    base: Tally<C>,
    batch: &[Insertion<V>],
    merger: &mut Merger<V, C>,
    announcer: &mut Announcer<'_, V>,
    observer: &mut impl RunObserver<V, C::Marks>,
) -> Vec<Overflow<V, C>> {
    let middle = children.len() / 2;
    let (left, right) = children.split_at_mut(middle);
    let right_base = total(base, left);
    let (early, late) = batch.split_at(count_before(batch, right_base.len));
    let is_lopsided = early.len().min(late.len()) <= merger.shape.task / 8;
    let (mut overflows, right_overflows) = if is_lopsided {
        let left_overflows = insert_among(left, base, early, merger, announcer, observer);
        (left_overflows, insert_among(right, right_base, late, merger, announcer, observer))
    } else {
        let mut late_merger = merger.fork();
        let mut late_observer = observer.fork();
        let early_announcer = &mut Announcer::new(early, observer);
        let both = rayon::join(
            || insert_among(left, base, early, merger, early_announcer, observer),
            || {
                let announcer = &mut Announcer::new(late, &late_observer);
                insert_among(
                    right,
                    right_base,
                    late,
                    &mut late_merger,
                    announcer,
                    &mut late_observer,
                )
            },
        );
        announcer.skip(batch.len());
        merger.join(&late_merger);
        observer.join(late_observer);
        both
    };
    for Overflow { after, siblings } in right_overflows {
        overflows.push(Overflow { after: middle + after, siblings });
    }
    overflows
}

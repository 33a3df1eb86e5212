//! The best way to go on with a query along the graph, under affine gaps and with clipping.
//!
//! This is the wavefront method of Marco-Sola and others, in terms of [losses](crate::scores). A cell
//! slides on for as long as the bases match, and branches at a mismatch into a mismatch, an insertion
//! and a deletion. Cheaper cells go first, and a diagonal keeps only its furthest cell of each kind.
//! Any cell may end the alignment by clipping the rest, so the search is over once the cells cost more
//! than the best such end.
//!
//! That alone is exact, but quadratic in an end that does not align. So a cell that has fallen far
//! behind the best end is dropped, as with BLAST's X-drop.

use hashbrown::HashMap;

use super::cursor::{Cursor, Diagonal, MAX_GAP_STEP};
use super::history::{History, Path, StepKind, StepNumber};
use super::query::Query;
use crate::position::{DirectedPosition, ReadOffset};
use crate::scores::{
    DELETED_BASE_LOSS, GAP_LOSS, INSERTED_BASE_LOSS, loss_of_clipping, loss_of_mismatch,
};
use crate::stored::exits::Successors;
use crate::stored::view::View;

/// No move loses this much, so the queue needs no more buckets.
const BUCKETS: usize = u64::BITS as usize;
const _: () = assert!(GAP_LOSS + MAX_GAP_STEP * INSERTED_BASE_LOSS < u64::BITS);
/// A table that has outgrown this is dropped, since clearing it would slow every later search.
const MAX_KEPT_DIAGONALS: usize = 1 << 12;
/// With so many steps, the search keeps its best end and starts again there. That bounds the memory.
const MAX_STEPS: usize = 1 << 21;
/// A cell that has just matched so many bases is not there by chance, and branches however far behind
/// it is. This finds the alignment beyond a long gap.
const CONVINCING_MATCHES: u32 = 10;

/// How far a cell may fall behind the best end. The more an alignment has scored, the more it is
/// worth crossing a bad patch.
struct DropLimit {
    least: u32,
    /// The limit grows by one for each this much of the score.
    score_per_step: u32,
    most: u32,
}

/// For a cell that would branch. The work is quadratic in this.
const BRANCH_DROP: DropLimit = DropLimit { least: 20, score_per_step: 16, most: 60 };
/// For a gap that would get longer. The work is linear in this.
const GAP_DROP: DropLimit = DropLimit { least: 100, score_per_step: 4, most: 2000 };

/// One way to go on from a pair.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) view: View<'a>,
    pub(super) query: &'a Query,
    /// The position of the pair.
    pub(super) position: DirectedPosition,
    /// The bases of the query up to and with that of the pair.
    pub(super) offset: ReadOffset,
    pub(super) max_loss: u32,
    /// What the alignment has scored before the pair.
    pub(super) score: u32,
    pub(super) care: Care,
}

/// How much a search does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Care {
    /// A gap ends only where the next bases match well. That leaves few cells, but misses a gap that is
    /// just before another, or before several mismatches.
    Quick,
    /// Every gap is tried.
    Exact,
    /// Equal alignments are told apart too: the fewest gaps and jumps win, and then the gaps that come last.
    BreakingTies,
}

/// The part of an alignment that follows a pair, up to its last pair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    /// With that of clipping the rest of the query.
    pub(super) loss: u32,
    pub(super) last: DirectedPosition,
    pub(super) end: ReadOffset,
    pub(super) differences: u32,
    pub(super) gaps: u32,
    pub(super) jumps: u32,
}

/// What has led to a cell. Equal cells are tried in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Deletion,
    Insertion,
    Mismatch,
    /// The start, or a step from the end of a stretch into another.
    Entry,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    cursor: Cursor,
    /// The move that has brought the cursor here. The history does not have it yet.
    last_move: Move,
    /// The columns of that move.
    move_len: u8,
    previous: StepNumber,
    gaps: u32,
    jumps: u32,
}

/// The first offsets that no cell has reached on a diagonal.
#[derive(Clone, Copy, Debug, Default)]
struct Unreached {
    by_any: ReadOffset,
    by_insertion: ReadOffset,
    by_deletion: ReadOffset,
}

/// A place where the alignment may end.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    /// With that of clipping the rest.
    loss: u32,
    last: DirectedPosition,
    offset: ReadOffset,
    step: StepNumber,
    gaps: u32,
    jumps: u32,
}

/// The buffers of the search, for one thread.
#[derive(Debug, Default)]
pub(super) struct Wavefront {
    /// The waiting cells, by their loss modulo the number of buckets.
    buckets: Vec<Vec<Cell>>,
    /// A bit for each bucket that has cells.
    filled: u64,
    unreached: HashMap<Diagonal, Unreached>,
    history: History,
    successors: Successors,
    best: End,
    /// The loss of clipping all that the task has left.
    loss_of_nothing: u32,
}

impl DropLimit {
    #[inline(always)]
    fn after(&self, score: u32) -> u32 {
        (self.least + score / self.score_per_step).min(self.most)
    }
}

impl End {
    /// The order of ends, the best first. Of two that lose as much, the one that clips less wins.
    #[inline(always)]
    fn rank(&self) -> impl Ord {
        (self.loss, std::cmp::Reverse(self.offset), self.gaps, self.jumps)
    }
}

/// Notes that `offset` has been reached, and tells whether it is the furthest so far.
#[inline(always)]
fn advance(unreached: &mut ReadOffset, offset: ReadOffset) -> bool {
    let is_furthest = offset >= *unreached;
    *unreached = (*unreached).max(offset + 1);
    is_furthest
}

impl Wavefront {
    /// The best tail, if one is within the task's loss. Its columns are added to `path`.
    pub(super) fn best_tail(&mut self, mut task: Task<'_>, path: &mut Path) -> Option<Tail> {
        let (last, end) = (task.position, task.offset);
        let mut tail = Tail { loss: 0, last, end, differences: 0, gaps: 0, jumps: 0 };
        loop {
            let is_complete = self.search(&task);
            let best = self.best;
            let goes_on = !is_complete && best.offset > task.offset;
            let rest = if goes_on { task.query.end() - best.offset } else { 0 };
            let loss = best.loss - loss_of_clipping(rest);
            task.max_loss = task.max_loss.checked_sub(loss)?;
            tail = Tail {
                loss: tail.loss + loss,
                last: best.last,
                end: best.offset,
                differences: tail.differences + self.history.trace(best.step, &task.view, path),
                gaps: tail.gaps + best.gaps,
                jumps: tail.jumps + best.jumps,
            };
            if !goes_on {
                return Some(tail);
            }
            task.score = self.score(&task);
            (task.position, task.offset) = (best.last, best.offset);
        }
    }

    /// Finds the best end, and tells whether there was room to finish.
    fn search(&mut self, task: &Task<'_>) -> bool {
        self.start(task);
        let mut loss = 0;
        while self.filled != 0 {
            loss += self.filled.rotate_right(loss).trailing_zeros();
            if loss > self.best.loss {
                break;
            }
            if self.history.len() > MAX_STEPS {
                return false;
            }
            let bucket = loss as usize % BUCKETS;
            if task.care == Care::BreakingTies {
                self.buckets[bucket].sort_by_key(|cell| (cell.gaps, cell.jumps, cell.last_move));
            }
            // A jump costs nothing, so the bucket can grow meanwhile.
            let mut visited = 0;
            while let Some(&cell) = self.buckets[bucket].get(visited) {
                self.visit(task, cell, loss);
                visited += 1;
            }
            self.buckets[bucket].clear();
            self.filled &= !(1 << bucket);
        }
        true
    }

    fn start(&mut self, task: &Task<'_>) {
        self.buckets.resize_with(BUCKETS, Vec::new);
        while self.filled != 0 {
            self.buckets[self.filled.trailing_zeros() as usize].clear();
            self.filled &= self.filled - 1;
        }
        if self.unreached.capacity() > MAX_KEPT_DIAGONALS {
            self.unreached = HashMap::new();
        }
        self.unreached.clear();
        self.history.clear();
        let Task { position: last, offset, .. } = *task;
        let step = StepNumber::NONE;
        self.loss_of_nothing = loss_of_clipping(task.query.end() - offset);
        self.best = End { loss: self.loss_of_nothing, last, offset, step, gaps: 0, jumps: 0 };
        if offset < task.query.end() {
            let cursor = Cursor::after(&task.view, last, offset);
            let cell = Cell {
                cursor,
                last_move: Move::Entry,
                move_len: 1,
                previous: step,
                gaps: 0,
                jumps: 0,
            };
            self.add(task, cell, 0);
        }
    }

    /// The most that a cell may have lost, and still lead to the best end.
    #[inline(always)]
    fn max_loss(&self, task: &Task<'_>) -> u32 {
        self.best.loss.min(task.max_loss)
    }

    /// Queues a cell, unless it has lost too much already.
    #[inline(always)]
    fn add(&mut self, task: &Task<'_>, cell: Cell, loss: u32) {
        if loss <= self.max_loss(task) {
            let bucket = loss as usize % BUCKETS;
            self.buckets[bucket].push(cell);
            self.filled |= 1 << bucket;
        }
    }

    /// What the alignment scores up to the best end.
    #[inline(always)]
    fn score(&self, task: &Task<'_>) -> u32 {
        task.score + (self.loss_of_nothing - self.best.loss)
    }

    #[inline(always)]
    fn is_within(&self, limit: &DropLimit, task: &Task<'_>, cell: &Cell, loss: u32) -> bool {
        let loss_if_clipped = loss + loss_of_clipping(task.query.end() - cell.cursor.offset);
        loss_if_clipped <= self.best.loss + limit.after(self.score(task))
    }

    /// Takes a cell as far as it goes for nothing, and queues what can follow.
    #[inline(always)]
    fn visit(&mut self, task: &Task<'_>, mut cell: Cell, loss: u32) {
        let arrival = cell.cursor;
        let unreached = self.unreached.entry(arrival.diagonal()).or_default();
        let is_furthest_gap = match cell.last_move {
            Move::Insertion => advance(&mut unreached.by_insertion, arrival.offset),
            Move::Deletion => advance(&mut unreached.by_deletion, arrival.offset),
            Move::Mismatch | Move::Entry => false,
        };
        let is_furthest = arrival.offset >= unreached.by_any;
        if !is_furthest && !is_furthest_gap {
            return;
        }
        let mut slid = arrival;
        if is_furthest {
            slid.slide(&task.view, task.query);
            unreached.by_any = slid.offset + 1;
        }

        let step_kind = match cell.last_move {
            Move::Deletion => Some(StepKind::Deletion),
            Move::Insertion => Some(StepKind::Insertion),
            Move::Mismatch => Some(StepKind::Mismatch),
            Move::Entry => None,
        };
        if let Some(kind) = step_kind {
            cell.previous = self.history.add(cell.previous, kind, arrival, cell.move_len.into());
        }
        if is_furthest_gap && self.is_within(&GAP_DROP, task, &cell, loss) {
            self.lengthen_gap(task, cell, loss);
        }
        if is_furthest {
            self.go_on(task, Cell { cursor: slid, ..cell }, slid.offset - arrival.offset, loss);
        }
    }

    #[inline(always)]
    fn lengthen_gap(&mut self, task: &Task<'_>, cell: Cell, loss: u32) {
        if cell.last_move == Move::Insertion {
            self.insert(task, cell, loss);
        } else if cell.cursor.is_at_exit() {
            self.each_exit(task, cell, |this, entered| this.delete(task, entered, loss));
        } else {
            self.delete(task, cell, loss);
        }
    }

    /// Whether a gap may end only where the next bases match well. A cell that is too far behind to branch
    /// has no use for any other end.
    #[inline(always)]
    fn skips_gap_ends(&self, task: &Task<'_>, cell: &Cell, loss: u32) -> bool {
        task.care == Care::Quick || !self.is_within(&BRANCH_DROP, task, cell, loss)
    }

    /// Queues the insertion of the next bases, unless those are the query's last. The cell must not be
    /// at an exit.
    #[inline(always)]
    fn insert(&mut self, task: &Task<'_>, cell: Cell, loss: u32) {
        if loss + INSERTED_BASE_LOSS > self.max_loss(task) {
            return;
        }
        let is_quick = self.skips_gap_ends(task, &cell, loss);
        let len =
            if is_quick { cell.cursor.promising_insertion(&task.view, task.query) } else { 1 };
        let cursor = cell.cursor.past(0, len);
        if cursor.offset < task.query.end() {
            let inserted = Cell { cursor, last_move: Move::Insertion, move_len: len as u8, ..cell };
            self.add(task, inserted, loss + len * INSERTED_BASE_LOSS);
        }
    }

    /// Queues the deletion of the next positions. The cell must not be at an exit.
    #[inline(always)]
    fn delete(&mut self, task: &Task<'_>, cell: Cell, loss: u32) {
        if loss + DELETED_BASE_LOSS > self.max_loss(task) {
            return;
        }
        let is_quick = self.skips_gap_ends(task, &cell, loss);
        let len = if is_quick { cell.cursor.promising_deletion(&task.view, task.query) } else { 1 };
        let cursor = cell.cursor.past(len, 0);
        let deleted = Cell { cursor, last_move: Move::Deletion, move_len: len as u8, ..cell };
        self.add(task, deleted, loss + len * DELETED_BASE_LOSS);
    }

    /// Goes on from a cell that has slid over `matches` bases.
    #[inline(always)]
    fn go_on(&mut self, task: &Task<'_>, mut cell: Cell, matches: u32, loss: u32) {
        let Cursor { next, offset, .. } = cell.cursor;
        let rest = task.query.end() - offset;
        if matches > 0 {
            cell.previous =
                self.history.add(cell.previous, StepKind::Matches, cell.cursor, matches);
        }
        if matches > 0 || rest == 0 {
            let Cell { previous: step, gaps, jumps, .. } = cell;
            let loss = loss + loss_of_clipping(rest);
            let end = End { loss, last: next - 1, offset, step, gaps, jumps };
            if end.rank() < self.best.rank() {
                self.best = end;
            }
        }
        if rest == 0 {
            return;
        }
        if cell.cursor.is_at_exit() {
            self.each_exit(task, cell, |this, entered| this.add(task, entered, loss));
        } else {
            self.branch(task, cell, matches, loss);
        }
    }

    /// Queues the ways on from a cell that has slid over `matches` bases, and has come to a mismatch.
    #[inline(always)]
    fn branch(&mut self, task: &Task<'_>, cell: Cell, matches: u32, loss: u32) {
        let base = task.query.base(cell.cursor.offset);
        let mismatch =
            Cell { cursor: cell.cursor.past(1, 1), last_move: Move::Mismatch, move_len: 1, ..cell };
        let may_branch =
            matches >= CONVINCING_MATCHES || self.is_within(&BRANCH_DROP, task, &cell, loss);
        // A cell that is far behind goes straight on if the mismatch says nothing against it.
        if may_branch || !base.is_known() || mismatch.cursor.is_promising(&task.view, task.query) {
            self.add(task, mismatch, loss + loss_of_mismatch(base));
        }
        if may_branch {
            let with_gap = Cell { gaps: cell.gaps + 1, ..cell };
            self.delete(task, with_gap, loss + GAP_LOSS);
            self.insert(task, with_gap, loss + GAP_LOSS);
        }
    }

    /// Reports a cell for each way on from the end of a stretch, those with the fewest jumps first.
    fn each_exit(&mut self, task: &Task<'_>, cell: Cell, mut report: impl FnMut(&mut Self, Cell)) {
        let mut successors = std::mem::take(&mut self.successors);
        for &next in task.view.positions_after(cell.cursor.next - 1, &mut successors) {
            let cursor = Cursor::before(&task.view, next, cell.cursor.offset);
            let jumps = cell.jumps + u32::from(next != cell.cursor.next);
            report(self, Cell { cursor, last_move: Move::Entry, jumps, ..cell });
        }
        self.successors = successors;
    }
}

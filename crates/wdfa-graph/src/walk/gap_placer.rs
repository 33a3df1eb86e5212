//! Choosing among the alignments at one distance: the fewest gaps, and those furthest left.
//!
//! This is Gotoh's dynamic program on the graph, a row for each base of the read. It would be
//! quadratic, but a walk from the read's other end has shown what each rest of the read must cost at
//! least, and a cell that cannot afford its rest is dropped. That leaves one cell in most rows. In a
//! tandem repeat, where a gap could stand anywhere, it leaves a few for each base of the gap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};

use super::gap_cells::{Cell, Column, Cost, Kind, OpenGap, Task};
use crate::position::{DirectedPosition, ReadOffset};
use crate::stored::exits::Successors;
use crate::strand::Direction;
use crate::trace::{Columns, Trace};

/// The last columns of an alignment: one gap column, or pairs on consecutive positions.
#[derive(Clone, Copy, Debug)]
struct Run {
    last: Column,
    len: u32,
    /// The run before, by its index in the history. The first pair has none.
    previous: Option<usize>,
}

/// A cell of the present row, with the way back to its start.
#[derive(Clone, Copy, Debug)]
struct Entry {
    cell: Cell,
    run: Run,
}

/// A cell that competes for a place in a row.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    cell: Cell,
    /// The last run of the cell that it continues.
    parent: Option<Run>,
}

/// The order of candidates for one column. Ties go by the column before, and never by the order in
/// which the cells were made.
type Rank = (Cost, Column, Option<Column>);

/// The buffers of the dynamic program, for one thread.
#[derive(Debug, Default)]
pub(super) struct GapPlacer {
    row: Vec<Entry>,
    candidates: Vec<Candidate>,
    /// The finished runs. Only gaps and jumps add to these.
    history: Vec<Run>,
    successors: Successors,
    deletions: DeletionSearch,
}

/// The state of Dijkstra's search for the deletions within one row.
#[derive(Debug, Default)]
struct DeletionSearch {
    /// Candidates by their indexes, the cheapest on top.
    queue: BinaryHeap<Reverse<(Rank, usize)>>,
    /// The least distance of the row's cells at each position.
    least_distances: HashMap<DirectedPosition, u32>,
    settled: HashSet<(DirectedPosition, OpenGap)>,
}

impl Candidate {
    fn rank(&self) -> Rank {
        (self.cell.cost, self.cell.column, self.parent.map(|parent| parent.last))
    }

    #[inline(always)]
    fn into_entry(self, history: &mut Vec<Run>) -> Entry {
        let Self { cell, parent } = self;
        let last = cell.column;
        let continues = |parent: &Run| {
            let are_pairs = parent.last.kind == Kind::Pair && last.kind == Kind::Pair;
            are_pairs && parent.last.position + 1 == last.position
        };
        let run = match parent {
            None => Run { last, len: 1, previous: None },
            Some(parent) if continues(&parent) => Run { last, len: parent.len + 1, ..parent },
            Some(parent) => {
                history.push(parent);
                Run { last, len: 1, previous: Some(history.len() - 1) }
            }
        };
        Entry { cell, run }
    }
}

impl DeletionSearch {
    /// Whether a cell at the same position has fewer differences, and so can do all that this one can.
    fn is_beaten(&self, cell: &Cell) -> bool {
        let least = self.least_distances.get(&cell.column.position);
        least.is_some_and(|&least| least < cell.cost.distance)
    }

    fn note(&mut self, cell: &Cell) {
        self.least_distances.insert(cell.column.position, cell.cost.distance);
    }
}

impl GapPlacer {
    pub(super) fn best_trace(&mut self, task: &Task<'_>) -> Option<Trace> {
        self.row.clear();
        self.history.clear();
        let mut offset = ReadOffset::new(0);
        while offset < task.query.end() {
            if task.allowance.has_gaps() {
                self.add_deletions(task, offset);
            }
            self.read_base(task, offset);
            offset += 1;
            offset += self.slide(task, offset);
        }
        let may_end = |entry: &&Entry| {
            let position = task.view.in_text(entry.cell.column.position);
            task.required_end.is_none_or(|required| required == position)
        };
        let finished = self.row.iter().filter(may_end);
        let best = finished.min_by_key(|entry| (entry.cell.cost, entry.cell.column))?;
        Some(self.trace_back(task, best))
    }

    /// Adds to the row the best cells that delete some further positions.
    fn add_deletions(&mut self, task: &Task<'_>, offset: ReadOffset) {
        let affordable = task.affordable_at(offset);
        if self.row.iter().all(|entry| entry.cell.cost.distance >= affordable) {
            return;
        }
        let search = &mut self.deletions;
        search.least_distances.clear();
        search.settled.clear();
        self.row.iter().for_each(|entry| search.note(&entry.cell));

        let mut continued = 0;
        loop {
            for entry in
                self.row[continued..].iter().filter(|entry| entry.cell.cost.distance < affordable)
            {
                task.each_step(&entry.cell, offset, &mut self.successors, |next| {
                    let candidate =
                        Candidate { cell: next.deleted(offset), parent: Some(entry.run) };
                    if !search.is_beaten(&candidate.cell) {
                        search.queue.push(Reverse((candidate.rank(), self.candidates.len())));
                        self.candidates.push(candidate);
                    }
                });
            }
            continued = self.row.len();
            let Some(Reverse((_, cheapest))) = search.queue.pop() else { break };
            let candidate = self.candidates[cheapest];
            let Column { position, open_gap, .. } = candidate.cell.column;
            if !search.is_beaten(&candidate.cell) && search.settled.insert((position, open_gap)) {
                search.note(&candidate.cell);
                self.row.push(candidate.into_entry(&mut self.history));
            }
        }
        self.candidates.clear();
    }

    /// Replaces the row by the one that has also read the query's base at `offset`.
    fn read_base(&mut self, task: &Task<'_>, offset: ReadOffset) {
        let affordable = task.affordable_at(offset + 1);
        let has_gaps = task.allowance.has_gaps();
        let mut propose = |cell: Cell, parent: Option<Run>| {
            if cell.cost.distance <= affordable {
                self.candidates.push(Candidate { cell, parent });
            }
        };
        for Entry { cell, run } in self.row.drain(..) {
            if has_gaps {
                propose(cell.with_insertion(offset), Some(run));
            }
            task.each_step(&cell, offset, &mut self.successors, |next| {
                propose(task.paired(next, offset), Some(run));
            });
        }
        // An alignment can start here if all the earlier bases are an insertion.
        if offset.get() == 0 || (has_gaps && offset.get() <= affordable) {
            for &start in task.starts {
                propose(task.paired(task.start_at(start, offset), offset), None);
            }
        }
        self.drop_beaten_candidates();
        let entries =
            self.candidates.drain(..).map(|candidate| candidate.into_entry(&mut self.history));
        self.row.extend(entries);
    }

    /// Keeps at each position the least distance, and of that the best candidate for each open gap.
    #[inline]
    fn drop_beaten_candidates(&mut self) {
        let state = |Candidate { cell, .. }: &Candidate| {
            (cell.column.position, cell.cost.distance, cell.column.open_gap)
        };
        self.candidates.sort_unstable_by(|one, other| {
            state(one).cmp(&state(other)).then_with(|| one.rank().cmp(&other.rank()))
        });
        self.candidates.dedup_by(|Candidate { cell: later, .. }, Candidate { cell: kept, .. }| {
            let is_no_better = later.cost.distance > kept.cost.distance
                || later.column.open_gap == kept.column.open_gap;
            later.column.position == kept.column.position && is_no_better
        });
    }

    /// Takes at once the rows in which a single cell can do nothing but match, and returns their number.
    #[inline]
    fn slide(&mut self, task: &Task<'_>, offset: ReadOffset) -> u32 {
        let [Entry { cell, run }] = &mut self.row[..] else { return 0 };
        let next = cell.column.position + 1;
        let room = cell.plain_positions_ahead().min(task.bases_with_no_choice(cell, offset));
        let matches = task.query.shared_with_text(&task.view, next, offset, room);
        cell.column.position += matches;
        run.last = cell.column;
        run.len += matches;
        matches
    }

    fn trace_back(&self, task: &Task<'_>, entry: &Entry) -> Trace {
        let earlier = |run: &Run| run.previous.map(|index| self.history[index]);
        let mut columns: Vec<Columns> = Vec::new();
        let mut unread = task.query.end().get();
        let end = entry.run.last.position;
        let mut start = end;
        for Run { last, len, .. } in std::iter::successors(Some(entry.run), earlier) {
            start = last.position + 1 - len;
            let positions = task.view.range_in_text(start, last.position);
            columns.push(match last.kind {
                Kind::Pair => Columns::Paired(positions),
                Kind::Insertion => Columns::Inserted(len),
                Kind::Deletion => Columns::Deleted(positions),
            });
            unread -= if last.kind == Kind::Deletion { 0 } else { len };
        }
        // The bases before the first pair have no cells.
        columns.extend((unread > 0).then_some(Columns::Inserted(unread)));

        // The runs have come last first, which for a backward task is the text's order already.
        let (mut first, mut last) = (task.view.in_text(end), task.view.in_text(start));
        if task.view.direction() == Direction::Forward {
            columns.reverse();
            std::mem::swap(&mut first, &mut last);
        }
        columns.dedup_by(|later, earlier| earlier.absorb(later));
        let Cost { distance, gaps, .. } = entry.cell.cost;
        Trace { columns, first, last, distance, gaps }
    }
}

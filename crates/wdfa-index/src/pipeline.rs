//! Answering a stream of sequences on all threads, in the order of the input.

use rayon::prelude::*;
use wdfa_io::{Sequence, SequenceBatch};

use crate::index::Index;

/// A sequence counts as this many bases more than it has, for the work that each one takes.
const BASES_PER_SEQUENCE: usize = 32;
/// About 200 short reads: enough for their cache misses to overlap, and few enough to share well.
const DEFAULT_TASK_BASES: usize = 1 << 15;

/// Takes batches of reads or patterns through some work on all the threads of the current rayon pool,
/// and hands the results on in the order of the input.
///
/// A batch is cut into *tasks* by bases, so that a few long reads fill the threads as well as many
/// short ones. The tasks do not depend on the threads. The next batch is read meanwhile.
///
/// ```
/// # use wdfa_build::{Builder, Source};
/// use wdfa_index::{Error, Pipeline};
/// use wdfa_io::{Input, Sequence};
///
/// let index = Builder::new(Source::regex("GAT[CT]ACA")).build()?.into_index()?;
/// let mut patterns = index.read_patterns(Input::from_reader("example", &b"TCAC\nGGG\n"[..])?)?;
/// let mut counts = Vec::new();
/// Pipeline::new(&index).run(
///     || patterns.next_batch().map_err(Error::from),
///     |task: &[Sequence<'_>]| {
///         let letters: Vec<&[u8]> = task.iter().map(|pattern| pattern.letters).collect();
///         index.search().count_many(&letters)
///     },
///     |_task, more| Ok(counts.extend(more)),
/// )?;
/// assert_eq!(counts, [1, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Pipeline<'a> {
    index: &'a Index,
    strands: u64,
    task_bases: usize,
    tasks_per_thread: usize,
    /// A task has a multiple of this many sequences.
    sequences_per_unit: usize,
}

impl<'a> Pipeline<'a> {
    /// A pipeline for work that searches `index` for one strand of each sequence.
    pub fn new(index: &'a Index) -> Self {
        Self {
            index,
            strands: 1,
            task_bases: DEFAULT_TASK_BASES,
            tasks_per_thread: usize::MAX,
            sequences_per_unit: 1,
        }
    }

    /// Says that the work searches for both strands, so that the index [prepares](Index::prepare_for)
    /// for twice as many patterns.
    pub fn both_strands(self, both_strands: bool) -> Self {
        Self { strands: if both_strands { 2 } else { 1 }, ..self }
    }

    /// Says that the work does not use the screen, as that of sites and maximal matches does not. The index
    /// then builds none.
    pub fn without_screen(self) -> Self {
        Self { strands: 0, ..self }
    }

    /// Makes tasks of about this many bases. A longer sequence is a task by itself.
    pub fn task_bases(self, task_bases: usize) -> Self {
        Self { task_bases, ..self }
    }

    /// Hands the results on whenever each thread has had this many tasks, and not only after a whole
    /// batch. That bounds the memory where results can be large.
    pub fn tasks_per_thread(self, tasks_per_thread: usize) -> Self {
        Self { tasks_per_thread: tasks_per_thread.max(1), ..self }
    }

    /// Says that the batches have pairs, which no task may split.
    pub(crate) fn in_pairs(self) -> Self {
        Self { sequences_per_unit: 2, ..self }
    }

    /// Does `work` on all that `next_batch` gives, up to its first empty batch. `emit` gets each task
    /// with its result, in order and on the calling thread.
    ///
    /// # Errors
    /// The first error of the three, in the order of the input. All before it has been emitted.
    pub fn run<T: Send, E: Send>(
        &self,
        next_batch: impl FnMut() -> Result<SequenceBatch, E> + Send,
        work: impl Fn(&[Sequence<'_>]) -> Result<T, E> + Sync,
        emit: impl FnMut(&[Sequence<'_>], T) -> Result<(), E>,
    ) -> Result<(), E> {
        self.run_prepared(next_batch, |_| Ok(()), |(), task| work(task), emit)
    }

    /// As [`Pipeline::run`]. `prepare` sees each batch first, and its tasks get what that returns.
    pub(crate) fn run_prepared<P: Sync, T: Send, E: Send>(
        &self,
        mut next_batch: impl FnMut() -> Result<SequenceBatch, E> + Send,
        mut prepare: impl FnMut(&[Sequence<'_>]) -> Result<P, E>,
        work: impl Fn(&P, &[Sequence<'_>]) -> Result<T, E> + Sync,
        mut emit: impl FnMut(&[Sequence<'_>], T) -> Result<(), E>,
    ) -> Result<(), E> {
        let tasks_at_once = self.tasks_per_thread.saturating_mul(rayon::current_num_threads());
        let mut batch = next_batch()?;
        while !batch.is_empty() {
            let sequences: Vec<Sequence<'_>> = batch.iter().collect();
            let prepared = prepare(&sequences)?;
            self.index.prepare_for(self.strands * sequences.len() as u64);
            let mut following = None;
            for tasks in self.tasks_of(&sequences).chunks(tasks_at_once) {
                let work_on_all = || -> Vec<Result<T, E>> {
                    tasks.par_iter().with_max_len(1).map(|task| work(&prepared, task)).collect()
                };
                let read_ahead = || {
                    following.get_or_insert_with(&mut next_batch);
                };
                let (results, ()) = rayon::join(work_on_all, read_ahead);
                for (task, result) in tasks.iter().zip(results) {
                    emit(task, result?)?;
                }
            }
            batch = following.transpose()?.unwrap_or_default();
        }
        Ok(())
    }

    fn tasks_of<'b, 'c>(&self, mut sequences: &'b [Sequence<'c>]) -> Vec<&'b [Sequence<'c>]> {
        let mut tasks = Vec::new();
        while !sequences.is_empty() {
            let mut bases = 0;
            let fills_task = |sequence: &Sequence<'_>| {
                bases += sequence.letters.len() + BASES_PER_SEQUENCE;
                bases >= self.task_bases
            };
            let len =
                sequences.iter().position(fills_task).map_or(sequences.len(), |last| last + 1);
            let len = len.next_multiple_of(self.sequences_per_unit).min(sequences.len());
            let (task, rest) = sequences.split_at(len);
            tasks.push(task);
            sequences = rest;
        }
        tasks
    }
}

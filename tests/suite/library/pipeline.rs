//! The order and the size of a pipeline's tasks.

use wdfa_build::{Builder, Source};
use wdfa_index::Pipeline;
use wdfa_io::{Sequence, SequenceBatch};

/// Runs two batches of sequences of these lengths. Gives the lengths of each task that was emitted,
/// and the result. The work fails at a sequence of 13 bases.
fn run(lens: &[usize]) -> (Vec<Vec<usize>>, Result<(), usize>) {
    let index = Builder::new(Source::regex("A")).build().unwrap().into_index().unwrap();
    let mut batch = SequenceBatch::new();
    lens.iter().for_each(|&len| batch.push(b"", &vec![b'A'; len]));
    let mut batches = vec![batch.clone(), batch];
    let work = |task: &[Sequence<'_>]| {
        let lens: Vec<usize> = task.iter().map(|sequence| sequence.letters.len()).collect();
        if lens.contains(&13) { Err(13) } else { Ok(lens) }
    };
    let mut tasks = Vec::new();
    let emit = |task: &[Sequence<'_>], lens: Vec<usize>| {
        assert_eq!(task.len(), lens.len());
        tasks.push(lens);
        Ok(())
    };
    let pipeline = Pipeline::new(&index).task_bases(1000);
    let result = pipeline.run(|| Ok(batches.pop().unwrap_or_default()), work, emit);
    (tasks, result)
}

#[test]
fn tasks_go_by_bases_and_come_in_order() {
    let of_batch = [vec![5000], vec![2000], vec![400, 401, 402], vec![0, 1, 2]];
    assert_eq!(run(&of_batch.concat()), ([of_batch.clone(), of_batch].concat(), Ok(())));
}

#[test]
fn all_before_an_error_is_emitted_and_nothing_after() {
    assert_eq!(run(&[2000, 3000, 13, 4000, 5000]), (vec![vec![2000], vec![3000]], Err(13)));
}

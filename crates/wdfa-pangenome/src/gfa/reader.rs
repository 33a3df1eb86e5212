//! Reads a GFA file in blocks of lines, on all threads.
//!
//! Three steps run side by side: one thread reads a batch of blocks, all parse the batch before, and
//! one adds the batch before that to the graph. The blocks are added in order, so the numbers of the
//! segments and the first error are those of a reading line by line.

use rayon::prelude::*;
use wdfa_io::{Input, InputError, Lines};

use super::graph::GfaGraph;
use super::parser::{self, Block};
use super::unresolved::UnresolvedGraph;

/// A block has about this many bytes, unless a line is longer.
const BLOCK_BYTES: usize = 1 << 18;
/// A batch has at least this many bytes for each thread.
const BATCH_BYTES_PER_THREAD: usize = 8 * BLOCK_BYTES;
/// Where lines are long, as those of paths are, a batch grows until each thread has a block, or
/// until it has this many bytes.
const MAX_BATCH_BYTES: usize = 1 << 27;

/// Reads a whole file, and appends to `notes` what was corrected or left out.
pub(super) fn read(input: Input, notes: &mut Vec<String>) -> Result<GfaGraph, InputError> {
    let file = input.name().to_owned();
    let mut unread = Some(input.into_lines());
    let mut unparsed = next_batch(&mut unread);
    let mut parsed: Vec<Block> = Vec::new();
    let mut graph = UnresolvedGraph::default();
    while !unparsed.is_empty() || !parsed.is_empty() {
        let read = || next_batch(&mut unread);
        let parse = || unparsed.into_par_iter().map(parser::parse).collect();
        let add = || parsed.into_iter().try_for_each(|block| graph.add_block(block, &file));
        let added;
        (unparsed, (added, parsed)) = rayon::join(read, || rayon::join(add, parse));
        added?;
    }
    graph.finish(&file, notes)
}

/// Takes the next blocks off the `unread` lines, which become `None` at their end or at an error.
fn next_batch(unread: &mut Option<Lines>) -> Vec<Result<Lines, InputError>> {
    let mut batch = Vec::new();
    let mut bytes = 0;
    let threads = rayon::current_num_threads();
    while let Some(lines) = unread
        && bytes < MAX_BATCH_BYTES
        && (bytes < BATCH_BYTES_PER_THREAD * threads || batch.len() < threads)
    {
        let next = lines.split_off_block(BLOCK_BYTES).transpose();
        match &next {
            Some(Ok(block)) => bytes += block.read_ahead().len(),
            _ => *unread = None,
        }
        batch.extend(next);
    }
    batch
}

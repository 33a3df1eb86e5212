//! The score of a local alignment, by Gotoh's dynamic program in full, with a cell for each base.

const MISMATCH: i32 = 4;
const UNCALLED: i32 = 1;
const GAP_OPEN: i32 = 6;
/// A clipped end counts against an alignment so much when alignments are compared.
pub const CLIP: i32 = 5;
const NEVER: i32 = i32::MIN / 2;

/// A text as a graph: each base, with the numbers of those that can follow it.
pub fn chain(text: &str) -> Vec<(u8, Vec<usize>)> {
    let successors = |next: usize| Vec::from_iter((next < text.len()).then_some(next));
    text.bytes().enumerate().map(|(number, base)| (base, successors(number + 1))).collect()
}

/// The best score of `read` on any walk, less [`CLIP`] for each end that is clipped.
pub fn best_value(read: &str, graph: &[(u8, Vec<usize>)]) -> i32 {
    let mut best = NEVER;
    // By the vertex that was read last: the best that ends in any way, and in an insertion.
    let mut any = vec![NEVER; graph.len()];
    let mut inserted = any.clone();
    for (offset, base) in read.bytes().enumerate() {
        let mut paired = vec![if offset == 0 { 0 } else { -CLIP }; graph.len()];
        for (vertex, (_, successors)) in graph.iter().enumerate() {
            successors.iter().for_each(|&next| paired[next] = paired[next].max(any[vertex]));
        }
        for (vertex, &(own, _)) in graph.iter().enumerate() {
            paired[vertex] += match base {
                b'N' => -UNCALLED,
                _ if base == own => 1,
                _ => -MISMATCH,
            };
            best = best.max(paired[vertex] - if offset + 1 == read.len() { 0 } else { CLIP });
            inserted[vertex] = inserted[vertex].max(any[vertex] - GAP_OPEN) - 1;
            any[vertex] = paired[vertex].max(inserted[vertex]);
        }
        // A deletion can go round a cycle, so this repeats until nothing changes.
        let mut deleted = vec![NEVER; graph.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (vertex, (_, successors)) in graph.iter().enumerate() {
                let longer = deleted[vertex].max(any[vertex] - GAP_OPEN) - 1;
                for &next in successors {
                    has_changed |= longer > deleted[next] && next <= vertex;
                    deleted[next] = deleted[next].max(longer);
                }
            }
        }
        any.iter_mut().zip(deleted).for_each(|(any, deleted)| *any = deleted.max(*any));
    }
    best
}

/// The score of some operations of a CIGAR that has `=` and `X`, and whose `X` are with `uncalled` Ns of the read.
pub fn score_of(operations: impl Iterator<Item = (usize, char)>, uncalled: usize) -> i32 {
    let score = |(len, code): (usize, char)| match code {
        '=' => len as i32,
        'X' => -MISMATCH * len as i32,
        _ => -GAP_OPEN - len as i32,
    };
    operations.map(score).sum::<i32>() + (MISMATCH - UNCALLED) * uncalled as i32
}

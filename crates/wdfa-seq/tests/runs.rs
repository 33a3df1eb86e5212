//! `RunSequence` against a vector that takes one insertion at a time.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wdfa_seq::{Insertion, Piece, RunObserver, RunSequence, Shape};

/// Notes each new run with the ranks of marks 0 and 1. A run's marks are its value.
#[derive(Default)]
struct Log(Vec<(u8, [u64; 2])>);

impl RunObserver<u8, u8> for Log {
    fn open(&mut self, value: u8, mut rank: impl FnMut(usize) -> u64) -> u8 {
        self.0.push((value, [rank(0), rank(1)]));
        value
    }

    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) {
        self.0.extend(later.0);
    }
}

/// The runs of `slots` that hold no slot flagged as an old run's start, as `Log` notes them.
fn new_runs(slots: &[(u8, bool)]) -> Vec<(u8, [u64; 2])> {
    let (mut runs, mut ranks) = (Vec::new(), [0, 0]);
    for run in slots.chunk_by(|left, right| left.0 == right.0) {
        let value = run[0].0;
        if run.iter().any(|slot| slot.1) {
            ranks = [ranks[0] + u64::from(value & 1), ranks[1] + u64::from(value >> 1 & 1)];
        } else {
            runs.push((value, ranks));
        }
    }
    runs
}

#[test]
fn batches_agree_with_a_vector() {
    for seed in 0..300 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let shape = [Shape::new(2, 4, 1), Shape::new(9, 5, 8), Shape::default()][seed as usize % 3];
        let mut piece = Piece::new(shape);
        piece.push(3, 3);
        let mut sequence = RunSequence::<u8, u8>::from_pieces([piece], shape);
        let mut plain = vec![3];
        for _ in 0..12 {
            let size = [1, 5, 600][rng.random_range(0..3)];
            let mut batch: Vec<(usize, u8)> = (0..size)
                .map(|_| (rng.random_range(0..plain.len()), rng.random_range(0..4)))
                .collect();
            batch.sort_by_key(|insertion| insertion.0);
            let opens = |at: usize| at == 0 || plain[at - 1] != plain[at];
            let mut slots: Vec<_> = (0..plain.len()).map(|at| (plain[at], opens(at))).collect();
            batch.iter().rev().for_each(|&(at, value)| slots.insert(at, (value, false)));
            plain = slots.iter().map(|slot| slot.0).collect();

            let batch: Vec<_> = batch.iter().map(|&(at, v)| Insertion::new(at as u64, v)).collect();
            let mut log = Log::default();
            sequence.insert_sorted(&batch, &mut log);
            assert_eq!(log.0, new_runs(&slots), "seed {seed}");
        }
        let marks = plain
            .chunk_by(|a, b| a == b)
            .flat_map(|run| std::iter::once(run[0]).chain(std::iter::repeat_n(0, run.len() - 1)));
        let leaves = sequence.into_leaves();
        assert!(leaves.iter().flat_map(|leaf| leaf.marks()).copied().eq(marks));
        assert!(leaves.iter().flat_map(|leaf| leaf.values()).eq(&plain));
    }
}

#[test]
#[ignore = "takes 12 GB"]
fn positions_and_ranks_pass_32_bits() {
    const LEN: u64 = (1 << 32) + 4096;
    let mut piece = Piece::new(Shape::default());
    for at in 0..LEN {
        let value = if at % 2 == 0 { 1 } else { 3 };
        piece.push(value, value);
    }
    let mut sequence = RunSequence::<u8, u8>::from_pieces([piece], Shape::default());
    let mut log = Log::default();
    sequence.insert_sorted(&[Insertion::new(10, 2), Insertion::new((1 << 32) + 10, 2)], &mut log);
    assert_eq!(log.0, [(2, [10, 5]), (2, [(1 << 32) + 10, (1 << 31) + 5])]);
    assert_eq!(sequence.len(), LEN + 2);
    assert_eq!(sequence.mark_counts()[..2], [LEN, LEN / 2 + 2]);
}

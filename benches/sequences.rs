//! The dynamic sequences, with the static rank of the `succinct` crate as a baseline.

use criterion::{BatchSize, Criterion, Throughput};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use succinct::BitVecPush;
use succinct::rank::BitRankSupport;
use wdfa_seq::{
    BitVector, Insertion, PartialSums, Permutation, Piece, RankSelect, RunObserver, RunSequence,
    Shape, Symbols,
};

const LEN: u64 = 4_000_000;

/// Times `operation` at a random position below `LEN`.
fn at_random<T>(criterion: &mut Criterion, name: &str, mut operation: impl FnMut(u64) -> T) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    criterion.bench_function(name, |bencher| bencher.iter(|| operation(rng.random_range(0..LEN))));
}

fn single_operations(criterion: &mut Criterion) {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let mut bits: BitVector = (0..LEN).map(|_| rng.random()).collect();
    let mut fixed = succinct::BitVector::<u64>::new();
    (0..LEN).for_each(|position| fixed.push_bit(bits.get(position)));
    let fixed = succinct::Rank9::new(fixed);
    at_random(criterion, "bits/static rank (succinct)", |position| fixed.rank1(position));
    at_random(criterion, "bits/rank", |position| bits.rank(true, position));
    at_random(criterion, "bits/select", |position| bits.select(true, position / 3));
    at_random(criterion, "bits/insert", |position| bits.insert(position, position % 2 == 0));

    for size in [4, 100_000] {
        let mut symbols = Symbols::from_symbols(
            size,
            (0..LEN).map(|_| rng.random_range(0..size as u32)).collect(),
        );
        at_random(criterion, &format!("symbols/{size}/rank"), |position| {
            symbols.rank((position % size) as u32, position)
        });
        at_random(criterion, &format!("symbols/{size}/insert"), |position| {
            symbols.insert(position, (position % size) as u32)
        });
    }
    let mut sums = PartialSums::new(&vec![2; LEN as usize]);
    at_random(criterion, "sums/search", |unit| sums.search(unit));
    at_random(criterion, "sums/insert", |position| sums.insert(position, 1));
    let mut permutation = Permutation::new(&(0..LEN as u32).collect::<Vec<_>>());
    at_random(criterion, "permutation/position", |id| permutation.position(id as u32));
    at_random(criterion, "permutation/insert", |position| permutation.insert(position));
}

/// Asks for one rank of each new run, as the engine does.
struct Ranks(u64);

impl RunObserver<u32, u8> for Ranks {
    fn open(&mut self, value: u32, mut rank: impl FnMut(usize) -> u64) -> u8 {
        self.0 += rank(value as usize % 4);
        1 << (value % 4)
    }

    fn fork(&self) -> Self {
        Self(0)
    }

    fn join(&mut self, later: Self) {
        self.0 += later.0;
    }
}

fn batches(criterion: &mut Criterion) {
    let filled = || {
        let mut piece = Piece::new(Shape::default());
        (0..LEN as u32).for_each(|value| piece.push(value, 1 << (value % 4)));
        RunSequence::<u32, u8>::from_pieces([piece], Shape::default())
    };
    let mut group = criterion.benchmark_group("runs/one insertion in");
    for spacing in [2, 100, 10_000] {
        let batch: Vec<_> = (0..LEN)
            .step_by(spacing)
            .map(|position| Insertion::new(position, !position as u32))
            .collect();
        group.sample_size(10).throughput(Throughput::Elements(batch.len() as u64));
        group.bench_function(spacing.to_string(), |bencher| {
            bencher.iter_batched_ref(
                filled,
                |sequence| sequence.insert_sorted(&batch, &mut Ranks(0)),
                BatchSize::PerIteration,
            );
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    single_operations(&mut criterion);
    batches(&mut criterion);
    criterion.final_summary();
}

//! The dynamic sequences, with the static rank of the `succinct` crate as a baseline.
//!
//! With the argument `--space`, it prints their space after edits and times nothing.

use std::cell::LazyCell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use criterion::{BatchSize, Bencher, Criterion, Throughput};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use succinct::BitVecPush;
use succinct::rank::BitRankSupport;
use wdfa_seq::{
    BitVector, Insertion, PartialSums, Permutation, Piece, RankSelect, RunObserver, RunSequence,
    Shape, Symbols,
};

const LEN: u64 = 4_000_000;
/// The lengths of the bit vectors, and of the strings over four letters, in millions.
const MILLIONS: [u64; 3] = [4, 32, 256];

/// A generator with the next seed, so that no sample finds the positions of the last in the cache.
fn next_rng() -> ChaCha8Rng {
    static NEXT_SEED: AtomicU64 = AtomicU64::new(100);
    ChaCha8Rng::seed_from_u64(NEXT_SEED.fetch_add(1, Ordering::Relaxed))
}

/// Times `operation` at a random position below `len`.
fn at_random<T>(bencher: &mut Bencher, len: u64, mut operation: impl FnMut(u64) -> T) {
    let mut rng = next_rng();
    bencher.iter(|| operation(rng.random_range(0..len)));
}

/// What the benchmarks need of `BitVector` and `Symbols` beyond `RankSelect`.
trait Sequence: RankSelect + Clone {
    fn random(letters: u32, len: u64) -> Self;
    fn symbol(letter: u32) -> Self::Symbol;
    fn remove(&mut self, position: u64);
    fn heap_bytes(&self) -> usize;

    fn bits_a_symbol(&self) -> f64 {
        8.0 * self.heap_bytes() as f64 / self.len() as f64
    }
}

impl Sequence for BitVector {
    fn random(_letters: u32, len: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        (0..len).map(|_| rng.random()).collect()
    }

    fn symbol(letter: u32) -> bool {
        letter == 1
    }

    fn remove(&mut self, position: u64) {
        self.remove(position);
    }

    fn heap_bytes(&self) -> usize {
        self.heap_bytes()
    }
}

impl Sequence for Symbols {
    fn random(letters: u32, len: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        let symbols = (0..len).map(|_| rng.random_range(0..letters)).collect();
        Self::from_symbols(letters.into(), symbols)
    }

    fn symbol(letter: u32) -> u32 {
        letter
    }

    fn remove(&mut self, position: u64) {
        self.remove(position);
    }

    fn heap_bytes(&self) -> usize {
        self.heap_bytes()
    }
}

/// Times each operation on a random sequence, and prints the space that the sequence takes.
fn operations<S: Sequence, const LETTERS: u32>(criterion: &mut Criterion, name: &str, len: u64) {
    let name = format!("{name}/{}M", len / 1_000_000);
    let built = LazyCell::new(|| {
        let sequence = S::random(LETTERS, len);
        println!("{name}: {:.3} bits a symbol when built", sequence.bits_a_symbol());
        sequence
    });
    let symbol_for = |position: u64| S::symbol((position % u64::from(LETTERS)) as u32);
    let mut group = criterion.benchmark_group(&name);
    group.bench_function("rank", |bencher| {
        let sequence = &*built;
        at_random(bencher, len, |position| sequence.rank(symbol_for(position), position));
    });
    group.bench_function("select", |bencher| {
        let sequence = &*built;
        at_random(bencher, len, |position| {
            sequence.select(symbol_for(position), position / u64::from(LETTERS))
        });
    });
    group.bench_function("insert", |bencher| {
        edits(bencher, &*built, |sequence, position| {
            sequence.insert(position, symbol_for(position))
        });
    });
    group.bench_function("remove", |bencher| edits(bencher, &*built, S::remove));
}

/// Times `edit` at random positions. It starts again from `built` after as many edits as a quarter of
/// the length, so that the length stays near the one in the benchmark's name.
fn edits<S: Sequence>(bencher: &mut Bencher, built: &S, edit: impl Fn(&mut S, u64)) {
    let mut rng = next_rng();
    bencher.iter_custom(|mut edits_left| {
        let mut time = Duration::ZERO;
        while edits_left > 0 {
            let edits = edits_left.min(built.len() / 4);
            let mut sequence = built.clone();
            let start = Instant::now();
            for _ in 0..edits {
                let position = rng.random_range(0..sequence.len());
                edit(&mut sequence, position);
            }
            time += start.elapsed();
            edits_left -= edits;
        }
        time
    });
}

/// Prints the space of a sequence that grows from nothing, and then loses half of its symbols.
///
/// That takes minutes at the largest length, so it runs only with `--space`.
fn space_after_edits<S: Sequence, const LETTERS: u32>(name: &str, len: u64) {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let (mut appended, mut inserted) = (S::random(LETTERS, 0), S::random(LETTERS, 0));
    for end in 0..len {
        let symbol = S::symbol(rng.random_range(0..LETTERS));
        appended.insert(end, symbol);
        inserted.insert(rng.random_range(0..=end), symbol);
    }
    let (after_appends, after_insertions) = (appended.bits_a_symbol(), inserted.bits_a_symbol());
    for end in (len / 2..len).rev() {
        inserted.remove(rng.random_range(0..=end));
    }
    println!(
        "{name}/{}M: {after_appends:.3} bits a symbol after appends, {after_insertions:.3} after \
         random insertions, {:.3} after removing half",
        len / 1_000_000,
        inserted.bits_a_symbol(),
    );
}

fn static_rank(criterion: &mut Criterion, len: u64) {
    let fixed = LazyCell::new(|| {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        let mut bits = succinct::BitVector::<u64>::new();
        (0..len).for_each(|_| bits.push_bit(rng.random()));
        succinct::Rank9::new(bits)
    });
    let name = format!("bits/{}M/static rank (succinct)", len / 1_000_000);
    criterion.bench_function(&name, |bencher| {
        let fixed = &*fixed;
        at_random(bencher, len, |position| fixed.rank1(position));
    });
}

fn sums_and_permutations(criterion: &mut Criterion) {
    let mut sums = PartialSums::new(&vec![2; LEN as usize]);
    criterion.bench_function("sums/search", |bencher| {
        at_random(bencher, LEN, |unit| sums.search(unit));
    });
    criterion.bench_function("sums/insert", |bencher| {
        at_random(bencher, LEN, |position| sums.insert(position, 1));
    });
    let mut permutation = Permutation::new(&(0..LEN as u32).collect::<Vec<_>>());
    criterion.bench_function("permutation/position", |bencher| {
        at_random(bencher, LEN, |id| permutation.position(id as u32));
    });
    criterion.bench_function("permutation/insert", |bencher| {
        at_random(bencher, LEN, |position| permutation.insert(position));
    });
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
    let lens = MILLIONS.map(|millions| millions * 1_000_000);
    if std::env::args().any(|argument| argument == "--space") {
        for len in lens {
            space_after_edits::<BitVector, 2>("bits", len);
            space_after_edits::<Symbols, 4>("symbols/4", len);
        }
        return;
    }
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = brief.measurement_time(Duration::from_secs(1)).configure_from_args();
    for len in lens {
        static_rank(&mut criterion, len);
        operations::<BitVector, 2>(&mut criterion, "bits", len);
        operations::<Symbols, 4>(&mut criterion, "symbols/4", len);
    }
    operations::<Symbols, 100_000>(&mut criterion, "symbols/100000", LEN);
    sums_and_permutations(&mut criterion);
    batches(&mut criterion);
    criterion.final_summary();
}

//! Seeded automata and pangenomes.

use rand::{Rng, SeedableRng};
pub use rand_chacha::ChaCha8Rng;
use wdfa_automaton::{Alphabet, EPSILON, Nfa, NfaBuilder, Spelling};

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A small automaton, mostly chains. By the seed it is an NFA or a DFA, with or without cycles.
pub fn automaton(seed: u64) -> Nfa {
    let rng = &mut rng(seed);
    let (has_choices, has_cycles) = (seed.is_multiple_of(3), seed.is_multiple_of(2));
    let (states, letters) =
        (rng.random_range(1..14), [1, 2, 2, 3, 4, 6, 7, 12, 40, 300][rng.random_range(0..10)]);
    let used: Vec<u32> =
        (0..rng.random_range(1..8)).map(|_| rng.random_range(0..letters)).collect();
    let (mut builder, mut taken) = (NfaBuilder::new(), std::collections::HashSet::new());
    builder.add_states(states as usize);
    let others = (0..rng.random_range(0..2 * states))
        .map(|_| (rng.random_range(0..states), rng.random_range(0..states)));
    for (from, to) in
        others.collect::<Vec<_>>().into_iter().chain((1..states).map(|to| (to - 1, to)))
    {
        let letter = if has_choices && rng.random_bool(0.15) {
            EPSILON
        } else {
            used[rng.random_range(0..used.len())]
        };
        if (from < to || has_cycles && rng.random_bool(0.3))
            && (has_choices || taken.insert((from, letter)))
        {
            builder.add_edge(from, letter, to);
        }
    }
    builder.add_source(0);
    if has_choices {
        builder.add_source(rng.random_range(0..states));
    }
    for state in 0..states {
        if rng.random_bool(if state + 1 == states { 0.95 } else { 0.2 }) {
            builder.add_accepting(state);
        }
    }
    builder.finish(Alphabet::new(Spelling::Numbers, (1..=letters).collect()).unwrap())
}

pub fn bases(rng: &mut ChaCha8Rng, len: usize, from: &str) -> String {
    (0..len).map(|_| char::from(from.as_bytes()[rng.random_range(0..from.len())])).collect()
}

/// POS, REF and ALT.
pub type Call = (usize, String, String);

/// Records that touch and overlap. With `snps_only` they keep the length.
pub fn calls(rng: &mut ChaCha8Rng, reference: &str, count: usize, snps_only: bool) -> Vec<Call> {
    let call = |_| {
        let start = rng.random_range(0..reference.len());
        let (old, new) =
            if snps_only { (1, 1) } else { (rng.random_range(1..5), rng.random_range(1..5)) };
        (
            start + 1,
            reference[start..reference.len().min(start + old)].to_owned(),
            bases(rng, new, "ACGT"),
        )
    };
    (0..count).map(call).collect()
}

pub fn vcf(contig: &str, calls: &[Call]) -> String {
    let lines = calls
        .iter()
        .map(|(position, old, new)| format!("{contig}\t{position}\t.\t{old}\t{new}\t.\t.\t.\n"));
    "##fileformat=VCFv4.2\n".to_owned() + &lines.collect::<String>()
}

/// `bases` with one substitution, or one insertion or deletion of up to three bases.
pub fn mutate(rng: &mut ChaCha8Rng, bases: &str) -> String {
    let len = rng.random_range(1..4);
    let (removed, added) = [(1, 1), (len, 0), (0, len)][rng.random_range(0..3)];
    let start = rng.random_range(0..bases.len());
    let end = start + removed.min(bases.len() - start).min(bases.len() - 1);
    [&bases[..start], &self::bases(rng, added, "ACGT"), &bases[end..]].concat()
}

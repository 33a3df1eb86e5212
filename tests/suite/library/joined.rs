//! Joined contigs: the automaton against the oracle's of their union, and the answers against listing every word.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_automaton::{Limits, MinDfa, Nfa, NfaBuilder, State, Union, formats};
use wdfa_build::{Builder, Error, Languages, Loader, Source, Verdict};
use wdfa_index::{Alignment, Index};

use crate::support::depth::{Depth, bases_meet_open_state};
use crate::support::oracle::Plain;
use crate::support::random::{self, Call};
use crate::support::tiny::{self, Tiny, with_limit};
use crate::support::words::reverse_complement;
use crate::support::{Context, input, minimum};

/// Contigs of which many start alike, end alike, lie within another, or differ only in their variants.
pub fn relatives(seed: u64, count: usize, max_len: usize) -> Vec<Tiny> {
    let rng = &mut random::rng(seed);
    let mut contigs = vec![Tiny::new(seed, max_len)];
    while contigs.len() < count {
        let Tiny { reference: old, calls: old_calls, .. } = contigs.choose(rng).unwrap();
        let fresh = Tiny::new(rng.random(), max_len).reference;
        let cut = rng.random_range(0..old.len());
        let reference = match rng.random_range(0..7) {
            0 => old.clone(),
            1 => [&old[..cut], &fresh].concat(),
            2 | 3 => [&fresh, &old[cut..]].concat(),
            4 => old[cut..].to_owned(),
            _ => fresh,
        };
        let fits = |(position, bases, _): &&Call| {
            reference.get(position - 1..).is_some_and(|rest| rest.starts_with(bases))
        };
        let mut calls: Vec<Call> = old_calls
            .iter()
            .filter(fits)
            .filter(|_| rng.random_bool(0.8))
            .take(3)
            .cloned()
            .collect();
        let more = rng.random_range(0..3);
        calls.extend(random::calls(rng, &reference, more, false));
        contigs.push(Tiny::of(reference, calls));
    }
    contigs
}

pub fn joined_index(contigs: &[Tiny], seed: u64, depth: Depth) -> Index {
    let builder = tiny::builder(contigs, seed, seed % 7 < 4, depth);
    builder.join(true).build().unwrap().into_index().unwrap()
}

/// An automaton with a source for each of `dfas`.
fn side_by_side(dfas: &[MinDfa]) -> Nfa {
    let mut builder = NfaBuilder::new();
    for dfa in dfas {
        let first = builder.add_states(dfa.state_count() as usize);
        builder.add_source(first);
        for state in 0..dfa.state_count() as State {
            dfa.edges(state)
                .for_each(|edge| builder.add_edge(first + state, edge.letter, first + edge.target));
        }
        dfa.accepting_states().for_each(|state| builder.add_accepting(first + state));
    }
    builder.finish(dfas[0].alphabet().clone())
}

#[test]
fn a_union_is_the_minimum_dfa_and_pairs_each_state_with_its_own() {
    let mut shared_states = 0;
    for seed in 0..1500 {
        let contigs = relatives(seed, 1 + seed as usize % 6, 25);
        let languages = tiny::source(&contigs).reverse(seed % 2 == 0).read().unwrap();
        let to_dfa =
            |language: &wdfa_build::Language| language.to_minimum_dfa(&Limits::new()).unwrap();
        let dfas: Vec<MinDfa> = languages.all().iter().map(to_dfa).collect();
        let _context = Context(format!("seed {seed}"));
        let Union { dfa: union, runs, .. } = Union::of(dfas.clone(), &Limits::new()).unwrap();

        let expected = Plain::language_of(&side_by_side(&dfas));
        assert_eq!((union.state_count(), union.edge_count()), expected.sizes());
        assert_eq!(Plain::language_of(&union), expected);
        let states = 0..union.state_count() as State;
        assert!(states.clone().all(|state| union.edges(state).all(|edge| edge.target > state)));

        let mut listed = BTreeSet::new();
        for run in &runs {
            listed.extend(
                (0..run.len)
                    .map(|offset| (run.member, run.in_member + offset, run.in_union + offset)),
            );
        }
        for (member, dfa) in (0..).zip(&dfas) {
            let (mut unvisited, mut seen) = (vec![(0, 0)], BTreeSet::new());
            while let Some((own, in_union)) = unvisited.pop() {
                assert!(listed.contains(&(member, own, in_union)));
                let next = dfa
                    .edges(own)
                    .map(|edge| (edge.target, union.next(in_union, edge.letter).unwrap()));
                unvisited.extend(next.filter(|&pair| seen.insert(pair)));
            }
        }
        shared_states += listed.len() - states.len();
    }
    assert!(shared_states > 10_000, "{shared_states}");
}

#[test]
fn a_union_takes_the_empty_word_and_the_empty_language_and_keeps_to_its_limits() {
    let dfa = |regex: &str| minimum(formats::regex(regex).unwrap());
    let states_of = |dfas: Vec<MinDfa>| Union::of(dfas, &Limits::new()).unwrap().dfa.state_count();
    let empty_word = dfa("|ab|ba");
    let mut no_word = NfaBuilder::new();
    no_word.add_states(1);
    no_word.add_source(0);
    let no_word = minimum(no_word.finish(empty_word.alphabet().clone()));
    assert_eq!(states_of(vec![no_word.clone(), empty_word.clone(), dfa("aab")]), 5);
    assert_eq!(states_of(vec![no_word.clone(), no_word]), 1);
    assert!(!Union::is_possible(&[empty_word, dfa("(ab)*")]));

    let long_starts = vec![dfa("a{500}b"), dfa("a{500}bb")];
    assert!(Union::of(long_starts.clone(), &Limits::new().with_max_states(100)).is_err());
    assert!(Union::of(long_starts, &Limits::new().with_max_memory(20_000)).is_err());
}

#[test]
fn joined_contigs_have_the_minimum_wheeler_dfa_of_all_their_words() {
    for seed in 0..300 {
        let contigs = relatives(seed, 2 + seed as usize % 4, 20);
        let _context = Context(format!("seed {seed}"));
        let built = Builder::new(tiny::source(&contigs)).join(true).build().unwrap();
        let words = contigs.iter().flat_map(|tiny| &tiny.words).map(|word| &word.bases[..]);
        let all_words = formats::regex(&words.collect::<Vec<_>>().join("|")).unwrap();
        let minimum = Plain::language_of(&all_words);
        let archive = built.to_archive().unwrap();
        let [record] = archive.records() else { panic!("one automaton") };
        assert_eq!(
            Some(Plain::copy_of(&record.automaton().to_nfa().unwrap())),
            minimum.wheeler(usize::MAX)
        );
        assert_eq!(built.totals().min_dfa_states, Some(minimum.sizes().0));

        let verify = |contigs: &[Tiny]| {
            let languages = tiny::source(contigs).read().unwrap();
            languages.verify(&Languages::from(archive.clone()), &Limits::new()).unwrap()
        };
        assert!(matches!(verify(&contigs), Verdict::Accepted { other_contigs: 0, .. }));
        assert!(matches!(verify(&contigs[..1]), Verdict::Rejected(_)));
        let mut changed = contigs;
        changed[1] = Tiny::of("GATTACA".repeat(10), Vec::new());
        assert!(matches!(verify(&changed), Verdict::Rejected(_)));
    }
}

#[test]
fn each_start_is_on_its_own_contig() {
    check_starts(Depth::Full);
}

#[test]
fn at_a_depth_each_start_is_on_its_own_contig() {
    check_starts(Depth::Shallow);
}

/// With dozens of contigs, the classes at their ends have so many owners that a search goes back from them.
fn check_starts(depth: Depth) {
    let mut met = 0;
    for seed in 0..240 {
        let rng = &mut random::rng(seed);
        let contigs = relatives(seed, [2, 5, 30, 120][seed as usize / 5 % 4], 30);
        let index = joined_index(&contigs, seed, depth);
        for turn in 0..30 {
            let word = &contigs.choose(rng).unwrap().words.choose(rng).unwrap().bases;
            let len = rng.random_range(1..20).min(word.len());
            let pattern = match turn % 4 {
                0 => word[..len].to_owned(),
                1 => word[word.len() - len..].to_owned(),
                2 => word.clone(),
                _ => contigs.choose(rng).unwrap().substring(rng, 12),
            };
            let _context = Context(format!("seed {seed}, {pattern}"));
            for (tiny, contig) in contigs.iter().zip(index.contigs()) {
                let is_word = tiny.words.iter().any(|word| word.bases == pattern);
                assert_eq!(contig.accepts(pattern.as_bytes()), is_word);
            }
            if pattern.is_empty() {
                continue;
            }
            check_places(&index, &contigs, &pattern);
            met += u32::from(bases_meet_open_state(&index, &pattern));
        }
    }
    depth.assert_met_open_states(met, 500);
}

fn check_places(index: &Index, contigs: &[Tiny], pattern: &str) {
    let mut expected = Vec::new();
    for (number, tiny) in contigs.iter().enumerate() {
        expected.extend(tiny.starts(pattern).into_iter().map(|start| (number, start)));
    }
    let hits = index.search().locate(pattern).unwrap();
    let found = hits.iter().map(|hit| (hit.contig()[1..].parse().unwrap(), hit.start().unwrap()));
    assert_eq!(Vec::<(usize, u64)>::from_iter(found), expected);

    let with_pattern: BTreeSet<usize> = expected.iter().map(|place| place.0).collect();
    let found = index.find_many(&[pattern.as_bytes()]);
    assert!(found.iter().map(|found| found.contig).eq(with_pattern.iter().copied()));
    for (number, contig) in index.contigs().iter().enumerate().take(3) {
        assert_eq!(contig.find(pattern.as_bytes()).is_empty(), !with_pattern.contains(&number));
    }
}

#[test]
fn a_read_has_its_least_distance_in_each_joined_contig() {
    let mut repeated = 0;
    for (seed, depth) in (0..150).flat_map(|seed| [(seed, Depth::Full), (seed, Depth::Shallow)]) {
        let rng = &mut random::rng(seed);
        let contigs = relatives(seed, [2, 4, 24][seed as usize / 5 % 3], 30);
        let index = joined_index(&contigs, seed, depth);
        for _ in 0..3 {
            let read = contigs.choose(rng).unwrap().read(rng);
            let (limit, has_gaps) = (rng.random_range(0..4), rng.random_bool(0.7));
            let _context = Context(format!("seed {seed}: {read} {limit} {has_gaps}"));
            let least_in =
                |tiny: &Tiny| tiny.alignments(&read, limit, has_gaps).into_values().min();
            let expected: Vec<Option<u32>> = contigs.iter().map(least_in).collect();

            let aligner = with_limit(&index, limit, has_gaps);
            let all = aligner.all_loci(true).align(&read).unwrap();
            for (number, tiny) in contigs.iter().enumerate() {
                let own = all.iter().find(|found| found.contig() == format!("c{number}"));
                assert_eq!(own.map(Alignment::distance), expected[number]);
                own.map(|alignment| tiny.check(&read, alignment, has_gaps));
            }
            let least = expected.iter().flatten().copied().min();
            let best = aligner.align(&read).unwrap();
            assert_eq!(best.first().map(Alignment::distance), least);
            if expected.iter().filter(|&&own| own.is_some() && own == least).count() > 1 {
                assert_eq!(best[0].mapq(), 0);
                repeated += 1;
            }
        }
    }
    assert!(repeated > 100, "{repeated}");
}

/// Reads this short are searched for in every contig, so a group of them has no room for all its tracks at once.
#[test]
fn reads_that_wait_for_room_among_many_automata_lose_nothing() {
    let rng = &mut random::rng(3);
    let contigs: Vec<String> = (0..600).map(|_| random::bases(rng, 60, "ACGT")).collect();
    let mut read_of = |number: usize| match number % 3 {
        0 => random::bases(rng, 20, "ACGT"),
        1 => contigs[number][10..30].to_owned(),
        _ => random::mutate(rng, &contigs[number][10..30]),
    };
    let reads: Vec<String> = (0..100).map(&mut read_of).collect();
    let reads: Vec<&[u8]> = reads.iter().map(String::as_bytes).collect();
    let [apart, joined] = [false, true].map(|joins| {
        let index =
            Builder::new(genome_of(&contigs)).join(joins).build().unwrap().into_index().unwrap();
        let all = index.aligner().unwrap().edits(2).align_many(&reads).unwrap();
        let place =
            |found: &Alignment<'_>| (found.contig().to_owned(), found.start(), found.distance());
        all.iter().map(|own| own.first().map(place)).collect::<Vec<_>>()
    });
    assert_eq!(apart, joined);
    assert!((50..70).contains(&apart.iter().flatten().count()));
}

fn genome_of(contigs: &[String]) -> Source {
    let fasta: String = contigs
        .iter()
        .enumerate()
        .map(|(number, bases)| format!(">c{number}\n{bases}\n"))
        .collect();
    Loader::new().load(input(fasta), []).unwrap().into()
}

/// Two contigs that differ in one base share all their other states, on one side of it or on the other.
#[test]
fn a_state_that_contigs_share_does_not_hide_a_rival_from_the_mapper() {
    let rng = &mut random::rng(1);
    let (left, right) = (random::bases(rng, 2000, "ACGT"), random::bases(rng, 2000, "ACGT"));
    let contigs = ["A", "C"].map(|base| [&left, base, &right].concat());
    for is_reversed in [false, true] {
        let index_of = |joins| {
            let builder = Builder::new(genome_of(&contigs).reverse(is_reversed));
            builder.join(joins).build().unwrap().into_index().unwrap()
        };
        let (apart, joined) = (index_of(false), index_of(true));
        for start in 1840..2010 {
            let read = &contigs[0][start..start + 150];
            for read in [read.to_owned(), reverse_complement(read)] {
                let mapq_in = |index: &Index| {
                    index.mapper().unwrap().map(&read).unwrap().alignment().unwrap().mapq()
                };
                assert!(mapq_in(&apart) < 20);
                assert_eq!(mapq_in(&joined), mapq_in(&apart), "{start}");
            }
        }
    }
}

#[test]
fn contigs_share_as_few_automata_as_the_memory_allows() {
    let rng = &mut random::rng(2);
    let contigs: Vec<String> = (0..12).map(|_| random::bases(rng, 100_000, "ACGT")).collect();
    let build = |bytes: u64| Builder::new(genome_of(&contigs)).join(true).max_memory(bytes).build();
    for (megabytes, automata) in [(100, 1), (8, 2), (5, 3), (2, 12)] {
        let built = build(megabytes << 20).unwrap();
        assert_eq!((built.automaton_count(), built.notes()), (automata, &[][..]), "{megabytes}");
        let index = built.into_index().unwrap();
        for (number, bases) in contigs.iter().enumerate() {
            let hits = index.search().locate(&bases[500..540]).unwrap();
            let places: Vec<_> =
                hits.iter().map(|hit| (hit.contig().to_owned(), hit.start())).collect();
            assert_eq!(places, [(format!("c{number}"), Some(501))]);
        }
    }
    assert!(matches!(build(600_000), Err(Error::Limit(_))));
}

use std::collections::BTreeSet;
use std::ops::Range;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::{Builder, Loader, Source};
use wdfa_index::{Error, MaximalMatch, Search};

use super::{graph, reference};
use crate::support::words::reverse_complement;
use crate::support::{Context, input, random};

/// The stretches of `read` that `occurs` has, and that lie in no longer one.
fn list_matches(read: &str, min_len: usize, occurs: impl Fn(&str) -> bool) -> Vec<Range<usize>> {
    let all = (0..read.len()).flat_map(|start| (start + 1..=read.len()).map(move |end| start..end));
    let is_match =
        |bases: &Range<usize>| !read[bases.clone()].contains('N') && occurs(&read[bases.clone()]);
    let matches: Vec<Range<usize>> = all.filter(is_match).collect();
    let is_maximal = |own: &&Range<usize>| {
        !matches
            .iter()
            .any(|other| other != *own && other.start <= own.start && own.end <= other.end)
    };
    matches.iter().filter(is_maximal).filter(|own| own.len() >= min_len).cloned().collect()
}

/// Checks the stretches against `texts`, and their counts and hits against a search. Returns their number.
fn check(
    search: Search<'_>,
    has_both_strands: bool,
    read: &str,
    min_len: u32,
    texts: &BTreeSet<&str>,
) -> usize {
    let search = search.both_strands(has_both_strands);
    let is_in_text = |bases: &str| texts.iter().any(|text| text.contains(bases));
    let occurs = |bases: &str| {
        is_in_text(bases) || (has_both_strands && is_in_text(&reverse_complement(bases)))
    };
    let expected = list_matches(read, min_len as usize, occurs);

    let typed = read.to_lowercase();
    let found = search.locate_maximal_matches(&[b"", typed.as_bytes()], min_len).unwrap().remove(1);
    assert_eq!(found.iter().map(MaximalMatch::bases).collect::<Vec<_>>(), expected);
    for own in &found {
        let bases = read[own.bases()].as_bytes();
        assert_eq!(own.hits(), search.locate(bases).unwrap());
        assert_eq!([own.count()], search.count_many(&[bases]).unwrap()[..]);
    }
    let counted = search.maximal_matches(&[read.as_bytes()], min_len).unwrap().remove(0);
    let describe = |own: &MaximalMatch<'_>| (own.bases(), own.count());
    assert!(counted.iter().map(describe).eq(found.iter().map(describe)));
    found.len()
}

#[test]
fn matches_on_references_are_those_of_every_word() {
    let mut matches = 0;
    for seed in 0..300 {
        let (contigs, index) = reference(seed);
        let words = contigs.iter().flat_map(|tiny| &tiny.words).map(|word| &*word.bases).collect();
        let rng = &mut random::rng(seed);
        for _ in 0..5 {
            let parts = (0..rng.random_range(1..3)).map(|_| contigs.choose(rng).unwrap().read(rng));
            let read: String = parts.collect();
            let min_len = *[1, 2, 4, 7, 11, 19].choose(rng).unwrap();
            let _context = Context(format!("seed {seed}: {read} {min_len}"));
            matches += check(index.search(), rng.random_bool(0.8), &read, min_len, &words);
        }
    }
    assert!(matches > 3000, "{matches}");
}

#[test]
fn matches_on_graphs_are_those_of_every_walk() {
    const READ_LEN: usize = 9;
    let mut matches = 0;
    for seed in 0..200 {
        let case = graph(seed);
        let readings = case.readings(READ_LEN);
        let texts = readings.iter().map(|reading| &*reading.bases).collect();
        let segments = case.index.segments().unwrap();
        let rng = &mut random::rng(seed);
        for _ in 0..5 {
            let bases = &readings.choose(rng).unwrap().bases;
            let mut read = random::mutate(rng, bases) + &random::bases(rng, 3, "ACGT");
            read.truncate(READ_LEN);
            let min_len = rng.random_range(1..6);
            let _context = Context(format!("seed {seed}: {read} {min_len}\n{}", case.graph.text()));
            matches += check(case.index.search().on(&segments), true, &read, min_len, &texts);
        }
    }
    assert!(matches > 1000, "{matches}");
}

/// Only an automaton of a million states gets a table of short strings, and only after some searches.
#[test]
fn the_table_of_short_strings_changes_no_match() {
    let rng = &mut random::rng(1);
    let bases = random::bases(rng, 1_100_000, "ACGT");
    let genome = Loader::new().load(input(format!(">c\n{bases}\n")), vec![]).unwrap();
    let index =
        Builder::new(Source::from(genome).reverse(true)).build().unwrap().into_index().unwrap();
    let mut changed = |start: usize| {
        random::mutate(rng, &bases[start..start + 60]) + "N" + &bases[start + 900..start + 940]
    };
    let reads: Vec<String> = (0..100).map(|number| changed(number * 1000)).collect();
    let reads: Vec<&[u8]> = reads.iter().map(String::as_bytes).collect();
    let find = || index.search().both_strands(true).maximal_matches(&reads, 12).unwrap();
    let without_table = find();
    assert!(without_table.iter().all(|matches| matches.len() >= 2));
    (0..10).for_each(|_| assert_eq!(find(), without_table));
}

#[test]
fn an_index_that_is_not_of_dna_has_no_matches() {
    let index = Builder::new(Source::regex("cat|dog")).build().unwrap().into_index().unwrap();
    assert!(matches!(index.search().maximal_matches(&[b"cat"], 1), Err(Error::NotDna)));
}

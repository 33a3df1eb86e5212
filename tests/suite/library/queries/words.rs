use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;
use wdfa_build::{Builder, Source};
use wdfa_index::Index;

use super::{depth_of, graph, reference};
use crate::support::Context;
use crate::support::graphs::{Gfa, Step};
use crate::support::random::{self, ChaCha8Rng};
use crate::support::words::reverse_complement;

/// The words of a language, and the starts of longer ones, as far as patterns need them.
#[derive(Default)]
struct Listing {
    words: BTreeSet<String>,
    starts: BTreeSet<String>,
}

/// How often the answers were no to both questions, yes to the prefix alone, and yes to both.
type Tally = [u32; 3];

impl Listing {
    fn of_words(words: impl Iterator<Item = String>) -> Self {
        let words: BTreeSet<String> = words.collect();
        Self { starts: words.clone(), words }
    }

    /// The walks from the start of a path, until they have `len` bases.
    fn of_walks(gfa: &Gfa, len: usize) -> Self {
        let useful = gfa.useful_steps();
        let mut listing = Self::default();
        let mut open: Vec<Vec<Step>> =
            gfa.paths.iter().map(|(_, steps)| steps[..1].to_vec()).collect();
        while let Some(walk) = open.pop() {
            let bases = gfa.read(&walk).bases;
            if gfa.paths.iter().any(|(_, steps)| steps.last() == walk.last()) {
                listing.words.insert(bases.clone());
            }
            for (from, to) in gfa.links.iter().filter(|_| bases.len() < len) {
                if Some(from) == walk.last() && useful.contains(to) {
                    open.push([&walk[..], std::slice::from_ref(to)].concat());
                }
            }
            listing.starts.insert(bases);
        }
        listing
    }

    /// Asks about patterns of up to `max_len` bases that are, or nearly are, words and their starts.
    fn check(&self, index: &Index, rng: &mut ChaCha8Rng, max_len: usize, tally: &mut Tally) {
        let starts: Vec<&String> = self.starts.iter().collect();
        for _ in 0..20 {
            let text = starts.choose(rng).unwrap();
            let cut = rng.random_range(0..=text.len());
            let mut pattern = match rng.random_range(0..6) {
                0 => text[..cut].to_owned(),
                1 => text[cut..].to_owned(),
                2 => reverse_complement(text),
                3 => format!("{text}A"),
                _ => text.to_string(),
            };
            pattern.truncate(max_len);
            let mut strands = vec![pattern.clone()];
            let has_both_strands = rng.random();
            strands.extend(Some(reverse_complement(&pattern)).filter(|_| has_both_strands));
            let is_word = strands.iter().any(|own| self.words.contains(own));
            let is_prefix =
                strands.iter().any(|own| self.starts.iter().any(|start| start.starts_with(own)));

            let search = index.search().both_strands(has_both_strands);
            assert_eq!(search.are_words(&[pattern.as_bytes()]).unwrap(), [is_word], "{strands:?}");
            assert_eq!(
                search.are_prefixes(&[pattern.as_bytes()]).unwrap(),
                [is_prefix],
                "{strands:?}"
            );
            tally[usize::from(is_word) + usize::from(is_prefix)] += 1;
        }
    }
}

#[test]
fn words_and_prefixes_of_references_are_those_listed() {
    let mut tally = Tally::default();
    for seed in 0..300 {
        let _context = Context(format!("seed {seed}"));
        let (contigs, index) = reference(seed);
        let words = contigs.iter().flat_map(|tiny| &tiny.words).map(|word| word.bases.clone());
        Listing::of_words(words).check(&index, &mut random::rng(seed), usize::MAX, &mut tally);
    }
    assert!(tally.iter().all(|&count| count > 500), "{tally:?}");
}

#[test]
fn words_and_prefixes_of_graphs_are_those_listed() {
    const MAX_LEN: usize = 9;
    let mut tally = Tally::default();
    for seed in 0..300 {
        let case = graph(seed);
        let _context = Context(format!("seed {seed}\n{}", case.graph.text()));
        let listing = match &case.kept {
            Some(kept) => Listing::of_walks(kept, MAX_LEN),
            None => Listing::of_words(
                case.graph.paths.iter().map(|(_, steps)| case.graph.read(steps).bases),
            ),
        };
        listing.check(&case.index, &mut random::rng(seed), MAX_LEN, &mut tally);
    }
    assert!(tally.iter().all(|&count| count > 500), "{tally:?}");
}

#[test]
fn any_alphabet_has_words_and_prefixes() {
    let patterns = ["", "b", "by", "bye", "ye", "hé", "héé", "héhé", "éh"].map(str::as_bytes);
    for seed in 0..4 {
        let source = Source::regex("(hé)*|bye|[c-g]z").reverse(seed < 2);
        let index =
            depth_of(seed).apply(Builder::new(source), seed).build().unwrap().into_index().unwrap();
        let ones = |answers: Vec<bool>| answers.into_iter().map(u8::from).collect::<Vec<_>>();
        assert_eq!(ones(index.search().are_words(&patterns).unwrap()), [1, 0, 0, 1, 0, 1, 0, 1, 0]);
        assert_eq!(
            ones(index.search().are_prefixes(&patterns).unwrap()),
            [1, 1, 1, 1, 0, 1, 0, 1, 0]
        );
    }
}

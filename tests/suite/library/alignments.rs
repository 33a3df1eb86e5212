//! Multiple alignments: the language against listing every mosaic of the rows, and the places on the rows.

use std::collections::BTreeSet;

use rand::Rng;
use wdfa_automaton::{MinDfa, State};
use wdfa_build::{AutomatonFile, Builder, Format, Limits, Source};

use crate::support::Context;
use crate::support::folder::Folder;
use crate::support::random::{self, ChaCha8Rng};

/// A column, and a base with the bases after it.
type Node = (usize, String);

/// Rows that mostly agree. Each has a base.
fn random_rows(rng: &mut ChaCha8Rng) -> Vec<String> {
    let width = rng.random_range(1..14);
    let ancestor = random::bases(rng, width, "ACGT");
    let mut rows: Vec<String> = Vec::new();
    for _ in 0..rng.random_range(1..5) {
        let change = |base: char| {
            if rng.random_bool(0.25) { random::bases(rng, 1, "ACGTN----") } else { base.into() }
        };
        let row: String = ancestor.chars().map(change).collect();
        rows.push(if row.trim_matches('-').is_empty() { ancestor.clone() } else { row });
    }
    rows
}

fn nodes_of(row: &str, context: usize) -> Vec<Node> {
    let to_node = |column: usize| {
        (column, row[column..].replace('-', "").chars().take(1 + context).collect())
    };
    (0..row.len()).filter(|&column| &row[column..=column] != "-").map(to_node).collect()
}

/// What the walks from the start of a row to the end of a row spell.
fn mosaics(rows: &[String], context: usize) -> BTreeSet<String> {
    let paths: Vec<Vec<Node>> = rows.iter().map(|row| nodes_of(row, context)).collect();
    let links: BTreeSet<&[Node]> = paths.iter().flat_map(|path| path.windows(2)).collect();
    let mut words = BTreeSet::new();
    let mut open: Vec<(String, &Node)> =
        paths.iter().map(|path| (String::new(), &path[0])).collect();
    while let Some((before, node)) = open.pop() {
        let word = before + &node.1[..1];
        open.extend(
            links.iter().filter(|link| link[0] == *node).map(|link| (word.clone(), &link[1])),
        );
        if paths.iter().any(|path| path.last() == Some(node)) {
            words.insert(word);
        }
    }
    words
}

fn words_from(dfa: &MinDfa, state: State) -> usize {
    let longer: usize = dfa.edges(state).map(|edge| words_from(dfa, edge.target)).sum();
    longer + usize::from(dfa.is_accepting(state))
}

#[test]
fn the_words_are_the_mosaics_and_each_row_is_at_its_own_places() {
    let folder = Folder::new();
    let mut with_mosaics = 0;
    for seed in 0..400 {
        let rng = &mut random::rng(seed);
        let rows = random_rows(rng);
        let context = [0, 0, 1, 2, 4, 50][seed as usize % 6];
        // The names are those that segments would have.
        let text: String =
            (1..).zip(&rows).map(|(name, row)| format!(">{name}\n{row}\n")).collect();
        let _context = Context(format!("seed {seed}, context {context}\n{text}"));
        folder.write("rows.afa", &text);
        let file = AutomatonFile::new(folder.path("rows.afa")).format(Format::Msa).context(context);

        let expected = mosaics(&rows, context);
        let languages = Source::from(file.clone()).read().unwrap();
        let dfa = languages.all()[0].to_minimum_dfa(&Limits::new()).unwrap();
        assert_eq!(words_from(&dfa, dfa.source()), expected.len());
        let index = Builder::new(Source::from(file).reverse(seed % 5 < 2))
            .build()
            .unwrap()
            .into_index()
            .unwrap();
        let words: Vec<&[u8]> = expected.iter().map(String::as_bytes).collect();
        assert!(!index.search().are_words(&words).unwrap().contains(&false));
        with_mosaics += u32::from(expected.len() > rows.len());

        for (name, row) in (1..).zip(&rows) {
            let bases = row.replace('-', "");
            let frame = index.path(&name.to_string()).unwrap();
            for start in 0..bases.len() {
                let hits = index.search().on(&frame).locate(&bases[start..]).unwrap();
                assert!(
                    hits.iter().any(|hit| hit.start() == Some(start as u64 + 1)),
                    "row {name}, base {start}"
                );
            }
        }
    }
    assert!(with_mosaics > 50, "{with_mosaics}");
}

//! Graphs that are large enough to be read in blocks, and made into automata on several threads.

use std::collections::{BTreeMap, HashSet};

use rand::Rng;
use rand::seq::SliceRandom;
use wdfa_automaton::{Alphabet, EPSILON, Nfa, NfaBuilder};
use wdfa_build::{Builder, Source, Strand};
use wdfa_pangenome::{GfaLanguage, SequenceGraph};

use crate::support::folder::Folder;
use crate::support::graphs::{Gfa, Step};
use crate::support::oracle::Plain;
use crate::support::random::{self, ChaCha8Rng};
use crate::support::words::reverse_complement;
use crate::support::{input, minimum};

/// A chain of bubbles with three paths. A bubble has two short alleles, and may have a deletion.
/// Some segments are written on the other strand. `name_of` names a segment by its number.
fn bubbles(
    rng: &mut ChaCha8Rng,
    count: usize,
    flank_len: usize,
    name_of: fn(usize) -> String,
) -> Gfa {
    let mut graph = Gfa::default();
    let add_segment = |graph: &mut Gfa, rng: &mut ChaCha8Rng, len: usize| {
        let letters = if rng.random_bool(0.02) { "ACGTN" } else { "ACGT" };
        let segment = name_of(graph.segments.len());
        graph.segments.insert(segment.clone(), random::bases(rng, len, letters));
        Step { segment, is_forward: rng.random_bool(0.8) }
    };
    let mut flank = add_segment(&mut graph, rng, flank_len);
    graph.paths = (0..3).map(|number| (format!("p{number}"), vec![flank.clone()])).collect();
    for _ in 0..count {
        let lens = [1, if rng.random_bool(0.1) { 3 } else { 1 }];
        let alleles = lens.map(|len| add_segment(&mut graph, rng, len));
        let next_flank = add_segment(&mut graph, rng, flank_len);
        for allele in &alleles {
            graph.link(flank.clone(), allele.clone());
            graph.link(allele.clone(), next_flank.clone());
        }
        if rng.random_bool(0.1) {
            graph.link(flank, next_flank.clone());
        }
        for (_, steps) in &mut graph.paths {
            steps.extend([alleles[rng.random_range(0..2)].clone(), next_flank.clone()]);
        }
        flank = next_flank;
    }
    graph
}

/// Names of every kind that the reader tells apart.
fn mixed_name(number: usize) -> String {
    match number % 6 {
        0 | 1 => number.to_string(),
        2 => format!("0{}", number - 1),
        3 => format!("{number}x"),
        4 => format!("{}", 1_000_000_000 + number),
        // These are too far apart to share a table.
        _ => format!("{}", 100_000 + 2003 * number),
    }
}

/// The lines of `graph` in any order. Its last path is a W line, and comments fill some megabytes.
fn shuffled_lines(rng: &mut ChaCha8Rng, graph: &Gfa) -> Vec<String> {
    let mut lines: Vec<String> = graph.text().lines().map(String::from).collect();
    let (name, steps) = graph.paths.last().unwrap();
    let spell =
        |step: &Step| format!("{}{}", if step.is_forward { '>' } else { '<' }, step.segment);
    let walk: String = steps.iter().map(spell).collect();
    *lines.last_mut().unwrap() = format!("W\t{name}\t0\tchr\t0\t*\t{walk}");
    lines.extend(vec![format!("#{}", "-".repeat(10_000)); 400]);
    lines.shuffle(rng);
    lines
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The graph and its notes, or the message of the error.
fn read(text: &str, threads: usize) -> Result<(SequenceGraph, Vec<String>), String> {
    let mut notes = Vec::new();
    let read = || SequenceGraph::read(input(text), GfaLanguage::Walks, &mut notes);
    let graph = on_threads(threads, read).map_err(|error| error.to_string())?;
    Ok((graph, notes))
}

/// The names of the segments, in the order in which `lines` first have them.
fn names_in_order(lines: &[String]) -> Vec<&str> {
    let mut names = Vec::new();
    for line in lines {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["S", name, ..] => names.push(name),
            ["L", from, _, to, ..] => names.extend([from, to]),
            ["P", _, steps, ..] => {
                names.extend(steps.split(',').map(|step| &step[..step.len() - 1]))
            }
            ["W", .., walk] => names.extend(walk.split(['<', '>']).skip(1)),
            _ => {}
        }
    }
    let mut seen = HashSet::new();
    names.retain(|&name| seen.insert(name));
    names
}

#[test]
fn blocks_give_the_segments_and_paths_of_the_lines() {
    let rng = &mut random::rng(1);
    let expected = bubbles(rng, 12_000, 4, mixed_name);
    let lines = shuffled_lines(rng, &expected);
    for (threads, line_end) in [(1, "\n"), (3, "\r\n")] {
        let (graph, notes) = read(&lines.join(line_end), threads).unwrap();
        assert_eq!(notes, [""; 0]);
        assert!(graph.segments().map(|segment| segment.name).eq(names_in_order(&lines)));
        for segment in graph.segments() {
            let characters = segment.bases.iter().map(|base| base.character());
            assert!(characters.eq(expected.segments[segment.name].bytes()));
        }
        assert_eq!(graph.routes().count(), expected.paths.len());
        for route in graph.routes() {
            let (_, steps) =
                expected.paths.iter().find(|path| route.name.starts_with(&path.0)).unwrap();
            let found = route.steps.iter().map(|side| Step {
                segment: graph.segment(side.segment()).name.into(),
                is_forward: side.is_forward(),
            });
            assert!(found.eq(steps.iter().cloned()));
        }
    }
}

#[test]
fn the_first_wrong_line_is_named_whatever_block_it_is_in() {
    let rng = &mut random::rng(2);
    let graph = bubbles(rng, 300, 4, mixed_name);
    let mut lines = shuffled_lines(rng, &graph);
    lines.splice(0..0, ["S\t777777\tA".into(), "S\ttwice\tA".into()]);
    let faults = [
        ("S\t777777\tC", "a second segment is named '777777'"),
        ("S\ttwice\tC", "a second segment is named 'twice'"),
        ("S\ttwice\tC!", "'!' is no base"),
        ("L\t1\t?\t6\t+\t0M", "expected a direction for '1'"),
        ("L\t1\t+\t6\t+\t5M1I", "the overlap '5M1I'"),
        ("binary\0", "this is binary data"),
    ];
    for (first, message) in faults {
        for (second, _) in faults {
            let mut lines = lines.clone();
            let index = rng.random_range(2..lines.len());
            let later = if rng.random() { index } else { rng.random_range(index..lines.len()) };
            lines.insert(later, second.into());
            lines.insert(index, first.into());
            let error = read(&lines.join("\n"), rng.random_range(1..4)).unwrap_err();
            assert!(error.starts_with(&format!("test, line {}: {message}", index + 1)), "{error}");
        }
    }
    for name in ["888888", "0888888"] {
        let mut lines = lines.clone();
        let index = rng.random_range(2..lines.len());
        lines.insert(index, format!("L\t1\t+\t{name}\t+\t0M"));
        lines.push(format!("L\t{name}\t+\tanother\t+\t0M"));
        let expected = format!("test, line {}: the segment '{name}' has no S line", index + 1);
        assert_eq!(read(&lines.join("\n"), 2).unwrap_err(), expected);
    }
}

#[test]
fn notes_count_over_all_blocks() {
    let rng = &mut random::rng(3);
    let mut graph = bubbles(rng, 20_000, 4, |number| number.to_string());
    // With one path and no L line, every step of that path adds a link.
    graph.links.clear();
    graph.paths.truncate(1);
    let on_path: HashSet<&String> = graph.paths[0].1.iter().map(|step| &step.segment).collect();
    graph.segments.retain(|name, _| on_path.contains(name));
    let count = |base: char| graph.segments.values().map(|bases| bases.matches(base).count()).sum();
    let thymines: usize = count('T');
    graph.segments.values_mut().for_each(|bases| *bases = bases.replace('T', "U"));
    let mut lines = shuffled_lines(rng, &graph);
    lines.insert(0, "Y\tfirst".into());
    lines.extend(["C\tlast".into(), "Y\tlast".into()]);

    let (_, notes) = read(&lines.join("\n"), 2).unwrap();
    let expected = [
        format!("test: read {} as T", wdfa_io::counted(thymines as u64, "U")),
        "test: skipped 3 lines of a type that is not read: 'Y', 'C'".into(),
        format!(
            "test: added {} that a path takes and no L line has",
            wdfa_io::counted(40_000, "link")
        ),
    ];
    assert_eq!(notes, expected);
}

/// An automaton for the walks of a graph whose paths all start and end alike, made edge by edge.
fn automaton_of(graph: &Gfa) -> Nfa {
    let mut builder = NfaBuilder::new();
    let alphabet = Alphabet::of_bytes(*b"ACGNT");
    let mut ends = BTreeMap::new();
    for (segment, bases) in &graph.segments {
        for (is_forward, bases) in [(true, bases.clone()), (false, reverse_complement(bases))] {
            let letters = bases.bytes().map(|base| alphabet.letter(base.into()).unwrap() as u8);
            let first = builder.add_path(letters);
            let step = Step { segment: segment.clone(), is_forward };
            ends.insert(step, (first, first + bases.len() as u32));
        }
    }
    for (from, to) in &graph.links {
        builder.add_edge(ends[from].1, EPSILON, ends[to].0);
    }
    let path = &graph.paths[0].1;
    builder.add_source(ends[&path[0]].0);
    builder.add_accepting(ends[&path[path.len() - 1]].1);
    builder.finish(alphabet)
}

#[test]
fn the_minimum_dfa_is_that_of_the_oracle_on_any_threads() {
    let rng = &mut random::rng(4);
    let expected = bubbles(rng, 12_000, 3, mixed_name);
    let (graph, _) = read(&expected.text(), 2).unwrap();
    assert!(graph.to_backward_nfa() == graph.to_nfa().reverse());

    let dfa = on_threads(1, || minimum(graph.to_nfa()));
    assert!(dfa == on_threads(3, || minimum(graph.to_nfa())));
    let oracle = Plain::language_of(&automaton_of(&expected));
    assert_eq!((dfa.state_count(), dfa.edge_count()), oracle.sizes());
    assert!(Plain::language_of(&dfa) == oracle);
    // This automaton has both strands of each segment, so half of it is trimmed.
    assert_eq!(minimum(automaton_of(&expected)).state_count(), dfa.state_count());
}

#[test]
fn every_part_of_a_long_path_is_found_at_its_place() {
    const PATTERN_LEN: usize = 30;
    let rng = &mut random::rng(5);
    let graph = bubbles(rng, 1200, 45, mixed_name);
    let folder = Folder::new();
    folder.write("graph.gfa", graph.text());
    for (is_reversed, (_, steps)) in [false, true].into_iter().zip(&graph.paths) {
        let source = Source::file(folder.path("graph.gfa")).reverse(is_reversed);
        let index = Builder::new(source).build().unwrap().into_index().unwrap();
        let segments = index.segments().unwrap();
        let path = graph.read(steps);
        for start in (0..path.bases.len() - PATTERN_LEN).step_by(7) {
            let pattern = &path.bases[start..start + PATTERN_LEN];
            let hits = index.search().on(&segments).locate(pattern).unwrap();
            let (segment, offset, is_forward) = &path.places[start];
            assert!(hits.iter().any(|hit| {
                let is_hit_forward = hit.strand() == Strand::Forward;
                (hit.contig(), hit.start(), is_hit_forward) == (segment, Some(*offset), *is_forward)
            }));
        }
    }
}

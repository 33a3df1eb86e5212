//! GFA 1.0 and 1.1 sequence graphs.

mod ends;
mod graph;
mod writer;

use graph::{Graph, Side};
use wdfa_automaton::{EPSILON, MAX_STATES, Nfa, NfaBuilder, State, formats};
use wdfa_io::{Cause, Input, InputError};
pub use writer::write_gfa;

use crate::bases::{self, BASES};

/// Which strings a graph stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GfaLanguage {
    /// Every walk from the start of a path to the end of a path, or between tips if there is none.
    #[default]
    Walks,
    /// Just what the paths spell.
    Paths,
}

/// Reads a graph whose links do not overlap. A segment walked backwards is reverse-complemented.
///
/// # Errors
/// If the file cannot be read, breaks GFA 1, has overlaps or jumps, or has nowhere for walks to
/// start and end.
pub fn read_gfa(input: Input, language: GfaLanguage) -> Result<Nfa, InputError> {
    let file = input.name().to_owned();
    let graph = Graph::read(input)?;
    let nfa = match language {
        GfaLanguage::Walks => walks(&graph),
        GfaLanguage::Paths => haplotypes(&graph),
    };
    nfa.map_err(|cause| InputError::new(file, None, cause))
}

fn check_size(states: usize) -> Result<(), Cause> {
    let too_large = || Cause::TooLarge(format!("it spells more than {MAX_STATES} bases"));
    if (states as u64) < MAX_STATES { Ok(()) } else { Err(too_large()) }
}

fn haplotypes(graph: &Graph) -> Result<Nfa, Cause> {
    if graph.paths.is_empty() {
        return Err(Cause::Invalid("it has no P or W line, so it has no paths to take".into()));
    }
    check_size(graph.paths.iter().flatten().map(|&side| graph.letters(side).len()).sum())?;
    let spell = |path: &Vec<Side>| -> Vec<u8> {
        path.iter()
            .flat_map(|&side| graph.letters(side))
            .map(|letter| BASES[usize::from(letter)])
            .collect()
    };
    let words: Vec<Vec<u8>> = graph.paths.iter().map(spell).collect();
    Ok(formats::words(words.iter().map(Vec::as_slice)))
}

fn walks(graph: &Graph) -> Result<Nfa, Cause> {
    let (starts, ends) = ends::of(graph)?;
    let mut builder = NfaBuilder::new();
    // The first and last state of each side that has been reached.
    let mut placed: Vec<Option<(State, State)>> = vec![None; graph.side_count()];
    let mut stack = starts.clone();
    while let Some(side) = stack.pop() {
        if placed[side].is_none() {
            check_size(builder.state_count() as usize + graph.letters(side).len() + 1)?;
            let first = builder.add_path(graph.letters(side));
            placed[side] = Some((first, builder.state_count() as State - 1));
            stack.extend(graph.successors(side));
        }
    }
    for &(from, to) in &graph.links {
        if let (Some((_, last)), Some((first, _))) = (placed[from], placed[to]) {
            builder.add_edge(last, EPSILON, first);
        }
    }
    starts.iter().filter_map(|&side| placed[side]).for_each(|(first, _)| builder.add_source(first));
    ends.iter().filter_map(|&side| placed[side]).for_each(|(_, last)| builder.add_accepting(last));
    Ok(builder.finish(bases::alphabet()))
}

//! Finds cycles of the minimum DFA that repeat the same word, in linear time.
//!
//! The strings that reach a state on such a cycle come ever closer to that word repeated for ever, from
//! above or from below. Two states whose strings come from the same side interleave, and so keep the
//! language from being Wheeler. Of three states, two share a side. So there the checker is not needed.

use std::collections::HashMap;

use wdfa_automaton::{Edge, Letter, MinDfa, State};

/// So many states on cycles of one word prove that the language is not Wheeler.
pub(super) const CERTAIN_TWINS: usize = 3;

/// The cycles that repeat one word.
#[derive(Default)]
struct Twins {
    /// How often the word is read on all the cycles together. So many states are at its start.
    repeats: usize,
    states: Vec<State>,
}

/// The states on cycles whose word is read at least `least_repeats` times on all cycles together. Where
/// cycles share a state, only one of them is looked at.
pub(super) fn states_on_twin_cycles(dfa: &MinDfa, least_repeats: usize) -> Vec<State> {
    let mut by_word: HashMap<Vec<Letter>, Twins> = HashMap::new();
    for cycle in disjoint_cycles(dfa) {
        let letters: Vec<Letter> = cycle.iter().map(|edge| edge.letter).collect();
        let mut word = shortest_root(&letters).to_vec();
        let start = least_rotation(&word);
        word.rotate_left(start);
        let repeats = letters.len() / word.len();
        let twins = by_word.entry(word).or_default();
        twins.repeats += repeats;
        twins.states.extend(cycle.iter().map(|edge| edge.target));
    }
    let repeated = by_word.into_values().filter(|twins| twins.repeats >= least_repeats);
    repeated.flat_map(|twins| twins.states).collect()
}

/// The cycles that arise if each state on a cycle takes its first edge to another such state.
fn disjoint_cycles(dfa: &MinDfa) -> Vec<Vec<Edge>> {
    let on_cycles = wdfa_check::states_on_cycles(dfa);
    let index_of = |state: State| on_cycles.binary_search(&state).ok();
    let mut is_visited = vec![false; on_cycles.len()];
    let mut cycles = Vec::new();
    for start in 0..on_cycles.len() {
        let mut origins = Vec::new();
        let mut edges = Vec::new();
        let mut index = start;
        while !std::mem::replace(&mut is_visited[index], true) {
            let mut onward = dfa.edges(on_cycles[index]);
            let (edge, target) = onward
                .find_map(|edge| Some((edge, index_of(edge.target)?)))
                .expect("a state on a cycle has an edge along it");
            origins.push(index);
            edges.push(edge);
            index = target;
        }
        // The walk has met either itself, or an earlier walk whose cycle is known.
        if let Some(first_edge) = origins.iter().position(|&origin| origin == index) {
            cycles.push(edges.split_off(first_edge));
        }
    }
    cycles
}

/// The shortest word of which `letters` is a repetition.
fn shortest_root(letters: &[Letter]) -> &[Letter] {
    let len = letters.len();
    let is_period = |&period: &usize| {
        len.is_multiple_of(period) && letters[period..] == letters[..len - period]
    };
    &letters[..(1..len).find(is_period).unwrap_or(len)]
}

/// Where the least rotation of `word` starts. The word must not be a repetition of a shorter one.
fn least_rotation(word: &[Letter]) -> usize {
    let letter = |offset: usize| word[offset % word.len()];
    let mut least = 0;
    let mut rival = 1;
    while rival < word.len() {
        let shared =
            (0..).take_while(|&offset| letter(least + offset) == letter(rival + offset)).count();
        // The rotations that start within the loser's shared letters lose in the same way.
        if letter(least + shared) < letter(rival + shared) {
            rival += shared + 1;
        } else {
            least = rival.max(least + shared + 1);
            rival = least + 1;
        }
    }
    least
}

#[cfg(test)]
mod tests {
    use wdfa_automaton::{Limits, formats};

    use super::*;

    #[test]
    fn the_least_rotation_is_that_of_trying_each() {
        for number in 0..3u32.pow(7) {
            let word: Vec<Letter> = (0..7).map(|digit| number / 3u32.pow(digit) % 3).collect();
            let word = shortest_root(&word);
            let rotation = |start: &usize| [&word[*start..], &word[..*start]].concat();
            assert_eq!(Some(least_rotation(word)), (0..word.len()).min_by_key(rotation));
        }
    }

    #[test]
    fn three_twins_are_never_wheeler() {
        let loops = ["a", "c", "ac", "ca", "aa", "cac", "acac"];
        let mut found = 0;
        for number in 0..loops.len().pow(3) {
            let [x, y, z] =
                [0, 1, 2].map(|digit| loops[number / loops.len().pow(digit) % loops.len()]);
            let nfa = formats::regex(&format!("b({x})*0({y})*d({z})*")).unwrap();
            let dfa = nfa.determinize(&Limits::new()).unwrap().minimize();
            if !states_on_twin_cycles(&dfa, CERTAIN_TWINS).is_empty() {
                assert!(wdfa_check::check(&dfa, &Limits::new()).unwrap().is_some(), "{x} {y} {z}");
                found += 1;
            }
        }
        assert!(found > 50, "{found}");
    }
}

//! Why a language is not Wheeler, in words and as JSON.

use serde_json::{Value, json};
use wdfa_automaton::{Letter, MinDfa, Spelling};
use wdfa_check::Witness;

use crate::console::counted;

const STRINGS_SHOWN: usize = 6;
const SEGMENTS_SHOWN: usize = 10;
const LETTERS_SHOWN: usize = 60;

/// `segments` are those of a graph that lie on the cycles.
pub fn to_json(dfa: &MinDfa, witness: &Witness, segments: &[String]) -> Value {
    let alphabet = dfa.alphabet();
    let labels = |word: &[Letter]| -> Vec<u32> {
        word.iter().map(|&letter| alphabet.labels()[letter as usize]).collect()
    };
    let string = |(word, state): (Vec<Letter>, u32)| json!({"string": alphabet.spell(&word), "state": state});
    let mut json = json!({
        "states": witness.states(),
        "prefixes": witness.prefixes().map(|prefix| alphabet.spell(prefix)),
        "cycle": alphabet.spell(witness.cycle()),
        "prefix_labels": witness.prefixes().map(labels),
        "cycle_labels": labels(witness.cycle()),
        "segments": segments,
        "rising": witness.is_rising(),
        "strings": witness.strings().take(STRINGS_SHOWN).map(string).collect::<Vec<_>>(),
    });
    // Their labels are only places, which mean nothing without this.
    if alphabet.spelling() == Spelling::Symbols {
        let mut symbols = serde_json::Map::new();
        for &letter in witness.prefixes().into_iter().flatten().chain(witness.cycle()) {
            let label = alphabet.labels()[letter as usize];
            symbols.insert(label.to_string(), json!(alphabet.text(letter)));
        }
        json["symbols"] = symbols.into();
    }
    json
}

/// The witness in words.
pub fn explain(dfa: &MinDfa, witness: &Witness, segments: &[String]) -> String {
    let spell = |word: &[Letter]| match word.len().checked_sub(LETTERS_SHOWN + 1) {
        _ if word.is_empty() => "(empty)".to_owned(),
        None => dfa.alphabet().spell(word),
        Some(cut) => format!(
            "({})...{}",
            counted(cut as u64 + 1, "letter"),
            dfa.alphabet().spell(&word[cut + 1..])
        ),
    };
    let strings: Vec<_> =
        witness.strings().take(STRINGS_SHOWN).map(|(word, state)| (spell(&word), state)).collect();
    let width = strings.iter().map(|string| string.0.chars().count()).max().unwrap_or(0);
    let rows: String = strings
        .iter()
        .map(|(word, state)| format!("  {word:>width$}  -> state {state}\n"))
        .collect();
    let [first, second] = witness.states();
    format!(
        "the {}language is not Wheeler.\n\
         States {first} and {second} of its minimum DFA both lie on a cycle that reads {}.\n\
         Compared from their ends, these strings {} for ever and alternate between the two:\n\
         {rows}  {:>width$}\n\
         A Wheeler DFA would need a state for each. (`wdfa convert --minimize` shows the states.){}",
        if dfa.is_reversed() { "reversed " } else { "" },
        spell(witness.cycle()),
        if witness.is_rising() { "rise" } else { "fall" },
        "...",
        name_segments(segments),
    )
}

fn name_segments(segments: &[String]) -> String {
    if segments.is_empty() {
        return String::new();
    }
    let shown = segments.iter().take(SEGMENTS_SHOWN).map(|name| name.escape_debug().to_string());
    let more = if segments.len() > SEGMENTS_SHOWN { ", ..." } else { "" };
    format!(
        "\nIn the graph, the cycles pass {}: {}{more}",
        counted(segments.len() as u64, "segment"),
        shown.collect::<Vec<_>>().join(", ")
    )
}

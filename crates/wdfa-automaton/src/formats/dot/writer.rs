//! Our own drawings, which read back as the same automaton.

use std::io::{self, Write};

use wdfa_io::quote;

use super::label::MAX_ENCLOSED_BYTES;
use super::{MARKED_ATTRIBUTE, OWN_EMPTY_WORDS};
use crate::formats::options::is_certain_empty_label;
use crate::formats::{Listing, WriteError};
use crate::{Alphabet, Letter, Limits, Spelling, State, WheelerDfa};

/// Nobody draws more, and finding the classes takes memory.
const MAX_COLOURED_STATES: u64 = 100_000;
/// Graphviz takes minutes to route more arrows than this past a row of states, so they go in a ring.
const MAX_ARROWS_IN_A_ROW: usize = 150;
/// Along the ring, in inches.
const RING_SPACING: f64 = 1.5;
/// So many consecutive labels are written as a range.
const MIN_RANGE: usize = 3;

/// Light colours that stay apart in print. Further classes get hues a golden angle apart.
const PALETTE: [&str; 8] =
    ["#a6cee3", "#fdbf6f", "#b2df8a", "#fb9a99", "#cab2d6", "#ffff99", "#8dd3c7", "#d9d9d9"];

/// The edges from one state to another.
struct Arrow {
    from: u64,
    to: u64,
    letters: Vec<Letter>,
}

/// Writes a Graphviz digraph, with one arrow for all the edges between two states.
///
/// A Wheeler DFA's states stand in order, from left to right or around a ring, and those that are copies
/// of one minimum-DFA state share a colour.
///
/// # Errors
/// If the output fails. Before writing anything: if the automaton has empty moves or several
/// sources, or a symbol would not be read back as it is.
pub fn write_dot(automaton: Listing<'_>, mut output: impl Write) -> Result<(), WriteError> {
    let source = automaton.source()?;
    let items = Items::of(automaton)?;
    let is_ring =
        automaton.wheeler().is_some() && arrows(automaton).nth(MAX_ARROWS_IN_A_ROW).is_some();
    let layout = if is_ring {
        "layout=neato, outputorder=edgesfirst"
    } else {
        "rankdir=LR, nodesep=0.3, ranksep=0.6"
    };
    writeln!(output, "digraph {{")?;
    writeln!(output, "  graph [{layout}, {MARKED_ATTRIBUTE}=true];")?;
    writeln!(output, "  node [shape=circle, style=filled, fillcolor=white, fontname=Helvetica];")?;
    writeln!(output, "  edge [fontname=Helvetica, arrowsize=0.8];")?;
    write_states(automaton, is_ring, &mut output)?;
    writeln!(output, "  start -> {source} [weight=100];")?;
    if is_ring {
        writeln!(output, "  edge [color=\"#00000030\", fontsize=8];")?;
    } else if automaton.wheeler().is_some() {
        for state in 1..automaton.sizes().0 {
            writeln!(output, "  {} -> {state} [style=invis, weight=100];", state - 1)?;
        }
        writeln!(output, "  edge [constraint=false];")?;
    }
    for Arrow { from, to, letters } in arrows(automaton) {
        writeln!(output, "  {from} -> {to} [label=\"{}\"];", items.label(&letters))?;
    }
    Ok(writeln!(output, "}}")?)
}

fn write_states(automaton: Listing<'_>, is_ring: bool, output: &mut impl Write) -> io::Result<()> {
    let (states, _) = automaton.sizes();
    let radius = RING_SPACING * states as f64 / std::f64::consts::TAU;
    // Clockwise, from the left.
    let pinned = |state: u64, radius: f64| {
        let angle = std::f64::consts::TAU * state as f64 / states as f64;
        is_ring
            .then(|| format!("pos=\"{:.2},{:.2}!\"", -radius * angle.cos(), radius * angle.sin()))
    };
    let place = pinned(0, radius + 1.0).map(|place| format!(", {place}"));
    writeln!(output, "  start [shape=point, style=invis{}];", place.unwrap_or_default())?;

    let colours = automaton.wheeler().and_then(colours).unwrap_or_default();
    let mut accepting = automaton.accepting().peekable();
    for state in 0..states {
        let shape = accepting.next_if_eq(&state).map(|_| "shape=doublecircle".to_owned());
        let colour = colours.get(state as usize).copied().flatten().map(fill);
        let attributes: Vec<String> =
            [shape, colour, pinned(state, radius)].into_iter().flatten().collect();
        writeln!(output, "  {state} [{}];", attributes.join(", "))?;
    }
    Ok(())
}

/// By origin, and then by first letter.
fn arrows(automaton: Listing<'_>) -> impl Iterator<Item = Arrow> {
    let mut edges = automaton.edges().peekable();
    let of_next_state = move || {
        let &(from, ..) = edges.peek()?;
        let mut own: Vec<_> = std::iter::from_fn(|| edges.next_if(|edge| edge.0 == from)).collect();
        own.sort_by_key(|&(_, _, to)| to);
        let to_arrow = |parallel: &[(u64, Letter, u64)]| Arrow {
            from,
            to: parallel[0].2,
            letters: parallel.iter().map(|&(_, letter, _)| letter).collect(),
        };
        let mut arrows: Vec<Arrow> = own.chunk_by(|a, b| a.2 == b.2).map(to_arrow).collect();
        arrows.sort_by_key(|arrow| arrow.letters[0]);
        Some(arrows)
    };
    std::iter::from_fn(of_next_state).flatten()
}

/// Each letter as an item of a label.
struct Items<'a> {
    alphabet: &'a Alphabet,
    texts: Vec<String>,
    has_ranges: bool,
}

impl<'a> Items<'a> {
    fn of(automaton: Listing<'a>) -> Result<Self, WriteError> {
        let alphabet = automaton.alphabet();
        let text = |letter: Letter| match alphabet.text(letter) {
            _ if automaton.has_numeric_labels() => Ok(automaton.code(letter).to_string()),
            Some(text) if alphabet.spelling() == Spelling::Numbers => Ok(text),
            Some(text) => item(&text),
            None => Ok(format!("0x{:02X}", alphabet.labels()[letter as usize])),
        };
        let texts = (0..alphabet.len() as Letter).map(text).collect::<Result<_, _>>()?;
        Ok(Self { alphabet, texts, has_ranges: alphabet.spelling() != Spelling::Symbols })
    }

    fn label(&self, letters: &[Letter]) -> String {
        let code = |letter: Letter| u64::from(self.alphabet.labels()[letter as usize]);
        let is_byte_code = |letter: Letter| self.texts[letter as usize].starts_with("0x");
        let follows = |&one: &Letter, &next: &Letter| {
            self.has_ranges
                && code(one) + 1 == code(next)
                && is_byte_code(one) == is_byte_code(next)
        };
        let mut items = Vec::new();
        for run in letters.chunk_by(follows) {
            let text = |letter: &Letter| &self.texts[*letter as usize];
            match run {
                [first, .., last] if run.len() >= MIN_RANGE => {
                    items.push(format!("{}-{}", text(first), text(last)));
                }
                _ => items.extend(run.iter().map(text).cloned()),
            }
        }
        items.join(",")
    }
}

/// A symbol as text that Graphviz shows and that reads back as it is: in quotes unless it is plain.
fn item(symbol: &str) -> Result<String, WriteError> {
    let is_single = symbol.chars().count() == 1;
    let is_plain = |character: char| {
        character.is_alphanumeric()
            || "_+@<>#".contains(character)
            || (is_single && !",-.'\"[\\ ".contains(character))
    };
    let looks_like_more = OWN_EMPTY_WORDS.contains(&symbol)
        || symbol.starts_with("0x")
        || is_certain_empty_label(symbol.as_bytes());
    let would_end_early = symbol
        .match_indices('\'')
        .any(|(place, _)| symbol[place + 1..].starts_with([',', ' ', '.', '-']));
    let needs_quotes =
        looks_like_more || symbol.contains(char::is_whitespace) || !symbol.chars().all(is_plain);
    let is_too_long = needs_quotes && symbol.len() + "''".len() > MAX_ENCLOSED_BYTES;
    if would_end_early || is_too_long {
        return Err(WriteError::Unrepresentable(format!(
            "DOT cannot hold the symbol {}",
            quote(symbol.as_bytes())
        )));
    }
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character == '&'
            || (character != ' ' && character.is_whitespace())
            || character.is_control() =>
        {
            format!("&#{};", u32::from(character))
        }
        _ => character.to_string(),
    };
    let escaped: String = symbol.chars().map(escape).collect();
    Ok(if needs_quotes { format!("'{escaped}'") } else { escaped })
}

fn fill(colour: usize) -> String {
    match PALETTE.get(colour) {
        Some(code) => format!("fillcolor=\"{code}\""),
        None => format!("fillcolor=\"{:.4} 0.35 0.95\"", (colour as f64 * 0.381_966).fract()),
    }
}

/// For each state whose class has copies, the number of that class among such classes.
fn colours(wheeler: &WheelerDfa) -> Option<Vec<Option<usize>>> {
    let plain = (wheeler.state_count() <= MAX_COLOURED_STATES).then(|| wheeler.to_nfa().ok())??;
    let minimum = plain.clone().determinize(&Limits::new()).ok()?.minimize();
    let mut classes: Vec<Option<State>> = vec![None; plain.state_count() as usize];
    let mut copies = vec![0; minimum.state_count() as usize];
    let mut stack = vec![(0, minimum.source())];
    while let Some((state, class)) = stack.pop() {
        if classes[state as usize].replace(class).is_none() {
            copies[class as usize] += 1;
            let edges = plain.edges(state);
            stack.extend(
                edges.filter_map(|edge| Some((edge.target, minimum.next(class, edge.letter)?))),
            );
        }
    }
    let copied: Vec<State> =
        (0..).zip(copies).filter(|class| class.1 > 1).map(|class| class.0).collect();
    Some(classes.iter().map(|&class| copied.binary_search(&class?).ok()).collect())
}

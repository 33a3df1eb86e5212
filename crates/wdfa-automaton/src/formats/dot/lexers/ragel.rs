//! What `ragel -V` draws, with or without `-p`.
//!
//! A label is a list of keys and their ranges, or `DEF`, and then perhaps actions. Points stand for
//! entries and for the end of the input, and blank circles for errors.

use std::ops::RangeInclusive;

use hashbrown::HashMap;

use super::{Drawing, byte_item};
use crate::State;
use crate::formats::dot::parser::{Arrow, Graph};
use crate::formats::edge_list::counted;
use crate::input::{Cause, InputError, Note, quote};

/// The keys of `char` and of `unsigned char`.
const BYTE_KEYS: RangeInclusive<i64> = -128..=255;
/// With `-p`, these letters after a backslash stand for the bytes from 7 on.
const ESCAPED_LETTERS: &[u8] = b"abtnvfr";

/// The label of an arrow.
#[derive(Default)]
struct Keys {
    ranges: Vec<RangeInclusive<i64>>,
    /// It takes all that the state's other arrows do not.
    is_default: bool,
    /// One key is written as a character, and not by its code.
    has_character: bool,
}

pub(super) fn has_drawn(graph: &Graph) -> bool {
    let starts_as_keys = |arrow: &Arrow| {
        let label = arrow.look.label();
        label.starts_with(b"DEF") || Keys::default().take_key(label).is_some()
    };
    graph.arrows.iter().any(|arrow| is_entry(graph, arrow))
        && graph.arrows.iter().any(starts_as_keys)
}

fn is_entry(graph: &Graph, arrow: &Arrow) -> bool {
    let origin = &graph.nodes[arrow.from as usize];
    origin.name == b"ENTRY" && origin.look.shapeless && arrow.look.label() == b"IN"
}

pub(super) fn redraw(
    graph: &Graph,
    file: &str,
    notes: &mut Vec<Note>,
) -> Result<Graph, InputError> {
    let is_point = |node: State| graph.nodes[node as usize].look.shapeless;
    let is_state =
        |node: State| !is_point(node) && !graph.nodes[node as usize].name.starts_with(b"err_");
    let mut drawing = Drawing::with_nodes_of(graph);
    for (node, original) in (0..).zip(&graph.nodes).filter(|&(node, _)| is_state(node)) {
        drawing.add_state(node, original.look.accepts());
    }

    // An arrow to an error counts too, since the default arrow does not take its keys.
    let mut labelled = Vec::new();
    for arrow in &graph.arrows {
        if is_entry(graph, arrow) {
            drawing.add_source(arrow.to);
        } else if is_state(arrow.from) && !is_point(arrow.to) {
            let at_line = |cause| InputError::new(file, Some(arrow.line), cause);
            labelled.push((arrow, Keys::parse(arrow.look.label()).map_err(at_line)?));
        }
    }
    let are_characters = labelled.iter().any(|(_, keys)| keys.has_character);
    let defaults = labelled.iter().filter(|(_, keys)| keys.is_default).count() as u64;
    let has_negative = labelled.iter().any(|(_, keys)| keys.has_negative());
    let must_be_bytes = are_characters || defaults > 0 || has_negative;
    if must_be_bytes && let Some((arrow, _)) = labelled.iter().find(|(_, keys)| !keys.are_bytes()) {
        let reason = "ragel's keys are wider than a byte here, and those are read only as codes from 0 \
                      with no DEF; give it an unsigned alphtype, no `any` and no -p";
        return Err(InputError::new(file, Some(arrow.line), Cause::Unsupported(reason.into())));
    }

    let mut untaken: HashMap<State, [bool; 256]> = HashMap::new();
    for (arrow, _) in labelled.iter().filter(|(_, keys)| keys.is_default) {
        untaken.insert(arrow.from, [true; 256]);
    }
    for (arrow, keys) in &labelled {
        if let Some(is_untaken) = untaken.get_mut(&arrow.from) {
            keys.codes().flatten().for_each(|code| is_untaken[code as usize] = false);
        }
    }
    let item = |codes: RangeInclusive<i64>| match are_characters {
        true => byte_item(*codes.start() as u8..=*codes.end() as u8),
        false => format!("{}..{}", codes.start(), codes.end()),
    };
    for (arrow, keys) in labelled.iter().filter(|(arrow, _)| is_state(arrow.to)) {
        let items: Vec<String> = if keys.is_default {
            let others = (0..256).filter(|&code| untaken[&arrow.from][code as usize]);
            others.map(|code| item(code..=code)).collect()
        } else {
            keys.codes().map(item).collect()
        };
        drawing.add_arrow(arrow.from, &items, arrow.to, arrow.line);
    }

    if defaults > 0 {
        let arrows = counted(defaults, "arrow");
        notes.push(Note::new(format!("read DEF on {arrows} as all the other bytes")));
    }
    if has_negative {
        notes.push(Note::new("read the negative codes of a signed char as the bytes 128 to 255"));
    }
    Ok(drawing.0)
}

impl Keys {
    fn parse(label: &[u8]) -> Result<Self, Cause> {
        let mut keys = Self::default();
        let rest = match label.strip_prefix(b"DEF") {
            Some(rest) => {
                keys.is_default = true;
                Some(rest)
            }
            None => keys.take_ranges(label),
        };
        match rest {
            // What follows a slash is the actions.
            Some([] | [b' ', b'/', ..]) => Ok(keys),
            Some([b'(', ..]) => Err(Cause::Unsupported(format!(
                "the label {} depends on a condition, which no automaton can test",
                quote(label)
            ))),
            _ => Err(Cause::Invalid(format!(
                "the graph is drawn as by ragel, which writes no label such as {}",
                quote(label)
            ))),
        }
    }

    /// Returns what follows the list.
    fn take_ranges<'a>(&mut self, mut text: &'a [u8]) -> Option<&'a [u8]> {
        loop {
            let first;
            (first, text) = self.take_key(text)?;
            let mut last = first;
            if let Some(after_dots) = text.strip_prefix(b"..") {
                (last, text) = self.take_key(after_dots)?;
            }
            if last < first {
                return None;
            }
            self.ranges.push(first..=last);
            match text.strip_prefix(b", ") {
                Some(rest) => text = rest,
                None => return Some(text),
            }
        }
    }

    /// The key that `text` starts with, and what follows it.
    fn take_key<'a>(&mut self, text: &'a [u8]) -> Option<(i64, &'a [u8])> {
        let (byte, rest) = match text {
            [b'S', b'P', rest @ ..] => (b' ', rest),
            [b'\'', byte, b'\'', rest @ ..] => (*byte, rest),
            [b'\'', b'\\', letter, b'\'', rest @ ..] => {
                (7 + ESCAPED_LETTERS.iter().position(|own| own == letter)? as u8, rest)
            }
            _ => {
                let is_of_number = |byte: &&u8| byte.is_ascii_digit() || **byte == b'-';
                let (code, rest) = text.split_at(text.iter().take_while(is_of_number).count());
                let code: i32 = str::from_utf8(code).ok()?.parse().ok()?;
                return Some((code.into(), rest));
            }
        };
        self.has_character = true;
        Some((byte.into(), rest))
    }

    fn has_negative(&self) -> bool {
        self.ranges.iter().any(|keys| *keys.start() < 0)
    }

    fn are_bytes(&self) -> bool {
        let mut ends = self.ranges.iter().flat_map(|keys| [keys.start(), keys.end()]);
        ends.all(|key| BYTE_KEYS.contains(key))
    }

    /// The ranges, with each negative key as the byte that it is.
    fn codes(&self) -> impl Iterator<Item = RangeInclusive<i64>> {
        let parts = self.ranges.iter().flat_map(|keys| {
            let negative = keys.start() + 256..=(*keys.end()).min(-1) + 256;
            [negative, (*keys.start()).max(0)..=*keys.end()]
        });
        parts.filter(|codes| !codes.is_empty())
    }
}

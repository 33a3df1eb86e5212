//! What `re2c -D` draws, which is the jumps of the code that it would write.
//!
//! | node | is |
//! |---|---|
//! | a *rule* | one with a label and no arrow. A state accepts if it jumps there, on a byte that is only looked at. |
//! | a *switch* | the second half of a state with a loop. It is handed a byte that is already read, by its own first half and by states that go on in the same way. |
//! | a *failure* | one with no arrow but those that say `yyaccept`, which go back to an earlier match |
//! | a state | any other |
//!
//! An arrow with no label is taken on every byte.

use std::ops::RangeInclusive;

use wdfa_io::{Cause, InputError, Note, number, quote};

use super::{Drawing, item, runs};
use crate::State;
use crate::formats::dot::label::byte_code;
use crate::formats::dot::parser::{Arrow, Graph, Node};
use crate::formats::edge_list::counted;

struct Jump {
    bytes: RangeInclusive<u8>,
    to: State,
    line: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Rule,
    Switch,
    Failure,
    State,
}

/// Everything is by node.
struct Program {
    /// In the order of their bytes, of which no two share one.
    jumps: Vec<Vec<Jump>>,
    roles: Vec<Role>,
}

pub(super) fn has_drawn(graph: &Graph) -> bool {
    // re2c marks neither a start nor an end.
    let is_marked = |node: &Node| node.look.shapeless || node.look.accepts();
    graph.name == b"re2c" && !graph.nodes.is_empty() && !graph.nodes.iter().any(is_marked)
}

fn number_of(graph: &Graph, node: State) -> Option<u64> {
    number(&graph.nodes[node as usize].name)
}

fn goes_back(arrow: &Arrow) -> bool {
    arrow.look.label().starts_with(b"yyaccept=")
}

pub(super) fn redraw(
    graph: &Graph,
    file: &str,
    notes: &mut Vec<Note>,
) -> Result<Graph, InputError> {
    let program = Program::of(graph, file)?;
    let mut drawing = Drawing::with_nodes_of(graph);
    // The source has the least number, and is a state even if it matches nothing.
    let nodes = 0..graph.nodes.len() as State;
    let source = nodes.clone().min_by_key(|&node| number_of(graph, node).unwrap_or(u64::MAX));
    let source = source.unwrap_or_default();
    drawing.add_state(source, program.role(source) == Role::Rule);
    drawing.add_source(source);
    let mut states_with_no_end = 0;
    for node in nodes.filter(|&node| program.role(node) == Role::State) {
        let steps: Vec<Jump> = (0..=u8::MAX).filter_map(|byte| program.step(node, byte)).collect();
        drawing.add_state(node, steps.iter().any(|step| program.role(step.to) == Role::Rule));
        let onward: Vec<&Jump> =
            steps.iter().filter(|step| program.role(step.to) == Role::State).collect();
        for same_target in onward.chunk_by(|one, next| one.to == next.to) {
            let bytes = runs(same_target.iter().map(|step| *step.bytes.start()));
            let items: Vec<String> = bytes.iter().map(|bytes| item(bytes, true)).collect();
            drawing.add_arrow(node, &items, same_target[0].to, same_target[0].line);
        }
        states_with_no_end += u64::from(onward.len() == 256);
    }

    let may_hide_an_end = states_with_no_end > 0 || !program.roles.contains(&Role::Rule);
    if may_hide_an_end && !drawing.0.nodes.iter().any(|node| node.look.accepts()) {
        let reason = "this graph is named re2c, and has the end of no rule, so its language is lost; \
                      re2c draws [^]* so";
        return Err(InputError::new(file, None, Cause::Unsupported(reason.into())));
    }
    add_notes(&program, states_with_no_end, notes);
    Ok(drawing.0)
}

fn add_notes(program: &Program, states_with_no_end: u64, notes: &mut Vec<Note>) {
    let switches = program.roles.iter().filter(|&&role| role == Role::Switch).count() as u64;
    if switches > 0 {
        notes.push(Note::new(format!(
            "read {} with no label as re2c's way into a loop, and not as any byte; if a rule repeats \
             [^] with one other byte or class, the language is misread",
            counted(switches, "arrow")
        )));
    }
    if states_with_no_end > 0 {
        notes.push(Note::new(format!(
            "took {} as not accepting: where every byte leads on, re2c does not draw whether a rule ends",
            counted(states_with_no_end, "state")
        )));
    }
}

/// Each node's jumps, in the order of their bytes.
fn jumps(graph: &Graph, file: &str) -> Result<Vec<Vec<Jump>>, InputError> {
    let mut jumps: Vec<Vec<Jump>> = graph.nodes.iter().map(|_| Vec::new()).collect();
    for arrow in graph.arrows.iter().filter(|arrow| !goes_back(arrow)) {
        let ranges = byte_ranges(arrow.look.label()).ok_or_else(|| {
            let reason = format!(
                "re2c's label {} is no list of bytes; draw one block with no conditions, in ASCII \
                 or UTF-8",
                quote(arrow.look.label())
            );
            InputError::new(file, Some(arrow.line), Cause::Unsupported(reason))
        })?;
        let jump = |bytes| Jump { bytes, to: arrow.to, line: arrow.line };
        jumps[arrow.from as usize].extend(ranges.into_iter().map(jump));
    }
    for own in &mut jumps {
        own.sort_by_key(|jump| *jump.bytes.start());
        let shares_a_byte = |pair: &&[Jump]| pair[0].bytes.end() >= pair[1].bytes.start();
        if let Some(pair) = own.windows(2).find(shares_a_byte) {
            let reason = "the graph is named re2c, but two of a node's arrows share a byte";
            return Err(InputError::new(file, Some(pair[1].line), Cause::Invalid(reason.into())));
        }
    }
    Ok(jumps)
}

fn roles(graph: &Graph, jumps: &[Vec<Jump>]) -> Vec<Role> {
    let mut roles = Vec::with_capacity(jumps.len());
    for (node, own) in graph.nodes.iter().zip(jumps) {
        // Graphviz gives every node this label, which stands for its name.
        let is_labelled = node.look.label.as_ref().is_some_and(|label| label != b"\\N");
        roles.push(match (own.is_empty(), is_labelled) {
            (true, true) => Role::Rule,
            (true, false) => Role::Failure,
            (false, _) => Role::State,
        });
    }
    // An arrow with no label either reads any byte or joins the halves of a state. re2c splits only a
    // state with a loop, and gives its halves consecutive numbers.
    for arrow in graph.arrows.iter().filter(|arrow| arrow.look.label().is_empty()) {
        let numbers = number_of(graph, arrow.from).zip(number_of(graph, arrow.to));
        let is_next = numbers.is_some_and(|(from, to)| from.checked_add(1) == Some(to));
        if is_next && jumps[arrow.to as usize].iter().any(|jump| jump.to == arrow.from) {
            roles[arrow.to as usize] = Role::Switch;
        }
    }
    roles
}

impl Program {
    fn of(graph: &Graph, file: &str) -> Result<Self, InputError> {
        let jumps = jumps(graph, file)?;
        let roles = roles(graph, &jumps);
        Ok(Self { jumps, roles })
    }

    fn role(&self, node: State) -> Role {
        self.roles[node as usize]
    }

    fn jump(&self, node: State, byte: u8) -> Option<&Jump> {
        let jumps = &self.jumps[node as usize];
        let place = jumps.partition_point(|jump| *jump.bytes.end() < byte);
        jumps.get(place).filter(|jump| jump.bytes.contains(&byte))
    }

    /// Where a state goes with one byte, past any switch.
    fn step(&self, state: State, byte: u8) -> Option<Jump> {
        let mut jump = self.jump(state, byte)?;
        if self.role(jump.to) == Role::Switch {
            jump = self.jump(jump.to, byte)?;
        }
        Some(Jump { bytes: byte..=byte, ..*jump })
    }
}

/// The ranges of a label such as `[0x00-/][a]<tag>`. Tags do not change what is matched.
fn byte_ranges(mut label: &[u8]) -> Option<Vec<RangeInclusive<u8>>> {
    if label.is_empty() {
        return Some(vec![0..=u8::MAX]);
    }
    let mut ranges = Vec::new();
    while !label.is_empty() {
        let first;
        (first, label) = take_byte(label.strip_prefix(b"[")?)?;
        let mut last = first;
        if let Some(after_dash) = label.strip_prefix(b"-") {
            (last, label) = take_byte(after_dash)?;
        }
        ranges.push(Some(first..=last).filter(|bytes| !bytes.is_empty())?);
        label = label.strip_prefix(b"]")?;
        while label.starts_with(b"<") {
            label = &label[memchr::memchr(b'>', label)? + 1..];
        }
    }
    Some(ranges)
}

/// The byte that `text` starts with, as itself or as `0x1F`, and what follows it.
fn take_byte(text: &[u8]) -> Option<(u8, &[u8])> {
    match text.get(..4).and_then(byte_code) {
        Some(byte) => Some((byte, &text[4..])),
        None => text.split_first().map(|(&byte, rest)| (byte, rest)),
    }
}

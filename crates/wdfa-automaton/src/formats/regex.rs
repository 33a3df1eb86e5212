use hashbrown::HashMap;
use regex_automata::nfa::thompson::{self, NFA, State as Step, Transition, WhichCaptures};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;
use wdfa_io::{Cause, InputError};

use crate::{Alphabet, EPSILON, Nfa, NfaBuilder, State};

const MAX_COMPILED_BYTES: usize = 64 << 20;

/// A step of the compiled pattern, with what `^` and `$` need to know.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    step: StateID,
    at_start: bool,
    at_end: bool,
}

/// The byte strings that `pattern` matches as a whole, in the syntax of the `regex` crate.
///
/// `^` and `$` are honoured. Word boundaries, line anchors, look-around and back-references are
/// refused, as is nesting deeper than 250.
///
/// # Errors
/// If the pattern is not valid, uses one of those, or takes over 64 MiB to compile.
pub fn regex(pattern: &str) -> Result<Nfa, InputError> {
    let fail = |cause| InputError::new("the regex", None, cause);
    let compiled = compile(pattern).map_err(fail)?;
    // Letters are bytes until it is known which occur.
    let mut edges = Vec::new();
    let mut builder = NfaBuilder::new();
    let at_start = compiled.look_set_any().contains(Look::Start);
    let first = Place { step: compiled.start_anchored(), at_start, at_end: false };
    let source = builder.add_states(1);
    builder.add_source(source);
    let mut states: HashMap<Place, State> = HashMap::from([(first, source)]);
    let mut stack = vec![(first, source)];
    while let Some((place, state)) = stack.pop() {
        let step = compiled.state(place.step);
        let empty = |step: &StateID| (EPSILON, Place { step: *step, ..place });
        let mut moves = Vec::new();
        match step {
            Step::Union { alternates } => moves.extend(alternates.iter().map(empty)),
            Step::BinaryUnion { alt1, alt2 } => moves.extend([alt1, alt2].map(empty)),
            Step::Capture { next, .. } => moves.push(empty(next)),
            Step::Look { look: Look::Start, next } => {
                moves.extend(place.at_start.then(|| empty(next)))
            }
            Step::Look { look: Look::End, next } => {
                moves.push((EPSILON, Place { step: *next, at_end: true, ..place }));
            }
            Step::Look { look, .. } => return Err(fail(refusal(*look))),
            Step::Match { .. } => builder.add_accepting(state),
            _ => {}
        }
        for range in transitions(step).into_iter().filter(|_| !place.at_end) {
            let next = Place { step: range.next, at_start: false, at_end: false };
            moves.extend((range.start..=range.end).map(|byte| (byte.into(), next)));
        }
        for (letter, next) in moves {
            let target = *states.entry(next).or_insert_with(|| {
                let target = builder.add_states(1);
                stack.push((next, target));
                target
            });
            edges.push((state, letter, target));
        }
    }
    let alphabet = Alphabet::of_bytes(edges.iter().filter_map(|edge| u8::try_from(edge.1).ok()));
    for (state, byte, target) in edges {
        builder.add_edge(state, alphabet.letter(byte).unwrap_or(EPSILON), target);
    }
    Ok(builder.finish(alphabet))
}

fn compile(pattern: &str) -> Result<NFA, Cause> {
    let mut parser = regex_syntax::ParserBuilder::new().utf8(false).build();
    let syntax = parser.parse(pattern).map_err(|error| {
        let (kind, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
            _ => return Cause::Invalid(error.to_string()),
        };
        Cause::Invalid(format!("{kind}, at column {}", span.start.column))
    })?;
    let config = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(MAX_COMPILED_BYTES));
    thompson::Compiler::new().configure(config).build_from_hir(&syntax).map_err(|error| {
        Cause::TooLarge(format!(
            "it does not compile within {} MiB: {error}",
            MAX_COMPILED_BYTES >> 20
        ))
    })
}

fn transitions(step: &Step) -> Vec<Transition> {
    match step {
        Step::ByteRange { trans } => vec![*trans],
        Step::Sparse(sparse) => sparse.transitions.to_vec(),
        Step::Dense(dense) => {
            let single =
                |byte| Some(Transition { start: byte, end: byte, next: dense.matches_byte(byte)? });
            (0..=u8::MAX).filter_map(single).collect()
        }
        _ => Vec::new(),
    }
}

fn refusal(look: Look) -> Cause {
    let name = match look {
        Look::StartLF | Look::StartCRLF => "the line anchor (?m:^)",
        Look::EndLF | Look::EndCRLF => "the line anchor (?m:$)",
        Look::WordAsciiNegate | Look::WordUnicodeNegate => r"the word boundary \B",
        _ => r"the word boundary \b",
    };
    Cause::Unsupported(format!("{name} is not supported; the pattern always matches whole strings"))
}

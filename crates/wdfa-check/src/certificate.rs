//! The certificate: a walk that gives each state its class, and a look at each pair of neighbours.

use multiversion::multiversion;
use wdfa_automaton::storage::{prefer_huge_pages, prefetch};
use wdfa_automaton::{Letter, MinDfa, Span, State, WheelerDfa};

use crate::Flaw;

/// How many states' cache misses overlap.
const GROUP: usize = 32;
const FOOTHOLD_SPACING: usize = 4096;
const FOOTHOLD_LETTERS: usize = 64;

/// A state of the candidate, and the class that it must have.
type Arrival = (Span, State);

/// A class plus one, so that untouched memory means "not reached".
pub(crate) trait Stored: Copy + Default + Eq + TryFrom<State> {}
impl Stored for u16 {}
impl Stored for u32 {}

/// Further places to walk from, since one long path is one long chain of cache misses.
///
/// A word that leads to a class, and to only one state from anywhere, tells that state's class. They
/// need not be trusted: the walk still checks every edge. It does not show them to be reachable, but
/// an automaton that maps onto one without cycles has none, and there every state is.
pub(crate) fn footholds(
    dfa: &MinDfa,
    candidate: &WheelerDfa,
    letters: &[Option<Letter>],
) -> Vec<Arrival> {
    if !dfa.is_acyclic() || !(0..).zip(letters).all(|(own, &letter)| letter == Some(own)) {
        return Vec::new();
    }
    let foothold = |first: State| {
        let mut span = candidate.everything();
        (first + 1..).zip(dfa.chain(first)).take(FOOTHOLD_LETTERS).find_map(|(class, &letter)| {
            span = candidate.follow(span, letter.into());
            (candidate.states(span).count() == 1).then_some((span, class))
        })
    };
    (0..dfa.state_count() as State).step_by(FOOTHOLD_SPACING).filter_map(foothold).collect()
}

#[multiversion(targets("x86_64+popcnt"))]
pub(crate) fn certify<C: Stored>(
    dfa: &MinDfa,
    candidate: &WheelerDfa,
    letters: &[Option<Letter>],
    footholds: Vec<Arrival>,
) -> Result<(), Flaw> {
    let stored = |class: State| C::try_from(class + 1).unwrap_or_default();
    let mut classes = vec![C::default(); candidate.state_count() as usize];
    prefer_huge_pages(&classes);
    let (mut level, mut next_level) = (footholds, Vec::new());
    level.push((candidate.span(0), dfa.source()));
    let mut states = [0; GROUP];
    while !level.is_empty() {
        let mut ahead = level.iter().skip(GROUP);
        for group in level.chunks(GROUP) {
            ahead.by_ref().take(GROUP).for_each(|arrival| candidate.prefetch(arrival.0));
            for (state, &(span, class)) in states.iter_mut().zip(group) {
                *state = candidate.states(span).start;
                prefetch(&classes, *state as usize);
                dfa.prefetch(class);
            }
            for (&state, &(span, class)) in states.iter().zip(group) {
                match std::mem::replace(&mut classes[state as usize], stored(class)) {
                    known if known == stored(class) => {}
                    known if known != C::default() => return Err(Flaw::MixedClasses(state)),
                    _ => compare(dfa, candidate, letters, (state, span, class), &mut next_level)?,
                }
            }
        }
        level.clear();
        std::mem::swap(&mut level, &mut next_level);
    }
    if let Some(state) = classes.iter().position(|&class| class == C::default()) {
        return Err(Flaw::Unreachable(state as u64));
    }
    for letter in 0..letters.len() as Letter {
        let (first, end) = (candidate.first_state_of(letter), candidate.first_state_of(letter + 1));
        let mut neighbours = classes[first as usize..end as usize].windows(2);
        if let Some(offset) = neighbours.position(|pair| pair[0] == pair[1]) {
            return Err(Flaw::Mergeable(first + offset as u64));
        }
    }
    Ok(())
}

/// Checks that a state accepts and goes on as its class does, and notes where its edges arrive.
#[inline(always)]
fn compare(
    dfa: &MinDfa,
    candidate: &WheelerDfa,
    letters: &[Option<Letter>],
    (state, span, class): (u64, Span, State),
    arrivals: &mut Vec<Arrival>,
) -> Result<(), Flaw> {
    let accepts = candidate.is_accepting(state);
    if accepts != dfa.is_accepting(class) {
        return Err(Flaw::Acceptance { state, accepts });
    }
    let missing = |letter| Err(Flaw::MissingEdge { state, label: dfa.alphabet().name(letter) });
    let mut expected = dfa.edges(class);
    for (own, target) in candidate.outgoing(span) {
        match (expected.next(), letters[own as usize]) {
            (Some(edge), Some(letter)) if edge.letter == letter => {
                arrivals.push((target, edge.target))
            }
            (Some(edge), Some(letter)) if edge.letter < letter => return missing(edge.letter),
            _ => return Err(Flaw::ExtraEdge { state, label: candidate.alphabet().name(own) }),
        }
    }
    expected.next().map_or(Ok(()), |edge| missing(edge.letter))
}

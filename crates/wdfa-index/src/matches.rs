//! What a search for a pattern hands to its caller.

use wdfa_automaton::{Letter, Reach, Span, WheelerDfa};

use crate::automaton::Automaton;

/// The states that a pattern reaches from anywhere. A search finds none exactly when the pattern is in
/// no word of the language.
///
/// They are one range, unless the pattern has met an [open state](WheelerDfa::depth). Then this holds
/// only some of them, and is not [whole](Matches::is_whole). A [`Reach`] holds them all.
#[derive(Clone, Copy, Debug)]
pub struct Matches {
    span: Span,
    pattern_len: u64,
    is_whole: bool,
}

impl Matches {
    /// The matches of a `pattern` that has led to `reach` in `automaton`.
    pub(crate) fn new(reach: &Reach, automaton: &Automaton, pattern: &[u8]) -> Self {
        let span = reach.spans().next().unwrap_or(Span::EMPTY);
        let is_whole = reach.spans().nth(1).is_none();
        Self { span, pattern_len: automaton.len_of(pattern), is_whole }
    }

    /// Whether the pattern is absent. Only after [`Contig::extend`](crate::Contig::extend) of matches that
    /// are not whole can this be true of a pattern that occurs.
    pub fn is_empty(&self) -> bool {
        self.span.is_empty()
    }

    /// The states, for the methods of [`WheelerDfa`].
    pub fn span(&self) -> Span {
        self.span
    }

    /// Whether [`Matches::span`] has all the states. It always has in an automaton with no open state,
    /// and for a pattern that is no longer than the depth.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    pub(crate) fn pattern_len(&self) -> u64 {
        self.pattern_len
    }

    /// The matches after one more letter, as far as one range can hold them.
    pub(crate) fn followed_by(self, letter: Letter, dfa: &WheelerDfa) -> Self {
        let is_within_depth = dfa.depth().is_none_or(|depth| self.pattern_len < depth.get().into());
        let range = dfa.follow(self.span, letter);
        let open_states = if is_within_depth { Span::EMPTY } else { self.span };
        let strays = dfa.stand_ins(open_states).map(|stand_in| dfa.follow(stand_in, letter));
        let mut spans = std::iter::once(range).chain(strays).filter(|span| !span.is_empty());
        let span = spans.next().unwrap_or(Span::EMPTY);
        let is_whole = self.is_whole && spans.next().is_none();
        Self { span, pattern_len: self.pattern_len + 1, is_whole }
    }
}

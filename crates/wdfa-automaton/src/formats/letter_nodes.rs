//! An automaton with its letters moved from edges to nodes, as GCSA and GFA have them.

use std::collections::BTreeMap;

use super::{Listing, WriteError};
use crate::{ClassSet, EPSILON, Letter, MAX_STATES};

/// An automaton with its letters moved from the edges to the nodes, as GCSA and GFA have them.
///
/// There is a node for each state and each letter that enters it. A state's first node has the
/// state's number, and further nodes follow those. The source's first node is the start, which has
/// no letter.
#[derive(Debug)]
pub struct LetterNodes<'a> {
    automaton: Listing<'a>,
    start: u32,
    letters: Vec<Letter>,
    further: BTreeMap<(u32, Letter), u32>,
    /// The states in `further`, which saves most states the search.
    has_further: ClassSet,
}

impl<'a> LetterNodes<'a> {
    /// Makes the nodes of `automaton`. Its edges are not copied.
    ///
    /// # Errors
    /// If the automaton is too large, has an unreachable state, or cannot be listed.
    pub fn new(automaton: Listing<'a>) -> Result<Self, WriteError> {
        let (start, (states, edges)) = (automaton.source()? as u32, automaton.sizes());
        if states.max(edges) > MAX_STATES / 2 {
            return Err(WriteError::Unrepresentable(
                "this format stops at 2^31 states or edges".into(),
            ));
        }
        let (mut letters, mut further) = (vec![EPSILON; states as usize], BTreeMap::new());
        for (_, letter, to) in automaton.edges() {
            let first = &mut letters[to as usize];
            if *first == EPSILON && to != start.into() {
                *first = letter;
            } else if *first != letter {
                further.entry((to as u32, letter)).or_insert_with(|| {
                    letters.push(letter);
                    letters.len() as u32 - 1
                });
            }
        }
        if letters.iter().filter(|&&letter| letter == EPSILON).count() > 1 {
            return Err(WriteError::Unrepresentable(
                "a state is unreachable; trim it first".into(),
            ));
        }
        let mut has_further = ClassSet::new(states);
        further.keys().for_each(|&(state, _)| _ = has_further.insert(state));
        Ok(Self { automaton, start, letters, further, has_further })
    }

    /// The node at which every word starts.
    pub fn start(&self) -> u32 {
        self.start
    }

    /// The letter of each node, and [`EPSILON`] for the start.
    pub fn letters(&self) -> &[Letter] {
        &self.letters
    }

    /// The nodes of the accepting states.
    pub fn accepting(&self) -> impl Iterator<Item = u32> {
        self.automaton.accepting().flat_map(|state| self.nodes_of(state as u32))
    }

    /// The origin and the target of each edge. An edge reads its target's letter.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> {
        self.automaton.edges().flat_map(move |(from, letter, to)| {
            let is_first = self.letters[to as usize] == letter;
            let target = if is_first { to as u32 } else { self.further[&(to as u32, letter)] };
            self.nodes_of(from as u32).map(move |node| (node, target))
        })
    }

    fn nodes_of(&self, state: u32) -> impl Iterator<Item = u32> {
        let range = || self.further.range((state, 0)..(state + 1, 0));
        let further = self.has_further.contains(state).then(range).unwrap_or_default();
        std::iter::once(state).chain(further.map(|(_, &node)| node))
    }
}

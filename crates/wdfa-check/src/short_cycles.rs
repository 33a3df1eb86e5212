//! A short cut to "no": two overlapping members that lie on short cycles with one word.
//!
//! The search of the product may visit most pairs before it meets such a one. Walking from each member
//! alone finds it in linear time, and a sparse DFA that is not Wheeler seldom has only long cycles.

use hashbrown::HashMap;
use wdfa_automaton::Letter;

use crate::product::Product;
use crate::visits::Pair;

/// Longer cycles are left to the search of the product.
const MAX_LEN: usize = 32;
/// This bounds the memory, where nearly every walk is a cycle.
const MAX_WORDS: usize = 1 << 14;

/// A word that leads from each of two members back to itself.
pub(crate) struct SharedCycle {
    pub(crate) pair: Pair,
    pub(crate) word: Vec<Letter>,
}

/// Tries ever longer cycles, as far as it is paid for.
#[derive(Default)]
pub(crate) struct ShortCycles {
    /// No cycle of up to this length is shared.
    cleared_len: usize,
}

impl ShortCycles {
    /// Follows up to this many edges. The next call begins again at the length where they ran out.
    pub(crate) fn look(&mut self, product: &Product, mut steps: u64) -> Option<SharedCycle> {
        while self.cleared_len < MAX_LEN {
            let mut walker = Walker::new(product, self.cleared_len + 1, steps);
            match walker.walk_from_all() {
                Ok(()) => steps = walker.steps_left,
                Err(Stop::Found(cycle)) => return Some(cycle),
                Err(Stop::TooMuchWork) => return None,
            }
            self.cleared_len += 1;
        }
        None
    }
}

enum Stop {
    Found(SharedCycle),
    TooMuchWork,
}

/// Takes all the walks of one length.
struct Walker<'a> {
    product: &'a Product,
    len: usize,
    steps_left: u64,
    /// What the current walk has read.
    word: Vec<Letter>,
    /// For the word of each cycle so far, the last member that it leads back to.
    last_members: HashMap<Vec<Letter>, u32>,
}

impl<'a> Walker<'a> {
    fn new(product: &'a Product, len: usize, steps_left: u64) -> Self {
        Self { product, len, steps_left, word: Vec::new(), last_members: HashMap::new() }
    }

    fn walk_from_all(&mut self) -> Result<(), Stop> {
        (0..self.product.member_count()).try_for_each(|member| self.walk_on(member, member))
    }

    fn walk_on(&mut self, origin: u32, member: u32) -> Result<(), Stop> {
        let edges = self.product.edges_of(member);
        self.steps_left =
            self.steps_left.checked_sub(edges.len() as u64).ok_or(Stop::TooMuchWork)?;
        for edge in edges {
            self.word.push(edge.letter);
            if self.word.len() < self.len {
                self.walk_on(origin, edge.target)?;
            } else if edge.target == origin {
                self.add_cycle(origin)?;
            }
            self.word.pop();
        }
        Ok(())
    }

    /// Members come in the order of their infima, so one that overlaps any later one overlaps the next.
    fn add_cycle(&mut self, member: u32) -> Result<(), Stop> {
        match self.last_members.insert(self.word.clone(), member) {
            Some(earlier) if self.product.overlaps([earlier, member]) => {
                Err(Stop::Found(SharedCycle { pair: [earlier, member], word: self.word.clone() }))
            }
            _ if self.last_members.len() > MAX_WORDS => Err(Stop::TooMuchWork),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use wdfa_automaton::{Limits, formats};

    use super::*;
    use crate::extremes::Extremes;

    fn shared_word(regex: &str, steps: u64) -> Option<String> {
        let nfa = formats::regex(regex).unwrap();
        let dfa = nfa.determinize(&Limits::new()).unwrap().minimize();
        let product = Product::new(&dfa, &Extremes::within(&dfa, &Limits::new()).unwrap());
        let cycle = ShortCycles::default().look(&product, steps)?;
        Some(dfa.alphabet().spell(&cycle.word))
    }

    #[test]
    fn only_a_cycle_of_overlapping_states_is_found() {
        assert_eq!(shared_word("ac*x|bc*y", 1000).as_deref(), Some("c"));
        assert_eq!(shared_word("(aaa)*", 1000).as_deref(), Some("aaa"));
        // The loops are the same, but one state's strings all come before the other's.
        assert_eq!(shared_word("ab*x|cb*y", 1000), None);
        assert_eq!(shared_word("(aaa)*", 10), None);
    }
}

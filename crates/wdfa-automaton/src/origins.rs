//! Which of an input's states a minimum-DFA state came from.

use hashbrown::{HashMap, HashSet};

use crate::{ClassSet, EPSILON, MinDfa, Nfa, State};

impl Nfa {
    /// For each of `classes`, the states that one of its strings leads to here. `dfa` must be the
    /// minimum DFA of this automaton. It visits each class once.
    ///
    /// # Panics
    /// If `dfa` is of another language.
    pub fn states_behind(&self, dfa: &MinDfa, classes: &[State]) -> Vec<Vec<State>> {
        let mut found: HashMap<State, Vec<State>> =
            classes.iter().map(|&class| (class, Vec::new())).collect();
        let mut seen = ClassSet::new(dfa.state_count());
        seen.insert(dfa.source());
        let mut stack = vec![(dfa.source(), self.sources.clone())];
        while let Some((class, states)) = stack.pop() {
            let mut moves: Vec<_> = states.iter().flat_map(|&state| self.edges(state)).collect();
            let (mut closed, mut next) = (HashSet::new(), 0);
            while let Some(&edge) = moves.get(next) {
                if edge.letter == EPSILON && closed.insert(edge.target) {
                    moves.extend(self.edges(edge.target));
                }
                next += 1;
            }
            moves.sort_unstable();
            moves.dedup();
            for same_letter in moves.chunk_by(|a, b| a.letter == b.letter) {
                if let Some(target) =
                    dfa.next(class, same_letter[0].letter).filter(|&target| seen.insert(target))
                {
                    stack.push((target, same_letter.iter().map(|edge| edge.target).collect()));
                }
            }
            found.entry(class).and_modify(|behind| *behind = states);
        }
        classes.iter().map(|class| found[class].clone()).collect()
    }
}

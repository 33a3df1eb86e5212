//! Which letters of the graph each class of the minimum DFA stands for.
//!
//! The two are walked together. Where neither has a choice, both numbers go up by one with each
//! step, so a whole stretch is one [`Lead`] and none of its bases needs reading.

use std::ops::Range;

use hashbrown::HashSet;
use wdfa_automaton::{MinDfa, Positions, State};

use super::leads::{self, Lead};
use super::view::{Onward, Port, View};
use crate::bases::SPELLING;

/// A word has led to this class, and one of its walks has just read this letter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    class: State,
    letter: u32,
}

struct Pairing<'a> {
    view: View<'a>,
    dfa: &'a MinDfa,
    open: Vec<Pair>,
    onward: Onward,
}

/// The leads of the words that go from the first of `classes` and one of `entrances`, up to the
/// class at its end, if there is such a class. No word may leave `classes` by another way.
pub(super) fn leads(
    view: View<'_>,
    dfa: &MinDfa,
    positions: &Positions,
    classes: Range<State>,
    entrances: &[Port],
) -> Vec<Lead> {
    let breaks = breaks(dfa, positions, classes.clone());
    let mut pairing = Pairing { view, dfa, open: Vec::new(), onward: Onward::default() };
    entrances.iter().for_each(|&port| pairing.step_from(classes.start, port));

    let mut found = Vec::new();
    let mut branched: HashSet<Pair> = HashSet::new();
    while let Some(Pair { class, letter }) = pairing.open.pop() {
        let next_break = breaks[breaks.partition_point(|&own| own < class)];
        let steps = (next_break - class).min(view.stretch_at(letter).end - 1 - letter);
        found.push(Lead { value: positions.get(class), letter, len: steps + 1 });
        let last = Pair { class: class + steps, letter: letter + steps };
        if last.class != classes.end && branched.insert(last) {
            pairing.step_from(last.class, Port::after(last.letter));
        }
    }
    leads::tidy(found)
}

/// The classes after which the next class and position need not follow, and the end. Sorted.
fn breaks(dfa: &MinDfa, positions: &Positions, classes: Range<State>) -> Vec<State> {
    let is_all = u64::from(classes.end) == dfa.state_count();
    let end_block = if is_all { dfa.block_count() } else { dfa.block_of(classes.end) };
    let blocks = dfa.block_of(classes.start)..end_block;
    let forks = blocks.filter_map(|block| {
        let class = dfa.junction(block);
        dfa.block_edges(block).iter().any(|edge| edge.target != class + 1).then_some(class)
    });
    let mut breaks: Vec<State> = forks.chain(positions.run_ends(classes.clone())).collect();
    breaks.sort();
    breaks.push(classes.end);
    breaks
}

impl Pairing<'_> {
    /// Opens the pairs that one more base leads to.
    fn step_from(&mut self, class: State, port: Port) {
        for &letter in self.view.letters_from(port, &mut self.onward) {
            for base in self.view.bases(letter) {
                let own = self.dfa.alphabet().letter(SPELLING[usize::from(base)].into());
                let next = own.and_then(|own| self.dfa.next(class, own));
                self.open.push(Pair { class: next.expect("every walk spells a word"), letter });
            }
        }
    }
}

//! Loading the edges of classes before they are needed.
//!
//! A junction's edges are four dependent trips to memory away. So each class that is announced goes
//! through a ring, and gets the next step of its loading a fixed number of announcements later.

use std::cell::Cell;

use wdfa_automaton::{MinDfa, State};

use super::marking::Marking;

const RING: usize = 64;
/// The announcements between two steps. Three such gaps must fit in the sequence's lead.
const GAP: usize = 12;
/// A DFA of fewer bytes stays in the cache by itself.
const CACHED_BYTES: u64 = 1 << 20;

pub(super) struct LookAhead {
    is_needed: bool,
    announced: Cell<usize>,
    classes: [Cell<State>; RING],
    /// A bit for each of the latest announcements, from the latest, once it is known as a junction.
    junctions: Cell<u64>,
}

impl LookAhead {
    pub(super) fn new(dfa: &MinDfa) -> Self {
        Self {
            is_needed: dfa.heap_bytes() > CACHED_BYTES,
            announced: Cell::new(0),
            classes: [const { Cell::new(0) }; RING],
            junctions: Cell::new(0),
        }
    }

    #[inline(always)]
    pub(super) fn announce(&self, dfa: &MinDfa, marking: &impl Marking, class: State) {
        if !self.is_needed {
            return;
        }
        let now = self.announced.replace(self.announced.get() + 1);
        self.classes[now % RING].set(class);
        dfa.prefetch(class);

        let earlier = |gaps: usize| self.classes[now.wrapping_sub(gaps * GAP) % RING].get();
        let is_junction = dfa.chain_letter(earlier(1)).is_none();
        let junctions = self.junctions.get() << 1 | u64::from(is_junction) << GAP;
        self.junctions.set(junctions);
        if junctions & (1 << GAP | 1 << (2 * GAP) | 1 << (3 * GAP)) != 0 {
            // Choosing a state that is in the cache is cheaper than three more branches.
            let if_junction = |gaps| earlier(gaps) * (junctions >> (gaps * GAP) & 1) as State;
            dfa.prefetch_block_of(if_junction(1));
            dfa.prefetch_edge_offset(if_junction(2));
            marking.anticipate(dfa, if_junction(2));
            dfa.prefetch_edge_list(if_junction(3));
        }
    }
}

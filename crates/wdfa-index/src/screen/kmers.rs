//! The k-mers of an automaton, and of a pattern. A k-mer is stored without its trigger, at two bits a base.

use multiversion::multiversion;
use wdfa_automaton::Span;
use wdfa_graph::Base;

use crate::automaton::Automaton;

/// A level with more strings is continued in halves, so that a chromosome takes little memory.
const MAX_LEVEL: usize = 1 << 18;

/// Which strings count as k-mers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) trigger: &'static [Base],
    /// The bases after the trigger, 16 at most.
    pub(super) len: u32,
}

/// The start of a k-mer, and the states that it reaches.
#[derive(Clone, Copy)]
struct Prefix {
    bases: u32,
    span: Span,
}

/// Prefixes of one length, in the order of their states. So a level reads memory in order.
struct Level {
    prefixes: Vec<Prefix>,
    len: u32,
}

impl Shape {
    /// An automaton's k-mers, unless dense variants make them too many.
    pub(super) fn kmers_of(self, automaton: &Automaton) -> Option<Vec<u32>> {
        let mut trigger = automaton.start();
        for &base in self.trigger {
            trigger.follow(automaton.dfa(), automaton.letter_of(base));
        }
        let prefixes = trigger.spans().map(|span| Prefix { bases: 0, span }).collect();
        let mut levels = vec![Level { prefixes, len: 0 }];
        // From this length on, a prefix may go on from the stand-in of an open state.
        let safe_len = automaton.safe_bases().saturating_sub(self.trigger.len() as u32);
        let mut kmers = Vec::new();
        let mut by_base: [Vec<Prefix>; 4] = Default::default();
        while let Some(Level { mut prefixes, len }) = levels.pop() {
            if (kmers.len() + prefixes.len()) as u64 > 2 * automaton.dfa().state_count() {
                return None;
            }
            if len == self.len {
                kmers.extend(prefixes.iter().map(|prefix| prefix.bases));
                continue;
            }
            if prefixes.len() > MAX_LEVEL {
                levels.push(Level { prefixes: prefixes.split_off(prefixes.len() / 2), len });
            }
            if len >= safe_len {
                add_stand_ins(automaton, &mut prefixes);
            }
            lengthen(automaton, &prefixes, &mut by_base);
            prefixes.clear();
            by_base.iter_mut().for_each(|longer| prefixes.append(longer));
            levels.push(Level { prefixes, len: len + 1 });
        }
        if self.len > safe_len {
            kmers.sort_unstable();
            kmers.dedup();
        }
        Some(kmers)
    }

    /// The k-mers among some bases, which come in the automaton's direction.
    pub(super) fn kmers_in(
        self,
        bases: impl Iterator<Item = Base>,
        may_overlap: bool,
    ) -> impl Iterator<Item = u32> {
        let trigger = self.trigger.iter().fold(0, |code, &base| code << 2 | u64::from(base.code()));
        let whole_len = self.len + self.trigger.len() as u32;
        let mask_of = |bases: u32| (1u64 << (2 * bases)) - 1;
        // The latest bases, and how many of them may be part of a k-mer.
        let mut latest = 0u64;
        let mut usable = 0;
        bases.filter_map(move |base| {
            latest = (latest << 2 | u64::from(base.code() & 3)) & mask_of(whole_len);
            usable = if base.is_known() { usable + 1 } else { 0 };
            if usable < whole_len || latest >> (2 * self.len) != trigger {
                return None;
            }
            if !may_overlap {
                usable = 0;
            }
            Some((latest & mask_of(self.len)) as u32)
        })
    }
}

/// Lists each prefix once more for each of its open states, with that state's stand-in.
fn add_stand_ins(automaton: &Automaton, prefixes: &mut Vec<Prefix>) {
    for index in 0..prefixes.len() {
        let Prefix { bases, span } = prefixes[index];
        prefixes.extend(automaton.dfa().stand_ins(span).map(|span| Prefix { bases, span }));
    }
}

/// Lists the strings that are one base longer, by that base.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn lengthen(automaton: &Automaton, prefixes: &[Prefix], by_base: &mut [Vec<Prefix>; 4]) {
    for prefix in prefixes {
        automaton.each_next_base(prefix.span, |base, span| {
            if let Some(list) = by_base.get_mut(usize::from(base.code())) {
                list.push(Prefix { bases: prefix.bases << 2 | u32::from(base.code()), span });
            }
        });
    }
}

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
        let follow = |span, &base: &Base| automaton.follow_base(span, base);
        let span = self.trigger.iter().fold(automaton.everything(), follow);
        let mut levels = vec![Level { prefixes: vec![Prefix { bases: 0, span }], len: 0 }];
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
            lengthen(automaton, &prefixes, &mut by_base);
            prefixes.clear();
            by_base.iter_mut().for_each(|longer| prefixes.append(longer));
            levels.push(Level { prefixes, len: len + 1 });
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

//! Which of many small DNA contigs may hold a pattern.
//!
//! The screen lists each contig's words of `K` bases that the automaton starts reading with an A.
//! One such word of a pattern then names the few contigs worth searching.

use multiversion::multiversion;
use rayon::prelude::*;
use wdfa_automaton::Span;

use crate::Contig;

const K: usize = 14;
const BASES: [u8; 4] = *b"ACGT";
const MAX_STATES: u64 = 1 << 20;

#[derive(Debug)]
pub(crate) struct Screen {
    reversed: bool,
    /// Each word, at two bits a base, with a contig that has it. Sorted.
    words: Vec<(u32, u32)>,
    covered: Vec<bool>,
}

pub(crate) fn is_small_dna(contig: &Contig) -> bool {
    contig.automaton().alphabet().is_dna() && contig.automaton().state_count() <= MAX_STATES
}

/// A contig's words, unless dense variants make them too many.
#[multiversion(targets("x86_64+popcnt"))]
fn words_of(contig: &Contig) -> Option<Vec<u32>> {
    let (automaton, letters) = (contig.automaton(), contig.byte_letters.as_ref()?);
    let letters = BASES.map(|base| letters[usize::from(base)]);
    let mut level: Vec<(u32, Span)> = vec![(0, automaton.follow(contig.everything, letters[0]))];
    let mut next_level = Vec::new();
    for _ in 1..K {
        for (word, span) in level.drain(..) {
            let mut note =
                |code: usize, span: Span| next_level.push((word << 2 | code as u32, span));
            let states = automaton.states(span);
            if states.end - states.start == 1 {
                for (letter, next) in automaton.outgoing(span) {
                    letters
                        .iter()
                        .position(|&own| own == letter)
                        .into_iter()
                        .for_each(|code| note(code, next));
                }
            } else {
                let spans = letters.iter().map(|&letter| automaton.follow(span, letter));
                spans
                    .enumerate()
                    .filter(|next| !next.1.is_empty())
                    .for_each(|(code, next)| note(code, next));
            }
        }
        if next_level.len() as u64 > 2 * automaton.state_count() {
            return None;
        }
        std::mem::swap(&mut level, &mut next_level);
    }
    Some(level.into_iter().map(|entry| entry.0).collect())
}

impl Screen {
    pub(crate) fn new(contigs: &[Contig]) -> Self {
        let reversed = contigs.first().is_some_and(|contig| contig.automaton().is_reversed());
        let fits =
            |contig: &Contig| is_small_dna(contig) && contig.automaton().is_reversed() == reversed;
        let lists: Vec<_> =
            contigs.par_iter().map(|contig| fits(contig).then(|| words_of(contig))?).collect();
        let covered = lists.iter().map(Option::is_some).collect();
        let mut words = Vec::new();
        for (contig, list) in (0..).zip(lists) {
            words.extend(list.into_iter().flatten().map(|word| (word, contig)));
        }
        words.par_sort_unstable();
        Self { reversed, words, covered }
    }

    pub(crate) fn covers(&self, contig: usize) -> bool {
        self.covered[contig]
    }

    /// The covered contigs that may hold `pattern`, unless it has no word to tell by.
    pub(crate) fn candidates(&self, pattern: &[u8]) -> Option<impl Iterator<Item = usize>> {
        let code = |word: u32, base: &u8| {
            Some(word << 2 | BASES.iter().position(|&own| own == base.to_ascii_uppercase())? as u32)
        };
        let encode = |window: &[u8]| match self.reversed {
            true if window[K - 1].eq_ignore_ascii_case(&b'A') => window.iter().try_rfold(0, code),
            false if window[0].eq_ignore_ascii_case(&b'A') => window.iter().try_fold(0, code),
            _ => None,
        };
        let owners = |word: u32| {
            let from = &self.words[self.words.partition_point(|entry| entry.0 < word)..];
            &from[..from.iter().take_while(|entry| entry.0 == word).count()]
        };
        // A word in a repeat names many contigs, so a few are tried.
        let mut lists = pattern.windows(K).filter_map(encode).map(owners).take(8);
        let mut fewest = lists.next()?;
        while let Some(list) = (fewest.len() > 2).then(|| lists.next()).flatten() {
            fewest = std::cmp::min_by_key(fewest, list, |list| list.len());
        }
        Some(fewest.iter().map(|entry| entry.1 as usize))
    }
}

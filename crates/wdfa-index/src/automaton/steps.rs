//! Following letters and bases through a Wheeler DFA.

use std::num::NonZeroU32;
use std::sync::Arc;

use wdfa_automaton::{Alphabet, Letter, Reach, Record, Span, Spelling, WheelerDfa};
use wdfa_graph::{Base, Direction, SampleValue};

use super::prefixes::{LazyPrefixes, Prefixes};
use super::samples::Samples;

/// The letter of a byte that is not in the alphabet. Following it leads nowhere.
const NO_LETTER: Letter = Letter::MAX;
/// A set of letters fits a byte if they are below this. Those of DNA are.
const MASK_LETTERS: usize = 8;

/// A Wheeler DFA with its locate samples. It serves one contig or several.
#[derive(Debug)]
pub(crate) struct Automaton {
    record: Arc<Record>,
    /// The letter of each byte, if the alphabet is spelled in bytes.
    byte_letters: Option<Box<[Letter; 256]>>,
    /// The letter of each base, by its code.
    base_letters: [Letter; 6],
    /// The base of each letter that `base_mask` has a bit for.
    letter_bases: [Base; MASK_LETTERS],
    base_mask: u8,
    /// Whether the language has a word. If not, even the empty pattern is absent.
    has_words: bool,
    prefixes: LazyPrefixes,
    samples: Option<Samples>,
    /// By their sample values. There is at least one.
    members: Vec<Member>,
}

/// A contig that an automaton serves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    /// The contig's number in the index.
    pub(crate) contig: usize,
    /// The automaton's sample values are the contig's plus this. A contig's own values
    /// start at 1, since a state that is located has read a base.
    pub(crate) value_shift: u32,
}

/// The letter of a pattern's byte. In DNA, case does not matter, U is T, and ambiguity codes are N.
fn letter_of(byte: u8, alphabet: &Alphabet, is_dna: bool) -> Letter {
    let is_base = is_dna && wdfa_io::is_base_code(byte);
    let label = if is_base { Base::of(byte).character() } else { byte };
    alphabet.letter(label.into()).unwrap_or(NO_LETTER)
}

impl Automaton {
    pub(crate) fn new(record: Arc<Record>, samples: Option<Samples>, members: Vec<Member>) -> Self {
        let dfa = record.automaton();
        let alphabet = dfa.alphabet();
        let is_dna = alphabet.is_dna();
        let letter = |byte: u8| letter_of(byte, alphabet, is_dna);
        let byte_letters = (alphabet.spelling() == Spelling::Bytes)
            .then(|| Box::new(std::array::from_fn(|byte| letter(byte as u8))));

        let mut base_letters = [NO_LETTER; 6];
        let mut letter_bases = [Base::UNCALLED; MASK_LETTERS];
        let mut base_mask = 0;
        for base in Base::ALL {
            let letter = letter(base.character());
            base_letters[usize::from(base.code())] = letter;
            if let Some(letter_base) = letter_bases.get_mut(letter as usize) {
                *letter_base = base;
                base_mask |= 1 << letter;
            }
        }

        let has_words = dfa.accepting_states().next().is_some();
        Self {
            record,
            byte_letters,
            base_letters,
            letter_bases,
            base_mask,
            has_words,
            prefixes: LazyPrefixes::default(),
            samples,
            members,
        }
    }

    #[inline(always)]
    pub(crate) fn dfa(&self) -> &WheelerDfa {
        self.record.automaton()
    }

    #[inline(always)]
    pub(crate) fn direction(&self) -> Direction {
        Direction::of_automaton(self.dfa().is_reversed())
    }

    /// The states of the empty pattern, where every search starts.
    #[inline(always)]
    pub(crate) fn start(&self) -> Reach {
        if self.has_words { Reach::from_anywhere(self.dfa()) } else { Reach::EMPTY }
    }

    /// The range of [`Automaton::start`], for a search that looks after open states itself.
    #[inline(always)]
    pub(crate) fn everything(&self) -> Span {
        self.start().range()
    }

    /// For so many bases from [`Automaton::everything`], a search can ignore the open states.
    #[inline(always)]
    pub(crate) fn safe_bases(&self) -> u32 {
        self.dfa().depth().map_or(u32::MAX, NonZeroU32::get)
    }

    /// The table of short strings, if there is one by now.
    #[inline(always)]
    pub(crate) fn prefixes(&self) -> Option<&Prefixes> {
        self.prefixes.get()
    }

    /// Says that so many searches are about to use the [table](Automaton::prefixes), if there is one.
    pub(crate) fn expect_prefix_searches(&self, searches: u64) {
        let letters = [Base::A, Base::C, Base::G, Base::T].map(|base| self.letter_of(base));
        if self.has_words {
            self.prefixes.count(searches, self.dfa(), letters);
        }
    }

    pub(crate) fn samples(&self) -> Option<&Samples> {
        self.samples.as_ref()
    }

    pub(super) fn byte_letters(&self) -> Option<&[Letter; 256]> {
        self.byte_letters.as_deref()
    }

    /// The numbers of the contigs that the automaton serves.
    pub(crate) fn contigs(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|member| member.contig)
    }

    /// The number of the contig that a sample's value belongs to, and the value within that contig.
    #[inline]
    pub(crate) fn contig_of(&self, value: SampleValue) -> (usize, SampleValue) {
        let later_members = &self.members[1..];
        let index = later_members.partition_point(|member| member.value_shift < value.get());
        let Member { contig, value_shift } = self.members[index];
        (contig, value - value_shift)
    }

    #[inline(always)]
    pub(crate) fn letter_of(&self, base: Base) -> Letter {
        self.base_letters[usize::from(base.code())]
    }

    #[inline(always)]
    pub(crate) fn follow_base(&self, span: Span, base: Base) -> Span {
        self.dfa().follow(span, self.letter_of(base))
    }

    /// Reports each base that leads on from `span`, and where to.
    #[inline(always)]
    pub(crate) fn each_next_base(&self, span: Span, mut report: impl FnMut(Base, Span)) {
        let mut letters = self.dfa().likely_letters(span) & self.base_mask;
        while letters != 0 {
            let letter = letters.trailing_zeros();
            letters &= letters - 1;
            let next = self.dfa().follow(span, letter);
            if !next.is_empty() {
                report(self.letter_bases[letter as usize], next);
            }
        }
    }

    /// The states that `pattern` leads to from `reach`. The pattern is given as typed, in either
    /// direction of the automaton.
    pub(crate) fn read(&self, mut reach: Reach, pattern: &[u8]) -> Reach {
        let mut letters = self.letters_of(pattern);
        if self.direction() == Direction::Backward {
            letters.reverse();
        }
        letters.into_iter().for_each(|letter| reach.follow(self.dfa(), letter));
        reach
    }

    /// The number of letters that `pattern` spells.
    pub(crate) fn len_of(&self, pattern: &[u8]) -> u64 {
        let len = if self.byte_letters.is_some() {
            pattern.len()
        } else {
            self.letters_of(pattern).len()
        };
        len as u64
    }

    fn letters_of(&self, pattern: &[u8]) -> Vec<Letter> {
        if let Some(letters) = &self.byte_letters {
            return pattern.iter().map(|&byte| letters[usize::from(byte)]).collect();
        }
        let alphabet = self.dfa().alphabet();
        let Ok(labels) = alphabet.parse_labels(pattern) else { return vec![NO_LETTER] };
        labels.iter().map(|&label| alphabet.letter(label).unwrap_or(NO_LETTER)).collect()
    }
}

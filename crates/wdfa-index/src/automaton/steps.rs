//! Following letters and bases through a Wheeler DFA.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::OnceLock;

use wdfa_automaton::{Alphabet, Letter, Reach, Record, Span, Spelling, WheelerDfa};
use wdfa_graph::{Base, Damage, Direction, SampleValue, StoredGraph};

use super::owners::Owners;
use super::prefixes::{LazyPrefixes, Prefixes};
use super::samples::Samples;

/// The letter of a byte that is not in the alphabet. Following it leads nowhere.
const NO_LETTER: Letter = Letter::MAX;
/// A set of letters fits a byte if they are below this. Those of DNA are.
const MASK_LETTERS: usize = 8;

/// A Wheeler DFA with its locate samples. It serves one contig or several.
#[derive(Debug)]
pub(crate) struct Automaton {
    record: Record,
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
    /// The numbers in the index of the contigs that the automaton serves. There is at least one.
    contigs: Range<usize>,
    /// These are sorted at their first use.
    stand_ins: OnceLock<Vec<u64>>,
    /// By member, and found at the first use.
    unshared_classes: OnceLock<Vec<Range<SampleValue>>>,
}

/// The letter of a pattern's byte. In DNA, case does not matter, U is T, and ambiguity codes are N.
fn letter_of(byte: u8, alphabet: &Alphabet, is_dna: bool) -> Letter {
    let is_base = is_dna && wdfa_io::is_base_code(byte);
    let label = if is_base { Base::of(byte).character() } else { byte };
    alphabet.letter(label.into()).unwrap_or(NO_LETTER)
}

impl Automaton {
    /// The automaton of `record`, whose contigs have the numbers from `first_contig` on.
    pub(crate) fn new(record: Record, samples: Option<Samples>, first_contig: usize) -> Self {
        let contigs = first_contig..first_contig + record.members().len().max(1);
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
            contigs,
            stand_ins: OnceLock::new(),
            unshared_classes: OnceLock::new(),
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

    /// A string of this many bases is in the automaton by chance once in some 64 times.
    pub(crate) fn rare_len(&self) -> u32 {
        // A base has two bits, so 4^this is about the number of states.
        let common_len = self.dfa().state_count().ilog2().div_ceil(2);
        common_len + 3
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

    /// The name and the stored graph of each contig.
    pub(crate) fn stored_contigs(
        &self,
    ) -> impl Iterator<Item = (&str, Result<Option<StoredGraph>, Damage>)> {
        let max_classes = self.owners().map_or(self.dfa().state_count(), Owners::pair_count);
        self.record.contigs().map(move |(name, sections)| {
            let graph = StoredGraph::of(sections, self.dfa());
            (name, graph.map(|graph| Some(graph?.with_max_classes(max_classes))))
        })
    }

    pub(crate) fn samples(&self) -> Option<&Samples> {
        self.samples.as_ref()
    }

    pub(super) fn byte_letters(&self) -> Option<&[Letter; 256]> {
        self.byte_letters.as_deref()
    }

    /// The numbers of the contigs that the automaton serves.
    pub(crate) fn contigs(&self) -> Range<usize> {
        self.contigs.clone()
    }

    /// Whether the automaton is that of a union of contigs.
    pub(crate) fn is_joined(&self) -> bool {
        !self.record.members().is_empty()
    }

    /// Whether each contig must have a stored reference. The samples of a union tell of no place by themselves.
    pub(crate) fn needs_references(&self) -> bool {
        self.is_joined() && self.samples.is_some()
    }

    /// The contigs of each class, if the automaton is joined and has samples.
    #[inline]
    pub(super) fn owners(&self) -> Option<&Owners> {
        self.samples.as_ref()?.owners()
    }

    /// The longest range of a joined contig's own classes that it shares with no other.
    pub(crate) fn unshared_classes(&self, contig: usize) -> Option<Range<SampleValue>> {
        let owners = self.owners()?;
        let all = self.unshared_classes.get_or_init(|| owners.unshared_classes(self.contigs.len()));
        Some(all[contig - self.contigs.start].clone())
    }

    /// Whether some open state goes on from the state with this number.
    pub(super) fn is_stand_in(&self, state: u64) -> bool {
        let stand_ins = self.stand_ins.get_or_init(|| {
            let mut all: Vec<u64> = self.dfa().open_states().map(|open| open.stand_in).collect();
            all.sort_unstable();
            all
        });
        stand_ins.binary_search(&state).is_ok()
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

    /// Whether `word` as a whole is in the language.
    pub(crate) fn has_word(&self, word: &[u8]) -> bool {
        self.any_accepts(&self.read(Reach::from_source(self.dfa()), word))
    }

    /// Whether some word of the language starts with `pattern`.
    pub(crate) fn has_prefix(&self, pattern: &[u8]) -> bool {
        match self.direction() {
            Direction::Forward => {
                self.has_words && !self.read(Reach::from_source(self.dfa()), pattern).is_empty()
            }
            // A reversed automaton reads the start of a word last.
            Direction::Backward => self.any_accepts(&self.read(self.start(), pattern)),
        }
    }

    fn any_accepts(&self, reach: &Reach) -> bool {
        reach.spans().any(|span| self.dfa().any_accepts(span))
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

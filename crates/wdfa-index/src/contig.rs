use wdfa_automaton::{Letter, Record, Span, Spelling, WheelerDfa};

use crate::Error;
use crate::bases::{Base, NO_BASE, SPELLING};
use crate::graph::{Extent, Graph, Layout, Nodes, StoredGraph};
use crate::locate::Samples;

/// A byte that is no letter. Following it leads nowhere.
const NO_LETTER: Letter = Letter::MAX;

/// The index of one automaton: a contig, or the whole of an input that has none.
///
/// Patterns are spelled as the alphabet is: bytes, UTF-8, or numbers or symbols between commas. If it is DNA,
/// case does not matter, U is T, and ambiguity codes count as N.
#[derive(Debug)]
pub struct Contig {
    record: Record,
    /// The letter of each byte, if the alphabet is spelled in bytes.
    pub(crate) byte_letters: Option<Box<[Letter; 256]>>,
    /// The letter of each base, and of [`NO_BASE`].
    base_letters: [Letter; 6],
    /// The base of each of the first eight letters, and a bit for each that has one.
    letter_bases: [Base; 8],
    base_mask: u8,
    pub(crate) everything: Span,
    pub(crate) samples: Option<Samples>,
    graph: Option<StoredGraph>,
}

/// The states that a pattern reaches from anywhere. There is none exactly when the pattern is in
/// no word of the language.
#[derive(Clone, Copy, Debug)]
pub struct Matches {
    pub(crate) span: Span,
    pub(crate) pattern_len: u64,
}

impl Matches {
    /// Whether the pattern is absent.
    pub fn is_empty(&self) -> bool {
        self.span.is_empty()
    }

    /// The states, for the methods of [`WheelerDfa`].
    pub fn span(&self) -> Span {
        self.span
    }
}

impl Contig {
    pub(crate) fn new(record: Record) -> Result<Self, Error> {
        let (automaton, alphabet) = (record.automaton(), record.automaton().alphabet());
        let is_dna = alphabet.is_dna();
        let letter = |byte: usize| {
            let label = match (byte as u8).to_ascii_uppercase() {
                _ if !is_dna => byte as u8,
                b'U' => b'T',
                upper if wdfa_io::is_base_code(upper) && !b"ACGT".contains(&upper) => b'N',
                upper => upper,
            };
            alphabet.letter(label.into()).unwrap_or(NO_LETTER)
        };
        let byte_letters =
            (alphabet.spelling() == Spelling::Bytes).then(|| Box::new(std::array::from_fn(letter)));
        let has_words = automaton.accepting_states().next().is_some();
        let everything = if has_words { automaton.everything() } else { Span::EMPTY };
        let base_letters = std::array::from_fn(|base| {
            SPELLING.get(base).map_or(NO_LETTER, |&character| letter(character.into()))
        });
        let mut letter_bases = [NO_BASE; 8];
        let mut base_mask = 0;
        for (base, letter) in (0..).zip(base_letters).filter(|&(_, letter)| letter < 8) {
            letter_bases[letter as usize] = base;
            base_mask |= 1 << letter;
        }
        let samples = Samples::read(&record)?;
        // The stored reference is reached only through the samples.
        let graph = StoredGraph::read(&record)?.filter(|_| samples.is_some());
        Ok(Self {
            record,
            byte_letters,
            base_letters,
            letter_bases,
            base_mask,
            everything,
            samples,
            graph,
        })
    }

    /// Whether the reference and its edits are stored, as exact places and alignment need.
    pub fn has_reference(&self) -> bool {
        self.extent().is_some()
    }

    /// Whether it is of a GFA graph that is stored, as places on that and alignment need.
    pub fn has_graph(&self) -> bool {
        self.graph.is_some() && !self.has_reference()
    }

    pub(crate) fn extent(&self) -> Option<Extent> {
        self.graph.as_ref()?.extent
    }

    pub(crate) fn open_nodes(&self) -> Result<&Nodes, Error> {
        match self.has_graph().then(|| self.open_graph()).transpose()? {
            Some(Graph { layout: Layout::Graph(nodes), .. }) => Ok(nodes),
            _ => Err(Error::NoGraph),
        }
    }

    #[inline]
    pub(crate) fn open_graph(&self) -> Result<&Graph, Error> {
        let missing = || Error::NoReference { contig: self.name().to_owned() };
        self.graph.as_ref().ok_or_else(missing)?.open(&self.record)
    }

    #[inline(always)]
    pub(crate) fn follow_base(&self, span: Span, base: Base) -> Span {
        self.automaton().follow(span, self.base_letters[usize::from(base)])
    }

    /// Reports each base that leads on from `span`, and where to.
    #[inline(always)]
    pub(crate) fn each_next_base(&self, span: Span, mut report: impl FnMut(Base, Span)) {
        let mut letters = self.automaton().likely_letters(span) & self.base_mask;
        while letters != 0 {
            let letter = letters.trailing_zeros();
            letters &= letters - 1;
            let next = self.automaton().follow(span, letter);
            if !next.is_empty() {
                report(self.letter_bases[letter as usize], next);
            }
        }
    }

    /// The contig's name, or an empty one.
    pub fn name(&self) -> &str {
        self.record.name()
    }

    /// The automaton, for steps forward and back along single edges.
    #[inline(always)]
    pub fn automaton(&self) -> &WheelerDfa {
        self.record.automaton()
    }

    /// Whether `word` as a whole is in the language.
    pub fn accepts(&self, word: &[u8]) -> bool {
        let reached = self.read(self.automaton().span(0), word);
        self.states(reached).any(|state| self.automaton().is_accepting(state))
    }

    /// Searches for one pattern, with a step a letter. [`Contig::find_many`] is several times faster.
    pub fn find(&self, pattern: &[u8]) -> Matches {
        self.read(self.everything, pattern)
    }

    /// The matches of a pattern that is one letter longer: at its end, or at its start if the
    /// automaton is reversed. Begin with the matches of the empty pattern.
    pub fn extend(&self, matches: Matches, letter: Letter) -> Matches {
        Matches {
            span: self.automaton().follow(matches.span, letter),
            pattern_len: matches.pattern_len + 1,
        }
    }

    /// The states that were reached.
    pub fn states(&self, matches: Matches) -> std::ops::Range<u64> {
        self.automaton().states(matches.span)
    }

    fn read(&self, span: Span, pattern: &[u8]) -> Matches {
        let alphabet = self.automaton().alphabet();
        let mut letters: Vec<Letter> = match &self.byte_letters {
            Some(letters) => pattern.iter().map(|&byte| letters[usize::from(byte)]).collect(),
            None => match alphabet.parse_labels(pattern) {
                Ok(labels) => labels
                    .iter()
                    .map(|&label| alphabet.letter(label).unwrap_or(NO_LETTER))
                    .collect(),
                Err(_) => vec![NO_LETTER],
            },
        };
        if self.automaton().is_reversed() {
            letters.reverse();
        }
        letters
            .into_iter()
            .fold(Matches { span, pattern_len: 0 }, |matches, letter| self.extend(matches, letter))
    }
}

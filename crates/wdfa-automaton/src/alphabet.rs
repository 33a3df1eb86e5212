use hashbrown::HashMap;

use crate::Letter;
use crate::symbols::Symbols;

/// How labels are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// As decimal numbers.
    Numbers,
    /// As one byte each.
    Bytes,
    /// As one Unicode character each, in UTF-8.
    Characters,
    /// As texts of any length, such as words or `+Pl`. A label is then its symbol's place among all of
    /// them, in the order of their characters' codes.
    Symbols,
}

/// The labels of an automaton, in their order. Algorithms see only *letters*, the indexes here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    spelling: Spelling,
    labels: Vec<u32>,
    letters: HashMap<u32, Letter>,
    /// Empty unless it is spelled so.
    symbols: Symbols,
}

/// An order of labels that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OrderError {
    /// This label is listed twice.
    #[error("the label '{0}' is listed twice")]
    Repeated(String),
    /// This label of the automaton is not listed.
    #[error("the label '{0}' occurs in the input but is not listed")]
    Missing(String),
    /// This text is no label in the alphabet's spelling.
    #[error("'{0}' cannot be read as labels: they must be spelled as the input's are")]
    Unspellable(String),
}

impl Alphabet {
    /// The alphabet with these labels, in this order.
    ///
    /// # Errors
    /// If a label is repeated, or cannot be spelled so. Symbols need [`Alphabet::of_symbols`].
    pub fn new(spelling: Spelling, labels: Vec<u32>) -> Result<Self, OrderError> {
        Self::with_symbols(spelling, labels, Symbols::default())
    }

    /// The distinct `symbols`, in the order of their characters' codes.
    ///
    /// # Errors
    /// If one is empty, or has a zero byte.
    pub fn of_symbols(
        symbols: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self, OrderError> {
        let texts: Vec<String> = symbols.into_iter().map(Into::into).collect();
        if let Some(odd) = texts.iter().find(|text| text.is_empty() || text.contains('\0')) {
            return Err(OrderError::Unspellable(odd.escape_debug().to_string()));
        }
        let symbols = Symbols::new(texts);
        Self::with_symbols(Spelling::Symbols, (0..symbols.len() as u32).collect(), symbols)
    }

    pub(crate) fn with_symbols(
        spelling: Spelling,
        labels: Vec<u32>,
        symbols: Symbols,
    ) -> Result<Self, OrderError> {
        let mut alphabet = Self { spelling, labels, letters: HashMap::new(), symbols };
        for (letter, &label) in (0..).zip(&alphabet.labels) {
            let spellable = match spelling {
                Spelling::Numbers => true,
                Spelling::Bytes => label < 256,
                Spelling::Characters => char::from_u32(label).is_some(),
                Spelling::Symbols => (label as usize) < alphabet.symbols.len(),
            };
            if !spellable {
                return Err(OrderError::Unspellable(label.to_string()));
            }
            if alphabet.letters.insert(label, letter).is_some() {
                return Err(OrderError::Repeated(alphabet.name(letter)));
            }
        }
        Ok(alphabet)
    }

    /// The distinct bytes of `bytes`, in increasing order.
    pub fn of_bytes(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut present = [false; 256];
        bytes.into_iter().for_each(|byte| present[usize::from(byte)] = true);
        let labels: Vec<u32> = (0..256).filter(|&byte| present[byte as usize]).collect();
        let letters = labels.iter().copied().zip(0..).collect();
        Self { spelling: Spelling::Bytes, labels, letters, symbols: Symbols::default() }
    }

    /// How the labels are written.
    pub fn spelling(&self) -> Spelling {
        self.spelling
    }

    /// The label of each letter.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// The number of letters.
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// Whether there is no letter.
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    /// The letter with this label.
    pub fn letter(&self, label: u32) -> Option<Letter> {
        self.letters.get(&label).copied()
    }

    /// The letter of this symbol, if the alphabet is spelled in symbols.
    pub fn letter_of_symbol(&self, symbol: &str) -> Option<Letter> {
        self.letter(self.symbols.label(symbol)?)
    }

    /// A letter's own text, with no escapes. A byte that is no ASCII character has none, nor has a zero.
    ///
    /// # Panics
    /// If there is no such letter.
    pub fn text(&self, letter: Letter) -> Option<String> {
        let label = self.labels[letter as usize];
        let character = char::from_u32(label).filter(|&character| character != '\0');
        match self.spelling {
            Spelling::Numbers => Some(label.to_string()),
            Spelling::Bytes => character.filter(char::is_ascii).map(String::from),
            Spelling::Characters => character.map(String::from),
            Spelling::Symbols => Some(self.symbols.text(label).to_owned()),
        }
    }

    pub(crate) fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// Whether the labels are all among the bytes A, C, G, N and T.
    pub fn is_dna(&self) -> bool {
        self.spelling == Spelling::Bytes
            && self.labels.iter().all(|&label| b"ACGNT".contains(&(label as u8)))
    }

    /// The visible character that spells `letter`, if one does.
    ///
    /// # Panics
    /// If there is no such letter.
    pub fn character(&self, letter: Letter) -> Option<char> {
        let label = self.labels[letter as usize];
        let character = match self.spelling {
            Spelling::Numbers | Spelling::Symbols => None,
            Spelling::Bytes => char::from_u32(label).filter(char::is_ascii),
            Spelling::Characters => char::from_u32(label),
        };
        character.filter(|character| !character.is_whitespace() && !character.is_control())
    }

    /// A letter as a person reads it: a number, a character, a symbol or an escape such as `\x20`.
    ///
    /// # Panics
    /// If there is no such letter.
    pub fn name(&self, letter: Letter) -> String {
        let label = self.labels[letter as usize];
        match (self.spelling, self.character(letter)) {
            (_, Some(character)) => character.to_string(),
            (Spelling::Numbers, None) => label.to_string(),
            (Spelling::Bytes, None) => format!("\\x{label:02x}"),
            (Spelling::Characters, None) => format!("\\u{{{label:x}}}"),
            (Spelling::Symbols, None) => self.symbols.name(label),
        }
    }

    /// A word as a person reads it. Numbers are separated by commas, and symbols by commas or spaces,
    /// with such escapes as [`parse_labels`](Self::parse_labels) needs to read them back.
    ///
    /// # Panics
    /// If a letter is outside the alphabet.
    pub fn spell(&self, word: &[Letter]) -> String {
        let names = || word.iter().map(|&letter| self.name(letter));
        match self.spelling {
            Spelling::Numbers => names().collect::<Vec<_>>().join(","),
            Spelling::Bytes | Spelling::Characters => names().collect(),
            Spelling::Symbols => {
                let labels: Vec<u32> =
                    word.iter().map(|&letter| self.labels[letter as usize]).collect();
                self.symbols.spell(&labels)
            }
        }
    }

    /// The labels that `text` spells. Numbers and symbols are separated by commas or spaces. They need
    /// not be if all numbers have one digit, or if no symbol is a word of several letters or digits.
    ///
    /// # Errors
    /// If it is not spelled as this alphabet is.
    pub fn parse_labels(&self, text: &[u8]) -> Result<Vec<u32>, OrderError> {
        let utf8 = std::str::from_utf8(text).ok();
        let labels = match self.spelling {
            Spelling::Bytes => Some(text.iter().map(|&byte| byte.into()).collect()),
            Spelling::Characters => utf8.map(|text| text.chars().map(u32::from).collect()),
            Spelling::Numbers => utf8.and_then(|text| self.parse_numbers(text)),
            Spelling::Symbols => {
                utf8.and_then(|text| self.symbols.parse(text).into_iter().collect())
            }
        };
        labels.ok_or_else(|| OrderError::Unspellable(String::from_utf8_lossy(text).into_owned()))
    }

    fn parse_numbers(&self, text: &str) -> Option<Vec<u32>> {
        let is_separator = |character: char| character == ',' || character == ' ';
        // No more than ten labels can have one digit, so this looks at few.
        let have_one_digit = self.labels.iter().all(|&label| label < 10);
        if have_one_digit && !text.contains(is_separator) {
            return text.chars().map(|digit| digit.to_digit(10)).collect();
        }
        let numbers = text.split(is_separator).filter(|number| !number.is_empty());
        numbers.map(|number| number.parse().ok()).collect()
    }

    /// The same labels in the order that `text` lists them, which may name others too. Letters that
    /// are not `used` need not be listed, and then come last.
    pub(crate) fn ordered_as(&self, text: &[u8], used: &[bool]) -> Result<Self, OrderError> {
        let mut labels = match self.spelling {
            Spelling::Symbols => {
                self.symbols.parse(&String::from_utf8_lossy(text)).into_iter().flatten().collect()
            }
            _ => self.parse_labels(text)?,
        };
        let comma = u32::from(b',');
        if matches!(self.spelling, Spelling::Bytes | Spelling::Characters)
            && self.letter(comma).is_none()
        {
            labels.retain(|&label| label != comma);
        }
        let listed = Self::with_symbols(self.spelling, labels, self.symbols.clone())?;
        let mut labels = listed.labels.clone();
        labels.retain(|&label| self.letter(label).is_some());
        for (letter, &label) in
            (0..).zip(&self.labels).filter(|own| listed.letter(*own.1).is_none())
        {
            if used[letter as usize] {
                return Err(OrderError::Missing(self.name(letter)));
            }
            labels.push(label);
        }
        Self::with_symbols(self.spelling, labels, self.symbols.clone())
    }
}

use crate::RankSelect;
use crate::digits::Digits;

/// Wider digits mean fewer levels, but more counters a leaf.
const MAX_DIGIT_BITS: u32 = 7;
const MAX_LEVELS: usize = u32::BITS.div_ceil(MAX_DIGIT_BITS) as usize;

/// A dynamic string over an alphabet of up to 2^32 symbols.
///
/// It is a wavelet matrix whose digits have up to 7 bits, so there are at most 5 levels, and each
/// operation takes O(log n) on each. A level takes 1.5 to 6 bytes a symbol; nothing is stored for
/// a symbol that does not occur.
#[derive(Clone, Debug)]
pub struct Symbols {
    alphabet_size: u64,
    digit_bits: u32,
    /// Least significant digit first, so that the order after the last level is the sorted one.
    levels: Vec<Digits>,
}

/// A place for one more symbol in a [`Symbols`].
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    symbol: u32,
    places: [(usize, usize); MAX_LEVELS],
    sorted_position: u64,
    len: u64,
}

impl Gap {
    /// The smaller symbols in the whole string, plus the equal ones before the gap: the LF mapping
    /// of a Burrows-Wheeler transform.
    pub fn sorted_position(&self) -> u64 {
        self.sorted_position
    }
}

impl Symbols {
    /// An empty string over the symbols `0..alphabet_size`.
    pub fn new(alphabet_size: u64) -> Self {
        Self::from_symbols(alphabet_size, Vec::new())
    }

    /// The string `symbols`, built in linear time.
    ///
    /// # Panics
    /// On a symbol outside the alphabet.
    pub fn from_symbols(alphabet_size: u64, mut symbols: Vec<u32>) -> Self {
        let bits = alphabet_size.clamp(2, 1 << 32).next_power_of_two().ilog2();
        let depth = bits.div_ceil(MAX_DIGIT_BITS);
        let mut string = Self { alphabet_size, digit_bits: bits.div_ceil(depth), levels: vec![] };
        symbols.iter().for_each(|&symbol| string.check(symbol));
        let base = 1 << string.digit_bits;
        for level in 0..depth as usize {
            let digits: Vec<u8> = symbols.iter().map(|&s| string.digit(s, level)).collect();
            let built = Digits::new(base, &digits);
            let mut next: Vec<u64> = (0..base).map(|digit| built.smaller(digit as u8)).collect();
            let mut sorted = vec![0; symbols.len()];
            for (&symbol, &digit) in symbols.iter().zip(&digits) {
                sorted[next[usize::from(digit)] as usize] = symbol;
                next[usize::from(digit)] += 1;
            }
            symbols = sorted;
            string.levels.push(built);
        }
        string
    }

    /// Finds where `symbol` would go at `position`.
    ///
    /// # Panics
    /// Unless `position <= len()`.
    pub fn gap(&self, symbol: u32, mut position: u64) -> Gap {
        self.check(symbol);
        let mut places = [(0, 0); MAX_LEVELS];
        for (level, digits) in self.levels.iter().enumerate() {
            (places[level], position) = digits.locate(self.digit(symbol, level), position);
        }
        Gap { symbol, places, sorted_position: position, len: self.len() }
    }

    /// Inserts without searching again.
    ///
    /// # Panics
    /// If the string has grown since `gap` was found.
    pub fn fill(&mut self, gap: &Gap) {
        assert_eq!(gap.len, self.len(), "the gap is out of date");
        for level in 0..self.levels.len() {
            let digit = self.digit(gap.symbol, level);
            self.levels[level].insert(gap.places[level], digit);
        }
    }

    /// The memory in use.
    pub fn heap_bytes(&self) -> usize {
        self.levels.iter().map(Digits::heap_bytes).sum()
    }

    fn sorted_position(&self, symbol: u32, position: u64) -> u64 {
        self.gap(symbol, position).sorted_position
    }

    fn digit(&self, symbol: u32, level: usize) -> u8 {
        ((symbol >> (level as u32 * self.digit_bits)) & ((1 << self.digit_bits) - 1)) as u8
    }

    fn check(&self, symbol: u32) {
        assert!(u64::from(symbol) < self.alphabet_size, "symbol {symbol} is outside the alphabet");
    }
}

/// Every method panics on a symbol outside the alphabet.
impl RankSelect for Symbols {
    type Symbol = u32;

    fn len(&self) -> u64 {
        self.levels[0].len()
    }

    fn get(&self, mut position: u64) -> u32 {
        let mut symbol = 0;
        for (level, digits) in self.levels.iter().enumerate() {
            let digit = digits.get(position);
            symbol |= u32::from(digit) << (level as u32 * self.digit_bits);
            if level + 1 < self.levels.len() {
                position = digits.locate(digit, position).1;
            }
        }
        symbol
    }

    fn insert(&mut self, position: u64, symbol: u32) {
        self.fill(&self.gap(symbol, position));
    }

    fn rank(&self, symbol: u32, position: u64) -> u64 {
        self.sorted_position(symbol, position) - self.sorted_position(symbol, 0)
    }

    fn select(&self, symbol: u32, rank: u64) -> Option<u64> {
        let sorted = self.sorted_position(symbol, 0).checked_add(rank)?;
        (sorted < self.sorted_position(symbol, self.len())).then(|| {
            self.levels.iter().enumerate().rfold(sorted, |position, (level, digits)| {
                digits.unsorted_position(self.digit(symbol, level), position)
            })
        })
    }
}

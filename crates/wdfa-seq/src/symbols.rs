use crate::cpu::accelerated;
use crate::digits::{MAX_WIDTH, Place};
use crate::level::Level;
use crate::{RankSelect, capacity};

const MAX_LEVELS: usize = u32::BITS.div_ceil(MAX_WIDTH as u32) as usize;

/// A dynamic string over an alphabet of up to 2^32 symbols.
///
/// It is a wavelet matrix whose digits have up to 7 bits, so there are at most 5 levels. On each,
/// a query takes O(log n), and an insertion or removal amortised O(log n). From a million
/// symbols on, a symbol takes 2.2 to 2.5 bits with 4 letters, and 9 to 10.6 with 256. Removals give
/// their memory back, and nothing is stored for a symbol that does not occur.
///
/// ```
/// use wdfa_seq::{RankSelect, Symbols};
///
/// let mut string = Symbols::from_symbols(4, vec![2, 0, 3]);
/// string.insert(1, 3);
/// assert_eq!(string.rank(3, 3), 1);
/// assert_eq!(string.select(3, 1), Some(3));
/// ```
#[derive(Clone, Debug)]
pub struct Symbols {
    alphabet_size: u64,
    /// Least significant digit first, so that the order after the last level is the sorted one.
    levels: Vec<Level>,
    /// The insertions and removals so far, which tell whether a [`Gap`] is out of date.
    changes: u64,
}

/// A place for one more symbol in a [`Symbols`].
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    symbol: u32,
    places: [Place; MAX_LEVELS],
    sorted_position: u64,
    /// The string's count of changes, and its length, when the gap was found.
    changes: u64,
    string_len: u64,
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
        let depth = bits.div_ceil(MAX_WIDTH as u32);
        let levels = Vec::with_capacity(depth as usize);
        let mut string = Self { alphabet_size, levels, changes: 0 };
        symbols.iter().for_each(|&symbol| string.check_symbol(symbol));
        let mut shift = 0;
        for levels_left in (1..=depth).rev() {
            let width = (bits - shift).div_ceil(levels_left);
            let level = Level::new(&symbols, shift, width);
            if levels_left > 1 {
                symbols = level.sort(&symbols);
            }
            string.levels.push(level);
            shift += width;
        }
        string
    }

    /// Finds where `symbol` would go at `position`.
    ///
    /// ```
    /// use wdfa_seq::{RankSelect, Symbols};
    ///
    /// let mut string = Symbols::from_symbols(4, vec![2, 0, 3, 2]);
    /// let gap = string.gap(2, 3);
    /// // The 0 and the first 2 would be sorted before the new symbol.
    /// assert_eq!(gap.sorted_position(), 2);
    /// string.fill(&gap);
    /// assert_eq!(string.select(2, 1), Some(3));
    /// ```
    ///
    /// # Panics
    /// Unless `position <= len()`.
    pub fn gap(&self, symbol: u32, mut position: u64) -> Gap {
        self.check_symbol(symbol);
        let mut places = [Place::default(); MAX_LEVELS];
        accelerated!(|| {
            for (level, place) in self.levels.iter().zip(&mut places) {
                (*place, position) = level.locate_and_sort(symbol, position);
            }
        });
        Gap {
            symbol,
            places,
            sorted_position: position,
            changes: self.changes,
            string_len: self.len(),
        }
    }

    /// Inserts without searching again.
    ///
    /// # Panics
    /// If the string has changed since `gap` was found, or that is of a string of another length.
    pub fn fill(&mut self, gap: &Gap) {
        let is_current = gap.changes == self.changes && gap.string_len == self.len();
        assert!(is_current, "the gap is out of date");
        accelerated!(|| {
            for (level, &place) in self.levels.iter_mut().zip(&gap.places) {
                level.insert(place, gap.symbol);
            }
        });
        self.changes += 1;
    }

    /// Takes out the symbol at `position`, and returns it.
    ///
    /// ```
    /// use wdfa_seq::{RankSelect, Symbols};
    ///
    /// let mut string = Symbols::from_symbols(4, vec![2, 0, 3]);
    /// assert_eq!(string.remove(1), 0);
    /// assert_eq!(string.select(3, 0), Some(1));
    /// ```
    ///
    /// # Panics
    /// Unless `position < len()`.
    pub fn remove(&mut self, mut position: u64) -> u32 {
        self.check_position(position);
        self.changes += 1;
        accelerated!(|| {
            let mut symbol = 0;
            for level in &mut self.levels {
                let place = level.locate(position);
                symbol |= level.get(place);
                position = level.sorted_position(symbol, place);
                level.remove(place);
            }
            symbol
        })
    }

    /// The memory allocated, spare capacity included.
    pub fn heap_bytes(&self) -> usize {
        let in_levels: usize = self.levels.iter().map(Level::heap_bytes).sum();
        capacity::bytes(&self.levels) + in_levels
    }

    fn check_symbol(&self, symbol: u32) {
        assert!(u64::from(symbol) < self.alphabet_size, "symbol {symbol} is outside the alphabet");
    }

    fn check_position(&self, position: u64) {
        assert!(position < self.len(), "there is no symbol at position {position}");
    }
}

/// Where `symbol` ends up after all of `levels`, if it stands at `position` in the first of them.
#[inline(always)]
fn sorted_position(levels: &[Level], symbol: u32, mut position: u64) -> u64 {
    for level in levels {
        position = level.locate_and_sort(symbol, position).1;
    }
    position
}

/// Every method panics on a symbol outside the alphabet.
impl RankSelect for Symbols {
    type Symbol = u32;

    #[inline]
    fn len(&self) -> u64 {
        self.levels[0].len()
    }

    fn get(&self, mut position: u64) -> u32 {
        self.check_position(position);
        accelerated!(|| {
            let mut symbol = 0;
            for (index, level) in self.levels.iter().enumerate() {
                let place = level.locate(position);
                symbol |= level.get(place);
                if index + 1 < self.levels.len() {
                    position = level.sorted_position(symbol, place);
                }
            }
            symbol
        })
    }

    fn insert(&mut self, mut position: u64, symbol: u32) {
        self.check_symbol(symbol);
        accelerated!(|| {
            let depth = self.levels.len();
            for (index, level) in self.levels.iter_mut().enumerate() {
                let place = level.locate(position);
                if index + 1 < depth {
                    position = level.sorted_position(symbol, place);
                }
                level.insert(place, symbol);
            }
        });
        self.changes += 1;
    }

    fn rank(&self, symbol: u32, position: u64) -> u64 {
        self.check_symbol(symbol);
        accelerated!(|| {
            // The first level knows without a search where the start of the string goes.
            let start = self.levels[0].sorted_range(symbol).start;
            let start = sorted_position(&self.levels[1..], symbol, start);
            sorted_position(&self.levels, symbol, position) - start
        })
    }

    fn select(&self, symbol: u32, rank: u64) -> Option<u64> {
        self.check_symbol(symbol);
        accelerated!(|| {
            let range = self.levels[0].sorted_range(symbol);
            let start = sorted_position(&self.levels[1..], symbol, range.start);
            let end = sorted_position(&self.levels[1..], symbol, range.end);
            if rank >= end - start {
                return None;
            }
            let mut position = start + rank;
            for level in self.levels.iter().rev() {
                position = level.unsorted_position(symbol, position);
            }
            Some(position)
        })
    }
}

//! Names that are decimal numbers, as most programs give to segments.

/// A longer number is treated as any other name. With nine digits, a value is below 2^30.
const MAX_DIGITS: usize = 9;

/// The digits at the start of a text, up to [`MAX_DIGITS`] of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Decimal {
    pub(super) value: u32,
    /// The number of digits. It is 0 if the text starts with a zero, since `07` and `7` are
    /// different names.
    pub(super) len: usize,
}

/// `byte` in each of the eight bytes of a word.
const fn repeated(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

impl Decimal {
    #[inline(always)]
    pub(super) fn at_start_of(text: &[u8]) -> Self {
        if !matches!(text, [b'1'..=b'9', ..]) {
            return Self::default();
        }
        let mut decimal = text.first_chunk().map_or_else(Self::default, Self::in_word);
        while decimal.len < MAX_DIGITS
            && let Some(digit @ b'0'..=b'9') = text.get(decimal.len)
        {
            decimal.value = 10 * decimal.value + u32::from(digit - b'0');
            decimal.len += 1;
        }
        decimal
    }

    /// Reads up to eight digits at once. The first of the `bytes` must be one.
    #[inline(always)]
    fn in_word(bytes: &[u8; 8]) -> Self {
        let digits = u64::from_le_bytes(*bytes) ^ repeated(b'0');
        // The sum carries into a byte's top bit just if its other bits make 10 or more.
        let carries = (digits & repeated(0x7f)) + repeated(0x80 - 10);
        let non_digits = (carries | digits) & repeated(0x80);
        let len = non_digits.trailing_zeros() as usize / 8;
        // The shift drops the later bytes, and brings in leading zeros.
        let ones = digits << (64 - 8 * len);
        // Each step joins neighbours, of which the lower one is the more significant.
        let pairs = (10 * ones + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (100 * pairs + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        let value = 10_000 * (fours as u32) + (fours >> 32) as u32;
        Self { value, len }
    }

    /// The value of `name`, if these first digits are all of it.
    #[inline(always)]
    pub(super) fn value_of(self, name: &[u8]) -> Option<u32> {
        (self.len > 0 && self.len == name.len()).then_some(self.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_byte_after_any_number_of_digits_reads_as_the_standard_library_has_it() {
        for digits in ["99999999999", "10000000000", "12345678901", "07"] {
            for (digit_count, next) in
                (0..=digits.len()).flat_map(|count| (0..=255).map(move |next| (count, next)))
            {
                for padding in [&b""[..], b"99999999"] {
                    let text = [&digits.as_bytes()[..digit_count], &[next], padding].concat();
                    let leading =
                        text.iter().take(MAX_DIGITS).take_while(|byte| byte.is_ascii_digit());
                    let len = if text[0] == b'0' { 0 } else { leading.count() };
                    let value = str::from_utf8(&text[..len]).unwrap().parse().unwrap_or(0);
                    assert_eq!(Decimal::at_start_of(&text), Decimal { value, len }, "{text:?}");
                }
            }
        }
    }
}

//! The typed values that BCF records are made of.

use super::parse_numbers;

// The codes of BCF's types.
const NO_VALUE: u8 = 0;
const INT8: u8 = 1;
const INT16: u8 = 2;
const INT32: u8 = 3;
const FLOAT: u8 = 5;
const TEXT: u8 = 7;

/// A descriptor byte has the type in these bits, and the vector's length in the four above them.
const TYPE_MASK: u8 = 0x0f;
/// This length in a descriptor means that the real length follows as an integer.
const LEN_FOLLOWS: u8 = 15;
/// The bits of the NaN that stands for a missing float.
const MISSING_FLOAT: i32 = 0x7f80_0001;

/// Values of one type, still encoded.
#[derive(Clone, Copy)]
pub(super) struct TypedVector<'a> {
    type_code: u8,
    bytes: &'a [u8],
}

/// Reads the values of a record in turn. Each method gives `None` if the bytes run out, or if they
/// name an unknown type.
pub(super) struct ValueReader<'a> {
    unread: &'a [u8],
}

/// The bytes that one value of a type takes, if the type is known.
fn value_bytes(type_code: u8) -> Option<usize> {
    match type_code {
        NO_VALUE | INT8 | TEXT => Some(1),
        INT16 => Some(2),
        INT32 | FLOAT => Some(4),
        _ => None,
    }
}

impl<'a> TypedVector<'a> {
    pub(super) fn is_empty(self) -> bool {
        self.bytes.is_empty()
    }

    /// Splits a result of [`ValueReader::vectors`] that is not empty into its `count` vectors.
    pub(super) fn split(self, count: usize) -> impl Iterator<Item = Self> {
        let parts = self.bytes.chunks(self.bytes.len() / count);
        parts.map(move |bytes| Self { bytes, ..self })
    }

    /// The values as integers. Missing values and padding are negative.
    pub(super) fn integers(self) -> impl Iterator<Item = i32> {
        let values = self.bytes.chunks_exact(value_bytes(self.type_code).unwrap_or(1));
        values.map(|bytes| match *bytes {
            [a, b, c, d] => i32::from_le_bytes([a, b, c, d]),
            [a, b] => i16::from_le_bytes([a, b]).into(),
            _ => bytes[0].cast_signed().into(),
        })
    }

    /// The values as numbers, with NaN for a missing one. Text is parsed, since a header may
    /// declare numbers to be strings, and they are then stored as such.
    pub(super) fn numbers(self) -> impl Iterator<Item = f64> {
        let value_bits = 8 * value_bytes(self.type_code).unwrap_or(1);
        let least_integer = i32::MIN >> (32 - value_bits);
        let missing = if self.type_code == FLOAT { MISSING_FLOAT } else { least_integer };
        let padding = missing + 1;
        let is_text = self.type_code == TEXT;

        let stored = self.integers().take_while(move |&value| !is_text && value != padding);
        let from_binary = stored.map(move |value| match value {
            _ if value == missing => f64::NAN,
            _ if self.type_code == FLOAT => f32::from_bits(value.cast_unsigned()).into(),
            _ => value.into(),
        });
        let from_text = is_text.then(|| parse_numbers(self.text()));
        from_binary.chain(from_text.into_iter().flatten())
    }

    /// The values as text, without the zeros that pad it.
    pub(super) fn text(self) -> &'a [u8] {
        let len = memchr::memchr(0, self.bytes).unwrap_or(self.bytes.len());
        &self.bytes[..len]
    }
}

impl<'a> ValueReader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { unread: bytes }
    }

    /// Reads 32 bits that have no descriptor.
    pub(super) fn word(&mut self) -> Option<u32> {
        let bytes = self.unread.split_off(..4)?;
        Some(u32::from_le_bytes(bytes.try_into().ok()?))
    }

    /// Reads one descriptor, and then `count` vectors of its type and length, as one vector.
    pub(super) fn vectors(&mut self, count: usize) -> Option<TypedVector<'a>> {
        let descriptor = *self.unread.split_off_first()?;
        let type_code = descriptor & TYPE_MASK;
        let len = match descriptor >> 4 {
            LEN_FOLLOWS => self.integer()?.try_into().ok()?,
            len => usize::from(len),
        };
        let total_bytes = match type_code {
            NO_VALUE => 0,
            _ => len.checked_mul(value_bytes(type_code)? * count)?,
        };
        Some(TypedVector { type_code, bytes: self.unread.split_off(..total_bytes)? })
    }

    /// Reads a descriptor and its vector.
    pub(super) fn vector(&mut self) -> Option<TypedVector<'a>> {
        self.vectors(1)
    }

    /// Reads a descriptor and one integer.
    pub(super) fn integer(&mut self) -> Option<i32> {
        let type_code = *self.unread.split_off_first()? & TYPE_MASK;
        let bytes = self.unread.split_off(..value_bytes(type_code)?)?;
        TypedVector { type_code, bytes }.integers().next()
    }
}

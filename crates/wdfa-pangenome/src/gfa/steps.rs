//! Parses the lists of steps and of overlaps in GFA lines.

use wdfa_io::{Cause, number, quote};

use super::decimal::Decimal;

/// One step as the file spells it. The sign has not been checked yet.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub(super) name: &'a [u8],
    pub(super) sign: &'a [u8],
    /// The value of the name, if that is a [`Decimal`].
    pub(super) value: Option<u32>,
}

impl<'a> Step<'a> {
    pub(super) fn new(name: &'a [u8], sign: &'a [u8]) -> Self {
        Self { name, sign, value: Decimal::at_start_of(name).value_of(name) }
    }
}

/// The steps of one field, which may be millions.
pub(super) struct Steps<I> {
    pub(super) all: I,
    /// The number of steps that the separators suggest. It is 0 only if there is no step.
    pub(super) expected_count: usize,
}

fn is_absent(field: &[u8]) -> bool {
    matches!(field, b"" | b"*")
}

/// Parses the steps of a P line, such as `1+,2-`. A name may contain a comma, unless that follows a
/// sign.
pub(super) fn of_path(field: &[u8]) -> Result<Steps<impl Iterator<Item = Step<'_>>>, Cause> {
    let follows_sign = |offset: usize| matches!(field[..offset].last(), Some(b'+' | b'-'));
    if memchr::memchr_iter(b';', field).any(follows_sign) {
        return Err(Cause::Unsupported("a jump (;) in a path spells no known bases".into()));
    }
    let mut rest = if is_absent(field) { b"" } else { field };
    let commas = memchr::memchr_iter(b',', rest).count();
    let expected_count = commas + usize::from(!rest.is_empty());
    let all = std::iter::from_fn(move || {
        let last_offset = rest.len().checked_sub(1)?;
        let digits = Decimal::at_start_of(rest);
        let mut pairs = rest[digits.len..].windows(2);
        let before_comma = pairs.position(|pair| matches!(pair, b"+," | b"-,"));
        let (name, later) = rest.split_at(before_comma.map_or(last_offset, |at| digits.len + at));
        rest = later.get(2..).unwrap_or_default();
        Some(Step { name, sign: &later[..1], value: digits.value_of(name) })
    });
    Ok(Steps { all, expected_count })
}

/// Parses the steps of a W line, such as `>1<2`.
pub(super) fn of_walk(field: &[u8]) -> Steps<impl Iterator<Item = Step<'_>>> {
    let mut rest = if is_absent(field) { b"" } else { field };
    let count = |sign: u8| memchr::memchr_iter(sign, rest).count();
    let expected_count = (count(b'>') + count(b'<')).max(usize::from(!rest.is_empty()));
    let all = std::iter::from_fn(move || {
        let (sign, later) = rest.split_at_checked(1)?;
        let digits = Decimal::at_start_of(later);
        let next_sign = later[digits.len..].iter().position(|byte| matches!(byte, b'<' | b'>'));
        let name;
        (name, rest) = later.split_at(next_sign.map_or(later.len(), |at| digits.len + at));
        Some(Step { name, sign, value: digits.value_of(name) })
    });
    Steps { all, expected_count }
}

/// Parses the fields of an L line in the form that nearly all have, which is quicker than splitting
/// them: two decimal names with their signs, and a blunt overlap. Any other form gives `None`.
#[inline(always)]
pub(super) fn of_plain_link(fields: &[u8]) -> Option<[Step<'_>; 2]> {
    let (from, rest) = split_plain_step(fields)?;
    let (to, overlap) = split_plain_step(rest)?;
    matches!(overlap, b"0M" | b"*").then_some([from, to])
}

/// Splits a decimal name and its sign off `fields`, each with the tab after it.
#[inline(always)]
fn split_plain_step(fields: &[u8]) -> Option<(Step<'_>, &[u8])> {
    let digits = Decimal::at_start_of(fields);
    let (name, later) = fields.split_at(digits.len);
    let [b'\t', b'+' | b'-', b'\t', rest @ ..] = later else { return None };
    Some((Step { name, sign: &later[1..2], value: Some(digits.value_of(name)?) }, rest))
}

/// Whether `overlap` is zero or missing. Old releases of seqwish wrote the letter O for the zero.
pub(super) fn is_blunt(overlap: &[u8]) -> bool {
    is_absent(overlap) || matches!(overlap, b"0M" | b"OM")
}

/// The length of an overlap that is blunt, or all matches such as `12M`.
#[inline]
pub(super) fn overlap_len(overlap: &[u8]) -> Result<u64, Cause> {
    if is_blunt(overlap) {
        return Ok(0);
    }
    let len = overlap.strip_suffix(b"M").or(overlap.strip_suffix(b"=")).and_then(number);
    len.ok_or_else(|| {
        Cause::Unsupported(format!(
            "the overlap {} is not supported, only * and exact ones such as 30M; GetBlunted can make \
             the graph blunt",
            quote(overlap)
        ))
    })
}

//! Parsers for the values of options.

use std::num::NonZeroU32;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use wdfa_automaton::formats::Format;
use wdfa_build::Engine;

/// The differences that a read may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Differences {
    Count(u32),
    /// So many for each of its bases.
    Rate(f64),
}

/// A whole number, or a percentage.
pub fn differences(text: &str) -> Result<Differences, &'static str> {
    let parsed = match text.strip_suffix('%') {
        Some(percent) => {
            let percent = percent.trim_end().parse().ok();
            let in_range = percent.filter(|percent: &f64| (0.0..=100.0).contains(percent));
            in_range.map(|percent| Differences::Rate(percent / 100.0))
        }
        None => text.parse().ok().map(Differences::Count),
    };
    parsed.ok_or("expected a whole number such as 3, or a share of the read's length such as 6%")
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::names())
        .try_map(|name| Format::from_name(&name).ok_or("unknown format"))
}

pub fn engine(name: String) -> Engine {
    match &*name {
        "tuned" => Engine::Tuned,
        "general" => Engine::General,
        _ => Engine::Auto,
    }
}

pub fn depth(text: &str) -> Result<NonZeroU32, &'static str> {
    text.parse().map_err(|_| "expected a number of letters from 1, such as 32")
}

/// A positive number, perhaps followed by K, M, G or T for a power of `base`.
fn scaled(text: &str, base: f64) -> Option<u64> {
    let digits = text.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|unit| unit.eq_ignore_ascii_case(&text[digits.len()..]))?;
    let value =
        digits.trim().replace([',', '_'], "").parse::<f64>().ok()? * base.powi(power as i32);
    (value >= 1.0).then_some(value as u64)
}

pub fn count(text: &str) -> Result<u64, &'static str> {
    scaled(text, 1000.0).ok_or("expected a positive number such as 1000000, 1e6 or 1M")
}

pub fn size(text: &str) -> Result<u64, &'static str> {
    let without_bytes = text.trim_end_matches(['B', 'b']).trim_end_matches('i');
    scaled(without_bytes, 1024.0).ok_or("expected a size such as 512M or 1.5G")
}

pub fn fraction(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("expected a number from 0 to 1")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scale() {
        assert_eq!(["1,000,000", "1e6", "1m"].map(count), [Ok(1_000_000); 3]);
        assert_eq!(["1.5G", "1536MiB", "1536 mb", "1610612736"].map(size), [Ok(3 << 29); 4]);
        assert!(
            ["", "0", "-1", "G", "1X", "nan"]
                .iter()
                .all(|text| count(text).is_err() && size(text).is_err())
        );
    }
}

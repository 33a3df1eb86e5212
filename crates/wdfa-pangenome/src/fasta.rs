//! FASTA, straight to letters.

use wdfa_automaton::input::{Cause, Input, InputError, quote, words};

use crate::bases::{BASES, N, ambiguity, letter};
use crate::names::{Names, decode};

/// Half of the state numbers, which leaves the rest to variants.
pub(crate) const MAX_BASES: usize = i32::MAX as usize;

#[derive(Default)]
pub(crate) struct Sequence {
    pub(crate) letters: Vec<u8>,
    /// Where the file has an ambiguity code other than N, and which.
    ambiguous: Vec<(u32, u8)>,
}

pub(crate) struct Reference {
    pub(crate) names: Names,
    /// By contig, for those that were wanted.
    pub(crate) sequences: Vec<Option<Sequence>>,
}

impl Sequence {
    fn extend(&mut self, line: &[u8]) {
        let start = self.letters.len();
        self.letters.extend(line.iter().map(|&base| letter(base)));
        let is_odd = |(&base, &letter): (&u8, &u8)| (letter == N) & (base & !0x20 != b'N');
        if line.iter().zip(&self.letters[start..]).fold(false, |found, pair| found | is_odd(pair)) {
            self.letters.truncate(start);
            for &base in line.iter().filter(|base| !base.is_ascii_whitespace()) {
                self.ambiguous.extend(ambiguity(base).map(|_| (self.letters.len() as u32, base)));
                self.letters.push(letter(base));
            }
        }
    }

    /// The base at `position` as the file has it, in upper case.
    pub(crate) fn base(&self, position: usize) -> u8 {
        match self.ambiguous.binary_search_by_key(&position, |entry| entry.0 as usize) {
            Ok(at) => self.ambiguous[at].1.to_ascii_uppercase(),
            Err(_) => BASES[usize::from(self.letters[position])],
        }
    }

    /// Whether `bases` stand at `start`. VCF has writers pick one base for an ambiguity code.
    pub(crate) fn matches(&self, start: usize, bases: &[u8]) -> bool {
        (start..).zip(bases).all(|(position, &base)| {
            self.letters[position] == letter(base)
                || ambiguity(self.base(position))
                    .is_some_and(|all| all.contains(&base.to_ascii_uppercase()))
        })
    }
}

pub(crate) fn read(input: Input, wanted: impl Fn(&str) -> bool) -> Result<Reference, InputError> {
    const SWAPPED: &str =
        "this is a VCF or BCF file, not FASTA; are --reference and --vcf swapped?";
    let head = input.text_head();
    if head.starts_with("##") || head.starts_with("#CHROM") || head.starts_with("BCF\x02") {
        return Err(input.error(Cause::Invalid(SWAPPED.into())));
    }
    let mut lines = input.into_lines();
    let mut reference = Reference { names: Names::default(), sequences: Vec::new() };
    while lines.advance()? {
        match (lines.line().trim_ascii_start(), reference.sequences.last_mut()) {
            ([b';' | b'#', ..], _) => {}
            ([b'>', header @ ..], _) => {
                let name =
                    words(header).next().ok_or_else(|| lines.invalid("this contig has no name"))?;
                let name = decode(name);
                if !reference.names.add(&name) {
                    return Err(lines
                        .invalid(format!("a second contig is named {}", quote(name.as_bytes()))));
                }
                reference.sequences.push(wanted(&name).then(Sequence::default));
            }
            (line, None) => {
                return Err(lines
                    .invalid(format!("expected a FASTA header, `>name`, found {}", quote(line))));
            }
            (line, Some(Some(sequence))) => {
                // Files joined without a last line end would turn a header into bases.
                if memchr::memchr(b'>', line).is_some() {
                    return Err(lines.invalid(
                        "a '>' stands among the bases; is a line end missing before it?",
                    ));
                }
                sequence.extend(line);
                if sequence.letters.len() > MAX_BASES {
                    return Err(lines
                        .error(Cause::TooLarge(format!("a contig may have {MAX_BASES} bases"))));
                }
            }
            (_, Some(None)) => {}
        }
    }
    if reference.sequences.is_empty() {
        return Err(lines.invalid("it is empty; expected FASTA"));
    }
    reference.sequences.iter_mut().flatten().for_each(|sequence| sequence.letters.shrink_to_fit());
    Ok(reference)
}

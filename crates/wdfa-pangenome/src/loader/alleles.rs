//! What a record's REF and ALT mean, where they are not plain bases.

use wdfa_graph::Base;
use wdfa_io::{is_base_code, quote};

use crate::calls::Call;
use crate::characters::are_plain;
use crate::fasta::ContigSequence;

/// A variant of this many bases is structural, whatever its INFO says.
const STRUCTURAL_BASES: usize = 50;
/// Kinds of variant, and the missing values of R and pandas, that happen to be spelled in IUPAC codes.
const WORDS: [&[u8]; 6] = [b"BND", b"CNV", b"TRA", b"D", b"NA", b"NAN"];

/// What one ALT is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Bases,
    /// VCF's own ways to name an allele without its bases.
    Symbolic,
    /// Something else, such as `-` or `DEL`.
    NotBases,
    /// An N that stands for the rest of a deletion, or for an insertion, in a record that leaves it open.
    Placeholder,
}

fn is_lone_n(bases: &[u8]) -> bool {
    bases.eq_ignore_ascii_case(b"N")
}

/// Whether an ALT of N cannot be a base that a deletion leaves of REF, and is no real N either.
fn has_placeholder(call: &Call) -> bool {
    let mut outer_bases = call.reference.first().into_iter().chain(call.reference.last());
    let is_structural = call.is_structural || call.reference.len() >= STRUCTURAL_BASES;
    is_structural && outer_bases.all(|&base| Base::of(base).is_known())
}

impl Kind {
    pub(super) fn of(allele: &[u8], call: &Call) -> Self {
        // Where REF has N, so may a real ALT.
        let is_word = WORDS.iter().any(|word| word.eq_ignore_ascii_case(allele))
            && call.reference.iter().all(|&base| Base::of(base).is_known());
        if allele.is_empty() {
            Self::Symbolic
        } else if is_word {
            Self::NotBases
        } else if is_lone_n(allele) && has_placeholder(call) {
            Self::Placeholder
        } else if are_plain(allele) || allele.iter().all(|&character| is_base_code(character)) {
            Self::Bases
        } else if allele.iter().any(|byte| b"<>[]*.".contains(byte)) && !allele.contains(&b'#') {
            Self::Symbolic
        } else {
            Self::NotBases
        }
    }
}

/// The record in plain bases, if it has a structural-variant caller's N, and SVLEN makes that clear.
///
/// Such callers do not look at the reference. They write N as an insertion's REF and as a deletion's
/// ALT. It stands for the base before the change in some, and for no base in others.
pub(super) fn without_placeholder(call: &Call, sequence: &ContigSequence) -> Option<Call> {
    let change = usize::try_from(call.length_change?).ok().filter(|&change| change > 0)?;
    let start = usize::try_from(call.position).ok()?.checked_sub(1)?;
    let base_at = |place: usize| (place < sequence.bases.len()).then(|| sequence.character(place));
    let mut plain = call.clone();
    let own_base = base_at(start)?;
    let is_anchor = |base: u8| Base::of(base) == Base::N || Base::of(base) == Base::of(own_base);
    let starts_with_anchor = call.reference.first().is_some_and(|&base| is_anchor(base));
    if call.reference.len() == 1 && starts_with_anchor && !is_lone_n(&call.alternatives) {
        let inserted = match &call.alternatives[..] {
            all if !all.iter().all(|&base| is_base_code(base)) => return None,
            all if all.len() == change && is_lone_n(&call.reference) => all,
            [first, rest @ ..] if rest.len() == change && is_anchor(*first) => rest,
            _ => return None,
        };
        plain.reference = vec![own_base];
        plain.alternatives = [&plain.reference, inserted].concat();
    } else if is_lone_n(&call.alternatives)
        && starts_with_anchor
        && call.reference.len() - 1 == change
    {
        plain.reference[0] = own_base;
        plain.alternatives = vec![own_base];
    } else if is_lone_n(&call.alternatives) && call.reference.len() == change {
        // VCF has no empty ALT, so both get the base before, or at a contig's start the one after.
        let anchor = base_at(start.checked_sub(1).unwrap_or(change))?;
        if start > 0 {
            plain.position -= 1;
            plain.reference.insert(0, anchor);
        } else {
            plain.reference.push(anchor);
        }
        plain.alternatives = vec![anchor];
    } else {
        return None;
    }
    let is_unchanged = plain.reference.eq_ignore_ascii_case(&call.reference)
        && plain.alternatives.eq_ignore_ascii_case(&call.alternatives);
    (!is_unchanged).then_some(plain)
}

/// How a record's REF disagrees with the sequence of `contig`, if it does, and the likely reason.
pub(super) fn disagreement(call: &Call, sequence: &ContigSequence, contig: &str) -> Option<String> {
    const OTHER_ASSEMBLY: &str =
        "Were the variants called on another assembly, such as GRCh38 for GRCh37?";
    let start = call.position as usize - 1;
    let end = start.saturating_add(call.reference.len().max(1));
    let len = sequence.bases.len();
    if end <= len && !call.reference.is_empty() && sequence.matches(start, &call.reference) {
        return None;
    }
    let place = format!("{contig}:{}", call.position);
    if end > len {
        return Some(format!(
            "REF at {place} reaches past the end of the contig, which has {len} bases. \
             {OTHER_ASSEMBLY}"
        ));
    }
    let reason = if !call.reference.iter().all(|&character| is_base_code(character)) {
        "REF must be bases; in VCF an insertion starts with the base before it."
    } else if is_lone_n(&call.reference) {
        "This looks like a structural-variant caller's placeholder, and no SVLEN tells what it \
         stands for."
    } else {
        OTHER_ASSEMBLY
    };
    let found: Vec<u8> = (start..end).map(|place| sequence.character(place)).collect();
    let stated = quote(&call.reference);
    Some(format!("REF at {place} is {stated}, but the reference has {}. {reason}", quote(&found)))
}

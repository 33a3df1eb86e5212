//! Interprets a record's REF and ALT, where they are not plain bases.

use wdfa_graph::Base;
use wdfa_io::{is_base_code, quote};

use crate::calls::Call;
use crate::characters::are_plain;
use crate::fasta::ContigSequence;

/// A variant of this many bases is structural, whatever its INFO says.
const STRUCTURAL_BASES: usize = 50;
/// Words that can be read as IUPAC codes, but are kinds of variant, or the missing values of R and
/// pandas.
const NON_BASE_WORDS: [&[u8]; 6] = [b"BND", b"CNV", b"TRA", b"D", b"NA", b"NAN"];

/// The ways in which an ALT allele can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AlleleKind {
    /// Bases or ambiguity codes.
    Bases,
    /// One of VCF's ways to name an allele without its bases, such as `<DEL>`, `*` or a breakend.
    Symbolic,
    /// Any other text, such as `-` or `DEL`.
    NotBases,
    /// A structural-variant caller's N, in a record that does not say which bases it stands for.
    Placeholder,
}

fn is_lone_n(bases: &[u8]) -> bool {
    bases.eq_ignore_ascii_case(b"N")
}

/// Whether an ALT of N in this record is a placeholder. It is one if the variant is structural,
/// unless REF starts or ends with an unknown base, which a deletion could leave.
fn has_placeholder(call: &Call) -> bool {
    let mut outer_bases = call.reference.first().into_iter().chain(call.reference.last());
    let is_structural = call.is_structural || call.reference.len() >= STRUCTURAL_BASES;
    is_structural && outer_bases.all(|&base| Base::of(base).is_known())
}

impl AlleleKind {
    /// The kind of `allele`, which is one of the ALT alleles of `call`.
    pub(super) fn of(allele: &[u8], call: &Call) -> Self {
        // Where REF has an unknown base, an ALT such as `NA` may well be bases.
        let is_word = NON_BASE_WORDS.iter().any(|word| word.eq_ignore_ascii_case(allele))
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

/// Rewrites a record that has a structural-variant caller's N in plain bases, if SVLEN tells what
/// the N stands for. The result is `None` if the record should stay as it is.
///
/// Such callers do not look at the reference. They write N as an insertion's REF and as a
/// deletion's ALT. For some callers it stands for the *anchor*, the base before the change, and for
/// others it stands for no base.
pub(super) fn without_placeholder(call: &Call, sequence: &ContigSequence) -> Option<Call> {
    let length_change = usize::try_from(call.length_change?).ok().filter(|&change| change > 0)?;
    let start = usize::try_from(call.position).ok()?.checked_sub(1)?;
    let character_at =
        |position: usize| (position < sequence.bases.len()).then(|| sequence.character(position));
    let at_start = character_at(start)?;
    let is_anchor = |character: u8| [Base::N, Base::of(at_start)].contains(&Base::of(character));
    let starts_with_anchor = call.reference.first().is_some_and(|&first| is_anchor(first));
    let is_deletion = is_lone_n(&call.alternatives);

    let mut plain = call.clone();
    if !is_deletion && starts_with_anchor && call.reference.len() == 1 {
        // An insertion, whose ALT may or may not start with the anchor.
        let inserted = match &call.alternatives[..] {
            all if !all.iter().all(|&character| is_base_code(character)) => return None,
            all if all.len() == length_change && is_lone_n(&call.reference) => all,
            [first, rest @ ..] if rest.len() == length_change && is_anchor(*first) => rest,
            _ => return None,
        };
        plain.reference = vec![at_start];
        plain.alternatives = [&plain.reference, inserted].concat();
    } else if is_deletion && starts_with_anchor && call.reference.len() - 1 == length_change {
        // The N is the anchor.
        plain.reference[0] = at_start;
        plain.alternatives = vec![at_start];
    } else if is_deletion && call.reference.len() == length_change {
        // The N is no base. VCF has no empty ALT, so REF and ALT both get the base before the
        // deletion, or at the start of a contig the base after it.
        let anchor_position = if start > 0 { start - 1 } else { length_change };
        let anchor = character_at(anchor_position)?;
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

/// A message on how a record's REF differs from the sequence of `contig`, with the likely reason.
/// The result is `None` if they agree.
pub(super) fn describe_mismatch(
    call: &Call,
    sequence: &ContigSequence,
    contig: &str,
) -> Option<String> {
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
    let found: Vec<u8> = (start..end).map(|position| sequence.character(position)).collect();
    let stated = quote(&call.reference);
    Some(format!("REF at {place} is {stated}, but the reference has {}. {reason}", quote(&found)))
}

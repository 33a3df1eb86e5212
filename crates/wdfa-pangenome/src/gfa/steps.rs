//! Parses the lists of steps and of overlaps in GFA lines.

use wdfa_io::{Cause, number, quote};

/// One step as the file spells it. The sign has not been checked yet.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub(super) name: &'a [u8],
    pub(super) sign: &'a [u8],
}

fn is_absent(field: &[u8]) -> bool {
    matches!(field, b"" | b"*")
}

/// Parses the steps of a P line, such as `1+,2-`. A name may contain a comma, unless that follows a
/// sign.
pub(super) fn of_path(field: &[u8]) -> Result<Vec<Step<'_>>, Cause> {
    if field.windows(2).any(|pair| matches!(pair, b"+;" | b"-;")) {
        return Err(Cause::Unsupported("a jump (;) in a path spells no known bases".into()));
    }
    let mut steps = Vec::new();
    let mut rest = if is_absent(field) { b"" } else { field };
    while !rest.is_empty() {
        let sign_offset = rest.windows(2).position(|pair| matches!(pair, b"+," | b"-,"));
        let step_len = sign_offset.map_or(rest.len(), |offset| offset + 1);
        let (step, later) = rest.split_at(step_len);
        let (name, sign) = step.split_at(step.len() - 1);
        steps.push(Step { name, sign });
        rest = later.get(1..).unwrap_or_default();
    }
    Ok(steps)
}

/// Parses the steps of a W line, such as `>1<2`.
pub(super) fn of_walk(field: &[u8]) -> Vec<Step<'_>> {
    let field = if is_absent(field) { b"" } else { field };
    let steps = field.chunk_by(|_, next| !b"<>".contains(next));
    steps.map(|step| Step { name: &step[1..], sign: &step[..1] }).collect()
}

/// Whether `overlap` is zero or missing. Old releases of seqwish wrote the letter O for the zero.
pub(super) fn is_blunt(overlap: &[u8]) -> bool {
    is_absent(overlap) || matches!(overlap, b"0M" | b"OM")
}

/// The length in an overlap such as `12M`, or `None` for any other CIGAR string.
pub(super) fn matched_len(overlap: &[u8]) -> Option<u64> {
    number(overlap.strip_suffix(b"M")?)
}

/// The error for an overlap that is not blunt.
pub(super) fn unsupported_overlap(overlap: &[u8]) -> Cause {
    let overlap = quote(overlap);
    Cause::Unsupported(format!(
        "the overlap {overlap} is not supported, only 0M or *; make the graph blunt first"
    ))
}

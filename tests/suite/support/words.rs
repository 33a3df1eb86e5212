//! Every word of a tiny pangenome, by listing.

use super::random::Call;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edit {
    pub start: usize,
    pub end: usize,
    pub replacement: String,
}

pub struct Word {
    pub bases: String,
    /// Each base's place on the reference, from 1.
    pub coordinates: Vec<u64>,
}

pub fn edit((position, old, new): &Call) -> Edit {
    let (mut start, mut old, mut new) = (position - 1, &old[..], &new[..]);
    while !old.is_empty() && old.chars().last() == new.chars().last() {
        (old, new) = (&old[..old.len() - 1], &new[..new.len() - 1]);
    }
    while !old.is_empty() && old.chars().next() == new.chars().next() {
        (start, old, new) = (start + 1, &old[1..], &new[1..]);
    }
    Edit { start, end: start + old.len(), replacement: new.to_owned() }
}

/// The reference under these sorted edits, unless they cannot stand together.
pub fn apply(reference: &str, edits: &[&Edit]) -> Option<Word> {
    if !edits.windows(2).all(|pair| pair[0].end <= pair[1].start && pair[0].start < pair[1].end) {
        return None;
    }
    let mut word = Word { bases: String::new(), coordinates: Vec::new() };
    let mut append = |bases: &str, start: usize, end: usize| {
        word.bases += bases;
        let coordinate =
            |index: usize| (start + index).min(end).min(reference.len() - 1) as u64 + 1;
        word.coordinates.extend((0..bases.len()).map(coordinate));
    };
    let mut copied = 0;
    for edit in edits {
        append(&reference[copied..edit.start], copied, edit.start);
        append(&edit.replacement, edit.start, edit.end);
        copied = edit.end;
    }
    append(&reference[copied..], copied, reference.len());
    Some(word)
}

/// The reference under every set of edits that can stand together.
pub fn all(reference: &str, edits: impl IntoIterator<Item = Edit>) -> Vec<Word> {
    let mut edits: Vec<Edit> = edits.into_iter().collect();
    edits.sort();
    let word = |subset: usize| {
        let chosen = edits.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1);
        apply(reference, &chosen.map(|(_, edit)| edit).collect::<Vec<_>>())
    };
    (0..1 << edits.len()).filter_map(word).collect()
}

pub fn reverse_complement(bases: &str) -> String {
    let complement = |base| "ACGT".find(base).map_or(base, |index| char::from(b"TGCA"[index]));
    bases.chars().rev().map(complement).collect()
}

/// The differences between `read` and each prefix of `text`, by the prefix's length. N matches nothing.
pub fn distances_to_prefixes(read: &str, text: &str, has_gaps: bool) -> Vec<u32> {
    let gap = if has_gaps { 1 } else { 1000 };
    let mut row: Vec<u32> = (0..=text.len() as u32).map(|len| len * gap).collect();
    for base in read.bytes() {
        let mut diagonal = row[0];
        row[0] += gap;
        for (index, own) in text.bytes().enumerate() {
            let paired = diagonal + u32::from(own != base || base == b'N');
            diagonal = row[index + 1];
            row[index + 1] = paired.min(row[index] + gap).min(diagonal + gap);
        }
    }
    row
}

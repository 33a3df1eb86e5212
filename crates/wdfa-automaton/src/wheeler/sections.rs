//! A Wheeler DFA as the tagged sections of a `.wdfa` file. `docs/formats.md` gives their bytes.

use std::num::NonZeroU32;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::dense::{Dense, MAX_LETTERS};
use super::open::OpenStates;
use super::wide::Wide;
use super::{Layout, WheelerDfa};
use crate::archive::{decode, encode};
use crate::storage::{Bytes, Words, share};
use crate::symbols::Symbols;
use crate::{Alphabet, Spelling, Tag};

pub(crate) const HEAD: Tag = *b"HEAD";
const LABELS: Tag = *b"LABL";
const SYMBOLS: Tag = *b"SYMB";
pub(super) const ACCEPTING: Tag = *b"ACPT";
pub(super) const DENSE: [Tag; 2] = [*b"BLKS", *b"MASK"];
pub(super) const WIDE: [Tag; 3] = [*b"OPEN", *b"DEGR", *b"WAVE"];
const OPEN_STATES: [Tag; 2] = [*b"OPST", *b"STND"];

const SPELLINGS: [Spelling; 4] =
    [Spelling::Numbers, Spelling::Bytes, Spelling::Characters, Spelling::Symbols];

#[derive(Serialize, Deserialize)]
struct Head {
    states: u64,
    edges: u64,
    spelling: u8,
    reversed: bool,
}

/// The bytes of an encoded [`Head`].
const HEAD_BYTES: usize = 18;

/// What follows the [`Head`] if there are open states.
#[derive(Serialize, Deserialize)]
struct OpenHead {
    depth: NonZeroU32,
    open_states: u64,
}

impl WheelerDfa {
    /// Whether an attachment cannot have `tag`. Those of the open states are free where there are
    /// none, as they were before there could be any.
    pub(crate) fn owns_tag(&self, tag: Tag) -> bool {
        [HEAD, LABELS, SYMBOLS, ACCEPTING].contains(&tag)
            || DENSE.contains(&tag)
            || WIDE.contains(&tag)
            || self.open.is_some() && OPEN_STATES.contains(&tag)
    }

    pub(crate) fn to_sections(&self) -> Vec<(Tag, Bytes)> {
        let spelling =
            SPELLINGS.iter().take_while(|&&s| s != self.alphabet.spelling()).count() as u8;
        let head =
            Head { states: self.states, edges: self.edges, spelling, reversed: self.reversed };
        let mut head = encode(&head);
        if let Some(open) = &self.open {
            head.extend(encode(&OpenHead { depth: open.depth, open_states: open.len() as u64 }));
        }
        let mut sections = vec![
            (HEAD, head.into()),
            (LABELS, share(self.alphabet.labels().to_vec())),
            (ACCEPTING, self.accepting.bytes()),
        ];
        if self.alphabet.spelling() == Spelling::Symbols {
            sections.push((SYMBOLS, self.alphabet.symbols().to_bytes().into()));
        }
        match &self.layout {
            Layout::Dense(dense) => {
                sections.extend(DENSE.into_iter().zip([dense.lines.clone(), dense.masks.clone()]));
            }
            Layout::Wide(wide) => sections.extend(WIDE.into_iter().zip(wide.sections.clone())),
        }
        if let Some(open) = &self.open {
            sections.extend(OPEN_STATES.into_iter().zip(open.sections.clone()));
        }
        sections
    }

    /// The automaton, if its sections are all there and agree with each other.
    pub(crate) fn from_sections(mut take: impl FnMut(Tag) -> Option<Bytes>) -> Option<Self> {
        let head_bytes = take(HEAD)?;
        let head: Head = decode(&head_bytes)?;
        let labels = take(LABELS)?;
        let (labels, []) = labels.as_chunks() else { return None };
        let labels = labels.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
        let spelling = *SPELLINGS.get(usize::from(head.spelling))?;
        let symbols = Symbols::from_bytes(&take(SYMBOLS).unwrap_or_default())?;
        let alphabet = Alphabet::with_symbols(spelling, labels, symbols).ok()?;
        let sizes = (head.states, head.edges);
        let mut automaton = Self::assemble(alphabet, head.reversed, sizes, &mut take)?;
        if head_bytes.len() > HEAD_BYTES {
            let OpenHead { depth, open_states } = decode(&head_bytes[HEAD_BYTES..])?;
            let sections = [take(OPEN_STATES[0])?, take(OPEN_STATES[1])?];
            let open = OpenStates::new(depth, sections, open_states as usize, head.states)?;
            automaton.open = Some(Arc::new(open));
        }
        Some(automaton)
    }

    pub(super) fn assemble(
        alphabet: Alphabet,
        reversed: bool,
        sizes @ (states, edges): (u64, u64),
        mut take: impl FnMut(Tag) -> Option<Bytes>,
    ) -> Option<Self> {
        let layout = if alphabet.len() <= MAX_LETTERS {
            Layout::Dense(Dense::new(take(DENSE[0])?, take(DENSE[1])?, sizes, alphabet.len())?)
        } else {
            let sections = [take(WIDE[0])?, take(WIDE[1])?, take(WIDE[2])?];
            Layout::Wide(Arc::new(Wide::new(sections, sizes, alphabet.len())?))
        };
        let accepting = Words::new(take(ACCEPTING)?)?;
        let (pairs, []) = accepting.as_ref().as_chunks::<2>() else { return None };
        let exists = |&[word, bits]: &[u64; 2]| {
            bits != 0 && word <= states / 64 && word * 64 + u64::from(bits.ilog2()) < states
        };
        let sound = pairs.is_sorted_by(|a, b| a[0] < b[0]) && pairs.iter().all(exists);
        sound.then_some(Self { alphabet, reversed, states, edges, layout, accepting, open: None })
    }
}

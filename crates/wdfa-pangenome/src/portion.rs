//! Divides a contig into portions, and makes the automaton of each.
//!
//! No edit spans or touches the boundary between two portions. So the contig's language is the
//! concatenation of theirs, and each can be made into an automaton on its own thread and within
//! that thread's cache.

use std::ops::Range;

use wdfa_automaton::{EPSILON, Letter, Nfa, NfaBuilder, State};
use wdfa_graph::Base;

use crate::Pangenome;
use crate::variant::Variant;

/// A boundary goes into the widest of this many gaps between edits.
const GAPS_TRIED: usize = 64;
/// A gap of this many bases is taken at once.
const WIDE_GAP: u32 = 256;

/// A stretch of a [`Pangenome`], with the edits that lie in it.
///
/// The language of a contig is the concatenation of the languages of its
/// [portions](Pangenome::portions). So each portion can be made into an automaton on its own
/// thread.
///
/// ```
/// use wdfa_io::Input;
/// use wdfa_pangenome::Loader;
///
/// let text = format!(">chr1\n{}\n", "GATTACA".repeat(300));
/// let fasta = Input::from_reader("ref.fa", std::io::Cursor::new(text))?;
/// let contig = Loader::new().load(fasta, [])?.into_contigs().remove(0);
/// let ranges = contig.portions(800);
/// assert_eq!(ranges.len(), 2);
/// let first = contig.portion(ranges[0].clone());
/// assert_eq!(first.to_nfa(false).edge_count(), ranges[0].len() as u64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Portion<'a> {
    pub(crate) pangenome: &'a Pangenome,
    /// The reference bases, counted from 0 at the region's start.
    pub(crate) bases: Range<u32>,
}

impl Pangenome {
    /// The whole region as one portion.
    pub(crate) fn whole(&self) -> Portion<'_> {
        self.portion(0..self.bases.len() as u32)
    }

    /// The portion with these `bases`, counted from 0 at the region's start.
    ///
    /// `bases` must be one range of [`Pangenome::portions`], or several adjacent ones joined. With
    /// any other range, the portion's methods may panic or give another language.
    pub fn portion(&self, bases: Range<u32>) -> Portion<'_> {
        Portion { pangenome: self, bases }
    }

    /// Divides the region into ranges of `least_bases` or somewhat more, in order. No edit spans or
    /// touches the boundary between two ranges. A region too short to divide gives one range.
    ///
    /// # Panics
    /// May panic if `least_bases` is 2^31 or more.
    pub fn portions(&self, least_bases: u32) -> Vec<Range<u32>> {
        let len = self.bases.len() as u32;
        let mut portions = Vec::new();
        let mut start = 0;
        let mut finder = BoundaryFinder { variants: &self.variants, covered_to: 0, len };
        while let Some(boundary) = finder
            .boundary_after(start + least_bases)
            .filter(|&boundary| len - boundary >= least_bases)
        {
            portions.push(start..boundary);
            start = boundary;
        }
        portions.push(start..len);
        portions
    }
}

/// Finds boundaries from left to right in the *gaps*, the stretches of the reference that no edit
/// touches.
struct BoundaryFinder<'a> {
    /// The variants that have not been passed yet.
    variants: &'a [Variant],
    /// The furthest end of the variants that have been passed.
    covered_to: u32,
    /// The number of bases in the region.
    len: u32,
}

impl BoundaryFinder<'_> {
    /// A boundary after the base `least`, in a gap that is wide or is the widest of the next few.
    /// Near an indel, one word of a portion may be a prefix of another, and such a portion cannot
    /// be joined to the next. So a boundary keeps away from the edits.
    fn boundary_after(&mut self, least: u32) -> Option<u32> {
        let mut widest = 0..0;
        let mut tried = 0;
        loop {
            let next_edit = self.variants.first();
            let gap = self.covered_to.max(least)..next_edit.map_or(self.len, |edit| edit.start);
            if gap.len() >= 2 {
                tried += 1;
                if gap.len() > widest.len() {
                    widest = gap;
                }
            }
            let is_settled = widest.len() >= WIDE_GAP as usize || tried == GAPS_TRIED;
            let Some(edit) = next_edit.filter(|_| !is_settled) else {
                let half = (widest.len() as u32).min(WIDE_GAP) / 2;
                return (half > 0).then_some(widest.start + half);
            };
            self.covered_to = self.covered_to.max(edit.end);
            self.variants = &self.variants[1..];
        }
    }
}

impl Portion<'_> {
    /// The number of reference bases.
    pub(crate) fn len(&self) -> u32 {
        self.bases.end - self.bases.start
    }

    /// The variants that lie in the portion.
    pub(crate) fn variants(&self) -> &[Variant] {
        &self.pangenome.variants[self.pangenome.variants_in(self.bases.clone())]
    }

    /// The reference base at `offset`, counted from 0 at the portion's start.
    pub(crate) fn base(&self, offset: u32) -> Base {
        self.pangenome.bases.get((self.bases.start + offset) as usize)
    }

    /// An automaton for the portion's language, in which state `i` has read `i` of its reference
    /// bases. With `reverse`, the result is the reverse of that automaton.
    pub fn to_nfa(&self, reverse: bool) -> Nfa {
        /// The bases are unpacked this many at a time.
        const CHUNK_BASES: usize = 1 << 16;
        let variants = self.variants();
        let allele_bases: usize =
            variants.iter().map(|edit| self.pangenome.replacement(edit).len()).sum();
        let mut builder = NfaBuilder::with_capacity(self.len() as usize + 1 + allele_bases);
        let end = self.bases.end as usize;
        let letters = self.pangenome.bases.letters();
        let chunk_starts = (self.bases.start as usize..end).step_by(CHUNK_BASES);
        let chunks = chunk_starts.map(|start| letters.unpack(start..end.min(start + CHUNK_BASES)));
        let source = builder.add_path_in_parts(chunks);
        builder.add_source(source);
        builder.add_accepting(self.len());
        for group in variants.chunk_by(|a, b| a.start == b.start) {
            self.add_edits(&mut builder, group);
        }
        if reverse {
            builder.reverse();
        }
        builder.finish(Base::alphabet())
    }

    /// Adds `edits` that all start at the same place. The insertions must come first.
    fn add_edits(&self, builder: &mut NfaBuilder, edits: &[Variant]) {
        let state_at = |base: u32| base - self.bases.start;
        let origin = state_at(edits[0].start);
        let insertion_count = edits.partition_point(|edit| edit.end == edit.start);
        let (insertions, others) = edits.split_at(insertion_count);
        if insertions.is_empty() {
            for edit in others {
                self.add_edit(builder, edit, &[origin], state_at(edit.end));
            }
            return;
        }

        // A place takes one insertion at most. So insertions lead to a copy of the origin, which
        // has all its edges but those of the insertions.
        let after_insertion = builder.add_states(1);
        for edit in insertions {
            self.add_edit(builder, edit, &[origin], after_insertion);
        }
        if origin < self.len() {
            builder.add_edge(after_insertion, self.base(origin).letter().into(), origin + 1);
        } else {
            builder.add_accepting(after_insertion);
        }
        for edit in others {
            self.add_edit(builder, edit, &[origin, after_insertion], state_at(edit.end));
        }
    }

    /// Adds a path that spells the variant's replacement, from each of `origins` to `end`.
    fn add_edit(&self, builder: &mut NfaBuilder, variant: &Variant, origins: &[State], end: State) {
        let letter = |character: u8| Base::of(character).letter();
        let (first, target): (Letter, State) = match self.pangenome.replacement(variant) {
            [] => (EPSILON, end),
            [only] => (letter(*only).into(), end),
            [first, middle @ .., last] => {
                let path = builder.add_path(middle.iter().map(|&character| letter(character)));
                builder.add_edge(path + middle.len() as State, letter(*last).into(), end);
                (letter(*first).into(), path)
            }
        };
        origins.iter().for_each(|&origin| builder.add_edge(origin, first, target));
    }
}

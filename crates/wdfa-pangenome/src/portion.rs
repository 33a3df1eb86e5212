//! A contig in portions, whose languages follow one another.
//!
//! No edit spans or touches the gap between two portions. So the contig's language is theirs one
//! after the other, and each can be made into an automaton on its own thread and in its own cache.

use std::ops::Range;

use wdfa_automaton::{EPSILON, Letter, Nfa, NfaBuilder, State};
use wdfa_graph::Base;

use crate::Pangenome;
use crate::pangenome::Variant;

/// A cut goes into the widest gap between this many edits, unless one is this wide already.
const GAPS_TRIED: usize = 64;
const WIDE_GAP: u32 = 256;

/// A stretch of a [`Pangenome`], with the edits that lie in it.
///
/// The language of a contig is the concatenation of the languages of its
/// [portions](Pangenome::portions). So each portion can be made into an automaton on its own
/// thread.
#[derive(Clone, Debug)]
pub struct Portion<'a> {
    pub(crate) pangenome: &'a Pangenome,
    /// From the region's start.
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
        let mut gaps = Gaps { variants: &self.variants, covered_to: 0, len };
        while let Some(cut) =
            gaps.cut_after(start + least_bases).filter(|&cut| len - cut >= least_bases)
        {
            portions.push(start..cut);
            start = cut;
        }
        portions.push(start..len);
        portions
    }
}

/// Walks the stretches of the reference that no edit touches.
struct Gaps<'a> {
    /// Those that have not been passed.
    variants: &'a [Variant],
    /// The end of the edits that have been.
    covered_to: u32,
    len: u32,
}

impl Gaps<'_> {
    /// A place after `least` that is as far from the edits as can soon be found. Near an indel, one
    /// word may well be a prefix of another, which a portion must avoid.
    fn cut_after(&mut self, least: u32) -> Option<u32> {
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
            let is_good = widest.len() >= WIDE_GAP as usize || tried == GAPS_TRIED;
            let Some(edit) = next_edit.filter(|_| !is_good) else {
                let half = (widest.len() as u32).min(WIDE_GAP) / 2;
                return (half > 0).then_some(widest.start + half);
            };
            self.covered_to = self.covered_to.max(edit.end);
            self.variants = &self.variants[1..];
        }
    }
}

impl Portion<'_> {
    pub(crate) fn len(&self) -> u32 {
        self.bases.end - self.bases.start
    }

    pub(crate) fn variants(&self) -> &[Variant] {
        &self.pangenome.variants[self.pangenome.variants_in(self.bases.clone())]
    }

    /// The base with this index in the portion.
    pub(crate) fn base(&self, index: u32) -> Base {
        self.pangenome.bases.get((self.bases.start + index) as usize)
    }

    /// An automaton for the portion's language, in which state `i` has read `i` of its reference
    /// bases. With `reverse`, the result is the reverse of that automaton.
    pub fn to_nfa(&self, reverse: bool) -> Nfa {
        /// The bases are unpacked this many at a time.
        const STEP: usize = 1 << 16;
        let variants = self.variants();
        let in_alleles: usize =
            variants.iter().map(|edit| self.pangenome.replacement(edit).len()).sum();
        let mut builder = NfaBuilder::with_capacity(self.len() as usize + 1 + in_alleles);
        let end = self.bases.end as usize;
        let steps = (self.bases.start as usize..end).step_by(STEP);
        let source = builder.add_path_in_parts(
            steps.map(|start| self.pangenome.bases.letters().unpack(start..end.min(start + STEP))),
        );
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

    /// Adds the edits that start in one gap between bases. The insertions come first.
    fn add_edits(&self, builder: &mut NfaBuilder, edits: &[Variant]) {
        let state_at = |base: u32| base - self.bases.start;
        let gap = state_at(edits[0].start);
        let (insertions, others) =
            edits.split_at(edits.partition_point(|edit| edit.end == edit.start));
        if insertions.is_empty() {
            others.iter().for_each(|edit| self.add_edit(builder, edit, &[gap], state_at(edit.end)));
            return;
        }
        // After an insertion, a twin of the gap's state offers everything but another one.
        let twin = builder.add_states(1);
        insertions.iter().for_each(|edit| self.add_edit(builder, edit, &[gap], twin));
        if gap < self.len() {
            builder.add_edge(twin, self.base(gap).letter().into(), gap + 1);
        } else {
            builder.add_accepting(twin);
        }
        others
            .iter()
            .for_each(|edit| self.add_edit(builder, edit, &[gap, twin], state_at(edit.end)));
    }

    fn add_edit(&self, builder: &mut NfaBuilder, variant: &Variant, origins: &[State], end: State) {
        let letter = |character: u8| Base::of(character).letter();
        let (first, target): (Letter, State) = match self.pangenome.replacement(variant) {
            [] => (EPSILON, end),
            [only] => (letter(*only).into(), end),
            [first, middle @ .., last] => {
                let path = builder.add_path(middle.iter().map(|&base| letter(base)));
                builder.add_edge(path + middle.len() as State, letter(*last).into(), end);
                (letter(*first).into(), path)
            }
        };
        origins.iter().for_each(|&origin| builder.add_edge(origin, first, target));
    }
}

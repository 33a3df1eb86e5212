use std::hash::{Hash, Hasher};
use std::ops::Range;

use serde::{Deserialize, Serialize};
use wdfa_automaton::Nfa;
use wdfa_automaton::packed::PackedText;
use wdfa_graph::Base;

use crate::AlleleCounts;
use crate::bases::PackedBases;
use crate::calls::Call;

/// One edit: it replaces the bases `start..end`, counted from the region's start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) frequency: f32,
    position: u32,
    /// Where `ID REF ALT` starts in the records' text.
    record: usize,
    /// The part of that text that is put in.
    replacement_offset: u32,
    replacement_len: u32,
}

/// One contig, or a region of one, with its variants.
///
/// Its language is the reference under every set of edits that do not overlap. Edits may touch,
/// and each gap between two bases takes one insertion at most. Equal hashes mean, in all
/// likelihood, equal contents.
#[derive(Clone, Debug)]
pub struct Pangenome {
    name: String,
    region: Range<u64>,
    contig_len: u64,
    pub(crate) bases: PackedBases,
    /// Sorted by span and replacement.
    pub(crate) variants: Vec<Variant>,
    pub(crate) dropped: Vec<Variant>,
    records: Vec<u8>,
    state_bound: u64,
}

/// An ALT allele as its record gave it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Allele {
    /// POS, from 1.
    pub position: u64,
    /// ID, or a dot.
    pub id: String,
    /// REF.
    pub reference: String,
    /// This one of ALT.
    pub alternative: String,
    /// AF, where it is known.
    pub frequency: Option<f32>,
}

impl Pangenome {
    /// The contig's name in the FASTA file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bases that it covers, counted from 0 along the contig.
    pub fn region(&self) -> Range<u64> {
        self.region.clone()
    }

    /// The bases in its region.
    pub fn base_count(&self) -> u64 {
        self.region.end - self.region.start
    }

    /// The length of the whole contig.
    pub fn contig_len(&self) -> u64 {
        self.contig_len
    }

    /// The number of edits in the language.
    pub fn variant_count(&self) -> u64 {
        self.variants.len() as u64
    }

    /// The alleles that a [`Pruner`](crate::Pruner) has dropped, by position.
    pub fn dropped(&self) -> Vec<Allele> {
        let mut alleles: Vec<Allele> =
            self.dropped.iter().map(|variant| self.allele(variant)).collect();
        alleles.sort_by_key(|allele| allele.position);
        alleles
    }

    /// The memory in use.
    pub fn heap_bytes(&self) -> u64 {
        self.bases.heap_bytes() + (size_of_val(&self.variants[..]) + self.records.len()) as u64
    }

    /// An automaton for the language, in which state `i` has read `i` bases of the reference.
    pub fn to_nfa(&self) -> Nfa {
        self.whole().to_nfa(false)
    }

    /// The reference bases of the region, each as its [`Base::letter`]. N is the only rare letter,
    /// so the two-bit code of any other base is its [`Base::code`].
    pub fn packed_bases(&self) -> &PackedText {
        self.bases.letters()
    }

    /// The edits in the language, sorted by start and then by end.
    ///
    /// Each has the bases that it replaces, counted from 0 at the region's start, and the
    /// characters that it puts in, as its record spells them. Bases that REF and ALT share at
    /// either end are no part of an edit, so an insertion replaces an empty range.
    pub fn edits(&self) -> impl Iterator<Item = (Range<u32>, &[u8])> {
        self.variants.iter().map(|variant| (variant.start..variant.end, self.replacement(variant)))
    }

    /// The bases that a variant puts in, as its record spells them.
    pub(crate) fn replacement(&self, variant: &Variant) -> &[u8] {
        &self.records[variant.record + variant.replacement_offset as usize..]
            [..variant.replacement_len as usize]
    }

    /// The bases that a variant puts in.
    pub(crate) fn replacement_bases(&self, variant: &Variant) -> impl Iterator<Item = Base> {
        self.replacement(variant).iter().copied().map(Base::of)
    }

    pub(crate) fn allele(&self, variant: &Variant) -> Allele {
        let mut fields = self.records[variant.record..].split(|&byte| byte == b'\t');
        let [id, reference, alternative] =
            std::array::from_fn(|_| crate::names::decode(fields.next().unwrap_or_default()));
        let frequency = Some(variant.frequency).filter(|frequency| frequency.is_finite());
        Allele { position: variant.position.into(), id, reference, alternative, frequency }
    }

    /// The indexes of the variants that start within `bases` or at its end.
    pub(crate) fn variants_in(&self, bases: Range<u32>) -> Range<usize> {
        self.variants.partition_point(|variant| variant.start < bases.start)
            ..self.variants.partition_point(|variant| variant.start <= bases.end)
    }

    pub(crate) fn empty(name: &str, region: Range<u64>, contig_len: u64) -> Self {
        let bases = PackedBases::empty();
        let (variants, dropped, records) = Default::default();
        let state_bound = region.end - region.start + 1;
        Self {
            name: name.into(),
            region,
            contig_len,
            bases,
            variants,
            dropped,
            records,
            state_bound,
        }
    }

    /// The most states that `to_nfa` makes.
    pub(crate) fn state_bound(&self) -> u64 {
        self.state_bound
    }

    /// Whether a record overlaps the region, or lies off an end of the contig that the region has.
    pub(crate) fn is_near(&self, call: &Call) -> bool {
        let end = call.position.saturating_add(call.reference.len() as u64);
        (self.region.start == 0 || end > self.region.start + 1)
            && (self.region.end == self.contig_len || call.position <= self.region.end)
    }

    /// Adds one allele of a record whose REF agrees with the reference, or counts why not.
    pub(crate) fn add(
        &mut self,
        call: &Call,
        allele: &[u8],
        frequency: f32,
        counts: &mut AlleleCounts,
    ) {
        let same = |(a, b): &(&u8, &u8)| Base::of(**a) == Base::of(**b);
        let suffix = call.reference.iter().rev().zip(allele.iter().rev()).take_while(same).count();
        let (old, new) =
            (&call.reference[..call.reference.len() - suffix], &allele[..allele.len() - suffix]);
        let prefix = old.iter().zip(new).take_while(same).count();
        let (start, end) =
            (call.position - 1 + prefix as u64, call.position - 1 + old.len() as u64);
        if old.len() == prefix && new.len() == prefix {
            counts.redundant += 1;
        } else if start < self.region.start || end > self.region.end {
            counts.elsewhere += 1;
        } else {
            let record = self.records.len();
            for field in
                [if call.id.is_empty() { b"." } else { &call.id[..] }, &call.reference, allele]
            {
                self.records.extend(field);
                self.records.push(b'\t');
            }
            self.push(Variant {
                start: (start - self.region.start) as u32,
                end: (end - self.region.start) as u32,
                frequency,
                position: call.position as u32,
                record,
                replacement_offset: (self.records.len() - record - 1 - allele.len() + prefix)
                    as u32,
                replacement_len: (new.len() - prefix) as u32,
            });
        }
    }

    /// Adds a variant of `other`, which now starts at `start`. Only its edit is kept.
    pub(crate) fn add_copy(&mut self, other: &Self, variant: &Variant, start: u32) {
        let (record, end) = (self.records.len(), start + (variant.end - variant.start));
        self.records.extend(other.replacement(variant));
        self.push(Variant { start, end, record, replacement_offset: 0, ..*variant });
    }

    pub(crate) fn without_variants(&self) -> Self {
        Self::empty(&self.name, self.region(), self.contig_len)
    }

    /// Adds the variants of `other`, which has the same region.
    pub(crate) fn absorb(&mut self, other: &Self) {
        let shift = self.records.len();
        self.records.extend(&other.records);
        for variant in &other.variants {
            self.push(Variant { record: variant.record + shift, ..*variant });
        }
    }

    fn push(&mut self, variant: Variant) {
        self.state_bound += u64::from(variant.replacement_len);
        self.variants.push(variant);
    }

    /// Takes the contig's letters and sorts the variants. Returns how many were repeats.
    pub(crate) fn finish(&mut self, bases: PackedBases) -> u64 {
        let region = self.region.start as usize..self.region.end as usize;
        self.bases = if region.len() == bases.len() { bases } else { bases.slice(region) };
        let mut variants = std::mem::take(&mut self.variants);
        let compare = |a: &Variant, b: &Variant| {
            // The order decides the bytes of an index. It is that of the letters, with N before T.
            let letters = |variant| self.replacement_bases(variant).map(Base::letter);
            (a.start, a.end).cmp(&(b.start, b.end)).then_with(|| letters(a).cmp(letters(b)))
        };
        let before = variants.len();
        variants.sort_by(compare);
        variants.dedup_by(|repeat, kept| {
            let is_repeat = compare(repeat, kept).is_eq();
            if is_repeat {
                kept.frequency = kept.frequency.max(repeat.frequency);
            }
            is_repeat
        });
        self.variants = variants;
        (before - self.variants.len()) as u64
    }

    /// Moves the variants with these sorted indexes to the dropped ones.
    pub(crate) fn drop_variants(&mut self, indexes: &[usize]) {
        for (index, variant) in std::mem::take(&mut self.variants).into_iter().enumerate() {
            match indexes.binary_search(&index) {
                Ok(_) => self.dropped.push(variant),
                Err(_) => self.variants.push(variant),
            }
        }
    }

    /// Removes the edits that `other` has too, and returns how many.
    pub(crate) fn remove_edits_of(&mut self, other: &Self) -> u64 {
        let edit = |owner: &Self, variant: &Variant| -> (u32, u32, Vec<Base>) {
            (variant.start, variant.end, owner.replacement_bases(variant).collect())
        };
        let unwanted: hashbrown::HashSet<_> =
            other.variants.iter().map(|variant| edit(other, variant)).collect();
        let mut variants = std::mem::take(&mut self.variants);
        let removed =
            variants.extract_if(.., |variant| unwanted.contains(&edit(self, variant))).count();
        self.variants = variants;
        removed as u64
    }
}

impl Hash for Pangenome {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.name, &self.region, self.contig_len, &self.bases, &self.records).hash(state);
        for variant in &self.variants {
            (variant.start, variant.end, variant.frequency.to_bits(), self.replacement(variant))
                .hash(state);
        }
    }
}

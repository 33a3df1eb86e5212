//! One contig with its variants.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use wdfa_automaton::Nfa;
use wdfa_automaton::packed::PackedText;
use wdfa_graph::Base;

use crate::bases::PackedBases;
use crate::calls::Call;
use crate::variant::{SharedEnds, Variant};
use crate::{Allele, AlleleCounts};

/// One contig, or a region of one, with its variants.
///
/// The language is the reference under every set of edits that do not overlap. Edits may touch, and
/// each place between two bases takes one insertion at most. Two pangenomes with equal hashes have,
/// in all likelihood, equal contents.
///
/// ```
/// use wdfa_automaton::Limits;
/// use wdfa_io::Input;
/// use wdfa_pangenome::Loader;
///
/// let fasta = Input::from_reader("ref.fa", &b">chr1\nGATTACA\n"[..])?;
/// let vcf = Input::from_reader("calls.vcf", &b"chr1\t4\t.\tT\tTGG\n"[..])?;
/// let contig = Loader::new().load(fasta, [vcf])?.into_contigs().remove(0);
/// assert!(contig.edits().eq([(4..4, &b"GG"[..])]));
///
/// // The words are GATTACA and GATTGGACA.
/// let dfa = contig.to_nfa().determinize(&Limits::new())?.minimize();
/// assert_eq!(dfa.state_count(), 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pangenome {
    name: String,
    region: Range<u64>,
    contig_len: u64,
    /// The reference bases of the region.
    pub(crate) bases: PackedBases,
    /// The variants in the language. [`Pangenome::finish`] sorts them by start, end and
    /// replacement.
    pub(crate) variants: Vec<Variant>,
    /// The variants that pruning has removed.
    pub(crate) dropped: Vec<Variant>,
    /// The ID, REF and ALT of every variant, each followed by a tab.
    record_text: Vec<u8>,
    /// An upper bound on the states of [`Pangenome::to_nfa`].
    state_bound: u64,
}

impl Pangenome {
    /// The contig's name in the FASTA file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bases that the pangenome covers, counted from 0 along the contig.
    pub fn region(&self) -> Range<u64> {
        self.region.clone()
    }

    /// The number of reference bases in the region.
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
        self.bases.heap_bytes() + (size_of_val(&self.variants[..]) + self.record_text.len()) as u64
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

    /// The characters that a variant puts in, as its record spells them.
    pub(crate) fn replacement(&self, variant: &Variant) -> &[u8] {
        let start = variant.text_offset + variant.replacement_offset as usize;
        &self.record_text[start..][..variant.replacement_len as usize]
    }

    /// The bases that a variant puts in.
    pub(crate) fn replacement_bases(&self, variant: &Variant) -> impl Iterator<Item = Base> {
        self.replacement(variant).iter().copied().map(Base::of)
    }

    /// The allele that a variant was read from.
    pub(crate) fn allele(&self, variant: &Variant) -> Allele {
        let mut fields = self.record_text[variant.text_offset..].split(|&byte| byte == b'\t');
        let [id, reference, alternative] =
            std::array::from_fn(|_| crate::names::decode(fields.next().unwrap_or_default()));
        let frequency = Some(variant.frequency).filter(|frequency| frequency.is_finite());
        Allele { position: variant.position.into(), id, reference, alternative, frequency }
    }

    /// The indexes of the variants that start within `bases` or at its end.
    pub(crate) fn variants_in(&self, bases: Range<u32>) -> Range<usize> {
        let start = self.variants.partition_point(|variant| variant.start < bases.start);
        let end = self.variants.partition_point(|variant| variant.start <= bases.end);
        start..end
    }

    /// A pangenome with no bases or variants yet. [`Pangenome::add`] and then [`Pangenome::finish`]
    /// fill it.
    pub(crate) fn empty(name: &str, region: Range<u64>, contig_len: u64) -> Self {
        let state_bound = region.end - region.start + 1;
        Self {
            name: name.into(),
            region,
            contig_len,
            bases: PackedBases::empty(),
            variants: Vec::new(),
            dropped: Vec::new(),
            record_text: Vec::new(),
            state_bound,
        }
    }

    /// An upper bound on the states of [`Pangenome::to_nfa`].
    pub(crate) fn state_bound(&self) -> u64 {
        self.state_bound
    }

    /// Whether a record overlaps the region, or lies beyond an end of the contig that the region
    /// reaches.
    pub(crate) fn is_near(&self, call: &Call) -> bool {
        // POS counts from 1, and the region from 0.
        let position_after = call.position.saturating_add(call.reference.len() as u64);
        let ends_before = self.region.start > 0 && position_after <= self.region.start + 1;
        let starts_after = self.region.end != self.contig_len && call.position > self.region.end;
        !ends_before && !starts_after
    }

    /// Adds one allele of a record whose REF agrees with the reference. An allele that changes
    /// nothing, or whose edit is not within the region, is only counted in `counts`.
    pub(crate) fn add(
        &mut self,
        call: &Call,
        allele: &[u8],
        frequency: f32,
        counts: &mut AlleleCounts,
    ) {
        let SharedEnds { prefix, suffix } = SharedEnds::of(&call.reference, allele);
        let replaced_len = call.reference.len() - prefix - suffix;
        let replacement_len = allele.len() - prefix - suffix;
        let start = call.position - 1 + prefix as u64;
        let end = start + replaced_len as u64;
        if replaced_len == 0 && replacement_len == 0 {
            counts.redundant += 1;
            return;
        }
        if start < self.region.start || end > self.region.end {
            counts.elsewhere += 1;
            return;
        }

        let text_offset = self.record_text.len();
        self.push_field(if call.id.is_empty() { b"." } else { &call.id });
        self.push_field(&call.reference);
        let allele_offset = self.record_text.len() - text_offset;
        self.push_field(allele);
        self.push(Variant {
            start: (start - self.region.start) as u32,
            end: (end - self.region.start) as u32,
            frequency,
            position: call.position as u32,
            text_offset,
            replacement_offset: (allele_offset + prefix) as u32,
            replacement_len: replacement_len as u32,
        });
    }

    #[inline]
    fn push_field(&mut self, field: &[u8]) {
        self.record_text.extend(field);
        self.record_text.push(b'\t');
    }

    /// Adds a variant of `other`, moved so that it starts at `start`. Only its edit is copied, and
    /// not its record.
    pub(crate) fn add_copy(&mut self, other: &Self, variant: &Variant, start: u32) {
        let text_offset = self.record_text.len();
        let end = start + (variant.end - variant.start);
        self.record_text.extend(other.replacement(variant));
        self.push(Variant { start, end, text_offset, replacement_offset: 0, ..*variant });
    }

    /// An [empty](Pangenome::empty) pangenome for the same region.
    pub(crate) fn empty_copy(&self) -> Self {
        Self::empty(&self.name, self.region(), self.contig_len)
    }

    /// Adds the variants of `other`, which has the same region.
    pub(crate) fn append_variants(&mut self, other: &Self) {
        let shift = self.record_text.len();
        self.record_text.extend(&other.record_text);
        for variant in &other.variants {
            self.push(Variant { text_offset: variant.text_offset + shift, ..*variant });
        }
    }

    fn push(&mut self, variant: Variant) {
        self.state_bound += u64::from(variant.replacement_len);
        self.variants.push(variant);
    }

    /// Takes the region's part of the contig's `bases`, sorts the variants, and merges those with
    /// equal edits. Returns the number of repeats that were removed.
    pub(crate) fn finish(&mut self, bases: PackedBases) -> u64 {
        let region = self.region.start as usize..self.region.end as usize;
        self.bases = if region.len() == bases.len() { bases } else { bases.slice(region) };
        let mut variants = std::mem::take(&mut self.variants);
        let compare = |a: &Variant, b: &Variant| {
            // The order decides the bytes of an index. It is that of the letters, with N before T.
            let letters = |variant| self.replacement_bases(variant).map(Base::letter);
            (a.start, a.end).cmp(&(b.start, b.end)).then_with(|| letters(a).cmp(letters(b)))
        };
        let count_before = variants.len();
        variants.sort_by(compare);
        variants.dedup_by(|repeat, kept| {
            let is_repeat = compare(repeat, kept).is_eq();
            if is_repeat {
                kept.frequency = kept.frequency.max(repeat.frequency);
            }
            is_repeat
        });
        self.variants = variants;
        (count_before - self.variants.len()) as u64
    }

    /// Moves the variants with these sorted `indexes` out of the language, and lists them as
    /// dropped.
    pub(crate) fn drop_variants(&mut self, indexes: &[usize]) {
        for (index, variant) in std::mem::take(&mut self.variants).into_iter().enumerate() {
            match indexes.binary_search(&index) {
                Ok(_) => self.dropped.push(variant),
                Err(_) => self.variants.push(variant),
            }
        }
    }

    /// Makes the language that of the `selected` ones among `all` the contig's variants, and lists the
    /// others as dropped.
    pub(crate) fn select_variants(&mut self, all: &[Variant], selected: &[bool]) {
        self.variants.clear();
        self.dropped.clear();
        for (&variant, &is_selected) in all.iter().zip(selected) {
            let list = if is_selected { &mut self.variants } else { &mut self.dropped };
            list.push(variant);
        }
    }

    /// For each of `all` the contig's variants, whether it is in the language now.
    pub(crate) fn selection_among(&self, all: &[Variant]) -> Vec<bool> {
        // Dropping keeps the order, and each variant has a text of its own.
        let mut kept = self.variants.iter().peekable();
        let is_kept = |variant: &Variant| {
            kept.next_if(|next| next.text_offset == variant.text_offset).is_some()
        };
        all.iter().map(is_kept).collect()
    }

    /// Removes the variants whose edits `other` has too, and returns their number.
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
        (&self.name, &self.region, self.contig_len, &self.bases, &self.record_text).hash(state);
        for variant in &self.variants {
            (variant.start, variant.end, variant.frequency.to_bits(), self.replacement(variant))
                .hash(state);
        }
    }
}

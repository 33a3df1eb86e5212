//! One record, whatever its format.

use std::borrow::Cow;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

use wdfa_graph::{Strand, reverse_complement};
use wdfa_io::{Sequence, is_base_code};

use super::options::OutputOptions;
use super::summary::AlignmentSummary;
use super::tags::{self, CommentPart, TagName};
use crate::align::Alignment;
use crate::map::{Mapping, Mate};

/// The tag with the limit of a read that was refused.
const REFUSED_LIMIT: TagName = *b"vk";
const READ_GROUP: TagName = *b"RG";

/// A format of records. The bounds let an [`AlignmentWriter`](crate::AlignmentWriter) have those traits too.
pub(super) trait Sink: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The bytes before the first record.
    fn header(&self) -> &[u8];

    /// The tags that the sink writes for an alignment, and that a comment so cannot give.
    fn alignment_tags(&self) -> &[TagName];

    /// Changes a read's name and qualities to what the format can hold, and counts that.
    fn mend(&self, read: &mut ReadFields<'_>, summary: &mut AlignmentSummary);

    /// Adds one record to `bytes`.
    fn write(&self, record: &Record<'_>, bytes: &mut Vec<u8>) -> io::Result<()>;
}

/// One alignment of a read, or the lack of any.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) read: &'a ReadFields<'a>,
    pub(super) alignment: Option<&'a Alignment<'a>>,
    pub(super) is_secondary: bool,
    /// What a mapper has made of the read. The records of an aligner have none.
    pub(super) mapping: Option<&'a Mapping<'a>>,
    pub(super) pair: Option<PairFields<'a>>,
}

/// What a record says of its pair.
#[derive(Clone, Copy)]
pub(super) struct PairFields<'a> {
    /// Which of the two reads the record is of.
    pub(super) own: Mate,
    /// The other read.
    pub(super) mate: &'a Mapping<'a>,
    pub(super) is_proper: bool,
}

/// Where a record sorts.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The contig's number in the index.
    pub(super) contig: usize,
    /// From 1.
    pub(super) start: u64,
}

/// What all the records of a read have, as the read was sequenced.
pub(super) struct ReadFields<'a> {
    pub(super) name: Cow<'a, [u8]>,
    /// Bases and ambiguity codes in upper case, with no U.
    pub(super) bases: Vec<u8>,
    /// One for each base, or none.
    pub(super) qualities: &'a [u8],
    /// The tags that are not of an alignment, each after a tab.
    pub(super) tags: Vec<u8>,
}

/// Whether all bytes pass, in one sweep without branches.
pub(super) fn all(bytes: &[u8], passes: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(true, |so_far, &byte| so_far & passes(byte))
}

/// Adds a number after a `label`. Records have a dozen, and `write!` takes several times as long for each.
#[inline]
pub(super) fn write_number(label: &str, number: impl itoa::Integer, line: &mut Vec<u8>) {
    line.extend_from_slice(label.as_bytes());
    line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// An empty field is written as `*`.
pub(super) fn or_star(field: &[u8]) -> &[u8] {
    if field.is_empty() { b"*" } else { field }
}

/// A read's letters in upper case, with T for U, and N for what is no base or ambiguity code.
fn mend_bases(letters: &[u8], summary: &mut AlignmentSummary) -> Vec<u8> {
    let mut bases = letters.to_ascii_uppercase();
    let is_common = |base: u8| (base == b'A') | (base == b'C') | (base == b'G') | (base == b'T');
    if all(&bases, is_common) {
        return bases;
    }
    summary.rna_reads += u64::from(bases.contains(&b'U'));
    summary.mended_sequences += u64::from(!all(&bases, is_base_code));
    for base in &mut bases {
        match *base {
            b'U' => *base = b'T',
            other if !is_base_code(other) => *base = b'N',
            _ => {}
        }
    }
    bases
}

impl Place {
    fn of(alignment: &Alignment<'_>) -> Self {
        Self { contig: alignment.contig_number(), start: alignment.start() }
    }
}

impl<'a> Record<'a> {
    pub(super) fn unaligned(read: &'a ReadFields<'a>) -> Self {
        Self { read, alignment: None, is_secondary: false, mapping: None, pair: None }
    }

    /// The alignment, or else that of an unmapped read within an inserted allele.
    pub(super) fn found(&self) -> Option<&'a Alignment<'a>> {
        self.alignment.or_else(|| self.mapping?.within_insertion())
    }

    pub(super) fn mate_alignment(&self) -> Option<&'a Alignment<'a>> {
        self.pair?.mate.alignment()
    }

    /// A read that has not been found takes the place of its mate, so that the two sort together.
    pub(super) fn place(&self) -> Option<Place> {
        self.found().or_else(|| self.pair?.mate.found.as_ref()).map(Place::of)
    }

    pub(super) fn mate_place(&self) -> Option<Place> {
        self.pair?.mate.found.as_ref().or(self.found()).map(Place::of)
    }

    /// SAM's TLEN as bwa and samtools have it: from this read's 5' end to its mate's. It is 0 unless both
    /// are mapped on one contig.
    pub(super) fn template_len(&self) -> i64 {
        let five_prime_end = |alignment: &Alignment<'_>| match alignment.strand() {
            Strand::Forward => alignment.start() as i64,
            Strand::Reverse => (alignment.start() + alignment.covered_bases()) as i64,
        };
        match self.alignment.zip(self.mate_alignment()) {
            Some((own, mate)) if own.contig_number() == mate.contig_number() => {
                five_prime_end(mate) - five_prime_end(own)
            }
            _ => 0,
        }
    }

    /// The tags `AS` and `XS`, each after a tab, if a mapper has found the read.
    pub(super) fn write_scores(&self, line: &mut Vec<u8>) {
        if let Some(mapping) = self.mapping.filter(|_| self.found().is_some()) {
            write_number("\tAS:i:", mapping.score(), line);
            write_number("\tXS:i:", mapping.runner_up_score(), line);
        }
    }

    /// The strand of the read that the record shows.
    pub(super) fn strand(&self) -> Strand {
        self.alignment.map_or(Strand::Forward, Alignment::strand)
    }
}

impl<'a> ReadFields<'a> {
    /// `refused_limit` is the read's limit, if that kept it from being searched for. `further_tags` are
    /// those that the record may have, beyond the sink's for an alignment.
    pub(super) fn new(
        read: &Sequence<'a>,
        refused_limit: Option<u32>,
        further_tags: &[TagName],
        sink: &dyn Sink,
        options: &OutputOptions,
        summary: &mut AlignmentSummary,
    ) -> io::Result<Self> {
        let bases = mend_bases(read.letters, summary);
        let mut fields =
            Self { name: read.name.into(), bases, qualities: read.qualities, tags: Vec::new() };
        sink.mend(&mut fields, summary);

        if let Some(limit) = refused_limit {
            write!(fields.tags, "\tvk:i:{limit}")?;
        }
        if let Some(group) = &options.read_group {
            write!(fields.tags, "\tRG:Z:{}", group.id())?;
        }
        if options.copies_tags {
            let mut taken = [sink.alignment_tags(), further_tags, &[REFUSED_LIMIT]].concat();
            taken.extend(options.read_group.is_some().then_some(READ_GROUP));
            fields.copy_tags(read.comment, &mut taken, summary);
            let has_copied_group = options.read_group.is_none() && taken.contains(&READ_GROUP);
            summary.undeclared_read_groups +=
                u64::from(has_copied_group && !sink.header().is_empty());
        } else {
            let has_tags = tags::parts(read.comment).any(|part| part != CommentPart::Text);
            summary.uncopied_tags += u64::from(has_tags);
        }
        Ok(fields)
    }

    pub(super) fn written_name(&self) -> &[u8] {
        or_star(&self.name)
    }

    pub(super) fn bases_on(&self, strand: Strand) -> Cow<'_, [u8]> {
        match strand {
            Strand::Forward => Cow::Borrowed(&self.bases),
            Strand::Reverse => Cow::Owned(reverse_complement(&self.bases)),
        }
    }

    /// A record may have a tag only once, so those with names that are `taken` are left out. The
    /// names of the others become taken.
    fn copy_tags(
        &mut self,
        comment: &[u8],
        taken: &mut Vec<TagName>,
        summary: &mut AlignmentSummary,
    ) {
        let mut has_text = false;
        let mut has_taken_tag = false;
        for part in tags::parts(comment) {
            match part {
                CommentPart::Text => has_text = true,
                CommentPart::Tag(name, _) if taken.contains(&name) => has_taken_tag = true,
                CommentPart::Tag(name, text) => {
                    taken.push(name);
                    self.tags.push(b'\t');
                    self.tags.extend(text);
                }
            }
        }
        summary.dropped_comments += u64::from(has_text);
        summary.dropped_tags += u64::from(has_taken_tag);
    }
}

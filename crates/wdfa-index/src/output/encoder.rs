//! From what is known of a read to the bytes of its records.

use std::io;

use wdfa_graph::{Base, Layout};
use wdfa_io::{Sequence, is_base_code};

use super::bam::Bam;
use super::gaf::Gaf;
use super::header::Header;
use super::options::OutputOptions;
use super::record::{PairFields, ReadFields, Record, Sink, all};
use super::sam::Sam;
use super::summary::AlignmentSummary;
use super::tags::TagName;
use crate::align::{Alignment, Refusal};
use crate::error::Error;
use crate::index::Index;
use crate::map::{Mapping, Mate, PairMapping};

/// The tags that only the records of a mapper have.
const MAPPING_TAGS: &[TagName] = &[*b"AS", *b"XS", *b"MC", *b"fn", *b"fp", *b"pr"];

/// What the threads share to make records.
pub(super) struct Encoder {
    pub(super) sink: Box<dyn Sink>,
    pub(super) options: OutputOptions,
}

/// The records of one task.
#[derive(Default)]
pub(super) struct Chunk {
    pub(super) bytes: Vec<u8>,
    pub(super) summary: AlignmentSummary,
}

fn has_ambiguity_code(letters: &[u8]) -> bool {
    let is_known = |letter: u8| Base::of(letter).is_known();
    !all(letters, is_known)
        && letters.iter().any(|&letter| is_base_code(letter) && !is_known(letter))
}

impl Encoder {
    /// What the header has had to mend is counted in `summary`.
    pub(super) fn new(
        index: &Index,
        options: OutputOptions,
        summary: &mut AlignmentSummary,
    ) -> Result<Self, Error> {
        if let Some(segments) = index.graph_layout()?.and_then(Layout::segments) {
            if options.writes_bam {
                return Err(Error::NoBamOfGraph);
            }
            return Ok(Self { sink: Box::new(Gaf::new(segments, summary)?), options });
        }
        let header = Header::new(index, options.read_group.as_ref())?;
        summary.mended_contig_names = header.mended_names;
        let sink: Box<dyn Sink> = match options.writes_bam {
            true => Box::new(Bam::new(Sam(header)).map_err(Error::Output)?),
            false => Box::new(Sam(header)),
        };
        Ok(Self { sink, options })
    }

    /// Adds the records of a read that an aligner has searched for, or has refused.
    pub(super) fn add_alignments(
        &self,
        read: &Sequence<'_>,
        refusal: Option<Refusal>,
        alignments: &[Alignment<'_>],
        Chunk { bytes, summary }: &mut Chunk,
    ) -> io::Result<()> {
        summary.count_read(alignments.first());
        summary.refused += u64::from(refusal.is_some());
        summary.ambiguous_reads += u64::from(has_ambiguity_code(read.letters));
        summary.secondary += alignments.len().saturating_sub(1) as u64;
        if alignments.is_empty() && self.options.skips_unaligned {
            return Ok(());
        }

        let refused_limit = refusal.map(|refusal| refusal.differences);
        let read = ReadFields::new(read, refused_limit, &[], &*self.sink, &self.options, summary)?;
        let unaligned = Record::unaligned(&read);
        if alignments.is_empty() {
            self.sink.write(&unaligned, bytes)?;
        }
        for (rank, alignment) in alignments.iter().enumerate() {
            let record = Record { alignment: Some(alignment), is_secondary: rank > 0, ..unaligned };
            self.sink.write(&record, bytes)?;
        }
        Ok(())
    }

    /// Adds the record of a read that a mapper has searched for.
    pub(super) fn add_mapping(
        &self,
        read: &Sequence<'_>,
        mapping: &Mapping<'_>,
        pair: Option<PairFields<'_>>,
        Chunk { bytes, summary }: &mut Chunk,
    ) -> io::Result<()> {
        let alignment = mapping.alignment();
        summary.count_read(alignment);
        summary.clipped += u64::from(alignment.is_some_and(|own| own.clipped() != [0, 0]));
        summary.rescued += u64::from(alignment.is_some() && mapping.is_rescued());
        summary.within_insertions += u64::from(mapping.within_insertion().is_some());
        // A pair is kept whole, since other programs refuse a record whose mate is missing.
        let has_mapped_mate = pair.is_some_and(|pair| pair.mate.alignment().is_some());
        if alignment.is_none() && !has_mapped_mate && self.options.skips_unaligned {
            return Ok(());
        }

        let read = ReadFields::new(read, None, MAPPING_TAGS, &*self.sink, &self.options, summary)?;
        let record = Record { alignment, mapping: Some(mapping), pair, ..Record::unaligned(&read) };
        self.sink.write(&record, bytes)
    }

    pub(super) fn add_pair(
        &self,
        reads: &[Sequence<'_>; 2],
        pair: &PairMapping<'_>,
        chunk: &mut Chunk,
    ) -> io::Result<()> {
        let is_proper = pair.is_proper();
        chunk.summary.pairs += 1;
        chunk.summary.proper_pairs += u64::from(is_proper);
        for own in Mate::BOTH {
            let fields = PairFields { own, mate: &pair.mates()[own.other()], is_proper };
            self.add_mapping(&reads[own], &pair.mates()[own], Some(fields), chunk)?;
        }
        Ok(())
    }
}

//! From the candidates of a read to the alignments that are written.

use wdfa_graph::{Extender, Extension, Graph, Locus, Strand, Trace};

use super::alignment::Alignment;
use super::candidates::{Candidate, Candidates, Hit, NearLoci};
use super::read::Read;
use super::settings::Settings;
use crate::error::Error;

/// Turns the candidates of one read into alignments.
pub(super) struct Reporter<'a, 'b> {
    pub(super) settings: &'b Settings<'a>,
    pub(super) read: &'b Read,
    pub(super) extender: &'b mut Extender,
}

/// A candidate's alignment on the graph.
struct Traced {
    /// The contig's number in the index.
    contig: usize,
    strand: Strand,
    locus: Locus,
    trace: Trace,
}

impl Traced {
    fn new(graph: &Graph, contig: usize, strand: Strand, trace: Trace) -> Self {
        let locus = graph.layout().locus(trace.first(), trace.last(), strand);
        Self { contig, strand, locus, trace }
    }
}

impl<'a> Reporter<'a, '_> {
    /// The primary alignment, and then any others that are wanted, by distance.
    pub(super) fn report(&mut self, candidates: Candidates) -> Result<Vec<Alignment<'a>>, Error> {
        let mapq = candidates.mapq();
        let ranking = candidates.into_ranking(self.read);
        let Some((best, others)) = ranking.split_first() else { return Ok(Vec::new()) };
        let primary = self.trace_best(best)?;
        let mut alignments = vec![self.to_alignment(&primary, mapq)?];
        if self.settings.wants_all_loci {
            for secondary in self.trace_others(&primary, others)? {
                alignments.push(self.to_alignment(&secondary, 0)?);
            }
        }
        Ok(alignments)
    }

    /// The alignments of the further candidates, no two of which are near each other.
    fn trace_others(
        &mut self,
        primary: &Traced,
        others: &[Candidate],
    ) -> Result<Vec<Traced>, Error> {
        let mut reported = NearLoci::new(self.settings.index.contigs(), self.read);
        reported.add(primary.contig, primary.locus, ());
        let mut all = Vec::with_capacity(others.len());
        for candidate in others {
            // In a tandem repeat, the best alignment around one hit can be another candidate's.
            let mut traced = self.trace_best(candidate)?;
            let has_moved = traced.trace.distance() < candidate.hit.distance();
            if has_moved || reported.near(traced.contig, traced.locus)?.is_some() {
                traced = self.trace_in_place(&candidate.hit)?;
                if reported.near(traced.contig, traced.locus)?.is_some() {
                    continue;
                }
            }
            reported.add(traced.contig, traced.locus, ());
            all.push(traced);
        }
        all.sort_unstable_by_key(|traced| (traced.trace.distance(), traced.contig, traced.locus));
        Ok(all)
    }

    /// The alignment with the fewest gaps at a candidate's locus, on either strand.
    fn trace_best(&mut self, candidate: &Candidate) -> Result<Traced, Error> {
        let contig = candidate.hit.contig;
        let graph = self.settings.index.contigs()[contig].graph()?;
        let allowance = self.settings.allowance(candidate.hit.distance());
        let mut best: Option<Traced> = None;
        for strand in Strand::BOTH {
            let hits = std::iter::once(&candidate.hit).chain(&candidate.ties);
            let on_strand = hits.filter(|hit| hit.strand == strand);
            let extensions: Vec<Extension> = on_strand.map(|hit| hit.extension).collect();
            let gaps_to_beat = best.as_ref().map_or(u32::MAX, |traced| traced.trace.gaps());
            if extensions.is_empty() || gaps_to_beat == 0 {
                continue;
            }
            let bases = self.read.on(strand);
            let trace = self.extender.trace_best(graph, bases, strand, &extensions, allowance);
            if let Some(trace) = trace.filter(|trace| trace.gaps() < gaps_to_beat) {
                best = Some(Traced::new(graph, contig, strand, trace));
            }
        }
        // A hit is a walk of the graph, and only a damaged graph can lose that.
        best.ok_or(Error::DamagedReference)
    }

    /// The alignment with the fewest gaps between the ends of one hit.
    fn trace_in_place(&mut self, hit: &Hit) -> Result<Traced, Error> {
        let graph = self.settings.index.contigs()[hit.contig].graph()?;
        let allowance = self.settings.allowance(hit.distance());
        let bases = self.read.on(hit.strand);
        let trace =
            self.extender.trace_between_ends(graph, bases, hit.strand, hit.extension, allowance);
        Ok(Traced::new(graph, hit.contig, hit.strand, trace.ok_or(Error::DamagedReference)?))
    }

    fn to_alignment(&self, traced: &Traced, mapq: u8) -> Result<Alignment<'a>, Error> {
        let Traced { contig, strand, trace, .. } = traced;
        let graph = self.settings.index.contigs()[*contig].graph()?;
        let projection = graph.project(trace, self.read.on(*strand), *strand);
        let segments = graph.layout().segments();
        Ok(Alignment::new(
            self.settings.index,
            *contig,
            segments,
            projection,
            trace.distance(),
            mapq,
        ))
    }
}

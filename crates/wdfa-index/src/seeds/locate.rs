//! From the states that a read has reached to places of the stored graphs.

use wdfa_graph::{Anchor, ReadOffset};

use crate::automaton::{ContigValue, Probe, values_of};
use crate::contig::Contig;
use crate::error::Error;

/// A place of a contig where a part of a read may end. Only a walk on the graph can confirm it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Seed {
    /// The contig's number in the index.
    pub(crate) contig: usize,
    pub(crate) anchor: Anchor,
}

/// States that are located together, so that their cache misses overlap. Each has a label of type `L`,
/// which its seeds inherit.
pub(crate) struct Unlocated<'a, L> {
    probes: Vec<Probe<'a>>,
    origins: Vec<(L, ReadOffset)>,
}

impl<'a, L: Copy + Ord> Unlocated<'a, L> {
    pub(crate) fn new() -> Self {
        Self { probes: Vec::new(), origins: Vec::new() }
    }

    /// Adds a state that a read has reached at `offset`.
    #[inline]
    pub(crate) fn add(&mut self, label: L, probe: Probe<'a>, offset: ReadOffset) {
        self.probes.push(probe);
        self.origins.push((label, offset));
    }

    /// The distinct seeds of all the states, by label. Their parts of the graphs are being loaded.
    pub(crate) fn into_seeds(self, contigs: &[Contig]) -> Result<Vec<(L, Seed)>, Error> {
        let values = values_of(&self.probes)?;
        let mut seeds = Vec::new();
        let mut in_contigs = Vec::new();
        for ((probe, value), (label, offset)) in self.probes.iter().zip(values).zip(self.origins) {
            in_contigs.clear();
            probe.each_contig(value, |in_contig| in_contigs.push(in_contig))?;
            for &ContigValue { contig, value } in &in_contigs {
                let graph = contigs[contig].graph()?;
                for position in graph.positions_of(value) {
                    graph.prefetch(position);
                    seeds.push((label, Seed { contig, anchor: Anchor::new(position, offset) }));
                }
            }
        }
        // The copies of one class have the same value, and so give the same seeds.
        seeds.sort_unstable();
        seeds.dedup();
        for (_, seed) in &seeds {
            contigs[seed.contig].graph()?.prefetch_variants(seed.anchor.position());
        }
        Ok(seeds)
    }
}

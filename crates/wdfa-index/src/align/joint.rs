//! Extending all the seeds of a long read together.
//!
//! A read with hundreds of differences has hundreds of pieces, and most of them lie on one alignment. A
//! walk from each would make the work cubic. So one walk goes on from them all, to every place where an
//! alignment could end, and a walk back from each group of those ends finds the best one there.
//!
//! Not every seed is needed. Take the point between pieces at which an alignment's differences so far
//! most exceed its pieces so far, and of equal points the last. If there are fewer differences than
//! pieces, the piece after it is *strong*: it matches exactly, at least as many differences as pieces lie
//! before it, and no run of the next pieces has more differences than pieces.

use wdfa_graph::{Anchor, Extender, ReadOffset, Strand, TextPosition};

use super::candidates::{Hit, NearLoci};
use super::read::Read;
use super::settings::Settings;
use crate::error::Error;
use crate::seeds::Seed;

/// A seed must pass this many further pieces as a strong one would. The first trial rules out chance, and
/// the second most copies of a repeat.
const TRIAL_PIECES: [usize; 2] = [4, 32];

/// The seeds of one strand of a read in one automaton.
pub(super) struct JointSearch<'a> {
    pub(super) settings: &'a Settings<'a>,
    pub(super) read: &'a Read,
    pub(super) strand: Strand,
    /// Where each piece ends.
    pub(super) piece_ends: &'a [ReadOffset],
    pub(super) extender: &'a mut Extender,
}

/// Ends that are all near each other, and so at one locus.
struct EndGroup {
    /// No alignment with one of these ends has a smaller distance.
    least_distance: u32,
    ends: Vec<TextPosition>,
}

impl JointSearch<'_> {
    /// The best hit within `level` at each locus that `seeds` lead to. Unless all loci are wanted, those
    /// that are worse than another may be missing. There must be more pieces than `level`.
    pub(super) fn hits_within(&mut self, level: u32, seeds: &[Seed]) -> Result<Vec<Hit>, Error> {
        let mut seeds = seeds.to_vec();
        seeds.sort_by_key(|seed| (seed.contig, seed.anchor.offset()));
        self.extender.load(self.read.on(self.strand));
        let mut hits = Vec::new();
        let mut highest_wanted = level;
        for same_contig in seeds.chunk_by(|one, next| one.contig == next.contig) {
            let contig = same_contig[0].contig;
            let graph = self.settings.index.contigs()[contig].graph()?;
            for group in self.end_groups(level, same_contig)? {
                if group.least_distance > highest_wanted {
                    break;
                }
                let allowance = self.settings.allowance(highest_wanted);
                for extension in self.extender.extend_from_ends(graph, &group.ends, allowance) {
                    let locus =
                        graph.layout().locus(extension.first(), extension.last(), self.strand);
                    hits.push(Hit { extension, contig, strand: self.strand, locus });
                    if !self.settings.wants_all_loci {
                        highest_wanted = highest_wanted.min(extension.distance());
                    }
                }
            }
        }
        Ok(hits)
    }

    /// Where the alignments through `seeds` could end, the most promising first. The seeds are of one
    /// contig, and sorted by offset.
    fn end_groups(&mut self, level: u32, seeds: &[Seed]) -> Result<Vec<EndGroup>, Error> {
        let contigs = self.settings.index.contigs();
        let contig = seeds[0].contig;
        let graph = contigs[contig].graph()?;
        // Each anchor comes after the least differences that lie before it, which is its piece's number.
        let mut anchors: Vec<(u32, Anchor)> = Vec::new();
        for seed in seeds {
            let piece = self.piece_ends.partition_point(|&end| end < seed.anchor.offset());
            if piece <= level as usize && self.may_be_strong(*seed, piece, level)? {
                anchors.push((piece as u32, seed.anchor));
            }
        }

        let mut groups: Vec<EndGroup> = Vec::new();
        // Two ends within half the limit of a third are within the limit of each other.
        let mut first_ends = NearLoci::within(contigs, self.read.limit / 2);
        for (least_distance, end) in
            self.extender.possible_ends(graph, &anchors, self.settings.allowance(level))
        {
            let locus = graph.layout().locus(end, end, self.strand);
            let group = match first_ends.near(contig, locus)? {
                Some(group) => group,
                None => {
                    first_ends.add(contig, locus, groups.len());
                    groups.push(EndGroup { least_distance, ends: Vec::new() });
                    groups.len() - 1
                }
            };
            groups[group].ends.push(end);
        }
        Ok(groups)
    }

    /// Whether the read can go on from the seed of a `piece` as it does from a strong one. Only the pieces
    /// up to number `level` count.
    fn may_be_strong(&mut self, seed: Seed, piece: usize, level: u32) -> Result<bool, Error> {
        let graph = self.settings.index.contigs()[seed.contig].graph()?;
        let passes = |further_pieces: usize| {
            let last_piece = (piece + further_pieces).min(level as usize);
            let bases = self.piece_ends[last_piece] - seed.anchor.offset();
            let allowance = self.settings.allowance((last_piece - piece) as u32);
            self.extender.can_follow(graph, seed.anchor, bases, allowance)
        };
        Ok(TRIAL_PIECES.into_iter().all(passes))
    }
}

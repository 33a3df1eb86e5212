//! The loci of one read that have been found, and a bound on those that have not.

use std::ops::Range;

use wdfa_graph::{Graph, LocalAlignment, Locus, MISMATCH_LOSS, Strand};

use super::seeding::{PieceSeed, Seeding};
use crate::align::Read;
use crate::seeds::mirrored;

/// A locus that loses so much more than the best has no effect on the MAPQ, and is not looked for.
pub(super) const LOSS_MARGIN: u32 = 3 * MISMATCH_LOSS;

/// See [`Candidates::unseen_margin`].
const DISCOUNT_OUTSIDE_REPEATS: i64 = 2;

/// The best alignment of a read at one locus.
pub(super) struct Candidate<'a> {
    /// The contig's number in the index.
    pub(super) contig: usize,
    pub(super) graph: &'a Graph,
    pub(super) strand: Strand,
    pub(super) alignment: LocalAlignment,
    /// Whether the places where the mate could be have been searched.
    pub(super) has_sought_mate: bool,
    /// Whether it was found from the mate.
    pub(super) is_rescued: bool,
    is_within_insertion: bool,
    pub(super) locus: Locus,
}

/// The candidates of a read, the best first.
#[derive(Default)]
pub(super) struct Candidates<'a> {
    list: Vec<Candidate<'a>>,
    /// How many more of a short read's extensions are to be full ones, and not quick.
    pub(super) full_extensions_left: u32,
    /// Whether the quick extensions have missed a gap, or may well have.
    pub(super) need_full_extensions: bool,
    /// No locus without a candidate loses less than this, or it is beyond the margin.
    least_unseen_loss: u32,
    /// Each strand has so many pieces in which the read does not differ from the best candidate.
    intact_pieces: u32,
    /// Whether the pieces of some round have shown a repeat in the part that the best candidate aligns.
    has_met_repeat: bool,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(
        contig: usize,
        graph: &'a Graph,
        strand: Strand,
        alignment: LocalAlignment,
    ) -> Self {
        let trace = alignment.trace();
        let locus = graph.layout().locus(trace.first(), trace.last(), strand);
        let is_within_insertion = alignment.is_within_insertion(graph.layout());
        Self {
            is_within_insertion,
            contig,
            graph,
            strand,
            alignment,
            has_sought_mate: false,
            is_rescued: false,
            locus,
        }
    }

    #[inline]
    pub(super) fn loss(&self) -> u32 {
        self.alignment.loss()
    }

    /// Candidates with the same grade are equally good. Of two that lose as much, one that has a base on the
    /// reference is better, since the other would be written as unmapped.
    pub(super) fn grade(&self) -> (u32, bool) {
        (self.loss(), self.is_within_insertion)
    }

    #[inline]
    fn passes(&self, seed: &PieceSeed) -> bool {
        (self.contig, self.strand) == (seed.contig, seed.strand)
            && self.alignment.has_pair(seed.place)
    }

    /// A graph can hold a segment several times, on either strand, so the ends are compared as well.
    fn is_at_locus_of(&self, other: &Self) -> bool {
        let share_an_end =
            || self.locus.start == other.locus.start || self.locus.end == other.locus.end;
        let share_a_pair =
            || self.strand == other.strand && self.alignment.shares_pair_with(&other.alignment);
        self.contig == other.contig && (share_an_end() || share_a_pair())
    }

    /// The same bases as `bases` of `strand`, on the strand of this candidate.
    fn on_own_strand(&self, strand: Strand, bases: Range<u32>) -> Range<u32> {
        if strand == self.strand { bases } else { mirrored(bases, self.alignment.read_len()) }
    }

    pub(super) fn aligns_middle_of(&self, strand: Strand, bases: Range<u32>) -> bool {
        let Range { start, end } = self.on_own_strand(strand, bases);
        self.alignment.aligned().contains(&start.midpoint(end))
    }

    /// Whether both align mostly the same part of the read. The two parts of a chimera do not, and so
    /// neither casts doubt on the other.
    pub(super) fn competes_with(&self, other: &Self) -> bool {
        let one = self.alignment.aligned();
        let other = self.on_own_strand(other.strand, other.alignment.aligned());
        let overlap = one.start.max(other.start)..one.end.min(other.end);
        2 * overlap.len() >= one.len().min(other.len())
    }
}

impl<'a> Candidates<'a> {
    #[inline]
    pub(super) fn all(&self) -> &[Candidate<'a>] {
        &self.list
    }

    #[inline]
    pub(super) fn best(&self) -> Option<&Candidate<'a>> {
        self.list.first()
    }

    pub(super) fn get_mut(&mut self, number: usize) -> &mut Candidate<'a> {
        &mut self.list[number]
    }

    pub(super) fn into_candidate(mut self, number: usize) -> Candidate<'a> {
        self.list.swap_remove(number)
    }

    /// The most that a further candidate may lose, and still matter.
    pub(super) fn max_useful_loss(&self) -> u32 {
        self.best().map_or(u32::MAX, |best| best.loss() + LOSS_MARGIN)
    }

    /// The loss of the best candidate that passes a seed.
    pub(super) fn loss_at(&self, seed: &PieceSeed) -> Option<u32> {
        self.list.iter().find(|candidate| candidate.passes(seed)).map(Candidate::loss)
    }

    /// The best score that competes with the candidate with this number, or 0.
    pub(super) fn runner_up_score(&self, number: usize) -> u32 {
        let others = self.list[..number].iter().chain(&self.list[number + 1..]);
        let rivals = others.filter(|other| other.competes_with(&self.list[number]));
        rivals.map(|rival| rival.alignment.score()).max().unwrap_or(0)
    }

    /// Whether a candidate passes a seed, which then need not be extended.
    #[inline]
    pub(super) fn any_passes(&self, seed: &PieceSeed) -> bool {
        self.list.iter().any(|candidate| candidate.passes(seed))
    }

    /// Adds a candidate in place of the worse ones at its locus, unless one there is as good.
    pub(super) fn add(&mut self, mut new: Candidate<'a>) {
        let rank = |candidate: &Candidate<'_>| (candidate.grade(), candidate.alignment.rank());
        let place = self.list.partition_point(|known| rank(known) <= rank(&new));
        if self.list[..place].iter().any(|better| better.is_at_locus_of(&new)) {
            return;
        }
        let is_new_best = place == 0 && self.best().is_none_or(|best| !best.is_at_locus_of(&new));
        if is_new_best {
            self.intact_pieces = 0;
        }
        let mut was_seeded = false;
        for worse in self.list.extract_if(place.., |worse| worse.is_at_locus_of(&new)) {
            was_seeded |= !worse.is_rescued;
        }
        new.is_rescued &= !was_seeded;
        self.list.insert(place, new);
    }

    /// Takes note of what the present pieces prove, once all their seeds have been extended.
    pub(super) fn note_pieces(&mut self, read: &Read, seeding: &Seeding<'_>) {
        // To clip a very short piece costs less than a mismatch, and so does an N.
        let costs_a_mismatch = |strand: Strand, bases: Range<u32>| {
            let bases = &read.on(strand)[bases.start as usize..bases.end as usize];
            bases.len() >= MISMATCH_LOSS as usize
                && bases.iter().fold(true, |so_far, base| so_far & base.is_known())
        };
        let pieces = seeding.followed_pieces(costs_a_mismatch, 0);
        self.note_least_unseen_loss(pieces.saturating_mul(MISMATCH_LOSS));

        let Some(best) = self.list.first() else { return };
        let is_intact = |strand, bases| best.alignment.is_exact(best.on_own_strand(strand, bases));
        let intact = seeding.followed_pieces(is_intact, best.loss() / MISMATCH_LOSS);
        self.intact_pieces = self.intact_pieces.max(intact);
        let is_aligned = |(strand, bases)| best.aligns_middle_of(strand, bases);
        self.has_met_repeat |= seeding.repeats().any(is_aligned);
    }

    pub(super) fn note_least_unseen_loss(&mut self, loss: u32) {
        self.least_unseen_loss = self.least_unseen_loss.max(loss);
    }

    /// How much more than the best candidate an unseen locus is taken to lose. It may be less.
    ///
    /// An unseen locus differs from the read in every piece, which proves a loss. That says little of a
    /// read that loses much wherever it is, as with an adapter. But such a locus also differs in each piece
    /// that the best candidate has intact. One error can make a piece match a wrong copy of a repeat, but
    /// several errors hardly lead to the same copy. So in a repeat, those pieces count only if there are two
    /// or more, and all but one. Elsewhere all count, less a small discount.
    pub(super) fn unseen_margin(&self) -> i64 {
        let Some(best) = self.best() else { return 0 };
        let proven = i64::from(self.least_unseen_loss) - i64::from(best.loss());
        let (intact, mismatch) = (i64::from(self.intact_pieces), i64::from(MISMATCH_LOSS));
        let has_rival = self.list[1..].iter().any(|other| other.competes_with(best));
        let likely = match self.has_met_repeat || has_rival {
            false => intact * mismatch - DISCOUNT_OUTSIDE_REPEATS,
            true if intact < 2 => -mismatch,
            true => (intact - 1) * mismatch,
        };
        proven.max(likely)
    }
}

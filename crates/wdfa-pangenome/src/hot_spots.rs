//! Finds where along the reference an automaton has grown, and which variants may have caused that.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use wdfa_automaton::{MinDfa, Overgrowth, Positions, State};

use crate::{Allele, Pangenome};

/// A hot spot may span this many bases in a row that have no extra state.
const MAX_GAP: u32 = 4;
/// A variant this many bases before a hot spot may still be its cause. After an indel in a repeat,
/// the paths take some bases to join, and only then are states copied.
const LEAD_IN: u32 = 16;

/// Where most bases have extra states, a base of a hot spot has over this many times the median.
const ABOVE_BACKGROUND: u32 = 4;

/// The states beyond one that a base has.
#[derive(Clone, Copy)]
struct ExtraStates {
    /// The base, counted from 0 at the region's start.
    base: u32,
    /// A chromosome has millions of these, so the count is kept small. It saturates.
    states: u32,
}

/// A stretch of the reference whose states have copies in the Wheeler DFA.
///
/// ```
/// # use wdfa_automaton::Limits;
/// # use wdfa_io::Input;
/// # use wdfa_pangenome::Loader;
/// let fasta = Input::from_reader("ref.fa", &b">chr1\nGATTACA\n"[..])?;
/// let records = "chr1\t2\tcommon\tA\tC\t.\t.\tAF=0.4\n\
///                chr1\t4\trare\tT\tG\t.\t.\tAF=0.01\n";
/// let vcf = Input::from_reader("calls.vcf", records.as_bytes())?;
/// let contig = Loader::new().load(fasta, [vcf])?.into_contigs().remove(0);
/// let dfa = contig.to_nfa().determinize(&Limits::new())?.minimize();
///
/// // An engine would count the copies. Here the state after five bases has ten.
/// let positions = contig.positions(&dfa);
/// let copies_of = |state| if positions.get(state) == 5 { 10 } else { 1 };
/// let copies: Vec<u32> = (0..dfa.state_count() as u32).map(copies_of).collect();
/// let spots = contig.hot_spots(&dfa, &copies);
/// assert_eq!((spots[0].bases(), spots[0].extra_states()), (4..5, 9));
/// assert_eq!(contig.alleles_in(&spots[0]).len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HotSpot {
    /// The bases, counted from 0 at the region's start.
    pub(crate) bases: Range<u32>,
    /// The start of the region on the contig.
    region_start: u64,
    /// Whether the automaton reads the reference from its end.
    reversed: bool,
    extra_states: u64,
}

impl HotSpot {
    /// The bases, counted from 0 along the contig, as BED has them.
    pub fn bases(&self) -> Range<u64> {
        self.region_start + u64::from(self.bases.start)
            ..self.region_start + u64::from(self.bases.end)
    }

    /// The number of the spot's states beyond those of the minimum DFA.
    pub fn extra_states(&self) -> u64 {
        self.extra_states
    }
}

impl Pangenome {
    /// The hot spots, worst first, given how many states each class of `dfa` has.
    ///
    /// Where variants are so dense that most bases have extra states, only bases with four times
    /// the median count.
    ///
    /// # Panics
    /// If `dfa` is of another language, or `copies` has some counts but not one for each class.
    pub fn hot_spots(&self, dfa: &MinDfa, copies: &[u32]) -> Vec<HotSpot> {
        if copies.is_empty() {
            return Vec::new();
        }
        self.hot_spots_of_copies(dfa, &self.positions(dfa), copies)
    }

    /// As [`Pangenome::base_at`], counted from the region's start.
    fn base_in_region(&self, position: u32, reversed: bool) -> u32 {
        (self.base_at(position, reversed) - self.region().start) as u32
    }

    /// Joins nearby bases with extra states into hot spots, worst first. `extras` may be in any
    /// order, and may list a base several times.
    fn group_into_spots(&self, mut extras: Vec<ExtraStates>, reversed: bool) -> Vec<HotSpot> {
        if self.bases.is_empty() {
            return Vec::new();
        }
        extras.par_sort_unstable_by_key(|extra| extra.base);
        extras.dedup_by(|later, kept| {
            let is_same_base = later.base == kept.base;
            if is_same_base {
                kept.states = kept.states.saturating_add(later.states);
            }
            is_same_base
        });
        // Only the bases that stand out from the background count. If none does, the region is hot
        // all over, and all count.
        let threshold = self.median_extra_states(&extras).saturating_mul(ABOVE_BACKGROUND);
        if extras.iter().any(|extra| extra.states > threshold) {
            extras.retain(|extra| extra.states > threshold);
        }

        let to_spot = |run: &[ExtraStates]| HotSpot {
            bases: run[0].base..run[run.len() - 1].base + 1,
            region_start: self.region().start,
            reversed,
            extra_states: run.iter().map(|extra| u64::from(extra.states)).sum(),
        };
        let runs = extras.chunk_by(|earlier, later| later.base - earlier.base <= MAX_GAP + 1);
        let mut spots: Vec<HotSpot> = runs.map(to_spot).collect();
        spots.sort_by_key(|spot| Reverse(spot.extra_states));
        spots
    }

    /// The median of the extra states over all bases of the region. `extras` lists each base that
    /// has any, once.
    fn median_extra_states(&self, extras: &[ExtraStates]) -> u32 {
        let upper_half = self.bases.len() / 2 + 1;
        let Some(rank) = extras.len().checked_sub(upper_half) else { return 0 };
        let mut counts: Vec<u32> = extras.iter().map(|extra| extra.states).collect();
        let (_, &mut median, _) = counts.select_nth_unstable(rank);
        median
    }

    /// The alleles within a hot spot, or up to 16 bases before it in the direction of reading.
    pub fn alleles_in(&self, spot: &HotSpot) -> impl ExactSizeIterator<Item = Allele> {
        self.variants[self.variants_near(spot)].iter().map(|variant| self.allele(variant))
    }

    /// The indexes of the variants that may have caused a hot spot.
    pub(crate) fn variants_near(&self, spot: &HotSpot) -> Range<usize> {
        let Range { start, end } = spot.bases;
        let bases =
            if spot.reversed { start..end + LEAD_IN } else { start.saturating_sub(LEAD_IN)..end };
        let within = self.variants_in(bases.clone());
        let earlier = self.variants[..within.start].iter().rev();
        let reaching_in = earlier.take_while(|variant| variant.end >= bases.start).count();
        within.start - reaching_in..within.end
    }
}

/// Hot spots from the steps of `wdfa-build`. They are hidden because their arguments follow the way
/// that it divides its work, which may change.
#[doc(hidden)]
impl Pangenome {
    /// As [`Pangenome::hot_spots`], for a caller that already has the
    /// [positions](Pangenome::positions).
    pub fn hot_spots_of_copies(
        &self,
        dfa: &MinDfa,
        positions: &Positions,
        copies: &[u32],
    ) -> Vec<HotSpot> {
        let mut extras = Vec::new();
        for (states, first_position) in positions.runs() {
            let counts = &copies[states.start as usize..states.end as usize];
            for (position, &count) in (first_position..).zip(counts) {
                if count > 1 {
                    let base = self.base_in_region(position, dfa.is_reversed());
                    extras.push(ExtraStates { base, states: count - 1 });
                }
            }
        }
        self.group_into_spots(extras, dfa.is_reversed())
    }

    /// The hot spots of the minimum DFA itself: the stretches where it has more than one state a
    /// base.
    pub fn hot_spots_of_classes(&self, dfa: &MinDfa) -> Vec<HotSpot> {
        let mut classes_by_base = vec![0u32; self.bases.len() + 1];
        for (states, first_position) in self.positions(dfa).runs() {
            // The source has read no base.
            for position in (first_position..).take(states.len()).filter(|&position| position > 0) {
                classes_by_base[self.base_in_region(position, dfa.is_reversed()) as usize] += 1;
            }
        }
        let with_extras = (0..).zip(classes_by_base).filter(|&(_, classes)| classes > 1);
        let extras = with_extras.map(|(base, classes)| ExtraStates { base, states: classes - 1 });
        self.group_into_spots(extras.collect(), dfa.is_reversed())
    }

    /// The hot spots of a subset construction that stopped. Its input was the automaton of the
    /// [portion](Pangenome::portion) with these `bases`, or the reverse of that automaton.
    pub fn hot_spots_of_subsets(
        &self,
        bases: Range<u32>,
        overgrowth: &Overgrowth,
        reversed: bool,
    ) -> Vec<HotSpot> {
        let nfa = self.portion(bases.clone()).to_nfa(false);
        let last_state = nfa.state_count() as State - 1;
        let base_count = bases.end - bases.start;
        let mut extras = Vec::new();
        for crowd in &overgrowth.crowds {
            let mut state = if reversed { last_state - crowd.state } else { crowd.state };
            // The states of an allele come after those of the reference, to which they lead back.
            while state > base_count {
                let mut edges = nfa.edges(nfa.junction(nfa.block_of(state)));
                state = edges.next().map_or(base_count, |edge| edge.target);
            }
            extras.push(ExtraStates {
                base: bases.start + state.saturating_sub(1),
                states: u32::try_from(crowd.sets).unwrap_or(u32::MAX),
            });
        }
        self.group_into_spots(extras, reversed)
    }
}

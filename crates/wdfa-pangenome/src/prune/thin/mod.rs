//! Thins variants that are so dense that they explode with no repeat. `docs/pangenomes.md` explains the
//! policy to users.
//!
//! Such growth is local, so counting the paths through [`windows`] shows the [`crowding`], and finds a
//! [`selection`] that should fit. The trials then have only repeats to deal with. Once the contig has been
//! built, a [`refill`] gives back as many variants as the room allows.

mod crowding;
mod refill;
mod selection;
mod windows;

use std::ops::Range;

use crowding::{Crowding, touches};
use refill::{Fit, Refill};
use selection::{Candidates, Level, Selection, Treatment, is_common};
use windows::{WINDOW_BASES, Window};

use super::plan::TRIAL_STATES;
use crate::{HotSpot, Pangenome};

/// Each variant in a crowded window adds this much to the usual room, so that a long dense stretch is
/// not thinned more than a short one.
const STATES_PER_CROWDED_VARIANT: u64 = 2 * WINDOW_BASES as u64;
/// A hot spot is no reason to thin if the worst one has this many times its extra states.
const NEGLIGIBLE_FACTOR: u64 = 16;
/// Above this level, windows are crowded, and counting no longer tells whether they fit.
const MAX_COUNTED_LEVEL: Level = 8.0;
/// Counting finds the level to within this much. The refill does the rest.
const COUNTED_LEVEL_PRECISION: Level = 0.25;
/// The thinned variants within this many bases of one that a trial has dropped stay out, since they are
/// likely to lie in the same repeat.
const REPEAT_MARGIN: u32 = 64;
/// A contig that has lost more than one in this many variants is short of room all over, and not only
/// in some hot spots.
const WIDE_LOSS: usize = 10;
/// The share of the room at which a refill ends, with a limit and without.
const ENOUGH_OF_A_LIMIT: f64 = 0.96;
const ENOUGH_OF_THE_USUAL_ROOM: f64 = 0.6;

/// Thins one contig's variants where they are dense, and later gives back those that fit.
///
/// It is hidden because its steps follow the runs of `wdfa-build`, which may change.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Thinner {
    candidates: Candidates,
    crowding: Crowding,
    thinning: Option<Thinning>,
}

/// What thinning has done so far.
#[derive(Clone, Debug)]
struct Thinning {
    /// The bases whose variants are held to the budget, from left to right.
    stretches: Vec<Range<u32>>,
    level: Level,
    /// The variants that thinning has dropped. Any other that is missing was dropped by a trial.
    is_thinned: Vec<bool>,
}

impl Thinner {
    /// A thinner for a contig that has lost no variant yet.
    pub fn new(pangenome: &Pangenome) -> Self {
        let candidates = Candidates::new(pangenome.variants.clone());
        Self { candidates, crowding: Crowding::of(&pangenome.variants), thinning: None }
    }

    /// Whether most of a contig's variants are in crowded windows.
    pub fn is_dense_all_over(pangenome: &Pangenome) -> bool {
        Crowding::of(&pangenome.variants).is_all_over
    }

    /// The extra states to which dense variants are cut if no limit is given.
    pub fn usual_room(&self) -> u64 {
        TRIAL_STATES + STATES_PER_CROWDED_VARIANT * self.crowding.variant_count as u64
    }

    /// Whether [`Thinner::thin`] has dropped anything.
    pub fn has_thinned(&self) -> bool {
        self.thinning.is_some()
    }

    /// Drops dense variants until they should make at most `room` extra states, and tells whether it
    /// dropped any. It builds nothing, and takes no account of repeats.
    ///
    /// `spots` come from a stopped run, worst first.
    pub fn thin(&mut self, pangenome: &mut Pangenome, spots: &[HotSpot], room: u64) -> bool {
        let Some(stretches) = self.stretches_to_thin(pangenome, spots) else { return false };
        // A small selection is quick to build, however large the limit is.
        let room = room.min(self.usual_room()) as f64;
        let fits = |selection: &[bool]| {
            let windows = self.candidates.windows(selection).all();
            let counted =
                windows.filter(|window| touches(&stretches, window.start..window.start + 1));
            counted.map(Window::extra_states).sum::<f64>() <= room
        };
        let present = pangenome.selection_among(&self.candidates.variants);
        if fits(&present) {
            return false;
        }

        let treatments = self.treatments(&present, &stretches);
        let mut level = 0.0;
        let mut too_high = MAX_COUNTED_LEVEL;
        while too_high - level > COUNTED_LEVEL_PRECISION {
            let middle = Level::midpoint(level, too_high);
            if fits(&self.candidates.within_budget(middle, &treatments)) {
                level = middle;
            } else {
                too_high = middle;
            }
        }
        let selection = self.candidates.within_budget(level, &treatments);
        let is_thinned = (0..selection.len())
            .map(|index| !selection[index] && !self.was_dropped_by_trial(index, &present))
            .collect();
        self.thinning = Some(Thinning { stretches, level, is_thinned });
        pangenome.select_variants(&self.candidates.variants, &selection);
        selection != present
    }

    /// The bases to thin, if that is more than before. Trials choose better among sparse variants, and a
    /// crowded stretch that is not hot may be harmless. So those are spared where they can be.
    fn stretches_to_thin(
        &self,
        pangenome: &Pangenome,
        spots: &[HotSpot],
    ) -> Option<Vec<Range<u32>>> {
        if self.crowding.is_all_over {
            let whole_contig = 0..pangenome.bases.len() as u32 + 1;
            return self.thinning.is_none().then(|| Vec::from([whole_contig]));
        }
        let worst = spots.first()?.extra_states();
        let bad_spots =
            spots.iter().take_while(|spot| spot.extra_states() > worst / NEGLIGIBLE_FACTOR);
        let mut hot_bases: Vec<Range<u32>> = bad_spots.map(|spot| spot.bases.clone()).collect();
        hot_bases.sort_by_key(|bases| bases.start);
        let mut hot = self.crowding.stretches.clone();
        hot.retain(|stretch| touches(&hot_bases, stretch.clone()));
        match &self.thinning {
            None => Some(hot).filter(|hot| !hot.is_empty()),
            // A run shows only a few of the stretches that explode. After two runs, all are suspect.
            Some(Thinning { stretches, .. }) => {
                let has_new = hot.into_iter().any(|stretch| !touches(stretches, stretch));
                has_new.then(|| self.crowding.stretches.clone())
            }
        }
    }

    /// `present` tells which variants the contig has now.
    fn was_dropped_by_trial(&self, index: usize, present: &[bool]) -> bool {
        !present[index] && self.thinning.as_ref().is_none_or(|thinning| !thinning.is_thinned[index])
    }

    /// Holds the variants in `stretches` to the budget, and keeps the others. What the trials have dropped
    /// stays out, with the thinned variants near that.
    fn treatments(&self, present: &[bool], stretches: &[Range<u32>]) -> Vec<Treatment> {
        let starts = self.candidates.variants.iter().map(|variant| variant.start);
        let dropped = starts
            .clone()
            .enumerate()
            .filter(|&(index, _)| self.was_dropped_by_trial(index, present));
        let repeats: Vec<Range<u32>> = dropped
            .map(|(_, start)| start.saturating_sub(REPEAT_MARGIN)..start + REPEAT_MARGIN)
            .collect();
        let treatment = |(start, &is_present): (u32, &bool)| {
            if !is_present && touches(&repeats, start..start + 1) {
                Treatment::Drop
            } else if touches(stretches, start..start + 1) {
                Treatment::Budget
            } else {
                Treatment::Keep
            }
        };
        starts.zip(present).map(treatment).collect()
    }

    /// Looks for better variants to keep than those that `pangenome` has now, which take the share `fill`
    /// of the room. Returns whether it has changed them.
    ///
    /// `measure` must build a pangenome, and return the share of the room that it takes, or `None` if it
    /// does not fit. If the room `is_a_limit`, the result has at least as many variants as any plain cut by
    /// frequency that fits.
    pub fn refill(
        &self,
        pangenome: &mut Pangenome,
        fill: f64,
        is_a_limit: bool,
        mut measure: impl FnMut(&Pangenome) -> Option<f64>,
    ) -> bool {
        let variants = &self.candidates.variants;
        let present = pangenome.selection_among(variants);
        let measure = |selection: &[bool]| {
            pangenome.select_variants(variants, selection);
            measure(pangenome)
        };
        let enough_fill = if is_a_limit { ENOUGH_OF_A_LIMIT } else { ENOUGH_OF_THE_USUAL_ROOM };
        let mut refill =
            Refill { candidates: &self.candidates, measure, enough_fill, best: present.clone() };
        let stretches = self.thinning.as_ref().map_or(&[][..], |thinning| &thinning.stretches);
        let treatments = self.treatments(&present, stretches);
        let present_fit =
            self.thinning.as_ref().map(|thinning| Fit { level: thinning.level, fill });

        let lost = variants.len() - self.candidates.worth(&present).all;
        let has_climbed = if variants.iter().all(is_common) {
            // No rare allele could make room.
            false
        } else if WIDE_LOSS * lost > variants.len() {
            refill.put_common_first(&treatments, present_fit)
        } else {
            present_fit.is_some_and(|fit| refill.add_common(&treatments, fit.level))
        };
        if !has_climbed && let Some(fit) = present_fit {
            refill.climb(fit, &treatments);
        }
        if is_a_limit {
            refill.match_plain_cuts();
        }
        let best: Selection = refill.best;
        pangenome.select_variants(variants, &best);
        best != present
    }
}

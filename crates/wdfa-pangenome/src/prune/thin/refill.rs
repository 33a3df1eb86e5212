//! Looks for a better selection of variants than one that is known to fit, by building the contig.

use super::selection::{Candidates, Level, Selection, Treatment, Worth, is_common};

/// The steps that one climb through the levels may take.
const MAX_STEPS: usize = 10;
/// A climb ends when the levels that fit and do not fit are this close.
const LEVEL_PRECISION: Level = 1.0 / 64.0;
/// A step goes up by at most this much, which is about sixteen times the states.
const LONGEST_STEP: Level = 4.0;
/// The first step through the plain cuts adds one variant for this many that are kept.
const KEPT_PER_FIRST_STEP: usize = 128;

/// A level whose selection fits, and the share of the room that it takes.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub(super) level: Level,
    pub(super) fill: f64,
}

/// A search, with the best selection so far that fits.
pub(super) struct Refill<'a, M> {
    pub(super) candidates: &'a Candidates,
    /// Builds a selection, and returns the share of the room that it takes, if it fits.
    pub(super) measure: M,
    /// The share of the room at which a climb ends.
    pub(super) enough_fill: f64,
    pub(super) best: Selection,
}

impl<M: FnMut(&[bool]) -> Option<f64>> Refill<'_, M> {
    fn best_worth(&self) -> Worth {
        self.candidates.worth(&self.best)
    }

    /// Builds `selection`, and makes it the best if it fits and is worth more.
    fn try_selection(&mut self, selection: Selection) -> Option<f64> {
        let fill = (self.measure)(&selection)?;
        if self.candidates.worth(&selection) > self.best_worth() {
            self.best = selection;
        }
        Some(fill)
    }

    fn try_level(&mut self, level: Level, treatments: &[Treatment]) -> Option<Fit> {
        let fill = self.try_selection(self.candidates.within_budget(level, treatments))?;
        Some(Fit { level, fill })
    }

    /// New treatments. `change` gets each variant's index, whether it is common, and its old treatment.
    fn map_treatments(
        &self,
        treatments: &[Treatment],
        change: impl Fn(usize, bool, Treatment) -> Treatment,
    ) -> Vec<Treatment> {
        let variants = self.candidates.variants.iter().zip(treatments).enumerate();
        variants.map(|(index, (variant, &old))| change(index, is_common(variant), old)).collect()
    }

    /// Adds the common alleles that thinning has dropped to the selection of `level`, and climbs from there.
    /// Returns whether there were any, and they fit.
    ///
    /// Those that the trials have dropped stay out. A few alleles in a repeat are not worth all the rare ones
    /// of a contig.
    pub(super) fn add_common(&mut self, treatments: &[Treatment], level: Level) -> bool {
        let with_common = self.map_treatments(treatments, |_, is_common, old| match old {
            Treatment::Budget if is_common => Treatment::Keep,
            other => other,
        });
        let is_new =
            |(&treatment, &is_kept): (&Treatment, &bool)| treatment == Treatment::Keep && !is_kept;
        if !with_common.iter().zip(&self.best).any(is_new) {
            return false;
        }
        let Some(fit) = self.try_level(level, &with_common) else { return false };
        self.climb(fit, &with_common);
        true
    }

    /// Gives the room to the common alleles, and what they leave to the others. Returns whether that keeps
    /// more common ones than before. `present_fit` is the level of the best selection, if it has one.
    pub(super) fn put_common_first(
        &mut self,
        treatments: &[Treatment],
        present_fit: Option<Fit>,
    ) -> bool {
        let common_before = self.best_worth().common;
        let all_common: Selection = self.candidates.variants.iter().map(is_common).collect();
        if self.candidates.worth(&all_common).common == common_before {
            return false;
        }
        if self.try_selection(all_common).is_none()
            && let Some(fit) = present_fit
        {
            let only_common =
                self.map_treatments(
                    treatments,
                    |_, is_common, old| if is_common { old } else { Treatment::Drop },
                );
            self.climb(fit, &only_common);
        }
        if self.best_worth().common == common_before {
            return false;
        }
        let beside_common = self.map_treatments(treatments, |index, is_common, old| match old {
            _ if is_common && self.best[index] => Treatment::Keep,
            _ if is_common => Treatment::Drop,
            Treatment::Keep => Treatment::Budget,
            other => other,
        });
        if let Some(fit) = self.try_level(0.0, &beside_common) {
            self.climb(fit, &beside_common);
        }
        true
    }

    /// Raises the level from `fit`, until a selection takes enough of the room or has every
    /// variant that it may.
    pub(super) fn climb(&mut self, mut fit: Fit, treatments: &[Treatment]) {
        let most =
            self.candidates.worth(&self.candidates.within_budget(Level::INFINITY, treatments));
        let wanted_fill = self.enough_fill.midpoint(1.0);
        // The lowest level that is known not to fit, and its variants.
        let mut too_high = Level::INFINITY;
        let mut too_many = usize::MAX;
        // How often the states double with each level. The last two builds that fit tell.
        let mut slope = 1.0;
        for _ in 0..MAX_STEPS {
            let gap = too_high - fit.level;
            if fit.fill >= self.enough_fill || gap <= LEVEL_PRECISION || self.best_worth() >= most {
                return;
            }
            let doublings = (wanted_fill / fit.fill).log2();
            let step = (doublings / slope).min(LONGEST_STEP).min(gap / 2.0);
            let level = fit.level + step;
            let selection = self.candidates.within_budget(level, treatments);
            let count = self.candidates.worth(&selection).all;
            // Near the end, a step changes few variants or none, and one build more would tell little.
            if count >= too_many {
                too_high = level;
                continue;
            }
            match self.try_selection(selection) {
                Some(fill) => {
                    // A slope near 0 would only say that this step has admitted little.
                    slope = ((fill / fit.fill).log2() / step).max(0.25);
                    fit = Fit { level, fill };
                }
                None => (too_high, too_many) = (level, count),
            }
        }
    }

    /// Takes the largest plain cut that fits, if that keeps more than the best selection. Mostly the
    /// first build shows that none does.
    pub(super) fn match_plain_cuts(&mut self) {
        let mut fitting = self.best_worth().all;
        let mut too_many = self.candidates.variants.len() + 1;
        let mut step = 1;
        while fitting + 1 < too_many {
            let count = (fitting + step).min(fitting.midpoint(too_many));
            match self.try_selection(self.candidates.plain_cut(count)) {
                Some(_) => fitting = count,
                None => too_many = count,
            }
            step = (2 * step).max(fitting / KEPT_PER_FIRST_STEP);
        }
    }
}

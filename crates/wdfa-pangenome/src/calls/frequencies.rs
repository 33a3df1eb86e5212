//! The frequency of each allele of a record.

/// AF, AC and AN. NaN is unknown.
#[derive(Clone, Default)]
pub(crate) struct Frequencies {
    pub(super) stated: Vec<f32>,
    pub(super) counts: Vec<f32>,
    pub(super) total: Option<f32>,
    /// Whether a list had one value more than there are ALT alleles, which was taken to be REF's.
    pub(crate) had_value_for_reference: bool,
    /// Whether a list had even more, so that none could be told to be an allele's.
    pub(crate) had_too_many: bool,
}

impl Frequencies {
    /// `number` counts as genotypes do, so the first ALT is 1. Many callers write only AC and AN.
    pub(crate) fn of(&self, number: u32) -> f32 {
        let own = |list: &[f32]| list.get(number as usize - 1).copied().filter(|own| *own >= 0.0);
        let by_counts = || Some(own(&self.counts)? / self.total.filter(|&total| total > 0.0)?);
        own(&self.stated).filter(|stated| *stated <= 1.0).or_else(by_counts).unwrap_or(f32::NAN)
    }

    pub(super) fn clear(&mut self) {
        self.stated.clear();
        self.counts.clear();
        self.total = None;
        self.had_value_for_reference = false;
        self.had_too_many = false;
    }

    /// Leaves each list with no more values than there are ALT `alleles`.
    pub(super) fn fit_to(&mut self, alleles: usize) {
        for list in [&mut self.stated, &mut self.counts] {
            if list.len() == alleles + 1 {
                list.remove(0);
                self.had_value_for_reference = true;
            } else if list.len() > alleles {
                list.clear();
                self.had_too_many = true;
            }
        }
    }
}

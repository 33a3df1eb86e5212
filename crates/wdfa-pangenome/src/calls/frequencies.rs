//! The frequency of each allele of a record.

/// The entries of a record's INFO that tell how frequent its alleles are. An unknown value is NaN.
#[derive(Clone, Default)]
pub(crate) struct Frequencies {
    /// AF: the frequency of each ALT allele.
    pub(super) stated: Vec<f32>,
    /// AC: the number of haplotypes with each ALT allele.
    pub(super) counts: Vec<f32>,
    /// AN: the number of haplotypes that were called.
    pub(super) total: Option<f32>,
    /// Whether a list had one value more than there are ALT alleles, which was taken to be REF's.
    pub(crate) had_value_for_reference: bool,
    /// Whether a list was longer still. It is then ignored, since its values cannot be matched to
    /// alleles.
    pub(crate) had_too_many: bool,
}

impl Frequencies {
    /// The frequency of an ALT allele, or NaN. `number` counts as genotypes do, so the first ALT is
    /// 1.
    ///
    /// AF is used if it is from 0 to 1. Otherwise the result is AC / AN, since many callers write
    /// only those.
    pub(crate) fn of(&self, number: u32) -> f32 {
        let index = number as usize - 1;
        let value_in = |list: &[f32]| list.get(index).copied().filter(|&value| value >= 0.0);
        let stated = value_in(&self.stated).filter(|&frequency| frequency <= 1.0);
        let from_counts = || {
            let count = value_in(&self.counts)?;
            let total = self.total.filter(|&total| total > 0.0)?;
            Some(count / total)
        };
        stated.or_else(from_counts).unwrap_or(f32::NAN)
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

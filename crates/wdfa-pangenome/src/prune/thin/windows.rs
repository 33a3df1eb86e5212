//! Counts the paths through short windows of the reference.
//!
//! A Wheeler DFA tells places apart by the last dozen or so bases that lead to them. So outside
//! repeats, a base has at most about as many states as there are paths through a window before it.
//! Counting those needs no build.

use crate::variant::Variant;

/// The bases in a window.
pub(super) const WINDOW_BASES: u32 = 16;

/// A window that starts where a kept variant does. No other window has more paths.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The first base, counted from 0 at the region's start.
    pub(super) start: u32,
    /// The ways to combine the kept variants that start in the window, the reference included.
    pub(super) paths: f64,
    /// The bases that the window stands for: those since the kept variant before it, up to its width.
    pub(super) bases: u32,
    /// The kept variants that start at its first base.
    pub(super) variants: usize,
}

/// Sorted variants, with a flag for each that tells whether it is kept.
#[derive(Clone, Copy)]
pub(super) struct Windows<'a> {
    pub(super) variants: &'a [Variant],
    pub(super) is_kept: &'a [bool],
}

impl Windows<'_> {
    /// The paths through the window that starts at the variant with index `first`. Variants with a
    /// lower index do not count.
    fn paths_from(self, first: usize) -> f64 {
        let window_start = self.variants[first].start;
        // By offset in the window, the paths that come back to the reference there.
        let mut rejoining = [0.0; WINDOW_BASES as usize + 1];
        let mut offset = 0;
        let mut paths_to_offset = 1.0;
        let mut paths = 1.0;
        for (variant, &is_kept) in self.variants[first..].iter().zip(&self.is_kept[first..]) {
            let start = variant.start - window_start;
            if start >= WINDOW_BASES {
                break;
            }
            if !is_kept {
                continue;
            }
            while offset < start {
                offset += 1;
                paths_to_offset += rejoining[offset as usize];
            }
            // Each path that comes this far branches into the variant. An insertion is counted as if
            // it replaced a base, since a place takes only one.
            paths += paths_to_offset;
            let end = (variant.end - window_start).clamp(start + 1, WINDOW_BASES);
            rejoining[end as usize] += paths_to_offset;
        }
        paths
    }

    /// Whether a window in which the kept variant with this `index` starts has over `budget` paths.
    pub(super) fn exceed_around(self, index: usize, budget: f64) -> bool {
        let start = self.variants[index].start;
        let is_near = |&earlier: &usize| start - self.variants[earlier].start < WINDOW_BASES;
        let mut firsts = (0..=index).rev().take_while(is_near);
        firsts.any(|first| self.is_kept[first] && self.paths_from(first) > budget)
    }

    /// A window for each base at which a kept variant starts, from left to right.
    pub(super) fn all(self) -> impl Iterator<Item = Window> {
        let mut next_index = 0;
        let mut previous_start = None;
        self.variants.chunk_by(|a, b| a.start == b.start).filter_map(move |same_start| {
            let indexes = next_index..next_index + same_start.len();
            next_index = indexes.end;
            let variants = self.is_kept[indexes.clone()].iter().filter(|&&kept| kept).count();
            if variants == 0 {
                return None;
            }
            let start = same_start[0].start;
            let gap = previous_start.replace(start).map_or(u32::MAX, |previous| start - previous);
            let paths = self.paths_from(indexes.start);
            Some(Window { start, paths, bases: gap.min(WINDOW_BASES), variants })
        })
    }
}

impl Window {
    /// An estimate of the extra states of the window's bases. Outside repeats, it is rather too high.
    pub(super) fn extra_states(self) -> f64 {
        (self.paths - 1.0) * f64::from(self.bases)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edit(start: u32, end: u32) -> Variant {
        Variant {
            start,
            end,
            frequency: f32::NAN,
            position: start + 1,
            text_offset: 0,
            replacement_offset: 0,
            replacement_len: 1,
        }
    }

    /// Against listing each set of variants, and counting those with no overlap.
    #[test]
    fn a_window_has_a_path_for_each_set_of_edits_that_do_not_overlap() {
        let spans =
            [(3, 4), (3, 4), (3, 9), (4, 5), (6, 40), (8, 10), (10, 11), (18, 19), (19, 20)];
        let variants = spans.map(|(start, end)| edit(start, end));
        let flags = |set: u32| -> Vec<bool> { (0..9).map(|bit| set >> bit & 1 == 1).collect() };
        let has_no_overlap = |set: &u32| {
            let chosen = spans.iter().zip(flags(*set)).filter(|(_, is_chosen)| *is_chosen);
            chosen.is_sorted_by(|earlier, later| earlier.0.1 <= later.0.0)
        };
        for kept in 0..1 << 9 {
            // The last variant starts beyond the window.
            let subsets = (0..1 << 8).filter(|set| set & !kept == 0);
            let windows = Windows { variants: &variants, is_kept: &flags(kept) };
            assert_eq!(windows.paths_from(0), subsets.filter(has_no_overlap).count() as f64);
        }
    }
}

//! How the two reads of a fragment lie: their orientation, and the fragment's length.

use std::fmt;
use std::ops::{Index, IndexMut, RangeInclusive};

use wdfa_graph::{Direction, Heading, Strand};

use super::candidates::Candidate;
use super::finder::Window;

/// Mates that are further apart are taken to be of no one fragment.
const MAX_INSERT: u32 = 20_000;
/// With fewer pairs than this, the sizes are guessed.
const MIN_PAIRS: usize = 20;
/// So many pairs give the sizes well enough.
const ENOUGH_PAIRS: usize = 500;
/// The middle half of a normal distribution is 1.349 standard deviations wide.
const DEVIATIONS_PER_QUARTILE_RANGE: f64 = 1.349;
/// A pair is proper up to so many standard deviations from the median. The sizes of real libraries
/// have longer tails than a normal distribution.
const PROPER_DEVIATIONS: u32 = 6;

/// One of the two reads of a pair. It indexes an array that has something of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mate {
    First,
    Second,
}

/// The directions of the two reads of a fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orientation {
    /// They point towards each other, as in usual paired-end runs. It displays as `FR`.
    Inward,
    /// They point away from each other, as in mate-pair runs. It displays as `RF`.
    Outward,
    /// They are on one strand, and the first points to the second. It displays as `FF`.
    FirstBehind,
    /// They are on one strand, and the second points to the first. It displays as `RR`.
    SecondBehind,
}

/// What the fragments of a run are like. [`Mapper::insert_sizes`](crate::Mapper::insert_sizes)
/// estimates it.
///
/// A fragment's size is from the outer end of one read to that of the other, on the linear reference
/// or along the shortest way through a graph. The default is a guess: reads that point towards each
/// other, and 400 ± 200 bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InsertSizes {
    orientation: Orientation,
    median: u32,
    deviation: u32,
    pairs: usize,
}

/// The sizes of pairs whose reads are each sure of their place.
#[derive(Clone, Debug, Default)]
pub(crate) struct InsertSample {
    /// By orientation. Reads that overlap have a size in two.
    sizes: [Vec<u32>; 4],
}

impl Mate {
    pub(crate) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(crate) fn other(self) -> Self {
        if self == Self::First { Self::Second } else { Self::First }
    }
}

impl<T> Index<Mate> for [T; 2] {
    type Output = T;

    fn index(&self, mate: Mate) -> &T {
        &self[mate as usize]
    }
}

impl<T> IndexMut<Mate> for [T; 2] {
    fn index_mut(&mut self, mate: Mate) -> &mut T {
        &mut self[mate as usize]
    }
}

impl Orientation {
    const ALL: [Self; 4] = [Self::Inward, Self::Outward, Self::FirstBehind, Self::SecondBehind];

    /// Whether a read points into the fragment.
    fn points_inwards(self, mate: Mate) -> bool {
        match self {
            Self::Inward => true,
            Self::Outward => false,
            Self::FirstBehind => mate == Mate::First,
            Self::SecondBehind => mate == Mate::Second,
        }
    }

    /// The fragment's end at a read's candidate, heading into the fragment.
    fn fragment_end(self, mate: Mate, candidate: &Candidate<'_>) -> Heading {
        let runs_forwards = candidate.strand == Strand::Forward;
        let heads_forwards = runs_forwards == self.points_inwards(mate);
        let direction = if heads_forwards { Direction::Forward } else { Direction::Backward };
        Heading::new(candidate.alignment.near_end(direction), direction)
    }

    /// The size of the fragment of a first and a second read, if they have this orientation.
    #[inline]
    fn size_of(self, [first, second]: [&Candidate<'_>; 2], longest: u32) -> Option<u32> {
        if first.contig != second.contig {
            return None;
        }
        let ends = [self.fragment_end(Mate::First, first), self.fragment_end(Mate::Second, second)];
        first.graph.layout().fragment_len(ends, longest)
    }
}

impl fmt::Display for Orientation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Inward => "FR",
            Self::Outward => "RF",
            Self::FirstBehind => "FF",
            Self::SecondBehind => "RR",
        })
    }
}

impl Default for InsertSizes {
    fn default() -> Self {
        Self { orientation: Orientation::Inward, median: 400, deviation: 200, pairs: 0 }
    }
}

impl InsertSizes {
    /// The orientation that most pairs have.
    pub fn orientation(&self) -> Orientation {
        self.orientation
    }

    /// The median size.
    pub fn median(&self) -> u32 {
        self.median
    }

    /// The standard deviation of a normal distribution with the same quartiles.
    pub fn deviation(&self) -> u32 {
        self.deviation
    }

    /// The number of pairs that the estimate is from. It is 0 for the guess.
    pub fn pairs(&self) -> usize {
        self.pairs
    }

    /// The sizes of proper pairs.
    pub fn proper_sizes(&self) -> RangeInclusive<u32> {
        // Amplicons all have one size, and an indel between the reads changes it.
        let spread = PROPER_DEVIATIONS * self.deviation.max(self.median / 20);
        self.median.saturating_sub(spread).max(1)..=self.median + spread
    }

    /// How many standard deviations the size of a pair is from the median, if the pair is proper.
    #[inline]
    pub(super) fn deviations_of(&self, mates: [&Candidate<'_>; 2]) -> Option<f64> {
        let proper = self.proper_sizes();
        let size = self.orientation.size_of(mates, *proper.end())?;
        let deviation = f64::from(proper.end() - self.median) / f64::from(PROPER_DEVIATIONS);
        proper.contains(&size).then(|| f64::from(size.abs_diff(self.median)) / deviation.max(1.0))
    }

    /// Where the other read of a proper pair is, if `mate` is at `candidate`.
    pub(super) fn window_from(&self, mate: Mate, candidate: &Candidate<'_>) -> Window {
        let origin = self.orientation.fragment_end(mate, candidate);
        let read_direction = match self.orientation.points_inwards(mate.other()) {
            true => origin.direction().opposite(),
            false => origin.direction(),
        };
        Window {
            contig: candidate.contig,
            origin,
            bases: *self.proper_sizes().end(),
            read_direction,
        }
    }
}

impl InsertSample {
    pub(super) fn add(&mut self, mates: [&Candidate<'_>; 2]) {
        for (sizes, orientation) in self.sizes.iter_mut().zip(Orientation::ALL) {
            sizes.extend(orientation.size_of(mates, MAX_INSERT));
        }
    }

    pub(crate) fn append(&mut self, more: Self) {
        for (sizes, more) in self.sizes.iter_mut().zip(more.sizes) {
            sizes.extend(more);
        }
    }

    pub(crate) fn is_large_enough(&self) -> bool {
        self.sizes.iter().any(|sizes| sizes.len() >= ENOUGH_PAIRS)
    }

    pub(crate) fn estimate(&self) -> InsertSizes {
        // Of equally common orientations this takes the earliest, which is the most usual.
        let by_orientation = Orientation::ALL.into_iter().zip(&self.sizes).rev();
        let commonest = by_orientation.max_by_key(|(_, sizes)| sizes.len());
        let Some((orientation, sizes)) = commonest.filter(|(_, sizes)| sizes.len() >= MIN_PAIRS)
        else {
            return InsertSizes::default();
        };
        let mut sizes = sizes.clone();
        sizes.sort_unstable();
        let [lower, median, upper] = [1, 2, 3].map(|quarters| sizes[sizes.len() * quarters / 4]);
        let deviation = (f64::from(upper - lower) / DEVIATIONS_PER_QUARTILE_RANGE).round() as u32;
        InsertSizes { orientation, median, deviation, pairs: sizes.len() }
    }
}

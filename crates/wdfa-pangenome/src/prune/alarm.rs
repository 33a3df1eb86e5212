/// Fewer pending edges than this are no danger, however they grew.
const FLOOR: u64 = 1 << 16;
const GROWTH: u64 = 8;

/// Tells exponential growth from a run's count of pending edges, long before memory is full.
///
/// In an ordinary pangenome that count starts at the number of variants, and falls as the sequence
/// after each one becomes unique. In a hot spot it doubles with every variant passed.
#[derive(Clone, Copy, Debug)]
pub struct Alarm {
    floor: u64,
    lowest: u64,
}

impl Alarm {
    /// An alarm for a new run.
    pub fn new() -> Self {
        Self { floor: FLOOR, lowest: u64::MAX }
    }

    /// An alarm for the next run, after this one rang at `pending` for growth that proved harmless.
    #[must_use]
    pub fn relaxed(pending: u64) -> Self {
        Self { floor: pending.saturating_mul(GROWTH * GROWTH), ..Self::new() }
    }

    /// Takes the next count, and tells whether it has grown eightfold from its lowest.
    pub fn rings(&mut self, pending: u64) -> bool {
        self.lowest = self.lowest.min(pending);
        pending >= self.floor && pending / GROWTH >= self.lowest
    }
}

impl Default for Alarm {
    fn default() -> Self {
        Self::new()
    }
}

//! Detects an exploding run early.

/// Fewer pending edges than this are no danger, however fast they grew.
const FLOOR: u64 = 1 << 16;
/// The alarm rings when the pending edges are this many times their lowest count.
const GROWTH: u64 = 8;
/// After this many rounds of growth, [`STEADY_GROWTH`] is enough to ring. Many spots with few
/// variants each grow slowly, but add up.
const STEADY_ROUNDS: u64 = 64;
const STEADY_GROWTH: u64 = 2;

/// Detects exponential growth in a run's count of pending edges, long before the memory is full.
///
/// In an ordinary pangenome that count starts at the number of variants, and falls as the sequence
/// after each one becomes unique. In a hot spot it doubles with every variant passed.
///
/// ```
/// let mut alarm = wdfa_pangenome::Alarm::new();
/// let pending_edges = [200_000, 100_000, 400_000, 800_000];
/// assert_eq!(pending_edges.map(|count| alarm.rings(count)), [false, false, false, true]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Alarm {
    floor: u64,
    lowest: u64,
    rounds_since_lowest: u64,
}

impl Alarm {
    /// An alarm for a new run.
    pub fn new() -> Self {
        Self { floor: FLOOR, lowest: u64::MAX, rounds_since_lowest: 0 }
    }

    /// An alarm for the next run, after this one rang at `pending` for growth that proved harmless.
    #[must_use]
    pub fn relaxed(pending: u64) -> Self {
        Self { floor: pending.saturating_mul(GROWTH * GROWTH), ..Self::new() }
    }

    /// Takes the count of pending edges after a round, and tells whether to stop the run.
    ///
    /// The alarm rings if the count is eight times its lowest, or twice its lowest where that was
    /// 64 rounds ago or more. Small counts never ring.
    pub fn rings(&mut self, pending: u64) -> bool {
        self.rounds_since_lowest += 1;
        if pending <= self.lowest {
            self.lowest = pending;
            self.rounds_since_lowest = 0;
        }
        let growth = if self.rounds_since_lowest >= STEADY_ROUNDS { STEADY_GROWTH } else { GROWTH };
        pending >= self.floor && pending / growth >= self.lowest
    }
}

impl Default for Alarm {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The round in which an alarm first rings, if the count grows by `factor` in each.
    fn ringing_round(factor: f64) -> Option<i32> {
        let mut alarm = Alarm::new();
        (0..500).find(|&round| alarm.rings((100_000.0 * factor.powi(round)) as u64))
    }

    #[test]
    fn fast_growth_rings_at_eightfold_and_slow_growth_at_twofold() {
        assert_eq!(ringing_round(2.0), Some(3));
        assert_eq!(ringing_round(1.02), Some(64));
        assert_eq!(ringing_round(1.01), Some(70));
        assert_eq!(ringing_round(1.001), None);
        assert_eq!(ringing_round(0.9), None);
    }
}

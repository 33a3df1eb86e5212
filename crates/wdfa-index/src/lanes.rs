//! Many searches in turn, so that their cache misses overlap.

/// Enough searches to cover two trips to memory with the steps of the others.
const LANES: usize = 32;

/// One search.
pub(crate) trait Lane {
    /// Takes a step and starts loading what the next one reads first. Tells whether there is one.
    fn step(&mut self) -> bool;

    /// Half a round later: starts loading what that has pointed to.
    fn prepare(&self);
}

/// Runs all the searches, and gives each to `finish`.
#[inline(always)]
pub(crate) fn run<L: Lane>(mut waiting: impl Iterator<Item = L>, mut finish: impl FnMut(L)) {
    let mut lanes: Vec<L> = waiting.by_ref().take(LANES).collect();
    let mut turn = 0;
    while !lanes.is_empty() {
        turn = if turn + 1 < lanes.len() { turn + 1 } else { 0 };
        let opposite = turn + lanes.len() / 2;
        lanes[if opposite < lanes.len() { opposite } else { opposite - lanes.len() }].prepare();
        if !lanes[turn].step() {
            finish(match waiting.next() {
                Some(fresh) => std::mem::replace(&mut lanes[turn], fresh),
                None => lanes.swap_remove(turn),
            });
        }
    }
}

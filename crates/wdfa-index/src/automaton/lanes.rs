//! Many searches in turn, so that their cache misses overlap.

/// Enough searches to cover two trips to memory with the steps of the others.
const LANES: usize = 32;

/// One search.
pub(crate) trait Lane {
    /// Takes a step, and starts loading the cache line that the next step reads first. Tells whether
    /// there is a next step.
    fn step(&mut self) -> bool;

    /// Starts loading the memory that the next step's first cache line refers to. This is called half a
    /// round after [`Lane::step`], when that line has arrived.
    fn prefetch_more(&self);
}

/// Runs all the searches, and gives each to `finish`.
#[inline(always)]
pub(crate) fn run<L: Lane>(mut waiting: impl Iterator<Item = L>, mut finish: impl FnMut(L)) {
    let mut lanes: Vec<L> = waiting.by_ref().take(LANES).collect();
    let mut turn = 0;
    while !lanes.is_empty() {
        turn = if turn + 1 < lanes.len() { turn + 1 } else { 0 };
        let opposite = turn + lanes.len() / 2;
        let opposite = if opposite < lanes.len() { opposite } else { opposite - lanes.len() };
        lanes[opposite].prefetch_more();
        if !lanes[turn].step() {
            finish(match waiting.next() {
                Some(fresh) => std::mem::replace(&mut lanes[turn], fresh),
                None => lanes.swap_remove(turn),
            });
        }
    }
}

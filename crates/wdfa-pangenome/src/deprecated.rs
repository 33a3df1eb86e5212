//! Items that stay only because they were released.

use crate::prune::plan::Plan;
use crate::{HotSpot, Pangenome, Pruner, Trigger};

impl Pruner {
    /// As [`Pruner::prune_in_parallel`], with the same result, but one trial at a time.
    ///
    /// # Panics
    /// If `spots` are those of another pangenome.
    #[deprecated(note = "use `Pruner::prune_in_parallel`, which drops the same variants sooner")]
    pub fn prune(
        &mut self,
        pangenome: &mut Pangenome,
        spots: &[HotSpot],
        trigger: Trigger,
        room: u64,
        mut measure: impl FnMut(&Pangenome, u64) -> Option<u64>,
    ) -> bool {
        let mut plan = Plan::new(pangenome, spots, room);
        plan.solve_sequentially(&mut measure);
        let unwanted = plan.variants_to_drop(self.fills_room);
        self.drop_variants(unwanted, pangenome, spots, trigger)
    }
}

//! Each joined contig's share of the states that the engine has counted for the classes of their union.

use rayon::prelude::*;
use wdfa_automaton::{Attachments, ClassSet, Limits, Positions, StateRun, Union};
use wdfa_min::Built;

use crate::error::Error;
use crate::evidence::Evidence;
use crate::growth::{self, Growth};
use crate::language::Language;
use crate::report::ContigReport;
use crate::section::Section;
use crate::{front_end, spots};

/// What is kept of a contig while the engine runs.
pub(super) struct Prepared {
    pub(super) sections: Attachments,
    /// The position on the reference of each class of the contig's own minimum DFA.
    pub(super) positions: Positions,
    pub(super) report: ContigReport,
}

/// Stores where each contig has extra states. A bin of classes counts for a contig that has its middle.
pub(super) fn add_growth(
    contigs: &[&Language],
    prepared: &mut [Prepared],
    union: &Union,
    built: &Built,
) {
    let mut bins: Vec<_> = growth::grown_bins(&union.dfa, built).collect();
    let mut growths = vec![Growth::default(); contigs.len()];
    for &StateRun { member, in_member, in_union, len, .. } in &union.runs {
        let bins_before = |class| bins.partition_point(|bin| bin.middle_class < class);
        let within = bins_before(in_union)..bins_before(in_union + len);
        let member = member as usize;
        for bin in bins.drain(within) {
            let position =
                prepared[member].positions.get(in_member + (bin.middle_class - in_union));
            growths[member].push(
                contigs[member],
                position,
                union.dfa.is_reversed(),
                bin.extra_states,
            );
        }
    }
    for (contig, growth) in prepared.iter_mut().zip(growths) {
        if growth != Growth::default() {
            growth.add_to(&mut contig.sections);
        }
    }
}

/// Gives each contig's report its `wanted` worst hot spots. `copies` has the states of each class of the union.
pub(super) fn add_hot_spots(
    contigs: &[&Language],
    prepared: &mut [Prepared],
    runs: &[StateRun],
    copies: &[u32],
    wanted: usize,
) -> Result<(), Error> {
    let is_shared = shared_classes(runs, copies.len());
    let mut runs_by_contig = vec![Vec::new(); contigs.len()];
    runs.iter().for_each(|run| runs_by_contig[run.member as usize].push(run));
    let by_contig = contigs.par_iter().zip(prepared).zip(runs_by_contig);
    by_contig.try_for_each(|((contig, prepared), runs)| {
        // The minimum DFA has fitted before. It is made again, since keeping them all would double their memory.
        let minimum = front_end::minimize(contig, &Limits::new(), &mut |_, _| {});
        let minimum = minimum.map_err(|halt| contig.error_from(halt))?;
        let mut own_copies = vec![1; minimum.dfa.state_count() as usize];
        for run in runs {
            // A class that contigs share has a state for each of them, which is no growth.
            for offset in (0..run.len).filter(|offset| !is_shared.contains(run.in_union + offset)) {
                own_copies[(run.in_member + offset) as usize] =
                    copies[(run.in_union + offset) as usize];
            }
        }
        let evidence = Evidence::Copies { minimum: &minimum, copies: &own_copies };
        prepared.report.hot_spots = spots::worst(contig, &evidence, wanted)?;
        Ok(())
    })
}

/// The classes of the union that are in several runs.
fn shared_classes(runs: &[StateRun], class_count: usize) -> ClassSet {
    let mut by_start: Vec<&StateRun> = runs.iter().collect();
    by_start.sort_unstable_by_key(|run| run.in_union);
    let mut shared = ClassSet::new(class_count as u64);
    let mut covered_to = 0;
    for run in by_start {
        let end = run.in_union + run.len;
        shared.insert_range(run.in_union..end.min(covered_to));
        covered_to = covered_to.max(end);
    }
    shared
}

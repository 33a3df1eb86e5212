//! From a located state to the contigs that it may be in.
//!
//! Joined contigs all end in one class, and a quarter of them share each class before that. A state of such a
//! *crowded* class is still of one contig as a rule, since the strings that lead there differ further back. So
//! the search goes back along its edges until the classes have few owners, and keeps only those contigs.
//!
//! That loses no place. Take the last letters of a word up to the place, at most as many as the depth. From
//! some state they lead along edges through the word's own classes, and they end among the pattern's states. If
//! the pattern is longer than that, its own search has passed through those classes, along edges and from
//! open states to their stand-ins. So going back stops at a stand-in.

use wdfa_automaton::Span;
use wdfa_graph::SampleValue;

use super::locate::{Probe, values_of};
use super::owners::{Owner, Owners};
use crate::error::Error;

/// With no more owners than this, trying each costs less than a step back.
const FEW_OWNERS: usize = 4;

/// A sample value of one contig.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ContigValue {
    /// The contig's number in the index.
    pub(crate) contig: usize,
    pub(crate) value: SampleValue,
}

impl Probe<'_> {
    /// Reports what the `value` of the probe's state is in each contig where the pattern may end there.
    #[inline]
    pub(crate) fn each_contig(
        &self,
        value: SampleValue,
        mut report: impl FnMut(ContigValue),
    ) -> Result<(), Error> {
        let first_contig = self.automaton.contigs().start;
        let Some(table) = self.automaton.owners() else {
            report(ContigValue { contig: first_contig, value });
            return Ok(());
        };
        let report_owner = |Owner { member, class }| {
            report(ContigValue { contig: first_contig + member as usize, value: class });
        };
        let owners = table.of(value);
        if owners.len() <= 2 * FEW_OWNERS {
            owners.iter().for_each(report_owner);
        } else {
            let members = self.members_behind(value, table)?;
            members.into_iter().flat_map(|member| owners.of_member(member)).for_each(report_owner);
        }
        Ok(())
    }

    /// The members whose words may come to the probe's state, which has a crowded class.
    #[cold]
    fn members_behind(&self, class: SampleValue, table: &Owners) -> Result<Vec<u32>, Error> {
        let automaton = self.automaton;
        let dfa = automaton.dfa();
        // Going back must not cost more than trying all the owners would.
        let mut spare_states = table.of(class).len() / FEW_OWNERS;
        let mut settled: Vec<SampleValue> = Vec::new();
        let mut crowded: Vec<(Span, SampleValue)> = vec![(self.state(), class)];
        for _ in 0..automaton.safe_bases() {
            let is_settled = |&mut (state, class): &mut (Span, SampleValue)| {
                let number = dfa.states(state).start;
                table.of(class).len() <= FEW_OWNERS || number == 0 || automaton.is_stand_in(number)
            };
            settled.extend(crowded.extract_if(.., is_settled).map(|(_, class)| class));
            let edges =
                crowded.iter().flat_map(|&(state, _)| dfa.incoming(dfa.states(state).start));
            let origins = edges.flat_map(|(_, origin)| Probe::each(automaton, dfa.span(origin)));
            let origins: Vec<Probe<'_>> = origins.take(spare_states + 1).collect();
            if origins.is_empty() || origins.len() > spare_states {
                break;
            }
            spare_states -= origins.len();
            crowded = origins.iter().map(Probe::state).zip(values_of(&origins)?).collect();
        }
        settled.extend(crowded.into_iter().map(|(_, class)| class));
        settled.sort_unstable();
        settled.dedup();
        let owners = settled.into_iter().flat_map(|class| table.of(class).iter());
        let mut members: Vec<u32> = owners.map(|owner| owner.member).collect();
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }
}

/// The distinct values of the probes' states in each of their contigs, sorted. `values` are those of their samples.
pub(crate) fn values_by_contig(
    probes: &[Probe<'_>],
    values: &[SampleValue],
) -> Result<Vec<ContigValue>, Error> {
    let mut all = Vec::with_capacity(values.len());
    for (probe, &value) in probes.iter().zip(values) {
        probe.each_contig(value, |in_contig| all.push(in_contig))?;
    }
    // The copies of one class have the same value.
    all.sort_unstable();
    all.dedup();
    Ok(all)
}

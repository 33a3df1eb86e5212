//! From the evidence of a run to the hot spots of a report, for any kind of language.

use std::cmp::Reverse;

use wdfa_automaton::{Crowd, MinDfa, State};
use wdfa_pangenome::{Allele, HotSpot, Pangenome};

use crate::error::Error;
use crate::evidence::{Evidence, Subsets};
use crate::graph::growth::growth_by_segment;
use crate::language::Language;
use crate::numbering::Numbering;
use crate::report::{Spot, SpotPlace, list};

/// The most spots that are listed for an automaton with no coordinates.
const MAX_STATE_SPOTS: usize = 10_000;
/// An allele with more bases than this is shown by its length.
const MAX_SHOWN_BASES: usize = 20;

/// Finds the `wanted` worst hot spots: bases of a contig, segments of a graph, or else states.
pub(crate) fn worst(
    language: &Language,
    evidence: &Evidence<'_>,
    wanted: usize,
) -> Result<Vec<Spot>, Error> {
    if let Some(pangenome) = language.pangenome() {
        let all = evidence.hot_spots(pangenome);
        return Ok(all.iter().take(wanted).map(|spot| on_contig(pangenome, spot)).collect());
    }
    if let Some(graph) = language.graph()
        && let Some(growths) = growth_by_segment(graph, evidence)
    {
        let spots = growths.into_iter().take(wanted).map(|growth| {
            let name = graph.segment(growth.segment).name.to_owned();
            let place = SpotPlace::Segment { name, min_dfa_state: growth.worst_class };
            Spot { extra_states: growth.extra_states, place }
        });
        return Ok(spots.collect());
    }
    let wanted = wanted.min(MAX_STATE_SPOTS);
    match evidence {
        Evidence::None | Evidence::Classes(_) => Ok(Vec::new()),
        Evidence::Subsets(all) => {
            let Subsets { overgrowth, is_mirrored, .. } = &all[0];
            let numbering = Numbering::new(language.to_nfa()?.state_count(), *is_mirrored);
            Ok(crowded_states(overgrowth.crowds.clone(), numbering, wanted))
        }
        Evidence::Copies { minimum, copies } => {
            copied_classes(language, &minimum.dfa, copies, wanted)
        }
    }
}

/// Describes a contig's hot spot by its bases and its variants.
fn on_contig(pangenome: &Pangenome, spot: &HotSpot) -> Spot {
    let short = |bases: &str| match bases.len() {
        ..=MAX_SHOWN_BASES => bases.to_owned(),
        len => format!("({len}bp)"),
    };
    let describe = |allele: Allele| {
        format!("{}:{}>{}", allele.position, short(&allele.reference), short(&allele.alternative))
    };
    let alleles = pangenome.alleles_in(spot);
    let place = SpotPlace::Bases {
        bases: spot.bases(),
        variant_count: alleles.len() as u64,
        variants: list(alleles.map(describe)),
    };
    Spot { extra_states: spot.extra_states(), place }
}

/// The input states that are in the most sets of a subset construction.
fn crowded_states(mut crowds: Vec<Crowd>, numbering: Numbering, wanted: usize) -> Vec<Spot> {
    crowds.sort_by_key(|crowd| Reverse(crowd.sets));
    let to_spot = |crowd: &Crowd| {
        let input_states = vec![numbering.as_read(crowd.state)];
        let place = SpotPlace::States { input_states, min_dfa_state: None };
        Spot { extra_states: crowd.sets, place }
    };
    crowds.iter().take(wanted).map(to_spot).collect()
}

/// The classes of which the engine made the most copies, each with the input states that it stands
/// for.
fn copied_classes(
    language: &Language,
    dfa: &MinDfa,
    copies: &[u32],
    wanted: usize,
) -> Result<Vec<Spot>, Error> {
    let copies_of = |class: State| copies[class as usize];
    let mut classes: Vec<State> =
        (0..copies.len() as State).filter(|&class| copies_of(class) > 1).collect();
    if classes.is_empty() {
        return Ok(Vec::new());
    }
    classes.sort_by_key(|&class| Reverse(copies_of(class)));
    classes.truncate(wanted);
    let input = language.to_nfa()?;
    let numbering = Numbering::new(input.state_count(), language.is_mirrored(&input));
    let mut spots = Vec::new();
    for (&class, states) in classes.iter().zip(input.states_behind(dfa, &classes)) {
        let input_states = states.into_iter().map(|state| numbering.as_read(state)).collect();
        let place = SpotPlace::States { input_states, min_dfa_state: Some(class) };
        spots.push(Spot { extra_states: u64::from(copies_of(class)) - 1, place });
    }
    Ok(spots)
}

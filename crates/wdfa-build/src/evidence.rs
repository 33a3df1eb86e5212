//! From what a step has counted to hot spots.

use std::cmp::Reverse;
use std::ops::Range;

use wdfa_automaton::{Crowd, MinDfa, Overgrowth, State};
use wdfa_pangenome::{Allele, HotSpot, Pangenome};

use crate::front_end::Minimum;
use crate::report::list;
use crate::{Error, Language, Spot, SpotPlace, graph};

/// An automaton with no coordinates lists at most this many spots.
const MAX_STATE_SPOTS: usize = 10_000;
/// A longer allele is shown by its length.
const BASES_IN_ALLELE: usize = 20;

/// A subset construction that stopped.
pub(crate) struct Subsets {
    pub(crate) overgrowth: Overgrowth,
    /// Whether it ran on the mirror image of the input's automaton.
    pub(crate) is_mirrored: bool,
    /// For a contig, those of the portion.
    pub(crate) bases: Range<u32>,
}

/// Where the states of a run had gone when it ended.
pub(crate) enum Evidence<'a> {
    /// Nothing had grown.
    None,
    /// The sets of subset constructions: one for an automaton, or one for each portion of a contig
    /// that outgrew its limit. The first is the one that stopped the run, so there is always one.
    Subsets(Vec<Subsets>),
    /// A minimum DFA that is much larger than its input.
    Classes(&'a MinDfa),
    /// The states that the engine made of each class.
    Copies { minimum: &'a Minimum, copies: &'a [u32] },
}

impl Evidence<'_> {
    /// All the hot spots of a contig, worst first.
    pub(crate) fn hot_spots(&self, pangenome: &Pangenome) -> Vec<HotSpot> {
        match self {
            Self::None => Vec::new(),
            Self::Subsets(all) => {
                let mut spots = Vec::new();
                for Subsets { overgrowth, is_mirrored, bases } in all {
                    spots.extend(pangenome.hot_spots_of_subsets(
                        bases.clone(),
                        overgrowth,
                        *is_mirrored,
                    ));
                }
                spots.sort_by_key(|spot| Reverse(spot.extra_states()));
                spots
            }
            Self::Classes(dfa) => pangenome.hot_spots_of_classes(dfa),
            Self::Copies { minimum, copies } => {
                pangenome.hot_spots_of_copies(&minimum.dfa, &minimum.positions, copies)
            }
        }
    }

    /// The `wanted` worst hot spots of any language, as a report has them.
    pub(crate) fn spots(&self, language: &Language, wanted: usize) -> Result<Vec<Spot>, Error> {
        if let Some(pangenome) = language.pangenome() {
            let all = self.hot_spots(pangenome);
            return Ok(all.iter().take(wanted).map(|spot| on_contig(pangenome, spot)).collect());
        }
        if let Some(own) = language.graph()
            && let Some(loads) = graph::loads(own, self)
        {
            let spots = loads.into_iter().take(wanted).map(|load| {
                let name = own.segments()[load.segment].name.clone();
                let place = SpotPlace::Segment { name, min_dfa_state: load.worst_class };
                Spot { extra_states: load.extra_states, place }
            });
            return Ok(spots.collect());
        }
        let wanted = wanted.min(MAX_STATE_SPOTS);
        match self {
            Self::None | Self::Classes(_) => Ok(Vec::new()),
            Self::Subsets(all) => {
                let Subsets { overgrowth, is_mirrored, .. } = &all[0];
                let numbering = Numbering::new(language.to_nfa()?.state_count(), *is_mirrored);
                Ok(crowded_states(overgrowth.crowds.clone(), numbering, wanted))
            }
            Self::Copies { minimum, copies } => {
                copied_classes(language, &minimum.dfa, copies, wanted)
            }
        }
    }
}

fn on_contig(pangenome: &Pangenome, spot: &HotSpot) -> Spot {
    let short = |bases: &str| match bases.len() {
        ..=BASES_IN_ALLELE => bases.to_owned(),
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

/// Gives states the numbers that they had in the input, which reversing mirrors.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    last_state: State,
    is_mirrored: bool,
}

impl Numbering {
    pub(crate) fn new(state_count: u64, is_mirrored: bool) -> Self {
        Self { last_state: (state_count - 1) as State, is_mirrored }
    }

    pub(crate) fn as_read(self, state: State) -> State {
        if self.is_mirrored { self.last_state - state } else { state }
    }
}

fn crowded_states(mut crowds: Vec<Crowd>, numbering: Numbering, wanted: usize) -> Vec<Spot> {
    crowds.sort_by_key(|crowd| Reverse(crowd.sets));
    let to_spot = |crowd: &Crowd| {
        let input_states = vec![numbering.as_read(crowd.state)];
        let place = SpotPlace::States { input_states, min_dfa_state: None };
        Spot { extra_states: crowd.sets, place }
    };
    crowds.iter().take(wanted).map(to_spot).collect()
}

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
    for (&class, behind) in classes.iter().zip(input.states_behind(dfa, &classes)) {
        let input_states = behind.into_iter().map(|state| numbering.as_read(state)).collect();
        let place = SpotPlace::States { input_states, min_dfa_state: Some(class) };
        spots.push(Spot { extra_states: u64::from(copies_of(class)) - 1, place });
    }
    Ok(spots)
}

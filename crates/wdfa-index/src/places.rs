//! From the states that patterns reach to the places where they start.

use std::collections::BTreeSet;

use crate::bases::{Base, N, base_or};
use crate::graph::{Direction, Query, Walker};
use crate::locate::{STATES_PER_TURN, values_of};
use crate::{Contig, Error, Matches};

/// This many occurrences take their turns together.
const GROUP: usize = 256;

/// One strand of a pattern, in a contig that has it.
pub(crate) struct Occurrence<'a> {
    pub(crate) contig: &'a Contig,
    pub(crate) letters: &'a [u8],
    pub(crate) matches: Matches,
    /// Occurrences with the same owner share one limit.
    pub(crate) owner: usize,
    pub(crate) places: BTreeSet<u64>,
}

/// Fills in the places of each occurrence, up to `max_hits` for each of the `owners`.
pub(crate) fn find(
    occurrences: &mut [Occurrence<'_>],
    owners: usize,
    max_hits: usize,
) -> Result<(), Error> {
    let mut rooms = vec![max_hits; owners];
    let mut checker = Checker::default();
    for group in occurrences.chunks_mut(GROUP) {
        let mut unlocated: Vec<_> =
            group.iter().map(|own| own.contig.probes(own.matches.span)).collect();
        let mut unfinished: Vec<usize> = (0..group.len()).collect();
        while !unfinished.is_empty() {
            let mut probes = Vec::new();
            let mut counts = Vec::new();
            unfinished.retain(|&number| {
                let has_room = rooms[group[number].owner] > 0;
                let before = probes.len();
                probes.extend(unlocated[number].by_ref().take(if has_room {
                    STATES_PER_TURN
                } else {
                    0
                }));
                counts.extend(Some(probes.len() - before).filter(|&count| count > 0));
                probes.len() > before
            });
            let mut values = values_of(&probes)?;
            let mut unchecked = &mut values[..];
            for (&number, count) in unfinished.iter().zip(counts) {
                let (own_values, rest) = unchecked.split_at_mut(count);
                let occurrence = &mut group[number];
                checker.add_places(occurrence, own_values, &mut rooms[occurrence.owner])?;
                unchecked = rest;
            }
        }
    }
    Ok(())
}

#[derive(Default)]
struct Checker {
    bases: Vec<Base>,
    query: Query,
    walker: Walker,
}

impl Checker {
    /// Adds the places that the states with these sample values stand for, while there is `room`.
    fn add_places(
        &mut self,
        occurrence: &mut Occurrence<'_>,
        values: &mut [u32],
        room: &mut usize,
    ) -> Result<(), Error> {
        let Occurrence { contig, letters, places, .. } = occurrence;
        let mut add = |place: u64| {
            if *room > 0 && places.insert(place) {
                *room -= 1;
            }
        };
        if !contig.has_reference() {
            values
                .iter()
                .for_each(|&value| add(contig.estimate_place(value, letters.len() as u64)));
            return Ok(());
        }
        // The automaton tells where it stopped reading, so the walk goes back from there.
        let graph = contig.open_graph()?;
        let direction = graph.direction.opposite();
        let view = graph.view(direction);
        self.bases.clear();
        self.bases.extend(letters.iter().map(|&letter| base_or(letter, N)));
        self.query.fill(&self.bases, direction);
        // Copies of one class have the same value.
        values.sort_unstable();
        let distinct = values.chunk_by(|a, b| a == b).map(|same| same[0]);
        for first in
            distinct.flat_map(|value| graph.letters_of(value)).map(|read| view.mirror(read))
        {
            self.walker.each_exact_end(&view, &self.query, first, |last| {
                let start = if direction == Direction::Forward { first } else { last };
                let coordinate = graph.edits.coordinate(view.in_text(start));
                add(graph.first_base + u64::from(coordinate) + 1);
            });
        }
        Ok(())
    }
}

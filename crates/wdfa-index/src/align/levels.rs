//! A group of reads, level by level, until each has its hits.
//!
//! The screens come into use at a time that depends on the threads, and they change which tracks
//! exist at the earlier levels. So a read's hits are taken only from what a track yields at the last
//! level, which depends on nothing but its read and its automaton.

use wdfa_graph::{Extender, Strand};

use super::candidates::Hit;
use super::hits::{HitSearch, Track, extend};
use super::read::Read;
use super::settings::Settings;
use crate::automaton::Probe;
use crate::error::Error;
use crate::screen::{ReadScreening, Screening};
use crate::seeds::pieces::{self, Cutter, Rarity};
use crate::seeds::{DirectedRead, Proposal, Seed, Unlocated};

/// A group takes on no further read's tracks once it has this many. A read that the screens say nothing of has two for
/// each automaton, and an index can have 100,000 of those.
const MAX_TRACKS: usize = 1 << 14;

/// What is known of one read.
struct ReadState<'a> {
    /// The read has no alignment at a smaller distance than this.
    lowest_possible: u32,
    /// Hits beyond this distance are of no interest.
    highest_wanted: u32,
    screening: ReadScreening<'a>,
    /// The read's hits, once it is done.
    hits: Option<Vec<Hit>>,
    /// Whether the read has left this pass for lack of room, to start again in the next.
    is_put_off: bool,
}

struct Group<'a> {
    settings: &'a Settings<'a>,
    reads: &'a [Read],
    /// By read.
    states: Vec<ReadState<'a>>,
    /// The tracks of the reads that are not done, by read.
    tracks: Vec<Track<'a>>,
    extender: &'a mut Extender,
}

/// The hits of each read at its least distance, or all within its limit if all loci are wanted.
pub(super) fn find_hits(
    settings: &Settings<'_>,
    screening: &Screening<'_>,
    reads: &[Read],
    extender: &mut Extender,
) -> Result<Vec<Vec<Hit>>, Error> {
    let states = reads.iter().map(|read| ReadState::new(read, screening)).collect();
    let mut group = Group { settings, reads, states, tracks: Vec::new(), extender };
    while group.states.iter().any(|state| state.hits.is_none()) {
        group.run_levels(&screening.others)?;
        for (state, read) in
            group.states.iter_mut().zip(reads).filter(|(state, _)| state.is_put_off)
        {
            *state = ReadState::new(read, screening);
        }
    }
    Ok(group.states.into_iter().map(|state| state.hits.unwrap_or_default()).collect())
}

impl<'a> ReadState<'a> {
    fn new(read: &Read, screening: &Screening<'a>) -> Self {
        let screening = screening.of_read(Strand::BOTH.map(|strand| read.on(strand)));
        let hits = (read.len() == 0).then(Vec::new);
        Self {
            lowest_possible: 0,
            highest_wanted: read.last_level(),
            screening,
            hits,
            is_put_off: false,
        }
    }

    fn is_active(&self) -> bool {
        self.hits.is_none() && !self.is_put_off
    }
}

/// Whether every read is searched in full at this level: 0 to 4, 6, 9, 13, 19 and so on.
///
/// In a repeat a search costs about as much at one level as at the next, so a long read that does not
/// align would pay for hundreds of them.
fn is_full_level(level: u32) -> bool {
    let next = |&full_level: &u32| full_level.checked_add((full_level / 2).max(1));
    std::iter::successors(Some(0), next).find(|&full_level| full_level >= level) == Some(level)
}

impl Group<'_> {
    /// Takes the reads through the levels, until each is done or put off. At least one gets done.
    fn run_levels(&mut self, unscreened: &[usize]) -> Result<(), Error> {
        let mut level = 0;
        while self.states.iter().any(ReadState::is_active) {
            self.add_tracks(level, unscreened);
            let seeds = self.seeds_of_new_pieces(level)?;
            self.extend_seeds(&seeds)?;
            self.finish_level(level)?;
            level += 1;
        }
        Ok(())
    }

    /// Starts the tracks that could first have an alignment at this level.
    fn add_tracks(&mut self, level: u32, unscreened: &[usize]) {
        let automata = self.settings.index.automata();
        let all = self.states.iter_mut().zip(self.reads).enumerate();
        let mut has_earlier_read = false;
        for (number, (state, read)) in all.filter(|(_, (state, _))| state.is_active()) {
            if std::mem::replace(&mut has_earlier_read, true) && self.tracks.len() >= MAX_TRACKS {
                state.is_put_off = true;
                continue;
            }
            let mut add = |automaton: usize, strand: Strand| {
                let directed_read = DirectedRead::new(&automata[automaton], read.on(strand));
                let cutter = Cutter::new(directed_read, Rarity::USUAL)
                    .listing_piece_ends(read.is_extended_jointly());
                self.tracks.push(Track {
                    read: number,
                    strand,
                    automaton,
                    cutter,
                    hits: Vec::new(),
                    seeds: Vec::new(),
                });
            };
            if level == 0 {
                for &automaton in unscreened {
                    Strand::BOTH.into_iter().for_each(|strand| add(automaton, strand));
                }
            }
            state.screening.each_track(level..level + 1, add);
        }
        self.tracks.retain(|track| !self.states[track.read].is_put_off);
        self.tracks.sort_by_key(|track| (track.read, track.strand, track.automaton));
    }

    /// Gives each track the pieces that this level takes, if it has room for them. Each seed comes
    /// after the index of its track, and they are sorted by that.
    fn seeds_of_new_pieces(&mut self, level: u32) -> Result<Vec<(usize, Seed)>, Error> {
        let cutters = self.tracks.iter_mut().map(|track| (&mut track.cutter, level + 1)).collect();
        let mut unlocated = Unlocated::new();
        for (track, piece) in pieces::cut(cutters) {
            let Proposal { span, end } = piece.proposal;
            for probe in Probe::each(self.tracks[track].cutter.read().automaton, span) {
                unlocated.add(track, probe, end);
            }
        }
        unlocated.into_seeds(self.settings.index.contigs())
    }

    fn extend_seeds(&mut self, seeds: &[(usize, Seed)]) -> Result<(), Error> {
        let contigs = self.settings.index.contigs();
        for track_seeds in seeds.chunk_by(|(track, _), (next_track, _)| track == next_track) {
            let track = &mut self.tracks[track_seeds[0].0];
            if self.reads[track.read].is_extended_jointly() {
                track.seeds.extend(track_seeds.iter().map(|&(_, seed)| seed));
                continue;
            }
            self.extender.load(self.reads[track.read].on(track.strand));
            let highest_wanted = &mut self.states[track.read].highest_wanted;
            for &(_, seed) in track_seeds {
                let allowance = self.settings.allowance(*highest_wanted);
                let Some(hit) = extend(self.extender, contigs, seed, track.strand, allowance)?
                else {
                    continue;
                };
                track.hits.push(hit);
                if !self.settings.wants_all_loci {
                    *highest_wanted = hit.distance();
                }
            }
        }
        Ok(())
    }

    /// Finishes this level, and with it each read that has hits or no further level.
    fn finish_level(&mut self, level: u32) -> Result<(), Error> {
        let searches_in_full = is_full_level(level) && !self.settings.wants_all_loci;
        for read_tracks in self.tracks.chunk_by(|a, b| a.read == b.read) {
            let read = &self.reads[read_tracks[0].read];
            let state = &mut self.states[read_tracks[0].read];
            if searches_in_full || level >= state.highest_wanted {
                let mut search =
                    HitSearch { settings: self.settings, read, extender: self.extender };
                let hits = search.best_hits(state.lowest_possible..=level, read_tracks)?;
                state.hits = Some(hits).filter(|hits| !hits.is_empty());
                state.lowest_possible = level + 1;
            }
        }
        for (state, read) in self.states.iter_mut().zip(self.reads) {
            if level == read.last_level() && !state.is_put_off {
                state.hits.get_or_insert_default();
            }
        }
        self.tracks.retain(|track| self.states[track.read].hits.is_none());
        Ok(())
    }
}

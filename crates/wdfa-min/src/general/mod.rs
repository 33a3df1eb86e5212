//! The general engine: Algorithm 1 of the paper, one edge at a time, for any alphabet.

mod representation;
mod spanning_tree;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use representation::Representation;
use wdfa_automaton::{Letter, LimitError, MAX_STATES, MinDfa, State};

use crate::copies::Copies;
use crate::{Built, Error, MinWheeler, Phase, Progress, Stopped};

/// Steps between two looks at the limits.
const STEPS_PER_REPORT: usize = 256;
/// How many states' cache misses overlap.
const GROUP: usize = 32;
/// The classes are surveyed this many at a time, which stay in the cache.
const SURVEYED_STATES: usize = 1024;

/// Sorting the tree holds each state's parent twice (12 bytes each), its ancestor, rank and class
/// (4 each), its key and jump (8 each), and its share of the ties.
const SEED_BYTES_PER_STATE: u64 = 64;
/// An edge outside the tree is a queued transition (12 bytes), and half of one to sort the queue.
const SEED_BYTES_PER_EDGE: u64 = 18;

/// A state's name, which stays the same while its position in the order changes.
type Name = u32;

/// A transition (u, a, v) of the queue. Of v only the class matters.
#[derive(Clone, Copy, Debug)]
struct Transition {
    origin: Name,
    letter: Letter,
    target_class: State,
}

struct Algorithm<'a> {
    /// The input, D.
    dfa: &'a MinDfa,
    /// The Wheeler DFA so far, D_w.
    built: Representation,
    /// Δ.
    queue: VecDeque<Transition>,
    /// The class of each name, [·]≅. It also tells which states are final.
    classes: Vec<State>,
}

impl<'a> Algorithm<'a> {
    /// The lines before the loop.
    fn new(dfa: &'a MinDfa) -> Self {
        let tree = spanning_tree::sorted(dfa);
        let (mut queue, mut out_degrees, mut out_letters) = (Vec::new(), Vec::new(), Vec::new());
        // For each letter, the position of the next state that a tree edge with it leads to.
        let mut next_child = vec![0; dfa.alphabet().len()];
        for (position, parent) in tree.parents.iter().enumerate().rev() {
            parent.inspect(|&(_, letter)| next_child[letter as usize] = position);
        }
        for class in prefetched(dfa, &tree.order) {
            let before = out_letters.len();
            for edge in dfa.edges(class) {
                let child = &mut next_child[edge.letter as usize];
                if tree.parents.get(*child) == Some(&Some((class, edge.letter))) {
                    *child += 1;
                    out_letters.push(edge.letter);
                } else {
                    let origin = out_degrees.len() as Name;
                    queue.push(Transition {
                        origin,
                        letter: edge.letter,
                        target_class: edge.target,
                    });
                }
            }
            out_degrees.push((out_letters.len() - before) as u32);
        }
        // Any order is right. This one sweeps the origins once for each low byte of the letter, which
        // keeps both ends, and each level of `OUT'`, in the cache.
        queue.sort_by_key(|transition| (transition.letter as u8).reverse_bits());
        let built = Representation::of_tree(dfa.alphabet().len(), &out_degrees, out_letters);
        Self { dfa, built, queue: queue.into(), classes: tree.order }
    }

    fn class_at(&self, position: u64) -> State {
        self.classes[self.built.name_at(position) as usize]
    }

    /// The body of the loop.
    fn step(&mut self, Transition { origin, letter, target_class }: Transition) {
        let mut place = self.built.place_of(origin, letter);
        // The paper's p and s.
        let neighbours = self.built.neighbours(&place);
        let is_equivalent = |&(_, name): &(u64, Name)| self.classes[name as usize] == target_class;
        if let Some((target, _)) = neighbours.into_iter().flatten().find(is_equivalent) {
            // Case 1.
            return self.built.add_edge(&place, target);
        }
        let [predecessor, successor] = neighbours.map(|state| Some(state?.0));
        if let Some(both) = predecessor.filter(|_| predecessor == successor) {
            // Case 2: split p, and then go on as in case 3.
            self.copy_with_edges(both);
            place = self.built.place_of(origin, letter);
            self.built.move_later_edges(&place, both);
        }
        let position = predecessor.map_or_else(|| self.built.first_state_of(letter), |p| p + 1);
        let copy = self.insert_state(target_class, letter, position);
        self.queue_edges(copy, &[]);
        self.built.add_edge(&self.built.place_of(origin, letter), position);
    }

    /// `copy(p, δ_w, LEX⁻¹[p] + 1)`.
    fn copy_with_edges(&mut self, position: u64) {
        let letters = self.built.out_letters(position);
        let incoming = self.built.incoming_letter(position);
        let original = self.built.name_at(position);
        let copy = self.insert_state(self.class_at(position), incoming, position + 1);
        for &letter in &letters {
            let target = self.built.target(original, letter);
            self.built.add_edge(&self.built.place_of(copy, letter), target);
        }
        self.queue_edges(copy, &letters);
    }

    fn insert_state(&mut self, class: State, incoming: Letter, position: u64) -> Name {
        self.classes.push(class);
        self.built.insert_state(position, incoming)
    }

    /// Queues the edges of a new state's class, but for the sorted letters in `present`.
    ///
    /// The paper copies them from the original's edges in Δ and δ_w. That misses the edge just
    /// popped when the original is its origin, so they are taken from the input here.
    fn queue_edges(&mut self, origin: Name, present: &[Letter]) {
        let edges = self.dfa.edges(self.classes[origin as usize]);
        let missing = edges.filter(|edge| present.binary_search(&edge.letter).is_err());
        self.queue.extend(missing.map(|edge| Transition {
            origin,
            letter: edge.letter,
            target_class: edge.target,
        }));
    }

    fn progress(&self, phase: Phase) -> Progress {
        let (states, edges) = (self.classes.len() as u64, self.built.edge_count());
        Progress { phase, states, edges, pending: self.queue.len() as u64 }
    }

    fn working_bytes(&self) -> u64 {
        let queue = self.queue.capacity() * size_of::<Transition>();
        (self.built.heap_bytes() + queue + size_of_val(&self.classes[..])) as u64
    }
}

pub(crate) fn run(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    let seed_bytes =
        job.dfa.state_count() * SEED_BYTES_PER_STATE + job.dfa.edge_count() * SEED_BYTES_PER_EDGE;
    job.monitor.prepare(Phase::Seed, seed_bytes)?;
    let mut algorithm = Algorithm::new(job.dfa);
    loop {
        let phase = if algorithm.queue.is_empty() { Phase::Encode } else { Phase::Grow };
        let progress = algorithm.progress(phase);
        let names_left = progress.states + 2 * STEPS_PER_REPORT as u64 <= MAX_STATES;
        let room = if names_left { Ok(()) } else { Err(LimitError::States(MAX_STATES)) };
        if let Err(reason) =
            room.and_then(|()| job.monitor.step(progress, algorithm.working_bytes()))
        {
            let copies = Copies::new(job.dfa);
            copies.add(&algorithm.classes);
            return Err(Stopped { reason, copies: copies.into_counts() }.into());
        }
        if phase == Phase::Encode {
            return Ok(encode(job, &algorithm));
        }
        for _ in 0..STEPS_PER_REPORT {
            let Some(transition) = algorithm.queue.pop_front() else { break };
            algorithm.step(transition);
        }
    }
}

fn encode(job: &MinWheeler<'_>, algorithm: &Algorithm<'_>) -> Built {
    let Algorithm { dfa, built, classes, .. } = algorithm;
    let mut collector = job.collector(algorithm.progress(Phase::Encode));
    let mut survey = collector.surveyor.start();
    let (names, in_degrees): (Vec<Name>, Vec<u64>) = built.states().unzip();
    let in_order: Vec<State> = names.into_iter().map(|name| classes[name as usize]).collect();
    for (class, in_degree) in prefetched(dfa, &in_order).zip(in_degrees) {
        collector.assembly.builder.push_state(in_degree, dfa.edges(class).map(|edge| edge.letter));
    }
    in_order.chunks(SURVEYED_STATES).for_each(|part| collector.surveyor.survey(part, &mut survey));
    collector.assembly.absorb(&survey);
    collector.finish()
}

/// The classes, with their edges loaded ahead.
fn prefetched(dfa: &MinDfa, classes: &[State]) -> impl Iterator<Item = State> {
    classes.chunks(GROUP).inspect(|group| dfa.prefetch_edges(group)).flatten().copied()
}

//! The general engine: Algorithm 1 of the paper, one edge at a time, for any alphabet.
//!
//! The queue is taken by *generations*, which are the tuned engine's rounds: first the edges of the
//! spanning tree's states, then those of the states that they made, and so on. A run to a depth ends
//! after that many.

mod representation;
mod spanning_tree;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use representation::Representation;
use wdfa_automaton::{Letter, LimitError, MAX_STATES, MinDfa, State};

use crate::copies::Copies;
use crate::{Built, Error, MinWheeler, Phase, Progress};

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
    /// For each name, whether its generation is odd. Only two generations have queued edges at once.
    is_of_odd_generation: Vec<bool>,
    /// Whether the generation at the front of the queue is odd.
    is_in_odd_generation: bool,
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
        let is_of_odd_generation = vec![false; tree.order.len()];
        Self {
            dfa,
            built,
            queue: queue.into(),
            classes: tree.order,
            is_of_odd_generation,
            is_in_odd_generation: false,
        }
    }

    fn class_at(&self, position: u64) -> State {
        self.classes[self.built.name_at(position) as usize]
    }

    /// The position of the first of `neighbours` that has `class`.
    #[inline]
    fn one_of_class(&self, neighbours: [Option<(u64, Name)>; 2], class: State) -> Option<u64> {
        let is_equivalent = |&(_, name): &(u64, Name)| self.classes[name as usize] == class;
        neighbours.into_iter().flatten().find(is_equivalent).map(|(position, _)| position)
    }

    /// Takes the next transition off the queue, unless the present generation has none left.
    fn pop_in_generation(&mut self) -> Option<Transition> {
        let origin = self.queue.front()?.origin;
        let is_present = self.is_of_odd_generation[origin as usize] == self.is_in_odd_generation;
        if is_present { self.queue.pop_front() } else { None }
    }

    /// The body of the loop.
    fn step(&mut self, Transition { origin, letter, target_class }: Transition) {
        let mut place = self.built.place_of(origin, letter);
        // The paper's p and s.
        let neighbours = self.built.neighbours(&place);
        if let Some(target) = self.one_of_class(neighbours, target_class) {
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
        let copy = self.insert_state(target_class, letter, position, !self.is_in_odd_generation);
        self.queue_edges(copy, &[]);
        self.built.add_edge(&self.built.place_of(origin, letter), position);
    }

    /// `copy(p, δ_w, LEX⁻¹[p] + 1)`.
    fn copy_with_edges(&mut self, position: u64) {
        let letters = self.built.out_letters(position);
        let incoming = self.built.incoming_letter(position);
        let original = self.built.name_at(position);
        let is_odd = self.is_of_odd_generation[original as usize];
        let copy = self.insert_state(self.class_at(position), incoming, position + 1, is_odd);
        for &letter in &letters {
            let target = self.built.target(original, letter);
            self.built.add_edge(&self.built.place_of(copy, letter), target);
        }
        self.queue_edges(copy, &letters);
    }

    fn insert_state(
        &mut self,
        class: State,
        incoming: Letter,
        position: u64,
        is_of_odd_generation: bool,
    ) -> Name {
        self.classes.push(class);
        self.is_of_odd_generation.push(is_of_odd_generation);
        self.built.insert_state(position, incoming)
    }

    /// Queues the edges of a new state's class, but for the sorted letters in `present`.
    ///
    /// The paper copies them from the original's edges in Δ and δ_w. That misses the edge just
    /// popped when the original is its origin, so they are taken from the input here.
    fn queue_edges(&mut self, origin: Name, present: &[Letter]) {
        let edges = self.dfa.edges(self.classes[origin as usize]);
        let missing = edges.filter(|edge| present.binary_search(&edge.letter).is_err());
        let is_present = self.is_of_odd_generation[origin as usize] == self.is_in_odd_generation;
        for edge in missing {
            let transition = Transition { origin, letter: edge.letter, target_class: edge.target };
            if is_present {
                self.queue.push_front(transition)
            } else {
                self.queue.push_back(transition)
            }
        }
    }

    /// Ends a run at its depth, between two generations. A state gets its queued edges if each is in
    /// case 1, and is otherwise left open. Returns the names of the open states.
    fn close(&mut self) -> Vec<Name> {
        let queue = Vec::from(std::mem::take(&mut self.queue));
        let mut open_states = Vec::new();
        // These states have no edge yet, and the edges of each were queued together.
        for edges in queue.chunk_by(|a, b| a.origin == b.origin) {
            let is_in_case_1 = |edge: &Transition| {
                let neighbours =
                    self.built.neighbours(&self.built.place_of(edge.origin, edge.letter));
                self.one_of_class(neighbours, edge.target_class).is_some()
            };
            if edges.iter().all(is_in_case_1) {
                edges.iter().for_each(|&edge| self.step(edge));
            } else {
                open_states.push(edges[0].origin);
            }
        }
        open_states
    }

    fn progress(&self, phase: Phase) -> Progress {
        let (states, edges) = (self.classes.len() as u64, self.built.edge_count());
        Progress::new(phase, states, edges, self.queue.len() as u64)
    }

    fn working_bytes(&self) -> u64 {
        let queue = self.queue.capacity() * size_of::<Transition>();
        let by_name = size_of_val(&self.classes[..]) + self.is_of_odd_generation.len();
        (self.built.heap_bytes() + queue + by_name) as u64
    }
}

pub(crate) fn run(job: &mut MinWheeler<'_>) -> Result<Built, Error> {
    let seed_bytes =
        job.dfa.state_count() * SEED_BYTES_PER_STATE + job.dfa.edge_count() * SEED_BYTES_PER_EDGE;
    job.monitor.prepare(Phase::Seed, seed_bytes)?;
    let mut algorithm = Algorithm::new(job.dfa);
    match grow(job, &mut algorithm) {
        Ok(open_states) => Ok(encode(job, &algorithm, &open_states)),
        Err(reason) => {
            let copies = Copies::new(job.dfa);
            copies.add(&algorithm.classes);
            Err(job.stopped(reason, copies.into_counts()))
        }
    }
}

/// Takes steps until the queue is empty, or up to the depth. Returns the names of the open states.
fn grow(job: &mut MinWheeler<'_>, algorithm: &mut Algorithm<'_>) -> Result<Vec<Name>, LimitError> {
    let mut open_states = Vec::new();
    while !algorithm.queue.is_empty() {
        if algorithm.classes.len() as u64 + 2 * STEPS_PER_REPORT as u64 > MAX_STATES {
            return Err(LimitError::States(MAX_STATES));
        }
        job.monitor.step(algorithm.progress(Phase::Grow), algorithm.working_bytes())?;
        if job.monitor.is_at_depth() {
            open_states = algorithm.close();
            break;
        }
        for _ in 0..STEPS_PER_REPORT {
            if let Some(transition) = algorithm.pop_in_generation() {
                algorithm.step(transition);
                continue;
            }
            algorithm.is_in_odd_generation = !algorithm.is_in_odd_generation;
            job.monitor.go_deeper();
            // Each depth is checked against the limits, so that a stop can name the last that fits.
            if job.monitor.depth.is_some() || algorithm.queue.is_empty() {
                break;
            }
        }
    }
    job.monitor.step(algorithm.progress(Phase::Encode), algorithm.working_bytes())?;
    Ok(open_states)
}

fn encode(job: &MinWheeler<'_>, algorithm: &Algorithm<'_>, open_states: &[Name]) -> Built {
    let Algorithm { dfa, built, classes, .. } = algorithm;
    let class_of = |&name: &Name| classes[name as usize];
    let open_classes: Vec<State> = open_states.iter().map(class_of).collect();
    let mut is_open = vec![false; classes.len()];
    open_states.iter().for_each(|&name| is_open[name as usize] = true);

    let mut collector = job.collector(algorithm.progress(Phase::Encode), &open_classes);
    let mut survey = collector.surveyor.start();
    let (names, in_degrees): (Vec<Name>, Vec<u64>) = built.states().unzip();
    let in_order: Vec<State> = names.iter().map(class_of).collect();
    for ((class, in_degree), &name) in prefetched(dfa, &in_order).zip(in_degrees).zip(&names) {
        let edges = dfa.edges(class).filter(|_| !is_open[name as usize]);
        collector.assembly.builder.push_state(in_degree, edges.map(|edge| edge.letter));
    }
    for (classes, names) in in_order.chunks(SURVEYED_STATES).zip(names.chunks(SURVEYED_STATES)) {
        collector.surveyor.survey(classes, |index| is_open[names[index] as usize], &mut survey);
    }
    collector.assembly.absorb(&survey);
    collector.finish()
}

/// The classes, with their edges loaded ahead.
fn prefetched(dfa: &MinDfa, classes: &[State]) -> impl Iterator<Item = State> {
    classes.chunks(GROUP).inspect(|group| dfa.prefetch_edges(group)).flatten().copied()
}

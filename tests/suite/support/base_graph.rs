//! A GFA graph with a vertex for each base, and a plain dynamic program that aligns reads on it.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::seq::IndexedRandom;

use super::graphs::{Gfa, Reading, Step};
use super::random::ChaCha8Rng;

/// A base by its segment and its offset there, whichever way it is read.
pub type Site = (String, u64);
/// Where a read starts and ends.
pub type Ends = (Site, Site);

/// The differences of an alignment, and then its gaps.
pub type Cost = (u32, u32);

/// The walks of a language, on both strands.
#[derive(Default)]
pub struct BaseGraph {
    vertices: Vec<Vertex>,
}

struct Vertex {
    base: u8,
    site: Site,
    successors: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Pair,
    Insertion,
    Deletion,
}

/// The least cost by the vertex that was read last and the last column.
type Row = BTreeMap<(usize, Column), Cost>;

/// Tells whether `cost` was within the limit, and better than what the row had.
fn offer(row: &mut Row, key: (usize, Column), cost: Cost, limit: u32) -> bool {
    let is_better = cost.0 <= limit && row.get(&key).is_none_or(|&known| cost < known);
    if is_better {
        row.insert(key, cost);
    }
    is_better
}

impl BaseGraph {
    pub fn of_walks(gfa: &Gfa) -> Self {
        let mut graph = Self::default();
        let useful = gfa.useful_steps();
        // The two strands stay apart, since a walk may not change from one to the other.
        let flipped: BTreeSet<Step> = useful.iter().map(Step::flipped).collect();
        for steps in [useful, flipped] {
            let mut chains = BTreeMap::new();
            for step in &steps {
                chains.insert(step, graph.add_chain(&gfa.read(std::slice::from_ref(step))));
            }
            for (from, to) in &gfa.links {
                if let Some((&(_, last), &(first, _))) = chains.get(from).zip(chains.get(to)) {
                    graph.vertices[last].successors.push(first);
                }
            }
        }
        graph
    }

    pub fn of_paths(gfa: &Gfa) -> Self {
        let mut graph = Self::default();
        for (_, steps) in &gfa.paths {
            graph.add_chain(&gfa.read(steps));
            graph.add_chain(&gfa.read(steps).on_other_strand());
        }
        graph
    }

    /// Returns the chain's first and last vertex.
    fn add_chain(&mut self, reading: &Reading) -> (usize, usize) {
        let first = self.vertices.len();
        let last = first + reading.bases.len() - 1;
        for (base, (segment, offset, _)) in reading.bases.bytes().zip(&reading.places) {
            let successors =
                Vec::from_iter(Some(self.vertices.len() + 1).filter(|&next| next <= last));
            self.vertices.push(Vertex { base, site: (segment.clone(), *offset), successors });
        }
        (first, last)
    }

    /// What a random walk of `len` bases spells, unless it comes to an end before.
    pub fn random_walk(&self, rng: &mut ChaCha8Rng, len: usize) -> Option<String> {
        let mut vertex = &self.vertices[rng.random_range(0..self.vertices.len())];
        let mut bases = String::from(char::from(vertex.base));
        while bases.len() < len {
            vertex = &self.vertices[*vertex.successors.choose(rng)?];
            bases.push(vertex.base.into());
        }
        Some(bases)
    }

    /// The graph as [`best_value`](super::scores::best_value) takes it.
    pub fn bases_and_successors(&self) -> Vec<(u8, Vec<usize>)> {
        self.vertices.iter().map(|vertex| (vertex.base, vertex.successors.clone())).collect()
    }

    /// For each site, the sites within `reach` steps, along edges or against them.
    pub fn neighbourhoods(&self, reach: u32) -> BTreeMap<&Site, BTreeSet<&Site>> {
        let mut adjacent: BTreeMap<&Site, BTreeSet<&Site>> = BTreeMap::new();
        for vertex in &self.vertices {
            let next_sites = vertex.successors.iter().map(|&next| &self.vertices[next].site);
            adjacent.entry(&vertex.site).or_default().extend(next_sites);
        }
        let around = |&site| {
            let mut found = BTreeSet::from([site]);
            for _ in 0..reach {
                found.extend(found.clone().into_iter().flat_map(|near| &adjacent[near]));
            }
            (site, found)
        };
        adjacent.keys().map(around).collect()
    }

    /// The least cost of `read` between each pair of ends, as far as that is within `limit`.
    pub fn alignments(&self, read: &str, limit: u32, has_gaps: bool) -> BTreeMap<Ends, Cost> {
        let mut all = BTreeMap::new();
        for (start, first) in self.vertices.iter().enumerate() {
            for ((end, _), cost) in self.last_row(start, read.as_bytes(), limit, has_gaps) {
                let ends = (first.site.clone(), self.vertices[end].site.clone());
                let least = all.entry(ends).or_insert(cost);
                *least = cost.min(*least);
            }
        }
        all
    }

    /// The alignments whose first paired vertex is `start`.
    fn last_row(&self, start: usize, read: &[u8], limit: u32, has_gaps: bool) -> Row {
        let mut row = Row::new();
        for (offset, &base) in (0..).zip(read) {
            if has_gaps {
                self.add_deletions(&mut row, limit);
            }
            let mismatch =
                |vertex: usize| u32::from(self.vertices[vertex].base != base || base == b'N');
            let mut next_row = Row::new();
            if has_gaps || offset == 0 {
                let cost = (offset + mismatch(start), offset.min(1));
                offer(&mut next_row, (start, Column::Pair), cost, limit);
            }
            for (&(vertex, column), &(distance, gaps)) in &row {
                for &next in &self.vertices[vertex].successors {
                    offer(
                        &mut next_row,
                        (next, Column::Pair),
                        (distance + mismatch(next), gaps),
                        limit,
                    );
                }
                if has_gaps {
                    let cost = (distance + 1, gaps + u32::from(column != Column::Insertion));
                    offer(&mut next_row, (vertex, Column::Insertion), cost, limit);
                }
            }
            row = next_row;
        }
        row
    }

    fn add_deletions(&self, row: &mut Row, limit: u32) {
        let mut changed: Vec<(usize, Column)> = row.keys().copied().collect();
        while let Some((vertex, column)) = changed.pop() {
            let (distance, gaps) = row[&(vertex, column)];
            let cost = (distance + 1, gaps + u32::from(column != Column::Deletion));
            for &next in &self.vertices[vertex].successors {
                if offer(row, (next, Column::Deletion), cost, limit) {
                    changed.push((next, Column::Deletion));
                }
            }
        }
    }
}

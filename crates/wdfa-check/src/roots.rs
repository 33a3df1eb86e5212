//! The pairs from which the search of the product must start, if it is to meet every cycle.
//!
//! All pairs would do, but may be quadratically many. If a group of members has a pair on a cycle, then
//! so has the group that some letter leads it to. So a group may be *split*: replaced by where each letter
//! leads it. In a sparse DFA few members share a letter, and each split leaves far fewer pairs.

use wdfa_automaton::Edge;

use crate::product::Product;
use crate::visits::Pair;

/// Following this many edges in a split costs about as much as visiting one pair.
const EDGES_PER_PAIR: u64 = 4;
/// A split must save one pair in so many, besides its cost. Else a long row of them could hold up the
/// first root.
const PAIRS_PER_SAVED_PAIR: u64 = 8;

/// What one step has brought.
pub(crate) enum Step {
    Root(Pair),
    /// No root yet, for the price of visiting this many pairs.
    Spent(u64),
    Done,
}

pub(crate) struct Roots {
    /// The last has its turn first. That is a small one, so that few wait at a time.
    waiting: Vec<Group>,
    waiting_bytes: u64,
    /// The members whose pairs are being handed out.
    current: Vec<u32>,
    /// The places in `current` of the next pair, if it overlaps.
    low_place: usize,
    high_place: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    /// How many pairs of its members overlap.
    pairs: u64,
    /// In order. Each overlaps another.
    members: Vec<u32>,
}

impl Group {
    /// Of `candidates`, which are in order, those that overlap another.
    fn new(product: &Product, candidates: &[u32]) -> Self {
        let mut group = Self { members: Vec::new(), pairs: 0 };
        let mut earlier_overlap_end = 0;
        for (place, &member) in candidates.iter().enumerate() {
            let overlap_end = product.overlap_end(member);
            let later_partners = candidates[place + 1..].partition_point(|&own| own < overlap_end);
            if later_partners > 0 || member < earlier_overlap_end {
                group.members.push(member);
            }
            group.pairs += later_partners as u64;
            earlier_overlap_end = earlier_overlap_end.max(overlap_end);
        }
        group
    }

    fn bytes(&self) -> u64 {
        (size_of::<Self>() + size_of_val(&self.members[..])) as u64
    }

    /// In pairs.
    fn cost_of_split(&self, product: &Product) -> u64 {
        let edges = self.members.iter().map(|&member| product.edges_of(member).len() as u64);
        edges.sum::<u64>().div_ceil(EDGES_PER_PAIR)
    }

    /// Where each letter leads the members, if any pair is left there. The most pairs come first.
    fn split(&self, product: &Product) -> Vec<Self> {
        let mut edges: Vec<Edge> = Vec::new();
        for &member in &self.members {
            edges.extend_from_slice(product.edges_of(member));
        }
        edges.sort_unstable_by_key(|edge| (edge.letter, edge.target));
        edges.dedup();
        let mut parts = Vec::new();
        let mut targets = Vec::new();
        for same_letter in edges.chunk_by(|one, next| one.letter == next.letter) {
            targets.clear();
            targets.extend(same_letter.iter().map(|edge| edge.target));
            let part = Self::new(product, &targets);
            if part.pairs > 0 {
                parts.push(part);
            }
        }
        parts.sort_unstable_by(|one, other| other.cmp(one));
        // The letters of a range all lead to one group.
        parts.dedup();
        parts
    }
}

impl Roots {
    pub(crate) fn new(product: &Product) -> Self {
        let members: Vec<u32> = (0..product.member_count()).collect();
        let all = Group::new(product, &members);
        Self {
            waiting_bytes: all.bytes(),
            waiting: vec![all],
            current: Vec::new(),
            low_place: 0,
            high_place: 1,
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.waiting_bytes + size_of_val(&self.current[..]) as u64
    }

    pub(crate) fn step(&mut self, product: &Product) -> Step {
        if let Some(pair) = self.next_pair(product) {
            return Step::Root(pair);
        }
        let Some(group) = self.waiting.pop() else { return Step::Done };
        self.waiting_bytes -= group.bytes();
        let cost = group.cost_of_split(product);
        if cost >= group.pairs {
            self.hand_out(group);
            return Step::Spent(0);
        }
        let parts = group.split(product);
        let pairs_left: u64 = parts.iter().map(|part| part.pairs).sum();
        // Since each split pays for itself, all of them cost less than all the pairs would.
        if cost + pairs_left < group.pairs - group.pairs / PAIRS_PER_SAVED_PAIR {
            self.waiting_bytes += parts.iter().map(Group::bytes).sum::<u64>();
            self.waiting.extend(parts);
        } else {
            self.hand_out(group);
        }
        Step::Spent(cost)
    }

    fn hand_out(&mut self, group: Group) {
        self.current = group.members;
        self.low_place = 0;
        self.high_place = 1;
    }

    fn next_pair(&mut self, product: &Product) -> Option<Pair> {
        loop {
            let &low = self.current.get(self.low_place)?;
            if let Some(&high) = self.current.get(self.high_place)
                && high < product.overlap_end(low)
            {
                self.high_place += 1;
                return Some([low, high]);
            }
            self.low_place += 1;
            self.high_place = self.low_place + 1;
        }
    }
}

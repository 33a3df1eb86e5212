//! Sorting the nodes by ordered partition refinement.
//!
//! All the live parents of a *group* lie in one *band* of consecutive groups. A band is cut by
//! taking its first or last group off, whichever is smaller. A node with parents on both sides of
//! the cut keeps those on the side that its bound prefers, and the others die.

use wdfa_automaton::storage::{huge_capacity, huge_vec, prefetch};
use wdfa_automaton::{Dfa, Letter, State};

use super::{Bound, node};

#[derive(Clone, Copy, Default)]
struct Node {
    group: u32,
    index: u32,
    live_parents: u32,
    /// Parents in the group being taken off.
    seen_parents: u32,
    /// A link is live while it has its child's stamp, so a new stamp kills the links not visited.
    stamp: u32,
    first_link: u32,
}

#[derive(Clone, Copy)]
struct Link {
    child: u32,
    stamp: u32,
}

const DEAD: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Group {
    start: u32,
    end: u32,
    band: u32,
    moved: u32,
}

struct Band {
    start: u32,
    end: u32,
    queued: bool,
}

pub(super) struct Refiner {
    order: Vec<u32>,
    nodes: Vec<Node>,
    links: Vec<Link>,
    groups: Vec<Group>,
    bands: Vec<Band>,
    /// The bands that have several groups.
    cuttable: Vec<u32>,
    seen_links: Vec<u32>,
    seen_children: Vec<u32>,
    split_groups: Vec<u32>,
}

impl Refiner {
    /// Sorts the nodes, given the last letter of each.
    pub(super) fn run(dfa: &Dfa, letters: &[Option<Letter>]) -> Self {
        let mut refiner = Self::new(dfa, letters);
        while let Some(band) = refiner.cuttable.pop() {
            refiner.cut(band as usize);
        }
        refiner
    }

    pub(super) fn ranks(&self) -> Vec<u32> {
        self.nodes.iter().map(|node| self.groups[node.group as usize].start).collect()
    }

    /// Each parent and child whose link has survived.
    pub(super) fn live_links(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.nodes.len()).flat_map(move |parent| {
            let links = self.links[self.link_range(parent)].iter();
            let live = links.filter(|link| link.stamp == self.nodes[link.child as usize].stamp);
            live.map(move |link| (parent, link.child as usize))
        })
    }

    fn new(dfa: &Dfa, letters: &[Option<Letter>]) -> Self {
        let mut nodes = huge_vec(Node::default(), letters.len());
        let mut links = huge_capacity(2 * dfa.edge_count() as usize);
        for state in 0..dfa.state_count() as State {
            for bound in [Bound::Infimum, Bound::Supremum] {
                nodes[node(state, bound)].first_link = links.len() as u32;
                for edge in dfa.edges(state) {
                    let child = node(edge.target, bound);
                    if letters[child] == Some(edge.letter) {
                        links.push(Link { child: child as u32, stamp: 0 });
                        nodes[child].live_parents += 1;
                    }
                }
            }
        }
        let mut order: Vec<u32> = (0..letters.len() as u32).collect();
        order.sort_unstable_by_key(|&node| letters[node as usize]);
        let mut groups = huge_capacity(nodes.len());
        let mut index = 0;
        for members in order.chunk_by(|&a, &b| letters[a as usize] == letters[b as usize]) {
            for &member in members {
                (nodes[member as usize].group, nodes[member as usize].index) =
                    (groups.len() as u32, index);
                index += 1;
            }
            groups.push(Group {
                start: index - members.len() as u32,
                end: index,
                band: 0,
                moved: 0,
            });
        }
        let bands = vec![Band { start: 0, end: index, queued: true }];
        let (seen_links, seen_children, split_groups) = Default::default();
        Self {
            order,
            nodes,
            links,
            groups,
            bands,
            cuttable: vec![0],
            seen_links,
            seen_children,
            split_groups,
        }
    }

    fn link_range(&self, parent: usize) -> std::ops::Range<usize> {
        let end =
            self.nodes.get(parent + 1).map_or(self.links.len(), |next| next.first_link as usize);
        self.nodes[parent].first_link as usize..end
    }

    fn group_at(&self, index: u32) -> usize {
        self.nodes[self.order[index as usize] as usize].group as usize
    }

    fn cut(&mut self, band: usize) {
        let (first, last) =
            (self.group_at(self.bands[band].start), self.group_at(self.bands[band].end - 1));
        if first == last {
            self.bands[band].queued = false;
            return;
        }
        self.cuttable.push(band as u32);
        let len = |group: usize| self.groups[group].end - self.groups[group].start;
        let from_front = len(first) <= len(last);
        let taken = if from_front { first } else { last };
        let Group { start, end, .. } = self.groups[taken];
        if from_front {
            self.bands[band].start = end
        } else {
            self.bands[band].end = start
        }
        self.groups[taken].band = self.bands.len() as u32;
        self.bands.push(Band { start, end, queued: false });

        self.visit_children(start..end);
        self.settle_children(from_front);
        while let Some(group) = self.split_groups.pop() {
            self.split(group as usize, from_front);
        }
    }

    /// In stages, so that the cache misses of each overlap.
    fn visit_children(&mut self, indexes: std::ops::Range<u32>) {
        for index in indexes {
            let links = self.link_range(self.order[index as usize] as usize);
            self.seen_links.extend(links.start as u32..links.end as u32);
        }
        self.seen_links
            .iter()
            .for_each(|&at| prefetch(&self.nodes, self.links[at as usize].child as usize));
        self.seen_links.retain(|&at| {
            let link = self.links[at as usize];
            let child = &mut self.nodes[link.child as usize];
            let is_live = link.stamp == child.stamp;
            if is_live {
                prefetch(&self.groups, child.group as usize);
                prefetch(&self.order, child.index as usize);
                self.seen_children.extend((child.seen_parents == 0).then_some(link.child));
                child.seen_parents += 1;
            }
            is_live
        });
    }

    /// Kills links, and moves the children that follow the taken group to that end of their own.
    fn settle_children(&mut self, from_front: bool) {
        let follows = |number: u32, node: &Node| {
            let is_infimum = number.is_multiple_of(2);
            is_infimum == from_front || node.seen_parents == node.live_parents
        };
        while let Some(at) = self.seen_links.pop() {
            let link = &mut self.links[at as usize];
            let child = &self.nodes[link.child as usize];
            link.stamp = if follows(link.child, child) { child.stamp + 1 } else { DEAD };
        }
        while let Some(number) = self.seen_children.pop() {
            let moves = follows(number, &self.nodes[number as usize]);
            let child = &mut self.nodes[number as usize];
            let seen = std::mem::take(&mut child.seen_parents);
            if !moves {
                child.live_parents -= seen;
                continue;
            }
            (child.live_parents, child.stamp) = (seen, child.stamp + 1);
            let group = &mut self.groups[child.group as usize];
            self.split_groups.extend((group.moved == 0).then_some(child.group));
            let place =
                if from_front { group.start + group.moved } else { group.end - 1 - group.moved };
            group.moved += 1;
            let old_place = std::mem::replace(&mut child.index, place);
            self.order.swap(old_place as usize, place as usize);
            self.nodes[self.order[old_place as usize] as usize].index = old_place;
        }
    }

    fn split(&mut self, group: usize, from_front: bool) {
        let moved = std::mem::take(&mut self.groups[group].moved);
        let mut new = self.groups[group];
        if moved == new.end - new.start {
            return;
        }
        if from_front {
            new.end = new.start + moved;
            self.groups[group].start = new.end;
        } else {
            new.start = new.end - moved;
            self.groups[group].end = new.start;
        }
        for index in new.start..new.end {
            self.nodes[self.order[index as usize] as usize].group = self.groups.len() as u32;
        }
        self.groups.push(new);
        if !std::mem::replace(&mut self.bands[new.band as usize].queued, true) {
            self.cuttable.push(new.band);
        }
    }
}

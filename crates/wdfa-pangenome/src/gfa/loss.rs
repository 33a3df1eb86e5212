//! Reports what pruning has taken from a graph.

use std::collections::BTreeSet;

use wdfa_graph::Side;

use super::walks::{Node, Walks};
use super::{Link, SequenceGraph};
use crate::names::{counted, list_some};

/// The segments and links that pruning has changed or removed. Each list is in the order in which
/// the file names segments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GraphLoss {
    /// The segments within which only the walks of the paths are left.
    pub unfolded_segments: Vec<String>,
    /// The segments that no walk passes any more.
    pub lost_segments: Vec<String>,
    /// The links that no walk takes any more.
    pub lost_links: Vec<LostLink>,
}

/// A link between two steps. Each is spelled as in a P line: a segment's name, and `+` or `-`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LostLink {
    /// The step that the link leaves.
    pub from: String,
    /// The step that the link enters.
    pub to: String,
}

/// The links between sides that some walk takes, each on one strand only.
fn side_links(walks: &Walks) -> BTreeSet<Link<Side>> {
    let between_sides = |link: &Link<Node>| {
        let from = walks.sides[link.from as usize];
        let to = walks.sides[link.to as usize];
        let link = Link { from, to };
        link.min(link.on_other_strand())
    };
    walks.links.iter().map(between_sides).collect()
}

impl SequenceGraph {
    /// What [unfolding](SequenceGraph::unfold) has taken from the graph, or `None` if no segment is
    /// unfolded.
    pub fn loss(&self) -> Option<GraphLoss> {
        if !self.is_unfolded.contains(&true) {
            return None;
        }
        let mut loss = GraphLoss::default();
        let was_used = self.whole.used_segments(&self.graph);
        let is_used = self.kept.used_segments(&self.graph);
        for (number, segment) in self.segments().enumerate() {
            if was_used[number] && !is_used[number] {
                loss.lost_segments.push(segment.name.to_owned());
            } else if is_used[number] && self.is_unfolded[number] {
                loss.unfolded_segments.push(segment.name.to_owned());
            }
        }
        for link in side_links(&self.whole).difference(&side_links(&self.kept)) {
            let [from, to] = [link.from, link.to].map(|side| self.graph.step_name(side));
            loss.lost_links.push(LostLink { from, to });
        }
        Some(loss)
    }

    /// The [loss](SequenceGraph::loss) in sentences for the user.
    pub fn notes_on_loss(&self) -> Vec<String> {
        let Some(loss) = self.loss() else { return Vec::new() };
        let guides = match self.has_paths() {
            true => "the walks of the paths",
            false => "any stable sequences and a few other walks, since it has no paths",
        };
        let all = counted(self.segments().len() as u64, "segment");
        let mut notes = Vec::new();
        let mut note = |names: &[String], noun: &str, describe: &dyn Fn(String) -> String| {
            if !names.is_empty() {
                let what = describe(counted(names.len() as u64, noun));
                notes.push(format!("{what}: {}", list_some(names)));
            }
        };
        note(&loss.unfolded_segments, "segment", &|how_many| {
            format!("pruned the graph of {all}; in {how_many} it keeps only {guides}")
        });
        note(&loss.lost_segments, "segment", &|how_many| format!("pruning left out {how_many}"));
        let link_name = |LostLink { from, to }: &LostLink| format!("{from},{to}");
        let links: Vec<String> = loss.lost_links.iter().map(link_name).collect();
        note(&links, "link", &|how_many| format!("pruning left out {how_many}"));
        notes
    }
}

//! Converts the sides of names to the sides of segments, and expands the rules of Q lines.

use wdfa_graph::Side;
use wdfa_io::Cause;

use super::Link;

/// The most steps and nested rules that the rules of one file may expand to. Without a limit, a
/// small file could ask for any amount of memory.
const MAX_EXPANDED: u64 = 1 << 30;

/// A Q line: the number of its name, and its steps as the sides of names.
pub(super) struct Rule {
    pub(super) name: usize,
    pub(super) steps: Vec<Side>,
}

/// The segment or the rule that a name stands for.
enum Referent {
    /// A segment, with its number in the finished graph.
    Segment(usize),
    /// A rule, with its steps as the sides of names.
    Rule(Vec<Side>),
}

/// Resolves steps, and counts the expansion against [`MAX_EXPANDED`].
pub(super) struct RuleExpander {
    /// The referent of each name. Without rules this is empty, since each name then has the number of
    /// its segment.
    referents: Vec<Referent>,
    /// The size of each name: the steps and rules that it stands for, at any depth. A segment has
    /// the size 0.
    sizes: Vec<u64>,
    /// The total size of the steps that have been expanded so far.
    expanded: u64,
}

/// Computes the size of each name without expanding it, so that nothing is allocated for a rule
/// that is too large. An empty rule and a rule that contains itself are errors.
fn sizes_of(referents: &[Referent]) -> Result<Vec<u64>, Cause> {
    let mut sizes: Vec<Option<u64>> = vec![None; referents.len()];
    let mut is_visited = vec![false; referents.len()];
    let mut stack: Vec<usize> = (0..referents.len()).collect();
    while let Some(&name) = stack.last() {
        let parts = match &referents[name] {
            Referent::Rule(steps) if steps.is_empty() => {
                return Err(Cause::Invalid("a rule of a Q line is empty".into()));
            }
            Referent::Rule(steps) if sizes[name].is_none() => {
                steps.iter().copied().map(Side::segment)
            }
            _ => {
                sizes[name].get_or_insert(0);
                stack.pop();
                continue;
            }
        };
        // The first visit of a rule pushes its parts. At the second their sizes are known, unless a
        // part leads back to the rule.
        if std::mem::replace(&mut is_visited[name], true) {
            let add = |total: u64, part: usize| {
                Some(total.saturating_add(sizes[part]?).saturating_add(1))
            };
            let size = parts.into_iter().try_fold(0, add);
            let size = size.ok_or(Cause::Invalid("a rule of a Q line names itself".into()))?;
            sizes[name] = Some(size);
        } else {
            stack.extend(parts);
        }
    }
    Ok(sizes.into_iter().flatten().collect())
}

impl RuleExpander {
    /// Those of the `name_count` names that are not `rules` are the segments, in the same order.
    pub(super) fn new(name_count: usize, mut rules: Vec<Rule>) -> Result<Self, Cause> {
        let mut referents = Vec::new();
        if !rules.is_empty() {
            rules.sort_unstable_by_key(|rule| rule.name);
            let mut rules = rules.into_iter().peekable();
            let mut segment_count = 0;
            for name in 0..name_count {
                if let Some(rule) = rules.next_if(|rule| rule.name == name) {
                    referents.push(Referent::Rule(rule.steps));
                } else {
                    referents.push(Referent::Segment(segment_count));
                    segment_count += 1;
                }
            }
        }
        Ok(Self { sizes: sizes_of(&referents)?, referents, expanded: 0 })
    }

    fn has_rules(&self) -> bool {
        !self.referents.is_empty()
    }

    /// Resolves the ends of the L lines, which must all be segments.
    pub(super) fn resolve_links<'a>(
        &self,
        links: impl Iterator<Item = &'a mut Link<Side>>,
    ) -> Result<(), Cause> {
        if !self.has_rules() {
            return Ok(());
        }
        let of_segment = |side: Side| match self.referents[side.segment()] {
            Referent::Segment(segment) => Ok(Side::new(segment, side.strand())),
            Referent::Rule(_) => Err(Cause::Invalid("an L line names the rule of a Q line".into())),
        };
        for link in links {
            *link = Link { from: of_segment(link.from)?, to: of_segment(link.to)? };
        }
        Ok(())
    }

    /// Resolves `steps` to the sides of segments. A rule that is read backwards gives its steps
    /// flipped and in reverse order.
    pub(super) fn expand(&mut self, steps: Vec<Side>) -> Result<Vec<Side>, Cause> {
        if !self.has_rules() {
            return Ok(steps);
        }
        for &side in &steps {
            self.expanded = self.expanded.saturating_add(self.sizes[side.segment()]);
        }
        if self.expanded > MAX_EXPANDED {
            let limit = format!("its Q lines stand for more than {MAX_EXPANDED} steps");
            return Err(Cause::TooLarge(limit));
        }
        let mut sides = Vec::with_capacity(steps.len());
        // The next step is on top.
        let mut stack: Vec<Side> = steps.iter().rev().copied().collect();
        while let Some(side) = stack.pop() {
            match &self.referents[side.segment()] {
                Referent::Segment(segment) => sides.push(Side::new(*segment, side.strand())),
                Referent::Rule(rule) if side.is_forward() => stack.extend(rule.iter().rev()),
                Referent::Rule(rule) => stack.extend(rule.iter().map(|&side| side.flipped())),
            }
        }
        Ok(sides)
    }
}

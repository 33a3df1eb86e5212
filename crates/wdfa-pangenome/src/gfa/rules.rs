//! From the sides of names to those of segments, with the rules of Q lines spelled out.

use wdfa_graph::Side;
use wdfa_io::Cause;

use super::Link;

/// Rules within rules may stand for this many steps and rules in all. A small file could ask for any.
const MAX_EXPANDED: u64 = 1 << 30;

/// What a name has turned out to be.
pub(super) enum Meaning {
    /// Its number in the finished graph.
    Segment(usize),
    Rule(Vec<Side>),
}

pub(super) struct Expander {
    meanings: Vec<Meaning>,
    /// By name, the steps and rules that it stands for, at any depth.
    sizes: Vec<u64>,
    /// The same for all the steps that have been spelled out so far.
    expanded: u64,
}

/// Each name's size. It is worked out once, so that nothing is allocated for a rule that is too large.
fn sizes_of(meanings: &[Meaning]) -> Result<Vec<u64>, Cause> {
    let mut sizes: Vec<Option<u64>> = vec![None; meanings.len()];
    let mut is_open = vec![false; meanings.len()];
    let mut stack: Vec<usize> = (0..meanings.len()).collect();
    while let Some(&name) = stack.last() {
        let parts = match &meanings[name] {
            Meaning::Rule(steps) if steps.is_empty() => {
                return Err(Cause::Invalid("a rule of a Q line is empty".into()));
            }
            Meaning::Rule(steps) if sizes[name].is_none() => {
                steps.iter().copied().map(Side::segment)
            }
            _ => {
                sizes[name].get_or_insert(0);
                stack.pop();
                continue;
            }
        };
        // At the first visit its parts are put above it, and at the second they are known.
        if std::mem::replace(&mut is_open[name], true) {
            let add = |total: u64, part: usize| {
                Some(total.saturating_add(sizes[part]?).saturating_add(1))
            };
            let size = parts.into_iter().try_fold(0, add);
            sizes[name] =
                Some(size.ok_or(Cause::Invalid("a rule of a Q line names itself".into()))?);
        } else {
            stack.extend(parts);
        }
    }
    Ok(sizes.into_iter().flatten().collect())
}

impl Expander {
    pub(super) fn new(meanings: Vec<Meaning>) -> Result<Self, Cause> {
        Ok(Self { sizes: sizes_of(&meanings)?, meanings, expanded: 0 })
    }

    pub(super) fn link(&self, from: Side, to: Side) -> Result<Link<Side>, Cause> {
        let of_segment = |side: Side| match self.meanings[side.segment()] {
            Meaning::Segment(segment) => Ok(Side::new(segment, side.strand())),
            Meaning::Rule(_) => Err(Cause::Invalid("an L line names the rule of a Q line".into())),
        };
        Ok(Link { from: of_segment(from)?, to: of_segment(to)? })
    }

    pub(super) fn expand(&mut self, steps: &[Side]) -> Result<Vec<Side>, Cause> {
        for &side in steps {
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
            match &self.meanings[side.segment()] {
                Meaning::Segment(segment) => sides.push(Side::new(*segment, side.strand())),
                Meaning::Rule(rule) if side.is_forward() => stack.extend(rule.iter().rev()),
                Meaning::Rule(rule) => stack.extend(rule.iter().map(|&side| side.flipped())),
            }
        }
        Ok(sides)
    }
}

//! The suffix filter of Kärkkäinen and Na, for reads that are short or lie in repeats.
//!
//! For distance k the read is cut into k + 1 *factors*. Every alignment within k has a factor from
//! which on it is *strong*: no difference in that factor, at most one by the end of the next, and so
//! on. So a search starts at each factor, and may spend one more difference at each further one.
//! All these searches go through the automaton together, a base of the read at a time.

use multiversion::multiversion;
use wdfa_automaton::Span;

use super::pieces::telling_len;
use super::read::Rows;
use crate::Contig;
use crate::bases::Base;

/// A branch with up to this many states, and a long run of matches, is cheaper to locate than to
/// follow.
const FEW_STATES: u64 = 2;
/// The smallest proposals stay as they are up to this many states, since they are the likeliest hits.
const FIRST_STATES: u64 = 64;

/// From this level on, a walk from a wrong place is costly, since it takes the square of its allowance.
pub(super) const COSTLY_LEVEL: u32 = 10;
/// A factor of this many bases is rarely found by chance.
const TELLING_FACTOR: u32 = 20;

/// States that a read reaches with its bases up to `row`.
#[derive(Clone, Copy)]
pub(super) struct Proposal {
    pub(super) span: Span,
    pub(super) row: u32,
    /// The differences that a strong alignment may still spend in the present factor.
    pub(super) slack: u32,
}

/// Some strings that are close to the read so far.
#[derive(Clone, Copy)]
struct Branch {
    span: Span,
    /// The differences that it may still spend.
    slack: u32,
    /// The matches since its last difference.
    run: u32,
}

/// One base of the read.
#[derive(Clone, Copy)]
struct Step {
    base: Base,
    has_gaps: bool,
    /// Whether this and all later bases may be insertions, as they are beyond the end of a word.
    may_overhang: bool,
}

/// The row at which a factor starts. The last one is searched for by itself, with nothing after it
/// to weed out chance hits, so it is twice as long as the others.
pub(super) fn factor_start(factor: u32, read_len: u32, level: u32) -> u32 {
    let even_len = read_len / (level + 2);
    // The last factor of a long read gets a fifth of the others too, so that it outreaches a repeat.
    if level >= COSTLY_LEVEL && even_len > TELLING_FACTOR {
        return factor * TELLING_FACTOR.max(even_len - even_len / 5);
    }
    let even_share = u64::from(factor) * u64::from(read_len) / (u64::from(level) + 2);
    // In a very short read, each factor must still have a base.
    factor.max(even_share as u32)
}

/// No more factors than this start within any stretch of so many `rows`.
pub(super) fn most_factors_in(rows: u32, read_len: u32, level: u32) -> u32 {
    let shortest = factor_start(1, read_len, level);
    rows / shortest + 1
}

/// Proposals that every alignment within `level` passes one of. The smallest come first.
pub(super) fn propose(
    contig: &Contig,
    rows: Rows<'_>,
    level: u32,
    has_gaps: bool,
) -> Vec<Proposal> {
    let mut proposals = Vec::new();
    if level >= rows.len() {
        // Not a base needs to match, so every letter is a place for every row.
        contig.each_next_base(contig.everything, |_, span| {
            proposals.extend((1..=rows.len()).map(|row| Proposal { span, row, slack: level }));
        });
        return proposals;
    }
    let long_run = telling_len(contig);
    let mut branches: Vec<Branch> = Vec::new();
    let mut longer = Vec::new();
    let mut next_factor = 0;
    for row in 0..rows.len() {
        if next_factor <= level && row == factor_start(next_factor, rows.len(), level) {
            branches.iter_mut().for_each(|branch| branch.slack += 1);
            branches.push(Branch { span: contig.everything, slack: 0, run: 0 });
            next_factor += 1;
        }
        let may_overhang = rows.len() - row <= level;
        let step = Step { base: rows.base(row), has_gaps, may_overhang };
        take_step(contig, step, &mut branches, &mut longer);

        // Of the branches with the same states, the one with most slack can do all that the others can.
        let states = |branch: &Branch| (branch.span.order(), branch.span.width());
        longer.sort_unstable_by_key(|branch| (states(branch), u32::MAX - branch.slack, branch.run));
        longer.dedup_by_key(|branch| states(branch));

        branches.clear();
        for branch in longer.drain(..) {
            let is_rare = branch.run >= long_run && branch.span.width() <= FEW_STATES;
            if is_rare || row + 1 == rows.len() {
                proposals.push(Proposal { span: branch.span, row: row + 1, slack: branch.slack });
            } else {
                contig.automaton().prefetch_more(branch.span);
                branches.push(branch);
            }
        }
    }
    put_in_order(proposals)
}

/// Puts the smallest first, and joins the others where they overlap. In a repeat, hundreds of
/// strings that are close to the read lead to the same states.
fn put_in_order(mut proposals: Vec<Proposal>) -> Vec<Proposal> {
    let width = |proposal: &Proposal| proposal.span.width();
    proposals.sort_by_key(width);
    let mut states = 0;
    let is_among_first = |proposal: &&Proposal| {
        states += width(proposal);
        states <= FIRST_STATES
    };
    let first_count = proposals.iter().take_while(is_among_first).count();
    let mut others = proposals.split_off(first_count);
    others.sort_unstable_by_key(|proposal| (proposal.row, proposal.span.order()));
    others.dedup_by(|later, kept| {
        let joined = kept.span.join(later.span).filter(|_| later.row == kept.row);
        if let Some(span) = joined {
            *kept = Proposal { span, row: kept.row, slack: kept.slack.max(later.slack) };
        }
        joined.is_some()
    });
    others.sort_by_key(width);
    proposals.append(&mut others);
    proposals
}

/// Lists in `longer` all that the branches become with one more base of the read.
///
/// Where the text has that base too, a gap is never needed: it can as well come after the match.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn take_step(contig: &Contig, step: Step, branches: &mut Vec<Branch>, longer: &mut Vec<Branch>) {
    let Step { base, has_gaps, may_overhang } = step;
    let automaton = contig.automaton();
    let mut done = 0;
    while let Some(&Branch { span, slack, run }) = branches.get(done) {
        done += 1;
        if slack == 0 {
            let span = contig.follow_base(span, base);
            if !span.is_empty() {
                automaton.prefetch(span);
                longer.push(Branch { span, slack, run: run + 1 });
            }
            continue;
        }
        let after_difference = |span| Branch { span, slack: slack - 1, run: 0 };
        let mut has_mismatch = false;
        contig.each_next_base(span, |own, next| {
            automaton.prefetch(next);
            if own == base {
                longer.push(Branch { span: next, slack, run: run + 1 });
                return;
            }
            has_mismatch = true;
            longer.push(after_difference(next));
            if has_gaps {
                // The read lacks this base, and its own is still to come.
                branches.push(after_difference(next));
            }
        });
        if has_gaps && (has_mismatch || may_overhang) {
            // The text lacks the read's base.
            longer.push(after_difference(span));
        }
    }
}

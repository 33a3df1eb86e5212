//! The suffix filter of Kärkkäinen and Na, for reads that are short or lie in repeats.
//!
//! For distance k the read is cut into k + 1 *factors*. Every alignment within k has a factor from
//! which on it is *strong*: no difference in that factor, at most one by the end of the next, and so
//! on. So a search starts at each factor, and may spend one more difference at each further one.
//! All these searches go through the automaton together, a base of the read at a time.
//!
//! Beyond the automaton's depth, each open state of a branch goes on as a branch of its own.

use std::cmp::Reverse;

use multiversion::multiversion;
use wdfa_automaton::Span;
use wdfa_graph::{Allowance, BaseSet, ReadOffset};

use super::proposal::{DirectedRead, Proposal};
use crate::automaton::Automaton;

/// A branch with up to this many states, and a long run of matches, is cheaper to locate than to
/// follow.
const FEW_STATES: u64 = 2;
/// The smallest proposals stay as they are up to this many states, since they are the likeliest hits.
const FIRST_STATES: u64 = 64;

/// From this distance on, a walk from a wrong place is costly, since it takes the square of its
/// allowance.
pub(crate) const COSTLY_DISTANCE: u32 = 10;
/// A factor of this many bases is rarely found by chance.
const RARE_FACTOR_LEN: u32 = 20;

/// Where a search of the filter has ended.
#[derive(Clone, Copy)]
pub(crate) struct Survivor {
    pub(crate) proposal: Proposal,
    /// The differences that a strong alignment may still spend in the present factor.
    pub(crate) slack: u32,
}

/// Some strings that are close to the read so far.
#[derive(Clone, Copy)]
struct Branch {
    span: Span,
    /// The differences that the branch may still spend.
    slack: u32,
    /// The matches since its last difference.
    run: u32,
    /// For so many more bases of the text, the branch loses nothing with its open states.
    safe_bases: u32,
}

impl Branch {
    /// The branch after one more base of the text, which has led to `span`.
    #[inline(always)]
    fn advanced_to(self, span: Span) -> Self {
        Self { span, safe_bases: self.safe_bases.saturating_sub(1), ..self }
    }

    #[inline(always)]
    fn after_match(self) -> Self {
        Self { run: self.run + 1, ..self }
    }

    #[inline(always)]
    fn after_difference(self) -> Self {
        Self { slack: self.slack - 1, run: 0, ..self }
    }

    fn into_survivor(self, end: ReadOffset) -> Survivor {
        Survivor { proposal: Proposal { span: self.span, end }, slack: self.slack }
    }
}

/// One base of the read.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    /// The bases of the text that match it.
    pub(crate) bases: BaseSet,
    /// Whether a difference may stand there.
    pub(crate) may_differ: bool,
    pub(crate) has_gaps: bool,
    /// Whether this and all later bases may be insertions, as they are beyond the end of a word.
    pub(crate) may_overhang: bool,
}

/// The searches from the factors of one read, as far as it has been read.
pub(crate) struct Filter<'a> {
    automaton: &'a Automaton,
    rare_len: u32,
    branches: Vec<Branch>,
    /// The branches after the base that is being read.
    longer: Vec<Branch>,
    survivors: Vec<Survivor>,
}

impl<'a> Filter<'a> {
    pub(crate) fn new(automaton: &'a Automaton) -> Self {
        Self {
            automaton,
            rare_len: automaton.rare_len(),
            branches: Vec::new(),
            longer: Vec::new(),
            survivors: Vec::new(),
        }
    }

    /// Starts a search with the next base, and lets the earlier searches spend one more difference.
    pub(crate) fn start_factor(&mut self) {
        self.branches.iter_mut().for_each(|branch| branch.slack += 1);
        let span = self.automaton.everything();
        let safe_bases = self.automaton.safe_bases();
        self.branches.push(Branch { span, slack: 0, run: 0, safe_bases });
    }

    /// Reads the base that ends at the offset `end`.
    pub(crate) fn read(&mut self, step: Step, end: ReadOffset) {
        take_step(self.automaton, step, &mut self.branches, &mut self.longer);

        // Of the branches with the same states, the one with most slack can do all that the others can.
        let states = |branch: &Branch| (branch.span.order(), branch.span.width());
        self.longer.sort_unstable_by_key(|own| (states(own), Reverse(own.slack), own.run));
        self.longer.dedup_by_key(|branch| states(branch));

        self.branches.clear();
        for branch in self.longer.drain(..) {
            if branch.run >= self.rare_len && branch.span.width() <= FEW_STATES {
                self.survivors.push(branch.into_survivor(end));
            } else {
                self.automaton.dfa().prefetch_more(branch.span);
                self.branches.push(branch);
            }
        }
    }

    /// The strings that are held, as branches or as survivors.
    pub(crate) fn string_count(&self) -> usize {
        self.branches.len() + self.survivors.len()
    }

    /// The survivors of a read whose last base has ended at the offset `end`. The smallest come first.
    pub(crate) fn finish(mut self, end: ReadOffset) -> Vec<Survivor> {
        self.survivors.extend(self.branches.iter().map(|branch| branch.into_survivor(end)));
        put_in_order(self.survivors)
    }
}

/// The offset at which a factor starts. The last factor is searched for by itself, with nothing after
/// it to weed out chance hits, so it is twice as long as the others.
pub(crate) fn factor_start(factor: u32, read_len: u32, distance: u32) -> ReadOffset {
    let shares = distance + 2;
    let even_len = read_len / shares;
    // The last factor of a long read gets a fifth of the others too, so that it outreaches a repeat.
    if distance >= COSTLY_DISTANCE && even_len > RARE_FACTOR_LEN {
        let factor_len = RARE_FACTOR_LEN.max(even_len - even_len / 5);
        return ReadOffset::new(factor * factor_len);
    }
    let even_start = u64::from(factor) * u64::from(read_len) / u64::from(shares);
    // In a very short read, each factor must still have a base.
    ReadOffset::new(factor.max(even_start as u32))
}

/// No more factors than this start within any stretch of so many `bases`.
pub(crate) fn most_factors_in(bases: u32, read_len: u32, distance: u32) -> u32 {
    let shortest_factor = factor_start(1, read_len, distance).get();
    bases / shortest_factor + 1
}

/// Proposals that every alignment within `allowance` passes one of. The smallest come first.
pub(crate) fn propose(read: DirectedRead<'_>, allowance: Allowance) -> Vec<Survivor> {
    let distance = allowance.differences();
    if distance >= read.len() {
        return propose_everything(read, distance);
    }
    let mut filter = Filter::new(read.automaton);
    let mut next_factor = 0;
    for offset in (0..read.len()).map(ReadOffset::new) {
        if next_factor <= distance && offset == factor_start(next_factor, read.len(), distance) {
            filter.start_factor();
            next_factor += 1;
        }
        let step = Step {
            bases: BaseSet::of(read.base(offset)),
            may_differ: true,
            has_gaps: allowance.has_gaps(),
            may_overhang: read.end() - offset <= distance,
        };
        filter.read(step, offset + 1);
    }
    filter.finish(read.end())
}

/// If not a base needs to match, every base of the text is a place for every base of the read.
fn propose_everything(read: DirectedRead<'_>, slack: u32) -> Vec<Survivor> {
    let mut survivors = Vec::new();
    read.automaton.each_next_base(read.automaton.everything(), |_, span| {
        let ends = (1..=read.len()).map(ReadOffset::new);
        survivors.extend(ends.map(|end| Survivor { proposal: Proposal { span, end }, slack }));
    });
    survivors
}

/// Puts the smallest proposals first, and joins the others where they overlap. In a repeat, hundreds
/// of strings that are close to the read lead to the same states.
fn put_in_order(mut survivors: Vec<Survivor>) -> Vec<Survivor> {
    let width = |survivor: &Survivor| survivor.proposal.span.width();
    survivors.sort_by_key(width);
    let mut states = 0;
    let is_among_first = |survivor: &&Survivor| {
        states += width(survivor);
        states <= FIRST_STATES
    };
    let first_count = survivors.iter().take_while(is_among_first).count();

    let mut others = survivors.split_off(first_count);
    others.sort_unstable_by_key(|other| (other.proposal.end, other.proposal.span.order()));
    others.dedup_by(|later, kept| {
        let ends_alike = later.proposal.end == kept.proposal.end;
        let joined = kept.proposal.span.join(later.proposal.span).filter(|_| ends_alike);
        if let Some(span) = joined {
            kept.proposal.span = span;
            kept.slack = kept.slack.max(later.slack);
        }
        joined.is_some()
    });
    others.sort_by_key(width);
    survivors.append(&mut others);
    survivors
}

/// Lists in `longer` all that the branches become with one more base of the read.
///
/// Where the text has that base too, a gap is never needed: it can as well come after the match.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2", "x86_64+popcnt"))]
fn take_step(
    automaton: &Automaton,
    step: Step,
    branches: &mut Vec<Branch>,
    longer: &mut Vec<Branch>,
) {
    let Step { bases, may_differ, has_gaps, may_overhang } = step;
    let dfa = automaton.dfa();
    let mut done = 0;
    while let Some(&branch) = branches.get(done) {
        done += 1;
        if branch.safe_bases == 0 {
            branches.extend(dfa.stand_ins(branch.span).map(|span| Branch { span, ..branch }));
        }
        if branch.slack == 0 || !may_differ {
            for base in bases.iter() {
                let next = automaton.follow_base(branch.span, base);
                if !next.is_empty() {
                    dfa.prefetch(next);
                    longer.push(branch.advanced_to(next).after_match());
                }
            }
            continue;
        }
        let mut has_mismatch = false;
        automaton.each_next_base(branch.span, |text_base, next| {
            dfa.prefetch(next);
            let advanced = branch.advanced_to(next);
            if bases.contains(text_base) {
                longer.push(advanced.after_match());
                return;
            }
            has_mismatch = true;
            longer.push(advanced.after_difference());
            if has_gaps {
                // The read lacks the text's base, and its own is still to come.
                branches.push(advanced.after_difference());
            }
        });
        if has_gaps && (has_mismatch || may_overhang) {
            // The text lacks the read's base.
            longer.push(branch.after_difference());
        }
    }
}

//! A limit in words: which contigs met it, their hot spots, and what to do.

use std::cmp::Reverse;

use wdfa_build::{Language, LimitError, LimitReached, Spot, SpotPlace, Step, Stop};

use crate::console::{Bytes, Count, counted};
use crate::memory;

/// A message shows at most this many contigs, and this many hot spots.
const SHOWN: usize = 5;

pub const UNICODE_ADVICE: &str = "\\d, \\w, \\s, . and [^...] match all of Unicode, in up to four bytes, which \
    multiplies the states. If ASCII will do, write classes such as [0-9], or start the regex with (?-u).";

const DEPTH_ADVICE: &str = "`wdfa min --depth 32` builds an exact index with nothing dropped, though \
    not the minimum Wheeler DFA.";

/// Whether a depth is enough to fit a limit, only a run can tell.
const DEPTH_ADVICE_AT_LIMIT: &str = "Try --depth 32, which stops the growth in repeats and drops nothing. The index \
    is then exact, but not the minimum Wheeler DFA.";

/// The options that would help, and that the command has but was not given.
#[derive(Clone, Copy, Default)]
pub struct Remedies {
    pub depth: bool,
    pub prune: bool,
    pub hot_spots_file: bool,
    /// The input is the walks of a graph, and that has paths.
    has_walks: bool,
    has_paths: bool,
    has_unicode_classes: bool,
}

impl Remedies {
    pub fn for_language(language: &Language) -> Self {
        let prune = language.can_be_pruned();
        let has_walks = prune && language.is_graph();
        Self {
            depth: false,
            prune,
            hot_spots_file: false,
            has_walks,
            has_paths: language.has_paths(),
            has_unicode_classes: language.has_unicode_classes(),
        }
    }

    /// The ways to index a language that is not Wheeler, the best first.
    pub fn advice_on_not_wheeler(self) -> impl Iterator<Item = &'static str> {
        std::iter::once(DEPTH_ADVICE).chain(self.advice_on_graph())
    }

    /// The ways to index a graph that has too many walks.
    fn advice_on_graph(self) -> Option<&'static str> {
        match (self.has_walks && self.prune, self.has_paths) {
            (true, true) => Some(
                "`wdfa min --prune` keeps only the walks of the paths there, and all walks elsewhere. \
                 --paths-only indexes just what the paths spell.",
            ),
            (true, false) => Some(
                "`wdfa min --prune` keeps only a few walks there, and all walks elsewhere. \
                 (--paths-only would need P or W lines.)",
            ),
            (false, _) => None,
        }
    }
}

pub fn describe_limit(reason: LimitError) -> String {
    match reason {
        LimitError::States(limit) => {
            format!("reached the limit of {} states (--max-states)", Count(limit))
        }
        LimitError::Memory(limit) => {
            let origin = memory::limit_origin();
            format!("needed more than the {} of memory left for it ({origin})", Bytes(limit))
        }
        other => other.to_string(),
    }
}

pub fn explain(limit: &LimitReached, remedies: Remedies) -> String {
    let stops = limit.stops();
    // A union has a stop for each of its contigs that has hot spots.
    let is_same_union = |a: &Stop, b: &Stop| {
        a.joined_with() > 0
            && (a.joined_with(), a.min_dfa_states()) == (b.joined_with(), b.min_dfa_states())
    };
    let automata: Vec<&[Stop]> = stops.chunk_by(is_same_union).collect();
    let mut lines: Vec<String> =
        automata.iter().take(SHOWN).map(|stops| describe_stop(&stops[0])).collect();
    if automata.len() > SHOWN {
        lines.push(format!("So did {} more.", automata.len() - SHOWN));
    }
    if stops.iter().any(|stop| stop.joined_with() > 0) {
        lines.push(
            "With --join, the limit is on a whole union, and not on each of its contigs.".into(),
        );
    }
    let has_coordinates = stops[0].report().has_coordinates();
    if !has_coordinates && !remedies.has_walks && stops[0].step() == Step::Determinize {
        lines.push(
            "The subset construction can be exponential in the size of an NFA or regex.".into(),
        );
    }

    lines.extend(remedies.has_unicode_classes.then(|| UNICODE_ADVICE.to_owned()));

    let mut spots = Vec::new();
    for report in stops.iter().map(Stop::report) {
        spots.extend(report.hot_spots().iter().map(|spot| (report.name(), spot)));
    }
    if spots.is_empty() {
        lines.push("Nothing had grown by then, so the input itself needs a higher limit.".into());
        return lines.join("\n");
    }
    spots.sort_by_key(|(_, spot)| Reverse(spot.extra_states()));
    lines.push("The worst hot spots by then:".into());
    lines.extend(spots.iter().take(SHOWN).map(|(contig, spot)| describe_spot(contig, spot)));
    let depth_advice = advice_on_depth(stops, remedies);
    let has_depth_advice = depth_advice.is_some();
    lines.extend(depth_advice);
    lines.push(match remedies.advice_on_graph() {
        Some(advice) => format!("{advice} Or raise the limit."),
        None if has_coordinates && remedies.prune => {
            let start = if has_depth_advice { "Or add" } else { "Add" };
            format!("{start} --prune to drop some of their variants, or raise the limit.")
        }
        None if has_depth_advice => "Or raise the limit.".into(),
        None => "Raise the limit.".into(),
    });
    if remedies.hot_spots_file {
        lines.push("--hotspots FILE lists them all.".into());
    }
    lines.join("\n")
}

/// The depth to try, if one could help all the contigs. No depth helps before the engine has begun
/// to grow.
fn advice_on_depth(stops: &[Stop], remedies: Remedies) -> Option<String> {
    if remedies.depth {
        let has_grown =
            |stop: &Stop| matches!(stop.step(), Step::Grow | Step::Check | Step::Encode);
        return stops.iter().all(has_grown).then(|| DEPTH_ADVICE_AT_LIMIT.to_owned());
    }
    let depth = stops.iter().map(Stop::fitting_depth).min()??;
    Some(format!(
        "The greatest depth that fits is --depth {depth}. It is as exact, but may search more slowly."
    ))
}

fn describe_stop(stop: &Stop) -> String {
    let subject = match (stop.report().name(), stop.min_dfa_states()) {
        ("", Some(_)) => "the Wheeler DFA".into(),
        ("", None) => "the input".into(),
        (name, _) if stop.joined_with() > 0 => {
            format!(
                "the union of contig '{name}' and {}",
                counted(stop.joined_with() as u64, "other")
            )
        }
        (name, _) => format!("contig '{name}'"),
    };
    let limit = describe_limit(stop.reason());
    match stop.min_dfa_states() {
        Some(states) => format!("{subject} {limit}; its minimum DFA has {} states.", Count(states)),
        None if stop.step() == Step::Determinize => {
            format!("{subject} {limit} while it was determinised.")
        }
        None => format!("{subject} {limit}."),
    }
}

fn describe_spot(contig: &str, spot: &Spot) -> String {
    let extra = counted(spot.extra_states(), "extra state");
    match spot.place() {
        place @ SpotPlace::Bases { variant_count, .. } => {
            format!("  {contig}:{place}: {extra}, {}", counted(*variant_count, "variant"))
        }
        place => format!("  {place}: {extra}"),
    }
}

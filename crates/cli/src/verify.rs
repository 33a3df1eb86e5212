//! `wdfa verify`.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use wdfa_build::{Language, Languages, Metadata, Rejection, Verdict};
use wdfa_io::Hint;

use crate::args::VerifyArgs;
use crate::console::{self, counted, sizes};
use crate::failure::{Failure, Outcome};
use crate::process::mapped;
use crate::source;

pub fn run(args: &VerifyArgs) -> Outcome<()> {
    let limits = args.limits.enforce();
    source::check_standard_input(&[args.input.paths(), vec![&args.wdfa]].concat())?;
    let candidate_file = source::file(&args.wdfa, args.wdfa_from);
    let candidate = source::read_with_advice(candidate_file, advice_on_candidate)?;
    let languages = source::load(&args.input)?;
    // The input with all its variants may take minutes to explode, so this cannot wait for the verdict.
    if !args.input.vcf.is_empty() && args.input.exclude.is_empty() && has_lost_variants(&candidate)
    {
        let name = args.wdfa.display();
        console::note(format!("{name} was pruned, and no --exclude names the dropped variants"));
    }
    let answer_no = |reason: &dyn Display| refusal(&args.wdfa, &candidate, reason);
    let (totals, caveats) = match languages.verify(&candidate, &limits)? {
        Verdict::Rejected(rejection @ Rejection::JoinedContig(_)) => {
            return Err(Failure::bad_input(format!("{}: {rejection}", args.wdfa.display())));
        }
        Verdict::Rejected(rejection @ Rejection::Places { .. }) => {
            let name = args.wdfa.display();
            let message = format!(
                "{name} has the right automaton, but is not an index of the input: {rejection}"
            );
            return Err(Failure::no(message)
                .and("Give the files that it was built from, or build it again."));
        }
        Verdict::Rejected(rejection) => {
            let failure = answer_no(&rejection);
            let advice = advice(&rejection).map(String::from);
            let advice = advice.or_else(|| advice_on_input(&rejection, &languages, &candidate));
            return Err(advice.into_iter().fold(failure, Failure::and));
        }
        Verdict::Accepted { other_contigs: surplus @ 1.., .. } if args.input.region.is_empty() => {
            let surplus = counted(surplus as u64, "contig");
            let reason = format!("it has {surplus} that the input lacks; --region verifies a part");
            return Err(answer_no(&reason));
        }
        Verdict::Accepted { totals, caveats, .. } => (totals, caveats),
    };
    mapped::check_unchanged()?;
    let contigs = match languages.all().len() {
        1 => String::new(),
        count => format!("{count} contigs, "),
    };
    let name = args.wdfa.display();
    let size = sizes(totals.states, totals.edges);
    let verdict = match totals.depth {
        None => format!("the minimum Wheeler DFA ({contigs}{size})"),
        Some(depth) => format!(
            "an exact index of depth {depth}, and not the minimum Wheeler DFA ({contigs}{size}, {})",
            counted(totals.open_states, "open state")
        ),
    };
    let mut output = std::io::stdout().lock();
    writeln!(output, "yes: {name} is {verdict}")?;
    Ok(caveats.iter().try_for_each(|caveat| writeln!(output, "{caveat}"))?)
}

fn has_lost_variants(candidate: &Languages) -> bool {
    let records = candidate.all().iter().filter_map(Language::record);
    records.filter_map(Metadata::of).any(|metadata| metadata.variants_pruned() > Some(0))
}

/// The options of the input do not apply to the `--wdfa` file.
fn advice_on_candidate(hint: Option<Hint>) -> &'static str {
    match hint {
        Some(Hint::NameTheFormat) => "; name it with --wdfa-from",
        Some(Hint::IsFoma | Hint::ChooseEpsilonOrFoma) => "; --wdfa-from foma settles that",
        Some(Hint::ChooseEpsilon | Hint::ChooseStart) => {
            "; `wdfa convert` has options that settle that"
        }
        _ => "",
    }
}

fn refusal(path: &Path, candidate: &Languages, reason: &dyn Display) -> Failure {
    let mut records = candidate.all().iter().filter_map(Language::record);
    let has_depth = records.any(|record| record.automaton().depth().is_some());
    let claim = if has_depth { "an exact index" } else { "the minimum Wheeler DFA" };
    Failure::no(format!("{} is not {claim} of the input: {reason}", path.display()))
}

fn advice(rejection: &Rejection) -> Option<&'static str> {
    Some(match rejection {
        Rejection::Flaw { is_reversed: Some(true), .. } => {
            "It was built with --reverse; give that here too."
        }
        Rejection::Flaw { is_reversed: Some(false), .. } => "It was built without --reverse.",
        Rejection::Flaw { is_pruned: true, .. } => {
            "It was pruned; give the --dropped file here as --exclude, or for a graph give the --kept \
             file as the input."
        }
        Rejection::Orientation { is_reversed: false, .. } => {
            "Text formats do not keep the reversal. `wdfa convert FILE --mark-reversed -o NEW.wdfa` \
             records it."
        }
        Rejection::Orientation { is_reversed: true, .. } => {
            "Give the input that it was built from, and --reverse. To compare it with its own text \
             export, give the index as the input and the text as --wdfa."
        }
        _ => return None,
    })
}

/// A state's number does not tell that an option was forgotten, so this recalls what the file was built from.
fn advice_on_input(
    rejection: &Rejection,
    input: &Languages,
    candidate: &Languages,
) -> Option<String> {
    let Rejection::Flaw { contig, .. } = rejection else { return None };
    let mut records = candidate.all().iter().filter_map(Language::record);
    let metadata = Metadata::of(records.find(|record| record.name() == contig)?)?;
    if input.all().iter().any(Language::is_graph) {
        return Some(
            "Give the graph that it was built from, and any --paths-only or --context. If you have, build it again.".into(),
        );
    }
    let variants = counted(metadata.variants_used()?, "variant");
    let bases = metadata
        .region()
        .map(|region| format!("bases {} to {} and ", region.start(), region.end()));
    Some(format!(
        "It was built from {}{variants}; give the same --region, --vcf and options that choose variants.",
        bases.unwrap_or_default()
    ))
}

//! `wdfa convert`.

use wdfa_automaton::{WheelerDfa, formats};
use wdfa_build::{
    Archive, Check, Error, Format, Language, Languages, Limits, Nfa, Record, SequenceGraph, Sorting,
};

use crate::args::ConvertArgs;
use crate::failure::{Failure, Outcome};
use crate::output::Outputs;
use crate::{conflict, console, source, target};

pub fn run(args: &ConvertArgs) -> Outcome<()> {
    let path = &*args.output;
    let format = target::format_of(path, &args.format)?;
    if args.mark_reversed && format != Format::Wdfa {
        return Err(Failure::bad_input("--mark-reversed: only a .wdfa file records a reversal"));
    }
    let mut outputs = Outputs::claim([path], &args.input.paths())?;
    let limits = args.limits.enforce();
    let languages = source::load(&args.input)?;
    let languages = languages.all();
    target::check_capacity(format, languages)?;

    if format == Format::Wdfa {
        let records = languages.iter().map(|language| to_record(language, args, &limits));
        let archive = Archive::new(records.collect::<Outcome<_>>()?);
        outputs.write(path, |output| archive.write(output))?;
    } else if format == Format::Gcsa {
        // GCSA's own tools need an automaton that is deterministic backwards.
        let backwards = Nfa::from(languages[0].to_backward_dfa(&limits)?.minimize());
        outputs
            .write(path, |output| formats::write_gcsa_of_reverse((&backwards).into(), output))?;
    } else if let Some(graph) =
        unchanged_alignment(&languages[0], args).filter(|_| format == Format::Gfa)
    {
        outputs.write(path, |output| graph.write_whole(output))?;
    } else if let Some(record) = unchanged(&languages[0], args) {
        let listing = record.automaton().into();
        outputs
            .write(path, |output| target::write_listing(listing, format, &args.format, output))?;
    } else {
        let nfa = to_plain(&languages[0], args, &limits)?.nfa;
        let nfa = if format == Format::Gfa { nfa.trim() } else { nfa };
        let listing = (&nfa).into();
        outputs
            .write(path, |output| target::write_listing(listing, format, &args.format, output))?;
    }
    outputs.commit()
}

/// Whether the arguments ask for another automaton than that of the input.
fn changes_automaton(args: &ConvertArgs) -> bool {
    args.minimize || args.input.reverse || args.input.alphabet_order.is_some()
}

/// The language's stored record, if the arguments leave its automaton as it is.
fn unchanged<'a>(language: &'a Language, args: &ConvertArgs) -> Option<&'a Record> {
    language.record().filter(|_| !changes_automaton(args))
}

/// The graph of a multiple alignment, if the arguments leave it as it is. Its segments are those that an index
/// of the alignment names.
fn unchanged_alignment<'a>(
    language: &'a Language,
    args: &ConvertArgs,
) -> Option<&'a SequenceGraph> {
    language.alignment_graph().filter(|_| !changes_automaton(args) && !args.input.paths_only)
}

/// An automaton with one source and no empty move.
struct Plain {
    nfa: Nfa,
    /// Whether its states are still those of the input.
    is_as_read: bool,
}

fn to_plain(language: &Language, args: &ConvertArgs, limits: &Limits) -> Outcome<Plain> {
    if args.minimize {
        return Ok(Plain { nfa: language.to_minimum_dfa(limits)?.into(), is_as_read: false });
    }
    let nfa = language.to_nfa()?;
    if nfa.sources().len() == 1 && !nfa.has_empty_moves() {
        return Ok(Plain { nfa, is_as_read: true });
    }
    drop(nfa);
    console::note("determinised the input, which has empty moves or several sources");
    Ok(Plain { nfa: language.to_dfa(limits)?.into(), is_as_read: false })
}

fn to_record(language: &Language, args: &ConvertArgs, limits: &Limits) -> Outcome<Record> {
    let automaton = match unchanged(language, args) {
        Some(record) if record.automaton().is_reversed() || !args.mark_reversed => {
            return Ok(record.clone());
        }
        Some(record) => record.automaton().clone(),
        None => to_wheeler(language, args, limits)?,
    };
    let is_reversed = automaton.is_reversed() || args.mark_reversed;
    Ok(Record::new(language.name(), automaton.marked_reversed(is_reversed)))
}

/// The automaton with its states in Wheeler order, if they have one.
fn to_wheeler(language: &Language, args: &ConvertArgs, limits: &Limits) -> Outcome<WheelerDfa> {
    const REMEDY: &str = "`wdfa min` builds the Wheeler DFA of its language.";
    let Plain { nfa, is_as_read } = to_plain(language, args, limits)?;
    if let Ok(automaton) = WheelerDfa::try_from(&nfa) {
        return Ok(automaton);
    }
    let refusal = |reason: String| {
        Failure::bad_input(format!(
            "a .wdfa file holds states in Wheeler order, and the input's have none: {reason}"
        ))
        .and(REMEDY)
    };
    // Only the input itself knows what its states are called.
    let plain = Languages::from(nfa);
    let subject = if is_as_read { language } else { &plain.all()[0] };
    let answer = match Check::new(subject).limits(limits.clone()).automaton() {
        Err(error @ Error::NotDeterministic) => {
            return Err(Failure::bad_input(error).and(REMEDY));
        }
        other => other?,
    };
    let Sorting::Sorted(order) = &answer.sorting else {
        return Err(refusal(
            conflict::describe(&answer).map(|found| found.words).unwrap_or_default(),
        ));
    };
    console::note("kept the useful states, and numbered them in Wheeler order");
    WheelerDfa::try_from(&answer.dfa.renumber(order)).map_err(|flaw| refusal(flaw.to_string()))
}

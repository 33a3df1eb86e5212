//! `wdfa convert`.

use wdfa_automaton::formats::{self, Format};
use wdfa_automaton::{Archive, Limits, Nfa, Record, WheelerDfa};

use crate::args::ConvertArgs;
use crate::failure::{Failure, Outcome};
use crate::language::{self, Language};
use crate::output::{self, Outputs};
use crate::{console, target};

pub fn run(args: &ConvertArgs) -> Outcome<()> {
    let format = target::format_of(&args.output, &args.format)?;
    output::check_destinations([&*args.output], &args.input.paths())?;
    let limits = args.limits.enforce()?;
    let languages = language::load(&args.input)?.all;
    target::check_capacity(format, languages.len())?;

    let (path, mut outputs) = (&args.output, Outputs::default());
    if format == Format::Wdfa {
        let records = languages.iter().map(|language| to_record(language, args, &limits));
        let archive = Archive::new(records.collect::<Outcome<_>>()?);
        outputs.write(path, |output| archive.write(output))?;
    } else if format == Format::Gcsa {
        // GCSA's own tools need an automaton that is deterministic backwards.
        let backwards =
            language::determinize(languages[0].to_nfa(&args.input)?.reverse(), &limits)?;
        let backwards = Nfa::from(backwards.minimize());
        outputs
            .write(path, |output| formats::write_gcsa_of_reverse((&backwards).into(), output))?;
    } else if let Some(record) = unchanged(&languages[0], args) {
        outputs.write(path, |output| {
            target::write_listing(record.automaton().into(), format, &args.format, output)
        })?;
    } else {
        let nfa = to_plain(&languages[0], args, &limits)?;
        let nfa = if format == Format::Gfa { nfa.trim() } else { nfa };
        outputs.write(path, |output| {
            target::write_listing((&nfa).into(), format, &args.format, output)
        })?;
    }
    outputs.commit()
}

fn unchanged<'a>(language: &'a Language, args: &ConvertArgs) -> Option<&'a Record> {
    let changes = args.minimize || args.input.reverse || args.input.alphabet_order.is_some();
    match language {
        Language::Stored(record) if !changes => Some(record),
        _ => None,
    }
}

/// The automaton with one source and no empty move, and otherwise as it is.
fn to_plain(language: &Language, args: &ConvertArgs, limits: &Limits) -> Outcome<Nfa> {
    let nfa = language.to_nfa(&args.input)?;
    if args.minimize {
        Ok(language::determinize(nfa, limits)?.minimize().into())
    } else if nfa.sources().len() == 1 && !nfa.has_empty_moves() {
        Ok(nfa)
    } else {
        console::note("determinised the input, which has empty moves or several sources");
        Ok(language::determinize(nfa, limits)?.into())
    }
}

fn to_record(language: &Language, args: &ConvertArgs, limits: &Limits) -> Outcome<Record> {
    if let Some(record) = unchanged(language, args) {
        return Ok(record.clone());
    }
    let wheeler = WheelerDfa::try_from(&to_plain(language, args, limits)?).map_err(|flaw| {
        Failure::bad_input(format!(
            "a .wdfa file holds states in Wheeler order, and the input's are not: {flaw}"
        ))
        .and("`wdfa min` builds the Wheeler DFA of its language.")
    })?;
    Ok(Record::new(language.name(), wheeler))
}

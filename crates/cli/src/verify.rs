//! `wdfa verify`.

use std::io::Write;

use wdfa_automaton::{Limits, Record, WheelerDfa};

use crate::args::VerifyArgs;
use crate::console::{counted, sizes};
use crate::failure::{Failure, Outcome};
use crate::language::{self, Language};
use crate::metadata::Totals;

pub fn run(args: &VerifyArgs) -> Outcome<()> {
    let limits = args.limits.enforce()?;
    language::check_standard_input(&[args.input.paths(), vec![&args.wdfa]].concat())?;
    let stored = language::read_file(&args.wdfa, None, false)?;
    let records: Vec<Record> =
        stored.into_iter().map(|stored| to_record(stored, args)).collect::<Outcome<_>>()?;
    let languages = language::load(&args.input)?.all;

    let by_name: std::collections::HashMap<&str, &Record> =
        records.iter().map(|record| (record.name(), record)).collect();
    let mut verified = Vec::new();
    for language in &languages {
        let is_anonymous =
            records.len() == 1 && (records[0].name().is_empty() || language.name().is_empty());
        let record = match by_name.get(language.name()) {
            Some(record) => record,
            None if is_anonymous && languages.len() == 1 => &records[0],
            None => {
                return Err(rejection(args, &format!("it has no contig '{}'", language.name())));
            }
        };
        verify(language, record, args, &limits)?;
        verified.push(record.clone());
    }
    if verified.len() < records.len() && args.input.region.is_empty() {
        let surplus = counted((records.len() - verified.len()) as u64, "contig");
        return Err(rejection(
            args,
            &format!("it has {surplus} that the input lacks; --region verifies a part"),
        ));
    }
    let totals = Totals::of(&verified);
    let contigs =
        if verified.len() > 1 { format!("{} contigs, ", verified.len()) } else { String::new() };
    let size = sizes(totals.states, totals.edges);
    Ok(writeln!(
        std::io::stdout(),
        "yes: {} is the minimum Wheeler DFA ({contigs}{size})",
        args.wdfa.display()
    )?)
}

fn rejection(args: &VerifyArgs, reason: &str) -> Failure {
    Failure::no(format!(
        "{} is not the minimum Wheeler DFA of the input: {reason}",
        args.wdfa.display()
    ))
}

fn to_record(stored: Language, args: &VerifyArgs) -> Outcome<Record> {
    let nfa = match stored {
        Language::Stored(record) => return Ok(record),
        Language::Automaton(nfa) => language::order_letters(nfa, &args.input)?,
        Language::Contig(pangenome) => pangenome.to_nfa(),
    };
    let wheeler =
        WheelerDfa::try_from(&nfa).map_err(|flaw| rejection(args, &format!("order: {flaw}")))?;
    Ok(Record::new("", wheeler))
}

fn verify(language: &Language, record: &Record, args: &VerifyArgs, limits: &Limits) -> Outcome<()> {
    let dfa = language::determinize(language.to_nfa(&args.input)?, limits)?.minimize();
    wdfa_check::verify(&dfa, record.automaton()).map_err(|flaw| {
        let contig = if record.name().is_empty() {
            String::new()
        } else {
            format!("contig '{}': ", record.name())
        };
        let failure = rejection(args, &format!("{contig}{flaw}"));
        let totals = Totals::of(std::slice::from_ref(record));
        match (record.automaton().is_reversed(), dfa.is_reversed()) {
            (true, false) => failure.and("It was built with --reverse; give that here too."),
            (false, true) if totals.min_dfa_states.is_some() => {
                failure.and("It was built without --reverse.")
            }
            _ if totals.pruned => {
                failure.and("It was pruned; give the --dropped file here as --exclude.")
            }
            _ => failure,
        }
    })
}

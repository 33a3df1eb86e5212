//! `wdfa check`.

use std::io::Write;
use std::process::ExitCode;

use serde_json::{Value, json};
use wdfa_build::{Check, Language, LanguageAnswer, Limits};

use crate::args::CheckArgs;
use crate::bar::Bar;
use crate::console::{self, Count, sizes};
use crate::failure::{Failure, NO, Outcome};
use crate::process::mapped;
use crate::stops::Remedies;
use crate::{conflict, output, source, witness};

/// An answer, in both its forms.
struct Answer {
    is_yes: bool,
    words: String,
    json: Value,
}

pub fn run(args: &CheckArgs) -> Outcome<ExitCode> {
    let limits = args.limits.enforce();
    let languages = source::load(&args.input)?;
    let mut records = languages.all().iter().filter_map(Language::record);
    if args.automaton && records.any(|record| record.automaton().depth().is_some()) {
        console::note("the input has open states; each is taken to have the edges of its stand-in");
    }
    let checks = Checks { languages: languages.all(), limits, bar: Bar::spinner() };
    let answer =
        if args.automaton { checks.of_automata() } else { checks.of_languages(args.width) };
    drop(checks);
    let answer = answer.map_err(|failure| failure.with_advice_on(&languages.all()[0]))?;
    mapped::check_unchanged()?;
    let mut stdout = std::io::stdout().lock();
    let written = match args.json {
        true => output::json(&mut stdout, &answer.json),
        false => writeln!(stdout, "{}: {}", if answer.is_yes { "yes" } else { "no" }, answer.words),
    };
    // The verdict stands even if nobody reads the reasons.
    match written {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(if answer.is_yes { ExitCode::SUCCESS } else { NO.into() }),
    }
}

/// Each goes through the contigs up to the first that fails.
struct Checks<'a> {
    languages: &'a [Language],
    limits: Limits,
    bar: Bar,
}

impl Checks<'_> {
    fn of<'a>(&'a self, language: &'a Language) -> Check<'a> {
        Check::new(language)
            .limits(self.limits.clone())
            .on_progress(|progress| self.bar.show(progress))
    }

    fn of_languages(&self, wants_width: bool) -> Outcome<Answer> {
        let mut states = 0;
        let mut edges = 0;
        let mut width = Some(0);
        let mut refutation = None;
        for language in self.languages {
            let answer = self.of(language).width(wants_width).language()?;
            states += answer.dfa.state_count();
            edges += answer.dfa.edge_count();
            width = width.zip(answer.width).map(|(widest, next)| next.max(widest));
            refutation = refute(language, &answer);
            if refutation.is_some() {
                break;
            }
        }
        let mut answer = refutation.unwrap_or_else(|| {
            let words = format!("the language is Wheeler (minimum DFA: {})", sizes(states, edges));
            Answer { is_yes: true, words, json: Value::Null }
        });
        answer.json = json!({
            "wheeler": answer.is_yes,
            "min_dfa_states": states,
            "min_dfa_edges": edges,
            "width": width,
            "witness": answer.json,
        });
        if let Some(width) = width {
            answer.words += &format!("\nThe minimum DFA has co-lex width {}.", Count(width));
            if answer.is_yes && width > 1 {
                answer.words +=
                    "\nThe language itself has width 1, since a larger DFA of it is Wheeler.";
            }
        }
        Ok(answer)
    }

    fn of_automata(&self) -> Outcome<Answer> {
        let mut states = 0;
        let mut edges = 0;
        let mut input_states = 0;
        let mut found = None;
        for language in self.languages {
            let answer = self.of(language).automaton().map_err(Failure::from)?;
            states += answer.dfa.state_count();
            edges += answer.dfa.edge_count();
            input_states += answer.input_state_count;
            found = conflict::describe(&answer);
            if found.is_some() {
                break;
            }
        }
        let words = match &found {
            Some(found) => format!("the automaton is not Wheeler in any order: {}.", found.words),
            None if states < input_states => format!(
                "the automaton is Wheeler ({}) once it is trimmed to the {} of its {} states that are \
                 reachable and not dead",
                sizes(states, edges),
                Count(states),
                Count(input_states)
            ),
            None => format!("the automaton is Wheeler ({})", sizes(states, edges)),
        };
        let is_yes = found.is_none();
        let conflict = found.map(|found| found.json);
        let json = json!({"wheeler": is_yes, "states": states, "edges": edges, "input_states": input_states, "conflict": conflict});
        Ok(Answer { is_yes, words, json })
    }
}

/// The JSON is the witness's alone.
fn refute(
    language: &Language,
    LanguageAnswer { dfa, witness, .. }: &LanguageAnswer,
) -> Option<Answer> {
    let witness = witness.as_ref()?;
    let segments = language.segments_of(dfa, witness);
    let mut words = witness::explain(dfa, witness, &segments);
    for advice in Remedies::for_language(language).advice_on_not_wheeler() {
        words = format!("{words}\n{advice}");
    }
    Some(Answer { is_yes: false, words, json: witness::to_json(dfa, witness, &segments) })
}

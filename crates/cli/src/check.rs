//! `wdfa check`.

use std::io::Write;
use std::process::ExitCode;

use serde_json::{Value, json};

use crate::args::CheckArgs;
use crate::console::sizes;
use crate::failure::{Failure, NO, Outcome};
use crate::process::mapped;
use crate::stops::Remedies;
use crate::{output, source, witness};

/// A witness, in both forms of the answer.
struct Refutation {
    words: String,
    json: Value,
}

pub fn run(args: &CheckArgs) -> Outcome<ExitCode> {
    let limits = args.limits.enforce();
    let mut states = 0;
    let mut edges = 0;
    let mut refutation = None;
    for language in source::load(&args.input)?.all() {
        let dfa = language.to_minimum_dfa(&limits)?;
        states += dfa.state_count();
        edges += dfa.edge_count();
        let witness = wdfa_check::check(&dfa, &limits)
            .map_err(|reason| Failure::limit_while("comparing pairs of states", reason))?;
        if let Some(witness) = witness {
            let segments = language.segments_of(&dfa, &witness);
            let mut words = witness::explain(&dfa, &witness, &segments);
            if let Some(advice) = Remedies::for_language(language).advice_on_graph() {
                words = format!("{words}\n{advice}");
            }
            refutation =
                Some(Refutation { words, json: witness::to_json(&dfa, &witness, &segments) });
            break;
        }
    }
    mapped::check_unchanged()?;
    let mut stdout = std::io::stdout().lock();
    let written = match &refutation {
        _ if args.json => {
            let witness = refutation.as_ref().map(|refutation| &refutation.json);
            let answer = json!({"wheeler": witness.is_none(), "min_dfa_states": states, "min_dfa_edges": edges, "witness": witness});
            output::json(&mut stdout, &answer)
        }
        Some(refutation) => writeln!(stdout, "no: {}", refutation.words),
        None => {
            writeln!(stdout, "yes: the language is Wheeler (minimum DFA: {})", sizes(states, edges))
        }
    };
    // The verdict stands even if nobody reads the reasons.
    match written {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(if refutation.is_some() { NO.into() } else { ExitCode::SUCCESS }),
    }
}

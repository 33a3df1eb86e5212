//! `wdfa stats`.

mod plot;

use std::io::Write;

use serde::Serialize;
use serde_json::json;
use wdfa_automaton::{Alphabet, Archive, Nfa, Record};
use wdfa_index::Index;

use crate::args::{LimitArgs, StatsArgs};
use crate::console::{Bytes, Count, counted, sizes};
use crate::failure::{Failure, Outcome};
use crate::language::{self, Language};
use crate::metadata::{Attached, Origin, Totals, table};
use crate::output::{self, Outputs};

const LETTERS_SHOWN: usize = 40;

#[derive(Serialize)]
struct ArchiveStats<'a> {
    #[serde(flatten)]
    totals: Totals,
    reversed: bool,
    alphabet: Vec<String>,
    bytes: u64,
    bits_per_state: f64,
    sample_rate: Option<u64>,
    contigs: Vec<ContigStats<'a>>,
}

#[derive(Serialize)]
struct ContigStats<'a> {
    name: &'a str,
    region: Option<[u64; 2]>,
    #[serde(flatten)]
    totals: Totals,
}

pub fn run(args: &StatsArgs) -> Outcome<()> {
    output::check_destinations(args.plot.as_deref(), &[&args.file])?;
    LimitArgs::default().enforce()?;
    let mut records = Vec::new();
    for language in language::read_file(&args.file, args.from, false)? {
        match language {
            Language::Stored(record) => records.push(record),
            Language::Automaton(nfa) if args.plot.is_none() => {
                return describe_automaton(&nfa, args.json);
            }
            _ => return Err(Failure::bad_input("--plot needs a .wdfa file that `wdfa min` wrote")),
        }
    }
    if let Some(path) = &args.plot {
        let mut outputs = Outputs::default();
        outputs.write(path, |output| plot::write(&records, output))?;
        outputs.commit()?;
    }
    match &args.plot {
        Some(path) if output::is_standard(path) => Ok(()),
        _ => describe_archive(&records, args),
    }
}

fn letter_names(alphabet: &Alphabet) -> Vec<String> {
    (0..alphabet.len() as u32).map(|letter| alphabet.name(letter)).collect()
}

fn describe_letters(names: &[String]) -> String {
    let count = counted(names.len() as u64, "letter");
    if (1..=LETTERS_SHOWN).contains(&names.len()) {
        format!("{count}: {}", names.join(" "))
    } else {
        count
    }
}

fn describe_automaton(nfa: &Nfa, as_json: bool) -> Outcome<()> {
    let (alphabet, accepting) = (letter_names(nfa.alphabet()), nfa.accepting_states().count());
    let stdout = &mut std::io::stdout().lock();
    if as_json {
        let stats = json!({
            "states": nfa.state_count(),
            "edges": nfa.edge_count(),
            "sources": nfa.sources().len(),
            "accepting_states": accepting,
            "deterministic": nfa.is_deterministic(),
            "alphabet": alphabet,
        });
        return Ok(output::json(stdout, &stats)?);
    }
    let lines = [
        (
            if nfa.is_deterministic() { "DFA" } else { "NFA" },
            sizes(nfa.state_count(), nfa.edge_count()),
        ),
        ("sources", Count(nfa.sources().len() as u64).to_string()),
        ("accepting", Count(accepting as u64).to_string()),
        ("alphabet", describe_letters(&alphabet)),
    ];
    Ok(writeln!(stdout, "{}", table(&lines))?)
}

fn describe_archive(records: &[Record], args: &StatsArgs) -> Outcome<()> {
    let index = Index::new(Archive::new(records.to_vec()))
        .map_err(|error| Failure::bad_input(format!("{}: {error}", args.file.display())))?;
    let (totals, bytes) = (Totals::of(records), records.iter().map(Record::stored_bytes).sum());
    let contig = |record| ContigStats {
        name: Record::name(record),
        region: Origin::of(record).and_then(|origin| Some(origin.contig?.region)),
        totals: Totals::of(std::slice::from_ref(record)),
    };
    let stats = ArchiveStats {
        reversed: records[0].automaton().is_reversed(),
        alphabet: letter_names(records[0].automaton().alphabet()),
        bytes,
        bits_per_state: bytes as f64 * 8.0 / totals.states as f64,
        sample_rate: index
            .contigs()
            .iter()
            .map(|contig| contig.sample_rate())
            .try_fold(0, |most, rate| rate.map(|rate| rate.max(most))),
        contigs: records.iter().map(contig).collect(),
        totals,
    };
    let stdout = &mut std::io::BufWriter::new(std::io::stdout().lock());
    if args.json {
        output::json(stdout, &stats)?;
    } else {
        writeln!(stdout, "{}", table(&stats.lines()))?;
    }
    Ok(stdout.flush()?)
}

impl ArchiveStats<'_> {
    fn lines(&self) -> Vec<(&'static str, String)> {
        let variants = |totals: &Totals| {
            let pruned =
                totals.pruned.then(|| format!(", {} pruned", Count(totals.variants_pruned)));
            counted(totals.variants_used, "variant") + &pruned.unwrap_or_default()
        };
        let mut lines = self.totals.lines();
        lines.extend([
            ("alphabet", describe_letters(&self.alphabet)),
            ("orientation", if self.reversed { "reversed" } else { "forward" }.into()),
            (
                "locate",
                self.sample_rate
                    .map_or("no samples".into(), |rate| format!("one position in {rate}")),
            ),
            ("size", format!("{}, {:.2} bits a state", Bytes(self.bytes), self.bits_per_state)),
        ]);
        for ContigStats { name, region, totals } in
            self.contigs.iter().filter(|contig| !contig.name.is_empty())
        {
            let place = region.map(|[first, last]| format!(":{first}-{last}")).unwrap_or_default();
            let name = name.replace(char::is_control, " ");
            lines.push((
                "contig",
                format!(
                    "{name}{place}: {}, {}",
                    sizes(totals.states, totals.edges),
                    variants(totals)
                ),
            ));
        }
        lines
    }
}

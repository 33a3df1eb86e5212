//! `wdfa stats`.

mod plot;

use std::io::Write;

use serde::Serialize;
use serde_json::json;
use wdfa_build::{Alphabet, Archive, Index, Language, Metadata, Nfa, Record, Totals};

use crate::args::{LimitArgs, StatsArgs};
use crate::console::{Bytes, Count, counted, size_lines, sizes, table};
use crate::failure::{Failure, Outcome};
use crate::output::{self, Outputs};
use crate::paths::is_standard;
use crate::process::mapped;
use crate::source;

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
    has_reference: bool,
    has_graph: bool,
    contigs: Vec<ContigStats<'a>>,
}

#[derive(Serialize)]
struct ContigStats<'a> {
    name: &'a str,
    region: Option<[u64; 2]>,
    #[serde(skip)]
    knows_variants: bool,
    #[serde(flatten)]
    totals: Totals,
}

pub fn run(args: &StatsArgs) -> Outcome<()> {
    if let Some(path) = &args.plot {
        output::check_name(path, &["svg"], "--plot writes SVG")?;
    }
    let mut outputs = Outputs::claim(args.plot.as_deref(), &[&args.file])?;
    LimitArgs::default().enforce();
    let languages = source::read(source::file(&args.file, args.from))?;
    let records: Vec<Record> =
        languages.all().iter().filter_map(Language::record).cloned().collect();
    if records.is_empty() {
        return match args.plot {
            Some(_) => Err(Failure::bad_input("--plot needs a .wdfa file that `wdfa min` wrote")),
            None => describe_automaton(&languages.all()[0].to_nfa()?, args.json),
        };
    }
    if let Some(path) = &args.plot {
        outputs.write(path, |output| plot::write(&records, output))?;
    }
    outputs.commit()?;
    match &args.plot {
        Some(path) if is_standard(path) => Ok(()),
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
    let contig = |record| {
        let metadata = Metadata::of(record);
        let region = metadata.as_ref().and_then(Metadata::region);
        ContigStats {
            name: Record::name(record),
            region: region.map(|bases| [*bases.start(), *bases.end()]),
            knows_variants: metadata.as_ref().and_then(Metadata::variants_used).is_some(),
            totals: Totals::of([record]),
        }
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
        has_reference: index.contigs().iter().all(|contig| contig.has_reference()),
        has_graph: index.has_graph(),
        contigs: records.iter().map(contig).collect(),
        totals,
    };
    mapped::check_unchanged()?;
    let stdout = &mut std::io::BufWriter::new(std::io::stdout().lock());
    if args.json {
        output::json(stdout, &stats)?;
    } else {
        writeln!(stdout, "{}", table(&stats.lines()))?;
    }
    Ok(stdout.flush()?)
}

impl ArchiveStats<'_> {
    fn stored_line(&self) -> (&'static str, String) {
        let stored = if self.has_reference || self.has_graph { "stored" } else { "not stored" };
        match self.totals.segments_pruned {
            0 => (if self.has_graph { "graph" } else { "reference" }, stored.into()),
            pruned => ("graph", format!("{stored}, {} pruned", counted(pruned, "segment"))),
        }
    }

    fn lines(&self) -> Vec<(&'static str, String)> {
        let variants = |totals: &Totals| {
            let pruned =
                totals.pruned.then(|| format!(", {} pruned", Count(totals.variants_pruned)));
            counted(totals.variants_used, "variant") + &pruned.unwrap_or_default()
        };
        let mut lines = size_lines(&self.totals);
        lines.extend([
            ("alphabet", describe_letters(&self.alphabet)),
            ("orientation", if self.reversed { "reversed" } else { "forward" }.into()),
            (
                "locate",
                self.sample_rate
                    .map_or("no samples".into(), |rate| format!("one position in {rate}")),
            ),
            self.stored_line(),
            ("size", format!("{}, {:.2} bits a state", Bytes(self.bytes), self.bits_per_state)),
        ]);
        for contig in self.contigs.iter().filter(|contig| !contig.name.is_empty()) {
            let name = contig.name.replace(char::is_control, " ");
            let place = contig.region.map(|[first, last]| format!(":{first}-{last}"));
            let size = sizes(contig.totals.states, contig.totals.edges);
            let mut line = format!("{name}{}: {size}", place.unwrap_or_default());
            if contig.knows_variants {
                line += &format!(", {}", variants(&contig.totals));
            }
            lines.push(("contig", line));
        }
        lines
    }
}

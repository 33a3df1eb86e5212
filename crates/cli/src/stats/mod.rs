//! `wdfa stats`.

mod plot;

use std::io::Write;

use serde::Serialize;
use serde_json::json;
use wdfa_build::{Alphabet, Archive, Attachments, Index, Language, Metadata, Nfa, Record, Totals};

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
    automata: Vec<AutomatonStats<'a>>,
    contigs: Vec<ContigStats<'a>>,
}

#[derive(Serialize)]
struct AutomatonStats<'a> {
    name: &'a str,
    contigs: usize,
    #[serde(flatten)]
    totals: Totals,
}

#[derive(Serialize)]
struct ContigStats<'a> {
    name: &'a str,
    region: Option<[u64; 2]>,
    /// The place of its automaton among all, from 0.
    automaton: usize,
    #[serde(skip)]
    knows_variants: bool,
    /// The contig's own variants, and the sizes of its automaton.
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
    let automata: Vec<AutomatonStats<'_>> = records.iter().map(AutomatonStats::of).collect();
    let mut contigs = Vec::new();
    for (number, (record, automaton)) in records.iter().zip(&automata).enumerate() {
        contigs.extend(
            record.contigs().map(|contig| ContigStats::of(contig, number, &automaton.totals)),
        );
    }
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
        automata,
        contigs,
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

impl<'a> AutomatonStats<'a> {
    fn of(record: &'a Record) -> Self {
        Self {
            name: record.name(),
            contigs: record.contigs().count(),
            totals: Totals::of([record]),
        }
    }
}

impl<'a> ContigStats<'a> {
    fn of(
        (name, sections): (&'a str, &Attachments),
        automaton: usize,
        of_automaton: &Totals,
    ) -> Self {
        let metadata = Metadata::of_contig(sections);
        let metadata = metadata.as_ref();
        let variants_used = metadata.and_then(Metadata::variants_used);
        let mut totals = of_automaton.clone();
        totals.variants_used = variants_used.unwrap_or(0);
        totals.variants_pruned = metadata.and_then(Metadata::variants_pruned).unwrap_or(0);
        totals.pruned = totals.variants_pruned > 0 || totals.segments_pruned > 0;
        let region =
            metadata.and_then(Metadata::region).map(|bases| [*bases.start(), *bases.end()]);
        Self { name, region, automaton, knows_variants: variants_used.is_some(), totals }
    }

    /// A joined contig has no sizes of its own.
    fn line(&self, is_joined: bool) -> String {
        let Self { name, region, totals, .. } = self;
        let place = region.map(|[first, last]| format!(":{first}-{last}"));
        let mut facts = Vec::new();
        facts.extend((!is_joined).then(|| sizes(totals.states, totals.edges)));
        facts.extend(self.knows_variants.then(|| counted(totals.variants_used, "variant")));
        let has_lost_variants = self.knows_variants && totals.pruned;
        facts
            .extend(has_lost_variants.then(|| format!("{} pruned", Count(totals.variants_pruned))));
        format!("{}{}: {}", printable(name), place.unwrap_or_default(), facts.join(", "))
    }
}

fn printable(name: &str) -> String {
    name.replace(char::is_control, " ")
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
        for contigs in self.contigs.chunk_by(|a, b| a.automaton == b.automaton) {
            let is_joined = contigs.len() > 1;
            if is_joined {
                let AutomatonStats { name, totals, .. } = &self.automata[contigs[0].automaton];
                let count = counted(contigs.len() as u64, "contig");
                let size = sizes(totals.states, totals.edges);
                lines.push(("joined", format!("{}: {count}, {size}", printable(name))));
            }
            let named = contigs.iter().filter(|contig| !contig.name.is_empty());
            lines.extend(named.map(|contig| ("contig", contig.line(is_joined))));
        }
        lines
    }
}

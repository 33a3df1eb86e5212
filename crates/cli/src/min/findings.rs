//! Hot spots and dropped variants: gathered for each contig, and written for all.

use std::cmp::Reverse;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use wdfa_automaton::{LimitError, MinDfa, State, Tag};
use wdfa_pangenome::{Allele, HotSpot, Pangenome};

use crate::args::MinArgs;
use crate::console::{Count, counted};
use crate::failure::{Outcome, describe_limit};
use crate::language::Language;
use crate::metadata::Attached;

const SPOTS_IN_MESSAGE: usize = 5;
const STATES_IN_FILE: usize = 10_000;
const ITEMS_IN_LIST: usize = 100;
const BASES_IN_ALLELE: usize = 20;

/// What a build learnt besides its automaton.
#[derive(Serialize, Deserialize)]
pub struct Findings {
    contig: String,
    contig_len: u64,
    pub input_states: u64,
    pub input_edges: u64,
    /// Worst first.
    spots: Vec<Spot>,
    /// VCF lines.
    dropped: Vec<String>,
    /// `--max-states` and `--max-memory`, where variants were dropped to meet them.
    pruned_for: Option<[Option<u64>; 2]>,
}

#[derive(Serialize, Deserialize)]
struct Spot {
    extra_states: u64,
    /// For the `--hotspots` file, and for a message.
    row: String,
    sentence: String,
}

/// A contig that met a limit.
pub struct Stop {
    pub reason: LimitError,
    pub min_dfa_states: u64,
    pub has_coordinates: bool,
    pub findings: Findings,
}

/// Only checkpoint parts have this section.
impl Attached for Findings {
    const TAG: Tag = *b"FIND";
}

impl Findings {
    pub fn new(language: &Language, (input_states, input_edges): (u64, u64)) -> Self {
        let (contig, spots, dropped) = (language.name().to_owned(), Vec::new(), Vec::new());
        Self { contig, contig_len: 0, input_states, input_edges, spots, dropped, pruned_for: None }
    }

    /// Notes the dropped variants, and the hot spots if `copies` has been counted.
    pub fn examine(
        &mut self,
        language: &Language,
        dfa: &MinDfa,
        copies: &[u32],
        args: &MinArgs,
    ) -> Outcome<()> {
        let wanted = |all: usize| if args.hotspots.is_some() { all } else { SPOTS_IN_MESSAGE };
        let Language::Contig(pangenome) = language else {
            self.spots = copied_states(language, dfa, copies, wanted(STATES_IN_FILE), args)?;
            return Ok(());
        };
        let spots = pangenome.hot_spots(dfa, copies);
        self.spots =
            spots.iter().take(wanted(usize::MAX)).map(|spot| interval(pangenome, spot)).collect();
        self.contig_len = pangenome.contig_len();
        self.dropped =
            pangenome.dropped().iter().map(|allele| vcf_line(&self.contig, allele)).collect();
        self.pruned_for =
            (!self.dropped.is_empty()).then_some([args.limits.max_states, args.limits.max_memory]);
        Ok(())
    }

    /// Whether nothing was dropped, or `args` ask for the same pruning.
    pub fn was_pruned_as(&self, args: &MinArgs) -> bool {
        self.pruned_for.is_none_or(|limits| {
            args.prune && limits == [args.limits.max_states, args.limits.max_memory]
        })
    }
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = (items.len() > ITEMS_IN_LIST).then(|| "...".to_owned());
    let items: Vec<String> = items.take(ITEMS_IN_LIST).chain(more).collect();
    if items.is_empty() { ".".into() } else { items.join(",") }
}

fn interval(pangenome: &Pangenome, spot: &HotSpot) -> Spot {
    let short = |bases: &str| match bases.len() {
        ..=BASES_IN_ALLELE => bases.to_owned(),
        len => format!("({len}bp)"),
    };
    let describe = |allele: Allele| {
        format!("{}:{}>{}", allele.position, short(&allele.reference), short(&allele.alternative))
    };
    let (name, bases, extra_states) = (pangenome.name(), spot.bases(), spot.extra_states());
    let (count, alleles) =
        (pangenome.alleles_in(spot).len() as u64, list(pangenome.alleles_in(spot).map(describe)));
    Spot {
        extra_states,
        row: format!("{name}\t{}\t{}\t{extra_states}\t{count}\t{alleles}", bases.start, bases.end),
        sentence: format!(
            "{name}:{}-{}: {}, {}",
            bases.start + 1,
            bases.end,
            counted(extra_states, "extra state"),
            counted(count, "variant")
        ),
    }
}

fn copied_states(
    language: &Language,
    dfa: &MinDfa,
    copies: &[u32],
    wanted: usize,
    args: &MinArgs,
) -> Outcome<Vec<Spot>> {
    let mut classes: Vec<State> =
        (0..).zip(copies).filter(|class| *class.1 > 1).map(|class| class.0).collect();
    if classes.is_empty() {
        return Ok(Vec::new());
    }
    classes.sort_by_key(|&class| Reverse(copies[class as usize]));
    classes.truncate(wanted);
    let input = language.to_nfa(&args.input)?;
    let as_read = |state: &State| {
        if args.input.reverse {
            input.state_count() - 1 - u64::from(*state)
        } else {
            u64::from(*state)
        }
    };
    let spot = |(class, behind): (&State, Vec<State>)| {
        let (extra_states, states) = (
            u64::from(copies[*class as usize]) - 1,
            list(behind.iter().map(|state| as_read(state).to_string())),
        );
        Spot {
            extra_states,
            row: format!("{states}\t{class}\t{extra_states}"),
            sentence: format!(
                "input state {states} (minimum-DFA state {class}): {}",
                counted(extra_states, "extra state")
            ),
        }
    };
    Ok(classes.iter().zip(input.states_behind(dfa, &classes)).map(spot).collect())
}

fn vcf_line(contig: &str, allele: &Allele) -> String {
    let info = allele.frequency.map_or(".".to_owned(), |frequency| format!("AF={frequency}"));
    let Allele { position, id, reference, alternative, .. } = allele;
    format!("{contig}\t{position}\t{id}\t{reference}\t{alternative}\t.\t.\t{info}")
}

fn worst_first<'a>(all: impl Iterator<Item = &'a Findings>) -> Vec<&'a Spot> {
    let mut spots: Vec<&Spot> = all.flat_map(|findings| &findings.spots).collect();
    spots.sort_by_key(|spot| Reverse(spot.extra_states));
    spots
}

pub fn write_hot_spots(all: &[&Findings], output: &mut dyn Write) -> io::Result<()> {
    worst_first(all.iter().copied()).iter().try_for_each(|spot| writeln!(output, "{}", spot.row))
}

pub fn write_dropped(all: &[Findings], output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "##fileformat=VCFv4.2\n##source=wdfa min --prune")?;
    for findings in all.iter().filter(|findings| !findings.dropped.is_empty()) {
        writeln!(output, "##contig=<ID={},length={}>", findings.contig, findings.contig_len)?;
    }
    writeln!(output, "##INFO=<ID=AF,Number=A,Type=Float,Description=\"Allele frequency\">")?;
    writeln!(output, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO")?;
    all.iter()
        .flat_map(|findings| &findings.dropped)
        .try_for_each(|line| writeln!(output, "{line}"))
}

pub fn explain_stops(stops: &[Stop], args: &MinArgs) -> String {
    let mut lines = Vec::new();
    for stop in stops.iter().take(SPOTS_IN_MESSAGE) {
        let subject = if stop.findings.contig.is_empty() {
            "the Wheeler DFA".into()
        } else {
            format!("contig '{}'", stop.findings.contig)
        };
        lines.push(format!(
            "{subject} {}; its minimum DFA has {} states.",
            describe_limit(stop.reason),
            Count(stop.min_dfa_states)
        ));
    }
    lines.extend(
        stops
            .get(SPOTS_IN_MESSAGE)
            .map(|_| format!("So did {} more.", stops.len() - SPOTS_IN_MESSAGE)),
    );
    let spots = worst_first(stops.iter().map(|stop| &stop.findings));
    if spots.is_empty() {
        lines.push("Nothing had grown by then, so the input itself needs a higher limit.".into());
        return lines.join("\n");
    }
    lines.push("The worst hot spots by then:".into());
    lines.extend(spots.iter().take(SPOTS_IN_MESSAGE).map(|spot| format!("  {}", spot.sentence)));
    let can_prune = stops[0].has_coordinates && !args.prune;
    lines.push(
        if can_prune {
            "Add --prune to drop a few of their variants, or raise the limit."
        } else {
            "Raise the limit."
        }
        .into(),
    );
    lines.extend(args.hotspots.is_none().then(|| "--hotspots FILE lists them all.".into()));
    lines.join("\n")
}

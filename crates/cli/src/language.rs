//! From the INPUT arguments to languages.

use std::path::{Path, PathBuf};

use wdfa_automaton::formats::{self, Assumed, Format};
use wdfa_automaton::input::Input;
use wdfa_automaton::{Archive, Dfa, Limits, Nfa, Record};
use wdfa_pangenome::{AlleleCounts, GfaLanguage, Loader, Pangenome, Region, read_gfa};

use crate::args::InputArgs;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::output::is_standard;

/// One language, as it was read.
pub enum Language {
    Automaton(Nfa),
    Stored(Record),
    Contig(Pangenome),
}

pub struct Languages {
    /// There is at least one.
    pub all: Vec<Language>,
    pub alleles: Option<AlleleCounts>,
}

impl Language {
    /// The contig's name, or an empty one.
    pub fn name(&self) -> &str {
        match self {
            Self::Automaton(_) => "",
            Self::Stored(record) => record.name(),
            Self::Contig(pangenome) => pangenome.name(),
        }
    }

    pub fn heap_bytes(&self) -> u64 {
        match self {
            Self::Automaton(nfa) => nfa.heap_bytes(),
            Self::Stored(record) => record.stored_bytes(),
            Self::Contig(pangenome) => pangenome.heap_bytes(),
        }
    }

    /// Its automaton, reversed and with the letters ordered as the arguments ask.
    pub fn to_nfa(&self, args: &InputArgs) -> Outcome<Nfa> {
        let nfa = match self {
            Self::Automaton(nfa) => nfa.clone(),
            Self::Stored(record) => record
                .automaton()
                .to_nfa()
                .map_err(|reason| Failure::limit(format!("the input is too large: {reason}")))?,
            Self::Contig(pangenome) => pangenome.to_nfa(),
        };
        orient(nfa, args)
    }
}

pub fn orient(nfa: Nfa, args: &InputArgs) -> Outcome<Nfa> {
    order_letters(if args.reverse { nfa.reverse() } else { nfa }, args)
}

pub fn order_letters(nfa: Nfa, args: &InputArgs) -> Outcome<Nfa> {
    let Some(order) = &args.alphabet_order else { return Ok(nfa) };
    nfa.order_alphabet(order.as_bytes())
        .map_err(|error| Failure::bad_input(format!("--alphabet-order: {error}")))
}

pub fn determinize(nfa: Nfa, limits: &Limits) -> Outcome<Dfa> {
    nfa.determinize(limits).map_err(|reason| {
        Failure::limit_while("determinising the input", reason)
            .and("The subset construction can be exponential in the size of an NFA or regex.")
    })
}

/// Standard input can be read only once.
pub fn check_standard_input(paths: &[&Path]) -> Outcome<()> {
    match paths.iter().filter(|path| is_standard(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::bad_input("only one input can be standard input ('-')")),
    }
}

pub fn load(args: &InputArgs) -> Outcome<Languages> {
    check_standard_input(&args.paths())?;
    if let Some(reference) = &args.reference {
        return load_genome(reference, args);
    }
    let all = match &args.file {
        Some(path) => choose_contigs(read_file(path, args.from, args.paths_only)?, &args.region)?,
        None => {
            vec![Language::Automaton(formats::regex(args.regex.as_deref().unwrap_or_default())?)]
        }
    };
    Ok(Languages { all, alleles: None })
}

pub fn read_file(path: &Path, format: Option<Format>, paths_only: bool) -> Outcome<Vec<Language>> {
    let input = Input::open(path)?;
    let format = format.map_or_else(|| Format::detect(&input), Ok)?;
    if paths_only && format != Format::Gfa {
        return Err(Failure::bad_input(format!(
            "--paths-only is for GFA, and {} is not",
            input.name()
        )));
    }
    let nfa = match format {
        Format::Wdfa => {
            return Ok(Archive::read(input)?
                .into_records()
                .into_iter()
                .map(Language::Stored)
                .collect());
        }
        Format::Edges => formats::read_edges(input)?,
        Format::Att => formats::read_att(input)?,
        Format::Gcsa => formats::read_gcsa(input)?,
        Format::Words => formats::read_words(input)?,
        Format::Gfa => {
            read_gfa(input, if paths_only { GfaLanguage::Paths } else { GfaLanguage::Walks })?
        }
        Format::Dot => {
            let (nfa, assumed) = formats::read_dot(input)?;
            note_assumptions(assumed);
            nfa
        }
        other => return Err(Failure::bad_input(format!("the {other:?} format is not read"))),
    };
    Ok(vec![Language::Automaton(nfa)])
}

fn note_assumptions(assumed: Assumed) {
    let sources =
        assumed.sources.then_some(("source", "nodes with no incoming edge are the sources"));
    let accepting = assumed.accepting.then_some(("accepting state", "every state accepts"));
    let (unmarked, taken): (Vec<&str>, Vec<&str>) = sources.into_iter().chain(accepting).unzip();
    if !unmarked.is_empty() {
        console::note(format_args!(
            "the graph marks no {}, so {}",
            unmarked.join(" or "),
            taken.join(" and ")
        ));
    }
}

fn choose_contigs(mut all: Vec<Language>, names: &[String]) -> Outcome<Vec<Language>> {
    if let Some(missing) =
        names.iter().find(|&name| all.iter().all(|language| language.name() != name))
    {
        return Err(Failure::bad_input(format!(
            "--region: the input has no contig '{missing}'; without --reference, a region is a whole contig of a .wdfa file"
        )));
    }
    all.retain(|language| names.is_empty() || names.iter().any(|name| name == language.name()));
    Ok(all)
}

fn load_genome(reference: &Path, args: &InputArgs) -> Outcome<Languages> {
    let mut samples = args.samples.clone();
    if let Some(path) = &args.samples_file {
        let mut lines = Input::open(path)?.into_lines();
        while lines.advance()? {
            samples.push(String::from_utf8_lossy(lines.line().trim_ascii_start()).into_owned());
        }
        if samples.is_empty() {
            return Err(lines.invalid("it names no sample").into());
        }
    }
    let loader = Loader::new()
        .regions(args.region.iter().map(Region::new).collect())
        .min_frequency(args.min_af)
        .pass_only(args.pass_only)
        .samples(samples)
        .skip_mismatches(args.skip_mismatches);
    let open_all = |paths: &[PathBuf]| paths.iter().map(Input::open).collect::<Result<Vec<_>, _>>();
    let genome = loader.load_except(
        Input::open(reference)?,
        open_all(&args.vcf)?,
        open_all(&args.exclude)?,
    )?;
    genome.notes().iter().for_each(console::note);
    let alleles = (!args.vcf.is_empty()).then(|| genome.counts());
    Ok(Languages {
        all: genome.into_contigs().into_iter().map(Language::Contig).collect(),
        alleles,
    })
}

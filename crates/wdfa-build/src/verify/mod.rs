//! Checking a file against the languages that it should hold, contig by contig.
//!
//! This file matches the contigs and checks the automata. [`places`] checks what is stored beside those.

mod places;
mod verdict;

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;
pub use verdict::{Caveat, Rejection, Verdict};
use wdfa_automaton::{Alphabet, Limits, Member, MinDfa, Record, Spelling, Union, WheelerDfa};
use wdfa_check::Classes;
use wdfa_index::SampleValues;

use crate::error::Error;
use crate::halt::Halt;
use crate::language::{Language, Languages};
use crate::metadata::Metadata;
use crate::totals::Totals;

/// An automaton that has passed, with its record for the totals.
struct Accepted {
    record: Record,
    caveats: Vec<Caveat>,
}

/// The verdict on one automaton.
type Outcome = Result<Accepted, Rejection>;

impl Languages {
    /// Tells whether `candidate` has the minimum Wheeler DFA of each of these languages, in linear
    /// time and with none of the engines' code. An automaton with open states must be an exact index of its
    /// depth, and one of joined contigs must be that of their union. Any locate samples and stored reference or graph
    /// must be those of the languages too. Where the languages cannot tell, the verdict has a [`Caveat`].
    ///
    /// The candidate is a `.wdfa` file, or an automaton whose states are numbered in Wheeler order.
    ///
    /// ```
    /// use wdfa_build::{Builder, Languages, Limits, Source, Verdict};
    ///
    /// let built = Builder::new(Source::regex("GAT[CT]ACA")).build()?;
    /// let candidate = Languages::from(built.to_archive()?);
    /// let verify_as = |regex| Source::regex(regex).read()?.verify(&candidate, &Limits::new());
    /// assert!(matches!(verify_as("GATCACA|GATTACA")?, Verdict::Accepted { .. }));
    /// assert!(matches!(verify_as("GATTACA")?, Verdict::Rejected(_)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Language::to_dfa`].
    pub fn verify(&self, candidate: &Languages, limits: &Limits) -> Result<Verdict, Error> {
        let mut number_by_name: HashMap<&str, usize> = HashMap::new();
        let mut number_by_label: HashMap<&str, usize> = HashMap::new();
        for (number, stored) in candidate.all.iter().enumerate() {
            number_by_label.insert(stored.name(), number);
            for name in stored.contig_names() {
                if number_by_name.insert(name, number).is_some() {
                    return Ok(Verdict::Rejected(Rejection::RepeatedContig(name.into())));
                }
            }
        }
        let by_name = self.all.iter().map(|language| (language.name(), language)).collect();
        let mut is_verified = vec![false; candidate.all.len()];
        let mut totals = Totals::of([]);
        let mut all_caveats = BTreeSet::new();
        for language in &self.all {
            // A label of joined contigs can be the name of any other contig, so they go by their first.
            // The label is all that is left of them in an automaton that was built from their union.
            let name = language.contig_names().next().unwrap_or_default();
            let by_contig = number_by_name.get(name);
            let found = by_contig.or_else(|| number_by_label.get(language.name()));
            let number = match (found, &self.all[..], &candidate.all[..]) {
                (Some(&number), ..) => number,
                // A single automaton with no name stands for any single contig.
                (None, [_], [only]) if only.name().is_empty() || language.name().is_empty() => 0,
                _ => {
                    return Ok(Verdict::Rejected(Rejection::MissingContig(name.into())));
                }
            };
            let stored = &candidate.all[number];
            let is_whole_union = !language.members().is_empty() || by_contig.is_none();
            let is_member = !stored.members().is_empty() && !is_whole_union;
            if is_member && is_verified[number] {
                continue;
            }
            is_verified[number] = true;
            let outcome = match stored.record().filter(|_| is_member) {
                Some(record) => verify_joined(&by_name, record, limits)?,
                None => verify_one(language, stored, limits)?,
            };
            match outcome {
                Ok(Accepted { record, caveats }) => {
                    totals.add(&record);
                    all_caveats.extend(caveats);
                }
                Err(rejection) => return Ok(Verdict::Rejected(rejection)),
            }
        }
        let others = candidate.all.iter().zip(is_verified).filter(|(_, is_verified)| !is_verified);
        let other_contigs = others.map(|(stored, _)| stored.contig_names().count()).sum();
        Ok(Verdict::Accepted { totals, other_contigs, caveats: all_caveats.into_iter().collect() })
    }
}

/// Checks the automaton of joined contigs against the union of the languages with their names.
fn verify_joined(
    by_name: &HashMap<&str, &Language>,
    record: &Record,
    limits: &Limits,
) -> Result<Outcome, Error> {
    let mut contigs = Vec::new();
    for name in record.members().iter().map(Member::name) {
        let Some(&language) = by_name.get(name) else {
            return Ok(Err(Rejection::JoinedContig(name.into())));
        };
        contigs.push(language);
    }
    // The union consumes the contigs' DFAs, so their stored references are compared first.
    let prepare = |(&language, member): (&&Language, &Member)| {
        let minimum = language.to_minimum(limits)?;
        let reference = places::check_member(language, &minimum, member, record.automaton());
        Ok((minimum.dfa, reference))
    };
    let prepared = contigs.par_iter().zip(record.members()).map(prepare);
    let (dfas, references): (Vec<MinDfa>, Vec<_>) = prepared.collect::<Result<_, Error>>()?;
    if !Union::is_possible(&dfas) {
        return Ok(Err(Rejection::NotJoinable(record.name().into())));
    }
    let union = Union::of(dfas, limits)
        .map_err(|reason| contigs[0].error_from(Halt::without_hot_spots(reason)))?;
    Ok(verify_record(&union.dfa, record, |values| {
        places::check_union(record, values, &union.runs, references)
    }))
}

fn verify_one(language: &Language, stored: &Language, limits: &Limits) -> Result<Outcome, Error> {
    let Some(record) = stored.record() else { return verify_text(language, stored, limits) };
    let minimum = language.to_minimum(limits)?;
    Ok(verify_record(&minimum.dfa, record, |values| {
        places::check_contig(language, &minimum, record, values)
    }))
}

/// Checks an automaton from a text file, which records neither the order of its letters nor its direction.
fn verify_text(language: &Language, stored: &Language, limits: &Limits) -> Result<Outcome, Error> {
    let nfa = language.orientation.order_letters(stored.to_nfa()?)?;
    let record = match WheelerDfa::try_from(&nfa) {
        Ok(automaton) => Record::new("", automaton),
        Err(flaw) => return Ok(Err(Rejection::Order(flaw))),
    };
    Ok(match wdfa_check::verify_index(&language.to_minimum_dfa(limits)?, record.automaton()) {
        Ok(()) => Ok(Accepted { record, caveats: Vec::new() }),
        Err(flaw) => Err(Rejection::Flaw {
            contig: String::new(),
            flaw,
            is_reversed: None,
            is_pruned: false,
        }),
    })
}

/// Checks a record of a `.wdfa` file against `dfa`. If it has locate samples and they agree with each other,
/// `check_places` gets their values.
fn verify_record(
    dfa: &MinDfa,
    record: &Record,
    check_places: impl FnOnce(&SampleValues) -> places::PlacesVerdict,
) -> Outcome {
    let classes = verify_automaton(dfa, record)?;
    let values = SampleValues::of(record, dfa, |state| classes.get(state));
    drop(classes);
    let values = values.map_err(places::wrong_in(record.name()))?;

    let mut caveats = Vec::new();
    if let Some(values) = &values {
        caveats.extend(check_places(values)?);
    }
    let was_all_compared = values.is_some() && caveats.is_empty();
    if !was_all_compared {
        places::check_form(record)?;
    }
    if !takes_same_patterns(record.automaton().alphabet(), dfa.alphabet()) {
        caveats.push(Caveat::Alphabet);
    }
    Ok(Accepted { record: record.clone(), caveats })
}

/// Checks the automaton of `record` and its direction, and returns the classes of its states.
fn verify_automaton(dfa: &MinDfa, record: &Record) -> Result<Classes, Rejection> {
    let contig = record.name().to_owned();
    let is_reversed = record.automaton().is_reversed();
    let directions_differ = is_reversed != dfa.is_reversed();
    match Classes::of(dfa, record.automaton()) {
        Ok(_) if directions_differ => Err(Rejection::Orientation { contig, is_reversed }),
        Ok(classes) => Ok(classes),
        Err(flaw) => {
            // A file that was only converted may simply not know that it is reversed.
            let knows_direction = is_reversed || Metadata::of(record).is_some();
            let is_reversed = (directions_differ && knows_direction).then_some(is_reversed);
            let is_pruned = Totals::of([record]).pruned;
            Err(Rejection::Flaw { contig, flaw, is_reversed, is_pruned })
        }
    }
}

/// Whether a pattern means the same in two alphabets whose used letters are the same.
fn takes_same_patterns(one: &Alphabet, other: &Alphabet) -> bool {
    // Bytes and Unicode characters are typed alike where they are ASCII.
    let is_ascii_text = |alphabet: &Alphabet| {
        let is_text = matches!(alphabet.spelling(), Spelling::Bytes | Spelling::Characters);
        is_text && alphabet.labels().iter().all(|&label| label < 128)
    };
    let has_same_spelling =
        one.spelling() == other.spelling() || (is_ascii_text(one) && is_ascii_text(other));
    // An unused letter that is no base keeps patterns from being read as DNA.
    has_same_spelling && one.is_dna() == other.is_dna()
}

//! Checking a file against the languages that it should hold, contig by contig.

use std::collections::HashMap;

use rayon::prelude::*;
use wdfa_automaton::{Limits, Member, MinDfa, NotWheeler, Record, Union, WheelerDfa};
use wdfa_check::Flaw;

use crate::error::Error;
use crate::halt::Halt;
use crate::language::{Language, Languages};
use crate::metadata::Metadata;
use crate::totals::Totals;

/// Whether a file is the minimum Wheeler DFA of some languages, or an exact index of them.
#[derive(Clone, Debug)]
#[must_use]
pub enum Verdict {
    /// The file has the minimum Wheeler DFA of each language. If the totals have
    /// [open states](Totals::open_states), it has instead an exact index of the depth that it states.
    #[non_exhaustive]
    Accepted {
        /// The sizes of the contigs that were checked.
        totals: Totals,
        /// How many further contigs the file has.
        other_contigs: usize,
    },
    /// The file fails the check, for this reason.
    Rejected(Rejection),
}

/// The first thing that is wrong with a file.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The file is a text file whose states are not numbered in Wheeler order.
    #[error("order: {0}")]
    Order(NotWheeler),
    /// The file lacks a contig with this name.
    #[error("it has no contig '{0}'")]
    MissingContig(String),
    /// A contig of the file shares its automaton with one of the languages, and is not itself among them.
    #[error(
        "its contig '{0}' is joined with those of the input, so they can be verified only with it"
    )]
    JoinedContig(String),
    /// The contigs of this automaton are joined, and the languages with their names cannot be.
    #[error(
        "its contigs '{0}' are joined, and those of the input are infinite or differ in their letters or direction"
    )]
    NotJoinable(String),
    /// An automaton is of another language, or is not the smallest.
    #[error("{}{flaw}", in_contig(contig))]
    #[non_exhaustive]
    Flaw {
        /// The contig's name, or an empty one.
        contig: String,
        /// The property that fails.
        flaw: Flaw,
        /// Whether the file is reversed, if it is known to differ from the language in that.
        is_reversed: Option<bool>,
        /// Whether the file's automaton was pruned.
        is_pruned: bool,
    },
    /// An automaton is right, but the file records the wrong direction, so searches would read
    /// patterns from the wrong end.
    #[error(
        "{}orientation: its automaton is right, but it {} a reversal, so a search would read \
         patterns backwards",
        in_contig(contig),
        if *is_reversed { "records" } else { "does not record" }
    )]
    #[non_exhaustive]
    Orientation {
        /// The contig's name, or an empty one.
        contig: String,
        /// Whether the file says that it is reversed.
        is_reversed: bool,
    },
}

fn in_contig(name: &str) -> String {
    if name.is_empty() { String::new() } else { format!("contig '{name}': ") }
}

impl Languages {
    /// Tells whether `candidate` has the minimum Wheeler DFA of each of these languages, in linear
    /// time and with none of the engines' code. Locate samples and the stored reference are not
    /// part of the check. An automaton with open states must be an exact index of its depth, and one of joined
    /// contigs must be that of their union.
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
            number_by_name.extend(stored.contig_names().map(|name| (name, number)));
        }
        let by_name = self.all.iter().map(|language| (language.name(), language)).collect();
        let mut is_verified = vec![false; candidate.all.len()];
        let mut totals = Totals::of([]);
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
                Outcome::Accepted(record) => totals.add(&record),
                Outcome::Rejected(rejection) => return Ok(Verdict::Rejected(rejection)),
            }
        }
        let others = candidate.all.iter().zip(is_verified).filter(|(_, is_verified)| !is_verified);
        let other_contigs = others.map(|(stored, _)| stored.contig_names().count()).sum();
        Ok(Verdict::Accepted { totals, other_contigs })
    }
}

/// Checks the automaton of joined contigs against the union of the languages with their names.
fn verify_joined(
    by_name: &HashMap<&str, &Language>,
    record: &Record,
    limits: &Limits,
) -> Result<Outcome, Error> {
    let mut members = Vec::new();
    for name in record.members().iter().map(Member::name) {
        let Some(&language) = by_name.get(name) else {
            return Ok(Outcome::Rejected(Rejection::JoinedContig(name.into())));
        };
        members.push(language);
    }
    let dfas = members.par_iter().map(|language| language.to_minimum_dfa(limits));
    let dfas: Vec<MinDfa> = dfas.collect::<Result<_, _>>()?;
    if !Union::is_possible(&dfas) {
        return Ok(Outcome::Rejected(Rejection::NotJoinable(record.name().into())));
    }
    let union = Union::of(dfas, limits)
        .map_err(|reason| members[0].error_from(Halt::without_hot_spots(reason)))?;
    Ok(verify_record(&union.dfa, record.clone(), true))
}

/// The verdict on one contig. An accepted one has its record, for the totals.
enum Outcome {
    Accepted(Box<Record>),
    Rejected(Rejection),
}

fn verify_one(language: &Language, stored: &Language, limits: &Limits) -> Result<Outcome, Error> {
    let record = match stored.record() {
        Some(record) => record.clone(),
        // A text file records neither the order of its letters nor its direction.
        None => {
            let nfa = language.orientation.order_letters(stored.to_nfa()?)?;
            match WheelerDfa::try_from(&nfa) {
                Ok(automaton) => Record::new("", automaton),
                Err(flaw) => return Ok(Outcome::Rejected(Rejection::Order(flaw))),
            }
        }
    };
    let dfa = language.to_minimum_dfa(limits)?;
    Ok(verify_record(&dfa, record, stored.record().is_some()))
}

/// Checks the automaton of `record` against `dfa`, and also its direction if its file `has_direction`.
fn verify_record(dfa: &MinDfa, record: Record, has_direction: bool) -> Outcome {
    let contig = record.name().to_owned();
    let is_reversed = record.automaton().is_reversed();
    let directions_differ = has_direction && is_reversed != dfa.is_reversed();
    if let Err(flaw) = wdfa_check::verify_index(dfa, record.automaton()) {
        // A file that was only converted may simply not know that it is reversed.
        let knows_direction = is_reversed || Metadata::of(&record).is_some();
        let is_reversed = (directions_differ && knows_direction).then_some(is_reversed);
        let is_pruned = Totals::of([&record]).pruned;
        return Outcome::Rejected(Rejection::Flaw { contig, flaw, is_reversed, is_pruned });
    }
    if directions_differ {
        return Outcome::Rejected(Rejection::Orientation { contig, is_reversed });
    }
    Outcome::Accepted(Box::new(record))
}

//! Checking what gives a hit its place: the values of the samples, and the stored reference or graph.
//!
//! A file is compared with an input of the kind that it was built from. An input of another kind may have the
//! same language, but cannot tell what the places should be, and so gives a [`Caveat`].

use wdfa_automaton::{Archive, Attachments, Member, Positions, Record, StateRun, WheelerDfa};
use wdfa_graph::{Compared, Damage, Difference, GraphKind, StoredGraph};
use wdfa_index::{Index, SampleValues};

use super::verdict::{Caveat, Rejection};
use crate::language::Language;
use crate::minimum::Minimum;

/// The places are right, perhaps with a caveat, or they are wrong.
pub(super) type PlacesVerdict = Result<Option<Caveat>, Rejection>;

/// Makes the rejection for a difference or damage in the contig with this name.
pub(super) fn wrong_in<D: Into<Difference>>(contig: &str) -> impl Fn(D) -> Rejection {
    move |difference| {
        let Difference { damage, example } = difference.into();
        Rejection::Places { contig: contig.to_owned(), damage, example }
    }
}

/// Checks that queries can open the sections of `record`. That is all there is to check of sections that the input
/// cannot vouch for.
pub(super) fn check_form(record: &Record) -> Result<(), Rejection> {
    Index::check(&Archive::new(vec![record.clone()]))
        .map_err(|damaged| wrong_in(&damaged.contig)(damaged.damage))
}

/// Checks a record that stands for a single language, and whose samples have these `values`.
pub(super) fn check_contig(
    language: &Language,
    minimum: &Minimum,
    record: &Record,
    values: &SampleValues,
) -> PlacesVerdict {
    // This language is a whole union, as another file has it, and so has no contig's reference.
    if !record.members().is_empty() {
        return Ok(Some(Caveat::Reference));
    }
    let stored =
        stored_graph(record.attachments(), record.automaton()).map_err(wrong_in(record.name()))?;
    let checked = match stored {
        Some(stored) if stored.kind() == GraphKind::Segments => {
            check_graph(language, minimum, &stored, values)
        }
        None if !values.has_coordinates() => check_numbering(values),
        // An index from wdfa 0.1.0 has coordinates, and no stored reference.
        stored => check_reference(language, minimum, stored.as_ref(), values),
    };
    checked.map_err(wrong_in(record.name()))
}

fn stored_graph(
    sections: &Attachments,
    automaton: &WheelerDfa,
) -> Result<Option<StoredGraph>, Damage> {
    let stored = StoredGraph::of(sections, automaton)?;
    if stored.is_none() {
        StoredGraph::check_absent(sections)?;
    }
    Ok(stored)
}

/// Checks samples whose values are what `search --locate` prints: the states of the minimum DFA.
fn check_numbering(values: &SampleValues) -> Result<Option<Caveat>, Difference> {
    values.check_numbering()?;
    Ok((!values.by_class().is_identity()).then_some(Caveat::Numbering))
}

fn check_reference(
    language: &Language,
    minimum: &Minimum,
    stored: Option<&StoredGraph>,
    values: &SampleValues,
) -> Result<Option<Caveat>, Difference> {
    let Some(contig) = language.pangenome() else { return Ok(Some(Caveat::Reference)) };
    if let Some(stored) = stored {
        stored.check_reference(&minimum.reference_sections(contig, &minimum.positions))?;
    }
    values.check_coordinates(contig.region(), &minimum.positions)?;
    Ok(None)
}

fn check_graph(
    language: &Language,
    minimum: &Minimum,
    stored: &StoredGraph,
    values: &SampleValues,
) -> Result<Option<Caveat>, Difference> {
    values.check_numbering()?;
    let Some(graph) = language.graph() else { return Ok(Some(Caveat::Graph)) };
    Ok(match stored.check_segments(graph, &minimum.dfa, values.by_class())? {
        Compared::Whole => None,
        Compared::Partly => Some(Caveat::KeptGraph),
    })
}

/// Checks the stored reference of one joined contig. The result counts only if the union has samples.
pub(super) fn check_member(
    language: &Language,
    minimum: &Minimum,
    member: &Member,
    automaton: &WheelerDfa,
) -> PlacesVerdict {
    let Some(contig) = language.pangenome() else { return Ok(Some(Caveat::Reference)) };
    let check = || {
        let stored = StoredGraph::of(member.attachments(), automaton)?;
        // The samples of a union tell of no place by themselves.
        let stored = StoredGraph::require_reference(stored.as_ref())?;
        let classes = Positions::identity(minimum.dfa.state_count());
        stored.check_reference(&minimum.reference_sections(contig, &classes))
    };
    check().map_err(wrong_in(member.name()))?;
    Ok(None)
}

/// Checks a record of joined contigs, whose union has these `runs`. `members` are the results of [`check_member`].
pub(super) fn check_union(
    record: &Record,
    values: &SampleValues,
    runs: &[StateRun],
    members: Vec<PlacesVerdict>,
) -> PlacesVerdict {
    let caveats = members.into_iter().collect::<Result<Vec<_>, _>>()?;
    // Without a contig's reference, the numbers that the build gave to its classes are not known either.
    if let Some(caveat) = caveats.into_iter().flatten().next() {
        return Ok(Some(caveat));
    }
    values.check_joined(record, runs).map_err(wrong_in(record.name()))?;
    Ok(None)
}

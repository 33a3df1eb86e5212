//! What `wdfa align` and `wdfa map` both tell a person about a run.

use wdfa_index::AlignmentSummary;

use crate::console::{self, Count, counted};

pub fn share(part: u64, whole: u64) -> String {
    format!("{} ({:.2}%)", Count(part), 100.0 * part as f64 / whole.max(1) as f64)
}

/// One line for the progress display.
pub fn brief(so_far: &AlignmentSummary) -> String {
    format!("{}, {} aligned", counted(so_far.reads, "read"), share(so_far.aligned, so_far.reads))
}

/// A note that says `what` of so many things, unless there is none.
pub fn note_count(count: u64, noun: &str, what: &str) {
    if count > 0 {
        console::note(format_args!("{} {what}", counted(count, noun)));
    }
}

/// A note for each kind of thing that the records have changed or left out.
pub fn show_notes(summary: &AlignmentSummary) {
    note_count(
        summary.mended_contig_names,
        "contig name",
        "had characters that SAM does not allow, which are now _",
    );
    note_count(
        summary.interval_like_segments,
        "segment name",
        "had the form chr1:60-120, which readers of GAF take for an interval and not a segment",
    );
    note_count(
        summary.mended_read_names,
        "read name",
        "had to be cut short, or had characters that the format does not allow, which are now _",
    );
    note_count(summary.rna_reads, "read", "had U, which is now T");
    note_count(
        summary.mended_sequences,
        "read",
        "had characters that are no bases, which are now N",
    );
    note_count(
        summary.dropped_qualities,
        "read",
        "had qualities that SAM cannot hold, which are left out",
    );
    note_count(
        summary.uncopied_tags,
        "read",
        "had SAM tags after the name, which are left out; --copy-tags keeps them",
    );
    note_count(
        summary.dropped_comments,
        "read",
        "had text after the name that is no SAM tag, which is left out",
    );
    note_count(
        summary.dropped_tags,
        "read",
        "had a tag that the record has already, which is left out",
    );
    note_count(
        summary.undeclared_read_groups,
        "read",
        "had an RG tag, for which the header has no @RG line; Picard needs one, which --read-group adds",
    );
}

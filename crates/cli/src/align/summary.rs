//! What `wdfa align` tells a person about its run.

use std::time::Duration;

use wdfa_index::AlignmentSummary;

use crate::args::AlignArgs;
use crate::console::{self, Count, counted, table};

fn share(part: u64, whole: u64) -> String {
    format!("{} ({:.2}%)", Count(part), 100.0 * part as f64 / whole.max(1) as f64)
}

/// One line for the progress display.
pub fn brief(so_far: &AlignmentSummary) -> String {
    format!("{}, {} aligned", counted(so_far.reads, "read"), share(so_far.aligned, so_far.reads))
}

pub fn show(summary: &AlignmentSummary, args: &AlignArgs, time: Duration) {
    show_notes(summary, args);
    let mut lines = vec![
        ("reads", Count(summary.reads).to_string()),
        ("aligned", share(summary.aligned, summary.reads)),
        ("one locus", share(summary.unique, summary.reads)),
    ];
    if args.all {
        lines.push(("secondary", counted(summary.secondary, "record")));
    }
    lines.push(("time", format!("{:.2} s", time.as_secs_f64())));
    console::say(table(&lines));
}

/// A note for each kind of thing that was changed or left out.
fn show_notes(summary: &AlignmentSummary, args: &AlignArgs) {
    let note = |count: u64, noun: &str, what: &str| {
        if count > 0 {
            console::note(format_args!("{} {what}", counted(count, noun)));
        }
    };
    note(
        summary.mended_contig_names,
        "contig name",
        "had characters that SAM does not allow, which are now _",
    );
    note(
        summary.interval_like_segments,
        "segment name",
        "had the form chr1:60-120, which readers of GAF take for an interval and not a segment",
    );
    note(
        summary.mended_read_names,
        "read name",
        "had to be cut short, or had characters that the format does not allow, which are now _",
    );
    note(summary.rna_reads, "read", "had U, which is now T");
    note(summary.mended_sequences, "read", "had characters that are no bases, which are now N");
    note(
        summary.dropped_qualities,
        "read",
        "had qualities that SAM cannot hold, which are left out",
    );
    note(
        summary.uncopied_tags,
        "read",
        "had SAM tags after the name, which are left out; --copy-tags keeps them",
    );
    note(
        summary.dropped_comments,
        "read",
        "had text after the name that is no SAM tag, which is left out",
    );
    note(summary.dropped_tags, "read", "had a tag that the record has already, which is left out");
    note(
        summary.undeclared_read_groups,
        "read",
        "had an RG tag, for which the header has no @RG line; Picard needs one, which --read-group adds",
    );
    note(
        summary.mates,
        "read",
        "or more looked like a second mate. Each read is aligned alone and gets no pair flags, so \
         mates with one name cannot be told apart; for pairs, use bwa mem",
    );
    let fate =
        if args.aligned_only { "no record" } else { "a record as unaligned, with the tag vk" };
    note(
        summary.refused,
        "read",
        &format!("would have taken too long to search for, and got {fate}"),
    );
}

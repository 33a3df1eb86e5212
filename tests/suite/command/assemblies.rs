//! GFA as assemblers and clipping tools write it: circles, overlaps, and paths that are parts of a sequence.

use crate::support::folder::Folder;
use crate::support::random;
use crate::support::words::reverse_complement;

/// Lines with spaces for tabs.
fn with_graph(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.gfa", text.replace(' ', "\t"));
    folder
}

fn bases(seed: u64, len: usize) -> String {
    random::bases(&mut random::rng(seed), len, "ACGT")
}

#[test]
fn a_closed_replicon_is_indexed_across_its_origin() {
    let circle = bases(1, 500);
    let reads = format!("{}\n{}{}\n", &circle[200..260], &circle[470..], &circle[..30]);
    let linear = bases(2, 100);
    for others in [String::new(), format!("S 2 {linear}\n"), format!("S 2 {linear}\nP p 2+ *\n")] {
        for (overlap, path_len) in [(0, 1000), (21, 1021)] {
            let folder = with_graph(&format!(
                "S 1 {circle}{}\nL 1 + 1 + {overlap}M\n{others}",
                &circle[..overlap]
            ));
            folder.write("reads", &reads);
            for flags in ["", "--reverse", "--depth 32", "--prune --kept kept.gfa"] {
                let notes = folder.fails(&format!("wdfa min g.gfa {flags} -o g.wdfa"), 0);
                assert!(
                    notes.contains("start and end with 1 segment")
                        && !notes.contains("not indexed"),
                    "{notes}"
                );
                let expected =
                    format!(">1 {} 200 260 30 >1>1 {path_len} 470 530 30\n", 500 + overlap);
                assert_eq!(folder.ok("wdfa align g.wdfa reads | cut -f 6-9,12 | xargs"), expected);
            }
            folder.ok("wdfa verify kept.gfa --wdfa g.wdfa");
        }
    }
}

#[test]
fn unitigs_that_overlap_have_their_own_places() {
    let genome = bases(3, 900);
    let (first, second) = (&genome[..450], reverse_complement(&genome[420..]));
    for path in ["", "P p 1+,2- *\n", "P p 1+,2- 30M\n", "W p 0 p 0 900 >1<2\n"] {
        let folder =
            with_graph(&format!("S 1 {first}\nS 2 {second}\nL 1 + 2 - 30M\nL 2 + 1 - 30M\n{path}"));
        assert!(!folder.fails("wdfa min g.gfa -o g.wdfa", 0).contains("note"));
        folder.write(
            "reads",
            [&genome[400..480], &genome[425..480], &reverse_complement(&genome[400..480])]
                .join("\n"),
        );
        assert_eq!(
            folder.ok("wdfa align g.wdfa reads | cut -f 6-9,12 | xargs"),
            ">1<2 900 400 480 30 <2 480 5 60 30 >2<1 900 420 500 30\n"
        );
        let places = |on: &str| {
            folder.ok(&format!(
                "wdfa search g.wdfa {} --locate --on {on} | cut -f 2- | xargs",
                &genome[425..480]
            ))
        };
        assert_eq!(places("segments"), "1 426 + 2 475 -\n");
        assert!(path.is_empty() || places("p") == "p 426 +\n");

        // A fragment of 400 bases lies across the overlap, and so must be as long as one within a unitig.
        let pair = |start: usize| {
            format!(
                ">p\n{}\n>p\n{}\n",
                &genome[start..start + 60],
                reverse_complement(&genome[start + 340..start + 400])
            )
        };
        folder.write(
            "pairs.fa",
            (0..50).map(|start| pair(start) + &pair(start + 300)).collect::<String>(),
        );
        let summary = folder.fails("wdfa map g.wdfa pairs.fa -p", 0);
        assert!(summary.contains("400 ± 0"), "{summary}");
    }
}

#[test]
fn an_overlap_that_is_not_exact_is_refused_with_its_line() {
    for (lines, cause) in [
        (
            "L 1 + 2 + 3M",
            "line 3: the segments '1' and '2' differ in 2 of the 3 bases of their overlap",
        ),
        ("L 1 + 2 + 1M1D1M", "line 3: the overlap '1M1D1M' is not supported"),
        ("L 1 + 2 + 4M", "line 3: the overlap '4M' takes all of the segment '2'"),
        (
            "L 1 + 2 + 2M\nL 2 - 1 - 0M",
            "line 3: another L line has the same link with another overlap",
        ),
        ("L 1 + 2 + 2M\nP x 1+,2+ 1M", "line 4: this path's overlaps, such as '1M', are not those"),
    ] {
        let message =
            with_graph(&format!("S 1 GATCA\nS 2 CAAT\n{lines}\n")).fails("wdfa min g.gfa", 2);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_path_whose_name_has_a_range_is_a_part_of_its_sequence() {
    let segment = bases(4, 60);
    let paths = [
        "v#0#c[5000]",
        "b#0#c[5000-5060]",
        "o#0#c:5000-5060",
        "samtools:5001-5060",
        "odd:5000-6000",
    ];
    let lines: String = paths.iter().map(|name| format!("P {name} 1+ *\n")).collect();
    let folder = with_graph(&format!("S 1 {segment}\nW w 0 c 5000 5060 >1\n{lines}"));
    folder.ok("wdfa min g.gfa -o g.wdfa");
    let script = |on: &str| {
        format!("wdfa search g.wdfa {} --locate --on '{on}' | cut -f 2-3 | xargs", &segment[10..40])
    };
    for on in ["w#0#c", "v#0#c", "b#0#c", "o#0#c", "v", "o#0"] {
        assert_eq!(folder.ok(&script(on)), "c 5011\n", "{on}");
    }
    assert_eq!(folder.ok(&script("c")), "w#0#c 5011 v#0#c 5011 b#0#c 5011 o#0#c 5011\n");
    assert_eq!(folder.ok(&script("samtools")), "samtools 5011\n");
    // The whole name means the path itself, and a range that does not fit the path is just a name.
    assert_eq!(folder.ok(&script("v#0#c[5000]")), "v#0#c[5000] 11\n");
    assert!(
        folder.fails(&script("odd"), 2).contains("no path, sample or stable sequence named 'odd'")
    );
    folder.ok("wdfa min g.gfa --prune --kept kept.gfa; wdfa min kept.gfa -o g.wdfa");
    assert_eq!(folder.ok(&script("w")), "c 5011\n");
}

#[test]
fn links_that_the_paths_of_contigs_leave_out_are_counted() {
    let folder = with_graph(
        "S a AAAACCCC\nS b GGGTTTAC\nS r ACGGTCAT\nL a + r + 0M\nL b + r + 0M\nP 1 a+ *\nP 2 b+ *\nP 3 r- *\n",
    );
    let notes = folder.fails("wdfa min g.gfa", 0);
    assert!(notes.contains("2 links: 'a+,r+', 'b+,r+'; without its P and W lines"), "{notes}");
    let script = "grep -v '^P' g.gfa | wdfa min - --depth 32 -o g.wdfa; wdfa search g.wdfa CCCCACGG --both-strands";
    assert_eq!(folder.ok(script), "CCCCACGG\t1\n");
}

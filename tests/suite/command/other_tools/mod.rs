//! Automata as other programs write them, and what is said of each guess.

mod att;
mod dot;
mod lexers;

use lexers::ragel;

use crate::support::folder::Folder;

/// Asserts that `file` with `options` has the language of `regex`, and returns the notes.
#[track_caller]
fn assert_means(file: &str, options: &str, regex: &str) -> String {
    let folder = Folder::new();
    folder.write("file", file);
    folder.write("regex", regex);
    let ran = folder.run(&format!("wdfa convert file {options} --minimize -o - --to dot"));
    let expected = folder.ok("wdfa convert --regex-file regex --minimize -o - --to dot");
    assert_eq!(ran.stdout, expected, "{file}\n{}", ran.stderr);
    ran.stderr
}

#[track_caller]
fn assert_notes(notes: &str, expected: &str) {
    assert!(notes.contains(expected) && notes.is_empty() == expected.is_empty(), "{notes:?}");
}

#[test]
fn an_empty_move_that_could_be_a_letter_gets_a_note() {
    let folder = Folder::new();
    let dot = |empty: &str, other: &str| {
        let arrows = format!("s -> 0; 0 -> 1 [label=\"{other}\"]; 1 -> 2 [label=\"{empty}\"]");
        format!("digraph {{ s [shape=point]; 2 [peripheries=2]; {arrows} }}")
    };
    let att = |empty: &str, other: &str| format!("0 1 {other}\n1 2 {empty}\n2\n");
    let hfst = |empty: &str, other: &str| {
        let arrows = format!("q0 -> q1 [label=\"{other} \"]; q1 -> q2 [label=\"{empty} \"]");
        format!("digraph {{ q2 [shape=doublecircle]; {arrows} }}")
    };
    type Make = fn(&str, &str) -> String;
    let cases: [(Make, &str, &[&str]); 4] = [
        (dot, "epsilon", &["delta", "+Pl", "x1", "<eps>"]),
        (dot, "ε", &["δ", "<eps>"]),
        (att, "ε", &["ʃ", "<eps>"]),
        (hfst, "00", &["01", "1"]),
    ];
    for (make, empty, its_like) in cases {
        let note = format!("the label '{empty}' of 1 edge as the empty move; --epsilon");
        for other in its_like {
            folder.write("in", make(empty, other));
            assert_notes(&folder.run("wdfa check in").stderr, &note);
            assert!(
                folder
                    .ok("wdfa convert in --epsilon none --minimize -o - --to dot")
                    .contains(empty)
            );
        }
        assert_notes(&assert_means(&make(empty, "d"), "", "d"), "");
    }
}

#[test]
fn what_has_no_meaning_as_a_language_is_refused() {
    let folder = Folder::new();
    for (file, options, cause) in [
        (
            "digraph { 0 -> 1 [label=\"a:b\"] }",
            "",
            "line 1: the label 'a:b' reads one symbol and writes another",
        ),
        ("0 1 1 2\n1 2 2 2\n2\n", "", "line 1: this edge reads '1' and writes '2'"),
        ("digraph { 0 -> 1 [label=\"[^a-z]\"] }", "", "the class '[^a-z]'"),
        ("digraph { 0 -> 1 [label=\"0-1000000,0-1000000\"] }", "", "stands for over"),
        (&ragel("1 -> 3 [label=\"97(ready)\"]"), "", "depends on a condition"),
        (&ragel("1 -> 3 [label=\"97 / ts, last1, initts\"]"), "", "this is a scanner"),
        (&ragel("1 -> 3 [label=\"301..4294967295\"]"), "", "stands for over"),
        (&ragel("1 -> 3 [label=\"5..18446744073709551615\"]"), "", "wider than a byte"),
        ("digraph { 0 -> 1 [label=\"2..3000000\"] }", "", "stands for over"),
        ("digraph re2c { 1 -> 2 2 -> 1 }", "", "the end of no rule"),
        (
            r#"digraph re2c { 0 -> 1 [label="[a-c]"] 1 -> 1 [label="[d]"] }"#,
            "",
            "the end of no rule",
        ),
        (&ragel("1 -> 3 [label=300]; 1 -> 1 [label=DEF]"), "", "wider than a byte"),
        ("digraph re2c { 0 -> x [label=\"state=x\"] }", "", "no list of bytes"),
        ("digraph re2c { 1 -> 2 [label=\"[b-0x0010FFFF]\"] }", "", "no list of bytes"),
        ("digraph re2c { 1 -> 2 [label=\"[a-c]\"] 1 -> 3 [label=\"[c]\"] }", "", "share a byte"),
        ("0 1 a\n1\n", "--start 7", "no state '7'"),
        ("digraph { a -> a [label=x] }", "", "--start STATE"),
        ("S\t1\tACGT\n", "--epsilon 0", "do not apply"),
    ] {
        folder.write("file", file);
        let message = folder.fails(&format!("wdfa check file {options}"), 2);
        assert!(message.contains(cause), "{message}");
    }
}

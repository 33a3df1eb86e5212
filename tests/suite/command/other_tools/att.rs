//! AT&T text.

use super::{assert_means, assert_notes};
use crate::support::folder::Folder;

#[test]
fn att_text_of_each_tool() {
    let binary = "0\t1\t0\t0\n1\t2\t0\t0\n1\t1\t1\t1\n2\n";
    let second_first = "1\t2\tb\tb\n0\t1\ta\ta\n2\n";
    for (file, options, regex, note) in [
        (
            "0\t1\t0\t0\n1\t0\t0\t0\n0\n",
            "",
            "(00)*",
            "as a digit, since there is no other; --epsilon",
        ),
        (
            binary,
            "",
            "1*",
            "as the empty move, as OpenFst does; in foma it is a digit; --epsilon LABEL or --from foma",
        ),
        (binary, "--epsilon none", "01*0", ""),
        (binary, "--epsilon 0", "1*", ""),
        (binary, "--epsilon 1", "00", ""),
        (binary, "--epsilon 7", "01*0", "no edge has the label '7'"),
        ("0 1 <eps>\n1 2 e\n2\n", "--epsilon E", "e", "no edge has the label 'E'"),
        (binary, "--from foma", "01*0", ""),
        (
            "0\t2\t0\t0\t0.000000\n1\t0.000000\n2\t1\t0\t0\t0.000000\n2\t2\t1\t1\t0.000000\n",
            "",
            "01*0",
            "",
        ),
        ("0\t1\ta\ta\n1\t2\t \t \n2\t3\tb\tb\n3\n", "", "a b", ""),
        ("0\t1\t \t \r\n1\r\n", "--from att", " ", ""),
        ("0\t1\t@_SPACE_@\t@_SPACE_@\n1\n", "--from foma", " ", ""),
        ("0\t1\ta\n1\t2\t\n2\t3\tb\n3\n", "", "a", "whose label is empty; --epsilon"),
        ("0\t1\ta\n1\t2\t\n2\t3\tb\n3\n", "--epsilon ''", "ab", ""),
        ("0\t1\t1\t2\n1\t2\t2\n2\t3\n", "", "12", "ignored 2 weights"),
        ("0 1 0\n1 2 0\n2\n", "", "()", "as the empty move"),
        ("0 1 0 0 0.000000\n1 2 5 5 0.000000\n2\n", "", "5", "as the empty move"),
        (second_first, "", "b", "foma and HFST start at state 0; --start"),
        (second_first, "--start 0", "ab", ""),
        ("", "--from att", "[a&&b]", "the file is empty"),
        ("2\n0\t1\ta\ta\n1\t2\tb\tb\n", "--start 0", "ab", ""),
        ("0 1 a\n0 2 b\n3 1 c\n4 1 c\n1\n", "", "a", "2 unreachable states and 1 dead state"),
        ("3 2 0 1\n0 e 1\n1 a 2\n2\n", "--epsilon e", "a", ""),
    ] {
        assert_notes(&assert_means(file, options, regex), note);
    }
}

#[test]
fn foma_output_starts_at_state_0_and_keeps_the_digit() {
    let folder = Folder::new();
    folder.write("in.dfa", "2 2 1 1\n1 0 0\n0 1 0\n0\n");
    let text = folder.ok("wdfa convert in.dfa -o - --to foma | tee out.att");
    assert_eq!(text, "0\t1\t0\t0\t0.000000\n1\t1\t1\t1\t0.000000\n1\t0.000000\n");
    assert_notes(&assert_means(&text, "", "01*"), "");
}

#[test]
fn verify_reads_our_output_for_foma() {
    let folder = Folder::new();
    folder.write("words", "ab\n");
    assert!(folder.fails("wdfa verify --regex ab --wdfa words", 2).contains("with --wdfa-from"));
    folder.ok("wdfa min -q --regex 'a b' --to foma -o o.att");
    assert!(folder.fails("wdfa verify --regex 'a b' --wdfa o.att", 1).contains("--wdfa-from foma"));
    assert!(
        folder.ok("wdfa verify --regex 'a b' --wdfa o.att --wdfa-from foma").starts_with("yes")
    );
}

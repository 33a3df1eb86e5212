//! What ragel and re2c draw.

use super::{assert_means, assert_notes};
use crate::support::folder::Folder;

pub(super) fn ragel(arrows: &str) -> String {
    format!(
        r#"digraph m {{ node [shape=point]; ENTRY; en_1; node [shape=circle]; err_1 [label=""];
        3 [shape=doublecircle]; {arrows}; ENTRY -> 1 [label="IN"]; en_1 -> 1 [label="main"]; }}"#
    )
}

#[test]
fn the_keys_of_ragel_are_bytes() {
    for (arrows, regex, note) in [
        (
            r#"1 -> 2 [label="'a'..'c', SP / act"]; 2 -> 3 [label="','"]"#,
            "[abc ],",
            "ignored the actions on 1 arrow",
        ),
        (
            r#"1 -> 2 [label="'\\t'..'\\r', '\\', '''"]; 2 -> 3 [label="'/' / x"]"#,
            r"[\t-\r\\']/",
            "ignored the actions",
        ),
        (r#"1 -> 2 [label="0..'!'"]; 2 -> 3 [label="'5', 5"]"#, r"[\x00-!][5\x05]", ""),
        (
            r#"1 -> 3 [label="'a'"]; eof_3 [shape=point]; 3 -> eof_3 [label="EOF / done"]"#,
            "a",
            "ignored the actions on 1 arrow",
        ),
        (r#"1 -> 3 [label="-2..'!'"]"#, r"(?-u)[\xFE\xFF\x00-!]", "negative codes"),
        (
            r#"1 -> 3 [label="'a'"]; 1 -> err_1 [label="'b' / fail"]; 1 -> 1 [label="DEF"]"#,
            "(?-u)[^ab]*a",
            "DEF on 1 arrow",
        ),
    ] {
        assert_notes(&assert_means(&ragel(arrows), "", regex), note);
    }
}

#[test]
fn ragel_is_told_by_its_marks_and_keeps_the_options() {
    assert_notes(&assert_means(&ragel("1"), "", "[a&&b]"), "dead state");
    assert_notes(&assert_means(&ragel(r#"1 -> 3 [label="'a'..'b'"]"#), "--epsilon a", "b?"), "");
    let by_hand = r#"digraph { ENTRY [shape=point]; b [shape=doublecircle]; ENTRY -> a [label=IN];
        a -> b [label="0,1"]; b -> b [label=x] }"#;
    assert_notes(&assert_means(by_hand, "", "[01]x*"), "");
}

#[test]
fn a_drawing_that_only_looks_like_a_lexers_goes_by_the_general_rules() {
    let entered = |rest: &str| format!("digraph {{ ENTRY [shape=point]; ENTRY -> {rest} }}");
    let unmarked = entered("a [label=IN]; a -> b [label=0]; b -> b [label=1]");
    assert_notes(&assert_means(&unmarked, "", "(01*)?"), "every state accepts");
    let through_err =
        entered("1 [label=IN]; 2 [shape=doublecircle]; 1 -> err_1 [label=2]; err_1 -> 2 [label=3]");
    assert_notes(&assert_means(&through_err, "", "23"), "");
    let named_re2c = r#"digraph re2c { s [shape=point]; s -> 0; 0 -> 1 [label="[a-c]"]; 1 [shape=doublecircle] }"#;
    assert_notes(&assert_means(named_re2c, "", "[a-c]"), "");

    let folder = Folder::new();
    folder.write("padded.dot", entered(r#"1 [label=IN]; 1 -> 2 [label="01"]; 2 -> 2 [label=1]"#));
    assert!(folder.ok("wdfa stats padded.dot").contains("2 letters"));
}

#[test]
fn the_jumps_of_re2c_are_the_words_of_its_rules() {
    let others = "[0x00-`][b-0xFF]";
    for (arrows, regex, note) in [
        // A byte that is only looked at, and the way back to an earlier match.
        (
            format!(r#"1 -> 9 [label="{others}"] 1 -> 3 [label="[a]"] 3 -> 4 [label="[0x00-0x09]"] 3 -> 1 [label="[b]"] 4 -> 9 [label="yyaccept=0"]"#),
            "(ab)*",
            "",
        ),
        // Bytes that are all digits stay bytes.
        (r#"1 -> 3 [label="[0-9]"] 3 -> 9"#.into(), "[0-9]", ""),
        // State 6 leaves most bytes to the switch of the loop.
        (
            format!(r#"1 -> 3 [label="[a]"] 1 -> 6 [label="[i]"] 3 -> 4 4 -> 9 [label="{others}"] 4 -> 3 [label="[a]"] 6 -> 4 [label="[0x00-e][g-0xFF]"] 6 -> 7 [label="[f]<yyt1><yyt2>"] 7 -> 9"#),
            "[ai]a*|if",
            "way into a loop",
        ),
        (r#"1 -> 3 [label="[[-0x5D][-]"] 3 -> 4 4 -> 5 [label="[b]"] 5 -> 9"#.into(), r"(?s-u)[-\[-\]].b", "took 1 state as not accepting"),
        (
            r#"1 -> 2 2 -> 3 [label="[a]"] 2 -> 4 [label="[b]"] 3 -> 9 4 -> 9 [label="yyaccept=0"]"#.into(),
            "(?s-u).a",
            "took 1 state as not accepting",
        ),
    ] {
        let file = format!(r#"digraph re2c {{ {arrows} 9 [label="rules.re:2"] }}"#);
        assert_notes(&assert_means(&file, "", regex), note);
    }
}

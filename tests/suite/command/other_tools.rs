//! Automata as other programs write them, and what is said of each guess.

use wdfa_automaton::Alphabet;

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
        (binary, "", "1*", "as the empty move, as OpenFst does; in foma it is a digit; --epsilon"),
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
        ("2\n0\t1\ta\ta\n1\t2\tb\tb\n", "--start 0", "ab", ""),
        ("0 1 a\n0 2 b\n3 1 c\n4 1 c\n1\n", "", "a", "2 unreachable states and 1 dead state"),
        ("3 2 0 1\n0 e 1\n1 a 2\n2\n", "--epsilon e", "a", ""),
    ] {
        assert_notes(&assert_means(file, options, regex), note);
    }
}

#[test]
fn dot_of_each_tool() {
    let fst = |edges: &str| {
        format!(
            "digraph FST {{ 1 [shape = circle]; 0 [style = bold]; 2 [shape = doublecircle]; {edges} }}"
        )
    };
    let plain = |edges: &str| {
        format!("digraph {{ s [shape=point]; s -> 0; 2 [shape=doublecircle]; {edges} }}")
    };
    let foma = r#"digraph A { node [shape=circle] 0 node [shape=circle] 1 node [shape=doublecircle] 2
        0 -> 1 [label="a , \"0\" "]; 1 -> 0 [label="0 "]; 1 -> 2 [label="<b:b> "]; }"#;
    let hfst = r#"digraph "xre(?)" { q2 [shape=doublecircle] q1 -> q0 [label="00 "];
        q0 -> q1 [label="b/2.00, 0,  , ,, : "]; q1 -> q2 [label="c "]; }"#;
    let pyfoma = r#"digraph FST { node [shape=doublecircle style=filled] 1
        0 [shape=circle style="filled, bold"] 0 -> 0 [label="0, 1"] 0 -> 1 [label=2] }"#;
    for (file, options, regex, note) in [
        (fst(r#"0 -> 2 [label="a/2"]; 2 -> 0 [label="b:b/0.5"]"#), "", "a(ba)*", "ignored 2 weights"),
        (fst(r#"0 -> 1 [label="0:0"]; 1 -> 2 [label="1"]"#), "", "1", "as the empty move; --epsilon"),
        (fst(r#"0 -> 1 [label="0"]; 1 -> 2 [label="1"]"#), "--epsilon none", "01", ""),
        (fst(r#"0 -> 1 [label="0"]; 1 -> 2 [label=","]"#), "", "0,", ""),
        ("digraph { 1 [style=bold, shape=doublecircle]; 0 -> 1 [label=a] }".into(), "", "a", "no incoming edge"),
        ("digraph FST { 0 -> 1 [label=\"a,b\"] }".into(), "", "[ab]?", "every state accepts"),
        ("digraph { q1 [shape=doublecircle]; q0 -> q1 [label=\" a \"] }".into(), "", "a", "no incoming edge"),
        (plain("0 -> 2 [label=\"'a'/2\"]"), "", "a", "ignored 1 weight"),
        (foma.replace("a , ", "a\\nc d\\n"), "", "[acd0]+b", ""),
        (fst(r#"0 -> 2 [label="1:1/Infinity"]; 0 -> 2 [label="2:2"]"#), "", "2", ""),
        (foma.into(), "", "[a,0]+b", ""),
        (hfst.into(), "", "[b0 ,:]+c", "ignored 1 weight"),
        (pyfoma.into(), "", "[01]*2", ""),
        (plain(r#"0 -> 1 [label="0-2"]; 1 -> 2 [label=3]"#), "--epsilon 0", "[12]?3", ""),
        (plain(r#"0 -> 1 [label="1..3,7-8"]; 1 -> 2 [label="0"]"#), "", "[12378]0", ""),
        (plain(r#"0 -> 1 [label="[a-c_]"]; 1 -> 2 [label="x\ny, &amp;"]"#), "", "[abc_][xy&]", ""),
        (plain(r#"0 -> 1 [label="&#x3B5;,EPS"]; 1 -> 2 [label=<&epsilon;>]; 2 -> 2 [label=" "]"#), "", " *", "a space with no quotes as the letter of 1 edge"),
        (plain(r#"0 -> 1 [label="[,;a-c]"]; 1 -> 2 [label="[,.0-2]"]"#), "", "[,;a-c][,.0-2]", ""),
        (plain(r#"0 -> 1 [label="[,-,]"]; 1 -> 2 [label="[a-b][,]"]"#), "", r"[\[\-\]][ab,]", ""),
        (plain(r#"0 -> 1 [label="'a',b"]; 1 -> 2 [label="'a'..'c'"]"#), "--epsilon a", "b?[bc]?", ""),
        (foma.into(), "--epsilon 0", "[a,0]+b", ""),
        (plain("0 -> 1 [label=λ]; 1 -> 2 [label=a]"), "", "a", "as the empty move; --epsilon"),
        (plain("0 -> 1 [label=a]; 2 -> 1 [label=b, dir=back]"), "", "ab", ""),
        (plain("0 -> 2 [label=a, dir=both]"), "", "a(aa)*", ""),
        (format!("strict {}", plain("0 -> 2 [label=a]; 0 -> 2 [label=b]; 0 -> 2")), "", "b", ""),
        (plain("subgraph F { node [shape=doublecircle]; 1 } subgraph F { 3 } 0 -> subgraph F {} [label=a]; 3 -> 2 [label=b]"), "", "ab?", ""),
        ("digraph { Start [shape=None]; Start -> p [label=START]; p [shape=DoubleCircle]; p -> p [label=a] }".into(), "", "a*", ""),
        ("digraph { __start0 -> p; p [peripheries=2]; p -> p [label=a] }".into(), "", "a*", ""),
        ("digraph { q1 [peripheries=2]; q1 -> q0 [label=b]; q0 -> q1 [label=a] }".into(), "", "a(ba)*", "'q0' is the source; --start"),
        ("digraph { q [peripheries=2]; q -> p [label=b]; p -> q [label=a] }".into(), "--start q", "(ba)*", ""),
    ] {
        let notes = assert_means(&file, options, regex);
        let notes: String = notes.lines().filter(|line| !line.contains("the input has")).collect();
        assert_notes(&notes, note);
    }
}

fn ragel(arrows: &str) -> String {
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
fn eps_among_words_gets_a_note() {
    let folder = Folder::new();
    for (other, note) in
        [("delta", "eps or epsilon on 1 edge as the empty move; --epsilon"), ("d", "")]
    {
        let arrows = format!("s -> 0; 0 -> 1 [label={other}]; 1 -> 2 [label=epsilon]");
        folder
            .write("in.dot", format!("digraph {{ s [shape=point]; 2 [peripheries=2]; {arrows} }}"));
        assert_notes(&folder.run("wdfa check in.dot").stderr, note);
    }
}

#[test]
fn drawings_of_python_libraries() {
    let automata_lib = |label: &str| {
        format!(
            r#"digraph "" {{ node [label="\N"]; "3f-2a" [label="", shape=point]; "3f-2a" -> "{{0}}";
            "{{1, 2}}" [shape=doublecircle]; "{{0}}" -> "{{1, 2}}" [label="{label}"] }}"#
        )
    };
    let fado = |label: &str| {
        format!(
            r#"digraph finite_state_machine {{ node [shape = point]; dummy node [shape = circle]; "0";
            dummy -> "0" node [shape = doublecircle]; "1"; "0" -> "1" [label = "{label}"]; }}"#
        )
    };
    let pyfoma = |label: &str| {
        format!(
            r#"digraph FST {{ node [shape=doublecircle style=filled] 1
            0 [shape=circle style="filled, bold"] 0 -> 1 [label="{label}"] }}"#
        )
    };
    let pyformlang = r#"digraph { starting_0 [label="", shape=None]; 2 [peripheries=2];
        0 -> 1 [key=0, label=é]; starting_0 -> 0 [key=0]; 1 -> 2 [key=0, label=ɛ]; }"#;
    let aalpy = r#"digraph dfa { s0 [label="s0"]; s1 [label="s1", shape=doublecircle];
        s0 -> s1 [label="é"]; __start0 [shape=none, label=""]; __start0 -> s0 [label=""]; }"#;
    let folder = Folder::new();
    for (file, letters) in [
        (automata_lib(" ,a"), "32 97"),
        (automata_lib("a, ,b"), "32 97 98"),
        (automata_lib(" ,,"), "32 44"),
        (automata_lib("[,],a"), "91 93 97"),
        (fado("a,  "), "32 97"),
        (fado("a, "), "97"),
        (fado("a,  , b"), "32 97 98"),
        (fado("a, ,, b"), "44 97 98"),
        (fado(" , &epsilon;"), "32"),
        (fado("[, ]"), "91 93"),
        (pyfoma(" , [, ], 0"), "32 48 91 93"),
        (pyformlang.into(), "233"),
        (aalpy.into(), "233"),
    ] {
        folder.write("file", &file);
        let edges = folder.ok("wdfa convert file --minimize --numeric-labels -o - --to att");
        let read: Vec<&str> = edges.lines().filter_map(|line| line.split('\t').nth(2)).collect();
        assert_eq!(read.join(" "), letters, "{file}");
    }
    let stray = pyfoma("a").replace('}', "2 -> 0 [label=b] }");
    assert_notes(&assert_means(&stray, "", "a"), "1 unreachable state");
    folder.write("greek.dot", fado("λ, μ"));
    assert_notes(
        &folder.run("wdfa check greek.dot").stderr,
        "'λ' of 1 edge as a letter; --epsilon",
    );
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

#[test]
fn symbols_go_through_every_format_and_into_patterns() {
    let folder = Folder::new();
    let counts = |patterns: &str| {
        folder.ok(&format!("wdfa search i.wdfa {patterns} | cut -f 2 | tr -d '\\n'"))
    };
    folder.write("words.att", "0 1 the\n1 2 re\n1 2 01\n2 3 1\n0 3 there\n3\n");
    folder.write(
        "tags.att",
        "0\t1\tc\tc\n1\t2\t,\t,\n2\t3\t+Pl\t+Pl\n2\t3\t+P\t+P\n3\t4\t@_SPACE_@\t@_SPACE_@\n4\n",
    );
    for (file, order, patterns, expected) in [
        (
            "words.att",
            "there,re,unused,the,1,01",
            "the,re 'the 01 1' there the,1 there1 thre",
            "111000",
        ),
        ("tags.att", "'c +Pl , +P @_SPACE_@'", "c,+Pl 'c , +P @_SPACE_@' c+Pl +Plural", "1100"),
    ] {
        for order in [String::new(), format!("--alphabet-order {order}")] {
            for (name, format) in
                [("o.dfa", "edges"), ("o.dot", "dot"), ("o.att", "att"), ("i.wdfa", "wdfa")]
            {
                folder.ok(&format!("wdfa min {file} {order} -o {name} --to {format}; wdfa verify {file} {order} --wdfa {name}"));
            }
            assert_eq!(counts(patterns), expected);
        }
    }
    folder.fails("wdfa verify words.att --wdfa i.wdfa", 1);
    assert!(folder.fails("wdfa min words.att -o o.automaton", 2).contains("not symbols"));

    folder.write("spaced.att", "0\t1\tnew york\tnew york\n1\t2\teps\teps\n2\n");
    assert!(folder.fails("wdfa min spaced.att -o o.dfa", 2).contains("cannot hold the symbol"));
    folder.ok("wdfa min spaced.att -o o.dot; wdfa min o.dot -o i.wdfa; wdfa verify spaced.att --wdfa i.wdfa");
    assert_eq!(counts(r"'new york eps' 'new\u{20}york,eps' new"), "110");

    folder.ok("wdfa min spaced.att -o - --to foma | wdfa verify - --from foma --wdfa i.wdfa");
    folder.write(
        "odd.dot",
        "digraph { 0 -> 1 [label=\"[0x00-0x01]\"]; 1 -> 2 [label=\"word,ɛ,ə\"] }",
    );
    assert!(folder.ok("wdfa stats odd.dot").contains("5 letters"));

    assert!(folder.fails("wdfa search i.wdfa neweps", 0).contains("put commas between labels"));
    folder.write("even.att", "0 1 la\n1 0 la\n0\n");
    assert!(folder.run("wdfa check even.att").stdout.contains("a cycle that reads la,la"));
}

#[test]
fn one_digit_labels_need_no_commas() {
    let folder = Folder::new();
    folder.write("in.dfa", "4 3 0 1\n0 1 1\n1 1 2\n2 0 3\n3\n");
    let counts =
        folder.ok("wdfa min in.dfa -o i.wdfa; wdfa search i.wdfa 01 0,1 110 1,1,0 | cut -f 2");
    assert_eq!(counts, "0\n0\n1\n1\n");
}

#[test]
fn our_drawing_merges_edges_and_keeps_its_numbers() {
    let folder = Folder::new();
    let drawing = folder.ok("wdfa convert --regex '[a-z]*ab c' --minimize -o - --to dot");
    assert!(
        drawing.contains("0 -> 0 [label=\"b-z\"]") && drawing.contains("[label=\"' '\"]"),
        "{drawing}"
    );
    // Graphviz puts the statements in an order of its own.
    folder.ok(
        "wdfa min data/figure1.dfa -o o.dot; (head -n 5 o.dot; tail -n +6 o.dot | head -n -1 | sort -r; echo }) > mixed.dot\n\
         wdfa verify data/figure1.dfa --wdfa mixed.dot",
    );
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
fn a_dfa_is_sorted_or_its_conflict_is_named() {
    let folder = Folder::new();
    folder.write("mixed.dfa", "6 7 4 2\n4 a 3\n4 b 1\n3 a 0\n1 a 0\n0 b 2\n2 b 2\n5 a 0\n0\n2\n");
    assert!(
        folder
            .ok("wdfa check mixed.dfa --automaton")
            .starts_with("yes: the automaton is Wheeler (5 states")
    );
    folder.ok("wdfa convert mixed.dfa -o o.wdfa; wdfa verify data/figure1.dfa --wdfa o.wdfa");
    for (file, words) in [
        ("7 6 1 2\n1 a 2\n1 b 3\n1 c 4\n2 x 5\n3 x 6\n4 x 5\n5\n6\n", "states 5 and 6 conflict"),
        ("2 2 0 1\n0 a 1\n0 b 1\n1\n", "state 1 is entered by a from state 0 and by b"),
        ("digraph { p -> q [label=a]; p -> q [label=b] }", "state q is entered by a from state p"),
        ("5000 7000 a\n5000 7000 b\n7000\n", "state 7000 is entered by a from state 5000"),
        ("1 1 0 1\n0 a 0\n0\n", "the source, state 0, is entered"),
    ] {
        folder.write("in", file);
        assert!(folder.fails("wdfa check in --automaton >&2", 1).contains(words));
        assert!(folder.fails("wdfa convert in -o o.wdfa", 2).contains(words));
    }
    assert!(folder.fails("wdfa check --regex 'a*|ab' --automaton", 2).contains("no DFA"));
    assert!(folder.ok("wdfa check --regex '[ac]xy|bxz' --width --json").contains("\"width\": 2"));
}

#[test]
fn unicode_classes_are_named_when_they_explode() {
    let folder = Folder::new();
    assert!(folder.fails(r"wdfa min --regex '\d{5}' --max-states 100K", 3).contains("(?-u)"));
    assert!(!folder.fails("wdfa min --regex '[0-9]{5}' --max-states 1K", 3).contains("(?-u)"));
}

/// A random DFA with two edges a state, whose pairs pass the limits below many times over. Its first two
/// states have a third edge, with the letter 27, to `targets`.
fn sparse_dfa(targets: [u32; 2]) -> String {
    use rand::Rng;

    let rng = &mut crate::support::random::rng(1);
    let mut text = "20000 40002 0 10000\n".to_owned();
    for state in 0..20_000 {
        for letters in [1..14, 14..27] {
            text +=
                &format!("{state} {} {}\n", rng.random_range(letters), rng.random_range(0..20_000));
        }
    }
    text += &format!("0 27 {}\n1 27 {}\n", targets[0], targets[1]);
    text.extend((0..10_000).map(|state| format!("{state}\n")));
    text
}

#[test]
fn check_takes_the_engines_word() {
    let folder = Folder::new();
    folder.write("in.dfa", sparse_dfa([2, 3]));
    assert!(folder.ok("wdfa check in.dfa --max-states 2M").starts_with("yes"));
}

#[test]
fn check_finds_a_short_cycle_without_visiting_most_pairs() {
    let folder = Folder::new();
    folder.write("in.dfa", sparse_dfa([1, 0]));
    let answer = folder.fails("wdfa check in.dfa --max-states 200K >&2", 1);
    assert!(answer.contains("a cycle that reads 27,27"), "{answer}");
}

#[test]
fn a_written_word_reads_back_though_commas_and_spaces_are_symbols() {
    for symbols in [
        ["+Pl", ",", " ", "a", "b"],
        ["the", ",", " ", "a", "b"],
        ["x, y", "the", ",", "x", "y"],
        ["+", "P", "+P", ",", " "],
        ["New", "York", "New York", ",", "New,York"],
        [r"\u{20}", " ", r"\u{", "a,b", "\u{7}"],
    ] {
        let alphabet = Alphabet::of_symbols(symbols).unwrap();
        for letter in 0..5 {
            assert_eq!(alphabet.parse_labels(alphabet.name(letter).as_bytes()).unwrap(), [letter]);
        }
        for number in 0..625 {
            let word = [1, 5, 25, 125].map(|place| number / place % 5);
            let text = alphabet.spell(&word);
            assert_eq!(alphabet.parse_labels(text.as_bytes()).unwrap(), word, "{text}");
        }
    }
}

#[test]
fn dot_refuses_a_symbol_too_long_to_read_back() {
    let folder = Folder::new();
    for (repeats, status) in [(511, 0), (512, 2)] {
        folder.write("in.att", format!("0 1 {}\n1\n", "a,".repeat(repeats)));
        folder.fails("wdfa min in.att -o out.dot && wdfa verify in.att --wdfa out.dot", status);
    }
}

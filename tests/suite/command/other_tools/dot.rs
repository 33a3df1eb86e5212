//! Drawings of automata.

use super::{assert_means, assert_notes};
use crate::support::folder::Folder;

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
        (plain(r#"0 -> 1 [label="[, a-c, ]"]; 1 -> 2 [label="[,0-2,]"]"#), "", r"[\[a-c\]][\[0-2\]]", ""),
        (plain(r#"0 -> 2 [label="a, , b"]"#), "", "[a b]", "a space with no quotes"),
        (plain(r#"0 -> 1 [label="{a, b}"]; 1 -> 2 [label="{,c,}"]"#), "", "[ab][{c}]", ""),
        (plain(r#"0 -> 1 [label="a / 0.5"]; 1 -> 2 [label="$\varepsilon$"]"#), "", "a", "ignored 1 weight"),
        (plain(r#"0 -> 1 [label=<<i>a</i><BR/><font color="red">b</font>>]; 1 -> 2 [label=<<eps>>]"#), "", "[ab]", ""),
        (fst(r#"0 -> 1 [label="0"]; 1 -> 2 [label="<eps>"]"#), "", "0", ""),
        (plain(r#"0 -> 1 [label="'a':'a'"]; 1 -> 2 [label="$\lambda$"]"#), "", "a", "as the empty move"),
        (plain("0 -> 2 [label=<<font\ncolor=\"red\">a</font>>]"), "", "a", ""),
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

#[test]
fn a_label_with_no_list_of_symbols_is_refused() {
    let folder = Folder::new();
    for (label, reason) in [
        (r#""\n""#, "has no label"),
        (r#""{a,b}, c""#, "a set that is not the whole label"),
        ("<<table><tr><td>a</td></tr></table>>", "starts a table"),
    ] {
        folder.write("in.dot", format!("digraph {{ 0 -> 1 [label={label}] }}"));
        assert!(folder.fails("wdfa check in.dot", 2).contains(reason), "{label}");
    }
}

#[test]
fn a_symbol_is_what_the_drawing_shows() {
    let folder = Folder::new();
    for (name, label, symbol) in [
        ("FST", "3/4:3/4", "3/4"),
        ("A", "1/2 ", "1/2"),
        ("G", "&alpha;,α", "α"),
        ("G", "<table>", "<table>"),
    ] {
        let nodes = "0 [style=bold]; 1 [shape=doublecircle]";
        folder
            .write("in.dot", format!(r#"digraph {name} {{ {nodes}; 0 -> 1 [label="{label}"] }}"#));
        let listed = folder.ok("wdfa convert in.dot --minimize -o - --to att");
        assert_eq!(listed, format!("0\t1\t{symbol}\n1\n"));
    }
}

#[test]
fn a_lone_state_that_a_tool_leaves_unmarked_does_not_accept() {
    for drawing in [
        "digraph A { node [shape=circle,style=filled] 0 }",
        r#"digraph "xre(?)" { node [shape=circle,style=filled] q0 [label="q0"] }"#,
        "digraph { accepting_states_are_marked=true; s [shape=point]; s -> 0 }",
    ] {
        assert_notes(&assert_means(drawing, "", "[a&&b]"), "1 dead state");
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

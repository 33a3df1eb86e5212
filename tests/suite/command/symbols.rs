//! Labels of several characters, in files, patterns and witnesses.

use wdfa_automaton::Alphabet;

use crate::support::folder::Folder;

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
fn an_escape_changes_only_its_own_part() {
    let alphabet = Alphabet::of_symbols([",", "New", "New York", "San Jose", "the"]).unwrap();
    let parse = |text: &str| alphabet.parse_labels(text.as_bytes());
    assert_eq!(parse(r"New\u{20}York , the").unwrap(), [2, 0, 4]);
    assert_eq!(parse(r"New\u{20}York,San Jose").unwrap(), [2, 3]);
    let folder = Folder::new();
    folder.write("in.att", "0 1 New\n1 2 the\n2\n");
    folder.ok(r"wdfa check in.att --alphabet-order 'New\u{20}Jersey,the,New'");
    assert!(
        folder
            .fails(r"wdfa check in.att --alphabet-order 'New\u{20}Jersey,the'", 2)
            .contains("'New'")
    );
}

#[test]
fn a_witness_keeps_its_symbols_apart_and_names_them() {
    let folder = Folder::new();
    folder.write("in.att", "0\t1\tNew York\n1\t0\tNew York\n0\t2\t,\n2\n");
    let answer = folder.fails("wdfa check in.att --json >&2", 1);
    let witness = &serde_json::from_str::<serde_json::Value>(&answer).unwrap()["witness"];
    assert_eq!(witness["cycle"], r"New\u{20}York New\u{20}York");
    assert_eq!(witness["symbols"][witness["cycle_labels"][0].to_string()], "New York");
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

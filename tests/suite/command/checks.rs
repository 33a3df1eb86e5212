//! What `check` answers of a language and of an automaton, and what it says at a limit.

use wdfa_automaton::{Limits, formats};

use crate::support::folder::Folder;
use crate::support::{input, minimum};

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
    folder.write("in", "0 1 a\n0 2 a\n1\n2\n");
    assert!(folder.fails("wdfa convert in -o o.wdfa", 2).starts_with("wdfa: the input is no DFA"));
    assert!(folder.ok("wdfa check --regex '[ac]xy|bxz' --width --json").contains("\"width\": 2"));
}

#[test]
fn unicode_classes_are_named_when_they_explode() {
    let folder = Folder::new();
    assert!(folder.fails(r"wdfa min --regex '\d{5}' --max-states 100K", 3).contains("(?-u)"));
    assert!(!folder.fails("wdfa min --regex '[0-9]{5}' --max-states 1K", 3).contains("(?-u)"));
}

/// In this DFA each state forks, then forks again, and only then has a random edge. Since the forks
/// multiply pairs, the checker alone passes the limit.
#[test]
fn check_takes_the_engines_word() {
    use rand::Rng;

    const TREES: u32 = 3000;
    let rng = &mut crate::support::random::rng(1);
    let mut text = String::new();
    for root in (0..TREES).map(|tree| 7 * tree) {
        for child in 1..7 {
            text += &format!("{} {} {}\n", root + (child - 1) / 2, root + child, 1 + child % 2);
        }
        for leaf in root + 3..root + 7 {
            text +=
                &format!("{leaf} {} {}\n", 7 * rng.random_range(0..TREES), rng.random_range(3..60));
        }
        if rng.random() {
            text += &format!("{root}\n");
        }
    }
    let dfa = minimum(formats::read_att(input(text.clone())).unwrap());
    assert!(wdfa_check::check(&dfa, &Limits::new().with_max_states(1_000_000)).is_err());
    let folder = Folder::new();
    folder.write("in.att", text);
    assert!(folder.ok("wdfa check in.att --max-states 1M").starts_with("yes"));
}

#[test]
fn verify_rejects_the_same_bases_at_another_place() {
    let folder = Folder::new();
    folder.write("old.fa", ">c\nGATTACAGGC\n");
    folder.write("new.fa", ">c\nNNGATTACAGGC\n");
    folder.ok("wdfa min --reference old.fa --region c:2-8 -o old.wdfa");
    let message = folder.fails("wdfa verify --reference new.fa --region c:4-10 --wdfa old.wdfa", 1);
    assert!(message.contains("contig 'c': places: section REFH gives another region"), "{message}");

    let answer = folder.ok("wdfa verify --regex ATTACAG --wdfa old.wdfa");
    assert!(
        answer.starts_with("yes: ") && answer.contains("stored reference were not checked"),
        "{answer}"
    );
}

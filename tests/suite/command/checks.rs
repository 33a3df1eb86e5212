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
    assert!(
        message.contains("the index has bases 2 to 8 of 10, and the input bases 4 to 10 of 12"),
        "{message}"
    );

    let answer = folder.ok("wdfa verify --regex ATTACAG --wdfa old.wdfa");
    assert!(
        answer.starts_with("yes: ") && answer.contains("stored reference were not checked"),
        "{answer}"
    );
}

#[test]
fn verify_names_what_differs_in_a_graph() {
    let folder = Folder::new();
    let graph =
        "S a GA\nS b T\nS c T\nS d CA\nP p a+,b+,d+ *\nP q a+,c+,d+ *\nW s 0 x 10 15 >a>b>d\n"
            .replace(' ', "\t");
    folder.write("in.gfa", &graph);
    folder.ok("wdfa min in.gfa -o in.wdfa");
    for (changed, example) in [
        (graph.replace("10\t15", "20\t25"), "only the index has 's#0#x[10]'"),
        (graph.replace("10\t15", "5\t10"), "only the input has 's#0#x[5]'"),
        (graph.replace(">b", ">c"), "the first is 's#0#x[10]'"),
        (graph.clone() + "P\tz\ta+,b+,d+\t*\n", "only the input has 'z'"),
        (graph.replace('c', "e"), "only the index has 'c'"),
        (graph.clone() + "S\te\tA\n", "only the input has 'e'"),
        (
            graph.replace("\tGA", "\tG").replace("\tT", "\tAT"),
            "'a' has length 2 in the index, and 1 in the input",
        ),
        (graph.replace("\tCA", "\tCC"), "--paths-only"),
    ] {
        folder.write("changed.gfa", changed);
        let message = folder.fails("wdfa verify changed.gfa --wdfa in.wdfa", 1);
        assert!(message.contains(example), "{example}\n{message}");
    }
}

#[test]
fn verify_names_what_differs_in_a_reference() {
    let folder = Folder::new();
    folder.write("in.fa", ">c\nGATTTTACAGGC\n");
    folder.write("left.vcf", "c\t2\t.\tAT\tA\n");
    folder.write("right.vcf", "c\t5\t.\tTTA\tTA\n");
    folder.ok("wdfa min --reference in.fa --region c:2-11 --vcf left.vcf -o in.wdfa");
    for (options, example) in [
        ("--region c:2-11 --vcf right.vcf", "they first differ at about base 3"),
        ("--vcf left.vcf", "It was built from bases 2 to 11 and 1 variant;"),
    ] {
        let message =
            folder.fails(&format!("wdfa verify --reference in.fa {options} --wdfa in.wdfa"), 1);
        assert!(message.contains(example), "{message}");
    }
}

#[test]
fn verify_takes_a_kept_file_that_has_a_start_after_a_colon() {
    Folder::new().ok("wdfa min data/sample.gfa --prune --kept kept.gfa -o out.wdfa\n\
                      sed 's/chr1\\[1000]/chr1:1000/' kept.gfa > colon.gfa; grep -q chr1:1000 colon.gfa\n\
                      wdfa verify colon.gfa --wdfa out.wdfa");
}

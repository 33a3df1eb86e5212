use wdfa_automaton::formats::{self, Format, Listing, WriteError};
use wdfa_automaton::{Nfa, WheelerDfa};
use wdfa_pangenome::{GfaLanguage, read_gfa, write_gfa};

use crate::support::oracle::Plain;
use crate::support::{input, minimum, random, wheeler};

fn read(file: Vec<u8>) -> Nfa {
    let file = input(file);
    match Format::detect(&file).unwrap() {
        Format::Edges => formats::read_edges(file),
        Format::Att => formats::read_att(file),
        Format::Gcsa => formats::read_gcsa(file),
        Format::Gfa => read_gfa(file, GfaLanguage::Walks),
        _ => formats::read_dot_with(file, &formats::TextOptions::new()).map(|read| read.automaton),
    }
    .unwrap()
}

fn written(
    listing: Listing<'_>,
    write: impl Fn(Listing<'_>, &mut Vec<u8>) -> Result<(), WriteError>,
) -> Vec<u8> {
    let mut file = Vec::new();
    write(listing, &mut file).unwrap();
    file
}

#[track_caller]
fn assert_language(nfa: &Nfa, regex: &str) {
    assert_eq!(
        Plain::language_of(nfa),
        Plain::language_of(&formats::regex(regex).unwrap()),
        "{regex}"
    );
}

#[test]
fn what_is_written_is_recognised_and_read_back() {
    for dfa in (0..1500).map(random::automaton).map(minimum).filter(|dfa| dfa.edge_count() > 0) {
        let (nfa, language) = (Nfa::from(dfa.clone()), Plain::language_of(&dfa));
        let sorted = language.wheeler(60).map(|_| wheeler(&dfa));
        for listing in [Listing::from(&nfa)].into_iter().chain(sorted.iter().map(Listing::from)) {
            let files = [
                written(listing, |listing, file| formats::write_edges(listing, file)),
                written(listing, |listing, file| formats::write_att(listing, file)),
                written(listing, |listing, file| formats::write_dot(listing, file)),
            ];
            for file in files {
                assert_eq!(Plain::language_of(&read(file)), language);
            }
            if nfa.alphabet().len() < 90 {
                assert_eq!(
                    Plain::language_of(&read(written(listing, |listing, file| {
                        formats::write_gcsa(listing, file)
                    }))),
                    language
                );
                let backwards = read(written(listing, |listing, file| {
                    formats::write_gcsa_of_reverse(listing, file)
                }))
                .reverse();
                assert_eq!(Plain::language_of(&backwards), language);
            }
        }
    }
}

#[test]
fn gfa_output_spells_the_language_between_its_tips() {
    for dfa in (0..3000).map(random::automaton).filter(|nfa| nfa.alphabet().len() <= 4).map(minimum)
    {
        let mut builder = wdfa_automaton::NfaBuilder::new();
        builder.add_states(dfa.state_count() as usize);
        builder.add_source(0);
        dfa.accepting_states().for_each(|state| builder.add_accepting(state));
        for state in 0..dfa.state_count() as u32 {
            dfa.edges(state).for_each(|edge| builder.add_edge(state, edge.letter, edge.target));
        }
        let (nfa, mut file) =
            (builder.finish(wdfa_automaton::Alphabet::of_bytes(*b"ACGT")), Vec::new());
        match write_gfa((&nfa).into(), &mut file) {
            Ok(()) => assert_eq!(Plain::language_of(&read(file)), Plain::language_of(&nfa)),
            Err(_) => assert!(file.is_empty() && (dfa.is_accepting(0) || dfa.edge_count() == 0)),
        }
    }
}

#[test]
fn awkward_labels_stay_labels() {
    for regex in
        [r#"["\\,#<&{]+x"#, r"[ -~]x", r"['.-]x|[\[\]:/]y", "(?s)a.", "[01]*1", "a b", "é\t"]
    {
        let (dfa, language) = (
            minimum(formats::regex(regex).unwrap()),
            Plain::language_of(&formats::regex(regex).unwrap()),
        );
        let sorted = wheeler(&dfa);
        for file in [
            written((&sorted).into(), |listing, file| formats::write_edges(listing, file)),
            written((&sorted).into(), |listing, file| formats::write_dot(listing, file)),
        ] {
            let back = read(file);
            assert_eq!(Plain::language_of(&back).sizes(), language.sizes());
            assert_eq!(
                wdfa_check::verify(&dfa, &WheelerDfa::try_from(&back).unwrap()),
                Ok(()),
                "{regex}"
            );
        }
    }
}

#[test]
fn files_of_other_tools_mean_what_they_should() {
    for (file, regex) in [
        ("3 3 2 1 \n2 a 1 \n2 a 0\n1 b 0\n0", "ab?"),
        (
            "strict digraph { S_0_1 -> S2 [ label = A ]; S3 -> S2 [label=C]; S2 -> S2 [label=G] }",
            "([AC]G*)?",
        ),
        (
            "/* a\ncomment */ digraph \"x y\" { rankdir=LR; node [shape=doublecircle]; 2; node [shape=circle]\n\
             \"\" [shape=none]; \"\" -> 0; 0 -> 1:n -> {2 3} [label=\"a, b\"]; // more\n\
             subgraph s { edge [label=<c>]; 2 -> 0 } 1 -> 2 [label=\"ε\"]; 0 -> 2 [style=invis] }",
            "[ab][ab]?(c[ab][ab]?)*",
        ),
        ("7\t3\ta\ta\n3\t7\t@0@\t@0@\n3\t4\t0\t0\t1.5\n4\t0.25\n3\tInfinity\n", "a+0"),
        ("0 1 97\n1 2 0\n2 2 98 0.5\n2\n", "ab*"),
        (
            "S\t1\tAC\nS\t2\tg\nS\t3\tTTC\nL\t1\t+\t2\t+\t0M\nL\t1\t+\t3\t-\t*\nL\t3\t-\t2\t+\t0M\n",
            "AC(GAA)?G",
        ),
        (
            "S\t1\tA\nS\t2\tCC\nS\t3\tT\nL\t2\t-\t1\t-\t0M\nL\t1\t+\t2\t-\t0M\nL\t2\t+\t3\t+\t0M\nL\t2\t-\t3\t+\t0M\n",
            "A(CC|GG)T",
        ),
        (
            "H\tVN:Z:1.1\nS\ta\tA\nS\tb\tC\nS\tc\tGG\nL\ta\t+\tb\t+\t0M\nL\tb\t+\tb\t+\t0M\nW\ts\t0\tc\t0\t3\t>b<c\n",
            "C+CC",
        ),
    ] {
        assert_language(&read(file.into()), regex);
    }
}

#[test]
fn paths_only_takes_no_recombinant() {
    let graph =
        "S\t1\tA\nS\t2\tC\nS\t3\tN\nS\t4\tG\nS\t5\tT\nP\tx\t1+,3+,4+\t*\nP\ty\t2+,3+,5-\t0M,0M\n";
    assert_language(&read_gfa(input(graph), GfaLanguage::Paths).unwrap(), "ANG|CNA");
    assert_language(&read_gfa(input(graph), GfaLanguage::Walks).unwrap(), "[AC]N[GA]");
}

#[test]
fn a_regex_matches_whole_strings() {
    let words = |words: &[&str]| {
        Plain::language_of(&formats::words(words.iter().map(|word| word.as_bytes())))
    };
    for (regex, expected) in [
        ("^a|b$", &["a", "b"][..]),
        ("a?^b$c?", &["b"]),
        ("(?i)é{1,2}?", &["é", "É", "éé", "éÉ", "Éé", "ÉÉ"]),
        ("|a|ab", &["", "a", "ab"]),
        ("a$b", &[]),
    ] {
        assert_eq!(Plain::language_of(&formats::regex(regex).unwrap()), words(expected), "{regex}");
    }
}

#[test]
fn a_gcsa_file_is_never_taken_for_what_its_count_spells() {
    let word = vec![b'A'; 559_903 - 2];
    let mut file = Vec::new();
    formats::write_gcsa((&formats::words([&word[..]])).into(), &mut file).unwrap();
    assert_eq!(file[..3], [0x1f, 0x8b, 8]);
    assert_eq!(minimum(formats::read_gcsa(input(file.clone())).unwrap()).state_count(), 559_902);
    // The other counts are those of chromosomes, so only the start of such a file is tried.
    for count in [b"\x1f\x8b\x08\x01", b"PK\x03\x04", b"BCF\x02", b"\xff\xfe\x20\x00"] {
        file[..4].copy_from_slice(count);
        assert_eq!(formats::Format::detect(&input(file.clone())).unwrap(), formats::Format::Gcsa);
    }
}

#[test]
fn any_set_of_characters_on_one_arrow_reads_back() {
    use rand::seq::IteratorRandom;

    for seed in 0..2000 {
        let rng = &mut random::rng(seed);
        let awkward = b"\n !\"&'()*+,-./0129:;[\\]^alnrx\x7f\x80\x81\x82\xff".iter();
        let bytes = awkward.choose_multiple(rng, 1 + seed as usize % 24);
        let words: Vec<[u8; 2]> = bytes.into_iter().map(|&byte| [byte, b'x']).collect();
        let nfa = Nfa::from(minimum(formats::words(words.iter().map(|word| &word[..]))));
        let file = written((&nfa).into(), |listing, file| formats::write_dot(listing, file));
        let text = String::from_utf8(file.clone()).unwrap();
        assert_eq!(Plain::language_of(&read(file)), Plain::language_of(&nfa), "{text}");
    }
}

#[test]
#[allow(deprecated)]
fn the_released_dot_reader_still_tells_what_was_unmarked() {
    let (nfa, assumed) = formats::read_dot(input("digraph { 0 -> 1 [label=a] }")).unwrap();
    assert_eq!((nfa.state_count(), assumed.sources, assumed.accepting), (2, true, true));
}

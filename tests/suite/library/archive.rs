use wdfa_automaton::Archive;
use wdfa_index::{Contig, Index};
use wdfa_io::Cause;

use crate::support::input;

/// Two contigs with SNPs and an indel, reversed: the dense layout.
const CONTIGS_1: &[u8] = include_bytes!("../../cases/version-1-contigs.wdfa");
/// `GATTACAGGCNNCC` with a SNP, a deletion and an insertion: the sections of the stored reference.
const REFERENCE_1: &[u8] = include_bytes!("../../cases/version-1-reference.wdfa");
/// `data/sample.gfa`: the sections of the stored graph.
const GRAPH_1: &[u8] = include_bytes!("../../cases/version-1-graph.wdfa");
/// The one word `c`, `a`, `t`, `+Pl`: the section of symbols.
const SYMBOLS_1: &[u8] = include_bytes!("../../cases/version-1-symbols.wdfa");
/// `(wheel|wheeler|automat(a|on))s*`: the wide layout.
const WIDE_1: &[u8] = include_bytes!("../../cases/version-1-wide.wdfa");
/// Two contigs at depth 2, reversed. `twice` is `GATTACAGGATTACAG` with T>C at 3 and 11 and A>G at 5
/// and 13, and has open states. `plain` is `CCGGCC`, and has none.
const CONTIGS_2: &[u8] = include_bytes!("../../cases/version-2-contigs.wdfa");
/// `(wheeler|automat(a|on))(ss)*` at depth 3: open states in the wide layout.
const WIDE_2: &[u8] = include_bytes!("../../cases/version-2-wide.wdfa");
/// Ten contigs, joined at depth 2 and reversed. `one` is `GATTACAGGATTACAG` with T>C at 3 and 11, `two` is
/// `CCGGATTACAG`, and `s0` to `s7` are `GA` and three more bases.
const JOINED_2: &[u8] = include_bytes!("../../cases/version-2-joined.wdfa");

#[test]
#[allow(deprecated, reason = "`Contig::locate` must keep working")]
fn version_1_files_open_whole() {
    let index = Index::new(Archive::read(input(CONTIGS_1)).unwrap()).unwrap();
    let [one, two] = index.contigs() else { panic!("two contigs") };
    assert_eq!((one.name(), two.name(), one.automaton().is_reversed()), ("one", "two", true));
    assert!(one.accepts(b"GATTACAGGC") && one.accepts(b"GACTACGGC") && !one.accepts(b"GATTACAGG"));
    assert_eq!(one.locate(one.find(b"CTAC"), 9).unwrap(), [3]);
    assert_eq!(two.locate(two.find(b"CC"), 9).unwrap(), [1, 2, 5]);

    let index = Index::new(Archive::read(input(WIDE_1)).unwrap()).unwrap();
    let words = &index.contigs()[0];
    assert!(
        words.accepts(b"wheelersss") && words.accepts(b"automaton") && !words.accepts(b"automat")
    );
    assert_eq!(words.locate(words.find(b"mat"), 9).unwrap().len(), 1);
}

#[test]
fn version_2_files_open_whole() {
    let index = Index::new(Archive::read(input(CONTIGS_2)).unwrap()).unwrap();
    let depth_of = |contig: &Contig| contig.automaton().depth().map(u32::from);
    assert!(index.contigs().iter().map(depth_of).eq([Some(2), None]));
    let hits = index.search().locate("GACTGCAG").unwrap();
    assert!(hits.iter().map(|hit| hit.start()).eq([Some(1), Some(9)]));
    let found = index.aligner().unwrap().edits(0).align("GACTGCAGGATTGCAG").unwrap();
    assert!(found[0].variants().iter().map(ToString::to_string).eq(["3:T>C", "5:A>G", "13:A>G"]));

    let index = Index::new(Archive::read(input(WIDE_2)).unwrap()).unwrap();
    let words = &index.contigs()[0];
    assert_eq!(depth_of(words), Some(3));
    assert!(words.accepts(b"wheelerssssssssss") && !words.accepts(b"wheelersssssssssss"));
}

#[test]
#[allow(deprecated, reason = "`Contig::locate` must keep working")]
fn joined_contigs_of_version_2_open_whole() {
    let index = Index::new(Archive::read(input(JOINED_2)).unwrap()).unwrap();
    let hits = index.search().locate("GGATTACA").unwrap();
    assert!(
        hits.iter().map(|hit| (hit.contig(), hit.start())).eq([("one", Some(8)), ("two", Some(3))])
    );
    assert_eq!(index.search().locate("GA").unwrap().len(), 11);
    let two = &index.contigs()[1];
    assert!(two.is_joined() && two.accepts(b"CCGGATTACAG") && !two.accepts(b"GATTACAGGATTACAG"));
    assert_eq!(two.locate(two.find(b"GGATT"), 9).unwrap(), [3]);
}

#[test]
fn a_table_of_owners_with_any_wrong_byte_is_refused_or_harmless() {
    let sound = Archive::read(input(JOINED_2)).unwrap().into_records().remove(0);
    let mut refused = 0;
    for tag in [*b"OWNI", *b"OWNC"] {
        let section = sound.attachment(tag).unwrap();
        for (place, value) in (0..section.len()).flat_map(|place| [(place, 5), (place, 255)]) {
            let mut changed = section.to_vec();
            changed[place] = value;
            let mut record = sound.clone();
            record.attach(tag, changed);
            let mut rewritten = Vec::new();
            Archive::new(vec![record]).write(&mut rewritten).unwrap();
            let exercise = |index: Index| {
                index.aligner()?.edits(2).all_loci(true).align(b"GACTACAGGATTACAG")?;
                index.mapper()?.map(b"GACTACAGGATTACAG")?;
                index.search().locate("G").map(drop)
            };
            let archive = Archive::read(input(rewritten)).unwrap();
            let is_named = Index::check(&archive).is_err();
            assert_eq!(
                Index::new(archive).and_then(exercise).is_err(),
                is_named,
                "{tag:?}, byte {place}"
            );
            refused += u32::from(is_named);
        }
    }
    assert!(refused > 300, "{refused}");
}

/// A reader of version 1 would take open states for dead ends and miss hits, and would not know the members.
#[test]
fn open_states_and_joined_contigs_cannot_pass_for_version_1() {
    for file in [WIDE_2, JOINED_2] {
        let mut file = file.to_vec();
        file[8] = 1;
        assert!(matches!(Archive::read(input(file)).unwrap_err().cause(), Cause::Damaged(_)));
    }
}

#[test]
fn symbols_of_version_1_keep_their_texts() {
    let index = Index::new(Archive::read(input(SYMBOLS_1)).unwrap()).unwrap();
    assert!(index.contigs()[0].accepts(b"cat+Pl") && !index.contigs()[0].accepts(b"cat"));
}

#[test]
fn a_stored_reference_of_version_1_aligns() {
    let index = Index::new(Archive::read(input(REFERENCE_1)).unwrap()).unwrap();
    let found = index.aligner().unwrap().edits(0).align("GACTACGGCTT").unwrap();
    let variants: Vec<String> = found[0].variants().iter().map(ToString::to_string).collect();
    assert_eq!(variants, ["3:T>C", "6:CA>C", "10:C>CTT"]);
    assert_eq!(index.search().locate("NNC").unwrap()[0].start(), Some(11));
}

#[test]
fn a_stored_graph_of_version_1_locates_and_aligns() {
    let index = Index::new(Archive::read(input(GRAPH_1)).unwrap()).unwrap();
    let path = index.path("ref").unwrap();
    let hits = index.search().on(&path).locate("GTCAGCATTCGGATG").unwrap();
    assert_eq!((hits[0].contig(), hits[0].start()), ("chr1", Some(1027)));
    let found = index.aligner().unwrap().align("GTCAGCATTCGGATG").unwrap();
    assert!(found[0].steps().map(|step| step.segment).eq(["s4", "s5"]));
}

/// A checksum proves only that a file is as it was written.
#[test]
fn a_stored_input_with_any_wrong_byte_is_refused_or_harmless() {
    let of_text = ["REFN", "SNPP", "SNPB", "LEAD"];
    let of_graph = ["GFAH", "SEGN", "SEGS", "SEGL", "NODE", "NODX", "NODJ", "PTHH", "PTHN", "PTHS"];
    let mut refused = 0;
    let mut named_itself = 0;
    for (file, own_tags) in [(REFERENCE_1, &["REFH", "EDIT"][..]), (GRAPH_1, &of_graph)] {
        let sound = Archive::read(input(file)).unwrap().into_records().remove(0);
        for tag in own_tags.iter().chain(&of_text).map(|tag| tag.as_bytes().try_into().unwrap()) {
            let section = sound.attachment(tag).unwrap();
            for (place, value) in (0..section.len()).flat_map(|place| [(place, 5), (place, 255)]) {
                let mut changed = section.to_vec();
                changed[place] = value;
                let mut record = sound.clone();
                record.attach(tag, changed);
                // Writing aligns the section again.
                let mut rewritten = Vec::new();
                Archive::new(vec![record]).write(&mut rewritten).unwrap();
                let exercise = |index: Index| {
                    let aligner = index.aligner()?.edits(2).all_loci(true);
                    aligner.align_many(&[b"GANTACAGGC", b"GTCAGCATTCGGATG"])?;
                    index.search().locate("A").map(drop)
                };
                let archive = Archive::read(input(rewritten)).unwrap();
                let named = Index::check(&archive).err().map(|found| found.damage.section());
                let is_refused = Index::new(archive).and_then(exercise).is_err();
                assert_eq!(is_refused, named.is_some(), "{tag:?}, byte {place}");
                refused += u32::from(is_refused);
                // A rule between two sections names one of them, which need not be the changed one.
                named_itself += u32::from(named == Some(tag));
            }
        }
    }
    assert!(refused > 500 && named_itself > refused * 9 / 10, "{refused} {named_itself}");
}

#[test]
fn any_changed_byte_or_cut_is_refused() {
    for file in [CONTIGS_1, WIDE_1, WIDE_2] {
        for at in 0..file.len() {
            let mut changed = file.to_vec();
            changed[at] ^= 0x10;
            assert!(Archive::read(input(changed)).is_err(), "byte {at}");
            assert!(Archive::read(input(&file[..at])).is_err(), "cut at {at}");
        }
        assert!(matches!(
            Archive::read(input([file, b"x"].concat())).unwrap_err().cause(),
            Cause::Damaged(_)
        ));
    }
}

#[test]
fn a_newer_version_is_named() {
    let mut file = WIDE_1.to_vec();
    file[8] = 9;
    assert!(matches!(
        Archive::read(input(file)).unwrap_err().cause(),
        Cause::NewerVersion { found: 9, supported: 2 }
    ));
}

//! Multiple alignments in each format, as programs write them and people save them.

use crate::support::folder::Folder;

const FASTA: &str = ">one\nGATTACAGGCTTAC-TGACC\n>two/1-20 a remark\nGATCACAGGCTTACATGACC\n";
const CLUSTAL: &str = "CLUSTAL W (1.83) multiple sequence alignment\n\n\n\
    one         GATTACAGGC 10\ntwo/1-20    GATCACAGGC 10\n            *** ******\n\n\
    one         TTAC-TGACC 19\ntwo/1-20    TTACATGACC 20\n            **** *****\n";
const STOCKHOLM: &str = "# STOCKHOLM 1.0\n#=GF ID example\n\n\
    one      GAUUACAGGC\n#=GR one PP 9999999999\ntwo/1-20 GAUCACAGGC\n#=GC SS_cons <<<....>>>\n\n\
    one      UUAC.UGACC\ntwo/1-20 UUACaUGACC\n//\n";
/// It has the first difference of one row, and the second of the other.
const MOSAIC: &str = "GATTACAGGCTTACATGACC";

#[test]
fn every_format_gives_the_same_index_however_it_is_saved() {
    let folder = Folder::new();
    folder.write("clean", FASTA);
    folder.ok("wdfa min clean --from msa -o expected.wdfa");
    let muscle = CLUSTAL.replace("CLUSTAL W (1.83)", "MUSCLE (3.8)");
    let kalign = CLUSTAL
        .replace(CLUSTAL.lines().next().unwrap(), "Kalign (2.0) alignment in ClustalW format");
    for (text, flag) in [
        (FASTA, "--from msa"),
        (CLUSTAL, ""),
        (&muscle, ""),
        (&kalign, ""),
        (STOCKHOLM, ""),
        (STOCKHOLM, "--from msa"),
    ] {
        folder.write("original", text);
        for saving in [
            "cat",
            r"sed 's/$/\r/'",
            r"tr '\n' '\r'",
            "tr A-Z a-z",
            "sed G",
            "grep .",
            "sed 's/$/ \t/'",
            "sed 's/^/  /'",
            r"tr -s ' ' '\t'",
            r"(printf '\xef\xbb\xbf\n'; cat)",
            "head -c -1",
            "gzip",
        ] {
            folder.ok(&format!(
                "{saving} < original > saved; wdfa min saved {flag} -o - | cmp - expected.wdfa"
            ));
        }
    }
    assert_eq!(folder.ok(&format!("wdfa search expected.wdfa {MOSAIC} --whole | cut -f 2")), "1\n");
    for flag in ["--context 11", "--paths-only"] {
        let script = format!(
            "wdfa min clean --from msa {flag} -o i.wdfa; wdfa search i.wdfa {MOSAIC} | cut -f 2"
        );
        assert_eq!(folder.ok(&script), "0\n");
    }
}

#[test]
fn convert_writes_the_graph_that_places_and_gaf_are_on() {
    let folder = Folder::new();
    // The names of the rows must not be taken for segments too.
    folder.write("rows.afa", FASTA.replace("one", "1").replace("two/1-20", "s2"));
    folder.ok("wdfa convert rows.afa --from msa -o g.gfa; wdfa min rows.afa --from msa -o i.wdfa");
    assert_eq!(folder.ok("grep '^[SP]' g.gfa | cut -f 2 | sort | uniq -d"), "");
    folder.ok("wdfa min g.gfa -o - | cmp - i.wdfa");
    assert_eq!(folder.ok("wdfa search i.wdfa TGACC --locate --on 1"), "TGACC\t1\t15\t+\n");
    assert_eq!(folder.ok("wdfa search i.wdfa TGACC --locate --on s2"), "TGACC\ts2\t16\t+\n");
}

#[test]
fn other_formats_are_refused_by_name_wherever_they_are_given() {
    let folder = Folder::new();
    folder.ok("wdfa min --reference data/sample.fa --region sample:1-99 -o i.wdfa");
    for (name, text) in [
        ("MAF", "##maf version=1\n\na score=0\ns one 0 4 + 4 GATT\ns two 0 3 + 3 GA-T\n"),
        ("MAF", "track name=x\na\ns one 0 4 + 4 GATT\n"),
        ("MSF", "PileUp\n\n  MSF: 4  Type: N  Check: 1  ..\n\n Name: one Len: 4\n//\none GATT\n"),
        ("MSF", "!!NA_MULTIPLE_ALIGNMENT 1.0\n"),
        ("Phylip", " 2 4\none       GATT\ntwo       GA-T\n"),
        ("Phylip", "2 11 I\none\tGATTACAGGC T\ntwo\tGA-TACAGGC T\n"),
        ("Phylip", "2 4\n1_a GATT\n2_b GA-T\n"),
        ("NEXUS", "#NEXUS\nbegin data;\n"),
    ] {
        folder.write("file", text);
        for command in
            ["min file", "min file --from msa", "min --reference file", "align i.wdfa file"]
        {
            let message = folder.fails(&format!("wdfa {command}"), 2);
            assert!(
                message.contains(&format!("alignment in the {name} format, which is not read")),
                "{message}"
            );
        }
    }
    for text in [CLUSTAL, STOCKHOLM] {
        folder.write("file", text);
        assert!(
            folder.fails("wdfa min --reference file", 2).contains("`wdfa min FILE --from msa`")
        );
    }
}

#[test]
fn aligned_fasta_that_is_not_called_so_gets_advice() {
    let folder = Folder::new();
    let advises = |text: &str, arguments: &str| {
        folder.write("file", text);
        folder.run(&format!("wdfa min {arguments}")).stderr.contains("--from msa")
    };
    assert!(advises(FASTA, "file") && advises(FASTA, "--reference file"));
    assert!(advises(FASTA, "--reference file --region one"));
    assert!(
        !advises(">a-1\nGATT\n>b\nGACT\n", "file")
            && !advises(">a\nGATT\n>b\nGACT\n", "--reference file")
    );
    assert!(!advises(">a\nGA-T\n>b\nGACTT\n", "--reference file"));
}

#[test]
fn what_is_wrong_is_named_and_what_is_changed_is_counted() {
    let folder = Folder::new();
    let second_alignment = STOCKHOLM.repeat(2);
    for (text, status, message) in [
        (
            ">a\nMKVLE\n>b\nMK-LE\n",
            2,
            "line 2: 'L' is no base, so this is an alignment of proteins",
        ),
        (">a\nGATT\n>b\nGAT\n", 2, "line 3: the row 'b' has 3 columns, and 'a' has 4 columns"),
        (">a\nGATT\n>a\nGA-T\n", 2, "line 3: a second row is named 'a'"),
        (">a\nGA1T\n", 2, "line 2: '1' is no base"),
        (">a\n----\n", 2, "it has no row with bases"),
        ("CLUSTAL\n\na GATT\na GA-T\n", 2, "line 4: a second row is named 'a'"),
        (
            "CLUSTAL\n\na GATT\nb GA-T\na GATT\nc GATT\n",
            2,
            "line 6: the row 'c' is not in the first block",
        ),
        (
            "CLUSTAL\n\na GATT\nb GA-T\n\na GATT\n",
            2,
            "line 4: the row 'b' has 4 columns, and 'a' has 8",
        ),
        ("CLUSTAL\n\na GATT\nb\n", 2, "line 4: expected a row's name and its columns"),
        (&CLUSTAL.repeat(2), 2, "line 11: a second alignment starts here"),
        (&second_alignment, 2, "a second alignment follows"),
        (STOCKHOLM.trim_end_matches("//\n"), 0, "there is no `//` at its end"),
        (STOCKHOLM, 0, "read 9 Us as T"),
        (">a\nGATT\n>b\nG..C\n", 0, "read 2 dots as gaps"),
        (">a\nGA?R\n", 0, "read 1 question mark as N"),
        (">a\nGATT\n>b\n----\n", 0, "skipped 1 row with no bases: 'b'"),
    ] {
        folder.write("file", text);
        let stderr = folder.fails("wdfa min file --from msa", status);
        assert!(stderr.contains(message), "{text}{stderr}");
    }
    assert!(
        folder
            .fails("wdfa min data/sample.gfa --context 2", 2)
            .contains("is no multiple alignment")
    );
    assert!(folder.fails("wdfa convert data/sample.gfa -o x --to msa", 2).contains("only read"));
}

#[test]
fn a_remark_on_an_alignment_does_not_make_a_file_one() {
    let folder = Folder::new();
    for text in [
        "H\tCO:Z:from a multiple sequence alignment\nS\t1\tAC\n",
        "H\tCL:Z:vg construct -M hla_multiple_alignment.fa\nS\t1\tAC\n",
        "// from a multiple sequence alignment\ndigraph { 0 -> 1 [label=A]; 1 [shape=doublecircle] }\n",
        "digraph { // a multiple sequence alignment\n0 -> 1 [label=A]; 1 [shape=doublecircle] }\n",
    ] {
        folder.write("file", text);
        folder.ok("wdfa min file -o i.wdfa");
    }
    assert_eq!(folder.ok(r"printf 'A\nS\n' | wdfa search i.wdfa"), "A\t1\nS\t0\n");
}

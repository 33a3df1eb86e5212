//! Against other programs. `.ci/run` installs them, and runs `cargo test -- --ignored tools::`.

mod containers;
mod prefetch;
mod records;
pub mod workflow;

use std::collections::HashMap;

use rand::Rng;

use crate::support::folder::{Folder, SAMPLE};
use crate::support::{cases, random};

#[test]
#[ignore = "needs OpenFst"]
fn openfst_finds_the_output_equivalent_and_the_minimum_equal() {
    let folder = Folder::new();
    for row in cases(include_str!("../../cases/small-dfas.tsv")).step_by(3) {
        folder.write("in.dfa", row[5].replace(';', "\n"));
        let info = folder.ok(
            "wdfa convert in.dfa -o - --to att | fstcompile --acceptor | fstconnect > in.fst\n\
             fstminimize in.fst > least.fst; fstinfo least.fst\n\
             fstprint --acceptor in.fst | wdfa convert - --from att --minimize -o - --to att | fstcompile --acceptor > ours.fst\n\
             if [ -n \"$(fstprint in.fst)\" ]; then fstisomorphic ours.fst least.fst; fi",
        );
        let arcs = info.lines().find(|line| line.starts_with("# of arcs")).unwrap();
        assert_eq!(arcs.split(' ').next_back(), Some(row[2]), "{}", row[5]);
        if row[0] == "yes" {
            folder.ok("wdfa min in.dfa -o - --to att | fstcompile --acceptor | fstconnect | fstequivalent - in.fst");
        }
    }
    let region = format!("{SAMPLE} --region sample:1-30000 -o - --to att --numeric-labels");
    folder.ok(&format!("wdfa convert {region} | fstcompile --acceptor | fstdeterminize > in.fst; wdfa min {region} | fstcompile --acceptor | fstequivalent - in.fst"));
}

#[test]
#[ignore = "needs OpenFst, foma and HFST"]
fn round_trips_through_foma_hfst_and_openfst_keep_the_language() {
    let folder = Folder::new();
    folder.write("symbols", "<eps> 0\n0 1\n1 2\na 3\nb 4\n+Pl 5\nword 6\n");
    // No code of ours stands between this and the text that foma or HFST wrote.
    let compile = "compile() { cut -f 1-3 | sed 's/\\t0.000000$//' | fstcompile --acceptor --isymbols=symbols; }";
    for regex in ["%0 %1* %0", "[a | %0]* b", "[a | \"word\"] (\"+Pl\") b*"] {
        folder.write("regex", format!("{regex};\n"));
        folder.ok(&format!(
            "{compile}\n\
             foma -q -e \"regex $(cat regex)\" -e 'write att foma.att' -e 'print dot >foma.dot' -s\n\
             hfst-regexp2fst -S regex | hfst-minimize > hfst.bin\n\
             hfst-fst2txt hfst.bin > hfst.att; hfst-fst2txt -f dot hfst.bin > hfst.dot\n\
             compile < foma.att > expected.fst\n\
             fstprint --isymbols=symbols --osymbols=symbols expected.fst > openfst.att\n\
             fstdraw --isymbols=symbols --osymbols=symbols expected.fst > openfst.dot"
        ));
        for input in [
            "foma.att --from foma",
            "foma.dot",
            "hfst.att",
            "hfst.dot",
            "openfst.att --epsilon none",
            "openfst.dot --epsilon none",
        ] {
            folder.ok(&format!(
                "{compile}\n\
                 wdfa min {input} -o ours.att --to foma\n\
                 foma -q -e 'read att ours.att' -e 'write att again.att' -s\n\
                 compile < again.att | fstequivalent - expected.fst\n\
                 hfst-txt2fst ours.att | hfst-fst2txt | compile | fstequivalent - expected.fst"
            ));
        }
    }
}

#[test]
#[ignore = "needs foma and HFST"]
fn long_labels_that_foma_wraps_are_read_and_those_that_hfst_cuts_refused() {
    let folder = Folder::new();
    let letters: Vec<String> = ('a'..='z').map(String::from).collect();
    for symbols in [
        &letters[..13],
        &letters[..14],
        &letters,
        &["eps".into(), "Wednesday".into(), "Thursdayafternoon".into()],
    ] {
        folder.write("regex", format!("[{}] x;\n", symbols.join("|")));
        folder.ok(
            "foma -q -e \"regex $(cat regex)\" -e 'write att foma.att' -e 'print dot >foma.dot' -s\n\
             hfst-regexp2fst -S regex | hfst-fst2txt -f dot > hfst.dot; wdfa min foma.att -o expected.wdfa\n\
             wdfa verify foma.dot --wdfa expected.wdfa",
        );
        let is_cut = symbols.len() == 26;
        let message =
            folder.fails("wdfa verify hfst.dot --wdfa expected.wdfa", if is_cut { 2 } else { 0 });
        assert_eq!(message.contains("HFST cuts"), is_cut);
    }
}

#[test]
#[ignore = "needs ragel, re2c and Graphviz"]
fn the_drawings_of_lexer_generators_have_the_language_of_their_rules() {
    let folder = Folder::new();
    // Both tools read these rules alike.
    for (rule, regex) in [
        (r#"[a-c]+ "x" [0-9]*"#, "[a-c]+x[0-9]*"),
        (r#""ab" | "abcd" | "a" ("bc")*"#, "ab|abcd|a(bc)*"),
        ("[0-9]+", "[0-9]+"),
        (r#""if" "!"? | [a-z]+"#, "if!?|[a-z]+"),
        (r#"["] [^"]* ["]"#, r#""[^"]*""#),
        (r#"[^a] [\t\n \\\]] "-" "," "'" "/""#, r"[^a][\t\n \\\]]-,'/"),
        (r#""a" ([^b] | "b") "c""#, "(?s)a.c"),
    ] {
        folder.write("rule.rl", format!("%%{{\nmachine m;\nmain := {rule};\n}}%%\n"));
        folder.write("rule.re", format!("/*!re2c\n{rule} {{}}\n*/\n"));
        folder.write("regex", format!("(?-u){regex}"));
        let minimum = "--minimize --numeric-labels -o - --to dot";
        let expected = folder.ok(&format!("wdfa convert --regex-file regex {minimum}"));
        for tool in [
            "ragel -V rule.rl",
            "ragel -V -p rule.rl",
            "re2c -D rule.re",
            "re2c -D rule.re | dot -Tcanon",
        ] {
            assert_eq!(
                folder.ok(&format!("{tool} | wdfa convert - {minimum}")),
                expected,
                "{tool}: {rule}"
            );
        }
    }
}

#[test]
#[ignore = "needs the wamerican word list"]
fn the_american_words_have_their_sizes() {
    assert_eq!(
        Folder::new().verified_sizes("--from words /usr/share/dict/american-english"),
        [33_232, 73_867, 113_392, 170_510]
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_states_in_order_and_keeps_the_language() {
    let folder = Folder::new();
    for input in ["data/figure1.dfa", r#"--regex '["\\<&,]x(ab|b)*'"#] {
        let layout = folder.ok(&format!("wdfa min {input} -o out.dot; dot -Tplain out.dot"));
        let nodes = layout
            .lines()
            .filter(|line| line.starts_with("node "))
            .map(|line| line.split(' ').nth(2).unwrap().parse::<f64>().unwrap());
        assert!(nodes.clone().count() > 5 && nodes.is_sorted_by(|left, right| left < right));
        folder.ok(&format!(
            "dot -Tdot out.dot | wdfa min - -o again.wdfa; wdfa verify {input} --wdfa again.wdfa"
        ));
    }
    // So many arrows go in a ring.
    folder.ok("wdfa min --regex '[a-z]*ab' -o ring.dot; dot -Tdot ring.dot | wdfa verify --regex '[a-z]*ab' --wdfa -");
}

#[test]
#[ignore = "needs bcftools"]
fn bcf_and_filters_agree_with_bcftools() {
    let folder = Folder::new();
    folder.ok("awk -v OFS='\\t' '!/^#/ && NR % 3 == 0 { $7 = \"low\" } NR == 2 { print \"##FILTER=<ID=low,Description=\\\"a, \\\\\\\"b>\\\">\" } 1' data/sample.vcf | bcftools view -Oz -o calls.vcf.gz");
    folder.ok("bcftools view -Ob -o packed calls.vcf.gz; bcftools view -Ou -o raw calls.vcf.gz");
    for (ours, theirs) in [
        ("", ""),
        ("--min-af 0.05", "-i 'INFO/AF>=0.05'"),
        ("--pass-only", "-f PASS,."),
        ("--samples HG00097,HG00103", "-s HG00097,HG00103 -c 1"),
    ] {
        folder.ok(&format!("bcftools view {theirs} calls.vcf.gz | wdfa min --reference data/sample.fa --vcf - -o expected.wdfa"));
        for file in ["calls.vcf.gz", "packed", "raw"] {
            folder.ok(&format!(
                "wdfa min --reference data/sample.fa --vcf {file} {ours} -o - | cmp - expected.wdfa"
            ));
        }
    }
    let dropped = "wdfa min --reference data/duplication.fa --vcf data/duplication-16.vcf --max-states 99999 --prune --dropped - | bcftools view -H";
    assert!(folder.ok(dropped).lines().count() > 5);
}

/// Draws reads from `bases` of haplotypes that `bcftools consensus` spells, and locates them.
pub fn assert_reads_are_found(fasta: &str, vcf: &str, bases: std::ops::Range<u64>, count: usize) {
    const READ: usize = 100;
    let (folder, rng) = (Folder::new(), &mut random::rng(9));
    folder.ok(&format!(
        "bcftools view -Ob -o calls.bcf {vcf}; bcftools index calls.bcf; gzip -dcf {fasta} > ref.fa"
    ));
    let (mut reads, mut truths) = (String::new(), Vec::new());
    let mut over_indels = 0;
    for choice in ["HG00096 -H 1", "HG00097 -H 2", "HG00100 -H 1", "HG00103 -H 2"] {
        let marked = folder.ok(&format!(
            "bcftools consensus -f ref.fa -s {choice} --mark-del - --mark-ins lc calls.bcf"
        ));
        // Each base of the haplotype, with its coordinate. An inserted one has the next base's.
        let (mut haplotype, mut passed) = (Vec::new(), 0);
        for symbol in marked.lines().skip(1).flat_map(str::chars) {
            if symbol != '-' && bases.contains(&passed) {
                haplotype.push((symbol, passed + 1));
            }
            passed += u64::from(!symbol.is_ascii_lowercase());
        }
        for _ in 0..count / 4 {
            let read = &haplotype[rng.random_range(0..haplotype.len() - READ)..][..READ];
            let letters: String = read.iter().map(|&(base, _)| base).collect();
            reads += &format!(">{}\n{letters}\n", truths.len());
            truths.push(read[0].1);
            over_indels += usize::from(read[READ - 1].1 + 1 != read[0].1 + READ as u64);
        }
    }
    folder.write("reads.fa", reads);
    folder.write(
        "random.txt",
        (0..count).map(|_| random::bases(rng, READ, "ACGT") + "\n").collect::<String>(),
    );
    assert!(over_indels > count / 200, "{over_indels}");
    for flag in ["", "--reverse"] {
        folder.ok(&format!("wdfa min --reference ref.fa --vcf {vcf} {flag} -o index.wdfa"));
        let mut starts: HashMap<usize, Vec<u64>> = HashMap::new();
        for line in folder.ok("wdfa search index.wdfa --patterns reads.fa --locate").lines() {
            let fields: Vec<&str> = line.split('\t').collect();
            starts.entry(fields[0].parse().unwrap()).or_default().push(fields[2].parse().unwrap());
        }
        for (read, start) in truths.iter().enumerate() {
            assert!(starts[&read].contains(start), "{flag} {start}: {:?}", starts[&read]);
        }
        assert_eq!(
            folder.ok("wdfa search index.wdfa --patterns random.txt --locate --both-strands"),
            ""
        );
    }
}

#[test]
#[ignore = "needs bcftools"]
fn reads_of_real_haplotypes_are_found_where_they_came_from() {
    assert_reads_are_found("data/sample.fa", "data/sample.vcf", 1..200_000, 20_000);
}

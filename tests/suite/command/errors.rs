//! Bad input: each message names the file, the line and the cause, and no output appears.

use super::outputs::assert_transcript;
use crate::support::folder::Folder;

fn assert_refusals(name: &str, folder: &Folder, commands: &[String]) {
    let before = folder.names();
    assert_transcript(name, folder, &commands.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(folder.names(), before);
}

#[test]
fn bad_automata() {
    let folder = Folder::new();
    let mut commands = Vec::new();
    for (name, contents) in [
        ("few.dfa", "2 2 0 1\n0 a 1\n1\n"),
        ("beyond.dfa", "2 1 0 1\n\n0 a 2\n1\n"),
        ("headless.dfa", "0 a 1\n1\n"),
        ("huge.dfa", "1000000000000000000 1 0 0\n0 a 1\n"),
        ("transducer.att", "0 1 a b\n1\n"),
        ("bare.dot", "digraph {\na -> b\n}"),
        ("open.dot", "digraph {\na -> b [label=\"x]\n}"),
        ("loop.dot", "digraph { a -> a [label=x] }"),
        ("deep.dot", &format!("digraph {}", "{".repeat(100_000))),
        ("overlap.gfa", "S\t1\tAC\nL\t1\t+\t1\t+\t1M\n"),
        ("dangling.gfa", "S\t1\tAC\nL\t1\t+\t2\t+\t0M\n"),
        ("cut.automaton", "\x7f\x7f\x7f\x7f\0\0\0\0A\0\0\0\0\0\0\0C\0\0\0\0\0\0\0"),
        ("words.txt", "one\ntwo\n"),
        ("empty", ""),
    ] {
        folder.write(name, contents);
        commands.push(format!("wdfa min {name} -o out.wdfa"));
    }
    let edges: String = (1..=257).map(|label| format!("0 {label} 1\n")).collect();
    folder.write("wide.dfa", format!("2 257 0 1\n{edges}1\n"));
    commands.extend(
        [
            "wdfa min missing.dfa",
            "wdfa min data/sample.fa",
            "wdfa min data/sample.vcf",
            r"wdfa min --regex 'a\b'",
            "wdfa min --regex 'a(?=b)'",
            "wdfa min --regex \"$(printf '(%.0s' {1..300})a$(printf ')%.0s' {1..300})\"",
            "wdfa min --regex 'a{1000}{1000}{1000}'",
            "wdfa min --regex '[ab]*a[ab]{40}' --max-states 1000 -o out.wdfa",
            "wdfa min wide.dfa --engine tuned",
            "wdfa min --regex abc --alphabet-order ca",
            "wdfa min --regex abc -o out.txt",
            "wdfa min --regex abc -o out.automaton",
            "wdfa min --regex abc -o out.gfa",
            "wdfa convert data/figure1.dfa -o out.wdfa",
            "wdfa -q min --regex abc -o - | head -c 300 | wdfa stats -",
            "wdfa search data/figure1.dfa ab",
        ]
        .map(String::from),
    );
    assert_refusals("bad_automata", &folder, &commands);
}

#[test]
fn bad_pangenomes() {
    let folder = Folder::new();
    folder.write("ref.fa", ">1\nACGTYA\n>2\nGG\n");
    folder.write("twice.fa", ">1\nA\n>1 again\nC\n");
    folder.write("joined.fa", ">1\nACGT>2\nC\n");
    let mut commands = Vec::new();
    for (name, record) in [
        ("mismatch.vcf", "1\t4\t.\tTG\tT"),
        ("past.vcf", "2\t2\t.\tGA\tG"),
        ("foreign.vcf", "NC_000001.11\t1\t.\tA\tC"),
        ("position.vcf", "1\t1e3\t.\tA\tC"),
        ("short.vcf", "1\t1\t."),
    ] {
        folder.write(name, format!("##fileformat=VCFv4.2\n{record}\n"));
        commands.push(format!("wdfa min --reference ref.fa --vcf {name} -o out.wdfa"));
    }
    let bgzip = folder.read("data/chr20-simulated.vcf.gz");
    let first_block = usize::from(u16::from_le_bytes([bgzip[16], bgzip[17]])) + 1;
    folder.write("cut.vcf.gz", &bgzip[..first_block / 2]);
    folder.write("unmarked.vcf.gz", &bgzip[..first_block]);
    commands.extend(
        [
            "wdfa min --reference ref.fa --vcf cut.vcf.gz",
            "wdfa min --reference ref.fa --vcf unmarked.vcf.gz",
            "wdfa min --reference mismatch.vcf --vcf ref.fa",
            "wdfa min --reference ref.fa --vcf ref.fa",
            "wdfa min --reference twice.fa",
            "wdfa min --reference joined.fa",
            "wdfa min --reference ref.fa --region 3",
            "wdfa min --reference ref.fa --region 1:5-2",
            "wdfa min --reference ref.fa --region 1:9-12",
            "wdfa min --reference ref.fa -o out.dfa",
            "wdfa min --reference data/sample.fa --vcf data/sample.vcf --samples HG00096,nobody",
            "wdfa min --reference - --vcf - < ref.fa",
            "wdfa min --reference ref.fa --vcf mismatch.vcf --vcf past.vcf --skip-mismatches",
        ]
        .map(String::from),
    );
    assert_refusals("bad_pangenomes", &folder, &commands);
}

#[test]
#[cfg(target_os = "linux")]
fn nothing_is_allocated_on_a_files_word() {
    let folder = Folder::new();
    folder.write("sparse.dfa", "4000000000 1 3999999999 1\n3999999999 a 5\n5\n");
    folder.write("sparse.att", "4000000000 7 97\n7\n");
    folder.write("claim.dfa", "2 1000000000000000000 0 1\n0 a 1\n1\n");
    folder.write("claim.automaton", [0xf0; 8]);
    folder.write("claim.bcf", b"BCF\x02\x02\xff\xff\xff\xff##");
    for (arguments, status) in [
        ("min sparse.dfa", 0),
        ("min sparse.att", 0),
        ("min claim.dfa", 2),
        ("min claim.automaton", 2),
        ("min --reference data/sample.fa --vcf claim.bcf", 2),
        ("min /dev/zero --from words", 2),
        ("min --regex '[ab]*a[ab]{40}'", 3),
        ("check --regex '[ab]*a[ab]{40}'", 3),
        ("min --reference data/duplication.fa --vcf data/duplication-45.vcf", 3),
        ("min <(yes GATTACA) --from words --max-memory 50M", 3),
    ] {
        folder
            .fails(&format!("ulimit -v 600000; timeout 120 wdfa {arguments} --threads 2"), status);
    }
}

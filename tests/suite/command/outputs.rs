//! Snapshots of what the commands print.

use crate::support::folder::{Folder, SAMPLE};

/// Each command with its output and status, without times and memory.
pub fn assert_transcript(name: &str, folder: &Folder, commands: &[&str]) {
    let show = |command: &&str| {
        let ran = folder.run(command);
        format!("$ {command}\n{}{}[status {}]\n\n", ran.stdout, ran.stderr, ran.status.unwrap())
    };
    let mut settings = insta::Settings::clone_current();
    settings.add_filter(r"(?m)^(time|peak memory) .*\n", "");
    settings.add_filter(r#"("(seconds|peak_rss_bytes|threads|read|write|automaton|determinize|minimize|seed|load|grow|encode|index)": )[0-9.e-]+"#, "$1#");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, commands.iter().map(show).collect::<String>()));
}

#[test]
fn building() {
    let sample = format!("wdfa min {SAMPLE} --reverse -o sample.wdfa --stats -");
    let verify = format!("wdfa verify {SAMPLE} --wdfa sample.wdfa");
    assert_transcript(
        "building",
        &Folder::new(),
        &[
            "wdfa min data/figure1.dfa -o - --to edges",
            "wdfa min --from words /dev/null",
            "wdfa -q min data/figure1.dfa -o - --to dot",
            "wdfa -q min data/figure1.dfa -o - --to att --numeric-labels",
            "wdfa -q min --regex 'GA(T|CC)A?' -o - --to gfa",
            "echo 'digraph { S1 -> S2 [ label = 84 ] }' | wdfa stats -",
            &sample,
            "wdfa stats sample.wdfa",
            "wdfa stats sample.wdfa --json",
            &format!("{verify} --reverse"),
            &verify,
            "printf '3 2 0 1\\n0 b 1\\n1 a 2\\n2' | wdfa verify --regex ba --wdfa -",
        ],
    );
}

#[test]
fn checking() {
    assert_transcript(
        "checking",
        &Folder::new(),
        &[
            "wdfa check data/figure1.dfa",
            "wdfa check --regex 'ac*|bc*f'",
            "wdfa check --regex '(aa)*' --json | tr -d ' \\n'; echo",
            "wdfa min --regex 'c*a|fc*b' --reverse",
            "wdfa min --regex '(aa)*' --max-states 2",
        ],
    );
}

#[test]
fn searching() {
    let folder = Folder::new();
    folder.write("ref.fa", ">one\nGATTACAGGC\n>two\nCCCTCCGAATTC\n");
    folder.write("calls.vcf", "one\t3\t.\tT\tC\n");
    folder.write(
        "reads.fq",
        "@first read\nGACT\nAC\n+\n@@@\nIII\n@empty\n\n+\n\n@second\nggag\n+second\n>>>>\n",
    );
    assert_transcript(
        "searching",
        &folder,
        &[
            "wdfa -q min --reference ref.fa --vcf calls.vcf --reverse -o ref.wdfa",
            "wdfa search ref.wdfa GACTAC cc TTT 'tab\there'",
            "wdfa search ref.wdfa CC GAATTC --locate --both-strands",
            "wdfa search ref.wdfa CC --locate --max-hits 2",
            "gzip < reads.fq | wdfa search ref.wdfa --locate --both-strands",
            "wdfa search ref.wdfa --patterns ref.fa",
            "wdfa -q min data/figure1.dfa -o figure.wdfa; wdfa search figure.wdfa b --locate",
            "wdfa search figure.wdfa b --both-strands",
            "wdfa -q min data/figure1.dfa --no-locate -o - | wdfa search - ab --locate",
            "head -n 5 reads.fq | wdfa search ref.wdfa",
        ],
    );
}

#[test]
fn many_patterns_are_answered_in_order() {
    let folder = Folder::new();
    let bases: String = folder.text("data/sample.fa").lines().skip(1).collect();
    let reads: String = (0..40_000)
        .map(|start| format!(">{}\n{}\n", start * 4 + 1, &bases[start * 4..][..70]))
        .collect();
    folder.write("reads.fa", reads);
    let hits = folder.ok(&format!("wdfa min {SAMPLE} -o sample.wdfa; wdfa search sample.wdfa --patterns reads.fa --locate --threads 3"));
    let fields = hits.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let at_home = fields.filter(|hit| hit[0] == hit[2]).map(|hit| hit[0].parse::<usize>().unwrap());
    assert!(at_home.eq((0..40_000).map(|start| start * 4 + 1)));
}

#[test]
fn a_contigs_name_stays_text_in_a_plot() {
    let folder = Folder::new();
    folder.write("ref.fa", "><script>&\nACGTACGT\n");
    let svg = folder.ok("wdfa min --reference ref.fa -o ref.wdfa; wdfa stats ref.wdfa --plot -");
    assert!(
        svg.contains("&lt;script&gt;&amp;")
            && !svg.contains("<script")
            && svg.ends_with("</svg>\n")
    );
}

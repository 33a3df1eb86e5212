//! Against other programs. `.ci/run` installs them, and runs `cargo test -- --ignored tools::`.

use std::collections::HashMap;

use rand::Rng;

use crate::support::folder::{Folder, SAMPLE, checkout};
use crate::support::{cases, random};

#[test]
#[ignore = "needs OpenFst"]
fn openfst_finds_the_output_equivalent_and_the_minimum_equal() {
    let folder = Folder::new();
    for row in cases(include_str!("../cases/small-dfas.tsv")).step_by(3) {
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
    for choice in ["HG00096 -H 1", "HG00097 -H 2", "HG00100 -H 1", "HG00103 -H 2"] {
        let marked = folder.ok(&format!(
            "bcftools consensus -f ref.fa -s {choice} --mark-del - --mark-ins lc calls.bcf"
        ));
        // Each base of the haplotype, with its reference position and the indel bases before it.
        let (mut haplotype, mut position, mut indel_bases) = (Vec::new(), 0, 0);
        for symbol in marked.lines().skip(1).flat_map(str::chars) {
            position += u64::from(!symbol.is_ascii_lowercase());
            indel_bases += u64::from(!symbol.is_ascii_uppercase());
            haplotype.extend((symbol != '-' && bases.contains(&position)).then_some((
                symbol,
                position,
                indel_bases,
            )));
        }
        for _ in 0..count / 4 {
            let start = rng.random_range(READ..haplotype.len() - 2 * READ);
            reads += &format!(
                ">{}\n{}\n",
                truths.len(),
                haplotype[start..start + READ].iter().map(|base| base.0).collect::<String>()
            );
            truths.push((
                haplotype[start].1,
                haplotype[start + 2 * READ].2 - haplotype[start - READ].2,
            ));
        }
    }
    folder.write("reads.fa", reads);
    folder.write(
        "random.txt",
        (0..count).map(|_| random::bases(rng, READ, "ACGT") + "\n").collect::<String>(),
    );
    assert!(
        truths.iter().any(|truth| truth.1 > 0)
            && truths.iter().filter(|truth| truth.1 == 0).count() > count * 9 / 10
    );
    for flag in ["", "--reverse"] {
        folder.ok(&format!("wdfa min --reference ref.fa --vcf {vcf} {flag} -o index.wdfa"));
        let mut starts: HashMap<usize, Vec<u64>> = HashMap::new();
        for line in folder.ok("wdfa search index.wdfa --patterns reads.fa --locate").lines() {
            let fields: Vec<&str> = line.split('\t').collect();
            starts.entry(fields[0].parse().unwrap()).or_default().push(fields[2].parse().unwrap());
        }
        for (read, &(start, slack)) in truths.iter().enumerate() {
            assert!(
                starts[&read].iter().any(|hit| hit.abs_diff(start) <= slack),
                "{flag} {start} ± {slack}: {:?}",
                starts[&read]
            );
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

#[test]
#[ignore = "needs Snakemake"]
fn the_workflow_gives_the_single_commands_file() {
    let folder = crate::command::genome(10);
    let snakefile = checkout().join("workflow/Snakefile");
    let config = "reference=genome.fa vcf=genome.vcf output='the genome.wdfa' batch_bases=8000 flags='--reverse --min-af 0.01'";
    let log = folder.ok(&format!(
        "snakemake --snakefile '{}' --cores 2 --config {config} 2>&1",
        snakefile.display()
    ));
    assert!(log.matches("rule build:").count() >= 3 && log.contains("mem_mb="), "{log}");
    folder.ok("wdfa min --reference genome.fa --vcf genome.vcf --reverse --min-af 0.01 -o - | cmp - 'the genome.wdfa'");
}

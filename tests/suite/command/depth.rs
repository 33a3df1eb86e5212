//! `wdfa min --depth`, and the other commands on what it writes.

use super::genome;
use super::outputs::assert_transcript;
use crate::support::folder::{Folder, SAMPLE};

const EXPLOSIVE: &str = "--reference data/duplication.fa --vcf data/duplication-45.vcf --reverse";
const GENOME: &str = "--reference genome.fa --vcf genome.vcf --reverse";

fn format_version(folder: &Folder, name: &str) -> u8 {
    folder.read(name)[8]
}

#[test]
fn the_messages_say_that_it_is_not_the_minimum() {
    assert_transcript(
        "depth",
        &Folder::new(),
        &[
            "wdfa min --regex '(aa)*'",
            "wdfa min --regex '(aa)*' --depth 4 -o even.wdfa",
            "wdfa verify --regex '(aa)*' --wdfa even.wdfa",
            "wdfa verify --regex '(aaa)*' --wdfa even.wdfa",
            "wdfa stats even.wdfa",
            "wdfa search even.wdfa aaaaaaaaaaaaaaa --locate",
            "wdfa check even.wdfa --automaton",
            "wdfa convert even.wdfa -o even.dot",
            "wdfa min --regex '(aa)*' --depth 4 -o even.att",
            "wdfa min --regex '(aa)*' --depth 0",
            &format!("wdfa min {EXPLOSIVE} --depth 1000 --max-states 100K"),
        ],
    );
}

#[test]
fn only_a_file_with_open_states_has_version_2() {
    let folder = Folder::new();
    let shallow = folder.stats(&format!("{SAMPLE} --depth 8 -o shallow.wdfa"));
    assert!(shallow["open_states"].as_u64().unwrap() > 0 && shallow["depth"] == 8, "{shallow}");
    assert_eq!(format_version(&folder, "shallow.wdfa"), 2);
    let stored: serde_json::Value =
        serde_json::from_str(&folder.ok("wdfa stats shallow.wdfa --json")).unwrap();
    assert!(["open_states", "depth"].iter().all(|key| stored[key] == shallow[key]), "{stored}");

    let deep = folder.stats(&format!("{SAMPLE} --depth 100000 -o deep.wdfa"));
    assert!(deep["open_states"] == 0 && deep["depth"].is_null(), "{deep}");
    assert_eq!(format_version(&folder, "deep.wdfa"), 1);
    folder.ok(&format!("wdfa min {SAMPLE} -o - | cmp - deep.wdfa"));
}

#[test]
fn reads_align_as_on_the_minimum_wheeler_dfa() {
    let folder = Folder::new();
    let records = |options: &str| {
        folder.ok(&format!(
            "wdfa min {SAMPLE} {options} -o index.wdfa\n\
             wdfa align index.wdfa data/sample-reads.fq --all | grep -v '^@' | sort"
        ))
    };
    let expected = records("");
    assert!(expected.lines().count() >= 200);
    for options in ["--depth 2", "--depth 9 --reverse", "--depth 12 --engine general"] {
        assert!(records(options) == expected, "{options}");
    }
}

#[test]
fn a_haplotype_with_every_variant_is_found_whole() {
    let folder = Folder::new();
    let stats = folder.stats(&format!("{EXPLOSIVE} --depth 32 -o dup.wdfa"));
    assert_eq!((&stats["states"], &stats["pruned"]), (&24_597.into(), &false.into()));
    folder.ok(&format!("wdfa verify {EXPLOSIVE} --wdfa dup.wdfa"));

    let mut bases: String = folder.text("data/duplication.fa").lines().skip(1).collect();
    for record in
        folder.text("data/duplication-45.vcf").lines().filter(|line| !line.starts_with('#'))
    {
        let fields: Vec<&str> = record.split('\t').collect();
        let position: usize = fields[1].parse().unwrap();
        bases.replace_range(position - 1..position, fields[4]);
    }
    let starts =
        |pattern: &str| folder.ok(&format!("wdfa search dup.wdfa {pattern} --locate | cut -f 3"));
    assert_eq!(starts(&bases[5000..6000]), "5001\n14001\n");
    assert_eq!(starts(&bases), "1\n");
}

#[test]
fn parts_with_and_without_open_states_merge() {
    let folder = genome(45);
    let build = format!("wdfa min {GENOME} --depth 32");
    let scaffolds: String =
        (0..30).map(|number| format!(" --region 'HLA-A*01:{number}'")).collect();
    folder.ok(&format!("{build} -o whole.wdfa; wdfa verify {GENOME} --wdfa whole.wdfa"));
    folder.ok(&format!(
        "{build} --region sample -o 1.wdfa; {build} {scaffolds} -o 2.wdfa; {build} --region dup -o 3.wdfa"
    ));
    assert_eq!(["2.wdfa", "3.wdfa"].map(|name| format_version(&folder, name)), [1, 2]);
    folder.ok("wdfa merge 1.wdfa 2.wdfa 3.wdfa -o - | cmp - whole.wdfa");
    folder.ok("wdfa convert whole.wdfa --region dup -o - | cmp - 3.wdfa");
}

#[test]
fn a_run_resumes_only_from_contigs_of_its_depth() {
    let folder = genome(45);
    let build = |depth: u32| format!("{GENOME} --depth {depth} -o out.wdfa");
    // The scaffolds and `dup` fit this limit, and the sample does not.
    let limited = format!("wdfa min {} --max-states 100K", build(32));
    folder.fails(&limited, 3);
    assert_eq!(folder.stats(&build(32))["contigs_resumed"], 31);
    folder.ok(&format!("wdfa min {GENOME} --depth 32 -o - | cmp - out.wdfa"));

    folder.fails(&limited, 3);
    assert_eq!(folder.stats(&build(16))["contigs_resumed"], 0);
}

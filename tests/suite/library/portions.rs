//! A long contig is read in blocks and minimised in portions. Neither may show in the result.

use std::collections::BTreeSet;

use rand::Rng;
use wdfa_automaton::Limits;
use wdfa_automaton::packed::PackedText;
use wdfa_build::Source;
use wdfa_pangenome::Loader;

use super::pangenomes::load;
use crate::support::folder::Folder;
use crate::support::random::{self, Call};
use crate::support::{input, minimum, wheeler};

fn assert_portions_join_to_the_whole(reference: &str, calls: &[Call]) {
    let folder = Folder::new();
    folder.write("c.fa", format!(">c\n{reference}\n"));
    folder.write("c.vcf", random::vcf("c", calls));
    for reverse in [false, true] {
        let source = Source::genome(folder.path("c.fa"), [folder.path("c.vcf")]).reverse(reverse);
        let languages = source.read().unwrap();
        let language = &languages.all()[0];
        let joined = language.to_minimum_dfa(&Limits::new()).unwrap();
        let whole = minimum(language.to_nfa().unwrap());
        assert_eq!(joined.state_count(), whole.state_count());
        assert_eq!(joined.edge_count(), whole.edge_count());
        assert_eq!(wdfa_check::verify(&whole, &wheeler(&joined)), Ok(()));
    }
}

#[test]
fn portions_join_to_the_minimum_dfa_of_the_whole() {
    for (seed, calls) in [(0, 0), (1, 3), (2, 2000), (3, 15_000)] {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 270_000, "ACGT");
        assert_portions_join_to_the_whole(
            &reference,
            &random::calls(rng, &reference, calls, false),
        );
    }
}

#[test]
fn a_cut_within_a_repeat_that_has_indels_is_undone() {
    // A lost unit can slide across any cut in the repeat, so there one word is a prefix of another.
    let rng = &mut random::rng(4);
    for unit in ["A", "CA"] {
        let repeat = unit.repeat(3000);
        let [before, after] = [64_000, 140_000].map(|len| random::bases(rng, len, "ACGT"));
        let reference = format!("{before}G{repeat}{after}");
        let loss = |start: usize| {
            let old = &reference[start..=start + unit.len()];
            (start + 1, old.to_owned(), old[..1].to_owned())
        };
        let calls = [loss(64_000), loss(66_900)];
        let contig = load(&Loader::new(), &reference, &calls);
        let first_portion = contig.portion(contig.portions(1 << 16).remove(0));
        assert!(!minimum(first_portion.to_nfa(false)).is_finite_and_prefix_free());
        assert_portions_join_to_the_whole(&reference, &calls);
    }
}

#[test]
fn a_stop_names_the_explosions_of_all_portions() {
    // In a run of As with a substitution and a deletion at each base, the subsets explode.
    let rng = &mut random::rng(9);
    let mut reference = String::new();
    let mut calls = Vec::new();
    for _ in 0..3 {
        reference += &random::bases(rng, 100_000, "ACGT");
        for position in reference.len() + 1..reference.len() + 60 {
            let snp = (position % 5 != 0).then(|| (position, "A".into(), "C".into()));
            calls.extend(snp);
            calls.push((position, "AA".into(), "A".into()));
        }
        reference += &"A".repeat(60);
    }
    reference += &random::bases(rng, 100_000, "ACGT");
    let folder = Folder::new();
    folder.write("c.fa", format!(">c\n{reference}\n"));
    folder.write("c.vcf", random::vcf("c", &calls));
    folder.fails("wdfa min --reference c.fa --vcf c.vcf --max-states 20 --hotspots hot.bed", 3);
    let start_of = |line: &str| line.split('\t').nth(1).unwrap().parse::<u32>().unwrap();
    let places: BTreeSet<u32> =
        folder.text("hot.bed").lines().map(|line| (start_of(line) + 50_000) / 100_000).collect();
    assert_eq!(places, BTreeSet::from([1, 2, 3]));
}

#[test]
fn an_error_far_into_a_vcf_file_has_its_line_under_any_line_ends() {
    let rng = &mut random::rng(5);
    let reference = random::bases(rng, 50_000, "ACGT");
    let vcf = random::vcf("c", &random::calls(rng, &reference, 60_000, true));
    let read = |vcf: String| Loader::new().load(input(format!(">c\n{reference}\n")), [input(vcf)]);
    let expected = read(vcf.clone()).unwrap().contigs()[0].to_nfa();
    for line_end in ["\n", "\r\n", "\r", "\n\n"] {
        let saved = vcf.replace('\n', line_end);
        assert!(read(saved).unwrap().contigs()[0].to_nfa() == expected, "{line_end:?}");

        // The first of two errors counts, though another thread may meet the second sooner.
        let mut lines: Vec<&str> = vcf.lines().collect();
        lines[40_000] = "c\tfirst\t.\tA\tC";
        lines[59_000] = "c\tsecond\t.\tA\tC";
        let message = read(lines.join(line_end)).unwrap_err().to_string();
        let line = if line_end == "\n\n" { "line 80001:" } else { "line 40001:" };
        assert!(message.contains(line) && message.contains("first"), "{line_end:?}: {message}");
    }
}

#[test]
fn packed_text_gives_back_any_stretch() {
    for seed in 0..300 {
        let rng = &mut random::rng(seed);
        let stretch = |index: usize| {
            let len = rng.random_range(0..70);
            random::bases(rng, len, ["ACGT", "N", "ACGT", "-ANY"][index % 4])
        };
        let text: String = (0..seed as usize % 9).map(stretch).collect();
        let packed = PackedText::of(*b"ACGT", text.as_bytes());
        assert!((0..packed.len()).map(|position| packed.get(position)).eq(text.bytes()));
        let start = rng.random_range(0..=text.len());
        let range = start..rng.random_range(start..=text.len());
        let expected = text[range.clone()].as_bytes();
        assert_eq!(packed.unpack(range.clone()), expected, "seed {seed}");
        assert_eq!(packed.slice(range.clone()).unpack(0..range.len()), expected, "seed {seed}");
    }
}

#[test]
fn the_lines_before_a_cut_in_a_compressed_file_are_read() {
    let folder = Folder::new();
    let rng = &mut random::rng(6);
    let reference = random::bases(rng, 50_000, "ACGT");
    folder.write("c.fa", format!(">c\n{reference}\n"));
    folder.write("c.vcf", random::vcf("c", &random::calls(rng, &reference, 60_000, true)));
    let whole_lines =
        folder.ok("gzip c.vcf; head -c 150000 c.vcf.gz > cut.gz; (zcat cut.gz || true) | wc -l");
    let message = folder.fails("wdfa min --reference c.fa --vcf cut.gz", 2);
    assert!(message.contains(&format!("line {}:", whole_lines.trim())), "{message}");
}

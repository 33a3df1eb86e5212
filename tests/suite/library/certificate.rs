//! `verify` accepts every sound index, and no index whose answers are wrong.

use std::num::NonZeroU32;
use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;
use wdfa_automaton::{Attachments, Member};
use wdfa_build::{
    Archive, Builder, BuiltIndex, Caveat, Index, IndexError, Languages, Limits, Loader, Rejection,
    Source, Verdict,
};

use crate::support::depth::Depth;
use crate::support::folder::{Folder, checkout};
use crate::support::graphs::Gfa;
use crate::support::tiny::{self, Tiny};
use crate::support::{Context, input, random};

fn verify(source: &Languages, archive: Archive) -> Result<Vec<Caveat>, Rejection> {
    match source.verify(&archive.into(), &Limits::new()).unwrap() {
        Verdict::Accepted { caveats, .. } => Ok(caveats),
        Verdict::Rejected(rejection) => Err(rejection),
    }
}

fn rate(positions: u32) -> NonZeroU32 {
    NonZeroU32::new(positions).unwrap()
}

fn genome(fasta: &str, vcf: &str) -> Source {
    Loader::new().load(input(fasta), vec![input(vcf)]).unwrap().into()
}

fn graph(text: &str, is_reversed: bool) -> Languages {
    let folder = Folder::new();
    folder.write("graph.gfa", text);
    Source::file(folder.path("graph.gfa")).reverse(is_reversed).read().unwrap()
}

fn built(builder: Builder<'_>) -> Archive {
    builder.build().unwrap().to_archive().unwrap()
}

/// The place of each entry in a file's directory, with the bytes of its section.
fn sections_of(file: &[u8]) -> Vec<(usize, Range<usize>)> {
    let number = |at: usize| usize::from_le_bytes(*file[at..].first_chunk().unwrap());
    let mut end = 24 + number(16);
    let with_section = |entry: usize| {
        let start = end.next_multiple_of(64);
        end = start + number(entry + 8);
        (entry, start..end)
    };
    (24..24 + number(16)).step_by(16).map(with_section).collect()
}

/// Writes checksums that fit, as a faulty writer would.
fn reseal(file: &mut [u8]) {
    let checksum = |bytes: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(bytes);
        crc.sum().to_le_bytes()
    };
    let sections = sections_of(file);
    for (entry, section) in &sections {
        let sum = checksum(&file[section.clone()]);
        file[entry + 4..entry + 8].copy_from_slice(&sum);
    }
    let sum = checksum(&file[24..24 + 16 * sections.len()]);
    file[12..16].copy_from_slice(&sum);
}

/// What queries of several kinds say. Every state is located, since each has an incoming letter.
fn answers(archive: Archive) -> Result<Vec<String>, IndexError> {
    let index = Index::new(archive)?;
    let mut answers = Vec::new();
    let frames = [index.segments().ok(), index.path("ref").ok(), None];
    for pattern in ["A", "C", "G", "T", "N", "ac", "TAC", "GATTAC", "GGATG"] {
        for frame in &frames {
            let search = frame.iter().fold(index.search(), |search, frame| search.on(frame));
            for hit in search.locate(pattern)? {
                answers.push(format!(
                    "{pattern} {} {:?} {} {:?}",
                    hit.contig(),
                    hit.start(),
                    hit.strand(),
                    hit.state()
                ));
            }
        }
    }
    let Ok(aligner) = index.aligner() else { return Ok(answers) };
    let aligner = aligner.edits(1).all_loci(true);
    for read in ["GACTACGGCTT", "CCGGATTACAG", "GTCAGCATTCGGATG", "TTACAGGAT"] {
        for found in aligner.align(read)? {
            let steps: Vec<_> = found.steps().collect();
            answers.push(format!(
                "{} {} {:?} {:?} {steps:?}",
                found.contig(),
                found.start(),
                found.cigar(),
                found.variants()
            ));
        }
    }
    Ok(answers)
}

/// Changes each byte of each section and of each tag in three ways. Whenever the file still opens and is accepted
/// with no caveat, its answers must be the same. Returns how many were rejected for their places.
fn change_every_byte(source: &Languages, sound: Archive) -> usize {
    let mut file = Vec::new();
    sound.write(&mut file).unwrap();
    assert_eq!(verify(source, sound.clone()).unwrap(), []);
    let right_answers = answers(sound).unwrap();
    assert!(right_answers.len() > 10);

    let mut wrong_places = 0;
    for (entry, section) in sections_of(&file) {
        let tag = file[entry..entry + 4].escape_ascii().to_string();
        for (at, step) in
            (entry..=entry).chain(section).flat_map(|at| [(at, 1), (at, 255), (at, 64)])
        {
            let _context = Context(format!("{tag}: byte {at} plus {step}"));
            let mut changed = file.clone();
            changed[at] = changed[at].wrapping_add(step);
            reseal(&mut changed);
            let Ok(archive) = Archive::read(input(changed)) else { continue };
            match verify(source, archive.clone()) {
                Ok(caveats) if caveats.is_empty() => {
                    assert_eq!(answers(archive).unwrap(), right_answers)
                }
                Err(Rejection::Places { .. }) => wrong_places += 1,
                _ => {}
            }
        }
    }
    wrong_places
}

const FASTA: &str = ">one\nGATTACAGGCNNCCGATTACAGGATC\n>two\nCCGGATTACAGGATC\n";
const VCF: &str = "one\t3\t.\tT\tC,G\none\t6\t.\tCA\tC\none\t10\t.\tC\tCTT\none\t17\t.\tT\tC\ntwo\t2\t.\tCGG\tAT\n";

#[test]
fn no_change_to_the_index_of_a_reference_passes_and_matters() {
    for (is_reversed, joins) in [(false, false), (true, false), (true, true)] {
        let source = genome(FASTA, VCF).reverse(is_reversed).read().unwrap();
        let builder = Builder::new(source.clone()).sample_rate(rate(4)).join(joins);
        let builder = if is_reversed { builder.depth(rate(2)) } else { builder };
        assert!(change_every_byte(&source, built(builder)) > 900);
    }
}

#[test]
fn no_change_to_the_index_of_a_graph_passes_and_matters() {
    let sample = std::fs::read_to_string(checkout().join("data/sample.gfa")).unwrap();
    let overlapping = "S\ta\tGATTAC\nS\tb\tTACAGG\nS\tc\tACGGATG\nL\ta\t+\tb\t+\t3M\nL\ta\t+\tc\t+\t2M\n\
                       P\tref\ta+,b+\t*\nP\talt\ta+,c+\t*\n";
    for (text, is_reversed) in [(&*sample, false), (overlapping, true)] {
        let source = graph(text, is_reversed);
        assert!(change_every_byte(&source, built(Builder::new(source.clone()))) > 500);
    }
}

#[test]
fn no_change_to_the_index_of_a_pruned_graph_passes_and_matters() {
    let folder = Folder::new();
    folder.ok("wdfa min data/sample-loops.gfa --prune --kept kept.gfa -o loops.wdfa");
    let archive = Archive::read(input(folder.read("loops.wdfa"))).unwrap();
    assert!(change_every_byte(&graph(&folder.text("kept.gfa"), false), archive) > 500);
}

#[test]
fn no_change_to_the_index_of_a_regex_passes_and_matters() {
    let source = Source::regex("(GATTAC|TACAGGAT[CG])A*T?GGATG").read().unwrap();
    assert!(
        change_every_byte(&source, built(Builder::new(source.clone()).sample_rate(rate(3)))) > 50
    );
}

#[test]
fn every_index_of_a_reference_is_accepted_with_its_variants_in_any_order() {
    for seed in 0..300 {
        let _context = Context(format!("seed {seed}"));
        let mut contigs: Vec<Tiny> =
            (0..1 + seed % 3).map(|number| Tiny::new(seed * 3 + number, 20)).collect();
        let is_reversed = seed % 2 == 0;
        let archive = built(
            tiny::builder(
                &contigs,
                seed,
                is_reversed,
                [Depth::Full, Depth::Shallow][seed as usize / 2 % 2],
            )
            .join(seed % 5 < 2),
        );
        contigs.iter_mut().for_each(|contig| contig.calls.shuffle(&mut random::rng(seed)));
        let source = tiny::source(&contigs).reverse(is_reversed);
        let source = if seed.is_multiple_of(11) { source.alphabet_order("TNGAC") } else { source };
        assert_eq!(verify(&source.read().unwrap(), archive).unwrap(), []);
    }
}

fn random_graph(seed: u64) -> Gfa {
    let rng = &mut random::rng(seed);
    let mut gfa = Gfa::random(rng);
    if rng.random_ratio(1, 3) {
        gfa.add_overlaps(rng);
    }
    gfa
}

#[test]
fn every_index_of_a_graph_is_accepted_with_its_lines_in_any_order() {
    for seed in 0..400 {
        let text = random_graph(seed).text();
        let mut lines: Vec<&str> = text.lines().collect();
        lines.shuffle(&mut random::rng(seed));
        let shuffled = lines.join("\n");
        let _context = Context(format!("{text}\n{shuffled}"));
        let is_reversed = seed % 2 == 0;
        let builder = Builder::new(graph(&text, is_reversed)).depth(rate(3));
        let archive = built(builder.sample_rate(rate([1, 3, 32][seed as usize % 3])));
        for text in [&text, &shuffled] {
            assert_eq!(verify(&graph(text, is_reversed), archive.clone()).unwrap(), []);
        }
    }
}

/// The index of a graph with `--prune`, and the text of its kept file.
fn pruned_with_kept(text: &str, is_reversed: bool) -> (BuiltIndex, String) {
    let index = Builder::new(graph(text, is_reversed)).prune(true).build().unwrap();
    let mut kept = Vec::new();
    wdfa_build::write_kept_graph(index.reports(), &mut kept).unwrap();
    (index, String::from_utf8(kept).unwrap())
}

#[test]
fn every_pruned_graph_is_accepted_with_its_kept_file() {
    let (mut pruned, mut with_caveat) = (0, 0);
    for seed in 0..600 {
        let gfa = random_graph(seed);
        let _context = Context(gfa.text());
        let is_reversed = seed % 2 == 0;
        let (index, kept) = pruned_with_kept(&gfa.text(), is_reversed);
        pruned += usize::from(index.totals().pruned);
        let kept = graph(&kept, is_reversed);
        let caveats = verify(&kept, index.to_archive().unwrap()).unwrap();
        let has_overlaps = gfa.overlaps.values().any(|&len| len > 0);
        assert!(
            caveats.is_empty() || (has_overlaps && caveats == [Caveat::KeptGraph]),
            "{caveats:?}"
        );
        with_caveat += caveats.len();
        // The kept file can be indexed as a graph in its own right.
        assert_eq!(verify(&kept, built(Builder::new(kept.clone()))).unwrap(), []);
    }
    assert!(pruned > 30 && with_caveat > 30, "{pruned} {with_caveat}");
}

#[test]
fn a_kept_file_is_accepted_though_it_gives_the_names_of_the_graph_to_other_segments() {
    let bubble = "S\t1\tA\nS\t2\tC\nS\t3\tG\nS\t4\tT\n\
                  L\t1\t+\t2\t+\t0M\nL\t1\t+\t3\t+\t0M\nL\t2\t+\t4\t+\t0M\nL\t3\t+\t4\t+\t0M\n";
    let (index, kept) = pruned_with_kept(bubble, false);
    assert!(kept.contains("S\t3\tT"), "{kept}");
    assert_eq!(verify(&graph(&kept, false), index.to_archive().unwrap()).unwrap(), []);
}

#[test]
fn a_kept_file_may_lack_stable_sequences_but_no_path() {
    let rgfa =
        "S\ta\tGAT\tSN:Z:c\tSO:i:0\nS\tb\tTACA\tSN:Z:c\tSO:i:3\nP\tp\ta+,b+\t*\nP\tq\ta+,b+\t*\n";
    let (index, kept) = pruned_with_kept(rgfa, false);
    let verify_with = |kept: &str| verify(&graph(kept, false), index.to_archive().unwrap());
    assert_eq!(verify_with(&kept).unwrap(), [Caveat::KeptGraph]);
    let (without_last_path, _) = kept.split_once("P\tq").unwrap();
    assert!(matches!(verify_with(without_last_path), Err(Rejection::Places { .. })));
}

#[test]
fn a_contig_may_be_in_the_file_only_once() {
    let source = genome(FASTA, VCF).read().unwrap();
    let mut records = built(Builder::new(source.clone()).join(true)).into_records();
    records.push(built(Builder::new(source.clone())).into_records().remove(0));
    let rejection = verify(&source, Archive::new(records)).unwrap_err();
    assert!(matches!(&rejection, Rejection::RepeatedContig(name) if name == "one"), "{rejection}");
}

#[test]
fn a_section_that_is_not_compared_must_still_open() {
    let reference = genome(">c\nGATTACA\n", "c\t3\t.\tT\tC\n").read().unwrap();
    let regex = Source::regex("GA[TC]TACA").read().unwrap();
    for (source, locates, tag) in [(&reference, false, b"REFH"), (&regex, true, b"REFB")] {
        let mut records = built(Builder::new(reference.clone()).locate(locates)).into_records();
        records[0].attach(*tag, vec![1; 3]);
        let verdict = verify(source, Archive::new(records));
        assert!(matches!(verdict, Err(Rejection::Places { .. })), "{verdict:?}");
    }

    let joined = built(Builder::new(genome(FASTA, VCF)).join(true));
    let record = joined.records()[0].clone();
    let bare_members = ["one", "two"].map(|name| Member::new(name, Attachments::new()));
    let without_references = Archive::new(vec![record.with_members(bare_members.to_vec())]);
    let verdict = verify(&joined.into(), without_references);
    assert!(matches!(verdict, Err(Rejection::Places { .. })), "{verdict:?}");
}

#[test]
fn another_spelling_of_the_letters_gives_a_caveat() {
    let folder = Folder::new();
    folder.write("codes.dfa", "3 2 0 1\n0 97 1\n1 98 2\n2\n");
    let with_codes = built(Builder::new(Source::file(folder.path("codes.dfa"))));
    let regex = Source::regex("ab").read().unwrap();
    assert_eq!(verify(&regex, with_codes).unwrap(), [Caveat::Alphabet]);
}

#[test]
fn another_form_of_the_language_gives_a_caveat() {
    let reference = genome(">c\nGATTACA\n", "c\t3\t.\tT\tC\n").read().unwrap();
    let bubble = graph(
        "S\ta\tGA\nS\tb\tT\nS\tc\tC\nS\td\tTACA\nP\tp\ta+,b+,d+\t*\nP\tq\ta+,c+,d+\t*\n",
        false,
    );
    let regex = Source::regex("GA[TC]TACA").read().unwrap();
    let index_of = |source: &Languages| built(Builder::new(source.clone()));
    assert_eq!(verify(&regex, index_of(&reference)).unwrap(), [Caveat::Reference]);
    assert_eq!(verify(&regex, index_of(&bubble)).unwrap(), [Caveat::Graph]);
    assert_eq!(verify(&regex, built(Builder::new(reference).locate(false))).unwrap(), []);
}

#[test]
fn another_numbering_of_the_minimum_dfa_gives_a_caveat() {
    let mut renumbered = 0;
    for seed in 0..300 {
        let rng = &mut random::rng(seed);
        let mut words: Vec<String> =
            (0..4).map(|number| random::bases(rng, 2 + number, "ACG")).collect();
        let as_list =
            Languages::from(wdfa_automaton::formats::words(words.iter().map(String::as_bytes)));
        words.reverse();
        let as_regex = Source::regex(words.join("|")).read().unwrap();
        let index_of =
            |source: &Languages| built(Builder::new(source.clone()).sample_rate(rate(4)));
        let [of_list, of_regex] = [&as_list, &as_regex].map(index_of);
        let is_renumbered = answers(of_list.clone()).unwrap() != answers(of_regex).unwrap();
        let caveats = verify(&as_regex, of_list).unwrap();
        assert!(
            caveats == [Caveat::Numbering] || (caveats.is_empty() && !is_renumbered),
            "{words:?}"
        );
        renumbered += usize::from(is_renumbered);
    }
    assert!(renumbered > 10, "{renumbered}");
}

#[test]
fn the_files_of_earlier_releases_are_accepted() {
    let fixture = |name: &str| {
        Archive::read(wdfa_io::Input::open(checkout().join("tests/cases").join(name)).unwrap())
            .unwrap()
    };
    let calls = "one\t3\t.\tT\tC\none\t6\t.\tCA\tC\none\t10\t.\tC\tCTT\n";
    let sources = [
        (
            "version-1-contigs.wdfa",
            genome(">one\nGATTACAGGC\n>two\nCCCTCC\n", "one\t3\t.\tT\tC\none\t6\t.\tCA\tC\n")
                .reverse(true),
        ),
        ("version-1-reference.wdfa", genome(">one\nGATTACAGGCNNCC\n", calls).reverse(true)),
        ("version-1-graph.wdfa", Source::file(checkout().join("data/sample.gfa"))),
        ("version-1-wide.wdfa", Source::regex("(wheel|wheeler|automat(a|on))s*")),
    ];
    for (name, source) in sources {
        let _context = Context(name.into());
        assert_eq!(verify(&source.read().unwrap(), fixture(name)).unwrap(), []);
    }
}

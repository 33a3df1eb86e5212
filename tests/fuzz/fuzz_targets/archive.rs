#![no_main]

use std::sync::LazyLock;

use wdfa_automaton::{Archive, Limits};
use wdfa_build::{Languages, Loader, Source};
use wdfa_index::{Index, InsertSizes};

/// The inputs of three files of the first corpus. A mutation that spares the automaton gets as far as the
/// checks of the stored reference or graph.
static INPUTS: LazyLock<[Languages; 3]> = LazyLock::new(|| {
    let text = |text: &str| wdfa_fuzz::input(text.as_bytes()).unwrap();
    let calls = text("one\t3\t.\tT\tC\none\t6\t.\tCA\tC\none\t10\t.\tC\tCTT\n");
    let genome = Loader::new().load(text(">one\nGATTACAGGCNNCC\n"), vec![calls]).unwrap();
    let graph = Source::file(concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/sample.gfa"));
    let regex = Source::regex("(wheel|wheeler|automat(a|on))s*");
    [Source::from(genome).reverse(true), graph, regex].map(|source| source.read().unwrap())
});

/// Makes the checksums right, or no mutation would get past them.
fn reseal(file: &mut [u8]) -> Option<()> {
    let number =
        |file: &[u8], at: usize| Some(usize::from_le_bytes(*file.get(at..)?.first_chunk()?));
    let directory = 24..number(file, 16)?.checked_add(24).filter(|&end| end <= file.len())?;
    let mut end = directory.end;
    for entry in directory.clone().step_by(16) {
        let start = end.next_multiple_of(64);
        end = start.checked_add(number(file, entry + 8)?)?;
        let checksum = crc32fast::hash(file.get(start..end)?);
        file[entry + 4..entry + 8].copy_from_slice(&checksum.to_le_bytes());
    }
    let checksum = crc32fast::hash(&file[directory]);
    file[12..16].copy_from_slice(&checksum.to_le_bytes());
    Some(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = bytes.to_vec();
    reseal(&mut file);
    let Ok(archive) = wdfa_fuzz::input(&file).and_then(Archive::read) else { return };
    let _ = Index::check(&archive);
    let candidate = Languages::from(archive.clone());
    for input in INPUTS.iter() {
        let _ = input.verify(&candidate, &Limits::new());
    }
    let Ok(index) = Index::new(archive) else { return };
    index.find_many(&[b"", b"AC", b"whee", b"1,2", b"onsssssssss"]);
    let _ = index.search().locate_many(&[b"A", b"GATTAC", b"GACTGCAGGACTGCAG", b"sssssssss"]);
    for frame in [index.segments(), index.path("ref")].into_iter().flatten() {
        let _ = index.search().on(&frame).both_strands(true).locate_many(&[b"A", b"GGAAC"]);
    }
    if let Ok(aligner) = index.aligner() {
        let _ = aligner.edits(2).all_loci(true).align_many(&[b"N", b"GACTACGGC", b"CCGGCTTT"]);
        let _ = aligner.edits(1).align("GACTGCAGGATTGCAG");
    }
    if let Ok(mapper) = index.mapper() {
        let pair: [&[u8]; 2] = [b"GACTGCAGGATTGCAGGACTACGGC", b"CCGGCTTTCTGCAGTCCTGCAGTC"];
        let _ = mapper.map_pairs(&[pair], &InsertSizes::default());
    }
    for contig in index.contigs() {
        let automaton = contig.automaton();
        contig.accepts(b"wheelerssssssssss");
        #[allow(deprecated, reason = "`Contig::locate` must keep working")]
        let _ = contig.locate(contig.find(b""), usize::MAX);
        for state in 0..automaton.state_count() {
            assert!(automaton.incoming(state).all(|edge| edge.1 < automaton.state_count()));
        }
        if let Ok(dfa) =
            automaton.to_nfa().and_then(|nfa| nfa.determinize(&Limits::new().with_max_states(2000)))
        {
            let _ = wdfa_check::verify_index(&dfa.minimize(), automaton);
        }
    }
});

//! One automaton that serves several contigs.

use std::sync::Arc;

use wdfa_automaton::Record;
use wdfa_build::{Builder, Input, Loader, Source};
use wdfa_graph::StoredGraph;

use crate::automaton::{Automaton, Member, Samples};
use crate::contig::Contig;
use crate::index::Index;

const FIRST: &str = "GATTGCATAGGTCAGTATCTTCACCGACAATGG";
const SECOND: &str = "CTAGTCATGAGTTTACGGACTAGGTCAGTATCAA";

fn record(name: &str, bases: &str) -> Arc<Record> {
    let fasta = Input::from_reader(name, std::io::Cursor::new(format!(">{name}\n{bases}\n")));
    let genome = Loader::new().load(fasta.unwrap(), Vec::new()).unwrap();
    let archive = Builder::new(Source::from(genome)).build().unwrap().to_archive().unwrap();
    Arc::new(archive.into_records().remove(0))
}

/// The automaton is that of the two contigs end to end, so its samples count the bases of both.
fn shared_index() -> Index {
    let both = record("both", &[FIRST, SECOND].concat());
    let members = vec![
        Member { contig: 0, value_shift: 0 },
        Member { contig: 1, value_shift: FIRST.len() as u32 },
    ];
    let samples = Samples::read(&both).unwrap();
    let automaton = Arc::new(Automaton::new(both, samples, members));
    let to_contig = |(name, bases)| {
        Contig::new(name, Arc::clone(&automaton), StoredGraph::of(&record(name, bases)).unwrap())
    };
    let contigs = [("first", FIRST), ("second", SECOND)].map(to_contig);
    Index::of_parts(vec![automaton], contigs.into())
}

#[test]
fn each_place_is_on_its_own_contig() {
    let index = shared_index();
    let all_bases = [FIRST, SECOND].concat();
    for len in [1, 11] {
        for start in 0..=all_bases.len() - len {
            let pattern = &all_bases[start..start + len];
            let mut expected = Vec::new();
            for (name, bases) in [("first", FIRST), ("second", SECOND)] {
                let starts = (0..bases.len()).filter(|&start| bases[start..].starts_with(pattern));
                expected.extend(starts.map(|start| (name, Some(start as u64 + 1))));
            }
            let hits = index.search().locate(pattern).unwrap();
            assert!(hits.iter().map(|hit| (hit.contig(), hit.start())).eq(expected), "{pattern}");
        }
    }
}

#[test]
fn a_read_aligns_within_one_contig() {
    let index = shared_index();
    let aligner = index.aligner().unwrap().edits(1).all_loci(true);
    let loci = |read: &str| -> Vec<(&str, u64, u8)> {
        let alignments = aligner.align(read).unwrap();
        let mut loci: Vec<_> =
            alignments.iter().map(|found| (found.contig(), found.start(), found.mapq())).collect();
        loci.sort_unstable();
        loci
    };
    assert_eq!(loci("TCATGAGTTAACGGACT"), [("second", 5, 30)]);
    assert_eq!(loci("TAGGTCAGTATC"), [("first", 8, 0), ("second", 21, 0)]);
    assert_eq!(loci("CCGACAATGGCTAGTCATGA"), []);
}

use std::collections::BTreeSet;

use rand::Rng;
use wdfa_automaton::formats;
use wdfa_pangenome::{Loader, Pangenome, Region};

use crate::support::oracle::Plain;
use crate::support::random::{self, Call};
use crate::support::words::{self, Edit, edit};
use crate::support::{cases, input, minimum, wheeler};

pub fn load(loader: &Loader, reference: &str, calls: &[Call]) -> Pangenome {
    let genome = loader.load(input(format!(">c\n{reference}\n")), [input(random::vcf("c", calls))]);
    genome.unwrap().into_contigs().remove(0)
}

fn all_words(reference: &str, edits: Vec<Edit>) -> BTreeSet<String> {
    words::all(reference, edits).into_iter().map(|word| word.bases).collect()
}

fn language(words: &BTreeSet<String>) -> Plain {
    Plain::language_of(&formats::words(words.iter().map(String::as_bytes)))
}

#[test]
fn the_known_small_pangenomes_have_their_sizes() {
    for row in cases(include_str!("../../cases/small-pangenomes.tsv")) {
        let records = row[1].split(';').map(|record| record.split(' ').collect::<Vec<_>>());
        let calls: Vec<Call> = records
            .map(|fields| (fields[0].parse().unwrap(), fields[1].into(), fields[2].into()))
            .collect();
        let nfa = load(&Loader::new(), row[0], &calls).to_nfa();
        let [forward, reverse] = [nfa.clone(), nfa.reverse()].map(minimum);
        let mut words = vec![0; forward.state_count() as usize];
        for state in (0..words.len() as u32).rev() {
            words[state as usize] = u64::from(forward.is_accepting(state))
                + forward.edges(state).map(|edge| words[edge.target as usize]).sum::<u64>();
        }
        let [forward, reverse] = [wheeler(&forward), wheeler(&reverse)];
        let found = [
            words[0],
            forward.state_count(),
            forward.edge_count(),
            reverse.state_count(),
            reverse.edge_count(),
        ];
        assert_eq!(found.map(|size| size.to_string()), row[2..], "{row:?}");
    }
}

#[test]
fn the_language_is_every_set_of_compatible_edits() {
    for seed in 0..1500 {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 1 + seed as usize % 12, "AACN");
        let calls = random::calls(rng, &reference, 6, false);
        let expected = language(&all_words(&reference, calls.iter().map(edit).collect()));
        assert_eq!(
            Plain::language_of(&load(&Loader::new(), &reference, &calls).to_nfa()),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn a_region_takes_the_edits_that_lie_inside_it() {
    for seed in 0..500 {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 16, "ACGT");
        let (calls, start, end) = (
            random::calls(rng, &reference, 8, false),
            rng.random_range(0..8),
            rng.random_range(8..=16),
        );
        let overlapping =
            calls.iter().filter(|call| call.0 <= end && call.0 - 1 + call.1.len() > start);
        let inside = overlapping.map(edit).filter(|edit| start <= edit.start && edit.end <= end);
        let shift = |edit: Edit| Edit { start: edit.start - start, end: edit.end - start, ..edit };
        let edits = inside.map(shift).collect();
        let pangenome = load(
            &Loader::new().regions(vec![Region::new(format!("c:{}-{end}", start + 1))]),
            &reference,
            &calls,
        );
        assert_eq!(
            Plain::language_of(&pangenome.to_nfa()),
            language(&all_words(&reference[start..end], edits)),
            "seed {seed}"
        );
    }
}

#[test]
fn filters_choose_alleles_one_by_one() {
    let vcf = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tann\tbo\n\
               c\t1\t.\tA\tC,G\t.\tPASS\tXAF=1;AF=0.01,0.3\tGT\t0|2\t1/0\n\
               c\t2\t.\tA\tT\t.\tlow\tAC=1;AN=4\tGT:DP\t./.:1\t1:7\n\
               c\t3\t.\tA\tC,*\t.\t.\t.\tGT\t|1|2\t0/0\n";
    let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    for (loader, regex, filtered) in [
        (Loader::new(), "[ACG][AT][AC]", 0),
        (Loader::new().min_frequency(Some(0.25)), "[AG][AT][AC]", 1),
        (Loader::new().min_frequency(Some(0.3)), "[AG]A[AC]", 2),
        (Loader::new().pass_only(true), "[ACG]A[AC]", 1),
        (Loader::new().samples(names(&["ann"])), "[AG]A[AC]", 2),
        (Loader::new().samples(names(&["bo"])), "[AC][AT]A", 2),
        (Loader::new().samples(names(&["bo", "ann"])), "[ACG][AT][AC]", 0),
    ] {
        let genome = loader.load(input(">c\nAAA"), [input(vcf)]).unwrap();
        assert_eq!(
            Plain::language_of(&genome.contigs()[0].to_nfa()),
            Plain::language_of(&formats::regex(regex).unwrap()),
            "{regex}"
        );
        assert_eq!((genome.counts().filtered, genome.counts().symbolic), (filtered, 1));
    }
}

#[test]
fn hot_spots_own_every_extra_state_of_a_sparse_pangenome() {
    let rng = &mut random::rng(1);
    let reference = random::bases(rng, 5000, "ACGT");
    let calls = random::calls(rng, &reference, 30, false);
    let pangenome = load(&Loader::new().regions(vec![Region::new("c:1,001-")]), &reference, &calls);
    for nfa in [pangenome.to_nfa(), pangenome.to_nfa().reverse()] {
        let dfa = minimum(nfa);
        let built = wdfa_min::MinWheeler::new(&dfa).count_copies(true).run().unwrap();
        let spots = pangenome.hot_spots(&dfa, built.copies().unwrap());
        let extra: u64 = spots.iter().map(|spot| spot.extra_states()).sum();
        assert_eq!(extra, built.automaton().state_count() - dfa.state_count());
        for spot in spots {
            let positions: Vec<u64> =
                pangenome.alleles_in(&spot).map(|allele| allele.position).collect();
            let near = spot.bases().start - 20..spot.bases().end + 20;
            assert!(
                !positions.is_empty() && positions.iter().all(|position| near.contains(position)),
                "{spot:?}"
            );
        }
    }
}

#[test]
fn the_pruner_drops_the_same_in_turn_and_side_by_side() {
    use wdfa_automaton::Limits;
    use wdfa_min::{Error, MinWheeler};
    use wdfa_pangenome::{Pruner, Trigger};

    // Two repeats, each with two copies that have the same 15 SNPs.
    let rng = &mut random::rng(1);
    let mut reference = String::new();
    let mut calls = Vec::new();
    for unit in [0; 2].map(|_| random::bases(rng, 200, "ACG")) {
        for _ in 0..2 {
            reference += &random::bases(rng, 300, "ACGT");
            let snp = |at: usize| (reference.len() + at + 1, unit[at..=at].into(), "T".into());
            calls.extend((1..=15).map(|index| snp(12 * index)));
            reference += &unit;
        }
    }
    let contig = load(&Loader::new(), &reference, &calls);
    let run = |model: &Pangenome, budget: u64| {
        let dfa = minimum(model.to_nfa());
        let limits = Limits::new().with_max_states(dfa.state_count() + budget);
        let built = MinWheeler::new(&dfa).limits(limits).run();
        built.map(|built| built.automaton().state_count() - dfa.state_count())
    };
    let Err(Error::Stopped(stopped)) = run(&contig, 50_000) else { panic!("nothing explodes") };
    let spots = contig.hot_spots(&minimum(contig.to_nfa()), stopped.copies());
    let measure = |model: &Pangenome, budget: u64| run(model, budget).ok();
    for room in [30_000, 2_200_000] {
        let [mut in_turn, mut side_by_side] = [contig.clone(), contig.clone()];
        #[allow(deprecated)]
        let has_dropped =
            Pruner::new(true).prune(&mut in_turn, &spots, Trigger::Limit, room, measure);
        assert!(has_dropped);
        let mut pruner = Pruner::new(true);
        pruner.prune_in_parallel(&mut side_by_side, &spots, Trigger::Limit, room, measure);
        assert!(in_turn.to_nfa() == side_by_side.to_nfa());
        assert!(room > 30_000 || measure(&in_turn, room).is_some());
    }
}

use std::collections::BTreeSet;
use std::num::NonZeroU32;

use rand::Rng;
use wdfa_automaton::{Archive, MinDfa, Record, formats};
use wdfa_index::{Index, Sampler};
use wdfa_min::MinWheeler;
use wdfa_pangenome::{Loader, Pangenome, Region};

use super::pangenomes::load;
use crate::support::oracle::Plain;
use crate::support::{input, minimum, random};

fn record(name: &str, dfa: &MinDfa, sampler: &Sampler) -> Record {
    let mut built = MinWheeler::new(dfa).sample(sampler.classes()).run().unwrap();
    let mut record = Record::new(name, built.automaton().clone());
    sampler.attach(built.take_sample().unwrap(), &mut record);
    record
}

/// Through a file's bytes, so that writing and reading are tested too.
fn index(records: Vec<Record>) -> Index {
    let mut file = Vec::new();
    Archive::new(records).write(&mut file).unwrap();
    Index::new(Archive::read(input(file)).unwrap()).unwrap()
}

fn rate(seed: u64) -> NonZeroU32 {
    NonZeroU32::new([1, 2, 3, 7, 32][seed as usize % 5]).unwrap()
}

fn contig_record(pangenome: &Pangenome, reversed: bool, rate: NonZeroU32) -> Record {
    let dfa = minimum(if reversed { pangenome.to_nfa().reverse() } else { pangenome.to_nfa() });
    record(
        pangenome.name(),
        &dfa,
        &Sampler::of_region(&dfa, pangenome.positions(&dfa), pangenome.region(), rate),
    )
}

/// The states that `labels` lead to from any of `states`.
fn reach(plain: &Plain, states: impl Iterator<Item = usize>, labels: &[u32]) -> BTreeSet<usize> {
    states
        .filter_map(|state| {
            labels.iter().try_fold(state, |state, label| plain.edges[state].get(label).copied())
        })
        .collect()
}

#[test]
#[allow(deprecated, reason = "`Contig::locate` must keep working")]
fn any_automaton_answers_as_brute_force_does() {
    let (mut hits, mut misses) = (0, 0);
    for (seed, reversed) in (0..700).flat_map(|seed| [(seed, false), (seed, true)]) {
        let (nfa, rng) = (random::automaton(seed), &mut random::rng(seed));
        let (typed, dfa) =
            (Plain::language_of(&nfa), minimum(if reversed { nfa.reverse() } else { nfa }));
        let Some(expected) = Plain::language_of(&dfa).wheeler(200).filter(|_| dfa.edge_count() > 0)
        else {
            continue;
        };
        let index = index(vec![record("", &dfa, &Sampler::of_classes(&dfa, rate(seed)))]);
        let (contig, classes) = (&index.contigs()[0], Plain::copy_of(&dfa));
        let used: Vec<u32> = typed.edges.iter().flat_map(|edges| edges.keys().copied()).collect();
        for _ in 0..30 {
            let mut labels: Vec<u32> = (0..rng.random_range(0..5))
                .map(|_| used[rng.random_range(0..used.len())])
                .collect();
            let text = labels.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
            let matches = contig.find(text.as_bytes());
            assert_eq!(
                matches.is_empty(),
                reach(&typed, 0..typed.edges.len(), &labels).is_empty(),
                "seed {seed}"
            );
            assert_eq!(
                contig.accepts(text.as_bytes()),
                reach(&typed, 0..1, &labels).iter().any(|&state| typed.accepting[state])
            );
            if reversed {
                labels.reverse();
            }
            assert!(contig.states(matches).map(|state| state as usize).eq(reach(
                &expected,
                0..expected.edges.len(),
                &labels
            )));
            let located = contig.locate(matches, usize::MAX).unwrap();
            assert!(
                located.iter().map(|&class| class as usize).eq(reach(
                    &classes,
                    0..classes.edges.len(),
                    &labels
                )),
                "seed {seed}"
            );
            *if matches.is_empty() { &mut misses } else { &mut hits } += 1;
        }

        let automaton = contig.automaton();
        for state in 0..automaton.state_count() {
            let label = |letter: u32| automaton.alphabet().labels()[letter as usize];
            let outgoing = automaton
                .outgoing(automaton.span(state))
                .map(|(letter, to)| (label(letter), automaton.states(to).start as usize));
            assert!(outgoing.eq(expected.edges[state as usize].clone()));
            let incoming = (0..).zip(&expected.edges).flat_map(|(from, edges)| {
                edges.iter().filter(|edge| *edge.1 as u64 == state).map(move |edge| (*edge.0, from))
            });
            assert!(
                automaton.incoming(state).map(|(letter, from)| (label(letter), from)).eq(incoming),
                "seed {seed}"
            );
        }
    }
    assert!(hits > 5000 && misses > 5000, "{hits} and {misses}");
}

#[test]
fn a_state_with_many_incoming_edges_is_found_from_each() {
    // Hundreds of states, each with a future of its own, share the edge to one more.
    let rng = &mut random::rng(2);
    let words: Vec<String> = (0..600)
        .flat_map(|_| {
            let stem = random::bases(rng, 12, "AC");
            [format!("{stem}TG"), format!("{stem}{}", random::bases(rng, 9, "AC"))]
        })
        .collect();
    let dfa = minimum(formats::words(words.iter().map(String::as_bytes)));
    let index = index(vec![record("", &dfa, &Sampler::of_classes(&dfa, rate(0)))]);
    let automaton = index.contigs()[0].automaton();
    assert!(automaton.incoming(automaton.state_count() - 1).count() > 400);
    assert!(words.iter().all(|word| index.contigs()[0].accepts(word.as_bytes())));
}

#[test]
#[allow(deprecated, reason = "`Contig::locate` must keep working")]
fn reads_across_snps_are_located_exactly() {
    for (seed, reversed) in (0..60).flat_map(|seed| [(seed, false), (seed, true)]) {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 400, "AACGN");
        let calls = random::calls(rng, &reference, 40, true);
        let pangenome =
            load(&Loader::new().regions(vec![Region::new("c:51-350")]), &reference, &calls);
        let index = index(vec![contig_record(&pangenome, reversed, rate(seed))]);
        let patterns: Vec<String> =
            (0..200).map(|turn| random::bases(rng, 1 + turn % 7, "ACGTN")).collect();
        let lower: Vec<String> = patterns.iter().map(|pattern| pattern.to_lowercase()).collect();
        let all =
            index.contigs()[0].find_many(&lower.iter().map(String::as_bytes).collect::<Vec<_>>());
        for (pattern, matches) in patterns.iter().zip(all) {
            let allows = |(at, base): (usize, u8)| {
                reference.as_bytes()[at - 1] == base
                    || calls.iter().any(|call| call.0 == at && call.2.as_bytes() == [base])
            };
            let starts: Vec<u64> = (51..=351 - pattern.len())
                .filter(|&start| (start..).zip(pattern.bytes()).all(allows))
                .map(|start| start as u64)
                .collect();
            assert_eq!(
                index.contigs()[0].locate(matches, usize::MAX).unwrap(),
                starts,
                "seed {seed}, {pattern}"
            );
            assert_eq!(index.contigs()[0].locate(matches, 2).unwrap().len(), starts.len().min(2));
        }
    }
}

#[test]
#[allow(deprecated, reason = "`Contig::locate` must keep working")]
fn indels_move_no_reference_hit_and_other_hits_by_at_most_their_length() {
    for (seed, reversed) in (0..400).flat_map(|seed| [(seed, false), (seed, true)]) {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 80, "AAACG");
        let calls = random::calls(rng, &reference, if seed % 2 == 0 { 1 } else { 12 }, false);
        let index = index(vec![contig_record(
            &load(&Loader::new(), &reference, &calls),
            reversed,
            rate(seed),
        )]);
        let starts = |pattern: &str| {
            index.contigs()[0]
                .locate(index.contigs()[0].find(pattern.as_bytes()), usize::MAX)
                .unwrap()
        };
        for start in 0..70 {
            assert!(
                starts(&reference[start..start + 10]).contains(&(start as u64 + 1)),
                "seed {seed}"
            );
        }
        let [(position, old, new)] = &calls[..] else { continue };
        let haplotype = format!(
            "{}{new}{}",
            &reference[..position - 1],
            &reference[position - 1 + old.len()..]
        );
        for start in 0..haplotype.len() - 10 {
            let origin = if start < position - 1 + new.len() {
                start
            } else {
                start + old.len() - new.len()
            };
            let is_near =
                |hit: &u64| hit.abs_diff(origin as u64 + 1) <= old.len().abs_diff(new.len()) as u64;
            assert!(
                starts(&haplotype[start..start + 10]).iter().any(is_near),
                "seed {seed}, start {start}"
            );
        }
    }
}

#[test]
fn screening_many_contigs_loses_no_hit() {
    for reversed in [false, true] {
        let rng = &mut random::rng(3);
        let shared = random::bases(rng, 40, "ACGT");
        let references: Vec<String> =
            (0..40).map(|_| random::bases(rng, 200, "ACGTACGTACGTACGTN") + &shared).collect();
        let calls: Vec<_> = (0..40)
            .map(|contig| {
                random::calls(rng, &references[contig], if contig == 0 { 150 } else { 6 }, true)
            })
            .collect();
        let records = references.iter().zip(&calls).map(|(reference, calls)| {
            contig_record(&load(&Loader::new(), reference, calls), reversed, rate(0))
        });
        // A last automaton has too many k-mers to be screened.
        let any = formats::regex("[ACGT]*").unwrap();
        let any = minimum(if reversed { any.reverse() } else { any });
        let unscreened = record("any", &any, &Sampler::of_classes(&any, rate(0)));
        let index = index(records.chain([unscreened]).collect());
        let read = |_| {
            let (contig, start) = (rng.random_range(0..40), rng.random_range(0..200));
            let mut haplotype = references[contig].clone();
            calls[contig].iter().for_each(|(position, _, new)| {
                haplotype.replace_range(position - 1..*position, new)
            });
            haplotype[start..start + rng.random_range(5..40)].to_lowercase()
        };
        let reads: Vec<String> = (0..2000).map(read).collect();
        let patterns: Vec<&[u8]> = reads.iter().map(String::as_bytes).collect();
        let pairs = (0..2000).flat_map(|pattern| (0..41).map(move |contig| (pattern, contig)));
        let expected = pairs.filter(|&(pattern, contig): &(usize, usize)| {
            !index.contigs()[contig].find(patterns[pattern]).is_empty()
        });
        assert!(
            index
                .find_many(&patterns)
                .iter()
                .map(|found| (found.pattern, found.contig))
                .eq(expected)
        );
        assert_eq!(index.screened_contigs(), 40);
    }
}

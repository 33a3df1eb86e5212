//! Reads of 50 bases on graphs with repeats, cycles and inversions, against a plain dynamic program.

use std::collections::BTreeMap;

use rand::Rng;
use wdfa_build::{AlignmentWriter, SequenceReader};

use super::graphs::Case;
use crate::support::base_graph::{BaseGraph, Cost, Ends};
use crate::support::depth::{Depth, bases_meet_open_state};
use crate::support::graphs::{Gfa, Step, operations};
use crate::support::tiny::with_limit;
use crate::support::{Context, families, input, random};

const READ_LEN: usize = 50;

/// What a line of GAF says of an aligned read.
struct Record {
    line: String,
    ends: Ends,
    cost: Cost,
    mapq: u8,
}

impl Record {
    /// Checks the line against the graph too.
    fn parse(line: &str, read: &str, graph: &Gfa) -> Option<Self> {
        let distance = graph.check_gaf(line, read)?;
        let fields: Vec<&str> = line.split('\t').collect();
        let number = |column: usize| fields[column].parse::<usize>().unwrap();
        let path = graph.read(&Step::parse_walk(fields[5]));
        let site = |index: usize| (path.places[index].0.clone(), path.places[index].1);
        let cigar = fields.iter().find_map(|field| field.strip_prefix("cg:Z:")).unwrap();

        // A gap after a match could move left if its last base were the same as that match.
        let (mut in_read, mut in_path, mut gaps, mut previous) = (0, number(7), 0, ' ');
        for (len, code) in operations(cigar) {
            let (bases, start) =
                if code == 'I' { (read, in_read) } else { (&*path.bases, in_path) };
            if "ID".contains(code) {
                gaps += 1;
                let repeats =
                    start > 0 && bases[start - 1..start] == bases[start + len - 1..start + len];
                // An alignment that would start with the gap could take another way into the graph.
                assert!(
                    !(previous == '=' && repeats && in_read > 1),
                    "a gap is not leftmost: {line}"
                );
            }
            in_read += if code == 'D' { 0 } else { len };
            in_path += if code == 'I' { 0 } else { len };
            previous = code;
        }
        let ends = (site(number(7)), site(number(8) - 1));
        Some(Self { line: line.into(), ends, cost: (distance, gaps), mapq: number(11) as u8 })
    }
}

fn records(case: &Case, read: &str, limit: u32, has_gaps: bool, all_loci: bool) -> Vec<Record> {
    let aligner = with_limit(&case.index, limit, has_gaps).all_loci(all_loci);
    let mut gaf = Vec::new();
    let mut writer = AlignmentWriter::new(aligner, &mut gaf).unwrap();
    writer.write_reads(&mut SequenceReader::new(input(read)).unwrap(), |_| {}).unwrap();
    writer.finish().unwrap();
    let gaf = String::from_utf8(gaf).unwrap();
    gaf.lines().filter_map(|line| Record::parse(line, read, &case.graph)).collect()
}

#[test]
fn each_read_has_its_least_distance_its_mapq_and_its_loci() {
    check_loci(Depth::Full);
}

#[test]
fn at_a_depth_each_read_has_its_least_distance_its_mapq_and_its_loci() {
    check_loci(Depth::Shallow);
}

fn check_loci(depth: Depth) {
    let mut met = 0;
    let mut seen: BTreeMap<&str, u32> = BTreeMap::new();
    let mut count = |what| *seen.entry(what).or_default() += 1;
    for seed in 0..250 {
        let rng = &mut random::rng(seed);
        let gfa = Gfa::random_with_repeats(rng);
        let case = Case::of(gfa.clone(), seed, seed.is_multiple_of(2), depth);
        let opposite = Case::of(gfa, seed, !seed.is_multiple_of(2), depth);
        let oracle =
            case.kept.as_ref().map_or(BaseGraph::of_paths(&case.graph), BaseGraph::of_walks);
        for _ in 0..10 {
            let Some(mut read) = oracle.random_walk(rng, READ_LEN) else { continue };
            for _ in 0..rng.random_range(0..3) {
                read = random::mutate(rng, &read);
            }
            let (limit, has_gaps) = (rng.random_range(1..5), rng.random_bool(0.8));
            let _context =
                Context(format!("seed {seed}: {read} {limit} {has_gaps}\n{}", case.graph.text()));
            let best = records(&case, &read, limit, has_gaps, false);
            let all = records(&case, &read, limit, has_gaps, true);

            met += u32::from(bases_meet_open_state(&case.index, &read));
            let expected = oracle.alignments(&read, limit, has_gaps);
            let least = expected.values().copied().min();
            assert!(best.iter().map(|record| record.cost.0).eq(least.map(|cost| cost.0)));
            assert_eq!(all.first().map(|record| record.cost.0), least.map(|cost| cost.0));
            let Some(least) = least else {
                count("unaligned");
                continue;
            };
            for record in best.iter().chain(&all) {
                assert_eq!(record.cost, expected[&record.ends], "{}", record.line);
            }

            let near = oracle.neighbourhoods(limit);
            let are_one_locus = |one: &&Ends, other: &&Ends| {
                near[&one.0].contains(&other.0) || near[&one.1].contains(&other.1)
            };
            let equals: Vec<&Ends> =
                expected.keys().filter(|ends| expected[*ends].0 == least.0).collect();
            let mapqs = [best[0].mapq, all[0].mapq];
            if families(equals.clone(), are_one_locus).len() > 1 {
                assert_eq!(mapqs, [0, 0]);
                count("repeated");
            } else if equals.iter().all(|one| equals.iter().all(|other| are_one_locus(one, other)))
            {
                assert_eq!(mapqs, [30, 30]);
                assert_eq!((best[0].cost, &best[0].line), (least, &all[0].line));
                count(if least.1 > 0 { "unique, with gaps" } else { "unique" });
                if case.loss.is_none() && opposite.loss.is_none() {
                    assert_eq!(
                        records(&opposite, &read, limit, has_gaps, false)[0].line,
                        best[0].line
                    );
                    count("in both orientations");
                }
            }

            // Each family of alignments is reported at its best, and no locus twice.
            assert!(all.is_sorted_by_key(|record| record.cost.0));
            let all_families = families(expected.keys(), are_one_locus);
            for family in &all_families {
                let least = family.iter().map(|&ends| expected[ends].0).min().unwrap();
                assert!(
                    all.iter()
                        .any(|record| family.contains(&&record.ends) && record.cost.0 == least)
                );
            }
            for (number, record) in all.iter().enumerate() {
                assert!(
                    all[..number].iter().all(|other| !are_one_locus(&&record.ends, &&other.ends))
                );
            }
            if all.iter().any(|record| record.cost.0 > least.0) {
                count("with a worse locus");
            }
        }
    }
    assert!(seen.len() == 6 && seen.values().all(|&count| count > 50), "{seen:?}");
    depth.assert_met_open_states(met, 300);
}

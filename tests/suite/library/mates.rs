//! Pairs through the mapper.

use rand::Rng;
use wdfa_index::{Index, InsertSizes, Orientation, PairMapping};

use super::graphs::Case;
use super::mapping::tiny_of;
use crate::support::depth::Depth;
use crate::support::graphs::Gfa;
use crate::support::random;
use crate::support::tiny::{Tiny, index_of};
use crate::support::words::reverse_complement;

const READ_LEN: usize = 80;

/// The two reads of a fragment.
fn reads_of(fragment: &str, orientation: Orientation) -> [String; 2] {
    let (left, right) = (&fragment[..READ_LEN], &fragment[fragment.len() - READ_LEN..]);
    match orientation {
        Orientation::Inward => [left.into(), reverse_complement(right)],
        Orientation::Outward => [reverse_complement(left), right.into()],
        Orientation::FirstBehind => [left.into(), right.into()],
        _ => [right.into(), left.into()],
    }
}

fn as_bytes(pairs: &[[String; 2]]) -> Vec<[&[u8]; 2]> {
    pairs.iter().map(|pair| pair.each_ref().map(String::as_bytes)).collect()
}

fn map_pair<'a>(index: &'a Index, pair: [String; 2]) -> PairMapping<'a> {
    let mapper = index.mapper().unwrap();
    mapper.map_pairs(&as_bytes(&[pair]), &InsertSizes::default()).unwrap().remove(0)
}

/// The start and the MAPQ of each read.
fn places(pair: &PairMapping<'_>) -> [Option<(u64, u8)>; 2] {
    pair.mates().each_ref().map(|mate| mate.alignment().map(|own| (own.start(), own.mapq())))
}

/// So many bases differ that the read has hardly a seed, and too low a score to be mapped alone. It
/// keeps one exact stretch of 13.
fn without_seeds(read: &str) -> String {
    let base = |number: usize| match (number % 7 == 6 && number != 41) || number == 72 {
        true => reverse_complement(&read[number..=number]),
        false => read[number..=number].to_owned(),
    };
    (0..read.len()).map(base).collect()
}

/// The reference in segments of 50 bases with a SNP between each two. Every third segment is written
/// on the other strand.
fn graph_of(reference: &str) -> Gfa {
    let mut text = String::new();
    let mut path = Vec::new();
    let count = reference.len() / 50;
    let sign = |number: usize| if number % 3 == 1 { '-' } else { '+' };
    for number in 0..count {
        let (bases, snp) = reference[50 * number..50 * number + 50].split_at(49);
        let written = if sign(number) == '-' { reverse_complement(bases) } else { bases.into() };
        text += &format!("S\ts{number}\t{written}\n");
        for (allele, base) in [("r", snp.to_owned()), ("a", reverse_complement(snp))] {
            text += &format!("S\t{allele}{number}\t{base}\n");
            text += &format!("L\ts{number}\t{}\t{allele}{number}\t+\t0M\n", sign(number));
            if number + 1 < count {
                text +=
                    &format!("L\t{allele}{number}\t+\ts{}\t{}\t0M\n", number + 1, sign(number + 1));
            }
        }
        path.push(format!("s{number}{},r{number}+", sign(number)));
    }
    Gfa::parse(&format!("{text}P\tref\t{}\t*\n", path.join(",")))
}

/// An index of the reference, and one of a graph of it.
fn indexes_of(reference: &str, seed: u64) -> [Index; 2] {
    let of_graph = Case::of(graph_of(reference), seed, seed.is_multiple_of(2), Depth::Full).index;
    [index_of(&[tiny_of(reference.into(), Vec::new())], seed), of_graph]
}

#[test]
fn the_orientation_and_the_sizes_are_estimated() {
    use Orientation::{FirstBehind, Inward, Outward, SecondBehind};
    for (seed, orientation) in (1..).zip([Inward, Outward, FirstBehind, SecondBehind]) {
        let rng = &mut random::rng(seed);
        let reference = random::bases(rng, 5000, "ACGT");
        // Each size from 500 to 700 once, so the quartiles are 550 and 650.
        let pair_of = |size: usize| {
            let start = rng.random_range(0..reference.len() - size);
            let fragment = &reference[start..start + size];
            let is_reverse = rng.random_bool(0.5);
            let fragment = if is_reverse { reverse_complement(fragment) } else { fragment.into() };
            reads_of(&fragment, orientation)
        };
        let pairs: Vec<[String; 2]> = (500..=700).map(pair_of).collect();
        for index in indexes_of(&reference, seed) {
            let mapper = index.mapper().unwrap();
            let inserts = mapper.insert_sizes(&as_bytes(&pairs)).unwrap();
            assert_eq!((inserts.orientation(), inserts.pairs()), (orientation, 201));
            assert_eq!((inserts.median(), inserts.deviation()), (600, 74));
            let is_proper = |pairs: &[[String; 2]]| -> Vec<bool> {
                let mappings = mapper.map_pairs(&as_bytes(pairs), &inserts).unwrap();
                mappings.iter().map(PairMapping::is_proper).collect()
            };
            assert_eq!(is_proper(&pairs), [true; 201]);
            let other = if orientation == Inward { Outward } else { Inward };
            let odd =
                [reads_of(&reference[..2000], orientation), reads_of(&reference[..600], other)];
            assert_eq!(is_proper(&odd), [false; 2]);
            assert_eq!(
                mapper.insert_sizes(&as_bytes(&pairs[..19])).unwrap(),
                InsertSizes::default()
            );
        }
    }
}

#[test]
fn a_mate_settles_a_repeat() {
    let rng = &mut random::rng(1);
    let unit = random::bases(rng, 100, "ACGT");
    // A short read of so many copies has too many places to locate them all.
    for copies in [2, 400] {
        let copy = |_| random::bases(rng, 1900, "ACGT") + &unit;
        let reference: String = (0..copies).map(copy).collect();
        let index = index_of(&[tiny_of(reference.clone(), Vec::new())], 1);
        for end in [2000, reference.len()] {
            let pair = reads_of(&reference[end - 400..end], Orientation::Inward);
            let alone = index.mapper().unwrap().map(&pair[1]).unwrap();
            assert_eq!(alone.alignment().unwrap().mapq(), 0);
            let pair = map_pair(&index, pair);
            let [first, second] = places(&pair).map(Option::unwrap);
            assert_eq!((first.0, second.0), (end as u64 - 399, (end - READ_LEN) as u64 + 1));
            assert!(pair.is_proper() && first.1 >= 40 && second.1 >= 20, "{first:?} {second:?}");
        }
    }
}

#[test]
fn a_pair_within_a_repeat_stays_together_with_no_mapq() {
    let rng = &mut random::rng(2);
    let [unit, spacer] = [1000, 3000].map(|len| random::bases(rng, len, "ACGT"));
    let index = index_of(&[tiny_of([&*unit, &spacer, &unit].concat(), Vec::new())], 1);
    let mut in_first_copy = 0;
    for start in 0..100 {
        let pair = map_pair(&index, reads_of(&unit[start..start + 400], Orientation::Inward));
        let [first, second] = places(&pair).map(Option::unwrap);
        assert_eq!((second.0 - first.0, first.1, second.1), (400 - READ_LEN as u64, 0, 0));
        in_first_copy += u32::from(first.0 < 1000);
    }
    assert!((30..70).contains(&in_first_copy), "{in_first_copy}");
}

#[test]
fn a_mate_rescues_a_read_that_has_no_seed() {
    let reference = random::bases(&mut random::rng(3), 5000, "ACGT");
    for index in [1, 4].into_iter().flat_map(|seed| indexes_of(&reference, seed)) {
        for fragment in
            [reference[1010..1410].to_owned(), reverse_complement(&reference[1020..1420])]
        {
            let [first, second] = reads_of(&fragment, Orientation::Inward);
            let second = without_seeds(&second);
            assert!(index.mapper().unwrap().map(&second).unwrap().alignment().is_none());
            let pair = map_pair(&index, [first, second]);
            assert!(pair.is_proper() && pair.mates()[1].score() >= 20, "{pair:?}");
        }
    }
}

#[test]
fn mates_from_anywhere_in_young_repeats_are_all_mapped() {
    let rng = &mut random::rng(5);
    let unit = random::bases(rng, 300, "ACGT");
    let mut copy = |_| (0..3).fold(unit.clone(), |copy, _| random::mutate(rng, &copy));
    let reference: String = (0..60).map(&mut copy).collect();
    let index = index_of(&[tiny_of(reference.clone(), Vec::new())], 1);
    let mut read = |_| {
        let start = rng.random_range(0..reference.len() - 150);
        (0..3).fold(reference[start..start + 150].to_owned(), |read, _| random::mutate(rng, &read))
    };
    let pairs: Vec<[String; 2]> = (0..1500).map(|_| [0, 1].map(&mut read)).collect();
    let mapped = index.mapper().unwrap().map_pairs(&as_bytes(&pairs), &InsertSizes::default());
    assert!(mapped.unwrap().iter().flat_map(PairMapping::mates).all(|mate| mate.score() >= 90));
}

#[test]
fn the_screen_of_many_contigs_changes_no_place() {
    let rng = &mut random::rng(6);
    let contigs: Vec<_> =
        (0..40).map(|_| tiny_of(random::bases(rng, 600, "ACGT"), Vec::new())).collect();
    let index = index_of(&contigs, 1);
    let with_adapter = |tiny: &Tiny| {
        reads_of(&tiny.reference[100..500], Orientation::Inward)
            .map(|read| read + &random::bases(rng, 60, "ACGT"))
    };
    let pairs: Vec<[String; 2]> = contigs.iter().map(with_adapter).collect();
    for (has_screen, pairs) in [(false, &pairs[..5]), (true, &pairs[..])] {
        index.prepare_for(if has_screen { 1 << 20 } else { 0 });
        for (number, pair) in pairs.iter().enumerate() {
            let pair = map_pair(&index, pair.clone());
            let first = pair.mates()[0].alignment().unwrap();
            assert_eq!(
                (first.contig(), first.start(), first.mapq()),
                (&*format!("c{number}"), 101, 60)
            );
            assert!(pair.is_proper());
        }
        assert_eq!(index.screened_contigs() > 0, has_screen);
    }
}

#[test]
fn a_foreign_mate_is_unmapped_and_a_distant_one_is_not_proper() {
    let rng = &mut random::rng(4);
    let [one, other, foreign] = [3000, 3000, READ_LEN].map(|len| random::bases(rng, len, "ACGT"));
    let index =
        index_of(&[tiny_of(one.clone(), Vec::new()), tiny_of(other.clone(), Vec::new())], 1);
    let first = &one[100..100 + READ_LEN];
    let pair = map_pair(&index, [first.into(), foreign]);
    assert_eq!((places(&pair), pair.is_proper()), ([Some((101, 60)), None], false));
    let pair = map_pair(&index, [first.into(), reverse_complement(&other[400..400 + READ_LEN])]);
    assert_eq!((places(&pair), pair.is_proper()), ([Some((101, 60)), Some((401, 60))], false));
}

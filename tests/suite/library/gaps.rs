//! Which alignment at the least distance is written, against a plain dynamic program.

use rand::Rng;
use wdfa_index::{Alignment, CigarOp, Strand};

use crate::support::tiny::{Tiny, index_of, oriented_index_of};
use crate::support::words::{self, reverse_complement};
use crate::support::{Context, random};

/// Compared field by field. The sum of the read offsets at which gaps open is least when each gap is
/// as far left as it goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    distance: u32,
    gaps: u32,
    gap_offsets: usize,
}

const NEVER: Cost = Cost { distance: 1 << 20, gaps: 0, gap_offsets: 0 };

impl Cost {
    fn plus(self, differences: u32) -> Self {
        Self { distance: self.distance + differences, ..self }
    }

    fn with_new_gap(self, offset: usize) -> Self {
        Self { gaps: self.gaps + 1, gap_offsets: self.gap_offsets + offset, ..self }
    }

    fn of(alignment: &Alignment<'_>) -> Self {
        let mut cost = Self { distance: alignment.distance(), ..Self::default() };
        let mut offset = 0;
        for operation in alignment.cigar() {
            if !matches!(operation, CigarOp::Aligned(_)) {
                cost = cost.with_new_gap(offset);
            }
            if let CigarOp::Aligned(len) | CigarOp::Inserted(len) = *operation {
                offset += len as usize;
            }
        }
        cost
    }
}

/// Gotoh's three matrices, in full. The alignment covers all of `text`, or with `has_free_ends` any part.
fn least_cost(read: &str, text: &str, has_free_ends: bool) -> Cost {
    let (read, text) = (read.as_bytes(), text.as_bytes());
    let mut paired = vec![vec![NEVER; text.len() + 1]; read.len() + 1];
    let mut inserted = paired.clone();
    let mut deleted = paired.clone();
    let last_start = if has_free_ends { text.len() } else { 0 };
    paired[0][..=last_start].fill(Cost::default());
    for i in 1..=read.len() {
        for j in 0..=text.len() {
            let opened = paired[i - 1][j].min(deleted[i - 1][j]).with_new_gap(i - 1);
            inserted[i][j] = opened.min(inserted[i - 1][j]).plus(1);
            if j > 0 {
                let before =
                    paired[i - 1][j - 1].min(inserted[i - 1][j - 1]).min(deleted[i - 1][j - 1]);
                paired[i][j] =
                    before.plus(u32::from(read[i - 1] != text[j - 1] || text[j - 1] == b'N'));
                let opened = paired[i][j - 1].min(inserted[i][j - 1]).with_new_gap(i);
                deleted[i][j] = opened.min(deleted[i][j - 1]).plus(1);
            }
        }
    }
    let first_end = if has_free_ends { 0 } else { text.len() };
    let last_rows = [&paired[read.len()], &inserted[read.len()]];
    last_rows.iter().flat_map(|row| &row[first_end..]).copied().min().unwrap()
}

fn least_cost_anywhere(read: &str, tiny: &Tiny) -> Cost {
    let in_words =
        |read: &str| tiny.words.iter().map(|word| least_cost(read, &word.bases, true)).min();
    in_words(read).min(in_words(&reverse_complement(read))).unwrap()
}

/// A reference of random stretches and short tandem repeats, where a gap has many places.
fn repetitive(rng: &mut random::ChaCha8Rng, snps: usize) -> Tiny {
    let mut reference = String::new();
    while reference.len() < 120 {
        let (unit_len, copies) = (rng.random_range(1..7), rng.random_range(1..5));
        reference += &random::bases(rng, unit_len, "ACGT").repeat(copies);
    }
    let calls = random::calls(rng, &reference, snps, true);
    let words = words::all(&reference, calls.iter().map(words::edit));
    Tiny { reference, calls, words }
}

fn read_with_errors(rng: &mut random::ChaCha8Rng, tiny: &Tiny) -> String {
    let mut read = tiny.substring(rng, 90);
    for _ in 0..rng.random_range(1..4) {
        read = random::mutate(rng, &read);
    }
    if rng.random_bool(0.5) { reverse_complement(&read) } else { read }
}

#[test]
fn a_read_has_the_fewest_gaps_and_each_is_leftmost() {
    let mut by_gaps = [0; 3];
    let mut secondary_with_gaps = 0;
    for seed in 0..400 {
        let rng = &mut random::rng(seed);
        let contigs = [repetitive(rng, 0)];
        let (index, [tiny]) = (index_of(&contigs, seed), &contigs);
        for _ in 0..12 {
            let read = read_with_errors(rng, tiny);
            let _context = Context(format!("seed {seed}: {} {read}", tiny.reference));
            let aligner = index.aligner().unwrap().edits((read.len() as u32 / 4).min(8));
            let best = aligner.align(&read).unwrap();
            let all = aligner.all_loci(true).align(&read).unwrap();
            for (rank, alignment) in best.iter().chain(&all).enumerate() {
                let cost = Cost::of(alignment);
                if alignment.mapq() > 0 {
                    // The strands are compared by gaps alone.
                    let least = least_cost_anywhere(&read, tiny);
                    assert_eq!((cost.distance, cost.gaps), (least.distance, least.gaps));
                    by_gaps[cost.gaps.min(2) as usize] += 1;
                }
                let on_strand = match alignment.strand() {
                    Strand::Forward => read.clone(),
                    Strand::Reverse => reverse_complement(&read),
                };
                if alignment.mapq() > 0 {
                    assert_eq!(
                        cost,
                        least_cost(&on_strand, &tiny.reference, true),
                        "{alignment:?}"
                    );
                }
                let (first, last) = tiny.check(&read, alignment, true)[0];
                let covered = &tiny.reference[first as usize - 1..last as usize];
                assert_eq!(cost, least_cost(&on_strand, covered, false), "{alignment:?}");
                secondary_with_gaps += u32::from(rank > 1 && cost.gaps > 0);
            }
        }
    }
    assert!(by_gaps.iter().all(|&count| count > 500), "{by_gaps:?}");
    assert!(secondary_with_gaps > 100, "{secondary_with_gaps}");
}

#[test]
fn known_snps_cost_no_gap() {
    let mut with_both = 0;
    for seed in 0..150 {
        let rng = &mut random::rng(seed);
        let contigs = [repetitive(rng, 4)];
        let index = index_of(&contigs, seed);
        for _ in 0..8 {
            let read = read_with_errors(rng, &contigs[0]);
            let found = index.aligner().unwrap().edits(6).align(&read).unwrap();
            let Some(alignment) = found.first().filter(|alignment| alignment.mapq() > 0) else {
                continue;
            };
            let (cost, least) = (Cost::of(alignment), least_cost_anywhere(&read, &contigs[0]));
            assert_eq!(
                (cost.distance, cost.gaps),
                (least.distance, least.gaps),
                "seed {seed}, {read}"
            );
            with_both += u32::from(cost.gaps > 0 && !alignment.variants().is_empty());
        }
    }
    assert!(with_both > 100, "{with_both}");
}

#[test]
fn the_orientation_of_an_index_does_not_show_in_a_record() {
    let mut with_variants_and_gaps = 0;
    let mut with_other_mapq = 0;
    for seed in 0..600 {
        let rng = &mut random::rng(seed);
        let contigs = [Tiny::new(seed, 120)];
        let indexes =
            [false, true].map(|is_reversed| oriented_index_of(&contigs, seed, is_reversed));
        for _ in 0..12 {
            let read = read_with_errors(rng, &contigs[0]);
            let limit = rng.random_range(1..7);
            let [forward, reversed] = indexes
                .each_ref()
                .map(|index| index.aligner().unwrap().edits(limit).align(&read).unwrap());
            let is_unique = |found: &[Alignment<'_>]| found.iter().any(|best| best.mapq() > 0);
            // Alignments that only a chain joins may count as one locus in just one orientation.
            with_other_mapq += u32::from(is_unique(&forward) != is_unique(&reversed));
            if is_unique(&forward) && is_unique(&reversed) {
                assert_eq!(format!("{forward:?}"), format!("{reversed:?}"), "seed {seed}, {read}");
                let has_both = !forward[0].variants().is_empty() && forward[0].cigar().len() > 1;
                with_variants_and_gaps += u32::from(has_both);
            }
        }
    }
    assert!(with_variants_and_gaps > 300, "{with_variants_and_gaps}");
    assert!(with_other_mapq < 10, "{with_other_mapq} of 7,200");
}

/// The read has one indel, and the index knows one that is a little shorter or longer at that place.
/// The difference between the two is an error, which often could stand some bases away.
#[test]
fn an_indel_that_differs_from_a_known_one_is_one_gap_and_leftmost() {
    let mut with_variant = 0;
    for seed in 0..1500 {
        let rng = &mut random::rng(seed);
        let Tiny { reference, .. } = repetitive(rng, 0);
        let place = rng.random_range(50..70);
        let inserted = random::bases(rng, 8, ["ACGT", "AC"][seed as usize / 2 % 2]);
        let alleles = |len: usize| match seed % 2 {
            0 => (
                reference[place - 1..place + len].to_owned(),
                reference[place - 1..place].to_owned(),
            ),
            _ => (
                reference[place - 1..place].to_owned(),
                reference[place - 1..place].to_owned() + &inserted[..len],
            ),
        };
        let known_len: usize = rng.random_range(3..7);
        let true_len = known_len + rng.random_range(0..5) - 2;
        let (old, new) = alleles(true_len);
        let read = [&reference[..place - 1], &new, &reference[place - 1 + old.len()..]].concat();
        let expected = least_cost(&read, &reference, true);

        let (old, new) = alleles(known_len);
        let contigs = [Tiny {
            reference: reference.clone(),
            calls: vec![(place, old, new)],
            words: Vec::new(),
        }];
        let index = index_of(&contigs, seed);
        let found = &index.aligner().unwrap().edits(2).align(&read).unwrap()[0];
        // With fewer errors than that difference, the read fits the known indel in some other way.
        if found.distance() as usize == true_len.abs_diff(known_len).min(true_len)
            && expected.gaps == 1
        {
            let written = Cost { distance: found.reference_distance() as u32, ..Cost::of(found) };
            // The known indel with a mismatch can be as good, and has one gap too.
            let has_mismatch = written.distance > expected.distance;
            assert!(
                written.gaps == 1 && (has_mismatch || written == expected),
                "seed {seed}: {found:?}"
            );
            with_variant += u32::from(written == expected && !found.variants().is_empty());
        }
    }
    assert!(with_variant > 1000, "{with_variant}");
}

#[test]
fn an_error_that_undoes_the_length_of_a_variant_leaves_no_gap() {
    let reference = "GATTGCATAGGTCAGCGCATGACCGACAATGGCTAGTC".to_owned();
    let calls = vec![(17, "GCAT".to_owned(), "CGTTC".to_owned())];
    let index = index_of(&[Tiny { reference, calls, words: Vec::new() }], 1);
    let found =
        &index.aligner().unwrap().edits(2).align("GATTGCATAGGTCAGCCGTTGACCGACAATGGCTAGTC").unwrap()
            [0];
    assert_eq!((found.distance(), found.cigar()), (1, &[CigarOp::Aligned(38)][..]));
}

/// The CIGAR and the number of variants of a read at distance 0, from both orientations.
fn exact_record(reference: &str, calls: &[(usize, &str, &str)], read: &str) -> (String, usize) {
    let calls =
        calls.iter().map(|&(position, old, new)| (position, old.into(), new.into())).collect();
    let contigs = [Tiny { reference: reference.into(), calls, words: Vec::new() }];
    let [forward, reversed] = [false, true].map(|is_reversed| {
        let index = oriented_index_of(&contigs, 1, is_reversed);
        let found = &index.aligner().unwrap().edits(0).align(read).unwrap()[0];
        (found.cigar().iter().map(CigarOp::to_string).collect(), found.variants().len())
    });
    assert_eq!(forward, reversed);
    forward
}

#[test]
fn the_fewest_and_shortest_known_indels_explain_a_read() {
    let reference = "CCAAGGGGGGGGGTTTTTTATCATCATCATCATCATCAAGAAGAAGA";
    let touching = [(10, "GGGG", "G"), (12, "GGTT", "G")];
    let read = "GGGGGTTTTATCATCATCATCATCATCAAGAAGAAGA";
    assert_eq!(exact_record(reference, &touching, read), ("5M3D32M".into(), 1));

    // The read starts within a run of six T, and needs eight.
    let insertions = [(6, "G", "GTTTTTT"), (6, "G", "GTTTTTTTTT")];
    let record = exact_record("CCAAGGTTTTTTACGTCATGCAAC", &insertions, "TTTTTTTTACGTCATGCAAC");
    assert_eq!(record, ("2I18M".into(), 1));
}

#[test]
fn a_known_deletion_and_insertion_of_one_base_are_a_mismatch() {
    let calls = [(10, "GC", "G"), (11, "C", "CA")];
    let record = exact_record("GATTGCATAGCTCAGTATCTTC", &calls, "GATTGCATAGATCAGTATCTTC");
    assert_eq!(record, ("22M".into(), 2));
}

/// Every place of the repeat could have the gap, or any part of it.
#[test]
fn a_long_deletion_in_a_tandem_repeat_is_one_gap() {
    let rng = &mut random::rng(2);
    let [left, right] = [(); 2].map(|()| random::bases(rng, 1600, "GT"));
    let with_units = |count: usize| format!("{left}{}{right}", "CA".repeat(count));
    let index = index_of(&[Tiny { reference: with_units(1000), calls: vec![], words: vec![] }], 1);
    let found = &index.aligner().unwrap().align(with_units(940)).unwrap()[0];
    assert_eq!(
        found.cigar(),
        [CigarOp::Aligned(1600), CigarOp::Deleted(120), CigarOp::Aligned(3480)]
    );
}

/// The index knows a repeat without three of its units, and the read lacks only two.
#[test]
fn an_error_that_takes_back_a_part_of_a_variant_leaves_one_gap() {
    let (left, right) = ("GATTGCATAGGTCAGC", "GACCGACAATGGCTAGTC");
    let with_run = |len: usize| format!("{left}{}{right}", "T".repeat(len));
    for (known, in_read, cigar) in [(4, 5, "16M5D23M"), (15, 14, "16M4I28M"), (14, 15, "16M5I28M")]
    {
        let allele = |len: usize| format!("C{}", "T".repeat(len));
        let calls = vec![(left.len(), allele(10), allele(known))];
        let contigs = [Tiny { reference: with_run(10), calls, words: Vec::new() }];
        for is_reversed in [false, true] {
            let index = oriented_index_of(&contigs, 1, is_reversed);
            let found = &index.aligner().unwrap().edits(2).align(with_run(in_read)).unwrap()[0];
            assert_eq!(found.cigar().iter().map(CigarOp::to_string).collect::<String>(), cigar);
            assert_eq!((found.distance(), found.variants().len()), (1, 1));
        }
    }
}

#[test]
fn a_long_read_has_the_fewest_gaps() {
    let rng = &mut random::rng(1);
    let reference: String = (0..12).map(|_| repetitive(rng, 0).reference).collect();
    let read = (0..30).fold(reference[100..1300].to_owned(), |read, _| random::mutate(rng, &read));
    let least = least_cost(&read, &reference, true);
    assert!(least.gaps > 15, "{least:?}");
    let contigs = [Tiny { reference, calls: Vec::new(), words: Vec::new() }];
    for is_reversed in [false, true] {
        let index = oriented_index_of(&contigs, 1, is_reversed);
        assert_eq!(Cost::of(&index.aligner().unwrap().edits(70).align(&read).unwrap()[0]), least);
    }
}

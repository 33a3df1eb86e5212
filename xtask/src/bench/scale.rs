//! The rows of `--scale`: the speed targets, and shapes that could hide a cliff.

use std::path::Path;

use anyhow::Result;

use super::case::{Case, Prepared};
use super::setup::Setup;
use crate::in_checkout;
use crate::sequences::{Contig, Variant, first_contig, read_variants};
use crate::simulate::{PAPER_SPACING, Simulator};

const MEGABASE: usize = 1_000_000;
/// Where the hot spot is planted in chr20.
const PLANTED_AT: usize = 40 * MEGABASE;

fn simulated(name: &str, make: fn(&mut Simulator) -> Vec<Contig>) -> Case {
    Case::new(format!("simulated: {name}"), move |setup| {
        Prepared::of_contigs(&make(&mut Simulator::new(7)), setup, false)
    })
}

pub fn duplication(snps: u32) -> Prepared {
    Prepared::of_files(
        &in_checkout("data/duplication.fa"),
        &in_checkout(&format!("data/duplication-{snps}.vcf")),
    )
}

pub fn cases(chr20: &Path) -> Vec<Case> {
    let on_chr20 = |suffix: &str, prepare: fn(Contig, &Setup<'_>) -> Result<Prepared>| {
        let path = chr20.to_owned();
        Case::new(format!("chr20-simulated{suffix}"), move |setup| {
            let variants = read_variants(&in_checkout("data/chr20-simulated.vcf.gz"))?;
            prepare(Contig { variants, ..first_contig(&path)? }, setup)
        })
    };
    let plain = |contig, setup: &Setup<'_>| Prepared::of_contigs(&[contig], setup, false);
    vec![
        on_chr20("", |contig, setup| Prepared::of_contigs(&[contig], setup, true)).beside("20"),
        Case { threads: Some(1), ..on_chr20(", one thread", plain) },
        on_chr20(" as .automaton", |contig, setup| {
            let automaton =
                setup.to_automaton(&Prepared::of_contigs(&[contig], setup, false)?.input)?;
            Ok(Prepared { input: vec![automaton.into()], ..Prepared::default() })
        }),
        Case { prunes: true, ..on_chr20(", --prune", plain) },
        Case { prunes: true, ..on_chr20(" with duplication-45 planted, --prune", plant_hot_spot) },
        Case { prunes: true, ..Case::new("duplication-45, --prune", |_| Ok(duplication(45))) },
        Case::new("duplication-20", |_| Ok(duplication(20))),
        Case::new("duplication-24", |_| Ok(duplication(24))),
        Case::new("duplication-25", |_| Ok(duplication(25))),
        simulated("250 Mb contig", |simulator| {
            let bases = simulator.repetitive_bases(250 * MEGABASE);
            vec![simulator.with_variants("one", bases, PAPER_SPACING)]
        })
        .beside("1"),
        simulated("40 Mb, half of it N", |simulator| {
            let mut bases = simulator.repetitive_bases(40 * MEGABASE);
            bases.chunks_mut(10 * MEGABASE).for_each(|chunk| chunk[..5 * MEGABASE].fill(b'N'));
            vec![simulator.with_variants("gaps", bases, PAPER_SPACING)]
        }),
        simulated("20 Mb tandem repeat, a SNP in its middle", |simulator| {
            let bases: Vec<u8> =
                simulator.random_bases(171).into_iter().cycle().take(20 * MEGABASE).collect();
            vec![Contig {
                name: "satellite".into(),
                variants: vec![simulator.substitution(&bases, 10 * MEGABASE)],
                bases,
            }]
        }),
        simulated("40 Mb, with four exact copies of 2 Mb", exact_copies),
        simulated("40 Mb, with 8 Mb of satellite arrays", satellite_arrays),
        simulated("40 Mb, with runs of one base up to 1 Mb", long_runs),
        simulated("10 Mb, a variant every 10 bases", |simulator| {
            let bases = simulator.random_bases(10 * MEGABASE);
            vec![simulator.with_variants("dense", bases, 10)]
        }),
        Case::new("simulated: union of 1,000 sequences of 50 kb", |setup| {
            let (mut simulator, path) = (Simulator::new(7), setup.scratch.join("input.txt"));
            std::fs::write(
                &path,
                (0..1000).map(|_| simulator.random_bases(50_000)).collect::<Vec<_>>().join(&b'\n'),
            )?;
            Ok(Prepared {
                input: vec![path.into(), "--from".into(), "words".into()],
                ..Prepared::default()
            })
        }),
        simulated("a million rounds of one edge", |simulator| {
            // Read backwards, the SNP's alleles put each state of one copy on both sides of its twin.
            let unit = simulator.random_bases(MEGABASE);
            let bases = [&unit[..], b"C", &unit, b"A", &unit[..100]].concat();
            let variants = vec![Variant::new(2 * MEGABASE + 1, b"A", b"G")];
            vec![Contig { name: "copies".into(), bases, variants }]
        }),
        simulated("5,000 scaffolds of 5 kb", |simulator| {
            let scaffold = |index| {
                let bases = simulator.random_bases(5000);
                simulator.with_variants(&format!("scaffold{index}"), bases, PAPER_SPACING)
            };
            (0..5000).map(scaffold).collect()
        }),
    ]
}

/// 40 Mb in which every 10 Mb start with a stretch that `make` gives, and that has no variants.
fn with_hard_stretches(
    simulator: &mut Simulator,
    mut make: impl FnMut(&mut Simulator) -> Vec<u8>,
) -> Vec<Contig> {
    const SPACING: usize = 10 * MEGABASE;
    let bases = simulator.repetitive_bases(4 * SPACING);
    let mut contig = simulator.with_variants("hard", bases, PAPER_SPACING);
    for start in (0..contig.bases.len()).step_by(SPACING) {
        let stretch = make(simulator);
        contig.bases[start..start + stretch.len()].copy_from_slice(&stretch);
        let is_outside = |variant: &Variant| {
            variant.start + variant.reference.len() <= start
                || variant.start >= start + stretch.len()
        };
        contig.variants.retain(is_outside);
    }
    vec![contig]
}

fn exact_copies(simulator: &mut Simulator) -> Vec<Contig> {
    let copy = simulator.random_bases(2 * MEGABASE);
    with_hard_stretches(simulator, |_| copy.clone())
}

/// As in a centromere: twelve unlike monomers of 171 bases make a unit, whose copies are nearly exact.
fn satellite_arrays(simulator: &mut Simulator) -> Vec<Contig> {
    let monomer = simulator.random_bases(171);
    with_hard_stretches(simulator, |simulator| {
        let unit = simulator.satellite(&monomer, 12 * monomer.len(), 4);
        simulator.satellite(&unit, 2 * MEGABASE, 500)
    })
}

/// Runs of 1 Mb, half of that, and so on down to a few bases.
fn long_runs(simulator: &mut Simulator) -> Vec<Contig> {
    with_hard_stretches(simulator, |simulator| {
        let lengths = (0..18).map(|halvings| MEGABASE >> halvings);
        lengths.flat_map(|len| simulator.random_bases(1).repeat(len)).collect()
    })
}

fn plant_hot_spot(mut contig: Contig, setup: &Setup<'_>) -> Result<Prepared> {
    let spot = first_contig(&in_checkout("data/duplication.fa"))?.bases;
    contig.bases[PLANTED_AT..][..spot.len()].copy_from_slice(&spot);
    contig
        .variants
        .retain(|variant| !(PLANTED_AT - 100..PLANTED_AT + spot.len()).contains(&variant.start));
    let planted = read_variants(&in_checkout("data/duplication-45.vcf"))?.into_iter();
    contig
        .variants
        .extend(planted.map(|variant| Variant { start: variant.start + PLANTED_AT, ..variant }));
    Prepared::of_contigs(&[contig], setup, false)
}

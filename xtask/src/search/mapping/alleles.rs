//! The share of reads that show the ALT allele of a heterozygous indel.
//!
//! Each site gets as many pairs from the haplotype that has the indel as from the one that does not. The
//! first read of each crosses the indel's left end, with at least ten bases on either side. So a mapper
//! with no bias would show ALT in half of the reads that show an allele.

use std::ops::RangeInclusive;

use anyhow::Result;

use super::mappers::{Mapper, Mappers};
use crate::haplotype::Haplotype;
use crate::pairs::{PairWriter, READ_BASES, insert_size};
use crate::search::bench::percent;
use crate::search::sam::{self, GOOD_MAPQ, Record};
use crate::sequences::{Contig, Variant};
use crate::simulate::Simulator;

const LENGTHS: [RangeInclusive<usize>; 4] = [1..=6, 7..=20, 30..=100, 101..=300];
const SITE_SPACING: usize = 10_000;
const PAIRS_PER_ALLELE: usize = 10;
const FLANK_BASES: usize = 10;
/// A site has no N this near.
const MARGIN: usize = 1500;
/// In a repeat, a gap may be written this far from where it was made.
const MAX_SHIFT: u64 = 50;

#[derive(Clone, PartialEq)]
struct Class {
    is_known: bool,
    is_insertion: bool,
    lengths: RangeInclusive<usize>,
}

struct Site {
    class: Class,
    len: usize,
    variant: Variant,
}

/// What a record shows at a site.
#[derive(Clone, Copy, PartialEq)]
enum Allele {
    Reference,
    /// The CIGAR has the indel.
    Alternative,
    /// The read ends within the inserted allele, which only wdfa's tag `vr` tells.
    Tagged,
}

fn classes() -> Vec<Class> {
    let mut classes = Vec::new();
    for is_known in [true, false] {
        for is_insertion in [true, false] {
            classes.extend(LENGTHS.map(|lengths| Class { is_known, is_insertion, lengths }));
        }
    }
    classes
}

pub fn run(mappers: &Mappers<'_>, contig: &Contig) -> Result<()> {
    let simulator = &mut Simulator::new(3);
    let sites = draw_sites(&contig.bases, simulator);
    let reads = mappers.pair_paths("alleles");
    write_pairs(&contig.bases, &sites, PairWriter::create(&reads)?, simulator)?;

    let known = sites.iter().filter(|site| site.class.is_known).map(|site| &site.variant);
    let mut variants: Vec<Variant> = contig.variants.iter().chain(known).cloned().collect();
    variants.sort_by_key(|variant| variant.start);
    let with_known = Contig { name: contig.name.clone(), bases: contig.bases.clone(), variants };
    let index = mappers.bench.index("indels", &[with_known], &[])?;
    let alleles_of = |mapper: Mapper<'_>| {
        mappers.map(mapper, &reads, &[])?;
        anyhow::Ok(shown_alleles(&sites, &sam::read(&mappers.sam())?))
    };
    let ours = alleles_of(Mapper::Wdfa(&index))?;
    let theirs = mappers.bwa().map(alleles_of).transpose()?;

    println!("\nthe share of ALT at {} simulated heterozygous indels:", sites.len());
    for class in classes() {
        let share = |shown: &[(&Site, Allele)], counts_tags: bool| {
            let count = |wanted: Allele| {
                shown
                    .iter()
                    .filter(|(site, allele)| site.class == class && *allele == wanted)
                    .count()
            };
            let tagged = if counts_tags { count(Allele::Tagged) } else { 0 };
            let alternative = count(Allele::Alternative) + tagged;
            percent(alternative, alternative + count(Allele::Reference))
        };
        let origin = if class.is_known { "known" } else { "novel" };
        let kind = if class.is_insertion { "insertions" } else { "deletions" };
        let (least, most) = class.lengths.clone().into_inner();
        print!("{origin} {kind:<10} of {least:>3} to {most:>3}: ");
        print!("wdfa {:>4.1}%, or {:>4.1}% with vr", share(&ours, false), share(&ours, true));
        match &theirs {
            Some(theirs) => println!("; bwa mem {:>4.1}%", share(theirs, false)),
            None => println!(),
        }
    }
    Ok(())
}

fn draw_sites(bases: &[u8], simulator: &mut Simulator) -> Vec<Site> {
    let starts = (MARGIN..bases.len() - MARGIN).step_by(SITE_SPACING);
    let starts = starts.filter(|start| !bases[start - MARGIN..start + MARGIN].contains(&b'N'));
    let draw = |(start, class): (usize, Class)| {
        let len = class.lengths.start() + simulator.below(class.lengths.clone().count());
        let variant = match class.is_insertion {
            true => simulator.insertion(bases, start, len),
            false => Variant::deletion(bases, start, len),
        };
        Site { class, len, variant }
    };
    starts.zip(classes().into_iter().cycle()).map(draw).collect()
}

/// Writes the pairs site by site.
fn write_pairs(
    bases: &[u8],
    sites: &[Site],
    mut writer: PairWriter,
    simulator: &mut Simulator,
) -> Result<()> {
    let variants: Vec<Variant> = sites.iter().map(|site| site.variant.clone()).collect();
    let haplotypes = [false, true].map(|has_all| Haplotype::of(bases, &variants, |_| has_all));
    for site in sites {
        for haplotype in haplotypes.iter().cycle().take(2 * PAIRS_PER_ALLELE) {
            let left_end = haplotype.base_at(site.variant.start) + 1;
            let bases_before = FLANK_BASES + simulator.below(READ_BASES - 2 * FLANK_BASES + 1);
            let read_start = left_end - bases_before;
            let size = insert_size(simulator).max(READ_BASES);
            let is_reverse = simulator.happens(0.5);
            let start = if is_reverse { read_start + READ_BASES - size } else { read_start };
            writer.add("site", haplotype, start..start + size, is_reverse, simulator)?;
        }
    }
    writer.finish()
}

fn shown_alleles<'a>(sites: &'a [Site], records: &[Record]) -> Vec<(&'a Site, Allele)> {
    let site_of_each =
        sites.iter().flat_map(|site| std::iter::repeat_n(site, 2 * PAIRS_PER_ALLELE));
    let first_reads = records.iter().filter(|record| record.is_first());
    let shown = |(site, record)| Some((site, allele_of(site, record)?));
    site_of_each.zip(first_reads).filter_map(shown).collect()
}

fn allele_of(site: &Site, record: &Record) -> Option<Allele> {
    record.placement.filter(|placement| placement.mapq >= GOOD_MAPQ)?;
    // The first base after the indel's left end, from 1.
    let after_left_end = site.variant.start as u64 + 2;
    let gap = if site.class.is_insertion { 'I' } else { 'D' };
    let mut position = record.position;
    let mut is_reference = false;
    for &operation in &record.cigar {
        let is_near = position.abs_diff(after_left_end) <= MAX_SHIFT;
        if is_near && (operation.code, operation.len) == (gap, site.len as u64) {
            return Some(Allele::Alternative);
        }
        let end = position + operation.reference_bases();
        let flank = FLANK_BASES as u64;
        is_reference |= operation.code == 'M'
            && position + flank <= after_left_end
            && after_left_end + flank <= end;
        position = end;
    }
    let is_site = |variant: &str| {
        let (place, alleles) = variant.split_once(':')?;
        let (reference, alternative) = alleles.split_once('>')?;
        let is_near = place.parse::<u64>().ok()?.abs_diff(after_left_end) <= MAX_SHIFT;
        Some(is_near && alternative.len() == reference.len() + site.len)
    };
    let can_be_tagged = site.class.is_known && site.class.is_insertion;
    if can_be_tagged && record.variants.split(',').any(|variant| is_site(variant) == Some(true)) {
        return Some(Allele::Tagged);
    }
    is_reference.then_some(Allele::Reference)
}

//! Simulated genomes that are made of one chromosome.

use crate::sequences::{Contig, Variant};

/// The contig under each of the 24 permutations of A, C, G and T. The copies have its repeats and its variants,
/// and share no sequence but for simple repeats.
pub fn permutations(contig: &Contig) -> Vec<Contig> {
    let orders =
        (0..256).map(|digits: usize| [6, 4, 2, 0].map(|shift| b"ACGT"[digits >> shift & 3]));
    let orders = orders.filter(|order| b"ACGT".iter().all(|base| order.contains(base)));
    orders.map(|order| permuted(contig, order)).collect()
}

/// The contig with the bases of `order` in place of A, C, G and T. It is named after that.
fn permuted(contig: &Contig, order: [u8; 4]) -> Contig {
    let mut replacements: [u8; 256] = std::array::from_fn(|byte| byte as u8);
    for (&old, new) in b"ACGT".iter().zip(order) {
        replacements[usize::from(old)] = new;
    }
    let replace =
        |bases: &[u8]| bases.iter().map(|&base| replacements[usize::from(base)]).collect();
    let to_variant = |variant: &Variant| Variant {
        reference: replace(&variant.reference),
        alternative: replace(&variant.alternative),
        ..*variant
    };
    Contig {
        name: order.escape_ascii().to_string(),
        bases: replace(&contig.bases),
        variants: contig.variants.iter().map(to_variant).collect(),
    }
}

/// The contig as `count` scaffolds. The variants that a cut goes through are left out.
pub fn cut_into(count: usize, whole: &Contig) -> Vec<Contig> {
    let len = whole.bases.len().div_ceil(count);
    let to_contig = |(number, bases): (usize, &[u8])| Contig {
        name: format!("part{number}"),
        bases: bases.to_vec(),
        variants: Vec::new(),
    };
    let mut contigs: Vec<Contig> = whole.bases.chunks(len).enumerate().map(to_contig).collect();
    for variant in &whole.variants {
        let contig = &mut contigs[variant.start / len];
        let start = variant.start % len;
        if start + variant.reference.len() <= contig.bases.len() {
            contig.variants.push(Variant::new(start, &variant.reference, &variant.alternative));
        }
    }
    contigs
}

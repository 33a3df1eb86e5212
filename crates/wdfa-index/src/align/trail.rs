//! From the columns of a walk on a graph of segments to an alignment with the steps that it takes.

use std::fmt::Write;

use super::CigarOp;
use super::alignment::Placement;
use crate::Strand;
use crate::bases::{Base, SPELLING, complement};
use crate::graph::{Column, Nodes, Side, Text};

/// One column, by its bases.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Difference {
    None,
    /// The graph has this base instead.
    Substitution(Base),
    Insertion,
    Deletion(Base),
}

/// The sides that a walk passes, and how much of the outer two it leaves out.
#[derive(Default)]
struct Trail {
    sides: Vec<Side>,
    bases_before: u32,
    bases_after: u32,
}

/// `read` is on `strand`. The result is of the read as it was given.
pub(super) fn follow(
    text: &Text,
    nodes: &Nodes,
    read: &[Base],
    columns: &[Column],
    strand: Strand,
) -> Placement {
    let mut trail = Trail::of(nodes, columns);
    let mut differences = differences(text, read, columns);
    if strand == Strand::Reverse {
        trail.turn_round();
        differences.reverse();
        differences.iter_mut().for_each(Difference::complement);
    }
    let start = u64::from(trail.bases_before) + 1;
    let mut placement = Placement { start, sides: trail.sides, ..Placement::default() };
    describe(&differences, &mut placement);
    placement
}

impl Trail {
    fn of(nodes: &Nodes, columns: &[Column]) -> Self {
        let mut trail = Self::default();
        for letter in columns.iter().filter_map(|column| column.letter()) {
            // A walk leaves a node only at its end.
            if trail.bases_after > 0 {
                trail.bases_after -= 1;
                continue;
            }
            let node = nodes.holding(letter);
            if trail.sides.is_empty() {
                trail.bases_before = letter - node.letters.start;
            }
            trail.sides.push(node.side);
            trail.bases_after = node.letters.end - 1 - letter;
        }
        trail
    }

    fn turn_round(&mut self) {
        self.sides.reverse();
        self.sides.iter_mut().for_each(|side| *side = side.flipped());
        std::mem::swap(&mut self.bases_before, &mut self.bases_after);
    }
}

impl Difference {
    fn complement(&mut self) {
        if let Self::Substitution(base) | Self::Deletion(base) = self {
            *base = complement(*base);
        }
    }
}

fn differences(text: &Text, read: &[Base], columns: &[Column]) -> Vec<Difference> {
    let mut read = read.iter().copied();
    let compare = |column: &Column| match *column {
        Column::Pair(letter) => match text.base(letter) {
            own if read.next() == Some(own) => Difference::None,
            own => Difference::Substitution(own),
        },
        Column::Insertion => {
            read.next();
            Difference::Insertion
        }
        Column::Deletion(letter) => Difference::Deletion(text.base(letter)),
    };
    columns.iter().map(compare).collect()
}

/// Fills in the CIGAR, MD and the number of differences.
fn describe(differences: &[Difference], placement: &mut Placement) {
    let Placement { cigar, md, .. } = placement;
    let spell = |base: Base| char::from(SPELLING[usize::from(base)]);
    let mut matches = 0;
    // Writing to a string cannot fail.
    for &difference in differences {
        match difference {
            Difference::None => {
                matches += 1;
                CigarOp::Aligned(1).append_to(cigar);
            }
            Difference::Substitution(base) => {
                let _ = write!(md, "{}{}", std::mem::take(&mut matches), spell(base));
                CigarOp::Aligned(1).append_to(cigar);
            }
            Difference::Insertion => CigarOp::Inserted(1).append_to(cigar),
            Difference::Deletion(base) => {
                if !matches!(cigar.last(), Some(CigarOp::Deleted(_))) {
                    let _ = write!(md, "{}^", std::mem::take(&mut matches));
                }
                md.push(spell(base));
                CigarOp::Deleted(1).append_to(cigar);
            }
        }
    }
    let _ = write!(md, "{matches}");
    placement.differences =
        differences.iter().filter(|&&own| own != Difference::None).count() as u64;
}

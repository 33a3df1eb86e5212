//! An alignment against the linear reference, where the variants that it uses are differences too.

use std::ops::Range;

use super::gaps::Gap;
use super::operations::{Operation, Operations, take};
use super::result::{Projection, Variant};
use crate::base::Base;
use crate::position::{Coordinate, TextPosition};
use crate::stored::edits::{Edit, Edits, position_of};
use crate::stored::text::Text;
use crate::strand::Strand;
use crate::trace::{Columns, Trace};

struct Projector<'a> {
    text: &'a Text,
    edits: &'a Edits,
    operations: Operations,
    variants: Vec<Variant>,
    /// The bases of the reference from the first to the last that the read has been paired with.
    paired: Option<Range<Coordinate>>,
    /// The read's bases since its last paired one.
    inserted: Vec<Base>,
    /// Where the walk is on the reference: the end of its latest base or edit.
    passed: Option<Coordinate>,
    /// The edit that the walk has entered last.
    edit: Option<Edit>,
}

/// Positions of one part of the text that all stand for bases of the reference, or all for none.
struct Block {
    len: u32,
    /// The base of the reference that the first position stands for.
    first_base: Option<Coordinate>,
}

/// `read` has the bases on `strand`.
pub(crate) fn onto_reference(
    text: &Text,
    edits: &Edits,
    trace: &Trace,
    read: &[Base],
    strand: Strand,
) -> Projection {
    let mut projector = Projector {
        text,
        edits,
        operations: Operations::default(),
        variants: Vec::new(),
        paired: None,
        inserted: Vec::new(),
        passed: None,
        edit: None,
    };
    let mut unread = read;
    for columns in &trace.columns {
        match columns.clone() {
            Columns::Paired(mut positions) => {
                while !positions.is_empty() {
                    let block = projector.pass(&positions);
                    let read_before = &read[..read.len() - unread.len()];
                    let bases = take(&mut unread, block.len);
                    match block.first_base {
                        Some(first_base) => {
                            projector.pair(positions.start, first_base, read_before, bases)
                        }
                        None => projector.inserted.extend(bases),
                    }
                    positions.start += block.len;
                }
            }
            Columns::Inserted(len) => projector.inserted.extend(take(&mut unread, len)),
            // These bases show as a gap once the next base of the read is paired.
            Columns::Deleted(mut positions) => {
                while !positions.is_empty() {
                    positions.start += projector.pass(&positions).len;
                }
            }
        }
    }
    let Projector { mut operations, variants, paired, inserted, .. } = projector;
    operations.add_insertion(&inserted);
    // A read that lies wholly within an insertion has the place of that.
    let start = paired.map_or(edits.coordinate(trace.first), |paired| paired.start);
    let start = edits.on_contig(start);
    Projection {
        start,
        strand,
        operations: operations.0,
        clipped: [0, 0],
        variants,
        sides: Vec::new(),
    }
}

impl Projector<'_> {
    /// Goes through the first block of `positions`, and notes the edits on the way.
    fn pass(&mut self, positions: &Range<TextPosition>) -> Block {
        let Some(edit) = self.edits.holding(positions.start) else {
            let end = positions.end.min(position_of(self.edits.reference_end()));
            let first_base = self.edits.coordinate(positions.start);
            let len = end - positions.start;
            self.arrive_at(first_base..first_base + len);
            return Block { len, first_base: Some(first_base) };
        };
        let first_base = edit.base_under(positions.start);
        let in_allele = positions.end.min(edit.allele.end) - positions.start;
        let len = first_base.map_or(in_allele, |base| in_allele.min(edit.replaced.end - base));
        if self.edit.as_ref() != Some(&edit) {
            self.arrive_at(edit.replaced.clone());
            self.add_variant(&edit);
            self.edit = Some(edit);
        }
        Block { len, first_base }
    }

    /// Moves the walk on to `bases`. Any bases that it skips were taken out by known deletions.
    fn arrive_at(&mut self, bases: Range<Coordinate>) {
        let passed = self.passed.replace(bases.end).unwrap_or(bases.start);
        if passed < bases.start {
            for deletion in self.edits.deletions_of(passed..bases.start) {
                self.add_variant(&deletion);
            }
        }
    }

    /// Pairs `bases`, which follow `read_before` in the read, with the reference from `first_base` on.
    /// The walk has them from `first_position` on.
    fn pair(
        &mut self,
        first_position: TextPosition,
        first_base: Coordinate,
        read_before: &[Base],
        bases: &[Base],
    ) {
        let end = first_base + bases.len() as u32;
        let inserted = std::mem::take(&mut self.inserted);
        match self.paired.clone() {
            None => self.operations.add_insertion(&inserted),
            Some(earlier) if earlier.end == first_base && inserted.is_empty() => {}
            Some(earlier) => {
                let deleted = reference(self.text, earlier.end..first_base).collect();
                Gap { inserted, deleted }.append_to(&mut self.operations, read_before);
            }
        }
        self.paired.get_or_insert(first_base..end).end = end;

        let Self { text, edits, .. } = *self;
        let mut paired = 0;
        loop {
            let matches =
                text.shared_with(position_of(first_base + paired), &bases[paired as usize..]);
            self.operations.add_matches(matches);
            paired += matches;
            let Some(&read_base) = bases.get(paired as usize) else { return };
            let base = first_base + paired;
            self.operations.add_pairs(reference(text, base..base + 1), &[read_base]);
            let differs = matches!(self.operations.0.last(), Some(Operation::Mismatch { .. }));
            if differs && text.snps(first_position + paired).any(|snp| snp == read_base) {
                self.variants.push(Variant {
                    position: edits.on_contig(base),
                    reference: Base::spell(reference(text, base..base + 1)),
                    alternative: Base::spell([read_base].into_iter()),
                });
            }
            paired += 1;
        }
    }

    fn add_variant(&mut self, Edit { replaced, allele }: &Edit) {
        // VCF has no empty alleles, so an insertion or deletion takes in a base beside it.
        let mut before = replaced.start..replaced.start;
        let mut after = replaced.end..replaced.end;
        if replaced.is_empty() || allele.is_empty() {
            if replaced.start.get() > 0 {
                before.start = replaced.start - 1;
            } else if replaced.end < self.edits.reference_end() {
                after.end += 1;
            }
        }
        let text = self.text;
        let alternative = reference(text, before.clone())
            .chain(text.bases(allele.clone()))
            .chain(reference(text, after.clone()));
        self.variants.push(Variant {
            position: self.edits.on_contig(before.start),
            reference: Base::spell(reference(text, before.start..after.end)),
            alternative: Base::spell(alternative),
        });
    }
}

fn reference(text: &Text, bases: Range<Coordinate>) -> impl Iterator<Item = Base> {
    text.bases(position_of(bases.start)..position_of(bases.end))
}

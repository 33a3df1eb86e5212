//! The segments, links and paths of a GFA file.

use hashbrown::HashMap;
use wdfa_io::{Cause, Input, InputError, quote};

use crate::bases::{complement, letter};

/// A segment in a direction: twice its number, plus one if it is reversed.
pub(super) type Side = usize;

#[derive(Default)]
pub(super) struct Graph {
    segments: Vec<Vec<u8>>,
    /// Sorted, and each on both strands.
    pub(super) links: Vec<(Side, Side)>,
    pub(super) paths: Vec<Vec<Side>>,
}

#[derive(Default)]
struct Parser {
    graph: Graph,
    numbers: HashMap<Vec<u8>, usize>,
    /// For each segment that has no S line yet, the line that first named it.
    undefined: Vec<Option<u64>>,
    line: u64,
}

impl Graph {
    pub(super) fn read(input: Input) -> Result<Self, InputError> {
        let (mut lines, mut parser) = (input.into_lines(), Parser::default());
        while lines.advance()? {
            parser.line = lines.line_number();
            parser.record(lines.line()).map_err(|cause| lines.error(cause))?;
        }
        let undefined =
            parser.numbers.iter().filter_map(|(name, &at)| Some((parser.undefined[at]?, name)));
        if let Some((line, name)) = undefined.min() {
            let cause = Cause::Invalid(format!("the segment {} has no S line", quote(name)));
            return Err(InputError::new(lines.name(), Some(line), cause));
        }
        let mut graph = parser.graph;
        if graph.segments.is_empty() {
            return Err(InputError::new(
                lines.name(),
                None,
                Cause::Invalid("it has no segment".into()),
            ));
        }
        graph.links.sort_unstable();
        graph.links.dedup();
        Ok(graph)
    }

    pub(super) fn side_count(&self) -> usize {
        self.segments.len() * 2
    }

    pub(super) fn letters(&self, side: Side) -> impl ExactSizeIterator<Item = u8> {
        let segment = &self.segments[side / 2];
        let read = move |at: usize| match side % 2 {
            0 => segment[at],
            _ => complement(segment[segment.len() - 1 - at]),
        };
        (0..segment.len()).map(read)
    }

    pub(super) fn successors(&self, side: Side) -> impl Iterator<Item = Side> {
        let links = &self.links[self.links.partition_point(|link| link.0 < side)..];
        links.iter().take_while(move |link| link.0 == side).map(|link| link.1)
    }
}

fn check_overlap(overlap: &[u8]) -> Result<(), Cause> {
    if matches!(overlap, b"0M" | b"*" | b"") {
        return Ok(());
    }
    let overlap = quote(overlap);
    Err(Cause::Unsupported(format!(
        "the overlap {overlap} is not supported, only 0M or *; make the graph blunt first"
    )))
}

impl Parser {
    fn record(&mut self, line: &[u8]) -> Result<(), Cause> {
        let fields: Vec<&[u8]> =
            line.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii).collect();
        match fields[..] {
            [b"H", ..] if fields.iter().any(|tag| tag.starts_with(b"VN:Z:2")) => {
                Err(Cause::Unsupported("GFA 2 is not supported; convert it to GFA 1".into()))
            }
            [b"S", name, sequence, ..] => self.segment(name, sequence),
            [b"L", from, from_sign, to, to_sign, ..] => {
                check_overlap(fields.get(5).copied().unwrap_or_default())?;
                let link = (self.side(from, from_sign)?, self.side(to, to_sign)?);
                self.link(link);
                Ok(())
            }
            [b"P", _, steps, ..] => {
                let overlaps = fields.get(3).copied().unwrap_or_default();
                overlaps.split(|&byte| byte == b',').try_for_each(check_overlap)?;
                let steps = steps.split(|&byte| byte == b',');
                self.path(steps.map(|step| step.split_at(step.len().saturating_sub(1))))
            }
            [b"W", _, _, _, _, _, walk, ..] => {
                let steps = walk.chunk_by(|_, next| !b"<>".contains(next));
                self.path(steps.map(|step| (&step[1..], &step[..1])))
            }
            [kind @ (b"S" | b"L" | b"P" | b"W"), ..] => {
                Err(Cause::Invalid(format!("this {} line has too few fields", quote(kind))))
            }
            [b"J", ..] => Err(Cause::Unsupported("a jump (J) spells no known bases".into())),
            [[b'#', ..] | [b'A'..=b'Z' | b'a'..=b'z'], ..] => Ok(()),
            _ => Err(Cause::Invalid(format!(
                "expected a record type and a tab, found {}",
                quote(line)
            ))),
        }
    }

    fn number(&mut self, name: &[u8]) -> usize {
        *self.numbers.entry_ref(name).or_insert_with(|| {
            self.graph.segments.push(Vec::new());
            self.undefined.push(Some(self.line));
            self.undefined.len() - 1
        })
    }

    fn segment(&mut self, name: &[u8], sequence: &[u8]) -> Result<(), Cause> {
        let number = self.number(name);
        if matches!(sequence, b"*" | b"") {
            return Err(Cause::Unsupported(format!("the segment {} has no sequence", quote(name))));
        }
        if self.undefined[number].take().is_none() {
            return Err(Cause::Invalid(format!("a second segment is named {}", quote(name))));
        }
        self.graph.segments[number] = sequence.iter().map(|&base| letter(base)).collect();
        Ok(())
    }

    fn side(&mut self, name: &[u8], sign: &[u8]) -> Result<Side, Cause> {
        match sign {
            b"+" | b">" => Ok(self.number(name) * 2),
            b"-" | b"<" => Ok(self.number(name) * 2 + 1),
            _ => Err(Cause::Invalid(format!(
                "expected a direction for {}, found {}",
                quote(name),
                quote(sign)
            ))),
        }
    }

    fn link(&mut self, (from, to): (Side, Side)) {
        self.graph.links.extend([(from, to), (to ^ 1, from ^ 1)]);
    }

    fn path<'a>(&mut self, steps: impl Iterator<Item = (&'a [u8], &'a [u8])>) -> Result<(), Cause> {
        let path =
            steps.map(|(name, sign)| self.side(name, sign)).collect::<Result<Vec<_>, _>>()?;
        // A haplotype must be in the language even where the file leaves its links out.
        path.windows(2).for_each(|step| self.link((step[0], step[1])));
        if self.graph.links.len() > self.graph.links.capacity() / 2 {
            self.graph.links.sort();
            self.graph.links.dedup();
            self.graph.links.reserve(3 * self.graph.links.len());
        }
        self.graph.paths.extend((!path.is_empty()).then_some(path));
        Ok(())
    }
}

//! Parses a block of lines of a GFA file, with no knowledge of the other blocks.

use wdfa_automaton::storage::huge_capacity;
use wdfa_graph::Strand;
use wdfa_io::{Cause, InputError, Lines, number, quote};

use super::Link;
use super::graph::Mark;
use super::irregularities::Irregularities;
use super::mention::{Mention, Texts};
use super::paths::PathHead;
use super::segments::SegmentLines;
use super::steps::{self, Step, Steps};
use crate::characters::are_plain;
use crate::names::{decode, path_name};

/// No type of line needs more fields than this to be told apart, or has more before its tags.
const MAX_FIELDS: usize = 8;

/// Room for a block's records is made as if its lines had this many bytes, unless it is so large that
/// they must be longer.
const USUAL_LINE_BYTES: usize = 20;
const MAX_RESERVED_BYTES: usize = 1 << 19;

/// What some consecutive lines say.
#[derive(Default)]
pub(super) struct Block {
    /// Each record with the number of its line.
    pub(super) records: Vec<(u64, Record)>,
    /// The names that the records mention, unless they are numbers.
    pub(super) texts: Texts,
    /// One segment for each [`Record::Segment`].
    pub(super) segments: SegmentLines,
    pub(super) irregularities: Irregularities,
    /// The error that ended the block early. It comes after all the records.
    pub(super) failure: Option<InputError>,
    /// The number of the current line.
    line: u64,
}

/// What a line says of names. The rare and large kinds are boxed, which keeps the others small.
pub(super) enum Record {
    /// An S line, with its name.
    Segment(Mention),
    /// The place of a segment on an rGFA stable sequence.
    Stable(Box<(PathHead, Mention)>),
    /// A segment that starts or ends walks.
    Marked(Mention, Mark),
    /// A segment that pruning has written, with the step that it is a copy of.
    Copy(Box<(Mention, String)>),
    /// A blunt L line.
    Link(Link<Mention>),
    /// Any other L line, with the length of its overlap.
    Overlap(Box<(Link<Mention>, u64)>),
    /// A P, W or Z line, with its steps.
    Path(Box<(PathHead, Vec<Mention>)>),
    /// A Q line, with its name and its steps.
    Rule(Box<(Mention, Vec<Mention>)>),
}

/// Parses `lines` up to their first error, which may be that they could not be read.
pub(super) fn parse(lines: Result<Lines, InputError>) -> Block {
    let mut block = Block::default();
    block.failure = lines.and_then(|lines| block.parse_lines(lines)).err();
    block
}

/// Splits `line` at its tabs, and trims the fields. The last of the `fields` takes all the rest.
#[inline]
fn split_fields<'a, 'b>(line: &'a [u8], fields: &'b mut [&'a [u8]; MAX_FIELDS]) -> &'b [&'a [u8]] {
    let mut rest = line;
    let mut count = 0;
    while count + 1 < MAX_FIELDS
        && let Some(tab) = find_tab(rest)
    {
        fields[count] = rest[..tab].trim_ascii();
        rest = &rest[tab + 1..];
        count += 1;
    }
    fields[count] = rest.trim_ascii();
    &fields[..=count]
}

/// Most fields are so short that a plain loop is at their end before `memchr` has started.
#[inline]
fn find_tab(text: &[u8]) -> Option<usize> {
    const SHORT_FIELD_BYTES: usize = 12;
    let nearby = text.iter().take(SHORT_FIELD_BYTES).position(|&byte| byte == b'\t');
    if nearby.is_some() || text.len() <= SHORT_FIELD_BYTES {
        return nearby;
    }
    memchr::memchr(b'\t', text)
}

fn unsupported_gfa_2() -> Cause {
    Cause::Unsupported("this is GFA 2, which is not supported; convert it to GFA 1".into())
}

/// Each of the optional `fields` of a line.
fn each_tag<'a>(fields: &[&'a [u8]]) -> impl Iterator<Item = &'a [u8]> {
    // The last field of a long line holds several tags.
    fields.iter().flat_map(|field| field.split(|&byte| byte == b'\t')).map(<[u8]>::trim_ascii)
}

/// The value of the optional field that starts with `prefix`, such as `SN:Z:`.
fn tag<'a>(fields: &[&'a [u8]], prefix: &[u8]) -> Option<&'a [u8]> {
    each_tag(fields).find_map(|tag| tag.strip_prefix(prefix))
}

impl Block {
    fn parse_lines(&mut self, mut lines: Lines) -> Result<(), InputError> {
        let text_len = lines.read_ahead().len().min(MAX_RESERVED_BYTES);
        self.records.reserve(text_len / USUAL_LINE_BYTES);
        let parsed = self.add_records(&mut lines);
        // A wrong base is in a line that has a record, and so comes before any other error.
        self.check_bases(lines.name()).and(parsed)
    }

    fn add_records(&mut self, lines: &mut Lines) -> Result<(), InputError> {
        while lines.advance()? {
            self.line = lines.line_number();
            self.parse_line(lines.line()).map_err(|cause| lines.error(cause))?;
        }
        Ok(())
    }

    /// Counts the corrections to the bases, and drops the records from the first wrong base on.
    fn check_bases(&mut self, file: &str) -> Result<(), InputError> {
        // One pass over all segments is much quicker than one for each.
        if are_plain(self.segments.all_characters()) {
            return Ok(());
        }
        let mut sequences = self.segments.sequences();
        for (index, &(line, ref record)) in self.records.iter().enumerate() {
            if matches!(record, Record::Segment(_))
                && let Some(sequence) = sequences.next().filter(|sequence| !are_plain(sequence))
                && let Err(cause) = self.irregularities.corrections.count_codes(sequence)
            {
                self.records.truncate(index);
                return Err(InputError::new(file, Some(line), cause));
            }
        }
        Ok(())
    }

    fn parse_line(&mut self, line: &[u8]) -> Result<(), Cause> {
        if let Some([from, to]) = line.strip_prefix(b"L\t").and_then(steps::of_plain_link) {
            return self.add_link(from, to, b"");
        }
        match *split_fields(line, &mut [&[]; MAX_FIELDS]) {
            [b"H", ref tags @ ..] if tag(tags, b"VN:Z:2").is_some() => Err(unsupported_gfa_2()),
            [b"H", ..] | [[b'#', ..], ..] => Ok(()),
            [b"S", _, length, _, ..] if number(length).is_some() => Err(unsupported_gfa_2()),
            [b"E", _, _, _, _, _, _, _, ..] => Err(unsupported_gfa_2()),
            [b"S", name, sequence, ref tags @ ..] => self.add_segment(name, sequence, tags),
            [b"L", from, from_sign, to, to_sign, ref rest @ ..] => {
                let from = Step::new(from, from_sign);
                let to = Step::new(to, to_sign);
                self.add_link(from, to, rest.first().copied().unwrap_or_default())
            }
            [b"P", name, ref rest @ ..] => {
                let field = |number: usize| rest.get(number).copied().unwrap_or_default();
                let steps = steps::of_path(field(0))?;
                self.add_path(PathHead::new(decode(name), 0), steps, field(1))
            }
            // A Z line is a W line whose steps may be the rules of Q lines.
            [b"W" | b"Z", sample, haplotype, sequence, start, end, ref rest @ ..] => {
                let name = [sample, haplotype, sequence].map(decode).join("\t");
                let start = if start == b"*" { Some(0) } else { number(start) };
                let start = start.ok_or(Cause::Invalid("this walk's start is no number".into()))?;
                let head = PathHead { stated_end: number(end), ..PathHead::new(name, start) };
                self.add_path(head, steps::of_walk(rest.first().copied().unwrap_or_default()), b"")
            }
            [b"Q", name, walk, ..] => {
                let steps = self.mentions(steps::of_walk(walk))?;
                let name = self.mention(Step::new(name, b"+"))?;
                self.add(Record::Rule(Box::new((name, steps))));
                Ok(())
            }
            [kind @ (b"S" | b"L" | b"P" | b"W" | b"Z" | b"Q"), ..] => {
                Err(Cause::Invalid(format!("this {} line has too few fields", quote(kind))))
            }
            [b"J", ..] => Err(Cause::Unsupported("a jump (J) spells no known bases".into())),
            [kind @ [b'A'..=b'Z' | b'a'..=b'z'], ..] => {
                self.irregularities.add_other_line(decode(kind));
                Ok(())
            }
            _ => Err(Cause::Invalid(format!(
                "expected a record type and a tab, found {}",
                quote(line)
            ))),
        }
    }

    #[inline(always)]
    fn add(&mut self, record: Record) {
        self.records.push((self.line, record));
    }

    fn add_segment(&mut self, name: &[u8], sequence: &[u8], tags: &[&[u8]]) -> Result<(), Cause> {
        if matches!(sequence, b"*" | b"") {
            return Err(Cause::Unsupported(format!("the segment {} has no sequence", quote(name))));
        }
        let segment = self.mention(Step::new(name, b"+"))?;
        self.add(Record::Segment(segment));
        self.segments.push(name, sequence);
        if tag(tags, b"LN:i:").is_some_and(|len| number(len) != Some(sequence.len() as u64)) {
            self.irregularities.with_wrong_len.push(decode(name));
        }
        if let Some(mark) = each_tag(tags).find_map(Mark::of_tag) {
            self.add(Record::Marked(segment, mark));
        }
        if let Some(step) = tag(tags, b"os:Z:") {
            self.add(Record::Copy(Box::new((segment, decode(step)))));
        }
        let Some(stable_name) = tag(tags, b"SN:Z:").map(decode) else { return Ok(()) };
        match tag(tags, b"SO:i:").and_then(number) {
            Some(start) => {
                self.add(Record::Stable(Box::new((PathHead::new(stable_name, start), segment))))
            }
            None => self.irregularities.without_stable_offset.push(decode(name)),
        }
        Ok(())
    }

    #[inline(always)]
    fn add_link(&mut self, from: Step<'_>, to: Step<'_>, overlap: &[u8]) -> Result<(), Cause> {
        self.irregularities.letter_o_overlaps += u64::from(overlap == b"OM");
        let link = Link { from: self.mention(from)?, to: self.mention(to)? };
        match steps::overlap_len(overlap)? {
            0 => self.add(Record::Link(link)),
            len => self.add(Record::Overlap(Box::new((link, len)))),
        }
        Ok(())
    }

    /// Adds a P, W or Z line. `overlaps` is empty for the last two.
    fn add_path<'a>(
        &mut self,
        mut head: PathHead,
        steps: Steps<impl Iterator<Item = Step<'a>>>,
        overlaps: &[u8],
    ) -> Result<(), Cause> {
        if steps.expected_count == 0 {
            self.irregularities.empty_paths.push(path_name(&head.name).into_owned());
            return Ok(());
        }
        let overlaps =
            || overlaps.split(|&byte| byte == b',').filter(|overlap| !overlap.is_empty());
        if !overlaps().all(steps::is_blunt) {
            head.listed_lens = overlaps().map(steps::overlap_len).collect::<Result<_, _>>()?;
        }
        let steps = self.mentions(steps)?;
        self.add(Record::Path(Box::new((head, steps))));
        Ok(())
    }

    fn mentions<'a>(
        &mut self,
        steps: Steps<impl Iterator<Item = Step<'a>>>,
    ) -> Result<Vec<Mention>, Cause> {
        let mut mentions = huge_capacity(steps.expected_count);
        for step in steps.all {
            mentions.push(self.mention(step)?);
        }
        Ok(mentions)
    }

    #[inline(always)]
    fn mention(&mut self, step: Step<'_>) -> Result<Mention, Cause> {
        let strand = match step.sign {
            b"+" | b">" => Strand::Forward,
            b"-" | b"<" => Strand::Reverse,
            _ => return Err(no_direction(step)),
        };
        match step.value {
            Some(value) => Ok(Mention::of_value(value, strand)),
            None => Mention::of_text(step.name, strand, &mut self.texts),
        }
    }
}

#[cold]
fn no_direction(Step { name, sign, .. }: Step<'_>) -> Cause {
    Cause::Invalid(format!("expected a direction for {}, found {}", quote(name), quote(sign)))
}

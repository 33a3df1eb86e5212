//! Parses the lines of a GFA file, one by one.

use wdfa_graph::{Base, Side};
use wdfa_io::{Cause, Input, InputError, number, quote};

use super::Link;
use super::graph::{GfaGraph, Route};
use super::paths::UnresolvedPath;
use super::steps::{self, Step};
use super::unresolved::{Definition, UnresolvedGraph};
use crate::characters::{Corrections, are_plain};
use crate::names::{counted, decode, list_some, path_name};

/// The graph so far, and the irregularities that the notes will report.
#[derive(Default)]
struct GfaParser {
    unresolved: UnresolvedGraph,
    /// The number of the current line.
    line: u64,
    corrections: Corrections,
    /// The number of links whose overlap is `OM`.
    letter_o_overlaps: u64,
    /// The names of the paths with no steps.
    empty_paths: Vec<String>,
    /// The names of the segments whose LN tag is not their length.
    with_wrong_len: Vec<String>,
    /// The names of the segments with an SN tag and no valid SO tag.
    without_stable_offset: Vec<String>,
    /// The number of lines of a type that is not read.
    other_lines: u64,
    /// The distinct types of those lines.
    other_kinds: Vec<String>,
}

/// The coordinates that a line states for its path.
struct PathCoordinates {
    start: u64,
    end: Option<u64>,
}

/// Reads a whole file, and appends to `notes` what was corrected or left out.
pub(super) fn read(input: Input, notes: &mut Vec<String>) -> Result<GfaGraph, InputError> {
    let mut lines = input.into_lines();
    let mut parser = GfaParser::default();
    while lines.advance()? {
        parser.line = lines.line_number();
        parser.parse_line(lines.line()).map_err(|cause| lines.error(cause))?;
    }
    notes.extend(parser.notes(lines.name()));
    parser.unresolved.finish(lines.name(), notes)
}

fn unsupported_gfa_2() -> Cause {
    Cause::Unsupported("this is GFA 2, which is not supported; convert it to GFA 1".into())
}

/// The value of the optional field that starts with `prefix`, such as `SN:Z:`.
fn tag<'a>(fields: &[&'a [u8]], prefix: &[u8]) -> Option<&'a [u8]> {
    fields.iter().find_map(|field| field.strip_prefix(prefix))
}

impl GfaParser {
    fn parse_line(&mut self, line: &[u8]) -> Result<(), Cause> {
        let fields: Vec<&[u8]> =
            line.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii).collect();
        match fields[..] {
            [b"H", ref tags @ ..] if tag(tags, b"VN:Z:2").is_some() => Err(unsupported_gfa_2()),
            [b"H", ..] | [[b'#', ..], ..] => Ok(()),
            [b"S", _, length, _, ..] if number(length).is_some() => Err(unsupported_gfa_2()),
            [b"E", _, _, _, _, _, _, _, ..] => Err(unsupported_gfa_2()),
            [b"S", name, sequence, ref tags @ ..] => self.add_segment(name, sequence, tags),
            [b"L", from, from_sign, to, to_sign, ref rest @ ..] => {
                let from = Step { name: from, sign: from_sign };
                let to = Step { name: to, sign: to_sign };
                self.add_link(from, to, rest.first().copied().unwrap_or_default())
            }
            [b"P", name, ref rest @ ..] => {
                let field = |number: usize| rest.get(number).copied().unwrap_or_default();
                let steps = steps::of_path(field(0))?;
                self.add_path(
                    decode(name),
                    PathCoordinates { start: 0, end: None },
                    &steps,
                    field(1),
                )
            }
            // A Z line is a W line whose steps may be the rules of Q lines.
            [b"W" | b"Z", sample, haplotype, sequence, start, end, ref rest @ ..] => {
                let name = [sample, haplotype, sequence].map(decode).join("\t");
                let start = if start == b"*" { Some(0) } else { number(start) };
                let start = start.ok_or(Cause::Invalid("this walk's start is no number".into()))?;
                let steps = steps::of_walk(rest.first().copied().unwrap_or_default());
                self.add_path(name, PathCoordinates { start, end: number(end) }, &steps, b"")
            }
            [b"Q", name, walk, ..] => {
                let steps = self.sides(&steps::of_walk(walk))?;
                self.unresolved.define(name, Definition::Rule(steps), self.line).map(drop)
            }
            [kind @ (b"S" | b"L" | b"P" | b"W" | b"Z" | b"Q"), ..] => {
                Err(Cause::Invalid(format!("this {} line has too few fields", quote(kind))))
            }
            [b"J", ..] => Err(Cause::Unsupported("a jump (J) spells no known bases".into())),
            [kind @ [b'A'..=b'Z' | b'a'..=b'z'], ..] => {
                let kind = decode(kind);
                self.other_lines += 1;
                if !self.other_kinds.contains(&kind) {
                    self.other_kinds.push(kind);
                }
                Ok(())
            }
            _ => Err(Cause::Invalid(format!(
                "expected a record type and a tab, found {}",
                quote(line)
            ))),
        }
    }

    fn add_segment(&mut self, name: &[u8], sequence: &[u8], tags: &[&[u8]]) -> Result<(), Cause> {
        if matches!(sequence, b"*" | b"") {
            return Err(Cause::Unsupported(format!("the segment {} has no sequence", quote(name))));
        }
        if !are_plain(sequence) {
            self.corrections.count_codes(sequence)?;
        }
        let bases = sequence.iter().copied().map(Base::of).collect();
        let side = self.unresolved.define(name, Definition::Segment(bases), self.line)?;
        if tag(tags, b"LN:i:").is_some_and(|len| number(len) != Some(sequence.len() as u64)) {
            self.with_wrong_len.push(decode(name));
        }
        let Some(stable_name) = tag(tags, b"SN:Z:").map(decode) else { return Ok(()) };
        match tag(tags, b"SO:i:").and_then(number) {
            Some(start) => {
                self.unresolved.stable.push(Route { name: stable_name, start, steps: vec![side] })
            }
            None => self.without_stable_offset.push(decode(name)),
        }
        Ok(())
    }

    fn add_link(&mut self, from: Step<'_>, to: Step<'_>, overlap: &[u8]) -> Result<(), Cause> {
        if !steps::is_blunt(overlap) {
            return Err(steps::unsupported_overlap(overlap));
        }
        self.letter_o_overlaps += u64::from(overlap == b"OM");
        let link = Link { from: self.side(from)?, to: self.side(to)? };
        self.unresolved.links.push(link);
        Ok(())
    }

    /// Adds a P, W or Z line. `overlaps` is empty for the last two.
    fn add_path(
        &mut self,
        name: String,
        PathCoordinates { start, end }: PathCoordinates,
        steps: &[Step<'_>],
        overlaps: &[u8],
    ) -> Result<(), Cause> {
        if steps.is_empty() {
            self.empty_paths.push(path_name(&name).into_owned());
            return Ok(());
        }
        let overlaps =
            || overlaps.split(|&byte| byte == b',').filter(|overlap| !overlap.is_empty());
        let mut listed_lens = Vec::new();
        if !overlaps().all(steps::is_blunt) {
            for overlap in overlaps() {
                let len = steps::matched_len(overlap);
                listed_lens.push(len.ok_or_else(|| steps::unsupported_overlap(overlap))?);
            }
        }
        let route = Route { name, start, steps: self.sides(steps)? };
        self.unresolved.paths.push(UnresolvedPath {
            route,
            stated_end: end,
            listed_lens,
            line: self.line,
        });
        Ok(())
    }

    fn sides(&mut self, steps: &[Step<'_>]) -> Result<Vec<Side>, Cause> {
        steps.iter().map(|&step| self.side(step)).collect()
    }

    /// The side of a step's name, which need not have been defined yet.
    fn side(&mut self, Step { name, sign }: Step<'_>) -> Result<Side, Cause> {
        match sign {
            b"+" | b">" => self.unresolved.mention(name, self.line),
            b"-" | b"<" => Ok(self.unresolved.mention(name, self.line)?.flipped()),
            _ => Err(Cause::Invalid(format!(
                "expected a direction for {}, found {}",
                quote(name),
                quote(sign)
            ))),
        }
    }

    /// A sentence for the user about each kind of irregularity in `file`.
    fn notes(&self, file: &str) -> Vec<String> {
        let mut notes = self.corrections.notes(file);
        if self.letter_o_overlaps > 0 {
            let links = counted(self.letter_o_overlaps, "link");
            notes.push(format!("{file}: read the overlap 'OM', with a letter O, as 0M in {links}"));
        }
        for (names, verb, noun, rest) in [
            (&self.empty_paths, "skipped", "path", "with no steps"),
            (
                &self.with_wrong_len,
                "ignored the LN of",
                "segment",
                "whose sequence has another length",
            ),
            (&self.without_stable_offset, "ignored the SN of", "segment", "with no valid SO"),
        ] {
            if !names.is_empty() {
                let how_many = counted(names.len() as u64, noun);
                notes.push(format!("{file}: {verb} {how_many} {rest}: {}", list_some(names)));
            }
        }
        if self.other_lines > 0 {
            let lines = counted(self.other_lines, "line");
            let kinds = list_some(&self.other_kinds);
            notes.push(format!("{file}: skipped {lines} of a type that is not read: {kinds}"));
        }
        notes
    }
}

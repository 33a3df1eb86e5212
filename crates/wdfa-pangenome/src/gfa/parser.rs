//! The lines of a GFA file, one by one.

use wdfa_graph::{Base, Side};
use wdfa_io::{Cause, Input, InputError, number, quote};

use super::Link;
use super::draft::{Definition, Draft, DraftPath};
use super::graph::{Graph, Route};
use super::steps::{self, Step};
use crate::characters::{Corrections, are_plain};
use crate::names::{counted, decode, list_some, path_name};

#[derive(Default)]
struct Parser {
    draft: Draft,
    line: u64,
    corrections: Corrections,
    letter_o_overlaps: u64,
    empty_paths: Vec<String>,
    /// Segments whose tags do not fit.
    with_wrong_len: Vec<String>,
    without_stable_offset: Vec<String>,
    other_lines: u64,
    /// Their record types.
    other_kinds: Vec<String>,
}

/// The coordinates that a line states for its path.
struct Span {
    start: u64,
    end: Option<u64>,
}

pub(super) fn read(input: Input, notes: &mut Vec<String>) -> Result<Graph, InputError> {
    let mut lines = input.into_lines();
    let mut parser = Parser::default();
    while lines.advance()? {
        parser.line = lines.line_number();
        parser.record(lines.line()).map_err(|cause| lines.error(cause))?;
    }
    notes.extend(parser.notes(lines.name()));
    parser.draft.finish(lines.name(), notes)
}

fn gfa_2() -> Cause {
    Cause::Unsupported("this is GFA 2, which is not supported; convert it to GFA 1".into())
}

/// The value of an optional field, such as `SN:Z:`.
fn tag<'a>(fields: &[&'a [u8]], prefix: &[u8]) -> Option<&'a [u8]> {
    fields.iter().find_map(|field| field.strip_prefix(prefix))
}

impl Parser {
    fn record(&mut self, line: &[u8]) -> Result<(), Cause> {
        let fields: Vec<&[u8]> =
            line.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii).collect();
        match fields[..] {
            [b"H", ref tags @ ..] if tag(tags, b"VN:Z:2").is_some() => Err(gfa_2()),
            [b"H", ..] | [[b'#', ..], ..] => Ok(()),
            [b"S", _, length, _, ..] if number(length).is_some() => Err(gfa_2()),
            [b"E", _, _, _, _, _, _, _, ..] => Err(gfa_2()),
            [b"S", name, sequence, ref tags @ ..] => self.segment(name, sequence, tags),
            [b"L", from, from_sign, to, to_sign, ref rest @ ..] => {
                let from = Step { name: from, sign: from_sign };
                let to = Step { name: to, sign: to_sign };
                self.link(from, to, rest.first().copied().unwrap_or_default())
            }
            [b"P", name, ref rest @ ..] => {
                let field = |number: usize| rest.get(number).copied().unwrap_or_default();
                let steps = steps::of_path(field(0))?;
                self.path(decode(name), Span { start: 0, end: None }, &steps, field(1))
            }
            // A Z line is a W line whose steps may be the rules of Q lines.
            [b"W" | b"Z", sample, haplotype, sequence, start, end, ref rest @ ..] => {
                let name = [sample, haplotype, sequence].map(decode).join("\t");
                let start = if start == b"*" { Some(0) } else { number(start) };
                let start = start.ok_or(Cause::Invalid("this walk's start is no number".into()))?;
                let steps = steps::of_walk(rest.first().copied().unwrap_or_default());
                self.path(name, Span { start, end: number(end) }, &steps, b"")
            }
            [b"Q", name, walk, ..] => {
                let steps = self.sides(&steps::of_walk(walk))?;
                self.draft.define(name, Definition::Rule(steps), self.line).map(drop)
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

    fn segment(&mut self, name: &[u8], sequence: &[u8], tags: &[&[u8]]) -> Result<(), Cause> {
        if matches!(sequence, b"*" | b"") {
            return Err(Cause::Unsupported(format!("the segment {} has no sequence", quote(name))));
        }
        if !are_plain(sequence) {
            self.corrections.count_codes(sequence)?;
        }
        let bases = sequence.iter().copied().map(Base::of).collect();
        let side = self.draft.define(name, Definition::Segment(bases), self.line)?;
        if tag(tags, b"LN:i:").is_some_and(|len| number(len) != Some(sequence.len() as u64)) {
            self.with_wrong_len.push(decode(name));
        }
        let Some(stable_name) = tag(tags, b"SN:Z:").map(decode) else { return Ok(()) };
        match tag(tags, b"SO:i:").and_then(number) {
            Some(start) => {
                self.draft.stable.push(Route { name: stable_name, start, steps: vec![side] })
            }
            None => self.without_stable_offset.push(decode(name)),
        }
        Ok(())
    }

    fn link(&mut self, from: Step<'_>, to: Step<'_>, overlap: &[u8]) -> Result<(), Cause> {
        if !steps::is_blunt(overlap) {
            return Err(steps::overlap_refusal(overlap));
        }
        self.letter_o_overlaps += u64::from(overlap == b"OM");
        let link = Link { from: self.side(from)?, to: self.side(to)? };
        self.draft.links.push(link);
        Ok(())
    }

    fn path(
        &mut self,
        name: String,
        Span { start, end }: Span,
        steps: &[Step<'_>],
        overlaps: &[u8],
    ) -> Result<(), Cause> {
        if steps.is_empty() {
            self.empty_paths.push(path_name(&name).into_owned());
            return Ok(());
        }
        let overlaps = || overlaps.split(|&byte| byte == b',').filter(|own| !own.is_empty());
        let mut listed_lens = Vec::new();
        if !overlaps().all(steps::is_blunt) {
            for overlap in overlaps() {
                let len = steps::matched_len(overlap);
                listed_lens.push(len.ok_or_else(|| steps::overlap_refusal(overlap))?);
            }
        }
        let route = Route { name, start, steps: self.sides(steps)? };
        self.draft.paths.push(DraftPath { route, stated_end: end, listed_lens, line: self.line });
        Ok(())
    }

    fn sides(&mut self, steps: &[Step<'_>]) -> Result<Vec<Side>, Cause> {
        steps.iter().map(|&step| self.side(step)).collect()
    }

    fn side(&mut self, Step { name, sign }: Step<'_>) -> Result<Side, Cause> {
        match sign {
            b"+" | b">" => self.draft.mention(name, self.line),
            b"-" | b"<" => Ok(self.draft.mention(name, self.line)?.flipped()),
            _ => Err(Cause::Invalid(format!(
                "expected a direction for {}, found {}",
                quote(name),
                quote(sign)
            ))),
        }
    }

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
                let some = counted(names.len() as u64, noun);
                notes.push(format!("{file}: {verb} {some} {rest}: {}", list_some(names)));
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

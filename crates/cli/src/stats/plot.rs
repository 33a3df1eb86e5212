//! Extra states along each contig, as SVG. All panels share one logarithmic scale.

use std::cmp::Reverse;
use std::io::Write;

use wdfa_automaton::formats::WriteError;
use wdfa_build::{Attachments, Growth, GrowthAt, Metadata, Record};

use crate::console::{Count, counted};

const MAX_PANELS: usize = 48;
const COLUMNS: u64 = 400;
const LEFT: f64 = 90.0;
const WIDTH: f64 = 800.0;
const HEIGHT: f64 = 130.0;
const PITCH: f64 = 200.0;
const TOP: f64 = 50.0;

struct Panel {
    title: String,
    unit: &'static str,
    /// The first place, and how many there are.
    start: u64,
    len: u64,
    column_len: u64,
    columns: Vec<u64>,
    total: u64,
}

fn escape(text: &str) -> String {
    let text = text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Panel {
    fn new((name, sections): (&str, &Attachments)) -> Option<Self> {
        let metadata = Metadata::of_contig(sections)?;
        let growth = Growth::of_contig(sections).unwrap_or_default();
        let (unit, start, end) = match metadata.region() {
            Some(bases) => ("base", bases.start().saturating_sub(1), *bases.end()),
            None => ("minimum-DFA state", 0, metadata.min_dfa_states()),
        };
        let len = end.saturating_sub(start).max(1);
        let column_len = len.div_ceil(COLUMNS);
        let mut columns = vec![0u64; len.div_ceil(column_len) as usize];
        for GrowthAt { place, extra_states, .. } in growth.iter() {
            let column =
                &mut columns[(place.saturating_sub(start).min(len - 1) / column_len) as usize];
            *column = column.saturating_add(extra_states);
        }
        let total = columns.iter().copied().fold(0, u64::saturating_add);
        let title = if name.is_empty() { "automaton".into() } else { escape(name) };
        Some(Self { title, unit, start, len, column_len, columns, total })
    }

    fn draw(&self, top: f64, decades: u32, output: &mut dyn Write) -> std::io::Result<()> {
        let bottom = top + HEIGHT;
        // A single state still shows: the axis starts half a decade below it.
        let y = |states: f64| bottom - HEIGHT * (states.log10() + 0.5) / (f64::from(decades) + 0.5);
        let x = |offset: u64| LEFT + WIDTH * offset.min(self.len) as f64 / self.len as f64;
        let (title, total, each) =
            (&self.title, counted(self.total, "extra state"), counted(self.column_len, self.unit));
        writeln!(
            output,
            r#"<text x="{LEFT}" y="{}"><tspan font-weight="bold">{title}</tspan>: {total}; a bar is {each}</text>"#,
            top - 10.0
        )?;
        for decade in (0..=decades).step_by(1 + decades as usize / 7) {
            let (height, label) =
                (y(10f64.powi(decade as i32)), Count(10u64.saturating_pow(decade)));
            writeln!(output, r##"<path d="M{LEFT} {height:.1}h{WIDTH}" stroke="#e2e2e2"/>"##)?;
            writeln!(
                output,
                r#"<text x="{}" y="{:.1}" text-anchor="end" font-size="11">{label}</text>"#,
                LEFT - 6.0,
                height + 4.0
            )?;
        }
        write!(output, r##"<path fill="#c8401f" d=""##)?;
        for (column, &states) in (0..).zip(&self.columns).filter(|column| *column.1 > 0) {
            let (left, right) =
                (x(column * self.column_len), x((column + 1).saturating_mul(self.column_len)));
            write!(output, "M{left:.1} {bottom}V{:.1}H{right:.1}V{bottom}z", y(states as f64))?;
        }
        writeln!(output, r##""/><path d="M{LEFT} {bottom}h{WIDTH}" stroke="#333"/>"##)?;
        let magnitude = 10u64.pow((self.len / 8).max(1).ilog10());
        let step = [1, 2, 5]
            .map(|factor| factor * magnitude)
            .into_iter()
            .find(|step| self.len / step <= 8)
            .unwrap_or(10 * magnitude);
        for tick in (self.start.div_ceil(step)..=self.start.saturating_add(self.len) / step)
            .map(|tick| tick * step)
        {
            let place = x(tick - self.start);
            writeln!(output, r##"<path d="M{place:.1} {bottom}v5" stroke="#333"/>"##)?;
            writeln!(
                output,
                r#"<text x="{place:.1}" y="{}" text-anchor="middle" font-size="11">{}</text>"#,
                bottom + 18.0,
                Count(tick)
            )?;
        }
        Ok(())
    }
}

pub fn write(records: &[Record], output: &mut dyn Write) -> Result<(), WriteError> {
    let mut panels: Vec<Panel> =
        records.iter().flat_map(Record::contigs).filter_map(Panel::new).collect();
    if panels.is_empty() {
        return Err(WriteError::Unrepresentable(
            "only a file that `wdfa min` wrote knows its extra states".into(),
        ));
    }
    let mut heading = "States beyond the minimum DFA".to_owned();
    if panels.len() > MAX_PANELS {
        heading += &format!(
            ", in the {MAX_PANELS} of {} contigs that have most",
            Count(panels.len() as u64)
        );
        panels.sort_by_key(|panel| Reverse(panel.total));
        panels.truncate(MAX_PANELS);
    }
    let decades = panels
        .iter()
        .flat_map(|panel| &panel.columns)
        .max()
        .map_or(0, |most| most.max(&1).ilog10())
        + 1;
    let (width, height) = (LEFT + WIDTH + 50.0, TOP + PITCH * panels.len() as f64);
    writeln!(
        output,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="13">"#
    )?;
    writeln!(
        output,
        r#"<rect width="100%" height="100%" fill="white"/><text x="{LEFT}" y="26" font-size="17">{heading}</text>"#
    )?;
    for (row, panel) in panels.iter().enumerate() {
        panel.draw(TOP + 20.0 + PITCH * row as f64, decades, output)?;
    }
    Ok(writeln!(output, "</svg>")?)
}

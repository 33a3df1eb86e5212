//! Patterns from arguments, lines, FASTA or FASTQ, a batch at a time.

use std::ops::Range;

use wdfa_automaton::input::{InputError, Lines, quote, words};

const BATCH_PATTERNS: usize = 1 << 14;
const BATCH_BYTES: usize = 1 << 23;

/// Names and sequences in one buffer.
#[derive(Default)]
pub struct Batch {
    bytes: Vec<u8>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    name: Range<usize>,
    sequence: Range<usize>,
}

impl Batch {
    pub fn name(&self, entry: &Entry) -> &[u8] {
        &self.bytes[entry.name.clone()]
    }

    pub fn sequence(&self, entry: &Entry) -> &[u8] {
        &self.bytes[entry.sequence.clone()]
    }

    /// Adds a pattern that is its own name.
    pub fn push_text(&mut self, text: &[u8]) {
        let name = self.append(text);
        self.entries.push(Entry { sequence: name.clone(), name });
    }

    fn append(&mut self, text: &[u8]) -> Range<usize> {
        self.bytes.extend(text);
        self.bytes.len() - text.len()..self.bytes.len()
    }
}

pub struct Reader {
    lines: Lines,
    /// What starts a record: `>`, `@`, or nothing for plain lines.
    marker: Option<u8>,
    /// Whether the current line exists. It is the first of the next record.
    has_line: bool,
}

impl Reader {
    /// A first `>` or `@` starts a record, unless it `is_letter` of the language.
    pub fn new(mut lines: Lines, is_letter: impl Fn(u8) -> bool) -> Result<Self, InputError> {
        let has_line = lines.advance()?;
        let marker = lines
            .line()
            .first()
            .copied()
            .filter(|&first| b">@".contains(&first) && !is_letter(first));
        Ok(Self { lines, marker, has_line })
    }

    /// The next patterns. There are none at the end.
    pub fn next_batch(&mut self) -> Result<Batch, InputError> {
        let mut batch = Batch::default();
        while self.has_line
            && batch.entries.len() < BATCH_PATTERNS
            && batch.bytes.len() < BATCH_BYTES
        {
            match self.marker {
                Some(marker) => self.read_record(marker, &mut batch)?,
                None => {
                    batch.push_text(self.lines.line());
                    self.advance()?;
                }
            }
        }
        Ok(batch)
    }

    fn advance(&mut self) -> Result<bool, InputError> {
        self.has_line = self.lines.advance()?;
        Ok(self.has_line)
    }

    fn read_record(&mut self, marker: u8, batch: &mut Batch) -> Result<(), InputError> {
        let Some(header) = self.lines.line().strip_prefix(&[marker]) else {
            return Err(self.lines.invalid(format!(
                "expected a FASTQ header, `@name`, found {}",
                quote(self.lines.line())
            )));
        };
        let name = batch.append(words(header).next().unwrap_or_default());
        let stops: &[u8] = if marker == b'>' { b">" } else { b"+@" };
        while self.advance()? && !stops.contains(&self.lines.line()[0]) {
            batch.append(self.lines.line().trim_ascii_start());
        }
        let sequence = name.end..batch.bytes.len();
        if marker == b'@' {
            self.skip_qualities(sequence.len())?;
        }
        batch.entries.push(Entry { name, sequence });
        Ok(())
    }

    /// Qualities may start with `@` and may be wrapped, so only their number ends them.
    fn skip_qualities(&mut self, bases: usize) -> Result<(), InputError> {
        if !self.lines.line().starts_with(b"+") {
            return Err(self
                .lines
                .invalid("a FASTQ record has no `+` line; is the file cut short?"));
        }
        let mut qualities = 0;
        while qualities < bases && self.advance()? {
            qualities += self.lines.line().len();
        }
        if qualities != bases {
            return Err(self
                .lines
                .invalid(format!("a FASTQ record has {bases} bases and {qualities} qualities")));
        }
        self.advance().map(drop)
    }
}

//! The one reader of FASTA, FASTQ and plain lines.

use crate::gzip::EndMarker;
use crate::{AlignmentFormat, Cause, Hint, Input, InputError, Lines, SequenceBatch, quote, words};

/// Longer lines gain nothing from being joined.
const MAX_JOINED_WIDTH: usize = 256;

/// Reads named sequences from FASTA, FASTQ or plain lines.
///
/// Sequences and qualities may be wrapped. Lines that start with `;` or `#` are comments, and
/// white space among the bases is dropped.
pub struct SequenceReader {
    lines: Lines,
    layout: Layout,
    /// Whether spaces, `;`, `#` and `>` within a sequence are letters like any other.
    is_verbatim: bool,
    place: Place,
    /// The letters of the current record so far, which its qualities must match in number.
    letter_count: usize,
    /// The current line without its white space, or joined with those after it.
    cleaned: Vec<u8>,
    /// Those of the latest FASTQ record.
    qualities: Vec<u8>,
    end_marker: EndMarker,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    PlainLines,
    Fasta,
    Fastq,
}

/// What the current line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    /// The start of a record that has not been handed out.
    BeforeRecord,
    /// A plain line that has been handed out as a name, and has yet to be as letters.
    Named,
    /// A part of the current record.
    InRecord,
    /// There is no line left.
    End,
}

/// The first line of a record, without its `>` or `@`.
struct Header<'a> {
    name: &'a [u8],
    comment: &'a [u8],
}

impl<'a> Header<'a> {
    fn of(line: &'a [u8]) -> Self {
        let line = line.trim_ascii();
        let name_len = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
        let (name, rest) = line.split_at(name_len);
        Self { name, comment: rest.trim_ascii_start() }
    }
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b';' | b'#', ..])
}

fn refuse_alignments(input: &Input) -> Result<(), InputError> {
    AlignmentFormat::of(input).map_or(Ok(()), |format| Err(format.refusal(input)))
}

/// These would pass for FASTQ or plain lines, and fail obscurely or not at all.
fn refuse_other_formats(input: &Input) -> Result<(), InputError> {
    refuse_alignments(input)?;
    let head = input.text_head();
    let starts_with_one = |starts: &[&str]| starts.iter().any(|start| head.starts_with(start));
    let message = if starts_with_one(&["@HD\tVN:", "@SQ\tSN:", "BAM\x01", "CRAM\x03"]) {
        "this is SAM, BAM or CRAM; `samtools fastq` turns it into reads"
    } else if starts_with_one(&["##fileformat=VCF", "BCF\x02"]) {
        "this is a VCF or BCF file, which has no reads"
    } else {
        return Ok(());
    };
    Err(input.error(Cause::Invalid(message.into())))
}

impl Layout {
    fn starting_with(first: Option<u8>) -> Self {
        match first {
            Some(b'>') => Self::Fasta,
            Some(b'@') => Self::Fastq,
            _ => Self::PlainLines,
        }
    }
}

impl SequenceReader {
    /// Reads bases, in whichever of the three layouts the input has.
    ///
    /// # Errors
    /// If the input cannot be read, or is not text.
    pub fn new(input: Input) -> Result<Self, InputError> {
        refuse_other_formats(&input)?;
        let mut reader = Self::start_reads(input, false)?;
        let first = reader.lines.line().trim_ascii_start().first().copied();
        reader.layout = Layout::starting_with(first);
        Ok(reader)
    }

    /// Reads text in which any character may be a letter, so that nothing is dropped.
    ///
    /// The input is plain lines unless it starts with `>` or `@`, and `is_letter` denies that one.
    ///
    /// # Errors
    /// If the input cannot be read, or is not text.
    pub fn verbatim(input: Input, is_letter: impl Fn(u8) -> bool) -> Result<Self, InputError> {
        let mut reader = Self::start_reads(input, true)?;
        let first = reader.lines.line().first().copied();
        reader.layout = Layout::starting_with(first.filter(|&byte| !is_letter(byte)));
        Ok(reader)
    }

    /// Reads a reference, which must be FASTA.
    ///
    /// # Errors
    /// If the input cannot be read, has no record, or is VCF, BCF or an [`AlignmentFormat`].
    pub fn fasta(input: Input) -> Result<Self, InputError> {
        refuse_alignments(&input)?;
        let head = input.text_head();
        if ["##", "#CHROM", "BCF\x02"].iter().any(|start| head.starts_with(start)) {
            let cause = Cause::Invalid("this is a VCF or BCF file, not FASTA".into());
            return Err(input.error(cause).with_hint(Hint::Swapped));
        }
        let reader = Self::start(input, Layout::Fasta, false)?;
        if reader.place == Place::End {
            return Err(reader.lines.invalid("it is empty; expected FASTA"));
        }
        Ok(reader)
    }

    /// The next several thousand sequences. The batch is empty at the end of the input.
    ///
    /// # Errors
    /// As [`next_name`](Self::next_name) and [`next_letters`](Self::next_letters).
    pub fn next_batch(&mut self) -> Result<SequenceBatch, InputError> {
        let mut batch = SequenceBatch::new();
        while !batch.is_full() && self.add_next(&mut batch)?.is_some() {}
        Ok(batch)
    }

    /// Adds the next record to `batch` if there is one, and returns the number of its first line.
    pub(crate) fn add_next(
        &mut self,
        batch: &mut SequenceBatch,
    ) -> Result<Option<u64>, InputError> {
        let Some(Header { name, comment }) = self.next_header()? else { return Ok(None) };
        batch.push_with_comment(name, comment, b"");
        let first_line = self.lines.line_number();
        while let Some(letters) = self.next_letters()? {
            batch.extend_last(letters);
        }
        batch.set_qualities(&self.qualities);
        Ok(Some(first_line))
    }

    /// The name of the input.
    pub(crate) fn name(&self) -> &str {
        self.lines.name()
    }

    /// Whether the records have headers, which plain lines do not.
    pub(crate) fn has_names(&self) -> bool {
        self.layout != Layout::PlainLines
    }

    /// Moves to the next record, past what is left of this one, and returns its name.
    ///
    /// # Errors
    /// If the input cannot be read, or has something else where a header should be.
    pub fn next_name(&mut self) -> Result<Option<&[u8]>, InputError> {
        Ok(self.next_header()?.map(|header| header.name))
    }

    fn next_header(&mut self) -> Result<Option<Header<'_>>, InputError> {
        self.skip_record()?;
        if self.place == Place::End {
            return Ok(None);
        }
        self.place = Place::InRecord;
        self.letter_count = 0;
        let (marker, expected) = match self.layout {
            Layout::PlainLines => {
                self.place = Place::Named;
                return Ok(Some(Header { name: self.lines.line(), comment: b"" }));
            }
            Layout::Fasta => (b">", "a FASTA header, `>name`"),
            Layout::Fastq => (b"@", "a FASTQ header, `@name`"),
        };
        let line = self.lines.line().trim_ascii_start();
        match line.strip_prefix(marker) {
            Some(header) => Ok(Some(Header::of(header))),
            None => Err(self.lines.invalid(format!("expected {expected}, found {}", quote(line)))),
        }
    }

    /// The next line of the current record's letters, until there is none. In FASTA, lines that have
    /// only A, C, G, T and N may come several at a time.
    ///
    /// # Errors
    /// If the input cannot be read, a header stands within a line, or the qualities of a FASTQ
    /// record are not as many as its bases.
    #[inline]
    pub fn next_letters(&mut self) -> Result<Option<&[u8]>, InputError> {
        if !self.advance_in_record()? {
            return Ok(None);
        }
        if self.layout == Layout::Fasta && self.join_lines_of_bases() {
            return Ok(Some(&self.cleaned));
        }
        let mut letters = self.lines.line();
        if self.layout != Layout::PlainLines || !self.is_verbatim {
            letters = letters.trim_ascii_start();
        }
        // One pass without branches clears nearly every line.
        let is_odd = |found: bool, &byte: &u8| found | (byte <= b' ') | (byte == b'>');
        if !self.is_verbatim && letters.iter().fold(false, is_odd) {
            // Files that were joined without a last line end would turn a header into bases.
            if self.layout != Layout::PlainLines && letters.contains(&b'>') {
                let message = "a '>' stands among the bases; is a line end missing before it?";
                return Err(self.lines.invalid(message));
            }
            self.cleaned.clear();
            self.cleaned.extend(words(letters).flatten());
            letters = &self.cleaned;
        }
        self.letter_count += letters.len();
        Ok(Some(letters))
    }

    /// The number of the line that was read last, from 1.
    pub fn line_number(&self) -> u64 {
        self.lines.line_number()
    }

    /// An error at the line that was read last.
    pub fn error(&self, cause: Cause) -> InputError {
        self.lines.error(cause)
    }

    /// What a user should hear about the input, once it has been read to its end.
    pub fn notes(&self) -> Vec<String> {
        if !self.end_marker.is_missing() {
            return Vec::new();
        }
        let name = self.lines.name();
        vec![format!(
            "{name} has no bgzip end marker. Sequencers write such files, but it may also have been \
             cut short, and lack its last reads"
        )]
    }

    /// Unlike a reference, reads may come as bgzip with no end marker.
    fn start_reads(mut input: Input, is_verbatim: bool) -> Result<Self, InputError> {
        let end_marker = input.excuse_end_marker();
        Ok(Self { end_marker, ..Self::start(input, Layout::PlainLines, is_verbatim)? })
    }

    fn start(input: Input, layout: Layout, is_verbatim: bool) -> Result<Self, InputError> {
        let mut reader = Self {
            lines: input.into_lines(),
            layout,
            is_verbatim,
            place: Place::End,
            letter_count: 0,
            cleaned: Vec::new(),
            qualities: Vec::new(),
            end_marker: EndMarker::default(),
        };
        reader.advance_to_record()?;
        Ok(reader)
    }

    /// Moves to the next line that is no comment, and tells whether there is one.
    #[inline]
    fn advance(&mut self) -> Result<bool, InputError> {
        while self.lines.advance()? {
            if self.is_verbatim || !is_comment(self.lines.line()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn advance_to_record(&mut self) -> Result<(), InputError> {
        self.place = if self.advance()? { Place::BeforeRecord } else { Place::End };
        Ok(())
    }

    /// If the current line is all bases, puts it in `cleaned` with the like lines that follow.
    #[inline]
    fn join_lines_of_bases(&mut self) -> bool {
        let is_base = |byte: u8| {
            let is = |base: u8| byte & !0x20 == base;
            is(b'A') | is(b'C') | is(b'G') | is(b'T') | is(b'N')
        };
        let line = self.lines.line();
        if line.len() > MAX_JOINED_WIDTH || !line.iter().all(|&byte| is_base(byte)) {
            return false;
        }
        self.cleaned.clear();
        self.cleaned.extend_from_slice(line);
        self.lines.join_plain_lines(is_base, &mut self.cleaned);
        true
    }

    fn skip_record(&mut self) -> Result<(), InputError> {
        match self.layout {
            // Its letters need no counting, so a chromosome is skipped at the speed of reading.
            Layout::Fasta => {
                while self.advance_in_record()? {
                    self.join_lines_of_bases();
                }
            }
            _ => while self.next_letters()?.is_some() {},
        }
        Ok(())
    }

    /// Moves to the record's next line of letters. If there is none, it moves past the record.
    #[inline]
    fn advance_in_record(&mut self) -> Result<bool, InputError> {
        if self.place == Place::Named {
            self.place = Place::InRecord;
            return Ok(true);
        }
        if self.place != Place::InRecord {
            return Ok(false);
        }
        if self.layout == Layout::PlainLines {
            self.advance_to_record()?;
            return Ok(false);
        }
        let has_line = self.advance()?;
        let line = self.lines.line();
        let first = if self.is_verbatim { line.first() } else { line.trim_ascii_start().first() };
        match (self.layout, first) {
            (Layout::Fastq, Some(b'+')) => self.read_qualities()?,
            (Layout::Fastq, Some(b'@') | None) => {
                let message = "a FASTQ record has no `+` line; is the file cut short?";
                return Err(self.lines.invalid(message));
            }
            (Layout::Fasta, Some(b'>')) => self.place = Place::BeforeRecord,
            (Layout::Fasta, Some(b'@')) if !self.is_verbatim => {
                let message = "a FASTQ record stands among FASTA records; give each format in a file of its own";
                return Err(self.lines.invalid(message));
            }
            _ if !has_line => self.place = Place::End,
            _ => return Ok(true),
        }
        Ok(false)
    }

    /// Qualities may start with `@` or `#` and may be wrapped, so only their number ends them.
    fn read_qualities(&mut self) -> Result<(), InputError> {
        let bases = self.letter_count;
        self.qualities.clear();
        while self.qualities.len() < bases && self.lines.advance()? {
            let line = self.lines.line();
            // One pass without branches clears nearly every line.
            let may_have_spaces = line.iter().fold(false, |found, &byte| found | (byte <= b' '));
            if may_have_spaces && !self.is_verbatim {
                self.qualities.extend(words(line).flatten());
            } else {
                self.qualities.extend_from_slice(line);
            }
        }
        let qualities = self.qualities.len();
        if qualities != bases {
            let message = format!("a FASTQ record has {bases} bases and {qualities} qualities");
            return Err(self.lines.invalid(message));
        }
        self.advance_to_record()
    }
}

impl std::fmt::Debug for SequenceReader {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("SequenceReader");
        fields.field("name", &self.lines.name()).finish_non_exhaustive()
    }
}

//! Reads VCF, in blocks of lines that any thread can parse.

use std::sync::Arc;

use wdfa_io::{Cause, Hint, Input, InputError, Lines, number, quote};

use super::{Call, CallReader, parse_numbers, replace, sample_columns};

/// The text that one thread parses at a time.
const BLOCK_BYTES: usize = 1 << 18;

/// Reads a whole VCF file, or one block of its lines.
pub(super) struct VcfReader {
    lines: Lines,
    /// The names of the chosen samples.
    samples: Arc<[String]>,
    layout: ColumnLayout,
}

/// The columns that the latest `#CHROM` line announces. A file that was joined from several has
/// several such lines.
#[derive(Clone, Default)]
struct ColumnLayout {
    /// The number of columns. A line with fewer may have been cut short.
    width: usize,
    /// For each sample column up to the last chosen one, its index among the chosen samples.
    sample_columns: Vec<Option<usize>>,
}

/// Splits a line at its tabs. A line with none is split at its spaces, since an editor may have
/// replaced the tabs.
pub(super) fn columns(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let has_tabs = memchr::memchr(b'\t', line).is_some();
    let fields = line.split(move |&byte| byte == if has_tabs { b'\t' } else { b' ' });
    fields.filter(move |field| has_tabs || !field.is_empty()).map(<[u8]>::trim_ascii)
}

/// Whether `line` names the columns. Some programs drop its `#`.
fn is_column_header(line: &[u8]) -> bool {
    line.starts_with(b"#CHROM") || line.starts_with(b"CHROM\tPOS")
}

fn is_header(line: &[u8]) -> bool {
    line.starts_with(b"#") || is_column_header(line)
}

/// Finds the `#CHROM` lines of a text without parsing its other lines.
fn column_headers(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let line_around = |inside: usize| {
        let start = memchr::memrchr2(b'\n', b'\r', &text[..inside]).map_or(0, |end| end + 1);
        let len = memchr::memchr2(b'\n', b'\r', &text[start..]).unwrap_or(text.len() - start);
        let line = &text[start..start + len];
        line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii()
    };
    memchr::memmem::find_iter(text, b"CHROM").map(line_around).filter(|line| is_column_header(line))
}

impl ColumnLayout {
    fn of(header: &[u8], samples: &[String]) -> Self {
        Self { width: columns(header).count(), sample_columns: sample_columns(header, samples) }
    }
}

impl VcfReader {
    /// Reads the header, and stops before the first record.
    pub(super) fn new(input: Input, samples: &[String]) -> Result<Self, InputError> {
        let mut lines = input.into_lines();
        let mut layout = ColumnLayout::default();
        let mut is_empty = true;
        while lines.advance()? {
            let line = lines.line().trim_ascii_start();
            if line.starts_with(b">") {
                return Err(lines
                    .invalid("this is a FASTA file, not VCF")
                    .with_hint(Hint::Swapped));
            }
            if is_column_header(line) {
                layout = ColumnLayout::of(line, samples);
            }
            is_empty = false;
            if !is_header(line) {
                // Some files have no header, and some leave columns out of every record.
                let width = columns(line).count();
                if lines.has_line_end() && (layout.width == 0 || width < layout.width) {
                    layout.width = width;
                }
                lines.step_back();
                break;
            }
        }
        if is_empty {
            return Err(lines.invalid("it is empty; expected VCF"));
        }
        Ok(Self { lines, samples: samples.into(), layout })
    }

    /// The indexes of the chosen samples that the latest header names.
    pub(super) fn samples_found(&self) -> Vec<usize> {
        self.layout.sample_columns.iter().flatten().copied().collect()
    }

    /// Splits off a reader for the next block of lines. If the block has headers, the chosen
    /// samples that they name are appended to `found`.
    pub(super) fn split_off_block(
        &mut self,
        found: &mut Vec<usize>,
    ) -> Result<Option<Self>, InputError> {
        let Some(lines) = self.lines.split_off_block(BLOCK_BYTES)? else { return Ok(None) };
        let block = Self { lines, samples: self.samples.clone(), layout: self.layout.clone() };
        for header in column_headers(block.lines.read_ahead()) {
            self.layout = ColumnLayout::of(header, &self.samples);
            found.extend(self.samples_found());
        }
        Ok(Some(block))
    }

    /// Moves to the next line that is no header, and tells whether there is one.
    fn advance_to_record(&mut self) -> Result<bool, InputError> {
        while self.lines.advance()? {
            let line = self.lines.line().trim_ascii_start();
            if !is_header(line) {
                return Ok(true);
            }
            if is_column_header(line) {
                self.layout = ColumnLayout::of(line, &self.samples);
            }
        }
        Ok(false)
    }

    /// The number of columns in the current line, if the file ends there with no line end. Too few
    /// columns are then an error, since the file was cut short.
    fn unended_columns(&self) -> Result<Option<usize>, InputError> {
        if self.lines.has_line_end() {
            return Ok(None);
        }
        let found = columns(self.lines.line()).count();
        let expected = self.layout.width;
        if found < expected {
            return Err(self.lines.error(Cause::Damaged(format!(
                "it is cut short, since its last line has {found} of {expected} columns and no line end"
            ))));
        }
        Ok(Some(found))
    }

    /// Collects the alleles of the chosen samples. `fields` must start with FORMAT.
    fn read_genotypes<'a>(&self, mut fields: impl Iterator<Item = &'a [u8]>, call: &mut Call) {
        call.carried.clear();
        call.lacks_genotype = false;
        if self.layout.sample_columns.is_empty() {
            return;
        }
        let is_colon = |byte: &u8| *byte == b':';
        let keys = fields.next().unwrap_or_default();
        let genotype_index = keys.split(is_colon).position(|key| key == b"GT");
        for chosen in &self.layout.sample_columns {
            let sample = fields.next();
            if chosen.is_none() {
                continue;
            }
            let Some(genotype) =
                sample.and_then(|sample| sample.split(is_colon).nth(genotype_index?))
            else {
                call.lacks_genotype = true;
                continue;
            };
            let alleles = genotype.split(|byte| b"/|".contains(byte)).filter_map(number);
            call.carried.extend(alleles.filter_map(|allele| u32::try_from(allele).ok()));
        }
    }
}

impl CallReader for VcfReader {
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError> {
        if !self.advance_to_record()? {
            return Ok(false);
        }
        call.unended_columns = self.unended_columns()?;
        let line = self.lines.line();
        // Counting tabs is quick, and shows for nearly every line that it is not short.
        let width = self.layout.width;
        call.is_short =
            memchr::memchr_iter(b'\t', line).count() + 1 < width && columns(line).count() < width;
        let mut fields = columns(line);
        let [Some(contig), Some(position), Some(id), Some(reference), Some(alternatives)] =
            std::array::from_fn(|_| fields.next())
        else {
            let found = quote(line);
            return Err(self
                .lines
                .invalid(format!("expected CHROM, POS, ID, REF and ALT, found {found}")));
        };
        call.position = number(position).ok_or_else(|| {
            self.lines.invalid(format!("POS is {}, not a whole number", quote(position)))
        })?;
        replace(&mut call.contig, contig);
        replace(&mut call.id, id);
        replace(&mut call.reference, reference);
        replace(&mut call.alternatives, alternatives);
        let _quality = fields.next();
        call.passes = matches!(fields.next(), None | Some(b"PASS" | b"." | b""));

        call.clear_info();
        for entry in fields.next().unwrap_or_default().split(|&byte| byte == b';') {
            // Every key that matters starts with A or S, so this test skips most entries.
            if let [b'A' | b'S', ..] = entry
                && let Some(equals) = entry.iter().position(|&byte| byte == b'=')
            {
                call.add_info(&entry[..equals], parse_numbers(&entry[equals + 1..]));
            }
        }
        call.finish_info();
        self.read_genotypes(fields, call);
        Ok(true)
    }

    fn file(&self) -> &str {
        self.lines.name()
    }

    fn error(&self, cause: Cause) -> InputError {
        self.lines.error(cause)
    }
}

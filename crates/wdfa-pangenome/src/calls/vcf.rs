use wdfa_io::{Cause, Hint, Input, InputError, Lines, number, quote};

use super::{Call, Calls, replace, sample_columns};

/// One thread parses this much at a time.
const BLOCK_BYTES: usize = 1 << 18;

pub(super) struct Reader {
    lines: Lines,
    sample_columns: Vec<Option<usize>>,
}

/// The fields between tabs, or between spaces in a line that an editor has untabbed.
pub(super) fn columns(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let has_tabs = memchr::memchr(b'\t', line).is_some();
    let fields = line.split(move |&byte| byte == if has_tabs { b'\t' } else { b' ' });
    fields.filter(move |field| has_tabs || !field.is_empty()).map(<[u8]>::trim_ascii)
}

fn floats(list: &[u8]) -> impl Iterator<Item = f32> {
    let float = |text: &[u8]| std::str::from_utf8(text).ok()?.parse().ok();
    list.split(|&byte| byte == b',').map(move |text| float(text).unwrap_or(f32::NAN))
}

impl Reader {
    pub(super) fn new(input: Input, samples: &[String]) -> Result<Self, InputError> {
        let mut reader = Self { lines: input.into_lines(), sample_columns: Vec::new() };
        let mut is_empty = true;
        while reader.lines.advance()? {
            let line = reader.lines.line().trim_ascii_start();
            if line.starts_with(b">") {
                let error = reader.lines.invalid("this is a FASTA file, not VCF");
                return Err(error.with_hint(Hint::Swapped));
            }
            if is_column_header(line) {
                reader.sample_columns = sample_columns(line, samples);
            }
            is_empty = false;
            if !is_header(line) {
                reader.lines.step_back();
                break;
            }
        }
        if is_empty { Err(reader.lines.invalid("it is empty; expected VCF")) } else { Ok(reader) }
    }

    pub(super) fn samples_found(&self) -> Vec<usize> {
        self.sample_columns.iter().flatten().copied().collect()
    }

    /// A reader for the next records.
    pub(super) fn split_off_block(&mut self) -> Result<Option<Self>, InputError> {
        let block = self.lines.split_off_block(BLOCK_BYTES)?;
        Ok(block.map(|lines| Self { lines, sample_columns: self.sample_columns.clone() }))
    }
}

fn is_column_header(line: &[u8]) -> bool {
    line.starts_with(b"#CHROM") || line.starts_with(b"CHROM\tPOS")
}

fn is_header(line: &[u8]) -> bool {
    line.starts_with(b"#") || is_column_header(line)
}

impl Calls for Reader {
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError> {
        loop {
            if !self.lines.advance()? {
                return Ok(false);
            }
            if !is_header(self.lines.line().trim_ascii_start()) {
                break;
            }
        }
        let line = self.lines.line();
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
        call.passes = matches!(fields.nth(1), None | Some(b"PASS" | b"." | b""));

        let (mut counts, mut total) = (&b""[..], None);
        call.frequencies.clear();
        for entry in fields.next().unwrap_or_default().split(|&byte| byte == b';') {
            match entry {
                [b'A', b'F', b'=', list @ ..] => call.frequencies.extend(floats(list)),
                [b'A', b'C', b'=', list @ ..] => counts = list,
                [b'A', b'N', b'=', value @ ..] => total = floats(value).next(),
                _ => {}
            }
        }
        call.settle_frequencies(floats(counts), total);

        call.carried.clear();
        let is_colon = |byte: &u8| *byte == b':';
        let format = if self.sample_columns.is_empty() { None } else { fields.next() };
        if let Some(slot) =
            format.and_then(|keys| keys.split(is_colon).position(|key| key == b"GT"))
        {
            for (_, sample) in
                self.sample_columns.iter().zip(fields).filter(|column| column.0.is_some())
            {
                let genotype = sample.split(is_colon).nth(slot).unwrap_or_default();
                let alleles = genotype.split(|byte| b"/|".contains(byte)).filter_map(number);
                call.carried.extend(alleles.filter_map(|allele| u32::try_from(allele).ok()));
            }
        }
        Ok(true)
    }

    fn error(&self, cause: Cause) -> InputError {
        self.lines.error(cause)
    }
}

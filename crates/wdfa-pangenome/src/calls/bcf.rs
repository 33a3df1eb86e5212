//! BCF 2. Buffers grow as bytes arrive, never by a length that the file claims.

use std::io::{BufRead, BufReader, Read};

use hashbrown::HashMap;
use wdfa_io::{Cause, Input, InputError, number};

use super::{Call, Calls, parse_numbers, replace, sample_columns};

/// The numbers that records use for the names that matter here.
#[derive(Default)]
struct Dictionary {
    contigs: HashMap<i32, Vec<u8>>,
    keys: HashMap<i32, Vec<u8>>,
    sample_columns: Vec<Option<usize>>,
}

pub(super) struct Reader {
    input: BufReader<Input>,
    dictionary: Dictionary,
    record: Vec<u8>,
    records: u64,
}

/// A typed vector.
#[derive(Clone, Copy)]
struct Typed<'a> {
    kind: u8,
    bytes: &'a [u8],
}

const FLOAT: u8 = 5;
const TEXT: u8 = 7;

fn width(kind: u8) -> Option<usize> {
    match kind {
        0 | 1 | TEXT => Some(1),
        2 => Some(2),
        3 | FLOAT => Some(4),
        _ => None,
    }
}

impl<'a> Typed<'a> {
    /// Missing values and padding are negative.
    fn integers(self) -> impl Iterator<Item = i32> {
        self.bytes.chunks_exact(width(self.kind).unwrap_or(1)).map(|bytes| match *bytes {
            [a, b, c, d] => i32::from_le_bytes([a, b, c, d]),
            [a, b] => i16::from_le_bytes([a, b]).into(),
            _ => bytes[0].cast_signed().into(),
        })
    }

    /// Missing values are NaN. A header may declare numbers to be strings, and they are then stored so.
    fn numbers(self) -> impl Iterator<Item = f64> {
        const MISSING_FLOAT: i32 = 0x7f80_0001;
        // The least integer of each width means missing. In either kind, the next value pads.
        let least_integer = i32::MIN >> (32 - 8 * width(self.kind).unwrap_or(1));
        let missing = if self.kind == FLOAT { MISSING_FLOAT } else { least_integer };
        let stored =
            self.integers().take_while(move |&value| self.kind != TEXT && value != missing + 1);
        let binary = stored.map(move |value| match value {
            _ if value == missing => f64::NAN,
            _ if self.kind == FLOAT => f32::from_bits(value.cast_unsigned()).into(),
            _ => value.into(),
        });
        let spelled = (self.kind == TEXT).then(|| parse_numbers(self.text()));
        binary.chain(spelled.into_iter().flatten())
    }

    fn text(self) -> &'a [u8] {
        &self.bytes[..memchr::memchr(0, self.bytes).unwrap_or(self.bytes.len())]
    }
}

struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn word(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.0.split_off(..4)?.try_into().ok()?))
    }

    /// A type and a length, then `repeats` vectors of that type and length.
    fn vectors(&mut self, repeats: usize) -> Option<Typed<'a>> {
        let descriptor = *self.0.split_off_first()?;
        let kind = descriptor & 15;
        let len = if descriptor >> 4 < 15 {
            usize::from(descriptor >> 4)
        } else {
            self.integer()?.try_into().ok()?
        };
        let size = if kind == 0 { 0 } else { len.checked_mul(width(kind)? * repeats)? };
        Some(Typed { kind, bytes: self.0.split_off(..size)? })
    }

    fn vector(&mut self) -> Option<Typed<'a>> {
        self.vectors(1)
    }

    fn integer(&mut self) -> Option<i32> {
        let kind = *self.0.split_off_first()? & 15;
        Typed { kind, bytes: self.0.split_off(..width(kind)?)? }.integers().next()
    }
}

/// The value of `key` in the `<…>` of a header line.
fn attribute<'a>(line: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let mut quoted = false;
    let mut escaped = false;
    let mut parts = line.split(|&byte| {
        quoted ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        !quoted && b"<,>".contains(&byte)
    });
    parts.find_map(|part| part.trim_ascii().strip_prefix(key))
}

impl Dictionary {
    fn parse(header: &[u8], samples: &[String]) -> Self {
        let mut dictionary = Self::default();
        let mut seen: hashbrown::HashSet<&[u8]> = hashbrown::HashSet::from([&b"PASS"[..]]);
        dictionary.keys.insert(0, b"PASS".to_vec());
        for line in header.split(|byte| b"\n\0".contains(byte)) {
            let is_key = [&b"##INFO="[..], b"##FILTER=", b"##FORMAT="]
                .iter()
                .any(|kind| line.starts_with(kind));
            let (names, id) = match attribute(line, b"ID=") {
                Some(id) if line.starts_with(b"##contig=") => (&mut dictionary.contigs, id),
                Some(id) if is_key && seen.insert(id) => (&mut dictionary.keys, id),
                _ if line.starts_with(b"#CHROM") => {
                    dictionary.sample_columns = sample_columns(line, samples);
                    continue;
                }
                _ => continue,
            };
            let index = attribute(line, b"IDX=").and_then(number).unwrap_or(names.len() as u64);
            names.insert(index as i32, id.to_vec());
        }
        dictionary
    }

    fn key(&self, index: i32) -> &[u8] {
        self.keys.get(&index).map_or(&[], Vec::as_slice)
    }

    fn decode(&self, site: &[u8], genotypes: &[u8], call: &mut Call) -> Option<()> {
        let mut site = Cursor(site);
        let [contig, start, _length, _quality, counts, shape] =
            std::array::from_fn(|_| site.word());
        let (counts, shape) = (counts?, shape?);
        replace(&mut call.contig, self.contigs.get(&contig?.cast_signed())?);
        call.position = start?.wrapping_add(1).into();
        replace(&mut call.id, site.vector()?.text());
        replace(&mut call.reference, if counts >> 16 > 0 { site.vector()?.text() } else { b"" });
        call.alternatives.clear();
        for allele in 1..counts >> 16 {
            call.alternatives.extend((allele > 1).then_some(b','));
            call.alternatives.extend(site.vector()?.text());
        }
        call.passes =
            site.vector()?.integers().all(|filter| filter < 0 || self.key(filter) == b"PASS");

        call.clear_info();
        for _ in 0..counts & 0xffff {
            let key = self.key(site.integer()?);
            call.add_info(key, site.vector()?.numbers());
        }
        call.finish_info();

        call.carried.clear();
        call.lacks_genotype = !self.sample_columns.is_empty();
        let (mut genotypes, samples) = (Cursor(genotypes), shape as usize & 0xff_ffff);
        for _ in (0..shape >> 24).filter(|_| !self.sample_columns.is_empty()) {
            let (key, all) = (self.key(genotypes.integer()?), genotypes.vectors(samples)?);
            if key == b"GT" && !all.bytes.is_empty() {
                call.lacks_genotype = false;
                let by_sample =
                    all.bytes.chunks(all.bytes.len() / samples).zip(&self.sample_columns);
                for (bytes, _) in by_sample.filter(|column| column.1.is_some()) {
                    let codes = Typed { bytes, ..all }.integers();
                    call.carried
                        .extend(codes.filter_map(|code| u32::try_from((code >> 1) - 1).ok()));
                }
            }
        }
        Some(())
    }
}

impl Reader {
    pub(super) fn new(input: Input, samples: &[String]) -> Result<Self, InputError> {
        let input = BufReader::with_capacity(1 << 17, input);
        let mut reader =
            Self { input, dictionary: Dictionary::default(), record: Vec::new(), records: 0 };
        reader.fill(9)?;
        if reader.record[3] != 2 {
            let advice = "only BCF version 2 is read; convert it with bcftools";
            return Err(reader.error(Cause::Unsupported(advice.into())));
        }
        reader.fill(reader.length_at(5))?;
        reader.dictionary = Dictionary::parse(&reader.record, samples);
        Ok(reader)
    }

    pub(super) fn samples_found(&self) -> Vec<usize> {
        self.dictionary.sample_columns.iter().flatten().copied().collect()
    }

    fn length_at(&self, offset: usize) -> u64 {
        Cursor(&self.record[offset..]).word().unwrap_or(0).into()
    }

    fn fill(&mut self, len: u64) -> Result<(), InputError> {
        self.record.clear();
        match self.input.by_ref().take(len).read_to_end(&mut self.record) {
            Ok(read) if read as u64 == len => Ok(()),
            Ok(_) => Err(self.error(Cause::Damaged("it is cut short".into()))),
            Err(error) => Err(self.error(error.into())),
        }
    }
}

impl Calls for Reader {
    fn read(&mut self, call: &mut Call) -> Result<bool, InputError> {
        match self.input.fill_buf() {
            Ok([]) => return Ok(false),
            Ok(_) => self.records += 1,
            Err(error) => return Err(self.error(error.into())),
        }
        self.fill(8)?;
        let (site_len, genotypes_len) = (self.length_at(0), self.length_at(4));
        self.fill(site_len + genotypes_len)?;
        let (site, genotypes) = self.record.split_at(site_len as usize);
        let decoded = self.dictionary.decode(site, genotypes, call);
        decoded
            .map(|()| true)
            .ok_or_else(|| self.error(Cause::Damaged("this is no BCF record".into())))
    }

    fn file(&self) -> &str {
        self.input.get_ref().name()
    }

    /// BCF has no lines, so the record's number joins the file's name.
    fn error(&self, cause: Cause) -> InputError {
        match (self.input.get_ref(), self.records) {
            (input, 0) => input.error(cause),
            (input, record) => {
                InputError::new(format!("{}, record {record}", input.name()), None, cause)
            }
        }
    }
}

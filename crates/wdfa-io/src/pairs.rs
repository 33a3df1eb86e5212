//! Reading pairs of reads from two files, or from one that has them in turns.

use crate::{Cause, InputError, SequenceBatch, SequenceReader, quote};

/// Reads pairs, and checks by their names that the mates keep in step.
///
/// Mates must have one name, apart from an ending such as `/1` and `/2`. Plain lines have no names,
/// and are paired by their numbers.
///
/// ```
/// use wdfa_io::{Input, PairReader, SequenceReader};
///
/// let reader = |text: &'static str| SequenceReader::new(Input::from_reader("example", text.as_bytes())?);
/// let mut pairs = PairReader::new(reader(">a/1\nACGT\n")?, reader(">a/2\nGGTA\n")?);
/// let batch = pairs.next_batch()?;
/// assert!(batch.iter().map(|read| read.letters).eq([b"ACGT", b"GGTA"]));
/// assert!(batch.iter().all(|read| read.name == b"a"));
/// # Ok::<(), wdfa_io::InputError>(())
/// ```
#[derive(Debug)]
pub struct PairReader {
    firsts: SequenceReader,
    /// There is none if `firsts` has both mates.
    seconds: Option<SequenceReader>,
    /// The pairs whose names have lost an ending other than `/1` and `/2`.
    unusual_endings: u64,
}

/// How the names of two mates differ.
enum Endings {
    None,
    /// By the last character, which is 1 in one name and 2 in the other, and follows this separator.
    After(u8),
}

fn endings(first: &[u8], second: &[u8]) -> Option<Endings> {
    match (first, second) {
        // One file that was given twice must not pass for pairs.
        ([.., b'/', b'1' | b'2'], _) if first == second => None,
        _ if first == second => Some(Endings::None),
        ([stem @ .., separator, one], [other_stem @ .., other_separator, other]) => {
            let are_numbered = matches!((one, other), (b'1', b'2') | (b'2', b'1'));
            let is_separated = separator == other_separator && b"/._".contains(separator);
            (are_numbered && is_separated && stem == other_stem)
                .then_some(Endings::After(*separator))
        }
        _ => None,
    }
}

fn invalid(reader: &SequenceReader, line: u64, message: String) -> InputError {
    InputError::new(reader.name(), Some(line), Cause::Invalid(message))
}

impl PairReader {
    /// Pairs each read of `firsts` with the read of `seconds` that has the same number.
    pub fn new(firsts: SequenceReader, seconds: SequenceReader) -> Self {
        Self { firsts, seconds: Some(seconds), unusual_endings: 0 }
    }

    /// Pairs the first read with the second, the third with the fourth, and so on.
    pub fn interleaved(reads: SequenceReader) -> Self {
        Self { firsts: reads, seconds: None, unusual_endings: 0 }
    }

    /// The next several thousand pairs, each first mate before its second, and both with the name of the
    /// pair. The batch is empty at the end of the input.
    ///
    /// # Errors
    /// If two mates have different names or a read has no mate, and as [`SequenceReader::next_batch`].
    pub fn next_batch(&mut self) -> Result<SequenceBatch, InputError> {
        let mut batch = SequenceBatch::new();
        while !batch.is_full() && self.add_pair(&mut batch)? {}
        Ok(batch)
    }

    /// What a user should hear about the input, once it has been read to its end.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.firsts.notes();
        notes.extend(self.seconds.iter().flat_map(SequenceReader::notes));
        if self.unusual_endings > 0 {
            let pairs = crate::counted(self.unusual_endings, "pair");
            notes.push(format!(
                "{pairs} had names with endings such as .1 and .2, which are left out"
            ));
        }
        notes
    }

    /// Adds the next pair to `batch`, and tells whether there is one.
    fn add_pair(&mut self, batch: &mut SequenceBatch) -> Result<bool, InputError> {
        let number = batch.len();
        let first_line = self.firsts.add_next(batch)?;
        let second_line = self.seconds.as_mut().unwrap_or(&mut self.firsts).add_next(batch)?;
        let seconds = self.seconds.as_ref().unwrap_or(&self.firsts);
        let name = |number: usize| batch.get(number).map_or(&b""[..], |read| read.name);
        let without_mate = |reader: &SequenceReader, line: u64, ended: &SequenceReader| {
            let (read, ended) = (quote(name(number)), ended.name());
            invalid(reader, line, format!("the read {read} has no mate: {ended} ends before that"))
        };
        let (first_line, second_line) = match (first_line, second_line) {
            (None, None) => return Ok(false),
            (Some(line), None) => return Err(without_mate(&self.firsts, line, seconds)),
            (None, Some(line)) => return Err(without_mate(seconds, line, &self.firsts)),
            (Some(first_line), Some(second_line)) => (first_line, second_line),
        };

        let (first, second) = (name(number), name(number + 1));
        let have_names = self.firsts.has_names() && seconds.has_names();
        // A blank line is no read, so only the numbers of plain lines can show that one is missing.
        let expected_line = if self.seconds.is_some() { first_line } else { first_line + 1 };
        let are_plain = !self.firsts.has_names() && !seconds.has_names();
        if are_plain && second_line != expected_line {
            let message = format!(
                "the mates are out of step: expected the mate of {} on line {expected_line}; \
                 a blank line is no read",
                quote(first)
            );
            return Err(invalid(seconds, second_line, message));
        }
        let name_len = match endings(first, second) {
            _ if !have_names => first.len(),
            Some(Endings::None) => first.len(),
            Some(Endings::After(separator)) => {
                self.unusual_endings += u64::from(separator != b'/');
                first.len() - "/1".len()
            }
            None => {
                let (first, second) = (quote(first), quote(second));
                let message = format!(
                    "the mates are out of step: expected the mate of {first}, found {second}"
                );
                return Err(invalid(seconds, second_line, message));
            }
        };
        batch.name_last_pair(name_len);
        Ok(true)
    }
}

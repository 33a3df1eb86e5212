//! From the texts of a file's labels to its alphabet.

use hashbrown::{HashMap, HashSet};
use wdfa_io::{Note, number, quote};

use crate::{Alphabet, Letter, Spelling};

/// The labels of a file, numbered in order of appearance.
#[derive(Default)]
pub(super) struct Labels {
    numbers: HashMap<Vec<u8>, Letter>,
    texts: Vec<Vec<u8>>,
    /// Whether a byte has been given by its code. Then digits are no numbers, and high bytes no Latin-1.
    pub(super) has_byte_codes: bool,
}

fn as_number(label: &[u8]) -> Option<u32> {
    number(label)?.try_into().ok()
}

pub(super) fn as_character(label: &[u8]) -> Option<u32> {
    if let &[byte] = label {
        return Some(byte.into());
    }
    let mut characters = std::str::from_utf8(label).ok()?.chars();
    characters.next().filter(|_| characters.next().is_none()).map(u32::from)
}

/// No symbol can hold a zero byte, so that stays as DOT has spelled it.
fn as_symbol(label: &[u8]) -> String {
    if label == [0] {
        return "0x00".into();
    }
    wdfa_io::decode(label)
}

impl Labels {
    pub(super) fn number_of(&mut self, label: &[u8]) -> Letter {
        *self.numbers.entry_ref(label).or_insert_with(|| {
            self.texts.push(label.to_vec());
            self.texts.len() as Letter - 1
        })
    }

    /// Each once.
    pub(super) fn texts(&self) -> &[Vec<u8>] {
        &self.texts
    }

    /// The sorted alphabet, and the letter in it of each label.
    pub(super) fn to_alphabet(&self, notes: &mut Vec<Note>) -> (Alphabet, Vec<Letter>) {
        let all = |read: fn(&[u8]) -> Option<u32>| -> Option<Vec<u32>> {
            self.texts.iter().map(|text| read(text)).collect()
        };
        // 01 and 1 are different labels, so together they are no numbers.
        let are_distinct =
            |values: &Vec<u32>| values.iter().collect::<HashSet<_>>().len() == values.len();
        if let Some(numbers) = all(as_number).filter(are_distinct)
            && !self.has_byte_codes
        {
            if let Some(padded) = self.texts.iter().find(|text| text.len() > 1 && text[0] == b'0') {
                let padded = quote(padded);
                notes.push(Note::new(format!(
                    "read labels such as {padded} as numbers, without their zeros"
                )));
            }
            return of_values(Spelling::Numbers, &numbers);
        }
        if let Some(codes) = all(as_character) {
            let byte_limit = if self.has_byte_codes { 256 } else { 128 };
            let are_bytes = codes.iter().all(|&code| code < byte_limit);
            return of_values(
                if are_bytes { Spelling::Bytes } else { Spelling::Characters },
                &codes,
            );
        }
        let symbols: Vec<String> = self.texts.iter().map(|text| as_symbol(text)).collect();
        let alphabet =
            Alphabet::of_symbols(symbols.iter().cloned()).expect("no label is empty or has a zero");
        let letters =
            symbols.iter().filter_map(|symbol| alphabet.letter_of_symbol(symbol)).collect();
        (alphabet, letters)
    }
}

fn of_values(spelling: Spelling, values: &[u32]) -> (Alphabet, Vec<Letter>) {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    let letter = |value: &u32| sorted.partition_point(|other| other < value) as Letter;
    let letters = values.iter().map(letter).collect();
    (Alphabet::new(spelling, sorted).expect("the labels are distinct and spelled"), letters)
}

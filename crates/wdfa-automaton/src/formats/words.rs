use rayon::slice::ParallelSliceMut;
use wdfa_io::{Cause, Input, InputError};

use crate::{Alphabet, MAX_STATES, Nfa, NfaBuilder, State};

/// Reads one word a line, as bytes. Blank lines and trailing white space are left out.
///
/// # Errors
/// If it cannot be read, is binary, or has [`MAX_STATES`] bytes.
pub fn read_words(input: Input) -> Result<Nfa, InputError> {
    let mut lines = input.into_lines();
    let (mut text, mut ends) = (Vec::new(), vec![0]);
    while lines.advance()? {
        text.extend(lines.line());
        ends.push(text.len());
        if text.len() as u64 >= MAX_STATES {
            return Err(lines.error(Cause::TooLarge(format!("the words pass {MAX_STATES} bytes"))));
        }
    }
    Ok(words(ends.windows(2).map(|ends| &text[ends[0]..ends[1]])))
}

/// The trie of these words.
///
/// # Panics
/// If they have [`MAX_STATES`] bytes or more.
pub fn words<'a>(words: impl IntoIterator<Item = &'a [u8]>) -> Nfa {
    let mut words: Vec<&[u8]> = words.into_iter().collect();
    words.par_sort_unstable();
    let alphabet = Alphabet::of_bytes(words.iter().flat_map(|word| word.iter().copied()));
    let letters: Vec<u32> = (0..256).map(|byte| alphabet.letter(byte).unwrap_or(0)).collect();
    let mut builder = NfaBuilder::new();
    let root = builder.add_states(1);
    builder.add_source(root);
    // The path of the previous word, as the depth and state at which each of its chains starts.
    let mut path: Vec<(usize, State)> = vec![(0, root)];
    let mut previous: &[u8] = &[];
    for word in words {
        let shared = word.iter().zip(previous).take_while(|(a, b)| a == b).count();
        path.truncate(path.partition_point(|chain| chain.0 <= shared));
        let (depth, start) = path[path.len() - 1];
        let mut state = start + (shared - depth) as State;
        if shared < word.len() {
            let first = builder.add_states(word.len() - shared);
            path.push((shared + 1, first));
            for (next, &byte) in (first..).zip(&word[shared..]) {
                builder.add_edge(state, letters[usize::from(byte)], next);
                state = next;
            }
        }
        builder.add_accepting(state);
        previous = word;
    }
    builder.finish(alphabet)
}

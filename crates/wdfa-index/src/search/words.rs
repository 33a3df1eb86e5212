//! Whether patterns are words of the language, or start some.

use super::patterns::Search;
use crate::automaton::Automaton;
use crate::error::Error;

impl Search<'_> {
    /// For each pattern, whether it is a whole word of some contig. The empty pattern is one if the
    /// language has the empty word.
    ///
    /// ```
    /// # use wdfa_build::{Builder, Source};
    /// let index = Builder::new(Source::regex("GAT[CT]ACA").reverse(true)).build()?.into_index()?;
    /// let patterns: [&[u8]; 3] = [b"GATTACA", b"GATC", b"TACA"];
    /// assert_eq!(index.search().are_words(&patterns)?, [true, false, false]);
    /// assert_eq!(index.search().are_prefixes(&patterns)?, [true, true, false]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If both strands are asked of an index that is not of DNA.
    pub fn are_words(&self, patterns: &[&[u8]]) -> Result<Vec<bool>, Error> {
        self.ask_automata(patterns, Automaton::has_word)
    }

    /// For each pattern, whether a word of some contig starts with it. That is the word as it was
    /// read, also in a reversed index.
    ///
    /// # Errors
    /// As [`Search::are_words`].
    pub fn are_prefixes(&self, patterns: &[&[u8]]) -> Result<Vec<bool>, Error> {
        self.ask_automata(patterns, Automaton::has_prefix)
    }

    /// For each pattern, whether `question` holds in any automaton. It can hold only where the pattern
    /// occurs, so the search for substrings, with its screen, picks the automata to ask.
    fn ask_automata(
        &self,
        patterns: &[&[u8]],
        question: impl Fn(&Automaton, &[u8]) -> bool,
    ) -> Result<Vec<bool>, Error> {
        let holds_for_empty = |pattern: &&[u8]| {
            pattern.is_empty() && self.index.automata().iter().any(|own| question(own, pattern))
        };
        let mut answers: Vec<bool> = patterns.iter().map(holds_for_empty).collect();
        for occurrence in self.occurrences(&self.strands(patterns)?) {
            let answer = &mut answers[occurrence.pattern];
            *answer = *answer || question(occurrence.automaton, occurrence.letters);
        }
        Ok(answers)
    }
}

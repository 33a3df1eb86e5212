//! `wdfa search`.

mod patterns;

use std::io::{IsTerminal, Write};
use std::path::Path;

use patterns::{Batch, Entry, Reader};
use rayon::prelude::*;
use wdfa_automaton::input::Input;
use wdfa_index::{Error, Found, Index};

use crate::args::SearchArgs;
use crate::console::field;
use crate::failure::{Failure, Outcome};
use crate::language::check_standard_input;

const TASK_PATTERNS: usize = 1024;

pub fn run(args: &SearchArgs) -> Outcome<()> {
    let from_standard_input = args.arguments.is_empty().then_some(Path::new("-"));
    let file = args.patterns.as_deref().or(from_standard_input);
    if args.patterns.is_none() && file.is_some() && std::io::stdin().is_terminal() {
        return Err(Failure::bad_input(
            "give patterns as arguments, with --patterns, or on standard input",
        ));
    }
    check_standard_input(&[&*args.index].into_iter().chain(file).collect::<Vec<_>>())?;
    let index = Index::open(&args.index).map_err(|error| index_failure(args, error))?;
    let alphabets = || index.contigs().iter().map(|contig| contig.automaton().alphabet());
    if args.both_strands && !alphabets().all(|alphabet| alphabet.is_dna()) {
        return Err(Failure::bad_input(format!(
            "{}: --both-strands needs an index of DNA",
            args.index.display()
        )));
    }
    if args.locate && index.contigs().iter().any(|contig| contig.sample_rate().is_none()) {
        return Err(index_failure(args, Error::NoSamples));
    }
    let is_letter = |byte: u8| {
        alphabets().any(|alphabet| {
            alphabet.parse_labels(&[byte]).is_ok_and(|labels| alphabet.letter(labels[0]).is_some())
        })
    };
    let mut reader =
        file.map(|path| Reader::new(Input::open(path)?.into_lines(), is_letter)).transpose()?;

    let searcher = Searcher { index: &index, args };
    let mut batch = Batch::default();
    args.arguments.iter().for_each(|pattern| batch.push_text(pattern.as_bytes()));
    loop {
        let (answers, next) = rayon::join(
            || {
                batch
                    .entries
                    .par_chunks(TASK_PATTERNS)
                    .map(|entries| searcher.answer(&batch, entries))
                    .collect::<Vec<_>>()
            },
            || reader.as_mut().map(Reader::next_batch).transpose(),
        );
        for lines in answers {
            std::io::stdout().write_all(&lines.map_err(|error| index_failure(args, error))?)?;
        }
        batch = next?.unwrap_or_default();
        if batch.entries.is_empty() {
            return Ok(());
        }
    }
}

fn index_failure(args: &SearchArgs, error: Error) -> Failure {
    match error {
        Error::Input(error) => error.into(),
        other => Failure::bad_input(format!("{}: {other}", args.index.display())),
    }
}

fn reverse_complement(sequence: &[u8]) -> Vec<u8> {
    let complement = |base: &u8| match base.to_ascii_uppercase() {
        b'A' => b'T',
        b'C' => b'G',
        b'G' => b'C',
        b'T' => b'A',
        other => other,
    };
    sequence.iter().rev().map(complement).collect()
}

struct Searcher<'a> {
    index: &'a Index,
    args: &'a SearchArgs,
}

impl Searcher<'_> {
    /// The output lines for some patterns.
    fn answer(&self, batch: &Batch, entries: &[Entry]) -> Result<Vec<u8>, Error> {
        let flipped: Vec<Vec<u8>> = match self.args.both_strands {
            true => entries.iter().map(|entry| reverse_complement(batch.sequence(entry))).collect(),
            false => Vec::new(),
        };
        // Each query, with the entry and the strand that it stands for.
        let (mut queries, mut owners) = (Vec::new(), Vec::new());
        for (number, entry) in entries.iter().enumerate() {
            let sequence = batch.sequence(entry);
            // A palindrome's hits are the same on both strands.
            let other = flipped.get(number).filter(|other| !other.eq_ignore_ascii_case(sequence));
            for (query, strand) in
                [(sequence, '+')].into_iter().chain(other.map(|other| (&other[..], '-')))
            {
                queries.push(query);
                owners.push((number, strand));
            }
        }
        let found = self.index.find_many(&queries);
        let (mut rest, mut lines) = (&found[..], Vec::new());
        for (number, entry) in entries.iter().enumerate() {
            let own: &[Found];
            (own, rest) = rest.split_at(
                rest.iter().take_while(|found| owners[found.pattern].0 == number).count(),
            );
            let name = field(batch.name(entry));
            if !self.args.locate {
                let states = own
                    .iter()
                    .map(|found| self.index.contigs()[found.contig].states(found.matches));
                lines.extend(&*name);
                let _ = writeln!(
                    lines,
                    "\t{}",
                    states.map(|states| states.end - states.start).sum::<u64>()
                );
            } else if !batch.sequence(entry).is_empty() {
                self.locate(
                    &name,
                    own.iter().map(|found| (found, owners[found.pattern].1)),
                    &mut lines,
                )?;
            }
        }
        Ok(lines)
    }

    fn locate<'a>(
        &self,
        name: &[u8],
        found: impl Iterator<Item = (&'a Found, char)>,
        lines: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let max_hits = self.args.max_hits.map_or(usize::MAX, |hits| hits as usize);
        let mut hits = Vec::new();
        for (found, strand) in found {
            let starts =
                self.index.contigs()[found.contig].locate(found.matches, max_hits - hits.len())?;
            hits.extend(starts.into_iter().map(|start| (found.contig, start, strand)));
        }
        hits.sort_unstable();
        for (contig, start, strand) in hits {
            let contig = self.index.contigs()[contig].name();
            lines.extend(name);
            lines.push(b'\t');
            lines.extend(&*field(if contig.is_empty() { b"*" } else { contig.as_bytes() }));
            let _ = writeln!(lines, "\t{start}\t{strand}");
        }
        Ok(())
    }
}

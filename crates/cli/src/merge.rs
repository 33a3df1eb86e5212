//! `wdfa merge`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use wdfa_automaton::input::Input;
use wdfa_automaton::{Archive, Record};

use crate::args::MergeArgs;
use crate::console::{self, counted};
use crate::failure::{Failure, Outcome};
use crate::output::{self, Outputs};

pub fn run(args: &MergeArgs) -> Outcome<()> {
    let inputs: Vec<&Path> = args.files.iter().map(PathBuf::as_path).collect();
    output::check_destinations([&*args.output], &inputs)?;
    let mut records: Vec<Record> = Vec::new();
    let mut homes: HashMap<String, &Path> = HashMap::new();
    for &path in &inputs {
        let refuse =
            |reason: String| Err(Failure::bad_input(format!("{}: {reason}", path.display())));
        for record in Archive::read(Input::open(path)?)?.into_records() {
            let is_reversed = |record: &Record| record.automaton().is_reversed();
            if record.name().is_empty() {
                return refuse(
                    "its automaton has no name; only contigs built with --reference can be merged"
                        .into(),
                );
            } else if let Some(other) = homes.insert(record.name().to_owned(), path) {
                return refuse(format!(
                    "the contig '{}' is also in {}",
                    record.name(),
                    other.display()
                ));
            } else if records
                .first()
                .is_some_and(|first| is_reversed(first) != is_reversed(&record))
            {
                return refuse(format!(
                    "only one of it and {} was built with --reverse",
                    inputs[0].display()
                ));
            }
            records.push(record);
        }
    }
    let (archive, mut outputs) = (Archive::new(records), Outputs::default());
    outputs.write(&args.output, |output| archive.write(output))?;
    outputs.commit()?;
    console::say(format_args!("merged {}", counted(archive.records().len() as u64, "contig")));
    Ok(())
}

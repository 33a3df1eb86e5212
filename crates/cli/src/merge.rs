//! `wdfa merge`.

use std::path::{Path, PathBuf};

use wdfa_build::{MergeError, Record};

use crate::args::MergeArgs;
use crate::console::{self, counted};
use crate::failure::{Failure, Outcome};
use crate::output::{self, Outputs};
use crate::process::mapped;

pub fn run(args: &MergeArgs) -> Outcome<()> {
    let inputs: Vec<&Path> = args.files.iter().map(PathBuf::as_path).collect();
    output::check_name(&args.output, &["wdfa"], "merging gives a .wdfa file")?;
    let mut outputs = Outputs::claim([&*args.output], &inputs)?;
    inputs.iter().copied().for_each(mapped::watch);
    let archive = wdfa_build::merge(inputs).map_err(to_failure)?;
    outputs.write(&args.output, |output| archive.write(output))?;
    let is_cut_short = outputs.was_abandoned(&args.output);
    outputs.commit()?;
    if !is_cut_short {
        let contigs = archive.records().iter().flat_map(Record::contigs).count();
        console::say(format_args!("merged {}", counted(contigs as u64, "contig")));
    }
    Ok(())
}

fn to_failure(error: MergeError) -> Failure {
    Failure::bad_input(match error {
        MergeError::Input(error) => return error.into(),
        MergeError::Unnamed { .. } => {
            format!("{error}; only contigs built with --reference can be merged")
        }
        MergeError::Orientation { .. } => format!("{error}; build all with --reverse, or none"),
        other => other.to_string(),
    })
}

//! The `wdfa` command: arguments, progress, messages and exit status.

mod args;
mod check;
mod console;
mod convert;
mod failure;
mod language;
mod manual;
mod memory;
mod merge;
mod metadata;
mod min;
mod output;
mod search;
mod stats;
mod target;
mod verify;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
use failure::{Failure, Outcome};

fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(Failure::report)
}

fn run(cli: Cli) -> Outcome<ExitCode> {
    console::set_quiet(cli.quiet);
    output::clean_up_on_signals()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
    pool.use_current_thread().build_global().map_err(Failure::no_threads)?;
    let done = |()| ExitCode::SUCCESS;
    match cli.command {
        Command::Min(args) => min::run(&args).map(done),
        Command::Check(args) => check::run(&args),
        Command::Verify(args) => verify::run(&args).map(done),
        Command::Search(args) => search::run(&args).map(done),
        Command::Stats(args) => stats::run(&args).map(done),
        Command::Convert(args) => convert::run(&args).map(done),
        Command::Merge(args) => merge::run(&args).map(done),
        Command::Completions { shell } => manual::completions(shell).map(done),
        Command::Man => manual::man_page().map(done),
    }
}

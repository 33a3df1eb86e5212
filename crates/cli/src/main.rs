//! The `wdfa` command: arguments, progress, messages and exit status.

mod args;
mod bar;
mod check;
mod conflict;
mod console;
mod contigs;
mod convert;
mod failure;
mod index_advice;
mod manual;
mod memory;
mod merge;
mod min;
mod output;
mod paths;
mod process;
mod queries;
mod reads;
mod source;
mod stats;
mod stops;
mod target;
mod verify;
mod witness;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
use failure::Outcome;

fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|failure| {
        // Whatever went wrong with an index that has changed meanwhile, that is the cause.
        let cause = process::mapped::check_unchanged().err().unwrap_or(failure);
        cause.report().into()
    })
}

fn run(cli: Cli) -> Outcome<ExitCode> {
    console::set_quiet(cli.quiet);
    process::prepare(cli.threads.map(usize::from))?;
    let done = |()| ExitCode::SUCCESS;
    match cli.command {
        Command::Min(args) => min::run(&args).map(done),
        Command::Check(args) => check::run(&args),
        Command::Verify(args) => verify::run(&args).map(done),
        Command::Search(args) => queries::search::run(&args).map(done),
        Command::Sites(args) => queries::sites::run(&args).map(done),
        Command::Mems(args) => queries::mems::run(&args).map(done),
        Command::Align(args) => reads::align::run(&args).map(done),
        Command::Map(args) => reads::map::run(&args).map(done),
        Command::Stats(args) => stats::run(&args).map(done),
        Command::Convert(args) => convert::run(&args).map(done),
        Command::Merge(args) => merge::run(&args).map(done),
        Command::Contigs { reference } => contigs::run(&reference).map(done),
        Command::Completions { shell } => manual::completions(shell).map(done),
        Command::Man => manual::man_page().map(done),
    }
}

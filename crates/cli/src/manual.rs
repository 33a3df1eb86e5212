//! `wdfa completions` and `wdfa man`.

use std::io::Write;

use clap::CommandFactory;
use clap_mangen::Man;

use crate::args::Cli;
use crate::failure::Outcome;

pub fn completions(shell: clap_complete::Shell) -> Outcome<()> {
    // clap_complete panics on a failed write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "wdfa", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}

/// One page, with a section for each command.
pub fn man_page() -> Outcome<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let (page, output) = (Man::new(command.clone()), &mut std::io::stdout().lock());
    page.render_title(output)?;
    page.render_name_section(output)?;
    page.render_synopsis_section(output)?;
    page.render_options_section(output)?;
    let mut sections =
        vec![("EXAMPLES".to_owned(), command.get_after_help().cloned().unwrap_or_default())];
    for subcommand in command.get_subcommands_mut() {
        let title = format!("WDFA {}", subcommand.get_name().to_uppercase());
        sections.push((title, subcommand.clone().term_width(72).render_help()));
    }
    for (title, help) in sections {
        let text = help.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
        writeln!(output, ".SH \"{title}\"\n.nf")?;
        text.lines().try_for_each(|line| writeln!(output, "\\&{line}"))?;
        writeln!(output, ".fi")?;
    }
    Ok(())
}

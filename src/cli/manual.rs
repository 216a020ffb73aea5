//! What is made from the commands' own help: completions and the man page.

use std::io::{self, Write};

use clap::Args;
use clap_complete::Shell;

use super::output::Output;
use crate::error::Result;

/// Write a script that completes commands and flags in your shell
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph completions bash > ~/.local/share/bash-completion/completions/modsgraph")]
pub struct Completions {
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut top: clap::Command) -> Result<()> {
        // The generator panics if its writer fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut top, "modsgraph", &mut script);
        Output::STANDARD.write(|out| Ok(out.write_all(&script)?))
    }
}

/// Write the man page
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph man > ~/.local/share/man/man1/modsgraph.1")]
pub struct Man {}

impl Man {
    pub fn run(self, top: clap::Command) -> Result<()> {
        let top = top.disable_help_subcommand(true);
        Output::STANDARD.write(|out| {
            let page = clap_mangen::Man::new(top.clone());
            page.render_title(out)?;
            page.render_name_section(out)?;
            page.render_synopsis_section(out)?;
            page.render_options_section(out)?;
            let usage = top.get_after_help().map(ToString::to_string).unwrap_or_default();
            write_section("USE", &usage, out)?;
            Ok(write_commands(&top, "modsgraph", out)?)
        })
    }
}

/// Escapes the text, so that it is shown as it is.
fn write_section(heading: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let text: String =
        text.replace('\\', "\\e").replace('-', "\\-").lines().map(|line| format!("\\&{line}\n")).collect();
    write!(out, ".SH {heading}\n.nf\n{text}.fi\n")
}

/// One page holds all the commands, each as its `--help` shows it.
fn write_commands(parent: &clap::Command, above: &str, out: &mut dyn Write) -> io::Result<()> {
    for command in parent.get_subcommands() {
        let name = format!("{above} {}", command.get_name());
        let help = command.clone().bin_name(&name).term_width(100).render_long_help().to_string();
        write_section(&format!("\"{}\"", name.to_uppercase()), &help, out)?;
        write_commands(command, &name, out)?;
    }
    Ok(())
}

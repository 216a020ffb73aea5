//! The command line. Each command has a file that turns its flags into calls, and prints.

mod authority;
mod check;
mod convert;
mod crosswalk;
mod explain;
mod export;
mod fix;
mod fix_apply;
mod format;
mod init;
mod manual;
mod migrate;
mod next_steps;
mod options;
mod output;
mod package;
mod publish;
mod query;
mod remove;
mod replay;
mod report;
mod save;
mod serve;
mod session;
mod status;
mod summary;
mod terminal;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use session::{Common, Done, Session};
use terminal::Terminal;

use crate::error::{ErrorKind, Result};
use crate::machine::limits;

/// Moves a library's records and files out of Islandora 7: harvested, cleaned, linked and packaged
#[derive(Parser)]
#[command(
    name = "modsgraph",
    bin_name = "modsgraph",
    version,
    max_term_width = 110,
    after_help = "\
Example:
  modsgraph init
  modsgraph migrate examples/repository --defaults mappings/defaults.toml -o types.ttl
  modsgraph report missing-type

Exit status:
  0  done
  1  done, but an input was rejected, `check` found an error, a package lacks a file,
     or `verify` found a difference
  2  could not run"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Migrate(migrate::Migrate),
    Status(status::Status),
    Remove(remove::Remove),
    Convert(convert::Convert),
    Export(export::Export),
    Package(package::Package),
    Verify(verify::Verify),
    Report(report::Report),
    Query(query::Query),
    Check(check::Check),
    Crosswalk(crosswalk::Crosswalk),
    Explain(explain::Explain),
    Fix(fix::Fix),
    Save(save::Save),
    Replay(replay::Replay),
    Authority(authority::Authority),
    Serve(serve::Serve),
    Publish(publish::Publish),
    Init(init::Init),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// Runs the command line of this process.
pub fn run() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    crate::machine::parallel::set_threads(common.threads.unwrap_or(0).into());
    let session = Session { terminal: Terminal::new(common.quiet), common };
    let outcome = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(limits::QUERY_STACK_BYTES);
        let work = thread.spawn_scoped(scope, || command.run(&session))?;
        work.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    session.terminal.end_progress();
    match outcome {
        Ok(done) => ExitCode::from(done as u8),
        Err(error) if error.kind() == ErrorKind::ClosedPipe => ExitCode::SUCCESS,
        Err(error) => {
            session.terminal.fail(&error);
            ExitCode::from(2)
        }
    }
}

impl Command {
    fn run(self, session: &Session) -> Result<Done> {
        let cleanly = |()| Done::Cleanly;
        match self {
            Self::Migrate(command) => command.run(session),
            Self::Convert(command) => command.run(session),
            Self::Check(command) => command.run(session),
            Self::Status(command) => command.run(session).map(cleanly),
            Self::Remove(command) => command.run(session).map(cleanly),
            Self::Package(command) => command.run(session),
            Self::Verify(command) => command.run(session),
            Self::Authority(command) => command.run(session),
            Self::Export(command) => command.run(session).map(cleanly),
            Self::Report(command) => command.run(session).map(cleanly),
            Self::Query(command) => command.run(session).map(cleanly),
            Self::Crosswalk(command) => command.run(session).map(cleanly),
            Self::Explain(command) => command.run(session).map(cleanly),
            Self::Fix(command) => command.run(session).map(cleanly),
            Self::Save(command) => command.run(session).map(cleanly),
            Self::Replay(command) => command.run(session),
            Self::Serve(command) => command.run(session).map(cleanly),
            Self::Publish(command) => command.run(session).map(cleanly),
            Self::Init(command) => command.run(session).map(cleanly),
            Self::Completions(command) => command.run(Cli::command()).map(cleanly),
            Self::Man(command) => command.run(Cli::command()).map(cleanly),
        }
    }
}

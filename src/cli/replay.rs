use std::path::PathBuf;

use clap::Args;

use super::options::NetworkOptions;
use super::session::{Done, Session};
use super::summary;
use crate::error::{Error, Result};
use crate::http::Network;
use crate::saved::{self, Replayed};
use crate::text::counted;

/// `report stale-fixes` and `report rejected` have them all.
const MOST_SHOWN: usize = 100;

/// Make a new workspace of a saved folder: harvest its sources, and apply its fixes
///
/// It names the rows that no longer match, and goes on.
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph replay remediation
  modsgraph replay remediation final-export -w final")]
pub struct Replay {
    /// A folder that `save` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Files, folders or archives to harvest in place of the saved sources
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    network: NetworkOptions,
}

impl Replay {
    pub fn run(self, session: &Session) -> Result<Done> {
        let (replay, terminal) = (saved::Replay::read(&self.folder, &self.sources)?, &session.terminal);
        let servers = replay.servers();
        let network = if servers.is_empty() { Network::default() } else { self.network.network(session)? };
        if servers.len() > 1 && network.credentials.is_some() {
            return Err(Error::input(format!(
                "a login is sent to one server only, and this harvests {}",
                servers.join(" and ")
            ))
            .with_help("take the others out of modsgraph.toml, and `migrate` them afterwards"));
        } else if session.common.custom.is_some() {
            return Err(Error::input("a replay uses the saved files, and not those of --custom")
                .with_help("run `migrate --custom` afterwards"));
        }
        servers.iter().for_each(|server| terminal.say(&format!("Harvesting {server}")));
        session.warn_of_network();
        terminal.show_rejections(MOST_SHOWN as u64);
        let Replayed { workspace, summary, fixes, misfits, warnings, has_same_records } =
            replay.run(&session.common.workspace, &network, terminal)?;
        summary::of_migration(&summary, &workspace, session)?;
        warnings.iter().for_each(|warning| terminal.alert(warning));
        if !misfits.is_empty() {
            let (shown, report) =
                (misfits[..misfits.len().min(MOST_SHOWN)].join("\n  "), session.command("report stale-fixes"));
            terminal.alert(&format!(
                "the fixes no longer fit in {}, which `{report}` lists too\n  {shown}",
                counted(misfits.len() as u64, "place")
            ));
        }
        let records = if has_same_records { ", on the same records as were saved" } else { "" };
        terminal.say(&format!("\nReplayed {fixes} {}{records}", if fixes == 1 { "fix" } else { "fixes" }));
        Ok(Done::with_faults_if(summary.rejected() > 0))
    }
}

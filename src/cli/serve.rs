use std::sync::Arc;
use std::time::Duration;

use clap::Args;

use super::output::Output;
use super::session::Session;
use crate::error::Result;
use crate::web::{self, Site};

/// Review and fix records in a browser, and answer SPARQL at /sparql
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph serve --bind 127.0.0.1:8080")]
pub struct Serve {
    /// The loopback address and port to listen on; port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:7878")]
    bind: String,
    /// How long a query may run
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    time_limit: u64,
    /// How the server starts the process that runs its queries; no part of the interface
    #[arg(long, hide = true)]
    worker: bool,
}

impl Serve {
    pub fn run(self, session: &Session) -> Result<()> {
        if self.worker {
            return Output::STANDARD.write(|out| web::work(&session.common.workspace, out));
        }
        drop(session.open()?);
        let site = Site {
            workspace: session.common.workspace.clone(),
            catalog: session.custom_catalog()?,
            time_limit: Duration::from_secs(self.time_limit),
        };
        let [for_news, for_warnings] = [(); 2].map(|()| session.terminal.clone());
        let announce = |address| session.terminal.announce(&format!("Serving at http://{address}/ until Ctrl-C"));
        web::serve(
            site,
            &self.bind,
            &announce,
            [Arc::new(move |news| for_news.say(news)), Arc::new(move |message| for_warnings.alert(message))],
        )
    }
}

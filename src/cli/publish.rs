use clap::Args;

use super::options::{NetworkOptions, Purpose, SelectionOptions};
use super::session::Session;
use crate::error::Result;
use crate::export::{Arrival, Publication};
use crate::graph::GraphPart;
use crate::text::{counted, thousands};

/// Replace one graph of a SPARQL 1.1 Graph Store with the workspace's records
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph publish http://localhost:7878/store --graph https://library.example.edu/graph --audit
  modsgraph publish 'http://localhost:3030/library/data?default'")]
pub struct Publish {
    /// The Graph Store's address; it may end in ?graph=IRI, or in ?default for the default graph
    url: String,
    /// The graph to replace
    #[arg(long, value_name = "IRI")]
    graph: Option<String>,
    /// Also replace the graphs mg:audit and mg:vocabulary, which `report --endpoint` needs
    #[arg(long)]
    audit: bool,
    /// The most triples in one request
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..))]
    batch: u32,
    /// Where to count what arrived [default: `sparql` beside the Graph Store]
    #[arg(long, value_name = "URL")]
    endpoint: Option<String>,
    #[command(flatten)]
    selection: SelectionOptions,
    #[command(flatten)]
    network: NetworkOptions,
}

impl Publish {
    pub fn run(self, session: &Session) -> Result<()> {
        let (workspace, network, terminal) = (session.open()?, self.network.network(session)?, &session.terminal);
        let (graph, endpoint) = (self.graph.as_deref(), self.endpoint.as_deref());
        let publication = Publication::new(&self.url, graph, endpoint, self.batch as usize, &network)?;
        let selection = self.selection.checked(Purpose::PassingOn, &workspace, session)?;
        for part in GraphPart::ALL.into_iter().filter(|part| self.audit || *part == GraphPart::Records) {
            let Arrival { graph, sent, counted: held } = publication.send(part, &workspace, &selection, terminal)?;
            let report = format!("Sent {} to {graph}", counted(sent, "triple"));
            match held {
                Ok(held) => terminal.say(&format!("{report}; the server counts {} there", thousands(held))),
                Err(error) => {
                    terminal.say(&report);
                    let advice = "name the address for queries with --endpoint";
                    terminal.alert(&format!("what arrived could not be counted ({error}); {advice}"));
                }
            }
        }
        terminal.withheld_names(&workspace.ids_naming_withheld());
        Ok(())
    }
}

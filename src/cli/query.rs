use std::path::{Path, PathBuf};

use clap::Args;

use super::format::{Format, Formats, RowFormat};
use super::options::{Purpose, SelectionOptions};
use super::output::Output;
use super::report::write_rows;
use super::session::Session;
use crate::error::{Error, Result};
use crate::export::{self, RdfFormat};
use crate::graph::{self, Graph, Probes};
use crate::machine::limits;
use crate::report::{Scope, Store};
use crate::text::{TextFile, read_at_most};
use crate::workspace::{Selection, Workspace};

/// Run your own SPARQL: SELECT, ASK, CONSTRUCT or DESCRIBE
///
/// The default graph is what `export` writes. GRAPH mg:audit says what each record stated and why it has its types.
/// Common prefixes, such as dcterms: and resourceTypes:, are declared.
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph query 'SELECT ?record { ?record dcterms:type resourceTypes:not }'
  modsgraph query untitled.rq -o untitled.csv")]
pub struct Query {
    /// The query, a file that holds it, or - for standard input
    #[arg(value_name = "TEXT|FILE|-")]
    query: String,
    /// Write to this file; .gz compresses
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: by the file's extension, or a table for rows and turtle for triples]
    #[arg(long, ignore_case = true, value_parser = Formats::ROWS_OR_RDF.parser())]
    format: Option<Format>,
    #[command(flatten)]
    selection: SelectionOptions,
}

impl Query {
    pub fn run(self, session: &Session) -> Result<()> {
        let (workspace, path) = (session.open()?, self.output.as_deref());
        let query = graph::Query::parse(self.file()?, &workspace.rules.mapping.prefixes)?;
        let output = Output::beside(path, &workspace, &[Path::new(&self.query)])?;
        if query.gives_triples() {
            let format = RdfFormat::choose(self.format, path)?;
            let selection = self.selection.checked(Purpose::PassingOn, &workspace, session)?;
            let triples = Graph::load(&workspace, &selection, [&query])?.triples(&query)?;
            output.write(|out| export::write_triples(&triples, format, out))?;
            return if triples.is_empty() {
                say_what_is_absent(&query, &workspace, &selection, session)
            } else {
                Ok(())
            };
        }
        let format = RowFormat::choose(self.format, path)?;
        let selection = self.selection.checked(Purpose::of_rows(format, Some(&query)), &workspace, session)?;
        let table = Scope { store: Store::Workspace(&workspace), selection: selection.clone() }.table(&query)?;
        write_rows(&table, "Query", format, &output, session)?;
        if table.rows.is_empty() { say_what_is_absent(&query, &workspace, &selection, session) } else { Ok(()) }
    }

    fn file(&self) -> Result<TextFile> {
        let given = self.query.as_str();
        if given == "-" {
            let name = "standard input";
            let bytes = read_at_most(std::io::stdin().lock(), limits::USER_FILE_BYTES)
                .map_err(|error| Error::io("read", Path::new(name), error))?;
            TextFile::from_bytes(name, &bytes)
        } else if Path::new(given).exists() || !given.contains(['{', '<', '?', ' ', '\n']) || given.ends_with(".rq") {
            TextFile::read(Path::new(given))
        } else {
            TextFile::from_bytes("query", given.as_bytes())
        }
    }
}

fn say_what_is_absent(
    query: &graph::Query,
    workspace: &Workspace,
    selection: &Selection,
    session: &Session,
) -> Result<()> {
    if session.common.quiet {
        return Ok(());
    }
    let probes = Probes::new(query);
    let found = graph::table(workspace, selection, &probes.query()?)?;
    probes.hints(&found, workspace)?.iter().for_each(|hint| session.terminal.say(&format!("note: {hint}")));
    Ok(())
}

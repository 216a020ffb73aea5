use std::path::Path;

use clap::Args;

use super::format::RowFormat;
use super::options::{NetworkOptions, Purpose, RowOptions, SelectionOptions};
use super::output::Output;
use super::session::Session;
use crate::authority::Authorities;
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::graph::{Endpoint, Query};
use crate::http;
use crate::report::{self, Scope, Store, html};
use crate::table::Table;
use crate::text::counted;
use crate::workspace::Selection;

/// Run a report, or list them all; `coverage` and `suggestions` are about resource types
///
/// With --format html and no name, it writes an overview of the workspace as one page.
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph report
  modsgraph report missing-type --collection volvoices -o missing.csv
  modsgraph report values --field subject/topic -o topics.xlsx
  modsgraph report records --field titleInfo --field subject/topic -o records.xlsx
  modsgraph report -o overview.html")]
pub struct Report {
    /// A report's name, or a .rq file of your own
    name: Option<String>,
    /// Only this field, such as subject/topic or "note[@type='ownership']"; may be given several times
    #[arg(long = "field", value_name = "FIELD", requires = "name")]
    fields: Vec<String>,
    /// Further fields after one --field.
    #[arg(hide = true, requires = "fields")]
    more_fields: Vec<String>,
    /// For the report `links`: only those to these authorities, such as lcsh; the first is preferred
    #[arg(long = "authority", value_name = "NAME", num_args = 1.., requires = "name", conflicts_with = "endpoint")]
    authorities: Vec<String>,
    #[command(flatten)]
    rows: RowOptions,
    #[command(flatten)]
    selection: SelectionOptions,
    /// Leave out the records that a fix has excluded, as `report readiness` does
    #[arg(long, requires = "name", conflicts_with = "endpoint")]
    without_excluded: bool,
    /// Run it on a SPARQL server that has the graphs of `publish --audit`
    #[arg(long, value_name = "URL", help_heading = "Servers")]
    endpoint: Option<String>,
    #[command(flatten)]
    network: NetworkOptions,
}

impl Report {
    pub fn run(self, session: &Session) -> Result<()> {
        let (path, name) = (self.rows.output.as_deref(), self.name.as_deref());
        let format = RowFormat::choose(self.rows.format, path)?;
        let (is_page, inputs) = (format == RowFormat::Html, Vec::from_iter(name.map(Path::new)));
        let write = |scope: Scope<'_>, catalog: &Catalog, query: Option<Query>, output: Output| match name.zip(query) {
            Some((name, query)) => write_rows(
                &scope.report(name, query, &[&self.fields[..], &self.more_fields].concat())?,
                name,
                format,
                &output,
                session,
            ),
            None => output.write(|out| Ok(out.write_all(html::overview(&scope, catalog)?.as_bytes())?)),
        };
        let query = |catalog: &_, prefixes: &[_]| name.map(|name| report::query(catalog, name, prefixes)).transpose();
        let plain_output = || Output::new(path, &session.common.workspace, &inputs);
        if name.is_none() && !is_page {
            format.write(&report::list(&session.catalog()?)?, "Reports", &plain_output()?)
        } else if let Some(address) = &self.endpoint {
            let endpoint = Endpoint::new(http::address(address)?, &self.network.network(session)?);
            let query = query(&session.catalog()?, &[])?;
            let selection = self.selection.selection(Purpose::of_rows(format, query.as_ref()));
            write(Scope { store: Store::Endpoint(&endpoint), selection }, &session.catalog()?, query, plain_output()?)
        } else {
            let workspace = session.open()?;
            let query = query(&workspace.catalog, &workspace.rules.mapping.prefixes)?;
            if query.as_ref().is_some_and(|query| query.declared.needs_authorities) {
                super::authority::say_if_none(session)?;
            }
            if !self.authorities.is_empty() && query.as_ref().is_some_and(|query| !query.declared.needs_authorities) {
                return Err(Error::input("--authority is not for this report").with_help("it goes with `report links`"));
            }
            for name in &self.authorities {
                Authorities::open(workspace.folder())?.only(Some(name))?;
            }
            let query = query.map(|query| query.of_authorities(&self.authorities));
            let selection = self.selection.checked(Purpose::of_rows(format, query.as_ref()), &workspace, session)?;
            let selection = Selection { leaves_out_excluded: self.without_excluded, ..selection };
            let output = Output::beside(path, &workspace, &inputs)?;
            write(Scope { store: Store::Workspace(&workspace), selection }, &workspace.catalog, query, output)
        }
    }
}

/// Also says how many rows there are, unless a program reads them.
pub fn write_rows(table: &Table, title: &str, format: RowFormat, output: &Output, session: &Session) -> Result<()> {
    format.write(table, title, output)?;
    let rows = counted(table.rows.len() as u64, "row");
    match output.path() {
        Some(path) => session.terminal.say(&format!("Wrote {rows} to {}", path.display())),
        None if format == RowFormat::Table => session.terminal.say(&rows),
        None => {}
    }
    Ok(())
}

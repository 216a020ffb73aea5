use std::path::PathBuf;

use clap::Args;

use super::format::RowFormat;
use super::options::{NetworkOptions, RowOptions};
use super::output::{Output, despite_closed_pipe};
use super::session::{Done, Session};
use crate::error::{Error, Result};
use crate::package::BY_HAND;
use crate::platform::Nodes;
use crate::source::absolute;
use crate::table::{Cell, SeparatedWriter, Table};
use crate::text::{counted, thousands};
use crate::verify::{COLUMNS, Notes, SiteCheck, SiteOutcome, check_bag};

/// Check that a package is whole, or that all of it has arrived on the site; exits with 1 if not
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph verify delivery
  modsgraph verify delivery --site https://islandora.example.edu --user admin -o differences.csv
  modsgraph verify delivery --site https://islandora.example.edu --user admin --checksums --nodes nodes.csv

It changes neither the package nor the site, and needs no workspace.")]
pub struct Verify {
    /// A package
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The Islandora site that took it in; without this, its files are checked against its manifests
    #[arg(long, value_name = "URL")]
    site: Option<String>,
    /// Have the site compute each file's checksum, where otherwise sizes are compared
    #[arg(long, requires = "site")]
    checksums: bool,
    /// A sheet of id and node, for objects without an alias; it gains the nodes that were found; may be given several times
    #[arg(long, value_name = "FILE", requires = "site")]
    nodes: Vec<PathBuf>,
    #[command(flatten)]
    rows: RowOptions,
    #[command(flatten)]
    network: NetworkOptions,
}

impl Verify {
    pub fn run(self, session: &Session) -> Result<Done> {
        let (terminal, path) = (&session.terminal, self.rows.output.as_deref());
        let format = RowFormat::choose(self.rows.format, path)?;
        self.expect_outputs_apart()?;
        let output = Output::new(path, &session.common.workspace, &[])?;
        let notes = Notes::of_package(&self.folder)?;
        let (checked, sound) = match &self.site {
            Some(site) => (self.compare_with(site, &notes, session)?, "All has arrived."),
            None => {
                let count = check_bag(&self.folder, &notes, terminal)?;
                (format!("Checked {} against the manifests.", counted(count, "file")), "The package is whole.")
            }
        };
        terminal.end_progress();
        let (differences, unchecked) = notes.totals()?;
        let is_sound = differences + unchecked == 0;
        if !is_sound || format != RowFormat::Table || path.is_some() {
            despite_closed_pipe(write(&notes, format, &output))?;
        }
        terminal.say(&checked);
        terminal.say(&match (counted(differences, "difference"), unchecked) {
            _ if is_sound => sound.to_owned(),
            (differences, 0) => format!("Found {differences}."),
            (differences, _) => {
                format!("Found {differences}, and {} could not be checked.", counted(unchecked, "thing"))
            }
        });
        Ok(Done::with_faults_if(!is_sound))
    }

    fn expect_outputs_apart(&self) -> Result<()> {
        let refuse = |path: &PathBuf, what: &str| {
            Err(Error::input(format!("cannot write {}: it is {what}", path.display())).with_help("name another file"))
        };
        for path in self.nodes.iter().chain(self.rows.output.iter().filter(|path| path.as_os_str() != "-")) {
            if absolute(path).starts_with(absolute(&self.folder)) {
                return refuse(path, "in the package, which must not change");
            } else if !absolute(path).parent().is_some_and(|folder| folder.is_dir()) {
                return refuse(path, "in a folder that does not exist");
            }
        }
        let is_nodes = |output: &&PathBuf| self.nodes.iter().any(|nodes| absolute(nodes) == absolute(output));
        self.rows.output.as_ref().filter(is_nodes).map_or(Ok(()), |output| refuse(output, "the sheet of nodes"))
    }

    /// Returns what was compared, in words.
    fn compare_with(&self, site: &str, notes: &Notes, session: &Session) -> Result<String> {
        let (terminal, address) = (&session.terminal, crate::http::address(site)?);
        let nodes =
            Nodes::read(&Vec::from_iter(self.nodes.iter().filter(|path| Nodes::has_content(path)).cloned()), true)?;
        let check = SiteCheck { folder: &self.folder, address: &address, nodes: &nodes, has_checksums: self.checksums };
        let SiteOutcome { rows, nodes: found, files, terms, closed, by_hand } =
            check.run(notes, || self.network.network(session), terminal)?;
        terminal.end_progress();
        if by_hand > 0 {
            terminal.alert(&format!("data/{BY_HAND} lists {}, which only you can check", counted(by_hand, "thing")));
        }
        let measure = if self.checksums { "checksum" } else { "size" };
        let (terms, rows) = (counted(terms, "term"), counted(rows, "node"));
        let mut lines = vec![format!("Found {} of {rows}, and compared their fields and {terms}.", thousands(found))];
        lines.extend((files > 0).then(|| format!("Compared the use and the {measure} of {}.", counted(files, "file"))));
        lines.extend(
            (closed > 0).then(|| format!("Asked as a visitor for {} and their media.", counted(closed, "closed node"))),
        );
        let new = if self.nodes.is_empty() { 0 } else { check.new_nodes(notes).count() as u64 };
        if new > 0 || self.nodes.iter().any(|path| !path.exists()) {
            match Nodes::add_to(&self.nodes, check.new_nodes(notes))? {
                Some(path) => lines.push(format!("Added {} to {}.", counted(new, "node"), path.display())),
                None => terminal
                    .alert("a workbook or a rollback file gains no nodes; to keep them, give --nodes a CSV as well"),
            }
        }
        Ok(lines.join("\n"))
    }
}

/// A sheet is written row by row, since a million nodes may each lack a field.
fn write(notes: &Notes, format: RowFormat, output: &Output) -> Result<()> {
    if let Some(separator) = format.separator() {
        return output.write(|out| {
            let mut writer = SeparatedWriter::new(separator, out);
            writer.write(COLUMNS)?;
            notes.each_difference(&mut |cells| Ok(writer.write(cells.iter().map(String::as_str))?))?;
            Ok(writer.finish()?)
        });
    }
    let mut table = Table::new(COLUMNS, [[Cell::Empty; 0]; 0]);
    notes.each_difference(&mut |cells| {
        table.rows.push(
            cells.into_iter().map(|cell| if cell.is_empty() { Cell::Empty } else { Cell::Text(cell.into()) }).collect(),
        );
        Ok(())
    })?;
    format.write(&table, "Differences", output)
}

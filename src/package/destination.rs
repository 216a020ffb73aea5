//! All that a package's `data` holds beside its files.

use std::fs::File;
use std::path::{Path, PathBuf};

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::folder::DATA;
use super::graph;
use super::journal::Journal;
use super::request::{Request, Target};
use super::tasks::{self, Sink, Tasks, put};
use crate::disk::cannot;
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::platform::{Attachments, Layout, Platform, Rows, SheetKind, plain_id};
use crate::receipt::Receipt;
use crate::record::Audience;
use crate::table::{io_error, printable};
use crate::text::counted;
use crate::workspace::Workspace;

/// No CSV, since Bulkrax must find only one.
pub const BY_HAND: &str = "add-by-hand.txt";

pub struct Destination<'a> {
    workspace: &'a Workspace,
    request: Request<'a>,
    folder: PathBuf,
    /// None for RDF.
    rows: Option<Rows<'a>>,
}

impl<'a> Destination<'a> {
    /// Reads all that a user may have got wrong, so that it shows before any file is copied.
    pub fn new(workspace: &'a Workspace, request: Request<'a>, folder: &Path) -> Result<Self> {
        let Request { target, login, selection, nodes, .. } = request;
        if target != Target::Workbench && login.site.or(login.user).is_some() {
            return Err(Error::input("--site and --site-user are for Workbench's configuration")
                .with_help("leave them out, or give --for workbench"));
        }
        let help = "give --site the address alone, such as https://islandora.example.edu";
        login.site.map(crate::http::address).transpose().map_err(|error| error.with_help(help))?;
        let platform = match target {
            Target::Workbench => Some(Platform::Workbench),
            Target::Bulkrax => Some(Platform::Bulkrax),
            Target::Rdf if nodes.is_empty() => None,
            Target::Rdf => return Err(Error::input("a graph has no nodes to attach to").with_help("leave out --nodes")),
        };
        let rows = |platform| {
            let layout = Layout::for_package(workspace, platform)?;
            let layout = if nodes.is_empty() { layout } else { layout.with_place_for_nodes(workspace)? };
            Rows::new(workspace, selection, layout, nodes)
        };
        Ok(Self { workspace, request, folder: folder.to_owned(), rows: platform.map(rows).transpose()? })
    }

    /// A package is the record of its batch, and `verify` needs it whole.
    pub fn expect_no_row_on_site(&self, journal: &Journal) -> Result<()> {
        let nodes = self.request.nodes;
        let Some(rows) = self.rows.as_ref().filter(|_| !nodes.is_empty()) else { return Ok(()) };
        let expect_absent = |id: &str| {
            let native_id = self.workspace.find(id)?.map(|audit| audit.native_id().to_owned()).unwrap_or_default();
            if nodes.of_record(id, &native_id).is_none() {
                return Ok(());
            }
            let message = format!("--nodes would take {id} out of the package in {}", self.request.folder.display());
            Err(Error::input(message).with_help("put the next batch into a new folder"))
        };
        journal.copies.keys().try_for_each(|(id, _)| expect_absent(id))?;
        let sheets = SheetKind::ALL.map(|kind| self.folder.join(DATA).join(kind.path()));
        for path in sheets.iter().filter(|path| path.is_file()) {
            let file = File::open(path).map_err(cannot("read", path))?;
            let mut rows_in_it = csv::ReaderBuilder::new().flexible(true).from_reader(file);
            let is_id = |name: &[u8]| rows.layout.name_of_column("id").map(str::as_bytes) == Some(name);
            let column = rows_in_it.byte_headers().map_err(io_error)?.iter().position(is_id).unwrap_or_default();
            for row in rows_in_it.byte_records() {
                expect_absent(plain_id(&String::from_utf8_lossy(
                    row.map_err(io_error)?.get(column).unwrap_or_default(),
                )))?;
            }
        }
        Ok(())
    }

    /// Returns warnings about what the platform will not get.
    pub fn write(
        &mut self,
        files: &Attachments<'_>,
        observer: &dyn Observer,
        receipt: &mut Receipt<'_>,
        sink: &mut Sink<'_>,
    ) -> Result<Vec<String>> {
        let Request { selection, login, .. } = self.request;
        let Some(rows) = &mut self.rows else {
            sink("graph.ttl", &mut |out| graph::write(self.workspace, selection, files, observer, receipt, out))?;
            return self.describe_graph(sink);
        };
        let mut sheets = rows.fill(files, observer, Some(receipt))?;
        let by_hand = (!sheets.by_hand.is_empty()).then_some(BY_HAND);
        if let Some(name) = by_hand {
            put(sink, name, &String::from_iter(sheets.by_hand.iter().map(|line| format!("{}\n", printable(line)))))?;
            let count = counted(sheets.by_hand.len() as u64, "thing");
            sheets.warnings.push(format!("data/{name} lists {count} to add after the import"));
        }
        let [main, closed, collections] = SheetKind::ALL.map(|kind| sheets.count(kind));
        let sheet =
            context! { rows => counted(main, "row"), closed, collections, by_hand, has_files => !files.is_empty() };
        if sheets.layout.platform == Platform::Bulkrax {
            put(sink, "field-mapping.rb", include_str!("templates/field-mapping.rb"))?;
            put(sink, "field-mapping.json", include_str!("templates/field-mapping.json"))?;
            write_readme(sink, include_str!("templates/bulkrax.txt"), sheet, selection.audience)?;
        } else {
            let tasks = Tasks { login, folder: &self.folder, nodes_only: files.is_empty() }.write(&sheets, sink)?;
            let details = context! { sheet, tasks => Serde(tasks), site => login.site, user => login.user.unwrap_or(tasks::USUAL_USER) };
            write_readme(sink, include_str!("templates/workbench.txt"), details, selection.audience)?;
        }
        sheets.warnings.extend((closed > 0).then(|| {
            "the site makes public copies of closed files, so they have a task of their own; data/README.txt says what to do before it".to_owned()
        }));
        for (kind, sheet) in &mut sheets.sheets {
            sink(kind.path(), &mut |out| Ok(sheet.write(out)?))?;
        }
        Ok(sheets.warnings)
    }

    /// Writes the graph's README, and returns warnings about what it lacks.
    fn describe_graph(&self, sink: &mut Sink<'_>) -> Result<Vec<String>> {
        let mapping = &self.workspace.rules.mapping;
        let (name, has_only_types) = (&mapping.name, !mapping.has_rules());
        write_readme(
            sink,
            include_str!("templates/rdf.txt"),
            context! { has_only_types },
            self.request.selection.audience,
        )?;
        let warning = format!(
            "the mapping \"{name}\" gives only resource types, so the graph has no titles, names or structure; \
             `modsgraph migrate --mapping linked` gives whole records"
        );
        Ok(Vec::from_iter(has_only_types.then_some(warning)))
    }
}

fn write_readme(sink: &mut Sink<'_>, template: &str, details: Value, audience: Audience) -> Result<()> {
    let (restricted, private) = (audience.sees_restricted(), audience.sees_private_text());
    let mut environment = Environment::new();
    environment.set_syntax(SyntaxConfig::builder().trim_blocks(true).build().map_err(Error::internal)?);
    let template = format!("{template}{}", include_str!("templates/ending.txt"));
    let values = context! { own => details, restricted, private };
    let text = environment.render_str(&template, values).map_err(Error::internal)?;
    put(sink, "README.txt", &format!("{}\n", text.trim_end()))
}

//! All that a package's `data` holds beside its files.

use clap::ValueEnum;
use minijinja::syntax::SyntaxConfig;
use minijinja::{Environment, Value, context};

use super::graph;
use super::tasks::{self, Login, SHEET, Sink, put};
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::platform::{Attachments, Layout, Platform, Rows, Summary};
use crate::table::printable;
use crate::text::counted;
use crate::workspace::{Selection, Workspace};

/// No CSV, since Bulkrax must find only one.
const BY_HAND: &str = "add-by-hand.txt";

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Target {
    /// Islandora, through Islandora Workbench
    Workbench,
    /// Hyrax or Hyku, through Bulkrax
    Bulkrax,
    /// Anything that reads RDF
    Rdf,
}

pub struct Destination<'a> {
    workspace: &'a Workspace,
    selection: &'a Selection,
    login: Login<'a>,
    /// None for RDF.
    rows: Option<Rows<'a>>,
}

impl<'a> Destination<'a> {
    /// Reads all that a user may have got wrong, so that it shows before any file is copied.
    pub fn new(workspace: &'a Workspace, selection: &'a Selection, target: Target, login: Login<'a>) -> Result<Self> {
        if target != Target::Workbench && login.site.or(login.user).is_some() {
            return Err(Error::input("--site and --site-user are for Workbench's configuration")
                .with_help("leave them out, or give --for workbench"));
        }
        let help = "give --site the address alone, such as https://islandora.example.edu";
        login.site.map(crate::http::address).transpose().map_err(|error| error.with_help(help))?;
        let platform = match target {
            Target::Workbench => Some(Platform::Workbench),
            Target::Bulkrax => Some(Platform::Bulkrax),
            Target::Rdf => None,
        };
        let layout = |platform| Layout::read(workspace, platform)?.of_package(&workspace.catalog);
        let rows = platform.map(|platform| Rows::new(workspace, selection, layout(platform)?)).transpose()?;
        Ok(Self { workspace, selection, login, rows })
    }

    /// Returns warnings about what the platform will not get.
    pub fn write(&self, files: &Attachments<'_>, observer: &dyn Observer, sink: &mut Sink<'_>) -> Result<Vec<String>> {
        let Some(rows) = &self.rows else {
            sink("graph.ttl", &mut |out| graph::write(self.workspace, self.selection, files, observer, out))?;
            return self.describe_graph(sink);
        };
        let mut summary = Summary::default();
        sink(SHEET, &mut |out| rows.write(files, observer, out).map(|written| summary = written))?;
        let by_hand = (!summary.by_hand.is_empty()).then_some(BY_HAND);
        if let Some(name) = by_hand {
            put(sink, name, &String::from_iter(summary.by_hand.iter().map(|line| format!("{}\n", printable(line)))))?;
            let count = counted(summary.by_hand.len() as u64, "thing");
            summary.warnings.push(format!("data/{name} lists {count} to add after the import"));
        }
        let sheet = context! { rows => counted(summary.rows, "row"), by_hand, has_files => !files.is_empty() };
        if rows.layout.platform == Platform::Bulkrax {
            put(sink, "field-mapping.rb", include_str!("templates/field-mapping.rb"))?;
            self.write_readme(sink, include_str!("templates/bulkrax.txt"), sheet)?;
        } else {
            let tasks = tasks::write(&summary, &rows.layout, self.login, files.is_empty(), sink)?;
            let (site, user) = (self.login.site, self.login.user.unwrap_or(tasks::USUAL_USER));
            self.write_readme(sink, include_str!("templates/workbench.txt"), context! { sheet, tasks, site, user })?;
        }
        Ok(summary.warnings)
    }

    /// Writes the graph's README, and returns warnings about what it lacks.
    fn describe_graph(&self, sink: &mut Sink<'_>) -> Result<Vec<String>> {
        let mapping = &self.workspace.rules.mapping;
        let (name, has_only_types) = (&mapping.name, !mapping.has_rules());
        self.write_readme(sink, include_str!("templates/rdf.txt"), context! { has_only_types })?;
        let warning = format!(
            "the mapping \"{name}\" gives only resource types, so the graph has no titles, names or structure; \
             `modsgraph migrate --mapping linked` gives whole records"
        );
        Ok(Vec::from_iter(has_only_types.then_some(warning)))
    }

    fn write_readme(&self, sink: &mut Sink<'_>, template: &str, details: Value) -> Result<()> {
        let audience = self.selection.audience;
        let (restricted, private) = (audience.sees_restricted(), audience.sees_private_text());
        let mut environment = Environment::new();
        environment.set_syntax(SyntaxConfig::builder().trim_blocks(true).build().map_err(Error::internal)?);
        let template = format!("{template}{}", include_str!("templates/ending.txt"));
        let values = context! { own => details, restricted, private };
        let text = environment.render_str(&template, values).map_err(Error::internal)?;
        put(sink, "README.txt", &format!("{}\n", text.trim_end()))
    }
}

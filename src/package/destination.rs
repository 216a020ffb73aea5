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
        login
            .site
            .map(crate::http::address)
            .transpose()
            .map_err(|error| error.with_help("give --site the address alone, such as https://islandora.example.edu"))?;
        let platform = match target {
            Target::Workbench => Some(Platform::Workbench),
            Target::Bulkrax => Some(Platform::Bulkrax),
            Target::Rdf => None,
        };
        let rows = |own| Rows::new(workspace, selection, Layout::read(workspace, own)?.of_package(&workspace.catalog)?);
        Ok(Self { workspace, selection, login, rows: platform.map(rows).transpose()? })
    }

    /// Returns warnings about what the platform will not get.
    pub fn write(
        &self,
        attachments: &Attachments<'_>,
        observer: &dyn Observer,
        sink: &mut Sink<'_>,
    ) -> Result<Vec<String>> {
        let Some(rows) = &self.rows else { return self.write_graph(attachments, observer, sink) };
        let mut summary = Summary::default();
        sink(SHEET, &mut |out| rows.write(attachments, observer, out).map(|own| summary = own))?;
        let by_hand = (!summary.by_hand.is_empty()).then_some(BY_HAND);
        if let Some(name) = by_hand {
            let lines = summary
                .by_hand
                .iter()
                .map(|own| printable(&format!("{}: {} ({})", own.id, own.what, own.why)).to_string());
            put(sink, name, &(Vec::from_iter(lines).join("\n") + "\n"))?;
            summary.warnings.push(format!(
                "data/{name} lists {} to add after the import",
                counted(summary.by_hand.len() as u64, "thing")
            ));
        }
        let shared = context! { rows => counted(summary.rows, "row"), by_hand, has_files => !attachments.is_empty() };
        if rows.layout.platform == Platform::Bulkrax {
            put(sink, "field-mapping.rb", include_str!("templates/field-mapping.rb"))?;
            self.write_readme(sink, include_str!("templates/bulkrax.txt"), shared)?;
        } else {
            let tasks = tasks::write(&summary, &rows.layout, self.login, attachments.is_empty(), sink)?;
            let (site, user) = (self.login.site, self.login.user.unwrap_or(tasks::USUAL_USER));
            self.write_readme(
                sink,
                include_str!("templates/workbench.txt"),
                context! { sheet => shared, tasks, site, user },
            )?;
        }
        Ok(summary.warnings)
    }

    fn write_graph(
        &self,
        attachments: &Attachments<'_>,
        observer: &dyn Observer,
        sink: &mut Sink<'_>,
    ) -> Result<Vec<String>> {
        let mapping = &self.workspace.rules.mapping;
        sink("graph.ttl", &mut |out| graph::write(self.workspace, self.selection, attachments, observer, out))?;
        self.write_readme(
            sink,
            include_str!("templates/rdf.txt"),
            context! { has_only_types => !mapping.has_rules() },
        )?;
        Ok(Vec::from_iter((!mapping.has_rules()).then(|| {
            format!(
                "the mapping \"{}\" gives only resource types, so the graph has no titles, names or structure; \
                 `modsgraph migrate --mapping linked` gives whole records",
                mapping.name
            )
        })))
    }

    fn write_readme(&self, sink: &mut Sink<'_>, template: &str, own: Value) -> Result<()> {
        let (restricted, private) =
            (self.selection.audience.sees_restricted(), self.selection.audience.sees_private_text());
        let mut environment = Environment::new();
        environment.set_syntax(SyntaxConfig::builder().trim_blocks(true).build().map_err(Error::internal)?);
        let template = format!("{template}{}", include_str!("templates/ending.txt"));
        let text = environment.render_str(&template, context! { own, restricted, private }).map_err(Error::internal)?;
        put(sink, "README.txt", &format!("{}\n", text.trim_end()))
    }
}

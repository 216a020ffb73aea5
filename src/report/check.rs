//! Checks records against a profile: a list of rules, each of which is a query.

use std::collections::BTreeMap;
use std::path::Path;

use toml::Spanned;

use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::graph::{Graph, Query};
use crate::table::{Cell, Table};
use crate::text::TextFile;
use crate::workspace::{Selection, Workspace};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    /// A default or a fix has mended the fault.
    Resolved,
}

impl Severity {
    pub const ALL: [Self; 3] = [Self::Error, Self::Warning, Self::Resolved];

    pub fn name(self) -> &'static str {
        ["error", "warning", "resolved"][self as usize]
    }

    fn parse(text: &str) -> Result<Self> {
        let known =
            [Self::Error, Self::Warning].into_iter().find(|known| text.trim().eq_ignore_ascii_case(known.name()));
        let help = "write \"error\" or \"warning\"";
        known.ok_or_else(|| Error::input(format!("\"{text}\" is not a severity")).with_help(help))
    }
}

struct Rule {
    name: String,
    severity: Severity,
    query: Query,
}

pub struct Profile(Vec<Rule>);

impl Profile {
    /// Each line is a rule's name, or the path of a query beside the profile, and its severity.
    pub fn read(name: &str, catalog: &Catalog, prefixes: &[(String, String)]) -> Result<Self> {
        let file = catalog.named("profile", name, "mappings/profiles", ".toml")?;
        let mut lines: Vec<_> =
            file.parse_toml::<BTreeMap<Spanned<String>, String>>().map_err(with_example)?.into_iter().collect();
        lines.sort_by_key(|(rule, _)| rule.span().start);
        let rule = |name: &str, severity: &str| {
            let severity = Severity::parse(severity)?;
            let path = Path::new(name.trim());
            let query = match path.extension() {
                Some(_) => TextFile::read(&Path::new(&file.name).with_file_name(path))?,
                None => catalog.named("rule", name, "queries/checks", ".rq")?,
            };
            let name = Path::new(&query.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
            Ok(Rule { name, severity, query: Query::parse(query, prefixes)? })
        };
        let rules = lines.iter().map(|(name, severity)| {
            rule(name.get_ref(), severity).map_err(|error| file.locate(name.span().start, error))
        });
        let rules: Vec<_> = rules.collect::<Result<_>>()?;
        if rules.is_empty() {
            return Err(with_example(Error::input("the profile has no rule").in_file(&file.name)));
        }
        Ok(Self(rules))
    }

    /// The columns are `id`, `severity`, `rule` and `message`. Errors come first, and then each rule's rows together.
    pub fn check(&self, workspace: &Workspace, selection: &Selection) -> Result<Table> {
        let graph = Graph::load(workspace, selection, self.0.iter().map(|rule| &rule.query))?;
        let mut by_severity = Severity::ALL.map(|_| Vec::new());
        for Rule { name, severity, query } in &self.0 {
            let mut found = graph.table(query)?;
            found.rows.dedup();
            let Some((id, message)) = found.column("id").zip(found.column("message")) else {
                let help = "`modsgraph init` writes ours to queries/checks/";
                return Err(query.failure("a rule must select ?id and ?message").with_help(help));
            };
            let resolved = found.column("resolved");
            for mut row in found.rows.iter().map(crate::table::Row::cells) {
                let is_resolved = resolved.is_some_and(|column| row[column] == Cell::Boolean(true));
                let severity = if is_resolved { Severity::Resolved } else { *severity };
                let [id, message] = [id, message].map(|column| std::mem::replace(&mut row[column], Cell::Empty));
                by_severity[severity as usize].push(vec![id, severity.name().into(), name.as_str().into(), message]);
            }
        }
        let table = Table::new(["id", "severity", "rule", "message"], by_severity.into_iter().flatten());
        super::marked(table, workspace)
    }
}

fn with_example(error: Error) -> Error {
    error.with_more_help(
        "a line of a profile reads: no-type = \"error\", or with a query of your own: \"no-title.rq\" = \"warning\"",
    )
}

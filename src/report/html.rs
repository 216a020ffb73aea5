//! One self-contained page, and the templates that `serve` shares with it.

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::{Overview, Scope, Verdict};
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::table::{Cell, Row, Table};
use crate::text::{counted, thousands};

pub const STYLE: &str = include_str!("templates/style.css");
const TEMPLATES: [(&str, &str); 4] = [
    ("page.html", include_str!("templates/page.html")),
    ("parts.html", include_str!("templates/parts.html")),
    ("overview.html", include_str!("templates/overview.html")),
    ("table.html", include_str!("templates/table.html")),
];

/// Readiness, totals, coverage, types and findings.
pub fn overview(scope: &Scope<'_>, catalog: &Catalog) -> Result<String> {
    let (overview, verdict) = (Overview::count(scope)?, Serde(Verdict::find(scope, catalog)?));
    let collection = Some(scope.selection.collections.join(", ")).filter(|names| !names.is_empty());
    let (collections, overview) = (Serde(&overview.collections), Serde(&overview));
    Templates::new(&[])?
        .render("overview.html", context! { layout => "page.html", collection, collections, overview, verdict })
}

pub fn of_table(title: &str, table: &Table) -> Result<String> {
    Templates::new(&[])?.render("table.html", context! { title, table => rows(&table.columns, &table.rows) })
}

/// What the macro `rows` shows.
pub fn rows(columns: &[String], rows: &[Row]) -> Value {
    let rows = Vec::from_iter(rows.iter().map(Row::cells));
    let is_numeric = |at: usize| rows.iter().any(|row| matches!(row[at], Cell::Number(_)));
    let columns = columns.iter().enumerate().map(|(at, name)| context! { name, is_numeric => is_numeric(at) });
    let texts = |row: &Vec<Cell>| row.iter().map(Cell::text).collect::<Value>();
    context! { columns => columns.collect::<Value>(), rows => rows.iter().map(texts).collect::<Value>() }
}

/// Each name ends in `.html`, so every value is escaped.
pub struct Templates(Environment<'static>);

impl Templates {
    /// The shared ones, and `more`.
    pub fn new(more: &[(&'static str, &'static str)]) -> Result<Self> {
        let mut environment = Environment::new();
        let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
        environment.set_syntax(syntax.map_err(Error::internal)?);
        environment.add_filter("thousands", thousands);
        environment.add_filter("counted", |number: u64, noun: &str| counted(number, noun));
        environment.add_global("style", Value::from_safe_string(STYLE.to_owned()));
        environment.add_global("version", env!("CARGO_PKG_VERSION"));
        for (name, source) in TEMPLATES.iter().chain(more) {
            environment.add_template(name, source).map_err(Error::internal)?;
        }
        Ok(Self(environment))
    }

    pub fn render(&self, name: &str, context: Value) -> Result<String> {
        self.0.get_template(name).and_then(|template| template.render(context)).map_err(Error::internal)
    }
}

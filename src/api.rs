//! The library's public face. Whatever is here is kept for ever.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::export::{self, Conversion, RdfFormat};
use crate::harvest;
use crate::harvest::Migrate;
use crate::observer::Silent;
use crate::pipeline::{Choices, Harvest, Rules, Settings, Sources, Summary};
use crate::record::Audience;
use crate::report::Scope;
use crate::table::Table;
use crate::workspace::{self, Selection};

/// Sources, and how to map them.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Migration {
    paths: Vec<PathBuf>,
    choices: Choices,
}

impl Migration {
    /// No source yet, the mapping `types`, no defaults, and the base IRI `https://example.org/objects/`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, a folder or an archive.
    pub fn source(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.push(path.into());
        self
    }

    /// A TOML or CSV file with the type of each collection's untyped records.
    pub fn defaults(mut self, path: impl Into<PathBuf>) -> Self {
        self.choices.defaults = Some(path.into());
        self
    }

    /// The name of a built-in mapping, such as `full`, or the path of a mapping file.
    pub fn mapping(mut self, name: impl Into<String>) -> Self {
        self.choices.mapping = Some(name.into());
        self
    }

    /// What every subject starts with.
    pub fn base_iri(mut self, iri: impl Into<String>) -> Self {
        self.choices.base_iri = Some(iri.into());
        self
    }

    /// Streams the records to RDF and keeps nothing. Restricted records and private text are withheld.
    ///
    /// A broken input stops nothing; [`Summary::rejected`] counts it.
    ///
    /// ```
    /// use modsgraph::{Migration, RdfFormat};
    ///
    /// let mut triples = Vec::new();
    /// Migration::new()
    ///     .source("examples/repository/vanvactor/vanvactor_1.xml")
    ///     .base_iri("urn:library:")
    ///     .mapping("dc")
    ///     .convert(RdfFormat::NTriples, &mut triples)?;
    /// assert!(triples.starts_with(b"<urn:library:vanvactor:1> <http://purl.org/dc/elements/1.1/type> \"notated music\""));
    /// # Ok::<_, modsgraph::Error>(())
    /// ```
    pub fn convert(&self, format: RdfFormat, writer: impl Write) -> Result<Summary> {
        let rules = Rules::new(&Settings::default().with(&self.choices)?)?;
        Conversion { harvest: self.harvest(&[])?, rules, audience: Audience::Public, format, observer: &Silent }
            .write_stream(&mut std::io::BufWriter::new(writer))
    }

    /// Harvests the records into the workspace in `folder`, which is made if need be. What is not chosen here stays
    /// as the workspace has it. [`Workspace`] has an example.
    pub fn migrate(&self, folder: impl AsRef<Path>) -> Result<Summary> {
        let request =
            Migrate { choices: &self.choices, harvest: self.harvest(&[folder.as_ref()])?, full: false, prune: false };
        Ok(harvest::migrate(folder.as_ref(), request, &Silent)?.1)
    }

    fn harvest(&self, own_paths: &[&Path]) -> Result<Harvest> {
        Harvest::new(&Sources { paths: self.paths.clone(), ..Sources::default() }, own_paths)
    }
}

/// A workspace as it stood when it was opened.
///
/// ```
/// use modsgraph::{Migration, RdfFormat, Workspace};
///
/// let folder = tempfile::tempdir()?;
/// Migration::new().source("examples/repository").defaults("mappings/defaults.toml").migrate(&folder)?;
///
/// let workspace = Workspace::open(&folder)?;
/// let missing = workspace.report("missing-type")?;
/// assert_eq!(missing.columns()[0], "id");
/// assert_eq!(missing.iter().next().map(|row| row[0]), Some("mpabaker:2"));
///
/// let scores = workspace.query("SELECT ?record { ?record dcterms:type resourceTypes:not }")?;
/// assert!(scores.iter().any(|row| row == ["https://example.org/objects/vanvactor:1"]));
///
/// let withheld = workspace.export(RdfFormat::Turtle, std::io::sink())?;
/// assert_eq!(withheld, 0);
/// # Ok::<_, Box<dyn std::error::Error>>(())
/// ```
pub struct Workspace(workspace::Workspace);

impl Workspace {
    /// Opens what [`Migration::migrate`] or the command has made.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        workspace::Workspace::open(folder.as_ref(), &Silent).map(Self)
    }

    /// Runs a report, by its name or the path of its query. Restricted records are among the rows.
    pub fn report(&self, name: &str) -> Result<Rows> {
        let mut scope = Scope::whole(&self.0);
        let query = crate::report::query(&self.0.catalog, name, &self.0.rules.mapping.prefixes)?;
        if query.is_passed_on() {
            scope.selection.audience = Audience::Public;
        }
        scope.report(name, query, &[]).map(Rows)
    }

    /// Runs a SPARQL SELECT or ASK, with the common prefixes declared. Restricted records are among the rows.
    pub fn query(&self, sparql: &str) -> Result<Rows> {
        Scope::whole(&self.0).select(sparql).map(Rows)
    }

    /// Writes the records' triples without their private text, and returns how many restricted records it withheld.
    pub fn export(&self, format: RdfFormat, writer: impl Write) -> Result<u64> {
        let selection = Selection::all(Audience::Public);
        export::write_records(&self.0, &selection, &Silent, format, &mut std::io::BufWriter::new(writer))?;
        Ok(self.0.count_withheld(&selection)?.total())
    }
}

/// The result of a report or a query. [`Workspace`] has an example.
#[derive(Debug, Clone)]
pub struct Rows(Table);

impl Rows {
    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.0.columns
    }

    /// Each row's cells as text, which is empty where there is no value.
    pub fn iter(&self) -> impl Iterator<Item = Vec<&str>> {
        self.0.rows.iter().map(|row| row.texts().collect())
    }
}

use std::io::Write;
use std::path::Path;

use super::audience::Audience;
use super::fix::AppliedFix;
use super::rows::Rows;
use super::selection::Selection;
use crate::error::Result;
use crate::export::RdfFormat;
use crate::machine::stack::with_query_stack;
use crate::observer::Silent;
use crate::report::Scope;
use crate::{record, workspace};

/// A workspace as it stood when it was opened, or when it last applied a fix.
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
    /// Opens what [`Migration::migrate`](crate::Migration::migrate) or the command has made.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        workspace::Workspace::open(folder.as_ref(), &Silent).map(Self)
    }

    /// Runs a report, by its name or the path of its query. Restricted records are among the rows.
    pub fn report(&self, name: &str) -> Result<Rows> {
        with_query_stack(|| {
            let mut scope = Scope::whole(&self.0);
            let query = crate::report::query(&self.0.catalog, name, &self.0.rules.mapping.prefixes)?;
            if query.is_passed_on() {
                scope.selection.audience = record::Audience::Public;
            }
            scope.report(name, query, &[]).map(Rows)
        })
    }

    /// Runs a SPARQL SELECT or ASK, with the common prefixes declared. Restricted records are among the rows.
    pub fn query(&self, sparql: &str) -> Result<Rows> {
        with_query_stack(|| Scope::whole(&self.0).select(sparql).map(Rows))
    }

    /// Writes the public's triples, and returns how many restricted records it withheld.
    pub fn export(&self, format: RdfFormat, writer: impl Write) -> Result<u64> {
        self.for_audience(Audience::Public).export(format, writer)
    }

    /// All that this audience may see, to export or to query. [`Selection`] has an example.
    pub fn for_audience(&self, audience: Audience) -> Selection<'_> {
        Selection::new(&self.0, audience)
    }

    /// Applies a sheet, a SELECT query or an update as one fix, as `modsgraph fix apply` does. None if nothing changes.
    ///
    /// A file with a fault changes nothing, and neither does one that would make private text public.
    ///
    /// ```
    /// use modsgraph::{Migration, Workspace};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let (path, sheet) = (folder.path().join("workspace"), folder.path().join("types.csv"));
    /// Migration::new().source("examples/repository").migrate(&path)?;
    /// std::fs::write(&sheet, "id,type\nmpabaker:2,still image")?;
    ///
    /// let mut workspace = Workspace::open(&path)?;
    /// let fix = workspace.apply(&sheet)?.expect("the record had no type");
    /// assert_eq!((fix.number(), fix.description()), (1, "changed 1 record: 0 triples removed, 1 added"));
    /// assert!(fix.warnings().is_empty());
    /// assert!(workspace.report("missing-type")?.iter().all(|row| row[0] != "mpabaker:2"));
    /// # Ok::<_, Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply(&mut self, file: impl AsRef<Path>) -> Result<Option<AppliedFix>> {
        let applied = with_query_stack(|| AppliedFix::apply(self.0.folder(), file.as_ref()))?;
        *self = Self::open(self.0.folder())?;
        Ok(applied)
    }
}

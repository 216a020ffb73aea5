use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::audience::Audience;
use super::records::{Reads, Records};
use crate::error::{Error, Result};
use crate::export::{Conversion, RdfFormat};
use crate::harvest::{self, Migrate};
use crate::observer::Observer;
use crate::pipeline::{Choices, Harvest, Rules, Settings, Sources, Summary};
use crate::record;

/// Sources, and how to map them.
///
/// ```
/// let migration = modsgraph::Migration::new()
///     .source("examples/repository/vanvactor")
///     .defaults("mappings/defaults.toml")
///     .mapping("full")
///     .base_iri("https://library.example/objects/");
/// for record in migration.records()? {
///     assert!(record?.triples()[0].to_string().starts_with("<https://library.example/objects/vanvactor:"));
/// }
/// # Ok::<_, modsgraph::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Migration {
    paths: Vec<PathBuf>,
    choices: Choices,
    audience: Option<Audience>,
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

    /// Whom the records and the RDF are for, if not the public. A workspace keeps everything, whatever this says.
    /// [`Audience`] has an example.
    pub fn audience(mut self, audience: Audience) -> Self {
        self.audience = Some(audience);
        self
    }

    /// Gives the records of the sources one at a time, and keeps nothing. [`Migration`] has an example.
    ///
    /// One input may restrict another. Where the sources hold more than MODS, the records therefore wait in a temporary
    /// file until all are read.
    pub fn records(&self) -> Result<Records> {
        Records::start(self.harvest(&[])?, self.rules()?, self.audience_at_gate(), io::empty(), Reads::Sources)
    }

    /// As [`Self::records`], with one more source: the bytes of any file that could be one, from a single record to an
    /// archive. Errors call it `input`.
    ///
    /// ```
    /// let file = std::fs::File::open("examples/repository/vanvactor/vanvactor_1.xml")?;
    /// let records = modsgraph::Migration::new().for_reader(file)?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(records[0].types(), ["http://id.loc.gov/vocabulary/resourceTypes/not"]);
    /// # Ok::<_, Box<dyn std::error::Error>>(())
    /// ```
    pub fn for_reader<R: Read>(&self, reader: R) -> Result<Records<R>> {
        Records::start(self.harvest(&[])?, self.rules()?, self.audience_at_gate(), reader, Reads::SourcesAndReader)
    }

    /// Streams the records to RDF and keeps nothing.
    ///
    /// A broken input stops nothing; [`Summary::rejections`] names it.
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
        let (rules, audience, rejections) = (self.rules()?, self.audience_at_gate(), Rejections::default());
        let conversion = Conversion { harvest: self.harvest(&[])?, rules, audience, observer: &rejections };
        let summary = conversion.write_stream(format, &mut io::BufWriter::new(writer))?;
        Ok(rejections.add_to(summary))
    }

    /// Harvests the records into the workspace in `folder`, which is made if need be. What is not chosen here stays
    /// as the workspace has it. [`Workspace`](crate::Workspace) has an example.
    pub fn migrate(&self, folder: impl AsRef<Path>) -> Result<Summary> {
        let request =
            Migrate { choices: &self.choices, harvest: self.harvest(&[folder.as_ref()])?, full: false, prune: false };
        let rejections = Rejections::default();
        let (_, summary) = harvest::migrate(folder.as_ref(), request, &rejections)?;
        Ok(rejections.add_to(summary))
    }

    fn rules(&self) -> Result<Rules> {
        Rules::new(&Settings::default().with(&self.choices)?)
    }

    fn audience_at_gate(&self) -> record::Audience {
        self.audience.unwrap_or(Audience::Public).at_gate()
    }

    fn harvest(&self, own_paths: &[&Path]) -> Result<Harvest> {
        Harvest::new(&Sources { paths: self.paths.clone(), ..Sources::default() }, own_paths)
    }
}

#[derive(Default)]
struct Rejections(Mutex<Vec<Error>>);

impl Rejections {
    fn add_to(self, summary: Summary) -> Summary {
        Summary { rejections: self.0.into_inner().unwrap_or_else(PoisonError::into_inner), ..summary }
    }
}

impl Observer for Rejections {
    fn reject(&self, rejection: Error) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(rejection);
    }
}

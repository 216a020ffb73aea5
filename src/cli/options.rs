//! The flags that several commands share.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::Args;

use super::format::{Format, Formats, RowFormat};
use super::output::Output;
use super::session::Session;
use crate::error::{Error, Result};
use crate::graph::Query;
use crate::http::{Credentials, Network};
use crate::observer::Observer;
use crate::pipeline::{Choices, Harvest, Sources};
use crate::record::Audience;
use crate::workspace::{Selection, Workspace};

/// What to harvest, and how to map it.
#[derive(Args)]
pub struct HarvestOptions {
    /// Files, folders or archives; - is standard input
    #[arg(value_name = "SOURCE")]
    paths: Vec<PathBuf>,
    /// The type of each collection's untyped records, as TOML or a two-column sheet
    #[arg(long, value_name = "FILE")]
    defaults: Option<PathBuf>,
    /// types (the default), full, linked, utk, dc, dcmi, or a file of your own
    #[arg(long, value_name = "NAME|FILE")]
    mapping: Option<String>,
    /// What every subject starts with [default: https://example.org/objects/]
    #[arg(long, value_name = "IRI")]
    base_iri: Option<String>,
    /// The collection that the records of this run belong to
    #[arg(long, value_name = "NAME")]
    collection: Option<String>,
    /// Take each id from the file's path, or from an element such as identifier[@type='local']
    ///
    /// `migrate` remembers this for the source; `--id usual` goes back to the usual ids.
    #[arg(long, value_name = "path|SELECTOR")]
    id: Option<String>,
    /// Harvest an OAI-PMH server
    #[arg(long, value_name = "URL", help_heading = SERVERS)]
    oai: Option<String>,
    /// Only this OAI-PMH set; may be given several times
    #[arg(long = "set", value_name = "SET", requires = "oai", help_heading = SERVERS)]
    sets: Vec<String>,
    /// The OAI-PMH metadata prefix [default: found by asking the server]
    #[arg(long, requires = "oai", help_heading = SERVERS)]
    prefix: Option<String>,
    /// Harvest Fedora 3 through its REST API, such as http://localhost:8080/fedora
    #[arg(long, value_name = "URL", help_heading = SERVERS)]
    fedora: Option<String>,
    /// Only this PID namespace of Fedora; may be given several times
    #[arg(long = "namespace", value_name = "NS", requires = "fedora", help_heading = SERVERS)]
    namespaces: Vec<String>,
    #[command(flatten)]
    network: NetworkOptions,
}

const SERVERS: &str = "Servers";

impl HarvestOptions {
    pub fn choices(&self, session: &Session) -> Choices {
        let (base_iri, mapping) = (self.base_iri.clone(), self.mapping.clone());
        Choices { base_iri, mapping, defaults: self.defaults.clone(), custom: session.common.custom.clone() }
    }

    pub fn inputs(&self) -> Vec<&Path> {
        let paths = self.paths.iter().chain(&self.defaults).map(PathBuf::as_path);
        paths.chain(self.mapping.as_deref().map(Path::new)).collect()
    }

    pub fn harvest(&self, session: &Session, output: &Output) -> Result<Harvest> {
        if self.oai.is_some() && self.fedora.is_some() && self.network.user.is_some() {
            return Err(Error::input("a login is sent to one server only")
                .with_help("harvest --oai and --fedora in a run each"));
        }
        let has_server = self.oai.is_some() || self.fedora.is_some();
        let sources = Sources {
            paths: self.paths.clone(),
            oai: self.oai.clone(),
            sets: self.sets.clone(),
            prefix: self.prefix.clone(),
            fedora: self.fedora.clone(),
            namespaces: self.namespaces.clone(),
            network: if has_server { self.network.network(session)? } else { Network::default() },
            collection: self.collection.clone(),
            id: self.id.clone(),
        };
        let files = output.files();
        let passed_over: Vec<_> = files.iter().chain([&session.common.workspace]).map(PathBuf::as_path).collect();
        let harvest = Harvest::new(&sources, &passed_over)?;
        if harvest.is_empty() && (self.collection.is_some() || self.id.is_some()) {
            return Err(Error::input("--collection and --id apply to the records of a source, and none is named")
                .with_help("name the source again"));
        }
        Ok(harvest)
    }
}

#[derive(Args)]
pub struct NetworkOptions {
    /// The login; its password comes from MODSGRAPH_PASSWORD or a prompt
    #[arg(long, value_name = "NAME", env = "MODSGRAPH_USER", hide_env_values = true, help_heading = SERVERS)]
    user: Option<String>,
    /// How long a server may stay silent
    #[arg(long, value_name = "SECONDS", default_value_t = Network::default().timeout.as_secs(), value_parser = clap::value_parser!(u64).range(1..=86_400), help_heading = SERVERS)]
    timeout: u64,
    /// How often a request that failed is tried again
    #[arg(long, value_name = "N", default_value_t = Network::default().retries, help_heading = SERVERS)]
    retries: u32,
}

impl NetworkOptions {
    pub fn network(&self, session: &Session) -> Result<Network> {
        let terminal = session.terminal.clone();
        Ok(Network {
            timeout: Duration::from_secs(self.timeout),
            retries: self.retries,
            credentials: self.user.as_deref().filter(|user| !user.is_empty()).map(login).transpose()?,
            notify: Arc::new(move |message| terminal.warn(message)),
        })
    }
}

fn login(user: &str) -> Result<Credentials> {
    let ask = || rpassword::prompt_password(format!("Password of {user}: ")).ok();
    let password = std::env::var("MODSGRAPH_PASSWORD").ok().or_else(|| std::io::stderr().is_terminal().then(ask)?);
    let help = "set MODSGRAPH_PASSWORD, or run this in a terminal to be asked";
    let password = password.ok_or_else(|| Error::input("the login has no password").with_help(help))?;
    Ok(Credentials { user: user.to_owned(), password })
}

/// Which records of a workspace.
#[derive(Args, Default)]
pub struct SelectionOptions {
    /// Only this collection, with its pages, parts and sub-collections; may be given several times
    #[arg(long = "collection", value_name = "NAME")]
    pub collections: Vec<String>,
    #[command(flatten)]
    pub included: IncludeOptions,
}

/// What is passed on although it is not for the public.
#[derive(Args, Default, Clone, Copy)]
pub struct IncludeOptions {
    /// Pass on inactive, embargoed and view-restricted records too
    #[arg(long)]
    pub include_restricted: bool,
    /// Pass on staff notes and other text that a record marks as private too
    #[arg(long)]
    pub include_private: bool,
}

impl IncludeOptions {
    /// The audience of an output that is made to be passed on.
    pub fn audience(self) -> Audience {
        match (self.include_restricted, self.include_private) {
            (false, false) => Audience::Public,
            (true, false) => Audience::WithRestricted,
            (false, true) => Audience::WithPrivate,
            (true, true) => Audience::WithRestrictedAndPrivate,
        }
    }
}

/// What a command makes of the records.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Rows for the librarian herself.
    OwnUse,
    PassingOn,
}

impl Purpose {
    /// A page is always passed on, and so is the result of a query that says so.
    pub fn of_rows(format: RowFormat, query: Option<&Query>) -> Self {
        let is_passed_on = matches!(format, RowFormat::Html) || query.is_some_and(Query::is_passed_on);
        if is_passed_on { Self::PassingOn } else { Self::OwnUse }
    }
}

impl SelectionOptions {
    pub fn selection(&self, purpose: Purpose) -> Selection {
        Selection {
            audience: if purpose == Purpose::OwnUse { Audience::Librarian } else { self.included.audience() },
            collections: self.collections.clone(),
            leaves_out_excluded: false,
            only: None,
        }
    }

    /// Checks the collections' names, and says what is withheld.
    pub fn checked(&self, purpose: Purpose, workspace: &Workspace, session: &Session) -> Result<Selection> {
        let selection = self.selection(purpose);
        let withheld = workspace.count_withheld(&selection)?;
        if purpose != Purpose::OwnUse {
            session.terminal.withheld(&withheld);
        }
        Ok(selection)
    }
}

/// Where rows go.
#[derive(Args)]
pub struct RowOptions {
    /// Write to this file; .gz compresses
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// [default: by the file's extension, or a table]
    #[arg(long, ignore_case = true, value_parser = Formats::ROWS.parser())]
    pub format: Option<Format>,
}

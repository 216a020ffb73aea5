//! Reads all the sources of a run, on all cores and in order.

use std::path::{Path, PathBuf};

use super::empty_sources::EmptySources;
use super::read_apart;
use crate::error::Result;
use crate::http::Network;
use crate::machine::parallel;
use crate::observer::Observer;
use crate::record::{IdRule, Outcome, Reader, Record};
use crate::source::{Checkpoint, Fedora, Files, Item, Listed, OaiList, OaiPosition, OaiServer};

/// The sources as the user named them.
#[derive(Clone, Default)]
pub struct Sources {
    pub paths: Vec<PathBuf>,
    pub oai: Option<String>,
    pub sets: Vec<String>,
    pub prefix: Option<String>,
    pub fedora: Option<String>,
    pub namespaces: Vec<String>,
    pub network: Network,
    pub collection: Option<String>,
    pub id: Option<String>,
}

/// What a worker hands back.
enum WorkerResult<T> {
    Done(Outcome<T>),
    /// An archive under another name, or a datastream of any size. A worker gathers all that an item gives, and this
    /// may give millions.
    Unopened(Box<Item>),
}

/// The sources, checked and ready to read.
pub struct Harvest {
    pub files: Files,
    pub oai: Option<(OaiServer, Vec<OaiList>)>,
    pub fedora: Option<(Fedora, Vec<Listed>)>,
    pub reader: Reader,
    /// `--id`, as it was given.
    pub id: Option<String>,
}

impl Harvest {
    /// Contacts no server yet. `excluded` are paths of ours that may lie within a source.
    pub fn new(sources: &Sources, excluded: &[&Path]) -> Result<Self> {
        let id_rule = sources.id.as_deref().map(IdRule::parse).transpose()?.unwrap_or_default();
        let collection = sources.collection.as_ref().map(|name| name.trim().to_owned()).filter(|name| !name.is_empty());
        let mut sets: Vec<_> = sources.sets.iter().map(|set| Some(set.trim().to_owned())).collect();
        sets.sort();
        sets.dedup();
        sets.resize(sets.len().max(1), None);
        let position = OaiPosition { prefix: sources.prefix.clone().unwrap_or_default(), ..OaiPosition::default() };
        let lists = sets.into_iter().map(|set| OaiList { set, position: position.clone() }).collect();
        let (files, network) = (Files::new(&sources.paths, excluded)?, &sources.network);
        let oai = sources.oai.as_ref().map(|url| OaiServer::new(url, network)).transpose()?;
        let fedora = sources.fedora.as_ref().map(|url| Fedora::new(url, &sources.namespaces, network)).transpose()?;
        let (oai, fedora) = (oai.map(|server| (server, lists)), fedora.map(|server| (server, Vec::new())));
        let reader = Reader { id_rule, collection, ..Reader::default() };
        Ok(Self { files, oai, fedora, reader, id: sources.id.clone() })
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.oai.is_none() && self.fedora.is_none()
    }

    /// Asks the servers for what is still unknown: OAI-PMH's prefix, and Fedora's objects.
    pub fn prepare(&mut self, observer: &dyn Observer) -> Result<()> {
        if let Some((server, lists)) = &mut self.oai
            && lists.iter().any(|list| list.position.prefix.is_empty())
        {
            observer.begin("Asking the server for its formats", None);
            let prefix = server.find_prefix()?;
            for list in lists.iter_mut().filter(|list| list.position.prefix.is_empty()) {
                list.position.prefix.clone_from(&prefix);
            }
        }
        if let Some((server, objects)) = &mut self.fedora {
            observer.begin("Listing the objects", None);
            *objects = server.list()?;
        }
        Ok(())
    }

    /// `extract` runs on any thread, and `consume` on this one.
    pub fn run<T: Send>(
        &self,
        observer: &dyn Observer,
        extract: &(dyn Fn(Record<'_>) -> T + Sync),
        mut consume: impl FnMut(Outcome<T>) -> Result<()>,
    ) -> Result<()> {
        let produce = |feed: &mut parallel::Feed<'_, Item>| {
            let mut pass = |item: Item, progress: u64| {
                observer.advance(progress);
                let (weight, is_checkpoint) = (item.weight(), matches!(item, Item::Checkpoint(_)));
                feed.push(item, weight) && (!is_checkpoint || feed.flush())
            };
            let mut wanted = true;
            if !self.files.is_empty() {
                let files = self.files.clone();
                observer.begin_files(Box::new(move || files.size()));
                self.files.read(&mut |item| {
                    let bytes = item.weight() as u64;
                    wanted = pass(item, bytes);
                    wanted
                });
            }
            if wanted && let Some((server, lists)) = &self.oai {
                observer.begin("Harvesting", None);
                lists.iter().try_for_each(|list| server.harvest(list, &mut |item| pass(item, 0)))?;
            }
            if wanted && let Some((server, objects)) = &self.fedora {
                observer.begin("Fetching the objects", Some(objects.len() as u64));
                server.fetch(objects, &mut |item| pass(item, 1))?;
            }
            Ok(())
        };
        let work = |mut item: Item, results: &mut Vec<WorkerResult<T>>| {
            let may_give_many = match &mut item {
                Item::File(input) => input.turns_out_to_be_archive(),
                Item::Object(object) => object.read_apart.is_some(),
                _ => false,
            };
            if may_give_many {
                results.push(WorkerResult::Unopened(Box::new(item)));
            } else {
                self.reader.read(item, extract, &mut |outcome| {
                    results.push(WorkerResult::Done(outcome));
                    true
                });
            }
        };
        let mut empty = EmptySources::among(&self.files);
        let mut consume = |outcome: Outcome<T>| {
            empty.note(&outcome);
            consume(outcome)
        };
        parallel::ordered(parallel::threads(), produce, work, |result| match result {
            WorkerResult::Done(outcome) => {
                if let Outcome::Checkpoint(Checkpoint::Oai(_, position)) = &outcome {
                    observer.reach(position.received, position.announced);
                    position.shortfall().inspect(|warning| observer.warn(warning));
                }
                consume(outcome)
            }
            WorkerResult::Unopened(item) => {
                let mut failure = None;
                read_apart::read(&self.reader, *item, extract, &mut |outcome| {
                    failure = failure.take().or_else(|| consume(outcome).err());
                    failure.is_none()
                });
                failure.map_or(Ok(()), Err)
            }
        })?;
        empty.warning(self.oai.is_some() || self.fedora.is_some()).inspect(|warning| observer.warn(warning));
        Ok(())
    }
}

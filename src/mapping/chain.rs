//! Finds the files that a mapping is made of.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::function::Function;
use super::node::NodeText;
use super::rule_text::{OneOrMore, RuleText};
use super::table::TableText;
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::mods::WordsText;
use crate::resource_type::Vocabulary;
use crate::text::{TextFile, did_you_mean};

/// The other files in `mappings/`.
const NOT_MAPPINGS: [&str; 4] = ["crosswalk", "defaults", "evidence", "resource-types"];
const LONGEST_CHAIN: usize = 16;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MappingText {
    extends: Option<Spanned<OneOrMore>>,
    pub drop: Vec<Spanned<String>>,
    /// A table's name, or nothing for no tags.
    pub language_tags: Option<Spanned<String>>,
    /// For each rule of this file that has no `value`, `text` or `date` of its own.
    pub value: Option<Function>,
    pub labels: Option<bool>,
    pub respell_iris: Option<bool>,
    pub private: Option<Spanned<String>>,
    pub types: Option<TypesText>,
    pub prefixes: BTreeMap<String, Spanned<String>>,
    pub words: WordsText,
    pub table: BTreeMap<String, Spanned<TableText>>,
    pub node: BTreeMap<String, Spanned<NodeText>>,
    pub rule: Vec<Spanned<RuleText>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TypesText {
    pub predicate: Spanned<String>,
    pub vocabulary: Vocabulary,
}

/// A file, and whether it came from the catalog, where its neighbours then are too.
pub(super) type MappingFile = (TextFile, bool);
type Chain = Vec<(MappingFile, MappingText)>;

pub(super) struct Finder<'a> {
    pub catalog: &'a Catalog,
    /// The user's own, by path.
    pub files: BTreeMap<String, TextFile>,
    pub reads_disk: bool,
}

impl Finder<'_> {
    /// A file that `referrer` names: one beside it, or else one of ours.
    pub fn file(&mut self, name: &str, referrer: Option<&MappingFile>) -> Result<MappingFile> {
        let folder = referrer.and_then(|(file, _)| Path::new(&file.name).parent()).unwrap_or(Path::new(""));
        let (path, ours) = (folder.join(name), self.catalog.find(&format!("mappings/{name}")));
        let key = path.to_string_lossy().replace('\\', "/");
        match ours {
            Some(ours) if referrer.is_some_and(|(_, is_ours)| *is_ours) => Ok((ours, true)),
            _ if let Some(kept) = self.files.get(&key) => Ok((kept.clone(), false)),
            Some(ours) if referrer.is_some() && !(self.reads_disk && path.is_file()) => Ok((ours, true)),
            _ if self.reads_disk => Ok((self.files.entry(key).or_insert(TextFile::read(&path)?).clone(), false)),
            _ => {
                Err(Error::input(format!("the file {key} is not kept in the workspace"))
                    .with_help("give --mapping again"))
            }
        }
    }

    fn named(&mut self, name: &str, referrer: Option<&MappingFile>) -> Result<MappingFile> {
        let mut names = self.catalog.names("mappings", ".toml");
        names.retain(|name| !NOT_MAPPINGS.contains(&name.as_str()));
        if let Some(ours) = names.iter().find(|ours| ours.eq_ignore_ascii_case(name.trim())) {
            return Ok((self.catalog.file(&format!("mappings/{ours}.toml"))?, true));
        }
        if name.contains(['.', '/', '\\']) || self.files.contains_key(name) || Path::new(name).is_file() {
            return self.file(name, referrer);
        }
        let guess = did_you_mean(name, names.iter().map(String::as_str));
        Err(Error::input(format!("there is no mapping called \"{name}\""))
            .with_help(format!("{guess}Name a file of your own, or one of: {}", names.join(", "))))
    }

    /// Each file once, after all that it extends. The one named is last.
    pub fn chain(&mut self, name: &str) -> Result<Chain> {
        let (found, mut chain) = (self.named(name, None)?, Vec::new());
        self.follow(found, 0, &mut chain)?;
        Ok(chain)
    }

    fn follow(&mut self, found: MappingFile, depth: usize, chain: &mut Chain) -> Result<()> {
        let text: MappingText = found.0.parse_toml()?;
        for (base, start) in
            text.extends.iter().flat_map(|all| all.get_ref().all().iter().map(|base| (base, all.span().start)))
        {
            let circle = || Error::input("mappings extend each other in a circle").with_help("remove one `extends`");
            let next = if depth < LONGEST_CHAIN { self.named(base, Some(&found)) } else { Err(circle()) };
            let next = next.map_err(|error| found.0.locate(start, error))?;
            if chain.iter().all(|((earlier, _), _)| earlier.text != next.0.text) {
                self.follow(next, depth + 1, chain)?;
            }
        }
        chain.push((found, text));
        Ok(())
    }
}

//! The Library of Congress's resource types, and their names in the other vocabularies.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::code::Code;
use super::marc::{self, MarcRule};
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::rdf::iri::{DCMI_TYPES, RESOURCE_TYPES, term_in};
use crate::text::{did_you_mean, fold, nearest, push_new};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Vocabulary {
    Mods,
    Loc,
    Dc,
    Dcmi,
    Sobekcm,
    Untl,
    Marc,
}

impl Vocabulary {
    pub const ALL: [Self; 7] = [Self::Mods, Self::Loc, Self::Dc, Self::Dcmi, Self::Sobekcm, Self::Untl, Self::Marc];

    pub fn name(self) -> &'static str {
        ["mods", "loc", "dc", "dcmi", "sobekcm", "untl", "marc"][self as usize]
    }

    /// What turns one of its terms into an IRI.
    pub fn namespace(self) -> Option<&'static str> {
        match self {
            Self::Loc => Some(RESOURCE_TYPES),
            Self::Dcmi => Some(DCMI_TYPES),
            _ => None,
        }
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Term {
    label: String,
    broader: Option<Code>,
    #[serde(default)]
    stands_alone: bool,
    #[serde(default)]
    qualifier: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SchemeFile {
    terms: BTreeMap<Code, Term>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "struct Row")]
struct CrosswalkRow {
    mods: Option<String>,
    attribute: Option<String>,
    dcmi: Option<String>,
    sobekcm: Vec<String>,
    untl: Option<String>,
    one_way: Vec<Vocabulary>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CrosswalkFile {
    #[serde(rename = "type")]
    rows: BTreeMap<Code, toml::Spanned<CrosswalkRow>>,
    #[serde(default)]
    also: BTreeMap<Vocabulary, BTreeMap<Code, Vec<String>>>,
    marc: Vec<MarcRule>,
}

/// A term of some vocabulary, and the types that it may mean, the likeliest first.
#[derive(Debug)]
pub struct Meaning {
    pub term: String,
    pub codes: Vec<Code>,
}

#[derive(Debug)]
pub struct Scheme {
    terms: BTreeMap<Code, Term>,
    rows: Vec<(Code, CrosswalkRow)>,
    /// For each vocabulary but MARC, in the order of the crosswalk.
    meanings: [Vec<Meaning>; 7],
    by_folded_term: FxHashMap<(Vocabulary, String), usize>,
    pub(super) marc: Vec<MarcRule>,
}

impl Scheme {
    pub fn load(catalog: &Catalog) -> Result<Self> {
        let terms = catalog.file("mappings/resource-types.toml")?.parse_toml::<SchemeFile>()?.terms;
        let file = catalog.file("mappings/crosswalk.toml")?;
        let CrosswalkFile { rows, also, marc } = file.parse_toml()?;
        let in_marc = marc.iter().flat_map(MarcRule::codes);
        let broader = terms.values().filter_map(|term| term.broader.as_ref());
        let used = rows.keys().chain(also.values().flat_map(BTreeMap::keys)).chain(in_marc).chain(broader);
        if let Some(code) = used.copied().find(|code| !terms.contains_key(code)) {
            return Err(Error::input(format!("\"{code}\" is not a term of resource-types.toml")).in_file(&file.name));
        }
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.sort_by_key(|(_, row)| row.span().start);
        let rows = rows.into_iter().map(|(code, row)| (code, row.into_inner())).collect();
        let mut scheme = Self { terms, rows, meanings: Default::default(), by_folded_term: FxHashMap::default(), marc };

        let mut readable = Vec::new();
        for vocabulary in [Vocabulary::Mods, Vocabulary::Dcmi, Vocabulary::Sobekcm, Vocabulary::Untl] {
            for (code, _) in scheme.rows.iter().filter(|(_, row)| !row.one_way.contains(&vocabulary)) {
                readable.extend(scheme.write(*code, vocabulary).into_iter().map(|term| (vocabulary, term, *code)));
            }
            for (code, terms) in also.get(&vocabulary).into_iter().flatten() {
                readable.extend(terms.iter().map(|term| (vocabulary, term.clone(), *code)));
            }
        }
        readable.extend(scheme.codes().map(|code| (Vocabulary::Loc, scheme.label(code).to_owned(), code)));
        for (vocabulary, term, code) in readable {
            let meanings = &mut scheme.meanings[vocabulary as usize];
            let at = *scheme.by_folded_term.entry((vocabulary, fold(&term))).or_insert(meanings.len());
            meanings.resize_with(meanings.len().max(at + 1), || Meaning { term: term.clone(), codes: Vec::new() });
            push_new(&mut meanings[at].codes, code);
        }
        Ok(scheme)
    }

    /// Every term, those of the crosswalk first.
    pub fn codes(&self) -> impl Iterator<Item = Code> {
        let others = self.terms.keys().copied().filter(|code| self.row(*code).is_none());
        self.rows.iter().map(|(code, _)| *code).chain(others)
    }

    fn row(&self, code: Code) -> Option<&CrosswalkRow> {
        self.rows.iter().find(|(listed, _)| *listed == code).map(|(_, row)| row)
    }

    pub fn code(&self, text: &str) -> Option<Code> {
        Code::parse(text).filter(|code| self.terms.contains_key(code))
    }

    pub fn code_of_iri(&self, iri: &str) -> Option<Code> {
        self.code(term_in(iri, RESOURCE_TYPES)?)
    }

    pub fn label(&self, code: Code) -> &str {
        self.terms.get(&code).map_or("", |term| &term.label)
    }

    pub fn broader(&self, code: Code) -> Option<Code> {
        self.terms.get(&code)?.broader
    }

    /// Its broader term, or itself if it has none.
    pub(super) fn family(&self, code: Code) -> Code {
        self.broader(code).unwrap_or(code)
    }

    pub fn is_qualifier(&self, code: Code) -> bool {
        self.terms.get(&code).is_some_and(|term| term.qualifier)
    }

    /// The term that counts as the record's type: `img` for `pho`.
    pub fn main(&self, code: Code) -> Code {
        self.terms.get(&code).filter(|term| !term.stands_alone).and_then(|term| term.broader).unwrap_or(code)
    }

    /// A term, with the broader one that it implies.
    pub fn implied(&self, code: Code) -> Vec<Code> {
        let mut codes = vec![self.main(code)];
        push_new(&mut codes, code);
        codes
    }

    /// One of the 11 values, if the term has one.
    pub fn mods_value(&self, code: Code) -> Option<&str> {
        self.row(code)?.mods.as_deref()
    }

    /// What a librarian calls the term.
    pub fn name(&self, code: Code) -> &str {
        let name = self.row(code).and_then(|row| row.mods.as_deref().or(row.attribute.as_deref()));
        name.unwrap_or_else(|| self.label(code))
    }

    /// Several types as one cell of a report or a fix sheet holds them.
    pub fn names(&self, codes: impl IntoIterator<Item = Code>) -> String {
        codes.into_iter().map(|code| self.name(code)).collect::<Vec<_>>().join("|")
    }

    pub fn code_of_mods_value(&self, value: &str) -> Option<Code> {
        self.rows.iter().find(|(_, row)| row.mods.as_deref() == Some(value)).map(|(code, _)| *code)
    }

    pub(super) fn meanings(&self, vocabulary: Vocabulary) -> &[Meaning] {
        &self.meanings[vocabulary as usize]
    }

    /// Looks a term up in any case, spacing or punctuation; a term of LoC or DCMI also by its IRI.
    pub fn read(&self, term: &str, vocabulary: Vocabulary) -> Option<&Meaning> {
        let term = match vocabulary.namespace().and_then(|namespace| term_in(term, namespace)) {
            Some(code) if vocabulary == Vocabulary::Loc => self.label(self.code(code)?),
            Some(name) => name,
            None => term,
        };
        self.meanings(vocabulary).get(*self.by_folded_term.get(&(vocabulary, fold(term)))?)
    }

    /// The type that a term most likely means.
    pub(super) fn likeliest(&self, term: &str, vocabulary: Vocabulary) -> Option<Code> {
        self.read(term, vocabulary)?.codes.first().copied()
    }

    /// Looks a term up in MODS, then the scheme's labels, then the other vocabularies.
    pub fn read_any(&self, term: &str) -> Option<Code> {
        Vocabulary::ALL.into_iter().find_map(|vocabulary| self.likeliest(term, vocabulary))
    }

    /// The terms for a type in a vocabulary, which may have none.
    pub fn write(&self, code: Code, vocabulary: Vocabulary) -> Vec<String> {
        let blank = CrosswalkRow::default();
        let row = self.row(code).unwrap_or(&blank);
        match vocabulary {
            Vocabulary::Mods => {
                row.mods.iter().cloned().chain(row.attribute.iter().map(|name| format!("{name}=\"yes\""))).collect()
            }
            Vocabulary::Loc => vec![code.to_string()],
            Vocabulary::Dc if self.main(code) != code => Vec::new(),
            // The DCMI term joins the MODS value only where it is another word.
            Vocabulary::Dc => {
                let name = self.name(code);
                let dcmi = row.dcmi.as_deref().filter(|term| fold(term) != fold(name));
                std::iter::once(name).chain(dcmi).map(str::to_owned).collect()
            }
            Vocabulary::Dcmi => row.dcmi.iter().cloned().collect(),
            Vocabulary::Sobekcm => row.sobekcm.clone(),
            Vocabulary::Untl => row.untl.iter().cloned().collect(),
            Vocabulary::Marc => marc::written_for(&self.marc, &[code]).map(MarcRule::describe).collect(),
        }
    }

    /// The terms for all the types of one record. MARC says manuscript and type in one code.
    pub fn write_all(&self, codes: &[Code], vocabulary: Vocabulary) -> Vec<String> {
        let as_manuscript =
            |code| marc::written_for(&self.marc, &[code, Code::MANUSCRIPT]).map(MarcRule::describe).next();
        let is_manuscript = vocabulary == Vocabulary::Marc && codes.contains(&Code::MANUSCRIPT);
        let terms = |code| {
            let term = if is_manuscript { as_manuscript(code) } else { None };
            term.map_or_else(|| self.write(code, vocabulary), |term| vec![term])
        };
        codes.iter().copied().flat_map(terms).collect()
    }

    /// The MODS value or label that is spelled most like an unknown value.
    pub fn nearest(&self, value: &str) -> &str {
        nearest(value, self.codes().map(|code| self.name(code))).map_or("", |(name, _)| name)
    }

    /// A type as a librarian writes it in a defaults file or a fix sheet: a value, a label, a code or an IRI.
    pub fn resolve(&self, value: &str) -> Result<Code> {
        self.read_any(value).or_else(|| self.code(value.trim())).ok_or_else(|| {
            let guess = did_you_mean(value, self.codes().map(|code| self.name(code)));
            Error::input(format!("\"{value}\" is not a resource type"))
                .with_help(format!("{guess}`modsgraph crosswalk --from mods --to loc` lists them all"))
        })
    }
}

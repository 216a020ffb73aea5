//! All that reports know of a record, kept so that they need not read its XML again.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use oxrdf::Term;
use rustc_hash::FxHasher;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::error::Result;
use crate::finding::Findings;
use crate::machine::limits;
use crate::mapping::{ObjectKind, Triple};
use crate::mods::date_text;
use crate::pipeline::{Derived, Rules};
use crate::record::{
    Audience, Clue, CutRecord, Description, FixedRecord, Format, Gate, NO_COLLECTION, Parent, Restriction, Verdicts,
    WithheldNames,
};
use crate::resource_type::{Scheme, Typing};
use crate::text::push_new;

/// Audits made under another stamp are made again. Raise the number with any change to what they hold.
pub const STAMP: &str = concat!(env!("CARGO_PKG_VERSION"), " audit 9");

const KEPT_PRIVATE: &str =
    "it would make private text public, and was not given --make-public, so that text is withheld";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Audit {
    pub id: String,
    /// The id that its source knows it by, where `--id` gave it another.
    pub native_id: Option<String>,
    pub title: String,
    /// Every name by which a default may reach it. The first is its collection in reports, unless it has a whole.
    pub names: Vec<String>,
    /// Its source or `--collection` has put it in a collection.
    pub has_own_collection: bool,
    #[serde(skip)]
    pub collection_of_whole: Option<String>,
    pub memberships: Vec<String>,
    pub models: Vec<String>,
    pub parents: Vec<Parent>,
    /// Only an issue has this: its date as EDTF, or else nothing.
    pub date_of_issue: Option<String>,
    pub file: String,
    pub line: u64,
    /// None for an object without MODS.
    pub format: Option<Format>,
    pub version: Option<String>,
    pub typing: Typing,
    pub clues: Vec<Clue>,
    pub findings: Findings,
    #[serde(skip)]
    pub restrictions: Vec<Restriction>,
    pub stale: Vec<(u32, String)>,
    /// How many of its private elements would give triples.
    pub private_texts: u64,
    /// Each fix that would make some of them public, and how many.
    pub kept_from_fixes: Vec<(u32, u64)>,
    /// The user's own rules that made something of it, by their index in the mapping.
    pub own_rules_used: Vec<u32>,
    /// The key of its leftovers, which all records of one shape share.
    pub shape: i64,
    #[serde(skip)]
    pub has_vanished: bool,
    /// It tells of the part of the record that some audience may see.
    #[serde(skip)]
    pub is_cut: bool,
}

impl Audit {
    pub fn collection(&self) -> &str {
        self.collection_of_whole.as_ref().or(self.names.first()).map_or(NO_COLLECTION, String::as_str)
    }

    /// The id of the parent whose collection it shares.
    pub fn whole(&self) -> Option<&str> {
        if self.has_own_collection { None } else { self.parents.first().map(|parent| parent.id.as_str()) }
    }

    pub fn native_id(&self) -> &str {
        self.native_id.as_ref().unwrap_or(&self.id)
    }

    /// True if anything that it says may name a withheld object.
    pub fn names_any(&self, withheld: WithheldNames<'_>) -> bool {
        let clues = self.clues.iter().flat_map(|clue| [&clue.term, &clue.uri]);
        let statements = self.typing.statements.iter().flat_map(|said| said.value_uri.iter().chain([&said.value]));
        self.names.iter().map(String::as_str).chain(self.typing.default_key()).any(|name| withheld.include(name))
            || withheld.are_in_folders(&self.file)
            || self.findings.iter().any(|finding| withheld.are_in_message(&finding.message))
            || clues.chain(statements).chain([&self.title]).any(|text| withheld.are_in_value(text))
    }

    /// For an audience that sees a part of the record: `cut` is the audit of that part, and this adds what is counted.
    pub fn narrowed_to(self, cut: Self) -> Self {
        let without_text = |(fix, _): (u32, String)| (fix, "see `modsgraph explain`".to_owned());
        Self {
            restrictions: self.restrictions,
            stale: self.stale.into_iter().map(without_text).collect(),
            private_texts: self.private_texts,
            shape: self.shape,
            has_vanished: self.has_vanished,
            is_cut: true,
            ..cut
        }
    }

    pub fn is_restricted(&self) -> bool {
        self.restrictions.iter().any(Restriction::holds)
    }

    /// It has no type, or an unknown value that no fix has settled.
    pub fn needs_type(&self, scheme: &Scheme) -> bool {
        self.format.is_some() && (self.typing.main_types(scheme).next().is_none() || self.typing.has_open_unknown())
    }

    /// Without what only the whole record can tell: its shape, and its private text.
    pub fn new(record: &CutRecord<'_>, derived: Derived, rules: &Rules) -> Self {
        let (context, description) = (record.context, record.parts.map(|parts| parts.description));
        let mut names = Vec::new();
        context.default_keys().take(limits::RELATIONS).for_each(|name| push_new(&mut names, name.to_owned()));
        let title = description.map(Description::title).filter(|title| !title.is_empty());
        let mut clues = description.map(Description::clues).unwrap_or_default();
        clues.extend(context.models.iter().map(|model| Clue::of_model(model)));
        Self {
            id: context.id.clone(),
            native_id: context.native_id.clone(),
            title: title.unwrap_or_else(|| context.label.clone()),
            names,
            has_own_collection: context.harvested_as.is_some() || !context.memberships.is_empty(),
            collection_of_whole: None,
            memberships: context.memberships.clone(),
            models: context.models.clone(),
            parents: context.parents.clone(),
            date_of_issue: context.is_issue().then(|| date_of_issue(record).unwrap_or_default()),
            file: context.file.clone(),
            line: context.line,
            format: description.map(|description| description.format),
            version: description.and_then(|description| description.element.attribute("version")).map(String::from),
            own_rules_used: rules.mapping.own_rules_used(&derived.applied),
            typing: derived.typing,
            clues,
            findings: derived.findings,
            restrictions: Vec::new(),
            stale: derived.stale,
            private_texts: 0,
            kept_from_fixes: Vec::new(),
            shape: 0,
            has_vanished: false,
            is_cut: false,
        }
    }
}

/// Islandora goes by RELS-EXT, and by the record where that has none.
fn date_of_issue(record: &CutRecord<'_>) -> Option<String> {
    let dates = record.mods().into_iter().flat_map(|mods| mods.all("originInfo")).flat_map(|at| at.all("dateIssued"));
    let public = dates.filter(|date| !record.has_private_among(date.extent())).map(|date| date.text());
    let mut texts = record.context.issued.as_deref().map(Cow::from).into_iter().chain(public);
    texts.find_map(|text| Some(date_text::from_prose(&text)?.edtf))
}

/// An audit and its leftovers, ready to store.
pub struct EncodedAudit {
    pub audit: Vec<u8>,
    pub shape: i64,
    pub leftovers: Vec<u8>,
    pub inherits: bool,
    pub digest: i64,
    pub has_private: bool,
    pub has_private_id: bool,
    pub describes: Option<String>,
}

impl EncodedAudit {
    /// The librarian's audit. Those of other audiences are made when they are asked for.
    pub fn new(fixed: &FixedRecord<'_>, rules: &Rules) -> Result<Self> {
        let record = fixed.for_librarian();
        let derived = rules.derive(&record);
        let (digest, describes) = (digest(fixed, &derived, rules), described_objects(&derived.triples, rules));
        let leftovers = encode(&rules.mapping.leftovers(&record, &derived.applied));
        let (shape, inherits) = (xxh3_64(&leftovers).cast_signed(), rules.may_inherit(record.context, &derived.typing));
        let (private_texts, kept_from_fixes) = (rules.count_private(&fixed.private), kept_from_fixes(fixed, rules)?);
        let mut audit = Audit { shape, private_texts, kept_from_fixes, ..Audit::new(&record, derived, rules) };
        audit.stale.extend(audit.kept_from_fixes.iter().map(|(fix, _)| (*fix, KEPT_PRIVATE.to_owned())));
        Ok(Self {
            audit: encode(&audit),
            shape,
            leftovers,
            inherits,
            digest,
            has_private: !fixed.private.is_empty(),
            has_private_id: fixed.has_private_id(),
            describes: Some(describes).filter(|iris| !iris.is_empty()),
        })
    }
}

/// Each fix that would make some of the record's private text public, and how many values that is.
pub fn kept_from_fixes(fixed: &FixedRecord<'_>, rules: &Rules) -> Result<Vec<(u32, u64)>> {
    let mut kept = fixed.private.kept_from_fixes.clone();
    if !fixed.private.is_empty() && rules.triple_fixes.contains_key(&fixed.context.id) {
        let no_verdicts = Verdicts::default();
        let gate = Gate::new(Audience::WithRestricted, &no_verdicts, &rules.base);
        kept.extend(gate.pass(fixed, |record| rules.derive(record).kept_from_fixes)?.unwrap_or_default());
    }
    Ok(kept)
}

fn digest(fixed: &FixedRecord<'_>, derived: &Derived, rules: &Rules) -> i64 {
    let mut hasher = FxHasher::default();
    derived.subject.hash(&mut hasher);
    derived.statements().for_each(|triple| (triple.predicate, triple.object).hash(&mut hasher));
    // These decide what the public gets of those triples.
    fixed.for_librarian().parts.map(|parts| parts.description.element.xml()).hash(&mut hasher);
    fixed.private.count.hash(&mut hasher);
    let triple_fixes = rules.triple_fixes.get(&fixed.context.id).into_iter().flatten();
    triple_fixes.for_each(|triple_fix| triple_fix.fix.hash(&mut hasher));
    hasher.finish().cast_signed()
}

/// The IRIs below the base that the record describes but did not make, one a line.
fn described_objects(triples: &[Triple], rules: &Rules) -> String {
    let mut iris = String::new();
    for triple in triples.iter().filter(|triple| !triple.object.triples.is_empty()) {
        if let (ObjectKind::Given, Term::NamedNode(iri)) = (triple.object.kind, &triple.object.term)
            && iri.as_str().starts_with(rules.base.as_str())
        {
            iris.extend([iri.as_str(), "\n"]);
        }
        iris += &described_objects(&triple.object.triples, rules);
    }
    iris
}

/// Writing plain data to memory cannot fail.
fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_extend(value, Vec::with_capacity(512)).unwrap_or_default()
}

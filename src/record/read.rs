//! From a source's items to records.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::context::SeenObject;
use super::identity::{self, IdRule};
use super::locate::{locate, oai_header};
use super::{
    AccessEvidence, Context, Format, Parts, PrivateMarks, Record, RepositoryPolicy, Restriction, access, dublin_core,
};
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::source::{
    Checkpoint, Item, Loaded, Place, Rejection, Skip, Unit, UnitKind, enclosing, is_among_repository_policies,
    pid_of_oai, pid_of_spelling,
};
use crate::xml::{self, Element, Scope};

/// What became of one input.
pub enum Outcome<T> {
    Record(Arc<Place>, T),
    Deleted(Arc<Place>, String),
    Skipped(Arc<Place>, Skip),
    Rejected(Rejection),
    /// An object that gave no record. It may still restrict its parts, or an earlier harvest of it.
    SeenObject(String, Box<SeenObject>),
    RepositoryPolicy(Arc<Place>, RepositoryPolicy),
    Checkpoint(Checkpoint),
}

#[derive(Debug, Clone, Default)]
pub struct Reader {
    pub id_rule: IdRule,
    /// By origin, the sources that have another.
    pub id_rules: FxHashMap<String, IdRule>,
    /// `--collection`
    pub collection: Option<String>,
    /// Whether to look up every datastream, which in a store means listing all of it.
    pub lists_files: bool,
    /// A private element gives no id.
    pub private_marks: PrivateMarks,
}

const BROKEN_POLICY: &str =
    "this policy of the repository is not well-formed XML, so every object is withheld; mend it";

/// Takes from a record whatever must outlive its XML.
pub(super) type Extract<'a, T> = &'a dyn Fn(Record<'_>) -> T;

impl Reader {
    /// Opens the item, and passes on what became of each input in it for as long as `pass` wants more.
    pub fn read<T>(&self, item: Item, extract: Extract<'_, T>, pass: &mut dyn FnMut(Outcome<T>) -> bool) -> bool {
        item.open(&mut |item| match item {
            Item::File(_) => self.read(item, extract, pass),
            Item::Unit(place, unit) => pass(self.unit(&place, unit, Context::default(), extract)),
            Item::Object(object) => self.object(&object, extract).into_iter().all(&mut *pass),
            Item::Deleted(place, id) => pass(Outcome::Deleted(place, id)),
            Item::Skipped(place, skip) => pass(Outcome::Skipped(place, skip)),
            Item::Rejected(rejection) if rejection.id.is_none() && is_among_repository_policies(&rejection.place) => {
                pass(repository_policy(&rejection.place, None)) && pass(Outcome::Rejected(rejection))
            }
            Item::Rejected(rejection) => pass(Outcome::Rejected(rejection)),
            Item::Unread(rejection) => {
                let unread = Box::new(SeenObject { evidence: AccessEvidence::unread(), files: Vec::new() });
                let seen = rejection.id.clone().map(|id| Outcome::SeenObject(id, unread));
                seen.into_iter().chain([Outcome::Rejected(rejection)]).all(&mut *pass)
            }
            Item::RepositoryPolicy(place, bytes) => {
                let policy = parse(Ok((bytes, 1)), &Scope::default(), access::compile).ok().flatten();
                let account = match policy {
                    Some(_) => Outcome::Skipped(Arc::clone(&place), Skip::RepositoryPolicy),
                    None => Outcome::Rejected(Rejection::new(&place, 0, BROKEN_POLICY)),
                };
                pass(repository_policy(&place, policy)) && pass(account)
            }
            Item::Checkpoint(checkpoint) => pass(Outcome::Checkpoint(checkpoint)),
        })
    }

    pub(super) fn with_place(&self, context: Context, place: &Place, line: u64) -> Context {
        let (file, folders) = (place.name.clone(), Arc::clone(&place.folders));
        Context { file, line, harvested_as: self.collection.clone(), folders, ..context }
    }

    pub(super) fn unit<T>(&self, place: &Arc<Place>, unit: Unit, base: Context, extract: Extract<'_, T>) -> Outcome<T> {
        let known_id = Some(base.id.clone()).filter(|id| !id.is_empty());
        let mut context = self.with_place(base, place, unit.line);
        context.findings.merge(&unit.findings);
        context.scope = Arc::clone(&unit.scope);
        let text = xml::decode(unit.bytes, unit.declared_encoding, &mut context.findings);
        let outcome = xml::read(&text, &unit.scope, |document, mended| {
            context.findings.merge(&mended);
            if !unit.scope.entities.is_empty() && !mended.iter().any(|finding| finding.kind == "entity") {
                Arc::make_mut(&mut context.scope).entities.clear();
            }
            let root = document.root();
            let header = oai_header(root);
            let oai_id = header.and_then(|header| read_header(header, unit.set.as_deref(), &mut context));
            if header.is_some_and(|header| header.has_attribute("status", "deleted")) {
                return Outcome::Deleted(Arc::clone(place), oai_id.unwrap_or_default());
            }
            let parts = locate(root, &mut context.findings);
            let marc_status = parts.and_then(|parts| parts.description.marc_status());
            let dc = parts.is_none().then(|| root.descendants().find(|element| element.name() == "dc")).flatten();
            match parts {
                Some(parts) => read_own_context(parts, &mut context),
                None if oai_id.is_some() && dc.is_some() => {
                    context.findings.add("no-mods", "the OAI record holds Dublin Core, not MODS");
                }
                None if oai_id.is_some() => {}
                None if unit.kind == UnitKind::Mets => return Outcome::Skipped(Arc::clone(place), Skip::WithoutMods),
                None => return Outcome::Skipped(Arc::clone(place), Skip::NotARecord),
            }
            let of_source = || enclosing(&place.origin).find_map(|source| self.id_rules.get(source));
            let id_rule = if self.id_rules.is_empty() { &self.id_rule } else { of_source().unwrap_or(&self.id_rule) };
            let input = identity::IdSources {
                place,
                position: unit.position,
                is_alone: unit.is_alone,
                parts,
                oai_id: oai_id.as_deref(),
                wrapper_ids: &unit.wrapper_ids,
                private_marks: &self.private_marks,
            };
            identity::identify(&mut context, id_rule, input);
            if marc_status == Some('d') {
                return Outcome::Deleted(Arc::clone(place), context.id);
            }
            context.oai_id = oai_id.filter(|id| id != context.native_id());
            if parts.is_some() {
                return Outcome::Record(Arc::clone(place), extract(Record { context, original: &text, parts }));
            }
            let mods = dc.and_then(|dc| dublin_core::as_mods(dc, &context));
            Outcome::Record(Arc::clone(place), dublin_core::record(context, mods.as_deref(), extract))
        });
        outcome.unwrap_or_else(|fault| {
            let id = known_id.or_else(|| (unit.kind == UnitKind::Oai).then(|| id_in_broken_oai(&text)).flatten());
            let rejection = Rejection::new(place, unit.line + fault.lines_in, fault.cause);
            Outcome::Rejected(Rejection { id, content: text.into_bytes(), ..rejection })
        })
    }
}

/// Takes the sets, and returns the id.
fn read_header(header: Element<'_>, asked_set: Option<&str>, context: &mut Context) -> Option<String> {
    let identifier = header.text_of("identifier")?;
    let pid = pid_of_oai(&identifier);
    // Where Islandora spelled the record's PID with an underscore, it did its collections' too.
    let respelled = |set: &str| if pid.is_some() { pid_of_spelling(set) } else { None };
    let collection = |set: &str| respelled(set).unwrap_or_else(|| set.to_owned());
    context.memberships = header.texts("setSpec").map(|set| collection(&set)).collect();
    context.memberships.sort();
    context.memberships.dedup();
    match asked_set.map(collection) {
        Some(set) if context.memberships.is_empty() => context.memberships.push(set),
        set => context.within = set.filter(|set| !context.memberships.contains(set)),
    }
    Some(pid.unwrap_or_else(|| identifier.into_owned()))
}

fn id_in_broken_oai(text: &str) -> Option<String> {
    let identifier = text.split_once("identifier>")?.1.split_once('<')?.0.trim();
    Some(pid_of_oai(identifier).unwrap_or_else(|| identifier.to_owned()))
}

/// UNTL and SobekCM name their collections themselves, which is the same by every route.
fn read_own_context(parts: Parts<'_>, context: &mut Context) {
    let description = parts.description;
    let is_untl = description.format == Format::Untl;
    let untl = is_untl.then(|| description.element.all("collection")).into_iter().flatten();
    let names = untl.chain(parts.sobekcm("procParam", "Aggregation"));
    let mut names: Vec<_> = names.map(|name| name.text().into_owned()).collect();
    let mut seen = std::collections::HashSet::new();
    names.retain(|name| !name.is_empty() && seen.insert(name.clone()));
    if !names.is_empty() {
        context.memberships = names;
    }
    if is_untl {
        let evidence = &mut Arc::make_mut(context.seen.get_or_insert_default()).evidence;
        evidence.knows.hiding = true;
        let is_hidden = description.meta("hidden").is_some_and(|hidden| hidden.eq_ignore_ascii_case("true"));
        evidence.restrictions.extend(is_hidden.then_some(Restriction::Hidden));
    }
}

/// Reads again a record that a harvest has read before.
pub fn reread<T>(context: Context, original: &str, extract: impl FnOnce(Record<'_>) -> T) -> Result<T> {
    if original.is_empty() {
        return Ok(extract(Record { context, original, parts: None }));
    }
    let (scope, id) = (Arc::clone(&context.scope), context.id.clone());
    xml::read(original, &scope, |document, _| {
        extract(Record { context, original, parts: locate(document.root(), &mut Findings::default()) })
    })
    .map_err(|fault| {
        Error::input(format!("the stored XML of {id} cannot be read: {}", fault.cause))
            .with_help("harvest the record again")
    })
}

/// `policy` is None if it, or a folder of policies, cannot be read.
fn repository_policy<T>(place: &Arc<Place>, policy: Option<access::Policy>) -> Outcome<T> {
    let file = place.origin.rsplit('/').next().unwrap_or_default().to_owned();
    Outcome::RepositoryPolicy(Arc::clone(place), RepositoryPolicy { file, policy })
}

pub fn parse<T>(loaded: Loaded, scope: &Scope, with: impl FnOnce(Element<'_>) -> T) -> Result<T, String> {
    // The parser's own account of a fault quotes the file, and these files hold logins.
    let broken = |fault: xml::Fault| format!("is not well-formed XML (its line {})", fault.lines_in + 1);
    xml::read_file(loaded?.0, scope, |document| with(document.root())).map_err(broken)
}

//! From a Fedora object to its record, and to all that it shows of who may read it.

use std::sync::Arc;

use super::access::{self, AccessEvidence, Restriction, Visible};
use super::context::SeenObject;
use super::identity::{self, IdRule};
use super::read::{Extract, Outcome, Reader, parse};
use super::{Context, dublin_core, relations};
use crate::machine::limits;
use crate::source::profile::{DC, MODS, POLICY, RELS_EXT, RELS_INT, State};
use crate::source::{Datastream, Input, Item, Object, Place, Rejection, Skip, pid_namespace};

const UNCLAIMED_POLICY: &str = "this XACML policy names no object, so what it restricts may be published; put it beside \
    its MODS as ns_123_POLICY.xml, or, if it is for all objects, in a folder named repository-policies";

impl Reader {
    pub(super) fn object<T>(&self, object: &Object, extract: Extract<'_, T>) -> Vec<Outcome<T>> {
        let place = &object.place;
        let id = object.pid.clone().unwrap_or_default();
        if object.state == State::Deleted {
            return vec![Outcome::Deleted(Arc::clone(place), id)];
        }
        let (label, deposited) = (object.label.clone(), object.deposited.clone());
        let mut context = Context { id, label, deposited, ..Context::default() };
        let evidence = read_access(object, &mut context);
        let listed = if self.lists_files { &object.datastreams[..] } else { &[] };
        let mut seen = SeenObject { evidence, files: listed.iter().map(Datastream::located).collect() };
        let described = |datastream: &Datastream| {
            let (mut context, mut seen, profile) = (context.clone(), seen.clone(), &datastream.profile);
            if profile.id != MODS {
                context.findings.add("datastream", format!("it has no datastream MODS, so {} was read", profile.id));
            }
            if !profile.is_type_guessed && !profile.media_type.is_empty() {
                seen.evidence.description = Some((profile.id.clone(), profile.media_type.clone()));
            } else if profile.id != MODS {
                seen.evidence.description = Some((profile.id.clone(), "text/xml".to_owned()));
            }
            if profile.state == State::Inactive && object.state == State::Active {
                seen.evidence.restrictions.push(Restriction::Inactive);
            }
            context.seen = Some(Arc::new(seen));
            self.description(object, datastream, context, extract)
        };
        // A datastream of another name may well hold something else.
        let holds_mods = |outcomes: &Vec<_>| !matches!(outcomes[..], [Outcome::Skipped(..), ..]);
        let found = object.datastream(MODS).map(described);
        let found = found.or_else(|| object.other_descriptions().map(described).find(holds_mods));
        if found.iter().flatten().any(|outcome| matches!(outcome, Outcome::Record(..))) {
            return found.unwrap_or_default();
        }

        let mut context = self.with_place(context, place, object.line);
        let private_marks = &self.private_marks;
        let input = identity::IdSources {
            place,
            position: 1,
            is_alone: true,
            parts: None,
            oai_id: None,
            wrapper_ids: &[],
            private_marks,
        };
        identity::identify(&mut context, &IdRule::Usual, input);
        let is_unclaimed = object.datastreams.len() == 1
            && object.datastream(POLICY).is_some()
            && pid_namespace(&context.id).is_none()
            && crate::source::read_datastream(place.file_name()).is_none();
        // Fedora loads no policy that lies beside its folder of repository policies.
        let restricts_nothing = (seen.evidence.policies.is_empty() && seen.evidence.restrictions.is_empty())
            || place.origin.contains("/fedora-xacml-policies/");
        let mut outcomes = match found {
            Some(outcomes) => outcomes,
            None if is_unclaimed && restricts_nothing => {
                return vec![Outcome::Skipped(Arc::clone(place), Skip::NotARecord)];
            }
            None if is_unclaimed => vec![Outcome::Rejected(Rejection::new(place, 0, UNCLAIMED_POLICY))],
            None => {
                let mods = from_dublin_core(object, &mut context);
                seen.evidence.description = mods.as_ref().map(|_| (DC.to_owned(), "text/xml".to_owned()));
                context.seen = Some(Arc::new(seen));
                return vec![Outcome::Record(
                    Arc::clone(place),
                    dublin_core::record(context, mods.as_deref(), extract),
                )];
            }
        };
        outcomes.push(Outcome::SeenObject(context.id, Box::new(seen)));
        outcomes
    }

    /// The records in a datastream, which has no name of its own to tell its kind by.
    fn description<T>(
        &self,
        object: &Object,
        datastream: &Datastream,
        context: Context,
        extract: Extract<'_, T>,
    ) -> Vec<Outcome<T>> {
        let place = &object.place;
        let reject = |cause: &str| {
            let rejection = Rejection::new(place, object.line, format!("its {} {cause}", datastream.profile.id));
            Outcome::Rejected(Rejection { id: Some(context.id.clone()).filter(|id| !id.is_empty()), ..rejection })
        };
        let (bytes, first_line) = match datastream.load() {
            Ok(loaded) => loaded,
            Err(cause) => return vec![reject(&cause)],
        };
        let mut outcomes = Vec::with_capacity(1);
        Item::File(Input::from_bytes(Place::unfiled(&place.name, &place.origin), bytes)).open(&mut |item| {
            if outcomes.len() == limits::RECORDS_AN_OBJECT {
                outcomes.push(reject(&format!("holds more than the limit of {} records", limits::RECORDS_AN_OBJECT)));
                return false;
            }
            let outcome = match item {
                Item::Unit(_, mut unit) => {
                    unit.line += first_line - 1;
                    let scope = Arc::make_mut(&mut unit.scope);
                    scope.namespaces.splice(..0, object.scope.namespaces.iter().cloned());
                    scope.entities.extend(object.scope.entities.iter().cloned());
                    self.unit(place, unit, context.clone(), extract)
                }
                Item::Rejected(rejection) => reject(&format!("is broken: {}", rejection.cause)),
                _ => Outcome::Skipped(Arc::clone(place), Skip::NotARecord),
            };
            let is_empty = matches!(outcome, Outcome::Skipped(..)) && datastream.profile.id == MODS;
            outcomes.push(if is_empty { reject("datastream holds no MODS record") } else { outcome });
            true
        });
        outcomes
    }
}

fn from_dublin_core(object: &Object, context: &mut Context) -> Option<String> {
    let datastream = object.datastream(DC).filter(|datastream| datastream.profile.state == State::Active)?;
    parse(datastream.load(), &object.scope, |dc| dublin_core::as_mods(dc, context)).unwrap_or_else(|cause| {
        context.findings.add("no-mods", format!("its DC {cause}"));
        None
    })
}

/// Reads RELS-EXT into `context`, and all that bears on access.
fn read_access(object: &Object, context: &mut Context) -> AccessEvidence {
    let load = |id| object.datastream(id).map(Datastream::load);
    let scope = &object.scope;
    let is_known = |id| object.pid.is_some() || object.datastream(id).is_some();
    let knows = Visible {
        state: object.pid.is_some(),
        relations: is_known(RELS_EXT),
        file_relations: is_known(RELS_INT),
        policy: is_known(POLICY),
        hiding: false,
    };
    let mut evidence = AccessEvidence { knows, models: knows.relations.then(Vec::new), ..AccessEvidence::default() };
    evidence.restrictions.extend((object.state == State::Inactive).then_some(Restriction::Inactive));
    if let Some(loaded) = load(RELS_EXT)
        && let Err(cause) = parse(loaded, scope, |rdf| relations::read(rdf, context, &mut evidence)).flatten()
    {
        context.findings.add("relations", format!("its RELS-EXT {cause}"));
        evidence.restrictions.push(Restriction::UnreadableRelations);
    }
    if let Some(loaded) = load(RELS_INT)
        && let Err(cause) = parse(loaded, scope, |rdf| relations::read_of_files(rdf, context, &mut evidence)).flatten()
    {
        context.findings.add("relations", format!("its RELS-INT {cause}"));
        evidence.of_files.push((String::new(), Restriction::UnreadableFileRelations));
    }
    match load(POLICY).map(|loaded| parse(loaded, scope, access::compile)) {
        Some(Ok(Some(policy))) => evidence.policies.extend(policy.can_deny().then_some(policy)),
        Some(Ok(None) | Err(_)) => evidence.restrictions.push(Restriction::UnreadablePolicy),
        None => {}
    }
    evidence
}

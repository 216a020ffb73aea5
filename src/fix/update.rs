//! A fix as a SPARQL Update. What is kept is the triples that it changed, not the update.

use std::path::Path;

use oxrdf::{NamedOrBlankNode, Term, Triple};

use super::TripleChanges;
use super::refusal::refusal;
use crate::error::Result;
use crate::graph::{self, Update};
use crate::pipeline::TripleChange;
use crate::rdf::iri::{DCTERMS_TYPE, RESOURCE_TYPES, abbreviate};
use crate::record::Audience;
use crate::workspace::Workspace;

pub fn read_changes(workspace: &Workspace, update: &Update, path: &Path, audience: Audience) -> Result<TripleChanges> {
    let (rules, difference) = (&workspace.rules, graph::rehearse(workspace, update, audience)?);
    let (mut asked, mut faults) = (TripleChanges::default(), Vec::new());
    let removed = difference.removed.into_iter().map(|triple| (triple, false));
    let added = difference.added.into_iter().map(|triple| (triple, true));
    for (Triple { subject, predicate, object }, is_added) in removed.chain(added) {
        let id = if let NamedOrBlankNode::NamedNode(iri) = &subject { rules.base.id_of(iri.as_str()) } else { None };
        let audit = if let Some(id) = &id { workspace.audit(id)? } else { None };
        let (Some(id), true) = (id, audit.is_some_and(|audit| audit.format.is_some())) else {
            faults.push(format!("{subject} is not a record of the workspace"));
            continue;
        };
        let change = TripleChange { is_added, predicate: predicate.into_string(), object: object.to_string() };
        let is_of_scheme = change.predicate == DCTERMS_TYPE
            && matches!(&object, Term::NamedNode(iri) if iri.as_str().starts_with(RESOURCE_TYPES));
        if object.is_blank_node() {
            faults.push(format!("{id} would get a blank node; give an IRI or a literal"));
        } else if is_added && is_of_scheme && change.code(&rules.scheme).is_none() {
            faults.push(format!("{id} would get {object}, which is not a resource type"));
        } else {
            asked.changes.entry(id).or_default().push(change);
        }
    }
    let derived =
        workspace.records_by_id(asked.changes.keys().map(String::as_str), audience, &|record| rules.derive(record))?;
    for ((id, changes), derived) in asked.changes.iter_mut().zip(derived) {
        changes.sort();
        // The store keeps `01` as `1`, and what it removed must be found in the record again.
        for TripleChange { predicate, object, .. } in changes.iter().filter(|change| !change.is_added) {
            let mut alike = derived.triples.iter().filter(|triple| triple.predicate.as_str() == predicate);
            if !alike.any(|triple| triple.object.term.to_string() == *object) {
                let name = abbreviate(predicate);
                faults.push(format!("{id} writes its {name} {object} in another form, which an update cannot remove"));
            }
        }
    }
    faults.sort();
    faults.dedup();
    refusal(path, &faults, "change").map(|()| asked)
}

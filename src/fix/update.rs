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
use crate::text::TextFile;
use crate::workspace::Workspace;

pub fn read_changes(workspace: &Workspace, path: &Path, makes_public: bool) -> Result<TripleChanges> {
    // An update can reshape text so that no gate would know it again. So it sees what is private only with leave.
    let (rules, audience) =
        (&workspace.rules, if makes_public { Audience::Librarian } else { Audience::WithRestricted });
    let difference =
        graph::rehearse(workspace, &Update::parse(&TextFile::read(path)?, &rules.mapping.prefixes)?, audience)?;
    let (mut asked, mut faults) = (TripleChanges::default(), Vec::new());
    let removed = difference.removed.into_iter().map(|triple| (triple, false));
    for (Triple { subject, predicate, object }, is_added) in
        removed.chain(difference.added.into_iter().map(|triple| (triple, true)))
    {
        let id = if let NamedOrBlankNode::NamedNode(iri) = &subject { rules.base.id_of(iri.as_str()) } else { None };
        let is_record = id
            .as_ref()
            .map(|id| workspace.audit(id))
            .transpose()?
            .flatten()
            .is_some_and(|audit| audit.format.is_some());
        let change = TripleChange { is_added, predicate: predicate.into_string(), object: object.to_string() };
        let is_of_scheme = change.predicate == DCTERMS_TYPE
            && matches!(&object, Term::NamedNode(iri) if iri.as_str().starts_with(RESOURCE_TYPES));
        match id.filter(|_| is_record) {
            None => faults.push(format!("{subject} is not a record of the workspace")),
            Some(id) if object.is_blank_node() => {
                faults.push(format!("{id} would get a blank node; give an IRI or a literal"))
            }
            Some(id) if is_added && is_of_scheme && change.code(&rules.scheme).is_none() => {
                faults.push(format!("{id} would get {object}, which is not a resource type"))
            }
            Some(id) => asked.changes.entry(id).or_default().push(change),
        }
    }
    let derived =
        workspace.records_by_id(asked.changes.keys().map(String::as_str), audience, &|record| rules.derive(record))?;
    for ((id, changes), derived) in asked.changes.iter_mut().zip(derived) {
        changes.sort();
        // The store keeps `01` as `1`, and what it removed must be found in the record again.
        let has = |change: &TripleChange| {
            derived
                .triples
                .iter()
                .any(|own| own.predicate.as_str() == change.predicate && own.object.term.to_string() == change.object)
        };
        let lost = changes.iter().filter(|change| !change.is_added && !has(change));
        faults.extend(lost.map(|change| {
            format!(
                "{id} writes its {} {} in another form, which an update cannot remove",
                abbreviate(&change.predicate),
                change.object
            )
        }));
    }
    faults.sort();
    faults.dedup();
    refusal(path, &faults, "change").map(|()| asked)
}

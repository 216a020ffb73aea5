//! A package's graph: the records, and then each file in the terms of PCDM, EBUCore and PREMIS.

use std::io::Write;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, Term, Triple};

use crate::error::Result;
use crate::export::{RdfFormat, write_records, write_triples};
use crate::observer::Observer;
use crate::platform::{Attachment, Attachments, Use};
use crate::rdf::iri::BaseIri;
use crate::workspace::{Selection, Workspace};

const PCDM: &str = "http://pcdm.org/models#";
const PCDM_USE: &str = "http://pcdm.org/use#";
const EBUCORE: &str = "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#";
const PREMIS: &str = "http://www.loc.gov/premis/rdf/v1#";
/// How many triples about files are in memory at a time.
const BATCH: usize = 50_000;

fn iri(namespace: &str, name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{namespace}{name}"))
}

fn restricted(subject: NamedNode) -> Triple {
    // COAR's "restricted access".
    let access = iri("http://purl.org/coar/access_right/", "c_16ec");
    Triple::new(subject, iri("http://purl.org/dc/terms/", "accessRights"), access)
}

pub(super) fn write(
    workspace: &Workspace,
    selection: &Selection,
    attachments: &Attachments<'_>,
    observer: &dyn Observer,
    out: &mut dyn Write,
) -> Result<()> {
    write_records(workspace, selection, observer, RdfFormat::Turtle, out)?;
    let (base, mut ids, mut triples) = (&workspace.rules.base, Vec::new(), Vec::new());
    workspace.audits(selection, |audit| {
        ids.push((audit.is_restricted(), audit.id));
        Ok(())
    })?;
    ids.sort_unstable();
    for (is_restricted, id) in &ids {
        triples.extend(is_restricted.then(|| restricted(base.subject(id))));
        triples.extend(attachments.of_record(id).iter().flat_map(|file| of_file(id, file, *is_restricted, base)));
        if triples.len() >= BATCH {
            // One Turtle document may follow another in a file.
            write_triples(&std::mem::take(&mut triples), RdfFormat::Turtle, out)?;
        }
    }
    write_triples(&triples, RdfFormat::Turtle, out)
}

fn of_file(id: &str, file: &Attachment<'_>, has_restricted_record: bool, base: &BaseIri) -> Vec<Triple> {
    let subject = base.subject(&format!("{id}/files/{}", file.datastream));
    let usage = match file.usage {
        Use::Original => Some("OriginalFile"),
        Use::Text | Use::Hocr => Some("ExtractedText"),
        Use::Transcript => Some("Transcript"),
        Use::Service => Some("ServiceFile"),
        Use::Thumbnail => Some("ThumbnailImage"),
        Use::Fits | Use::Description => None,
    };
    let classes = [iri(PCDM, "File")].into_iter().chain(usage.map(|name| iri(PCDM_USE, name)));
    let properties: [(_, Term); 4] = [
        (iri(EBUCORE, "locator"), Literal::from(format!("data/files/{}", file.name)).into()),
        (iri(EBUCORE, "hasMimeType"), Literal::from(file.media_type).into()),
        (iri(PREMIS, "hasSize"), Literal::new_typed_literal(file.size.to_string(), xsd::LONG).into()),
        (iri(PREMIS, "hasMessageDigest"), iri("urn:sha-256:", file.sha256).into()),
    ];
    let mut triples = vec![Triple::new(base.subject(id), iri(PCDM, "hasFile"), subject.clone())];
    triples.extend(classes.map(|class| Triple::new(subject.clone(), rdf::TYPE, class)));
    triples.extend(properties.map(|(predicate, object)| Triple::new(subject.clone(), predicate, object)));
    triples.extend((has_restricted_record || !file.restrictions.is_empty()).then(|| restricted(subject)));
    triples
}

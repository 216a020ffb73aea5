//! A package's graph: the records, and then each file in the terms of PCDM, EBUCore and PREMIS.

use std::io::Write;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, Term, Triple};

use crate::datastream::{FILES, Use};
use crate::error::Result;
use crate::export::{RdfFormat, write_records, write_triples};
use crate::observer::Observer;
use crate::platform::{Attachment, Attachments};
use crate::rdf::iri::BaseIri;
use crate::receipt::{Delivery, Receipt};
use crate::record::CutRecord;
use crate::workspace::{Selection, Workspace};

const PCDM: &str = "http://pcdm.org/models#";
const PCDM_USE: &str = "http://pcdm.org/use#";
const EBUCORE: &str = "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#";
const FEDORA_MODEL: &str = "info:fedora/fedora-system:def/model#";
const IIIF: &str = "http://iiif.io/api/presentation/3#";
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
    receipt: &mut Receipt<'_>,
    out: &mut dyn Write,
) -> Result<()> {
    write_records(workspace, selection, observer, RdfFormat::Turtle, out)?;
    let (rules, mut triples) = (&workspace.rules, Vec::new());
    let (mapping, scheme) = (&rules.mapping, &rules.scheme);
    let more_of = |record: &CutRecord<'_>| {
        let mut mapped = Vec::new();
        let derived = rules.derive_and_show(mapping, record, &mut |triples| mapped.extend_from_slice(triples));
        let account = Delivery { record, derived: &derived, mapped: &mapped, mapping, scheme, remarks: &[] }.account();
        (record.context.id.clone(), account, of_object(record, attachments, &rules.base))
    };
    workspace.records(selection, &more_of, &mut |(id, account, more)| {
        triples.extend(more);
        if triples.len() >= BATCH {
            // One Turtle document may follow another in a file.
            write_triples(&std::mem::take(&mut triples), RdfFormat::Turtle, out)?;
        }
        receipt.add(&id, &account)
    })?;
    write_triples(&triples, RdfFormat::Turtle, out)
}

fn of_object(record: &CutRecord<'_>, attachments: &Attachments<'_>, base: &BaseIri) -> Vec<Triple> {
    let (context, is_restricted) = (record.context, record.is_restricted());
    let say = |predicate, object: Term| Triple::new(base.subject(&context.id), predicate, object);
    let mut triples = Vec::from_iter(is_restricted.then(|| restricted(base.subject(&context.id))));
    let deposited = context.deposited.as_ref().map(|time| Literal::new_typed_literal(time, xsd::DATE_TIME));
    triples.extend(deposited.map(|time| say(iri(FEDORA_MODEL, "createdDate"), time.into())));
    if context.is_right_to_left {
        triples.push(say(iri(IIIF, "viewingDirection"), iri(IIIF, "rightToLeftDirection").into()));
    }
    let files = attachments.of_record(&context.id).iter();
    triples.extend(files.flat_map(|file| of_file(&context.id, file, is_restricted, base)));
    triples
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
        (iri(EBUCORE, "locator"), Literal::from(format!("{FILES}/{}", file.name)).into()),
        (iri(EBUCORE, "hasMimeType"), Literal::from(file.media_type).into()),
        (iri(PREMIS, "hasSize"), Literal::new_typed_literal(file.size.to_string(), xsd::LONG).into()),
        (iri(PREMIS, "hasMessageDigest"), iri("urn:sha-256:", file.sha256).into()),
    ];
    let mut triples = vec![Triple::new(base.subject(id), iri(PCDM, "hasFile"), subject.clone())];
    triples.extend(classes.map(|class| Triple::new(subject.clone(), rdf::TYPE, class)));
    triples.extend(properties.map(|(predicate, object)| Triple::new(subject.clone(), predicate, object)));
    triples.extend(
        file.uploaded_as.map(|name| Triple::new(subject.clone(), iri(EBUCORE, "filename"), Literal::from(name))),
    );
    triples.extend((has_restricted_record || !file.restrictions.is_empty()).then(|| restricted(subject)));
    triples
}

//! The scheme and its crosswalks as SKOS.

use oxrdf::vocab::rdf;

use super::node::{Node, Value};
use crate::rdf::iri::RESOURCE_TYPES;
use crate::resource_type::{Code, Scheme, Vocabulary};

macro_rules! skos {
    ($name:literal) => {
        concat!("http://www.w3.org/2004/02/skos/core#", $name)
    };
}

const TERMS: [(&str, Vocabulary); 5] = [
    (mg!("dcTerm"), Vocabulary::Dc),
    (mg!("dcmiTerm"), Vocabulary::Dcmi),
    (mg!("sobekcmTerm"), Vocabulary::Sobekcm),
    (mg!("untlTerm"), Vocabulary::Untl),
    (mg!("marcTerm"), Vocabulary::Marc),
];

pub fn nodes(scheme: &Scheme) -> Vec<Node<'_>> {
    let class = Value::Iri(skos!("ConceptScheme").into());
    let whole = Node::named(scheme_iri().to_owned()).with(rdf::TYPE.as_str(), class);
    scheme.codes().map(|code| concept(scheme, code)).chain([whole]).collect()
}

fn scheme_iri() -> &'static str {
    RESOURCE_TYPES.trim_end_matches('/')
}

fn concept(scheme: &Scheme, code: Code) -> Node<'_> {
    let dcmi = scheme.write(code, Vocabulary::Dcmi).into_iter().map(|term| {
        let mut iri = Vocabulary::Dcmi.namespace().unwrap_or_default().to_owned();
        crate::rdf::iri::push_escaped(&mut iri, &term);
        Value::Iri(iri.into())
    });
    let node = Node::named(code.iri().into_string())
        .with(rdf::TYPE.as_str(), Value::Iri(skos!("Concept").into()))
        .with(skos!("inScheme"), Value::Iri(scheme_iri().into()))
        .with(skos!("notation"), code.to_string())
        .with(skos!("prefLabel"), scheme.label(code))
        .with_all(skos!("broader"), scheme.broader(code))
        .with_all(skos!("closeMatch"), dcmi)
        .with(mg!("name"), scheme.name(code))
        .with_all(mg!("modsValue"), scheme.mods_value(code))
        .with_flag(mg!("isQualifier"), scheme.is_qualifier(code));
    TERMS.into_iter().fold(node, |node, (iri, vocabulary)| node.with_all(iri, scheme.write(code, vocabulary)))
}

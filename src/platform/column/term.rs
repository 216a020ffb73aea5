//! How a cell names one of Drupal's taxonomy terms.

use super::{CellText, Column, Form, LOST_IRI};
use crate::platform::site::{LONGEST_ADDRESS, Site};
use crate::platform::term_sheet::LinkedTerm;
use crate::platform::terms::{Term, TermUse};
use crate::platform::value::Value;
use crate::rdf::iri::abbreviate;
use crate::receipt::{Part, Remark};

/// What must stand before a name, so that Workbench reads it as the name of a term in this vocabulary.
fn prefix(vocabulary: &str, name: &str, is_required: bool) -> String {
    // Numerals of any script are taken for a term's id, and none of them has case.
    let has_letter = name.chars().any(|sign| (sign.is_lowercase() || sign.is_uppercase()) && !sign.is_numeric());
    match name.split_once(':') {
        // Workbench's check takes `subject:War:` for a relator. It trims the space off again.
        Some((first, _)) if first.bytes().all(|byte| byte.is_ascii_alphanumeric()) => format!("{vocabulary}: "),
        None if has_letter && !is_required && !name.starts_with("http") => String::new(),
        _ => format!("{vocabulary}:"),
    }
}

impl Column {
    /// The site's own term by its IRI. Any other by its name, after its vocabulary where Workbench needs that.
    pub(super) fn write_term(&self, value: &Value<'_>, site: &Site, written: &mut CellText) -> Result<(), String> {
        let vocabulary = self.vocabulary_of(value, site, written)?;
        if let Some(iri) = vocabulary.and_then(|vocabulary| site.own_term(vocabulary, value)) {
            written.text = iri;
        } else if vocabulary.is_some_and(|vocabulary| site.is_closed(vocabulary)) {
            return Err("only the site's own terms".into());
        } else {
            let is_required = !self.vocabularies.is_empty() || self.form == Form::Relation;
            let prefix =
                |name: &str| vocabulary.map(|vocabulary| prefix(vocabulary, name, is_required)).unwrap_or_default();
            let name = self.labelled(value, self.shape(value)?, written)?;
            let taken = prefix(&name).chars().count();
            let term = TermUse {
                vocabulary: vocabulary.unwrap_or(&self.name).to_owned(),
                name: self.within_limit(name, taken, written)?,
                iri: value.iri.as_deref().map(str::to_owned),
            };
            let name = name_on_site(&term, value, site, written)?;
            written.text = format!("{}{name}", prefix(&name));
            written.term = Some(term);
        }
        if self.form == Form::Relation {
            let relator = self.relator.clone().unwrap_or_else(|| abbreviate(value.source));
            let other = site.relator_in_place_of(&relator);
            let remark = |other| Remark::changed(format!("{relator} became {other}, since the site lacks it"));
            written.remarks.extend(other.map(remark));
            written.text = format!("{}:{}", other.unwrap_or(&relator), written.text);
        }
        Ok(())
    }

    fn vocabulary_of(&self, value: &Value<'_>, site: &Site, written: &mut CellText) -> Result<Option<&str>, String> {
        let of_kind = |kind: &str| self.vocabularies.get(kind).map(String::as_str);
        if self.vocabularies.is_empty() {
            return Ok(self.vocabulary.as_deref());
        } else if let Some(vocabulary) = value.kind.as_deref().and_then(of_kind) {
            return Ok(Some(vocabulary));
        } else if self.vocabulary.is_none() && !value.is_name {
            return Err("only names".into());
        }
        let guess =
            site.kind_of_name(&value.text).or(value.shown_kind).and_then(of_kind).or(self.vocabulary.as_deref());
        let guess = guess.or_else(|| of_kind("personal")).ok_or("only names that say what type they are")?;
        let reason = format!("the vocabulary \"{guess}\" for a name that does not say its type");
        written.remarks.push(Remark::supplied(reason));
        Ok(Some(guess))
    }
}

/// Every term is a public page, even if only unpublished nodes have it.
fn name_on_site(term: &TermUse, value: &Value<'_>, site: &Site, written: &mut CellText) -> Result<String, String> {
    let Term { name, iris, is_qualified } = match site.public_terms.find(term) {
        Some(public) => public.clone(),
        None if value.is_closed => return Err("only terms that a public record has too".into()),
        None => Term::alone(term),
    };
    if is_qualified {
        let reason = "a term got a qualifier, since the site would take it for another; a fix can make them one";
        written.remarks.push(Remark { written: Some(name.clone()), ..Remark::changed(reason) });
    } else if name != term.name {
        written.remarks.push(Remark::changed(format!("its term is spelt \"{name}\"")).minor());
    }
    let link = |iri: &String| Some((site.authority(&term.vocabulary, iri)?.to_owned(), iri.clone()));
    let links = Vec::from_iter(iris.iter().filter_map(link));
    if let Some(iri) = term.iri.as_ref().filter(|iri| link(iri).is_none()) {
        let is_long = iri.chars().count() > LONGEST_ADDRESS;
        let reason =
            if is_long { "an IRI of more than 2,048 characters, which the site cannot store" } else { LOST_IRI };
        written.remarks.push(Remark::left_out(reason).of_part(Part::Iri, iri));
    }
    written.linked_term =
        (!links.is_empty()).then(|| LinkedTerm { vocabulary: term.vocabulary.clone(), name: name.clone(), links });
    Ok(name)
}

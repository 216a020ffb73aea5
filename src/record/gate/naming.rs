//! Finds where a record names a withheld object.

use percent_encoding::percent_decode_str;

use crate::mods;
use crate::rdf::iri::BaseIri;
use crate::record::{Context, Verdicts};
use crate::xml::Element;

/// The objects that an audience must not hear of.
#[derive(Clone, Copy)]
pub struct WithheldNames<'a> {
    pub(super) verdicts: &'a Verdicts,
    pub(super) base: &'a BaseIri,
}

impl WithheldNames<'_> {
    /// True if a value has a withheld object's PID or IRI. A plain word that is also a record's id does not count.
    pub fn are_in_value(self, text: &str) -> bool {
        // Islandora's own links often have the colon escaped twice.
        let once = percent_decode_str(text).decode_utf8_lossy();
        let decoded = percent_decode_str(&once).decode_utf8_lossy();
        self.has_pid(&decoded) || self.has_pid_as_file_name(&decoded) || self.has_subject(text)
    }

    fn has_pid(self, text: &str) -> bool {
        let is_beside = |letter: char, allowed: &str| !letter.is_ascii_alphanumeric() && !allowed.contains(letter);
        text.match_indices(':').any(|(colon, _)| {
            let namespace = text[..colon].rsplit(|letter| is_beside(letter, "-.")).next().unwrap_or_default();
            let name = text[colon + 1..].split(|letter| is_beside(letter, "-.~_%")).next().unwrap_or_default();
            let pid = &text[colon - namespace.len()..=colon + name.len()];
            // An OAI identifier ends in the PID, with `_` for its colon.
            let is_oai = || name.contains('_') && self.verdicts.withholds(&name.replacen('_', ":", 1));
            self.verdicts.withholds(pid) || self.verdicts.withholds(pid.trim_end_matches('.')) || is_oai()
        })
    }

    /// An exported file's name has `_` for the colon, as in `ns_1_OBJ.tif`. A bare `ns_1` may be any local identifier.
    fn has_pid_as_file_name(self, text: &str) -> bool {
        let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter));
        words.filter_map(|word| word.split_once('_')).any(|(namespace, rest)| {
            let before_datastream = rest.split_once('_').filter(|(_, id)| id.starts_with(char::is_uppercase));
            before_datastream.is_some_and(|(name, _)| self.verdicts.withholds(&format!("{namespace}:{name}")))
        })
    }

    fn has_subject(self, text: &str) -> bool {
        text.match_indices(self.base.as_str()).any(|(start, base)| {
            let path = text[start + base.len()..].split([' ', '\t', '\r', '\n', '"', '<', '>', '#', '?']).next();
            let path = percent_decode_str(path.unwrap_or_default().trim_end_matches(['.', ',', ';', ')', '\'']));
            crate::source::enclosing(&path.decode_utf8_lossy()).any(|id| self.verdicts.withholds(id))
        })
    }

    /// True if this name of a collection or a folder is any spelling of a withheld object's id.
    pub fn include(self, name: &str) -> bool {
        self.verdicts.withholds_any_spelling(name)
    }

    /// True if a message or a path names a withheld object, as a word or at the start of a file's name.
    pub fn are_in_message(self, text: &str) -> bool {
        let text = percent_decode_str(text).decode_utf8_lossy();
        text.split([' ', '/', '\\', '"', '(', ')', ',', ';']).any(|word| {
            let word = word.trim_start_matches("Bag-");
            let ends = word.match_indices(|letter: char| !letter.is_alphanumeric()).map(|(end, _)| end);
            ends.chain([word.len()]).any(|end| self.include(&word[..end]))
        })
    }

    /// True if a folder in the path is named after a withheld object.
    pub fn are_in_folders(self, path: &str) -> bool {
        path.rsplit(['/', '\\']).skip(1).any(|folder| self.include(folder))
    }

    /// A related item describes what it names, so all of it goes. Any other element goes alone.
    pub(super) fn elements_in(self, top: Element<'_>) -> Vec<Element<'_>> {
        // Markup can hide where an IRI ends, and a character reference can hide any name.
        let xml = top.xml();
        if !self.are_in_value(xml) && !xml.contains(self.base.as_str()) && !xml.contains("&#") {
            return Vec::new();
        }
        let names_one = |element: &Element<'_>| {
            let mut attributes = element.attribute_names().filter_map(|name| element.exact_attribute(name));
            attributes.any(|value| self.are_in_value(&value)) || self.are_in_value(&element.own_text())
        };
        let with_related_item = |element| {
            let mut within_record = mods::around(element).take_while(|above| above.index() > top.index());
            within_record.find(|above| above.name() == "relatedItem").unwrap_or(element)
        };
        top.descendants().filter(names_one).map(with_related_item).collect()
    }

    pub(super) fn are_in_context(self, context: &Context) -> bool {
        context.default_keys().any(|name| self.include(name))
            || self.are_in_folders(&context.file)
            || self.are_in_value(&context.label)
            || context.findings.iter().any(|finding| self.are_in_message(&finding.message))
    }

    pub(super) fn take_out_of(self, context: &mut Context) {
        context.harvested_as.take_if(|name| self.include(name));
        context.within.take_if(|name| self.include(name));
        context.memberships.retain(|name| !self.include(name));
        context.parents.retain(|parent| !self.include(&parent.id));
        context.folders = context.folders.iter().filter(|name| !self.include(name)).cloned().collect();
        if self.are_in_folders(&context.file) {
            context.file = context.file.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        }
        if self.are_in_value(&context.label) {
            context.label.clear();
        }
        context.findings.retain(|finding| !self.are_in_message(&finding.message));
    }
}

//! Finds where a record names a withheld object.

use percent_encoding::percent_decode_str;

use crate::mods;
use crate::rdf::iri::BaseIri;
use crate::record::{Context, Verdicts};
use crate::xml::{Draft, Element, Piece, unescape};

/// The objects that an audience must not hear of.
#[derive(Clone, Copy)]
pub struct WithheldNames<'a> {
    pub(super) verdicts: &'a Verdicts,
    pub(super) base: &'a BaseIri,
}

/// How many places are tried at each end of a PID, so that a long run of punctuation takes no time.
const MOST_BOUNDS: usize = 4;

/// Where a PID may start in what stands before its colon. One sign between two words joins them, as in `my-ns:1`.
fn starts_of_namespace(namespace: &str) -> impl Iterator<Item = usize> {
    let bytes = namespace.as_bytes();
    let follows_punctuation = move |at: &usize| !bytes[at.saturating_sub(2)..*at].iter().any(u8::is_ascii_alphanumeric);
    (1..bytes.len()).rev().filter(follows_punctuation).take(MOST_BOUNDS).chain([0])
}

/// Where a PID may end in what follows its colon. `ns:1-2` is another than `ns:1`, but `ns:1-` and `ns:1.pdf` are not.
fn ends_of_name(name: &str) -> impl Iterator<Item = usize> {
    let bytes = name.as_bytes();
    let precedes_punctuation = move |at: &usize| {
        matches!(bytes[at - 1..], [b'0'..=b'9', b'.', b'a'..=b'z' | b'A'..=b'Z', ..])
            || !bytes[*at..].iter().take(2).any(u8::is_ascii_alphanumeric)
    };
    (1..bytes.len()).filter(precedes_punctuation).take(MOST_BOUNDS).chain([bytes.len()])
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
            ends_of_name(name).any(|end| {
                let name = &name[..end];
                let is_pid =
                    |start: usize| self.verdicts.withholds(&text[colon - namespace.len() + start..=colon + end]);
                // An OAI identifier ends in the PID, with `_` for its colon.
                let is_oai = || name.contains('_') && self.verdicts.withholds(&name.replacen('_', ":", 1));
                starts_of_namespace(namespace).any(is_pid) || is_oai()
            })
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

    /// A quick first test. Markup can hide where an IRI ends, and a character reference can hide any name.
    pub(super) fn may_be_in(self, top: Element<'_>) -> bool {
        let xml = top.xml();
        self.are_in_value(xml) || xml.contains(self.base.as_str()) || xml.contains("&#")
    }

    fn are_in_element(self, element: Element<'_>) -> bool {
        let mut attributes = element.attribute_names().filter_map(|name| element.exact_attribute(name));
        attributes.any(|value| self.are_in_value(&value)) || self.are_in_value(&element.own_text())
    }

    /// A related item describes what it names, so all of it goes. Any other element goes alone.
    pub(super) fn elements_in(self, top: Element<'_>) -> Vec<Element<'_>> {
        let with_related_item = |element| {
            let mut within_record = mods::around(element).take_while(|above| above.index() > top.index());
            within_record.find(|above| above.name() == "relatedItem").unwrap_or(element)
        };
        top.descendants().filter(|element| self.are_in_element(*element)).map(with_related_item).collect()
    }

    /// True if a name stands where no element can go for it: in a comment, or in the attributes or text of `top`.
    pub(super) fn are_beside_elements(self, top: Element<'_>) -> bool {
        self.are_in_element(top) || self.without_comments(top.xml()).len() < top.xml().len()
    }

    /// Without the comments and processing instructions that name a withheld object.
    pub(super) fn without_comments(self, xml: &str) -> String {
        const CDATA: &str = "<![CDATA[";
        const DELIMITERS: [(&str, &str); 3] = [(CDATA, "]]>"), ("<!--", "-->"), ("<?", "?>")];
        let (mut kept, mut copied, mut end) = (String::new(), 0, 0);
        for (start, _) in xml.match_indices('<') {
            if start >= end
                && let Some((open, close)) = DELIMITERS.into_iter().find(|(open, _)| xml[start..].starts_with(*open))
                && let Some((text, _)) = xml[start + open.len()..].split_once(close)
            {
                end = start + open.len() + text.len() + close.len();
                if open != CDATA && self.are_in_value(&unescape(text)) {
                    kept.push_str(&xml[copied..start]);
                    copied = end;
                }
            }
        }
        kept + &xml[copied..]
    }

    /// Takes out the attributes of a record's outermost element, and the text between its children, that have a name.
    pub(super) fn take_out_of_top(self, top: &mut Draft) {
        for name in Vec::from_iter(top.attribute_names().map(str::to_owned)) {
            if !name.starts_with("xmlns") && top.attribute(&name).is_some_and(|value| self.are_in_value(&value)) {
                top.remove_attribute(&name);
            }
        }
        top.content.retain(|piece| match piece {
            Piece::Raw(raw) if !raw.starts_with('<') || raw.starts_with("<!") || raw.starts_with("<?") => {
                !self.are_in_value(&unescape(&self.without_comments(raw)))
            }
            _ => true,
        });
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

//! The elements around records, and the ids that they state.

use std::sync::Arc;

use super::{Splitter, Wrapper};
use crate::machine::limits;
use crate::source::object::Object;
use crate::text::{collapse, decode_mixed};
use crate::xml::{self, Markup, Tag};

/// The attributes and the children that hold an id, in lower case and without `_` or `-`.
const ID_NAMES: [&str; 10] =
    ["id", "identifier", "pid", "about", "uuid", "handle", "recordid", "recordidentifier", "objectid", "oaiidentifier"];
const LONGEST_ID: usize = 500;
const MOST_IDS: usize = 8;

fn is_id_name(name: &str) -> bool {
    ID_NAMES.contains(&xml::local_name(name).to_ascii_lowercase().replace(['_', '-'], "").as_str())
}

fn as_id(text: &str) -> Option<String> {
    Some(collapse(text).into_owned()).filter(|id| (1..=LONGEST_ID).contains(&id.len()))
}

fn ids_in(attributes: &[(String, String)]) -> Vec<String> {
    let named = attributes.iter().filter(|(name, _)| !name.starts_with("xml") && is_id_name(name));
    named.filter_map(|(_, value)| as_id(value)).collect()
}

impl Wrapper {
    /// A list's id is not its record's, even on a day when it has only one. Nor is that of a part of a web page.
    fn may_name_a_record(&self) -> bool {
        const LIST_ENDINGS: &str = "s collection list set export batch response feed repository folder box group";
        const SINGULAR_ENDINGS: &str = "is us asset dataset";
        const HTML_ELEMENTS: [&str; 7] = ["html", "body", "div", "span", "pre", "code", "td"];
        let name = decode_mixed(&self.name).to_lowercase();
        let ends_with = |endings: &str| endings.split(' ').any(|ending| name.ends_with(ending));
        let is_list = ends_with(LIST_ENDINGS) && !ends_with(SINGULAR_ENDINGS);
        !is_list && !HTML_ELEMENTS.contains(&name.as_str())
    }
}

impl Splitter<'_, '_> {
    /// Goes into a wrapper, or through a FOXML object.
    pub(super) fn enter(&mut self, tag: &Tag, name: Vec<u8>, line: u64) {
        let outer_scope = Arc::clone(&self.scope);
        let attributes = self.scanner.kept_attributes();
        for (name, value) in &attributes {
            let has_room = self.scope.namespaces.len() < limits::ATTRIBUTES && name.len() + value.len() <= 1024;
            if has_room && let Some(prefix) = name.strip_prefix("xmlns") {
                let prefix = prefix.trim_start_matches(':').to_owned();
                Arc::make_mut(&mut self.scope).namespaces.push((prefix, value.clone()));
            }
        }
        let ids = ids_in(&attributes);
        let pid = attributes.into_iter().find(|(name, _)| name == "PID").map(|(_, pid)| pid);
        if name == b"digitalObject" && (pid.is_some() || self.is_in_scope("foxml")) {
            let scope = std::mem::replace(&mut self.scope, outer_scope);
            self.object(Object { line, pid: Some(pid.unwrap_or_default()), scope, ..Object::new(self.place) });
        } else {
            self.open.push(Wrapper { name, line, outer_scope, records_before: self.records, ids });
            self.note_id_in_child(tag);
        }
    }

    /// If the wrapper just entered is a child such as `<id>`, gives its text to the one around it.
    fn note_id_in_child(&mut self, tag: &Tag) {
        let [.., _, child] = &self.open[..] else { return };
        if !is_id_name(&decode_mixed(&child.name)) {
            return;
        }
        let start = self.scanner.offset();
        let end = self.scanner.next_tag().filter(|next| next.markup == Markup::End).map(|next| next.start);
        let text = end.zip(self.scanner.kept()).and_then(|(end, kept)| {
            let text = decode_mixed(kept.get((start - tag.start) as usize..(end - tag.start) as usize)?);
            let quoted = text.trim().strip_prefix("<![CDATA[").and_then(|text| text.strip_suffix("]]>"));
            as_id(&quoted.map_or_else(|| xml::unescape(&text), Into::into))
        });
        self.scanner.rewind(start);
        if let [.., parent, _] = &mut self.open[..]
            && parent.ids.len() < MOST_IDS
        {
            parent.ids.extend(text);
        }
    }

    /// At the end of a wrapper: gives its ids to the one record that it holds, or as a header to the wrapper around it.
    pub(super) fn pass_ids_on(&mut self, at: usize) {
        let ids = std::mem::take(&mut self.open[at].ids);
        let (around, [wrapper, ..]) = self.open.split_at_mut(at) else { return };
        let ids_for_records = match self.records - wrapper.records_before {
            _ if ids.is_empty() => None,
            0 if wrapper.name.eq_ignore_ascii_case(b"header") => around.last_mut().map(|parent| &mut parent.ids),
            1 if wrapper.may_name_a_record() => self.last.as_mut().map(|unit| &mut unit.wrapper_ids),
            _ => None,
        };
        if let Some(ids_for_records) = ids_for_records.filter(|known| known.len() < MOST_IDS) {
            ids_for_records.extend(ids);
        }
    }
}

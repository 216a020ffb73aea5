//! Tells where a record starts, and where it ends even if it is broken.

use super::Splitter;
use crate::machine::limits;
use crate::source::item::UnitKind;
use crate::text::decode_mixed;
use crate::xml::{self, Markup};

const UNTL_FIELDS: &str = "identifier title creator contributor publisher date language description subject \
    primarySource coverage source citation relation collection institution rights resourceType format degree note meta";
/// Within these, MODS or METS may hold another of its kind. Anywhere else, a new start means that the last was cut short.
const HOLDERS: [&[u8]; 5] = [b"extension", b"relatedItem", b"accessCondition", b"holdingExternal", b"xmlData"];

impl Splitter<'_, '_> {
    /// True if a namespace with this in its name is declared here or further out.
    pub(super) fn is_in_scope(&self, mark: &str) -> bool {
        self.scanner.kept_attributes().iter().chain(&self.scope.namespaces).any(|(_, value)| value.contains(mark))
    }

    /// `record` and `metadata` are common names, so their first child decides.
    pub(super) fn unit_kind(&mut self, name: &[u8], is_empty: bool) -> Option<UnitKind> {
        let is_untl_field = |child: &[u8]| UNTL_FIELDS.split(' ').any(|field| field.as_bytes() == child);
        match name {
            _ if name.eq_ignore_ascii_case(b"mods") => Some(UnitKind::Mods),
            b"mets" => Some(UnitKind::Mets),
            b"record" if !is_empty => match &self.scanner.peek_child()[..] {
                b"header" => Some(UnitKind::Oai),
                b"leader" | b"controlfield" | b"datafield" => Some(UnitKind::Marc),
                _ => None,
            },
            b"metadata" if !is_empty && is_untl_field(&self.scanner.peek_child()) => {
                let may_be_untl = self.open.is_empty() || self.is_in_scope("unt.edu/untl");
                (may_be_untl && !self.scanner.comes_before(b"mods", name)).then_some(UnitKind::Untl)
            }
            _ => None,
        }
    }

    /// Moves past the end tag of the element just started. False if it has none: then moves to the next record.
    pub(super) fn pass_element(&mut self, name: &[u8], kind: Option<UnitKind>) -> bool {
        let content = self.scanner.offset();
        let may_hold = matches!(kind, Some(UnitKind::Mods | UnitKind::Mets));
        let (mut depth, mut holders, mut holder_start) = (1, 0_usize, content);
        // The first record within the outermost open holder, and how many there are.
        let (mut first_nested, mut nested) = (None, 0);
        while let Some(tag) = self.scanner.next_tag() {
            let tag_name = self.scanner.local_name(&tag);
            let (is_same, is_holder) = (tag_name == name, may_hold && HOLDERS.contains(&tag_name));
            if !(is_same || is_holder) {
                continue;
            }
            match (tag.markup, self.scanner.finish_tag()) {
                (Markup::Start, false) if is_holder => {
                    holder_start = if holders == 0 { tag.start } else { holder_start };
                    holders += 1;
                }
                // The end tags of a second broken record must not close the first, which would swallow those between.
                (Markup::End, _) if is_holder && holders == 1 && nested > 1 && !self.parses(holder_start) => {
                    break;
                }
                (Markup::End, _) if !is_holder && depth == 1 && nested > 1 => break,
                (Markup::End, _) if is_holder => {
                    holders = holders.saturating_sub(1);
                    if holders == 0 {
                        (first_nested, nested) = (None, 0);
                    }
                }
                (Markup::End, _) if depth == 1 => return true,
                (Markup::End, _) => depth -= 1,
                (Markup::Start, false) => {
                    if self.scanner.kept().is_some() && self.unit_kind(name, false) == kind {
                        first_nested.get_or_insert(tag.start);
                        nested += 1;
                        if holders == 0 || depth > 2 {
                            break;
                        }
                    }
                    depth += 1;
                }
                _ => {}
            }
            // An unclosed holder must not swallow the rest of the file.
            if first_nested.is_some() && self.scanner.offset() - content > limits::RECORD_BYTES as u64 / 2 {
                break;
            }
        }
        if let Some(start) = first_nested {
            self.scanner.rewind(start);
        }
        false
    }

    /// True if the element that has just ended can be parsed.
    fn parses(&self, start: u64) -> bool {
        let element =
            self.scanner.kept().and_then(|kept| kept.rchunks((self.scanner.offset() - start) as usize).next());
        element.is_some_and(|element| xml::read(&decode_mixed(element), &self.scope, |_, _| ()).is_ok())
    }
}

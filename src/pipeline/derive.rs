//! From one record to its types and triples.

use super::derived::Derived;
use super::{Settings, TripleFixes};
use crate::error::Result;
use crate::finding::Findings;
use crate::mapping::{Mapping, Triple, tidy};
use crate::rdf::iri::BaseIri;
use crate::record::{Context, CutRecord, FixedRecord, PrivateText, Record};
use crate::resource_type::{Defaults, Lineage, Origin, Scheme, Statement, Typing, statements};
use crate::values::ValueFixes;

/// Settings made ready for use, with what the other records and the fixes add.
pub struct Rules {
    pub base: BaseIri,
    pub scheme: Scheme,
    pub mapping: Mapping,
    pub defaults: Defaults,
    pub lineage: Lineage,
    pub triple_fixes: TripleFixes,
    pub value_fixes: ValueFixes,
}

impl Rules {
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self {
            base: BaseIri::new(settings.base_iri())?,
            scheme: Scheme::load(&settings.catalog)?,
            mapping: settings.mapping.compile(&settings.catalog)?,
            defaults: settings.defaults.clone(),
            lineage: Lineage::default(),
            triple_fixes: TripleFixes::default(),
            value_fixes: ValueFixes::default(),
        })
    }

    /// Calls `with` on the record as the value fixes leave it.
    pub fn fix<T>(&self, record: Record<'_>, with: &dyn Fn(FixedRecord<'_>) -> T) -> Result<T> {
        self.value_fixes.apply(record, &self.mapping.private, with)
    }

    pub fn derive(&self, record: &CutRecord<'_>) -> Derived {
        self.derive_by(&self.mapping, record)
    }

    /// With the same defaults and fixes, under any mapping.
    pub fn derive_by(&self, mapping: &Mapping, record: &CutRecord<'_>) -> Derived {
        self.derive_and_show(mapping, record, &mut |_| {})
    }

    /// As [`Self::derive_by`]. `show` sees the mapping's own triples, with those that repeat or that a fix removes.
    pub fn derive_and_show(
        &self,
        mapping: &Mapping,
        record: &CutRecord<'_>,
        show: &mut dyn FnMut(&[Triple]),
    ) -> Derived {
        let context = record.context;
        let mut findings = context.findings.clone();
        let mut stated = record.parts.map(|parts| statements(parts, &self.scheme, &mut findings)).unwrap_or_default();
        let said = stated.iter().filter_map(|statement| self.in_words(statement)).collect();
        let subject = self.base.subject(&context.id);
        let mut applied = mapping.apply(record, &subject, &self.base, &self.scheme, &mut findings);
        show(&applied.triples);
        stated.append(&mut applied.statements);
        let mut derived = Derived {
            subject,
            typing: Typing::new(stated),
            triples: std::mem::take(&mut applied.triples),
            findings,
            stale: Vec::new(),
            kept_from_fixes: Vec::new(),
            changed_by: Vec::new(),
            not_removed: Vec::new(),
            said,
            applied,
        };
        if record.parts.is_none() {
            tidy(&mut derived.triples);
            return derived;
        }
        self.take_default(record, &mut derived);
        let triple_fixes = self.triple_fixes.get(&context.id).map_or(&[][..], Vec::as_slice);
        triple_fixes.iter().for_each(|triple_fix| triple_fix.apply_to_types(record, &mut derived, &self.scheme));
        let has_only_types = derived.triples.is_empty() && triple_fixes.is_empty();
        derived.triples.splice(..0, mapping.type_triples(&derived.typing, &self.scheme, &mut derived.findings));
        triple_fixes.iter().for_each(|fix| fix.apply_to_triples(record, &mut derived, &self.mapping, &self.scheme));
        if !has_only_types {
            tidy(&mut derived.triples);
        }
        derived
    }

    fn take_default(&self, record: &CutRecord<'_>, derived: &mut Derived) {
        // The record states a type, though this audience is not told which.
        if record.hidden_text().is_some_and(|hidden| hidden.count_of_types > 0) {
            return;
        }
        let (typing, mut findings) = (&mut derived.typing, Findings::default());
        record.with_all_collections(|all| typing.take_default(all, &self.defaults, &self.lineage, &mut findings));
        if let Some(withheld) = record.withheld_names() {
            findings.retain(|finding| !withheld.are_in_message(&finding.message));
            for typed in &mut typing.types {
                if let Origin::Default { key } = &mut typed.origin
                    && withheld.include(key)
                {
                    *key = "(withheld)".to_owned();
                }
            }
        }
        derived.findings.merge(&findings);
    }

    /// How many of these private elements would give triples.
    pub fn count_private(&self, private: &PrivateText) -> u64 {
        if self.mapping.has_rules() { private.count } else { private.count_of_types }
    }

    /// A respelling that means the same is no change.
    fn in_words(&self, statement: &Statement) -> Option<String> {
        let unknown = Some(statement.shown()).filter(|value| statement.codes.is_empty() && !value.is_empty());
        let words: Vec<_> = statement.gives().map(|code| self.scheme.name(code)).chain(unknown).collect();
        Some(words.join(", ")).filter(|words| !words.is_empty())
    }

    /// True if the record's default depends on the collections and parents above it, which may come later.
    pub fn may_inherit(&self, context: &Context, typing: &Typing) -> bool {
        !typing.has_value() && context.links().next().is_some()
    }
}

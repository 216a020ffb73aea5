//! The one way from a record to any output. What an audience may not see is cut out of the XML here, once, and the
//! mappings, reports and exports take a [`CutRecord`], which nothing else can make.

mod audience;
mod cut;
mod naming;

use std::borrow::Cow;
use std::ops::Range;

pub use audience::Audience;
use cut::Cuts;
pub use naming::WithheldNames;

use super::private::{PrivateMarks, PrivateText};
use super::{Context, Description, Format, LeafChanges, LeafCounts, Parts, ValueChange, Verdicts, identity, leaves};
use crate::error::{Error, Result};
use crate::mods::private::may_have_mark;
use crate::rdf::iri::BaseIri;
use crate::xml::{self, Element};

/// What an audience without private text is told of a fault in the XML, since the message may quote that text.
const UNQUOTED_FINDING: &str = "see `modsgraph explain`; the message may quote private text";
const UNQUOTED_CAUSE: &str = "see `modsgraph report rejected`; the message may quote private text";

/// A record as the value fixes leave it, on its way to the gate.
pub struct FixedRecord<'d> {
    pub context: Context,
    parts: Option<Parts<'d>>,
    pub private: PrivateText,
    /// What the value fixes did to its XML, in their order.
    pub value_changes: Vec<ValueChange>,
    leaf_changes: LeafChanges,
}

impl<'d> FixedRecord<'d> {
    pub fn new(
        context: Context,
        parts: Option<Parts<'d>>,
        private: PrivateText,
        (value_changes, leaf_changes): (Vec<ValueChange>, LeafChanges),
    ) -> Self {
        Self { context, parts, private, value_changes, leaf_changes }
    }

    pub fn has_description(&self) -> bool {
        self.parts.is_some()
    }

    /// The librarian sees all of it, so there is nothing to cut and no verdict to ask for.
    pub fn for_librarian(&self) -> CutRecord<'_> {
        CutRecord {
            context: &self.context,
            parts: self.parts,
            source: self,
            audience: Audience::Librarian,
            withheld_names: None,
            is_restricted: false,
            private_extents: self.private.extents().into(),
            placeholders: None,
            named_withheld: false,
        }
    }

    /// True if its id came from an element that a fix or a mapping has since made private.
    pub fn has_private_id(&self) -> bool {
        let is_wrapped = self.parts.is_some_and(|parts| parts.description.element.parent().is_some());
        !self.private.is_empty()
            && identity::may_come_from_element(&self.context, is_wrapped)
            && [self.context.id.clone(), self.context.id.replace(':', "%3A")].iter().any(|id| self.private.mentions(id))
            && !self.private.is_public_anyway(&self.context.id)
    }
}

#[derive(Clone, Copy)]
pub struct Gate<'a> {
    audience: Audience,
    verdicts: &'a Verdicts,
    base: &'a BaseIri,
}

impl<'a> Gate<'a> {
    pub fn new(audience: Audience, verdicts: &'a Verdicts, base: &'a BaseIri) -> Self {
        Self { audience, verdicts, base }
    }

    /// None if its audience may hear of every object.
    pub fn withheld_names(self) -> Option<WithheldNames<'a>> {
        let verdicts = match self.audience {
            Audience::Librarian => None,
            audience if audience.sees_restricted() => self.verdicts.excluded(),
            _ => self.verdicts.objects().next().map(|_| self.verdicts),
        };
        verdicts.map(|verdicts| WithheldNames { verdicts, base: self.base })
    }

    /// Calls `with` on what the audience may see of the record. None if it may see nothing.
    pub fn pass<T>(self, record: &FixedRecord<'_>, with: impl FnOnce(&CutRecord<'_>) -> T) -> Result<Option<T>> {
        let restrictions = self.verdicts.of_record(&record.context.id, record.context.native_id());
        let is_restricted = !restrictions.is_empty();
        if !self.audience.may_see(restrictions) {
            return Ok(None);
        }
        let (context, withheld_names) = (self.context_of(record), self.withheld_names());
        let (audience, whole) = (self.audience, record.for_librarian());
        let uncut = CutRecord { context: &context, audience, withheld_names, is_restricted, ..whole };
        let Some(parts) = record.parts else { return Ok(Some(with(&uncut))) };
        let top = parts.description.element;
        let names = withheld_names.filter(|names| names.may_be_in(top));
        let mut elements = names.map(|names| names.elements_in(top)).unwrap_or_default();
        let beside_elements = names.filter(|names| names.are_beside_elements(top));
        let named_withheld = !elements.is_empty() || beside_elements.is_some();
        if !self.audience.sees_private_text() {
            elements.extend(record.private.elements_in(top));
        }
        let cuts = Cuts::new(elements);
        if cuts.is_empty() && !named_withheld {
            return Ok(Some(with(&uncut)));
        }
        let shown_private = if audience.sees_private_text() { record.private.extents() } else { &[] };
        let private_extents = shown_private.iter().filter_map(|extent| cuts.extent_after(extent)).collect();
        let remaining = cuts.xml(parts.description, beside_elements);
        let passed = xml::read(&remaining, &record.context.scope, |document, _| {
            // Nothing that stands before the description is cut, so it and its METS are where they were.
            let description = Description { element: document.element(top.index())?, ..parts.description };
            let mets = parts.mets.and_then(|mets| document.element(mets.index()));
            let (parts, placeholders) = (Some(Parts { description, mets }), Some(cuts.placeholders()));
            Some(with(&CutRecord { parts, private_extents, placeholders, named_withheld, ..uncut }))
        });
        passed.ok().flatten().map(Some).ok_or_else(|| {
            Error::input(format!("what is withheld could not be cut out of {}", record.context.id))
                .with_help("mend its XML, which `modsgraph explain --xml` shows, and harvest it again")
        })
    }

    /// A message about broken XML may quote it, and nobody can tell which of that is private. `xml` is empty if unknown.
    pub fn cause_of_rejection(self, cause: String, xml: &[u8], marks: &PrivateMarks) -> String {
        let may_quote_private_text = !self.audience.sees_private_text()
            && cause.contains(['<', '&', '"'])
            && (xml.is_empty() || !marks.selectors.is_empty() || may_have_mark(&String::from_utf8_lossy(xml)));
        if may_quote_private_text { UNQUOTED_CAUSE.to_owned() } else { cause }
    }

    fn context_of<'r>(self, record: &'r FixedRecord<'_>) -> Cow<'r, Context> {
        let mut context = Cow::Borrowed(&record.context);
        if let Some(names) = self.withheld_names().filter(|names| names.are_in_context(&context)) {
            names.take_out_of(context.to_mut());
        }
        if !self.audience.sees_private_text() && !record.private.is_empty() {
            // Fedora's label is a copy of the title, often cut short.
            if record.private.is_in_title || record.private.is_revealed_by(&context.label) {
                context.to_mut().label.clear();
            }
            context.to_mut().findings.reword(UNQUOTED_FINDING);
        }
        context
    }
}

/// All that one audience may see of a record.
pub struct CutRecord<'r> {
    pub context: &'r Context,
    /// None for an object without MODS.
    pub parts: Option<Parts<'r>>,
    source: &'r FixedRecord<'r>,
    audience: Audience,
    withheld_names: Option<WithheldNames<'r>>,
    is_restricted: bool,
    /// Of the private elements that are left in it.
    private_extents: Cow<'r, [Range<usize>]>,
    /// The indexes of the empty elements that stand for what was cut. None if nothing was.
    placeholders: Option<Vec<usize>>,
    named_withheld: bool,
}

impl<'r> CutRecord<'r> {
    /// None unless it is described in MODS.
    pub fn mods(&self) -> Option<Element<'r>> {
        let description = self.parts?.description;
        (description.format == Format::Mods).then_some(description.element)
    }

    /// True if nothing was cut out of its XML.
    pub fn is_whole(&self) -> bool {
        self.placeholders.is_none()
    }

    /// Its id, if anything was cut out of it for naming a withheld object.
    pub fn id_if_it_named_withheld(&self) -> Option<String> {
        self.named_withheld.then(|| self.context.id.clone())
    }

    /// True if its audience is sure to get the triples that the librarian gets.
    pub fn hides_nothing(&self) -> bool {
        self.hidden_text().is_none() && self.withheld_names.is_none()
    }

    /// What the value fixes did to it, which only the librarian is told.
    pub fn value_changes(&self) -> &'r [ValueChange] {
        if self.audience == Audience::Librarian { &self.source.value_changes } else { &[] }
    }

    /// How many leaves it had before the cut, and how the fixes changed that.
    pub fn leaves_before_cut(&self) -> (LeafCounts, &'r LeafChanges) {
        let mut counts = LeafCounts::default();
        for (place, _) in self.source.parts.into_iter().flat_map(|parts| leaves(parts.description.element)) {
            counts[place] += 1;
        }
        (counts, &self.source.leaf_changes)
    }

    /// True if a text from outside its XML, such as a file's name, gives away nothing that was cut.
    pub fn may_show(&self, text: &str) -> bool {
        !self.withheld_names.is_some_and(|names| names.are_in_value(text) || names.are_in_message(text))
            && !self.hidden_text().is_some_and(|private| private.is_revealed_by(text))
    }

    pub fn is_restricted(&self) -> bool {
        self.is_restricted
    }

    pub fn is_placeholder(&self, element: Element<'_>) -> bool {
        self.placeholders.as_ref().is_some_and(|indexes| indexes.binary_search(&element.index()).is_ok())
    }

    /// True if any of the elements with these indexes is private, which only some audiences are shown.
    pub fn has_private_among(&self, indexes: Range<usize>) -> bool {
        let starting_earlier = self.private_extents.partition_point(|extent| extent.start < indexes.end);
        starting_earlier.checked_sub(1).is_some_and(|last| self.private_extents[last].end > indexes.start)
    }

    /// What is known of the private text that was kept from this audience: enough to test and count, and no text.
    pub fn hidden_text(&self) -> Option<&'r PrivateText> {
        let private = &self.source.private;
        if self.audience.sees_private_text() || private.is_empty() { None } else { Some(private) }
    }

    pub fn withheld_names(&self) -> Option<WithheldNames<'r>> {
        self.withheld_names
    }

    /// A default reaches the members of a withheld collection too, so it is chosen by all the record's collections.
    pub fn with_all_collections<T>(&self, choose: impl FnOnce(&Context) -> T) -> T {
        choose(&self.source.context)
    }
}

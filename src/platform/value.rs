//! One value on its way to a column.

use std::borrow::Cow;

use crate::receipt::About;
use crate::table::sheet::guard_formula;

/// What a column can take beside predicates.
#[rustfmt::skip]
pub const FACTS: [&str; 26] = [
    "id", "pid", "title", "type", "model", "parent", "order", "restricted",
    // Only a package has these.
    "alias", "child", "visibility", "embargo", "after-embargo", "checksum", "original-file", "text-file", "hocr-file",
    "transcript-file", "service-file", "thumbnail-file", "fits-file", "description-file", "parent-node", "deposited",
    "uploaded-name", "direction",
];
/// Nothing is lost where no column takes these. The rows stand in the order of the parts, and `files.csv` has the names.
pub const OPTIONAL_FACTS: [&str; 5] = ["order", "pid", "alias", "checksum", "uploaded-name"];

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "each is a fact of its own about the value")]
pub struct Value<'a> {
    /// One of [`FACTS`], or a predicate.
    pub source: &'a str,
    pub about: About,
    /// Empty for an IRI that came with no text.
    pub text: Cow<'a, str>,
    pub iri: Option<Cow<'a, str>>,
    /// The `type` of its element, such as `personal`.
    pub kind: Option<String>,
    /// The `type` that the words of a name show.
    pub shown_kind: Option<&'a str>,
    /// The index of the element that it comes from, or of the related item around that.
    pub field: Option<usize>,
    pub is_name: bool,
    /// The words for the roles of a name.
    pub roles: String,
    /// Its record is not public.
    pub is_closed: bool,
    /// Another value has the first label of its IRI.
    pub is_further_label: bool,
    /// Its text starts with words that say what it is.
    pub has_caption: bool,
    pub is_edtf: bool,
    pub has_language: bool,
}

impl<'a> Value<'a> {
    pub fn fact(source: &'static str, text: impl Into<Cow<'a, str>>) -> Self {
        Self { source, about: About::Fact(source), text: text.into(), ..Self::default() }
    }

    pub fn text_or_iri(&self) -> &str {
        if self.text.is_empty() { self.iri.as_deref().unwrap_or_default() } else { &self.text }
    }
}

/// Puts a space before what a spreadsheet would run as a formula. Both platforms trim it off again.
pub fn as_text(cell: &str) -> Cow<'_, str> {
    if cell.starts_with('\'') || guard_formula(cell) == cell { cell.into() } else { format!(" {cell}").into() }
}

use crate::record;

/// Whom an output is for. Excluded records go to none of them.
///
/// ```
/// use modsgraph::{Audience, Migration};
///
/// let xml = r#"<mods xmlns="http://www.loc.gov/mods/v3">
///   <identifier type="pid">maps:1</identifier><note type="admin">Donor is anonymous</note>
/// </mods>"#;
/// for (audience, has_note) in [(Audience::Public, false), (Audience::WithPrivate, true)] {
///     let mut records = Migration::new().mapping("full").audience(audience).for_reader(xml.as_bytes())?;
///     let record = records.next().expect("there is one")?;
///     assert_eq!(record.triples().iter().any(|triple| triple.to_string().contains("Donor")), has_note);
/// }
/// # Ok::<_, modsgraph::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Audience {
    /// Gets only what an anonymous visitor could read.
    Public,
    /// Also gets inactive, embargoed and view-restricted records, as with `--include-restricted`.
    WithRestricted,
    /// Also gets staff notes and other private text, as with `--include-private`.
    WithPrivate,
    /// Gets both.
    WithRestrictedAndPrivate,
}

impl Audience {
    /// The gate knows one more, the librarian, for whom nothing that is passed on may be made.
    pub(super) fn at_gate(self) -> record::Audience {
        match self {
            Self::Public => record::Audience::Public,
            Self::WithRestricted => record::Audience::WithRestricted,
            Self::WithPrivate => record::Audience::WithPrivate,
            Self::WithRestrictedAndPrivate => record::Audience::WithRestrictedAndPrivate,
        }
    }
}

//! What a rule can ask of `crate::mods` by name.

use serde::Deserialize;

use crate::mods::{self, Sense, WordLists};
use crate::selector::{Mention, Owner};
use crate::xml::Element;

/// `value`: how an element is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Function {
    /// Its IRI, or else the heading of a name, title or subject, or else its text as a term.
    Heading,
    /// Running text, in paragraphs.
    Prose,
    /// Each address that it gives.
    Links,
    /// All of it that earlier rules have left, in words that name each part.
    Details,
    /// The authority that it is taken from.
    Vocabulary,
    /// Where the record stands in its host or series.
    Citation,
}

/// `when`: what a selector cannot tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Condition {
    MainTitle,
    MainLanguage,
    OneHeading,
    /// A name with a heading or an IRI. Of its forms in several scripts, or its repeats of the main entry, only the first.
    Named,
    Nameless,
    OfScan,
    /// A date that is not one of the library's own work.
    OfItem,
    /// An identifier that is not cancelled or invalid.
    Valid,
    Invalid,
    /// A `geographic` that names no era, and not the place where the item is kept.
    Place,
    /// A `displayForm` that only repeats its name.
    Repeat,
    /// A name whose `xlink:href` is an id in the library's own list.
    LocalId,
    /// A child of a name that does not give the name's IRI, and is not marked invalid.
    NoLink,
    /// A repository's code, where the record also gives its name.
    RepositoryCode,
    /// The one element that gives a related item's own address.
    OwnAddress,
    /// An identifier in a host that is not the host's own.
    KeyOfPart,
    /// A date in a host that is the date of the issue that the record is in.
    OfIssue,
}

/// Each is `attribute` for the element and all within it, or `element/attribute`.
pub(super) fn mentions(attributes: &str) -> impl Iterator<Item = Mention> {
    attributes.split_whitespace().map(|path| match path.split_once('/') {
        Some((".", attribute)) => Mention { owner: Owner::Itself, attribute: attribute.to_owned() },
        Some((name, attribute)) => Mention { owner: Owner::Named(name.to_owned()), attribute: attribute.to_owned() },
        None => Mention { owner: Owner::Within, attribute: path.to_owned() },
    })
}

pub(super) const OF_DATES: &str = "encoding point qualifier calendar";
pub(super) const OF_LABEL: &str = "./type ./displayLabel classification/authority";
pub(super) const OF_KIND: &str = "./type ./otherType url/access classification/authority originInfo/eventType";
pub(super) const OF_SENSE: &str = "./displayLabel genre/type form/type abstract/type tableOfContents/type part/type \
    physicalLocation/type accessCondition/type url/note url/access location/displayLabel subject/displayLabel \
    place/displayLabel originInfo/eventType originInfo/displayLabel";
pub(super) const OF_ROLES: &str = "roleTerm/valueURI ./altRepGroup";

impl Function {
    /// The attributes whose meaning it takes up.
    pub fn mentions(self) -> impl Iterator<Item = Mention> {
        mentions(match self {
            Self::Heading => {
                "./valueURI ./href subject/valueURI subject/href namePart/type nameIdentifier/type \
                 nameIdentifier/typeURI extent/unit detail/type geographicCode/authority temporal/point"
            }
            Self::Prose => "a/href",
            Self::Citation => "detail/type extent/unit identifier/type calendar encoding",
            Self::Links => "./valueURI ./href ./altFormat",
            Self::Details => {
                "type displayLabel otherType eventType valueURI href invalid objectPart calendar point qualifier \
                 encoding unit classification/authority geographicCode/authority"
            }
            Self::Vocabulary => "./authority ./authorityURI subject/authority subject/authorityURI",
        })
    }
}

impl Condition {
    pub fn holds(self, element: Element<'_>, words: &WordLists) -> bool {
        match self {
            Self::MainTitle => mods::title::is_main(element),
            Self::MainLanguage => {
                let language = mods::around(element).find(|above| above.name() == "language");
                language.and_then(|language| mods::language::part(language, words)).is_none()
            }
            Self::OneHeading => mods::subject::is_one_heading(element),
            Self::Named => {
                let first_form = || mods::parallel_forms(element).into_iter().find(|form| mods::name::is_named(*form));
                mods::name::is_named(element)
                    && !mods::name::repeats_main_entry(element)
                    && first_form().is_none_or(|first| first.index() == element.index())
            }
            Self::Nameless => !mods::name::is_named(element),
            Self::OfScan => mods::origin::is_of_scan(element, words),
            Self::OfItem => !matches!(mods::sense(element, words), Sense::Other),
            Self::Place => !mods::subject::is_era(element) && !mods::subject::is_place_of_keeping(element, words),
            Self::Repeat => mods::name::repeats_heading(element),
            Self::LocalId => mods::link::local_reference(element).is_some(),
            Self::NoLink => {
                let mut links = element.parent().into_iter().flat_map(mods::link::identifiers);
                !mods::is_invalid(element) && links.all(|link| link.element.index() != element.index())
            }
            Self::RepositoryCode => mods::location::name_of_code(element, words).is_some(),
            Self::OwnAddress => {
                let address = mods::related::item_of(element).and_then(|item| mods::related::address(item, words));
                address.is_some_and(|address| address.index() == element.index())
            }
            Self::KeyOfPart => mods::related::is_key_of_part(element, words),
            Self::OfIssue => mods::related::is_date_of_issue(element, words),
            Self::Valid => !mods::is_invalid(element),
            Self::Invalid => mods::is_invalid(element),
        }
    }

    pub fn mentions(self) -> impl Iterator<Item = Mention> {
        mentions(match self {
            Self::MainTitle => "./type ./otherType ./usage",
            Self::MainLanguage => "language/objectPart",
            Self::OfScan => "./eventType ./displayLabel",
            Self::Valid | Self::Invalid => "./invalid",
            Self::RepositoryCode => "./authority",
            _ => "",
        })
    }
}

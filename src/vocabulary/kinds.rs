//! The kinds of thing that a heading may name.

use serde::{Deserialize, Serialize};

use crate::text::fold;

/// What a heading may name. Several are set where its file does not say which.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Kinds(u16);

bitflags::bitflags! {
    impl Kinds: u16 {
        const TOPIC = 1;
        const PLACE = 1 << 1;
        const TIME = 1 << 2;
        const GENRE = 1 << 3;
        const PERSON = 1 << 4;
        const FAMILY = 1 << 5;
        const BODY = 1 << 6;
        const MEETING = 1 << 7;
        const TITLE = 1 << 8;
        const AGENT = Self::PERSON.0 | Self::FAMILY.0 | Self::BODY.0 | Self::MEETING.0;
    }
}

impl Kinds {
    /// From a MADS class, a FAST facet, a name's `type` or a cell of a list. Empty for any other word.
    pub fn named(word: &str) -> Self {
        match fold(word).trim_start_matches("fast") {
            "topic" | "topical" | "occupation" => Self::TOPIC,
            "geographic" | "hierarchicalgeographic" | "place" => Self::PLACE,
            "temporal" | "chronological" | "period" => Self::TIME,
            "genreform" | "formgenre" | "genre" | "form" => Self::GENRE,
            "personalname" | "personal" | "person" => Self::PERSON,
            "familyname" | "family" => Self::FAMILY,
            "corporatename" | "corporate" | "corporatebody" | "organization" | "organisation" => Self::BODY,
            "conferencename" | "conference" | "meeting" => Self::MEETING,
            "event" => Self::TOPIC | Self::MEETING,
            "title" | "nametitle" | "uniformtitle" => Self::TITLE,
            _ => Self::empty(),
        }
    }

    /// The `type` of a MODS name of just this kind.
    pub fn type_of_name(self) -> Option<&'static str> {
        ["personal", "corporate", "family", "conference"].into_iter().find(|word| Self::named(word) == self)
    }

    /// `a person`, or a wider word where the kind is not known.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::TOPIC => "a topic",
            Self::PLACE => "a place",
            Self::TIME => "a period",
            Self::GENRE => "a genre",
            Self::PERSON => "a person",
            Self::FAMILY => "a family",
            Self::BODY => "a corporate body",
            Self::MEETING => "a meeting",
            Self::TITLE => "a title",
            _ if self.contains(Self::TOPIC) => "a subject",
            _ => "a name",
        }
    }
}

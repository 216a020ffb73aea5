//! What the values of a field name.

use crate::values::schema;
use crate::vocabulary::Kinds;

pub const TOPIC: &str = "subject/topic";
/// The fields that show a topic to be something else, and what.
pub const TELLING_FIELDS: [(&str, Kinds); 4] = [
    ("subject/geographic", Kinds::PLACE),
    ("subject/temporal", Kinds::TIME),
    ("subject/name", Kinds::AGENT),
    ("name", Kinds::AGENT),
];

/// Where in a subject a heading belongs, if it is no topic.
pub fn field_for(kinds: Kinds) -> Option<&'static str> {
    match kinds {
        Kinds::PLACE => Some("subject/geographic"),
        Kinds::TIME => Some("subject/temporal"),
        _ => Kinds::AGENT.contains(kinds).then_some("subject/name"),
    }
}

/// Fields of one family share their IRIs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    Name,
    Topic,
    Place,
    Period,
    Genre,
    Role,
    Work,
}

impl Family {
    pub fn from_field(field: &str) -> Option<Self> {
        Some(match schema::last_step(field) {
            _ if field.starts_with("extension") => return None,
            "name" | "agent" => Self::Name,
            "topic" | "subject" | "occupation" => Self::Topic,
            "geographic" | "placeTerm" => Self::Place,
            "temporal" => Self::Period,
            "genre" | "form" => Self::Genre,
            "roleTerm" => Self::Role,
            "titleInfo" if field.contains("subject/") => Self::Work,
            _ => return None,
        })
    }
}

pub fn has_headings(field: &str) -> bool {
    Family::from_field(field).is_some()
}

/// True if suggestions for `field` draw on the values of `other`.
pub fn draws_on(field: &str, other: &str) -> bool {
    let tells_of_topics = field == TOPIC && TELLING_FIELDS.iter().any(|(telling, _)| *telling == other);
    field == other
        || tells_of_topics
        || Family::from_field(field).is_some_and(|family| Family::from_field(other) == Some(family))
}

/// What the values of a field may name. None for a field that holds no headings.
pub fn kinds_of(field: &str) -> Option<Kinds> {
    Some(match Family::from_field(field)? {
        Family::Topic if field.ends_with("subject") => Kinds::all(),
        Family::Topic => Kinds::TOPIC,
        Family::Name => Kinds::AGENT,
        Family::Place => Kinds::PLACE,
        Family::Period => Kinds::TIME,
        Family::Genre => Kinds::GENRE,
        Family::Work => Kinds::TITLE,
        Family::Role => return None,
    })
}

//! One rule of a mapping, as it is written.

use serde::Deserialize;
use toml::Spanned;

use super::function::{Condition, Function};
use crate::mods::date::Reading;
use crate::record::Format;

pub(super) type OptionalText = Option<Spanned<String>>;

/// Declares the keys once, for reading them, for naming those that are given, and for inheriting the others.
macro_rules! keys {
    ($($key:ident: $kind:ty,)*) => {
        #[derive(Clone, Default, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub(super) struct RuleText {
            $(pub $key: Option<$kind>,)*
        }

        impl RuleText {
            fn gives(&self, key: &str) -> bool {
                $((key == stringify!($key) && self.$key.is_some()) ||)* false
            }

            /// With the keys of an inherited rule in the place of those that it lacks.
            pub fn over(self, inherited: &Self) -> Self {
                Self { $($key: self.$key.or_else(|| inherited.$key.clone()),)* }
            }
        }
    };
}

keys! {
    name: String,
    about: Spanned<OneOrMore>,
    select: Spanned<String>,
    when: Condition,
    means: Spanned<OneOrMore>,
    from: Relation,
    format: Format,
    also: bool,
    predicate: Spanned<String>,
    role: Spanned<String>,
    roles: Spanned<String>,
    primary: Spanned<String>,
    wording: Spanned<String>,
    weaker: Spanned<String>,
    ignore: String,
    resource_type: bool,
    value: Function,
    text: Spanned<String>,
    labelled: bool,
    iri: Spanned<OneOrMore>,
    join: String,
    merge: String,
    lookup: Spanned<String>,
    unlisted: Unlisted,
    date: Reading,
    datatype: Spanned<String>,
    language: Spanned<String>,
    node: Spanned<String>,
}

impl RuleText {
    fn has(&self, key: &str) -> bool {
        match key {
            "also" => self.also == Some(true),
            "resource_type" => self.resource_type == Some(true),
            _ => self.gives(key),
        }
    }

    /// Names a key that would do nothing beside another.
    pub fn conflict(&self) -> Option<String> {
        let excludes = [
            ("from", "also text iri role join merge date language when value labelled means weaker"),
            (
                "ignore",
                "also text iri role join merge lookup date datatype language value labelled wording node means weaker",
            ),
            (
                "resource_type",
                "text iri role join merge unlisted date datatype language value labelled wording node means weaker",
            ),
            ("date", "text iri join merge lookup language value"),
            ("merge", "role datatype language labelled wording node"),
            ("datatype", "language"),
            ("node", "wording"),
        ];
        if self.has("unlisted") && !self.has("lookup") && !self.has("roles") {
            return Some("`unlisted` needs `lookup` or `roles`".to_owned());
        }
        if self.has("primary") && !self.has("roles") {
            return Some("`primary` needs `roles`".to_owned());
        }
        if self.has("datatype") && self.from.is_some_and(|relation| relation != Relation::Issued) {
            return Some("`datatype` does not go with `from`".to_owned());
        }
        if matches!(self.from, Some(Relation::Position | Relation::Record)) && !self.has("about") {
            return Some("this `from` needs `about`".to_owned());
        }
        excludes.iter().filter(|(key, _)| self.has(key)).find_map(|(key, others)| {
            others.split(' ').find(|other| self.has(other)).map(|other| format!("`{other}` does not go with `{key}`"))
        })
    }

    /// Whether the two have one name, and take the same things.
    pub fn has_source_of(&self, other: &Self) -> bool {
        let select = |rule: &Self| rule.select.clone().map(Spanned::into_inner);
        self.name.is_some() && self.name == other.name && select(self) == select(other) && self.from == other.from
    }

    /// With no source of its own, it changes only the keys that it gives in the inherited rule of its name.
    pub fn changes_inherited(&self) -> bool {
        self.select.is_none() && self.from.is_none()
    }
}

#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "text in quotes, or a list of such")]
pub(super) enum OneOrMore {
    One(String),
    More(Vec<String>),
}

impl OneOrMore {
    pub fn all(&self) -> &[String] {
        match self {
            Self::One(text) => std::slice::from_ref(text),
            Self::More(texts) => texts,
        }
    }
}

/// What is known of an object beside its description, mostly from Fedora or an OAI header.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Relation {
    Collections,
    Parents,
    Order,
    Models,
    /// Of an object without MODS.
    Label,
    Issued,
    /// The word `collection` or `object`.
    Kind,
    /// A node's place among those that its rule made.
    Position,
    /// The record that a node came from.
    Record,
}

/// What becomes of a value or role that its table lacks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Unlisted {
    #[default]
    Keep,
    Skip,
}

//! What the MODS schema allows, as far as a fix must know to keep a record valid. A version is its last digit.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// The version that some libraries' tools do not read yet, so that no fix chooses what needs it.
pub const NEWEST: u8 = 8;
#[rustfmt::skip]
const DATES: [&str; 10] = [
    "dateIssued", "dateCreated", "dateCaptured", "dateValid", "dateModified", "copyrightDate", "dateOther",
    "date", "recordCreationDate", "recordChangeDate",
];

#[derive(Default, Clone)]
pub struct Definition {
    children: Vec<&'static str>,
    attributes: Vec<&'static str>,
    pub is_ordered: bool,
}

static DEFINITIONS: LazyLock<FxHashMap<&str, Definition>> = LazyLock::new(|| {
    let mut all = FxHashMap::<_, Definition>::default();
    for line in include_str!("schema.txt").lines().filter(|line| !line.starts_with('#')) {
        let (start, attributes) = line.split_once('@').unwrap_or((line, ""));
        let (names, children) = start.split_once('<').unwrap_or((start, ""));
        let group = |name: &'static str| {
            let group = all.get(name).filter(|_| name.starts_with(char::is_uppercase));
            group.map_or(vec![name], |group| group.attributes.clone())
        };
        let definition = Definition {
            attributes: attributes.split_whitespace().flat_map(group).collect(),
            children: children.trim_start_matches('<').split_whitespace().collect(),
            is_ordered: children.starts_with('<'),
        };
        all.extend(names.split_whitespace().map(|name| (name, definition.clone())));
    }
    all
});

/// `(6, "nameIdentifier")` for `6:nameIdentifier`.
fn versioned(word: &str) -> (u8, &str) {
    match word.as_bytes() {
        [digit @ b'0'..=b'9', b':', ..] => (digit - b'0', &word[2..]),
        _ => (0, word),
    }
}

/// None for an element that MODS does not have, or whose content is of another schema.
pub fn definition(parent: &str, name: &str) -> Option<&'static Definition> {
    let may_differ = matches!(name, "name" | "titleInfo" | "note" | "extent");
    may_differ.then(|| DEFINITIONS.get(&*format!("{parent}/{name}"))).flatten().or_else(|| DEFINITIONS.get(name))
}

pub struct Child {
    pub place: usize,
    pub since: u8,
    pub is_single: bool,
}

impl Definition {
    pub fn child(&self, name: &str) -> Option<Child> {
        self.children.iter().map(|word| versioned(word)).enumerate().find_map(|(place, (since, word))| {
            (word.trim_end_matches('?') == name).then(|| Child { place, since, is_single: word.ends_with('?') })
        })
    }

    /// The version that first has the attribute, and its closed list of values if it has one.
    pub fn attribute(&self, name: &str) -> Option<(u8, Option<&'static str>)> {
        self.attributes.iter().map(|word| versioned(word)).find_map(|(since, word)| {
            let (listed, values) = word.split_once('=').map_or((word, None), |(name, values)| (name, Some(values)));
            (listed == name).then_some((since, values))
        })
    }

    /// The version that first allows an attribute with this value.
    pub fn allows(&self, attribute: &str, value: &str) -> Option<u8> {
        let (since, values) = self.attribute(attribute)?;
        Some(since.max(values.map_or(Some(0), |values| listed_since(values, value))?))
    }
}

/// The version since which a closed list has the value.
pub fn listed_since(values: &str, value: &str) -> Option<u8> {
    let is_it = |listed: &str| listed == "*" || listed.replace('_', " ") == value;
    values.split('|').map(versioned).find(|(_, listed)| is_it(listed)).map(|(since, _)| since)
}

pub fn list_in_words(values: &str) -> String {
    Vec::from_iter(values.split('|').map(|value| versioned(value).1.replace('_', " "))).join(", ")
}

/// The closed list of an element's texts, if it has one.
pub fn texts(name: &str) -> Option<&'static str> {
    Some(match name {
        "issuance" => "continuing|monographic|4:single_unit|4:multipart_monograph|4:serial|4:integrating_resource",
        "reformattingQuality" => "access|preservation|replacement",
        "digitalOrigin" => "born_digital|reformatted_digital|2:digitized_microfilm|2:digitized_other_analog",
        "typeOfResource" => {
            "text|cartographic|notated_music|sound_recording-musical|sound_recording-nonmusical|sound_recording|still_image|\
             moving_image|three_dimensional_object|software,_multimedia|mixed_material|3:|7:*"
        }
        _ => return None,
    })
}

/// The names of the children that an element can be given. There are none for one that holds text.
pub fn children(parent: &str, name: &str) -> impl Iterator<Item = &'static str> + use<> {
    let listed = definition(parent, name).into_iter().flat_map(|definition| &definition.children);
    listed.map(|word| versioned(word).1.trim_end_matches('?'))
}

/// Every field that a record can be given, but for attributes and those of related items.
pub fn fields() -> Vec<String> {
    let (mut waiting, mut fields) = (std::collections::VecDeque::from([(String::new(), "", "mods")]), Vec::new());
    while let Some((path, parent, name)) = waiting.pop_front() {
        for child in children(parent, name).filter(|child| !matches!(*child, "relatedItem" | "extension")) {
            if has_heading(child) || children(name, child).next().is_none() {
                fields.push(format!("{path}{child}"));
            }
            waiting.push_back((format!("{path}{child}/"), name, child));
        }
    }
    fields
}

fn has_attribute(name: &str, attribute: &str) -> Option<Option<&'static str>> {
    definition("", name)?.attribute(attribute).filter(|(since, _)| *since < NEWEST).map(|(_, values)| values)
}

pub fn takes_value_uri(name: &str) -> bool {
    has_attribute(name, "valueURI").is_some()
}

pub fn takes_iri(name: &str) -> bool {
    takes_value_uri(name) || has_attribute(name, "href").is_some()
}

/// False where `authority` is from a closed list, which has none of the vocabularies of headings.
pub fn takes_any_authority(name: &str) -> bool {
    has_attribute(name, "authority").flatten().is_none()
}

pub fn last_step(field: &str) -> &str {
    field.rsplit('/').next().unwrap_or(field)
}

pub fn is_date(name: &str) -> bool {
    DATES.contains(&name)
}

pub fn is_name(name: &str) -> bool {
    matches!(name, "name" | "agent")
}

/// True if its value stands in parts within it.
pub fn has_heading(name: &str) -> bool {
    is_name(name) || name == "titleInfo"
}

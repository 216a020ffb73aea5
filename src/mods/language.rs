//! The language and script of a text as a BCP 47 tag, and which of a record's languages are those of the whole.

use std::borrow::Cow;

use super::WordLists;
use crate::xml::Element;

/// Scripts by the names that records give in place of their ISO 15924 codes.
const SCRIPTS: [(&str, &str); 11] = [
    ("latin", "latn"),
    ("roman", "latn"),
    ("arabic", "arab"),
    ("cyrillic", "cyrl"),
    ("greek", "grek"),
    ("hebrew", "hebr"),
    ("devanagari", "deva"),
    ("armenian", "armn"),
    ("georgian", "geor"),
    ("tibetan", "tibt"),
    ("cjk", "hani"),
];
/// BCP 47 leaves out the script in which a language is nearly always written.
const USUAL_SCRIPTS: [(&str, &str); 6] = [
    (
        "latn",
        "af ca cs cy da de en eo es et eu fi fr ga gl hr hu id is it la lt lv nl no pl pt ro sk sl sq sv sw tr vi und",
    ),
    ("cyrl", "be bg kk mk ru uk"),
    ("arab", "ar fa ps ur"),
    ("hebr", "he yi"),
    ("grek", "el"),
    ("deva", "hi mr ne"),
];

/// The attributes that [`tag`] reads.
pub const TAGS: [&str; 3] = ["xml:lang", "lang", "script"];

pub fn is_tagged(element: Element<'_>) -> bool {
    element.attribute_names().any(|name| TAGS.contains(&name))
}

/// The tag of an element's text, in small letters as RDF compares it. `around` are the tagged elements that it stands in,
/// the nearest first.
///
/// `shortest` gives the code that BCP 47 prefers to one of three letters, or to a language's name.
/// Fails with what the record gives, if that is no language.
pub fn tag<'d>(
    around: &[Element<'d>],
    shortest: impl Fn(&str) -> Option<String>,
) -> Result<Option<String>, Cow<'d, str>> {
    let written =
        around.iter().find_map(|outer| outer.exact_attribute("xml:lang").or_else(|| outer.exact_attribute("lang")));
    let written = written.filter(|written| !written.trim().is_empty());
    let script = around.iter().find_map(|outer| outer.exact_attribute("script")).as_deref().and_then(script_code);
    let Some(given) = written.as_deref().or(script.as_ref().map(|_| "und")) else { return Ok(None) };

    let given = given.trim().replace('_', "-").to_lowercase();
    let (language, rest) = given.split_once('-').unwrap_or((&given, ""));
    let mut tag = shortest(language).unwrap_or_else(|| language.to_owned());
    let is_code = (2..=3).contains(&tag.len());
    let has_script = rest.split('-').next().is_some_and(|first| first.len() == 4);
    let is_usual = |script: &String| {
        USUAL_SCRIPTS.iter().any(|(usual, languages)| usual == script && languages.split(' ').any(|code| code == tag))
    };
    let script = script.filter(|script| !has_script && !is_usual(script));
    for subtag in script.as_deref().into_iter().chain([rest]).filter(|subtag| !subtag.is_empty()) {
        tag.extend(["-", subtag]);
    }
    match written {
        Some(written) if !is_code || oxrdf::Literal::new_language_tagged_literal("", &tag).is_err() => Err(written),
        None if tag == "und" => Ok(None),
        _ => Ok(Some(tag)),
    }
}

fn script_code(written: &str) -> Option<String> {
    let script = written.trim().to_lowercase();
    let is_code = script.len() == 4 && script.bytes().all(|byte| byte.is_ascii_alphabetic());
    SCRIPTS.iter().find(|(name, _)| *name == script).map(|(_, code)| (*code).to_owned()).or(is_code.then_some(script))
}

/// The part of the resource that a `language` is of, such as its summary. None if it is of the whole.
pub fn part<'d>(language: Element<'d>, words: &WordLists) -> Option<Cow<'d, str>> {
    language.attribute("objectPart").filter(|part| !words.has("language", part))
}

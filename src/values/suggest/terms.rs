//! Placeholders, the names of languages, and several terms in one element.

use rustc_hash::{FxHashMap, FxHashSet};

use super::family::Family;
use crate::catalog::Catalog;
use crate::error::Result;
use crate::mods::punctuation::trimmed;
use crate::table::{Confidence, Proposal, sheet};
use crate::text::fold;
use crate::values::{Marks, Value, schema};

/// The first list means nothing in any field. A word of the second may be meant.
const EMPTY: [&str; 10] =
    ["n/a", "n.a", "null", "tbd", "todo", "undefined", "placeholder", "asdf", "lorem ipsum", "#n/a"];
const PROBABLY_EMPTY: [&str; 10] =
    ["test", "testing", "none", "na", "xxx", "blank", "not applicable", "not available", "tba", "array"];

/// By the folded name of each language, its code.
pub struct Languages(FxHashMap<String, String>);

impl Languages {
    pub fn load(catalog: &Catalog) -> Result<Self> {
        let file = catalog.file("mappings/tables/languages.csv")?;
        let rows = sheet::text_readings(&file).next().unwrap_or_default();
        let names = rows.iter().filter(|row| !row.cell(0).starts_with('#') && row.cell(1).len() == 3);
        Ok(Self(names.map(|row| (fold(row.cell(0)), row.cell(1).to_owned())).collect()))
    }
}

pub struct Terms<'a> {
    name: &'a str,
    /// The field's texts, if it holds terms that a cataloguer may run together.
    texts: Option<FxHashSet<&'a str>>,
}

impl<'a> Terms<'a> {
    pub fn from_values(field: &'a str, values: &'a [Value]) -> Self {
        let name = schema::last_step(field);
        let has_terms =
            Family::from_field(field).is_some_and(|family| family != Family::Work) || name == "languageTerm";
        Self { name, texts: has_terms.then(|| values.iter().map(|value| trimmed(&value.text)).collect()) }
    }

    pub fn are_headings(&self) -> bool {
        self.texts.is_some()
    }

    pub fn placeholder(&self, value: &Value) -> Option<Proposal> {
        if value.text.len() > 20 || value.text.is_empty() || !value.iri.is_empty() {
            return None;
        }
        let text = value.text.trim_matches(['[', ']', '(', ')', '.', ' ']).to_lowercase();
        // A title may be anything, a code has its own list, and MARC writes bars and dashes where it has none.
        let is_free = self.name.starts_with("title") || self.name.ends_with("Term") || self.name.starts_with('@');
        let is_punctuation = text.chars().all(|mark| "-?.,;:_*/".contains(mark));
        let confidence = match text.as_str() {
            _ if self.name == "nonSort" || self.name == "caption" => return None,
            // It says that nothing restricts the item.
            "none" if self.name == "accessCondition" => return None,
            text if EMPTY.contains(&text) => Confidence::high_if(!self.name.starts_with("title")),
            text if is_punctuation => Confidence::high_if(!is_free && !text.contains('?')),
            text if PROBABLY_EMPTY.contains(&text) && !is_free => Confidence::Medium,
            text if PROBABLY_EMPTY.contains(&text) && !self.name.ends_with("Term") => Confidence::Low,
            _ => return None,
        };
        Some(Proposal::new(confidence, "it is a placeholder, and says nothing of the item").with_removal())
    }

    pub fn language(&self, value: &Value, languages: &Languages) -> Option<Proposal> {
        if self.name != "languageTerm" || value.marks.has(Marks::SETTLED) || !value.iri.is_empty() {
            return None;
        }
        let pieces = value.text.split([';', ',', '|', '/', '&']).flat_map(|names| names.split(" and "));
        let names: Vec<_> = match languages.0.contains_key(&fold(&value.text)) {
            true => vec![&*value.text],
            false => pieces.filter(|name| !name.trim().is_empty()).collect(),
        };
        let mut codes: Vec<_> =
            names.iter().map(|name| Some(&**languages.0.get(&fold(name))?)).collect::<Option<_>>()?;
        codes.dedup();
        // A code of two letters, or a name as short as a code, may be right as it stands.
        let is_name = names.iter().all(|name| fold(name).chars().count() > 3);
        let remark = Proposal::new(Confidence::High, "this is the language's code in ISO 639-2, which MARC uses");
        (!codes.is_empty() && (is_name || codes.len() > 1)).then(|| Proposal { new_value: codes.join(" | "), ..remark })
    }

    pub fn several<'v>(&self, value: &'v Value, languages: &Languages) -> Option<(Vec<&'v str>, Proposal)> {
        let (texts, text) = (self.texts.as_ref()?, &*value.text);
        let pieces: Vec<_> = text.split([';', '|']).map(str::trim).filter(|piece| !piece.is_empty()).collect();
        let is_balanced = |piece: &str| piece.matches(['(', '[']).count() == piece.matches([')', ']']).count();
        let is_whole = |piece: &&str| is_balanced(piece) && piece.contains(char::is_alphabetic);
        if pieces.len() < 2 || !pieces.iter().all(is_whole) || !value.iri.is_empty() {
            return None;
        }
        // ISO 639 lists the names of one language with semicolons.
        let code = |name: &str| languages.0.get(&fold(name));
        let codes = Vec::from_iter(pieces.iter().filter_map(|piece| code(piece)));
        let is_one_language = code(text).is_some() || codes.iter().all(|other| Some(other) == codes.first());
        if self.name == "languageTerm" && is_one_language {
            return None;
        }
        let known = pieces.iter().filter(|piece| texts.contains(trimmed(piece))).count();
        let evidence = match known {
            0 => format!("it has {} values in one element", pieces.len()),
            1 => format!("it has {} values in one element, and one of them also stands alone", pieces.len()),
            _ => format!("it has {} values in one element, and {known} of them also stand alone", pieces.len()),
        };
        let confidence = match known {
            // `Limerick; Ireland` is one place.
            0 if self.name == "placeTerm" => Confidence::Low,
            _ => Confidence::high_if(known == pieces.len() && !value.marks.has(Marks::SUBDIVIDED)),
        };
        Some((pieces.into_iter().map(trimmed).collect(), Proposal::new(confidence, evidence)))
    }
}

//! Describes an object that has no MODS by its Dublin Core. That is put into MODS, so that all rules and fixes serve it.

use html_escape::encode_text;

use super::{Context, Record, locate::locate};
use crate::finding::Findings;
use crate::rdf::iri::DCMI_TYPES;
use crate::text::{collapse, fold};
use crate::vocabulary::is_address;
use crate::xml::{self, Element, Scope};

/// The kind of the finding that marks such a record.
pub const FINDING: &str = "dublin-core";

/// The types of DCMI and of MODS, folded, each with the value of MODS that says the same.
const TYPES: [(&str, &str); 14] = [
    ("text", "text"),
    ("stillimage", "still image"),
    ("image", "still image"),
    ("movingimage", "moving image"),
    ("sound soundrecording", "sound recording"),
    ("soundrecordingmusical", "sound recording-musical"),
    ("soundrecordingnonmusical", "sound recording-nonmusical"),
    ("physicalobject threedimensionalobject", "three dimensional object"),
    ("software interactiveresource softwaremultimedia", "software, multimedia"),
    ("dataset", "Dataset"),
    ("cartographic", "cartographic"),
    ("notatedmusic", "notated music"),
    ("mixedmaterial", "mixed material"),
    ("collection", ""),
];

/// MODS for it, if it says more than the object's label and id.
pub fn as_mods(dc: Element<'_>, context: &Context) -> Option<String> {
    let is_known = |element: &Element<'_>| match element.name() {
        "title" => element.text() == collapse(&context.label),
        "identifier" => element.text() == context.native_id(),
        _ => false,
    };
    let filled = || dc.children().filter(|element| element.has_own_text());
    if context.is_system_object || filled().all(|element| is_known(&element)) {
        return None;
    }
    let mut mods = "<mods xmlns=\"http://www.loc.gov/mods/v3\" version=\"3.7\">\n".to_owned();
    if dc.text_of("title").is_none() && !context.label.trim().is_empty() {
        mods.push_str(&format!("  <titleInfo><title>{}</title></titleInfo>\n", escaped(&collapse(&context.label))));
    }
    // DCMI's `Image` is the class above these two, so beside either it says nothing more.
    let has_kind_of_image = filled().any(|element| is_type(element, "movingimage") || is_type(element, "stillimage"));
    for element in filled().filter(|element| !(has_kind_of_image && is_type(*element, "image"))) {
        mods.extend(["  ", &field(element), "\n"]);
    }
    Some(mods + "  <recordInfo><recordOrigin>Made from the object's Dublin Core</recordOrigin></recordInfo>\n</mods>\n")
}

fn is_type(element: Element<'_>, folded: &str) -> bool {
    element.name() == "type" && fold(term(&element.text())) == folded
}

fn escaped(text: &str) -> String {
    encode_text(text).replace(|sign| !xml::is_xml_character(sign), "")
}

/// Where Dublin Core is vaguer than MODS, the vaguest element serves.
fn field(element: Element<'_>) -> String {
    let written = element.string_value();
    let (text, line) = (escaped(written.trim()), element.text());
    let language = element
        .exact_attribute("xml:lang")
        .filter(|tag| tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-'));
    let language = language.map(|tag| format!(" xml:lang=\"{tag}\"")).unwrap_or_default();
    let leaf = |name: &str, attributes: &str| format!("<{name}{attributes}{language}>{text}</{name}>");
    let within = |outer: &str, name: &str| format!("<{outer}>{}</{outer}>", leaf(name, ""));
    let related = |attributes: &str| {
        let content = if is_address(&line) { within("location", "url") } else { within("titleInfo", "title") };
        format!("<relatedItem{attributes}>{content}</relatedItem>")
    };
    match element.name() {
        "title" => within("titleInfo", "title"),
        "creator" => {
            format!("<name>{}<role><roleTerm type=\"text\">creator</roleTerm></role></name>", leaf("namePart", ""))
        }
        "contributor" => within("name", "namePart"),
        "subject" => within("subject", "topic"),
        "description" => leaf("note", ""),
        "publisher" => format!("<originInfo eventType=\"publication\">{}</originInfo>", leaf("publisher", "")),
        "date" => within("originInfo", "dateOther"),
        "type" => match TYPES.iter().find(|(names, _)| names.split(' ').any(|name| name == fold(term(&line)))) {
            Some((_, "")) => "<typeOfResource collection=\"yes\"/>".to_owned(),
            Some((_, value)) => format!("<typeOfResource>{value}</typeOfResource>"),
            None => leaf("genre", ""),
        },
        "format" if is_media_type(&line) => within("physicalDescription", "internetMediaType"),
        "identifier" => leaf("identifier", ""),
        "source" => related(" type=\"original\""),
        "relation" => related(""),
        "language" => within("language", "languageTerm"),
        "rights" => leaf("accessCondition", ""),
        name => leaf("note", &format!(" displayLabel=\"{}\"", crate::text::capitalised(name))),
    }
}

fn is_media_type(text: &str) -> bool {
    const KINDS: [&str; 9] =
        ["application", "audio", "font", "image", "message", "model", "multipart", "text", "video"];
    let is_kind = |start: &str| KINDS.iter().any(|kind| kind.eq_ignore_ascii_case(start));
    !text.contains(' ') && text.split_once('/').is_some_and(|(start, _)| is_kind(start))
}

fn term(written: &str) -> &str {
    written.strip_prefix(DCMI_TYPES).unwrap_or(written)
}

/// The record of an object, described by `mods` if there is any.
pub(super) fn record<T>(mut context: Context, mods: Option<&str>, extract: &dyn Fn(Record<'_>) -> T) -> T {
    let described = mods.map(|original| {
        let mut context = Context { scope: Default::default(), ..context.clone() };
        context.findings.add(FINDING, "it has no MODS, so it is described by its Dublin Core");
        xml::read(original, &Scope::default(), |document, _| {
            extract(Record { context, original, parts: locate(document.root(), &mut Findings::default()) })
        })
    });
    match described {
        Some(Ok(record)) => return record,
        Some(Err(fault)) => {
            context.findings.add("no-mods", format!("its Dublin Core could not be used: {}", fault.cause))
        }
        None => {}
    }
    extract(Record { context, original: "", parts: None })
}

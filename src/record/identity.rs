//! A record's id. Fixes are keyed by it, so it depends on order only where nothing else tells records apart.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use xxhash_rust::xxh3::xxh3_64;

use super::context::IdOrigin;
use super::file_name::{self, pid_in_name, without_extension};
use super::{Context, Format, Parts, PrivateMarks};
use crate::error::Result;
use crate::selector::Selector;
use crate::source::{Place, STREAM, pid_namespace, pid_of_oai};
use crate::text::fold;
use crate::xml::Element;

/// `export --format mods` names a file by the escaped id and this ending, when nothing else would give the id back.
pub const ID_ENDING: &str = ".record-id.xml";

const SMALLEST_NUMBER_AS_ID: u32 = 1000;

/// `--id`
#[derive(Debug, Clone, Default)]
pub enum IdRule {
    #[default]
    Usual,
    Path,
    Selector(Selector),
}

impl IdRule {
    pub fn parse(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "path" => Ok(Self::Path),
            "usual" => Ok(Self::Usual),
            _ => Selector::parse(text).map(Self::Selector),
        }
    }
}

/// One record in its file, with all that may give it an id.
#[derive(Clone, Copy)]
pub struct IdSources<'a> {
    pub place: &'a Place,
    pub position: u64,
    pub is_alone: bool,
    pub parts: Option<Parts<'a>>,
    pub oai_id: Option<&'a str>,
    /// What the elements around it state, the innermost first.
    pub wrapper_ids: &'a [String],
    pub private_marks: &'a PrivateMarks,
}

struct Id {
    text: String,
    origin: IdOrigin,
    /// Another folder may have the same.
    is_local: bool,
}

impl Id {
    fn certain(text: impl Into<String>, origin: IdOrigin) -> Self {
        Self { text: text.into(), origin, is_local: false }
    }

    fn local(text: impl Into<String>, origin: IdOrigin) -> Self {
        Self { text: text.into(), origin, is_local: true }
    }
}

/// Gives `context` its id. It comes with the PID of its FOXML or RELS-EXT, if there is one.
pub fn identify(context: &mut Context, rule: &IdRule, input: IdSources<'_>) {
    if context.id.is_empty() {
        let id = input.usual_id();
        context.former_id = input.former_id().filter(|former| *former != id.text);
        (context.id, context.usual_id_origin, context.has_local_id) = (id.text, id.origin, id.is_local);
    }
    context.id_origin = Some(context.usual_id_origin);
    let chosen = match (rule, input.parts) {
        (IdRule::Usual, _) | (IdRule::Selector(_), None) => return,
        // Every batch has its `001.xml`, so a path is no more than a file's name.
        (IdRule::Path, _) => match without_extension(&input.place.below) {
            "" => None,
            path if input.is_alone => Some(Id::local(path, IdOrigin::File)),
            path => Some(Id::local(format!("{path}-{}", input.position), IdOrigin::Position)),
        },
        (IdRule::Selector(selector), Some(parts)) => {
            let record = parts.description.element;
            let mut hits = selector.select(record, record.index()).into_iter();
            let hit = hits.find(|hit| !hit.text().is_empty() && input.is_public(hit.element));
            hit.map(|hit| Id::certain(hit.text(), IdOrigin::Element))
        }
    };
    let Some(id) = chosen else {
        return context.findings.add("id", "--id found nothing in this record, so it has its usual id");
    };
    context.native_id = Some(std::mem::replace(&mut context.id, id.text)).filter(|native| *native != context.id);
    (context.has_local_id, context.id_origin) = (id.is_local, Some(id.origin));
}

impl<'a> IdSources<'a> {
    fn usual_id(self) -> Id {
        let name = self.place.file_name().strip_suffix(ID_ENDING).filter(|id| self.is_alone && !id.is_empty());
        let spelt_out = name.map(|id| Id::certain(percent_decode_str(id).decode_utf8_lossy(), IdOrigin::File));
        let stated = || self.wrapper_ids.iter().filter(|id| !is_no_id(id) && !self.is_its_number(id));
        // One without a digit is likelier the name of a part, such as `MODS`.
        let is_numbered = |id: &&String| id.contains(|letter: char| letter.is_ascii_digit()) && !only_counts(id);
        spelt_out
            .or_else(|| self.id_of_format())
            .or_else(|| self.oai_id.map(|id| Id::certain(id, IdOrigin::Source)))
            .or_else(|| stated().find_map(|id| pid_in_wrapper_id(id)).map(|pid| Id::certain(pid, IdOrigin::Source)))
            .or_else(|| self.stated_pid().map(|pid| Id::certain(pid, IdOrigin::Element)))
            .or_else(|| self.is_alone.then(|| pid_in_name(self.place))?.map(|pid| Id::certain(pid, IdOrigin::File)))
            .or_else(|| stated().find(|id| id.starts_with("oai:")).map(|id| Id::certain(id, IdOrigin::Source)))
            .or_else(|| stated().find(is_numbered).map(|id| Id::local(id, IdOrigin::Source)))
            .unwrap_or_else(|| self.local_id())
    }

    /// Release 0.2 took any OBJID, and no id from another wrapper.
    fn former_id(self) -> Option<String> {
        match self.object_id() {
            Some(id) if is_no_id(&id) => Some(id.into_owned()),
            _ => (!self.wrapper_ids.is_empty()).then(|| Self { wrapper_ids: &[], ..self }.usual_id().text),
        }
    }

    /// Some exports count their records, from 0 or from 1.
    fn is_its_number(self, id: &str) -> bool {
        id.parse().is_ok_and(|number: u64| number == self.position || number.saturating_add(1) == self.position)
    }

    fn is_public(self, element: Element<'_>) -> bool {
        self.parts.is_none_or(|parts| !self.private_marks.touch(parts.description, element))
    }

    fn public_text(self, element: Element<'a>) -> Option<Cow<'a, str>> {
        Some(element.text()).filter(|text| !text.is_empty() && self.is_public(element))
    }

    fn object_id(self) -> Option<Cow<'a, str>> {
        self.parts?.mets?.attribute("OBJID").filter(|id| !id.starts_with('_') && !id.ends_with('_'))
    }

    /// UNTL's ARK, the OBJID of METS, or MARC's control number.
    fn id_of_format(self) -> Option<Id> {
        let description = self.parts?.description;
        let is_ark = |meta: &Element<'_>| description.format == Format::Untl && meta.has_attribute("qualifier", "ark");
        let ark = description.element.all("meta").filter(is_ark).find_map(|meta| self.public_text(meta));
        let object_id = || self.object_id().filter(|id| !is_no_id(id)).map(|id| Id::certain(id, IdOrigin::Source));
        ark.map(|ark| Id::certain(ark, IdOrigin::Element)).or_else(object_id).or_else(|| {
            let control = |tag| self.public_text(description.field("controlfield", tag)?);
            let number = (description.format == Format::Marc).then(|| control("001"))??;
            let id = control("003").map_or_else(|| number.to_string(), |agency| format!("({agency}){number}"));
            Some(Id::certain(id, IdOrigin::Element))
        })
    }

    fn stated_pid(self) -> Option<String> {
        let mods = Some(self.parts?.description).filter(|description| description.format == Format::Mods)?.element;
        let typed = |kind: &'static str| {
            let of_kind = mods.all("identifier").filter(move |identifier| identifier.has_attribute("type", kind));
            of_kind.filter(|id| !id.has_attribute("invalid", "yes")).filter_map(move |id| self.public_text(id))
        };
        let mut fedora_ids = typed("fedora").map(|text| text.trim_start_matches("info:fedora/").to_owned());
        let in_fedora = || fedora_ids.find(|pid| pid_namespace(pid).is_some());
        let urls = || mods.all("location").flat_map(|location| location.all("url"));
        let with_pids = || urls().filter_map(|url| Some((url, pid_in_address(&url.text())?)));
        let in_url = || with_pids().find(|(url, _)| self.is_public(*url)).map(|(_, pid)| pid);
        typed("pid").next().map(String::from).or_else(in_fedora).or_else(in_url)
    }

    fn local_id(self) -> Id {
        let stem = file_name::stem(self.place);
        if self.is_alone && !stem.is_empty() {
            return Id::local(stem, IdOrigin::File);
        }
        let record = self.parts.map(|parts| parts.description.element);
        let mut identifiers = record.into_iter().flat_map(|record| {
            record.all("recordInfo").flat_map(|info| info.all("recordIdentifier")).chain(record.all("identifier"))
        });
        match identifiers.find_map(|identifier| self.public_text(identifier)) {
            Some(identifier) => Id::local(identifier, IdOrigin::Element),
            None if stem.is_empty() => id_of_content(xxh3_64(record.map_or("", |record| record.xml()).as_bytes())),
            None => Id::local(format!("{stem}-{}", self.position), IdOrigin::Position),
        }
    }
}

/// A stream has no name to tell its records from the next stream's.
fn id_of_content(digest: u64) -> Id {
    Id::local(format!("record-{digest:016x}"), IdOrigin::File)
}

/// The id of a stored record that states none. `position` is None for one that is alone in its file.
pub fn id_by_place(origin: &str, position: Option<u32>, digest: u64) -> (String, IdOrigin) {
    let mut parts = origin.rsplit('/').map(str::to_owned);
    let below = parts.next().filter(|name| name != STREAM && !origin.contains("://")).unwrap_or_default();
    let place = Place { below, folders: parts.take(1).collect(), ..Place::default() };
    let id = match (file_name::stem(&place), position) {
        ("", _) => id_of_content(digest),
        (stem, None) => Id::local(pid_in_name(&place).unwrap_or_else(|| stem.to_owned()), IdOrigin::File),
        (stem, Some(position)) => Id::local(format!("{stem}-{position}"), IdOrigin::Position),
    };
    (id.text, id.origin)
}

/// True if an id that an earlier format stored is the name of its file and a number, which its XML does not state.
pub fn looks_like_position(id: &str, origin: &str, xml: impl FnOnce() -> Result<String>) -> Result<bool> {
    let Some((name, number)) = id.rsplit_once('-') else { return Ok(false) };
    let (path, name) = (without_extension(origin), name.rsplit('/').next().unwrap_or_default());
    let is_named_so = path.rsplit('/').take(2).any(|part| part == name) && !path.ends_with(id);
    Ok(is_named_so && number.parse::<u64>().is_ok() && !xml()?.contains(&format!(">{id}<")))
}

/// An earlier format did not store where an id came from. There, assume an element unless the file or object gave it.
pub fn may_come_from_element(context: &Context, is_wrapped: bool) -> bool {
    let is_in_file_name = || fold(&percent_decode_str(&context.file).decode_utf8_lossy()).contains(&fold(&context.id));
    let is_of_object = is_wrapped || !context.predicates.is_empty() || !context.label.is_empty();
    match context.id_origin {
        Some(origin) => origin == IdOrigin::Element,
        None => (context.has_local_id || context.native_id.is_some() || !is_of_object) && !is_in_file_name(),
    }
}

/// A placeholder that a template left, or a small number, which counts and names nothing.
fn is_no_id(text: &str) -> bool {
    const PLACEHOLDERS: [&str; 14] =
        ["", "id", "objid", "pid", "none", "null", "nil", "na", "unknown", "undefined", "tbd", "todo", "temp", "xxx"];
    let is_small_number = text.len() <= 4 && text.parse::<u32>().is_ok_and(|number| number < SMALLEST_NUMBER_AS_ID);
    is_small_number || PLACEHOLDERS.contains(&fold(text).as_str()) || text.contains("${") || text.contains("{{")
}

/// True of a small number, alone or after a word that any export may have: `7`, `row2`, `c1`, `MODS.0`, `DMD_0001`.
pub fn only_counts(id: &str) -> bool {
    let folded = fold(id);
    let word = folded.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_any_word = match word {
        "id" | "no" | "row" | "line" | "rec" | "record" | "item" | "entry" | "result" | "hit" | "doc" | "ex"
        | "example" | "md" | "metadata" | "descmetadata" => true,
        _ => word.len() <= 1 || word.starts_with("dmd") || word.starts_with("mods"),
    };
    is_any_word && folded[word.len()..].parse().is_ok_and(|number: u32| number < SMALLEST_NUMBER_AS_ID)
}

fn pid_in_wrapper_id(stated: &str) -> Option<String> {
    let pid = stated.strip_prefix("info:fedora/").unwrap_or(stated);
    match stated.starts_with("oai:") {
        // An aggregator such as REPOX puts its own prefix before the repository's whole identifier.
        true => pid_of_oai(stated.rfind(":oai:").map_or(stated, |colon| &stated[colon + 1..])),
        false => pid_namespace(pid).map(|_| pid.to_owned()).or_else(|| pid_in_address(stated)),
    }
}

fn pid_in_address(address: &str) -> Option<String> {
    let pid = address.split_once("islandora/object/")?.1.split(['/', '?', '#']).next()?;
    Some(percent_decode_str(pid).decode_utf8().ok()?.into_owned()).filter(|pid| pid_namespace(pid).is_some())
}

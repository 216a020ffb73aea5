//! Makes the objects of triples from an element.

use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};

use super::Mapping;
use super::element_use::{ElementUse, ElementUses};
use super::function::Function;
use super::rule::{Words, Writing};
use super::rule_text::Unlisted;
use super::template::Filling;
use crate::finding::Findings;
use crate::mods::details::Describer;
use crate::mods::link::{self, Link};
use crate::mods::{self, Heading, location, related, title};
use crate::text::{push_new, shorten};
use crate::vocabulary;
use crate::xml::Element;

pub(super) const SAME_AS: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://schema.org/sameAs");
/// In MARC a subfield ends in the mark that introduces the next one.
const ISBD_MARKS: [char; 6] = [' ', '/', ':', ';', ',', '='];

pub(super) struct ValueMaker<'a, 'd> {
    pub mapping: &'a Mapping,
    /// The indexes of the record or related item, which no selector leaves, and of the whole record.
    pub record: usize,
    pub top: usize,
    /// The whole record, if it states a language or a script, which then holds throughout.
    pub tagged_root: Option<Element<'d>>,
    pub findings: &'a mut Findings,
    /// The elements whose content went into the last value.
    pub used: Vec<Element<'d>>,
    /// Those that no later rule is to write again, even if this one has `also`.
    pub settled: Vec<Element<'d>>,
}

pub(super) struct Value {
    pub object: Term,
    /// The words that the object stands in for, if it is not those words.
    pub words: Option<Literal>,
    /// Other IRIs of the same name.
    pub same_as: Vec<NamedNode>,
}

impl Value {
    pub fn new(object: impl Into<Term>, words: Option<Literal>) -> Self {
        Self { object: object.into(), words, same_as: Vec::new() }
    }
}

/// True also where the IRI has `%20` for a space.
fn spells(text: &str, iri: &NamedNode) -> bool {
    text == iri.as_str() || (vocabulary::has_scheme(text) && text.replace(' ', "%20") == iri.as_str())
}

impl<'d> ValueMaker<'_, 'd> {
    /// `uses` are those before this rule.
    pub fn values(&mut self, writing: &Writing, element: Element<'d>, uses: &ElementUses) -> Vec<Value> {
        if writing.function == Some(Function::Links) {
            let iris = Vec::from_iter(link::addresses(element).into_iter().filter_map(|link| self.linked(&link)));
            let label = if let [only] = &iris[..] { self.label_of_link(writing, element, only, uses) } else { None };
            let of_statement = |iri: &NamedNode| writing.node.and_then(|_| vocabulary::rights::name(iri.as_str()));
            let labelled = |iri: NamedNode| {
                let label = label.clone().or_else(|| of_statement(&iri).map(Literal::new_simple_literal));
                Value::new(iri, label)
            };
            return iris.into_iter().map(labelled).collect();
        }
        let text = self.text(writing, element, uses);
        let is_country = writing.function == Some(Function::Heading) && mods::is_country_code(element);
        let countries =
            if is_country { self.mapping.tables.get("countries").map(|table| (table, Unlisted::Keep)) } else { None };
        let lookup = writing.lookup.as_ref().map(|(table, unlisted)| (table, *unlisted)).or(countries);
        if let Some((table, unlisted)) = lookup {
            let by_uri = element.attribute("valueURI").and_then(|uri| table.get_by_uri(&uri));
            let terms = match (by_uri, &text) {
                (None, Some(text)) if writing.function.is_some() => table.get_all(text),
                _ => Vec::from_iter(by_uri.or_else(|| table.get(text.as_deref()?))),
            };
            let is_known = |code: Element<'_>| table.get(&code.text()).is_some();
            if terms.is_empty() && mods::name::code_of_wording(element, &self.mapping.words).is_some_and(is_known) {
                return Vec::new();
            } else if !terms.is_empty() || unlisted == Unlisted::Skip {
                let words = |term| table.name(term).or(text.as_deref()).map(Literal::new_simple_literal);
                return terms.into_iter().map(|term| Value::new(term.clone(), words(term))).collect();
            }
        }
        if let Some(iri) = self.iri(writing, element) {
            let words = text.filter(|text| !spells(text, &iri) && !vocabulary::is_address(text));
            let has_caption = writing.function.is_some() && location::is_address(element);
            let words = words.or_else(|| has_caption.then(|| location::caption(element, &self.mapping.words))?);
            let words = words.map(|words| self.tagged(words, writing, element));
            let same_as = self.other_iris(writing, element, &iri);
            return vec![Value { object: iri.into(), words, same_as }];
        }
        let Some(text) = text.filter(|_| !matches!(writing.words, Words::None)) else { return Vec::new() };
        // A role that its table lacks has a finding of its own.
        if let Some(namespace) = lookup.and_then(|(table, _)| table.namespace.as_ref())
            && (writing.function.is_none() || !element.name().starts_with("role"))
        {
            self.findings
                .add("lookup", format!("\"{}\" is no term of {namespace}, and stays text", shorten(&text, 80)));
        }
        let literal = match &writing.datatype {
            Some(datatype) => self.typed(text, datatype),
            None => self.tagged(text, writing, element),
        };
        vec![Value::new(literal, None)]
    }

    fn text(&mut self, writing: &Writing, element: Element<'d>, uses: &ElementUses) -> Option<String> {
        let text = match (&writing.words, writing.function) {
            (Words::Template(template), _) => {
                let filling = Filling { element, record: self.record, join: &writing.join, is_iri: false };
                let text = template.fill(filling, &mut self.used)?;
                let text = if writing.is_marc { text.trim_end_matches(ISBD_MARKS).to_owned() } else { text };
                crate::text::composed(text.into()).into_owned()
            }
            (_, Some(function)) => {
                let Heading { text, parts } = self.read(function, element, uses)?;
                parts.iter().for_each(|part| mods::text::note_repairs(*part, self.findings));
                if function == Function::Citation {
                    // The title that a `part` borrows from its host is still the host's to write.
                    self.settled = parts.into_iter().filter(|part| related::is_among(*part, &[element])).collect()
                } else {
                    self.used = parts
                }
                text
            }
            (_, None) => return None,
        };
        // An earlier rule that took it has written its address, or has said what it is.
        let is_shared = uses.get(element) == ElementUse::Shared;
        if text.is_empty() || (is_shared && writing.function == Some(Function::Prose) && vocabulary::is_address(&text))
        {
            return None;
        }
        let label = if writing.is_labelled && !is_shared { mods::label(element) } else { None };
        let opens_text = |label: &String| {
            text.split_at_checked(label.len())
                .is_some_and(|(start, rest)| start.eq_ignore_ascii_case(label) && rest.starts_with(':'))
        };
        Some(label.filter(|label| !opens_text(label)).map(|label| [&label, ": ", &text].concat()).unwrap_or(text))
    }

    fn read(&self, function: Function, element: Element<'d>, uses: &ElementUses) -> Option<Heading<'d>> {
        let words = &self.mapping.words;
        match (function, element.name()) {
            (Function::Heading, "relatedItem") if element.has_children() => {
                self.name_of_item(element, uses).filter(|name| !name.parts.iter().all(|part| uses.is_done(*part)))
            }
            (Function::Heading, "titleInfo") => title::heading_without(element, &|part| is_cited(part, uses)),
            (Function::Heading, "physicalLocation") if let Some(mut name) = location::name_of_code(element, words) => {
                name.parts.push(element);
                Some(name)
            }
            (Function::Citation, "relatedItem") => related::citation(element, words, &|part| !uses.is_done(part)),
            (Function::Heading | Function::Citation, _) => mods::heading(element),
            (Function::Prose, _) => Heading::from_text(mods::text::paragraphs(element), element),
            (Function::Links, _) => None,
            (Function::Details, _) => self.details(element, uses),
            (Function::Vocabulary, _) => {
                let source = mods::subject::source_of_authority(element)?;
                let of_address = || Some(vocabulary::scheme(&source.attribute("authorityURI")?).1.to_owned());
                let text = source.attribute("authority").map(|code| code.to_lowercase()).or_else(of_address)?;
                Some(Heading { text, parts: Vec::new() })
            }
        }
    }

    pub fn details(&self, element: Element<'d>, uses: &ElementUses) -> Option<Heading<'d>> {
        let name_of_code = |term: Element<'_>| self.mapping.name_of_code(term).map(str::to_owned);
        let (words, is_done) = (&self.mapping.words, &|part: Element<'_>| uses.is_done(part));
        let details = Describer { words, name_of_code: &name_of_code, is_done }.describe(element)?;
        Some(Heading { text: crate::text::composed(details.text.into()).into_owned(), ..details })
    }

    /// Its title, or else an identifier.
    fn name_of_item(&self, item: Element<'d>, uses: &ElementUses) -> Option<Heading<'d>> {
        let of_use = related::of_use(item, &self.mapping.words);
        let is_cited = |part| uses.is_done(part) && related::is_among(part, &of_use);
        let title = title::main(item).and_then(|info| title::heading_without(info, &is_cited));
        title.or_else(|| related::first_identifier(item, &self.mapping.words)).or_else(|| related::only_note(item))
    }

    /// The words that name what a link leads to: those of a rights statement, or the title of a related item.
    fn label_of_link(
        &mut self,
        writing: &Writing,
        element: Element<'d>,
        iri: &NamedNode,
        uses: &ElementUses,
    ) -> Option<Literal> {
        let name = match element.name() {
            _ if !self.mapping.writes_labels || element.index() == self.record => None,
            "accessCondition" => Heading::from_text(mods::text::line(element), element)
                .filter(|words| !element.has_children() && vocabulary::rights::is_name_of(&words.text, iri.as_str())),
            "url" if location::of_address(element, &self.mapping.words).is("preview") => None,
            _ => related::item_of(element)
                .and_then(|item| self.name_of_item(item, uses))
                .filter(|name| name.parts.iter().all(|part| part.index() != element.index())),
        }?;
        name.parts.iter().for_each(|part| mods::text::note_repairs(*part, self.findings));
        let tagged = name.parts.first().copied().unwrap_or(element);
        self.settled = name.parts;
        Some(self.tagged(name.text, writing, tagged))
    }

    /// The first sound IRI of the rule's templates, or else of its function.
    fn iri(&mut self, writing: &Writing, element: Element<'d>) -> Option<NamedNode> {
        for template in &writing.iris {
            let used = self.used.len();
            let filling = Filling { element, record: self.record, join: &writing.join, is_iri: true };
            let iri = template.fill(filling, &mut self.used).and_then(|written| match template.opening() {
                // The mapping gave its start, and the record only its end.
                Some(_) => {
                    NamedNode::new(vocabulary::trimmed(&written)).ok().or_else(|| self.as_written(&written, element))
                }
                None => self.as_written(&written, element),
            });
            if iri.is_some() {
                return iri;
            }
            self.used.truncate(used);
        }
        match writing.function.filter(|_| writing.iris.is_empty())? {
            Function::Heading => mods::iri_candidates(element).iter().find_map(|link| self.linked(link)),
            Function::Vocabulary => {
                let written = mods::subject::source_of_authority(element)?.attribute("authorityURI")?;
                NamedNode::new(vocabulary::scheme(&written).0).ok()
            }
            Function::Prose | Function::Links | Function::Details | Function::Citation => None,
        }
    }

    fn other_iris(&mut self, writing: &Writing, name: Element<'d>, chosen: &NamedNode) -> Vec<NamedNode> {
        let mut others = Vec::new();
        for link in link::identifiers(name).filter(|_| writing.function.is_some() && self.mapping.writes_labels) {
            self.linked(&link).into_iter().filter(|iri| iri != chosen).for_each(|iri| push_new(&mut others, iri));
        }
        others
    }

    /// As its owner spells it, unless the mapping says otherwise.
    fn linked(&mut self, link: &Link<'d>) -> Option<NamedNode> {
        let respelt =
            self.mapping.respells_iris.then(|| vocabulary::respelt(vocabulary::trimmed(&link.written))).flatten();
        let iri = match respelt.and_then(|(iri, owner)| Some((link::sound(&iri, link.element)?, owner))) {
            Some((iri, owner)) => {
                self.findings.add_respelling(format!("an IRI was written as {owner} spells it"));
                iri
            }
            None => self.as_written(&link.written, link.element)?,
        };
        if self.mapping.respells_iris && vocabulary::has_foreign_number(iri.as_str()) {
            let message = format!(
                "{iri} in {} has a number of another kind than its scheme's, and was left out",
                link.element.name()
            );
            self.findings.add("iri", message);
            return None;
        }
        self.used.extend(link.is_text.then_some(link.element));
        Some(iri)
    }

    fn as_written(&mut self, written: &str, element: Element<'_>) -> Option<NamedNode> {
        let sound = link::sound(vocabulary::trimmed(written), element);
        match &sound {
            Some(iri) if iri.as_str().len() == written.len() => {}
            Some(_) => {
                self.findings.add_respelling("an IRI lost its angle brackets, or the \".html\" of an authority's page")
            }
            None => {
                let (written, name) = (shorten(written, 200), element.name());
                self.findings
                    .add("iri", format!("\"{written}\" in {name} is not the IRI of anything, and was left out"))
            }
        }
        sound
    }

    /// A datatype that can be checked is given only to text that fits it.
    fn typed(&mut self, text: String, datatype: &NamedNode) -> Literal {
        use oxsdatatypes::{Boolean, Date, DateTime, Decimal, GYear, Integer};
        let fits = match datatype.as_str().strip_prefix("http://www.w3.org/2001/XMLSchema#") {
            Some("integer") => text.parse::<Integer>().is_ok(),
            Some("decimal") => text.parse::<Decimal>().is_ok(),
            Some("boolean") => text.parse::<Boolean>().is_ok(),
            Some("date") => text.parse::<Date>().is_ok(),
            Some("dateTime") => text.parse::<DateTime>().is_ok(),
            Some("gYear") => text.parse::<GYear>().is_ok(),
            _ => *datatype != oxrdf::vocab::rdf::LANG_STRING,
        };
        if fits {
            return Literal::new_typed_literal(text, datatype.clone());
        }
        self.findings.add("datatype", format!("\"{}\" is no {datatype}, and stays plain text", shorten(&text, 80)));
        Literal::new_simple_literal(text)
    }

    fn tagged(&mut self, text: String, writing: &Writing, element: Element<'d>) -> Literal {
        // These words are partly or wholly ours.
        let is_of_attribute = matches!(writing.words, Words::Template(_)) && self.used.is_empty();
        let is_ours = is_of_attribute || matches!(writing.function, Some(Function::Details | Function::Vocabulary));
        match writing.language.clone().or_else(|| (!is_ours).then(|| self.language(element))?) {
            Some(tag) => Literal::new_language_tagged_literal_unchecked(text, tag),
            None => Literal::new_simple_literal(text),
        }
    }

    /// The tag of the text itself, or else of the nearest element around it.
    fn language(&mut self, element: Element<'d>) -> Option<String> {
        self.mapping.language_tags.as_ref()?;
        let mut within = self.used.iter().copied().filter(|used| element.extent().contains(&used.index()));
        let text = within.find(|used| used.name() != "nonSort").unwrap_or(element);
        let tagged = text.and_above(self.top).filter(|above| mods::language::is_tagged(*above));
        let mut tagged = tagged.chain(self.tagged_root);
        let tagged = Vec::from_iter([tagged.next()?].into_iter().chain(tagged));
        mods::language::tag(&tagged, |code| self.mapping.shortest_language_code(code)).unwrap_or_else(|written| {
            let message = format!("\"{}\" is not a language code, so the text has no tag", shorten(&written, 40));
            self.findings.add("language", message);
            None
        })
    }
}

/// The number of a series is said in the record's citation, and is no part of the series' own title.
fn is_cited(part: Element<'_>, uses: &ElementUses) -> bool {
    uses.get(part) == ElementUse::Elsewhere
}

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
use crate::mods::{self, Heading};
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

impl<'d> ValueMaker<'_, 'd> {
    /// `uses` are those before this rule.
    pub fn values(&mut self, writing: &Writing, element: Element<'d>, uses: &ElementUses) -> Vec<Value> {
        if writing.function == Some(Function::Links) {
            let links = link::addresses(element).into_iter();
            return links.filter_map(|link| self.linked(&link)).map(|iri| Value::new(iri, None)).collect();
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
            if !terms.is_empty() || unlisted == Unlisted::Skip {
                let words = |term| table.name(term).or(text.as_deref()).map(Literal::new_simple_literal);
                return terms.into_iter().map(|term| Value::new(term.clone(), words(term))).collect();
            }
        }
        if let Some(iri) = self.iri(writing, element) {
            let words = text.filter(|text| text != iri.as_str() && !vocabulary::is_address(text));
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
                self.used = parts;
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
        match function {
            Function::Heading => mods::heading(element),
            Function::Prose => Heading::from_text(mods::text::paragraphs(element), element),
            Function::Links => None,
            Function::Details => {
                let name_of_code = |term: Element<'_>| self.mapping.name_of_code(term).map(str::to_owned);
                let is_done = |part: Element<'_>| matches!(uses.get(part), ElementUse::Used | ElementUse::Ignored(_));
                let details = Describer { name_of_code: &name_of_code, is_done: &is_done }.describe(element)?;
                Some(Heading { text: crate::text::composed(details.text.into()).into_owned(), ..details })
            }
            Function::Vocabulary => {
                let code = mods::subject::source_of_authority(element)?.attribute("authority")?;
                Some(Heading { text: code.to_lowercase(), parts: Vec::new() })
            }
        }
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
                NamedNode::new(mods::subject::source_of_authority(element)?.attribute("authorityURI")?).ok()
            }
            Function::Prose | Function::Links | Function::Details => None,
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
        let is_ours = matches!(writing.function, Some(Function::Details | Function::Vocabulary));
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
        let tagged = Vec::from_iter(tagged.chain(self.tagged_root));
        if tagged.is_empty() {
            return None;
        }
        mods::language::tag(&tagged, |code| self.mapping.shortest_language_code(code)).unwrap_or_else(|written| {
            let message = format!("\"{}\" is not a language code, so the text has no tag", shorten(&written, 40));
            self.findings.add("language", message);
            None
        })
    }
}

//! One record: what it stated, the triples it got, and why.

use oxrdf::{NamedNodeRef, Term, TripleRef};
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::advice;
use crate::error::{Error, Result};
use crate::mapping::{Cause, Triple};
use crate::pipeline::{Derived, Rules};
use crate::rdf::iri::abbreviate;
use crate::record::{Audience, CutRecord, Restriction};
use crate::resource_type::{Origin, Scheme, Statement, Typing, Verdict};
use crate::workspace::{Audit, Selection, Workspace};

/// Predicate, object and reason.
type ExplainedTriple = (String, String, String);
type Why<'a> = &'a dyn Fn(NamedNodeRef<'_>, &Triple) -> String;

#[derive(Debug, Serialize)]
pub struct Explanation {
    pub id: String,
    pub title: String,
    /// A name and a value: subject, collection, source and so on.
    pub facts: Vec<(&'static str, String)>,
    /// What it says of its type, and what was made of that.
    pub statements: Vec<(String, String)>,
    pub triples: Vec<ExplainedTriple>,
    /// A kind and a message: why it has no type, findings, fixes.
    pub notes: Vec<(String, String)>,
    pub xml: String,
}

/// A note with a suggestion costs a pass over all records, so it is made only if `suggests`.
pub fn explain(workspace: &Workspace, given: &str, suggests: bool) -> Result<Explanation> {
    let rules = &workspace.rules;
    let audit = workspace.find(given)?;
    let keys = Vec::from_iter(audit.as_ref().map(|audit| workspace.key(&audit.id)).transpose()?.flatten());
    // A restricted record says so once, and not at each triple.
    let restrictions = audit.as_ref().map_or(&[][..], |audit| &audit.restrictions);
    let other =
        [Audience::Public, Audience::WithRestricted].into_iter().find(|audience| audience.may_see(restrictions));
    let other = other.unwrap_or(Audience::Librarian);
    let derive = |whole: &CutRecord<'_>, cut: Option<&CutRecord<'_>>| {
        let names_withheld =
            cut.is_some_and(|cut| cut.hidden_text().is_none() || cut.id_if_it_named_withheld().is_some());
        let withheld_for = if names_withheld { "private or names a restricted object" } else { "private" };
        (rules.derive(whole), cut.map(|cut| rules.derive(cut)), changes_in_words(whole, rules), withheld_for)
    };
    let (selection, mut read) = (Selection::all(Audience::Librarian).narrowed_to(&keys), None);
    workspace.records_in_two_views(&selection, other, &derive, &mut |_, views| {
        read = Some(views);
        Ok(())
    })?;
    let Some((audit, (derived, public, changes, withheld_for))) = audit.zip(read) else {
        let guess = workspace.similar_id(given)?.map(|id| format!("did you mean \"{id}\"? ")).unwrap_or_default();
        return Err(Error::input(format!("the workspace has no record \"{given}\""))
            .with_help(format!("{guess}Give an id from the first column of a report, or a subject's IRI")));
    };
    let public: FxHashSet<_> = public.iter().flat_map(Derived::statements).collect();
    let why = |subject: NamedNodeRef<'_>, triple: &Triple| {
        let is_public = public.contains(&TripleRef::new(subject, triple.predicate, &triple.object.term));
        let reason = reason(triple.cause, &audit.typing, rules);
        if is_public { reason } else { format!("{reason}; {withheld_for}, so exports withhold it") }
    };
    let changes = changes.into_iter().map(|(fix, words)| (format!("fix {fix}"), words));
    let statements = audit.typing.statements.iter();
    let mut triples = Vec::new();
    list(derived.subject.as_ref(), &derived.triples, 0, &why, &mut triples);
    Ok(Explanation {
        facts: facts(&audit, derived.subject.as_str()),
        statements: statements.map(|statement| (as_written(statement), reading(statement, &rules.scheme))).collect(),
        triples,
        notes: changes.chain(notes(&audit, workspace, suggests)?).collect(),
        xml: workspace.original_xml(&audit.id)?,
        title: audit.title,
        id: audit.id,
    })
}

/// What each fix did to the record's values, and then to its types and triples.
pub fn changes_in_words(record: &CutRecord<'_>, rules: &Rules) -> Vec<(u32, String)> {
    let of_values = record.value_changes().iter().filter_map(|change| {
        let rule = &rules.value_fixes.rules.all[change.rule].rule;
        let words = match (change.outcome.has_changed, &change.outcome.obstacle) {
            (true, _) => rule.change_in_words(change),
            (false, obstacle) => format!("left {} as it was, since {}", rule.sought_in_words(), obstacle.as_ref()?),
        };
        Some((change.fix, words))
    });
    let of_triples = rules.triple_fixes.get(&record.context.id).into_iter().flatten().flat_map(|triple_fix| {
        triple_fix.changes.iter().map(|change| {
            let object = change.object.parse().map_or(change.object.clone(), |term| shown(&term));
            let verb = if change.is_added { "added" } else { "removed" };
            (triple_fix.fix, format!("{verb} {} {object}", abbreviate(&change.predicate)))
        })
    });
    of_values.chain(of_triples).collect()
}

/// What is said of a label or node follows the triple that leads to it, with an arrow for each step.
fn list(subject: NamedNodeRef<'_>, triples: &[Triple], depth: usize, why: Why<'_>, rows: &mut Vec<ExplainedTriple>) {
    for triple in triples {
        let predicate = "→ ".repeat(depth) + &abbreviate(triple.predicate.as_str());
        rows.push((predicate, shown(&triple.object.term), why(subject, triple)));
        if let Term::NamedNode(node) = &triple.object.term {
            list(node.as_ref(), &triple.object.triples, depth + 1, why, rows);
        }
    }
}

/// An IRI with its prefix, and anything else as in Turtle.
fn shown(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => abbreviate(iri.as_str()),
        other => other.to_string(),
    }
}

fn facts(audit: &Audit, subject: &str) -> Vec<(&'static str, String)> {
    let restrictions = Restriction::in_words(&audit.restrictions).map(|words| format!("{words}; exports withhold it"));
    let mut facts = vec![("subject", subject.to_owned()), ("collection", audit.collection().to_owned())];
    let others = Vec::from_iter(audit.names.iter().map(String::as_str).filter(|name| *name != audit.collection()));
    facts.extend((!others.is_empty()).then(|| ("also in", others.join(", "))));
    let vanished = if audit.has_vanished { " (vanished: the last harvest did not see it)" } else { "" };
    facts.push(("source", format!("{}:{}{vanished}", audit.file, audit.line)));
    facts.extend(audit.models.iter().map(|model| ("model", model.clone())));
    for parent in &audit.parents {
        let order = parent.order.map(|order| format!(" (number {order})")).unwrap_or_default();
        facts.push(("parent", format!("{}{order}", parent.id)));
    }
    facts.extend(restrictions.map(|restriction| ("restricted", restriction)));
    facts
}

fn as_written(statement: &Statement) -> String {
    if let Some(from) = &statement.crosswalked_from {
        return format!("{from} \"{}\"", statement.value);
    }
    let Statement { usage, collection, manuscript, authority, value_uri, alternative_group, .. } = statement;
    let attributes = [
        ("usage", usage),
        ("collection", collection),
        ("manuscript", manuscript),
        ("authority", authority),
        ("valueURI", value_uri),
        ("altRepGroup", alternative_group),
    ];
    let attributes: String =
        attributes.into_iter().filter_map(|(name, value)| Some(format!(" {name}=\"{}\"", value.as_ref()?))).collect();
    format!("<typeOfResource{attributes}>{}</typeOfResource>", statement.value)
}

fn reading(statement: &Statement, scheme: &Scheme) -> String {
    let names = statement.codes.iter().map(|code| scheme.name(*code)).collect::<Vec<_>>().join(" and ");
    match statement.verdict {
        Verdict::Empty => "no value".to_owned(),
        Verdict::Standard if statement.crosswalked_from.is_some() => format!("crosswalked to {names}"),
        Verdict::Standard => "a MODS value".to_owned(),
        Verdict::Scheme => format!("a term of the scheme: {names}"),
        Verdict::Nonstandard => format!("non-standard, read as {names}"),
        Verdict::Unknown => {
            format!("unknown, so it gives no triple; the nearest term is \"{}\"", scheme.nearest(statement.shown()))
        }
        Verdict::Translation => "the same type as the known value of its altRepGroup".to_owned(),
    }
}

fn reason(cause: Cause, typing: &Typing, rules: &Rules) -> String {
    match cause {
        Cause::Fix(fix, _) => format!("fixed, by fix {fix}"),
        Cause::Rule(index, _) => match rules.mapping.rule(index) {
            (name, place) if name == place => format!("the rule at {place}"),
            (name, place) => format!("rule \"{name}\" ({place})"),
        },
        Cause::Type(code) => match typing.types.iter().find(|typed| typed.code == code).map(|typed| &typed.origin) {
            Some(Origin::Crosswalked { from }) => format!("crosswalked from {from}"),
            Some(Origin::Default { key }) => {
                let line = rules.defaults.entry(key).map_or(0, |entry| entry.line);
                format!("default for \"{key}\" ({}:{line})", rules.defaults.file)
            }
            Some(Origin::Fixed { fix }) => format!("fixed, by fix {fix}"),
            Some(Origin::Stated) | None => "stated".to_owned(),
        },
    }
}

fn notes(audit: &Audit, workspace: &Workspace, suggests: bool) -> Result<Vec<(String, String)>> {
    let (rules, typing) = (&workspace.rules, &audit.typing);
    let mut notes = Vec::new();
    let mut note = |kind: &str, message: String| notes.push((kind.to_owned(), message));
    if typing.main_types(&rules.scheme).next().is_none() {
        let why = match () {
            () if audit.format.is_none() => "the object has no MODS",
            () if typing.fixed_by.is_some() => "a fix left it without one",
            () if typing.has_value() => "a default never covers a stated value",
            () if typing.is_denied_default => {
                &format!("it states none, and {} says false for its collection", rules.defaults.file)
            }
            () => "it states none, and no default applies to it",
        };
        note("no type", why.to_owned());
    }
    if suggests
        && audit.needs_type(&rules.scheme)
        && let Some(suggestion) = advice::type_suggester(workspace, Audience::Librarian)?.suggest(audit)
    {
        let types = rules.scheme.names(suggestion.codes);
        note("suggestion", format!("{types} ({} confidence): {}", suggestion.confidence, suggestion.evidence));
    }
    advice::term_list(workspace)?.doubt(&audit.clues, typing).into_iter().for_each(|doubt| note("doubt", doubt));
    audit.stale.iter().for_each(|(fix, reason)| note(&format!("fix {fix}"), format!("is stale: {reason}")));
    audit.findings.iter().for_each(|finding| note(&finding.kind, finding.message.clone()));
    audit.findings.respellings().for_each(|respelling| note("iri", respelling.to_owned()));
    Ok(notes)
}

//! The audit graph: what is known of each record, and of each input that gave none.

use std::collections::BTreeMap;

use oxrdf::vocab::rdf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::checks::{self, Checks};
use super::needs::Needs;
use super::node::{Node, Value};
use super::occurrences;
use super::typing::Typings;
use super::values::Values;
use crate::advice::{self, Duplicate, OldFile, Structure};
use crate::error::Result;
use crate::record::{File, Gate, Restriction, object_id};
use crate::resource_type::Suggestion;
use crate::source::pid_namespace;
use crate::workspace::{Audit, Selection, Unused, Workspace};

const TYPE: &str = rdf::TYPE.as_str();
const OF_SUGGESTIONS: [&str; 4] = [mg!("suggestion"), mg!("suggestedTypes"), mg!("confidence"), mg!("evidence")];
const OF_PARENTS: [&str; 4] = [mg!("parent"), mg!("isUnharvested"), mg!("parentId"), mg!("order")];
const OF_EVIDENCE: [&str; 2] = [mg!("doubt"), mg!("indicatedType")];
const OF_FILES: [&str; 7] = [
    mg!("datastream"),
    mg!("datastreamId"),
    mg!("mediaType"),
    mg!("size"),
    mg!("checksum"),
    mg!("withheld"),
    mg!("problem"),
];
const OF_STALE_FIXES: [&str; 4] = [mg!("staleFix"), mg!("fixedId"), mg!("fix"), mg!("reason")];
const OF_DUPLICATES: [&str; 3] = [mg!("duplicate"), mg!("group"), mg!("sharedWithGroup")];
const OF_POSITIONS: [&str; 4] = [mg!("position"), mg!("inParent"), mg!("number"), mg!("orderProblem")];
const OF_DOWNLOADS: [&str; 4] = [mg!("download"), mg!("downloadOf"), mg!("oldAddress"), mg!("packagePath")];
/// Their occurrences are held in memory together.
const RECORDS_AT_ONCE: usize = 2_000;
const OF_LEFTOVERS: [&str; 6] =
    [mg!("leftover"), mg!("path"), mg!("fate"), mg!("count"), mg!("sample"), mg!("because")];

type Visit<'a> = &'a mut dyn FnMut(&Node<'_>) -> Result<()>;

/// True if [`Needs::plain_audit`] has all that is needed. None of that depends on which other records are selected.
pub fn is_plain(needs: &Needs) -> bool {
    let costly =
        [&OF_SUGGESTIONS[..], &OF_EVIDENCE, &OF_FILES, &OF_LEFTOVERS, &OF_STALE_FIXES, &OF_DUPLICATES, &[mg!("pid")]];
    costly.into_iter().chain([&OF_POSITIONS[..], &OF_DOWNLOADS]).all(|predicates| needs.ignores(predicates))
        && super::values::are_ignored_by(needs)
        && occurrences::are_ignored_by(needs)
        && checks::are_ignored_by(needs)
}

pub fn nodes(workspace: &Workspace, selection: &Selection, needs: &Needs, visit: Visit<'_>) -> Result<()> {
    let (suggests, wants_evidence) = (!needs.ignores(&OF_SUGGESTIONS), !needs.ignores(&OF_EVIDENCE));
    let mut suggester = suggests.then(|| advice::type_suggester(workspace, selection.audience)).transpose()?;
    let mut term_list = wants_evidence.then(|| advice::term_list(workspace)).transpose()?;
    let unharvested = if needs.may_have(&OF_PARENTS) { workspace.unharvested()? } else { FxHashSet::default() };
    let scheme = &workspace.rules.scheme;
    let (mut typings, mut shapes) = (Typings::new(scheme), Shapes::default());
    let judge = (!needs.ignores(&OF_FILES)).then(|| workspace.file_judge()).transpose()?;
    let system_objects =
        if needs.ignores(&[mg!("pid")]) { FxHashSet::default() } else { workspace.system_objects()? };
    let mut values = Values::load(workspace, selection, needs)?;
    let mut duplicates = if needs.ignores(&OF_DUPLICATES) {
        FxHashMap::default()
    } else {
        advice::duplicates(workspace, selection.audience)?
    };
    let structure = (!needs.ignores(&OF_POSITIONS)).then(|| Structure::read(workspace)).transpose()?;
    let mut downloads =
        if needs.ignores(&OF_DOWNLOADS) { FxHashMap::default() } else { advice::old_files(workspace, selection)? };
    let sees_everything = selection.audience.sees_private_text()
        && Gate::new(selection.audience, &*workspace.verdicts()?, &workspace.rules.base).withheld_names().is_none()
        && selection.audience.sees_restricted();
    let mut checks = Checks::load(workspace, selection, needs, sees_everything)?;
    each_audit(workspace, selection, needs, &mut |audit, occurrences| {
        shapes.count(&audit);
        let mut node = of_object(&audit, workspace.rules.base.subject(&audit.id).into_string(), &unharvested);
        node.properties.extend(values.of_record(&audit.id).into_iter().chain(checks.of_record(&audit.id)));
        node.properties.extend(occurrences.into_iter().map(|value| (mg!("occurrence"), value)));
        node = node.with_all(mg!("duplicate"), duplicates.remove(&audit.id).map(of_duplicate));
        let positions = structure.iter().flat_map(|structure| positions(&audit, structure));
        node.properties.extend(positions.map(|position| (mg!("position"), position)));
        let old_files = downloads.remove(&audit.id).into_iter().flatten();
        node.properties.extend(old_files.map(|file| (mg!("download"), of_download(file))));
        let has_pid = pid_namespace(audit.native_id()).is_some() && !system_objects.contains(&audit.id);
        node = node.with_all(mg!("pid"), has_pid.then(|| audit.native_id()));
        if let Some(judge) = &judge {
            let files = judge.files(&audit.id, object_id(&audit.id, audit.native_id()))?;
            node.properties.extend(files.into_iter().map(|file| (mg!("datastream"), of_file(file))));
        }
        if audit.format.is_some() {
            node = node
                .with(mg!("status"), audit.typing.status(scheme).name())
                .with_all(mg!("type"), audit.typing.codes())
                .with_flag(mg!("needsType"), audit.needs_type(scheme))
                .with(mg!("typing"), typings.node(&audit));
        }
        let suggestion = suggester.as_mut().and_then(|suggester| suggester.suggest(&audit));
        node = node.with_all(mg!("suggestion"), suggestion.map(|suggestion| of_suggestion(suggestion, workspace)));
        if let Some(term_list) = &mut term_list
            && audit.format.is_some()
        {
            node = node.with_all(mg!("doubt"), term_list.doubt(&audit.clues, &audit.typing));
            node = node.with_all(mg!("indicatedType"), term_list.indicated(&audit.clues));
        }
        visit(&node)
    })?;

    let mut whole = Node::named(mg!("workspace").to_owned());
    if !needs.ignores(&OF_LEFTOVERS) {
        whole.properties.extend(shapes.leftovers(workspace)?.into_iter().map(|leftover| (mg!("leftover"), leftover)));
    }
    whole.properties.append(&mut checks.of_workspace);
    // Rules may quote anything.
    if selection.collections.is_empty() && sees_everything && !needs.ignores(&OF_STALE_FIXES) {
        let used = advice::FixUse::of_rules(workspace, &advice::RuleTraces::read(workspace)?);
        for (id, fix, reason) in used.stale_fixes(workspace)? {
            whole.properties.push((mg!("staleFix"), of_stale_fix(id, fix, reason)));
        }
    }
    visit(&whole)?;
    values.nodes().try_for_each(&mut *visit)?;
    workspace.unused(selection, |number, unused| visit(&of_unused(&unused, number)))
}

/// With the occurrences of its values, if those are needed.
fn each_audit(
    workspace: &Workspace,
    selection: &Selection,
    needs: &Needs,
    visit: &mut dyn FnMut(Audit, Vec<Value<'static>>) -> Result<()>,
) -> Result<()> {
    if occurrences::are_ignored_by(needs) {
        return workspace.audits(selection, |audit| visit(audit, Vec::new()));
    }
    for part in workspace.selected_keys(selection)?.chunks(RECORDS_AT_ONCE).map(|keys| selection.narrowed_to(keys)) {
        let mut by_id = occurrences::load(workspace, &part, needs)?;
        workspace.audits(&part, |audit| {
            let occurrences = by_id.remove(&audit.id).unwrap_or_default();
            visit(audit, occurrences)
        })?;
    }
    Ok(())
}

fn positions(audit: &Audit, structure: &Structure) -> Vec<Value<'static>> {
    let nodes = audit.parents.iter().map(|parent| {
        let position = structure.position(&audit.id, parent);
        let node = Node::default().with(mg!("inParent"), parent.id.clone()).with_all(mg!("number"), position.order);
        node.with_all(mg!("orderProblem"), position.problem).shared("position")
    });
    nodes.collect()
}

fn of_download(file: OldFile) -> Value<'static> {
    let node = Node::default().with_all(mg!("oldAddress"), file.addresses()).with_all(mg!("packagePath"), file.path);
    node.with(mg!("downloadOf"), file.datastream).shared("download")
}

fn of_duplicate(Duplicate { group, evidence }: Duplicate) -> Value<'static> {
    Node::default().with(mg!("group"), group).with(mg!("sharedWithGroup"), evidence).shared("duplicate")
}

fn of_object<'a>(audit: &'a Audit, iri: String, unharvested: &FxHashSet<String>) -> Node<'a> {
    let texts = |texts: &'a [String]| texts.iter().map(String::as_str);
    let parents = audit.parents.iter().map(|parent| {
        let node = Node::default().with(mg!("parentId"), parent.id.clone()).with_all(mg!("order"), parent.order);
        node.with_flag(mg!("isUnharvested"), unharvested.contains(&parent.id)).shared("parent")
    });
    let findings = audit.findings.iter().map(|finding| {
        let node = Node::default().with(mg!("kind"), finding.kind.clone());
        node.with(mg!("message"), finding.message.clone()).shared("finding")
    });
    let stale_fixes = audit.stale.iter().map(|(fix, reason)| of_stale_fix(audit.id.clone(), *fix, reason.clone()));
    let lacks_mods = audit.format.is_none() || audit.findings.has(crate::record::DUBLIN_CORE);
    Node::named(iri)
        .with_all(TYPE, audit.format.map(|_| Value::Iri(mg!("Record").into())))
        .with_all(TYPE, lacks_mods.then(|| Value::Iri(mg!("ObjectWithoutMods").into())))
        .with(mg!("id"), audit.id.as_str())
        .with(mg!("title"), audit.title.as_str())
        .with(mg!("collection"), audit.collection())
        .with_all(mg!("collectionName"), texts(&audit.names))
        .with_all(mg!("memberOf"), texts(&audit.memberships))
        .with_all(mg!("model"), texts(&audit.models))
        .with_all(mg!("parent"), parents)
        .with(mg!("source"), audit.file.as_str())
        .with(mg!("line"), audit.line)
        .with_all(mg!("finding"), findings)
        .with_all(mg!("respelling"), audit.findings.respellings())
        .with_all(mg!("restriction"), Restriction::in_words(&audit.restrictions))
        .with_all(mg!("exclusion"), Restriction::exclusion(&audit.restrictions).map(|(_, reason)| reason))
        .with_flag(mg!("hasVanished"), audit.has_vanished)
        .with_all(mg!("staleFix"), stale_fixes)
}

fn of_file(File { profile, restrictions }: File) -> Value<'static> {
    Node::default()
        .with_all(mg!("problem"), profile.problem())
        .with(mg!("datastreamId"), profile.id)
        .with_all(mg!("mediaType"), Some(profile.media_type).filter(|name| !name.is_empty()))
        .with_all(mg!("size"), profile.size)
        .with_all(mg!("checksum"), profile.digest.map(|digest| format!("{}:{}", digest.algorithm, digest.value)))
        .with_all(mg!("withheld"), Restriction::in_words(&restrictions))
        .shared("datastream")
}

fn of_suggestion(suggestion: Suggestion, workspace: &Workspace) -> Value<'static> {
    Node::default()
        .with(mg!("suggestedTypes"), workspace.rules.scheme.names(suggestion.codes))
        .with(mg!("confidence"), suggestion.confidence)
        .with(mg!("evidence"), suggestion.evidence)
        .shared("suggestion")
}

fn of_stale_fix(id: String, fix: u32, reason: String) -> Value<'static> {
    let node = Node::default().with(mg!("fixedId"), id).with(mg!("fix"), u64::from(fix));
    node.with(mg!("reason"), reason).shared("stale")
}

fn of_unused(unused: &Unused, number: u64) -> Node<'_> {
    Node::named(format!("{}{number}", mg!("input:")))
        .with(TYPE, Value::Iri(if unused.is_rejected { mg!("RejectedInput") } else { mg!("SkippedInput") }.into()))
        .with(mg!("file"), unused.file.as_str())
        .with_all(mg!("line"), u64::try_from(unused.line).ok().filter(|line| *line > 0))
        .with_all(mg!("inputId"), unused.id.as_deref())
        .with(mg!("cause"), unused.cause.as_str())
}

/// For each shape of leftovers, how many records have it, and the first of their ids.
#[derive(Default)]
struct Shapes(FxHashMap<i64, (u64, String)>);

impl Shapes {
    fn count(&mut self, audit: &Audit) {
        let (records, sample) = self.0.entry(audit.shape).or_insert_with(|| (0, audit.id.clone()));
        *records += 1;
        if audit.id < *sample {
            sample.clone_from(&audit.id);
        }
    }

    fn leftovers(&self, workspace: &Workspace) -> Result<Vec<Value<'static>>> {
        let mut paths = BTreeMap::new();
        for (shape, (records, sample)) in &self.0 {
            for leftover in workspace.leftovers(*shape)? {
                let (count, first) =
                    paths.entry((leftover.path, leftover.fate, leftover.reason)).or_insert((0, sample));
                (*count, *first) = (*count + records * leftover.count, sample.min(*first));
            }
        }
        let nodes = paths.into_iter().map(|((path, fate, reason), (count, sample))| {
            let node = Node::default().with(mg!("path"), path).with(mg!("fate"), fate.name()).with(mg!("count"), count);
            node.with(mg!("sample"), sample.clone())
                .with_all(mg!("because"), reason.map(String::from))
                .shared("leftover")
        });
        Ok(nodes.collect())
    }
}

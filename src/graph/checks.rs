//! The checks of readiness in the audit graph.

use rustc_hash::FxHashMap;

use super::needs::Needs;
use super::node::{Node, Value};
use crate::advice::{Check, Concern, Readiness};
use crate::error::Result;
use crate::workspace::{Selection, Workspace};

const OF_COUNTS: [&str; 4] = [mg!("check"), mg!("report"), mg!("rows"), mg!("command")];
const OF_CONCERNS: [&str; 4] = [mg!("concern"), mg!("listedBy"), mg!("about"), mg!("detail")];
const OF_SOURCES: [&str; 3] = [mg!("changedSource"), mg!("sourceName"), mg!("sourceState")];
/// The reports of the other checks have properties of their own.
const WITH_CONCERNS: [Check; 6] = [
    Check::FaultyFiles,
    Check::PageOrder,
    Check::MissingTitle,
    Check::MissingRights,
    Check::WithheldFiles,
    Check::PrivateText,
];

type Properties = Vec<(&'static str, Value<'static>)>;

pub fn are_ignored_by(needs: &Needs) -> bool {
    needs.ignores(&OF_CONCERNS) && !depend_on_sources(needs)
}

/// True if the answer may change while the workspace does not.
pub fn depend_on_sources(needs: &Needs) -> bool {
    !needs.ignores(&OF_COUNTS) || !needs.ignores(&OF_SOURCES)
}

/// True if [`counts`] has all that is needed.
pub fn are_all_of(needs: &Needs) -> bool {
    needs.predicates(super::GraphPart::Audit).is_some_and(|needed| needed.iter().all(|iri| OF_COUNTS.contains(iri)))
        && !needs.touches(super::GraphPart::Records)
        && !needs.touches(super::GraphPart::Vocabulary)
}

#[derive(Default)]
pub struct Checks {
    pub of_workspace: Properties,
    by_record: FxHashMap<String, Properties>,
}

impl Checks {
    /// A source's path may name anything, so only an audience that `sees_everything` gets it.
    pub fn load(workspace: &Workspace, selection: &Selection, needs: &Needs, sees_everything: bool) -> Result<Self> {
        let mut checks = Self::default();
        if are_ignored_by(needs) {
            return Ok(checks);
        }
        let wants_counts = !needs.ignores(&OF_COUNTS);
        let readiness = if !depend_on_sources(needs) {
            Readiness::of_single_records(workspace, selection)?
        } else if !wants_counts && needs.ignores(&OF_CONCERNS) {
            Readiness::of_sources(workspace, selection.audience)?
        } else {
            Readiness::read(workspace, selection)?
        };
        let may_see = |check: &Check| *check != Check::PrivateText || selection.audience.sees_private_text();
        for check in WITH_CONCERNS.into_iter().filter(may_see) {
            for Concern { id, about, detail, .. } in readiness.concerns(check).iter().cloned() {
                let node = Node::default().with(mg!("listedBy"), check.report()).with(mg!("about"), about);
                checks
                    .by_record
                    .entry(id)
                    .or_default()
                    .push((mg!("concern"), node.with(mg!("detail"), detail).shared("concern")));
            }
        }
        if wants_counts {
            checks.of_workspace = counts(&readiness);
        }
        for Concern { about, detail, .. } in
            readiness.concerns(Check::ChangedSources).iter().filter(|_| sees_everything).cloned()
        {
            let node = Node::default().with(mg!("sourceName"), about).with(mg!("sourceState"), detail);
            checks.of_workspace.push((mg!("changedSource"), node.shared("source")));
        }
        Ok(checks)
    }

    pub fn of_record(&mut self, id: &str) -> Properties {
        self.by_record.remove(id).unwrap_or_default()
    }
}

/// The properties of `mg:workspace` that count each check.
pub fn counts(readiness: &Readiness) -> Properties {
    let count = |(check, report): (Check, &'static str)| {
        let node = Node::default().with(mg!("report"), report).with(mg!("rows"), readiness.count(check) as u64);
        (mg!("check"), node.with(mg!("command"), readiness.command(check)).shared("check"))
    };
    Check::ALL.map(count).into()
}

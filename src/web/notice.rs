//! What a page says of a fix, and of the form that has led to the page.

use std::sync::Arc;

use minijinja::value::Serde;
use minijinja::{Value, context};
use rustc_hash::FxHashMap;

use super::request::Request;
use super::server::{AnsweredForm, Server, locked, state_of};
use crate::error::Result;
use crate::fix::FixContent;
use crate::record::Restriction;
use crate::workspace::{ListedFix, Workspace};

/// The parameters that make a page show a notice.
pub const OF_NOTICE: [&str; 2] = ["fix", "done"];

impl Server {
    /// What the form that led here has done.
    pub fn notice(&self, request: &Request, workspace: &Workspace) -> Result<Option<Value>> {
        let [number, digest] = OF_NOTICE.map(|name| request.get(name));
        if number.or(digest).is_none() {
            return Ok(None);
        }
        let fix = workspace.fixes()?.into_iter().find(|fix| Some(&*fix.number.to_string()) == number);
        let form = locked(&self.answered)
            .iter()
            .find(|form| fix.as_ref().map_or(Some(&*form.digest) == digest, |fix| form.fix == Some(fix.number)))
            .cloned();
        let fix = fix.map(|fix| self.fix_summary(&fix, workspace)).transpose()?;
        Ok((fix.is_some() || form.is_some()).then(|| {
            let AnsweredForm { words, warnings, .. } = form.unwrap_or_default();
            context! { fix, words, warnings => Serde(warnings) }
        }))
    }

    /// The fix with what it does in words, and how many records it changes now.
    pub fn fix_summary(&self, fix: &ListedFix, workspace: &Workspace) -> Result<Value> {
        let key = (self.snapshot(workspace)?.harvest_state, fix.number);
        let known = locked(&self.fixes_in_words).get(&key).cloned();
        let in_words =
            || FixContent::read(workspace, fix.number).map(|content| content.in_words(&workspace.rules.scheme));
        let does = known.map_or_else(in_words, Ok)?;
        locked(&self.fixes_in_words).insert(key, does.clone());
        let records_now = self.records_of_fixes(workspace)?.get(&fix.number).map_or(0, Vec::len);
        Ok(context! { does, records_now, ..Value::from(Serde(fix)) })
    }

    /// By fix, the places in the snapshot of the records that it changes or excludes.
    pub fn records_of_fixes(&self, workspace: &Workspace) -> Result<Arc<FxHashMap<u32, Vec<usize>>>> {
        let snapshot = self.snapshot(workspace)?;
        self.changed_records.get_or_make(state_of(workspace)?, None, || {
            let (restrictions, mut places) = (workspace.restrictions()?, FxHashMap::<_, Vec<_>>::default());
            let excluded =
                restrictions.iter().filter_map(|(id, all)| Some((Restriction::exclusion(all)?.0, id.as_str())));
            let typed =
                workspace.rules.triple_fixes.iter().flat_map(|(id, all)| all.iter().map(|fix| (fix.fix, id.as_str())));
            for (fix, id) in snapshot.traces.changes().chain(typed).chain(excluded) {
                places.entry(fix).or_default().extend(snapshot.place(id));
            }
            for places in places.values_mut() {
                places.sort_unstable();
                places.dedup();
            }
            Ok(places)
        })
    }
}

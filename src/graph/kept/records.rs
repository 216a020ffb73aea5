//! The default graph of a kept store, in two views: the librarian's own, and what may be passed on.
//!
//! A triple that both views have lies in the default graph. Any other lies in its view's layer, a named graph that no
//! query can name. Several records may give one triple, so it goes only with the last of them.

use std::sync::Arc;

use oxrdf::{GraphName, NamedNode, Quad, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_128;

use crate::error::{Error, Result};
use crate::graph::quads::{Take, pass_on};
use crate::graph::store::QuadChanges;
use crate::rdf::line;
use crate::record::{Audience, CutRecord, Verdicts};
use crate::workspace::{Selection, Workspace};

#[derive(Clone, Copy)]
pub enum View {
    Librarian,
    Public,
}

/// For each [`View`], true if it has a triple.
type Views = [bool; 2];
const BOTH: Views = [true; 2];
const NEITHER: Views = [false; 2];

type LineHash = [u8; 16];

/// What a record gives the store.
#[derive(PartialEq)]
struct PackedLines {
    /// Compressed N-Triples: the librarian's view, and the public's if that differs.
    librarian: Box<[u8]>,
    public: Option<Box<[u8]>>,
}

/// Each triple of some lines, and the views that it counts for.
type ViewedTriples = Vec<(LineHash, Triple, Views)>;

#[derive(Default)]
pub struct Records {
    /// By key, with the workspace's digest of each.
    lines: FxHashMap<i64, (i64, PackedLines)>,
    /// How often each triple is given in each view.
    counts: FxHashMap<LineHash, [u32; 2]>,
    /// All that each layer has ever had.
    predicates: [FxHashSet<String>; 2],
    verdicts: Arc<Verdicts>,
}

fn graph_of(views: Views) -> GraphName {
    match views {
        [true, false] => NamedNode::new_unchecked(mg!("own-view")).into(),
        [false, true] => NamedNode::new_unchecked(mg!("public-view")).into(),
        _ => GraphName::DefaultGraph,
    }
}

fn digest_of(line: &str) -> LineHash {
    xxh3_128(line.as_bytes()).to_le_bytes()
}

impl PackedLines {
    fn given(&self) -> Result<ViewedTriples> {
        let mut given = Vec::new();
        let librarian = (&self.librarian, [true, self.public.is_none()]);
        for (packed, views) in self.public.iter().map(|public| (public, [false, true])).chain([librarian]) {
            let text = lz4_flex::decompress_size_prepended(packed).map_err(Error::internal)?;
            for line in str::from_utf8(&text).map_err(Error::internal)?.split_inclusive('\n') {
                given.push((digest_of(line), line::read(line)?, views));
            }
        }
        Ok(given)
    }
}

impl Records {
    /// The graph that completes a view, unless it has none of these predicates.
    pub fn layer(&self, view: View, predicates: Option<&[&str]>) -> Option<GraphName> {
        let held = &self.predicates[view as usize];
        let matters = predicates.map_or(!held.is_empty(), |wanted| wanted.iter().any(|wanted| held.contains(*wanted)));
        matters.then(|| graph_of([0, 1].map(|at| at == view as usize)))
    }

    pub fn load(&mut self, workspace: &Workspace, take: Take<'_>) -> Result<()> {
        self.verdicts = workspace.verdicts()?;
        let (digests, mut batch, mut undecided) = (workspace.digests()?, Vec::new(), FxHashMap::default());
        each_record(workspace, &Selection::all(Audience::Librarian), &mut |key, (lines, given)| {
            self.lines.insert(key, (digests.get(&key).copied().unwrap_or_default(), lines));
            for (digest, triple, views) in given {
                match (self.count(digest, views, 1), self.views(&digest)) {
                    (BOTH, _) => {}
                    (_, BOTH) => batch.push(triple.in_graph(GraphName::DefaultGraph)),
                    // A later record may give it to the other view.
                    _ => drop(undecided.insert(digest, triple)),
                }
            }
            pass_on(&mut batch, take)
        })?;
        for (digest, triple) in undecided {
            let views = self.views(&digest);
            batch.extend((views != BOTH).then(|| self.place(triple, views)));
        }
        take(batch)
    }

    /// False, with nothing done, if more than a quarter of a large workspace has changed.
    pub fn update(&mut self, workspace: &Workspace, changes: &mut QuadChanges) -> Result<bool> {
        const ALWAYS_WORTH_IT: usize = 1000;
        let (digests, verdicts) = (workspace.digests()?, workspace.verdicts()?);
        let gone = Vec::from_iter(self.lines.keys().copied().filter(|key| !digests.contains_key(key)));
        let is_changed = |key: &i64| self.lines.get(key).map(|(digest, _)| digest) != digests.get(key);
        let changed = Vec::from_iter(digests.keys().copied().filter(is_changed));
        if gone.len() + changed.len() > (digests.len() / 4).max(ALWAYS_WORTH_IT) {
            return Ok(false);
        }
        // Any record may name an object that is newly withheld, or no longer.
        let (all, is_same) = (Selection::all(Audience::Librarian), verdicts.withholds_the_same(&self.verdicts));
        let selection = if is_same { all.narrowed_to(&changed) } else { all };
        self.verdicts = verdicts;
        let mut touched = FxHashMap::default();
        let mut count = |records: &mut Self, given: ViewedTriples, by: i32| {
            for (digest, triple, views) in given {
                let before = records.count(digest, views, by);
                touched.entry(digest).or_insert((triple, before));
            }
        };
        for (_, lines) in Vec::from_iter(gone.iter().filter_map(|key| self.lines.remove(key))) {
            count(self, lines.given()?, -1);
        }
        each_record(workspace, &selection, &mut |key, (lines, given)| {
            let old = self.lines.remove(&key).map(|(_, old)| old);
            if old.as_ref() != Some(&lines) {
                count(self, old.map(|old| old.given()).transpose()?.unwrap_or_default(), -1);
                count(self, given, 1);
            }
            self.lines.insert(key, (digests.get(&key).copied().unwrap_or_default(), lines));
            Ok(())
        })?;
        for (digest, (triple, before)) in touched {
            let after = self.views(&digest);
            if before != after && before != NEITHER {
                changes.removed.push(triple.clone().in_graph(graph_of(before)));
            }
            if after == NEITHER {
                self.counts.remove(&digest);
            } else if before != after {
                changes.added.push(self.place(triple, after));
            }
        }
        Ok(true)
    }

    fn views(&self, digest: &LineHash) -> Views {
        self.counts.get(digest).map_or(NEITHER, |counts| counts.map(|count| count > 0))
    }

    /// Returns the views that had the triple before.
    fn count(&mut self, digest: LineHash, views: Views, by: i32) -> Views {
        let counts = self.counts.entry(digest).or_default();
        let before = counts.map(|count| count > 0);
        for (count, _) in counts.iter_mut().zip(views).filter(|(_, has)| *has) {
            *count = count.saturating_add_signed(by);
        }
        before
    }

    fn place(&mut self, triple: Triple, views: Views) -> Quad {
        for (predicates, _) in self.predicates.iter_mut().zip(views).filter(|(_, has)| *has && views != BOTH) {
            predicates.insert(triple.predicate.as_str().to_owned());
        }
        triple.in_graph(graph_of(views))
    }
}

fn each_record(
    workspace: &Workspace,
    selection: &Selection,
    visit: &mut dyn FnMut(i64, (PackedLines, ViewedTriples)) -> Result<()>,
) -> Result<()> {
    let rules = &workspace.rules;
    let derive = |record: &CutRecord<'_>| {
        let (derived, mut text, mut triples) = (rules.derive(record), String::new(), Vec::new());
        for statement in derived.statements() {
            let start = text.len();
            line::push(&mut text, statement);
            triples.push((digest_of(&text[start..]), Triple::from(statement)));
        }
        (text, triples)
    };
    let of_record = |whole: &CutRecord<'_>, cut: Option<&CutRecord<'_>>| {
        let (all, all_triples) = derive(whole);
        let public = cut.map_or(Some(Default::default()), |cut| (!cut.hides_nothing()).then(|| derive(cut)));
        let (public, public_triples) = public.filter(|(text, _)| *text != all).unzip();
        let within = |triples: Vec<_>, views| triples.into_iter().map(move |(digest, triple)| (digest, triple, views));
        let given = within(all_triples, [true, public.is_none()]);
        let given = given.chain(within(public_triples.unwrap_or_default(), [false, true])).collect();
        let packed = |text: String| lz4_flex::compress_prepend_size(text.as_bytes()).into_boxed_slice();
        (PackedLines { librarian: packed(all), public: public.map(packed) }, given)
    };
    workspace.records_in_two_views(selection, Audience::Public, &of_record, visit)
}

//! Which objects get a row, under which parents, and in what order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Platform;
use super::access::Access;
use super::attachment::Attachments;
use super::layout::Layout;
use super::model::ModelClues;
use super::remarks::Remarks;
use crate::error::Result;
use crate::pipeline::Rules;
use crate::record::Restriction;
use crate::source::pid_namespace;
use crate::workspace::{Audit, Selection, Workspace};

const MEMBER_OF: &str = "http://pcdm.org/models#memberOf";
/// Of Drupal's `field_weight`.
const HIGHEST_ORDER: u64 = i32::MAX as u64;

/// Every object that is selected or that one of them names, in order of id.
pub struct Hierarchy(Vec<Object>);

#[derive(Default)]
struct Object {
    id: Box<str>,
    /// A book or compound object comes before any collection.
    links: Vec<ParentLink>,
    /// The children that its row names, where their rows do not name it.
    children: Vec<usize>,
    /// None if it has none, or if an earlier record has the same.
    pid: Option<Box<str>>,
    access: Access,
    /// True if it is withheld because an object above it is.
    inherits: bool,
    has_row: bool,
    has_members: bool,
    /// True if its model is that of a collection: first without members, then with them.
    is_collection_if: [bool; 2],
    /// The length of its longest chain of parents.
    depth: u32,
    /// Its first parent, and its order there.
    place_in_parent: Option<(usize, u64)>,
}

impl Object {
    fn is_collection(&self) -> bool {
        self.is_collection_if[usize::from(self.has_members)]
    }
}

#[derive(Clone, Copy)]
struct ParentLink {
    parent: usize,
    order: Option<u64>,
    /// It is a page or part of the parent, and no mere member.
    is_part: bool,
}

/// An object's place among the others.
#[derive(Default)]
pub struct Place<'a> {
    pub parents: Vec<&'a str>,
    /// Within the first parent.
    pub order: Option<u64>,
    /// Others name it as their collection.
    pub has_members: bool,
    pub is_collection: bool,
    /// In their order, for a platform that keeps it in the parent.
    pub children: Vec<&'a str>,
    pub pid: Option<&'a str>,
    pub access: Access,
}

impl Hierarchy {
    pub fn read(
        workspace: &Workspace,
        selection: &Selection,
        layout: &Layout,
        attachments: &Attachments<'_>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let (aliases, system_objects) = (workspace.aliases()?, workspace.system_objects()?);
        // Parents are numbered as they are met, since most of them are named many times.
        let (mut objects, mut named) = (Vec::new(), FxHashMap::<String, (usize, bool)>::default());
        workspace.audits(selection, |audit| {
            if system_objects.contains(&audit.id) {
                return Ok(());
            }
            let mut links = Vec::new();
            for (id, order, is_collection) in links_of(&audit, &workspace.rules) {
                let next = named.len();
                let id = aliases.get(&id).cloned().unwrap_or(id);
                let (parent, has_members) = named.entry(id).or_insert((next, false));
                *has_members |= is_collection;
                if links.iter().all(|link: &ParentLink| link.parent != *parent) {
                    links.push(ParentLink { parent: *parent, order, is_part: !is_collection });
                }
            }
            links.shrink_to_fit();
            let (files, typing) = (attachments.of_record(&audit.id), &audit.typing);
            let clues = |has_members| ModelClues { content_models: &audit.models, has_members, files, typing };
            let has_pid = layout.is_package && pid_namespace(audit.native_id()).is_some();
            objects.push(Object {
                links,
                pid: has_pid.then(|| audit.native_id().into()),
                access: Access::from_restrictions(&audit.restrictions),
                inherits: audit.restrictions.iter().any(|reason| matches!(reason, Restriction::Inherited(_))),
                has_row: true,
                is_collection_if: [false, true].map(|has_members| layout.models.is_collection(&clues(has_members))),
                id: audit.id.into(),
                ..Object::default()
            });
            Ok(())
        })?;
        objects.extend(named.keys().map(|id| Object { id: id.as_str().into(), ..Object::default() }));
        objects.sort_unstable_by(|a, b| (&a.id, !a.has_row).cmp(&(&b.id, !b.has_row)));
        objects.dedup_by(|next, kept| next.id == kept.id);

        let (mut hierarchy, mut places) = (Self(objects), vec![0; named.len()]);
        for (id, (number, has_members)) in named {
            places[number] = hierarchy.position(&id).unwrap_or_default();
            hierarchy.0[places[number]].has_members = has_members;
        }
        hierarchy.0.iter_mut().flat_map(|object| &mut object.links).for_each(|link| link.parent = places[link.parent]);
        hierarchy.rank(remarks);
        hierarchy.pass_access_down();
        hierarchy.number_from_one();
        match layout.platform {
            Platform::Workbench => hierarchy.keep_pids_apart(remarks),
            Platform::Bulkrax => hierarchy.arrange_for_bulkrax(layout.is_package, remarks),
        }
        Ok(hierarchy)
    }

    fn position(&self, id: &str) -> Option<usize> {
        self.0.binary_search_by(|object| (*object.id).cmp(id)).ok()
    }

    /// Finds each depth, and cuts the links that lead out of the file or round in a circle.
    fn rank(&mut self, remarks: &mut Remarks) {
        let objects = &mut self.0;
        let (mut is_met, mut is_ranked) = (vec![false; objects.len()], vec![false; objects.len()]);
        for start in 0..objects.len() {
            // Each object on the way up, with how many of its links are settled.
            let mut way = Vec::from_iter((objects[start].has_row && !is_met[start]).then_some((start, 0)));
            while let Some((child, settled)) = way.pop() {
                is_met[child] = true;
                let Some(ParentLink { parent, .. }) = objects[child].links.get(settled).copied() else {
                    is_ranked[child] = true;
                    objects[child].place_in_parent =
                        objects[child].links.first().map(|link| (link.parent, link.order.unwrap_or(u64::MAX)));
                    continue;
                };
                if is_ranked[parent] {
                    objects[child].depth = objects[child].depth.max(objects[parent].depth + 1);
                    way.push((child, settled + 1));
                } else if objects[parent].has_row && !is_met[parent] {
                    way.extend([(child, settled), (parent, 0)]);
                } else {
                    let cause = if objects[parent].has_row {
                        "left out: a link to a parent that would close a circle"
                    } else {
                        "left out: a link to a parent or collection that was not harvested, not selected or withheld"
                    };
                    remarks.add(cause, &objects[child].id, &objects[parent].id);
                    // Whether and when that parent opens is not known here.
                    let is_part = objects[child].links.remove(settled).is_part;
                    let Object { access, inherits, .. } = &mut objects[child];
                    access.stays_closed |= is_part && (*inherits || access.release.is_some());
                    way.push((child, settled));
                }
            }
        }
    }

    /// A page opens no earlier than its book, whatever embargo it has itself.
    fn pass_access_down(&mut self) {
        let objects = &mut self.0;
        let is_closed = |at: &usize| objects[*at].inherits || !objects[*at].access.is_open();
        let mut closed: Vec<_> = (0..objects.len()).filter(is_closed).collect();
        closed.sort_by_key(|at| objects[*at].depth);
        for at in closed {
            let above = objects[at].links.iter().filter(|link| link.is_part || !objects[link.parent].is_collection());
            let access = above.fold(objects[at].access.clone(), |all, link| all.and(&objects[link.parent].access));
            objects[at].access = if access.is_open() { Access::CLOSED } else { access };
        }
    }

    /// Drupal takes a weight of 0 for none, and refuses a huge one. Other orders stay as they are.
    fn number_from_one(&mut self) {
        let mut orders = FxHashMap::<usize, Vec<u64>>::default();
        for link in self.0.iter().flat_map(|object| &object.links) {
            link.order.into_iter().for_each(|order| orders.entry(link.parent).or_default().push(order));
        }
        orders.values_mut().for_each(|orders| orders.sort_unstable());
        for link in self.0.iter_mut().flat_map(|object| &mut object.links) {
            link.order = link.order.zip(orders.get(&link.parent)).map(|(order, all)| match all.last() {
                Some(HIGHEST_ORDER..) => all.partition_point(|other| *other < order) as u64 + 1,
                _ => order + u64::from(all.first() == Some(&0)),
            });
        }
    }

    /// Drupal refuses an address that it has already, in either case of letters.
    fn keep_pids_apart(&mut self, remarks: &mut Remarks) {
        let mut taken = FxHashSet::default();
        for object in &mut self.0 {
            if let Some(pid) = object.pid.take_if(|pid| !taken.insert(pid.to_lowercase())) {
                remarks.add("left out: an old address that another record has too", &object.id, &pid);
            }
        }
    }

    /// No collection lies within a work. Only a work that names its children keeps them in order.
    fn arrange_for_bulkrax(&mut self, names_children: bool, remarks: &mut Remarks) {
        let (objects, mut parts) = (&mut self.0, Vec::new());
        for at in 0..objects.len() {
            let mut links = std::mem::take(&mut objects[at].links);
            let is_taken = |link: &mut ParentLink| {
                !objects[link.parent].is_collection() && (names_children || objects[at].is_collection())
            };
            for link in links.extract_if(.., is_taken) {
                if objects[at].is_collection() {
                    let cause = "left out: a link from a collection to a work, which Bulkrax refuses";
                    remarks.add(cause, &objects[at].id, &objects[link.parent].id);
                } else {
                    parts.push((link.parent, link.order.unwrap_or(u64::MAX), at));
                }
            }
            objects[at].links = links;
        }
        parts.sort_unstable();
        parts.into_iter().for_each(|(parent, _, child)| objects[parent].children.push(child));
    }

    /// The ids of the rows. The children of one parent stand together, in their own order.
    pub fn parents_first(&self) -> Vec<&str> {
        let mut rows: Vec<_> = self.0.iter().filter(|object| object.has_row).collect();
        rows.sort_by_key(|object| (object.depth, object.place_in_parent));
        rows.into_iter().map(|object| &*object.id).collect()
    }

    pub fn place(&self, id: &str) -> Place<'_> {
        let Some(object) = self.position(id).map(|at| &self.0[at]) else { return Place::default() };
        Place {
            parents: object.links.iter().map(|link| &*self.0[link.parent].id).collect(),
            order: object.links.first().and_then(|link| link.order),
            has_members: object.has_members,
            is_collection: object.is_collection(),
            children: object.children.iter().map(|child| &*self.0[*child].id).collect(),
            pid: object.pid.as_deref(),
            access: object.access.clone(),
        }
    }
}

/// True if a triple with this predicate is written as a parent.
pub fn is_link(predicate: &str) -> bool {
    predicate == MEMBER_OF
}

/// The id of each parent, the order within it, and whether it is a collection; as fixes have left them.
fn links_of(audit: &Audit, rules: &Rules) -> Vec<(String, Option<u64>, bool)> {
    let parents = audit.parents.iter().map(|parent| (parent.id.clone(), parent.order, false));
    let mut links: Vec<_> = parents.chain(audit.memberships.iter().map(|id| (id.clone(), None, true))).collect();
    let changes = rules.triple_fixes.get(&audit.id).into_iter().flatten().flat_map(|triple_fix| &triple_fix.changes);
    for change in changes.filter(|change| is_link(&change.predicate)) {
        let object = change.object.trim_matches(['<', '>', '"']);
        let id = rules.base.id_of(object).unwrap_or_else(|| object.to_owned());
        if change.is_added {
            links.push((id, None, false));
        } else {
            links.retain(|(parent, ..)| *parent != id);
        }
    }
    links
}

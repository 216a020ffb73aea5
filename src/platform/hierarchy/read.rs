//! Gathers the objects and their links from the workspace.

use rustc_hash::FxHashMap;

use super::{Hierarchy, Object, ParentLink, is_link};
use crate::advice::Structure;
use crate::error::Result;
use crate::pipeline::Rules;
use crate::platform::access::Access;
use crate::platform::model::ModelClues;
use crate::platform::{Attachments, Layout, Nodes, Platform};
use crate::receipt::Remark;
use crate::record::Restriction;
use crate::source::pid_namespace;
use crate::workspace::{Audit, Selection, Workspace};

/// Parents are numbered as they are met, since most of them are named many times. Each says if it has members.
#[derive(Default)]
struct NamedParents(FxHashMap<String, (usize, bool)>);

impl NamedParents {
    fn number(&mut self, id: String, is_collection: bool) -> usize {
        let next = self.0.len();
        let (number, has_members) = self.0.entry(id).or_insert((next, false));
        *has_members |= is_collection;
        *number
    }
}

impl Hierarchy {
    pub fn read(
        workspace: &Workspace,
        selection: &Selection,
        layout: &Layout,
        attachments: &Attachments<'_>,
        nodes: &Nodes,
    ) -> Result<Self> {
        let (aliases, system_objects) = (workspace.aliases()?, workspace.system_objects()?);
        let (mut objects, mut named, mut out_of_order) = (Vec::new(), NamedParents::default(), 0);
        let structure = Structure::read(workspace)?;
        workspace.audits(selection, |mut audit| {
            if system_objects.contains(&audit.id) {
                return Ok(());
            }
            let mut object = Object::from_audit(&audit, layout, attachments, nodes);
            for parent in &mut audit.parents {
                let position = structure.position(&audit.id, parent);
                out_of_order += u64::from(object.has_row && position.problem.is_some());
                if let Some(stated) = std::mem::replace(&mut parent.order, position.order) {
                    let remark =
                        || Remark::changed("an issue's place follows its date").of_fact("order", &stated.to_string());
                    object.remarks.extend((Some(stated) != position.order).then(remark));
                }
            }
            for (id, order, is_collection) in links_of(&audit, &workspace.rules) {
                let parent = named.number(aliases.get(&id).cloned().unwrap_or(id), is_collection);
                if object.links.iter().all(|link| link.parent != parent) {
                    object.links.push(ParentLink { parent, order, is_part: !is_collection });
                }
            }
            object.links.shrink_to_fit();
            let on_site = audit.names.iter().find(|name| audit.parents.is_empty() && nodes.of_name(name).is_some());
            object.named_collection = on_site.map(|name| named.number(name.clone(), true));
            objects.push(object);
            Ok(())
        })?;
        let is_only_named = |object: &Object| !object.has_row && object.node.is_none();
        objects.extend(named.0.keys().map(|id| Object { id: id.as_str().into(), ..Object::default() }));
        objects.sort_unstable_by(|a, b| (&a.id, is_only_named(a)).cmp(&(&b.id, is_only_named(b))));
        objects.dedup_by(|next, kept| next.id == kept.id);
        for object in objects.iter_mut().filter(|object| !nodes.is_empty() && is_only_named(object)) {
            let native_id = workspace.audit(&object.id)?.and_then(|audit| audit.native_id);
            object.node = nodes.of_name(&object.id).or(native_id.and_then(|id| nodes.of_id(&id))).map(Box::from);
        }

        let mut hierarchy = Self { objects, out_of_order };
        hierarchy.point_at_places(named);
        hierarchy.rank();
        hierarchy.pass_access_down();
        hierarchy.number_from_one();
        match layout.platform {
            Platform::Workbench if layout.is_package => hierarchy.arrange_for_workbench(attachments),
            Platform::Workbench => {}
            Platform::Bulkrax => hierarchy.arrange_for_bulkrax(layout.is_package),
        }
        Ok(hierarchy)
    }

    fn point_at_places(&mut self, NamedParents(named): NamedParents) {
        let mut places = vec![0; named.len()];
        for (id, (number, has_members)) in named {
            places[number] = self.position(&id).unwrap_or_default();
            self.objects[places[number]].has_members = has_members;
        }
        for object in &mut self.objects {
            object.links.iter_mut().for_each(|link| link.parent = places[link.parent]);
            object.named_collection = object.named_collection.map(|number| places[number]);
        }
    }
}

impl Object {
    fn from_audit(audit: &Audit, layout: &Layout, attachments: &Attachments<'_>, nodes: &Nodes) -> Self {
        let (files, typing) = (attachments.of_record(&audit.id), &audit.typing);
        let clues = |has_members| ModelClues { content_models: &audit.models, has_members, files, typing };
        let has_pid = layout.is_package && pid_namespace(audit.native_id()).is_some();
        let node = nodes.of_record(&audit.id, audit.native_id());
        Self {
            id: audit.id.as_str().into(),
            pid: has_pid.then(|| audit.native_id().into()),
            node: node.map(Box::from),
            access: Access::from_restrictions(&audit.restrictions),
            inherits: audit.restrictions.iter().any(|reason| matches!(reason, Restriction::Inherited(_))),
            has_row: node.is_none(),
            is_collection_if: [false, true].map(|has_members| layout.models.is_collection(&clues(has_members))),
            ..Self::default()
        }
    }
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

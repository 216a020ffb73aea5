//! What each platform asks of the links, and of the sheet in which a row stands.

use rustc_hash::FxHashSet;

use super::{Hierarchy, Object, ParentLink};
use crate::datastream::Use;
use crate::platform::{Attachments, SheetKind};
use crate::receipt::Remark;

impl Hierarchy {
    pub(super) fn arrange_for_workbench(&mut self, attachments: &Attachments<'_>) {
        self.keep_pids_apart();
        let rows = self.rows();
        rows.iter().for_each(|at| self.keep_one_kind_of_parent(*at));
        let objects = &mut self.objects;
        let is_unpublished = |object: &Object| {
            !object.access.is_open()
                || attachments.of_record(&object.id).iter().any(|file| !file.restrictions.is_empty())
        };
        // A closed book goes with its pages.
        for at in rows.iter().copied().rev() {
            let has_original = attachments.of_record(&objects[at].id).iter().any(|file| file.usage == Use::Original);
            if objects[at].sheet == SheetKind::Closed || (has_original && is_unpublished(&objects[at])) {
                let whole = objects[at].links.first().filter(|link| link.is_part).map(|link| link.parent);
                let whole = whole.filter(|whole| objects[*whole].has_row && is_unpublished(&objects[*whole]));
                whole.into_iter().chain([at]).for_each(|at| objects[at].sheet = SheetKind::Closed);
            }
        }
        // A child cannot be made before its parent.
        for at in rows {
            if objects[at].links.first().is_some_and(|link| objects[link.parent].sheet == SheetKind::Closed) {
                objects[at].sheet = SheetKind::Closed;
            }
        }
    }

    /// Drupal refuses an address that it has already, in either case of letters.
    fn keep_pids_apart(&mut self) {
        let on_site = self.objects.iter().filter(|object| !object.has_row).filter_map(|object| object.pid.as_ref());
        let mut taken = FxHashSet::from_iter(on_site.map(|pid| pid.to_lowercase()));
        for object in self.objects.iter_mut().filter(|object| object.has_row) {
            if let Some(pid) = object.pid.take_if(|pid| !taken.insert(pid.to_lowercase())) {
                object
                    .remarks
                    .push(Remark::left_out("an old address that another record has too").of_fact("alias", &pid));
            }
        }
    }

    /// Workbench overwrites the nodes in `field_member_of` with the row in `parent_id`.
    fn keep_one_kind_of_parent(&mut self, at: usize) {
        let mut links = std::mem::take(&mut self.objects[at].links);
        let first_has_row = links.first().map(|link| self.objects[link.parent].has_row);
        let is_other_kind = |link: &mut ParentLink| Some(self.objects[link.parent].has_row) != first_has_row;
        let others = Vec::from_iter(links.extract_if(.., is_other_kind).map(|link| link.parent));
        let reason = "a further parent, since Workbench takes either a row or the site's nodes";
        let remarks = Vec::from_iter(
            others.iter().map(|other| Remark::left_out(reason).of_fact("parent", &self.objects[*other].id)),
        );
        let object = &mut self.objects[at];
        object.remarks.extend(remarks);
        (object.links, object.other_parents) = (links, others);
    }

    /// No collection lies within a work. Only a work that names its children keeps them in order, as in a package.
    pub(super) fn arrange_for_bulkrax(&mut self, is_package: bool) {
        let (rows, mut parts) = (self.rows(), Vec::new());
        let objects = &mut self.objects;
        let has_embargo = |at: &usize| objects[*at].access.release.is_some() && !objects[*at].is_collection();
        let has_embargo_columns = is_package && rows.iter().any(has_embargo);
        for at in rows {
            let (mut links, is_collection) = (std::mem::take(&mut objects[at].links), objects[at].is_collection());
            let is_taken = |link: &mut ParentLink| {
                objects[link.parent].has_row && !objects[link.parent].is_collection() && (is_package || is_collection)
            };
            for link in Vec::from_iter(links.extract_if(.., is_taken)) {
                if is_collection {
                    let remark = Remark::left_out("a link from a collection to a work, which Bulkrax refuses");
                    let remark = remark.of_fact("parent", &objects[link.parent].id);
                    objects[at].remarks.push(remark);
                } else {
                    parts.push((link.parent, link.order.unwrap_or(u64::MAX), at));
                }
            }
            objects[at].links = links;
            if is_collection && has_embargo_columns {
                objects[at].sheet = SheetKind::Collections;
            }
        }
        parts.sort_unstable();
        parts.into_iter().for_each(|(parent, _, child)| objects[parent].children.push(child));
    }
}

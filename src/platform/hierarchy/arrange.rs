//! What each platform asks of the links, and of the sheet in which a row stands.

use rustc_hash::FxHashSet;

use super::{Hierarchy, ParentLink};
use crate::datastream::Use;
use crate::platform::{Attachments, SheetKind};
use crate::receipt::Remark;

impl Hierarchy {
    pub(super) fn arrange_for_workbench(&mut self, attachments: &Attachments<'_>) {
        self.keep_pids_apart();
        for at in self.rows() {
            self.keep_one_kind_of_parent(at);
            let (object, files) = (&self.objects[at], attachments.of_record(&self.objects[at].id));
            let is_unpublished = !object.access.is_open() || files.iter().any(|file| !file.restrictions.is_empty());
            let has_original = files.iter().any(|file| file.usage == Use::Original);
            // A child cannot be made before its parent.
            let must_wait =
                object.links.first().is_some_and(|link| self.objects[link.parent].sheet == SheetKind::Closed);
            if (is_unpublished && has_original) || must_wait {
                self.objects[at].sheet = SheetKind::Closed;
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

//! What follows from the links on any platform: depth, access and order.

use rustc_hash::FxHashMap;

use super::{Hierarchy, Object, ParentLink};
use crate::platform::access::Access;
use crate::receipt::Remark;

/// Of Drupal's `field_weight`.
const HIGHEST_ORDER: u64 = i32::MAX as u64;

impl Hierarchy {
    /// Finds each depth, and cuts the links that lead out of the file or round in a circle.
    pub(super) fn rank(&mut self) {
        let objects = &mut self.objects;
        let (mut is_met, mut is_ranked) = (vec![false; objects.len()], vec![false; objects.len()]);
        for start in 0..objects.len() {
            // Each object on the way up, with how many of its links are settled.
            let mut way = Vec::from_iter((objects[start].has_row && !is_met[start]).then_some((start, 0)));
            while let Some((child, settled)) = way.pop() {
                is_met[child] = true;
                let Some(ParentLink { parent, is_part, .. }) = objects[child].links.get(settled).copied() else {
                    is_ranked[child] = true;
                    let named = objects[child].named_collection.filter(|named| objects[*named].node.is_some());
                    objects[child].settle(named);
                    continue;
                };
                if is_ranked[parent] {
                    objects[child].depth = objects[child].depth.max(objects[parent].depth + 1);
                    way.push((child, settled + 1));
                    continue;
                } else if objects[parent].has_row && !is_met[parent] {
                    way.extend([(child, settled), (parent, 0)]);
                    continue;
                }
                // Whether and when that parent opens is not known here.
                let Object { access, inherits, .. } = &mut objects[child];
                access.stays_closed |= is_part && (*inherits || access.release.is_some());
                let cause = match &objects[parent] {
                    Object { node: Some(_), .. } => {
                        way.push((child, settled + 1));
                        continue;
                    }
                    Object { has_row: true, .. } => "a link to a parent that would close a circle",
                    _ => "a link to a parent or collection that was not harvested, not selected or withheld",
                };
                let remark = Remark::left_out(cause).of_fact("parent", &objects[parent].id);
                objects[child].remarks.push(remark);
                objects[child].links.remove(settled);
                way.push((child, settled));
            }
        }
    }

    /// A page opens no earlier than its book, whatever embargo it has itself.
    pub(super) fn pass_access_down(&mut self) {
        let objects = &mut self.objects;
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
    pub(super) fn number_from_one(&mut self) {
        let mut orders = FxHashMap::<usize, Vec<u64>>::default();
        for link in self.objects.iter().flat_map(|object| &object.links) {
            link.order.into_iter().for_each(|order| orders.entry(link.parent).or_default().push(order));
        }
        orders.values_mut().for_each(|orders| orders.sort_unstable());
        for link in self.objects.iter_mut().flat_map(|object| &mut object.links) {
            link.order = link.order.zip(orders.get(&link.parent)).map(|(order, all)| match all.last() {
                Some(HIGHEST_ORDER..) => all.partition_point(|other| *other < order) as u64 + 1,
                _ => order + u64::from(all.first() == Some(&0)),
            });
        }
    }
}

impl Object {
    /// Once all its links lead somewhere.
    fn settle(&mut self, named_collection: Option<usize>) {
        if self.links.is_empty() {
            self.links.extend(named_collection.map(|parent| ParentLink { parent, order: None, is_part: false }));
        }
        self.place_in_parent = self.links.first().map(|link| (link.parent, link.order.unwrap_or(u64::MAX)));
    }
}

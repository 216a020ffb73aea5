//! Which objects get a row, under which parents, and in what order.

mod arrange;
mod rank;
mod read;

use super::access::Access;
use super::sheet::SheetKind;
use crate::receipt::Remark;
use crate::text::counted;

const MEMBER_OF: &str = "http://pcdm.org/models#memberOf";

pub struct Hierarchy {
    /// Every object that is selected or that one of them names, in order of id.
    objects: Vec<Object>,
    /// How many rows have a tie or a gap in their order.
    out_of_order: u64,
}

#[derive(Default)]
struct Object {
    id: Box<str>,
    /// A book or compound object comes before any collection.
    links: Vec<ParentLink>,
    /// The parents that its row has no way to name.
    other_parents: Vec<usize>,
    /// A set or folder of its own that the site has a node for. It serves if no other parent does.
    named_collection: Option<usize>,
    /// The children that its row names, where their rows do not name it.
    children: Vec<usize>,
    /// None if it has none, or if an earlier record has the same.
    pid: Option<Box<str>>,
    /// If the site has it already.
    node: Option<Box<str>>,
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
    sheet: SheetKind,
    remarks: Vec<Remark>,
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
    /// Those that have rows.
    pub parents: Vec<&'a str>,
    /// The parents that the site has already.
    pub parent_nodes: Vec<&'a str>,
    /// Those that its row has no way to name.
    pub other_parents: Vec<&'a str>,
    /// Within the first parent.
    pub order: Option<u64>,
    /// Others name it as their collection.
    pub has_members: bool,
    pub is_collection: bool,
    /// In their order, for a platform that keeps it in the parent.
    pub children: Vec<&'a str>,
    pub pid: Option<&'a str>,
    pub access: Access,
    pub sheet: SheetKind,
    pub remarks: &'a [Remark],
}

impl Hierarchy {
    fn position(&self, id: &str) -> Option<usize> {
        self.objects.binary_search_by(|object| (*object.id).cmp(id)).ok()
    }

    /// The places of the objects that have rows. The children of one parent stand together, in their own order.
    fn rows(&self) -> Vec<usize> {
        let mut rows = Vec::from_iter((0..self.objects.len()).filter(|at| self.objects[*at].has_row));
        rows.sort_by_key(|at| (self.objects[*at].depth, self.objects[*at].place_in_parent));
        rows
    }

    /// The ids of the rows.
    pub fn parents_first(&self) -> Vec<&str> {
        self.rows().into_iter().map(|at| &*self.objects[at].id).collect()
    }

    pub fn place(&self, id: &str) -> Place<'_> {
        let Some(object) = self.position(id).map(|at| &self.objects[at]) else { return Place::default() };
        let parents = || object.links.iter().map(|link| &self.objects[link.parent]);
        let ids = |places: &[usize]| places.iter().map(|at| &*self.objects[*at].id).collect();
        Place {
            parents: parents().filter(|parent| parent.has_row).map(|parent| &*parent.id).collect(),
            parent_nodes: parents().filter_map(|parent| parent.node.as_deref()).collect(),
            other_parents: ids(&object.other_parents),
            order: object.links.first().and_then(|link| link.order),
            has_members: object.has_members,
            is_collection: object.is_collection(),
            children: ids(&object.children),
            pid: object.pid.as_deref(),
            access: object.access.clone(),
            sheet: object.sheet,
            remarks: &object.remarks,
        }
    }

    pub fn warning_of_order(&self) -> Option<String> {
        let objects = counted(self.out_of_order, "object");
        (self.out_of_order > 0)
            .then(|| format!("the order of {objects} is in doubt; `modsgraph report structure` says why"))
    }
}

/// True if a triple with this predicate is written as a parent.
pub fn is_link(predicate: &str) -> bool {
    predicate == MEMBER_OF
}

//! What goes with an object's description: who may see it, and in a package its files, parts and old address.

use super::Platform;
use super::access::Access;
use super::attachment::{Attachment, Use};
use super::layout::Layout;
use super::record_values::RowSource;
use super::remarks::Remarks;
use super::value::Value;

#[derive(Default)]
pub struct PackageColumns<'a> {
    /// For the object's own row.
    pub values: Vec<Value<'a>>,
    /// The values of each file that has a row to itself.
    pub file_sets: Vec<Vec<Value<'a>>>,
    /// In words, each file or parent that the sheet has no way to give the object.
    pub by_hand: Vec<String>,
}

impl<'a> PackageColumns<'a> {
    pub fn new(source: &RowSource<'a>, layout: &Layout, remarks: &mut Remarks) -> Self {
        let mut columns = Self::default();
        match layout.platform {
            Platform::Bulkrax if layout.is_package => columns.for_bulkrax(source, remarks),
            Platform::Workbench if layout.is_package => columns.for_workbench(source, layout, remarks),
            _ => columns.values.extend((!source.place.access.is_open()).then(|| Value::fact("restricted", "yes"))),
        }
        columns
    }

    fn for_workbench(&mut self, source: &RowSource<'a>, layout: &Layout, remarks: &mut Remarks) {
        let RowSource { id, place, files, .. } = *source;
        let withheld = files.iter().find(|file| !file.restrictions.is_empty());
        if place.access.is_open()
            && let Some(file) = withheld
        {
            remarks.add("changed: a public record is unpublished, since Workbench cannot hide one file", id, file.name);
        }
        self.values.extend((withheld.is_some() || !place.access.is_open()).then(|| Value::fact("restricted", "yes")));
        if let Some(day) = &place.access.release {
            remarks.add("left out: the end of an embargo; the node stays unpublished", id, day);
        }
        self.values.extend(place.pid.map(|pid| Value::fact("alias", format!("/islandora/object/{pid}"))));
        for parent in place.parents.iter().skip(1) {
            self.by_hand.push(format!("{id}: member of {parent} (Workbench gives a new node one parent)"));
        }
        let mut has_checksum = false;
        for file in files {
            let extension = file.name.rsplit('.').next().unwrap_or_default();
            if !layout.site.takes_extension(extension) {
                self.leave_out(id, file, &format!("the site takes no .{extension} file"), remarks);
                continue;
            }
            if file.usage == Use::Original && !std::mem::replace(&mut has_checksum, true) {
                self.values.push(Value::fact("checksum", file.sha256));
            }
            if file.is_text_in_another_encoding {
                remarks.add("left out: the searchable text of a file that is not UTF-8", id, file.name);
            }
            self.values.push(Value::fact(file.usage.fact(), format!("files/{}", file.name)));
        }
    }

    fn for_bulkrax(&mut self, source: &RowSource<'a>, remarks: &mut Remarks) {
        let RowSource { id, place, files, .. } = *source;
        self.values = visibility(&place.access, id, remarks);
        self.values.extend(place.children.iter().map(|child| Value::fact("child", *child)));
        for file in files {
            let name = Value::fact(file.usage.fact(), file.name);
            let access = place.access.and(&Access::from_restrictions(file.restrictions));
            if place.is_collection {
                self.leave_out(id, file, "Bulkrax gives a collection no files", remarks);
            } else if access == place.access {
                self.values.push(name);
            } else {
                let facts = [("id", file.name), ("model", "FileSet"), ("parent", id), ("title", file.datastream)];
                let facts = facts.into_iter().map(|(source, text)| Value::fact(source, text));
                self.file_sets.push(facts.chain([name]).chain(visibility(&access, id, remarks)).collect());
            }
        }
    }

    fn leave_out(&mut self, id: &str, file: &Attachment<'_>, why: &str, remarks: &mut Remarks) {
        remarks.add(format!("left out of the sheet: a file, since {why}"), id, file.name);
        self.by_hand.push(format!("{id}: files/{} ({why})", file.name));
    }
}

/// In Hyrax's words.
fn visibility<'a>(access: &Access, id: &str, remarks: &mut Remarks) -> Vec<Value<'a>> {
    let lasting = if access.stays_closed { "restricted" } else { "open" };
    let Some(day) = &access.release else { return vec![Value::fact("visibility", lasting)] };
    if access.stays_closed {
        remarks.add("supplied: \"restricted\" after an embargo, since something else withholds it too", id, day);
    }
    let embargo = Value::fact("embargo", day.to_string());
    vec![Value::fact("visibility", "embargo"), embargo, Value::fact("after-embargo", lasting)]
}

//! What goes with an object's description: who may see it, and in a package its files, parts and old address.

use super::Platform;
use super::access::Access;
use super::attachment::Attachment;
use super::layout::Layout;
use super::record_values::RowSource;
use super::value::Value;
use crate::datastream::Use;
use crate::receipt::Remark;
use crate::text::time;

#[derive(Default)]
pub struct PackageColumns<'a> {
    pub values: Vec<Value<'a>>,
    /// In words, each file or parent that the sheet has no way to give the object.
    pub by_hand: Vec<String>,
}

impl<'a> PackageColumns<'a> {
    pub fn new(source: &RowSource<'a>, layout: &Layout, remarks: &mut Vec<Remark>) -> Self {
        let (mut columns, context) = (Self::default(), source.described.record.context);
        match layout.platform {
            Platform::Bulkrax if layout.is_package => columns.for_bulkrax(source, remarks),
            Platform::Workbench if layout.is_package => columns.for_workbench(source, layout, remarks),
            _ => columns.values.extend((!source.place.access.is_open()).then(|| Value::fact("restricted", "yes"))),
        }
        if layout.is_package {
            columns.values.extend(context.is_right_to_left.then(|| Value::fact("direction", "right to left")));
            columns.values.extend(context.deposited.as_deref().and_then(|time| deposit(time, remarks)));
        }
        columns
    }

    fn for_workbench(&mut self, source: &RowSource<'a>, layout: &Layout, remarks: &mut Vec<Remark>) {
        let RowSource { id, place, files, .. } = *source;
        let withheld = files.iter().find(|file| !file.restrictions.is_empty());
        if place.access.is_open()
            && let Some(file) = withheld
        {
            let reason = "a public record is unpublished, since Workbench cannot hide one file";
            remarks.push(Remark::changed(reason).of_fact("file", file.name));
        }
        self.values.extend((withheld.is_some() || !place.access.is_open()).then(|| Value::fact("restricted", "yes")));
        if let Some(day) = &place.access.release {
            remarks.push(Remark::left_out("the end of an embargo; the node stays unpublished").of_fact("embargo", day));
        }
        self.values.extend(place.pid.map(|pid| Value::fact("alias", format!("/islandora/object/{pid}"))));
        // A fix may have added a link to a withheld object that the site has.
        let further = place.parents.iter().skip(1).chain(&place.other_parents);
        for parent in further.filter(|parent| source.described.record.may_show(parent)) {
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
            if let Some(name) = file.converted_from {
                let reason = "the site gets a text in UTF-8, and the package keeps the original too";
                remarks.push(Remark::changed(reason).of_fact("file", name));
            }
            if file.usage == Use::Transcript && extension == "vtt" {
                let task = "captions: the player shows them once they are the track of the service file's media";
                self.by_hand.push(format!("{id}: files/{} ({task})", file.name));
            }
            self.attach(file, format!("files/{}", file.name));
        }
    }

    fn for_bulkrax(&mut self, source: &RowSource<'a>, remarks: &mut Vec<Remark>) {
        let RowSource { id, place, files, .. } = *source;
        self.values = visibility(&place.access, place.is_collection, remarks);
        self.values.extend(place.children.iter().map(|child| Value::fact("child", *child)));
        for file in files {
            if place.is_collection {
                self.leave_out(id, file, "Bulkrax gives a collection no files", remarks);
            } else if opens_later(&Access::from_restrictions(file.restrictions), &place.access) {
                self.leave_out(id, file, "it is closed, and Hyrax would open it with its work", remarks);
            } else {
                self.attach(file, file.name.to_owned());
            }
        }
    }

    fn attach(&mut self, file: &Attachment<'a>, path: String) {
        self.values.push(Value::fact(file.usage.fact(), path));
        if file.usage == Use::Original {
            self.values.extend(file.uploaded_as.map(|name| Value::fact("uploaded-name", name)));
        }
    }

    fn leave_out(&mut self, id: &str, file: &Attachment<'_>, why: &str, remarks: &mut Vec<Remark>) {
        remarks.push(Remark::left_out(format!("a file from the sheet, since {why}")).of_fact("file", file.name));
        self.by_hand.push(format!("{id}: files/{} ({why})", file.name));
    }
}

fn opens_later(file: &Access, work: &Access) -> bool {
    !work.stays_closed && (file.stays_closed || file.release > work.release)
}

/// Workbench takes no `Z`, and no time in the future.
fn deposit<'a>(time: &str, remarks: &mut Vec<Remark>) -> Option<Value<'a>> {
    let is_sound = time::parse(time).is_some_and(|seconds| (0.0..time::now()).contains(&seconds));
    remarks.extend(
        (!is_sound).then(|| Remark::left_out("a date of deposit that cannot be true").of_fact("deposited", time)),
    );
    is_sound.then(|| Value::fact("deposited", time.replace('Z', "+00:00")))
}

/// In Hyrax's words.
fn visibility<'a>(access: &Access, is_collection: bool, remarks: &mut Vec<Remark>) -> Vec<Value<'a>> {
    let lasting = if access.stays_closed { "restricted" } else { "open" };
    let Some(day) = &access.release else { return vec![Value::fact("visibility", lasting)] };
    if is_collection {
        remarks
            .push(Remark::left_out("the end of an embargo; the collection stays restricted").of_fact("embargo", day));
        return vec![Value::fact("visibility", "restricted")];
    }
    if access.stays_closed {
        let reason = "\"restricted\" after an embargo, since something else withholds it too";
        remarks.push(Remark::supplied(reason).of_fact("embargo", day));
    }
    let embargo = Value::fact("embargo", day.to_string());
    vec![Value::fact("visibility", "embargo"), embargo, Value::fact("after-embargo", lasting)]
}

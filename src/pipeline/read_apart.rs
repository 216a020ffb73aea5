//! A datastream that is read apart from its object keeps its own id, and is restricted as the object is.

use std::sync::Arc;

use crate::record::{AccessEvidence, Outcome, Reader, Record, Visible};
use crate::source::{Input, Item, Object};

/// As [`Reader::read`], for an item that may be such a datastream, or an archive that holds some.
pub(super) fn read<T>(
    reader: &Reader,
    item: Item,
    extract: &dyn Fn(Record<'_>) -> T,
    pass: &mut dyn FnMut(Outcome<T>) -> bool,
) -> bool {
    item.open(&mut |item| {
        let Item::Object(mut object) = item else { return reader.read(item, extract, pass) };
        let Some(file) = object.read_apart.take() else { return reader.read(Item::Object(object), extract, pass) };
        let description = Some((file.id.clone(), "text/xml".to_owned()));
        let of_object = AccessEvidence { description, ..evidence_of(reader, object) };
        let restrict = |mut record: Record<'_>| {
            let evidence = &mut Arc::make_mut(record.context.seen.get_or_insert_default()).evidence;
            evidence.merge(&of_object, Visible::default());
            evidence.knows = evidence.knows.combine(of_object.knows, |first, second| first || second);
            extract(record)
        };
        read(reader, Item::File(Input::from_datastream(file)), &restrict, pass)
    })
}

fn evidence_of(reader: &Reader, object: Box<Object>) -> AccessEvidence {
    let mut evidence = AccessEvidence::unread();
    reader.read(Item::Object(object), &|record| record.context.seen, &mut |outcome| {
        if let Outcome::Record(_, Some(seen)) = outcome {
            evidence.clone_from(&seen.evidence);
        }
        true
    });
    evidence
}

//! A file name that is safe on any system, and under which the record is read back with the same id.

use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use crate::record::{ID_ENDING, Outcome, Reader};
use crate::source::{Input, Item, Place, pid_namespace, read_datastream};

const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
/// File systems allow 255 bytes.
const LONGEST: usize = 230;

/// The name that Datastream CRUD expects for a PID, or else the id itself. None if that would give another id.
pub fn usual(id: &str, xml: &str) -> Option<String> {
    let name = match pid_namespace(id) {
        Some(_) => format!("{}_MODS.xml", id.replacen(':', "_", 1)),
        None => Some(format!("{id}.xml")).filter(|name| *name == escaped(name) && read_datastream(name).is_none())?,
    };
    let place = Arc::new(Place { below: name.clone(), ..Place::default() });
    let mut is_read_back = false;
    let item = Item::File(Input::from_bytes(place, xml.into()));
    Reader::default().read(item, &|record| record.context.id == id, &mut |outcome| {
        is_read_back = matches!(outcome, Outcome::Record(_, true));
        true
    });
    (is_read_back && name.len() <= LONGEST).then_some(name)
}

/// A name must not be hidden, nor one that Windows keeps for a device.
fn escaped(text: &str) -> String {
    let escaped = utf8_percent_encode(text, UNSAFE).to_string();
    let stem = escaped.split('.').next().unwrap_or_default().to_lowercase();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt")).map(str::as_bytes);
    let is_device = ["con", "prn", "aux", "nul"].contains(&stem.as_str()) || matches!(port, Some([b'0'..=b'9']));
    match escaped.bytes().next() {
        Some(first) if first == b'.' || is_device => format!("%{first:02X}{}", &escaped[1..]),
        _ => escaped,
    }
}

/// The names that are taken, as a file system that ignores case sees them.
#[derive(Default)]
pub struct Names(FxHashSet<u64>);

impl Names {
    /// Also says whether the name is what the docs promise for such an id.
    pub fn choose(&mut self, id: &str, usual: Option<String>) -> (String, bool) {
        let every_byte: String = id.bytes().map(|byte| format!("%{byte:02X}")).collect();
        let spelt_out = [escaped(id), every_byte].into_iter().filter(|stem| stem.len() <= LONGEST);
        let spelt_out = spelt_out.map(|stem| (stem + ID_ENDING, pid_namespace(id).is_none()));
        let names = usual.map(|name| (name, true)).into_iter().chain(spelt_out);
        let mut free = names.filter(|(name, _)| self.0.insert(xxh3_64(name.to_lowercase().as_bytes())));
        free.next().unwrap_or_else(|| (format!("record-{:016x}.xml", xxh3_64(id.as_bytes())), false))
    }
}

//! Why a fix is not applied.

use std::path::Path;

use super::keep::Exposure;
use crate::error::{Error, Result};
use crate::text::{counted, listed};

const MAKE_PUBLIC: &str = "if that is meant, apply it with `modsgraph fix apply --make-public`";

pub fn makes_public(name: &str, exposure: &Exposure) -> Error {
    let (texts, ids) = (counted(exposure.count, "private text"), listed(&exposure.ids));
    Error::input(format!("it would make {texts} public (in {ids}), so nothing was applied"))
        .in_file(name)
        .with_help(MAKE_PUBLIC)
}

/// True if the same fix would be applied with `--make-public`.
pub fn would_make_public(error: &Error) -> bool {
    error.help() == Some(MAKE_PUBLIC)
}

/// A form has no rows to name.
pub fn refusal_of_form(faults: Vec<(u64, String)>) -> Result<()> {
    let faults = Vec::from_iter(faults.into_iter().map(|(_, fault)| fault));
    if faults.is_empty() { Ok(()) } else { Err(Error::input(listed(&faults))) }
}

/// `faults` are by the number of their row.
pub fn refusal_of_rows(name: &str, mut faults: Vec<(u64, String)>) -> Result<()> {
    faults.sort_by_key(|(row, _)| *row);
    faults.dedup_by(|next, kept| {
        let is_same_row = next.0 == kept.0;
        if is_same_row && next.1 != kept.1 {
            kept.1.extend(["; ", &next.1]);
        }
        is_same_row
    });
    let placed = Vec::from_iter(faults.iter().map(|(row, fault)| format!("{name}:{row}: {fault}")));
    refusal(name.as_ref(), &placed, "row").map_err(|error| error.about(name, faults.first().map(|(row, _)| *row)))
}

/// One error for all the faults of a file.
pub fn refusal(path: &Path, faults: &[String], noun: &str) -> Result<()> {
    if faults.is_empty() {
        return Ok(());
    }
    let message =
        format!("{} cannot be applied, so nothing was\n  {}", counted(faults.len() as u64, noun), faults.join("\n  "));
    Err(Error::input(message).in_file(path.display()).with_help("mend these, and apply the file again"))
}

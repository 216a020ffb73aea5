//! Why a fix is not applied.

use std::path::Path;

use super::keep::Exposure;
use crate::error::{Error, Result};
use crate::text::{counted, listed};

pub fn makes_public(name: &str, exposure: &Exposure) -> Error {
    let (texts, ids) = (counted(exposure.count, "private text"), listed(&exposure.ids));
    Error::input(format!("it would make {texts} public (in {ids}), so nothing was applied"))
        .in_file(name)
        .with_help("if that is meant, apply it with `modsgraph fix apply --make-public`")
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

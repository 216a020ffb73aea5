//! Checks a file that has arrived and moves it into place, or falls back on an earlier copy.

use super::journal::{FileCopy, Freshness, Line, NAMING, Version, modified};
use super::outcome::PackageOutcome;
use super::plan::{ChosenFile, Fault};
use super::sweep::Sweep;
use super::transfer::{Arrival, Received};
use crate::datastream::stem;
use crate::disk::{cannot, remove};
use crate::error::Result;

/// The copy that the package now has, or why it has none.
type Settled = Result<FileCopy, Fault>;

pub fn settle(
    chosen: &ChosenFile,
    arrival: Arrival,
    sweep: &mut Sweep<'_>,
    outcome: &mut PackageOutcome,
) -> Result<Settled> {
    let (Received { path, measured, kind, is_text_in_another_encoding, is_link }, fits) = match arrival {
        Ok(arrived) => arrived,
        Err(cause) => return fall_back(chosen, Fault::Missing(cause), None, sweep),
    };
    let (checked_by, fault) = measured.check(&chosen.profile, fits.as_deref(), chosen.usage.may_be_empty());
    if let Some(cause) = fault {
        remove(&path)?;
        return fall_back(chosen, Fault::Corrupt(checked_by, cause), Some(&measured.sha256), sweep);
    }
    if is_link { &mut outcome.linked } else { &mut outcome.copied }.add(measured.size);
    let copy = FileCopy {
        id: chosen.id.clone(),
        datastream: chosen.profile.id.clone(),
        name: format!("{}.{}", stem(&chosen.id, &chosen.profile.id), kind.extension),
        media_type: kind.media_type,
        size: measured.size,
        sha256: measured.sha256,
        is_text_in_another_encoding,
        naming: NAMING,
        checked_by,
        modified: modified(&path.metadata().map_err(cannot("read", &path))?),
        version: Version::from_profile(&chosen.profile),
    };
    let folder = sweep.folder;
    folder.note(&Line::File(&copy))?;
    folder.admit(&path, &folder.file(&copy.name))?;
    if let Some((earlier, _)) = chosen.copy.as_ref().filter(|(earlier, _)| earlier.name != copy.name) {
        remove(&folder.file(&earlier.name))?;
    }
    Ok(Ok(copy))
}

/// An earlier copy serves, unless it is of an older version, or has the very bytes that proved `corrupt`.
fn fall_back(chosen: &ChosenFile, fault: Fault, corrupt: Option<&str>, sweep: &mut Sweep<'_>) -> Result<Settled> {
    match &chosen.copy {
        Some((copy, Freshness::Doubtful)) if corrupt != Some(&copy.sha256) => return Ok(Ok(copy.clone())),
        Some((copy, _)) => sweep.retire(&sweep.folder.file(&copy.name), false)?,
        None => {}
    }
    Ok(Err(fault))
}

//! `files.csv`: what became of every datastream.

use std::borrow::Cow;
use std::io::Write;

use serde::Serialize;

use super::check::CheckedBy;
use super::plan::{ChosenFile, Fault, Plan};
use crate::datastream::{FILES, is_withheld};
use crate::error::Result;
use crate::table::io_error;
use crate::table::sheet::guard_formula;
use crate::workspace::{Selection, Workspace};

pub const ACCOUNT: &str = "files.csv";
const HEADING: [&str; 8] = ["id", "datastream", "path", "size", "sha256", "checked_by", "status", "uploaded_as"];

#[derive(Serialize)]
struct AccountRow<'a> {
    path: Option<String>,
    size: Option<u64>,
    sha256: Option<&'a str>,
    checked_by: CheckedBy,
    status: &'static str,
    uploaded_as: Option<Cow<'a, str>>,
}

impl<'a> AccountRow<'a> {
    fn left_out(size: Option<u64>, status: &'static str) -> Self {
        Self { path: None, size, sha256: None, checked_by: CheckedBy::None, status, uploaded_as: None }
    }

    fn from_file(chosen: &'a ChosenFile) -> Self {
        match (&chosen.copy, &chosen.fault) {
            (Some((copy, _)), _) => Self {
                path: Some(format!("{FILES}/{}", copy.name)),
                size: Some(copy.size),
                sha256: Some(&copy.sha256),
                checked_by: copy.checked_by,
                status: "copied",
                uploaded_as: chosen.uploaded_as.as_deref().map(guard_formula),
            },
            (_, Some(Fault::Corrupt(checked_by, _))) => {
                Self { checked_by: *checked_by, ..Self::left_out(chosen.profile.size, "corrupt") }
            }
            _ => Self::left_out(chosen.profile.size, "missing"),
        }
    }
}

/// The datastreams that are not chosen are read from the workspace again, since there can be millions.
pub(super) fn write(plan: &Plan, workspace: &Workspace, selection: &Selection, out: &mut dyn Write) -> Result<()> {
    let (judge, mut writer) = (workspace.file_judge()?, csv::WriterBuilder::new().has_headers(false).from_writer(out));
    writer.write_record(HEADING).map_err(io_error)?;
    for (id, pid) in &plan.records {
        let (chosen, files) = (plan.of_record(id), judge.files(id, pid)?);
        let mut rows = Vec::from_iter(chosen.iter().map(|file| (&file.profile.id, AccountRow::from_file(file))));
        for file in files.iter().filter(|file| chosen.iter().all(|taken| taken.profile.id != file.profile.id)) {
            let is_private = plan.private.contains(&(id.clone(), file.profile.id.clone()));
            let status = if is_private || is_withheld(file, selection.audience) { "withheld" } else { "not-chosen" };
            rows.push((&file.profile.id, AccountRow::left_out(file.profile.size, status)));
        }
        rows.sort_by_key(|(datastream, _)| *datastream);
        for (datastream, row) in rows {
            writer.serialize((guard_formula(id), guard_formula(datastream), row)).map_err(io_error)?;
        }
    }
    Ok(writer.flush()?)
}

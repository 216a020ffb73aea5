//! What there is to do next in a workspace.

use super::session::Session;
use crate::error::Result;
use crate::pipeline::Summary;
use crate::table::Cell;
use crate::text::counted;
use crate::workspace::Workspace;

/// Each row has a command and why to run it: first the reports with something to show, then the remaining steps.
pub fn rows(summary: &Summary, workspace: &Workspace, has_exported: bool, session: &Session) -> Result<Vec<Vec<Cell>>> {
    let (tally, vanished) = (&summary.tally, summary.changes.as_ref().map_or(0, |changes| changes.vanished));
    let reports = [
        (summary.accounts.rejected, "report rejected", "input", "rejected"),
        (summary.untyped(), "report missing-type", "record", "without a type"),
        (tally.unknown, "report unknown-values", "record", "with an unknown value"),
        (tally.nonstandard, "report nonstandard-values", "record", "with a non-standard value"),
        (tally.with_findings, "report findings", "record", "with findings"),
        (vanished, "report vanished", "record", "vanished from the source; --prune removes them"),
        (tally.stale, "report stale-fixes", "record", "changed or gone since a fix"),
        (summary.restricted(), "report restricted", "record", "restricted, and withheld from exports"),
        (tally.restricted.private_texts, "report private-text", "private text", "withheld from exports"),
    ];
    let reports = reports.into_iter().filter(|(count, ..)| *count > 0);
    let reports = reports.map(|(count, command, noun, what)| (command, format!("{} {what}", counted(count, noun))));
    let (has_records, has_authorities) = (tally.records > 0, !crate::authority::list(workspace.folder())?.is_empty());
    let needs_types = summary.untyped() + tally.unknown > 0;
    let further = [
        (!has_records, "migrate SOURCE", "harvest some records"),
        (needs_types, "report suggestions -o sheet.csv", "types to review, for `fix apply sheet.csv`"),
        (has_records, "report value-suggestions -o values.xlsx", "values to clean up; `serve` shows them too"),
        (has_records && !has_authorities, "authority add FILE", "a vocabulary to link headings to"),
        (has_records && has_authorities, "report links -o links.xlsx", "headings to link"),
        (has_records && !has_exported, "export -o records.ttl", "the triples"),
        (has_records, "package DIR --for workbench", "the records with their files"),
    ];
    let further =
        further.into_iter().filter(|(applies, ..)| *applies).map(|(_, command, what)| (command, what.to_owned()));
    Ok(reports.chain(further).map(|(command, what)| vec![session.command(command).into(), what.into()]).collect())
}

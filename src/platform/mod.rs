//! What a repository platform imports: the sheet that has a row for each object. `docs/platforms.md` describes it.

mod access;
mod attachment;
mod column;
mod date;
mod extension;
mod hierarchy;
mod layout;
mod model;
mod node_text;
mod nodes;
mod package_columns;
mod record_values;
mod repeats;
mod rows;
mod sheet;
mod site;
mod term_sheet;
mod terms;
mod value;

use std::io::Write;

pub use attachment::{Attachment, Attachments};
pub use layout::{Layout, Platform};
pub use nodes::{Nodes, plain_id};
pub use rows::{Rows, Sheets};
pub use sheet::{Sheet, SheetKind};
pub use term_sheet::{AUTHORITY_LINK, TERM_NAME};
pub use terms::as_compared;

use crate::error::Result;
use crate::observer::Silent;
use crate::workspace::{Selection, Workspace};

/// Returns warnings about what the columns could not hold.
pub fn write_sheet(
    workspace: &Workspace,
    selection: &Selection,
    platform: Platform,
    out: &mut dyn Write,
) -> Result<Vec<String>> {
    let no_nodes = Nodes::default();
    let mut rows = Rows::new(workspace, selection, Layout::for_export(workspace, platform)?, &no_nodes)?;
    let Sheets { layout, sheets, mut warnings, .. } = rows.fill(&Attachments::default(), &Silent, None)?;
    sheets.into_values().try_for_each(|mut sheet| sheet.write(out))?;
    warnings.extend(layout.reminder.clone());
    Ok(warnings)
}

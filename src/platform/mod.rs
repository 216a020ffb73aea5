//! What a repository platform imports: the sheet that has a row for each object. `docs/platforms.md` describes it.

mod access;
mod attachment;
mod column;
mod date;
mod hierarchy;
mod layout;
mod model;
mod node;
mod package_columns;
mod record_values;
mod remarks;
mod repeats;
mod rows;
mod sheet;
mod site;
mod term;
mod value;

use std::io::Write;

pub use attachment::{Attachment, Attachments, Use};
pub use layout::{Layout, Platform};
pub use rows::{Rows, Summary};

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
    let layout = Layout::read(workspace, platform)?;
    let reminder = layout.reminder.clone();
    let mut warnings = Rows::new(workspace, selection, layout)?.write(&Attachments::default(), &Silent, out)?.warnings;
    warnings.extend(reminder);
    Ok(warnings)
}

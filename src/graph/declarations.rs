//! What a query says of itself, in comments such as `#+ audience: public`.

use crate::error::{Error, Result};
use crate::text::{TextFile, fold};

#[derive(Clone, Default)]
pub struct Declarations {
    /// Its rows are made to be passed on.
    pub is_public: bool,
    /// It has no rows unless an authority has been added.
    pub needs_authorities: bool,
    /// It is about what `publish` never sends.
    pub needs_workspace: bool,
    /// It is a sheet of records, and these are its fields unless `--field` names others.
    pub fields: Vec<String>,
}

impl Declarations {
    /// Other keys are passed over, since other programs write such comments too.
    pub fn read(file: &TextFile) -> Result<Self> {
        let mut declared = Self::default();
        for (number, line) in (1..).zip(file.text.lines()) {
            // As release 0.2 wrote it.
            declared.is_public |= line.starts_with("# Made to be passed on");
            let comment = line.trim_start().strip_prefix('#').and_then(|rest| rest.trim_start().strip_prefix('+'));
            let Some((key, value)) = comment.and_then(|comment| comment.split_once([':', '='])) else { continue };
            match (fold(key).as_str(), fold(value).as_str()) {
                ("audience", "public") => declared.is_public = true,
                ("needs", "authorities") => declared.needs_authorities = true,
                ("needs", "workspace") => declared.needs_workspace = true,
                ("field", _) => declared.fields.push(value.trim().to_owned()),
                ("audience", other) if other != "librarian" => {
                    let error = Error::input(format!("\"{}\" is not an audience", value.trim())).at(&file.name, number);
                    return Err(error.with_help("write `#+ audience: public`, or `librarian`"));
                }
                _ => {}
            }
        }
        Ok(declared)
    }
}

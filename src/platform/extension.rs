//! `extends`: a user's file in `mappings/platforms` that adds to ours, and does not replace it.

use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::text::{TextFile, fold};

pub fn path_of(name: &str) -> String {
    format!("mappings/platforms/{name}.toml")
}

/// The file with this name and what it says, after ours if it extends that.
pub fn files<T: DeserializeOwned>(
    catalog: &Catalog,
    name: &str,
    extends: impl Fn(&T) -> Option<&Spanned<String>>,
) -> Result<Vec<(TextFile, T)>> {
    let read = |catalog: &Catalog| {
        let file = catalog.file(&path_of(name))?;
        file.parse_toml::<T>().map(|text| (file, text))
    };
    let (file, text) = read(catalog)?;
    match extends(&text) {
        None => Ok(vec![(file, text)]),
        Some(base) if fold(base.get_ref().trim().trim_end_matches(".toml")) == fold(name) => {
            Ok(vec![read(&Catalog::default())?, (file, text)])
        }
        Some(base) => {
            let error = Error::input(format!("this file cannot extend \"{}\"", base.get_ref()));
            Err(file.locate(base.span().start, error.with_help(format!("write: extends = \"{name}\""))))
        }
    }
}

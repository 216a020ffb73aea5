//! Reads a platform's files of columns.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::{Heading, Layout, Platform};
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::mapping::Names;
use crate::platform::column::Column;
use crate::platform::extension;
use crate::platform::model::Models;
use crate::platform::site::Site;
use crate::text::{TextFile, did_you_mean};
use crate::workspace::Workspace;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct LayoutText {
    extends: Option<Spanned<String>>,
    drop: Vec<Spanned<String>>,
    separator: Option<String>,
    reminder: Option<String>,
    prefixes: BTreeMap<String, Spanned<String>>,
    models: BTreeMap<String, String>,
    models_by_type: BTreeMap<String, Spanned<String>>,
    other_model: Option<String>,
    column: Vec<Spanned<Column>>,
}

/// What a package adds. It is a file of its own, so that it also serves with a user's own columns.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct PackageText {
    extends: Option<Spanned<String>>,
    drop: Vec<Spanned<String>>,
    models_by_file: BTreeMap<String, String>,
    settings: Table,
    column: Vec<Spanned<Column>>,
}

impl Layout {
    pub fn for_export(workspace: &Workspace, platform: Platform) -> Result<Self> {
        Self::read(workspace, platform).map(|(layout, _)| layout)
    }

    /// A package's own columns stand last in the sheet, and are offered each value first.
    pub fn for_package(workspace: &Workspace, platform: Platform) -> Result<Self> {
        let (mut layout, mut names) = Self::read(workspace, platform)?;
        names.add_prefixes(&workspace.rules.mapping.prefixes);
        let name = format!("{}-package", platform.name());
        for (file, text) in extension::files(&workspace.catalog, &name, |text: &PackageText| text.extends.as_ref())? {
            layout.drop(&text.drop, &file)?;
            layout.add(text.column, &file, &names, users_columns(&file, &name, text.extends.is_some())?)?;
            layout.models.by_file.extend(text.models_by_file);
            for (group, settings) in text.settings {
                match (layout.settings.get_mut(&group), settings) {
                    (Some(Value::Table(ours)), Value::Table(more)) => ours.extend(more),
                    (_, settings) => drop(layout.settings.insert(group, settings)),
                }
            }
        }
        (layout.is_package, layout.site.gets_term_sheets) = (true, true);
        let access = if platform == Platform::Workbench { "restricted" } else { "visibility" };
        let fault = format!("no column takes \"{access}\", so a withheld object would be published");
        layout.checked(&name, access, &fault, workspace)
    }

    pub fn with_place_for_nodes(self, workspace: &Workspace) -> Result<Self> {
        let name = format!("{}-package", self.platform.name());
        self.checked(
            &name,
            "parent-node",
            "no column takes \"parent-node\", so --nodes would attach nothing",
            workspace,
        )
    }

    /// Fails unless a column takes the fact. `name` is that of the file which should have it.
    fn checked(self, name: &str, fact: &str, fault: &str, workspace: &Workspace) -> Result<Self> {
        if self.name_of_column(fact).is_some() {
            return Ok(self);
        }
        let help = format!(
            "add a [[column]] with a name and takes = [\"{fact}\"], or start the file with extends = \"{name}\""
        );
        Err(Error::input(fault).in_file(workspace.catalog.file(&extension::path_of(name))?.name).with_help(help))
    }

    fn read(workspace: &Workspace, platform: Platform) -> Result<(Self, Names)> {
        let mut layout = Self {
            platform,
            is_package: false,
            reminder: None,
            models: Models::default(),
            site: if platform == Platform::Workbench { Site::read(&workspace.catalog)? } else { Site::default() },
            settings: Table::new(),
            headings: Vec::new(),
            has_ids_in_queries: false,
            separator: String::new(),
            columns: Vec::new(),
        };
        let files = extension::files(&workspace.catalog, platform.name(), |text: &LayoutText| text.extends.as_ref())?;
        layout.separator = files.iter().rev().find_map(|(_, text)| text.separator.clone()).unwrap_or_default();
        let mut names = Names::default();
        for (file, text) in files {
            let users = users_columns(&file, platform.name(), text.extends.is_some())?;
            if users.is_some() {
                names.add_prefixes(&workspace.rules.mapping.prefixes);
            }
            names.declare_prefixes(&file, &text.prefixes)?;
            for (name, model) in text.models_by_type {
                let code =
                    workspace.rules.scheme.resolve(&name).map_err(|error| file.locate(model.span().start, error))?;
                layout.models.by_type.retain(|(listed, _)| *listed != code);
                layout.models.by_type.push((code, model.into_inner()));
            }
            layout.models.by_content_model.extend(text.models);
            layout.models.other = text.other_model.or(layout.models.other);
            layout.reminder = text.reminder.or(layout.reminder);
            layout.drop(&text.drop, &file)?;
            layout.add(text.column, &file, &names, users)?;
        }
        Ok((layout.checked(platform.name(), "id", "no column takes the id", workspace)?, names))
    }

    fn drop(&mut self, names: &[Spanned<String>], file: &TextFile) -> Result<()> {
        for name in names {
            let Some(at) = self.headings.iter().position(|heading| heading.name == name.get_ref().trim()) else {
                let guess = did_you_mean(name.get_ref(), self.headings.iter().map(|heading| heading.name.as_str()));
                let error = Error::input(format!("there is no column \"{}\" to drop", name.get_ref()));
                let help = format!("{guess}`drop` names columns of the file that this one extends");
                return Err(file.locate(name.span().start, error.with_help(help)));
            };
            self.headings.remove(at);
            self.columns.retain(|(heading, _)| *heading != at);
            self.columns.iter_mut().filter(|(heading, _)| *heading > at).for_each(|(heading, _)| *heading -= 1);
        }
        Ok(())
    }

    /// They are offered each value before those that are there, and stand after them in the sheet.
    fn add(
        &mut self,
        all: Vec<Spanned<Column>>,
        file: &TextFile,
        names: &Names,
        users: Option<UsersColumns>,
    ) -> Result<()> {
        let mut columns = Vec::new();
        for written in all {
            let start = written.span().start;
            let mut column = written.into_inner().compile(file, start, names)?;
            if users.as_ref().is_some_and(|users| !users.all_but.contains(&column.name)) {
                column.users_place = Some(format!("{}:{}", file.name, file.line_at(start)));
            }
            let at = self.headings.iter().position(|heading| heading.name == column.name).unwrap_or_else(|| {
                let separator = column.separator.as_ref().unwrap_or(&self.separator);
                self.headings.push(Heading {
                    name: column.name.clone(),
                    separator: Some(separator.clone()).filter(|text| !text.is_empty()),
                    is_single: true,
                    always: false,
                    blank: column.blank.clone(),
                    media_use: column.media_use.clone(),
                });
                self.headings.len() - 1
            });
            self.headings[at].is_single &= column.most == Some(1);
            self.headings[at].always |= column.always;
            columns.push((at, column));
        }
        self.columns.splice(..0, columns);
        Ok(())
    }
}

/// Which of a file's columns the user wrote.
struct UsersColumns {
    /// The names of those that were only copied from our file.
    all_but: Vec<String>,
}

/// None if the file is ours.
fn users_columns(file: &TextFile, name: &str, is_extension: bool) -> Result<Option<UsersColumns>> {
    let ours = Catalog::default().file(&extension::path_of(name))?;
    if *file == ours {
        return Ok(None);
    }
    let ours: Table = if is_extension { Table::new() } else { ours.parse_toml()? };
    let columns = ours.get("column").and_then(Value::as_array).into_iter().flatten();
    let all_but = columns.filter_map(|column| Some(column.get("name")?.as_str()?.to_owned())).collect();
    Ok(Some(UsersColumns { all_but }))
}

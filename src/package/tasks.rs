//! The configuration of Workbench's tasks, numbered in the order to run them.

use std::io::Write;
use std::path::Path;

use serde::Serialize;
use toml::{Table, Value};
use xxhash_rust::xxh3::xxh3_64;

use super::request::Login;
use crate::error::{Error, Result};
use crate::platform::{Sheet, SheetKind, Sheets};
use crate::text::counted;

/// A name that is reserved for examples, so that a task which was not told its site reaches none.
const NO_SITE: &str = "https://islandora.example";
pub(super) const USUAL_USER: &str = "admin";

/// A task, as the README lists it.
#[derive(Serialize)]
pub(super) struct ListedTask {
    file: String,
    makes: String,
    is_closed: bool,
}

pub(super) struct Tasks<'a> {
    pub login: Login<'a>,
    /// The package's own.
    pub folder: &'a Path,
    pub nodes_only: bool,
}

type Settings = Vec<(&'static str, Value)>;

impl Tasks<'_> {
    /// Two runs that share a temporary folder read each other's rows. It lies beside the bag, which must not change.
    fn temp_dir(&self) -> String {
        let name = self.folder.file_name().unwrap_or_default().to_string_lossy();
        let name = name.replace(|sign: char| !sign.is_ascii_alphanumeric(), "-");
        format!("../{name}-workbench-{:08x}", xxh3_64(self.folder.as_os_str().as_encoded_bytes()) >> 32)
    }

    pub fn write(&self, sheets: &Sheets<'_>, sink: &mut Sink<'_>) -> Result<Vec<ListedTask>> {
        let has_closed = sheets.count(SheetKind::Closed) > 0;
        let (mut tasks, digits) = (Vec::new(), (sheets.terms.len() + sheets.sheets.len()).to_string().len());
        let mut add = |sink: &mut Sink<'_>, task: &str, name: &str, particular: Settings, makes: String| {
            let mut settings = self.common_settings(task);
            settings.extend(particular.into_iter().map(|(key, value)| (key.to_owned(), value)));
            for group in ["all", task] {
                settings
                    .extend(sheets.layout.settings.get(group).and_then(Value::as_table).cloned().unwrap_or_default());
            }
            let file = format!("{:0digits$}-{name}.yml", tasks.len() + 1);
            put(sink, &file, &serde_saphyr::to_string(&settings).map_err(Error::internal)?)?;
            tasks.push(ListedTask { file, makes, is_closed: name.ends_with("create-closed") });
            Ok::<_, Error>(())
        };
        for (vocabulary, terms) in &sheets.terms {
            let name = format!("terms-{}", vocabulary.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_"));
            let sheet = format!("{name}.csv");
            sink(&sheet, &mut |out| Ok(terms.write(out)?))?;
            let settings = vec![("input_csv", sheet.into()), ("vocab_id", vocabulary.as_str().into())];
            add(sink, "create_terms", &name, settings, counted(terms.len(), "term"))?;
        }
        for (kind, sheet) in sheets.sheets.iter().filter(|(_, sheet)| sheet.count > 0 || !has_closed) {
            let mut settings = self.settings_of_nodes(*kind, sheet);
            let id_field = sheets.layout.name_of_column("id").filter(|name| *name != "id");
            settings.extend(id_field.map(|name| ("id_field", name.into())));
            let name = if *kind == SheetKind::Closed { "create-closed" } else { "create" };
            add(sink, "create", name, settings, counted(sheet.count, "node"))?;
        }
        Ok(tasks)
    }

    fn common_settings(&self, task: &str) -> Table {
        let site = self.login.site.map_or(NO_SITE, |site| site.trim().trim_end_matches('/'));
        let (user, temp_dir) = (self.login.user.unwrap_or(USUAL_USER), self.temp_dir());
        let settings =
            [("task", task), ("host", site), ("username", user), ("input_dir", "data"), ("temp_dir", &temp_dir)];
        settings.into_iter().map(|(key, text)| (key.to_owned(), text.into())).collect()
    }

    fn settings_of_nodes(&self, kind: SheetKind, sheet: &Sheet<'_>) -> Settings {
        // The first task notes each node there, and the closed one finds its parents by that.
        let map = format!("{}/nodes.db", self.temp_dir());
        let mut settings = vec![("input_csv", kind.path().into()), ("csv_id_to_node_id_map_path", map.into())];
        settings.extend((kind == SheetKind::Closed).then(|| ("query_csv_id_to_node_id_map_for_parents", true.into())));
        settings.extend(self.nodes_only.then(|| ("nodes_only", true.into())));
        let uses = Vec::from_iter(
            sheet.media_columns().into_iter().map(|(name, usage)| Table::from_iter([(name, usage.into())])),
        );
        settings.extend((!uses.is_empty()).then(|| ("additional_files", uses.into())));
        settings
    }
}

/// Takes the name of a file in `data`, and what writes it.
pub(super) type Sink<'a> = dyn FnMut(&str, &mut dyn FnMut(&mut dyn Write) -> Result<()>) -> Result<()> + 'a;

pub(super) fn put(sink: &mut Sink<'_>, name: &str, text: &str) -> Result<()> {
    sink(name, &mut |out| Ok(out.write_all(text.as_bytes())?))
}

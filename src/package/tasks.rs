//! The configuration of Workbench's tasks, numbered in the order to run them.

use std::io::Write;

use toml::{Table, Value};

use crate::error::{Error, Result};
use crate::platform::{Layout, Summary};
use crate::text::counted;

/// A name that is reserved for examples, so that a task which was not told its site reaches none.
const NO_SITE: &str = "https://islandora.example";
pub(super) const USUAL_USER: &str = "admin";

/// Returns each task's file, and what it makes.
pub(super) fn write(
    summary: &Summary,
    layout: &Layout,
    login: Login<'_>,
    nodes_only: bool,
    sink: &mut Sink<'_>,
) -> Result<Vec<Vec<String>>> {
    let (mut tasks, digits) = (Vec::new(), (summary.terms.len() + 1).to_string().len());
    let mut add = |sink: &mut Sink<'_>, task: &str, name: &str, particular: Vec<(&str, Value)>, makes: String| {
        let site = login.site.map_or(NO_SITE, |site| site.trim().trim_end_matches('/'));
        let first =
            [("task", task), ("host", site), ("username", login.user.unwrap_or(USUAL_USER)), ("input_dir", "data")];
        let all = first.into_iter().map(|(key, text)| (key, text.into())).chain(particular);
        let mut settings: Table = all.map(|(key, value)| (key.to_owned(), value)).collect();
        for group in ["all", task] {
            settings.extend(layout.settings.get(group).and_then(Value::as_table).cloned().unwrap_or_default());
        }
        let file = format!("{:0digits$}-{name}.yml", tasks.len() + 1);
        put(sink, &file, &serde_saphyr::to_string(&settings).map_err(Error::internal)?)?;
        tasks.push(vec![file, makes]);
        Ok::<_, Error>(())
    };
    for (vocabulary, terms) in &summary.terms {
        let name = format!("terms-{}", vocabulary.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_"));
        let sheet = format!("{name}.csv");
        sink(&sheet, &mut |out| Ok(terms.write(out)?))?;
        let settings = vec![("input_csv", sheet.into()), ("vocab_id", vocabulary.as_str().into())];
        add(sink, "create_terms", &name, settings, counted(terms.len(), "term"))?;
    }
    let mut settings = vec![("input_csv", SHEET.into())];
    settings.extend(layout.name_of_column("id").filter(|name| *name != "id").map(|name| ("id_field", name.into())));
    settings.extend(nodes_only.then(|| ("nodes_only", true.into())));
    let uses =
        summary.media_columns.iter().map(|(name, usage)| Table::from_iter([(name.clone(), usage.as_str().into())]));
    settings.extend((!summary.media_columns.is_empty()).then(|| ("additional_files", Vec::from_iter(uses).into())));
    add(sink, "create", "create", settings, counted(summary.rows, "node"))?;
    Ok(tasks)
}

pub(super) const SHEET: &str = "metadata.csv";

/// Where and as whom Workbench logs in.
#[derive(Clone, Copy)]
pub struct Login<'a> {
    pub site: Option<&'a str>,
    pub user: Option<&'a str>,
}

/// Takes the name of a file in `data`, and what writes it.
pub(super) type Sink<'a> = dyn FnMut(&str, &mut dyn FnMut(&mut dyn Write) -> Result<()>) -> Result<()> + 'a;

pub(super) fn put(sink: &mut Sink<'_>, name: &str, text: &str) -> Result<()> {
    sink(name, &mut |out| Ok(out.write_all(text.as_bytes())?))
}

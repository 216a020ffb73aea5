use clap::Args;

use super::next_steps;
use super::output::Output;
use super::session::Session;
use super::summary::{edit_warning, indented, listed, type_counts};
use crate::authority;
use crate::error::Result;
use crate::harvest::{self, SettingFile, Source, SourceState};
use crate::pipeline::Summary;
use crate::report::{Scope, Verdict};
use crate::table::Cell;
use crate::text::counted;
use crate::workspace::Workspace;

/// A shell's `*` can name thousands of sources.
const SOURCES_SHOWN: usize = 30;

/// Show whether the workspace is ready to deliver, what it holds, and what to do next
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph status")]
pub struct Status {}

type Rows = Vec<Vec<Cell>>;

impl Status {
    pub fn run(self, session: &Session) -> Result<()> {
        let workspace = session.open()?;
        let (summary, files) = (workspace.summary()?, harvest::setting_files(&workspace)?);
        let verdict =
            Verdict::find(&Scope::whole(&workspace), &workspace.catalog)?.filter(|_| summary.tally.records > 0);
        let readiness = verdict.as_ref().map(|verdict| (verdict.words.as_str(), open_checks(verdict, session)));
        let sections = [
            ("Sources", sources(&workspace, verdict.as_ref())?),
            ("Settings", settings(&workspace, &files)),
            ("Records", records(&workspace, &summary)?),
            ("Fixes", fixes(&workspace)?),
            ("Authorities", authorities(&workspace)?),
            ("Next", next_steps::rows(&summary, &workspace, false, session)?),
        ];
        Output::STANDARD.write(|out| {
            writeln!(out, "Workspace {}", workspace.folder().display())?;
            if let Some((words, rows)) = readiness {
                writeln!(out, "\n{words}{}", indented(&rows, &std::io::stdout()))?;
            }
            for (heading, rows) in sections {
                let lines = if rows.is_empty() { "\n  none".to_owned() } else { indented(&rows, &std::io::stdout()) };
                writeln!(out, "\n{heading}{lines}")?;
            }
            Ok(())
        })?;
        let edits = files.iter().filter_map(|file| edit_warning(file, session));
        edits.chain(summary.tally.restricted.warnings()).for_each(|warning| session.terminal.alert(&warning));
        Ok(())
    }
}

fn open_checks(verdict: &Verdict, session: &Session) -> Rows {
    let rows = verdict.open.iter().map(|row| {
        vec![
            row.severity.as_str().into(),
            row.records.into(),
            row.check.as_str().into(),
            session.command(&row.see).into(),
        ]
    });
    rows.collect()
}

fn in_words(since: &SourceState) -> String {
    match since {
        SourceState::Unchanged => "unchanged".to_owned(),
        SourceState::Changed => "changed since".to_owned(),
        SourceState::Gone => "gone".to_owned(),
        SourceState::Unreadable(cause) => format!("cannot be read: {cause}"),
        SourceState::Unknown => String::new(),
    }
}

/// Where there are too many, those that need attention come first.
fn sources(workspace: &Workspace, verdict: Option<&Verdict>) -> Result<Rows> {
    // To pass this check, every file was looked at just now.
    let are_unchanged = verdict.is_some_and(|verdict| verdict.passed.iter().any(|row| row.report == "changed-sources"));
    let since = |source: &Source| {
        if are_unchanged && source.is_compared_by_time() {
            SourceState::Unchanged
        } else {
            source.since(workspace.folder())
        }
    };
    let mut sources: Vec<_> = harvest::sources(workspace)?.into_iter().map(|source| (since(&source), source)).collect();
    if sources.len() > SOURCES_SHOWN {
        sources.sort_by_key(|(since, _)| matches!(since, SourceState::Unchanged | SourceState::Unknown));
    }
    let rest = sources.split_off(sources.len().min(SOURCES_SHOWN));
    let rows = sources.iter().map(|(since, source)| {
        let time = source.harvested.as_deref().and_then(|time| time.get(..16));
        let time = time.map_or("by version 0.1".to_owned(), |time| format!("{} UTC", time.replace('T', " ")));
        let time = format!("harvested {time}");
        let rule = source.id_rule.as_ref().map(|rule| format!("--id {rule}")).unwrap_or_default();
        [source.name(), counted(source.records, "object"), time, in_words(since), rule].map(Cell::from).into()
    });
    let others = (!rest.is_empty()).then(|| {
        let objects = rest.iter().map(|(_, source)| source.records).sum();
        vec![counted(rest.len() as u64, "more source").into(), counted(objects, "object").into()]
    });
    Ok(rows.chain(others).collect())
}

fn settings(workspace: &Workspace, files: &[SettingFile]) -> Rows {
    let settings = &workspace.settings;
    let mut rows = vec![vec!["base IRI".into(), settings.base_iri().into()]];
    let custom = Vec::from_iter(settings.catalog.custom_files()).join(", ");
    for (name, fallback) in [("mapping", settings.mapping.name.as_str()), ("defaults", "none"), ("custom", &custom)] {
        let before = rows.len();
        for file in files.iter().filter(|file| file.flag.trim_start_matches('-') == name) {
            rows.push(vec![name.into(), file.path.display().to_string().into(), in_words(&file.since).into()]);
        }
        rows.extend((rows.len() == before && !fallback.is_empty()).then(|| vec![name.into(), fallback.into()]));
    }
    rows
}

fn records(workspace: &Workspace, summary: &Summary) -> Result<Rows> {
    let tally = &summary.tally;
    let without_mods = (workspace.size()? as u64).saturating_sub(tally.records);
    let lines = [
        Some(format!("{} (types: {})", counted(tally.records, "record"), type_counts(tally))),
        (without_mods > 0).then(|| format!("{} without MODS", counted(without_mods, "object"))),
        tally.restricted.in_words(),
        tally.restricted.excluded_in_words(),
    ];
    Ok(lines.into_iter().skip(usize::from(tally.records == 0)).flatten().map(|line| vec![line.into()]).collect())
}

fn fixes(workspace: &Workspace) -> Result<Rows> {
    let (undone, applied): (Vec<_>, Vec<_>) = workspace.fixes()?.into_iter().partition(|fix| fix.undone.is_some());
    let counts = listed([(applied.len() as u64, "applied"), (undone.len() as u64, "undone")]);
    let last = applied.last().map(|fix| format!("; the last is fix {} ({})", fix.number, fix.file)).unwrap_or_default();
    Ok(Vec::from_iter((!counts.is_empty()).then(|| vec![(counts + &last).into()])))
}

fn authorities(workspace: &Workspace) -> Result<Rows> {
    let row = |(name, about): (String, Result<authority::IndexSummary>)| match about {
        Ok(about) => vec![name.into(), counted(about.headings, "heading").into(), about.files.join(", ").into()],
        Err(error) => vec![name.into(), error.to_string().into()],
    };
    Ok(authority::list(workspace.folder())?.into_iter().map(row).collect())
}

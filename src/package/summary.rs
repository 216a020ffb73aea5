//! `summary.html`: one page of counts, for someone who has to sign off a delivery.

use std::collections::BTreeMap;

use indicatif::DecimalBytes;
use minijinja::context;
use minijinja::value::Serde;
use rustc_hash::FxHashMap;

use super::outcome::{Amount, PackageOutcome};
use super::plan::Plan;
use super::request::{Request, Target};
use crate::error::Result;
use crate::receipt::Totals;
use crate::record::COLLECTION_MODEL;
use crate::report::html::Templates;
use crate::text::time;
use crate::workspace::{Selection, Workspace};

pub const VALUES: &str = "values.csv";
pub const SUMMARY: &str = "summary.html";

#[derive(Default)]
struct Holdings {
    title: Option<String>,
    objects: u64,
    files: Amount,
}

pub(super) fn page(
    workspace: &Workspace,
    request: &Request<'_>,
    plan: &Plan,
    totals: &Totals,
    outcome: &PackageOutcome,
) -> Result<String> {
    let row = |name: &str, Holdings { title, objects, files }: Holdings| {
        context! { name, title, objects, files => files.files, bytes => files.bytes, size => DecimalBytes(files.bytes).to_string() }
    };
    let collections = by_collection(workspace, request.selection, plan)?;
    let (audience, [left_out, changed, supplied]) = (request.selection.audience, totals.rows);
    let values = context! {
        platform => match request.target {
            Target::Workbench => "Islandora",
            Target::Bulkrax => "Hyrax or Hyku",
            Target::Rdf => "RDF",
        },
        day => time::today(),
        collections => Vec::from_iter(collections.into_iter().map(|(name, holdings)| row(&name, holdings))),
        all => row("", Holdings { title: None, objects: plan.records.len() as u64, files: outcome.held }),
        elements => Serde(totals.balances.by_element()),
        values => Serde(totals.balances.total()),
        rows => context! { left_out, changed, supplied },
        withheld_objects => totals.withheld_objects,
        withheld_files => plan.withheld + plan.from_excluded_parts + plan.private.len() as u64,
        on_site => plan.on_site,
        faulty_files => outcome.missing.len() + outcome.corrupt.len(),
        rejected => workspace.count_rejected()?,
        is_public => !audience.sees_restricted() && !audience.sees_private_text(),
    };
    Templates::new(&[(SUMMARY, include_str!("templates/summary.html"))])?.render(SUMMARY, values)
}

fn by_collection(workspace: &Workspace, selection: &Selection, plan: &Plan) -> Result<BTreeMap<String, Holdings>> {
    let (mut names, mut titles) = (FxHashMap::default(), FxHashMap::default());
    workspace.audits(selection, |audit| {
        if audit.models.iter().any(|model| model == COLLECTION_MODEL) && !audit.title.is_empty() {
            titles.insert(audit.native_id().to_owned(), audit.title.clone());
        }
        names.insert(audit.id.clone(), audit.collection().to_owned());
        Ok(())
    })?;
    let mut collections = BTreeMap::<String, Holdings>::new();
    for (id, _) in &plan.records {
        let name = names.get(id).map_or("", String::as_str);
        let new = || Holdings { title: titles.get(name).cloned(), ..Holdings::default() };
        let holdings = collections.entry(name.to_owned()).or_insert_with(new);
        holdings.objects += 1;
        plan.of_record(id)
            .iter()
            .filter_map(|file| file.copy.as_ref())
            .for_each(|(copy, _)| holdings.files.add(copy.size));
    }
    Ok(collections)
}

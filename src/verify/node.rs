//! Finds the node of one row, and compares all that needs no other row.

use std::path::Path;

use serde_json::Value;
use url::Url;

use super::difference::Difference;
use super::fields::FieldsCompared;
use super::files::{ExpectedFile, FileCheck};
use super::json::{first, number};
use super::notes::Notes;
use super::site::{Answer, Site};
use super::tasks::{SheetRow, Task};
use super::visitor::Visitor;
use crate::error::Result;
use crate::platform::{Nodes, plain_id};

const ALIAS: &str = "url_alias";

pub struct SiteCheck<'a> {
    pub folder: &'a Path,
    pub address: &'a Url,
    pub nodes: &'a Nodes,
    pub has_checksums: bool,
}

pub(super) struct Comparison<'a> {
    pub check: &'a SiteCheck<'a>,
    pub site: Site<'a>,
    pub visitor: Visitor,
    pub notes: &'a Notes,
}

pub struct NodeCompared {
    pub number: u64,
    pub fields: FieldsCompared,
    /// The nodes in its `field_member_of`.
    pub parents: Vec<u64>,
    pub files: u64,
    pub is_closed: bool,
}

impl Comparison<'_> {
    pub fn compare_node(&self, row: &SheetRow, task: &Task) -> Result<Answer<NodeCompared>> {
        let mut differences = Vec::new();
        let json = match self.find(row, task, &mut differences)? {
            Answer::Found(json) => json,
            Answer::Absent => return Ok(Answer::Absent),
            Answer::Unknown(why) => return Ok(Answer::Unknown(why)),
        };
        let Some(node) = number(first(&json, "nid", "value")) else {
            return Ok(Answer::Unknown("its address leads to something that is no node".to_owned()));
        };
        let mut fields = FieldsCompared::new(row, task, &json, &self.site)?;
        differences.append(&mut fields.differences);
        let files = task.file_columns().into_iter().map(|(column, usage)| ExpectedFile {
            column,
            path: row.cell(column),
            usage,
        });
        let files = Vec::from_iter(files.filter(|file| task.makes_media() && !file.path.is_empty()));
        let is_closed = row.cell("published") == "0";
        if is_closed || !files.is_empty() {
            let (site, notes, media) = (&self.site, self.notes, self.site.media_of(node)?);
            let check = FileCheck {
                folder: self.check.folder,
                site,
                notes,
                has_checksums: self.check.has_checksums,
                is_published: !is_closed,
            };
            match &media {
                Ok(list) => check.compare(&files, list, &mut differences)?,
                Err(why) => {
                    differences.extend(files.iter().map(|file| Difference::unchecked(file.column, file.path, why)))
                }
            }
            if is_closed {
                differences.extend(self.visitor.try_closed(site, node, &media)?);
            }
        }
        let parents =
            json["field_member_of"].as_array().into_iter().flatten().filter_map(|item| number(&item["target_id"]));
        let fields = FieldsCompared { differences, ..fields };
        Ok(Answer::Found(NodeCompared {
            number: node,
            fields,
            parents: parents.collect(),
            files: files.len() as u64,
            is_closed,
        }))
    }

    /// By its old address, or else by the sheet of nodes.
    fn find(&self, row: &SheetRow, task: &Task, differences: &mut Vec<Difference>) -> Result<Answer<Value>> {
        let (alias, listed) = (row.cell(ALIAS), self.check.nodes.of_id(plain_id(row.cell(task.id_column()))));
        let by_alias =
            (!alias.is_empty()).then(|| self.site.entity(&Vec::from_iter(alias.split('/').skip(1)))).transpose()?;
        Ok(match (by_alias, listed) {
            (Some(Answer::Found(json)), Some(listed)) => {
                let found = number(first(&json, "nid", "value")).unwrap_or_default().to_string();
                let problem = "the alias leads to another node than the sheet of nodes has";
                differences.extend((found != listed).then(|| Difference::new(ALIAS, listed, &found, problem)));
                Answer::Found(json)
            }
            (Some(Answer::Absent), Some(listed)) => {
                differences.push(Difference::new(ALIAS, alias, "", "the alias is missing"));
                self.site.entity(&["node", listed])?
            }
            (Some(answer), _) => answer,
            (None, Some(listed)) => self.site.entity(&["node", listed])?,
            (None, None) => Answer::Unknown("it has no alias; give --nodes, with Workbench's rollback file".to_owned()),
        })
    }
}

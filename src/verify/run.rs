//! Goes through a package's tasks, a few rows at a time, and compares what needs the rows before.

use std::fs::File;
use std::io::{BufRead, BufReader};

use super::difference::Difference;
use super::links;
use super::node::{Comparison, NodeCompared, SiteCheck};
use super::notes::Notes;
use super::site::{Answer, Site};
use super::tasks::{SheetRow, Task, each_row};
use super::visitor::Visitor;
use crate::disk::{cannot, unless_absent};
use crate::error::Result;
use crate::http::Network;
use crate::machine::parallel;
use crate::observer::Observer;
use crate::package::{BY_HAND, DATA};
use crate::platform::plain_id;
use crate::source::delivery::REQUESTS_AT_ONCE;
use crate::text::counted;

const MEMBER_OF: &str = "field_member_of";

#[derive(Default)]
pub struct SiteOutcome {
    pub rows: u64,
    pub nodes: u64,
    pub files: u64,
    pub terms: u64,
    pub closed: u64,
    /// The lines of `add-by-hand.txt`, which are not checked.
    pub by_hand: u64,
}

impl SiteCheck<'_> {
    /// `network` is asked for only once the package has been read, since it may prompt for a password.
    pub fn run(
        &self,
        notes: &Notes,
        network: impl FnOnce() -> Result<Network>,
        observer: &dyn Observer,
    ) -> Result<SiteOutcome> {
        let tasks = Task::read_all(self.folder)?;
        let mut outcome = SiteOutcome { by_hand: self.note_parents_by_hand(notes)?, ..SiteOutcome::default() };
        for task in &tasks {
            if task.makes_terms() {
                links::note_linked_terms(task, notes)?;
            } else if task.makes_nodes() {
                each_row(&task.sheet, &mut |_| {
                    outcome.rows += 1;
                    Ok(true)
                })?;
            }
        }
        let network = network()?;
        let (site, visitor) = (Site::connect(self.address, &network, notes)?, Visitor::new(self.address, &network));
        let comparison = Comparison { check: self, site, visitor, notes };
        observer.begin("Comparing with the site", Some(outcome.rows));
        for task in tasks.iter().filter(|task| task.makes_nodes()) {
            comparison.compare_task(task, &mut outcome, observer)?;
        }
        for task in tasks.iter().filter(|task| task.makes_terms()) {
            if links::is_unrun(task, &comparison.site, notes)? {
                let problem = format!("the task {} was not yet run: the site lacks its terms", task.name);
                notes.add("", None, &Difference::new("task", &task.name, "", problem))?;
            }
        }
        outcome.terms = notes.count("SELECT count(*) FROM site_term", [])?;
        Ok(outcome)
    }

    /// Each node that was found and that the sheet of nodes lacks, with its id.
    pub fn new_nodes<'n>(&'n self, notes: &'n Notes) -> impl Iterator<Item = Result<(String, u64)>> {
        let mut last = 0;
        let next = move || {
            let select = "SELECT rowid, id, node FROM object WHERE rowid > ? ORDER BY rowid LIMIT 1";
            let connection = notes.connection();
            let mut select = connection.prepare_cached(select)?;
            let row: Option<(i64, String, i64)> = select.query_map([last], |row| row.try_into())?.next().transpose()?;
            last = row.as_ref().map_or(i64::MAX, |(rowid, ..)| *rowid);
            Ok(row.map(|(_, id, node)| (id, node.unsigned_abs())))
        };
        let found = std::iter::repeat_with(next).map_while(Result::transpose);
        found.filter(|found| !found.as_ref().is_ok_and(|(id, _)| self.nodes.of_id(id).is_some()))
    }

    /// Returns how many lines the list has.
    fn note_parents_by_hand(&self, notes: &Notes) -> Result<u64> {
        let (path, mut count) = (self.folder.join(DATA).join(BY_HAND), 0);
        let file = unless_absent(File::open(&path).map(Some)).map_err(cannot("read", &path))?;
        for line in file.into_iter().flat_map(|file| BufReader::new(file).lines()) {
            count += 1;
            if let Some((id, _)) = line.map_err(cannot("read", &path))?.split_once(": member of ") {
                notes.execute("INSERT OR IGNORE INTO by_hand VALUES (?)", [id])?;
            }
        }
        Ok(count)
    }
}

impl Comparison<'_> {
    fn compare_task(&self, task: &Task, outcome: &mut SiteOutcome, observer: &dyn Observer) -> Result<()> {
        let (notes, before) = (self.notes, self.notes.count("SELECT max(rowid) FROM difference", [])?);
        let (mut rows, mut absent) = (0, 0);
        parallel::ordered(
            REQUESTS_AT_ONCE,
            |feed| each_row(&task.sheet, &mut |row| Ok(feed.push(row, usize::MAX))),
            |row: SheetRow, answers| answers.push((self.compare_node(&row, task), row)),
            |(answer, row)| {
                let (id, alias) = (plain_id(row.cell(task.id_column())), row.cell("url_alias"));
                rows += 1;
                observer.advance(1);
                match answer? {
                    Answer::Found(node) => {
                        outcome.nodes += 1;
                        outcome.files += node.files;
                        outcome.closed += u64::from(node.is_closed);
                        self.note_node(id, &row, task, node)
                    }
                    Answer::Absent => {
                        absent += 1;
                        notes.add(id, None, &Difference::new("node", alias, "", "the node is missing"))
                    }
                    Answer::Unknown(why) => notes.add(id, None, &Difference::unchecked("node", alias, why)),
                }
            },
        )?;
        if absent > 0 && absent == rows {
            let only_id = notes.value::<String>(
                "SELECT max(id) FROM difference WHERE rowid > ? HAVING count(*) = 1",
                [before.cast_signed()],
            )?;
            notes.execute("DELETE FROM difference WHERE rowid > ?", [before.cast_signed()])?;
            let problem = format!(
                "the task {} was not yet run, or made nothing: the site lacks its {}",
                task.name,
                counted(rows, "node")
            );
            notes.add(&only_id.unwrap_or_default(), None, &Difference::new("task", &task.name, "", problem))?;
        }
        Ok(())
    }

    fn note_node(&self, id: &str, row: &SheetRow, task: &Task, node: NodeCompared) -> Result<()> {
        let mut differences = node.fields.differences;
        for (field, term) in &node.fields.terms {
            differences.extend(links::missing_links(term, field, self.notes)?);
        }
        differences.extend(self.wrong_parent(id, row, task, &node.parents)?);
        self.notes.execute("INSERT OR REPLACE INTO object VALUES (?, ?)", (id, node.number.cast_signed()))?;
        differences.iter().try_for_each(|difference| self.notes.add(id, Some(node.number), difference))
    }

    /// From the child, since the site lists only ten members of a parent.
    fn wrong_parent(&self, id: &str, row: &SheetRow, task: &Task, found: &[u64]) -> Result<Option<Difference>> {
        let (notes, parent) = (self.notes, plain_id(row.cell("parent_id")));
        let found_text = Vec::from_iter(found.iter().map(u64::to_string)).join("|");
        let (expected, expected_text) = if parent.is_empty() {
            let nodes = task.values(MEMBER_OF, row.cell(MEMBER_OF));
            (Vec::from_iter(nodes.iter().filter_map(|node| node.parse().ok())), nodes.join("|"))
        } else if let Some(node) = notes.value::<i64>("SELECT node FROM object WHERE id = ?", [parent])? {
            (vec![node.unsigned_abs()], format!("{node} ({parent})"))
        } else if found.is_empty() {
            return Ok(Some(Difference::new(MEMBER_OF, parent, "", "the link to its parent is missing")));
        } else {
            return Ok(Some(Difference::unchecked(MEMBER_OF, parent, "the node of its parent was not found")));
        };
        let may_have_more = notes.count("SELECT count(*) FROM by_hand WHERE id = ?", [id])? > 0;
        let is_right = expected.iter().all(|node| found.contains(node))
            && (may_have_more || found.iter().all(|node| expected.contains(node)));
        let problem = if found.is_empty() { "the link to its parent is missing" } else { "the parent differs" };
        Ok((!is_right).then(|| Difference::new(MEMBER_OF, &expected_text, &found_text, problem)))
    }
}

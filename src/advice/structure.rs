//! The order of the pages, parts and issues of each parent, and what is wrong with it.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::record::{Audience, Parent, Restriction};
use crate::table::natural_order;
use crate::text::counted;
use crate::workspace::{Audit, Selection, Workspace};

/// It is judged by all records, so that a page which is withheld or not selected leaves no gap.
/// An excluded page leaves none either, but it makes no tie, since excluding a copy is how a tie is mended.
#[derive(Default)]
pub struct Structure {
    /// By the child's id, each parent in which it has a new order or a problem.
    noticed: FxHashMap<String, Vec<(String, Position)>>,
}

#[derive(Clone, Default)]
pub struct Position {
    pub order: Option<u64>,
    /// It names no other object, since that may be withheld.
    pub problem: Option<String>,
}

struct Child {
    id: String,
    stated: Option<u64>,
    date_of_issue: Option<String>,
    is_excluded: bool,
    position: Position,
}

impl Structure {
    pub fn read(workspace: &Workspace) -> Result<Self> {
        let mut families = FxHashMap::<String, Vec<Child>>::default();
        workspace.audits(&Selection::all(Audience::Librarian), |audit| {
            let is_excluded = Restriction::exclusion(&audit.restrictions).is_some();
            for Parent { id: parent, order } in audit.parents {
                let (id, date_of_issue) = (audit.id.clone(), audit.date_of_issue.clone());
                let position = Position { order, problem: None };
                let child = Child { id, stated: order, date_of_issue, is_excluded, position };
                families.entry(parent).or_default().push(child);
            }
            Ok(())
        })?;
        let mut structure = Self::default();
        for (parent, children) in families {
            let has_date = |child: &Child| child.date_of_issue.as_ref().is_some_and(|date| !date.is_empty());
            let goes_by_date = children.iter().any(has_date);
            let (mut issues, mut pages): (Vec<_>, Vec<_>) =
                children.into_iter().partition(|child| goes_by_date && child.date_of_issue.is_some());
            order_by_date(&mut issues);
            find_problems(&mut pages);
            for Child { id, stated, position, .. } in issues.into_iter().chain(pages) {
                if position.order != stated || position.problem.is_some() {
                    structure.noticed.entry(id).or_default().push((parent.clone(), position));
                }
            }
        }
        Ok(structure)
    }

    pub fn position(&self, id: &str, parent: &Parent) -> Position {
        let noticed = self.noticed.get(id).into_iter().flatten().find(|(noticed_in, _)| *noticed_in == parent.id);
        noticed.map_or(Position { order: parent.order, problem: None }, |(_, position)| position.clone())
    }

    /// The pages, parts and issues of an object, in their order.
    pub fn parts_of(&self, whole: &Audit, workspace: &Workspace) -> Result<Vec<(Audit, Position)>> {
        let (names, mut parts) = ([whole.id.as_str(), whole.native_id()], Vec::new());
        workspace.each_audit(Some(&workspace.keys_below(names)?), |_, audit| {
            let parent = audit.parents.iter().find(|parent| names.contains(&parent.id.as_str()));
            parts.extend(parent.map(|parent| self.position(&audit.id, parent)).map(|position| (audit, position)));
            Ok(())
        })?;
        let order = |position: &Position| (position.order.is_none(), position.order);
        parts.sort_by(|(a, at_a), (b, at_b)| order(at_a).cmp(&order(at_b)).then_with(|| natural_order(&a.id, &b.id)));
        Ok(parts)
    }
}

/// Islandora lists issues by date, and often gives them all the number 1. Numbers that agree with the dates stay.
fn order_by_date(issues: &mut [Child]) {
    // The digits of `1901-03~` or `[1901,1902]` sort as their dates do.
    fn date(issue: &Child) -> Option<&str> {
        let date = issue.date_of_issue.as_deref()?.trim_start_matches(|sign: char| !sign.is_ascii_digit());
        Some(date).filter(|date| !date.is_empty())
    }
    issues.sort_by(|a, b| {
        let by_date = (date(a).is_none(), date(a), a.stated).cmp(&(date(b).is_none(), date(b), b.stated));
        by_date.then_with(|| natural_order(&a.id, &b.id))
    });
    let is_in_order = issues.is_sorted_by(|a, b| a.stated.is_some() && a.stated < b.stated);
    for (number, issue) in (1..).zip(issues) {
        issue.position.order = if is_in_order { issue.stated } else { Some(number) };
        issue.position.problem = date(issue).is_none().then(|| "it has no date, so it stands last".to_owned());
    }
}

fn find_problems(pages: &mut [Child]) {
    pages.sort_by_key(|page| page.stated);
    let (has_numbers, mut last) = (pages.iter().any(|page| page.stated.is_some()), 0);
    for equal in pages.chunk_by_mut(|a, b| a.stated == b.stated) {
        let Some(number) = equal[0].stated else {
            let problem = has_numbers.then(|| "it has no number, though others beside it have one".to_owned());
            equal.iter_mut().for_each(|page| page.position.problem.clone_from(&problem));
            continue;
        };
        let gap = match number - last {
            ..=1 => None,
            2 => Some(format!("number {} is missing before it", last + 1)),
            _ => Some(format!("numbers {} to {} are missing before it", last + 1, number - 1)),
        };
        let others = equal.iter().filter(|page| !page.is_excluded).skip(1).count() as u64;
        let tie = (others > 0).then(|| format!("it shares number {number} with {}", counted(others, "other")));
        let problem = [gap, tie].into_iter().flatten().reduce(|gap, tie| format!("{gap}, and {tie}"));
        equal.iter_mut().for_each(|page| page.position.problem.clone_from(&problem));
        last = number;
    }
}

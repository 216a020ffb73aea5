//! Whether an element means what a rule would say of it.

use super::function::Function;
use super::rule::{Weaker, Writing};
use super::run::Run;
use crate::mods::{self, Qualifier, Sense};
use crate::text::folded;
use crate::xml::Element;

impl Run<'_> {
    /// Whether it is of a kind that the rule's `means` asks for.
    pub(super) fn is_meant(&self, writing: &Writing, element: Element<'_>) -> bool {
        let if_asked_for = |kind: &str| writing.means.iter().find(|meant| **meant == folded(kind));
        writing.means.is_empty() || mods::find_kind(element, &self.mapping.words, if_asked_for).is_some()
    }

    /// None if the rule may make its claim.
    pub(super) fn weaker(&mut self, rule: usize, writing: &Writing, element: Element<'_>) -> Option<Weaker> {
        // A vocabulary is no claim about the element, and is weighed once it is known.
        let weaker = writing.weaker.filter(|_| writing.function != Some(Function::Vocabulary))?;
        if mods::is_country_code(element)
            && self.mapping.name_of_code(element).is_none()
            && self.mapping.tables.contains_key("countries")
        {
            let code = element.text();
            if !code.is_empty() && !code.contains('|') {
                self.findings
                    .add("lookup", format!("\"{code}\" is no code of a country in MARC's list, and stays text"));
            }
            return Some(weaker);
        }
        match mods::sense(element, &self.mapping.words) {
            Sense::Plain | Sense::Narrow(_) => None,
            Sense::Unknown(qualifier) if self.has_in_table(writing, qualifier) => None,
            Sense::Unknown(_) if matches!(weaker, Weaker::Predicate(_)) && !self.mapping.rules[rule].also => {
                self.applied.unsure.push(element.index());
                Some(weaker)
            }
            Sense::Unknown(_) | Sense::Other => Some(weaker),
        }
    }

    /// A library may have taught the word to the table that gives the rule its predicates.
    fn has_in_table(&self, writing: &Writing, qualifier: Qualifier<'_>) -> bool {
        let of_names = || self.mapping.tables.get("relators").filter(|_| qualifier.group == "name");
        let table = writing.roles.as_ref().map(|roles| &roles.table).or_else(of_names);
        table.is_some_and(|table| table.get(&qualifier.text()).is_some())
    }
}

//! How one file's rules join those that it inherits.

use super::retired::Retired;
use super::rule::Rule;
use super::rule_text::RuleText;
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::text::did_you_mean;

pub(super) struct Inheritance<'a> {
    inherited: &'a mut Vec<Rule>,
    retired: Vec<Retired>,
    added: Vec<Rule>,
    names: Vec<String>,
}

impl<'a> Inheritance<'a> {
    pub fn new(inherited: &'a mut Vec<Rule>, catalog: &Catalog) -> Result<Self> {
        let retired = if inherited.is_empty() { Vec::new() } else { Retired::among(inherited, catalog)? };
        Ok(Self { inherited, retired, added: Vec::new(), names: Vec::new() })
    }

    /// A `*` at the end of the pattern stands for any text. What an earlier file has `dropped` may be dropped again, so
    /// that one file can serve two mappings.
    pub fn drop(&mut self, pattern: &str, dropped: &mut Vec<String>) -> Result<()> {
        let matches = |name: &str| pattern.strip_suffix('*').map_or(name == pattern, |start| name.starts_with(start));
        let retired: Vec<_> = self.retired.extract_if(.., |retired| matches(&retired.name)).collect();
        dropped.extend(self.inherited.iter().map(|rule| &rule.name).filter(|name| matches(name)).cloned());
        if retired.is_empty() && !dropped.iter().any(|name| matches(name)) {
            let guess = did_you_mean(pattern, self.inherited.iter().map(|rule| rule.name.as_str()));
            return Err(Error::input(format!("there is no inherited rule \"{pattern}\" to drop"))
                .with_help(format!("{guess}`modsgraph explain ID` names the rule behind each triple")));
        }
        for retired in retired {
            retired.withdraw(self.inherited);
        }
        self.inherited.retain(|rule| !matches(&rule.name));
        Ok(())
    }

    /// With the keys of the inherited rule that it changes, if it does.
    pub fn completed(&self, written: RuleText) -> RuleText {
        match self
            .inherited
            .iter()
            .find(|rule| written.changes_inherited() && Some(&rule.name) == written.name.as_ref())
        {
            Some(inherited) => written.over(&inherited.text),
            None => written,
        }
    }

    /// A rule with an inherited one's name takes its place. The others go before all inherited rules, and so get first pick.
    pub fn add(&mut self, mut rule: Rule) -> Result<()> {
        if self.names.contains(&rule.name) {
            let message = format!("two rules are called \"{}\"", rule.name);
            return Err(Error::input(message).with_help("give each its own name"));
        }
        self.names.push(rule.name.clone());
        let retired = self.retired.iter().find(|retired| retired.name == rule.name);
        if let Some(inherited) = self.inherited.iter_mut().find(|inherited| inherited.name == rule.name) {
            if rule.text.has_source_of(&inherited.text) {
                rule.exceptions = std::mem::take(&mut inherited.exceptions);
            }
            *inherited = rule;
        } else if let Some(successor) = retired.and_then(|retired| retired.withdraw(self.inherited)) {
            self.inherited.insert(successor, rule);
        } else {
            self.added.push(rule);
        }
        Ok(())
    }

    pub fn finish(self) {
        self.inherited.splice(..0, self.added);
    }
}

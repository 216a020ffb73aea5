//! Which predicates a mapping gives.

use oxrdf::vocab::{rdf, rdfs};

use super::Mapping;
use super::node::Naming;
use super::rule::Action;
use super::value::SAME_AS;
use crate::text::push_new;

impl Mapping {
    /// With repeats.
    pub fn predicates(&self) -> Vec<&str> {
        let of_rules = self.rules.iter().flat_map(|rule| rule.predicates());
        of_rules.chain([self.type_predicate.as_str()]).chain(self.shared_predicates()).collect()
    }

    /// Those of labels, and of the nodes that are not named by position, with all the nodes within them.
    pub fn shared_predicates(&self) -> Vec<&str> {
        let mut kinds = Vec::from_iter((0..self.nodes.len()).filter(|at| self.nodes[*at].naming != Naming::Position));
        let (mut predicates, mut done) = (vec![rdfs::LABEL.as_str(), SAME_AS.as_str()], 0);
        if !kinds.is_empty() {
            predicates.extend([rdf::TYPE.as_str(), rdf::VALUE.as_str()]);
        }
        while let Some(kind) = kinds.get(done).map(|kind| &self.nodes[*kind]) {
            for rule in kind.rules.rules.iter().map(|index| &self.rules[*index]) {
                predicates.extend(rule.predicates());
                predicates.extend(matches!(rule.action, Action::Type(_)).then_some(self.type_predicate.as_str()));
                rule.node().into_iter().for_each(|node| push_new(&mut kinds, node));
            }
            done += 1;
        }
        predicates
    }
}

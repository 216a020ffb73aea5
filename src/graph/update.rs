//! Reads a SPARQL Update, and finds what it would change.

use oxigraph::sparql::SparqlEvaluator;
use oxrdf::{GraphNameRef, NamedNode, Triple};
use rustc_hash::FxHashSet;
use spargebra::GraphUpdateOperation;
use spargebra::term::{self, GraphNamePattern, NamedNodePattern};

use super::needs::Needs;
use super::sparql::{parser, prefix_names};
use super::store;
use super::syntax::syntax_error;
use crate::error::{Error, Result};
use crate::record::Audience;
use crate::text::TextFile;
use crate::workspace::{Selection, Workspace};

/// What an update would do to the default graph.
pub struct Difference {
    pub removed: Vec<Triple>,
    pub added: Vec<Triple>,
}

/// Runs an update on a store of its own, and throws that away.
pub fn rehearse(workspace: &Workspace, update: &Update, audience: Audience) -> Result<Difference> {
    let store = store::Store::in_memory(workspace, &Selection::all(audience), &update.needs)?;
    let quads = || store.quads_for_pattern(None, None, None, Some(GraphNameRef::DefaultGraph));
    let triples = || quads().map(|quad| quad.map(Triple::from).map_err(store::failure));
    let mut before: FxHashSet<Triple> = triples().collect::<Result<_>>()?;
    let prepared = SparqlEvaluator::new().for_update(update.algebra.clone());
    prepared.on_store(&store).execute().map_err(|error| Error::bad_input(error).in_file(&update.name))?;
    let mut added = Vec::new();
    for triple in triples() {
        added.extend(Some(triple?).filter(|triple| !before.remove(triple)));
    }
    Ok(Difference { removed: before.into_iter().collect(), added })
}

/// A SPARQL Update that only inserts into and deletes from the default graph.
pub struct Update {
    name: String,
    algebra: spargebra::Update,
    needs: Needs,
}

impl Update {
    pub fn parse(file: &TextFile, prefixes: &[(String, String)]) -> Result<Self> {
        let parser = parser(file, prefixes)?;
        let parse = |text: &str| parser.clone().parse_update(text);
        let algebra = parse(&file.text)
            .map_err(|error| syntax_error(file, &error, &prefix_names(prefixes), &|text| parse(text).err()))?;
        let mut needs = Needs::default();
        // The predicates that it writes, where they are known, and whether that is in the default graph.
        let mut written: Vec<(Option<&NamedNode>, bool)> = Vec::new();
        fn in_template<'a>(predicate: &'a NamedNodePattern, graph: &GraphNamePattern) -> (Option<&'a NamedNode>, bool) {
            let predicate = if let NamedNodePattern::NamedNode(iri) = predicate { Some(iri) } else { None };
            (predicate, *graph == GraphNamePattern::DefaultGraph)
        }
        let refuse = |message: &str, help: &str| Err(Error::input(message).in_file(&file.name).with_help(help));
        for operation in &algebra.operations {
            let is_default = |graph: &term::GraphName| *graph == term::GraphName::DefaultGraph;
            match operation {
                GraphUpdateOperation::InsertData { data } => {
                    written.extend(data.iter().map(|quad| (Some(&quad.predicate), is_default(&quad.graph_name))))
                }
                GraphUpdateOperation::DeleteData { data } => {
                    written.extend(data.iter().map(|quad| (Some(&quad.predicate), is_default(&quad.graph_name))))
                }
                GraphUpdateOperation::DeleteInsert { delete, insert, using, pattern } => {
                    written.extend(delete.iter().map(|quad| in_template(&quad.predicate, &quad.graph_name)));
                    written.extend(insert.iter().map(|quad| in_template(&quad.predicate, &quad.graph_name)));
                    needs.add_pattern(pattern).map_err(|error| error.in_file(&file.name))?;
                    if using.is_some() {
                        needs = Needs::everything();
                    }
                }
                _ => return refuse("a fix may only INSERT and DELETE", "LOAD, CLEAR, CREATE and DROP are not allowed"),
            }
        }
        if written.iter().any(|(_, is_default)| !is_default) {
            return refuse(
                "a fix changes only the default graph",
                "the other graphs follow from it, and may stand in WHERE",
            );
        }
        // What one operation writes may meet the conditions of the next.
        if algebra.operations.len() > 1 {
            needs.drop_conditions();
        }
        written.sort_unstable();
        written.dedup();
        written.into_iter().for_each(|(predicate, _)| needs.add_records(None, predicate));
        Ok(Self { name: file.name.clone(), algebra, needs })
    }
}

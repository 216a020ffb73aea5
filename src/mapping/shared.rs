//! Lets each triple of the labels and nodes that records share pass once, in bounded memory, however many there are.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Seek, Write};
use std::sync::Arc;

use oxrdf::NamedOrBlankNode;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_128;

use super::triple::{Cause, Node, Object, Triple};
use crate::error::{Error, Result};
use crate::rdf::iri::interned;
use crate::rdf::line;

/// As many digests as a table of 4 MB holds. The commonest labels come early, and so are among them.
const MOST_IN_MEMORY: usize = 229_000;
/// The lines beyond those wait in this many files, each of which is sifted by itself.
const SPOOLS: usize = 64;

pub struct SharedTriples {
    /// By address, the objects that many records hold and that have passed. Keeping one keeps its address its own.
    passed: FxHashMap<usize, Arc<Object>>,
    /// The digests of their lines of N-Triples.
    seen: FxHashSet<u128>,
    most_in_memory: usize,
    spools: Vec<BufWriter<File>>,
}

impl Default for SharedTriples {
    fn default() -> Self {
        let (passed, seen, spools) = Default::default();
        Self { passed, seen, most_in_memory: MOST_IN_MEMORY, spools }
    }
}

fn unspooled(error: std::io::Error) -> Error {
    Error::io("keep labels in", &std::env::temp_dir(), error)
}

impl SharedTriples {
    /// Shows `write` those of the object's triples that are new. Some may have to wait for [`Self::finish`].
    pub fn admit(&mut self, object: Arc<Object>, write: impl FnOnce(Node<'_>)) -> Result<()> {
        const MOST_PASSED: usize = 3500;
        let address = Arc::as_ptr(&object).addr();
        let Some(node) = object.as_node().filter(|_| !self.passed.contains_key(&address)) else { return Ok(()) };
        let (mut line, mut new) = (String::with_capacity(256), Vec::new());
        for (triple, statement) in node.triples.iter().zip(node.statements()) {
            line.clear();
            line::push(&mut line, statement);
            if self.is_new(&line)? {
                new.push(triple.clone());
            }
        }
        write(Node { triples: &new, ..node });
        if self.passed.len() >= MOST_PASSED {
            self.passed.clear();
        }
        if Arc::strong_count(&object) > 1 {
            self.passed.insert(address, object);
        }
        Ok(())
    }

    fn is_new(&mut self, line: &str) -> Result<bool> {
        let digest = xxh3_128(line.as_bytes());
        if self.seen.len() < self.most_in_memory {
            return Ok(self.seen.insert(digest));
        }
        if !self.seen.contains(&digest) {
            while self.spools.len() < SPOOLS {
                self.spools.push(BufWriter::new(tempfile::tempfile().map_err(unspooled)?));
            }
            self.spools[(digest >> 64) as usize % SPOOLS].write_all(line.as_bytes()).map_err(unspooled)?;
        }
        Ok(false)
    }

    /// Gives the triples that had to wait.
    pub fn finish(mut self, mut write: impl FnMut(Node<'_>) -> Result<()>) -> Result<()> {
        let mut line = String::new();
        for spool in self.spools {
            let mut file = spool.into_inner().map_err(|error| unspooled(error.into_error()))?;
            file.rewind().map_err(unspooled)?;
            let mut lines = BufReader::new(file);
            self.seen.clear();
            while lines.read_line(&mut line).map_err(unspooled)? > 0 {
                if self.seen.insert(xxh3_128(line.as_bytes())) {
                    let oxrdf::Triple { subject, predicate, object } = line::read(&line)?;
                    let NamedOrBlankNode::NamedNode(subject) = subject else {
                        return Err(Error::internal("a label lost its subject"));
                    };
                    let triples = &[Triple::new(interned(predicate.as_str()), object, Cause::Fix(0, None))];
                    write(Node { subject: subject.as_ref(), triples, shared: None })?;
                }
                line.clear();
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::vocab::rdfs;
    use oxrdf::{Literal, NamedNode};

    use super::*;
    use crate::rdf::iri::text_of;

    #[test]
    fn lines_beyond_memory_still_come_once() {
        let (mut once, mut written) = (SharedTriples { most_in_memory: 10, ..SharedTriples::default() }, Vec::new());
        let (subject, labels) =
            (NamedNode::new_unchecked("urn:a"), Vec::from_iter((0..500).map(|number| format!("{number:03}"))));
        let texts =
            |node: Node<'_>| Vec::from_iter(node.triples.iter().map(|triple| text_of(&triple.object.term).to_owned()));
        for label in labels.iter().chain(&labels) {
            let triples = vec![Triple::new(rdfs::LABEL, Literal::from(label.as_str()), Cause::Rule(0, None))];
            once.admit(Arc::new(Object { triples, ..Object::new(subject.clone()) }), |node| {
                written.extend(texts(node))
            })
            .unwrap();
        }
        assert_eq!(written.len(), 10);
        once.finish(|node| {
            written.extend(texts(node));
            Ok(())
        })
        .unwrap();
        written.sort();
        assert_eq!(written, labels);
    }
}

//! Takes records straight to triples, and keeps nothing.
//!
//! A record streams only where nothing that is still to come can withhold it. Any other waits on disk until the end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::pipeline::{Admission, Derived, Harvest, Identity, Ledger, Rules, Summary, Tally};
use crate::record::{Audience, Context, FixedRecord, Gate, Outcome, Record, Verdicts};
use crate::resource_type::{Lineage, Typing};
use crate::source::{Observer, Place, Skip};
use crate::workspace::WaitingRecords;

/// A record as a worker hands it over.
struct Read<T> {
    context: Context,
    identity: Identity,
    /// None if it must wait.
    mapped: Option<Mapped<T>>,
    /// Its XML, if it may have to wait.
    original: String,
}

struct Mapped<T> {
    typing: Typing,
    has_findings: bool,
    private_texts: u64,
    own_rules_used: Vec<u32>,
    /// None if it is withheld.
    output: Option<T>,
}

/// What a worker needs to map a record.
struct Mapper<'a, T> {
    rules: &'a Rules,
    gate: Gate<'a>,
    render: &'a (dyn Fn(Derived) -> T + Sync),
}

impl<T> Mapper<'_, T> {
    fn map(&self, record: &FixedRecord<'_>) -> Result<Mapped<T>> {
        let rules = self.rules;
        let counts = |derived: &Derived| Mapped {
            typing: derived.typing.clone(),
            has_findings: !derived.findings.is_empty(),
            private_texts: 0,
            own_rules_used: rules.mapping.own_rules_used(&derived.applied),
            output: None,
        };
        let passed = self.gate.pass(record, |cut| {
            let derived = rules.derive(cut);
            let private_texts = cut.hidden_text().map_or(0, |hidden| rules.count_private(hidden));
            let counts = counts(&derived);
            Mapped { private_texts, output: Some((self.render)(derived)), ..counts }
        })?;
        // The librarian is told the types of the withheld records too.
        Ok(passed.unwrap_or_else(|| counts(&rules.derive(&record.for_librarian()))))
    }
}

/// `render` makes of each record, on any thread, what `write` then takes in order.
pub(super) fn convert<T: Send>(
    harvest: &mut Harvest,
    mut rules: Rules,
    audience: Audience,
    observer: &dyn Observer,
    render: &(dyn Fn(Derived) -> T + Sync),
    write: &mut dyn FnMut(T) -> Result<()>,
) -> Result<Summary> {
    harvest.prepare(observer)?;
    harvest.reader.private_marks = rules.mapping.private.clone();
    let (must_wait, may_surprise) =
        (AtomicBool::new(harvest.may_withhold_earlier_records()), harvest.is_read_only_once());
    let mut run = Run {
        ledger: Ledger::new(observer),
        observer,
        tally: Tally::default(),
        must_wait: &must_wait,
        waiting: None,
        streamed: may_surprise.then(String::new),
        lineage: Lineage::default(),
        without_mods: FxHashSet::default(),
        deleted: FxHashSet::default(),
        write,
    };
    let no_verdicts = Verdicts::default();
    let mapper = Mapper { rules: &rules, gate: Gate::new(audience, &no_verdicts, &rules.base), render };
    let read = |record: Record<'_>| {
        let (identity, original) = (Identity::of(&record), record.original);
        // The MODS of an object that has none may yet come by another route.
        let waits = must_wait.load(Ordering::Relaxed) || record.parts.is_none() || record.context.seen.is_some();
        let (mapped, context) = match waits {
            true => (None, record.context),
            false => rules.fix(record, &|fixed| (Some(mapper.map(&fixed)), fixed.context))?,
        };
        let may_inherit =
            |mapped: &Mapped<T>| !rules.defaults.is_empty() && rules.may_inherit(&context, &mapped.typing);
        let mapped = mapped.transpose()?.filter(|mapped| !may_inherit(mapped));
        let original = if mapped.is_none() || may_surprise { original.to_owned() } else { String::new() };
        Ok(Read { context, identity, mapped, original })
    };
    harvest.run(observer, &read, |outcome| run.take(outcome, &rules))?;

    if let Some(waiting) = run.waiting.take() {
        let verdicts = waiting.verdicts()?;
        if !audience.sees_restricted() {
            run.expect_none_written(&verdicts)?;
            waiting.count_withheld(&verdicts, &mut run.tally.restricted)?;
        }
        rules.lineage = std::mem::take(&mut run.lineage);
        let mapper = Mapper { rules: &rules, gate: Gate::new(audience, &verdicts, &rules.base), render };
        let map = |record: FixedRecord<'_>| Ok((mapper.map(&record)?, record.has_description()));
        waiting.records(&rules, &map, &mut |(mapped, has_description)| run.finish(mapped, has_description, &rules))?;
    }
    // An object without MODS is something to convert only if the mapping makes something of it.
    if run.without_mods.is_empty() || !rules.mapping.names_collections() {
        run.ledger.accounts.emptiness().map_or(Ok(()), Err)?;
    }
    Ok(Summary::new(run.ledger.accounts, run.tally, &rules))
}

struct Run<'a, T> {
    ledger: Ledger<'a>,
    observer: &'a dyn Observer,
    tally: Tally,
    /// Set for good by the first input that bears on other records.
    must_wait: &'a AtomicBool,
    waiting: Option<WaitingRecords>,
    /// The objects that the output names so far, an id a line. None where the sources were looked through first.
    streamed: Option<String>,
    lineage: Lineage,
    without_mods: FxHashSet<String>,
    /// The records that waited, and that their source has since deleted.
    deleted: FxHashSet<String>,
    write: &'a mut dyn FnMut(T) -> Result<()>,
}

impl<T> Run<'_, T> {
    fn waiting(&mut self) -> Result<&WaitingRecords> {
        let waiting = self.waiting.take().map_or_else(WaitingRecords::new, Ok)?;
        Ok(self.waiting.insert(waiting))
    }

    fn wait_from_here_on(&mut self) -> Result<&WaitingRecords> {
        // Files that were looked through hold no surprise, and their records have not kept their XML.
        self.must_wait.fetch_or(self.streamed.is_some(), Ordering::Relaxed);
        self.waiting()
    }

    fn take(&mut self, outcome: Outcome<Result<Read<T>>>, rules: &Rules) -> Result<()> {
        match outcome {
            Outcome::Record(place, read) => self.record(&place, read?, rules)?,
            Outcome::Seen(id, seen) => self.wait_from_here_on()?.see(&id, &seen, false)?,
            Outcome::RepositoryPolicy(place, policy) => self.wait_from_here_on()?.enforce(&place, &policy)?,
            Outcome::Deleted(place, id) => self.delete(&place, &id)?,
            Outcome::Skipped(_, skip) => self.ledger.skip(skip),
            Outcome::Rejected(rejection) => self.ledger.reject(&rejection),
            Outcome::Checkpoint(_) => {}
        }
        Ok(())
    }

    fn delete(&mut self, place: &Place, id: &str) -> Result<()> {
        self.ledger.skip(Skip::Deleted);
        self.deleted.extend(self.waiting.as_ref().map(|waiting| waiting.delete(id)).transpose()?.into_iter().flatten());
        if self.ledger.has(id) && !self.deleted.contains(id) {
            self.observer.warn(&format!(
                "{} says that {id} is deleted, but it came earlier and is converted; `modsgraph migrate` applies deletions",
                place.name
            ));
        }
        Ok(())
    }

    fn record(&mut self, place: &Arc<Place>, read: Read<T>, rules: &Rules) -> Result<()> {
        let Read { context, identity, mapped, original } = read;
        if !rules.defaults.is_empty() {
            context.links().for_each(|parent| self.lineage.link(context.native_id(), parent));
            self.tally.note_names(context.default_keys(), rules);
        }
        let admission = self.ledger.admit(place, &context, identity);
        if let Some(seen) = &context.seen {
            self.wait_from_here_on()?.see(context.object_id(), seen, !matches!(admission, Admission::Conflict(_)))?;
        } else if place.is_in_piped_archive() {
            self.wait_from_here_on()?;
        }
        match admission {
            Admission::First => {}
            Admission::WithoutMods if !self.ledger.has(&context.id) && self.without_mods.insert(context.id.clone()) => {
            }
            Admission::Copy if self.deleted.remove(&context.id) => {}
            Admission::Conflict(rejection) => {
                self.ledger.reject(&rejection);
                return Ok(());
            }
            Admission::Copy | Admission::Newer | Admission::WithoutMods => {
                let wider = self.waiting.as_ref().zip(context.within.as_ref());
                return wider.map_or(Ok(()), |(waiting, set)| waiting.put_within(&context.id, set));
            }
        }
        let Some(mapped) = mapped.filter(|_| !self.must_wait.load(Ordering::Relaxed)) else {
            return self.waiting()?.add(&context, &original);
        };
        if let Some(streamed) = &mut self.streamed {
            let collections = context.memberships.iter().filter(|_| rules.mapping.names_collections());
            collections.chain(&context.native_id).chain([&context.id]).for_each(|id| streamed.extend([id, "\n"]));
        }
        self.finish(mapped, true, rules)
    }

    fn finish(&mut self, mapped: Mapped<T>, has_description: bool, rules: &Rules) -> Result<()> {
        if has_description {
            self.tally.count(&mapped.typing, mapped.has_findings, rules);
        }
        self.tally.own_rules_used.extend(mapped.own_rules_used);
        self.tally.restricted.private_texts += mapped.private_texts;
        mapped.output.map_or(Ok(()), &mut *self.write)
    }

    /// A pipe of plain XML cannot be looked through first, and may end in the FOXML of a record that it began with.
    fn expect_none_written(&self, verdicts: &Verdicts) -> Result<()> {
        match self.streamed.iter().flat_map(|ids| ids.lines()).find(|id| verdicts.withholds(id)) {
            None => Ok(()),
            Some(id) => Err(Error::input(format!(
                "{id} had been written when a later part of the stream showed it to be restricted; do not pass this output on"
            ))
            .with_help("save the stream as a file, and convert that")),
        }
    }
}

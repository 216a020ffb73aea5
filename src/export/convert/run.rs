//! One attempt at a conversion: which records are written at once, and which wait.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::destination::{Destination, Render};
use super::restart::Restart;
use super::{Conversion, Timing};
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::pipeline::{Admission, ContentDigest, Derived, Ledger, Rules, Summary, Tally};
use crate::record::{Context, FixedRecord, Gate, Outcome, Record, Verdicts};
use crate::resource_type::{Lineage, Typing};
use crate::source::{Place, Skip};
use crate::workspace::WaitingRecords;

/// How many records of a stream, or how much of their XML, must be plain MODS before any is written.
const HELD_RECORDS: usize = 1000;
const HELD_BYTES: usize = 4 * 1024 * 1024;

/// A record as a worker hands it over.
struct ReadRecord<T> {
    context: Context,
    identity: ContentDigest,
    /// None if it must wait.
    mapped: Option<Mapped<T>>,
    /// Its XML, if it may have to wait.
    original: String,
}

struct Mapped<T> {
    typing: Typing,
    has_findings: bool,
    private_texts: u64,
    id_naming_withheld: Option<String>,
    own_rules_used: Vec<u32>,
    /// None if it is withheld.
    output: Option<T>,
}

/// A source that can be read only once.
struct Stream<T> {
    /// Its first records with their XML, until there are enough of them to begin writing.
    held: Vec<(Context, String, Mapped<T>)>,
    held_bytes: usize,
    /// The objects that the output names so far, an id a line.
    written: String,
}

fn map<T>(record: &FixedRecord<'_>, gate: Gate<'_>, rules: &Rules, render: Render<'_, T>) -> Result<Mapped<T>> {
    let counts = |derived: &Derived| Mapped {
        typing: derived.typing.clone(),
        has_findings: !derived.findings.is_empty(),
        private_texts: 0,
        id_naming_withheld: None,
        own_rules_used: rules.mapping.own_rules_used(&derived.applied),
        output: None,
    };
    let passed = gate.pass(record, |cut| {
        let derived = rules.derive(cut);
        let private_texts = cut.hidden_text().map_or(0, |hidden| rules.count_private(hidden));
        let (id_naming_withheld, output) = (cut.id_if_it_named_withheld(), Some(render(cut, &derived)));
        Mapped { private_texts, id_naming_withheld, output, ..counts(&derived) }
    })?;
    // The librarian is told the types of the withheld records too.
    Ok(passed.unwrap_or_else(|| counts(&rules.derive(&record.for_librarian()))))
}

impl<'a> Conversion<'a> {
    pub(super) fn run<T: Send>(
        &mut self,
        timing: Timing,
        ledger: &mut Ledger<'a>,
        restart: &Cell<Restart>,
        Destination { render, write }: Destination<'_, T>,
    ) -> Result<Summary> {
        let (audience, rules) = (self.audience, &mut self.rules);
        let (must_wait, is_stream) = (AtomicBool::new(timing == Timing::AtEnd), timing == Timing::AfterPlainStart);
        let mut run = Run {
            ledger,
            observer: self.observer,
            tally: Tally::default(),
            restart,
            must_wait: &must_wait,
            waiting: None,
            stream: is_stream.then(|| Stream { held: Vec::new(), held_bytes: 0, written: String::new() }),
            lineage: Lineage::default(),
            without_mods: FxHashSet::default(),
            deleted: FxHashSet::default(),
            write,
        };
        let no_verdicts = Verdicts::default();
        let gate = Gate::new(audience, &no_verdicts, &rules.base);
        let read = |record: Record<'_>| {
            let (identity, original) = (ContentDigest::from_record(&record), record.original);
            // The MODS of an object that has none may yet come by another route.
            let waits = must_wait.load(Ordering::Relaxed) || identity.digest.is_none() || record.context.seen.is_some();
            let (mapped, context) = match waits {
                true => (None, record.context),
                false => rules.fix(record, &|fixed| (Some(map(&fixed, gate, rules, render)), fixed.context))?,
            };
            let may_inherit = |typing: &Typing| !rules.defaults.is_empty() && rules.may_inherit(&context, typing);
            let mapped = mapped.transpose()?.filter(|mapped| !may_inherit(&mapped.typing));
            let original = if mapped.is_none() || is_stream { original.to_owned() } else { String::new() };
            Ok(ReadRecord { context, identity, mapped, original })
        };
        self.harvest.run(self.observer, &read, |outcome| run.take(outcome, rules))?;
        for rejection in run.ledger.take_contested() {
            run.ledger.reject(&rejection);
        }
        run.write_held(rules)?;

        if let Some(waiting) = run.waiting.take() {
            let verdicts = waiting.verdicts()?;
            if !audience.sees_restricted() {
                run.expect_none_written(&verdicts)?;
                waiting.count_withheld(&verdicts, &mut run.tally.restricted)?;
            }
            rules.lineage = std::mem::take(&mut run.lineage);
            let gate = Gate::new(audience, &verdicts, &rules.base);
            let map = |record: FixedRecord<'_>| Ok((map(&record, gate, rules, render)?, record.has_description()));
            waiting.records(rules, &map, &mut |(mapped, is_described)| run.finish(mapped, is_described, rules))?;
        }
        // An object without MODS is something to convert only if the mapping makes something of it.
        if run.without_mods.is_empty() || !rules.mapping.names_collections() {
            run.ledger.accounts.emptiness().map_or(Ok(()), Err)?;
        }
        Ok(Summary::new(run.ledger.accounts.clone(), run.tally, rules))
    }
}

struct Run<'a, 'o, T> {
    ledger: &'a mut Ledger<'o>,
    observer: &'a dyn Observer,
    tally: Tally,
    restart: &'a Cell<Restart>,
    /// Set for good by the first input of a stream that bears on other records.
    must_wait: &'a AtomicBool,
    waiting: Option<WaitingRecords>,
    stream: Option<Stream<T>>,
    lineage: Lineage,
    without_mods: FxHashSet<String>,
    /// The records that waited, and that their source has since deleted.
    deleted: FxHashSet<String>,
    write: &'a mut dyn FnMut(T) -> Result<()>,
}

impl<T> Run<'_, '_, T> {
    fn waiting(&mut self) -> Result<&WaitingRecords> {
        let waiting = self.waiting.take().map_or_else(WaitingRecords::new, Ok)?;
        Ok(self.waiting.insert(waiting))
    }

    /// For an input that may withhold other records.
    fn make_all_wait(&mut self) -> Result<&WaitingRecords> {
        if self.restart.get() == Restart::Possible {
            self.restart.set(Restart::Needed);
            return Err(Error::internal("the conversion must start again"));
        }
        if let Some(stream) = &mut self.stream {
            self.must_wait.store(true, Ordering::Relaxed);
            for (context, original, _) in std::mem::take(&mut stream.held) {
                self.waiting()?.add(&context, &original)?;
            }
        }
        self.waiting()
    }

    fn take(&mut self, outcome: Outcome<Result<ReadRecord<T>>>, rules: &Rules) -> Result<()> {
        self.observer.expect_wanted()?;
        match outcome {
            Outcome::Record(place, read) => self.record(&place, read?, rules)?,
            Outcome::SeenObject(id, seen) => self.make_all_wait()?.keep_evidence(&id, &seen, false)?,
            Outcome::RepositoryPolicy(place, policy) => self.make_all_wait()?.keep_policy(&place, &policy)?,
            Outcome::Deleted(place, id) => self.delete(&place, &id)?,
            Outcome::Skipped(_, skip) => self.ledger.skip(skip),
            Outcome::Rejected(rejection) => self.ledger.reject(&rejection),
            Outcome::Checkpoint(_) => {}
        }
        Ok(())
    }

    fn delete(&mut self, place: &Place, id: &str) -> Result<()> {
        self.ledger.skip(Skip::Deleted);
        // A server lists its old deletions among its records, which is no reason for those to wait.
        let is_it = |context: &Context| context.id == id || context.alias().is_some_and(|alias| alias == id);
        if self.stream.as_ref().is_none_or(|stream| stream.held.iter().any(|(context, ..)| is_it(context))) {
            self.make_all_wait()?;
        }
        self.deleted.extend(self.waiting.as_ref().map(|waiting| waiting.delete(id)).transpose()?.into_iter().flatten());
        if self.ledger.has(id) && !self.deleted.contains(id) {
            self.observer.warn(&format!(
                "{} says that {id} is deleted, but it came earlier and is converted; `modsgraph migrate` applies deletions",
                place.name
            ));
        }
        Ok(())
    }

    fn record(&mut self, place: &Arc<Place>, read: ReadRecord<T>, rules: &Rules) -> Result<()> {
        let ReadRecord { context, identity, mapped, original } = read;
        if !rules.defaults.is_empty() {
            context.links().for_each(|parent| self.lineage.link(context.native_id(), parent));
            self.tally.note_names(context.default_keys(), rules);
        }
        let admission = self.ledger.admit(place, &context, identity);
        if let Some(seen) = &context.seen {
            self.make_all_wait()?.keep_evidence(context.object_id(), seen, admission.may_lift_restrictions())?;
        } else if place.is_in_piped_archive() {
            self.make_all_wait()?;
        }
        match admission {
            // It may be written at once, and what waited in its place must not follow it.
            Admission::First if self.without_mods.contains(&context.id) => self.waiting()?.remove(&context.id)?,
            Admission::First => {}
            Admission::WithoutMods
                if self.without_mods.insert(context.id.clone()) || identity.dublin_core.is_some() => {}
            Admission::Contested => return Ok(()),
            Admission::Copy if self.deleted.remove(&context.id) => {}
            Admission::Conflict(rejection) => {
                self.ledger.reject(&rejection);
                return Ok(());
            }
            Admission::Copy | Admission::Newer | Admission::WithoutMods | Admission::Outranked => {
                let wider = self.waiting.as_ref().zip(context.within.as_ref());
                return wider.map_or(Ok(()), |(waiting, set)| waiting.put_within(&context.id, set));
            }
        }
        let mapped = match mapped {
            Some(mapped) if !self.must_wait.load(Ordering::Relaxed) => mapped,
            _ => return self.waiting()?.add(&context, &original),
        };
        let Some(stream) = &mut self.stream else { return self.finish(mapped, true, rules) };
        stream.held_bytes += original.len();
        stream.held.push((context, original, mapped));
        if !stream.written.is_empty() || stream.held.len() >= HELD_RECORDS || stream.held_bytes >= HELD_BYTES {
            self.write_held(rules)?;
        }
        Ok(())
    }

    fn write_held(&mut self, rules: &Rules) -> Result<()> {
        let Some(Stream { held, written, .. }) = &mut self.stream else { return Ok(()) };
        for (context, ..) in held.iter() {
            let collections = if rules.mapping.names_collections() { &context.memberships[..] } else { &[] };
            collections.iter().chain(&context.native_id).chain([&context.id]).for_each(|id| written.extend([id, "\n"]));
        }
        std::mem::take(held).into_iter().try_for_each(|(.., mapped)| self.finish(mapped, true, rules))
    }

    fn finish(&mut self, mapped: Mapped<T>, has_description: bool, rules: &Rules) -> Result<()> {
        if has_description {
            self.tally.count(&mapped.typing, mapped.has_findings, rules);
        }
        self.tally.own_rules_used.extend(mapped.own_rules_used);
        self.tally.restricted.private_texts += mapped.private_texts;
        self.tally.ids_naming_withheld.extend(mapped.id_naming_withheld);
        mapped.output.map_or(Ok(()), &mut self.write)
    }

    /// A long pipe of MODS may end in the FOXML of a record that it began with, and a file may change while it is read.
    fn expect_none_written(&self, verdicts: &Verdicts) -> Result<()> {
        let (id, help) = match &self.stream {
            Some(Stream { written, .. }) => {
                (written.lines().find(|id| verdicts.withholds(id)), "save the stream as a file, and convert that")
            }
            None if self.must_wait.load(Ordering::Relaxed) => return Ok(()),
            None => (verdicts.objects().next(), "convert again, and name a file with -o"),
        };
        let Some(id) = id else { return Ok(()) };
        let message = format!("{id} proved to be restricted after the writing had begun; do not pass this output on");
        Err(Error::input(message).with_help(help))
    }
}

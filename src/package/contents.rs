//! Once the files are in place: writes the sheets and the receipt, and seals the bag.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::bag::Bag;
use super::folder::{DATA, Folder};
use super::journal::JOURNAL;
use super::plan::Fault;
use super::{ACCOUNT, Package, PackageOutcome, SUMMARY, Target, VALUES, account, in_words, summary, utf8};
use crate::datastream::FILES;
use crate::disk::cannot;
use crate::error::Result;
use crate::observer::Observer;
use crate::platform::{Attachment, Attachments};
use crate::receipt::{Receipt, Totals};

impl Package<'_> {
    pub(super) fn finish(
        &mut self,
        folder: Folder,
        observer: &dyn Observer,
        outcome: &mut PackageOutcome,
    ) -> Result<()> {
        let (workspace, selection, mut bag) = (self.workspace, self.request.selection, Bag::default());
        self.take_stock(&mut bag, outcome);
        let mut sink = |name: &str, write: &mut dyn FnMut(&mut dyn Write) -> Result<()>| {
            let measured = folder.write_sheet(name, write)?;
            bag.add_payload(format!("{DATA}/{name}"), measured.size, &measured.sha256);
            self.sheets.insert(name.to_owned(), measured.sha256.clone());
            Ok(measured)
        };
        let copies = || self.plan.chosen.iter().filter_map(|chosen| Some((chosen, &chosen.copy.as_ref()?.0)));
        let mut conversions = FxHashMap::default();
        let needs_utf8 = self.request.target == Target::Workbench;
        for (_, copy) in copies().filter(|(_, copy)| needs_utf8 && copy.is_text_in_another_encoding) {
            let (name, path) = (utf8::name_of_copy(&copy.name), folder.file(&copy.name));
            let convert = &mut |out: &mut dyn Write| utf8::convert(&path, out).map_err(cannot("convert", &path));
            conversions.insert(&copy.name, (sink(&format!("files/{name}"), convert)?, name));
        }
        let mut attachments = Attachments::default();
        for (chosen, copy) in copies() {
            let conversion = conversions.get(&copy.name);
            let (name, size, sha256) = match conversion {
                Some((measured, name)) => (name, measured.size, &measured.sha256),
                None => (&copy.name, copy.size, &copy.sha256),
            };
            let attachment = Attachment {
                datastream: &chosen.profile.id,
                usage: chosen.usage,
                name,
                media_type: &copy.media_type,
                size,
                sha256,
                uploaded_as: chosen.uploaded_as.as_deref(),
                converted_from: conversion.map(|_| copy.name.as_str()),
                restrictions: &chosen.restrictions,
            };
            attachments.add(&chosen.id, attachment);
        }
        let mut totals = Totals::default();
        let values = folder.write(VALUES, |out| {
            let (mut receipt, sink) =
                (Receipt::new(out)?, &mut |name: &str, write: &mut dyn FnMut(&mut dyn Write) -> Result<()>| {
                    sink(name, write).map(drop)
                });
            outcome.warnings.extend(self.destination.write(&attachments, observer, &mut receipt, sink)?);
            receipt.finish(workspace, selection).map(|finished| totals = finished)
        })?;
        outcome.values = totals.balances.total();
        let page = summary::page(workspace, &self.request, &self.plan, &totals, outcome)?;
        bag.add_tag(VALUES, values);
        bag.add_tag(SUMMARY, folder.write(SUMMARY, |out| Ok(out.write_all(page.as_bytes())?))?);
        bag.add_tag(JOURNAL, self.write_journal(&folder)?);
        bag.add_tag(ACCOUNT, folder.write(ACCOUNT, |out| account::write(&self.plan, workspace, selection, out))?);
        bag.seal(folder)
    }

    fn take_stock(&self, bag: &mut Bag, outcome: &mut PackageOutcome) {
        for chosen in &self.plan.chosen {
            match (&chosen.copy, &chosen.fault) {
                (Some((copy, _)), _) => {
                    outcome.held.add(copy.size);
                    *outcome.checked_by.entry(copy.checked_by).or_default() += 1;
                    bag.add_payload(format!("{FILES}/{}", copy.name), copy.size, &copy.sha256);
                }
                (_, Some(Fault::Missing(cause))) => outcome.missing.push(in_words(chosen, cause)),
                (_, Some(Fault::Corrupt(_, cause))) => outcome.corrupt.push(in_words(chosen, cause)),
                (None, None) => outcome.missing.push(in_words(chosen, "it did not arrive")),
            }
        }
    }
}

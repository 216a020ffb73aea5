//! Finds ordered datastreams within FOXML, and streams base64 of any length.

use std::io::{self, Cursor, Read};

use super::search::Search;
use crate::machine::limits;
use crate::source::encoded::Decoder;
use crate::source::foxml::pass_content;
use crate::source::profile::Profile;
use crate::xml::{Markup, Scanner};

/// Only the version that the harvest saw is delivered: nothing is known of who may read another.
pub(super) fn deliver<T>(search: &mut Search<'_, '_, T>, path: &str, scanner: &mut Scanner<'_>) -> io::Result<()> {
    let (mut pid, mut id, mut created) = (String::new(), String::new(), None);
    scanner.release();
    while let Some(tag) = scanner.next_tag() {
        if tag.markup != Markup::Start {
            continue;
        }
        let name = scanner.local_name(&tag).to_vec();
        scanner.keep_from(tag.start);
        let is_empty = scanner.finish_tag();
        let attribute = |name: &str| {
            let found = scanner.kept_attributes().into_iter().find(|(key, _)| key == name);
            found.map(|(_, value)| value).unwrap_or_default()
        };
        match name.as_slice() {
            b"digitalObject" => pid = attribute("PID").trim().to_owned(),
            b"datastream" => id = attribute("ID"),
            b"datastreamVersion" => created = Profile::stated_time(&attribute("CREATED")),
            b"xmlContent" | b"binaryContent" => {
                let orders = search.claim(path, |order| {
                    (pid.is_empty() || order.pid == pid) && order.profile.id == id && order.profile.created == created
                });
                scanner.release();
                match name.as_slice() {
                    _ if orders.is_empty() && is_empty => {}
                    _ if orders.is_empty() => drop(pass_content(scanner, &name)),
                    _ if is_empty => search.hand_over(path, &orders, &mut io::empty()),
                    b"xmlContent" => search.hand_over(path, &orders, &mut Pieces::new(|bytes| xml(scanner, bytes))),
                    _ => {
                        let mut decoder = Decoder::default();
                        search.hand_over(path, &orders, &mut Pieces::new(|bytes| base64(scanner, &mut decoder, bytes)));
                    }
                }
                if !search.wants(path) {
                    break;
                }
            }
            _ => {}
        }
        scanner.release();
    }
    scanner.failure.take().map_or(Ok(()), Err)
}

fn cut_short(scanner: &mut Scanner<'_>) -> io::Error {
    scanner.failure.take().unwrap_or_else(|| io::Error::other("the FOXML is cut short"))
}

fn xml(scanner: &mut Scanner<'_>, bytes: &mut Vec<u8>) -> io::Result<bool> {
    let start = scanner.offset();
    scanner.keep_from(start);
    let end = pass_content(scanner, b"xmlContent").ok_or_else(|| cut_short(scanner))?;
    let content = scanner.kept().and_then(|kept| kept.get(..(end - start) as usize));
    let too_large = || io::Error::other(limits::exceeded("its XML is", limits::RECORD_BYTES));
    bytes.extend(content.ok_or_else(too_large)?.trim_ascii());
    Ok(false)
}

fn base64(scanner: &mut Scanner<'_>, decoder: &mut Decoder, bytes: &mut Vec<u8>) -> io::Result<bool> {
    match scanner.more_text() {
        Some([]) => {}
        Some(text) => return decoder.push(text, bytes).map(|()| true),
        None => return Err(cut_short(scanner)),
    }
    let here = scanner.offset();
    if !scanner.next_tag().is_some_and(|tag| tag.markup == Markup::End && tag.start == here) {
        return Err(io::Error::other("there is markup within its base64"));
    }
    decoder.finish(bytes).map(|()| false)
}

/// Reads what a function makes piece by piece. The function says whether more follows.
struct Pieces<F> {
    next: F,
    has_more: bool,
    piece: Cursor<Vec<u8>>,
}

impl<F: FnMut(&mut Vec<u8>) -> io::Result<bool>> Pieces<F> {
    fn new(next: F) -> Self {
        Self { next, has_more: true, piece: Cursor::default() }
    }
}

impl<F: FnMut(&mut Vec<u8>) -> io::Result<bool>> Read for Pieces<F> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.piece.read(target)?;
            if length > 0 || target.is_empty() || !self.has_more {
                return Ok(length);
            }
            self.piece.get_mut().clear();
            self.piece.set_position(0);
            self.has_more = (self.next)(self.piece.get_mut())?;
        }
    }
}

//! Text that was escaped twice, is UTF-8 that was read as Windows-1252, or has characters that nobody can see.

use encoding_rs::WINDOWS_1252;

use crate::table::{Confidence, Proposal};
use crate::text::{collapse, is_invisible};
use crate::xml::is_xml_character;

/// Text can go through either fault more than once.
const MOST_ROUNDS: usize = 4;

/// The new text, which is empty if nothing could be seen. A no-break space is a fault only in a heading.
pub fn mended(text: &str, is_heading: bool) -> Option<(String, Proposal)> {
    let recoded = recoded(text);
    let text = recoded.as_ref().map_or(text, |(new, _)| new);
    let is_odd_space = |sign| is_heading && matches!(sign, '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}');
    if text.is_ascii() || !text.contains(|sign| is_invisible(sign) || is_odd_space(sign)) {
        return recoded;
    }
    // Thai and its neighbours part their words with a zero-width space.
    let parts_words = text.contains(|sign| matches!(sign, '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}'));
    let visible = collapse(&text.replace(is_invisible, "").replace(is_odd_space, " ")).into_owned();
    let remark = Proposal::new(Confidence::high_if(!parts_words), "it has characters that cannot be seen");
    let mending = if visible.is_empty() { remark.with_removal() } else { remark.with_text(&visible) };
    Proposal::after(recoded.map(|(_, proposal)| proposal), mending).map(|proposal| (visible, proposal))
}

fn recoded(text: &str) -> Option<(String, Proposal)> {
    let repeated = |text: &str, mend: fn(&str) -> Option<String>| {
        std::iter::successors(mend(text), |text| mend(text)).take(MOST_ROUNDS).last()
    };
    let unescaped = repeated(text, unescaped);
    let decoded = repeated(unescaped.as_deref().unwrap_or(text), decoded);
    let evidence = match (&unescaped, &decoded) {
        (None, None) => return None,
        (Some(_), None) => "it was escaped twice, so codes such as &amp; show in place of their characters",
        (None, Some(_)) => "it is UTF-8 that was once read in another encoding",
        (Some(_), Some(_)) => "it was escaped twice, and once read in the wrong encoding",
    };
    let new = decoded.or(unescaped)?;
    // What is left of the same fault needs a person, since a byte of it was lost.
    let is_remnant =
        |(lead, next): (char, char)| matches!(lead, '\u{c2}'..='\u{f4}') && !next.is_ascii() && !next.is_alphabetic();
    let is_whole = !new.contains(['\u{fffd}', 'Ã', 'Â'])
        && !new.contains(char::is_control)
        && !new.chars().zip(new.chars().skip(1)).any(is_remnant);
    let is_usable = !new.trim().is_empty() && new.chars().all(is_xml_character);
    is_usable
        .then(|| (new.trim().to_owned(), Proposal::new(Confidence::high_if(is_whole), evidence).with_text(new.trim())))
}

fn unescaped(text: &str) -> Option<String> {
    // In escaped HTML the codes are right as they stand.
    if !text.contains('&') || text.contains("</") {
        return None;
    }
    // Word's quotation marks and dashes are often given by their number in Windows-1252.
    let windows = |sign: char| match u8::try_from(sign) {
        Ok(byte @ 0x80..0xa0) => WINDOWS_1252.decode_without_bom_handling(&[byte]).0.chars().next().unwrap_or(sign),
        _ => sign,
    };
    let plain = html_escape::decode_html_entities(text);
    (plain != text).then(|| {
        if text.contains(char::is_control) { plain.into_owned() } else { plain.chars().map(windows).collect() }
    })
}

/// The byte that a character stands for in Latin-1 or in Windows-1252.
fn byte_of(character: char) -> Option<u8> {
    u8::try_from(character).ok().or_else(|| match WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])) {
        (bytes, _, false) => bytes.first().copied(),
        _ => None,
    })
}

fn decoded(text: &str) -> Option<String> {
    if !text.contains(|lead| matches!(lead, '\u{c2}'..='\u{f4}')) {
        return None;
    }
    let characters: Vec<_> = text.chars().collect();
    let sequence = |at: usize| {
        let length = match characters.get(at)? {
            '\u{c2}'..='\u{df}' => 2,
            '\u{e0}'..='\u{ef}' => 3,
            '\u{f0}'..='\u{f4}' => 4,
            _ => return None,
        };
        let bytes = characters.get(at..at + length)?.iter().copied().map(byte_of).collect::<Option<Vec<_>>>()?;
        Some((str::from_utf8(&bytes).ok()?.chars().next()?, length))
    };
    let (mut mended, mut at, mut follows_one) = (String::new(), 0, false);
    while at < characters.len() {
        // `É”` and `é…”` can be meant, so what is no common letter or mark counts only in a run.
        let is_likely = |(character, length): &(char, usize)| {
            matches!(character, '\u{80}'..='\u{17f}' | '\u{2b9}'..='\u{36f}' | '\u{1e00}'..='\u{22ff}' | '\u{fb00}'..='\u{fb06}' | '\u{feff}')
                || follows_one
                || sequence(at + length).is_some()
        };
        let found = sequence(at).filter(is_likely);
        follows_one = found.is_some();
        let (character, length) = found.unwrap_or((characters[at], 1));
        mended.extend((character != '\u{feff}').then_some(character));
        at += length;
    }
    (mended != text).then_some(mended)
}

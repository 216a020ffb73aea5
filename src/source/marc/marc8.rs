//! The Latin part of MARC-8: ASCII, ANSEL, subscripts, superscripts and character references.

use unicode_normalization::UnicodeNormalization;

use crate::finding::Findings;

const ESCAPE: u8 = 0x1b;
const UNKNOWN: char = '\u{fffd}';

/// From 0xA1 on.
const LETTERS: &str = "ŁØĐÞÆŒʹ·♭®±ƠƯʼ\u{fffd}ʻłøđþæœʺı£ð\u{fffd}ơư\u{fffd}\u{fffd}°ℓ℗©♯¿¡ß€";
/// From 0xE0 on.
const MARKS: &str = "\u{309}\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30c}\u{30a}\u{fe20}\u{fe21}\u{315}\u{30b}\u{310}\
                     \u{327}\u{328}\u{323}\u{324}\u{325}\u{333}\u{332}\u{326}\u{31c}\u{32e}\u{fe22}\u{fe23}\u{fffd}\u{fffd}\u{313}";

/// What an escape sequence makes of the ASCII bytes, by the byte that ends it.
const SMALL_SETS: [(u8, &str, &str); 3] =
    [(b'b', "0123456789+-()", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎"), (b'p', "0123456789+-()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"), (b'g', "abc", "αβγ")];

pub fn has_escape_sequence(bytes: &[u8]) -> bool {
    bytes.windows(2).any(|pair| pair[0] == ESCAPE && b"bpgs(),-$".contains(&pair[1]))
}

/// MARC-8 writes a character that it lacks as `&#x2019;`.
fn with_references_resolved(text: &str) -> String {
    let mut pieces = text.split("&#x");
    let mut resolved = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let character = |(digits, rest)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
        match piece.split_once(';').and_then(character).filter(|(character, _)| !character.is_control()) {
            Some((character, rest)) => resolved.extend(std::iter::once(character).chain(rest.chars())),
            None => resolved.extend(["&#x", piece]),
        }
    }
    resolved
}

pub fn decode(bytes: &[u8], findings: &mut Findings) -> String {
    let (mut text, mut marks) = (String::new(), String::new());
    // Whether the lower and the upper half of the bytes stand for their Latin sets.
    let mut is_latin = [true, true];
    let mut small_set = None;
    let mut bytes = bytes.iter().copied();
    while let Some(byte) = bytes.next() {
        let nth = |table: &str, first: u8| table.chars().nth(usize::from(byte - first)).unwrap_or(UNKNOWN);
        let character = match byte {
            ESCAPE => {
                let mut half = 0;
                let mut sequence = bytes.by_ref().inspect(|byte| half |= usize::from(matches!(byte, b')' | b'-')));
                let last = sequence.find(|byte| *byte >= b'0');
                if half == 0 {
                    small_set = SMALL_SETS.iter().find(|(name, ..)| Some(*name) == last);
                }
                is_latin[half] = matches!(last, Some(b'B' | b's' | b'E'));
                continue;
            }
            b' ' => ' ',
            0..0x80 if let Some((_, keys, characters)) = small_set => {
                keys.find(char::from(byte)).and_then(|at| characters.chars().nth(at)).unwrap_or(UNKNOWN)
            }
            _ if !is_latin[usize::from(byte >> 7)] => UNKNOWN,
            0..0x80 => char::from(byte),
            // Non-sorting and joining marks, which show nothing.
            0x88 | 0x89 | 0x8d | 0x8e => continue,
            // A mark stands before its letter, and in Unicode after it.
            0xe0.. => {
                marks.push(nth(MARKS, 0xe0));
                continue;
            }
            0xa1.. => nth(LETTERS, 0xa1),
            _ => UNKNOWN,
        };
        text.push(character);
        text.extend(marks.drain(..));
    }
    text.push_str(&marks);
    if text.contains(UNKNOWN) {
        let remark = "MARC-8 outside the Latin script was read as \u{fffd}; convert the file to UTF-8 to keep it";
        findings.add("encoding", remark);
    }
    with_references_resolved(&text).nfc().collect()
}

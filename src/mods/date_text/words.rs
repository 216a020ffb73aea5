//! What the words of a date mean.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::mods::built_in::list;
use Token::*;

const FILE: &str = include_str!("../../../mappings/tables/date-words.txt");

/// Each with the name of its list.
#[rustfmt::skip]
const LISTS: &[(Token, &str)] = &[
    (Season(21), "spring"), (Season(22), "summer"), (Season(23), "autumn"), (Season(24), "winter"),
    (Century, "century"), (Part, "part"), (Circa, "circa"), (Probably, "probably"), (Before, "before"),
    (After, "after"), (NotAfter, "not-after"), (NotBefore, "not-before"), (OrEarlier, "or-earlier"),
    (OrLater, "or-later"), (Between, "between"), (From, "from"), (Since, "since"), (To, "to"), (And, "and"),
    (Or, "or"), (Present, "present"), (Unknown, "unknown"), (ThatIs, "that-is"), (Copyright, "copyright"),
    (CommonEra, "common-era"), (BeforeEra, "before-era"), (Filler, "filler"), (Remark, "remark"),
];

/// The most words that a phrase has.
pub(super) const LONGEST_PHRASE: usize = 5;

static MEANINGS: LazyLock<HashMap<&str, Token>> = LazyLock::new(|| {
    let mut meanings = HashMap::new();
    for month in 1..=12 {
        meanings.extend(list(FILE, &format!("month-{month}")).map(|word| (word, Month(month))));
    }
    meanings.extend(list(FILE, "ordinals").zip((1..).map(Ordinal)));
    meanings.extend(LISTS.iter().flat_map(|(token, name)| list(FILE, name).map(|word| (word, *token))));
    meanings
});

pub(super) fn meaning(phrase: &str) -> Option<Token> {
    MEANINGS.get(phrase).copied()
}

/// A Roman numeral, also with the `iiii` and final `j` of early printers.
pub(super) fn roman(word: &str) -> Option<i32> {
    let word = word.strip_suffix("ij").map_or(word.to_owned(), |start| format!("{start}ii"));
    let (mut rest, mut value) = (word.as_str(), 0);
    let places = [(1000, 'm', ' ', ' '), (100, 'c', 'd', 'm'), (10, 'x', 'l', 'c'), (1, 'i', 'v', 'x')];
    for (size, one, five, ten) in places {
        let less_one = |larger| rest.strip_prefix(one)?.strip_prefix(larger);
        let (digit, after) = match (less_one(ten), less_one(five)) {
            (Some(after), _) => (9, after),
            (_, Some(after)) => (4, after),
            _ => {
                let (fives, ones) = rest.strip_prefix(five).map_or((0, rest), |ones| (5, ones));
                let after = ones.trim_start_matches(one);
                (fives + i32::try_from(ones.len() - after.len()).ok().filter(|ones| *ones <= 4)?, after)
            }
        };
        (rest, value) = (after, value + digit * size);
    }
    (rest.is_empty() && value > 0).then_some(value)
}

/// Lower case without accents, with one hyphen, one apostrophe and one set of digits.
pub(super) fn folded(text: &str) -> String {
    let digit = |character: char, zero: char| char::from_digit(character as u32 - zero as u32, 10);
    let fold = |character| match character {
        '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{feff}' => None,
        'à'..='å' => Some('a'),
        'è'..='ë' => Some('e'),
        'ì'..='ï' => Some('i'),
        'ò'..='ö' => Some('o'),
        'ù'..='ü' => Some('u'),
        'ç' => Some('c'),
        'ñ' | 'ń' => Some('n'),
        'ś' => Some('s'),
        'ź' => Some('z'),
        '‐'..='―' | '−' => Some('-'),
        '’' | '‘' | '`' => Some('\''),
        '٠'..='٩' => digit(character, '٠'),
        '۰'..='۹' => digit(character, '۰'),
        '！'..='～' => char::from_u32(character as u32 - 0xfee0),
        _ if character.is_whitespace() => Some(' '),
        _ => Some(character),
    };
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'`') {
        return text.to_ascii_lowercase();
    }
    text.chars().flat_map(char::to_lowercase).filter_map(fold).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Year(i32),
    /// A decade or century: the first of so many years.
    Years {
        first: i32,
        count: i32,
    },
    Month(u32),
    /// By EDTF's numbers, from 21.
    Season(u32),
    /// A day, or a number whose meaning its neighbours give.
    Number {
        value: i32,
        digits: usize,
    },
    Ordinal(i32),
    Roman(i32),
    /// A year, and perhaps a month and day, written together in figures.
    Figures {
        year: i32,
        month: Option<u32>,
        day: Option<u32>,
    },
    Century,
    /// "Early", "second half" and the like, whose limits nobody agrees on.
    Part,
    Circa,
    Probably,
    QuestionMark,
    Before,
    After,
    NotBefore,
    NotAfter,
    OrEarlier,
    OrLater,
    Between,
    From,
    Since,
    To,
    Slash,
    Comma,
    And,
    Or,
    Present,
    Unknown,
    ThatIs,
    Copyright,
    CommonEra,
    BeforeEra,
    /// A word that adds nothing, such as "the".
    Filler,
    /// What leaves the date as it is but has no place in EDTF: brackets, a weekday, "printed".
    Remark,
}

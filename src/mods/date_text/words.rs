//! The words that dates are written with, in lower case and without accents.

use std::collections::HashMap;
use std::sync::LazyLock;

use Token::*;

/// English, French, German, Dutch, Scandinavian, Spanish, Catalan, Portuguese, Italian, Romanian, Latin, Hungarian,
/// Polish and Russian. Names such as `listopad`, which is another month in Croatian, are left out.
const MONTHS: [&str; 12] = [
    "january jan janu janua januar jany janry janvier janv janner jaenner januari enero ene gener janeiro gennaio genn \
     ianuarie ianuarius januarius januarii ianuarii styczen stycznia январь января янв",
    "february feb febr febru februa februar feby febry fevrier fev fevr feber februari febrero febrer fevereiro \
     febbraio febb febbr februarie februarius februarii luty lutego февраль февраля фев февр",
    "march mar marc mch mars marz maerz mrz maart mrt marts marzo marco martie martius martii marcius marzec marca \
     март марта",
    "april apr apri avril avr abril abr aprile aprilie aprilis kwiecien kwietnia апрель апреля апр",
    "may mai mei maj mayo maig maio maggio magg maius maii majus maja май мая",
    "june jun juin juni junio juny junho giugno giu iunie iunius junius junii iunii czerwiec czerwca июнь июня",
    "july jul juillet juil juill juli julio juliol julho luglio lug iulie iulius julius julii iulii lipiec lipca \
     июль июля",
    "august aug augu augus aout augustus augusti agosto agost augusztus sierpien sierpnia август августа авг",
    "september sep sept septe septem septr septembre septiembre setiembre setembre setembro settembre sett \
     septembrie septembris szeptember wrzesien wrzesnia сентябрь сентября сен сент",
    "october oct octo octob octr octobre oktober okt octubre outubro ottobre ott octombrie octobris pazdziernik \
     pazdziernika октябрь октября окт",
    "november nov nove novem novr novembre noviembre novembro noiembrie novembris ноябрь ноября ноя нояб",
    "december dec dece decem decr decembre dezember dez desember diciembre dic desembre dezembro dicembre decembrie \
     decembris grudzien grudnia декабрь декабря дек",
];

const NTH: &str = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth \
                   fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth twenty_first";

/// An underscore joins the words of a phrase.
const WORDS: &[(Token, &str)] = &[
    (Season(21), "spring printemps fruhling fruhjahr primavera lente voorjaar"),
    (Season(22), "summer ete sommer verano verao zomer"),
    (Season(23), "autumn fall automne herbst otono outono autunno herfst najaar"),
    (Season(24), "winter hiver invierno inverno"),
    (
        Century,
        "century centuries cent siecle siecles jahrhundert jahrhunderts jh jhd jhdt siglo siglos secolo sec seculo \
         eeuw",
    ),
    (
        Part,
        "early mid middle late beginning end first_half second_half 1st_half 2nd_half latter_half first_quarter \
            second_quarter third_quarter fourth_quarter last_quarter 1st_quarter 2nd_quarter 3rd_quarter 4th_quarter \
            debut milieu fin anfang mitte ende principios mediados finales fines inizio",
    ),
    (
        Circa,
        "circa ca cir circ cca approximately approximate approx about abt around est estimated vers environ env um \
             etwa hacia cerca omstreeks rond omkring около ок",
    ),
    (Probably, "probably possibly perhaps likely maybe presumably prob probable wohl vermutlich probablement"),
    (Before, "before pre prior_to earlier_than ante avant vor antes prima"),
    (After, "after post later_than apres nach despues dopo depois"),
    (NotAfter, "not_after no_later_than not_later_than on_or_before in_or_before nicht_nach"),
    (NotBefore, "not_before no_earlier_than not_earlier_than on_or_after in_or_after nicht_vor"),
    (OrEarlier, "or_earlier or_before"),
    (OrLater, "or_later or_after"),
    (Between, "between btw entre zwischen tra fra tussen"),
    (From, "from von vom dal van"),
    (Since, "since depuis seit desde"),
    (To, "to through thru until till bis hasta tot"),
    (And, "and et und y e"),
    (Or, "or ou oder"),
    (Present, "present current ongoing onward onwards today and_later and_after"),
    (
        Unknown,
        "unknown undated n_d nd s_d s_a s_f o_j no_date not_dated date_unknown unknown_date \
               date_of_publication_not_identified",
    ),
    (ThatIs, "i_e ie that_is recte vielmehr"),
    (Copyright, "copyright copyrighted copr cop"),
    (CommonEra, "ad a_d ce c_e anno_domini anno_dom n_chr ap_j_c apr_j_c"),
    (BeforeEra, "bc b_c bce b_c_e v_chr av_j_c"),
    (
        Filler,
        "the of in on year years anno annee an ano de del du le el il den der des am im jahr jahre dated г гг года \
         год r roku",
    ),
    (
        Remark,
        "sometime some_time inclusive sic printed published issued reprinted written created taken photographed \
         recorded filmed postmarked postmark signed made impr imprint printing impression released monday tuesday \
         wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun lundi mardi mercredi \
         jeudi vendredi samedi dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag lunes martes \
         miercoles jueves viernes sabado domingo",
    ),
];

/// The most words that a phrase has.
pub(super) const LONGEST_PHRASE: usize = 5;

static MEANINGS: LazyLock<HashMap<&str, Token>> = LazyLock::new(|| {
    let months = (1..).zip(MONTHS).map(|(month, names)| (Month(month), names));
    let ordinals = (1..).zip(NTH.split_whitespace()).map(|(nth, name)| (Ordinal(nth), name));
    let all = months.chain(ordinals).chain(WORDS.iter().copied());
    all.flat_map(|(token, words)| words.split_whitespace().map(move |word| (word, token))).collect()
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

//! The statements of RightsStatements.org and the licences of Creative Commons, by their addresses and their names.

use super::known::{COMMONS, RIGHTS_STATEMENTS};
use super::spelling::spelling;
use crate::text::fold;

/// The code and the English name of each statement of RightsStatements.org.
const NAMES: [(&str, &str); 12] = [
    ("InC-OW-EU", "In Copyright - EU Orphan Work"),
    ("InC-EDU", "In Copyright - Educational Use Permitted"),
    ("InC-NC", "In Copyright - Non-Commercial Use Permitted"),
    ("InC-RUU", "In Copyright - Rights-holder(s) Unlocatable or Unidentifiable"),
    ("InC", "In Copyright"),
    ("NoC-CR", "No Copyright - Contractual Restrictions"),
    ("NoC-NC", "No Copyright - Non-Commercial Use Only"),
    ("NoC-OKLR", "No Copyright - Other Known Legal Restrictions"),
    ("NoC-US", "No Copyright - United States"),
    ("CNE", "Copyright Not Evaluated"),
    ("UND", "Copyright Undetermined"),
    ("NKC", "No Known Copyright"),
];
/// The code of each term of a licence, and how its name starts.
const TERMS: [(&str, &[&str]); 3] =
    [("nc", &["noncommercial", "nocommercial"]), ("nd", &["noderiv", "nonderiv"]), ("sa", &["sharealike"])];
const VERSIONS: [&str; 5] = ["1.0", "2.0", "2.5", "3.0", "4.0"];

/// The countries that had licences of their own, by code and name.
const PORTS: &str = "ar argentina, at austria, au australia, be belgium, br brazil, ca canada, ch switzerland, \
    cl chile, cn china, cz czech, de germany deutschland, dk denmark, es spain españa, fi finland, fr france, \
    gr greece, hr croatia, hu hungary, ie ireland, igo, it italy italia, jp japan, kr korea, mx mexico, \
    nl netherlands nederland, no norway, nz zealand, pl poland polska, pt portugal, scotland, se sweden sverige, \
    uk england, us usa states, za africa";
/// The words of a licence's own name.
const OF_NAME: &str = "cc cc0 creative commons by attribution nc non commercial noncommercial nd no derivatives derivs \
    derivative works noderivatives noderivs sa share alike sharealike international unported generic universal \
    license licence public domain dedication mark zero united wales new south republic 0 1 2 3 4 5";
/// The words that may stand around the name, in a sentence that puts the whole item under it.
const OF_GRANT: &str = "this the a an is are it work item material resource image photograph object content document \
    thesis dissertation article under licensed licenced distributed released published made available provided \
    offered terms of for use open access";
/// With one of these the statement is denied, or is for something else than the whole item.
const OF_DOUBT: &str = "not except excluding unless but however metadata record records data description \
    transcription only portions parts some formerly previously nicht";

/// A statement that a text names.
pub struct Named {
    pub iri: String,
    /// The text says nothing beside it that could limit it.
    pub is_certain: bool,
}

/// The name and the IRI of each statement of RightsStatements.org.
pub fn statements() -> impl Iterator<Item = (&'static str, String)> {
    NAMES.into_iter().map(|(code, name)| (name, format!("{RIGHTS_STATEMENTS}{code}/1.0/")))
}

pub fn is_standard(iri: &str) -> bool {
    let iri = spelling(iri);
    iri.starts_with(RIGHTS_STATEMENTS) || iri.starts_with(COMMONS)
}

/// `In Copyright` or `CC BY-SA 3.0 DE`, for an IRI as its owner spells it.
pub fn name(iri: &str) -> Option<String> {
    if let Some(path) = iri.strip_prefix(RIGHTS_STATEMENTS) {
        return NAMES.iter().find(|(code, _)| path.split('/').next() == Some(code)).map(|(_, name)| (*name).to_owned());
    }
    match Vec::from_iter(iri.strip_prefix(COMMONS)?.split_terminator('/'))[..] {
        ["publicdomain", "zero", version] => Some(format!("CC0 {version}")),
        ["publicdomain", "mark", version] => Some(format!("Public Domain Mark {version}")),
        ["licenses", ref terms @ ..] => Some(format!("CC {}", terms.join(" ").to_uppercase())),
        _ => None,
    }
}

/// True if the words do nothing but name what the address leads to, and so can be its label in every record.
pub fn is_name_of(text: &str, iri: &str) -> bool {
    const LONGEST: usize = 60;
    /// Any longer is a sentence.
    const LONGEST_WITH_STOP: usize = 24;
    match is_standard(iri) {
        true => of_words(text).is_some_and(|named| named.is_certain && named.iri == spelling(iri)),
        false => {
            text.len() <= if text.ends_with('.') { LONGEST_WITH_STOP } else { LONGEST }
                && !text.trim_end_matches('.').contains(['.', '©', ':'])
                && !text.contains(char::is_numeric)
        }
    }
}

/// The statement that an address is meant to lead to.
pub fn of_address(address: &str) -> Option<String> {
    let lower = address.trim_end_matches(['.', ',', ';']).to_lowercase();
    let mut steps = lower.split(['/', '?', '#']).filter(|step| !step.is_empty()).skip_while(|step| !step.contains('.'));
    let host = steps.next()?;
    let host = host.rsplit(':').next().unwrap_or(host).trim_start_matches("www.");
    let is = |known: &str| host.len() < 30 && strsim::damerau_levenshtein(host, known) <= 3;
    let steps: Vec<_> = steps.collect();
    if is("rightsstatements.org") {
        let (code, _) =
            NAMES.iter().find(|(code, _)| steps.iter().take(2).any(|step| step.eq_ignore_ascii_case(code)))?;
        return Some(format!("{RIGHTS_STATEMENTS}{code}/1.0/"));
    }
    match steps[..] {
        _ if !is("creativecommons.org") => None,
        ["publicdomain", tool @ ("zero" | "mark"), ..] => Some(format!("{COMMONS}publicdomain/{tool}/1.0/")),
        [kind, code, version, ref rest @ ..] if kind.starts_with("licen") && VERSIONS.contains(&version) => {
            let is_known = ["by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd"].contains(&code);
            let country = rest.first().filter(|step| step.len() == 2 || **step == "igo").map(|step| format!("{step}/"));
            is_known.then(|| format!("{COMMONS}licenses/{code}/{version}/{}", country.unwrap_or_default()))
        }
        _ => None,
    }
}

fn words(text: &str) -> Vec<String> {
    let prose =
        text.split_whitespace().filter(|piece| of_address(piece.trim_matches(['(', ')', '<', '>', '"'])).is_none());
    let words = prose.flat_map(|piece| piece.split(|sign: char| !sign.is_alphanumeric()));
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// True if its words deny a statement, or give it to something else than the whole item.
pub fn is_limited(text: &str) -> bool {
    let opening = text.split(['.', ':', ';']).next().unwrap_or(text);
    statement(opening).is_none() && words(text).iter().any(|word| is_in(OF_DOUBT, word))
}

fn statement(name: &str) -> Option<String> {
    let run = fold(name);
    let is_it =
        |name: &str| name.bytes().filter(u8::is_ascii_alphabetic).map(|byte| byte.to_ascii_lowercase()).eq(run.bytes());
    NAMES.iter().find(|(_, name)| is_it(name)).map(|(code, _)| format!("{RIGHTS_STATEMENTS}{code}/1.0/"))
}

pub fn of_words(text: &str) -> Option<Named> {
    let whole = statement(text).map(|iri| Named { iri, is_certain: true });
    // It may be followed by the statement's own explanation, after a mark that ends the name.
    let opening = || statement(text.split(['.', ':', ';']).next()?).map(|iri| Named { iri, is_certain: false });
    whole.or_else(opening).or_else(|| if is_limited(text) { None } else { licence(text) })
}

fn licence(text: &str) -> Option<Named> {
    let words = words(text);
    let (run, has) = (words.concat(), |word: &str| words.iter().any(|other| other == word));
    let port_of = |word: &str| PORTS.split(", ").find(|port| is_in(port, word))?.split(' ').next();
    let is_plain = words.iter().all(|word| is_in(OF_NAME, word) || is_in(OF_GRANT, word) || port_of(word).is_some());
    if has("cc0") || run.contains("publicdomaindedication") {
        return Some(Named { iri: format!("{COMMONS}publicdomain/zero/1.0/"), is_certain: is_plain });
    } else if run.contains("publicdomainmark") {
        return Some(Named { iri: format!("{COMMONS}publicdomain/mark/1.0/"), is_certain: is_plain });
    }
    let is_short = words.windows(2).any(|pair| pair == ["cc", "by"]);
    let mut versions = VERSIONS.iter().filter(|version| text.contains(**version));
    let is_licence = is_short || (run.contains("creativecommons") && has("attribution"));
    let (Some(version), None, true) = (versions.next(), versions.next(), is_licence) else { return None };
    // Among other words a code must follow the licence's name, since `Durham, NC` is a place.
    let follows_name = |code: &str| words.windows(2).any(|pair| pair[1] == code && is_in(OF_NAME, &pair[0]));
    let has_code = |code: &str| (is_plain && has(code)) || follows_name(code);
    let terms = TERMS.iter().filter(|(code, names)| has_code(code) || names.iter().any(|name| run.contains(name)));
    let code: String = terms.map(|(code, _)| format!("-{code}")).collect();
    // Before 4.0 each country had its own licence, whose name follows the version within the sentence.
    let rest = text.split_once(version)?.1.split(['.', ',', ';', '(', ')']).next()?;
    let after = self::words(rest);
    // In `3.0 No Derivatives` the sentence goes on, and names no country.
    let is_english = |at: usize| {
        is_in("at be it no", &after[at]) && at + 1 < after.len() && !rest.contains(&after[at].to_uppercase())
    };
    let mut names = (0..after.len().min(2)).filter(|at| !is_english(*at));
    let port = names.find_map(|at| port_of(&after[at])).filter(|_| *version != "4.0");
    let is_international = *version == "4.0" || has("unported") || has("generic");
    let iri =
        format!("{COMMONS}licenses/by{code}/{version}/{}", port.map(|port| format!("{port}/")).unwrap_or_default());
    (!code.contains("nd-sa")).then_some(Named { iri, is_certain: is_plain && (is_international || port.is_some()) })
}

//! From the words or a misspelt address of a rights statement to its IRI.

use super::keys;
use crate::table::{Confidence, Proposal};
use crate::values::Value;
use crate::vocabulary::{COMMONS, RIGHTS_STATEMENTS, spelling};

/// The code and the English name of each statement of RightsStatements.org. A name comes before any that starts it.
const NAMES: [(&str, &str); 12] = [
    ("InC-OW-EU", "in copyright eu orphan work"),
    ("InC-EDU", "in copyright educational use permitted"),
    ("InC-NC", "in copyright non commercial use permitted"),
    ("InC-RUU", "in copyright rights holder s unlocatable or unidentifiable"),
    ("InC", "in copyright"),
    ("NoC-CR", "no copyright contractual restrictions"),
    ("NoC-NC", "no copyright non commercial use only"),
    ("NoC-OKLR", "no copyright other known legal restrictions"),
    ("NoC-US", "no copyright united states"),
    ("CNE", "copyright not evaluated"),
    ("UND", "copyright undetermined"),
    ("NKC", "no known copyright"),
];
const TERMS: [(&str, &[&str]); 3] =
    [("nc", &["noncommercial"]), ("nd", &["noderivatives", "noderivs", "noderivativeworks"]), ("sa", &["sharealike"])];
const VERSIONS: [&str; 5] = ["1.0", "2.0", "2.5", "3.0", "4.0"];

pub fn statement(name: &str, value: &Value) -> Option<Proposal> {
    if name != "accessCondition" {
        return None;
    }
    if !value.iri.is_empty() {
        let iri = of_address(&value.iri).filter(|iri| *iri != spelling(&value.iri))?;
        return Some(Proposal::new(Confidence::High, "its address is a misspelling of this one").with_iri(&iri));
    }
    let mut addresses: Vec<_> = value.text.split([' ', '"', '<', '>', '(', ')']).filter_map(of_address).collect();
    addresses.dedup();
    if let [only] = &addresses[..] {
        // The words may name another statement than the address does.
        let confidence = Confidence::high_if(of_words(&value.text).is_none_or(|(iri, _)| iri == *only));
        return Some(Proposal::new(confidence, "its text gives the address of this statement").with_iri(only));
    }
    let (iri, confidence) = if addresses.is_empty() { of_words(&value.text) } else { None }?;
    Some(Proposal::new(confidence, "its text names this statement").with_iri(&iri))
}

/// The statement that an address is meant to lead to.
fn of_address(address: &str) -> Option<String> {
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

fn of_words(text: &str) -> Option<(String, Confidence)> {
    let words = keys::words(text);
    let run = words.concat();
    for (code, name) in NAMES {
        let name = name.replace(' ', "");
        // It may be followed by the statement's own explanation, after a mark that ends the name.
        let opening = keys::words(text.split(['.', ':', ';']).next().unwrap_or(text)).concat();
        if run == name || opening == name {
            return Some((format!("{RIGHTS_STATEMENTS}{code}/1.0/"), Confidence::high_if(run == name)));
        }
    }
    licence(text, &words, &run)
}

fn licence(text: &str, words: &[String], run: &str) -> Option<(String, Confidence)> {
    let has = |word: &str| words.iter().any(|other| other == word);
    // A long text may well license one part and not another.
    let confidence = Confidence::high_if(words.len() <= 25 && !["not", "except", "but"].into_iter().any(has));
    if has("cc0") || run.contains("publicdomaindedication") {
        return Some((format!("{COMMONS}publicdomain/zero/1.0/"), confidence));
    } else if run.contains("publicdomainmark") {
        return Some((format!("{COMMONS}publicdomain/mark/1.0/"), confidence));
    }
    let is_short = words.windows(2).any(|pair| pair == ["cc", "by"]);
    let mut versions = VERSIONS.iter().filter(|version| text.contains(**version));
    let is_licence = is_short || (run.contains("creativecommons") && has("attribution"));
    let (Some(version), None, true) = (versions.next(), versions.next(), is_licence) else { return None };
    let terms =
        TERMS.iter().filter(|(code, names)| (is_short && has(code)) || names.iter().any(|name| run.contains(name)));
    let code: String = terms.map(|(code, _)| format!("-{code}")).collect();
    // Before 4.0 each country had its own licence.
    let is_international = *version == "4.0" || has("unported") || has("generic");
    let country = if !is_international && run.contains("unitedstates") { "us/" } else { "" };
    let confidence = confidence.min(Confidence::high_if(is_international || !country.is_empty()));
    (!code.contains("nd-sa")).then(|| (format!("{COMMONS}licenses/by{code}/{version}/{country}"), confidence))
}

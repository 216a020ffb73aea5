//! From a term of one vocabulary to all that it may be in another.

use super::marc::{self, MarcRule};
use super::{Code, Scheme, Vocabulary};
use crate::error::{Error, Result};
use crate::text::{did_you_mean, push_new};

#[derive(Debug, Default)]
pub struct CrosswalkAnswer {
    pub from: String,
    /// Empty where there is no equivalent.
    pub to: String,
    pub iri: String,
    /// SobekCM's MARC format, where either side is MARC.
    pub marc_format: String,
    pub note: String,
}

/// What a term says: each reading is a set of types that hold together.
struct SourceTerm<'a> {
    name: String,
    readings: Vec<Vec<Code>>,
    marc: Option<marc::MarcReading<'a>>,
}

/// The answers for one term, or for every term of `from`.
pub fn crosswalk(
    scheme: &Scheme,
    term: Option<&str>,
    from: Vocabulary,
    to: Vocabulary,
    field_008: &str,
) -> Result<Vec<CrosswalkAnswer>> {
    let all = terms_of(scheme, from);
    let Some(term) = term else {
        let terms = all.iter().filter_map(|name| read(scheme, name, from, field_008));
        return Ok(terms.flat_map(|term| answers(scheme, &term, from, to)).collect());
    };
    let known = read(scheme, term, from, field_008).ok_or_else(|| {
        let guess = did_you_mean(term, all.iter().map(String::as_str));
        let (from, to) = (from.name(), to.name());
        let help = format!("{guess}`modsgraph crosswalk --from {from} --to {to}` lists them all");
        Error::input(format!("\"{term}\" is not a term of {from}")).with_help(help)
    })?;
    Ok(answers(scheme, &known, from, to))
}

fn terms_of(scheme: &Scheme, vocabulary: Vocabulary) -> Vec<String> {
    let mut terms = Vec::new();
    match vocabulary {
        Vocabulary::Marc => terms.extend(scheme.marc.iter().filter_map(MarcRule::leader06).map(str::to_owned)),
        Vocabulary::Loc | Vocabulary::Dc => {
            scheme.codes().flat_map(|code| scheme.write(code, vocabulary)).for_each(|term| push_new(&mut terms, term))
        }
        _ => terms.extend(scheme.meanings(vocabulary).iter().map(|meaning| meaning.term.clone())),
    }
    terms
}

fn read<'a>(scheme: &'a Scheme, term: &str, from: Vocabulary, field_008: &str) -> Option<SourceTerm<'a>> {
    let each = |name: &str, codes: &[Code]| {
        let readings = codes.iter().map(|code| vec![*code]).collect();
        SourceTerm { name: name.to_owned(), readings, marc: None }
    };
    let meaning = |vocabulary| scheme.read(term, vocabulary).map(|meaning| each(&meaning.term, &meaning.codes));
    let by_name = || scheme.codes().find(|code| scheme.name(*code).eq_ignore_ascii_case(term.trim()));
    match from {
        Vocabulary::Marc => {
            let leader =
                if term.trim().chars().count() <= 2 { format!("      {}", term.trim()) } else { term.to_owned() };
            // A leader starts with its length, or with marks in place of that; `photograph` is none.
            if leader.chars().take(5).any(|mark| mark.is_alphabetic() && !mark.eq_ignore_ascii_case(&'x')) {
                return None;
            }
            let reading = marc::read(&scheme.marc, &leader, field_008);
            let has_type = reading.codes.iter().any(|code| !scheme.is_qualifier(*code));
            let readings = vec![reading.codes.clone()];
            has_type.then(|| SourceTerm { name: term.to_owned(), readings, marc: Some(reading) })
        }
        Vocabulary::Loc => {
            let code = scheme.code(term.trim()).or_else(|| scheme.likeliest(term, from))?;
            Some(each(code.as_str(), &[code]))
        }
        Vocabulary::Mods => meaning(from)
            .or_else(|| by_name().filter(|code| scheme.is_qualifier(*code)).map(|code| each(term, &[code]))),
        // `Text` is DCMI's, and `text` is the MODS value.
        Vocabulary::Dc => meaning(Vocabulary::Dcmi)
            .filter(|dcmi| dcmi.name == term)
            .or_else(|| by_name().map(|code| each(scheme.name(code), &[code])))
            .or_else(|| meaning(Vocabulary::Mods))
            .or_else(|| meaning(Vocabulary::Dcmi)),
        _ => meaning(from),
    }
}

fn answers(scheme: &Scheme, term: &SourceTerm<'_>, from: Vocabulary, to: Vocabulary) -> Vec<CrosswalkAnswer> {
    let rule_answer = |rule: &MarcRule| CrosswalkAnswer {
        to: rule.describe(),
        marc_format: rule.format.clone().unwrap_or_default(),
        ..CrosswalkAnswer::default()
    };
    let direct: Vec<_> =
        scheme.marc.iter().filter(|rule| rule.sobekcm.as_ref() == Some(&term.name)).map(rule_answer).collect();
    let (mut answers, is_choice) = match (from, to, &term.marc) {
        _ if from == to => (vec![CrosswalkAnswer { to: term.name.clone(), ..CrosswalkAnswer::default() }], false),
        // MARC and SobekCM have a table of their own, finer than the way through MODS.
        (Vocabulary::Sobekcm, Vocabulary::Marc, _) if !direct.is_empty() => (direct, true),
        (_, Vocabulary::Sobekcm, Some(reading)) => {
            let mut answer =
                CrosswalkAnswer { to: reading.sobekcm.unwrap_or_default().to_owned(), ..CrosswalkAnswer::default() };
            let kept = scheme.read(&answer.to, to).map_or(&[][..], |meaning| &meaning.codes);
            for code in reading.codes.iter().filter(|code| !kept.contains(code)) {
                let lossy = format!("lossy: does not say {}", scheme.name(*code));
                answer.remark(if *code == Code::COLLECTION { "also set as a collection" } else { &lossy });
            }
            (vec![answer], false)
        }
        _ => {
            let mut answers: Vec<CrosswalkAnswer> = Vec::new();
            let has_options = |code: &Code| {
                matches!(to, Vocabulary::Sobekcm | Vocabulary::Marc) && write(scheme, *code, to, term).len() > 1
            };
            for answer in term.readings.iter().flatten().flat_map(|code| write(scheme, *code, to, term)) {
                let repeats =
                    |old: &CrosswalkAnswer| old.to == answer.to && (!answer.to.is_empty() || old.note == answer.note);
                if !answers.iter().any(repeats) {
                    answers.push(answer);
                }
            }
            (answers, term.readings.len() > 1 || term.readings.iter().flatten().any(has_options))
        }
    };
    let count = answers.iter().filter(|answer| !answer.to.is_empty()).count();
    let is_choice = is_choice || (term.readings.len() > 1 && to == Vocabulary::Dc);
    let one_of_several = format!("one of several answers ({count})");
    for answer in &mut answers {
        answer.from.clone_from(&term.name);
        if !answer.to.is_empty() {
            if count > 1 {
                answer.remark(if is_choice { &one_of_several } else { "all of these are written" });
            }
            answer.iri = to.namespace().map(|namespace| format!("{namespace}{}", answer.to)).unwrap_or_default();
        }
        if let Some(reading) = &term.marc {
            answer.marc_format = reading.format.unwrap_or_default().to_owned();
            reading.findings.iter().for_each(|finding| answer.remark(finding));
        }
    }
    answers
}

/// One type in the target vocabulary, with what is lost on the way.
fn write(scheme: &Scheme, code: Code, to: Vocabulary, source: &SourceTerm<'_>) -> Vec<CrosswalkAnswer> {
    let exact = scheme.write(code, to);
    let terms = if exact.is_empty() { scheme.write(scheme.main(code), to) } else { exact };
    if terms.is_empty() {
        let gives_code = |name: &&str| marc::read(&scheme.marc, &format!("      {name}"), "").codes.contains(&code);
        let names: Vec<_> = scheme.marc.iter().filter_map(MarcRule::leader06).filter(gives_code).collect();
        let noted = |to: &str, note: &str| CrosswalkAnswer {
            to: to.to_owned(),
            note: note.to_owned(),
            ..CrosswalkAnswer::default()
        };
        if to == Vocabulary::Marc && !names.is_empty() {
            return names.into_iter().map(|name| noted(name, "it depends on the type")).collect();
        }
        return vec![noted("", &format!("lossy: no equivalent of {} in {}", scheme.name(code), to.name()))];
    }
    let answer = |term: String| {
        let mut answer = CrosswalkAnswer::default();
        let back = read(scheme, &term, to, "");
        let meanings: Vec<Code> = back.iter().flat_map(|back| back.readings.concat()).collect();
        let is_meant = |code: &Code| source.readings.iter().any(|reading| reading.contains(code));
        if to != Vocabulary::Dc && !meanings.iter().all(is_meant) {
            let names: Vec<_> = meanings.iter().map(|code| scheme.name(*code)).collect();
            let names = names.join(if to == Vocabulary::Marc { " and " } else { " or " });
            answer.remark(&format!("lossy: reads back as {names}"));
        }
        if to == Vocabulary::Marc {
            answer.marc_format = back.and_then(|back| back.marc?.format).unwrap_or_default().to_owned();
            marc::written_for(&scheme.marc, &[code, Code::MANUSCRIPT])
                .filter(|rule| rule.describe() != term)
                .for_each(|rule| answer.remark(&format!("{} for a manuscript", rule.describe())));
        }
        CrosswalkAnswer { to: term, ..answer }
    };
    let mut answers: Vec<_> = terms.into_iter().map(answer).collect();
    // `text_letter` and `Aerial` say more than their type does.
    let is_finer = source.marc.is_none()
        && [Vocabulary::Untl, Vocabulary::Sobekcm].into_iter().any(|vocabulary| {
            let written = scheme.write(code, vocabulary);
            scheme.read(&source.name, vocabulary).is_some_and(|meaning| meaning.term == source.name)
                && written != [source.name.clone()]
                && (vocabulary == Vocabulary::Untl || written.len() > 1)
                && scheme.read(&source.name, Vocabulary::Dcmi).is_none()
        });
    if is_finer {
        answers.iter_mut().for_each(|answer| answer.remark(&format!("lossy: {} is narrower", source.name)));
    }
    answers
}

impl CrosswalkAnswer {
    fn remark(&mut self, remark: &str) {
        self.note = if self.note.is_empty() { remark.to_owned() } else { format!("{}; {remark}", self.note) };
    }
}

//! The type that a MARC 21 leader and field 008 give, by the rules in `crosswalk.toml`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Code;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Position {
    Leader06,
    Leader07,
    #[serde(rename = "field008_21")]
    Frequency,
    #[serde(rename = "field008_33")]
    VisualMaterial,
}

impl Position {
    fn character_in(self, leader: &str, field_008: &str) -> Option<char> {
        let (text, at) = match self {
            Self::Leader06 => (leader, 6),
            Self::Leader07 => (leader, 7),
            Self::Frequency => (field_008, 21),
            Self::VisualMaterial => (field_008, 33),
        };
        text.chars().nth(at).map(|character| character.to_ascii_lowercase())
    }

    fn name(self) -> &'static str {
        ["Leader/06", "Leader/07", "008/21", "008/33"][self as usize]
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MarcRule {
    when: BTreeMap<Position, String>,
    types: Vec<Code>,
    adds: Vec<Code>,
    /// Types with no code of their own, for which this one is written.
    written_for: Vec<Code>,
    pub one_way: bool,
    pub sobekcm: Option<String>,
    pub format: Option<String>,
    finding: Option<String>,
}

impl MarcRule {
    pub fn codes(&self) -> impl Iterator<Item = &Code> {
        self.types.iter().chain(&self.adds).chain(&self.written_for)
    }

    /// The code, if the rule goes by Leader/06 alone.
    pub fn leader06(&self) -> Option<&str> {
        if self.when.len() == 1 { self.when.get(&Position::Leader06).map(String::as_str) } else { None }
    }

    /// `k`, or `Leader/07 s, 008/21 n`.
    pub fn describe(&self) -> String {
        let each = self.when.iter().map(|(position, allowed)| {
            format!("{} {}", position.name(), allowed.chars().map(String::from).collect::<Vec<_>>().join(" or "))
        });
        self.leader06().map_or_else(|| each.collect::<Vec<_>>().join(", "), str::to_owned)
    }
}

#[derive(Debug, Default)]
pub struct MarcReading<'a> {
    pub codes: Vec<Code>,
    pub sobekcm: Option<&'a str>,
    pub format: Option<&'a str>,
    pub findings: Vec<&'a str>,
}

pub fn read<'a>(rules: &'a [MarcRule], leader: &str, field_008: &str) -> MarcReading<'a> {
    let allows = |(position, allowed): (&Position, &String)| {
        position.character_in(leader, field_008).is_some_and(|character| allowed.contains(character))
    };
    let mut reading = MarcReading::default();
    for rule in rules.iter().filter(|rule| rule.when.iter().all(allows)) {
        if !rule.types.is_empty() {
            reading.codes.clone_from(&rule.types);
        }
        reading.codes.extend(&rule.adds);
        reading.sobekcm = rule.sobekcm.as_deref().or(reading.sobekcm);
        reading.format = rule.format.as_deref().or(reading.format);
        reading.findings.extend(rule.finding.as_deref());
    }
    reading
}

/// The rules that say exactly these types.
pub fn written_for<'a>(rules: &'a [MarcRule], codes: &'a [Code]) -> impl Iterator<Item = &'a MarcRule> {
    let says_it = move |rule: &&MarcRule| {
        (rule.leader06().is_some() && (rule.types == codes || rule.written_for == codes)) || rule.adds == codes
    };
    rules.iter().filter(|rule| !rule.one_way).filter(says_it)
}

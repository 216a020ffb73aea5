//! A rule's regular expression, and what its matches become.

use regex::{Regex, RegexBuilder};

use super::rule::NewValue;
use crate::machine::limits;
use crate::table::escape::{NOTHING, between_bars, exact_text};

/// Stands for a bar of the replacement until the text is split. XML cannot hold it, so no value has it.
const SPLIT: char = '\u{1}';

#[derive(Debug, Clone)]
pub struct Pattern {
    regex: Regex,
    /// As the crate `regex` takes it.
    replacement: Option<String>,
}

impl Pattern {
    /// Fails with what is wrong.
    pub fn new(pattern: &str, new_value: &NewValue) -> Result<Self, String> {
        let too_large = || "the pattern is too large; repeat less in it, or part it over several rows".to_owned();
        if pattern.len() > limits::PATTERN_BYTES {
            return Err(too_large());
        }
        let regex = RegexBuilder::new(pattern).dot_matches_new_line(true).build().map_err(|error| match error {
            regex::Error::Syntax(message) => {
                let cause = message.rsplit("error: ").next().unwrap_or_default();
                format!("the pattern {pattern} is faulty: {cause}; put a backslash before a sign that is meant as text")
            }
            _ => too_large(),
        })?;
        let replacement = match new_value {
            NewValue::Replacement(cell) => Some(replacement(cell, &regex)?),
            _ => None,
        };
        Ok(Self { regex, replacement })
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }

    /// The texts that are left, not yet tidied. None if they would be too long.
    pub fn replace(&self, text: &str) -> Option<Vec<String>> {
        let Some(replacement) = &self.replacement else { return Some(vec![text.to_owned()]) };
        let (mut replaced, mut copied) = (String::new(), 0);
        for groups in self.regex.captures_iter(text) {
            let whole = groups.get_match();
            replaced.push_str(&text[copied..whole.start()]);
            groups.expand(replacement, &mut replaced);
            copied = whole.end();
            if replaced.len() > limits::REPLACED_BYTES.max(text.len() + replacement.len()) {
                return None;
            }
        }
        Some((replaced + &text[copied..]).split(SPLIT).map(str::to_owned).collect())
    }
}

fn replacement(cell: &str, regex: &Regex) -> Result<String, String> {
    let is_group =
        |digit: char| digit.to_digit(10).is_some_and(|group| (1..regex.captures_len()).contains(&(group as usize)));
    if let Some(digit) =
        cell.split('\\').skip(1).find_map(|after| after.chars().next().filter(|first| is_group(*first)))
    {
        return Err(format!("new_value has \\{digit}; write ${digit} for a group of the pattern"));
    } else if let Some(text) = exact_text(cell) {
        return Ok(text.replace('$', "$$"));
    }
    let piece = |piece: &str| {
        if piece.trim().eq_ignore_ascii_case(NOTHING) { String::new() } else { piece.replace("\\|", "|") }
    };
    let cell = Vec::from_iter(between_bars(cell).map(piece)).join(&SPLIT.to_string());
    let (mut written, mut rest) = (String::new(), cell.as_str());
    while let Some((before, after)) = rest.split_once('$') {
        let digits = after.len() - after.trim_start_matches(|letter: char| letter.is_ascii_digit()).len();
        let group;
        (group, rest) =
            after.strip_prefix('{').and_then(|braced| braced.split_once('}')).unwrap_or(after.split_at(digits));
        let is_known = group.parse().is_ok_and(|number: usize| number < regex.captures_len())
            || regex.capture_names().any(|name| name == Some(group));
        if group.is_empty() {
            rest = rest.strip_prefix('$').unwrap_or(rest);
            written.extend([before, "$$"]);
        } else if is_known {
            // Without the braces, `$1s` would name a group `1s`.
            written.extend([before, "${", group, "}"]);
        } else {
            return Err(format!(
                "new_value has ${group}, and the pattern has no such group; write $$ for a dollar sign"
            ));
        }
    }
    Ok(written + rest)
}

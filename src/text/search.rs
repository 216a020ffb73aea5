//! Finds what was typed, whatever its capitals and accents, and whether its quotes are straight or curly.

use unicode_normalization::UnicodeNormalization;

fn plain(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut plain = String::with_capacity(text.len());
    // NFKD would make a space of the accent that stands for an apostrophe.
    for letter in
        text.chars().map(|letter| if letter == '´' { '\'' } else { letter }).nfkd().flat_map(char::to_lowercase)
    {
        match letter {
            '‘' | '’' | '‚' | '′' | '\u{2b9}' | '\u{2bb}' | '\u{2bc}' => plain.push('\''),
            '“' | '”' | '„' => plain.push('"'),
            '\u{2010}'..='\u{2015}' | '−' => plain.push('-'),
            '\u{300}'..='\u{36f}' | '\u{fe20}'..='\u{fe2f}' => {}
            _ if super::is_invisible(letter) => {}
            _ if let Some(spelling) = super::plain_spelling(letter) => plain.push_str(spelling),
            _ => plain.push(letter),
        }
    }
    plain
}

pub struct Search(Vec<String>);

impl Search {
    pub fn new(typed: Option<&str>) -> Self {
        Self(plain(typed.unwrap_or_default()).split_whitespace().map(str::to_owned).collect())
    }

    /// True if each word is in one of the texts. A word that has no punctuation is found across any.
    pub fn finds<'t>(&self, texts: impl IntoIterator<Item = &'t str>) -> bool {
        if self.0.is_empty() {
            return true;
        }
        let text = texts.into_iter().fold(String::new(), |all, text| all + &plain(text) + " ");
        let joined = std::cell::LazyCell::new(|| text.replace(|sign: char| sign != ' ' && !sign.is_alphanumeric(), ""));
        self.0.iter().all(|word| text.contains(word) || joined.contains(word))
    }
}

#[cfg(test)]
#[test]
fn accents_and_quotes_do_not_count_and_typed_punctuation_does() {
    let finds = |typed, text| Search::new(Some(typed)).finds([text]);
    for (typed, text) in [
        ("uber", "Über"),
        ("ÜBER", "u\u{308}ber"),
        ("o'neill", "O’Neill"),
        ("oneill", "O'Neill"),
        ("lodz", "Łódź"),
        (";", "a; b"),
        ("1901-02", "1901–02"),
    ] {
        assert!(finds(typed, text), "{typed}");
    }
    assert!(!finds(";", "a, b") && !finds("mill weir", "mill") && !finds("a.b", "ab"));
}

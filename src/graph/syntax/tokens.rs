//! Cuts SPARQL into words and signs, however faulty it is.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    UnclosedText,
    Iri,
    Variable,
    /// A keyword or function, or what is meant as one.
    Word,
    /// It has a prefix, as `dcterms:title` has.
    Name,
    Number,
    Language,
    Sign,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    /// `words` are separated by spaces.
    pub fn is_among(&self, words: &str) -> bool {
        words.split_ascii_whitespace().any(|word| self.is(word))
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// Without comments and white space.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = text[at..].trim_start_matches([' ', '\t', '\r', '\n']);
            let start = text.len() - rest.len();
            if rest.starts_with('#') {
                at = start + rest.find(['\n', '\r']).unwrap_or(rest.len());
                continue;
            }
            let (kind, length) = first_token(rest)?;
            at = start + length;
            return Some(Token { kind, text: &rest[..length], start });
        }
    })
}

fn first_token(text: &str) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    let until = |ends: &dyn Fn(char) -> bool| {
        text[first.len_utf8()..].find(ends).map_or(text.len(), |end| end + first.len_utf8())
    };
    Some(match first {
        '"' | '\'' => quoted(text),
        '<' => {
            let end = until(&|next| next <= ' ' || "<>\"{}|^`".contains(next));
            let is_iri = text[end..].starts_with('>') && end < 2048 && text[..end].matches('(').count() < 8;
            if is_iri { (Kind::Iri, end + 1) } else { (Kind::Sign, 1) }
        }
        '?' | '$' => match until(&|next| !(next.is_alphanumeric() || next == '_')) {
            1 => (Kind::Sign, 1),
            length => (Kind::Variable, length),
        },
        '@' => (Kind::Language, until(&|next| !(next.is_ascii_alphanumeric() || next == '-'))),
        '0'..='9' => {
            let digits = &text[..until(&|next| !(next.is_ascii_digit() || ".eE".contains(next)))];
            (Kind::Number, digits.trim_end_matches(['.', 'e', 'E']).len())
        }
        _ if first.is_alphabetic() || first == ':' || first == '_' => {
            let word = &text[..until(&|next| !(next.is_alphanumeric() || "_-:%".contains(next)))];
            if word.contains(':') { (Kind::Name, word.len()) } else { (Kind::Word, word.len()) }
        }
        _ => (Kind::Sign, first.len_utf8()),
    })
}

fn quoted(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let quotes = &bytes[..if bytes.starts_with(&[bytes[0]; 3]) { 3 } else { 1 }];
    let mut at = quotes.len();
    while at < bytes.len() && (quotes.len() == 3 || bytes[at] != b'\n') {
        if bytes[at..].starts_with(quotes) {
            return (Kind::Text, at + quotes.len());
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (Kind::UnclosedText, at.min(bytes.len()))
}

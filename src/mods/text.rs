//! An element's words as plain text: composed, and without pasted HTML or the marks that steer sorting.

use std::borrow::Cow;

use crate::finding::Findings;
use crate::text::{collapse, composed, shorten};
use crate::xml::{Element, tidy};

const BLOCK_TAGS: [&str; 14] =
    ["p", "div", "li", "ul", "ol", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6", "tr", "table"];
const INLINE_TAGS: [&str; 17] = [
    "a", "b", "br", "cite", "em", "font", "i", "italic", "bold", "small", "span", "strong", "sub", "sup", "u", "td",
    "tbody",
];
/// MARC's and ISO 6630's marks around the words that sorting passes over.
const SORTING_MARKS: [char; 4] = ['\u{98}', '\u{9c}', '\u{88}', '\u{89}'];

/// Its text on one line.
pub fn line(element: Element<'_>) -> Cow<'_, str> {
    element.plain_text().map_or_else(|| plain(element.text()), Cow::from)
}

/// A line of text without tags or sorting marks.
pub fn plain(text: Cow<'_, str>) -> Cow<'_, str> {
    let text = without_sorting_marks(&text).map_or(text, |mended| tidy(mended.into()));
    composed(without_tags(&text).map_or(text, |mended| tidy(mended.into())))
}

/// Its text with one blank line between paragraphs. The elements of another schema are listed with semicolons.
pub fn paragraphs(element: Element<'_>) -> Cow<'_, str> {
    if let Some(text) = element.plain_text() {
        return text.into();
    } else if element.has_children() && !element.has_own_text() && !has_html(element) {
        return Vec::from_iter(element.leaves().map(line)).join("; ").into();
    }
    let text = element.text_in_blocks();
    let text = without_sorting_marks(&text).map_or(text, Cow::from);
    let text = without_tags(&text).map_or(text, Cow::from);
    in_paragraphs(text)
}

/// With runs of white space made into one space, or into one blank line where they held one.
pub fn in_paragraphs(text: Cow<'_, str>) -> Cow<'_, str> {
    if !text.trim().contains('\n') {
        return composed(tidy(text));
    }
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    composed(Vec::from_iter(paragraphs.map(|lines| collapse(&lines.join(" ")).into_owned())).join("\n\n").into())
}

/// Says what [`line`] and [`paragraphs`] take out of an element.
pub fn note_repairs(element: Element<'_>, findings: &mut Findings) {
    let has_children = element.has_children();
    if (has_children && !has_html(element)) || element.plain_text().is_some() {
        return;
    }
    let text = element.string_value();
    let unmarked = without_sorting_marks(&text);
    let has_tags = has_children || without_tags(unmarked.as_deref().unwrap_or(&text)).is_some();
    for (what, _) in [("sorting marks", unmarked.is_some()), ("HTML tags", has_tags)].iter().filter(|(_, had)| *had) {
        let shown = shorten(&line(element), 60).into_owned();
        findings.add("text", format!("{what} were taken out of the {} \"{shown}\"", element.name()));
    }
}

/// The addresses of the HTML links within it.
pub fn anchors(element: Element<'_>) -> Vec<String> {
    let links = element.descendants().filter(|link| link.name().eq_ignore_ascii_case("a"));
    let mut addresses: Vec<_> = links.filter_map(|link| link.attribute("href")).map(Cow::into_owned).collect();
    let text = element.string_value();
    let escaped = text.match_indices('<').filter_map(|(at, _)| Tag::at(&text[at..]));
    addresses.extend(escaped.filter(|tag| tag.name.eq_ignore_ascii_case("a")).filter_map(|tag| tag.address()));
    addresses
}

fn is_among(tags: &[&str], name: &str) -> bool {
    tags.iter().any(|tag| tag.eq_ignore_ascii_case(name))
}

fn is_html(name: &str) -> bool {
    is_among(&INLINE_TAGS, name) || is_among(&BLOCK_TAGS, name)
}

fn has_html(element: Element<'_>) -> bool {
    element.children().any(|child| is_html(child.name()))
}

struct Tag<'t> {
    name: &'t str,
    attributes: &'t str,
    length: usize,
}

impl<'t> Tag<'t> {
    const LONGEST: usize = 1000;

    /// The HTML tag that `text` starts with. `< 2 m` and `<a@example.org>` are none.
    fn at(text: &'t str) -> Option<Self> {
        let end = text.bytes().take(Self::LONGEST).skip(1).position(|byte| byte == b'>' || byte == b'<')? + 1;
        let within = text[1..=end].strip_suffix('>')?.trim_start_matches('/').trim_end_matches(['/', ' ']);
        let (name, attributes) = within.split_once(char::is_whitespace).unwrap_or((within, ""));
        let is_tag = is_html(name) && (attributes.is_empty() || attributes.contains('='));
        is_tag.then_some(Self { name, attributes, length: end + 1 })
    }

    fn address(&self) -> Option<String> {
        let value = self.attributes.split_once("href")?.1.trim_start().strip_prefix('=')?.trim_start();
        let address = value.trim_start_matches(['"', '\'']).split(['"', '\'', ' ']).next()?;
        Some(html_escape::decode_html_entities(address).into_owned())
    }
}

/// None if it has no tags.
fn without_tags(text: &str) -> Option<String> {
    let tags = || memchr::memchr_iter(b'<', text.as_bytes()).filter_map(|at| Some((at, Tag::at(&text[at..])?)));
    // A `<b>` that nothing closes may be meant as it stands.
    tags().find(|(at, tag)| text[*at..].starts_with("</") || is_among(&["br", "p", "li"], tag.name))?;
    let (mut plain, mut copied) = (String::new(), 0);
    for (at, tag) in tags() {
        plain.push_str(&text[copied..at]);
        plain.push_str(match tag.name {
            name if is_among(&BLOCK_TAGS, name) => "\n\n",
            name if is_among(&["br", "td"], name) => "\n",
            _ => "",
        });
        copied = at + tag.length;
    }
    Some(html_escape::decode_html_entities(&(plain + &text[copied..])).into_owned())
}

/// None if it has no marks.
fn without_sorting_marks(text: &str) -> Option<String> {
    memchr::memchr2(b'<', 0xc2, text.as_bytes())?;
    // After `â` or `Ã` the same characters are UTF-8 that was read as Latin-1, which a fix can still mend.
    let is_garbled = || text.contains(['\u{80}', 'Ã']);
    if text.contains(SORTING_MARKS) && !is_garbled() {
        return Some(text.replace(SORTING_MARKS, ""));
    }
    [("<<", ">>"), ("¬", "¬")].into_iter().find_map(|(opening, closing)| {
        let (before, rest) = text.split_once(opening)?;
        let (article, after) = rest.split_once(closing)?;
        // Longer words between such marks are a quotation.
        let is_article = article.starts_with(char::is_alphabetic) && article.chars().count() <= 7;
        (is_article && (before.is_empty() || before.ends_with(' '))).then(|| [before, article, after].concat())
    })
}

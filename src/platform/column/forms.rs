//! The forms in which Workbench reads a point, a link and formatted text.

use crate::platform::site::LONGEST_ADDRESS;
use crate::platform::value::Value;
use crate::text::shorten;

pub fn point(text: &str) -> Option<String> {
    let (latitude, longitude) = text.split_once(',')?;
    let degrees = |text: &str, most: f64| {
        let text = text.trim().trim_start_matches('+');
        let is_decimal = text.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte));
        let plain = text.parse::<f64>().ok().filter(|number| is_decimal && number.abs() <= most)?.to_string();
        // Workbench refuses `.5`, `043.6` and `43.`, and zeros at the end show how exact a figure is.
        let only_adds_zeros = text.starts_with(&plain) && text.trim_end_matches('0').trim_end_matches('.') == plain;
        Some(if only_adds_zeros && !text.ends_with('.') { text.to_owned() } else { plain })
    };
    Some(format!("{},{}", degrees(latitude, 90.0)?, degrees(longitude, 180.0)?))
}

/// `ADDRESS%%TEXT`. The text is the value's own, or else the label.
pub fn link(value: &Value<'_>, label: Option<String>) -> Option<String> {
    const LONGEST_TEXT: usize = 255;
    let address = value.iri.as_deref().unwrap_or(&value.text).replace('|', "%7C");
    let is_sound = ["http://", "https://"].iter().any(|scheme| address.starts_with(scheme))
        && !address.contains(char::is_whitespace)
        && !address.contains("%%")
        && address.chars().count() <= LONGEST_ADDRESS;
    let text = if value.iri.is_some() && !value.text.is_empty() { Some(value.text.to_string()) } else { label };
    is_sound.then(|| match text.filter(|text| *text != address) {
        Some(text) => format!("{address}%%{}", shorten(&text.replace("%%", "% %"), LONGEST_TEXT - 1)),
        None => address,
    })
}

/// Text that a browser would show as it is stays so, since it is easier to edit.
pub fn html(text: &str) -> String {
    let starts_reference = |rest: &str| rest.starts_with(|next: char| next.is_ascii_alphanumeric() || next == '#');
    if !text.contains(['<', '\n']) && !text.split('&').skip(1).any(starts_reference) {
        return text.to_owned();
    }
    match html_escape::encode_text(text) {
        text if text.contains("\n\n") => format!("<p>{}</p>", text.replace("\n\n", "</p><p>").replace('\n', "<br>")),
        text => text.replace('\n', "<br>"),
    }
}

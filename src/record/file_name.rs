//! What the name of a file says of its record's id.

use crate::source::{Place, pid_namespace, pid_of_spelling, read_datastream};

/// Drops `.xml` or `.xml.gz`, and leaves the dots within an id.
pub fn without_extension(mut path: &str) -> &str {
    let is_extension = |extension: &str| {
        (2..=5).contains(&extension.len())
            && extension.starts_with(|first: char| first.is_ascii_alphabetic())
            && extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    while let Some((stem, extension)) = path.rsplit_once('.')
        && !stem.is_empty()
        && is_extension(extension)
    {
        path = stem;
        if !extension.eq_ignore_ascii_case("gz") {
            break;
        }
    }
    path
}

fn is_datastream_id(stem: &str) -> bool {
    read_datastream(stem).is_some_and(|(object, _)| object.is_empty()) && !stem.contains('.')
}

pub fn pid_in_name(place: &Place) -> Option<String> {
    let stem = without_extension(place.file_name());
    if is_datastream_id(stem) {
        let folder = |level: usize| place.folders.get(level).map(String::as_str);
        let bag = if folder(0) == Some("data") { folder(1).and_then(|bag| bag.strip_prefix("Bag-")) } else { None };
        let is_in_bag = place.folders.windows(2).any(|pair| pair[0] == "data" && pair[1].starts_with("Bag-"));
        let of_folder = || folder(0).and_then(if is_in_bag { exported_pid } else { plain_pid });
        return bag.and_then(exported_pid).or_else(of_folder);
    }
    let Some((start, _)) = read_datastream(place.file_name()) else { return plain_pid(stem) };
    let object = start.trim_end_matches(|character: char| !character.is_alphanumeric());
    let is_in_capitals = stem.get(start.len()..).is_some_and(|id| !id.contains(char::is_lowercase));
    // The export modules write capitals, after `_` or `^`: `my_first_mods.xml` or `v_1a.MODS.xml` is a person's name for it.
    match (start.ends_with(['_', '^']), is_in_capitals) {
        (true, true) => exported_pid(object),
        (false, false) => plain_pid(stem),
        _ => plain_pid(object),
    }
}

/// A name that only may be a PID: `roth:100`, `roth%3A100`, or `roth_100` with nothing else about it.
fn plain_pid(name: &str) -> Option<String> {
    let spelled = name.replacen("%3A", ":", 1).replacen("%3a", ":", 1);
    let is_number = |text: &str| !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    if pid_namespace(&spelled).is_some() {
        return Some(spelled);
    }
    if is_number(name.split_once('_')?.1) { pid_of_spelling(name) } else { None }
}

/// A name that an export module made from a PID. One that starts with a padded number is a scanner's.
fn exported_pid(name: &str) -> Option<String> {
    let is_padded =
        name.starts_with('0') && name.bytes().take_while(|byte| *byte != b'_').all(|byte| byte.is_ascii_digit());
    plain_pid(name).or_else(|| if is_padded { None } else { pid_of_spelling(name) })
}

/// The file's name without its extension, or its folder's if every object has a file of that name.
pub fn stem(place: &Place) -> &str {
    let stem = without_extension(place.file_name());
    let folder = || place.below.rsplit_once('/').map(|(folder, _)| folder);
    if is_datastream_id(stem) { folder().or(place.folders.first().map(String::as_str)).unwrap_or(stem) } else { stem }
}

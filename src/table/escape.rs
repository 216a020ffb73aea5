//! How a value stands in a cell of a sheet: bars part several, and a leading backslash means "exactly this text".

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::RegexSet;

pub const MISSING: &str = "(missing)";
pub const ANY: &str = "(any)";
pub const NEW: &str = "(new)";
pub const REMOVE: &str = "(remove)";
pub const NOTHING: &str = "(nothing)";

/// One of the texts of a cell.
pub struct CellText {
    pub text: String,
    /// It had a leading backslash.
    pub is_exact: bool,
}

/// The text after a leading backslash. `\|` is no such start, but a bar.
pub fn exact_text(cell: &str) -> Option<&str> {
    cell.strip_prefix('\\').filter(|rest| !rest.starts_with('|'))
}

/// The pieces between the bars, as they are written.
pub fn between_bars(cell: &str) -> impl Iterator<Item = &str> {
    let mut previous = ' ';
    cell.split(move |next| std::mem::replace(&mut previous, next) != '\\' && next == '|')
}

/// The texts between the bars, each of which may have a backslash of its own.
pub fn split_cell(cell: &str) -> Vec<CellText> {
    let read = |piece: &str| {
        let exact = exact_text(piece);
        CellText { text: exact.unwrap_or(piece).replace("\\|", "|"), is_exact: exact.is_some() }
    };
    between_bars(cell).map(str::trim).map(read).filter(|piece| !piece.text.is_empty()).collect()
}

/// The cell that [`split_cell`] reads as these texts.
pub fn join_cell(texts: &[impl AsRef<str>], separator: &str, needs_backslash: impl Fn(&str) -> bool) -> String {
    let mut cell = String::new();
    for text in texts.iter().map(AsRef::as_ref) {
        if !cell.is_empty() {
            cell.extend([if cell.ends_with('\\') { " " } else { "" }, separator]);
        }
        cell.extend([
            if text.starts_with('\\') || needs_backslash(text) { "\\" } else { "" },
            &text.replace('|', "\\|"),
        ]);
    }
    cell
}

/// True unless it is empty, or says no in any way that a spreadsheet may.
pub fn says_yes(cell: &str) -> bool {
    !["", "-"].contains(&cell.trim())
        && !["no", "n", "false", "falsch", "faux", "falso", "0"].contains(&crate::text::fold(cell).as_str())
}

/// Ids or collections as one cell.
pub fn as_list(names: &[impl AsRef<str>]) -> String {
    join_cell(names, " | ", |_| false)
}

/// As the column `value` must have it.
pub fn as_value(text: &str) -> Cow<'_, str> {
    let is_word = [MISSING, ANY, NEW].iter().any(|word| text.eq_ignore_ascii_case(word));
    if is_word || exact_text(text).is_some() { format!("\\{text}").into() } else { text.into() }
}

/// As the column `new_value` must have them.
pub fn as_new_value(texts: &[impl AsRef<str>]) -> String {
    let needs_backslash = |text: &str| is_like_keyword(text) || plain_damage(text).is_some();
    match (texts, join_cell(texts, " | ", needs_backslash)) {
        ([only], cell) if exact_text(&cell).is_some() => format!("\\{}", only.as_ref()),
        // A backslash at the very start would make the bars text too.
        (_, cell) if exact_text(&cell).is_some() => format!("| {cell}"),
        (_, cell) => cell,
    }
}

/// True of the words in brackets that sheets give a meaning, and of a slip for `(remove)`.
pub fn is_like_keyword(text: &str) -> bool {
    text.starts_with('(')
        && text.len() < 10
        && ([MISSING, ANY, NEW, NOTHING].iter().any(|word| text.eq_ignore_ascii_case(word))
            || strsim::damerau_levenshtein(&text.to_lowercase(), REMOVE) <= 2)
}

/// What a spreadsheet has made of a cell, where the text alone shows that.
pub fn plain_damage(text: &str) -> Option<&'static str> {
    const MONTH: &str = "(?i-u:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)";
    const KINDS: [&str; 3] = ["an error", "a rounded number", "a date"];
    static FORMS: LazyLock<Option<RegexSet>> = LazyLock::new(|| {
        let date = format!("^({MONTH}-[0-9]{{2}}|[0-9]{{1,2}}-{MONTH}(-[0-9]{{2}})?)$");
        let error = "^(#N/A|#NV|#[A-Z/0]+[!?]|#{3,}|Err:5[0-9]{2})$";
        RegexSet::new([error, "^-?[0-9]([.,][0-9]+)?E[+-][0-9]{2,3}$", &date]).ok()
    });
    if text.len() > 24 || !text.contains(['#', '-', '+', ':']) {
        return None;
    }
    FORMS.as_ref()?.matches(text).iter().next().map(|at| KINDS[at])
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn any_texts_come_back_from_their_cell(texts in proptest::collection::vec(r"[a|\\]{1,4}", 1..4)) {
        let read = Vec::from_iter(split_cell(&join_cell(&texts, "|", |_| false)).into_iter().map(|piece| piece.text));
        assert_eq!(read, texts);
    }
}

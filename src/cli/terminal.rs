//! Standard error: progress, summaries, warnings and errors. A log that cannot be written stops no work.

use std::io::{IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::output::Output;
use crate::error::Error;
use crate::observer::Observer;
use crate::pipeline::Withheld;
use crate::table::printable;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const HEADING: Style = Style::new().bold();

#[derive(Clone)]
pub struct Terminal {
    is_quiet: bool,
    has_colour: bool,
    /// None unless someone is watching.
    bar: Option<ProgressBar>,
    /// How many more rejections are shown.
    rejections: Arc<AtomicU64>,
}

impl Terminal {
    pub fn new(is_quiet: bool) -> Self {
        let is_watched = std::io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let has_colour = is_watched && cfg!(unix) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let bar = (is_watched && !is_quiet).then(ProgressBar::hidden);
        Self { is_quiet, has_colour, bar, rejections: Arc::new(AtomicU64::new(u64::MAX)) }
    }

    /// A progress bar would be drawn over data that goes to the same screen.
    pub fn beside(&self, output: &Output) -> Self {
        Self { bar: if output.is_screen() { None } else { self.bar.clone() }, ..self.clone() }
    }

    pub fn show_rejections(&self, most: u64) {
        self.rejections.store(most, Ordering::Relaxed);
    }

    fn print(&self, label: &str, style: Style, text: &str) {
        let style = if self.has_colour { style } else { Style::new() };
        let text = text.split('\n').map(printable).collect::<Vec<_>>().join("\n");
        let write = || std::io::stderr().write_all(format!("{style}{label}{style:#}{text}\n").as_bytes()).ok();
        self.bar.as_ref().map_or_else(write, |bar| bar.suspend(write));
    }

    pub fn say(&self, text: &str) {
        self.say_under("", text);
    }

    pub fn say_under(&self, heading: &str, text: &str) {
        self.end_progress();
        if !self.is_quiet {
            self.print(heading, HEADING, text);
        }
    }

    /// What the user cannot go on without, even with `--quiet`.
    pub fn announce(&self, text: &str) {
        self.print("", HEADING, text);
    }

    /// A warning that something is missing from the result, which `--quiet` does not silence.
    pub fn alert(&self, message: &str) {
        self.print("warning: ", WARNING, message);
    }

    pub fn withhold(&self, message: &str) {
        self.print("withheld: ", WARNING, message);
    }

    /// Something that is left out, under a word such as `missing`.
    pub fn fault(&self, kind: &str, message: &str) {
        self.print(&format!("{kind}: "), ERROR, &printable(message));
    }

    pub fn withheld(&self, withheld: &Withheld) {
        if let Some(words) = withheld.in_words() {
            self.withhold(&format!("{words}; --include-restricted includes them"));
        }
        if let Some(words) = withheld.excluded_in_words() {
            self.withhold(&format!("{words}, which `report excluded` lists"));
        }
        if withheld.private_texts > 0 {
            let texts = crate::text::counted(withheld.private_texts, "private text");
            self.withhold(&format!("{texts}; --include-private includes them"));
        }
        withheld.warnings().iter().for_each(|warning| self.alert(warning));
    }

    /// Lists the records that lost an element for naming a restricted object.
    pub fn withheld_names(&self, ids: &[String]) {
        if !ids.is_empty() {
            let (records, ids) = (crate::text::counted(ids.len() as u64, "record"), crate::text::listed(ids));
            self.withhold(&format!("each element that names a restricted or excluded object, in {records} ({ids})"));
        }
    }

    pub fn fail(&self, error: &Error) {
        self.print("error: ", ERROR, &error.to_string());
        if let Some(help) = error.help() {
            self.print("  help: ", HEADING, &help.replace('\n', "\n        "));
        }
    }

    /// For work of unknown length.
    pub fn wait(&self, doing: &str) {
        self.start(doing, None, "");
    }

    pub fn end_progress(&self) {
        if let Some(bar) = &self.bar {
            bar.disable_steady_tick();
            bar.finish_and_clear();
            bar.set_draw_target(ProgressDrawTarget::hidden());
        }
    }

    fn start(&self, doing: &str, size: Option<u64>, figures: &str) {
        let Some(bar) = &self.bar else { return };
        bar.set_message(doing.to_owned());
        restyle(bar, size, figures);
        bar.reset();
        bar.set_draw_target(ProgressDrawTarget::stderr());
        bar.enable_steady_tick(Duration::from_millis(100));
    }
}

fn restyle(bar: &ProgressBar, size: Option<u64>, figures: &str) {
    let template = if size.is_some() {
        format!("{{msg}} [{{bar:30}}] {{percent}}%  {figures}, {{eta}} left")
    } else {
        format!("{{spinner}} {{msg}}  {figures}")
    };
    bar.set_length(size.unwrap_or(u64::MAX));
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.set_style(style.progress_chars("=> "));
}

impl Observer for Terminal {
    fn begin(&self, doing: &str, size: Option<u64>) {
        self.start(doing, size, "{human_pos}");
    }

    fn begin_files(&self, measure: Box<dyn FnOnce() -> u64 + Send>) {
        self.start("Reading", None, "{decimal_bytes}");
        // Measuring a million files takes a while, and the harvest need not wait for it.
        if let Some(bar) = self.bar.clone() {
            let show_size = move || {
                let size = measure();
                if size > 0 && bar.message() == "Reading" {
                    restyle(&bar, Some(size), "{decimal_bytes}");
                }
            };
            std::thread::Builder::new().spawn(show_size).ok();
        }
    }

    fn begin_bytes(&self, doing: &str, size: u64) {
        self.start(&printable(doing), (size > 0).then_some(size), "{decimal_bytes}");
    }

    fn advance(&self, by: u64) {
        self.bar.iter().for_each(|bar| bar.inc(by));
    }

    fn reach(&self, position: u64, size: Option<u64>) {
        if let Some(bar) = &self.bar {
            restyle(bar, size, "{human_pos} records");
            bar.set_position(position);
        }
    }

    fn warn(&self, message: &str) {
        if !self.is_quiet {
            self.alert(message);
        }
    }

    fn reject(&self, rejection: Error) {
        if self.rejections.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_ok() {
            self.print("rejected: ", ERROR, &printable(&rejection.to_string()));
        }
    }
}

/// None unless a person reads the stream.
pub fn screen_width(stream: &impl IsTerminal) -> Option<usize> {
    stream.is_terminal().then(terminal_size::terminal_size)?.map(|(width, _)| width.0.into())
}

/// The screen's width, less an indent of two spaces.
pub fn indented_width(stream: &impl IsTerminal) -> Option<usize> {
    screen_width(stream).map(|width| width.saturating_sub(2))
}

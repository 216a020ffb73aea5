use std::path::PathBuf;

use clap::Args;
use indicatif::DecimalBytes;

use super::options::{NetworkOptions, Purpose, SelectionOptions};
use super::session::{Done, Session};
use super::terminal::Terminal;
use crate::error::Result;
use crate::http::Network;
use crate::package::{self, Amount, CheckedBy, Forecast, Login, PackageOutcome, Request, Target, WithheldFiles};
use crate::platform::Nodes;
use crate::text::{counted, thousands};

/// How many faults of each kind are shown. `files.csv` has them all.
const FAULTS_SHOWN: usize = 25;

/// Put the records and their files into a folder that a platform takes in as it is
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph package delivery --for workbench --dry-run
  modsgraph package delivery --for workbench --site https://islandora.example.edu
  modsgraph package maps --for bulkrax --collection maps --datastream +TN
  modsgraph package batch-2 --for workbench --collection maps --nodes nodes.csv

Run the same command again to finish a package, or to bring it up to date.")]
pub struct Package {
    /// A new or empty folder, or an earlier package
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// What takes the package in
    #[arg(long = "for", value_name = "PLATFORM", ignore_case = true)]
    target: Target,
    /// Take this datastream, in place of the usual ones, or beside them if written +ID; may be given several times, and * stands for any text
    #[arg(long = "datastream", value_name = "ID")]
    datastreams: Vec<String>,
    /// A sheet of id and node: what the site has already, to attach the rest to; may be given several times
    #[arg(long, value_name = "FILE")]
    nodes: Vec<PathBuf>,
    /// Make hard links in place of copies, where source and package are on one disk
    #[arg(long)]
    link: bool,
    /// Only say what would be copied, and whether there is room
    #[arg(long)]
    dry_run: bool,
    /// The address of the new Islandora site, for Workbench's configuration
    #[arg(long, value_name = "URL")]
    site: Option<String>,
    /// The user that Workbench logs in as [default: admin]
    #[arg(long, value_name = "NAME")]
    site_user: Option<String>,
    #[command(flatten)]
    selection: SelectionOptions,
    #[command(flatten)]
    network: NetworkOptions,
}

fn amount(amount: Amount) -> String {
    format!("{} ({})", counted(amount.files, "file"), DecimalBytes(amount.bytes))
}

fn faults(terminal: &Terminal, status: &str, faults: &[String], where_else: &str) {
    faults.iter().take(FAULTS_SHOWN).for_each(|fault| terminal.fault(status, fault));
    if let more @ 1.. = faults.len().saturating_sub(FAULTS_SHOWN) {
        terminal.fault(status, &format!("and {} more; {where_else} lists them", thousands(more as u64)));
    }
}

fn withheld(terminal: &Terminal, files: WithheldFiles) {
    let private =
        "with private text or the name of a restricted object; --include-private and --include-restricted include them";
    let causes = [
        (files.restricted, "file", "of public objects; --include-restricted includes them"),
        (files.from_excluded_parts, "file", "made from an excluded page or part, which no flag includes"),
        (files.private, "metadata file", private),
        (files.naming_excluded, "metadata file", "with an excluded record or its name, which no flag includes"),
    ];
    for (count, noun, cause) in causes.into_iter().filter(|(count, ..)| *count > 0) {
        terminal.withhold(&format!("{} {cause}", counted(count, noun)));
    }
}

impl Package {
    pub fn run(self, session: &Session) -> Result<Done> {
        let (workspace, terminal) = (session.open()?, &session.terminal);
        let selection = self.selection.checked(Purpose::PassingOn, &workspace, session)?;
        if let rejected @ 1.. = workspace.count_rejected()? {
            let (inputs, report) = (counted(rejected, "rejected input"), session.command("report rejected"));
            terminal.alert(&format!("the workspace has {inputs}, which no package holds; see `{report}`"));
        }
        terminal.wait("Choosing the files");
        let nodes = Nodes::read(&self.nodes, self.target == Target::Workbench)?;
        let request = Request {
            folder: &self.folder,
            target: self.target,
            login: Login { site: self.site.as_deref(), user: self.site_user.as_deref() },
            selection: &selection,
            datastreams: &self.datastreams,
            nodes: &nodes,
            links: self.link,
            is_dry_run: self.dry_run,
        };
        let package = package::Package::plan(&workspace, request)?;
        let forecast = package.forecast();
        terminal.end_progress();
        self.warn(&forecast, terminal);
        if self.dry_run {
            withheld(terminal, forecast.withheld);
            faults(terminal, "missing", &forecast.missing, "`modsgraph report files`");
            terminal.announce(&self.describe_dry_run(&forecast));
            return Ok(Done::with_faults_if(!forecast.missing.is_empty()));
        }
        let network = if package.needs_server() { self.network.network(session)? } else { Network::default() };
        let outcome = package.write(&network, terminal)?;
        terminal.withheld_names(&workspace.ids_naming_withheld());
        self.report(&forecast, &outcome, terminal);
        Ok(Done::with_faults_if(!outcome.missing.is_empty() || !outcome.corrupt.is_empty()))
    }

    fn warn(&self, forecast: &Forecast, terminal: &Terminal) {
        forecast.warnings.iter().for_each(|warning| terminal.alert(warning));
        if let Some(free) = forecast.free_bytes.filter(|free| *free < forecast.lacking.bytes && !self.link) {
            let (needed, free) = (DecimalBytes(forecast.lacking.bytes), DecimalBytes(free));
            let advice = "--link needs no room on the source's disk";
            terminal.alert(&format!("the files need {needed}, and only {free} are free; {advice}"));
        }
    }

    fn describe_dry_run(&self, forecast: &Forecast) -> String {
        let unmeasured = match forecast.unmeasured {
            0 => String::new(),
            count => format!(", not counting the size of {} that the source does not state", thousands(count)),
        };
        let lines = [
            ("Objects", thousands(forecast.objects)),
            (if self.link { "To link or copy" } else { "To copy" }, amount(forecast.lacking) + &unmeasured),
            ("Already there", amount(forecast.present)),
            ("To take out", counted(forecast.leaving, "file")),
            ("Missing", counted(forecast.missing.len() as u64, "file")),
            ("Free space", forecast.free_bytes.map_or("unknown".to_owned(), |free| DecimalBytes(free).to_string())),
        ];
        lines.map(|(what, figure)| format!("{:16} {figure}\n", format!("{what}:"))).concat() + "Nothing was written."
    }

    fn report(&self, forecast: &Forecast, outcome: &PackageOutcome, terminal: &Terminal) {
        let folder = self.folder.display();
        outcome.warnings.iter().for_each(|warning| terminal.alert(warning));
        withheld(terminal, outcome.withheld);
        if outcome.swept.set_aside > 0 {
            let (files, aside) = (counted(outcome.swept.set_aside, "file"), outcome.aside.display());
            terminal
                .alert(&format!("moved {files} from the package to {aside}, since no source could give them again"));
        }
        faults(terminal, "missing", &outcome.missing, "files.csv");
        faults(terminal, "corrupt", &outcome.corrupt, "files.csv");
        terminal.say(&format!(
            "Packaged {} and {} in {folder}",
            counted(forecast.objects, "object"),
            amount(outcome.held)
        ));
        let mut done = vec![format!("copied {}", amount(outcome.copied))];
        done.extend(self.link.then(|| format!("linked {}", amount(outcome.linked))));
        done.extend((outcome.swept.removed > 0).then(|| format!("removed {}", counted(outcome.swept.removed, "file"))));
        terminal.say(&format!("  This run {}", done.join(", ")));
        let checks = outcome.checked_by.iter().map(|(by, count)| {
            let by = match by {
                CheckedBy::Fedora => "by the source's digest",
                CheckedBy::Fits => "by FITS",
                CheckedBy::Size => "by size alone",
                CheckedBy::None => "not at all",
            };
            format!("{} {by}", thousands(*count))
        });
        if outcome.held.files > 0 {
            terminal.say(&format!("  Checked {}", Vec::from_iter(checks).join(", ")));
        }
        if let left_out @ 1.. = outcome.missing.len() + outcome.corrupt.len() {
            terminal.say(&format!("  Left out {} as missing or corrupt", counted(left_out as u64, "file")));
        }
        if forecast.on_site > 0 {
            terminal.say(&format!("  Left out {} that the site has already", counted(forecast.on_site, "object")));
        }
        let [delivered, left_out, withheld] =
            [outcome.values.delivered, outcome.values.left_out, outcome.values.withheld].map(thousands);
        let receipt = format!("see {} and {}", package::SUMMARY, package::VALUES);
        terminal.say(&format!("  Values: {delivered} delivered, {left_out} left out, {withheld} withheld; {receipt}"));
        terminal.say(&format!("Next: read {}", self.folder.join("data").join("README.txt").display()));
    }
}

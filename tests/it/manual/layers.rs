//! The modules use each other in the one direction that the page on the architecture gives, and no files form a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::Visit;

use crate::support::desk::project;
use crate::support::generated::files_below;

/// The path of a module or an item: `["graph", "kept"]`.
type Name = Vec<String>;

/// What one file says of others.
#[derive(Default)]
struct Mentions {
    /// By the name that it has here.
    imports: BTreeMap<String, Name>,
    /// All that it uses. Passing an item on with `pub use` is no use.
    paths: Vec<Name>,
}

impl Mentions {
    fn import(&mut self, tree: &syn::UseTree, start: &[String], is_used: bool) {
        let with =
            |step: &syn::Ident| Vec::from_iter(start.iter().cloned().chain((step != "self").then(|| step.to_string())));
        let (path, alias) = match tree {
            syn::UseTree::Path(path) => {
                return self.import(&path.tree, &[start, &[path.ident.to_string()]].concat(), is_used);
            }
            syn::UseTree::Group(group) => return group.items.iter().for_each(|tree| self.import(tree, start, is_used)),
            syn::UseTree::Glob(_) => return self.paths.push([start, &["*".to_owned()]].concat()),
            syn::UseTree::Name(name) => (with(&name.ident), None),
            syn::UseTree::Rename(rename) => (with(&rename.ident), Some(rename.rename.to_string())),
        };
        self.paths.extend(is_used.then(|| path.clone()));
        self.imports.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(&item.tree, &[], matches!(item.vis, syn::Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let arguments =
            call.parse_body_with(syn::punctuated::Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    // The only modules within a file are its tests, which may use anything.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

struct Sources(BTreeMap<Name, Mentions>);

impl Sources {
    fn read(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let read = |(path, code): (String, String)| {
            let steps = path.trim_end_matches(".rs").split('/').filter(|step| !["mod", "lib"].contains(step));
            let mut mentions = Mentions::default();
            mentions.visit_file(&syn::parse_file(&code).unwrap());
            (steps.map(str::to_owned).collect(), mentions)
        };
        Self(files.into_iter().map(read).collect())
    }

    fn of_project() -> Self {
        let files = files_below(Path::new(&project("src"))).into_iter();
        let files =
            files.map(|(path, code)| (path.to_str().unwrap().replace('\\', "/"), String::from_utf8(code).unwrap()));
        Self::read(files.filter(|(path, _)| path.ends_with(".rs") && path != "main.rs" && !path.contains("/against_")))
    }

    /// The file that defines an item, past any `pub use`. None for a module, and for what is not ours.
    fn home(&self, module: &[String], path: &[String], is_first_step: bool) -> Option<Name> {
        let (step, rest) = path.split_first()?;
        let child = [module, std::slice::from_ref(step)].concat();
        match (step.as_str(), self.0[module].imports.get(step)) {
            ("crate", _) => self.home(&[], rest, false),
            ("self", _) => self.home(module, rest, false),
            ("super", _) => self.home(&module[..module.len() - 1], rest, false),
            (_, import) if self.0.contains_key(&child) && (import.is_none() || !rest.is_empty()) => {
                self.home(&child, rest, false)
            }
            (_, Some(import)) if import[0] != *step || self.0.contains_key(&child) => {
                self.home(module, &[import, rest].concat(), true)
            }
            _ => (!is_first_step).then(|| module.to_vec()),
        }
    }

    /// The other files that each file uses.
    fn uses(&self) -> BTreeMap<Name, BTreeSet<Name>> {
        let used_by = |(file, mentions): (&Name, &Mentions)| {
            let homes = mentions.paths.iter().filter_map(|path| self.home(file, path, true));
            (file.clone(), homes.filter(|home| home != file).collect())
        };
        self.0.iter().map(used_by).collect()
    }

    /// The files that lie on a circle, or between two.
    fn circles(&self) -> Vec<String> {
        let mut left = self.uses();
        loop {
            let before = left.clone();
            let is_used = |file: &Name| before.values().any(|used| used.contains(file));
            left.retain(|file, used| is_used(file) && used.iter().any(|other| before.contains_key(other)));
            if left.len() == before.len() {
                return left.keys().map(|file| file.join("/")).collect();
            }
        }
    }
}

#[test]
fn a_module_uses_only_those_above_it() {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| Module")).take_while(|line| line.starts_with('|'));
    let order: Vec<_> = rows.filter_map(|row| row.split('`').nth(1)).skip(1).collect();
    let rank = |file: &Name| {
        order.iter().position(|module| *module == file[0]).unwrap_or_else(|| panic!("the page lacks {file:?}"))
    };
    let uses = Sources::of_project().uses();
    for (file, used) in uses.iter().filter(|(file, _)| !file.is_empty()) {
        used.iter().for_each(|other| assert!(rank(other) <= rank(file), "{file:?} uses {other:?}"));
    }
    assert!(uses.values().map(BTreeSet::len).sum::<usize>() > 1000);
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    assert_eq!(Sources::of_project().circles(), [""; 0]);
}

#[test]
fn a_circle_is_found_behind_a_pub_use() {
    let files = [
        ("lib.rs", "mod shelf;"),
        ("shelf/mod.rs", "mod book; mod page; mod cover; pub use book::Book; pub use page::Page;"),
        ("shelf/book.rs", "use super::Page; pub struct Book(Page);"),
        ("shelf/page.rs", "pub struct Page; fn owner() { assert!(crate::shelf::Book::exists()); }"),
        ("shelf/cover.rs", "use super::Book;"),
    ];
    let sources = Sources::read(files.map(|(path, code)| (path.to_owned(), code.to_owned())));
    assert_eq!(sources.circles(), ["shelf/book", "shelf/page"]);
}

#[test]
fn outside_the_workspace_only_harvests_fixes_and_saving_speak_to_its_database() {
    let speaks = |code: &str| code.contains("workspace.connection") || code.contains("workspace::database");
    let files = files_below(Path::new(&project("src"))).into_iter();
    let speakers = files.filter(|(_, code)| speaks(&String::from_utf8_lossy(code)));
    let modules =
        BTreeSet::from_iter(speakers.map(|(path, _)| path.iter().next().unwrap().to_str().unwrap().to_owned()));
    assert_eq!(Vec::from_iter(modules), ["fix", "harvest", "saved"]);
}

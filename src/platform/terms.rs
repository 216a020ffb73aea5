//! Which headings become one term on the site, and what each term is called.
//!
//! Drupal knows a term by its name, without case or accents. So two headings that are not the same need different
//! names, and those must not depend on which batch brings them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::char::decompose_canonical;

use crate::text::{collapse, push_new, shorten};

/// A heading, as a record has it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TermUse {
    pub vocabulary: String,
    pub name: String,
    pub iri: Option<String>,
}

#[derive(Clone)]
pub struct Term {
    pub name: String,
    pub iris: Vec<String>,
    pub is_qualified: bool,
}

impl Term {
    pub fn alone(heading: &TermUse) -> Self {
        // Drupal's lists read `all` as "any term".
        let name = if heading.name == "all" { "All".to_owned() } else { heading.name.clone() };
        Self { name, iris: Vec::from_iter(heading.iri.clone()), is_qualified: false }
    }
}

/// A name as the site's database compares it.
pub fn as_compared(name: &str) -> String {
    let mut key = String::with_capacity(name.len());
    for sign in collapse(name).chars().flat_map(char::to_lowercase) {
        match sign {
            'ß' => key.push('s'),
            'ς' => key.push('σ'),
            'ı' => key.push('i'),
            '\u{10000}'.. => key.push('\u{fffd}'),
            '\u{2000}'.. => key.push(sign),
            _ => {
                decompose_canonical(sign, |part| key.extend((!('\u{300}'..='\u{36f}').contains(&part)).then_some(part)))
            }
        }
    }
    key
}

/// How often each heading is used, and when it was first met.
#[derive(Default)]
pub struct TermCensus(FxHashMap<TermUse, (u64, usize)>);

/// Headings that are one term, the commonest first.
struct Group {
    headings: Vec<TermUse>,
    uses: u64,
    first_met: usize,
}

impl TermCensus {
    pub fn add(&mut self, heading: TermUse) {
        let next = self.0.len();
        self.0.entry(heading).or_insert((0, next)).0 += 1;
    }

    pub fn into_terms(self) -> Terms {
        let mut alike = FxHashMap::<_, Vec<_>>::default();
        for (heading, (uses, first_met)) in self.0 {
            let key = (heading.vocabulary.clone(), as_compared(&heading.name));
            alike.entry(key).or_default().push(Group { headings: vec![heading], uses, first_met });
        }
        let mut terms = Terms::default();
        for mut headings in alike.into_values() {
            headings.sort_by_key(Group::rank);
            let mut by_name = BTreeMap::<_, Vec<_>>::new();
            headings
                .into_iter()
                .for_each(|one| by_name.entry(one.headings[0].name.to_lowercase()).or_default().push(one));
            terms.add(join_by_iri(by_name.into_values().flat_map(tell_namesakes_apart).collect()));
        }
        terms
    }
}

impl Group {
    fn rank(&self) -> (Reverse<u64>, usize) {
        (Reverse(self.uses), self.first_met)
    }

    fn iris(&self) -> impl Iterator<Item = &str> {
        self.headings.iter().filter_map(|heading| heading.iri.as_deref())
    }

    fn join(&mut self, other: Self) {
        self.headings.extend(other.headings);
        (self.uses, self.first_met) = (self.uses + other.uses, self.first_met.min(other.first_met));
    }
}

/// The authority's part of an IRI, and the name within that.
fn split(iri: &str) -> (&str, &str) {
    let address = iri.split_once("://").map_or(iri, |(_, address)| address).trim_end_matches('/');
    address.rsplit_once(['/', '#', '=']).unwrap_or(("", address))
}

/// Headings of one name are one term, unless an authority has two IRIs for them.
fn tell_namesakes_apart(headings: Vec<Group>) -> Vec<Group> {
    /// A heading with no IRI is taken for a namesake that has this share of the linked uses, in per cent.
    const NEARLY_ALL: u64 = 90;
    let iris = FxHashSet::from_iter(headings.iter().flat_map(Group::iris).map(split));
    if FxHashSet::from_iter(iris.iter().map(|(authority, _)| authority)).len() == iris.len() {
        return all_in_one(headings);
    }
    let (linked, unlinked): (Vec<_>, Vec<_>) = headings.into_iter().partition(|one| one.iris().next().is_some());
    let (mut groups, mut unlinked) = (join_by_iri(linked), all_in_one(unlinked));
    if groups[0].uses * 100 >= NEARLY_ALL * groups.iter().map(|group| group.uses).sum::<u64>() {
        unlinked.drain(..).for_each(|group| groups[0].join(group));
    }
    groups.into_iter().chain(unlinked).collect()
}

fn all_in_one(groups: Vec<Group>) -> Vec<Group> {
    Vec::from_iter(groups.into_iter().reduce(|mut all, next| {
        all.join(next);
        all
    }))
}

/// The commonest comes first.
fn join_by_iri(mut groups: Vec<Group>) -> Vec<Group> {
    groups.sort_by_key(Group::rank);
    let (mut joined, mut places) = (Vec::<Group>::new(), FxHashMap::default());
    for group in groups {
        let iris = Vec::from_iter(group.iris().map(split).map(|(authority, name)| format!("{authority}/{name}")));
        let place = iris.iter().find_map(|iri| places.get(iri).copied()).unwrap_or(joined.len());
        places.extend(iris.into_iter().map(|iri| (iri, place)));
        match joined.get_mut(place) {
            Some(earlier) => earlier.join(group),
            None => joined.push(group),
        }
    }
    joined.sort_by_key(Group::rank);
    joined
}

/// The terms that the public records give.
#[derive(Default)]
pub struct Terms {
    all: Vec<Term>,
    /// By a heading with its name in lower case.
    places: FxHashMap<TermUse, usize>,
}

fn in_lower_case(heading: &TermUse) -> TermUse {
    TermUse { name: heading.name.to_lowercase(), ..heading.clone() }
}

impl Terms {
    /// The site would take all these for one, so only the first keeps its name.
    fn add(&mut self, groups: Vec<Group>) {
        /// Leaves room for the qualifier and the vocabulary within 255 characters.
        const LONGEST_NAME: usize = 190;
        let (is_only_one, mut qualifiers) = (groups.len() == 1, FxHashSet::default());
        for (number, group) in (1..).zip(groups) {
            let mut term = Term::alone(&group.headings[0]);
            group.iris().for_each(|iri| push_new(&mut term.iris, iri.to_owned()));
            if number > 1 {
                let is_plain = |end: &&str| {
                    (1..=32).contains(&end.len())
                        && end.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
                };
                let of_iri = group.iris().map(|iri| split(iri).1).find(is_plain);
                let of_iri = of_iri.filter(|end| qualifiers.insert(end.to_lowercase()));
                let qualifier = of_iri.map_or_else(|| format!("variant {number}"), str::to_owned);
                (term.name, term.is_qualified) = (format!("{} ({qualifier})", shorten(&term.name, LONGEST_NAME)), true);
            }
            for heading in group.headings.iter().map(in_lower_case) {
                self.places.extend(is_only_one.then(|| (TermUse { iri: None, ..heading.clone() }, self.all.len())));
                self.places.insert(heading, self.all.len());
            }
            self.all.push(term);
        }
    }

    pub fn find(&self, heading: &TermUse) -> Option<&Term> {
        self.places.get(&in_lower_case(heading)).map(|place| &self.all[*place])
    }
}

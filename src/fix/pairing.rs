//! Tells from the old and the new values of a cell which were changed, removed and added.

use rustc_hash::FxHashMap;

use crate::text::{fold, shorten};

/// Longer lists are paired in plain order.
const MOST_COMPARISONS: usize = 10_000;
const LEAST_LIKENESS: f64 = 0.5;

/// The places of an old and a new value. One of them is None for a value that was removed or added.
pub type Pair = (Option<usize>, Option<usize>);

/// None unless one is plainly the other in a new form.
pub fn likeness(old: &str, new: &str) -> Option<f64> {
    let [old, new] = [old, new].map(|text| fold(&shorten(text, 400)));
    let is_extended = old.len().min(new.len()) >= 4 && (new.starts_with(&old) || old.starts_with(&new));
    Some(strsim::sorensen_dice(&old, &new).max(if is_extended { LEAST_LIKENESS } else { 0.0 }))
        .filter(|likeness| *likeness >= LEAST_LIKENESS)
}

/// For lists of one length whose places have a meaning, as the two ends of a span of time have.
pub fn by_place(old: &[String], new: &[String]) -> Vec<Pair> {
    (0..old.len()).filter(|at| old[*at] != new[*at]).map(|at| (Some(at), Some(at))).collect()
}

/// The values that the other list lacks: the place of each, and how many values before it stay.
fn changed(texts: &[String], others: &[String]) -> Vec<(usize, usize)> {
    // Of two equal values, the one that still stands in its place is the one that stays.
    let is_in_place = |at: usize| texts.len() == others.len() && texts[at] == others[at];
    let mut unclaimed = FxHashMap::<_, usize>::default();
    others
        .iter()
        .enumerate()
        .filter(|(at, _)| !is_in_place(*at))
        .for_each(|(_, text)| *unclaimed.entry(text).or_default() += 1);
    let mut changed = Vec::new();
    for (at, text) in texts.iter().enumerate().filter(|(at, _)| !is_in_place(*at)) {
        match unclaimed.get_mut(text).filter(|count| **count > 0) {
            Some(count) => *count -= 1,
            None => changed.push((at, at - changed.len())),
        }
    }
    changed
}

/// Values that stay are left out, wherever they now stand. The others are paired in their order, and not across one
/// that stays. Only a value that is plainly a new form of another leaves that order, so that it keeps its own IRI.
pub fn by_value(old: &[String], new: &[String]) -> Vec<Pair> {
    let (mut gone, mut come, mut pairs) = (changed(old, new), changed(new, old), Vec::new());
    let mut alike = Vec::new();
    for (rank, (a, _)) in gone.iter().enumerate().filter(|_| gone.len() * come.len() <= MOST_COMPARISONS) {
        for (new_rank, (b, _)) in come.iter().enumerate() {
            let is_in_order = gone.len() == come.len() && rank == new_rank;
            alike.extend(
                likeness(&old[*a], &new[*b]).map(|likeness| (likeness + f64::from(u8::from(is_in_order)), *a, *b)),
            );
        }
    }
    alike.sort_by(|one, other| other.0.total_cmp(&one.0));
    for (_, a, b) in alike {
        if let Some((from, to)) = gone.iter().position(|(at, _)| *at == a).zip(come.iter().position(|(at, _)| *at == b))
        {
            pairs.push((Some(gone.remove(from).0), Some(come.remove(to).0)));
        }
    }
    let mut come = come.into_iter().peekable();
    for (a, staying) in gone {
        pairs
            .extend(std::iter::from_fn(|| come.next_if(|(_, before)| *before < staying)).map(|(b, _)| (None, Some(b))));
        pairs.push((Some(a), come.next_if(|(_, before)| *before == staying).map(|(b, _)| b)));
    }
    pairs.extend(come.map(|(b, _)| (None, Some(b))));
    pairs.sort_by_key(|(old, new)| (old.is_none(), *old, *new));
    pairs
}

#[test]
fn a_changed_value_is_paired_in_order_or_with_the_one_that_it_was_plainly_made_from() {
    let between = |old: &str, new: &str| {
        let [old, new] = [old, new].map(|cell| Vec::from_iter(cell.split('|').map(str::to_owned)));
        by_value(&old, &new)
    };
    assert_eq!(between("a|b|c", "c|b|a"), []);
    assert_eq!(between("a|b", "x|y"), [(Some(0), Some(0)), (Some(1), Some(1))]);
    assert_eq!(between("Reed|Vale, Oan", "Vale, Ona"), [(Some(0), None), (Some(1), Some(0))]);
    assert_eq!(between("Vale, Ona|Roe, Jim", "Doe, Ann"), [(Some(0), Some(0)), (Some(1), None)]);
    assert_eq!(
        between("Vale, Ona|Roe, Jim", "Roe, James|Vale, Ona, 1801-1871"),
        [(Some(0), Some(1)), (Some(1), Some(0))]
    );
    assert_eq!(between("Smith, J.|Smith, John", "Smith, John A.|Smith, Jim"), [(Some(0), Some(0)), (Some(1), Some(1))]);
    assert_eq!(between("a|b", "b|c"), [(Some(0), None), (None, Some(1))]);
    assert_eq!(between("a|a", "x|a"), [(Some(0), Some(0))]);
}

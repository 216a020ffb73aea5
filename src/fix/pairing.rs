//! Tells from the old and the new values of a cell which were changed, removed and added.

use rustc_hash::FxHashMap;

use crate::text::shorten;

/// Longer lists are paired in plain order.
const MOST_COMPARISONS: usize = 250_000;

/// The places of an old and a new value. One of them is None for a value that was removed or added.
pub type Pair = (Option<usize>, Option<usize>);

/// For each text, whether the other list has it too. One that stands twice there counts twice.
fn are_shared(texts: &[String], others: &[String]) -> Vec<bool> {
    let mut counts = FxHashMap::<_, usize>::default();
    others.iter().for_each(|text| *counts.entry(text).or_default() += 1);
    texts
        .iter()
        .map(|text| counts.get_mut(text).filter(|count| **count > 0).map(|count| *count -= 1).is_some())
        .collect()
}

/// Values that stay are left out, wherever they now stand. The others are paired in their order, the most alike
/// together, and never across one that stays.
pub fn differences(old: &[String], new: &[String]) -> Vec<Pair> {
    let (mut old_stays, mut new_stays) = (are_shared(old, new), are_shared(new, old));
    if old.len() == new.len() {
        // Of two equal values, the one that still stands in its place is the one that stays.
        let in_place = Vec::from_iter(old.iter().zip(new).map(|(old, new)| old == new));
        let rest = |texts: &[String]| {
            Vec::from_iter(
                texts.iter().zip(&in_place).map(|(text, stays)| if *stays { String::new() } else { text.clone() }),
            )
        };
        (old_stays, new_stays) = (are_shared(&rest(old), &rest(new)), are_shared(&rest(new), &rest(old)));
    }
    let changed = |stays: &[bool]| Vec::from_iter((0..stays.len()).filter(|at| !stays[*at]));
    let (gone, come) = (changed(&old_stays), changed(&new_stays));
    if gone.is_empty() || come.is_empty() || old.len() * new.len() > MOST_COMPARISONS {
        return (0..gone.len().max(come.len())).map(|at| (gone.get(at).copied(), come.get(at).copied())).collect();
    }
    let worth = |a: usize, b: usize| match (old_stays[a], new_stays[b]) {
        (true, true) if old[a] == new[b] => 1000.0,
        (false, false) => 1.0 + strsim::sorensen_dice(&shorten(&old[a], 200), &shorten(&new[b], 200)),
        _ => f64::NEG_INFINITY,
    };
    // The best that the values from each pair of places on can give.
    let mut best = vec![vec![0.0_f64; new.len() + 1]; old.len() + 1];
    for (a, b) in (0..old.len()).rev().flat_map(|a| (0..new.len()).rev().map(move |b| (a, b))) {
        best[a][b] = (worth(a, b) + best[a + 1][b + 1]).max(best[a + 1][b]).max(best[a][b + 1]);
    }
    let (mut a, mut b, mut pairs) = (0, 0, Vec::new());
    while a < old.len() || b < new.len() {
        let pair = match (a < old.len(), b < new.len()) {
            (true, true) if worth(a, b) + best[a + 1][b + 1] >= best[a][b] => (Some(a), Some(b)),
            (true, has_new) if !has_new || best[a + 1][b] >= best[a][b] => (Some(a), None),
            _ => (None, Some(b)),
        };
        (a, b) = (a + usize::from(pair.0.is_some()), b + usize::from(pair.1.is_some()));
        pairs.extend((!pair.0.is_some_and(|a| old_stays[a]) && !pair.1.is_some_and(|b| new_stays[b])).then_some(pair));
    }
    pairs
}

#[test]
fn a_changed_value_is_paired_with_the_one_that_it_was_made_from() {
    let between = |old: &str, new: &str| {
        let [old, new] = [old, new].map(|cell| Vec::from_iter(cell.split('|').map(str::to_owned)));
        differences(&old, &new)
    };
    assert_eq!(between("a|b|c", "c|b|a"), []);
    assert_eq!(between("a|b", "x|y"), [(Some(0), Some(0)), (Some(1), Some(1))]);
    assert_eq!(between("Reed|Vale, Oan", "Vale, Ona"), [(Some(0), None), (Some(1), Some(0))]);
    assert_eq!(between("a|b", "b|c"), [(Some(0), None), (None, Some(1))]);
    assert_eq!(between("a|a", "x|a"), [(Some(0), Some(0))]);
}

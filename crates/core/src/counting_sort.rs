//! Orders items by a small key, in two passes.

use bytemuck::Zeroable;

/// What `convert` makes of the items, by key and otherwise in their order; and where each key's start, and the last
/// end.
#[inline]
pub fn counting_sort<T, U: Zeroable>(
    items: &[T],
    keys: usize,
    key: impl Fn(&T) -> usize,
    convert: impl Fn(&T) -> U,
) -> (Vec<U>, Vec<usize>) {
    let starts = key_starts(items.iter().map(&key), keys);
    let (mut sorted, mut next) = (bytemuck::zeroed_vec(items.len()), starts.clone());
    for item in items {
        let place = &mut next[key(item)];
        sorted[*place] = convert(item);
        *place += 1;
    }
    (sorted, starts)
}

/// Where the items of each of that many keys start once they are sorted, and where the last end.
#[inline]
pub fn key_starts(keys: impl Iterator<Item = usize>, count: usize) -> Vec<usize> {
    let mut starts = vec![0; count + 1];
    keys.for_each(|key| starts[key + 1] += 1);
    (1..=count).for_each(|key| starts[key] += starts[key - 1]);
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_equals_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut items: Vec<usize> = (0..500).map(|_| rng.usize(..1000)).collect();
        let (sorted, starts) = counting_sort(&items, 9, |item| item % 7, |item| *item);
        items.sort_by_key(|item| item % 7);
        assert_eq!(sorted, items);
        assert!(starts.into_iter().eq((0..10).map(|key| items.partition_point(|item| item % 7 < key))));
    }
}

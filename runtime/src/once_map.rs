//! A few values that are each made once, and that can be borrowed for as long as the map is.

use std::sync::OnceLock;

/// A list that only grows, so that adding to it needs no `&mut`.
pub(crate) struct OnceMap<K, V>(OnceLock<Box<Entry<K, V>>>);

struct Entry<K, V> {
    key: K,
    value: V,
    rest: OnceMap<K, V>,
}

impl<K: Copy + Eq, V> OnceMap<K, V> {
    #[inline]
    pub(crate) fn get_or_insert_with(&self, key: K, make: impl Fn() -> V) -> &V {
        let mut map = self;
        loop {
            let entry =
                map.0.get_or_init(|| Box::new(Entry { key, value: make(), rest: Self::default() }));
            if entry.key == key {
                return &entry.value;
            }
            map = &entry.rest;
        }
    }
}

impl<K, V> Default for OnceMap<K, V> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

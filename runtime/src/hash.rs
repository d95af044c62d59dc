//! A quick hasher for the small keys that the runtime looks up. It has no random seed.

use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher};

pub(crate) type Map<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<WordHasher>>;
pub(crate) type Set<K> = std::collections::HashSet<K, BuildHasherDefault<WordHasher>>;

pub(crate) fn hash_of(value: impl Hash) -> u64 {
    BuildHasherDefault::<WordHasher>::new().hash_one(value)
}

/// A hash on which names agree that differ only in letter case.
pub(crate) fn hash_ignoring_case(name: &str) -> u64 {
    name.bytes().fold(0, |hash: u64, byte| hash.rotate_left(7) ^ u64::from(byte | 0x20))
}

#[derive(Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        for &word in words {
            self.write_u64(u64::from_le_bytes(word));
        }
        self.write_u64(rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        // Folding both halves of the product lets every input bit reach every output bit.
        let product = u128::from(self.0 ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

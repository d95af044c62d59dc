//! Cycles and reachability in graphs over dense node numbers. Nothing here recurses.

use std::ops::Range;

/// The strongly connected components of a graph, each after all that it points to.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    // Gabow's path-based algorithm. `position` is a node's place on `open` plus one, or zero if unseen.
    let mut position = vec![0; edges.len()];
    let mut open = Vec::new();
    let mut boundaries = Vec::new();
    let mut found = Vec::new();
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in 0..edges.len() {
        path.extend((position[root] == 0).then_some((root, 0)));
        while let Some((node, edge)) = path.pop() {
            if edge == 0 {
                open.push(node);
                position[node] = open.len();
                boundaries.push(open.len());
            }
            if let Some(&next) = edges[node].get(edge) {
                path.push((node, edge + 1));
                if position[next] == 0 {
                    path.push((next, 0));
                } else {
                    while boundaries.pop_if(|boundary| *boundary > position[next]).is_some() {}
                }
            } else if boundaries.pop_if(|boundary| *boundary == position[node]).is_some() {
                let mut component = open.split_off(position[node] - 1);
                for &member in &component {
                    position[member] = DONE;
                }
                component.sort_unstable();
                found.push(component);
            }
        }
    }
    found
}

/// Whether a component of [`components`] holds a cycle.
pub(crate) fn is_cycle(component: &[usize], edges: &[Vec<usize>]) -> bool {
    component.len() > 1 || edges[component[0]].contains(&component[0])
}

/// What each node reaches, itself included. The nodes of a cycle share one set.
#[derive(Debug, Default)]
pub(crate) struct Reach {
    component_of: Vec<usize>,
    sets: Vec<NodeSet>,
}

impl Reach {
    pub(crate) fn new(edges: &[Vec<usize>]) -> Self {
        let mut reach = Reach { component_of: vec![usize::MAX; edges.len()], sets: Vec::new() };
        for component in components(edges) {
            let mut set = NodeSet::default();
            for &node in &component {
                set.insert(node);
                for &next in &edges[node] {
                    if let Some(reached) = reach.sets.get(reach.component_of[next]) {
                        set.add(reached);
                    }
                }
            }
            for &node in &component {
                reach.component_of[node] = reach.sets.len();
            }
            reach.sets.push(set);
        }
        reach
    }

    pub(crate) fn from(&self, node: usize) -> &NodeSet {
        &self.sets[self.component_of[node]]
    }

    /// Sorting by this puts each node after those that it reaches, cycles aside.
    pub(crate) fn rank(&self, node: usize) -> usize {
        self.component_of[node]
    }
}

/// A bit set that stores only the words between its least and greatest member, so that unrelated
/// libraries loaded together cost no more than they do apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeSet {
    first_word: usize,
    words: Vec<u64>,
}

impl NodeSet {
    pub(crate) fn contains(&self, node: usize) -> bool {
        self.word(node / 64) >> (node % 64) & 1 == 1
    }

    /// A range that holds every member.
    pub(crate) fn extent(&self) -> Range<usize> {
        self.first_word * 64..(self.first_word + self.words.len()) * 64
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        self.words.iter().zip(self.first_word..).flat_map(|(&word, index)| {
            let remaining =
                std::iter::successors(Some(word), |&word| Some(word & word.wrapping_sub(1)));
            remaining
                .take_while(|&word| word != 0)
                .map(move |word| index * 64 + word.trailing_zeros() as usize)
        })
    }

    pub(crate) fn add(&mut self, other: &NodeSet) {
        self.cover(other.first_word..other.first_word + other.words.len());
        let start = other.first_word.saturating_sub(self.first_word);
        for (word, other) in self.words.iter_mut().skip(start).zip(&other.words) {
            *word |= other;
        }
    }

    pub(crate) fn intersection(&self, other: &NodeSet) -> NodeSet {
        let words =
            self.words.iter().zip(self.first_word..).map(|(word, index)| word & other.word(index));
        NodeSet { first_word: self.first_word, words: words.collect() }
    }

    fn insert(&mut self, node: usize) {
        self.cover(node / 64..node / 64 + 1);
        self.words[node / 64 - self.first_word] |= 1 << (node % 64);
    }

    fn word(&self, index: usize) -> u64 {
        self.words.get(index.wrapping_sub(self.first_word)).copied().unwrap_or(0)
    }

    fn cover(&mut self, words: Range<usize>) {
        if words.is_empty() {
            return;
        }
        if self.words.is_empty() {
            self.first_word = words.start;
        } else if words.start < self.first_word {
            self.words.splice(0..0, std::iter::repeat_n(0, self.first_word - words.start));
            self.first_word = words.start;
        }
        self.words.resize(self.words.len().max(words.end - self.first_word), 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_their_targets() {
        let edges = [vec![1], vec![2], vec![1, 3], vec![], vec![4, 0]];
        assert_eq!(components(&edges), [vec![3], vec![1, 2], vec![0], vec![4]]);
    }

    #[test]
    fn reach_spans_words_in_both_directions() {
        let mut edges = vec![Vec::new(); 300];
        (edges[130], edges[5]) = (vec![299, 5], vec![130, 64]);
        let reach = Reach::new(&edges);
        assert_eq!(reach.from(5).iter().collect::<Vec<_>>(), [5, 64, 130, 299]);
        assert!(!reach.from(299).contains(5));
    }
}

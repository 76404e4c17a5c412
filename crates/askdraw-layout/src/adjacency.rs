//! Lists per node, in one allocation.

use std::ops::{Index, Range};

/// A list for each number below a count.
#[derive(Debug)]
pub(crate) struct Adjacency<T = usize> {
    starts: Vec<u32>,
    entries: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Each entry goes to the list that it is paired with, in the order given.
    pub(crate) fn new(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0_u32; count + 2];
        pairs.clone().for_each(|(owner, _)| starts[owner + 2] += 1);
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut entries = vec![T::default(); starts[count + 1] as usize];
        pairs.for_each(|(owner, entry)| {
            entries[starts[owner + 1] as usize] = entry;
            starts[owner + 1] += 1;
        });
        starts.pop();
        Adjacency { starts, entries }
    }

    /// Consecutive lists as one.
    pub(crate) fn joined(&self, owners: Range<usize>) -> &[T] {
        &self.entries[self.starts[owners.start] as usize..self.starts[owners.end] as usize]
    }
}

impl<T> Index<usize> for Adjacency<T> {
    type Output = [T];

    fn index(&self, owner: usize) -> &[T] {
        &self.entries[self.starts[owner] as usize..self.starts[owner + 1] as usize]
    }
}

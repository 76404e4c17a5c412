//! From a node's id to its index.

use std::sync::Arc;

use hashbrown::HashMap;

/// An id's length, then its bytes. With the index, an entry has 16 bytes.
type ShortId = [u8; 12];

/// Reading a large graph mostly waits for memory here, so short ids stand in the table instead of behind a pointer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ids {
    short: HashMap<ShortId, u32>,
    long: HashMap<Arc<str>, u32>,
}

impl Ids {
    pub(crate) fn get(&self, id: &str) -> Option<usize> {
        shortened(id).map_or_else(|| self.long.get(id), |key| self.short.get(&key)).map(|&index| index as usize)
    }

    pub(crate) fn insert(&mut self, id: &Arc<str>, index: usize) {
        match shortened(id) {
            Some(key) => self.short.insert(key, index as u32),
            None => self.long.insert(id.clone(), index as u32),
        };
    }
}

fn shortened(id: &str) -> Option<ShortId> {
    let mut key = ShortId::default();
    key[1..].get_mut(..id.len())?.copy_from_slice(id.as_bytes());
    key[0] = id.len() as u8;
    Some(key)
}

#[cfg(test)]
mod tests {
    use crate::Graph;

    #[test]
    fn ids_that_differ_only_in_length_or_at_their_end_stay_apart() {
        let ids = (0..20).flat_map(|length| ["", "a", "é"].map(|end| "\0".repeat(length) + end));
        let mut graph = Graph::new(true);
        ids.clone().enumerate().for_each(|(index, id)| assert_eq!(graph.ensure_node(&id), index));
        ids.enumerate().for_each(|(index, id)| assert_eq!(graph.find_node(&id), Some(index)));
    }
}

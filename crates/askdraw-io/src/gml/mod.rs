//! The Graph Modelling Language, with yEd's labels and groups.

mod graphics;
mod record;
mod tokens;

use askdraw_graph::{Graph, Value};
use hashbrown::HashMap;

use crate::error::{Fault, quote};
use crate::limits;
use crate::warnings::Warnings;
use record::{Pool, Record};
use tokens::{Item, Items};

pub(crate) fn recognises(start: &str) -> bool {
    let mut items = Items::new(start);
    matches!(find_graph(&mut items), Ok(true))
}

/// Reads up to the opening of the next graph, and tells whether there is one.
fn find_graph(items: &mut Items) -> Result<bool, Fault> {
    loop {
        match items.next()? {
            Item::Open(key) if items.depth == 1 && key.eq_ignore_ascii_case("graph") => return Ok(true),
            Item::End => return Ok(false),
            _ => {}
        }
    }
}

pub(crate) fn read(text: &str, warnings: &mut Warnings) -> Result<Graph, Fault> {
    let mut items = Items::new(text);
    if !find_graph(&mut items)? {
        return Err(Fault::new(0, "there is no graph; put the nodes and edges inside `graph [ … ]`"));
    }
    let (mut reader, mut own, mut pool) = (Reader::default(), Record::default(), Pool::default());
    loop {
        match items.next()? {
            Item::Open(key @ ("node" | "edge")) => {
                let (mut record, offset) = (Record::default(), items.start);
                record.add_list(String::new(), &mut items, &mut pool)?;
                if key == "node" { reader.node(record, offset) } else { reader.edge(record, offset) }?;
            }
            Item::Open(key) => own.add_list(format!("{key}."), &mut items, &mut pool)?,
            Item::Pair(key, value) => own.add(key, value, &mut pool, items.start)?,
            Item::Close | Item::End => break,
        }
    }
    if find_graph(&mut items)? {
        warnings.add_fixed(items.start, "only the first graph is read, and what follows it is skipped");
    }
    reader.graph.directed = own.take("directed").is_some_and(is_set);
    // NetworkX's leave to have parallel edges, which are always kept here.
    own.take("multigraph");
    reader.graph.name = own.take("name").map(|name| name.to_string());
    reader.graph.attributes = own.into_attributes();
    reader.finish(warnings)
}

fn is_set(flag: Value) -> bool {
    flag.as_number().map_or_else(|| flag.to_string().eq_ignore_ascii_case("true"), |number| number != 0.0)
}

fn required(record: &mut Record, owner: &str, key: &str, offset: usize) -> Result<String, Fault> {
    let missing = || Fault::new(offset, format!("this {owner} has no `{key}`; give it one"));
    record.take(key).map(|value| value.to_string()).ok_or_else(missing)
}

#[derive(Default)]
struct Reader {
    graph: Graph,
    /// From the first edge that precedes one of its nodes, edges wait here so that both keep their order.
    waiting: Vec<([String; 2], Record, usize)>,
    /// The nodes that are groups.
    holders: Vec<usize>,
    /// Each node that names a group, with that group's id and the offset.
    held: Vec<(usize, String, usize)>,
}

impl Reader {
    fn node(&mut self, mut record: Record, offset: usize) -> Result<(), Fault> {
        let (id, count) = (required(&mut record, "node", "id", offset)?, self.graph.node_count());
        limits::NODES.check(count + 1, offset)?;
        let node = self.graph.ensure_node(&id);
        if node < count {
            return Err(Fault::new(offset, format!("two nodes have the id {}; give each its own", quote(&id))));
        }
        self.holders.extend(record.take("isGroup").is_some_and(is_set).then_some(node));
        self.held.extend(record.take("gid").map(|group| (node, group.to_string(), offset)));
        self.graph.node_mut(node).attributes = graphics::node_attributes(record);
        Ok(())
    }

    fn edge(&mut self, mut record: Record, offset: usize) -> Result<(), Fault> {
        limits::EDGES.check(self.graph.edge_count() + self.waiting.len() + 1, offset)?;
        let ids = [required(&mut record, "edge", "source", offset)?, required(&mut record, "edge", "target", offset)?];
        match ids.each_ref().map(|id| self.graph.find_node(id)) {
            [Some(source), Some(target)] if self.waiting.is_empty() => {
                self.graph.add_edge(source, target).attributes = graphics::edge_attributes(record);
            }
            _ => self.waiting.push((ids, record, offset)),
        }
        Ok(())
    }

    fn finish(mut self, warnings: &mut Warnings) -> Result<Graph, Fault> {
        for (ids, record, offset) in std::mem::take(&mut self.waiting) {
            let [source, target] = ids.map(|id| {
                if self.graph.find_node(&id).is_none() {
                    warnings.add("undeclared", offset, || format!("node {} is not declared, and is added", quote(&id)));
                }
                self.graph.ensure_node(&id)
            });
            limits::NODES.check(self.graph.node_count(), offset)?;
            self.graph.add_edge(source, target).attributes = graphics::edge_attributes(record);
        }
        self.add_groups(warnings)?;
        Ok(self.graph)
    }

    fn add_groups(&mut self, warnings: &mut Warnings) -> Result<(), Fault> {
        let mut holder_of = HashMap::new();
        for (node, id, offset) in &self.held {
            if let Some(holder) = self.graph.find_node(id) {
                holder_of.insert(*node, (holder, *offset));
                self.holders.push(holder);
            } else {
                warnings.add("no group", *offset, || format!("there is no group {}, so `gid` is skipped", quote(id)));
            }
        }
        // The group and depth of each holder. Outer groups are added first.
        let mut added: HashMap<usize, (usize, usize)> = HashMap::new();
        for &holder in &self.holders {
            let (mut chain, mut next) = (Vec::new(), Some((holder, 0)));
            while let Some((node, offset)) = next.filter(|(node, _)| !added.contains_key(node)) {
                if chain.iter().any(|&(inner, _)| inner == node) {
                    return Err(Fault::new(offset, "this group is inside itself; correct its `gid`"));
                }
                chain.push((node, offset));
                limits::NESTING.check(chain.len(), offset)?;
                next = holder_of.get(&node).copied();
            }
            for &(node, _) in chain.iter().rev() {
                let outer = holder_of.get(&node).map(|(outer, offset)| (added[outer], *offset));
                let (depth, offset) = outer.map_or((1, 0), |((_, depth), offset)| (depth + 1, offset));
                limits::NESTING.check(depth, offset)?;
                limits::SUBGRAPHS.check(added.len() + 1, offset)?;
                let id = self.graph.node(node).id().to_owned();
                let group = self.graph.add_group(&id, outer.map(|((group, _), _)| group));
                self.graph.group_mut(group).node = Some(node);
                added.insert(node, (group, depth));
            }
        }
        for (node, (holder, _)) in holder_of {
            self.graph.node_mut(node).group = Some(added[&holder].0);
        }
        Ok(())
    }
}

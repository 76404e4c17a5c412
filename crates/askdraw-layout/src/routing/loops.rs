//! Self-loops, nested on the right of their node.

use super::{LABEL_GAP, ends};
use crate::levels::Item;
use crate::{Diagram, Direction, End, Point, Rect};

/// How far the first loop reaches from its node, and each further one from the last.
const FIRST_REACH: f64 = 22.0;
const NEXT_REACH: f64 = 12.0;

/// One self-loop, measured from the middle of its node's right side.
pub(crate) struct Loop {
    pub(crate) edge: usize,
    reach: f64,
    /// How far it goes up and down.
    spread: f64,
    /// Where its ends lie between the middle of the node's side, 0, and its corners, 1.
    opening: f64,
}

/// All self-loops, each node's from the inside out.
pub(crate) fn loops(diagram: &Diagram) -> Vec<Loop> {
    let node_of = |&edge: &usize| diagram.edges[edge].source.node;
    let mut edges: Vec<_> = (0..diagram.edges.len()).filter(|e| node_of(e) == diagram.edges[*e].target.node).collect();
    edges.sort_by_key(node_of);
    let mut loops = Vec::with_capacity(edges.len());
    for nested in edges.chunk_by(|a, b| node_of(a) == node_of(b)) {
        let height = diagram.nodes[node_of(&nested[0])].size.height;
        let (mut reach, mut spread) = (FIRST_REACH, (0.3 * height).clamp(7.0, 16.0));
        for (rank, &edge) in nested.iter().enumerate() {
            loops.push(Loop { edge, reach, spread, opening: 0.8 * (rank + 1) as f64 / (nested.len() + 1) as f64 });
            let label = diagram.edges[edge].label.unwrap_or_default();
            reach += NEXT_REACH + label.width;
            spread = spread.max(label.height) + 5.0;
        }
    }
    loops
}

impl Loop {
    /// How far right of its node's centre it reaches with its label, and how far up and down.
    pub(crate) fn extent(&self, diagram: &Diagram) -> Point {
        let edge = &diagram.edges[self.edge];
        let label = edge.label.map_or(Point::default(), |size| Point::new(LABEL_GAP + size.width, size.height / 2.0));
        Point::new(diagram.nodes[edge.source.node].size.width / 2.0 + self.reach + label.x, self.spread.max(label.y))
    }

    /// Its corners, and the box of its label.
    pub(crate) fn draw(&self, diagram: &Diagram, nodes: &[Rect]) -> (Vec<Point>, Option<Rect>) {
        let edge = &diagram.edges[self.edge];
        let (node, outline) = (nodes[edge.source.node], &diagram.nodes[edge.source.node].outline);
        let half = node.size.half();
        let far = node.center + Point::new(half.x + self.reach, 0.0);
        let arm = |end: &End, sign: f64| match &end.port {
            Some(port) => {
                let start = ends::anchor(node, port, Direction::Right) + Point::new(0.0, sign * 2.0);
                [start, Point::new(far.x, start.y + sign * 4.0)]
            }
            None => {
                let start = outline.exit(node.size, Point::new(half.x, sign * self.opening * half.y.min(40.0)));
                [node.center + start, far + Point::new(0.0, sign * self.spread)]
            }
        };
        let ([start, first], [end, second]) = (arm(&edge.source, -1.0), arm(&edge.target, 1.0));
        let label = edge.label.map(|size| Rect::new(far + Point::new(LABEL_GAP + size.width / 2.0, 0.0), size));
        (vec![start, first, second, end], label)
    }
}

pub(super) fn make_room(diagram: &Diagram, items: &mut [Item]) {
    for self_loop in loops(diagram) {
        let (item, extent) = (&mut items[diagram.edges[self_loop.edge].source.node], self_loop.extent(diagram));
        (item.right, item.height) = (extent.x, item.height.max(2.0 * extent.y));
    }
}

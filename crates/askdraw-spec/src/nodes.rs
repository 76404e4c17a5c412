//! The ways in which a wish chooses nodes. The comments here become the descriptions of the JSON Schema.

use std::fmt;

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

/// Some nodes of the graph.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Nodes {
    /// The node with this id, or else those with this label.
    Name(String),
    /// All of these, in this order.
    List(Vec<Nodes>),
    /// Those that pass a test.
    Filter(Box<Filter>),
}

/// A test that a node passes if it meets every key. Comparisons need one of `attribute`, `degree` and `distance_from`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Filter {
    /// Its id is this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Its label is this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Compare this attribute. Without a comparison, the node only has to have it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attribute: Option<String>,
    /// Compare its number of edges.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub degree: Option<Ends>,
    /// Compare the fewest edges, in any direction, between it and these nodes, which themselves have distance 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance_from: Option<Nodes>,
    /// Is this, or one of this list. Numbers and text are compared as such, and case is ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equals: Option<Value>,
    /// Holds this text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contains: Option<String>,
    /// Is below this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub less_than: Option<Value>,
    /// Is this or below.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_most: Option<Value>,
    /// Is this or above.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<Value>,
    /// Is above this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub greater_than: Option<Value>,
    /// It is among each of these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub and: Option<Vec<Nodes>>,
    /// It is among any of these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub or: Option<Vec<Nodes>>,
    /// It is not among these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not: Option<Nodes>,
}

/// Which of a node's edges count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Ends {
    All,
    In,
    Out,
}

/// Written by hand, since an untagged enum would hide which key is wrong.
impl<'de> Deserialize<'de> for Nodes {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Nodes, D::Error> {
        input.deserialize_any(AnyNodes)
    }
}

struct AnyNodes;

impl<'de> Visitor<'de> for AnyNodes {
    type Value = Nodes;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            "a node's id or label, a list of nodes, or a test such as {\"attribute\": \"born\", \"at_least\": 1880}",
        )
    }

    fn visit_str<E>(self, name: &str) -> Result<Nodes, E> {
        Ok(Nodes::Name(name.to_owned()))
    }

    fn visit_u64<E>(self, id: u64) -> Result<Nodes, E> {
        Ok(Nodes::Name(id.to_string()))
    }

    fn visit_i64<E>(self, id: i64) -> Result<Nodes, E> {
        Ok(Nodes::Name(id.to_string()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Nodes, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Nodes::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Nodes, A::Error> {
        Box::deserialize(MapAccessDeserializer::new(table)).map(Nodes::Filter)
    }
}

//! The suite as a run's folder records it.

use std::path::Path;

use askdraw_store::Store;
use serde_json::{Value, json};

use crate::{RunError, Suite};

/// Records `suite`. If it asks about other instances than the folder's last one, the old questions leave the run.
pub(crate) fn record(store: &Store, suite: &Suite) -> Result<(), RunError> {
    let (before, mut settings) = (store.settings()?, json!(suite));
    settings["nodes"] = json!(suite.sizes());
    settings["version"] = json!(env!("CARGO_PKG_VERSION"));
    keep_models(&mut settings, &before);
    if let Some(key) = other_instances(&before, &settings)
        && store.retire_all()? > 0
    {
        tracing::warn!("`{key}` differs from this folder's last run; its replies are kept, and used where they fit");
    }
    Ok(store.set_settings(&settings)?)
}

/// The first key by which two runs ask about different instances.
pub(crate) fn other_instances(a: &Value, b: &Value) -> Option<&'static str> {
    // One folder may be spelt in several ways.
    let place = |settings: &Value| Path::new(settings["graphs"].as_str()?).canonicalize().ok();
    let is_same = |key: &&str| a[key] == b[key] || (*key == "graphs" && place(a).is_some_and(|p| Some(p) == place(b)));
    ["graphs", "nodes", "seed", "shuffle_layers"].into_iter().find(|key| !is_same(key))
}

/// Adds the models that only `others` names, since their questions stay in the run and their prices are needed.
pub(crate) fn keep_models(settings: &mut Value, others: &Value) {
    let Some(models) = settings["models"].as_array_mut() else { return };
    for other in others["models"].as_array().into_iter().flatten() {
        if models.iter().all(|model| model["name"] != other["name"]) {
            models.push(other.clone());
        }
    }
}

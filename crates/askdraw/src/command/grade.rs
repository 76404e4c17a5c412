//! `askdraw grade`

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use askdraw_catalog::Catalog;
use askdraw_eval::{Outcome, Verdict};
use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Status;
use crate::console;

/// The longest line that is read, in bytes.
const MAX_LINE: u64 = 64 << 20;

#[derive(clap::Args)]
#[command(after_help = r#"Example:
  echo '{"task": "edge-length", "instance": {"edges": [[0, 1]], "layers": [[0], [], [1]]}, "reply": "It is 3."}' | askdraw grade"#)]
pub(crate) struct Args {
    /// Cases with `id`, `task`, `instance` and `reply`; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
}

#[derive(Deserialize)]
struct Case {
    task: String,
    instance: Value,
    /// Null where an export has a question that failed.
    #[serde(deserialize_with = "Option::deserialize")]
    reply: Option<String>,
    finish_reason: Option<String>,
}

#[derive(Serialize)]
struct Graded {
    id: Value,
    #[serde(flatten)]
    verdict: Verdict,
}

/// Each verdict is written as soon as its case is read, so that a training loop can keep the process open. A case that
/// cannot be graded is `failed`, so that lines out match lines in.
pub(crate) fn grade(args: &Args) -> Result<Status> {
    let (name, catalog) = (args.file.display(), Catalog::builtin());
    let unreadable = |cause| anyhow!("cannot read `{name}`: {cause}; name a file of cases, or - for standard input");
    let source: Box<dyn Read> = match args.file.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(&args.file).map_err(unreadable)?),
    };
    let mut input = BufReader::new(DecodeReaderBytesBuilder::new().strip_bom(true).utf8_passthru(true).build(source));
    let (mut out, mut status, mut line) = (io::stdout().lock(), Status::Done, Vec::new());
    for number in 1_u64.. {
        line.clear();
        if input.by_ref().take(MAX_LINE).read_until(b'\n', &mut line).map_err(unreadable)? == 0 {
            break;
        } else if line.len() as u64 == MAX_LINE {
            return Err(anyhow!("{name}:{number}: the line is above the limit of {} MiB", MAX_LINE >> 20));
        } else if line.trim_ascii().is_empty() {
            continue;
        }
        let json = serde_json::from_str::<Value>(String::from_utf8_lossy(&line).trim_end());
        let id = json.as_ref().map_or(Value::Null, |json| json["id"].clone());
        let json = json.map_err(|error| anyhow!("not one JSON object: {}", error.to_string().replace("line 1 ", "")));
        let verdict = json.and_then(|json| verdict(&catalog, json)).unwrap_or_else(|error| {
            console::error(format_args!("{name}:{number}: {error}"));
            status = Status::SomeFailed;
            Verdict::unanswered(Outcome::Failed, error.to_string())
        });
        writeln!(out, "{}", serde_json::to_string(&Graded { id, verdict })?)?;
    }
    Ok(status)
}

fn verdict(catalog: &Catalog, mut json: Value) -> Result<Verdict> {
    // A line of training data is a chat that ends with the reply.
    let last = json["messages"].as_array().and_then(|messages| messages.last());
    if let Some(reply) = last.filter(|last| last["role"] == "assistant" && json.get("reply").is_none()) {
        json["reply"] = reply["content"].clone();
    }
    let case: Case = serde_json::from_value(json)?;
    let instance = catalog.get(&case.task)?.instance(&case.instance).map_err(|cause| anyhow!("`instance`: {cause}"))?;
    let Some(reply) = case.reply else {
        let mut verdict = Verdict::unanswered(Outcome::Failed, "there is no reply");
        verdict.truth = instance.truth();
        return Ok(verdict);
    };
    Ok(instance.grade(&reply, case.finish_reason.as_deref()))
}

//! The files that `--define` names.

use std::path::Path;

use conjoin::meaning::DEMO_HOUSE;
use conjoin::protocol::request::{Entries, Entry};
use conjoin::workbench::{json_fault, read_text};
use serde_json::Value;

use super::exit::Exit;

/// Reads a list of entries, entries one after another, or a whole `define` request.
pub fn read(path: &Path) -> Result<Entries, Exit> {
    let failed = |reason: String| Exit::Io(format!("{}: {reason}", path.display()));
    let text = match path.to_str() {
        Some("demo") if !path.is_file() => DEMO_HOUSE.to_owned(),
        _ => read_text(path).map_err(|error| Exit::Io(error.to_string()))?,
    };
    // The usual form needs no tree of values, which would take most of the time.
    if let Ok(entries) = serde_json::from_str::<Vec<Entry>>(&text) {
        return Ok(entries.into());
    }
    let mut entries = Vec::new();
    for value in serde_json::Deserializer::from_str(&text).into_iter::<Value>() {
        let mut value = value.map_err(|error| failed(json_fault(&text, &error)))?;
        match value.get_mut("entries").map(Value::take).unwrap_or(value) {
            Value::Array(list) => entries.extend(list),
            entry => entries.push(entry),
        }
    }
    let definition = |(index, entry): (usize, Value)| {
        let entry = serde_path_to_error::deserialize::<_, Entry>(entry);
        entry.map_err(|error| failed(format!("entry {}: {error}", index + 1)))
    };
    entries
        .into_iter()
        .enumerate()
        .map(definition)
        .collect::<Result<Vec<_>, _>>()
        .map(Entries::from)
}

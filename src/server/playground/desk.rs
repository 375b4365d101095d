//! What the page is given to work on, beside the daemon's grammars.

use std::path::PathBuf;

use conjoin::meaning::DEMO_HOUSE;
use conjoin::protocol::describe::Name;
use conjoin::protocol::session::Service;
use conjoin::{Definition, Grammar};
use serde_json::json;

/// The arguments of `conjoin playground`.
#[derive(Clone)]
pub struct Desk {
    /// The grammar to follow.
    pub file: Option<PathBuf>,
    pub names: Option<Vec<Definition>>,
}

/// The `Desk` of page/drafts.js. The files are read each time, so the page follows them by asking again.
pub fn desk_json(desk: Option<&Desk>, service: &Service) -> String {
    let mut answer = json!({"editing": desk.is_some()});
    if let Some(names) = desk.and_then(|desk| desk.names.as_ref()) {
        answer["entries"] = json!(names.iter().map(Name::from).collect::<Vec<_>>());
    } else if service.names.is_empty() {
        answer["demo"] = serde_json::from_str(DEMO_HOUSE).unwrap_or_default();
    }
    match desk.and_then(|desk| desk.file.as_ref()).map(Grammar::files_at) {
        Some(Ok(files)) => {
            let file = |(name, text)| json!({"name": name, "text": text});
            answer["files"] = files.into_iter().map(file).collect();
        }
        Some(Err(error)) => answer["error"] = json!(error.diagnostics()[0].to_string()),
        None => {}
    }
    answer.to_string()
}

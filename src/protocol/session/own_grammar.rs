//! A grammar that a client has sent as text. No other connection sees it.

use std::collections::BTreeMap;

use super::{Catalogue, Edition, Service};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::request::File;
use crate::protocol::settings::Settings;
use crate::{Grammar, GrammarError, speech};

/// What such a grammar is called.
pub const NAME: &str = "<files>";

/// About the memory that a byte of grammar text takes once it is compiled.
const MEMORY_PER_BYTE: usize = 100;

/// A service like `shared`, with only the grammar in `files`.
pub fn service(shared: &Service, files: Vec<File>, settings: &Settings) -> Result<Service, Fault> {
    let most = shared.limits.grammar_bytes;
    let bytes: usize = files.iter().map(|file| file.name.len() + file.text.len()).sum();
    if most == 0 || bytes > most {
        let message = match most {
            0 => "grammar text is not taken here; see --max-grammar-bytes".to_owned(),
            _ => format!("a grammar's text can have at most {most} bytes"),
        };
        return Err(Fault::new(Code::GrammarTooLarge, message));
    }
    Fault::need_room(bytes * MEMORY_PER_BYTE, "another grammar")?;
    crate::pace::expect_long_work();
    let files: Vec<_> = files.into_iter().map(|file| (file.name, file.text)).collect();
    let recipe = settings.recipe(&shared.limits);
    let edition = speech::contained(|| Edition::new(Grammar::from_files(&files)?, None, recipe))?;
    let catalogue = Catalogue::default();
    catalogue.publish(NAME, edition.map_err(refusal)?);
    Ok(Service {
        catalogue,
        defaults: settings.clone(),
        input: shared.input,
        limits: shared.limits,
        names: BTreeMap::new(),
        secret: None,
    })
}

fn refusal(error: GrammarError) -> Fault {
    let message = error.diagnostics().first().map(ToString::to_string).unwrap_or_default();
    let diagnostics = error.diagnostics().iter().map(Into::into).collect();
    Fault { diagnostics, ..Fault::new(Code::BadGrammar, message) }
}

//! Typing at a terminal, with history, completion, and the graph drawn under the line.

mod typing;

use std::fs::DirBuilder;
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::sync::Arc;

use conjoin::protocol::session::Service;
use rustix::termios::{self, OptionalActions};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use self::typing::Typing;
use super::exit::{Exit, tell};
use super::view::Pretty;
use crate::server::STACK_BYTES;
use crate::server::signals::{Stop, Wake};

const GREETING: &str =
    "Type a sentence. Space adds a word, Tab offers the next, Enter ends it, Ctrl-D quits.";
const HISTORY_LINES: usize = 1000;
const ERASE_BELOW: &str = "\r\x1b[J";
const BRACKETED_PASTE_OFF: &str = "\x1b[?2004l";

pub fn run(service: Arc<Service>, pretty: Pretty, stop: &Stop) -> Result<(), Exit> {
    let run = || {
        let modes = termios::tcgetattr(io::stdin()).map_err(io::Error::from)?;
        // The editor cannot be woken, so it has a thread that a signal can leave behind.
        let (finished, running) = io::pipe()?;
        let editor = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let _running = running;
            converse(service, pretty)
        })?;
        if stop.wait(&finished, None)? == Wake::Stop {
            termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes)
                .map_err(io::Error::from)?;
            return Ok(write!(io::stdout(), "{BRACKETED_PASTE_OFF}\n{ERASE_BELOW}")?);
        }
        editor.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    };
    run().map_err(|error| Exit::Io(format!("cannot use the terminal: {error}")))
}

fn converse(service: Arc<Service>, pretty: Pretty) -> rustyline::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List);
    let config = config.completion_show_all_if_ambiguous(true).max_history_size(HISTORY_LINES)?;
    let mut editor = Editor::<&Typing, FileHistory>::with_config(config.build())?;
    write!(io::stdout(), "{}", pretty.faint(GREETING))?;
    let typing = Typing::new(service, pretty);
    editor.set_helper(Some(&typing));
    let mut history = history_file();
    if let Some(path) = &history {
        // There is none the first time.
        let _ = editor.load_history(path);
    }
    loop {
        let (line, goes_on) = match editor.readline("> ") {
            Ok(line) => (line, true),
            Err(ReadlineError::Interrupted) => (typing.line(), false),
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(error),
        };
        write!(io::stdout(), "{ERASE_BELOW}{}", typing.enter(&line)?)?;
        if editor.add_history_entry(line.trim())?
            && let Some(Err(error)) = history.as_ref().map(|path| editor.append_history(path))
        {
            tell(&format!("warning: cannot keep the history: {error}"));
            history = None;
        }
        if !goes_on {
            return Ok(());
        }
    }
}

/// `CONJOIN_HISTORY` names it, or with an empty value does without.
fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    if std::env::var_os("CONJOIN_HISTORY").is_some() {
        return variable("CONJOIN_HISTORY");
    }
    let state = variable("XDG_STATE_HOME").or_else(|| Some(variable("HOME")?.join(".local/state")));
    let folder = state?.join("conjoin");
    DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
    Some(folder.join("history"))
}

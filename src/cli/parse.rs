//! `conjoin parse`.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use conjoin::protocol::event::EndedBy;
use conjoin::protocol::session::{Flow, Service, Session};
use conjoin::protocol::settings::{Emit, Format};

use super::args::{ParseArgs, When};
use super::exit::{Exit, tell};
use super::output::Output;
use super::source::{self, Next, Source};
use super::view::{Pretty, Style};
use super::{grammars, parallel, prompt};
use crate::server::signals::Stop;

pub fn run(args: &ParseArgs) -> Result<(), Exit> {
    let on_terminal = io::stdout().is_terminal();
    let capable = on_terminal && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let options = &args.common.output;
    let pretty = on_terminal && options.emit != Some(Emit::Delta);
    let style = options.style.unwrap_or(if pretty { Style::Pretty } else { Style::Json });
    let colour = match options.color {
        When::Auto => capable && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        chosen => chosen == When::Always,
    };
    let service = Arc::new(grammars::service(&args.common, style)?.0);
    let stop =
        Stop::on_signals().map_err(|error| Exit::Io(format!("cannot take signals: {error}")))?;

    let typing = args.files.is_empty() && io::stdin().is_terminal() && capable;
    let live = style == Style::Pretty && service.defaults.emit == Emit::Partial;
    if typing && live && matches!(service.input, Format::Auto | Format::Text) {
        return prompt::run(service, Pretty::new(colour), &stop);
    }

    let standard_input = [PathBuf::from("-")];
    let paths = if args.files.is_empty() { &standard_input[..] } else { &args.files };
    let total = paths.iter().filter_map(|path| source::length(path)).sum();
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let mut run = Run {
        output: Output::new(style.view(colour, options.subject()), total)?,
        session: Session::new(service.clone(), Instant::now),
        jobs: args.jobs.unwrap_or_else(cores),
        encoding: args.common.input.encoding,
        service,
        stop,
    };
    let mut result = Ok(());
    for path in paths {
        // Like cat, it goes on to the next file.
        if let Some(message) = run.file(path)? {
            tell(&format!("error: {message}"));
            result = Err(Exit::Reported);
        }
        if run.stop.is_asked() {
            break;
        }
    }
    run.output.finish().and(result)
}

struct Run {
    service: Arc<Service>,
    session: Session,
    output: Output,
    jobs: usize,
    encoding: Option<&'static encoding_rs::Encoding>,
    stop: Stop,
}

impl Run {
    /// Parses one file, and says why if it could not be read to its end.
    fn file(&mut self, path: &Path) -> Result<Option<String>, Exit> {
        let mut source =
            match Source::open(path, self.session.decoder(), self.encoding, self.stop.clone()) {
                Ok(source) => source,
                Err(message) => return Ok(Some(message)),
            };
        let worth_sharing = source.length.is_some_and(|length| length >= parallel::SMALLEST_FILE);
        let mut backlog = match self.session.plain_numbering() {
            Some(number) if worth_sharing && self.jobs > 1 => {
                parallel::run(&self.service, self.jobs, &mut source, &mut self.output, number)?
            }
            _ => Vec::new(),
        }
        .into_iter();
        let mut events = Vec::new();
        loop {
            match backlog.next().map_or_else(|| source.next(self.session.deadline()), Next::Input) {
                Next::Input(input) => {
                    if let Flow::Switch(format) = self.session.handle(input, &mut events) {
                        source.decoder.switch(format);
                    }
                }
                Next::Silence => self.session.end_silent(&mut events),
                Next::End => break,
            }
            self.output.write(&mut events)?;
            self.output.advance(source.take_progress());
        }
        self.session.end_all(source.interrupted.then_some(EndedBy::Shutdown), &mut events);
        self.output.write(&mut events)?;
        Ok(source.failure)
    }
}

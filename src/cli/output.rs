//! Standard output, with a progress bar beside it on the terminal.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use conjoin::protocol::event::Event;
use conjoin::protocol::json::View;
use indicatif::{ProgressBar, ProgressStyle};

use super::exit::Exit;

/// A run that is over sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Output {
    /// Unbuffered: whatever is written has been flushed.
    stdout: File,
    view: Box<dyn View>,
    bytes: Vec<u8>,
    began: Instant,
    /// The bytes of input that are known of, where progress can be shown.
    total: Option<u64>,
    done: u64,
    bar: Option<ProgressBar>,
}

impl Output {
    pub fn new(view: Box<dyn View>, total: u64) -> Result<Self, Exit> {
        let stdout = File::from(io::stdout().as_fd().try_clone_to_owned().map_err(Exit::writing)?);
        // Results on the terminal are their own sign of progress.
        let total =
            (total > 0 && io::stderr().is_terminal() && !stdout.is_terminal()).then_some(total);
        Ok(Self {
            stdout,
            view,
            bytes: Vec::new(),
            began: Instant::now(),
            total,
            done: 0,
            bar: None,
        })
    }

    /// Writes the events, and takes them out of the list.
    pub fn write(&mut self, events: &mut Vec<Event>) -> Result<(), Exit> {
        self.bytes.clear();
        let mut write = || {
            events.drain(..).try_for_each(|event| self.view.write(&event, &mut self.bytes))?;
            self.stdout.write_all(&self.bytes)
        };
        write().map_err(Exit::writing)
    }

    pub fn finish(&mut self) -> Result<(), Exit> {
        self.bytes.clear();
        let finished = self.view.finish(&mut self.bytes);
        finished.and_then(|()| self.stdout.write_all(&self.bytes)).map_err(Exit::writing)
    }

    /// Another `count` bytes of a file have been answered.
    pub fn advance(&mut self, count: u64) {
        self.done += count;
        if let Some(total) = self.total.filter(|_| self.began.elapsed() > PATIENCE) {
            let bar = self.bar.get_or_insert_with(|| {
                let template = "{wide_bar} {percent:>3}%  {bytes} of {total_bytes}, {eta} left";
                let style = ProgressStyle::with_template(template);
                ProgressBar::new(total).with_style(style.unwrap_or(ProgressStyle::default_bar()))
            });
            bar.set_position(self.done);
        }
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

//! A file or pipe that is being read.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::Instant;

use conjoin::protocol::input::{Decoder, Input, encoding};
use encoding_rs::Encoding;

use super::exit::tell;
use crate::server::signals::{Stop, Wake, is_readable};

/// Little is read ahead, so that finishing what was read takes little time after a signal.
const READ_BYTES: usize = 1024;

/// How much of a file is looked at to guess its encoding.
const SAMPLE_BYTES: usize = 64 << 10;

pub enum Next {
    Input(Input),
    /// The deadline has passed with nothing to read.
    Silence,
    End,
}

pub struct Source {
    name: String,
    file: File,
    pub decoder: Decoder,
    stop: Stop,
    /// The length of a regular file.
    pub length: Option<u64>,
    /// Bytes read since they were last counted.
    read: u64,
    ended: bool,
    /// A signal has cut the input short.
    pub interrupted: bool,
    /// Why the input ended early, if it could not be read.
    pub failure: Option<String>,
}

/// Opens a path, or standard input for `-`.
fn open(path: &Path) -> io::Result<File> {
    match path.to_str() {
        Some("-") => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        _ => File::open(path),
    }
}

/// The length of a regular file. Nothing else is opened, as a named pipe would block.
pub fn length(path: &Path) -> Option<u64> {
    let metadata = match path.to_str() {
        Some("-") => open(path).and_then(|file| file.metadata()),
        _ => path.metadata(),
    };
    metadata.ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
}

/// The encoding of a regular file, if it is plainly not UTF-8. It leaves the file's position alone.
fn examine(mut file: &File) -> io::Result<Option<&'static Encoding>> {
    let mut position = file.stream_position()?;
    let sample_at = |position| {
        let mut sample = vec![0; SAMPLE_BYTES];
        let count = file.read_at(&mut sample, position)?;
        sample.truncate(count);
        io::Result::Ok(sample)
    };
    let start = sample_at(position)?;
    if let Some(cause) = encoding::refusal(&start) {
        return Err(io::Error::other(cause));
    }
    let mut sample = start.clone();
    while !sample.is_empty() && sample.is_ascii() {
        position += sample.len() as u64;
        sample = sample_at(position)?;
    }
    // A sample that ends soon after that byte could end within its character.
    let first = sample.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    Ok(encoding::guess(&start, &sample_at(position + first.saturating_sub(1024) as u64)?))
}

impl Source {
    pub fn open(
        path: &Path,
        mut decoder: Decoder,
        chosen: Option<&'static Encoding>,
        stop: Stop,
    ) -> Result<Self, String> {
        let name = if path == Path::new("-") {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        let file = open(path).map_err(|error| format!("cannot open {name}: {error}"))?;
        let length = length(path);
        if let Some(encoding) = chosen {
            decoder.assume(encoding);
        } else if length.is_some()
            && let Some(guess) =
                examine(&file).map_err(|error| format!("cannot read {name}: {error}"))?
        {
            tell(&format!("warning: {name} is read as {}; --encoding names another", guess.name()));
            decoder.assume(guess);
        }
        Ok(Self {
            name,
            file,
            decoder,
            stop,
            length,
            read: 0,
            ended: false,
            interrupted: false,
            failure: None,
        })
    }

    /// The bytes of a regular file that have been read since the last call.
    pub fn take_progress(&mut self) -> u64 {
        self.length.map_or(0, |_| std::mem::take(&mut self.read))
    }

    pub fn next(&mut self, deadline: Option<Instant>) -> Next {
        loop {
            if let Some(input) = self.decoder.next() {
                return Next::Input(input);
            }
            if self.ended {
                return Next::End;
            }
            match self.fill(deadline) {
                Ok(true) => {}
                Ok(false) => return Next::Silence,
                Err(error) => {
                    self.failure = Some(format!("cannot read {}: {error}", self.name));
                    self.ended = true;
                    self.decoder.finish();
                }
            }
        }
    }

    /// Gives the decoder more, or the end, unless the deadline comes first.
    fn fill(&mut self, deadline: Option<Instant>) -> io::Result<bool> {
        let wake = self.stop.wait(&self.file, deadline)?;
        if wake == Wake::Deadline {
            return Ok(false);
        }
        let mut bytes = [0; READ_BYTES];
        let stopping = wake == Wake::Stop;
        let mut count = 0;
        if !stopping || is_readable(&self.file, Instant::now()) {
            count = self.file.read(&mut bytes)?;
        }
        // After a signal, the line that has been begun is read to its end if that has arrived.
        let line_end = bytes[..count].iter().rposition(|&byte| byte == b'\n').filter(|_| stopping);
        let count = line_end.filter(|_| count == READ_BYTES).map_or(count, |newline| newline + 1);
        self.decoder.feed(&bytes[..count]);
        self.read += count as u64;
        if count == 0 || stopping {
            (self.ended, self.interrupted) = (true, stopping);
            self.decoder.finish();
        }
        Ok(true)
    }
}

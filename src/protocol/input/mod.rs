//! Turns bytes, in whatever pieces they arrive, into things to do.

mod buffer;
mod columns;
pub mod encoding;
mod objects;
mod requests;
mod text;

use std::collections::VecDeque;

use encoding_rs::Encoding;
use serde_json::Value;

use self::buffer::Buffer;
use self::encoding::utf8;
use self::objects::Objects;
use super::fault::{Code, Fault};
use super::recognisers::{
    OpenAi, Reports, Sherpa, SimulStreaming, WhisperCpp, aws, deepgram, vosk, whisper_streaming,
};
use super::request::Request;
use super::settings::{Format, Limits};
use super::source::Note;
use crate::speech::report::Report;

/// After this many of a recogniser's messages with nothing known in them, that is an error.
const PATIENCE: usize = 50;

/// One thing to do, and where it came from.
#[derive(Debug)]
pub struct Input {
    pub action: Action,
    pub line: u64,
    pub id: Option<Value>,
    pub stream: Option<String>,
}

#[derive(Debug)]
pub enum Action {
    Request(Request),
    /// Text between white space, which may be several tokens.
    Word {
        text: String,
        ends_line: bool,
    },
    /// A line of a tokeniser's output.
    Token {
        text: String,
        tag: Option<String>,
    },
    /// What CoNLL-U says of the sentence that is open or comes next.
    Note(Note),
    /// A word that could not be read.
    LostWord(Fault),
    /// Bytes in text that cannot have been a word.
    Junk(Fault),
    LineEnd,
    Speech(Report),
    Refuse(Fault),
}

impl Action {
    /// How many words of an utterance it brings.
    pub fn words(&self) -> usize {
        match self {
            Self::Request(Request::Hypothesis { text, .. }) => text.split_whitespace().count(),
            Self::Speech(Report::Stretch(stretch)) => {
                stretch.alternatives.first().map_or(0, Vec::len)
            }
            _ => 1,
        }
    }
}

impl Input {
    pub fn new(action: Action, line: u64) -> Self {
        Self { action, line, id: None, stream: None }
    }
}

/// Reads one file or connection. It holds little more than a line's limit in bytes.
pub struct Decoder {
    format: Format,
    /// The format was guessed to be text, and nothing has spoken against that yet.
    is_guessed: bool,
    limits: Limits,
    buffer: Buffer,
    ready: VecDeque<Input>,
    objects: Objects,
    sherpa: Sherpa,
    whisper: WhisperCpp,
    simul: SimulStreaming,
    openai: OpenAi,
    /// The messages that were passed over, until one is understood or an error is given.
    passed_over: Option<usize>,
}

impl Decoder {
    pub fn new(format: Format, limits: Limits) -> Self {
        Self {
            format,
            is_guessed: false,
            limits,
            buffer: Buffer::new(limits.line_bytes),
            ready: VecDeque::new(),
            objects: Objects::default(),
            sherpa: Sherpa::default(),
            whisper: WhisperCpp::default(),
            simul: SimulStreaming::default(),
            openai: OpenAi::default(),
            passed_over: Some(0),
        }
    }

    /// Reads what has not been handed out yet in another format.
    pub fn switch(&mut self, format: Format) {
        self.format = format;
    }

    /// Before the first byte: says how input is encoded that has no byte order mark.
    pub fn assume(&mut self, encoding: &'static Encoding) {
        self.buffer.unmarked = encoding;
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.buffer.feed(bytes);
    }

    /// Feeds a message, whose end is also the end of a word or of a request.
    pub fn feed_message(&mut self, bytes: &[u8]) {
        // A request that is a whole message may take several lines.
        let is_indented = matches!(self.format, Format::Auto | Format::Json)
            && bytes.trim_ascii().starts_with(b"{")
            && bytes.trim_ascii().contains(&b'\n')
            && serde_json::from_slice::<serde::de::IgnoredAny>(bytes).is_ok();
        if is_indented {
            let parts: Vec<&[u8]> = bytes.split(|byte| matches!(byte, b'\r' | b'\n')).collect();
            return self.feed_message(&parts.join(&b' '));
        }
        self.feed(bytes);
        self.detect_format();
        match self.format {
            Format::WhisperCpp => {}
            Format::Auto | Format::Text => self.feed(b" "),
            _ if bytes.ends_with(b"\n") => {}
            _ => self.feed(b"\n"),
        }
    }

    /// No more bytes will come.
    pub fn finish(&mut self) {
        self.buffer.finish();
    }

    fn detect_format(&mut self) {
        if self.format == Format::Auto {
            match self.buffer.skip_blank() {
                Some(b'{') => self.format = Format::Json,
                Some(_) => (self.format, self.is_guessed) = (Format::Text, true),
                None => {}
            }
        }
    }

    /// Reads one unit of the format into `ready`, or returns `None` if more bytes are needed.
    fn advance(&mut self) -> Option<()> {
        self.detect_format();
        let mut line = self.buffer.line();
        let reports = match self.format {
            Format::Auto => return None,
            Format::Text => {
                return text::read(&mut self.buffer, &mut self.ready, &mut self.is_guessed);
            }
            Format::Json => {
                let read = self.buffer.take_line()?;
                self.ready.extend(requests::read(read, line, self.limits.json_depth));
                return Some(());
            }
            Format::Tokens | Format::Conllu => {
                let (notes, action) = match self.buffer.take_line()? {
                    Ok(text) if self.format == Format::Tokens => (Vec::new(), columns::plain(text)),
                    Ok(text) => {
                        let all = crate::load::columns(text);
                        let all: Vec<&str> = all.iter().map(AsRef::as_ref).collect();
                        (columns::notes(&all), columns::conllu(&all))
                    }
                    Err(fault) => (Vec::new(), Some(Action::LostWord(fault))),
                };
                let actions = notes.into_iter().map(Action::Note).chain(action);
                self.ready.extend(actions.map(|action| Input::new(action, line)));
                return Some(());
            }
            Format::WhisperStreaming => self.buffer.take_line()?.and_then(whisper_streaming::read),
            Format::Simulstreaming => self.buffer.take_line()?.and_then(|it| self.simul.read(it)),
            Format::WhisperCpp => {
                match self.buffer.take_until(|byte| matches!(byte, b'\r' | b'\n')) {
                    Some(read) => {
                        read.and_then(|(text, end)| Ok(self.whisper.read(utf8(text)?, end)))
                    }
                    None => Ok(vec![self.whisper.glimpse(self.buffer.unread())?]),
                }
            }
            Format::Vosk | Format::Sherpa | Format::Deepgram | Format::Aws | Format::Openai => {
                let object = self.objects.take(&mut self.buffer, &self.limits)?;
                line = self.objects.first_line();
                let reports = object.and_then(|object| match self.format {
                    Format::Vosk => vosk::read(&object),
                    Format::Sherpa => self.sherpa.read(&object),
                    Format::Deepgram => deepgram::read(&object),
                    Format::Openai => self.openai.read(&object),
                    _ => aws::read(&object),
                });
                // Amazon's results are empty while nobody speaks.
                let is_known =
                    self.format == Format::Aws || !reports.as_ref().is_ok_and(Vec::is_empty);
                self.passed_over = self.passed_over.filter(|_| !is_known).map(|count| count + 1);
                self.complain_after(PATIENCE, line);
                reports
            }
        };
        self.queue(reports, line);
        Some(())
    }

    /// Gives one error if at least so many messages came, and none was understood.
    fn complain_after(&mut self, messages: usize, line: u64) {
        if self.passed_over.take_if(|count| *count >= messages).is_some() {
            let format = super::json::name_of(self.format);
            let message = format!("no message so far has a transcript in the format `{format}`");
            self.queue(Err(Fault::new(Code::BadInput, message)), line);
        }
    }

    /// Says what only the end of the input shows.
    fn conclude(&mut self) {
        let (reports, line) = (self.openai.finish(), self.objects.first_line());
        self.queue(Ok(reports), line);
        self.complain_after(1, line);
    }

    fn queue(&mut self, reports: Result<Reports, Fault>, line: u64) {
        match reports {
            Ok(reports) => self.ready.extend(reports.into_iter().map(|(stream, report)| Input {
                stream,
                ..Input::new(Action::Speech(report), line)
            })),
            Err(fault) => self.ready.push_back(Input::new(Action::Refuse(fault), line)),
        }
    }
}

/// Gives `None` when it needs more bytes, and goes on once it has been fed.
impl Iterator for Decoder {
    type Item = Input;

    fn next(&mut self) -> Option<Input> {
        while self.ready.is_empty() {
            if self.advance().is_none() {
                if self.buffer.is_finished() {
                    self.conclude();
                }
                break;
            }
        }
        self.ready.pop_front()
    }
}

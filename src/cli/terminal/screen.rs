//! A terminal that gives each key at once, and a prompt with a drawing under it.

use std::io::{self, Write};
use std::time::Instant;

use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use signal_hook::consts::SIGTSTP;
use unicode_width::UnicodeWidthChar;

use crate::cli::view::inert;
use crate::server::signals::{Stop, Wake};

const ERASE_BELOW: &str = "\r\x1b[J";
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

pub enum Key {
    Text(char),
    Backspace,
    EraseWord,
    EraseLine,
    Enter,
    Quit,
    Suspend,
}

/// How far into an escape sequence, such as an arrow key's, the input is.
#[derive(Clone, Copy)]
enum Escape {
    Outside,
    Begun,
    Parameters,
}

/// Leaves the terminal as it found it.
pub struct Screen {
    original: Termios,
    decoder: encoding_rs::Decoder,
    escape: Escape,
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        let screen = Self {
            original: termios::tcgetattr(io::stdin())?,
            decoder: encoding_rs::UTF_8.new_decoder_without_bom_handling(),
            escape: Escape::Outside,
        };
        screen.take_keys()?;
        Ok(screen)
    }

    fn take_keys(&self) -> io::Result<()> {
        let mut modes = self.original.clone();
        modes.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
        modes.special_codes[SpecialCodeIndex::VMIN] = 1;
        modes.special_codes[SpecialCodeIndex::VTIME] = 0;
        Ok(termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes)?)
    }

    fn restore(&self) -> io::Result<()> {
        termios::tcsetattr(io::stdin(), OptionalActions::Now, &self.original)?;
        self.print("")
    }

    pub fn suspend(&self) -> io::Result<()> {
        self.restore()?;
        signal_hook::low_level::raise(SIGTSTP)?;
        self.take_keys()
    }

    /// The next keys, unless the deadline comes first.
    pub fn keys(&mut self, stop: &Stop, deadline: Option<Instant>) -> io::Result<Option<Vec<Key>>> {
        let mut bytes = [0; 256];
        let count = match stop.wait(io::stdin(), deadline)? {
            Wake::Deadline => return Ok(None),
            Wake::Stop => 0,
            Wake::Readable => rustix::io::read(io::stdin(), &mut bytes)?,
        };
        if count == 0 {
            return Ok(Some(vec![Key::Quit]));
        }
        let mut text = String::with_capacity(3 * count + 8);
        let _ = self.decoder.decode_to_string(&bytes[..count], &mut text, false);
        Ok(Some(text.chars().filter_map(|character| self.key(character)).collect()))
    }

    fn key(&mut self, character: char) -> Option<Key> {
        let escape = std::mem::replace(&mut self.escape, Escape::Outside);
        match (escape, character) {
            (_, '\x1b') => self.escape = Escape::Begun,
            (Escape::Begun, '[' | 'O') | (Escape::Parameters, ' '..='?') => {
                self.escape = Escape::Parameters;
            }
            (Escape::Parameters, '@'..='~') => {}
            // Ctrl-D ends the input as it does in any terminal, and so does Ctrl-C here.
            (_, '\x03' | '\x04' | '\0') => return Some(Key::Quit),
            (_, '\x08' | '\x7f') => return Some(Key::Backspace),
            (_, '\x15') => return Some(Key::EraseLine),
            (_, '\x17') => return Some(Key::EraseWord),
            (_, '\x1a') => return Some(Key::Suspend),
            (_, '\r' | '\n') => return Some(Key::Enter),
            (_, '\t') => return Some(Key::Text(' ')),
            _ => return (!character.is_control()).then_some(Key::Text(character)),
        }
        None
    }

    /// Writes lines for good, in the place of the prompt and its drawing.
    pub fn print(&self, text: &str) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        write!(stdout, "{ERASE_BELOW}{text}")?;
        stdout.flush()
    }

    /// Shows as much as fits, and leaves the cursor at the end of the line being typed.
    pub fn draw(&self, line: &str, drawing: &str) -> io::Result<()> {
        let size = termios::tcgetwinsize(io::stdout()).ok().filter(|size| size.ws_row > 0);
        let (rows, columns) =
            size.map_or((24, 80), |size| (size.ws_row.into(), size.ws_col.into()));
        let mut lines: Vec<&str> = drawing.trim_end().lines().collect();
        let room = usize::max(rows, 3) - 1;
        let more = format!("… {} more lines", (lines.len() + 1).saturating_sub(room));
        if lines.len() > room {
            lines.truncate(room - 1);
            lines.push(&more);
        }
        let mut frame = WRAP_OFF.to_owned();
        if !lines.is_empty() {
            frame += &format!("\n{}\x1b[{}A", lines.join("\n"), lines.len());
        }
        let line = inert(line);
        self.print(&format!("{frame}\r> {}{WRAP_ON}", tail(&line, usize::max(columns, 4) - 3)))
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = self.restore();
    }
}

/// As much of the end of `text` as fits in `columns`.
fn tail(text: &str, columns: usize) -> &str {
    let mut width = 0;
    let fitting = text.char_indices().rev().take_while(|(_, character)| {
        width += character.width().unwrap_or(0);
        width <= columns
    });
    fitting.last().map_or("", |(start, _)| &text[start..])
}

//! Coloured text in which nothing that a user wrote can act on the terminal.

use anstyle::{AnsiColor, Style};
use conjoin::protocol::json::is_active;
use unicode_width::UnicodeWidthStr;

pub const PLAIN: Style = Style::new();
pub const FAINT: Style = Style::new().dimmed();
pub const STRONG: Style = Style::new().bold();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();
pub const AWAITED: Style = AnsiColor::Yellow.on_default();
pub const SHARED: Style = AnsiColor::Cyan.on_default();
pub const GAPPED: Style = AnsiColor::Magenta.on_default();

/// The text with its control characters spelt out.
pub fn inert(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match is_active(character) {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
}

/// The columns that a line takes, with the colours that [`Ink`] has put in it.
pub fn width(line: &str) -> usize {
    let mut pieces = line.split('\x1b');
    let first = pieces.next().unwrap_or_default();
    first.width() + pieces.filter_map(|piece| Some(piece.split_once('m')?.1.width())).sum::<usize>()
}

/// Part of a line.
#[derive(Default)]
pub struct Ink(Vec<(Style, String)>);

impl Ink {
    pub fn new(style: Style, text: &str) -> Self {
        Self::default().and(style, text)
    }

    pub fn and(mut self, style: Style, text: &str) -> Self {
        self.push(style, text);
        self
    }

    pub fn push(&mut self, style: Style, text: &str) {
        if !text.is_empty() {
            self.0.push((style, inert(text)));
        }
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(|(_, text)| text.width()).sum()
    }

    /// Adds it to `out` as a whole line.
    pub fn write_line(&self, colour: bool, out: &mut String) {
        let last = self.0.iter().rposition(|(_, text)| !text.trim().is_empty());
        for (style, text) in &self.0[..last.map_or(0, |last| last + 1)] {
            match colour {
                true => *out += &format!("{style}{text}{style:#}"),
                false => *out += text,
            }
        }
        out.push('\n');
    }
}

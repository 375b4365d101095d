//! Events as lines of JSON, and the schemas that describe the wire.

use std::io::{self, Write};

use schemars::generate::SchemaSettings;
use serde::Serialize;

use super::event::Event;
use super::request::RequestLine;

/// Turns events into output.
pub trait View: Send {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()>;

    /// The bytes with which every event starts.
    fn opening(&self) -> &'static [u8] {
        b""
    }

    /// Writes whatever has been held back to make one document.
    fn finish(&mut self, _out: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }
}

/// One object a line.
pub struct JsonLines;

impl View for JsonLines {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        event.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Inert))?;
        out.write_all(b"\n")
    }

    fn opening(&self) -> &'static [u8] {
        br#"{"event":""#
    }
}

/// Whether a terminal, or a reader of lines, might act on a character in place of showing it.
pub fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Also escapes the active characters that JSON would allow as they are.
struct Inert;

impl serde_json::ser::Formatter for Inert {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut written = 0;
        if text.bytes().any(|byte| byte >= 0x7f) {
            for (index, character) in text.char_indices().filter(|pair| is_active(pair.1)) {
                write!(out, "{}\\u{:04x}", &text[written..index], u32::from(character))?;
                written = index + character.len_utf8();
            }
        }
        out.write_all(&text.as_bytes()[written..])
    }
}

/// The name of a unit variant on the wire.
pub fn name_of(variant: impl Serialize) -> String {
    match serde_json::to_value(variant) {
        Ok(serde_json::Value::String(name)) => name,
        _ => String::new(),
    }
}

pub fn request_schema() -> String {
    let generator = SchemaSettings::draft2020_12().for_deserialize().into_generator();
    format!("{:#}\n", generator.into_root_schema_for::<RequestLine>().as_value())
}

pub fn event_schema() -> String {
    let generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
    format!("{:#}\n", generator.into_root_schema_for::<Event>().as_value())
}

//! Finds JSON objects in a stream, whether they take many lines or share one.

use super::buffer::Buffer;
use super::utf8;
use crate::protocol::fault::{Code, Fault};
use crate::protocol::settings::Limits;

/// The last message of sherpa-onnx's server.
const FAREWELL: &[u8] = b"Done!";

/// Follows the brackets and strings of JSON without building anything.
#[derive(Default)]
pub struct Nesting {
    depth: usize,
    deepest: usize,
    in_string: bool,
    escaped: bool,
}

impl Nesting {
    pub fn step(&mut self, byte: u8) {
        match byte {
            _ if self.escaped => self.escaped = false,
            b'\\' if self.in_string => self.escaped = true,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => {}
            b'{' | b'[' => {
                self.depth += 1;
                self.deepest = self.deepest.max(self.depth);
            }
            b'}' | b']' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
    }

    pub fn check_depth(&self, limit: usize) -> Result<(), Fault> {
        if self.deepest > limit {
            return Err(Fault::new(
                Code::JsonTooDeep,
                format!("JSON can nest at most {limit} deep"),
            ));
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Objects {
    /// The open object, up to one byte past the limit.
    bytes: Vec<u8>,
    nesting: Nesting,
    first_line: u64,
    /// The last byte was a newline.
    at_margin: bool,
    /// The start of a line that is outside any object.
    stray: Vec<u8>,
}

impl Objects {
    /// The line on which the last object began.
    pub fn first_line(&self) -> u64 {
        self.first_line
    }

    pub fn take(&mut self, buffer: &mut Buffer, limits: &Limits) -> Option<Result<String, Fault>> {
        while let Some(&byte) = buffer.unread().first() {
            let open = !self.bytes.is_empty();
            // Writers indent what is nested, so a brace at the margin starts a new object.
            if open && self.at_margin && byte == b'{' {
                return Some(self.close(limits));
            }
            if !open {
                self.first_line = buffer.line();
            }
            buffer.consume(1);
            self.at_margin = byte == b'\n';
            if open || (byte == b'{' && self.stray.is_empty()) {
                if self.bytes.len() <= limits.line_bytes {
                    self.bytes.push(byte);
                }
                self.nesting.step(byte);
                if self.nesting.depth == 0 {
                    return Some(self.close(limits));
                }
            } else if self.at_margin {
                if let Some(fault) = self.end_stray() {
                    return Some(Err(fault));
                }
            } else if !byte.is_ascii_whitespace() && self.stray.len() <= FAREWELL.len() {
                self.stray.push(byte);
            }
        }
        match buffer.is_finished() {
            true if self.bytes.is_empty() => self.end_stray().map(Err),
            true => Some(self.close(limits)),
            false => None,
        }
    }

    fn end_stray(&mut self) -> Option<Fault> {
        let stray = std::mem::take(&mut self.stray);
        (!stray.is_empty() && stray != FAREWELL)
            .then(|| Fault::new(Code::BadJson, "expected a JSON object"))
    }

    fn close(&mut self, limits: &Limits) -> Result<String, Fault> {
        let (bytes, nesting) = (std::mem::take(&mut self.bytes), std::mem::take(&mut self.nesting));
        if bytes.len() > limits.line_bytes {
            return Err(Fault::line_too_long(limits.line_bytes));
        }
        nesting.check_depth(limits.json_depth)?;
        utf8(&bytes).map(str::to_owned)
    }
}

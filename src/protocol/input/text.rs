//! Plain text, a word at a time.

use std::collections::VecDeque;

use super::buffer::Buffer;
use super::{Action, Input, utf8};

/// Reads up to the next white space, or returns `None` if it has not arrived.
pub fn read(buffer: &mut Buffer, ready: &mut VecDeque<Input>) -> Option<()> {
    let line = buffer.line();
    let mut queue = |action| ready.push_back(Input::new(action, line));
    match buffer.take_until(|byte| byte.is_ascii_whitespace())? {
        Err(fault) => queue(Action::LostWord(fault)),
        Ok((word, end)) => {
            let ends_line = matches!(end, b'\n' | b'\r');
            match utf8(word) {
                Ok("") => {}
                Ok(text) => queue(Action::Word { text: text.to_owned(), ends_line }),
                Err(fault) if word.iter().any(u8::is_ascii_alphanumeric) => {
                    queue(Action::LostWord(fault));
                }
                Err(fault) => queue(Action::Junk(fault)),
            }
            if ends_line {
                queue(Action::LineEnd);
            }
        }
    }
    Some(())
}

//! Plain text, a word at a time.

use std::collections::VecDeque;

use super::buffer::Buffer;
use super::{Action, Input, utf8};
use crate::protocol::fault::{Code, Fault};

const TAKEN_FOR_TEXT: &str = "this looks like a request, but the input is read as text, since it does \
    not start with `{`; write one request a line, with no array around them and no comments";

const CONLLU_AS_TEXT: &str =
    "this looks like CoNLL-U, but the input is read as text; give --input conllu";

/// Reads up to the next white space, or returns `None` if it has not arrived. If the input
/// `is_guessed` to be text, the first sign of a request or of CoNLL-U in it is reported.
pub fn read(buffer: &mut Buffer, ready: &mut VecDeque<Input>, is_guessed: &mut bool) -> Option<()> {
    let line = buffer.line();
    let mut queue = |action| ready.push_back(Input::new(action, line));
    match buffer.take_until(|byte| byte.is_ascii_whitespace())? {
        Err(fault) => queue(Action::LostWord(fault)),
        Ok((word, end)) => {
            let ends_line = matches!(end, b'\n' | b'\r');
            if *is_guessed && word.windows(5).any(|part| part == b"\"op\":") {
                *is_guessed = false;
                queue(Action::Refuse(Fault::new(Code::BadInput, TAKEN_FOR_TEXT)));
            } else if *is_guessed && word == b"_" && end == b'\t' {
                *is_guessed = false;
                queue(Action::Refuse(Fault::new(Code::BadInput, CONLLU_AS_TEXT)));
            }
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

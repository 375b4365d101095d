//! The bytes that have arrived and not been read.

use encoding_rs::Encoding;

use super::utf8;
use crate::protocol::fault::Fault;

/// The room that one long line has taken is not kept beyond this.
const KEPT_BYTES: usize = 64 << 10;

/// What a byte order mark has said about the input.
enum Coding {
    Unknown,
    Utf8,
    Other(Box<encoding_rs::Decoder>),
}

pub struct Buffer {
    bytes: Vec<u8>,
    read: usize,
    /// How many unread bytes are known to hold no delimiter.
    searched: usize,
    line: u64,
    limit: usize,
    /// An overlong unit has been reported, and the rest of it is being dropped.
    dropping: bool,
    finished: bool,
    coding: Coding,
    /// The encoding of input that has no mark.
    pub unmarked: &'static Encoding,
    /// What ends a line, once the first has shown it.
    line_end: Option<u8>,
}

impl Buffer {
    pub fn new(limit: usize) -> Self {
        Self {
            bytes: Vec::new(),
            read: 0,
            searched: 0,
            line: 1,
            limit,
            dropping: false,
            finished: false,
            coding: Coding::Unknown,
            unmarked: encoding_rs::UTF_8,
            line_end: None,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.bytes.drain(..std::mem::take(&mut self.read));
        self.bytes.shrink_to(KEPT_BYTES.max(2 * self.bytes.len() + 2 * bytes.len()));
        match &mut self.coding {
            Coding::Utf8 => self.bytes.extend_from_slice(bytes),
            Coding::Other(decoder) => {
                let room = decoder.max_utf8_buffer_length(bytes.len());
                let mut text = String::with_capacity(room.unwrap_or_default());
                let _ = decoder.decode_to_string(bytes, &mut text, false);
                self.bytes.extend_from_slice(text.as_bytes());
            }
            Coding::Unknown => {
                self.bytes.extend_from_slice(bytes);
                self.detect_coding();
            }
        }
    }

    fn detect_coding(&mut self) {
        // UTF-16 has low bytes in its white space and in most scripts. Other input that starts with
        // its mark is only broken.
        let has_low_byte = || self.bytes.iter().any(|&byte| byte < b'\t');
        let (coding, mark) = match Encoding::for_bom(&self.bytes) {
            _ if matches!(self.bytes[..], [] | [0xef | 0xfe | 0xff] | [0xef, 0xbb]) => return,
            Some((encoding, mark)) if encoding == encoding_rs::UTF_8 => (Coding::Utf8, mark),
            Some((encoding, mark)) if has_low_byte() => {
                (Coding::Other(Box::new(encoding.new_decoder_without_bom_handling())), mark)
            }
            Some(_) if self.bytes.len() < 4 && !self.bytes.ends_with(b"\n") => return,
            _ if self.unmarked == encoding_rs::UTF_8 => (Coding::Utf8, 0),
            _ => (Coding::Other(Box::new(self.unmarked.new_decoder_without_bom_handling())), 0),
        };
        self.coding = coding;
        let rest = std::mem::take(&mut self.bytes).split_off(mark);
        self.feed(&rest);
    }

    pub fn finish(&mut self) {
        self.finished = true;
    }

    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// The line, from 1, of the next unread byte.
    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn unread(&self) -> &[u8] {
        match self.coding {
            Coding::Unknown if !self.finished => &[],
            _ => &self.bytes[self.read..],
        }
    }

    pub fn consume(&mut self, count: usize) -> &[u8] {
        let taken = &self.bytes[self.read..self.read + count];
        self.read += count;
        self.searched = 0;
        let end = self.line_end.unwrap_or(b'\n');
        self.line += taken.iter().filter(|&&byte| byte == end).count() as u64;
        taken
    }

    /// Passes over white space, and shows the byte after it.
    pub fn skip_blank(&mut self) -> Option<u8> {
        self.consume(self.unread().iter().take_while(|byte| byte.is_ascii_whitespace()).count());
        self.unread().first().copied()
    }

    pub fn take_line(&mut self) -> Option<Result<&str, Fault>> {
        if self.line_end.is_none() {
            self.line_end = self.first_line_end();
        }
        let ends: fn(u8) -> bool = match self.line_end {
            Some(b'\r') => |byte| matches!(byte, b'\r' | b'\n'),
            _ => |byte| byte == b'\n',
        };
        // Until it is known what a last return is, it must be looked at again.
        let is_undecided = self.line_end.is_none() && self.unread().ends_with(b"\r");
        if is_undecided && !self.finished && self.unread().len() <= self.limit {
            self.searched =
                self.unread().iter().rposition(|&byte| byte != b'\r').map_or(0, |it| it + 1);
            return None;
        }
        Some(self.take_until(ends)?.and_then(|(line, _)| utf8(line)))
    }

    /// A return ends lines if the first is followed by more than returns and a line feed.
    fn first_line_end(&self) -> Option<u8> {
        let unread = self.unread()[self.searched..].iter();
        let mut end = unread.skip_while(|byte| !matches!(byte, b'\r' | b'\n'));
        Some(if *end.find(|&&byte| byte != b'\r')? == b'\n' { b'\n' } else { b'\r' })
    }

    /// The bytes before the next delimiter, and the delimiter. The input's end counts as a newline.
    pub fn take_until(&mut self, ends: fn(u8) -> bool) -> Option<Result<(&[u8], u8), Fault>> {
        let (unread, limit) = (self.unread(), self.limit);
        let found = unread[self.searched..].iter().position(|&byte| ends(byte));
        let (length, end, taken) = match found.map(|offset| self.searched + offset) {
            Some(length) => (length, unread[length], length + 1),
            None if self.finished && !unread.is_empty() => (unread.len(), b'\n', unread.len()),
            None if self.dropping || unread.len() > limit => {
                self.consume(unread.len());
                let reported = std::mem::replace(&mut self.dropping, true);
                return (!reported).then(|| Err(Fault::line_too_long(limit)));
            }
            None => {
                self.searched = unread.len();
                return None;
            }
        };
        if std::mem::take(&mut self.dropping) {
            self.consume(taken);
            return Some(Ok((&[], end)));
        }
        if length > limit {
            // The delimiter stays, as it may end an utterance.
            self.consume(length);
            return Some(Err(Fault::line_too_long(limit)));
        }
        // Files that were joined have their byte order marks at the start of a line.
        let unit = &self.consume(taken)[..length];
        Some(Ok((unit.strip_prefix("\u{feff}".as_bytes()).unwrap_or(unit), end)))
    }
}

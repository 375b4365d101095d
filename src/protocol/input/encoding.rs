//! Input that is not UTF-8.

use encoding_rs::Encoding;

use crate::load::{code_page, packing, unmarked_utf16};
use crate::protocol::fault::{Code, Fault};

/// How much of a unit is looked at to name its code page.
const SAMPLE_BYTES: usize = 1024;

/// Why a file that starts with these bytes is no text, if that is plain.
pub fn refusal(start: &[u8]) -> Option<&'static str> {
    packing(start)
}

/// The encoding of a file, unless it is UTF-8 or has a mark that says. The `sample` is of the part
/// where its first byte beyond ASCII is.
pub fn guess(start: &[u8], sample: &[u8]) -> Option<&'static Encoding> {
    if Encoding::for_bom(start).is_some() {
        return None;
    }
    unmarked_utf16(start).or_else(|| code_page(sample).filter(|_| has_legacy_words(sample)))
}

/// Stray bytes between words are noise, and no sign of a code page.
fn has_legacy_words(bytes: &[u8]) -> bool {
    let is_in_word = |pair: &[u8]| !pair.is_ascii() && pair.iter().any(u8::is_ascii_alphabetic);
    let letters = bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let others = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    let is_binary = bytes.iter().any(|&byte| byte < b'\t');
    !is_binary && (bytes.windows(2).any(is_in_word) || others > letters)
}

pub(super) fn utf8(bytes: &[u8]) -> Result<&str, Fault> {
    str::from_utf8(bytes).map_err(|error| {
        let (before, after) = bytes.split_at(error.valid_up_to());
        let before = String::from_utf8_lossy(&before[before.len().saturating_sub(24)..]);
        let place = if before.is_empty() { String::new() } else { format!(" after {before:?}") };
        let mut message = format!("the byte 0x{:02x}{place} is not UTF-8", after[0]);
        let sample = &bytes[error.valid_up_to().saturating_sub(24)..];
        if let Some(page) = code_page(&sample[..sample.len().min(SAMPLE_BYTES)]) {
            let name = page.name();
            message +=
                &format!("; if the text is in a code page such as {name}, give --encoding {name}");
        }
        Fault::new(Code::BadUtf8, message)
    })
}

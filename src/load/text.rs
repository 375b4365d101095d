//! Decodes a grammar's file, however it was saved, into NFC text with `\n` line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

const SIZE_VARIABLE: &str = "CONJOIN_GRAMMAR_BYTES";
const DEFAULT_SIZE: usize = 128 << 20;
/// Spans are 32-bit, and decoding can triple a file's size.
const LARGEST_SIZE: usize = 1 << 30;

/// The most bytes that one file may have.
pub(crate) fn size_limit() -> usize {
    let chosen = std::env::var(SIZE_VARIABLE).ok().and_then(|bytes| bytes.parse().ok());
    chosen.unwrap_or(DEFAULT_SIZE).min(LARGEST_SIZE)
}

/// Reads and decodes a file. The error names the file and the cause.
pub(crate) fn read(path: &Path) -> Result<String, String> {
    decode(read_bytes(path)?).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    (File::open(path).map_err(|error| error.to_string()))
        .and_then(|file| read_at_most(file, size_limit()))
        .map_err(|cause| format!("cannot read {}: {cause}", path.display()))
}

fn read_at_most(source: impl Read, limit: usize) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() > limit {
        return Err(format!("it is larger than {limit} bytes; {SIZE_VARIABLE} sets this limit"));
    }
    Ok(bytes)
}

/// Says what the bytes are, if they begin as a kind of file does that people mistake for its text.
pub(crate) fn packing(bytes: &[u8]) -> Option<&'static str> {
    const MODEL_AS_TEXT: &str =
        "it is a model that was converted as if it were text; copy it byte for byte";
    const KINDS: &[(&[u8], &str)] = &[
        (b"conjoin-model\n", "it is a model, which --weights takes"),
        (b"conjoin-model\r", MODEL_AS_TEXT),
        (b"\xff\xfec\0o\0n\0j\0o\0i\0n\0-\0m\0", MODEL_AS_TEXT),
        (b"\x1f\x8b\x08", "it is compressed with gzip; unpack it first"),
        (b"\xfd7zXZ\0", "it is compressed with xz; unpack it first"),
        (b"\x28\xb5\x2f\xfd", "it is compressed with zstd; unpack it first"),
        (
            b"PK\x03\x04",
            "it is a zip archive or an office document; unpack it, or save it as plain text",
        ),
        (b"\xd0\xcf\x11\xe0", "it is an office document; save it as plain text"),
        (b"%PDF-1.", "it is a PDF document; save it as plain text"),
        (b"{\\rtf1", "it is rich text; save it as plain text"),
        (b"version https://git-lfs.", "it is only a pointer of Git LFS; run `git lfs pull`"),
    ];
    KINDS.iter().find(|kind| bytes.starts_with(kind.0)).map(|kind| kind.1)
}

pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if let Some(cause) = packing(&bytes) {
        return Err(cause.to_owned());
    }
    let (encoding, mark) = match Encoding::for_bom(&bytes) {
        Some(marked) => marked,
        None => (unmarked_encoding(&bytes)?, 0),
    };
    let body = &bytes[mark..];
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) else {
        let (mended, _) = encoding.decode_without_bom_handling(body);
        let line = mended.split('\u{fffd}').next().unwrap_or_default().matches('\n').count() + 1;
        return Err(format!("line {line} is not valid {}", encoding.name()));
    };
    if text.contains('\0') {
        return Err("it is binary, or in UTF-32; save it as UTF-8 text".to_owned());
    }
    let mut text = text.into_owned();
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(normalize(text))
}

/// What people often leave in JSON or YAML, if it is at or just before a line that was refused.
pub(crate) fn slip(text: &str, line: usize) -> &'static str {
    let mut near = text.lines().take(line).skip(line.saturating_sub(2)).map(str::trim_ascii);
    let cause = |line: &str| match line {
        _ if line.starts_with("```") => Some("; take out the fence of Markdown"),
        _ if line.starts_with("//") || line.starts_with("/*") => Some("; take out the comment"),
        _ if line.contains('\u{a0}') => {
            Some("; there is a no-break space here or in the line before")
        }
        _ if line.starts_with(['“', '”']) => Some("; curly quotation marks must be straight"),
        _ => None,
    };
    near.find_map(cause).unwrap_or_default()
}

/// The columns of a line of CoNLL-U, without the quotes that a spreadsheet puts around those with a
/// comma or a quote.
pub(crate) fn columns(line: &str) -> Vec<Cow<'_, str>> {
    let unquoted = |column: &str| {
        let inner = column.strip_prefix('"')?.strip_suffix('"')?;
        let is_quoted = inner.contains([',', ';', '"']) && !inner.replace("\"\"", "").contains('"');
        is_quoted.then(|| inner.replace("\"\"", "\"").into())
    };
    // Files that were joined have their byte order marks at the start of a line.
    let line = line.trim_start_matches('\u{feff}').trim();
    line.split('\t').map(|column| unquoted(column).unwrap_or(column.into())).collect()
}

pub(crate) fn normalize(text: String) -> String {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        text
    } else {
        text.nfc().collect()
    }
}

fn unmarked_encoding(bytes: &[u8]) -> Result<&'static Encoding, String> {
    if let Some(encoding) = unmarked_utf16(bytes) {
        return Ok(encoding);
    }
    if let Some(label) = declared_encoding(bytes) {
        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        return Encoding::for_label_no_replacement(label.as_bytes())
            .map(Encoding::output_encoding)
            .ok_or_else(|| format!("it declares the unknown encoding `{label}`"));
    }
    Ok(code_page(bytes).unwrap_or(UTF_8))
}

/// The likeliest legacy code page, unless the bytes are UTF-8, or would be but for a few.
pub(crate) fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    if std::str::from_utf8(bytes).is_ok() || is_damaged_utf8(bytes) {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // They may be only the start of the text.
    detector.feed(bytes, false);
    Some(detector.guess(None, Utf8Detection::Deny))
}

/// Guessing a code page for UTF-8 with a few stray bytes would garble all of its other letters.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    sound > stray
}

/// Every grammar format is mostly ASCII, whose characters have a zero byte in UTF-16.
pub(crate) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let zeros = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let encoding = if even > odd { UTF_16BE } else { UTF_16LE };
    (even.abs_diff(odd) * 8 > pairs.len()).then_some(encoding)
}

fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let (_, rest) = declaration.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# Le garçon a mangé des pêches à côté de la fenêtre\nword été\n";

    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        for bytes in [
            TEXT.into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            encoding_rs::WINDOWS_1252.encode(TEXT).0.into(),
            TEXT.nfd().collect::<String>().into(),
            TEXT.replace('\n', "\r\n").into(),
            TEXT.replace('\n', "\r").into(),
        ] {
            assert_eq!(decode(bytes).as_deref(), Ok(TEXT));
        }
    }

    #[test]
    fn xml_is_read_in_its_declared_encoding() {
        let text = "<?xml version='1.0' encoding='koi8-r'?><a>я</a>";
        assert_eq!(decode(encoding_rs::KOI8_R.encode(text).0.into()).as_deref(), Ok(text));
    }

    #[test]
    fn faults_name_their_cause() {
        let fault = |bytes: &[u8]| decode(bytes.into()).unwrap_err();
        assert!(fault(b"<?xml version='1.0' encoding='runes'?>").contains("`runes`"));
        assert_eq!(fault(&[TEXT.as_bytes(), b"\xff"].concat()), "line 3 is not valid UTF-8");
        assert!(fault(b"\x1f\x8b\x08\0").contains("gzip"));
        assert!(fault(b"a\0\0\0b\0\0\0").contains("UTF-32"));
    }

    #[test]
    fn endless_input_stops_at_the_limit() {
        assert!(read_at_most(std::io::repeat(b' '), 99).unwrap_err().contains("99 bytes"));
        assert_eq!(read_at_most(&b"abc"[..], 3).unwrap(), b"abc");
    }
}

//! Punctuation, and recognisers' notes on other sounds.

/// The longest note on another sound.
const NOTE_CHARACTERS: usize = 80;

/// What a recogniser's mark, such as `[noise]`, holds.
pub fn note(word: &str) -> Option<&str> {
    let inside = |(open, close)| word.strip_prefix(open)?.strip_suffix(close);
    [('[', ']'), ('(', ')'), ('<', '>')].into_iter().find_map(inside).map(str::trim)
}

/// Punctuation that a writer puts around a hesitation.
pub fn is_pause(word: &str) -> bool {
    matches!(word, "," | "..." | "…" | "-" | "--" | "–" | "—")
}

/// Whether a token is made of full stops, question marks and exclamation marks.
pub fn is_sentence_mark(token: &str) -> bool {
    // An ellipsis is a hesitation more often than an end.
    !token.is_empty()
        && !token.contains("..")
        && token.chars().all(|mark| ".?!。？！؟".contains(mark))
}

pub fn is_punctuation(token: &str) -> bool {
    token.chars().all(|mark| ".,;:?!…\"“”¿¡。、，？！؟،".contains(mark))
}

/// Splits at white space, but keeps a note in brackets, such as `[door slams]`, in one piece.
pub fn split_marked(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    loop {
        text = text.trim_start();
        let closing = match text.chars().next() {
            None => return pieces,
            Some('[') => Some(']'),
            Some('(') => Some(')'),
            Some(_) => None,
        };
        let note =
            closing.and_then(|it| text.char_indices().take(NOTE_CHARACTERS).find(|at| at.1 == it));
        let word = || text.find(char::is_whitespace).unwrap_or(text.len());
        let (piece, rest) = text.split_at(note.map_or_else(word, |(index, _)| index + 1));
        pieces.push(piece);
        text = rest;
    }
}

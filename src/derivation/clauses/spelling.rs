//! Tokens as text again, with the spaces that they had.

/// For each token, whether it follows the one before it in `text` with no space between.
pub(crate) fn attached<'a>(mut text: &str, tokens: impl Iterator<Item = &'a str>) -> Vec<bool> {
    let mut found = Vec::new();
    for token in tokens {
        let at = text.find(token);
        found.push(at == Some(0) && !found.is_empty());
        text = at.map_or(text, |at| &text[at + token.len()..]);
    }
    found
}

/// `words` stand for the tokens at `indices`. Where they were not neighbours, a mark stays attached
/// on the side on which it was.
pub(crate) fn spell(indices: &[usize], words: &[String], attached: &[bool]) -> String {
    let is_attached = |token: usize| attached.get(token) == Some(&true);
    let is_mark = |at: usize| !words[at].starts_with(char::is_alphanumeric);
    let mut text = String::new();
    for (at, (&token, word)) in indices.iter().zip(words).enumerate() {
        if let Some(last) = at.checked_sub(1) {
            let (before, after) = (is_attached(token), is_attached(indices[last] + 1));
            let opens = is_mark(last) && !is_attached(indices[last]);
            let is_glued = (before && (after || is_mark(at))) || (after && opens);
            text.extend((!is_glued).then_some(' '));
        }
        text.push_str(word);
    }
    text
}

//! What tokenisers and taggers write: a token a line, with a blank line after each sentence.

use super::Action;
use crate::protocol::fault::{Code, Fault};
use crate::protocol::source::Note;

/// Reads `TOKEN`, or `TOKEN<tab>TAG` and whatever columns follow.
pub fn plain(line: &str) -> Option<Action> {
    let mut columns = line.trim().split('\t').map(str::trim);
    Some(match columns.next()? {
        "" => Action::LineEnd,
        text => token(text, columns.next()),
    })
}

/// Reads a line of CoNLL-U. Comments, ranges such as `1-2` and empty nodes such as `1.1` are no
/// tokens.
pub fn conllu(columns: &[&str]) -> Option<Action> {
    let is_number = |id: &str| id.parse::<u32>().is_ok();
    let is_pair = |id: &str| id.split_once(['-', '.']).is_some_and(|it| is_number(it.0));
    match *columns {
        [""] => Some(Action::LineEnd),
        [comment, ..] if comment.starts_with('#') => None,
        [id, ..] if is_pair(id) => None,
        [id, form, ref rest @ ..] if is_number(id) => {
            let mut tags = rest.iter().skip(1).take(2).copied();
            Some(token(form, tags.find(|&tag| tag != "_")))
        }
        _ => {
            let message = "a line of CoNLL-U is ID, FORM, LEMMA, UPOS and so on, parted by tabs";
            Some(Action::LostWord(Fault::new(Code::BadInput, message)))
        }
    }
}

/// What a line of CoNLL-U says of how its sentence was written.
pub fn notes(columns: &[&str]) -> Vec<Note> {
    if columns[0].starts_with('#') {
        let comment = &columns.join("\t")[1..];
        return match comment.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
            Some(("sent_id", id)) if !id.is_empty() => vec![Note::Id(id.to_owned())],
            Some(("text", text)) => vec![Note::Text(text.to_owned())],
            _ => Vec::new(),
        };
    }
    let (first, last) = columns[0].split_once('-').unwrap_or((columns[0], columns[0]));
    let (Ok(first), Ok(last), Some(&form)) = (first.parse(), last.parse(), columns.get(1)) else {
        return Vec::new();
    };
    let range = (first != last).then(|| Note::Range { first, last, form: form.to_owned() });
    let is_glued = columns.get(9).is_some_and(|it| it.split('|').any(|it| it == "SpaceAfter=No"));
    range.into_iter().chain(is_glued.then_some(Note::NoSpaceAfter(last))).collect()
}

fn token(text: &str, tag: Option<&str>) -> Action {
    let tag = tag.filter(|tag| !matches!(*tag, "" | "_"));
    Action::Token { text: text.to_owned(), tag: tag.map(str::to_owned) }
}

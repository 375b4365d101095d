//! Text as templates see it: in one letter case, and without the punctuation around its words.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// One character for one, so that places in the folded text are places in the typed text.
pub(crate) fn fold(character: char) -> char {
    match character {
        _ if character.is_ascii() => character.to_ascii_lowercase(),
        'İ' | 'ı' => 'i',
        'ς' => 'σ',
        _ => character.to_lowercase().next().unwrap_or(character),
    }
}

pub(super) fn folded(text: &str) -> Vec<char> {
    text.chars().map(fold).collect()
}

/// Composed, with a straight apostrophe, and without spaces that have no width.
pub(crate) fn normalised(text: &str) -> impl Iterator<Item = char> {
    text.nfc()
        .filter(|&it| it != '\u{200b}')
        .map(|character| if character == '’' { '\'' } else { character })
}

pub(super) fn is_punctuation(character: char) -> bool {
    ".。,，、?¿？؟!¡！;；:：…،।".contains(character) || is_dash(character)
}

/// A dash may stand inside a word.
fn is_dash(character: char) -> bool {
    "—–―".contains(character)
}

pub(super) fn is_letter(character: char) -> bool {
    (character.is_alphanumeric() && !is_combining_mark(character)) || character == '_'
}

/// Chinese, Japanese and Korean, between whose characters `ignore_whitespace` drops spaces.
pub(crate) fn is_cjk(character: char) -> bool {
    matches!(character, '一'..='\u{9fff}' | '㐀'..='\u{4dbf}' | '\u{3040}'..='ヿ' | '가'..='\u{d7af}')
}

/// Whether the character's script is written without spaces between words.
pub(super) fn is_unspaced(character: char) -> bool {
    matches!(character, '一'..='\u{9fff}' | '㐀'..='\u{4dbf}' | '\u{3040}'..='ヿ')
        || matches!(character, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | 'ក'..='\u{17ff}')
}

/// Whether a word may end before the character at `at`.
pub(super) fn is_boundary(text: &[char], at: usize) -> bool {
    let (Some(&before), Some(&after)) = (at.checked_sub(1).map(|at| &text[at]), text.get(at))
    else {
        return true;
    };
    before == ' ' || after == ' ' || before == '\'' || is_unspaced(before) || is_unspaced(after)
}

/// The word in a token, without the punctuation around it. `A.C.` keeps its last full stop.
fn core(token: &str) -> Range<usize> {
    let start = token.len() - token.trim_start_matches(is_punctuation).len();
    let word = token[start..].trim_end_matches(is_punctuation);
    let is_initial =
        |part: &str| part.chars().count() == 1 && part.chars().all(char::is_alphabetic);
    let end = start + word.len();
    let keeps_stop =
        token[end..].starts_with('.') && word.contains('.') && word.split('.').all(is_initial);
    start..end + usize::from(keeps_stop)
}

/// Splits text at spaces and splits off punctuation. With `ignore_whitespace`, each Chinese
/// character is a token.
pub(super) fn tokenize(text: &str, ignore_whitespace: bool) -> Vec<String> {
    let mut tokens = Vec::new();
    let is_space = |it: char| it.is_whitespace() || it == '\u{feff}';
    for run in text.split(is_space) {
        let mut start = 0;
        let pairs = run.chars().zip(run.char_indices().skip(1));
        let cuts = pairs.filter(|&(before, (_, after))| {
            (ignore_whitespace && is_cjk(before) && is_cjk(after))
                || (is_punctuation(before) && !before.is_ascii() && !is_dash(before))
                || (before == ',' && after.is_alphabetic())
        });
        for end in cuts.map(|(_, (at, _))| at).chain([run.len()]) {
            let piece = &run[start..end];
            let word = core(piece);
            tokens.extend(piece[..word.start].chars().map(String::from));
            tokens.extend((!word.is_empty()).then(|| piece[word.clone()].to_owned()));
            tokens.extend(piece[word.end..].chars().map(String::from));
            start = end;
        }
    }
    tokens
}

/// The words of some tokens, with one space between them.
#[derive(Debug, Default)]
pub(crate) struct Utterance {
    pub(super) typed: Vec<char>,
    pub(super) folded: Vec<char>,
    /// The token of each character.
    pub(super) tokens: Vec<usize>,
    /// Each mark of punctuation, after the number of characters that precede it.
    pub(super) marks: Vec<(usize, char)>,
}

impl Utterance {
    pub(super) fn new(tokens: &[impl AsRef<str>], ignore_whitespace: bool) -> Self {
        let mut own = Self::default();
        for (index, token) in tokens.iter().enumerate() {
            for piece in token.as_ref().split_whitespace() {
                let word = core(piece);
                own.add_marks(&piece[..word.start]);
                if let Some(first) = piece[word.clone()].chars().next() {
                    let is_joined =
                        |&last: &char| ignore_whitespace && is_cjk(last) && is_cjk(first);
                    if own.typed.last().is_some_and(|last| !is_joined(last)) {
                        own.typed.push(' ');
                    }
                    match &piece[word.clone()] {
                        ascii if ascii.is_ascii() => own.typed.extend(ascii.chars()),
                        other => own.typed.extend(normalised(other)),
                    }
                    own.tokens.resize(own.typed.len(), index);
                }
                own.add_marks(&piece[word.end..]);
            }
        }
        own.folded = own.typed.iter().copied().map(fold).collect();
        own
    }

    /// Text that is to be found in utterances, such as a name.
    pub(super) fn of(text: &str, ignore_whitespace: bool) -> Self {
        Self::new(&tokenize(text, ignore_whitespace), ignore_whitespace)
    }

    fn add_marks(&mut self, marks: &str) {
        self.marks.extend(marks.chars().map(|mark| (self.typed.len(), mark)));
    }

    pub(super) fn len(&self) -> usize {
        self.typed.len()
    }

    /// These stretches, one after another.
    pub(super) fn line(&self, stretches: &[Range<usize>]) -> Line {
        let mut line = Line::default();
        let mut end = None;
        for stretch in stretches.iter().filter(|stretch| !stretch.is_empty()) {
            let first = self.folded[stretch.start];
            if let Some((end, &last)) = end.zip(line.folded.last()) {
                let is_spaced = match end <= stretch.start && stretch.start - end <= 1 {
                    true => end < stretch.start,
                    false => !is_unspaced(last) && !is_unspaced(first) && last != '\'',
                };
                if is_spaced {
                    line.push(' ', Line::ADDED);
                }
            }
            line.folded.extend(&self.folded[stretch.clone()]);
            line.sources.extend(stretch.clone());
            end = Some(stretch.end);
        }
        line
    }

    /// The characters at these places, as they were typed.
    pub(super) fn spell(&self, sources: &[usize]) -> String {
        let text: String = sources.iter().map(|&at| *self.typed.get(at).unwrap_or(&' ')).collect();
        text.trim().to_owned()
    }
}

/// What one template is matched against: some of an utterance's characters.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub folded: Vec<char>,
    /// Where each character stands in the utterance.
    pub sources: Vec<usize>,
}

/// Where in a line skip words are dropped. Free text at an edge of a template keeps its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skipping {
    Everywhere,
    AtEnd,
    AtStart,
    Nowhere,
}

impl Skipping {
    pub(super) const ALL: [Self; 4] = [Self::Everywhere, Self::AtEnd, Self::AtStart, Self::Nowhere];
}

impl Line {
    /// The source of a space that the utterance does not have.
    pub const ADDED: usize = usize::MAX;

    pub fn push(&mut self, character: char, source: usize) {
        self.folded.push(character);
        self.sources.push(source);
    }

    /// The line without some stretches of it, which are in order.
    pub fn without(&self, dropped: &[Range<usize>], ignore_whitespace: bool) -> Self {
        let mut line = Self::default();
        let mut dropped = dropped.iter().peekable();
        let mut is_spaced = false;
        for (at, (&character, &source)) in self.folded.iter().zip(&self.sources).enumerate() {
            while dropped.next_if(|range| range.end <= at).is_some() {}
            if dropped.peek().is_some_and(|range| range.contains(&at)) {
                is_spaced |= !ignore_whitespace;
            } else if character == ' ' {
                is_spaced = true;
            } else {
                let is_joined =
                    |&last: &char| ignore_whitespace && is_cjk(last) && is_cjk(character);
                if is_spaced && line.folded.last().is_some_and(|last| !is_joined(last)) {
                    line.push(' ', Self::ADDED);
                }
                line.push(character, source);
                is_spaced = false;
            }
        }
        line
    }

    /// Those of some stretches, which are in order, that are dropped when skipping in this way.
    pub fn skipped<'a>(&self, found: &'a [Range<usize>], way: Skipping) -> &'a [Range<usize>] {
        let is_blank = |range: Range<usize>| self.folded[range].iter().all(|&it| it == ' ');
        match way {
            Skipping::Everywhere => found,
            Skipping::Nowhere => &[],
            Skipping::AtStart => {
                let mut end = 0;
                let touches =
                    |it: &&Range<usize>| is_blank(std::mem::replace(&mut end, it.end)..it.start);
                &found[..found.iter().take_while(touches).count()]
            }
            Skipping::AtEnd => {
                let mut start = self.folded.len();
                let touches =
                    |it: &&Range<usize>| is_blank(it.end..std::mem::replace(&mut start, it.start));
                &found[found.len() - found.iter().rev().take_while(touches).count()..]
            }
        }
    }
}

//! An utterance as the words that conjoin works on, each with its role, and the links between them.

use std::ops::Range;

use super::command::Recogniser;
use super::matcher::digits;
use super::text::{is_boundary, is_unspaced};
use super::vocabulary::Word;
use super::{LinkKind, Members};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Thing,
    Place,
    Number,
    Skipped,
    Negation,
    Other,
}

#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub span: Range<usize>,
    pub role: Role,
    pub word: Word,
    /// It goes on with the name, number or skip word of the atom before.
    pub continues: bool,
}

/// All that stands between two segments, such as a comma and a conjunction.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub span: Range<usize>,
    pub kind: LinkKind,
    pub is_affix: bool,
}

/// Segments are the stretches of atoms between links. Link `n` follows segment `n`.
#[derive(Debug, Default)]
pub(super) struct Phrases {
    pub atoms: Vec<Atom>,
    /// A segment at an edge is empty if the utterance starts or ends with a conjunction.
    pub segments: Vec<Range<usize>>,
    pub links: Vec<Link>,
}

impl Phrases {
    pub fn new(recogniser: &Recogniser<'_>) -> Self {
        let (text, links) = (&recogniser.utterance.folded, &recogniser.templates.links);
        let mut own = Self { segments: vec![Range::default()], ..Self::default() };
        let mut marks =
            recogniser.utterance.marks.iter().filter(|it| links.is_separator(it.1)).peekable();
        let (mut at, mut end) = (0, 0);
        while at < text.len() {
            if text[at] == ' ' {
                at += 1;
                continue;
            }
            while let Some(&(place, _)) = marks.next_if(|mark| mark.0 <= at) {
                if place >= end && place > 0 {
                    own.add_link(place..place, LinkKind::Pause, false);
                }
            }
            end = own.read(recogniser, at);
            at = end;
        }
        own.absorb_skip_words();
        own.part_lists();
        own
    }

    /// Adds what starts at `at`, and says where it ends. The longest reading wins, so a conjunction
    /// inside a name or a number is no link.
    fn read(&mut self, recogniser: &Recogniser<'_>, at: usize) -> usize {
        let (templates, text) = (recogniser.templates, &recogniser.utterance.folded[..]);
        let vocabulary = templates.vocabulary();
        let spaced = text[at..].split(|&it| it == ' ').next().unwrap_or_default();
        let is_negation = templates.links.affix_of(spaced).is_some_and(|it| it.2 == LinkKind::Not);
        let word_end = match is_unspaced(text[at]) {
            false if is_negation => at + spaced.len(),
            true => at + vocabulary.longest(&text[at..]).unwrap_or(1),
            false => next_boundary(text, at),
        };
        // Where no conjunct precedes it, a word for "or" has another use: it may start a question.
        let follows_conjunct = self.segments.last().is_some_and(|it| !it.is_empty())
            || self.links.last().is_some_and(|link| link.kind == LinkKind::Pause);
        let link = (templates.links.word_at(text, at))
            .filter(|link| at + link.0 >= word_end && (link.1 != LinkKind::Or || follows_conjunct));
        let longest = longest_phrase(recogniser, at)
            .filter(|&(end, _)| end >= word_end && link.is_none_or(|link| end > at + link.0));
        match (longest, link) {
            (Some((end, role)), _) => {
                let mut start = at;
                for word in text[at..end].split(|&it| it == ' ') {
                    self.add_atom(start..start + word.len(), role, Word::default(), start > at);
                    start += word.len() + 1;
                }
                end
            }
            (None, Some((len, kind))) => {
                self.add_link(at..at + len, kind, false);
                at + len
            }
            (None, None) => self.read_word(recogniser, at..word_end),
        }
    }

    /// Adds a word, and any link that is written as part of it.
    fn read_word(&mut self, recogniser: &Recogniser<'_>, span: Range<usize>) -> usize {
        let (templates, text) = (recogniser.templates, &recogniser.utterance.folded[..]);
        let (vocabulary, word) = (templates.vocabulary(), &text[span.clone()]);
        let is_known = vocabulary.longest(word) == Some(word.len());
        let follows_affix =
            self.links.last().is_some_and(|link| link.is_affix && link.span.end == span.start);
        match templates
            .links
            .affix_of(word)
            .filter(|it| it.2 == LinkKind::Not || !(is_known || follows_affix))
        {
            Some((_, _, LinkKind::Not)) => self.add_link(span.clone(), LinkKind::Not, true),
            Some((len, true, kind)) => {
                self.add_link(span.start..span.start + len, kind, true);
                return span.start + len;
            }
            Some((len, false, kind)) => {
                let stem = span.start..span.end - len;
                let name = recogniser.names.at(text, span.start).find(|it| it.end == stem.end);
                let role = name.map_or(Role::Other, |it| role_of(recogniser, it.name));
                self.add_atom(stem.clone(), role, vocabulary.word(&text[stem.clone()]), false);
                self.add_link(stem.end..span.end, kind, true);
            }
            None if is_known => {
                self.add_atom(span.clone(), Role::Other, vocabulary.word(word), false)
            }
            None => self.add_compound(recogniser, span.clone()),
        }
        span.end
    }

    /// A word that starts with a name is two atoms, so that "keuken- en ganglampen" can share its end.
    fn add_compound(&mut self, recogniser: &Recogniser<'_>, span: Range<usize>) {
        let (text, mut rest) = (&recogniser.utterance.folded, span.clone());
        let names = recogniser.names.at(text, span.start).filter(|it| it.end < span.end);
        if let Some(name) = names.max_by_key(|it| it.end) {
            self.add_atom(
                span.start..name.end,
                role_of(recogniser, name.name),
                Word::default(),
                false,
            );
            rest.start = name.end + usize::from(text[name.end] == '-');
        }
        if !rest.is_empty() {
            let word = recogniser.templates.vocabulary().word(&text[rest.clone()]);
            self.add_atom(rest, Role::Other, word, false);
        }
    }

    /// Speech has no commas, so a list goes on wherever a name follows another of its kind.
    fn part_lists(&mut self) {
        for segment in (0..self.links.len()).rev() {
            let Range { start, mut end } = self.segments[segment];
            for at in (start + 1..end).rev() {
                let before = &self.atoms[at - 1];
                let leads = |atom: &&Atom| atom.word.is_function && !atom.word.closes;
                let next = self.atoms[at..end].iter().find(|atom| !leads(atom));
                if matches!(before.role, Role::Thing | Role::Place)
                    && next.is_some_and(|next| next.role == before.role && !next.continues)
                {
                    let span = before.span.end..before.span.end;
                    self.links
                        .insert(segment, Link { span, kind: LinkKind::Pause, is_affix: false });
                    self.segments.insert(segment + 1, at..end);
                    (self.segments[segment].end, end) = (at, at);
                }
            }
        }
    }

    fn add_atom(&mut self, span: Range<usize>, role: Role, word: Word, continues: bool) {
        self.atoms.push(Atom { span, role, word, continues });
        self.segments.last_mut().into_iter().for_each(|segment| segment.end = self.atoms.len());
    }

    fn add_link(&mut self, span: Range<usize>, kind: LinkKind, is_affix: bool) {
        let is_bare = self.segments.last().is_some_and(Range::is_empty);
        match self.links.last_mut() {
            _ if kind == LinkKind::Not => {
                self.add_atom(span, Role::Negation, Word::default(), false)
            }
            Some(last) if is_bare => {
                (last.span.end, last.kind) = (span.end, last.kind.max(kind));
                last.is_affix |= is_affix;
            }
            _ => {
                self.links.push(Link { span, kind, is_affix });
                self.segments.push(self.atoms.len()..self.atoms.len());
            }
        }
    }

    /// A comma beside nothing but skip words parts no commands.
    fn absorb_skip_words(&mut self) {
        for at in (0..self.links.len()).rev() {
            let is_idle = |segment: &Range<usize>| {
                self.atoms[segment.clone()].iter().all(|it| it.role == Role::Skipped)
            };
            if self.links[at].kind == LinkKind::Pause
                && (is_idle(&self.segments[at + 1])
                    || (is_idle(&self.segments[at])
                        && (at == 0 || self.links[at - 1].kind != LinkKind::Pause)))
            {
                self.links.remove(at);
                self.segments[at].end = self.segments.remove(at + 1).end;
            }
        }
    }

    /// The characters of some segments, with the links between them.
    pub fn span(&self, segments: Range<usize>) -> Range<usize> {
        let (first, last) = (&self.segments[segments.start], &self.segments[segments.end - 1]);
        if first.is_empty() || last.is_empty() {
            return 0..0;
        }
        self.atoms[first.start].span.start..self.atoms[last.end - 1].span.end
    }

    /// A segment in the phrases that a gapped conjunct may replace: each name or number is one, with
    /// the function words before it.
    pub fn chunks(&self, segment: usize) -> Vec<Range<usize>> {
        let (atoms, mut chunks) = (self.segments[segment].clone(), Vec::<Range<usize>>::new());
        let mut is_open = false;
        for (at, atom) in atoms.clone().zip(&self.atoms[atoms]) {
            let is_filler = |it: &Atom| matches!(it.role, Role::Thing | Role::Place | Role::Number);
            let is_unit = at > 0
                && self.atoms[at - 1].role == Role::Number
                && !atom.word.is_function
                && !is_filler(atom);
            let trails =
                atom.continues || atom.role == Role::Skipped || (is_unit && atom.word.closes);
            match chunks.last_mut() {
                Some(last) if is_open || trails => last.end = at + 1,
                _ => chunks.push(at..at + 1),
            }
            let leads = !atom.word.closes || self.atoms.get(at + 1).is_some_and(is_filler);
            is_open = (atom.word.is_function && leads)
                || (atom.role == Role::Skipped && chunks.len() == 1);
        }
        chunks
    }

    /// What a chunk stands for, as far as a remnant must agree with it.
    pub fn role(&self, chunk: Range<usize>) -> Role {
        let mut roles = self.atoms[chunk].iter().map(|atom| atom.role);
        roles.find(|role| matches!(role, Role::Thing | Role::Place)).unwrap_or(Role::Other)
    }
}

fn next_boundary(text: &[char], at: usize) -> usize {
    (at + 1..text.len()).find(|&end| is_boundary(text, end)).unwrap_or(text.len())
}

fn role_of(recogniser: &Recogniser<'_>, name: u32) -> Role {
    match super::TARGETS.get(recogniser.names.get(name).class) {
        Some(&"name") => Role::Thing,
        Some(_) => Role::Place,
        None => Role::Other,
    }
}

/// The longest name, number or skip word that starts at `at`: its end and its role.
fn longest_phrase(recogniser: &Recogniser<'_>, at: usize) -> Option<(usize, Role)> {
    let (templates, text) = (recogniser.templates, &recogniser.utterance.folded[..]);
    let in_words = templates.lists.iter().filter_map(|list| match &list.members {
        Members::Range(range) => range.words().prefixes(&text[at..]).last().map(|it| at + it.0),
        _ => None,
    });
    // An article may be a number too, but it is more often an article.
    let is_number = |&end: &usize| !templates.vocabulary().word(&text[at..end]).is_function;
    // A unit may follow digits, or a number of several words, with no space.
    let with_unit =
        |end: usize| if is_boundary(text, end) { end } else { next_boundary(text, end) };
    let in_words = in_words
        .filter(is_number)
        .map(|end| if text[at..end].contains(&' ') { with_unit(end) } else { end });
    let in_digits = digits(text, at, true).map(|it| with_unit(it.1));
    let numbers = in_words.chain(in_digits).map(|end| (end, Role::Number));
    let skipped = templates.skip_word_at(text, at).map(|len| (at + len, Role::Skipped));
    let names = recogniser.names.at(text, at).map(|it| (it.end, role_of(recogniser, it.name)));
    numbers.chain(skipped).chain(names).filter(|it| is_boundary(text, it.0)).max_by_key(|it| it.0)
}

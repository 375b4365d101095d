//! The names that one stream has defined, as templates find them: anywhere in a line.

use smallvec::SmallVec;

use super::Templates;
use super::text::{Utterance, is_boundary};
use super::trie::Trie;

const ROOT: u32 = Trie::<u32>::ROOT;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    /// Its place in [`Templates::classes`].
    pub class: usize,
    pub text: String,
    pub features: Vec<(String, String)>,
}

#[derive(Clone, Copy)]
pub(super) struct Found {
    pub name: u32,
    pub end: usize,
    pub is_exact: bool,
}

#[derive(Clone)]
pub(crate) struct Names {
    names: Vec<Name>,
    /// By their spellings.
    exact: Trie<u32>,
    /// By the keys of the ways to say them.
    spoken: Trie<u32>,
    /// Leaves the letters and digits of a text, without accents, and a space between two numbers.
    key: fn(&str) -> String,
}

impl Names {
    pub fn new(key: fn(&str) -> String) -> Self {
        Self { names: Vec::new(), exact: Trie::default(), spoken: Trie::default(), key }
    }

    pub(super) fn get(&self, name: u32) -> &Name {
        &self.names[name as usize]
    }

    /// Adds one spelling of a name, with the ways to say that.
    pub fn add(&mut self, templates: &Templates, name: &Name, spelling: &str, sayings: &[String]) {
        let key = Utterance::of(spelling, templates.ignore_whitespace).folded;
        let known = self.exact.entry(key.iter().copied());
        if key.is_empty() || known.iter().any(|&other| self.names[other as usize] == *name) {
            return;
        }
        if self.names.last() != Some(name) {
            self.names.push(name.clone());
        }
        let id = self.names.len() as u32 - 1;
        known.push(id);
        for saying in sayings {
            let known = self.spoken.entry((self.key)(saying).chars());
            if known.last() != Some(&id) {
                known.push(id);
            }
        }
    }

    /// The names that start at `start`. One that is spelled otherwise must be whole words.
    pub(super) fn at(&self, text: &[char], start: usize) -> impl Iterator<Item = Found> + use<> {
        let mut found: SmallVec<[Found; 2]> = SmallVec::new();
        for (len, names) in self.exact.prefixes(&text[start..]) {
            found.extend(names.iter().map(|&name| Found {
                name,
                end: start + len,
                is_exact: true,
            }));
        }
        let exact = found.len();
        if text.get(start).is_some_and(|it| it.is_alphanumeric()) && is_boundary(text, start) {
            let (mut node, mut last_digit) = (ROOT, None);
            for (at, &character) in text.iter().enumerate().skip(start) {
                let is_new_number =
                    character.is_numeric() && last_digit.is_some_and(|last| last + 1 < at);
                let from = if is_new_number { self.spoken.step(node, ' ') } else { Some(node) };
                let Some(next) = from.and_then(|from| self.step(from, character)) else { break };
                if next != node {
                    (node, last_digit) = (next, character.is_numeric().then_some(at));
                }
                // Where a name is spelled exactly, those that only sound like it are out.
                let end = at + 1;
                if character != ' '
                    && is_boundary(text, end)
                    && found[..exact].iter().all(|it| it.end != end)
                {
                    found.extend(self.spoken.values(node).iter().map(|&name| Found {
                        name,
                        end,
                        is_exact: false,
                    }));
                }
            }
        }
        found.into_iter()
    }

    fn step(&self, node: u32, character: char) -> Option<u32> {
        match character {
            _ if character.is_ascii_alphanumeric() => self.spoken.step(node, character),
            _ if character.is_ascii() => Some(node),
            _ => (self.key)(character.encode_utf8(&mut [0; 4]))
                .chars()
                .try_fold(node, |node, it| self.spoken.step(node, it)),
        }
    }

    /// What follows `text` in each name of a class that starts with it.
    pub(super) fn endings(&self, text: &[char], class: usize) -> Vec<String> {
        let node = self.exact.find(text);
        node.map_or(Vec::new(), |node| {
            self.exact.endings(node, |&name| self.get(name).class == class)
        })
    }
}

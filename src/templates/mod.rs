//! Home Assistant's sentence templates, and the actions that they give an utterance.
//!
//! A template is matched character by character, as hassil matches it, since its names and
//! alternatives may lie inside words. It describes one command. For an utterance with conjunctions,
//! conjoin says how the conjuncts may share or gap [`phrases`], and each clause that results must
//! then be a command.

mod action;
mod caution;
mod clause;
mod command;
mod expect;
mod expression;
mod index;
mod items;
mod links;
mod matcher;
mod names;
mod numbers;
mod phrases;
mod reading;
mod text;
mod trie;
mod vocabulary;

use std::ops::Range;
use std::sync::OnceLock;

use serde_json::{Map, Value as Json};

pub(crate) use self::clause::{Analysis, Conjoin, Level};
pub(crate) use self::expression::{Expression, ExpressionId, Expressions, Slot};
use self::index::Index;
pub(crate) use self::links::{LinkKind, Links};
pub(crate) use self::names::{Name, Names};
pub(crate) use self::numbers::{MOST_SPELLED, NumberRange, Speller};
pub(crate) use self::reading::{Interpretation, Judge, Part, Setting, Verdict};
use self::text::{Line, Utterance, is_letter};
pub(crate) use self::text::{Skipping, fold, is_cjk, normalised};
use self::trie::Trie;
use self::vocabulary::Vocabulary;

/// The lists that Home Assistant fills with a home's own names. Their slots say what is acted on.
pub(crate) const TARGETS: [&str; 3] = ["name", "area", "floor"];
/// The slots that say what kind of thing is acted on.
const KINDS: [&str; 2] = ["domain", "device_class"];
/// The slot of an item for a shopping or to-do list, and the class of items that are never split.
pub(crate) const ITEM: &str = "item";

/// Whether an intent only asks, going by the names of Home Assistant's.
fn is_query(intent: &str) -> bool {
    intent.contains("Get") || intent.contains("Status")
}

pub(crate) type Fields = Map<String, Json>;

#[derive(Debug)]
pub(crate) struct ListValue {
    pub expression: ExpressionId,
    /// The slot's value, if not the words as they were said.
    pub out: Option<Json>,
    pub context: Fields,
}

#[derive(Debug)]
pub(crate) enum Members {
    Values(Vec<ListValue>),
    Range(NumberRange),
    /// Free text.
    Wildcard,
}

#[derive(Debug)]
pub(crate) struct List {
    pub name: String,
    pub members: Members,
}

impl List {
    /// The place in [`TARGETS`] of the open class that adds to it.
    pub fn class(&self) -> Option<usize> {
        TARGETS.iter().position(|&class| class == self.name)
    }
}

/// What a block requires or excludes of one key of the context.
#[derive(Debug)]
pub(crate) struct Condition {
    pub key: String,
    /// One value, a list of them, or null for any.
    pub value: Json,
    /// The slot that the context's value is copied to.
    pub slot: Option<String>,
}

impl Condition {
    pub fn values(&self) -> &[Json] {
        self.value.as_array().map_or(std::slice::from_ref(&self.value), Vec::as_slice)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.values().iter().filter_map(Json::as_str)
    }
}

/// What some templates of one intent have in common.
#[derive(Debug, Default)]
pub(crate) struct Block {
    pub intent: String,
    pub slots: Fields,
    pub requires: Vec<Condition>,
    pub excludes: Vec<Condition>,
    /// One of these must be a word of the command, if there are any. They are folded.
    pub keywords: Vec<String>,
    pub response: String,
    /// A user wrote it, so it wins over the package's.
    pub is_custom: bool,
}

impl Block {
    /// Whether it acts on the speaker's area.
    pub fn means_here(&self) -> bool {
        self.requires.iter().any(|it| it.key == "area" && it.slot.is_some())
    }
}

#[derive(Debug)]
pub(crate) struct Template {
    /// The intent and the template's number among those of the intent, as in `HassTurnOn.12`.
    pub name: String,
    pub text: String,
    /// An index into [`Templates::blocks`].
    pub block: usize,
    pub expression: ExpressionId,
    pub skipping: Skipping,
    /// The number of its file, and its offset there.
    pub origin: (u32, u32),
}

/// The templates of one language. Of two matches that rank alike, the earlier template's wins.
#[derive(Debug, Default)]
pub(crate) struct Templates {
    pub language: String,
    pub ignore_whitespace: bool,
    pub expressions: Expressions,
    pub lists: Vec<List>,
    pub blocks: Vec<Block>,
    pub templates: Vec<Template>,
    pub links: Links,
    /// Rules and lists that no template uses, as `<rule>` and `{list}`.
    pub unused: Vec<String>,
    skip_words: Trie<()>,
    index: OnceLock<Index>,
    vocabulary: OnceLock<Vocabulary>,
}

impl Templates {
    pub fn add_skip_word(&mut self, word: &str) {
        let word: Vec<char> = normalised(word.trim()).map(fold).collect();
        if !word.is_empty() {
            self.skip_words.entry(word).push(());
        }
    }

    pub fn tokenize(&self, text: &str) -> Vec<String> {
        text::tokenize(text, self.ignore_whitespace)
    }

    /// Plain text as an utterance that has it would hold it.
    pub fn plain(&self, text: &str) -> String {
        Utterance::of(text, self.ignore_whitespace).typed.into_iter().collect()
    }

    /// The classes that `define` may add to.
    pub fn classes() -> impl Iterator<Item = &'static str> {
        TARGETS.into_iter().chain([ITEM])
    }

    /// The keys of the context that blocks ask about, each with the values that one requires.
    pub fn features(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let required = self
            .blocks
            .iter()
            .flat_map(|it| &it.requires)
            .map(|it| (&*it.key, it.texts().collect()));
        let excluded = self.blocks.iter().flat_map(|it| &it.excludes).map(|it| &*it.key);
        required.chain(excluded.chain(KINDS).map(|key| (key, Vec::new())))
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }

    fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| Vocabulary::new(self))
    }

    fn block(&self, template: usize) -> &Block {
        &self.blocks[self.templates[template].block]
    }

    /// The length of the longest skip word that starts at `at`.
    fn skip_word_at(&self, text: &[char], at: usize) -> Option<usize> {
        let is_clear =
            |at: usize| self.ignore_whitespace || text.get(at).is_none_or(|&it| !is_letter(it));
        if at > 0 && !is_clear(at - 1) {
            return None;
        }
        self.skip_words.prefixes(&text[at..]).map(|it| it.0).filter(|len| is_clear(at + len)).last()
    }

    fn skip_words_in(&self, line: &Line) -> Vec<Range<usize>> {
        let (mut found, mut at) = (Vec::new(), 0);
        while at < line.folded.len() {
            let len = self.skip_word_at(&line.folded, at);
            found.extend(len.map(|len| at..at + len));
            at += len.unwrap_or(1);
        }
        found
    }
}

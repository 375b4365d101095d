//! Sentences with their dependencies, read from CoNLL-U.

use crate::load;
use crate::score::model::Token;
use crate::score::model::inventory::universal;

/// One word of a treebank.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub token: Token,
    pub tag: String,
    /// The column of features, or nothing.
    pub features: String,
    /// The index of a word. None for the root.
    pub head: Option<usize>,
    pub relation: String,
    /// The words of which it is a core argument in the enhanced graph.
    pub argument_of: Vec<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sentence {
    pub words: Vec<Entry>,
    /// It has an enhanced graph, and so says what conjuncts share.
    pub is_enhanced: bool,
}

/// Sentences with their dependency trees.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Treebank {
    pub(crate) sentences: Vec<Sentence>,
}

/// What is wrong with a treebank, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {reason}")]
#[non_exhaustive]
pub struct TreebankError {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub reason: String,
}

impl Treebank {
    /// Reads CoNLL-U. Every word needs a head and a relation, and every sentence must be one tree.
    pub fn from_conllu(text: &str) -> Result<Self, TreebankError> {
        let (mut sentences, mut sentence, mut lines) =
            (Vec::new(), Sentence::default(), Vec::new());
        for (line, text) in (1..).zip(text.lines().chain([""])) {
            let columns = load::columns(text);
            let is_blank = columns[0].is_empty();
            if is_blank && !lines.is_empty() {
                let at =
                    |(word, reason): (usize, String)| TreebankError { line: lines[word], reason };
                sentence.check().map_err(at)?;
                sentences.push(std::mem::take(&mut sentence));
                lines.clear();
            } else if !is_blank && !columns[0].starts_with('#') {
                let columns: Vec<&str> = columns.iter().map(AsRef::as_ref).collect();
                sentence.read(&columns).map_err(|reason| TreebankError { line, reason })?;
                lines.resize(sentence.words.len(), line);
            }
        }
        Ok(Self { sentences })
    }

    /// The number of sentences.
    pub fn len(&self) -> usize {
        self.sentences.len()
    }

    /// The number of words.
    pub fn words(&self) -> usize {
        self.sentences.iter().map(|sentence| sentence.words.len()).sum()
    }

    /// Whether it has no sentence.
    pub fn is_empty(&self) -> bool {
        self.sentences.is_empty()
    }

    /// Adds the sentences of another.
    pub fn append(&mut self, other: Self) {
        self.sentences.extend(other.sentences);
    }

    /// Takes out every `nth` sentence, to be held out from training.
    pub fn hold_out(&mut self, nth: usize) -> Self {
        let mut number = 0usize;
        let is_held = |_: &mut Sentence| {
            number += 1;
            number.is_multiple_of(nth)
        };
        Self { sentences: self.sentences.extract_if(.., is_held).collect() }
    }
}

impl Sentence {
    fn read(&mut self, columns: &[&str]) -> Result<(), String> {
        let [id, form, _, tag, _, features, head, relation, enhanced, _] = columns[..] else {
            return Err(format!("expected 10 columns with tabs between, found {}", columns.len()));
        };
        // Ranges of words and empty nodes are no part of the tree.
        if id.contains(['-', '.']) {
            return Ok(());
        }
        if id.parse() != Ok(self.words.len() + 1) {
            let hint =
                if id == "1" { "; a blank line must come before a new sentence" } else { "" };
            return Err(format!("expected word {}, found {id:?}{hint}", self.words.len() + 1));
        }
        let head: usize = head.parse().map_err(|_| format!("the head {head:?} is not a number"))?;
        if matches!(relation, "" | "_") {
            return Err("the word has no relation".to_owned());
        }
        let arcs = enhanced.split('|').filter_map(|arc| arc.split_once(':'));
        let core = arcs.filter(|(_, relation)| is_core(relation));
        self.is_enhanced |= enhanced != "_";
        self.words.push(Entry {
            token: Token::new(form),
            tag: if matches!(tag, "" | "_") { "X" } else { tag }.to_owned(),
            features: if features == "_" { "" } else { features }.to_owned(),
            head: head.checked_sub(1),
            relation: relation.to_owned(),
            argument_of: core
                .filter_map(|arc| arc.0.parse::<usize>().ok()?.checked_sub(1))
                .collect(),
        });
        Ok(())
    }

    /// Gives the first word that keeps it from being a tree.
    fn check(&self) -> Result<(), (usize, String)> {
        let (words, len) = (&self.words, self.words.len());
        if let Some(word) = words.iter().position(|word| word.head.is_some_and(|it| it >= len)) {
            return Err((word, format!("the head is not among the sentence's {len} words")));
        }
        if let Some(word) = (0..len).filter(|&word| words[word].head.is_none()).nth(1) {
            return Err((word, "the sentence has a second root".to_owned()));
        }
        let mut visited_from = vec![None; len];
        for start in 0..len {
            let mut word = Some(start);
            while let Some(new) = word.filter(|&it| visited_from[it].is_none()) {
                (visited_from[new], word) = (Some(start), words[new].head);
            }
            if let Some(word) = word.filter(|&it| visited_from[it] == Some(start)) {
                return Err((word, "the heads form a cycle".to_owned()));
            }
        }
        Ok(())
    }

    /// As a recogniser would give it: in lower case and without punctuation. None if punctuation
    /// heads a word or is all there is.
    pub fn as_spoken(&self) -> Option<Self> {
        let is_kept = |word: &&Entry| word.tag != "PUNCT";
        let mut kept = 0..;
        let numbers: Vec<Option<usize>> =
            self.words.iter().map(|word| is_kept(&word).then(|| kept.next()).flatten()).collect();
        let spoken = |word: &Entry| {
            let argument_of = word.argument_of.iter().filter_map(|&it| *numbers.get(it)?).collect();
            let head = match word.head {
                Some(head) => Some(numbers[head]?),
                None => None,
            };
            let token = Token::new(&word.token.text.to_lowercase());
            Some(Entry { token, head, argument_of, ..word.clone() })
        };
        let words: Vec<Entry> =
            self.words.iter().filter(is_kept).map(spoken).collect::<Option<_>>()?;
        (!words.is_empty()).then_some(Self { words, is_enhanced: self.is_enhanced })
    }
}

fn is_core(relation: &str) -> bool {
    matches!(universal(relation), "nsubj" | "csubj" | "obj" | "iobj" | "ccomp" | "xcomp")
}

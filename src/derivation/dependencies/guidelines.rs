//! Brings a sentence within the rules that the validator of Universal Dependencies checks.
//!
//! A grammar's trees need not be shaped as those rules wish, and a model's arcs are chosen one at a
//! time. Each step here makes the least change that meets one rule.

use super::arcs::is_punctuation;
use super::{DependencyWord, WordId};
use crate::score::universal;

/// Relations of function words, with all the relations that their own dependents may have.
const LEAVES: [(&[&str], &[&str]); 6] = [
    (&["case", "mark", "clf"], &["advmod", "obl", "fixed", "reparandum", "conj", "cc", "punct"]),
    (&["aux", "cop"], &["fixed", "reparandum", "conj", "cc", "punct"]),
    (
        &["det"],
        &[
            "det",
            "case",
            "advmod",
            "obl",
            "clf",
            "fixed",
            "flat",
            "compound",
            "reparandum",
            "discourse",
            "parataxis",
            "conj",
            "cc",
            "punct",
        ],
    ),
    (&["cc"], &["fixed", "reparandum", "conj", "punct"]),
    (&["fixed"], &["reparandum", "conj", "punct"]),
    (&["punct"], &[]),
];

/// Relations that allow only some parts of speech. The first is the usual one.
const TAGS: [(&str, &[&str]); 9] = [
    ("det", &["DET", "PRON"]),
    ("nummod", &["NUM", "NOUN", "SYM"]),
    ("advmod", &["ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"]),
    ("expl", &["PRON", "DET", "PART"]),
    ("aux", &["AUX"]),
    ("cop", &["AUX", "PRON", "DET", "SYM"]),
    ("case", &["ADP", "ADV", "CCONJ", "INTJ", "NOUN", "PART", "SCONJ", "SYM", "VERB", "X"]),
    ("mark", &["SCONJ", "ADP", "ADV", "CCONJ", "PART", "SYM", "VERB", "X"]),
    ("cc", &["CCONJ", "ADP", "ADV", "PART", "SCONJ", "SYM", "X"]),
];

const NOMINAL: [&str; 8] =
    ["nsubj", "obj", "iobj", "obl", "vocative", "dislocated", "expl", "nmod"];

/// The tokens of a sentence, without its empty nodes.
struct Tree<'a>(Vec<&'a mut DependencyWord>);

pub(super) fn follow(words: &mut [DependencyWord]) {
    let mut tree = Tree(words.iter_mut().filter(|word| word.id.empty == 0).collect());
    if tree.0.iter().any(|word| word.head.is_none()) {
        return;
    }
    let steps = [
        Tree::mend_relation,
        Tree::leave_function_word,
        Tree::keep_one_of_each_argument,
        Tree::mend_tag,
        Tree::mend_oblique,
        Tree::uncross_punctuation,
    ];
    for step in steps {
        (0..tree.0.len()).for_each(|word| step(&mut tree, word));
    }
    for word in words {
        // Only empty nodes can say what an orphan lacks.
        let orphans = word.enhanced.iter_mut().filter(|arc| arc.1 == "orphan");
        orphans.for_each(|arc| "dep".clone_into(&mut arc.1));
        word.enhanced.sort();
        word.enhanced.dedup();
    }
}

impl Tree<'_> {
    fn head(&self, word: usize) -> Option<usize> {
        self.0[word].head.as_ref()?.0.token.checked_sub(1)
    }

    fn label(&self, word: usize) -> &str {
        self.0[word].head.as_ref().map_or("", |(_, label)| label)
    }

    fn relation(&self, word: usize) -> &str {
        universal(self.label(word))
    }

    fn tag(&self, word: usize) -> &str {
        self.0[word].tag.as_deref().unwrap_or("X")
    }

    fn dependents(&self, head: usize, relations: &[&str]) -> Vec<usize> {
        let fits =
            |&it: &usize| self.head(it) == Some(head) && relations.contains(&self.relation(it));
        (0..self.0.len()).filter(fits).collect()
    }

    /// The word and its heads. It is bounded, so that it ends whatever the grammar's labels gave.
    fn ancestors(&self, word: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(word), |&it| self.head(it)).take(self.0.len())
    }

    fn relabel(&mut self, word: usize, label: &str) {
        let word = &mut *self.0[word];
        let Some((_, old)) = &mut word.head else { return };
        let same = word.enhanced.iter_mut().filter(|arc| universal(&arc.1) == universal(old));
        same.for_each(|arc| label.clone_into(&mut arc.1));
        label.clone_into(old);
    }

    fn reattach(&mut self, word: usize, head: usize) {
        let (word, new) = (&mut *self.0[word], WordId { token: head + 1, empty: 0 });
        let Some((old, _)) = &mut word.head else { return };
        word.enhanced.iter_mut().filter(|arc| arc.0 == *old).for_each(|arc| arc.0 = new);
        *old = new;
    }

    fn mend_relation(&mut self, word: usize) {
        let Some(head) = self.head(word) else { return };
        let is_name = [word, head].iter().any(|&it| self.tag(it) == "PROPN");
        let label = match self.relation(word) {
            "flat" if word < head => "compound",
            "conj" | "fixed" | "appos" if word < head => "dep",
            "fixed" if is_name => "flat",
            // It would claim that the text has a typing error.
            "goeswith" => "dep",
            "punct" if !is_punctuation(&self.0[word].form) => "dep",
            _ => return,
        };
        self.relabel(word, label);
    }

    /// Raises a word above the function words that may not have it.
    fn leave_function_word(&mut self, word: usize) {
        let refuses = |head: &usize| {
            let rule = LEAVES.iter().find(|rule| rule.0.contains(&self.relation(*head)));
            rule.is_some_and(|rule| !rule.1.contains(&self.relation(word)))
        };
        let head = self.ancestors(word).skip(1).find(|head| !refuses(head));
        if let Some(head) = head.filter(|&head| Some(head) != self.head(word)) {
            self.reattach(word, head);
            // Once it is `dep`, it may stay under no function word at all.
            let relation = self.relation(word).to_owned();
            self.mend_relation(word);
            if self.relation(word) != relation {
                self.leave_function_word(word);
            }
        }
    }

    /// A word has one subject beside that of a copula, and one object. The nearest is kept.
    fn keep_one_of_each_argument(&mut self, head: usize) {
        let mut subjects = self.dependents(head, &["nsubj", "csubj"]);
        subjects.retain(|&it| !self.label(it).ends_with(":outer"));
        subjects.sort_by_key(|it| it.abs_diff(head));
        for &subject in subjects.iter().skip(1) {
            let label = match self.dependents(head, &["cop"]).iter().any(|&it| it > subject) {
                true => format!("{}:outer", self.relation(subject)),
                false => "dep".to_owned(),
            };
            self.relabel(subject, &label);
        }
        let mut objects = self.dependents(head, &["obj"]);
        objects.sort_by_key(|&it| (it < head, it.abs_diff(head)));
        objects.into_iter().skip(1).for_each(|object| self.relabel(object, "dep"));
    }

    fn mend_tag(&mut self, word: usize) {
        let tag = match (self.relation(word), self.tag(word)) {
            ("punct", _) | ("root", "PUNCT") => "PUNCT",
            (_, "PUNCT") => "SYM",
            (_, tag) => tag,
        };
        let allowed = TAGS.iter().find(|rule| rule.0 == self.relation(word)).map(|rule| rule.1);
        let (mut tag, usual) = (tag.to_owned(), allowed.map(|tags| tags[0]));
        if !self.dependents(word, &["fixed"]).is_empty() {
            // The words of a fixed expression keep their own tags, and the whole has another.
            self.0[word].features.push(format!("ExtPos={}", usual.unwrap_or(&tag)));
        } else if let Some(allowed) = allowed.filter(|allowed| !allowed.contains(&&*tag)) {
            allowed[0].clone_into(&mut tag);
        }
        self.0[word].tag = Some(tag);
    }

    /// What modifies a noun that is no predicate is `nmod`.
    fn mend_oblique(&mut self, word: usize) {
        if let Some(head) = self.head(word)
            && self.relation(word) == "obl"
            && matches!(self.tag(head), "NOUN" | "PROPN" | "PRON")
            && NOMINAL.contains(&self.relation(head))
            && self.dependents(head, &["cop", "nsubj", "csubj"]).is_empty()
        {
            self.relabel(word, "nmod");
        }
    }

    /// Moves a mark whose arc crosses another to the highest word beside it where it does not.
    fn uncross_punctuation(&mut self, mark: usize) {
        let Some(head) = self.head(mark).filter(|_| self.relation(mark) == "punct") else { return };
        let is_clear = |&head: &usize| {
            let (first, last) = (head.min(mark), head.max(mark));
            let stays_inside = |it| self.head(it).is_some_and(|it| (first..=last).contains(&it));
            let reaches_in = |it| self.head(it).is_some_and(|it| first < it && it < last);
            (first + 1..last).all(stays_inside)
                && !(0..first).chain(last + 1..self.0.len()).any(reaches_in)
        };
        if !is_clear(&head) {
            let neighbour = mark.checked_sub(1).unwrap_or(1);
            let above = self.ancestors(neighbour).take_while(|&it| it != mark);
            let clear = above.take_while(is_clear).last();
            clear.into_iter().for_each(|head| self.reattach(mark, head));
        }
    }
}

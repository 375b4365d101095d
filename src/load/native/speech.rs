//! Statements about speech.

use super::cursor::Cursor;
use super::{Parsed, Reader};
use crate::grammar::{Saying, WordList};

impl Reader<'_> {
    /// `say WRITTEN ...: SPOKEN ..., ...`
    pub(super) fn sayings(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        loop {
            let written = self.words(cursor, "a number or a symbol", &[])?;
            self.mark(cursor, ':')?;
            let spoken = self.words(cursor, "how it is said", &[])?;
            self.spend(written.len() * spoken.len(), cursor.span())?;
            let spoken: Vec<String> = spoken.iter().map(|it| self.text(it.symbol).into()).collect();
            for word in written {
                let written = self.text(word.symbol).to_owned();
                self.grammar.speech.sayings.push(Saying { written, spoken: spoken.clone() });
            }
            if !cursor.eat(',') {
                return Ok(());
            }
        }
    }

    /// `fillers WORDS`, and the other lists. With no words, it says that there are none.
    pub(super) fn speech_list(&mut self, cursor: &mut Cursor<'_>, list: WordList) -> Parsed<()> {
        let mut members = Vec::new();
        while cursor.peek().is_some() {
            let pattern = self.pattern(cursor, "a word")?;
            let written = pattern.written().to_lowercase().replace('’', "'");
            let words: Vec<&str> = written.split_whitespace().collect();
            let stars = written.matches('*').count();
            if words.is_empty() || (words.len() > 1 && !list.has_phrases()) {
                self.error(pattern.span, "only one word can stand here; write the words apart");
            } else if stars > usize::from(!list.has_phrases()) {
                self.error(pattern.span, "a single word can have one `*`, and a phrase none");
            }
            members.push(words.join(" "));
            cursor.eat(',');
        }
        self.grammar.speech.lists.entry(list).or_default().extend(members);
        Ok(())
    }
}

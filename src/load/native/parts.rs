//! Statements that bring in text of the reader's own: built-in parts, and the trees of free text.

use std::borrow::Cow;

use super::cursor::Cursor;
use super::files::{Files, Includes};
use super::lexer::Token;
use super::{Parsed, Reader};
use crate::grammar::Span;

const PARTS: [(&str, &str); 1] =
    [("numbers", include_str!("../../../grammars/parts/numbers.ctag"))];

/// The weight of each token of free text, far below that of any likely parse of the token.
const FREE_TEXT_WEIGHT: &str = "1e-30";

impl Reader<'_> {
    /// `include built-in NAME`, after the keywords.
    pub(super) fn include_part(
        &mut self,
        files: &mut Files,
        cursor: &mut Cursor<'_>,
    ) -> Parsed<()> {
        let name = self.word(cursor, "a part's name")?;
        self.end(cursor)?;
        let Some((name, text)) = PARTS.iter().find(|part| part.0 == self.text(name.symbol)) else {
            let (name, known) = (name, PARTS.map(|part| part.0).join(", "));
            let message =
                format!("there is no built-in part {}; there is {known}", self.show(name.symbol));
            return self.fail(name.span, message);
        };
        self.read_part(files, format!("<{name}>"), Cow::Borrowed(text));
        Ok(())
    }

    /// `free-text CATEGORIES`
    pub(super) fn free_text(&mut self, files: &mut Files, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.words(cursor, "a category", &[])?;
        self.end(cursor)?;
        for Token { symbol, .. } in categories {
            let name = self.text(symbol).replace('"', "\"\"");
            let text = format!(
                r#"ctag 1
family "{name}-text"
  tree word ("{name}" "{name}-word"<>) => token
  tree words ("{name}" "{name}-word"<> "{name}-rest"!) => token
  tree last ("{name}-rest" "{name}-word"<>) => token
  tree more ("{name}-rest" "{name}-word"<> "{name}-rest"!) => token
class text "{name}-word" anything -> "{name}-text" weight {FREE_TEXT_WEIGHT}
"#
            );
            self.read_part(files, format!("<free-text {name}>"), Cow::Owned(text));
        }
        Ok(())
    }

    fn read_part(&mut self, files: &mut Files, name: String, text: Cow<'static, str>) {
        if !files.has_read(&name) {
            // A part includes nothing, so it is the last file that was added.
            self.read_file(files, &name, text, Includes::None);
            self.part_files.extend(files.statements.last().map(|last| last.tokens[0].span.file));
        }
    }

    /// A part must fit any grammar. Its meanings count only where the grammar has a target, and
    /// its declarations of features only where the grammar has some too.
    pub(super) fn is_in_part(&self, span: Span) -> bool {
        self.part_files.contains(&span.file)
    }
}

//! Parses XML within bounds, and looks things up in it. Nothing outside the file is ever opened.

use roxmltree::{Document, Node, ParsingOptions};

use crate::grammar::Span;
use crate::load::import::{Import, SourceFile};
use crate::load::text;

/// Elements within elements. It bounds the recursion of the XML parser and of the readers.
const MOST_DEPTH: usize = 200;
/// Enough for the XML parser at that depth, even unoptimised.
const STACK_BYTES: usize = 8 << 20;

/// An element that knows its file.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    /// The place of the document in its file.
    origin: Span,
}

impl<'a> Element<'a> {
    pub fn root(document: &'a Document<'a>, file: &SourceFile) -> Self {
        Self { node: document.root_element(), origin: file.span(body(file)) }
    }

    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn span(self) -> Span {
        let range = self.node.range();
        let Span { file, start, .. } = self.origin;
        Span { file, start: start + range.start as u32, end: start + range.end as u32 }
    }

    /// A character reference can spell text that decoding has not normalised.
    pub fn attribute(self, name: &str) -> Option<String> {
        self.node.attribute(name).map(|value| text::normalize(value.trim().to_owned()))
    }

    /// An attribute, or `None` after reporting that it is missing.
    pub fn required(self, import: &mut Import, name: &str) -> Option<String> {
        let value = self.attribute(name).filter(|value| !value.is_empty());
        if value.is_none() {
            import.error(self.span(), format!("`<{}>` needs the attribute `{name}`", self.tag()));
        }
        value
    }

    pub fn text(self) -> String {
        let parts = self.node.children().filter(Node::is_text).filter_map(|part| part.text());
        text::normalize(parts.collect::<String>().trim().to_owned())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn all(self, tag: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.tag() == tag)
    }

    pub fn first(self, tag: &str) -> Option<Self> {
        self.all(tag).next()
    }
}

/// The document, or `None` after reporting why there is none.
pub(super) fn parse<'a>(import: &mut Import, file: &'a SourceFile) -> Option<Document<'a>> {
    if let Err((at, message)) = check_bounds(&file.text) {
        import.error(file.span(at), message);
        return None;
    }
    let parsed = stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || {
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        Document::parse_with_options(body(file), options)
    });
    parsed.map_err(|error| import.error(locate(file, &error), format!("bad XML: {error}"))).ok()
}

/// XML allows no blank line before its declaration, but editors add them.
fn body(file: &SourceFile) -> &str {
    file.text.trim_start()
}

fn locate(file: &SourceFile, error: &roxmltree::Error) -> Span {
    use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
    let end = &file.text[file.text.trim_end().len()..];
    if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) {
        return file.span(end);
    }
    let line = body(file).lines().nth(error.pos().row.saturating_sub(1) as usize).unwrap_or(end);
    let column = line.char_indices().nth(error.pos().col.saturating_sub(1) as usize);
    file.span(&line[column.map_or(line.len(), |(at, _)| at)..])
}

/// Refuses what would exhaust the parser's stack or memory. Other faults are left for it to find.
fn check_bounds(text: &str) -> Result<(), (&str, String)> {
    let (mut depth, mut rest) = (0_usize, text);
    let references = text.matches('&').count();
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let Some(length) = markup_length(rest) else { break };
        let markup;
        (markup, rest) = rest.split_at(length);
        if markup.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if let Some(entity) = markup.strip_prefix("<!ENTITY") {
            if entity.contains('<') || entity.replace("&#", "").contains('&') {
                return Err((markup, "an entity may hold only plain text".to_owned()));
            } else if entity.len().saturating_mul(references) > text::size_limit() {
                return Err((markup, "this entity could make the file too large".to_owned()));
            }
        } else if !markup[1..].starts_with(['!', '?']) && !markup.ends_with("/>") {
            depth += 1;
            if depth > MOST_DEPTH {
                return Err((markup, format!("elements nest more than {MOST_DEPTH} deep")));
            }
        }
    }
    Ok(())
}

/// The length of the tag, comment or declaration that starts `text`. A DOCTYPE ends at its `[`.
fn markup_length(text: &str) -> Option<usize> {
    if text[1..].starts_with(['!', '?']) {
        for (opener, closer) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
            if let Some(body) = text.strip_prefix(opener) {
                return Some(opener.len() + body.find(closer)? + closer.len());
            }
        }
        // The parser reads these to the first `>`, quoted or not.
        if ["<!ELEMENT", "<!ATTLIST", "<!NOTATION"].iter().any(|start| text.starts_with(start)) {
            return Some(text.find('>')? + 1);
        }
    }
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && matches!(byte, b'>' | b'[')
    });
    Some(end? + 1)
}

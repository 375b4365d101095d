//! The syntax of one template.

const DEEPEST: usize = 100;
/// A permutation has one expression for each subset of its items.
const MOST_PERMUTED: usize = 10;

/// What is wrong, after the byte offset in the template.
pub(super) type Mistake = (usize, String);

#[derive(Debug)]
pub(super) enum Syntax<'a> {
    /// A word with the spaces after it, and with any before it if nothing else has them.
    Text(String),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Permutation(Vec<Self>),
    /// `<name>`, and where it stands.
    Rule(&'a str, usize),
    /// `{inside}`, where it stands, and whether a space follows it.
    List(&'a str, usize, bool),
}

pub(super) fn parse(text: &str) -> Result<Syntax<'_>, Mistake> {
    let text = text.trim_end();
    let mut reader = TemplateScanner { text, at: text.len() - text.trim_start().len() };
    Ok(match reader.group(None, 0)? {
        Syntax::Sequence(mut items) if matches!(items[..], [Syntax::Sequence(_)]) => {
            items.remove(0)
        }
        other => other,
    })
}

/// Whether the value of a list is a template, and not plain text.
pub(super) fn is_template(text: &str) -> bool {
    text.contains(['(', ')', '{', '}', '<', '>', '[', ']', '|', '@'])
}

struct TemplateScanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> TemplateScanner<'a> {
    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    /// Reads up to and past the bracket `close`, or to the end.
    fn group(&mut self, close: Option<char>, depth: usize) -> Result<Syntax<'a>, Mistake> {
        let start = self.at.saturating_sub(1);
        if depth > DEEPEST {
            return Err((start, format!("brackets may be nested at most {DEEPEST} deep")));
        }
        let (mut earlier, mut items, mut separator) = (Vec::new(), Vec::new(), None);
        loop {
            let (at, next) = (self.at, self.peek());
            self.at += usize::from(next.is_some_and(|it| "()[]{}<>|;".contains(it)));
            match next {
                _ if next == close => break,
                None => {
                    return Err((start, format!("this bracket has no `{}`", close.unwrap_or(')'))));
                }
                Some('(') => items.push(self.group(Some(')'), depth + 1)?),
                Some('[') => {
                    let mut options = match self.group(Some(']'), depth + 1)? {
                        Syntax::Choice(options) => options,
                        only => vec![only],
                    };
                    options.push(Syntax::Sequence(Vec::new()));
                    items.push(Syntax::Choice(options));
                }
                Some('<') => items.push(Syntax::Rule(self.name('>')?, at)),
                Some('{') => {
                    let inside = self.name('}')?;
                    items.push(Syntax::List(
                        inside,
                        at,
                        self.peek().is_some_and(char::is_whitespace),
                    ));
                }
                Some(mark @ ('|' | ';')) => {
                    earlier.push(Syntax::Sequence(std::mem::take(&mut items)));
                    // Where the two are mixed, all that came before is the first item of the new kind.
                    if let Some(before) = separator.replace(mark).filter(|&before| before != mark) {
                        earlier = vec![joined(before, earlier, start)?];
                    }
                }
                Some(stray @ (')' | ']' | '}' | '>')) => {
                    return Err((at, format!("this `{stray}` closes nothing")));
                }
                Some(_) => items.push(Syntax::Text(self.word())),
            }
        }
        earlier.push(Syntax::Sequence(items));
        match separator {
            Some(separator) => joined(separator, earlier, start),
            None => Ok(earlier.remove(0)),
        }
    }

    fn name(&mut self, close: char) -> Result<&'a str, Mistake> {
        let rest = &self.text[self.at..];
        match rest.split_once(close) {
            Some(("", _)) => Err((self.at - 1, "a name is missing here".to_owned())),
            Some((name, _)) => {
                self.at += name.len() + 1;
                Ok(name)
            }
            None => Err((self.at - 1, format!("this bracket has no `{close}`"))),
        }
    }

    fn word(&mut self) -> String {
        let (mut word, mut has_ended, start) = (String::new(), false, self.at);
        while let Some(next) =
            self.peek().filter(|&it| !"()[]{}<>|;".contains(it) && (it == ' ' || !has_ended))
        {
            has_ended |= next == ' ' && self.at > start;
            self.at += next.len_utf8();
            match next {
                '\\' => word.extend(self.peek().inspect(|escaped| self.at += escaped.len_utf8())),
                _ if next.is_whitespace() => word.extend((!word.ends_with(' ')).then_some(' ')),
                _ => word.push(next),
            }
        }
        word
    }
}

fn joined(separator: char, items: Vec<Syntax<'_>>, at: usize) -> Result<Syntax<'_>, Mistake> {
    match separator {
        '|' => Ok(Syntax::Choice(items)),
        _ if items.len() > MOST_PERMUTED => {
            Err((at, format!("at most {MOST_PERMUTED} items may come in any order")))
        }
        _ => Ok(Syntax::Permutation(items)),
    }
}

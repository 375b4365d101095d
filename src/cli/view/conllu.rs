//! Derivations as CoNLL-U, with enhanced dependencies.

use std::io::{self, Write};

use conjoin::protocol::event::{Body, Event, Final};
use conjoin::protocol::json::{View, name_of};
use conjoin::protocol::source::Source;
use conjoin::{DependencyWord, WordId};

use super::ink::inert;
use super::wording;

/// One sentence for each graph of a final. With none, all the tokens depend on the first.
#[derive(Default)]
pub struct Conllu {
    /// Errors, which wait for a sentence, since a comment cannot stand alone.
    errors: Vec<String>,
}

impl View for Conllu {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        let end = match &event.body {
            Body::Final(end) if !end.snapshot.tokens.is_empty() => end,
            Body::Error(fault) if self.errors.len() < ERRORS => {
                self.errors.push(wording::error(fault));
                return Ok(());
            }
            _ => return Ok(()),
        };
        let stream = event.stream.as_ref().map(|name| format!("{name}-")).unwrap_or_default();
        let id = end.source.id.clone().unwrap_or_else(|| format!("{stream}{}", end.utterance));
        let id = inert(&id).replace(char::is_whitespace, "_");
        let graphs = end.snapshot.shown().filter_map(|(graph, is_approximate)| {
            let words = graph.dependencies.as_ref()?.words.clone();
            Some((words, is_approximate.then(|| wording::approximate(graph))))
        });
        let mut sentences: Vec<_> = graphs.collect();
        if sentences.is_empty() {
            sentences.push((flat(&end.snapshot.tokens), None));
        }
        for (rank, (mut words, analysis)) in sentences.into_iter().enumerate() {
            let id = if rank == 0 { id.clone() } else { format!("{id}.{}", rank + 1) };
            let (text, tokens) = surface(&words, end);
            writeln!(out, "# sent_id = {id}\n# text = {}", inert(&text))?;
            writeln!(out, "# status = {}", name_of(end.status))?;
            let failure = wording::reason(&end.snapshot, &end.remarks).map(wording::failure);
            for error in self.errors.drain(..).chain(failure) {
                writeln!(out, "# error = {}", inert(&error))?;
            }
            if let Some(analysis) = analysis {
                writeln!(out, "# analysis = {}", inert(&analysis))?;
            }
            write_words(&mut words, &tokens, out)?;
        }
        Ok(())
    }
}

/// The most errors that one sentence lists.
const ERRORS: usize = 100;

/// A token of the text, which may be several words.
struct Token {
    first: usize,
    last: usize,
    form: String,
    no_space_after: bool,
}

fn flat(tokens: &[String]) -> Vec<DependencyWord> {
    let word = |(number, form): (usize, &String)| {
        let (mut word, mut head) = (DependencyWord::default(), WordId::default());
        (word.id.token, head.token) = (number, usize::from(number > 1));
        word.enhanced = vec![(head, if number > 1 { "dep" } else { "root" }.to_owned())];
        word.head = word.enhanced.first().cloned();
        (word.form, word.tag) = (form.clone(), Some("X".to_owned()));
        word
    };
    (1..).zip(tokens).map(word).collect()
}

/// The text of a sentence, and its tokens. They are as they were written unless repair changed them.
fn surface(words: &[DependencyWord], end: &Final) -> (String, Vec<Token>) {
    let forms: Vec<&String> =
        words.iter().filter(|it| it.id.empty == 0).map(|it| &it.form).collect();
    let is_unchanged = forms.iter().copied().eq(&end.snapshot.tokens);
    let source = if is_unchanged { &end.source } else { &Source::default() };
    let (mut tokens, mut first) = (Vec::new(), 1);
    while first <= forms.len() {
        let range = source.ranges.get(&first).filter(|range| range.0 <= forms.len());
        let (last, form) = range.map_or((first, forms[first - 1]), |range| (range.0, &range.1));
        let form = form.split_whitespace().collect::<Vec<_>>().join(" ");
        let no_space_after = source.no_space_after.contains(&last);
        tokens.push(Token { first, last, form, no_space_after });
        first = last + 1;
    }
    if let Some((text, spacing)) =
        source.text.as_ref().and_then(|it| Some((it, spacing(it, &tokens)?)))
    {
        tokens.iter_mut().zip(spacing).for_each(|(token, glued)| token.no_space_after = glued);
        return (text.clone(), tokens);
    }
    let spaced = tokens.iter().flat_map(|it| [&*it.form, if it.no_space_after { "" } else { " " }]);
    (spaced.collect::<String>().trim_end().to_owned(), tokens)
}

/// For each token but the last, whether the next follows it at once. None if the text is not theirs.
fn spacing(text: &str, tokens: &[Token]) -> Option<Vec<bool>> {
    let (mut rest, mut glued) = (text, Vec::new());
    for token in tokens {
        rest = rest.trim_start().strip_prefix(&token.form)?;
        glued.extend(rest.chars().next().map(|next| !next.is_whitespace()));
    }
    rest.is_empty().then_some(glued)
}

fn write_words(
    words: &mut [DependencyWord],
    tokens: &[Token],
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let mut tokens = tokens.iter().peekable();
    for word in words {
        match tokens.next_if(|token| token.first == word.id.token) {
            Some(token) if token.first == token.last => word.no_space_after = token.no_space_after,
            Some(Token { first, last, form, no_space_after }) => {
                let note = if *no_space_after { "SpaceAfter=No" } else { "_" };
                writeln!(out, "{first}-{last}\t{}{}\t{note}", inert(form), "\t_".repeat(7))?;
            }
            None => {}
        }
        writeln!(
            out,
            "{}",
            word.to_string().split('\t').map(inert).collect::<Vec<_>>().join("\t")
        )?;
    }
    writeln!(out)
}

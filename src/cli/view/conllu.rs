//! Derivations as CoNLL-U, with enhanced dependencies.

use std::io::{self, Write};

use conjoin::protocol::event::{Body, Event, Final};
use conjoin::protocol::json::{View, name_of};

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
        let stream = event.stream.as_ref().map(|name| format!("{}-", inert(name)));
        let id = format!("{}{}", stream.unwrap_or_default(), end.utterance);
        let graphs = end.snapshot.shown();
        let sentences: Vec<_> =
            graphs.filter_map(|it| Some((it.0.dependencies.as_ref()?, it))).collect();
        for (rank, &(sentence, (graph, is_approximate))) in sentences.iter().enumerate() {
            let id = if rank == 0 { id.clone() } else { format!("{id}.{}", rank + 1) };
            let spoken = sentence.words.iter().filter(|word| word.id.empty == 0);
            self.heading(&id, spoken.map(|word| &*word.form).collect(), end, out)?;
            if is_approximate {
                writeln!(out, "# analysis = {}", inert(&wording::approximate(graph)))?;
            }
            for line in sentence.to_string().lines() {
                writeln!(out, "{}", line.split('\t').map(inert).collect::<Vec<_>>().join("\t"))?;
            }
            writeln!(out)?;
        }
        if sentences.is_empty() {
            let tokens = &end.snapshot.tokens;
            self.heading(&id, tokens.iter().map(String::as_str).collect(), end, out)?;
            for (number, token) in (1..).zip(tokens) {
                let (head, relation) = if number == 1 { (0, "root") } else { (1, "dep") };
                writeln!(
                    out,
                    "{number}\t{}\t_\tX\t_\t_\t{head}\t{relation}\t{head}:{relation}\t_",
                    inert(token)
                )?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// The most errors that one sentence lists.
const ERRORS: usize = 100;

impl Conllu {
    fn heading(
        &mut self,
        id: &str,
        words: Vec<&str>,
        end: &Final,
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        writeln!(out, "# sent_id = {id}\n# text = {}", inert(&words.join(" ")))?;
        writeln!(out, "# status = {}", name_of(end.status))?;
        let failure = wording::reason(&end.snapshot, &end.remarks).map(wording::failure);
        self.errors
            .drain(..)
            .chain(failure)
            .try_for_each(|it| writeln!(out, "# error = {}", inert(&it)))
    }
}

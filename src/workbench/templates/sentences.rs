//! Sentences that templates describe.

use std::collections::HashSet;
use std::ops::ControlFlow;

use fastrand::Rng;

use crate::Definition;
use crate::ids::deeper;
use crate::rtg::Stop;
use crate::templates::{Block, Expression, ExpressionId, List, Members, Template, Templates};
use crate::workbench::generate::Sink;

/// What stands for free text.
const FREE_TEXT: &str = "xyz";
/// The share of the sampled sentences that have a conjunction.
const COORDINATED: f64 = 0.4;
/// The numbers of a range that a listing tries.
const LISTED_NUMBERS: i64 = 3;
/// A sample stops here, since rules that repeat each other can make a template of any length.
const MOST_STEPS: usize = 10_000;

/// What is still to be said of a template.
struct Rest<'a> {
    items: &'a [ExpressionId],
    outer: Option<&'a Rest<'a>>,
}

pub(in crate::workbench) struct Speaker<'a> {
    pub templates: &'a Templates,
    pub definitions: &'a [Definition],
}

impl<'a> Speaker<'a> {
    /// The defined names in a list that a block can act on.
    fn names(&self, list: &List, block: &Block) -> Vec<&'a str> {
        let suits = |definition: &&Definition| {
            block.requires.iter().all(|condition| {
                let own = definition.features.iter().find(|it| it.0 == condition.key);
                own.is_none_or(|own| {
                    condition.value.is_null() || condition.texts().any(|it| it == own.1)
                })
            })
        };
        let members =
            self.definitions.iter().filter(|it| list.class().is_some() && it.class == list.name);
        members.filter(suits).map(|it| it.text.as_str()).collect()
    }

    /// One sentence of a template, with single spaces, unless it needs a name that is not defined.
    pub fn sample(&self, template: &Template, rng: &mut Rng) -> Option<String> {
        let block = &self.templates.blocks[template.block];
        let (mut text, mut waiting) = (String::new(), vec![template.expression]);
        for _ in 0..MOST_STEPS {
            let Some(id) = waiting.pop() else {
                return Some(text.split_whitespace().collect::<Vec<_>>().join(" "));
            };
            match &self.templates.expressions[id] {
                Expression::Text(chunk) => text += &chunk.typed,
                Expression::Sequence(items) => waiting.extend(items.iter().rev()),
                Expression::Choice(items) => waiting.push(*rng.choice(items.iter())?),
                Expression::Slot(slot) => {
                    let list = &self.templates.lists[slot.list];
                    match (&list.members, rng.choice(self.names(list, block))) {
                        (_, Some(name)) => text += name,
                        (Members::Values(values), _) => {
                            waiting.push(rng.choice(values)?.expression)
                        }
                        (Members::Range(range), _) => {
                            let sayings = range.sayings(rng.i64(0..range.count()));
                            text +=
                                if rng.bool() { sayings.first() } else { rng.choice(&sayings) }?;
                        }
                        (Members::Wildcard, _) => text += FREE_TEXT,
                    }
                }
            }
        }
        None
    }

    /// Offers random sentences, some of them two commands with a conjunction.
    pub fn sample_all(&self, seed: u64, sink: &mut Sink) -> ControlFlow<Stop> {
        let mut rng = Rng::with_seed(seed);
        loop {
            sink.spend(10)?;
            let draw = |rng: &mut Rng| self.sample(rng.choice(&self.templates.templates)?, rng);
            let Some(mut text) = draw(&mut rng) else { continue };
            if sink.conjoins() && rng.f64() < COORDINATED {
                let link = rng.choice(self.templates.links.conjunctions());
                let Some((link, second)) = link.zip(draw(&mut rng)) else { continue };
                text = format!("{text} {link} {second}");
            }
            self.offer(&text, sink)?;
        }
    }

    fn offer(&self, text: &str, sink: &mut Sink) -> ControlFlow<Stop> {
        let tokens = self.templates.tokenize(text);
        if tokens.iter().all(|token| is_allowed(token, sink)) {
            sink.offer(&tokens.iter().map(String::as_str).collect::<Vec<_>>())?;
        }
        ControlFlow::Continue(())
    }

    /// Offers single commands, the shortest first.
    pub fn list_all(&self, sink: &mut Sink) -> ControlFlow<Stop> {
        for length in sink.request.lengths.clone() {
            for template in &self.templates.templates {
                let mut listing = Listing {
                    speaker: self,
                    block: &self.templates.blocks[template.block],
                    length,
                    seen: HashSet::new(),
                };
                let rest = Rest { items: std::slice::from_ref(&template.expression), outer: None };
                listing.go_on("", Some(&rest), sink)?;
            }
        }
        ControlFlow::Continue(())
    }
}

fn is_allowed(token: &str, sink: &Sink) -> bool {
    let only = sink.request.words.as_ref();
    only.is_none_or(|words| words.iter().any(|word| word.to_lowercase() == token.to_lowercase()))
}

/// The search for one template's sentences of one length.
struct Listing<'a> {
    speaker: &'a Speaker<'a>,
    block: &'a Block,
    length: usize,
    seen: HashSet<String>,
}

impl Listing<'_> {
    fn go_on(&mut self, text: &str, rest: Option<&Rest<'_>>, sink: &mut Sink) -> ControlFlow<Stop> {
        let templates = self.speaker.templates;
        let Some(Rest { items, outer }) = rest else {
            let is_new =
                templates.tokenize(text).len() == self.length && self.seen.insert(text.to_owned());
            return if is_new { self.speaker.offer(text, sink) } else { ControlFlow::Continue(()) };
        };
        let Some((&first, later)) = items.split_first() else {
            return self.go_on(text, *outer, sink);
        };
        let after = Rest { items: later, outer: *outer };
        let (mut items, mut words) = (Vec::new(), Vec::new());
        match &templates.expressions[first] {
            Expression::Text(chunk) => words.push(chunk.typed.clone()),
            Expression::Sequence(all) => items.push(&all[..]),
            Expression::Choice(all) => items.extend(all.chunks(1)),
            Expression::Slot(slot) => {
                let list = &templates.lists[slot.list];
                words.extend(self.speaker.names(list, self.block).into_iter().map(str::to_owned));
                match (&list.members, &sink.request.words) {
                    (Members::Values(all), _) => {
                        items.extend(all.iter().map(|it| std::slice::from_ref(&it.expression)))
                    }
                    (_, Some(only)) => words.extend(only.iter().cloned()),
                    (Members::Range(range), None) => {
                        let firsts = (0..range.count().min(LISTED_NUMBERS))
                            .map(|index| range.sayings(index));
                        words.extend(firsts.filter_map(|sayings| sayings.into_iter().next()));
                    }
                    (Members::Wildcard, None) => words.push(FREE_TEXT.to_owned()),
                }
            }
        }
        sink.spend(1)?;
        for word in words {
            let longer = format!("{text}{word}");
            let tokens = templates.tokenize(&longer);
            let ended = tokens.len().saturating_sub(usize::from(!longer.ends_with(' ')));
            if tokens.len() <= self.length
                && tokens[..ended].iter().all(|token| is_allowed(token, sink))
            {
                deeper(|| self.go_on(&longer, Some(&after), sink))?;
            }
        }
        items.into_iter().try_for_each(|items| {
            deeper(|| self.go_on(text, Some(&Rest { items, outer: Some(&after) }), sink))
        })
    }
}

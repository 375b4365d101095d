//! One command: the templates that match a line, and hassil's choice among them.

use std::cmp::Reverse;
use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::action::{Action, Spoken};
use super::matcher::{Budget, Fill, Filler, Match, Matcher};
use super::text::{Line, Utterance};
use super::{Block, Condition, Fields, Members, Names, Skipping, Templates};

/// What lines are matched against, and the utterance that they are taken from.
pub(super) struct Recogniser<'a> {
    pub templates: &'a Templates,
    pub names: &'a Names,
    /// Where the speaker is, by the keys that templates ask for.
    pub context: &'a dyn Fn(&str) -> Option<String>,
    pub utterance: Utterance,
    pub budget: Budget,
}

/// hassil's order of matches, best first. An exact name comes before all of it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank<'a> {
    has_inexact_name: bool,
    is_custom: Reverse<bool>,
    name_length: Reverse<Option<usize>>,
    free_texts: usize,
    literal: Reverse<u32>,
    free_length: usize,
    intent: &'a str,
    template: usize,
}

#[derive(Default)]
pub(super) struct Recognition {
    /// Best first.
    pub actions: Vec<Action>,
    /// The best has a name that sounds like another, and is spelled like neither.
    pub is_unsure: bool,
    /// How far into the utterance some template got with no free text.
    pub reach: usize,
}

impl Recogniser<'_> {
    /// The best `most` matches of a line.
    pub fn recognise(&self, line: &Line, most: usize) -> Recognition {
        let mut found = Vec::new();
        let mut reach = 0;
        let variants = self.variants(line);
        let plain =
            variants.iter().rfind(|it| it.1.contains(&Skipping::Everywhere)).map(|it| it.0.clone());
        for (line, ways) in &variants {
            let mut matcher = Matcher::new(self.templates, self.names, &line.folded, &self.budget);
            for matched in ways.iter().flat_map(|&way| matcher.run(way)) {
                let block = self.templates.block(matched.template);
                if has_keyword(block, plain.as_ref().unwrap_or(line))
                    && self.fits_context(block, &matched)
                {
                    found.push((self.rank(&matched, line), matched, line));
                }
            }
            let sources = line.sources[..matcher.reach].iter().filter(|&&it| it != Line::ADDED);
            reach = sources.fold(reach, |reach, &at| reach.max(at + 1));
        }
        found.sort_by(|a, b| a.0.cmp(&b.0));
        let action = |it: &(Rank<'_>, Match<'_>, &Rc<Line>)| self.action(&it.1, it.2);
        let actions: Vec<Action> = found.iter().take(most).map(action).collect();
        let is_unsure = found.first().zip(actions.first()).is_some_and(|(best, first)| {
            let mut equals =
                found.iter().filter(|it| it.0.name_length == best.0.name_length).map(action);
            let differs = |other: Action| {
                first.spoken.iter().any(|own| {
                    other.said(&own.slot).is_some_and(|it| it.span == own.span)
                        && super::TARGETS.contains(&&*own.slot)
                        && other.slots.get(&own.slot) != first.slots.get(&own.slot)
                })
            };
            best.0.has_inexact_name && equals.any(differs)
        });
        Recognition { actions, is_unsure, reach }
    }

    /// The line with and without its skip words, each with the templates that it is for. What was
    /// said comes first.
    pub fn variants(&self, line: &Line) -> Vec<(Rc<Line>, Vec<Skipping>)> {
        let ignore_whitespace = self.templates.ignore_whitespace;
        let found = self.templates.skip_words_in(line);
        let prepared = |dropped| {
            let mut line = line.without(dropped, ignore_whitespace);
            if !ignore_whitespace {
                line.push(' ', Line::ADDED);
            }
            Rc::new(line)
        };
        let mut variants = vec![(prepared(&[]), Vec::new())];
        for way in Skipping::ALL {
            let dropped = line.skipped(&found, way);
            if dropped.is_empty() || dropped.len() == found.len() {
                variants[0].1.push(way);
            }
            if !dropped.is_empty() {
                let line = prepared(dropped);
                match variants.iter_mut().find(|it| it.0.folded == line.folded) {
                    Some(same) => same.1.push(way),
                    None => variants.push((line, vec![way])),
                }
            }
        }
        variants
    }

    fn rank<'a>(&'a self, matched: &Match<'_>, line: &Line) -> Rank<'a> {
        let block = self.templates.block(matched.template);
        let free = || matched.fills.iter().filter(|it| it.filler == Filler::Text);
        let name = matched.fills.iter().rfind(|it| it.slot.name == "name" && !it.slot.is_capture);
        let length = |fill: &Fill<'_>| trimmed(line, fill).len();
        Rank {
            has_inexact_name: matched
                .fills
                .iter()
                .any(|it| matches!(it.filler, Filler::Name(_, false))),
            is_custom: Reverse(block.is_custom),
            name_length: Reverse(match name {
                Some(name) => (name.filler != Filler::Text).then(|| name.span.len()),
                None => block.slots.contains_key("name").then_some(0),
            }),
            free_texts: free().count(),
            literal: Reverse(matched.literal),
            free_length: free().map(length).sum(),
            intent: &block.intent,
            template: matched.template,
        }
    }

    /// A key of the context, as the last value that sets it has it, or else as the stream does.
    fn context_of(&self, matched: &Match<'_>, key: &str) -> Option<Json> {
        let own = matched.fills.iter().rev().find_map(|fill| {
            match (fill.filler, &self.templates.lists[fill.slot.list].members) {
                (Filler::Value(index), Members::Values(values)) => {
                    values[index as usize].context.get(key).cloned()
                }
                (Filler::Name(name, _), _) => self
                    .names
                    .get(name)
                    .features
                    .iter()
                    .find(|it| it.0 == key)
                    .map(|it| json!(it.1)),
                _ => None,
            }
        });
        let value = own.or_else(|| (self.context)(key).map(Json::from))?;
        Some(value.get("value").cloned().unwrap_or(value)).filter(|value| !value.is_null())
    }

    fn fits_context(&self, block: &Block, matched: &Match<'_>) -> bool {
        let is_met = |it: &Condition| match self.context_of(matched, &it.key) {
            Some(value) => it.value.is_null() || it.values().contains(&value),
            // The action says that it is for the speaker's area, for a client that knows it.
            None => it.value.is_null() && it.key == "area" && it.slot.is_some(),
        };
        let is_excluded = |it: &Condition| {
            self.context_of(matched, &it.key).is_some_and(|value| it.values().contains(&value))
        };
        block.requires.iter().all(is_met) && !block.excludes.iter().any(is_excluded)
    }

    fn action(&self, matched: &Match<'_>, line: &Line) -> Action {
        let block = self.templates.block(matched.template);
        let (mut slots, mut captures, mut spoken) = (Fields::new(), Fields::new(), Vec::new());
        for fill in &matched.fills {
            let sources = trimmed(line, fill);
            let said = || json!(self.utterance.spell(sources));
            let members = &self.templates.lists[fill.slot.list].members;
            let name = fill.slot.name.clone();
            if fill.slot.is_capture && matches!(members, Members::Values(_)) {
                captures.insert(name, said());
                continue;
            }
            let value = match (fill.filler, members) {
                (Filler::Value(index), Members::Values(values)) => {
                    values[index as usize].out.clone().unwrap_or_else(said)
                }
                (Filler::Name(name, _), _) => json!(self.names.get(name).text),
                (Filler::Number(tenths), Members::Range(range)) => {
                    json!(tenths as f64 / 10.0 * range.multiplier + 0.0)
                }
                _ => said(),
            };
            if let Some((&start, &last)) = sources.first().zip(sources.last()) {
                let span = start.min(last)..start.max(last) + 1;
                spoken.push(Spoken {
                    slot: name.clone(),
                    span,
                    is_free: fill.filler == Filler::Text,
                });
            }
            slots.insert(name, value);
        }
        let is_here = block.means_here() && !slots.contains_key("area");
        let from_context = block
            .requires
            .iter()
            .filter_map(|it| it.slot.clone().zip(self.context_of(matched, &it.key)));
        for (slot, value) in from_context.chain(block.slots.clone()) {
            slots.entry(slot).or_insert(value);
        }
        let domain = slots.get("domain").cloned().or_else(|| self.context_of(matched, "domain"));
        Action {
            template: matched.template,
            intent: block.intent.clone(),
            response: block.response.clone(),
            domain: domain.as_ref().and_then(Json::as_str).map(str::to_owned),
            slots,
            captures,
            spoken,
            is_here,
        }
    }
}

/// Where a filler's characters stand in the utterance, without the spaces around them.
fn trimmed<'a>(line: &'a Line, fill: &Fill<'_>) -> &'a [usize] {
    let text = &line.folded[fill.span.clone()];
    let start = text.iter().position(|&it| it != ' ').unwrap_or(0);
    let end = text.iter().rposition(|&it| it != ' ').map_or(0, |last| last + 1);
    &line.sources[fill.span.clone()][start..end]
}

fn has_keyword(block: &Block, line: &Line) -> bool {
    let is_keyword =
        |word: &[char]| block.keywords.iter().any(|it| it.chars().eq(word.iter().copied()));
    block.keywords.is_empty() || line.folded.split(|&it| it == ' ').any(is_keyword)
}

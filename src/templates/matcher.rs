//! Matches one line against all the templates, by hassil's rules for spaces and free text.
//!
//! Each expression is tried once at each state, and gives all the states that it can lead to.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::expression::{Chunk, Starts};
use super::numbers::Tenths;
use super::text::{is_letter, is_punctuation};
use super::{
    Expression, ExpressionId, List, Members, Names, NumberRange, Skipping, Slot, Templates,
};
use crate::ids::{Interner, deeper, id_type};

id_type!(EventId);

/// Free text that has begun, and runs up to whatever is matched next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Free {
    None,
    ToAnywhere,
    ToWordBoundary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct State {
    at: u32,
    /// Spaces are passed over here, in the line and in the template. A list leaves this as it found
    /// it, so a word may follow a name with no space.
    starts_word: bool,
    free: Free,
}

impl State {
    fn at(self) -> usize {
        self.at as usize
    }

    /// The state at a later place, where any free text has ended.
    fn moved(self, at: usize) -> Self {
        Self { at: at as u32, free: Free::None, ..self }
    }
}

/// What fills a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Filler {
    /// An index into the list's values.
    Value(u32),
    /// A defined name, and whether it was spelled as defined.
    Name(u32, bool),
    Number(Tenths),
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Event {
    /// A slot, its filler, and the filler's start and end. Free text has no end yet.
    Fill(ExpressionId, Filler, u32, u32),
    EndText(u32),
    Both(EventId, EventId),
}

#[derive(Clone, Copy, Debug)]
struct Step {
    state: State,
    /// The characters of the template's own text that were matched.
    literal: u32,
    events: Option<EventId>,
}

type Steps = SmallVec<[Step; 4]>;

pub(super) struct Fill<'a> {
    pub slot: &'a Slot,
    pub filler: Filler,
    pub span: Range<usize>,
}

pub(super) struct Match<'a> {
    pub template: usize,
    pub literal: u32,
    pub fills: Vec<Fill<'a>>,
}

/// The steps that an utterance may still take.
pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self(Cell::new(steps.max(1)))
    }

    pub fn spend(&self, steps: usize) -> bool {
        const CHECKPOINT_STEPS: usize = 4096;
        let before = self.0.replace(self.0.get().saturating_sub(steps));
        if before / CHECKPOINT_STEPS != self.0.get() / CHECKPOINT_STEPS {
            crate::pace::checkpoint(0);
        }
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

/// What the templates wait for at the end of a line that is only a beginning.
#[derive(Default)]
pub(super) struct Wanted {
    pub texts: BTreeSet<String>,
    /// Indices into the lists, for ranges, free text and open classes.
    pub lists: BTreeSet<usize>,
}

pub(super) struct Matcher<'a, 'b> {
    templates: &'a Templates,
    names: &'b Names,
    text: &'b [char],
    budget: &'b Budget,
    /// The keys are small numbers in dense ranges, which a client cannot make collide.
    known: FxHashMap<(ExpressionId, State), Range<u32>>,
    steps: Vec<Step>,
    events: Interner<EventId, Event>,
    /// Is filled in if it is there.
    pub wanted: Option<Wanted>,
    /// How far some template has got with no free text.
    pub reach: usize,
}

impl<'a, 'b> Matcher<'a, 'b> {
    pub fn new(
        templates: &'a Templates,
        names: &'b Names,
        text: &'b [char],
        budget: &'b Budget,
    ) -> Self {
        // Room for a usual command, since growing costs as much as matching.
        let known = FxHashMap::with_capacity_and_hasher(400, Default::default());
        let (steps, events) = (Vec::with_capacity(256), Interner::default());
        Self { templates, names, text, budget, known, steps, events, wanted: None, reach: 0 }
    }

    /// The matches of the templates that skip in this way.
    pub fn run(&mut self, skipping: Skipping) -> Vec<Match<'a>> {
        let state = State { at: 0, starts_word: true, free: Free::None };
        let mut matches = Vec::new();
        self.walk(skipping as usize, &[Step { state, literal: 0, events: None }], &mut matches);
        matches
    }

    fn walk(&mut self, node: usize, steps: &[Step], matches: &mut Vec<Match<'a>>) {
        let node = &self.templates.index().0[node];
        if !node.templates.is_empty() {
            for step in steps {
                for &template in &node.templates {
                    let fills = self.finish(step);
                    matches.extend(fills.map(|fills| Match {
                        template,
                        literal: step.literal,
                        fills,
                    }));
                }
            }
        }
        let next = steps.iter().fold(Starts::NONE, |all, step| all.with(self.next(step.state)));
        for branch in node.branches.iter().filter(|branch| branch.starts.meets(next)) {
            let further = self.advance(steps, branch.item);
            if !further.is_empty() {
                let is_plain =
                    |step: &&Step| step.state.free == Free::None && !self.has_text(step.events);
                let reach = further.iter().filter(|it| it.state.at() > self.reach).filter(is_plain);
                self.reach = reach.map(|step| step.state.at()).max().unwrap_or(self.reach);
                deeper(|| self.walk(branch.node, &further, matches));
            }
        }
    }

    /// The class of the next character that must be matched, as far as that is certain.
    fn next(&self, state: State) -> Starts {
        match self.text[state.at()..].iter().find(|&&it| it != ' ') {
            Some(&next) if state.free == Free::None && next != '-' && next != '_' => {
                Starts::of(next)
            }
            _ => Starts::ANY,
        }
    }

    /// Where an expression leads from each of these steps.
    fn advance(&mut self, steps: &[Step], id: ExpressionId) -> Steps {
        let mut further = Steps::new();
        for step in steps {
            let mut found = Steps::new();
            self.expression(id, step.state, &mut found);
            for next in found {
                let (literal, events) =
                    (step.literal + next.literal, self.both(step.events, next.events));
                self.keep(&mut further, Step { state: next.state, literal, events });
            }
        }
        further
    }

    fn keep(&self, steps: &mut Steps, step: Step) {
        if self.budget.spend(1 + steps.len() / 16) {
            match steps.iter_mut().find(|it| it.state == step.state && it.events == step.events) {
                Some(same) => same.literal = same.literal.max(step.literal),
                None => steps.push(step),
            }
        }
    }

    fn both(&mut self, first: Option<EventId>, second: Option<EventId>) -> Option<EventId> {
        match (first, second) {
            (Some(first), Some(second)) => Some(self.events.intern(Event::Both(first, second))),
            _ => first.or(second),
        }
    }

    fn expression(&mut self, id: ExpressionId, state: State, out: &mut Steps) {
        let expressions = &self.templates.expressions;
        let next = self.next(state);
        let may_match = |id| {
            let facts = expressions.facts(id);
            facts.is_optional || facts.starts.meets(next)
        };
        if !may_match(id) || !self.budget.spend(1) {
            return;
        }
        if let Expression::Text(chunk) = &expressions[id] {
            return self.chunk(chunk, state, out);
        }
        if let Some(known) = self.known.get(&(id, state)) {
            return out.extend_from_slice(&self.steps[known.start as usize..known.end as usize]);
        }
        let mut found = Steps::new();
        deeper(|| match &expressions[id] {
            Expression::Text(_) => {}
            Expression::Sequence(items) => {
                found.push(Step { state, literal: 0, events: None });
                for &item in items {
                    found = self.advance(&found, item);
                    if found.is_empty() {
                        break;
                    }
                }
            }
            Expression::Choice(items) => {
                let mut all = Steps::new();
                for &item in items.iter().filter(|&&item| may_match(item)) {
                    self.expression(item, state, &mut all);
                }
                all.into_iter().for_each(|step| self.keep(&mut found, step));
            }
            Expression::Slot(slot) => self.slot(id, slot, state, &mut found),
        });
        let start = self.steps.len() as u32;
        self.steps.extend_from_slice(&found);
        self.known.insert((id, state), start..self.steps.len() as u32);
        out.extend_from_slice(&found);
    }

    fn after_spaces(&self, at: usize) -> usize {
        at + self.text[at..].iter().take_while(|&&it| it == ' ').count()
    }

    fn chunk(&mut self, chunk: &Chunk, state: State, out: &mut Steps) {
        let trims = state.starts_word && !self.templates.ignore_whitespace;
        let spaces = chunk.folded.iter().take_while(|&&it| trims && it == ' ').count();
        let wanted = &chunk.folded[spaces..];
        let at = if trims { self.after_spaces(state.at()) } else { state.at() };
        let starts_word = matches!(chunk.folded.last(), Some(' ' | '\''));
        let mut reach = |state, literal, events| out.push(Step { state, literal, events });
        let rest = &self.text[at..];
        if state.free != Free::None {
            if chunk.size == 0 {
                return reach(State { at: at as u32, starts_word: true, ..state }, 0, None);
            }
            let fits = |rest: &[char]| rest.first() == wanted.first() && rest.starts_with(wanted);
            for start in self.ends_of_text(state, at, fits) {
                let events = Some(self.events.intern(Event::EndText(start as u32)));
                reach(
                    State { starts_word, ..state.moved(start + wanted.len()) },
                    chunk.size,
                    events,
                );
            }
        } else if rest.starts_with(wanted) {
            reach(State { starts_word, ..state.moved(at + wanted.len()) }, chunk.size, None);
        } else if chunk.size == 0 && self.wanted.is_none() && rest.iter().all(|&it| it == ' ') {
            reach(state, 0, None);
        } else {
            let fits = |(&have, &want): (&char, &char)| {
                have == want || (want == ' ' && matches!(have, '-' | '_'))
            };
            if !rest.iter().zip(wanted).all(fits) {
                return;
            }
            if rest.len() >= wanted.len() {
                // A hyphen may stand for a space, but then the chunk counts for nothing.
                reach(state.moved(at + wanted.len()), 0, None);
            } else if let Some(all) = &mut self.wanted {
                all.texts.insert(wanted[rest.len()..].iter().collect());
            }
        }
    }

    /// Where free text that is open at `at` may end, with a rest of the line that `fits`.
    fn ends_of_text<F: Fn(&[char]) -> bool>(
        &self,
        state: State,
        at: usize,
        fits: F,
    ) -> impl Iterator<Item = usize> + use<'b, F> {
        let text = self.text;
        let anywhere = state.free == Free::ToAnywhere || self.templates.ignore_whitespace;
        let end = if self.budget.spend((text.len() - at) / 16) { text.len() } else { 0 };
        (at + 1..end).filter(move |&at| {
            fits(&text[at..]) && (anywhere || is_letter(text[at - 1]) != is_letter(text[at]))
        })
    }

    fn slot(&mut self, id: ExpressionId, slot: &Slot, state: State, out: &mut Steps) {
        let list: &'a List = &self.templates.lists[slot.list];
        let is_at_end = self.after_spaces(state.at()) == self.text.len();
        let is_open = !matches!(list.members, Members::Values(_)) || list.class().is_some();
        if let Some(wanted) = self.wanted.as_mut().filter(|_| is_open && state.free == Free::None)
            && (is_at_end || matches!(list.members, Members::Wildcard))
        {
            wanted.lists.insert(slot.list);
        }
        match &list.members {
            Members::Values(values) => {
                for (index, value) in (0..).zip(values) {
                    let mut found = Steps::new();
                    self.expression(value.expression, state, &mut found);
                    for step in found {
                        let end = State { starts_word: state.starts_word, ..step.state };
                        let fill = self.events.intern(Event::Fill(
                            id,
                            Filler::Value(index),
                            state.at,
                            end.at,
                        ));
                        out.push(Step {
                            state: end,
                            literal: 0,
                            events: self.both(step.events, Some(fill)),
                        });
                    }
                }
            }
            Members::Range(range) => self.number(id, range, state, out),
            Members::Wildcard if state.free == Free::None => {
                let free = if slot.ends_word { Free::ToWordBoundary } else { Free::ToAnywhere };
                let events =
                    Some(self.events.intern(Event::Fill(id, Filler::Text, state.at, state.at)));
                out.push(Step { state: State { free, ..state }, literal: 0, events });
            }
            Members::Wildcard => {}
        }
        if let Some(class) = list.class() {
            self.name(id, class, state, out);
        }
    }

    /// The step over a filler, which ends any free text before it.
    fn fill(&mut self, id: ExpressionId, filler: Filler, from: State, span: Range<usize>) -> Step {
        let ended = (from.free != Free::None)
            .then(|| self.events.intern(Event::EndText(span.start as u32)));
        let fill = self.events.intern(Event::Fill(id, filler, from.at, span.end as u32));
        Step { state: from.moved(span.end), literal: 0, events: self.both(ended, Some(fill)) }
    }

    fn name(&mut self, id: ExpressionId, class: usize, state: State, out: &mut Steps) {
        let trims = state.starts_word && !self.templates.ignore_whitespace;
        let at = if trims { self.after_spaces(state.at()) } else { state.at() };
        let (names, text) = (self.names, self.text);
        let starts: SmallVec<[usize; 1]> = match state.free {
            Free::None => [at].into(),
            _ => self.ends_of_text(state, at, |_| true).collect(),
        };
        for start in starts {
            for found in names.at(text, start).filter(|found| names.get(found.name).class == class)
            {
                if self.budget.spend(1) {
                    out.push(self.fill(
                        id,
                        Filler::Name(found.name, found.is_exact),
                        state,
                        start..found.end,
                    ));
                }
            }
        }
        if let Some(wanted) = self.wanted.as_mut().filter(|_| state.free == Free::None) {
            wanted.texts.extend(names.endings(&text[at..], class));
        }
    }

    fn number(&mut self, id: ExpressionId, range: &NumberRange, state: State, out: &mut Steps) {
        let text = self.text;
        let starts = match state.free {
            Free::None => state.at()..state.at() + 1,
            _ if self.budget.spend(text.len() - state.at()) => state.at()..text.len(),
            _ => return,
        };
        let mut read = 0;
        for start in starts.clone() {
            let digits = (start >= read)
                .then(|| digits(text, self.after_spaces(start), range.fraction < 10));
            if let Some((number, end)) = digits.flatten() {
                read = end;
                if let Some(number) = number.filter(|&it| range.digits && range.contains(it)) {
                    out.push(self.fill(id, Filler::Number(number), state, start..end));
                }
            }
        }
        // Words are looked for only where there are no digits.
        for start in starts.filter(|_| read == 0) {
            for (len, numbers) in range.words().prefixes(&text[start..]) {
                for &number in numbers {
                    let step = self.fill(id, Filler::Number(number), state, start..start + len);
                    out.push(Step {
                        state: State { starts_word: false, ..step.state },
                        literal: len as u32,
                        ..step
                    });
                }
            }
        }
        if let Some(wanted) = self.wanted.as_mut().filter(|_| state.free == Free::None)
            && let Some(node) = range.words().find(&text[state.at()..])
        {
            wanted.texts.extend(range.words().endings(node, |_| true));
        }
    }

    fn has_text(&self, events: Option<EventId>) -> bool {
        let mut waiting: SmallVec<[EventId; 8]> = events.into_iter().collect();
        while let Some(event) = waiting.pop() {
            match self.events[event] {
                Event::Both(first, second) => waiting.extend([first, second]),
                Event::EndText(_) => return true,
                Event::Fill(..) => {}
            }
        }
        false
    }

    /// The slots of a step that has used up the line.
    fn finish(&self, step: &Step) -> Option<Vec<Fill<'a>>> {
        let is_blank = |range: Range<usize>| {
            self.text[range].iter().all(|&it| it == ' ' || is_punctuation(it))
        };
        if step.state.free == Free::None && !is_blank(step.state.at()..self.text.len()) {
            return None;
        }
        let mut fills: Vec<Fill<'a>> = Vec::new();
        let mut waiting: SmallVec<[EventId; 8]> = step.events.into_iter().collect();
        let mut text_end = 0;
        while let Some(event) = waiting.pop().filter(|_| self.budget.spend(1)) {
            match self.events[event] {
                Event::Both(first, second) => waiting.extend([second, first]),
                Event::EndText(end) => {
                    text_end = end as usize;
                    fills.iter_mut().rfind(|it| it.filler == Filler::Text)?.span.end = text_end;
                }
                Event::Fill(id, filler, start, end) => {
                    let Expression::Slot(slot) = &self.templates.expressions[id] else {
                        return None;
                    };
                    let end = if filler == Filler::Text { self.text.len() } else { end as usize };
                    fills.push(Fill {
                        slot,
                        filler,
                        span: text_end.max(start as usize).min(end)..end,
                    });
                }
            }
        }
        fills
            .iter()
            .all(|it| it.filler != Filler::Text || !is_blank(it.span.clone()))
            .then_some(fills)
    }
}

/// The end of the digits at `start`, and their value unless it is too large or too fine for a range.
pub(super) fn digits(
    text: &[char],
    start: usize,
    has_fraction: bool,
) -> Option<(Option<Tenths>, usize)> {
    let run = |from: usize| from + text[from..].iter().take_while(|it| it.is_ascii_digit()).count();
    let first = start + usize::from(text.get(start) == Some(&'-'));
    let point = Some(run(first)).filter(|&end| end > first)?;
    let has_point = has_fraction && matches!(text.get(point), Some('.' | ','));
    let end = if has_point && run(point + 1) > point + 1 { run(point + 1) } else { point };
    let fraction = text.get(point + 1..end).unwrap_or_default();
    let add =
        |sum: Tenths, digit: &char| sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into());
    let tenths =
        text[first..point].iter().chain([fraction.first().unwrap_or(&'0')]).try_fold(0, add);
    let tenths = tenths.filter(|_| fraction.iter().skip(1).all(|&digit| digit == '0'));
    Some((tenths.map(|it| if first > start { -it } else { it }), end))
}

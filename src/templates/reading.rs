//! The reading of a whole utterance: where its commands begin and end, and what they share.

use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use serde_json::Value as Json;

use super::action::Action;
use super::clause::{Conjoin, Conjunct};
use super::command::Recogniser;
use super::matcher::Budget;
use super::phrases::Phrases;
use super::text::{Line, Utterance};
use super::{LinkKind, Names, Templates};

/// At most this many segments make one command, or share words with each other.
const LONGEST_GROUP: usize = 24;

/// Why an utterance that templates match has no actions. A later reason says more than an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Refusal {
    NoVerb,
    Swallowed,
    Negated,
    Or,
    Question,
    Target,
    Tie,
}

impl Refusal {
    pub fn message(self) -> &'static str {
        match self {
            Self::NoVerb => "one of its parts does not say what to do",
            Self::Swallowed => "its free text may hold a second command",
            Self::Negated => "it is negated",
            Self::Or => "it offers a choice",
            Self::Question => "it is a question",
            Self::Target => "a later command may mean this room, or what an earlier one named",
            Self::Tie => "its best readings have different actions",
        }
    }
}

/// The tokens that fill a slot.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub slot: String,
    pub value: Json,
    pub is_free: bool,
    pub tokens: Range<usize>,
}

/// One command of an utterance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interpretation {
    /// An index into [`Templates::templates`].
    pub template: usize,
    pub action: Json,
    /// The command as a sentence of its own, with what it shares spelled out.
    pub clause: String,
    /// The tokens of that sentence.
    pub tokens: Vec<usize>,
    pub parts: Vec<Part>,
}

pub(crate) enum Verdict {
    Commands(Vec<Interpretation>),
    Refused(Refusal),
    /// No template matches. This is the first token that none has a use for, if there is one.
    Unmatched(Option<usize>),
    /// The work ran out.
    Limit,
}

/// The order of readings, best first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// Links that free text has taken in.
    swallowed: usize,
    /// One template that covers a conjunction wins over two commands.
    commands: usize,
    /// A named thing needs no place from its neighbour.
    lent_places: usize,
    /// Conjuncts that share words mostly have one intent.
    changes: usize,
    /// A place that was said is likelier than the speaker's own.
    places: Reverse<usize>,
}

impl Cost {
    fn plus(self, other: Self) -> Self {
        Self {
            swallowed: self.swallowed + other.swallowed,
            commands: self.commands + other.commands,
            lent_places: self.lent_places + other.lent_places,
            changes: self.changes + other.changes,
            places: Reverse(self.places.0 + other.places.0),
        }
    }
}

/// The best reading of some segments.
#[derive(Clone, Default)]
struct Best {
    cost: Cost,
    conjuncts: Vec<Conjunct>,
    /// Another reading is as good, and has other actions.
    is_tied: bool,
}

fn do_the_same(first: &[Conjunct], second: &[Conjunct]) -> bool {
    first.len() == second.len()
        && first.iter().zip(second).all(|(a, b)| a.action.is_like(&b.action))
}

fn consider(best: &mut Option<Best>, other: Best) {
    match best {
        Some(best) if best.cost < other.cost => {}
        Some(best) if best.cost == other.cost => {
            best.is_tied |= other.is_tied || !do_the_same(&best.conjuncts, &other.conjuncts);
        }
        _ => *best = Some(other),
    }
}

/// The command of some stretches of the utterance, if they have one.
type Commands = HashMap<Vec<Range<usize>>, Option<Rc<Action>>>;

/// Reads one utterance.
pub(crate) struct Judge<'a> {
    pub(super) recogniser: Recogniser<'a>,
    pub(super) conjoin: &'a dyn Conjoin,
    /// Empty until a link or a question mark calls for them.
    pub(super) phrases: Phrases,
    pub(super) commands: RefCell<Commands>,
    refusal: Cell<Option<Refusal>>,
    pub(super) joins: bool,
    pub(super) is_question: bool,
}

/// What a stream knows beside its tokens.
pub(crate) struct Setting<'a> {
    pub names: &'a Names,
    /// Where the speaker is, by the keys that templates ask for.
    pub context: &'a dyn Fn(&str) -> Option<String>,
    pub conjoin: &'a dyn Conjoin,
    /// Conjunctions join commands.
    pub joins: bool,
    /// A question mark was heard.
    pub is_question: bool,
    /// The steps that each token may take.
    pub work: usize,
}

impl<'a> Judge<'a> {
    pub fn new(templates: &'a Templates, setting: Setting<'a>, tokens: &[String]) -> Self {
        let Setting { names, context, conjoin, joins, is_question, work } = setting;
        let utterance = Utterance::new(tokens, templates.ignore_whitespace);
        let budget = Budget::new(work.saturating_mul(tokens.len().clamp(1, LONGEST_GROUP)));
        let recogniser = Recogniser { templates, names, context, utterance, budget };
        let (phrases, commands, refusal) = Default::default();
        Self { recogniser, conjoin, phrases, commands, refusal, joins, is_question }
    }

    pub(super) fn note(&self, refusal: Refusal) {
        self.refusal.set(self.refusal.get().max(Some(refusal)));
    }

    fn passes(&self, check: Result<(), Refusal>) -> bool {
        check.map_err(|refusal| self.note(refusal)).is_ok()
    }

    pub(super) fn whole_line(&self) -> Line {
        let utterance = &self.recogniser.utterance;
        utterance.line(std::slice::from_ref(&(0..utterance.len())))
    }

    pub fn verdict(&mut self) -> Verdict {
        let Recogniser { templates, utterance, .. } = &self.recogniser;
        let all = vec![0..utterance.len(); 1];
        let is_plain = !self.is_question && !templates.links.may_be_in(utterance);
        let conjuncts = if is_plain {
            let single = |action| {
                vec![Conjunct {
                    action,
                    stretches: all.clone(),
                    atoms: Vec::new(),
                    own: Vec::new(),
                }]
            };
            self.command(&all).map(single)
        } else {
            self.phrases = Phrases::new(&self.recogniser);
            self.conjuncts()
        };
        match (conjuncts, self.refusal.get()) {
            _ if self.recogniser.budget.is_spent() => Verdict::Limit,
            (Some(conjuncts), _) => {
                Verdict::Commands(conjuncts.iter().map(|it| self.interpretation(it)).collect())
            }
            (None, Some(refusal)) => Verdict::Refused(refusal),
            (None, None) => Verdict::Unmatched(self.stumbling_token()),
        }
    }

    /// The templates that match the whole utterance as one command, best first, with their actions.
    pub fn matches(&self, most: usize) -> Vec<(usize, Json)> {
        let actions = self.recogniser.recognise(&self.whole_line(), most).actions;
        actions.iter().map(|action| (action.template, action.to_json())).collect()
    }

    fn conjuncts(&self) -> Option<Vec<Conjunct>> {
        let best = self.best().or_else(|| self.with_edges())?;
        if !self.passes(if best.is_tied {
            Err(Refusal::Tie)
        } else {
            self.check_utterance(&best.conjuncts)
        }) {
            return None;
        }
        let split =
            |conjunct| if self.joins { self.split_items(conjunct) } else { Ok(vec![conjunct]) };
        let split: Result<Vec<_>, _> = best.conjuncts.into_iter().map(split).collect();
        split.map_err(|refusal| self.note(refusal)).ok().map(|all| all.concat())
    }

    /// The utterance as one command, if it starts or ends with a word that can be a conjunction.
    fn with_edges(&self) -> Option<Best> {
        let segments = &self.phrases.segments;
        segments.iter().any(Range::is_empty).then_some(())?;
        let stretches = vec![0..self.recogniser.utterance.len(); 1];
        let atoms: Vec<usize> = (0..self.phrases.atoms.len()).collect();
        let conjunct =
            Conjunct { action: self.command(&stretches)?, stretches, own: atoms.clone(), atoms };
        // Free text that ends in a conjunction was cut short.
        let is_cut =
            conjunct.action.free_texts().any(|it| it.span.end == conjunct.stretches[0].end)
                && segments.last().is_some_and(Range::is_empty)
                && self.phrases.links.last().is_some_and(|link| !link.is_affix);
        let check = if is_cut {
            Err(Refusal::Swallowed)
        } else {
            self.check_whole(&conjunct, 0..segments.len())
        };
        self.passes(check).then(|| Best { conjuncts: vec![conjunct], ..Best::default() })
    }

    /// The best reading of all the segments, as a row of groups.
    fn best(&self) -> Option<Best> {
        let count = self.phrases.segments.len();
        let mut best: Vec<Option<Best>> = vec![None; count + 1];
        best[0] = Some(Best::default());
        for end in 1..=count {
            for start in
                (0..end).filter(|&start| start + LONGEST_GROUP >= end || (start, end) == (0, count))
            {
                let is_parted = start == 0
                    || (self.joins && self.phrases.links[start - 1].kind != LinkKind::Or);
                if !self.recogniser.budget.spend(1) {
                    return None;
                }
                let Some(before) = best[start].clone() else { continue };
                let Some(group) = self.group(start..end) else { continue };
                if !is_parted {
                    self.passes(if self.joins { Err(Refusal::Or) } else { Ok(()) });
                    continue;
                }
                if self.texts_meet(&before.conjuncts, &group.conjuncts) {
                    self.note(Refusal::Swallowed);
                    continue;
                }
                let is_tied = before.is_tied
                    || group.is_tied
                    || (start > 0 && self.has_rival(&before, &group, start));
                let conjuncts = [before.conjuncts, group.conjuncts].concat();
                consider(
                    &mut best[end],
                    Best { cost: before.cost.plus(group.cost), conjuncts, is_tied },
                );
            }
        }
        best.pop().flatten()
    }

    /// Some segments as one command that may stand where they do.
    fn single(&self, segments: Range<usize>) -> Option<Best> {
        let conjunct = self.whole(segments.clone())?;
        self.passes(self.check_whole(&conjunct, segments.clone())).then_some(())?;
        let swallowed = self.swallowed(&conjunct, segments).count();
        let places = Reverse(usize::from(conjunct.action.place().is_some()));
        let cost = Cost { swallowed, commands: 1, places, ..Cost::default() };
        Some(Best { cost, conjuncts: vec![conjunct], is_tied: false })
    }

    /// Some segments as one command, or as one each with words in common.
    fn group(&self, segments: Range<usize>) -> Option<Best> {
        let mut best = self.single(segments.clone());
        let is_settled = self
            .whole(segments.clone())
            .is_some_and(|it| self.swallowed(&it, segments.clone()).count() == 0);
        let all_stand_alone = || segments.clone().all(|it| self.single(it..it + 1).is_some());
        if segments.len() < 2
            || is_settled
            || !self.may_share(segments.clone())
            || all_stand_alone()
        {
            return best;
        }
        let links = &self.phrases.links[segments.start..segments.end - 1];
        for conjuncts in self.coordinations(segments.clone()) {
            if self.passes(self.check_coordination(&conjuncts, segments.clone()))
                && self.is_balanced(&conjuncts)
                && self.passes(if links.iter().any(|it| it.kind == LinkKind::Or) {
                    Err(Refusal::Or)
                } else {
                    Ok(())
                })
            {
                consider(
                    &mut best,
                    Best { cost: self.cost(&conjuncts), conjuncts, is_tied: false },
                );
            }
        }
        best
    }

    /// Words are shared in a list that ends in a conjunction, and never across a new verb.
    fn may_share(&self, segments: Range<usize>) -> bool {
        let starts_afresh = |segment: usize| {
            let atoms: Vec<usize> = self.phrases.segments[segment].clone().collect();
            self.starts_with_verb(&atoms) && self.single(segment - 1..segment).is_some()
        };
        self.joins
            && segments.len() <= LONGEST_GROUP
            && self.phrases.links[segments.end - 2].kind != LinkKind::Pause
            && self.phrases.segments[segments.clone()].iter().all(|it| !it.is_empty())
            && !(segments.start + 1..segments.end).any(starts_afresh)
    }

    /// A command that is whole takes words from the right only if it lends some of its own too.
    fn is_balanced(&self, conjuncts: &[Conjunct]) -> bool {
        conjuncts.windows(2).all(|pair| {
            let said: Vec<usize> =
                pair[0].atoms.iter().copied().filter(|it| Some(it) <= pair[0].own.last()).collect();
            let is_whole = || {
                !self.is_silent(&said)
                    && self
                        .command(&self.stretches(&said))
                        .is_some_and(|it| it.intent == pair[0].action.intent)
            };
            !pair[0].borrows_right() || pair[1].borrows_left() || !is_whole()
        })
    }

    fn cost(&self, conjuncts: &[Conjunct]) -> Cost {
        // In "the lamp and the radio in the hall" the place may be the lamp's or not, which is a tie.
        let are_named = conjuncts.iter().all(|it| it.action.said("name").is_some());
        let (lent, others): (Vec<_>, Vec<_>) =
            conjuncts.iter().partition(|it| self.has_lent_place(it));
        let follows = |it: &Conjunct| {
            it.action.place().map(|it| it.span.start)
                > it.action.said("name").map(|it| it.span.start)
        };
        Cost {
            swallowed: 0,
            commands: conjuncts.len(),
            lent_places: lent.iter().filter(|it| !(are_named && follows(it))).count(),
            changes: conjuncts
                .windows(2)
                .filter(|it| it[0].action.intent != it[1].action.intent)
                .count(),
            places: Reverse(
                others.iter().filter(|it| it.action.place().is_some()).count() + lent.len().min(1),
            ),
        }
    }

    fn has_lent_place(&self, conjunct: &Conjunct) -> bool {
        let is_own = |span: &Range<usize>| {
            conjunct.own.iter().any(|&it| self.phrases.atoms[it].span.contains(&span.start))
        };
        let action = &conjunct.action;
        action.said("name").is_some_and(|it| is_own(&it.span))
            && action.place().is_some_and(|it| !is_own(&it.span))
    }

    /// Whether the two whole commands on either side of a link do something else if they share words.
    fn has_rival(&self, before: &Best, after: &Best, segment: usize) -> bool {
        let pair = segment - 1..segment + 1;
        let Some((first, second)) = before.conjuncts.last().zip(after.conjuncts.first()) else {
            return false;
        };
        let is_whole = |it: &Conjunct, segment: usize| {
            it.atoms.iter().copied().eq(self.phrases.segments[segment].clone())
        };
        let apart = [first.clone(), second.clone()];
        is_whole(first, segment - 1)
            && is_whole(second, segment)
            && self.may_share(pair.clone())
            && self.coordinations(pair.clone()).iter().any(|rival| {
                !do_the_same(rival, &apart)
                    && self.check_coordination(rival, pair.clone()).is_ok()
                    && self.is_balanced(rival)
                    && self.cost(rival).lent_places == 0
            })
    }

    fn interpretation(&self, conjunct: &Conjunct) -> Interpretation {
        let (utterance, action) = (&self.recogniser.utterance, &conjunct.action);
        let line = utterance.line(&conjunct.stretches);
        let letters = line.sources.iter().zip(&line.folded).filter(|it| *it.1 != ' ');
        let mut tokens: Vec<usize> = letters.map(|it| utterance.tokens[*it.0]).collect();
        tokens.dedup();
        let parts = action.spoken.iter().map(|it| Part {
            slot: it.slot.clone(),
            value: action.slots[&it.slot].clone(),
            is_free: it.is_free,
            tokens: utterance.tokens[it.span.start]..utterance.tokens[it.span.end - 1] + 1,
        });
        let clause = utterance
            .spell(&line.without(&[], self.recogniser.templates.ignore_whitespace).sources);
        Interpretation {
            template: action.template,
            action: action.to_json(),
            clause,
            tokens,
            parts: parts.collect(),
        }
    }

    /// The first token that no template reaches, in the first segment that is no command.
    fn stumbling_token(&self) -> Option<usize> {
        let utterance = &self.recogniser.utterance;
        let count = self.phrases.segments.len();
        let start = (0..count).find(|&it| self.whole(it..it + 1).is_none()).unwrap_or(0);
        let start = start.checked_sub(1).map_or(0, |link| self.phrases.links[link].span.end);
        let line = utterance.line(std::slice::from_ref(&(start..utterance.len())));
        let reach = self.recogniser.recognise(&line, 0).reach.max(start);
        (reach..utterance.len())
            .find(|&at| utterance.typed[at] != ' ')
            .map(|at| utterance.tokens[at])
    }
}

//! The parts of templates. Equal parts are one, so no rule is copied and nothing is multiplied out.

use std::ops::Index;

use indexmap::IndexSet;

use super::text::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ExpressionId(pub u32);

/// A list, and the slot that its value fills.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    /// An index into [`Templates::lists`](super::Templates).
    pub list: usize,
    pub name: String,
    /// The words are kept for the response, and fill no slot.
    pub is_capture: bool,
    /// A space follows it in the template, so free text cannot end inside a word.
    pub ends_word: bool,
}

/// A word or a part of one, with any spaces around it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Chunk {
    pub typed: String,
    pub folded: Box<[char]>,
    /// Its characters, without the spaces around them.
    pub size: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expression {
    Text(Chunk),
    /// With no items it matches nothing, successfully.
    Sequence(Box<[ExpressionId]>),
    Choice(Box<[ExpressionId]>),
    Slot(Slot),
}

/// A filter on the first character that is no space: one bit for each class of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Starts(u64);

impl Starts {
    pub const ANY: Self = Self(u64::MAX);
    pub const NONE: Self = Self(0);

    pub fn of(character: char) -> Self {
        Self(1 << (u32::from(character) % 64))
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    pub starts: Starts,
    /// It can match without a character, spaces aside.
    pub is_optional: bool,
    /// Each match has some text that is no slot's.
    pub needs_text: bool,
    pub has_slots: bool,
    pub depth: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Expressions {
    all: IndexSet<Expression>,
    facts: Vec<Facts>,
}

impl Index<ExpressionId> for Expressions {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.all[id.0 as usize]
    }
}

impl Expressions {
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    pub fn facts(&self, id: ExpressionId) -> Facts {
        self.facts[id.0 as usize]
    }

    fn add(&mut self, expression: Expression, facts: Facts) -> ExpressionId {
        let (index, is_new) = self.all.insert_full(expression);
        if is_new {
            self.facts.push(facts);
        }
        ExpressionId(index as u32)
    }

    pub fn text(&mut self, typed: String) -> ExpressionId {
        let first = typed.trim_start().chars().next().map(fold);
        let facts = Facts {
            starts: first.map_or(Starts::NONE, Starts::of),
            is_optional: first.is_none(),
            needs_text: first.is_some(),
            has_slots: false,
            depth: 0,
        };
        let (folded, size) =
            (typed.chars().map(fold).collect(), typed.trim().chars().count() as u32);
        self.add(Expression::Text(Chunk { typed, folded, size }), facts)
    }

    /// `values` are the list's expressions, if it has nothing else.
    pub fn slot(&mut self, slot: Slot, values: Option<ExpressionId>) -> ExpressionId {
        let values = values.map(|id| self.facts(id));
        let facts = Facts {
            starts: values.map_or(Starts::ANY, |it| it.starts),
            is_optional: values.is_some_and(|it| it.is_optional),
            needs_text: false,
            has_slots: true,
            depth: values.map_or(0, |it| it.depth + 1),
        };
        self.add(Expression::Slot(slot), facts)
    }

    pub fn sequence(&mut self, items: Vec<ExpressionId>) -> ExpressionId {
        if let [only] = items[..] {
            return only;
        }
        let all = || items.iter().map(|&id| self.facts(id));
        let leading = all().position(|it| !it.is_optional).map_or(items.len(), |at| at + 1);
        let facts = Facts {
            starts: all().take(leading).fold(Starts::NONE, |starts, it| starts.with(it.starts)),
            is_optional: all().all(|it| it.is_optional),
            needs_text: all().any(|it| it.needs_text),
            has_slots: all().any(|it| it.has_slots),
            depth: all().map(|it| it.depth + 1).max().unwrap_or(0),
        };
        self.add(Expression::Sequence(items.into()), facts)
    }

    pub fn choice(&mut self, items: Vec<ExpressionId>) -> ExpressionId {
        if let [only] = items[..] {
            return only;
        }
        let all = || items.iter().map(|&id| self.facts(id));
        let facts = Facts {
            starts: all().fold(Starts::NONE, |starts, it| starts.with(it.starts)),
            is_optional: all().any(|it| it.is_optional),
            needs_text: all().all(|it| it.needs_text),
            has_slots: all().any(|it| it.has_slots),
            depth: all().map(|it| it.depth + 1).max().unwrap_or(0),
        };
        self.add(Expression::Choice(items.into()), facts)
    }

    /// The items in any order: one choice for each subset that may remain, not for each order.
    pub fn permutation(&mut self, items: &[ExpressionId]) -> ExpressionId {
        let mut remaining = vec![self.sequence(Vec::new())];
        for subset in 1..1usize << items.len() {
            let firsts = (0..items.len()).filter(|first| subset >> first & 1 == 1);
            let orders = firsts.map(|first| match subset ^ (1 << first) {
                0 => items[first],
                rest => self.sequence(vec![items[first], remaining[rest]]),
            });
            let orders = orders.collect();
            remaining.push(self.choice(orders));
        }
        remaining[remaining.len() - 1]
    }

    /// The items of a sequence, or else the expression alone.
    pub fn items<'a>(&'a self, id: &'a ExpressionId) -> &'a [ExpressionId] {
        match &self[*id] {
            Expression::Sequence(items) => items,
            _ => std::slice::from_ref(id),
        }
    }
}

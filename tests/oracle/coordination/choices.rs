//! Which steps of a whole conjunct a gapped one replaces, and the conditions on that choice.

use super::phrase::{Remnant, Slot, Step};
use crate::model::Name;

/// One for each step of a phrase, innermost first.
pub struct Choices<'a, 'b>(Vec<Choice<'a, 'b>>);

struct Choice<'a, 'b> {
    step: &'b Step<'a>,
    /// A remnant stands for what the step attached.
    is_replaced: bool,
    inner: Choices<'a, 'b>,
}

pub fn count_slots(steps: &[Step]) -> usize {
    steps.iter().map(|step| usize::from(step.slot.is_some()) + count_slots(&step.inner)).sum()
}

impl Choice<'_, '_> {
    fn is_entered(&self) -> bool {
        self.inner.0.iter().any(Self::has_slot)
    }

    fn has_slot(&self) -> bool {
        self.is_replaced || self.is_entered()
    }

    fn is_host(&self) -> bool {
        self.is_replaced
            && self.step.slot.as_ref().is_some_and(|it| matches!(it.remnant, Remnant::Host(..)))
    }

    fn is_spoken_first(&self) -> bool {
        self.step.on_left || self.step.wraps
    }
}

impl<'a, 'b> Choices<'a, 'b> {
    /// Takes a bit of `subset` for each slot.
    pub fn new(steps: &'b [Step<'a>], subset: &mut u32) -> Self {
        let choose = |step: &'b Step<'a>| {
            let is_replaced = step.slot.is_some() && *subset & 1 == 1;
            *subset >>= u32::from(step.slot.is_some());
            Choice { step, is_replaced, inner: Self::new(&step.inner, subset) }
        };
        Self(steps.iter().map(choose).collect())
    }

    /// The step with the innermost slot, and those outside it.
    fn outer(&self) -> impl Iterator<Item = &Choice<'a, 'b>> {
        self.0.iter().skip_while(|it| !it.has_slot())
    }

    /// In spoken order.
    pub fn slots(&self) -> Vec<&'b Slot<'a>> {
        let lefts = self.0.iter().rev().filter(|it| it.is_spoken_first());
        let all = lefts.chain(self.0.iter().filter(|it| !it.is_spoken_first()));
        let slots = |it: &Choice<'a, 'b>| {
            it.step
                .slot
                .iter()
                .filter(|_| it.is_replaced)
                .chain(it.inner.slots())
                .collect::<Vec<_>>()
        };
        all.flat_map(slots).collect()
    }

    /// Whether a slot lies in a predicative tree that wraps, or in one that does not.
    pub fn enters(&self, wraps: bool) -> bool {
        self.0.iter().any(|it| it.is_entered() && it.step.wraps == wraps)
    }

    /// A replaced node holds no other slot, and one precedes it. No slot lies inside a stranded word's host.
    pub fn is_well_formed(&self) -> bool {
        self.outer().all(|it| !it.step.strands && it.inner.is_well_formed())
            && !self.outer().skip(1).any(Choice::is_host)
            && (!self.outer().any(Choice::is_host)
                || self.outer().skip(1).any(|it| it.has_slot() && it.is_spoken_first()))
    }

    /// Whether a shared site follows the last remnant, and that follows the anchor or holds it.
    pub fn has_trailing_site(&self) -> bool {
        let is_last = |it: &Choice| it.has_slot() && (!it.step.on_left || it.is_host());
        let mut after = self.0.iter().rev().take_while(|it| !is_last(it));
        self.0.iter().any(is_last) && after.any(|it| it.step.fills && !it.step.on_left)
    }

    /// Whether the slots, and all that follows them, lie under no lower node that gaps.
    pub fn is_lowest(&self, gapping: &[Name]) -> bool {
        let mut shared = self.0.iter().rev().take_while(|it| it.step.on_left && !it.has_slot());
        !shared.any(|it| it.step.below.is_some_and(|below| gapping.contains(&below)))
    }

    /// Whether the slots are the tree's own and precede its anchor, and no other site precedes one of them.
    pub fn precede_anchor(&self) -> bool {
        self.outer().all(|it| match it.has_slot() {
            true => it.is_replaced && it.step.on_left && !it.is_host(),
            false => !(it.step.on_left && it.step.fills),
        })
    }

    /// How often, outside the innermost slot, a slot is on the left or something shared on the right.
    /// After a replaced node, slots in a predicative tree count only if they all precede its anchor.
    pub fn askew(&self) -> usize {
        let mut follows_host = self.outer().next().is_some_and(Choice::is_host);
        let is_askew = |it: &&Choice| {
            let is_askew = match follows_host && it.is_entered() {
                true => it.inner.outer().all(|it| it.step.on_left || !it.has_slot()),
                false => it.step.on_left == it.has_slot(),
            };
            follows_host &= !it.has_slot();
            is_askew
        };
        self.outer().skip(1).filter(is_askew).count()
            + self.0.iter().map(|it| it.inner.askew()).sum::<usize>()
    }
}

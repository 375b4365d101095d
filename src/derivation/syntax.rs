//! One derivation of the forest, regrouped from binary steps into phrases.

use smallvec::SmallVec;

use crate::chart::{Anchor, Rule};
use crate::forest::{Pick, Ranking};
use crate::ids::{Arena, deeper, id_type};
use crate::tables::{ConjunctionId, PlanId};

id_type!(PhraseId);

/// Reading stops here. Only trees without words can make a derivation so large.
const MOST_PHRASES: usize = 200_000;

/// What stands in one part of a tree, or adjoins.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fill {
    Phrase(PhraseId),
    Word(u32),
    Foot,
    /// It is filled after a coordination, for all the conjuncts.
    Parked,
    /// A tree like this one must still adjoin.
    Unheard(PlanId),
    /// Recovery has left the site empty.
    Unfilled,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Attached {
    pub fill: Fill,
    /// Remnants stand for it.
    pub is_slot: bool,
}

/// What a phrase is before its right parts are filled.
pub(super) enum Core {
    Anchor(Anchor),
    Guess {
        plan: PlanId,
        level: usize,
        sole: bool,
    },
    Level {
        left: Option<Attached>,
        head: PhraseId,
    },
    /// A subtree off the head path.
    Side,
    Joined(Coordination),
}

pub(super) struct Coordination {
    pub conjunction: ConjunctionId,
    /// Each token with the number of conjuncts that began before it.
    pub tokens: Vec<(usize, u32)>,
    pub conjuncts: Vec<Conjunct>,
    /// The first remnant of a gapped conjunct is a modifier that has no original.
    pub adds_modifier: bool,
    pub finished: bool,
    /// One more conjunct must follow.
    pub short: bool,
    /// What lies under the conjuncts' feet is spoken in the last.
    pub foot_last: bool,
}

pub(super) enum Conjunct {
    Whole(PhraseId),
    /// The remnants heard so far.
    Gapped(Vec<Attached>),
    /// What precedes an anchor that stands in the last conjunct.
    Headless(PhraseId),
}

pub(super) struct Phrase {
    pub core: Core,
    pub children: SmallVec<[Attached; 1]>,
    /// Auxiliary trees, innermost first, each with the number of its host.
    pub stack: Vec<(Attached, u16)>,
    /// Remnants stand for the phrase with this many trees of its stack.
    pub replaced: Option<usize>,
}

/// The head tokens of two phrases whose features clash: of the parent, and of its child.
pub(super) type Clash = [Option<u32>; 2];

pub(super) struct Syntax {
    pub phrases: Arena<PhraseId, Phrase>,
    pub clashes: Vec<Clash>,
}

impl Syntax {
    pub fn with_capacity(phrases: usize) -> Self {
        Self { phrases: Arena::with_capacity(phrases), clashes: Vec::new() }
    }

    /// The phrase of a whole or partial derivation.
    pub fn read_root(&mut self, ranking: &Ranking<'_>, pick: Pick) -> Option<PhraseId> {
        self.read(ranking, pick)?.phrase()
    }

    pub fn is_too_large(&self) -> bool {
        self.phrases.len() > MOST_PHRASES
    }

    /// The remnants of a conjunct that lacks its anchor, in spoken order.
    pub fn headless_remnants(&self, mut id: PhraseId) -> Vec<Attached> {
        let mut remnants = Vec::new();
        loop {
            let phrase = &self.phrases[id];
            remnants.extend(phrase.stack.iter().rev().map(|entry| entry.0));
            let Core::Level { left, head } = phrase.core else { return remnants };
            remnants.extend(left);
            id = head;
        }
    }

    fn read(&mut self, ranking: &Ranking<'_>, pick: Pick) -> Option<Attached> {
        let (edge, premises) = ranking.step(pick).filter(|_| !self.is_too_large())?;
        let (first, second) = match premises {
            [None, None] => (None, None),
            [first, second] => deeper(|| {
                let first = first.and_then(|pick| self.read(ranking, pick));
                (first, second.and_then(|pick| self.read(ranking, pick)))
            }),
        };
        if edge.clashes {
            let heads = [first, second].map(|it| self.head_token(it?));
            let is_on_left = matches!(edge.rule, Rule::Lift | Rule::AdjoinLeft { .. });
            self.clashes.push(if is_on_left { [heads[1], heads[0]] } else { heads });
        }
        match edge.rule {
            Rule::Predict => self.add(Core::Side),
            Rule::Anchor(anchor) => self.add(Core::Anchor(ranking.chart.anchor(anchor))),
            Rule::Word(token) => Some(Attached::new(Fill::Word(token))),
            Rule::Guess { plan, level, sole } => {
                self.add(Core::Guess { plan, level: level.into(), sole })
            }
            Rule::Pass => first,
            Rule::Host | Rule::Piece { .. } => second,
            Rule::Unfilled => self.add_child(first?, Attached::new(Fill::Unfilled)),
            Rule::Substitute | Rule::Complete | Rule::Link => self.add_child(first?, second?),
            Rule::Foot => self.add_child(first?, Attached::new(Fill::Foot)),
            Rule::ParkModifier => {
                self.change(first?, |node| node.stack.push((Attached::new(Fill::Parked), 0)))
            }
            Rule::Park => self.add_child(first?, Attached::new(Fill::Parked)),
            Rule::Lift => {
                let is_slot = first?.is_slot;
                let left = self.phrases[first?.phrase()?]
                    .children
                    .first()
                    .map(|&left| Attached { is_slot, ..left });
                self.add(Core::Level { left, head: second?.phrase()? })
            }
            Rule::AdjoinLeft { host } => {
                let is_slot = second?.is_slot;
                self.change(Attached::new(second?.fill), |node| {
                    node.replaced = node.replaced.or(is_slot.then_some(node.stack.len()));
                    node.stack.extend(first.map(|tree| (tree, host)));
                })
            }
            Rule::Adjoin { host } => {
                self.change(first?, |node| node.stack.extend(second.map(|tree| (tree, host))))
            }
            Rule::Future(None) => first,
            Rule::Future(Some(plan)) => self.change(first?, |node| {
                node.stack.push((Attached::new(Fill::Unheard(plan)), u16::MAX))
            }),
            Rule::Slot => Some(Attached { is_slot: true, ..first? }),
            Rule::Opener(conjunction, token) => {
                self.begin(conjunction, vec![(0, token)], Vec::new())
            }
            Rule::Begin { conjunction, headless } => {
                let kind = if headless { Conjunct::Headless } else { Conjunct::Whole };
                let join = self.begin(conjunction, Vec::new(), vec![kind(first?.phrase()?)])?;
                let is_slot = first?.is_slot;
                self.extend(join, |join| join.adds_modifier = is_slot)
            }
            Rule::Separate { conjunction, gapped } => self.extend(first?, |join| {
                join.conjunction = conjunction;
                join.conjuncts.extend(gapped.then(|| Conjunct::Gapped(Vec::new())))
            }),
            Rule::Conjunct => self.extend(first?, |join| {
                join.conjuncts.extend(second.and_then(Attached::phrase).map(Conjunct::Whole))
            }),
            Rule::Headless => self.extend(first?, |join| {
                join.conjuncts.extend(second.and_then(Attached::phrase).map(Conjunct::Headless))
            }),
            Rule::Remnant => self.extend(first?, |join| {
                if let Some(Conjunct::Gapped(remnants)) = join.conjuncts.last_mut() {
                    remnants.extend(second);
                }
            }),
            Rule::Finish { short, foot_last } => self.extend(first?, |join| {
                join.conjuncts.retain(|conjunct| !conjunct.is_unstarted());
                (join.finished, join.short, join.foot_last) = (true, short, foot_last);
            }),
        }
    }

    /// The first token of the head, or in a coordination of the first whole conjunct's.
    fn head_token(&self, attached: Attached) -> Option<u32> {
        let mut phrase = &self.phrases[attached.phrase()?];
        loop {
            let below = match &phrase.core {
                Core::Anchor(anchor) => return (anchor.start < anchor.end).then_some(anchor.start),
                Core::Guess { .. } => None,
                Core::Level { head, .. } => Some(*head),
                Core::Side => phrase.children.iter().find_map(|child| child.phrase()),
                Core::Joined(join) => join.conjuncts.iter().find_map(|conjunct| match conjunct {
                    Conjunct::Whole(id) => Some(*id),
                    Conjunct::Gapped(_) | Conjunct::Headless(_) => None,
                }),
            };
            phrase = &self.phrases[below?];
        }
    }

    fn add(&mut self, core: Core) -> Option<Attached> {
        let id = self.phrases.push(Phrase {
            core,
            children: SmallVec::new(),
            stack: Vec::new(),
            replaced: None,
        });
        Some(Attached::new(Fill::Phrase(id)))
    }

    fn add_child(&mut self, parent: Attached, child: Attached) -> Option<Attached> {
        self.change(parent, |phrase| match (&mut phrase.core, child.fill) {
            (Core::Joined(join), Fill::Word(token)) if !join.finished => {
                let begun =
                    join.conjuncts.iter().filter(|conjunct| !conjunct.is_unstarted()).count();
                join.tokens.push((begun, token));
            }
            _ => phrase.children.push(child),
        })
    }

    fn begin(
        &mut self,
        conjunction: ConjunctionId,
        tokens: Vec<(usize, u32)>,
        conjuncts: Vec<Conjunct>,
    ) -> Option<Attached> {
        self.add(Core::Joined(Coordination {
            conjunction,
            tokens,
            conjuncts,
            adds_modifier: false,
            finished: false,
            short: false,
            foot_last: false,
        }))
    }

    fn extend(
        &mut self,
        join: Attached,
        change: impl FnOnce(&mut Coordination),
    ) -> Option<Attached> {
        self.change(join, |phrase| {
            if let Core::Joined(join) = &mut phrase.core {
                change(join);
            }
        })
    }

    fn change(&mut self, of: Attached, change: impl FnOnce(&mut Phrase)) -> Option<Attached> {
        change(&mut self.phrases[of.phrase()?]);
        Some(of)
    }
}

impl Attached {
    fn new(fill: Fill) -> Self {
        Self { fill, is_slot: false }
    }

    pub fn phrase(self) -> Option<PhraseId> {
        if let Fill::Phrase(id) = self.fill { Some(id) } else { None }
    }
}

impl Conjunct {
    fn is_unstarted(&self) -> bool {
        matches!(self, Self::Gapped(remnants) if remnants.is_empty())
    }
}

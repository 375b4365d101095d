//! What the rules do to features.

use std::num::NonZeroU32;

use smallvec::SmallVec;

use super::Cache;
use super::shared::Tailored;
use crate::chart::conjoin::marks::Hole;
use crate::chart::conjoin::state::Remnant;
use crate::chart::item::Action;
use crate::features::{Clash, Features, Operation, Port, Ports, Store, Value, Work};
use crate::grammar::Symbol;
use crate::ids::lock;
use crate::tables::RuleId;
use crate::tables::schema::{FORM, LEMMA, PART_OF_SPEECH};

/// The low bits of an operation's name. Its argument stands above them.
#[derive(Clone, Copy)]
enum Opcode {
    Fill,
    Word,
    Adjoin,
    Close,
    Drop,
    Park,
    ParkCopy,
    Unpark,
    Blank,
    ParkModifier,
    Match,
    Seal,
    JoinUnlike,
    DropParked,
    Tailored,
}

impl Opcode {
    fn name(self, argument: u32) -> NonZeroU32 {
        NonZeroU32::MIN.saturating_add(argument << 4 | self as u32)
    }
}

/// Spares the closures their types.
fn operation<C: Clash, W: Work>(name: NonZeroU32, clashes: C, work: W) -> Operation<C, W> {
    Operation { name, clashes, work }
}

fn never(_: &Store, _: &Store) -> bool {
    false
}

impl Cache {
    pub fn perform(&mut self, action: Option<Action>, features: Features) -> Option<Features> {
        action.map_or(Some(features), |action| self.act(action, features))
    }

    pub fn act(&mut self, action: Action, features: Features) -> Option<Features> {
        let sets = self.tables.sets();
        let tops_clash = |own: &Store, other: &Store| own.clashes(0, other, 0, sets);
        match action {
            Action::Drop(0) | Action::Park(0) => Some(features),
            Action::Fill(filler) => {
                let fill =
                    operation(Opcode::Fill.name(0), tops_clash, |unifier, own, mut other| {
                        unifier.unify(own.stack.pop()?, other.stack.pop()?, sets)?;
                        own.parked.extend(other.parked);
                        Some(())
                    });
                self.solver.apply(features, Some(filler), &fill)
            }
            Action::Word(word) => {
                let put = operation(Opcode::Word.name(0), tops_clash, |unifier, own, mut other| {
                    let bottom = own.stack.last_mut()?;
                    *bottom = unifier.unify(*bottom, other.stack.pop()?, sets)?;
                    Some(())
                });
                self.solver.apply(features, Some(word), &put)
            }
            Action::Adjoin(tree) => {
                let adjoin = operation(
                    Opcode::Adjoin.name(0),
                    |own, tree| own.clashes(0, tree, 2, sets) || own.clashes(1, tree, 1, sets),
                    |unifier, own, other| {
                        let ([.., top, bottom], &[foot, root_top, root_bottom]) =
                            (&mut own.stack[..], &other.stack[..])
                        else {
                            return None;
                        };
                        unifier.unify(*bottom, foot, sets)?;
                        (*top, *bottom) = (unifier.unify(*top, root_top, sets)?, root_bottom);
                        own.parked.extend(other.parked);
                        Some(())
                    },
                );
                self.solver.apply(features, Some(tree), &adjoin)
            }
            Action::Close => {
                let close = operation(
                    Opcode::Close.name(0),
                    |own, _| own.clashes(0, own, 1, sets),
                    |unifier, own, _| {
                        unifier.unify(own.stack.pop()?, own.stack.pop()?, sets).map(drop)
                    },
                );
                self.solver.apply(features, None, &close)
            }
            Action::Drop(count) => self.rearrange(Opcode::Drop, count, features, |own| {
                own.stack.truncate(own.stack.len().checked_sub(count.into())?);
                Some(())
            }),
            Action::Park(count) => self.rearrange(Opcode::Park, count, features, |own| {
                let from = own.stack.len().checked_sub(count.into())?;
                own.parked.extend(own.stack.drain(from..).rev());
                Some(())
            }),
            Action::ParkCopy => self.rearrange(Opcode::ParkCopy, 0, features, |own| {
                own.parked.push(*own.stack.last()?);
                Some(())
            }),
            Action::Unpark => self.rearrange(Opcode::Unpark, 0, features, |own| {
                own.stack.extend(own.parked.drain(..).rev());
                Some(())
            }),
            Action::ParkModifier(category) => {
                let joins = &self.tables.joins;
                let park =
                    operation(Opcode::ParkModifier.name(category.0), never, |unifier, own, _| {
                        // The conjuncts' copies are unified, so they keep only what conjuncts agree on.
                        let agrees =
                            |it| !joins.remnant_free.contains(it) && !joins.frees(category, it);
                        own.parked
                            .extend([unifier.filter(*own.stack.last()?, agrees), Port::default()]);
                        Some(())
                    });
                self.solver.apply(features, None, &park)
            }
            Action::Blank => {
                let schema = &self.tables.schema;
                let blank = operation(Opcode::Blank.name(0), never, |unifier, own, _| {
                    let all = schema.all_features();
                    for port in own.stack.iter_mut().rev() {
                        let features = [LEMMA, FORM, PART_OF_SPEECH].into_iter().chain(all.iter());
                        let cells: Vec<_> =
                            features.map(|it| (it, unifier.variable(Value::ANY))).collect();
                        *port = unifier.port(cells);
                        own.parked.push(*port);
                    }
                    Some(())
                });
                self.solver.apply(features, None, &blank)
            }
            Action::Match(other) => {
                let meet = operation(Opcode::Match.name(0), tops_clash, |unifier, own, other| {
                    let mut ports = other.stack.iter().rev();
                    ports
                        .try_for_each(|&port| unifier.unify(own.stack.pop()?, port, sets).map(drop))
                });
                self.solver.apply(features, Some(other), &meet)
            }
            Action::Run(script) => {
                let actions: SmallVec<[Action; 8]> = self.scripts.iter(Some(script)).collect();
                actions
                    .into_iter()
                    .rev()
                    .try_fold(features, |features, action| self.act(action, features))
            }
        }
    }

    /// Closes the root of an initial tree, leaving the one port that a site sees.
    pub fn seal(&mut self, features: Features) -> Option<Features> {
        let sets = self.tables.sets();
        let seal = operation(
            Opcode::Seal.name(0),
            |own, _| own.clashes(0, own, 1, sets),
            |unifier, own, _| {
                let root = unifier.unify(own.stack.pop()?, own.stack.pop()?, sets)?;
                own.stack = [root].into_iter().collect();
                Some(())
            },
        );
        self.solver.apply(features, None, &seal)
    }

    /// Unifies two conjuncts port by port. The rule alone decides the features that it frees on the
    /// joined node's bottom, which lies `depth` ports below the top. An `unlike` conjunct is sealed.
    pub fn join(
        &mut self,
        rule: RuleId,
        depth: u16,
        first: Features,
        next: Features,
        unlike: bool,
    ) -> Option<Features> {
        let alternatives = self.rule(rule)?;
        let names = [
            self.name(Tailored::Prepare(rule, depth)),
            if unlike {
                Opcode::JoinUnlike.name(depth.into())
            } else {
                self.name(Tailored::Join(rule, depth))
            },
        ];
        let (sets, free) = (self.tables.sets(), &self.tables.joins.rules[rule].free);
        let bottom = |ports: &Ports| ports.stack.len().checked_sub(1 + usize::from(depth));
        // The first step leaves the agreeing features in place, and pushes the rule's other two ports.
        let prepare = operation(names[0], never, |unifier, own, rule| {
            let (at, &[left, right, whole]) = (bottom(own)?, &rule.stack[..]) else {
                return None;
            };
            unifier.unify(own.stack[at], left, sets)?;
            own.stack[at] = unifier.filter(own.stack[at], |feature| !free.contains(feature));
            own.stack.extend([whole, right]);
            Some(())
        });
        let prepared = self.solver.apply(first, Some(alternatives), &prepare)?;
        let join = operation(
            names[1],
            |own, other| {
                own.clashes(0, other, depth, sets)
                    || (!unlike
                        && own.height() == other.height().saturating_add(2)
                        && (0..other.height()).any(|at| own.clashes(at + 2, other, at, sets)))
            },
            |unifier, own, mut other| {
                let (right, whole) = (own.stack.pop()?, own.stack.pop()?);
                let (at, other_at) = (bottom(own)?, bottom(&other)?);
                unifier.unify(other.stack[other_at], right, sets)?;
                if !unlike {
                    other.stack[other_at] =
                        unifier.filter(other.stack[other_at], |feature| !free.contains(feature));
                    let stacked = own.stack.iter_mut().zip(other.stack);
                    for (mine, theirs) in stacked.chain(own.parked.iter_mut().zip(other.parked)) {
                        *mine = unifier.unify(*mine, theirs, sets)?;
                    }
                }
                own.stack[at] = unifier.unify(own.stack[at], whole, sets)?;
                Some(())
            },
        );
        self.solver.apply(prepared, Some(next), &join)
    }

    /// What a gapped copy asks of its remnants: the ports parked for its holes, the first on top. At
    /// the joined node and above, the copy agrees with the whole conjunct as any conjunct does.
    pub fn extract(
        &mut self,
        copy: Features,
        whole: Features,
        category: Symbol,
        holes: &[Hole],
    ) -> Option<Features> {
        let name = self.name(Tailored::Agree(category));
        let (joins, sets) = (&self.tables.joins, self.tables.sets());
        let agree = operation(name, never, |unifier, own, other| {
            for (mine, theirs) in own.stack.drain(..).zip(other.stack) {
                let theirs = unifier.filter(theirs, |feature| {
                    !joins.remnant_free.contains(feature) && !joins.frees(category, feature)
                });
                unifier.unify(mine, theirs, sets)?;
            }
            Some(())
        });
        let mut features = self.solver.apply(copy, Some(whole), &agree)?;
        for &Hole { remnant, offset, ports, .. } in holes.iter().rev() {
            // A modifier has only a bottom to adjoin to, so it gets an empty top.
            let adjoins = matches!(remnant, Remnant::Modifier(..));
            let name = self.name(Tailored::Extract(offset, ports, adjoins));
            let free = &self.tables.joins.remnant_free;
            let extract = operation(name, never, |unifier, own, _| {
                let ports = own.parked.get(usize::from(offset)..usize::from(offset + ports))?;
                own.stack.extend(adjoins.then(Port::default));
                let bound = |&port| unifier.filter(port, |feature| !free.contains(feature));
                own.stack.extend(ports.iter().rev().map(bound));
                Some(())
            });
            features = self.solver.apply(features, None, &extract)?;
        }
        self.rearrange(Opcode::DropParked, 0, features, |own| {
            own.parked.clear();
            Some(())
        })
    }

    /// Puts a remnant in the next slot, and leaves the ports of the later ones.
    pub fn place(
        &mut self,
        remnant: Remnant,
        action: Option<Action>,
        slots: Features,
    ) -> Option<Features> {
        let features = self.perform(action, slots)?;
        self.perform(matches!(remnant, Remnant::Modifier(..)).then_some(Action::Drop(2)), features)
    }

    /// Moves or drops ports, and unifies nothing.
    fn rearrange(
        &mut self,
        kind: Opcode,
        count: u16,
        features: Features,
        change: impl Fn(&mut Ports) -> Option<()>,
    ) -> Option<Features> {
        let operation = operation(kind.name(count.into()), never, |_, own, _| change(own));
        self.solver.apply(features, None, &operation)
    }

    fn name(&mut self, operation: Tailored) -> NonZeroU32 {
        *self.names.entry(operation).or_insert_with(|| {
            let mut names = lock(&self.shared.names);
            let next = Opcode::Tailored.name(names.len() as u32);
            *names.entry(operation).or_insert(next)
        })
    }
}

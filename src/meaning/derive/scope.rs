//! Parts of a target that rise to take scope, and the orders in which they can land.

use smallvec::smallvec;

use super::{Deriver, ExprId, Head, Instance, Piece};
use crate::meaning::limits::{Bounded, Outcome};

pub(super) struct Part {
    expr: ExprId,
    /// Its `_`.
    body: ExprId,
    /// The first token of its tree.
    position: usize,
    /// Earlier parts that must stay outside it.
    outside: Vec<usize>,
    /// It is shared, so it cannot land below this node.
    held_by: Option<usize>,
    landed: bool,
}

/// The choices that make one reading. Like an odometer, it can move on to the next.
#[derive(Default)]
pub(in crate::meaning) struct Choices {
    /// Each option taken, with the number of options.
    made: Vec<(usize, usize)>,
    position: usize,
}

impl Choices {
    pub(super) fn choose(&mut self, options: usize) -> usize {
        if self.position == self.made.len() {
            self.made.push((0, options));
        }
        self.position += 1;
        self.made[self.position - 1].0
    }

    /// Says whether there is another reading.
    pub fn advance(&mut self) -> bool {
        self.position = 0;
        while let Some((taken, options)) = self.made.pop() {
            if taken + 1 < options {
                self.made.push((taken + 1, options));
                return true;
            }
        }
        false
    }
}

impl Deriver<'_, '_> {
    pub(super) fn add_part(&mut self, term: &Piece, body: ExprId, node: usize) -> usize {
        let node = self.outline.node(node);
        let position = node.tokens.iter().chain(&node.fixed).copied().min().unwrap_or(usize::MAX);
        let (expr, outside) = (term.expr, term.rising.clone());
        self.parts.push(Part { expr, body, position, outside, held_by: None, landed: false });
        self.parts.len() - 1
    }

    /// Keeps the piece's parts from landing below `node`.
    pub(super) fn hold(&mut self, piece: &Piece, node: usize) {
        for &part in &piece.rising {
            self.parts[part].held_by.get_or_insert(node);
        }
    }

    pub(super) fn release(&mut self, piece: &Piece, node: usize) {
        for &part in &piece.rising {
            self.parts[part].held_by.take_if(|holder| *holder == node);
        }
    }

    /// Neither of two conjuncts is in the other's scope, so one order stands for all.
    pub(super) fn keep_in_order(&mut self, first: &Piece, second: &Piece) -> Outcome<()> {
        self.spend(first.rising.len() * second.rising.len())?;
        for &inner in &second.rising {
            for &outer in first.rising.iter().filter(|&&outer| outer < inner) {
                if self.parts[outer].held_by.or(self.parts[inner].held_by).is_none() {
                    self.parts[inner].outside.push(outer);
                }
            }
        }
        Ok(())
    }

    /// Puts the parts that can land here around the piece.
    pub(super) fn land(&mut self, piece: Piece, optional: bool, at: Instance) -> Outcome<Piece> {
        let Piece { mut expr, rising: mut arrived } = piece;
        arrived.sort_unstable();
        arrived.dedup();
        let (mut landing, mut rising) = (Vec::new(), Vec::<usize>::new());
        for part in arrived.into_iter().rev() {
            self.spend(1 + rising.len() / 8)?;
            if self.parts[part].landed {
                continue;
            }
            let passes = self.parts[part].held_by.is_some()
                || rising.iter().any(|&inner| self.parts[inner].outside.contains(&part))
                || (optional && self.choices.choose(2) == 1);
            if passes { &mut rising } else { &mut landing }.push(part);
        }
        for part in self.order(landing)?.into_iter().rev() {
            let part = &mut self.parts[part];
            part.landed = true;
            let args = smallvec![part.expr, part.body, expr];
            expr = self.add(Head::Land, args, at);
        }
        Ok(Piece { expr, rising })
    }

    /// One order of these parts, outermost first.
    fn order(&mut self, mut waiting: Vec<usize>) -> Outcome<Vec<usize>> {
        waiting.sort_by_key(|&part| (self.parts[part].position, part));
        let (mut order, mut waits) = (Vec::new(), vec![false; self.parts.len()]);
        waiting.iter().for_each(|&part| waits[part] = true);
        while !waiting.is_empty() {
            self.spend(1 + waiting.len() / 8)?;
            // The earliest part has none outside it, so some part is always ready.
            let ready: Vec<usize> = (0..waiting.len())
                .filter(|&at| !self.parts[waiting[at]].outside.iter().any(|&outer| waits[outer]))
                .collect();
            let part = waiting.remove(ready[self.choices.choose(ready.len())]);
            waits[part] = false;
            order.push(part);
        }
        Ok(order)
    }
}

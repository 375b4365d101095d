//! The first token that no sentence can have where it stands, and why.

use super::{Failure, Stream};
use crate::chart::Aim;

impl Stream {
    /// The first impossible token, if it is among the first `len`. No prefix is passed over,
    /// since a search takes unheard features for granted and may find life after a dead one.
    pub(super) fn first_dead(&mut self, len: usize) -> Option<usize> {
        if self.dead.is_none() {
            self.alive = self.alive.max(self.charts.longest_sentence());
            let token = (self.alive..len).find(|&token| !self.is_alive(token + 1))?;
            self.dead = Some((token, None));
        }
        self.dead.as_ref().map(|dead| dead.0).filter(|&token| token < len)
    }

    /// Why that token is impossible.
    pub(super) fn find_death(&mut self, len: usize) -> Option<Failure> {
        let token = self.first_dead(len)?;
        let known = self.dead.as_mut().and_then(|dead| dead.1.take());
        let failure = known.unwrap_or_else(|| match self.scanner.is_known(token) {
            true => Failure::UnexpectedWord { token, expected: self.suggestions(token) },
            false => Failure::UnknownWord { token },
        });
        self.dead = Some((token, Some(failure.clone())));
        Some(failure)
    }

    fn is_alive(&mut self, len: usize) -> bool {
        self.connect(len, Aim::Life, None).is_some()
    }
}

//! Which core arguments of a first conjunct the later ones share.

use super::Model;
use super::analysis::Shared;
use super::features::distance;
use super::inventory::{Role, TreeId};
use super::stack::{Link, UNSET};
use super::weights::key;
use super::word::Word;

/// An argument that a conjunct might share.
pub(crate) struct Question {
    pub conjunct: usize,
    pub argument: usize,
    /// It is shared if their weights sum to more than 0.
    pub features: [u64; 12],
}

/// Of a first conjunct's arguments, only the first few are asked about.
const MOST_ARGUMENTS: usize = 6;

impl Model {
    pub(super) fn shared(
        &self,
        words: &[Word],
        read: &[(TreeId, Option<Link>)],
    ) -> Vec<Shared<'_>> {
        let questions = self.questions(words, read).into_iter();
        let shared = |Question { conjunct, argument, .. }| {
            let relation = &self.relations[usize::from(read[argument].1?.relation)].name;
            Some(Shared { conjunct, argument, relation })
        };
        questions.filter(|it| self.table.sum(&it.features) > 0).filter_map(shared).collect()
    }

    pub(crate) fn questions(
        &self,
        words: &[Word],
        read: &[(TreeId, Option<Link>)],
    ) -> Vec<Question> {
        let relation = |link: &Link| &self.relations[usize::from(link.relation)];
        let links = || read.iter().enumerate().filter_map(|(token, word)| Some((token, word.1?)));
        let conjuncts = || links().filter(|(_, link)| relation(link).role == Role::Conjunct);
        if conjuncts().next().is_none() {
            return Vec::new();
        }
        let (mut taken, mut arguments) = (vec![0u16; read.len()], vec![Vec::new(); read.len()]);
        for (token, link) in links() {
            let (head, relation) = (link.head as usize, relation(&link));
            taken[head] |= relation.bit;
            let is_core = matches!(relation.role, Role::Subject | Role::Complement);
            if is_core && arguments[head].len() < MOST_ARGUMENTS {
                arguments[head].push((token, link));
            }
        }
        let mut questions = Vec::new();
        for (conjunct, Link { head, .. }) in conjuncts() {
            let first = head as usize;
            for &(argument, link) in &arguments[first] {
                let place = u8::from(argument > first) + u8::from(argument > conjunct);
                let has_own = taken[conjunct] & relation(&link).bit != 0;
                let kind = key!(300; link.relation, place, has_own);
                let (tree, first_tree) = (read[conjunct].0, read[first].0);
                let features = [
                    key!(301; place, has_own, relation(&link).bit),
                    kind,
                    key!(302; kind, tree),
                    key!(303; kind, tree, first_tree),
                    key!(304; kind, taken[conjunct]),
                    key!(305; kind, taken[conjunct] & 0x287, taken[first] & 0x287),
                    key!(306; kind, words[conjunct].form),
                    key!(307; kind, words[argument].form),
                    key!(308; kind, distance(conjunct.abs_diff(first) as u32)),
                    key!(309; kind, read[first].1.map_or(UNSET, |link| link.relation)),
                    key!(310; kind, words[conjunct.saturating_sub(1)].form),
                    key!(311; kind, tree == first_tree, taken[conjunct] & 0x400),
                ];
                questions.push(Question { conjunct, argument, features });
            }
        }
        questions
    }
}

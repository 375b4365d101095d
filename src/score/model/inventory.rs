//! The trees and relations that a model chooses among, as its treebank has them.

use super::weights::{LONGEST_RUN, hash};

pub(crate) type TreeId = u8;
pub(crate) type RelationId = u8;

/// The most trees, and the most relations, in one model. A run has room for one outcome more.
pub(crate) const MOST: usize = LONGEST_RUN - 2;

/// A word's tree: its universal part of speech, refined by the features that bear on its syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tree {
    /// Such as `VERB` or `VERB|VerbForm=Inf`.
    pub name: String,
    /// The hash of the part of speech.
    pub part: u64,
    tag_len: usize,
}

impl Tree {
    pub fn new(name: &str) -> Self {
        let tag_len = name.find('|').unwrap_or(name.len());
        Self { name: name.to_owned(), part: hash(&name[..tag_len]), tag_len }
    }

    pub fn tag(&self) -> &str {
        &self.name[..self.tag_len]
    }
}

/// What features need to know of a relation of Universal Dependencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// An adposition or a subordinator, which says what its head is for.
    Marker,
    Coordinator,
    Conjunct,
    Subject,
    /// A core argument other than the subject.
    Complement,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Relation {
    pub name: String,
    pub role: Role,
    /// Its member of a set of relations. All but the commonest relations have none.
    pub bit: u16,
}

impl Relation {
    pub fn new(name: &str) -> Self {
        let role = match universal(name) {
            "case" | "mark" => Role::Marker,
            "cc" => Role::Coordinator,
            "conj" => Role::Conjunct,
            "nsubj" | "csubj" => Role::Subject,
            "obj" | "iobj" | "ccomp" | "xcomp" => Role::Complement,
            _ => Role::Other,
        };
        let bit = match universal(name) {
            "nsubj" | "csubj" if name.ends_with(":outer") => 0,
            "nsubj" | "csubj" => 1,
            "aux" if name == "aux:pass" => 1 << 1,
            "aux" => 1 << 2,
            "det" => 1 << 3,
            "nmod" if name == "nmod:poss" => 1 << 3,
            "obj" => 1 << 4,
            "iobj" => 1 << 5,
            "ccomp" | "xcomp" => 1 << 6,
            "cop" => 1 << 7,
            "case" => 1 << 8,
            "mark" => 1 << 9,
            "cc" => 1 << 10,
            "conj" => 1 << 11,
            "expl" => 1 << 12,
            "punct" => 1 << 13,
            "acl" | "advcl" | "parataxis" => 1 << 14,
            "obl" | "nmod" => 1 << 15,
            _ => 0,
        };
        Self { name: name.to_owned(), role, bit }
    }
}

/// A relation without its subtype.
pub(crate) fn universal(relation: &str) -> &str {
    relation.split(':').next().unwrap_or(relation)
}

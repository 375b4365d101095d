//! Attachments that a client has rejected or required.

use super::token::{Token, common_prefix};
use crate::{Attachment, Stream, StreamError};

/// How a client names a node.
#[derive(Clone, Copy)]
pub enum NodeName<'a> {
    /// By the index of its first token.
    Token(usize),
    Id(&'a str),
}

/// The stream forgets a constraint when a trial revokes its tokens, so it is kept to be made again.
pub struct Constraint {
    required: bool,
    ends: [usize; 2],
    /// The tokens up to its later end.
    basis: Vec<Token>,
}

impl Constraint {
    /// `ends` are indices into `tokens`.
    pub fn new(required: bool, ends: [usize; 2], tokens: &[Token]) -> Self {
        Self { required, ends, basis: tokens[..=ends[0].max(ends[1])].to_vec() }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (self.required, self.ends) == (other.required, other.ends)
    }

    /// Whether `tokens` start with those that were held when the constraint was made.
    pub fn holds_for<'a>(&'a self, tokens: impl IntoIterator<Item = &'a Token>) -> bool {
        common_prefix(&self.basis, tokens) == self.basis.len()
    }

    /// Whether the last of `tokens` is its later end.
    pub fn starts_at(&self, tokens: &[Token]) -> bool {
        tokens.len() == self.basis.len() && self.holds_for(tokens)
    }

    pub fn impose(&self, stream: &mut Stream) -> Result<(), StreamError> {
        let attachment = Attachment::new(self.ends[0], self.ends[1]);
        if self.required { stream.require(attachment) } else { stream.reject(attachment) }
    }
}
